// Package problem states what the optimizer's methods work on. Targets on one
// queue become a floor under that resource's rate; the rest couple resources.
package problem

import (
	"context"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
)

// Problem is immutable and safe for concurrent use.
type Problem struct {
	// Coupled holds the constraints that are not about one queue.
	Coupled *constraint.Set
	Tariffs []catalog.Tariff
	// Peaks is the most work a second at any queue of each resource: 0 if it is idle.
	Peaks []float64
	// Confirm is set where the constraints are only a relaxation. It reports whether a design
	// that meets them meets the targets.
	Confirm func(sizes []station.Size) bool

	// local lists, for each resource, the constraints on one of its queues that no other implies.
	local [][]*constraint.Constraint

	// DependsOnSizes says that sizes change the traffic, so that the constraints are true of
	// no design in particular. The methods then work on Settled and Relaxed problems.
	DependsOnSizes bool
	set            *constraint.Set
	wanted         func(*constraint.Target) bool
}

// New states the problem of meeting the wanted targets of a set.
func New(set *constraint.Set, tariffs []catalog.Tariff, wanted func(*constraint.Target) bool) *Problem {
	p := atFixedTraffic(set, tariffs, wanted)
	p.DependsOnSizes, p.set, p.wanted = set.DependsOnSizes(), set, wanted
	return p
}

// Settled returns the problem under the traffic that a design leads to, made stricter by a margin.
func (p *Problem) Settled(ctx context.Context, sizes []station.Size, margin float64) (*Problem, error) {
	set, err := p.set.Settled(ctx, sizes, margin)
	if err != nil {
		return nil, err
	}
	return atFixedTraffic(set, p.Tariffs, p.wanted), nil
}

// Offered returns the problem under all the traffic that is offered, as if no queue changed it.
func (p *Problem) Offered() *Problem { return atFixedTraffic(p.set, p.Tariffs, p.wanted) }

// Relaxed returns a problem of which every design is one too, whatever traffic it leads to.
func (p *Problem) Relaxed(ctx context.Context) (*Problem, error) {
	set, err := p.set.Relaxed(ctx, p.wanted)
	if err != nil {
		return nil, err
	}
	relaxed := atFixedTraffic(set, p.Tariffs, p.wanted)
	relaxed.Confirm = func(sizes []station.Size) bool { return p.Admits(context.WithoutCancel(ctx), sizes) }
	return relaxed, nil
}

func atFixedTraffic(set *constraint.Set, tariffs []catalog.Tariff, wanted func(*constraint.Target) bool) *Problem {
	p := &Problem{Tariffs: tariffs, Peaks: set.System.Peaks, local: make([][]*constraint.Constraint, len(tariffs))}
	isFloor := make([]bool, len(set.Targets))
	for i := range set.Targets {
		t := &set.Targets[i]
		if t.Scope != result.QueueScope || !wanted(t) {
			continue
		}
		ids := hardest(set, t)
		// A constraint is a floor only if every rate above one that meets it does so too.
		isFloor[i] = !slices.ContainsFunc(ids, func(id constraint.ID) bool { return !set.QueueMonotone(id).Rate })
		for k := 0; k < len(ids) && isFloor[i]; k++ {
			r := set.System.Queues[ids[k].Item].Resource
			p.local[r] = append(p.local[r], set.Constraint(ids[k]))
		}
	}
	p.Coupled = set.Only(func(t *constraint.Target) bool { return wanted(t) && !isFloor[t.Index] })
	return p
}

// hardest drops each constraint of a target whose queue has, in another case, as many of
// the same visits or more under the same limit.
func hardest(set *constraint.Set, t *constraint.Target) []constraint.ID {
	var kept []constraint.ID
	last, risesWithLoad := make(map[int32]int), make([]bool, len(set.System.Queues))
	queue := func(id constraint.ID) station.Unsized { return set.System.Unsized(set.System.Cases[id.Case], id.Item) }
	for _, id := range set.IDs(t) {
		if at, seen := last[id.Item]; seen && risesWithLoad[id.Item] && set.Limit(id) == set.Limit(kept[at]) {
			if a, b := queue(id), queue(kept[at]); differOnlyInRate(a, b) {
				if a.Load.Work > b.Load.Work {
					kept[at] = id
				}
				continue
			}
		}
		last[id.Item], risesWithLoad[id.Item] = len(kept), set.QueueMonotone(id).Load
		kept = append(kept, id)
	}
	return kept
}

// differOnlyInRate reports whether a queue has the same visits and absences in two cases, at any rates.
func differOnlyInRate(p, q station.Unsized) bool {
	a, b := p.Load, q.Load
	sameWork := a.Mix == nil && b.Mix == nil && math.Abs(a.Work/a.Arrivals*b.Arrivals/b.Work-1) < 1e-12
	return sameWork && a.Burstiness == b.Burstiness && p.Absence == q.Absence
}

// Range is the rates that a resource may have with given numbers of servers and replicas.
// It is empty if Low is above High.
type Range struct {
	Low, High float64
	// Constraint is the target on one queue that sets Low, if any does. Else AtUtilizationCap says
	// whether max_utilization does, and not the tariff.
	Binding          *constraint.Constraint
	AtUtilizationCap bool
}

