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

	// local lists, for each resource, the constraints on one of its queues that no other implies.
	local [][]*constraint.Constraint
}

// New states the problem of meeting the wanted targets of a set.
func New(set *constraint.Set, tariffs []catalog.Tariff, wanted func(*constraint.Target) bool) *Problem {
	p := &Problem{Tariffs: tariffs, Peaks: set.System.Peaks, local: make([][]*constraint.Constraint, len(tariffs))}
	isFloor := make([]bool, len(set.Targets))
	for i := range set.Targets {
		t := &set.Targets[i]
		if t.Scope != result.QueueScope || !wanted(t) {
			continue
		}
		ids := hardest(set, t)
		// A constraint is a floor only if every rate above one that meets it does so too.
		isFloor[i] = !slices.ContainsFunc(ids, func(id constraint.ID) bool { return !atAnyServers(set, id).Rate })
		for k := 0; k < len(ids) && isFloor[i]; k++ {
			r := set.System.Queues[ids[k].Item].Resource
			p.local[r] = append(p.local[r], set.Constraint(ids[k]))
		}
	}
	p.Coupled = set.Only(func(t *constraint.Target) bool { return wanted(t) && !isFloor[t.Index] })
	return p
}

// atAnyServers says which changes never raise a constraint on one queue, whatever its servers.
func atAnyServers(set *constraint.Set, id constraint.ID) station.Monotone {
	return set.QueueMonotone(id, 1).And(set.QueueMonotone(id, 2))
}

// hardest drops each constraint of a target whose queue has, in another case, as many of
// the same visits or more under the same limit.
func hardest(set *constraint.Set, t *constraint.Target) []constraint.ID {
	var kept []constraint.ID
	last, risesWithLoad := make(map[int32]int), make([]bool, len(set.System.Queues))
	load := func(id constraint.ID) *station.Load { return &set.System.Cases[id.Case].Loads[id.Item] }
	for _, id := range set.IDs(t) {
		if at, seen := last[id.Item]; seen && risesWithLoad[id.Item] && set.Limit(id) == set.Limit(kept[at]) {
			a, b := load(id), load(kept[at])
			if sameVisits := a.Mix == nil && b.Mix == nil && math.Abs(a.Work/a.Arrivals*b.Arrivals/b.Work-1) < 1e-12; sameVisits {
				if a.Work > b.Work {
					kept[at] = id
				}
				continue
			}
		}
		last[id.Item], risesWithLoad[id.Item] = len(kept), atAnyServers(set, id).Load
		kept = append(kept, id)
	}
	return kept
}

// Range is the rates that a resource may have with a given number of servers.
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

// Range returns the rates within a resource's tariff that keep to max_utilization
// and meet the targets on its own queues. scratch has room for a size of each
// resource, and is spoiled at this one.
func (p *Problem) Range(resource, servers int, scratch []station.Size) Range {
	return p.RangeOver(resource, servers, servers, scratch)
}

// RangeOver returns a range that holds the Range of every number of servers from fewest to
// the given one. It leaves out the targets that more servers are not declared to help.
func (p *Problem) RangeOver(resource, fewest, servers int, scratch []station.Size) Range {
	tariff := &p.Tariffs[resource]
	r := Range{Low: tariff.MinRate, High: tariff.MaxRate}
	if p.Peaks[resource] == 0 {
		return r
	}
	saturated := 0.0
	if !tariff.PureDelay() {
		saturated = p.Peaks[resource] / float64(servers)
	}
	if least := tidy(saturated / p.Coupled.System.Network.UtilizationCap()); least > r.Low*(1+1e-12) {
		r.Low, r.AtUtilizationCap = max(least, math.Nextafter(saturated*(1+1e-15), math.Inf(1))), true
	}
	for _, con := range p.local[resource] {
		if fewest < servers && !con.Monotone(0, fewest).Servers {
			continue
		}
		if scratch[resource] = (station.Size{Rate: r.Low, Servers: servers}); r.Empty() || con.Holds(scratch) {
			continue
		}
		r.Low, r.Binding, r.AtUtilizationCap = leastRate(con, &scratch[resource], scratch, saturated, r.High), con, false
	}
	if !r.Empty() {
		r.Low = min(r.Low, r.High)
	}
	return r
}

// Allows reports whether a size keeps to max_utilization and meets the targets on the
// resource's own queues. It asks the constraints themselves, so it takes nothing on trust.
// scratch is as for Range.
func (p *Problem) Allows(resource int, size station.Size, scratch []station.Size) bool {
	peak := p.Peaks[resource]
	if peak == 0 {
		return true
	}
	scratch[resource] = size
	withinCap := peak < size.Capacity() && peak <= size.Capacity()*p.Coupled.System.Network.UtilizationCap()*(1+constraint.Tolerance)
	return withinCap && !slices.ContainsFunc(p.local[resource], func(con *constraint.Constraint) bool { return !con.Holds(scratch) })
}

// Admits reports whether a design can be bought and meets every target.
func (p *Problem) Admits(ctx context.Context, sizes []station.Size) bool {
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
