package constraint

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
)

// Constraint is one figure against its limit, as a function of the sizes of all
// resources. It is immutable and safe for concurrent use.
type Constraint struct {
	ID
	Limit float64
	// Queues are the queues that the figure depends on, each with traffic. Two may
	// belong to one resource.
	Queues  []Queue
	measure measure
}

// Queue is one queue in one case, as one class of visits finds it.
type Queue struct {
	station.Unsized
	Index, Resource int32
}

func newQueue(sys *network.System, c *network.Case, q int32) Queue {
	return Queue{Unsized: sys.Unsized(c, q), Index: q, Resource: sys.Queues[q].Resource}
}

// Derivative belongs to the logarithm of one queue's rate. With E = exp(excess),
// Slope is E′/E, the slope of the excess, and Curve is E″/E. Curve only guides
// the optimizer's steps, so an estimate will do, and zero means unknown.
type Derivative struct{ Slope, Curve float64 }

// TotalSlope is the slope for a change of all the rates together.
func TotalSlope(d []Derivative) (slope float64) {
	for i := range d {
		slope += d[i].Slope
	}
	return slope
}

// Cut is the inequality Σ Terms[i].At(queue i) ≤ Limit, which every design that
// meets the constraint satisfies. It is scaled so that, where the constraint is just met, its
// slopes are those of the excess: one multiplier serves both.
type Cut struct {
	Terms []station.Term
	Limit float64
	// Exact says that the cut is the constraint itself, and not a tangent.
	Exact bool
	// SameCounts limits the claim to designs with the same numbers of servers and replicas.
	SameCounts bool
}

// measure is a metric for one subject. Every queue is stable when it is called.
type measure interface {
	value(sizes []station.Size) float64
	// excess is smooth, about the logarithm of value/limit, and at most 0 exactly
	// when value ≤ limit. It is −Inf or +Inf where no rate can change the answer.
	// d is nil, or gets the derivatives for each queue.
	excess(sizes []station.Size, limit float64, d []Derivative) float64
	// cut returns the relaxation that is tightest at sizes, or false if it has none.
	cut(sizes []station.Size, limit float64) (Cut, bool)
	// monotone says which changes at a queue with these properties never raise the value.
	monotone(*station.Properties) station.Monotone
	accuracy(e *Exactness) result.Accuracy
}

// sensitive is a measure with a closed form for [Constraint.Sensitivity].
type sensitive interface {
	sensitivity(limit float64) float64
}

var _ = []sensitive{&mean{}, &jitter{}, crossing{}}

// Value returns the figure, or +Inf if one of its queues is unstable. Utilization exists even then.
func (c *Constraint) Value(sizes []station.Size) float64 {
	if _, always := c.measure.(utilization); !always && !c.stable(sizes) {
		return math.Inf(1)
	}
	return c.measure.value(sizes)
}

func (c *Constraint) stable(sizes []station.Size) bool {
	for i := range c.Queues {
		if queue := &c.Queues[i]; !queue.At(sizes[queue.Resource]).Stable() {
			return false
		}
	}
	return true
}

// surelyWithin reports that the value is at most a positive limit. It tries only
// percentiles, which can tell so faster than they can find the value.
func (c *Constraint) surelyWithin(sizes []station.Size, limit float64) bool {
	p, quick := c.measure.(*percentile)
	return quick && limit > 0 && c.stable(sizes) && p.within(sizes, limit)
}

// Holds reports whether the constraint is met.
func (c *Constraint) Holds(sizes []station.Size) bool { return c.Value(sizes) <= c.Limit*(1+Tolerance) }

// Excess is a smooth measure that is at most 0 exactly when the value is at most
// the limit. All queues must be stable. d is nil, or gets the derivatives for each.
func (c *Constraint) Excess(sizes []station.Size, d []Derivative) float64 {
	clear(d)
	return c.measure.excess(sizes, c.Limit, d)
}

// Sensitivity returns how fast the excess falls for each unit added to the limit.
func (c *Constraint) Sensitivity(sizes []station.Size) float64 {
	if exact, has := c.measure.(sensitive); has {
		return exact.sensitivity(c.Limit)
	}
	step := 1e-5 * c.Limit
	return (c.measure.excess(sizes, c.Limit-step, nil) - c.measure.excess(sizes, c.Limit+step, nil)) / (2 * step)
}

// Cut returns the constraint's relaxation that is tightest at sizes, or false if it has none.
func (c *Constraint) Cut(sizes []station.Size) (Cut, bool) {
	if _, sameAtAnySizes := c.measure.(*mean); !sameAtAnySizes && !c.stable(sizes) {
		return Cut{}, false
	}
	return c.measure.cut(sizes, c.Limit)
}

// ShareWithin returns the share of all jobs that are within a time, for a constraint on a
// percentile. It reports false for any other, or behind an unstable queue.
func (c *Constraint) ShareWithin(sizes []station.Size, time float64) (share float64, has bool) {
	p, is := c.measure.(*percentile)
	if !is || !c.stable(sizes) {
		return 0, false
	}
	late, _ := p.journey.At(queuesAt(p.queues, sizes)).Late(p.share, time, nil)
	return 1 - late, true
}

// BestAtTop reports whether no size of queue k from low to top is declared to give a lower
// value than top does, whatever the other queues are.
func (c *Constraint) BestAtTop(k int, low, top station.Size) bool {
	return c.Queues[k].BestAtTop(low, top, c.measure.monotone)
}

// FallsWithRate reports whether no higher rate of queue k raises the value, with the servers of a size.
func (c *Constraint) FallsWithRate(k int, size station.Size) bool {
	p := c.Queues[k].Properties(size)
	return c.measure.monotone(&p).Rate
}

// FallsWithRates is FallsWithRate for every queue.
func (c *Constraint) FallsWithRates(sizes []station.Size) bool {
	for k := range c.Queues {
		if !c.FallsWithRate(k, sizes[c.Queues[k].Resource]) {
			return false
		}
	}
	return true
}

// ClearlyMisses reports whether the value is above the limit by more than the error of
// computing it. Only then do sizes that are no better miss the limit as computed too.
func (c *Constraint) ClearlyMisses(sizes []station.Size) bool {
	if p, inverted := c.measure.(*percentile); inverted {
		return !c.stable(sizes) || !p.within(sizes, p.lenient(c.Limit))
	}
	return c.Value(sizes) > c.Limit*(1+2*Tolerance)
}

// Accuracy labels the value, given the exactness of the constraint's case.
func (c *Constraint) Accuracy(e *Exactness) result.Accuracy { return c.measure.accuracy(e) }
