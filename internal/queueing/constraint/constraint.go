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

// Queue is one queue in one case.
type Queue struct {
	Station         station.Station
	Load            *station.Load
	Index, Resource int32
}

func newQueue(sys *network.System, c *network.Case, q int32) Queue {
	return Queue{Station: sys.Queues[q].Station, Load: &c.Loads[q], Index: q, Resource: sys.Queues[q].Resource}
}

// At returns the queue when its resource has the given size.
func (c *Queue) At(size station.Size) station.Queue {
	return station.Queue{Station: c.Station, Load: c.Load, Size: size}
}

// Derivative belongs to the logarithm of one queue's rate. With E = exp(excess),
// Slope is E′/E, the slope of the excess, and Curve is E″/E. Curve only guides
// the optimizer's steps, so an estimate will do, and zero means unknown.
type Derivative struct{ Slope, Curve float64 }

// Cut is the inequality Σ Terms[i].At(queue i) ≤ Limit, which every design that
// meets the constraint satisfies. It is scaled so that, where the constraint is just met, its
// slopes are those of the excess: one multiplier serves both.
type Cut struct {
	Terms []station.Term
	Limit float64
	// Exact says that the cut is the constraint itself, and not a tangent.
	Exact bool
	// SameServers limits the claim to designs with the same numbers of servers.
	SameServers bool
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
	// monotone reports whether a higher rate or more servers never raise the value.
	monotone() bool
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

// surelyWithin reports that the value is at most a positive limit, for figures that
// can tell so faster than they can find the value.
func (c *Constraint) surelyWithin(sizes []station.Size, limit float64) bool {
	quick, has := c.measure.(interface {
		within(sizes []station.Size, limit float64) bool
	})
	return has && limit > 0 && c.stable(sizes) && quick.within(sizes, limit)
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

// Cut returns the constraint's relaxation that is tightest at sizes, or false if it has
// none. All queues must be stable.
func (c *Constraint) Cut(sizes []station.Size) (Cut, bool) { return c.measure.cut(sizes, c.Limit) }

// Monotone reports whether a higher rate or more servers never raise the value.
// Jitter over a choice of routes can fall when a short branch is slowed.
func (c *Constraint) Monotone() bool { return c.measure.monotone() }

// Accuracy labels the value, given the exactness of the constraint's case.
func (c *Constraint) Accuracy(e *Exactness) result.Accuracy { return c.measure.accuracy(e) }
