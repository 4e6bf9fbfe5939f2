package bound

import (
	"math"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// function is one resource's share of the Lagrangian, as a function of the logarithm of
// its rate. Cost and the terms with positive weights make a convex part, and the terms
// with negative weights a concave part.
//
// A convex function is nowhere below its tangents. Between two points, a concave function
// is nowhere below the straight line that joins them. So the two ends of an interval give
// a value that the sum cannot go below within it. Splitting each interval for which that
// value is too low to settle the matter finds the global minimum, from below.
type function struct {
	tariff  *catalog.Tariff
	parts   []part
	servers int

	// best is the least value seen, and budget the evaluations left.
	best, tolerance float64
	budget          int
}

type point struct {
	x               float64
	convex, concave station.Jet
}

func (p *point) value() float64 { return p.convex.Value + p.concave.Value }

func (f *function) at(rate float64) point {
	p, size := point{x: math.Log(rate)}, station.Size{Rate: rate, Servers: f.servers}
	if f.tariff != nil {
		p.convex = f.tariff.Smooth(size)
	}
	for _, part := range f.parts {
		convex, concave := part.term.Split()
		p.convex = p.convex.Plus(convex.At(part.queue.At(size)))
		if concave != (station.Term{}) {
			p.concave = p.concave.Plus(concave.At(part.queue.At(size)))
		}
	}
	f.best, f.budget = min(f.best, p.value()), f.budget-1
	return p
}

// least returns a value that the function is nowhere below within a range. guess
// is a rate near the minimum.
func (f *function) least(within problem.Range, guess, tolerance float64) float64 {
	f.best, f.tolerance, f.budget = math.Inf(1), tolerance, 2000
	if within.Low >= within.High || len(f.parts) == 0 {
		cost := 0.0
		if f.tariff != nil {
			cost, f.tariff = f.tariff.Cost(station.Size{Rate: within.Low, Servers: f.servers}), nil
		}
		only := f.at(within.Low)
		return cost + only.value()
	}
	high := min(within.High, catalog.Endless)
	middle := f.at(min(max(guess, within.Low), high))
	return min(f.between(f.at(within.Low), middle), f.between(middle, f.at(high)))
}

func (f *function) between(a, b point) float64 {
	lower := floorBetween(&a, &b)
	if lower >= f.best-f.tolerance || f.budget <= 0 || b.x-a.x < 1e-13 {
		return lower
	}
	middle := f.at(math.Exp(split(&a, &b)))
	if !(middle.x > a.x && middle.x < b.x) {
		return lower
	}
	return max(lower, min(f.between(a, middle), f.between(middle, b)))
}

// floorBetween returns a value that the function is nowhere below between two points. From
// each end a line runs inwards, with the slope of the convex part there plus that of the
// concave part's chord. The function lies above both, so it cannot go below where they meet.
func floorBetween(a, b *point) float64 {
	width := b.x - a.x
	if width <= 0 {
		return min(a.value(), b.value())
	}
	chord := (b.concave.Value - a.concave.Value) / width
	left, right := a.convex.Slope+chord, b.convex.Slope+chord
	switch {
	case left >= 0:
		return a.value()
	case right <= 0:
		return b.value()
	}
	// The tangents meet at this distance from a. The flatter one loses less to rounding.
	meet := (a.value() - b.value() + right*width) / (right - left)
	if !(meet >= 0 && meet <= width) {
		return max(a.value()+left*width, finiteOr(b.value()-right*width, math.Inf(-1)))
	}
	if -left < right {
		return a.value() + left*meet
	}
	return b.value() - right*(width-meet)
}

func finiteOr(x, otherwise float64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return otherwise
	}
	return x
}

// split goes a little past Newton's step from the lower end, which brackets a
// minimum that is near it. Failing that, it goes a quarter of the way.
func split(a, b *point) float64 {
	from, to := a, b
	if b.value() < a.value() {
		from, to = b, a
	}
	whole := from.convex.Plus(from.concave)
	share := -1.1 * whole.Slope / whole.Curve / (to.x - from.x)
	if from.concave.Value != 0 || !(share > 0 && share < 0.9) {
		share = 0.25
	}
	return from.x + share*(to.x-from.x)
}
