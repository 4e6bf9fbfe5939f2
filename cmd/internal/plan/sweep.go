package plan

import (
	"context"
	"slices"

	"github.com/headroom/headroom/cmd/internal/sweep"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/optimize"
)

// Sweep solves s.Network at each value, a target's limit or a scale of traffic,
// and adds the results to s. It calls solved after each, and reports whether any
// value has a design.
//
// It goes from the most demanding value to the least, and starts each solve from
// the last design, which then already meets the targets.
func Sweep(ctx context.Context, s *sweep.Sweep, values []float64, options optimize.Options, solved func(done int)) (anyHolds bool, err error) {
	values = slices.Sorted(slices.Values(values))
	if s.Target == nil {
		slices.Reverse(values)
	}
	for i, value := range values {
		var varied *model.Network
		if s.Target == nil {
			varied = withScale(s.Network, value)
		} else {
			varied = withLimit(s.Network, *s.Target, value)
		}
		r, err := optimize.Solve(ctx, varied, options)
		if err != nil {
			return false, err
		}
		if r.Status.Holds() {
			anyHolds, options.Start, options.StartPeriods = true, r.Capacities(), r.Periods
		}
		s.Add(value, r)
		solved(i + 1)
	}
	return anyHolds, nil
}

func withLimit(n *model.Network, target int, limit float64) *model.Network {
	changed := *n
	changed.Targets = slices.Clone(n.Targets)
	changed.Targets[target].Limit = limit
	return &changed
}

// withScale multiplies all traffic, that of scenarios and periods too.
func withScale(n *model.Network, scale float64) *model.Network {
	arrival := func(a *model.Arrival) { a.Rate *= scale }
	demand := func(d *model.Demand) { d.Rate *= scale }
	traffic := func(t *model.Traffic) {
		t.Sources = edited(t.Sources, func(source *model.Source) { source.Rate *= scale })
		t.Demands = edited(t.Demands, demand)
	}

	changed := *n
	changed.Arrivals = edited(n.Arrivals, arrival)
	changed.Demands = edited(n.Demands, demand)
	changed.Flows = edited(n.Flows, func(f *model.Flow) {
		f.Rate *= scale
		f.Arrivals = edited(f.Arrivals, arrival)
	})
	changed.Scenarios = edited(n.Scenarios, func(s *model.Scenario) {
		traffic(&s.Traffic)
		s.Matrices = edited(s.Matrices, func(m *model.Matrix) { m.Demands = edited(m.Demands, demand) })
	})
	if n.Plan != nil {
		changed.Plan = new(*n.Plan)
		changed.Plan.Periods = edited(n.Plan.Periods, func(p *model.Period) { traffic(&p.Traffic) })
	}
	return &changed
}

// edited returns a copy of items with edit applied to each.
func edited[T any](items []T, edit func(*T)) []T {
	items = slices.Clone(items)
	for i := range items {
		edit(&items[i])
	}
	return items
}