// Empty reports whether no rate will do.
func (r Range) Empty() bool { return r.Low > r.High*(1+1e-12) || math.IsInf(r.Low, 1) }

// Range returns the rates within a resource's tariff that keep to max_utilization and meet
// the targets on its own queues, with the counts of a size. scratch has room for a size of
// each resource, and is spoiled at this one.
func (p *Problem) Range(resource int, counts station.Size, scratch []station.Size) Range {
	return p.RangeOver(resource, counts, counts, scratch)
}

// leastShare is the share of its traffic below which a queue that sheds is not sized.
const leastShare = 1e-9

// RangeOver returns a range that holds the Range of all counts from those of fewest to
// those of most. It leaves out the targets that larger counts are not declared to help.
func (p *Problem) RangeOver(resource int, fewest, most station.Size, scratch []station.Size) Range {
	tariff, sys := &p.Tariffs[resource], p.Coupled.System
	r := Range{Low: tariff.MinRate, High: tariff.MaxRate}
	if p.Peaks[resource] == 0 {
		return r
	}
	saturated := sys.Saturation(resource, most)
	if least := tidy(saturated / sys.Network.UtilizationCap()); least > r.Low*(1+1e-12) {
		r.Low, r.AtUtilizationCap = max(least, math.Nextafter(saturated*(1+1e-15), math.Inf(1))), true
	} else if r.Low == 0 {
		r.Low = min(most.WithCapacity(leastShare*p.Peaks[resource]).Rate, r.High)
	}
	for _, con := range p.local[resource] {
		scratch[resource] = most.WithRate(r.Low)
		if r.Empty() || !bestAtTop(con, fewest.WithRate(r.Low), scratch[resource]) || con.Holds(scratch) {
			continue
		}
		r.Low, r.Binding, r.AtUtilizationCap = leastRate(con, &scratch[resource], scratch, saturated, r.High), con, false
	}
	if !r.Empty() {
		r.Low = min(r.Low, r.High)
	}
	return r
}

// bestAtTop is [constraint.Constraint.BestAtTop] for every class of a constraint on one queue.
func bestAtTop(con *constraint.Constraint, low, top station.Size) bool {
	for k := range con.Queues {
		if !con.BestAtTop(k, low, top) {
			return false
		}
	}
	return true
}

// Allows reports whether a size keeps to max_utilization and meets the targets on the
// resource's own queues. It asks the constraints themselves, so it takes nothing on trust.
// scratch is as for Range.
func (p *Problem) Allows(resource int, size station.Size, scratch []station.Size) bool {
	return p.MayAllow(resource, size, size, scratch)
}

// MayAllow reports false if it is proven that Allows does so for every size from low to top.
func (p *Problem) MayAllow(resource int, low, top station.Size, scratch []station.Size) bool {
	if p.Peaks[resource] == 0 {
		return true
	}
	sys := p.Coupled.System
	saturated := sys.Saturation(resource, top)
	if !(saturated < top.Rate && saturated <= top.Rate*sys.Network.UtilizationCap()*(1+constraint.Tolerance)) {
		return false
	}
	scratch[resource] = top
	return !slices.ContainsFunc(p.local[resource], func(con *constraint.Constraint) bool {
		if low == top {
			return !con.Holds(scratch)
		}
		return bestAtTop(con, low, top) && con.ClearlyMisses(scratch)
	})
}

// Admits reports whether a design can be bought and meets every target.
func (p *Problem) Admits(ctx context.Context, sizes []station.Size) bool {
	if p.DependsOnSizes {
		settled, err := p.Settled(ctx, sizes, 0)
		return err == nil && settled.Admits(ctx, sizes)
	}
	scratch := make([]station.Size, len(sizes))
	for i, size := range sizes {
		if p.Tariffs[i].Misfit(size) != "" || !p.Allows(i, size, scratch) {
			return false
		}
	}
	missed, err := p.Coupled.Violated(ctx, sizes, 1+constraint.Tolerance)
	return err == nil && len(missed) == 0
}

// Cost returns the price of a design.
func (p *Problem) Cost(sizes []station.Size) float64 {
	cost := 0.0
	for i := range sizes {
		cost += p.Tariffs[i].Cost(sizes[i])
	}
	return cost
}

// Outcome is what a method found.
type Outcome struct {
	// Sizes meet every target, at Cost. They are nil if no such design was found.
	Sizes []station.Size
	Cost  float64
	// Bound is a cost that no design can beat: +Inf if there is provably none.
	Bound float64
	// Duals lists the constraints that decide the cost.
	Duals []Dual
	// AtUtilizationCap lists the resources whose size max_utilization alone decides.
	AtUtilizationCap []int32
}

// Infeasible reports whether it is proven that no design exists.
func (o *Outcome) Infeasible() bool { return math.IsInf(o.Bound, 1) }

// Dual says that a constraint binds.
type Dual struct {
	Constraint *constraint.Constraint
	// Multiplier is the cost saved per unit of the constraint's excess. It is 0 where
	// cost moves in steps alone.
	Multiplier float64
}
