package continuous

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// newton is an optimize.NextDirectioner. For constraints that are sums over resources,
// the Hessian of the augmented Lagrangian is a diagonal plus JᵀJ, with one sparse
// line of J for each active constraint; for the others that is an estimate. Conjugate
// gradients solve with it, over the variables that no bound holds.
type newton struct {
	*solver
	// promise is the decrease that the last direction predicts.
	promise float64

	diagonal []float64
	held     []bool
	// entries[ends[i-1]:ends[i]] is line i of J.
	entries []entry
	ends    []int
	space   []float64
}

type entry struct {
	variable int32
	value    float64
}

// scratch returns n zeros, which are good until the next call.
func (m *newton) scratch(n int) []float64 {
	m.space = slices.Grow(m.space[:0], n)[:n]
	clear(m.space)
	return m.space
}

func (m *newton) InitDirection(at *optimize.Location, direction []float64) float64 {
	return m.NextDirection(at, direction)
}

func (m *newton) NextDirection(at *optimize.Location, direction []float64) float64 {
	m.assemble(at)
	m.solve(at.Gradient, direction)
	longest := 0.0
	for i := range direction {
		if m.variables[i].blocked(at.X[i], direction[i]) {
			direction[i] = 0
		}
		longest = max(longest, math.Abs(direction[i]))
	}
	m.promise = max(0, -floats.Dot(at.Gradient, direction)/2)
	return min(1, longestStep/longest)
}

// shortfall estimates by how much the plain Lagrangian, with the next multipliers,
// is above its minimum: what a bound taken at this point would lose.
func (m *newton) shortfall(at *optimize.Location) float64 {
	sum := 0.0
	for i, g := range at.Gradient {
		if !m.variables[i].blocked(at.X[i], -g) {
			sum += g * g / m.diagonal[i]
		}
	}
	return sum / 2
}

func (m *newton) assemble(at *optimize.Location) {
	m.diagonal, m.held, m.entries, m.ends = m.diagonal[:0], m.held[:0], m.entries[:0], m.ends[:0]
	for i := range m.variables {
		m.diagonal = append(m.diagonal, m.variables[i].cost.Curve)
		m.held = append(m.held, m.variables[i].blocked(at.X[i], -at.Gradient[i]))
	}
	for _, r := range m.members {
		force := r.force()
		if force == 0 {
			continue
		}
		// The logarithm in the excess takes force·slope·slopeᵀ from the Hessian.
		weight := math.Sqrt(max(r.penalty-force, r.penalty/4))
		for k, d := range r.derivatives {
			i := r.variables[k]
			if i < 0 || m.held[i] {
				continue
			}
			share := m.variables[i].share
			if d.Curve == 0 {
				d.Curve = 2 * math.Abs(d.Slope) / share // as for a delay
			}
			m.diagonal[i] += force * d.Curve * share * share
			m.entries = append(m.entries, entry{i, weight * d.Slope * share})
		}
		m.ends = append(m.ends, len(m.entries))
	}
	for i := range m.diagonal {
		// So far it is the curvature in the logarithm of the rate. The change of
		// variable adds a part of either sign, which must leave the sum positive.
		v := &m.variables[i]
		convex := max(m.diagonal[i], v.cost.Curve/10)
		m.diagonal[i] = max(convex+(1-v.share)*at.Gradient[i], convex/2, math.Abs(at.Gradient[i])/longestStep)
	}
}

// times sets into to the Hessian times x.
func (m *newton) times(into, x []float64) {
	floats.MulTo(into, m.diagonal, x)
	begin := 0
	for _, end := range m.ends {
		line, dot := m.entries[begin:end], 0.0
		for _, e := range line {
			dot += e.value * x[e.variable]
		}
		for _, e := range line {
			into[e.variable] += dot * e.value
		}
		begin = end
	}
}

// solve is conjugate gradients, preconditioned by the diagonal.
func (m *newton) solve(gradient, step []float64) {
	n := len(step)
	space := m.scratch(5 * n)
	inverse, residual, scaled, search, image := space[:n], space[n:2*n], space[2*n:3*n], space[3*n:4*n], space[4*n:]
	copy(inverse, m.diagonal)
	for _, e := range m.entries {
		inverse[e.variable] += e.value * e.value
	}
	for i := range inverse {
		if inverse[i] = 1 / inverse[i]; !m.held[i] {
			residual[i] = -gradient[i]
		}
	}
	clear(step)
	size, gained := 1.0, 0.0
	for iteration := 1; iteration <= 500; iteration++ {
		previous := size
		floats.MulTo(scaled, inverse, residual)
		if size = floats.Dot(residual, scaled); !(size > 0) {
			return
		}
		floats.AddScaledTo(search, scaled, size/previous, search)
		m.times(image, search)
		length := size / floats.Dot(search, image)
		floats.AddScaled(step, length, search)
		floats.AddScaled(residual, -length, image)
		gained += length * size
		// Every eigenvalue is at least the diagonal's, which bounds what is left to gain.
		left := 0.0
		for i, r := range residual {
			left += r * r / m.diagonal[i]
		}
		if left <= gained/10 {
			return
		}
	}
}
