package chain

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// matrix holds the moves within one component, by rows.
type matrix struct {
	first []int32
	moves []Move
}

func (p matrix) len() int         { return len(p.first) - 1 }
func (p matrix) row(i int) []Move { return p.moves[p.first[i]:p.first[i+1]] }

// transposed returns Pᵀ, with each row in order.
func (p matrix) transposed() matrix {
	t := matrix{first: make([]int32, len(p.first)), moves: make([]Move, len(p.moves))}
	for _, m := range p.moves {
		t.first[m.To+1]++
	}
	for i := range p.len() {
		t.first[i+1] += t.first[i]
	}
	free := slices.Clone(t.first)
	for i := range p.len() {
		for _, m := range p.row(i) {
			t.moves[free[m.To]] = Move{To: int32(i), Probability: m.Probability}
			free[m.To]++
		}
	}
	return t
}

// iterative solves a large component by BiCGSTAB. Its preconditioner is the
// incomplete LU factorization that changes the diagonal alone, which is exact on
// lines and trees and leaves one slow mode on a ring: where plain sweeps crawl.
type iterative struct {
	forward, backward matrix
	pivot             []float64
}

func newIterative(p matrix) *iterative {
	it := &iterative{backward: p.transposed(), pivot: make([]float64, p.len())}
	it.forward = it.backward.transposed()
	for i := range it.pivot {
		pivot, into := 1.0, it.backward.row(i)
		for _, m := range it.forward.row(i) {
			if int(m.To) == i {
				pivot -= m.Probability
			} else if int(m.To) < i {
				if k, found := slices.BinarySearchFunc(into, m.To, func(b Move, to int32) int { return cmp.Compare(b.To, to) }); found {
					pivot -= m.Probability * into[k].Probability * it.pivot[m.To]
				}
			}
		}
		it.pivot[i] = 1 / pivot
	}
	return it
}

func (it *iterative) solve(x []float64, transposed bool) bool {
	p := it.forward
	if transposed {
		p = it.backward
	}
	wanted, residual := slices.Clone(x), slices.Clone(x)
	clear(x)
	// Each round starts from the true residual, so what is accepted has been checked.
	for round := range 30 {
		size := floats.Norm(residual, 1)
		if size <= 1e-13*floats.Norm(wanted, 1)+2e-15*floats.Norm(x, 1) {
			// Rounding in a solution that has blown up can hide any error.
			return size <= 1e-6*floats.Norm(wanted, 1)
		}
		if math.IsNaN(size) || math.IsInf(size, 0) {
			break
		}
		it.improve(p, x, residual, round)
		p.apply(residual, x)
		floats.SubTo(residual, wanted, residual)
	}
	return false
}

// improve adds to x an estimate of (I−P)⁻¹·residual, and spoils residual.
func (it *iterative) improve(p matrix, x, residual []float64, round int) {
	n, scale := len(x), floats.Norm(residual, 1)
	floats.Scale(1/scale, residual)
	space := make([]float64, 5*n)
	shadow, direction, image, step, stepImage := space[:n], space[n:2*n], space[2*n:3*n], space[3*n:4*n], space[4*n:]
	for i := range shadow {
		// An irregular vector, new each round, keeps the method from breaking down.
		_, shadow[i] = math.Modf(float64((i+1)*(round+1)) * math.Phi)
	}
	rho, alpha, omega := 1.0, 1.0, 1.0
	for range 1000 {
		previous := rho
		rho = floats.Dot(shadow, residual)
		floats.AddScaled(direction, -omega, image)
		floats.AddScaledTo(direction, residual, rho/previous*alpha/omega, direction)
		it.precondition(p, step, direction)
		p.apply(image, step)
		if alpha = rho / floats.Dot(shadow, image); !usable(alpha) {
			return
		}
		floats.AddScaled(x, scale*alpha, step)
		floats.AddScaled(residual, -alpha, image)
		it.precondition(p, step, residual)
		p.apply(stepImage, step)
		if omega = floats.Dot(stepImage, residual) / floats.Dot(stepImage, stepImage); !usable(omega) {
			return
		}
		floats.AddScaled(x, scale*omega, step)
		floats.AddScaled(residual, -omega, stepImage)
		if scale*floats.Norm(residual, 1) <= 5e-16*floats.Norm(x, 1) {
			return
		}
	}
}

func usable(v float64) bool { return v != 0 && !math.IsNaN(v) && !math.IsInf(v, 0) }

// apply sets into to (I−P)x.
func (p matrix) apply(into, x []float64) {
	for i := range into {
		into[i] = x[i] - Mean(p.row(i), x)
	}
}

// precondition solves (D−L)·D⁻¹·(D−U)·into = x.
func (it *iterative) precondition(p matrix, into, x []float64) {
	for i := range into {
		sum := x[i]
		for _, m := range p.row(i) {
			if int(m.To) >= i {
				break
			}
			sum += m.Probability * into[m.To]
		}
		into[i] = sum * it.pivot[i]
	}
	for i := len(into) - 1; i >= 0; i-- {
		sum, row := 0.0, p.row(i)
		for k := len(row) - 1; k >= 0 && int(row[k].To) > i; k-- {
			sum += row[k].Probability * into[row[k].To]
		}
		into[i] += sum * it.pivot[i]
	}
}
