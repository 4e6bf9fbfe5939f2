package domain

import (
	"math"
	"slices"
)

// A free rate is listed by knots. Costs and figures are convex in the logarithm of
// capacity, so a tangent lies below them. Each knot takes its value from the tangent
// at a neighbor, and the line between two knots then lies below them too. The error
// shrinks with the square of the knots' distance.

const (
	// stride is the ratio between the spare capacities of new knots.
	stride = 2
	// firstReach times its peak is the capacity that the first knots go up to.
	firstReach = 4
)

// placeKnots gives a segment the knots of the run that it comes from, or new ones if
// that has none. It reports false if the two share no capacity.
func (d *Domain) placeKnots(s *segment, run segment) bool {
	least, most := max(d.leastCapacity(), s.low.Capacity()), s.high.Capacity()
	if run.knots != nil {
		least = max(least, run.knots[0])
		if !run.open {
			most = min(most, run.knots[len(run.knots)-1])
		}
	}
	if least > most*(1+slack) {
		return false
	}
	s.knots, s.open = []float64{least}, true
	for _, knot := range run.knots {
		if least < knot && knot < most {
			s.knots = append(s.knots, knot)
		}
	}
	reach := max(firstReach*d.Peak, 2*least)
	if run.knots != nil {
		reach = run.knots[len(run.knots)-1]
	}
	d.extend(s, reach, most)
	return true
}

// extend adds knots until one is at reach, or at most, which closes the segment.
func (d *Domain) extend(s *segment, reach, most float64) {
	last := s.knots[len(s.knots)-1]
	for last < min(reach, most) {
		last = min(max(d.Saturation+stride*(last-d.Saturation), last*(1+1e-9)), most)
		s.knots = append(s.knots, last)
	}
	s.open = last < most
}

// refineKnots halves the wide intervals within two knots of those used, and goes on
// past an open end among them.
func (d *Domain) refineKnots(s *segment, used []int, fineness float64) Change {
	if !s.free {
		return Unchanged
	}
	old := s.knots
	near := func(j int) bool {
		return slices.ContainsFunc(used, func(k int) bool { return k-2 <= j && j <= k+1 })
	}
	s.knots = nil
	for j, knot := range old {
		s.knots = append(s.knots, knot)
		if j+1 < len(old) && near(j) {
			from, to := knot-d.Saturation, old[j+1]-d.Saturation
			if middle := d.Saturation + math.Sqrt(from*to); math.Log(to/from) > fineness && knot < middle && middle < old[j+1] {
				s.knots = append(s.knots, middle)
			}
		}
	}
	if s.open && near(len(old)-1) {
		d.extend(s, 16*old[len(old)-1], s.high.Capacity())
		return Split
	}
	if len(s.knots) > len(old) {
		return Sharpened
	}
	return Unchanged
}

func (d *Domain) knotColumn(at, j int) Column {
	s := &d.segments[at]
	c := Column{Segment: at, Size: s.low, Top: s.high, Single: s.single(), knot: j}
	if j+1 < len(s.knots) || !s.open {
		c.Top.Rate = min(c.Top.Rate, s.low.WithCapacity(s.knots[min(j+1, len(s.knots)-1)]).Rate)
	}
	if s.free {
		c.Size = s.usual.WithCapacity(s.knots[j])
		c.Size.Rate = max(s.usual.Rate, min(c.Size.Rate, s.high.Rate))
	} else if j > 0 {
		c.Size = s.usual
	}
	before := s.knots[max(j-1, 0)]
	cost := d.Tariff.FloorAt(before, s.low, s.high)
	c.Cost = cost.Value + cost.Slope*math.Log(s.knots[j]/before)
	return c
}
