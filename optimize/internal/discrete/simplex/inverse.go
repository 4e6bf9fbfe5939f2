package simplex

import "math"

// inverse is the inverse of the basis matrix B, whose rows are the tight rows and
// whose columns are the extras: so its own rows are extras. It is dense, but the
// updates skip zeros, of which a network's basis has many.
type inverse struct {
	n, stride int
	cells     []float64
	swaps     []int
}

// negligible is the size below which a cell is taken for rounding error.
const negligible = 1e-13

func (m *inverse) row(e int) []float64 { return m.cells[e*m.stride:][:m.n] }

// resize keeps the cells that both sizes have.
func (m *inverse) resize(n int) {
	if n > m.stride {
		stride := n + n/2 + 4
		cells := make([]float64, stride*stride)
		for e := range m.n {
			copy(cells[e*stride:], m.row(e))
		}
		m.cells, m.stride = cells, stride
	}
	m.n = n
}

// invert replaces the matrix by its inverse, by Gauss-Jordan elimination with
// partial pivoting. It reports false if the matrix is singular.
func (m *inverse) invert() bool {
	m.swaps = m.swaps[:0]
	for c := range m.n {
		best, size := c, 0.0
		for r := c; r < m.n; r++ {
			if s := math.Abs(m.cells[r*m.stride+c]); s > size {
				best, size = r, s
			}
		}
		if size < negligible {
			return false
		}
		m.swaps = append(m.swaps, best)
		pivot, other := m.row(c), m.row(best)
		for j := range pivot {
			pivot[j], other[j] = other[j], pivot[j]
		}
		factor := 1 / pivot[c]
		pivot[c] = 1
		scale(pivot, factor)
		for r := range m.n {
			if f := m.cells[r*m.stride+c]; f != 0 && r != c {
				row := m.row(r)
				row[c] = 0
				addScaled(row, -f, pivot)
			}
		}
	}
	for r := range m.n {
		row := m.row(r)
		for c := m.n - 1; c >= 0; c-- {
			row[c], row[m.swaps[c]] = row[m.swaps[c]], row[c]
		}
	}
	return true
}

// subtract takes factor·u·vᵀ from the inverse.
func (m *inverse) subtract(factor float64, u, v []float64) {
	for e, f := range u {
		if math.Abs(f) > negligible {
			addScaled(m.row(e), -factor*f, v)
		}
	}
}

// column copies out column r.
func (m *inverse) column(r int, buffer []float64) []float64 {
	buffer = buffer[:0]
	for e := range m.n {
		buffer = append(buffer, m.cells[e*m.stride+r])
	}
	return buffer
}

// grow borders B with a row b, a column a and a corner, given u = B⁻¹a,
// d = −bB⁻¹ and pivot = corner + d·a.
func (m *inverse) grow(u, d []float64, pivot float64) {
	m.subtract(1/pivot, u, d)
	t := m.n
	m.resize(t + 1)
	last := m.row(t)
	for j := range t {
		m.row(j)[t] = -u[j] / pivot
		last[j] = d[j] / pivot
	}
	last[t] = 1 / pivot
}

// replaceRow replaces row r of B by b, given d = −bB⁻¹ and u, column r of B⁻¹.
func (m *inverse) replaceRow(r int, u, d []float64) {
	m.subtract(1/d[r], u, d)
	for e, f := range u {
		m.row(e)[r] = -f / d[r]
	}
}

// replaceColumn replaces column e of B by a, given u = B⁻¹a. It overwrites u.
func (m *inverse) replaceColumn(e int, u []float64) {
	scale(m.row(e), 1/u[e])
	u[e] = 0
	m.subtract(1, u, m.row(e))
}

// shrink removes row r and column e from B, and moves the last of each into the
// gap. u is column r of B⁻¹, and is overwritten.
func (m *inverse) shrink(e, r int, u []float64) {
	m.replaceColumn(e, u)
	last := m.n - 1
	copy(m.row(e), m.row(last))
	for j := range last {
		row := m.row(j)
		row[r] = row[last]
	}
	m.n = last
}

func scale(values []float64, factor float64) {
	for k := range values {
		values[k] *= factor
	}
}
