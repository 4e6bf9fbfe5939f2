package domain

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/station"
)

// AddTerms adds, for each column, a value that is no more than a term of a queue at any
// size that the column stands for. Between knots, that holds of the line that joins their
// values. Where the queue's station does not declare what that needs, the value is the
// least that the term could be.
func (d *Domain) AddTerms(values []float64, term station.Term, q *station.Unsized) {
	positive, negative := term.Split()
	for k, c := range d.Columns {
		s := &d.segments[c.Segment]
		if s.knots == nil && c.Single {
			values[k] += term.At(q.At(s.low)).Value
			continue
		}
		values[k] += s.leastPositive(c, positive, q)
		if negative != (station.Term{}) {
			values[k] += s.leastNegative(c, negative, q)
		}
	}
}

// falls reports whether the figures of a term are declared to fall throughout a segment.
func (s *segment) falls(term station.Term, q *station.Unsized) bool {
	return q.BestAtTop(s.low, s.high, func(p *station.Properties) station.Monotone { return term.Shape(p).Monotone })
}

// pools reports whether a segment's sizes of one capacity differ only in how many servers
// share it, and a term's figures are declared to follow that: more servers shorten the wait,
// and lengthen all else.
func (s *segment) pools(shape station.Shape, q *station.Unsized) bool {
	return s.low.SameCounts(s.high) || shape.Pooling && s.low.Replicas == s.high.Replicas && q.Absence == nil
}

// leastPositive is AddTerms for a term with positive weights.
func (s *segment) leastPositive(c Column, term station.Term, q *station.Unsized) float64 {
	if !s.falls(term, q) {
		return term.Least()
	}
	if s.knots == nil {
		return term.At(q.At(s.high)).Value
	}
	next := s.knots[min(c.knot+1, len(s.knots)-1)]
	distance := math.Log(next / s.knots[c.knot])
	if s.open && c.knot == len(s.knots)-1 {
		next = s.high.Capacity()
	}
	// No size of that capacity has a higher rate than the one with the fewest counts.
	fastest := s.low.WithCapacity(next)
	shape := term.Shape(new(q.Properties(s.high))).And(term.Shape(new(q.Properties(s.low))))
	var best station.Jet
	if s.pools(shape, q) {
		wait, rest := splitWait(term)
		best = wait.At(q.At(s.high.WithCapacity(next))).Plus(rest.At(q.At(fastest)))
	} else {
		best = term.At(q.At(s.high.WithRate(fastest.Rate)))
	}
	if !shape.Convex {
		return best.Value
	}
	return best.Value - distance*best.Slope
}

// leastNegative is AddTerms for a term with negative weights. Between knots it needs convex
// figures: the term is then concave, and lies above the line that joins its own values.
func (s *segment) leastNegative(c Column, term station.Term, q *station.Unsized) float64 {
	var least float64
	switch shape := term.Shape(new(q.Properties(s.low))); {
	case !s.falls(term, q):
		return term.Least()
	case s.knots == nil:
		least = term.At(q.At(s.low)).Value
	case !shape.Convex || !s.pools(shape, q):
		return term.Least()
	default:
		wait, rest := splitWait(term)
		knot := s.knots[c.knot]
		least = wait.At(q.At(s.low.WithCapacity(knot))).Value + rest.At(q.At(s.high.WithCapacity(knot))).Value
	}
	if unstable := math.IsInf(least, 1); unstable {
		return term.Least()
	}
	return least
}

func splitWait(t station.Term) (wait, rest station.Term) {
	wait.Wait, wait.WaitVariance, t.Wait, t.WaitVariance = t.Wait, t.WaitVariance, 0, 0
	return wait, t
}
