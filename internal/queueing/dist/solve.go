package dist

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/numeric"
)

// equations are x = b + diag(g)·P·x, or the same with Pᵀ, for a chain's moves P
// and complex g no larger than 1. Where the chain has no loops one sweep solves
// them, and small loops are eliminated. Else GMRES speeds up the sweeps, which
// crawl if jobs loop many times.
type equations struct {
	chain      *chain.Chain
	loops      *smallLoops
	g          []complex128
	transposed bool
	// stalled records that a solve stopped short of its accuracy.
	stalled   bool
	x, matrix []complex128
	basis     [][]complex128
}

// solve overwrites b with x.
func (e *equations) solve(b []complex128) {
	if e.chain.Ordered() {
		e.sweep(b, nil)
		return
	}
	if e.loops != nil {
		e.eliminate(b)
		return
	}
	e.x = sized(e.x, len(b))
	x := e.x
	clear(x)
	for round := range 50 {
		residual := e.vector(0)
		copy(residual, b)
		e.sweep(residual, x)
		cmplxs.Sub(residual, x)
		size := norm(residual)
		if size <= 1e-15*float64(round)*norm(x) { // rounding may keep the residual from falling further
			copy(b, x)
			return
		}
		e.improve(x, size, min(6+3*round, 40, len(x)))
	}
	e.stalled = true
	copy(b, x)
}

// sweep is one pass of Gauss–Seidel. It overwrites b with the next x, taking
// from old, unless that is nil, what the pass has not reached yet.
func (e *equations) sweep(b, old []complex128) {
	if e.transposed {
		e.sweepTransposed(b, old)
		return
	}
	for state := range int32(len(b)) {
		var sum complex128
		again := 0.0
		for _, m := range e.chain.Moves(state) {
			switch {
			case m.To < state:
				sum += numeric.Scaled(m.Probability, b[m.To])
			case m.To == state:
				again += m.Probability
			default:
				sum += numeric.Scaled(m.Probability, old[m.To])
			}
		}
		if b[state] += e.g[state] * sum; again > 0 {
			b[state] *= numeric.Inverse(1 - numeric.Scaled(again, e.g[state]))
		}
	}
}

func (e *equations) sweepTransposed(b, old []complex128) {
	for state := range int32(len(old)) {
		for _, m := range e.chain.Moves(state) {
			if m.To > state {
				b[m.To] += e.g[m.To] * numeric.Scaled(m.Probability, old[state])
			}
		}
	}
	for state := int32(len(b)) - 1; state >= 0; state-- {
		again := 0.0
		for _, m := range e.chain.Moves(state) {
			if m.To == state {
				again += m.Probability
			}
		}
		if again > 0 {
			b[state] *= numeric.Inverse(1 - numeric.Scaled(again, e.g[state]))
		}
		for _, m := range e.chain.Moves(state) {
			if m.To < state {
				b[m.To] += e.g[m.To] * numeric.Scaled(m.Probability, b[state])
			}
		}
	}
}

// improve is one cycle of GMRES, from the residual in the first vector and its size.
func (e *equations) improve(x []complex128, size float64, directions int) {
	var (
		columns   [][]complex128
		rotations []rotation
		target    = []complex128{complex(size, 0)}
		enough    = 2e-16 * max(size, norm(x))
	)
	// A next direction that is all but zero means that those so far hold the solution.
	for k := 0; k < directions && cmplx.Abs(target[k]) > enough && (k == 0 || size > 1e-12); k++ {
		direction, next := e.vector(k), e.vector(k+1)
		cmplxs.ScaleReal(1/size, direction)
		clear(next)
		e.sweep(next, direction)
		cmplxs.SubTo(next, direction, next)
		column := make([]complex128, k+1)
		for i := range column {
			column[i] = cmplxs.Dot(e.basis[i][:len(x)], next)
			cmplxs.AddScaled(next, -column[i], e.basis[i][:len(x)])
		}
		size = norm(next)
		for i, r := range rotations {
			column[i], column[i+1] = r.apply(column[i], column[i+1])
		}
		length := math.Hypot(cmplx.Abs(column[k]), size)
		r := rotation{numeric.Scaled(1/length, column[k]), size / length}
		column[k], target = complex(length, 0), append(target, 0)
		target[k], target[k+1] = r.apply(target[k], 0)
		columns, rotations = append(columns, column), append(rotations, r)
	}
	for k, column := range slices.Backward(columns) {
		amount := numeric.Scaled(1/real(column[k]), target[k])
		cmplxs.AddScaled(target[:k], -amount, column[:k])
		cmplxs.AddScaled(x, amount, e.vector(k))
	}
}

// rotation is a Givens rotation with a real sine.
type rotation struct {
	cos complex128
	sin float64
}

func (r rotation) apply(a, b complex128) (complex128, complex128) {
	return cmplx.Conj(r.cos)*a + numeric.Scaled(r.sin, b), r.cos*b - numeric.Scaled(r.sin, a)
}

// vector returns the memory of one direction.
func (e *equations) vector(k int) []complex128 {
	if k == len(e.basis) {
		e.basis = append(e.basis, nil)
	}
	e.basis[k] = sized(e.basis[k], e.chain.Len())
	return e.basis[k]
}

// sized returns n elements of any value, in the memory of old if that is large enough.
func sized[T any](old []T, n int) []T { return slices.Grow(old[:0], n)[:n] }

func norm(x []complex128) float64 {
	sum := 0.0
	for _, z := range x {
		sum += real(z)*real(z) + imag(z)*imag(z)
	}
	return math.Sqrt(sum)
}
