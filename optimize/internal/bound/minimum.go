package bound

import (
	"math"
	"slices"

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
//
// A term that is only declared to fall with the rate is taken at its value at the end where
// it is least, which takes many more intervals. One of which nothing is declared is taken
// at the least that it could be.
type function struct {
	// done is closed when the work is to stop.
	done   <-chan struct{}
	tariff *catalog.Tariff
	parts  []part
	// counts gives the servers and replicas.
	counts station.Size

	// best is the least value seen, and budget the evaluations left.
	best, tolerance float64
	budget          int
}

type point struct {
	x               float64
	convex, concave station.Jet
	// falling and rising sum the terms that are monotone, and not known to be convex.
	falling, rising float64
}

func (p *point) value() float64  { return p.curved() + p.falling + p.rising }
func (p *point) curved() float64 { return p.convex.Value + p.concave.Value }

func (f *function) at(rate float64) point {
	p, size := point{x: math.Log(rate)}, f.counts.WithRate(rate)
	if f.tariff != nil {
		p.convex = f.tariff.Smooth(size)
	}
	for _, part := range f.parts {
		q := part.queue.At(size)
		positive, negative := part.term.Split()
		var up, down station.Jet
		if up = positive.At(q); negative != (station.Term{}) {
			down = negative.At(q)
		}
		if part.convex {
			p.convex, p.concave = p.convex.Plus(up), p.concave.Plus(down)
		} else {
			p.falling, p.rising = p.falling+up.Value, p.rising+down.Value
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
			cost, f.tariff = f.tariff.Cost(f.counts.WithRate(within.Low)), nil
		}
		only := f.at(within.Low)
		return cost + only.value()
	}
	undeclared := f.sortParts()
	high := min(within.High, catalog.Endless)
	middle := f.at(min(max(guess, within.Low), high))
	if slices.ContainsFunc(f.parts, func(p part) bool { return !p.convex }) {
		f.tolerance, f.budget = max(f.tolerance, monotoneTolerance*math.Abs(middle.curved())), monotoneBudget
	}
	return undeclared + min(f.between(f.at(within.Low), middle), f.between(middle, f.at(high)))
}

// Without convexity, the intervals near the minimum must be as narrow as the tolerance is
// small. So that is a share of the cost which still lets the default gap be proven.
const monotoneTolerance, monotoneBudget = 3e-7, 30_000

// sortParts marks the parts that are convex, and drops those that are not even monotone.
// It returns the least that those could add up to.
func (f *function) sortParts() (undeclared float64) {
	kept := f.parts[:0]
	for _, p := range f.parts {
		shape := p.term.Shape(new(p.queue.Properties(f.counts)))
		if p.convex = shape.Convex; shape.Rate {
			kept = append(kept, p)
		} else {
			undeclared += p.term.Least()
		}
	}
	f.parts = kept
	return undeclared
}

func (f *function) between(a, b point) float64 {
	lower := floorBetween(&a, &b) + b.falling + a.rising
	select {
	case <-f.done:
		return lower
	default:
	}
	if lower >= f.best-f.tolerance || f.budget <= 0 || b.x-a.x < 1e-13 {
		return lower
	}
	middle := f.at(math.Exp(split(&a, &b)))
	if !(middle.x > a.x && middle.x < b.x) {
		return lower
	}
	return max(lower, min(f.between(a, middle), f.between(middle, b)))
}

// floorBetween returns a value that the convex and concave parts are nowhere below between two points. From
// each end a line runs inwards, with the slope of the convex part there plus that of the
// concave part's chord. The function lies above both, so it cannot go below where they meet.
func floorBetween(a, b *point) float64 {
	width := b.x - a.x
	if width <= 0 {
		return min(a.curved(), b.curved())
	}
	chord := (b.concave.Value - a.concave.Value) / width
	left, right := a.convex.Slope+chord, b.convex.Slope+chord
	switch {
	case left >= 0:
		return a.curved()
	case right <= 0:
		return b.curved()
	}
	// The tangents meet at this distance from a. The flatter one loses less to rounding.
	meet := (a.curved() - b.curved() + right*width) / (right - left)
	if !(meet >= 0 && meet <= width) {
		return max(a.curved()+left*width, finiteOr(b.curved()-right*width, math.Inf(-1)))
	}
	if -left < right {
		return a.curved() + left*meet
	}
	return b.curved() - right*(width-meet)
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
	if from.concave.Value != 0 || from.falling != 0 || !(share > 0 && share < 0.9) {
		share = 0.25
	}
	return from.x + share*(to.x-from.x)
}
