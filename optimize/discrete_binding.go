package optimize

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/problem"
)

const (
	// bindingTime is how long after the time limit binding constraints may still be sought.
	bindingTime = 200 * time.Millisecond
	// bindingWork caps the queues evaluated for one constraint, each of which is tried in turn.
	bindingWork = 200_000
)

// addBindingSteps adds what keeps each stepped resource from being one step smaller:
// a target on its own queues, else the one of constraints that would be missed most, else
// max_utilization. Where the smaller size could not carry the traffic, nothing binds.
func addBindingSteps(ctx context.Context, p *problem.Problem, o *problem.Outcome, constraints []*constraint.Constraint) {
	if errors.Is(ctx.Err(), context.Canceled) {
		return
	} else if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), bindingTime)
		defer cancel()
	}
	sizes := slices.Clone(o.Sizes)
	smaller := make([]station.Size, len(sizes)) // the zero Size where there is none
	for i, size := range sizes {
		cheaper := p.Tariffs[i].OtherTypes(size)
		if down, has := p.Tariffs[i].StepDown(size); has {
			cheaper = slices.Insert(cheaper, 0, down)
		}
		carries := func(down station.Size) bool { return down.Rate > p.Coupled.System.Saturation(i, down) }
		if at := slices.IndexFunc(cheaper, carries); at >= 0 && p.Peaks[i] > 0 {
			smaller[i] = cheaper[at]
		}
	}
	blockers := mostMissed(ctx, constraints, sizes, smaller)
	bound := map[constraint.ID]bool{}
	for _, dual := range o.Duals {
		bound[dual.Constraint.ID] = true
	}
	scratch := make([]station.Size, len(sizes))
	for i, down := range smaller {
		if down.Rate == 0 || ctx.Err() != nil {
			continue
		}
		within := p.Range(i, down, scratch)
		if down.Rate < within.Low && within.Binding != nil {
			blockers[i] = within.Binding
		}
		if con := blockers[i]; con != nil && !bound[con.ID] {
			bound[con.ID], o.Duals = true, append(o.Duals, problem.Dual{Constraint: con})
		} else if con == nil && down.Rate < within.Low && within.AtUtilizationCap {
			sizes[i] = down
			if missed, err := p.Coupled.Violated(ctx, sizes, 1+constraint.Tolerance); err == nil && len(missed) == 0 {
				o.AtUtilizationCap = append(o.AtUtilizationCap, int32(i))
			}
			sizes[i] = o.Sizes[i]
		}
	}
}

// mostMissed returns, for each resource, the constraint that its smaller size misses most, or nil.
func mostMissed(ctx context.Context, constraints []*constraint.Constraint, sizes, smaller []station.Size) []*constraint.Constraint {
	missed, ratios := make([]*constraint.Constraint, len(sizes)), make([]float64, len(sizes))
	for _, con := range constraints {
		spent := 0
		for _, queue := range con.Queues {
			i := queue.Resource
			if smaller[i].Rate == 0 || spent > bindingWork || ctx.Err() != nil {
				continue
			}
			spent += len(con.Queues)
			sizes[i], smaller[i] = smaller[i], sizes[i]
			if ratio := con.Value(sizes) / con.Limit; ratio > max(ratios[i], 1+constraint.Tolerance) {
				missed[i], ratios[i] = con, ratio
			}
			sizes[i], smaller[i] = smaller[i], sizes[i]
		}
	}
	return missed
}
