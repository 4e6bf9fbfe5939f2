package simulate

import (
	"context"
	"time"

	"github.com/headroom/headroom/internal/periods"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/sim"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// runPlan runs timed periods in order, with queues carried across. Periods that have no times,
// or too many jobs for that, are each simulated in their steady state.
func runPlan(ctx context.Context, n *model.Network, options Options, settings sim.Settings) (*result.Result, error) {
	all, err := evaluatePeriods(ctx, n, options)
	if err != nil {
		return nil, err
	}
	var inOrder bool
	var warnings []string
	if n.Plan.Timed() {
		if inOrder, warnings, err = sim.CarryOver(ctx, all, settings); err != nil {
			return nil, err
		}
		if !inOrder {
			warnings = append(warnings, "The periods hold too many jobs to be run in order within the time limit, so each was simulated in its steady state.")
		}
	}
	each := make([]*result.Result, len(all))
	for k, p := range all {
		if each[k] = p.Result; inOrder {
			continue
		}
		own := settings
		own.TimeLimit = settings.TimeLimit / time.Duration(len(all))
		own.Deadline = time.Now().Add(time.Until(settings.Deadline) / time.Duration(len(all)-k))
		if each[k], err = runDesign(ctx, p.Design, own); err != nil {
			return nil, err
		}
	}
	r := periods.Combine(n, each)
	r.CarriedOver, r.Warnings = inOrder, append(r.Warnings, warnings...)
	return r, nil
}

// evaluatePeriods gives each period its capacities, and the formulas' figures.
func evaluatePeriods(ctx context.Context, n *model.Network, options Options) ([]sim.Period, error) {
	if err := n.Validate(); err != nil {
		return nil, err
	}
	capacities, err := periods.Capacities(n.Plan, options.Periods, options.Capacities)
	if err != nil {
		return nil, err
	}
	all, origin := make([]sim.Period, len(capacities)), n.Plan.Periods[0].Start
	return all, periods.Each(ctx, n.Plan, periods.All(n.Plan), func(k int) (err error) {
		written, p := &n.Plan.Periods[k], &all[k]
		p.Start, p.End = written.Start.Sub(origin).Seconds(), written.End.Sub(origin).Seconds()
		if p.Design, err = evaluate.AtValid(ctx, n.During(written), capacities[k]); err == nil {
			p.Result, _, err = p.Design.Result(ctx)
		}
		return err
	})
}
