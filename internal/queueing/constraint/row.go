package constraint

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
)

// Row is one figure against its limit, as a function of the sizes of all
// resources. It is immutable and safe for concurrent use.
type Row struct {
	ID
	Limit float64
	// Cells are the queues that the figure depends on, each with traffic. Two may
	// belong to one resource.
	Cells  []Cell
	figure figure
}

// Cell is one queue in one case.
type Cell struct {
	Load            *station.Load
	SCV             float64
	Queue, Resource int32
}

func newCell(sys *network.System, c *network.Case, q int32) Cell {
	return Cell{Load: &c.Loads[q], SCV: sys.Queues[q].SCV, Queue: q, Resource: sys.Queues[q].Resource}
}

// At returns the cell's queue when its resource has the given size.
func (c *Cell) At(size station.Size) station.Queue {
	return station.Queue{Load: c.Load, SCV: c.SCV, Size: size}
}

// Derivative belongs to the logarithm of one cell's rate. With E = exp(excess),
// Slope is E′/E, the slope of the excess, and Curve is E″/E. Curve only guides
// the optimizer's steps, so an estimate will do, and zero means unknown.
type Derivative struct{ Slope, Curve float64 }

// Cut is the inequality Σ Terms[i].At(cell i) ≤ Limit, which every design that
// meets the row satisfies. It is scaled so that, where the row is just met, its
// slopes are those of the excess: one multiplier serves both.
type Cut struct {
	Terms []station.Term
	Limit float64
	// Whole says that the cut is the row itself, and not a tangent.
	Whole bool
	// SameServers limits the claim to designs with the same numbers of servers.
	SameServers bool
}

// figure is a metric for one subject. Every cell is stable when it is called.
type figure interface {
	value(sizes []station.Size) float64
	// excess is smooth, about the logarithm of value/limit, and at most 0 exactly
	// when value ≤ limit. It is −Inf or +Inf where no rate can change the answer.
	// d is nil, or gets the derivatives for each cell.
	excess(sizes []station.Size, limit float64, d []Derivative) float64
	// cut returns the relaxation that is tightest at sizes, or false if it has none.
	cut(sizes []station.Size, limit float64) (Cut, bool)
	// monotone reports whether a higher rate or more servers never raise the value.
	monotone() bool
	accuracy(e *Exactness) result.Accuracy
}

// Value returns the figure, or +Inf if one of its queues is unstable. Utilization exists even then.
func (r *Row) Value(sizes []station.Size) float64 {
	if _, always := r.figure.(utilization); !always && !r.stable(sizes) {
		return math.Inf(1)
	}
	return r.figure.value(sizes)
}

func (r *Row) stable(sizes []station.Size) bool {
	for i := range r.Cells {
		if cell := &r.Cells[i]; !cell.At(sizes[cell.Resource]).Stable() {
			return false
		}
	}
	return true
}

// surelyWithin reports that the value is at most a positive limit, for figures that
// can tell so faster than they can find the value.
func (r *Row) surelyWithin(sizes []station.Size, limit float64) bool {
	quick, has := r.figure.(interface {
		within(sizes []station.Size, limit float64) bool
	})
	return has && limit > 0 && r.stable(sizes) && quick.within(sizes, limit)
}

// Holds reports whether the row is met.
func (r *Row) Holds(sizes []station.Size) bool { return r.Value(sizes) <= r.Limit*(1+Tolerance) }

// Excess is a smooth measure that is at most 0 exactly when the value is at most
// the limit. All cells must be stable. d is nil, or gets the derivatives for each.
func (r *Row) Excess(sizes []station.Size, d []Derivative) float64 {
	clear(d)
	return r.figure.excess(sizes, r.Limit, d)
}

// Relief returns how fast the excess falls for each unit added to the limit.
func (r *Row) Relief(sizes []station.Size) float64 {
	if exact, has := r.figure.(interface{ relief(limit float64) float64 }); has {
		return exact.relief(r.Limit)
	}
	step := 1e-5 * r.Limit
	return (r.figure.excess(sizes, r.Limit-step, nil) - r.figure.excess(sizes, r.Limit+step, nil)) / (2 * step)
}

// Cut returns the row's relaxation that is tightest at sizes, or false if it has
// none. All cells must be stable.
func (r *Row) Cut(sizes []station.Size) (Cut, bool) { return r.figure.cut(sizes, r.Limit) }

// Monotone reports whether a higher rate or more servers never raise the value.
// Jitter over a choice of routes can fall when a short branch is slowed.
func (r *Row) Monotone() bool { return r.figure.monotone() }

// Accuracy labels the value, given the exactness of the row's case.
func (r *Row) Accuracy(e *Exactness) result.Accuracy { return r.figure.accuracy(e) }
