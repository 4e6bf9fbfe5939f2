// Package growth finds the most by which a design's traffic can be multiplied before a
// target is missed, and what gives way first.
//
// Evaluating every constraint is dear, and one is cheap. So the search scans them all at a
// factor that is too high, lowers it to where the worst of them just hold, and scans again
// until none is missed. Two or three scans are usual.
package growth

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
)

const (
	// Least stands for no traffic, and Most for traffic without limit.
	Least, Most = 1e-9, 1e9
	// flooded is the load, in multiples of their capacity, at which queues that shed have
	// shown all that they will do.
	flooded = 1e3
	// precision is the share of a factor within which it is found.
	precision = 1e-9
	// suspects is how many of the constraints that a scan finds are followed to their limits.
	suspects = 24
)

// atCap stands in an ID for the target of a queue's max_utilization, which is also what
// keeps it stable.
const atCap = -1

// Of returns the room to grow of a design that has its sizes. Readings are those of its targets.
func Of(ctx context.Context, d evaluate.Design, readings []constraint.Reading) (*result.Growth, error) {
	s, err := newSearch(ctx, d)
	if err != nil {
		return nil, err
	}
	g := s.run(readings)
	return g, cmp.Or(s.err, ctx.Err())
}

func (s *search) run(readings []constraint.Reading) *result.Growth {
	today := worstOf(slices.Concat(s.caps(s.Set.System), worstOf(readings)))
	if len(today) == 0 {
		return &result.Growth{Accuracy: result.Exact}
	}
	if missed(today[0]) {
		return s.shrink(today)
	}
	// What is nearest its limit today need not go first, but it shows how far to look. Queues that
	// shed are slow to work out far beyond their capacity, so those are approached from below.
	high, first := s.top(), (*constraint.ID)(nil)
	if !s.Set.System.Sheds {
		high, first = s.firstOf(today, 1, high)
	}
	if high == 1 && first != nil {
		return s.describe(1, *first)
	}
	low := 1.0
	for _, factor := range s.steps(1, high) {
		if found := s.scan(factor); len(found) > 0 {
			return s.narrow(found, low, factor)
		}
		low = factor
	}
	if first == nil {
		return &result.Growth{Accuracy: s.accuracy(today[0].ID)}
	}
	return s.describe(high, *first)
}

// shrink finds the highest factor below 1 at which nothing is missed.
func (s *search) shrink(found []constraint.Reading) *result.Growth {
	high := 1.0
	for _, factor := range s.steps(1, Least) {
		below := s.scan(factor)
		if len(below) == 0 {
			return s.narrow(found, factor, high)
		}
		found, high = below, factor
	}
	return s.describe(0, found[0].ID)
}

// narrow lowers high, at which the constraints found are missed, until none is. All hold at low.
func (s *search) narrow(found []constraint.Reading, low, high float64) *result.Growth {
	cause := found[0].ID
	for len(found) > 0 && s.err == nil {
		factor, first := s.firstOf(found, low, high)
		if first == nil { // a scan and a single evaluation differ in their last digits
			factor, first = max(low, high*(1-precision)), &found[0].ID
		}
		if high, cause = factor, *first; high == low {
			break
		}
		found = s.scan(high)
	}
	if high <= Least { // the figure is at its limit without any traffic
		high = 0
	}
	return s.describe(high, cause)
}

// firstOf returns the least factor up to high at which one of some constraints reaches its
// limit, and which. It returns high and nil if all hold there.
func (s *search) firstOf(some []constraint.Reading, low, high float64) (factor float64, first *constraint.ID) {
	for i := range some {
		ratio := s.ratioOf(some[i].ID)
		if atHigh := ratio(high); atHigh > 1+constraint.Tolerance {
			high, first = limitBetween(ratio, low, high, atHigh, precision), &some[i].ID
		}
	}
	return high, first
}

// top returns a factor beyond which nothing new happens: one at which some queue is
// unstable, or else all are flooded.
func (s *search) top() float64 {
	sys, unstable, flood := s.Set.System, Most, 0.0
	for _, c := range sys.Cases {
		for q := range int32(len(c.Loads)) {
			switch queue := sys.Queue(c, q, s.Sizes); {
			case queue.Work == 0:
			case queue.Servers == station.Infinite:
				flood = max(flood, flooded*max(1, flooded/queue.Offered()))
			case queue.Station.Sheds() || c.Thinned(q):
				flood = max(flood, flooded*max(1, queue.Capacity()/queue.Work))
			default:
				unstable = min(unstable, 1.001*queue.Capacity()/queue.Work)
			}
		}
	}
	if unstable < Most {
		return unstable
	}
	return min(cmp.Or(flood, Most), Most)
}

// steps returns the factors to scan on the way from one to another, the last included. Where
// every figure is declared to rise with the traffic, that one is enough. Elsewhere a target
// may be missed and then met again, so the way is walked: in fewer steps, the dearer a scan is.
func (s *search) steps(from, to float64) []float64 {
	const mostSteps, fewestSteps, affordable = 32, 3, 50_000
	sys, count := s.Set.System, 1
	if !s.Set.RisesWithTraffic(s.Sizes) {
		count = min(max(affordable/(len(sys.Cases)*(len(sys.Queues)+len(sys.Flows))), fewestSteps), mostSteps)
	}
	if sys.Sheds && to > from { // no step more than doubles the traffic
		count = max(count, int(math.Ceil(math.Log2(to/from))))
	}
	var factors []float64
	for i := 1; i < count; i++ {
		if share := float64(i) / float64(count); to < from {
			factors = append(factors, from*(1-share))
		} else {
			factors = append(factors, from*math.Pow(to/from, share))
		}
	}
	return append(factors, to)
}

func (s *search) describe(factor float64, id constraint.ID) *result.Growth {
	sys := s.Set.System
	g := &result.Growth{Factor: &factor, Scenario: sys.Cases[id.Case].Name, Accuracy: s.accuracy(id)}
	if id.Target == atCap {
		g.Subject = sys.Queues[id.Item].Name
	} else {
		g.Target, g.Subject = new(int(id.Target)), s.Set.SubjectName(id)
	}
	return g
}

func (s *search) accuracy(id constraint.ID) result.Accuracy {
	switch {
	case id.Target != atCap:
		return s.Labels()(id)
	case s.Set.System.Cases[id.Case].Thinned(id.Item):
		return result.Approximate
	}
	return result.Exact
}

func missed(r constraint.Reading) bool { return r.Ratio > 1+constraint.Tolerance }

// worstOf returns the suspects with the highest ratios, worst first.
func worstOf(readings []constraint.Reading) (worst []constraint.Reading) {
	for _, r := range readings {
		at := len(worst)
		for at > 0 && r.Ratio > worst[at-1].Ratio {
			at--
		}
		if at < suspects {
			worst = slices.Insert(worst, at, r)
			worst = worst[:min(len(worst), suspects)]
		}
	}
	return worst
}
