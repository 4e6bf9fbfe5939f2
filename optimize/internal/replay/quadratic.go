package replay

import (
	"cmp"
	"math"
	"slices"
)

// quadratic is a model of the cost and of the ratios around a point: each is a sum of one
// convex parabola for the shift of each free rate.
type quadratic struct {
	cost      []parabola
	rows      []modelRow
	low, high []float64
	// scale is the cost at the point.
	scale float64
}

// parabola is slope·x + curve·x²/2.
type parabola struct{ slope, curve float64 }

func (p parabola) at(x float64) float64 { return x * (p.slope + p.curve*x/2) }

// through returns the parabola with the values below at low ≤ 0 and above at high ≥ 0. Where
// that would be concave, it is the line through the two.
func through(low, below, high, above float64) parabola {
	const apart = 1e-9
	if high-low < apart {
		return parabola{}
	}
	chord := (above - below) / (high - low)
	if -low < (high-low)/20 || high < (high-low)/20 {
		return parabola{slope: chord}
	}
	curve := max(2*(above/high-below/low)/(high-low), 0)
	return parabola{chord - curve*(low+high)/2, curve}
}

// modelRow is one limit, with its Lagrange multiplier.
type modelRow struct {
	limit        int
	ratio, price float64
	terms        []parabola
}

func (r *modelRow) at(shifts []float64) float64 {
	sum := r.ratio
	for k, term := range r.terms {
		sum += term.at(shifts[k])
	}
	return sum
}

const (
	// mostRows is the most limits in a model, and nearLimit the ratio below which one is left out.
	mostRows, nearLimit = 100, 0.6
	// steepest caps a ratio, so that one probe over a cliff does not bend the whole parabola.
	steepest = 4
)

// fit returns the model through a point and its probes.
func (s *search) fit(p *point, probes []*point) *quadratic {
	m := &quadratic{scale: cmp.Or(p.cost, 1)}
	for k, i := range s.free {
		r, lower, higher := &s.resources[i], probes[2*k], probes[2*k+1]
		m.low, m.high = append(m.low, r.shift(p.sizes[i], lower.sizes[i])), append(m.high, r.shift(p.sizes[i], higher.sizes[i]))
		cost := through(m.low[k], lower.cost-p.cost, m.high[k], higher.cost-p.cost)
		// A rate that costs nothing still should not grow without need.
		m.cost = append(m.cost, parabola{max(cost.slope, 1e-6*m.scale), max(cost.curve, 1e-6*m.scale)})
	}
	highest := slices.Clone(p.ratios)
	var limits []int
	for limit := range highest {
		for _, probe := range probes {
			highest[limit] = max(highest[limit], probe.ratios[limit])
		}
		if highest[limit] > nearLimit {
			limits = append(limits, limit)
		}
	}
	slices.SortStableFunc(limits, func(a, b int) int { return cmp.Compare(highest[b], highest[a]) })
	for _, limit := range limits[:min(len(limits), max(mostRows, 2*len(s.free)))] {
		row := modelRow{limit: limit, ratio: p.ratios[limit]}
		for k := range s.free {
			change := func(probe *point) float64 { return min(probe.ratios[limit], steepest) - row.ratio }
			row.terms = append(row.terms, through(m.low[k], change(probes[2*k]), m.high[k], change(probes[2*k+1])))
		}
		m.rows = append(m.rows, row)
	}
	return m
}

// solve returns the shifts that cost least with no ratio above 1. At given prices each shift
// minimizes a parabola of its own, so it ascends the dual one price at a time.
func (m *quadratic) solve() []float64 {
	sums, shifts := slices.Clone(m.cost), make([]float64, len(m.cost))
	// respond sets the shifts for a change in one row's price.
	respond := func(row *modelRow, change float64) {
		for k, sum := range sums {
			shift := -(sum.slope + change*row.terms[k].slope) / max(sum.curve+change*row.terms[k].curve, m.cost[k].curve)
			shifts[k] = min(max(shift, m.low[k]), m.high[k])
		}
	}
	reprice := func(row *modelRow, price float64) {
		for k, term := range row.terms {
			sums[k].slope += (price - row.price) * term.slope
			sums[k].curve += (price - row.price) * term.curve
		}
		row.price = price
	}
	for i := range m.rows {
		m.rows[i].price = 0
	}
	respond(&modelRow{terms: m.cost}, 0)
	const mostSweeps, cheapest, dearest = 100, 1e-9, 1e2 // prices are relative to the cost
	for sweep, moved := 0, true; moved && sweep < mostSweeps; sweep++ {
		moved = false
		for i := range m.rows {
			row, price := &m.rows[i], 0.0
			exceeds := func(price float64) bool { respond(row, price-row.price); return row.at(shifts) > 1 }
			if exceeds(0) {
				low := cheapest * m.scale
				for price = dearest * m.scale; price > low*(1+1e-6); {
					if middle := math.Sqrt(low * price); exceeds(middle) {
						low = middle
					} else {
						price = middle
					}
				}
			}
			moved = moved || math.Abs(price-row.price) > 1e-4*price
			reprice(row, price)
			respond(row, 0)
		}
	}
	return shifts
}

// correct moves each row by what it was off at some shifts.
func (m *quadratic) correct(shifts []float64, found *point) {
	for i := range m.rows {
		row := &m.rows[i]
		row.ratio += min(found.ratios[row.limit], steepest) - row.at(shifts)
	}
}

// merit estimates the logarithm of a point's cost once it is rescaled to just hold.
func (m *quadratic) merit(p *point) float64 {
	elasticity := 0.0
	for _, row := range m.rows {
		elasticity += row.price / m.scale
	}
	return math.Log(p.cost+1e-12*m.scale) + min(max(elasticity, 0.05), 1)*math.Log(max(p.worst, nearLimit))
}
