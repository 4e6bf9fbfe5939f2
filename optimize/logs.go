package optimize

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/internal/sim"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/replay"
)

// solveOnLogs is job.solve for a model that has logs.
func (j job) solveOnLogs(ctx context.Context) (*result.Result, error) {
	replayer, err := sim.NewReplayer(ctx, j.Design)
	if err != nil {
		return nil, err
	}
	poisson, err := j.solveForPoisson(ctx, replayer)
	if err != nil {
		return nil, err
	}
	options := replay.Options{TimeLimit: j.TimeLimit, Deadline: j.deadline,
		Progress: func(stage string, cost float64) { j.report(Progress{Stage: stage, Cost: cost}) }}
	if j.Start != nil {
		options.Known = append(options.Known, j.startSizes())
	}
	if today, err := j.Given(nil); err == nil {
		options.Known = append(options.Known, today)
	}
	outcome, err := replay.Solve(ctx, replayer, options)
	if err != nil {
		return nil, err
	}
	if outcome.Design == nil {
		return refusalOnLogs(replayer, outcome, !time.Now().Before(j.deadline)), nil
	}
	r, err := j.explainOnLogs(ctx, outcome)
	if err == nil && poisson.Status.Holds() {
		r.Replay.PoissonCost = poisson.Cost
	}
	return r, err
}

// solveForPoisson sizes for Poisson traffic of the logs' mean rates and work. That cost is for
// comparison, so it needs no fine proof and gets a small part of the time.
func (j job) solveForPoisson(ctx context.Context, replayer *sim.Replayer) (_ *result.Result, err error) {
	j.report(Progress{Stage: "sizing for Poisson traffic"})
	if j.Design, err = replayer.Poisson(ctx); err != nil {
		return nil, err
	}
	j.Options, j.verdictOnly = Options{Gap: max(j.Gap, 1e-3)}, true
	j.deadline = time.Now().Add(time.Until(j.deadline) / 10)
	return j.solve(ctx, make([]station.Size, len(j.Tariffs)))
}

// explainOnLogs describes a design, and what decides its cost.
func (j job) explainOnLogs(ctx context.Context, outcome replay.Outcome) (*result.Result, error) {
	design := outcome.Design
	r, lines, err := design.Result(ctx)
	if err != nil {
		return nil, err
	}
	if r.Status, r.Replay.HalfCosts = result.Feasible, outcome.HalfCosts[:]; outcome.Proven {
		r.Status, r.LowerBound, r.Gap = result.Optimal, new(*r.Cost), new(0.0)
	}
	for row, line := range lines {
		price, binds := outcome.Prices[row]
		t := &r.Targets[line]
		if t.Binding = t.Binding || binds; price > 0 {
			t.ShadowPrice = new(*cmp.Or(t.ShadowPrice, new(0.0)) + price/t.Limit)
		}
	}
	sys := j.Set.System
	var capped []int32
	for q, queue := range r.Queues {
		i := sys.Queues[q].Resource
		t, atCap := &j.Tariffs[i], queue.Loss == nil && *queue.Utilization >= sys.Network.UtilizationCap()*(1-1e-3)
		if atCap && !t.Pinned() && !t.Listed() && !slices.Contains(capped, i) {
			capped = append(capped, i)
		}
		if hasChoice := t.Stepped() || !t.Pinned(); len(sys.Cases) > 1 && hasChoice && queue.ArrivalRate > 0 {
			r.Resources[i].SizedBy = cmp.Or(r.Resources[i].SizedBy, queue.Scenario)
			if limit := outcome.SizedBy[i]; limit >= 0 {
				r.Resources[i].SizedBy = sys.Cases[design.Limits[limit].Case].Name
			}
		}
	}
	r.Warnings = append(r.Warnings, j.warnings(r, capped)...)
	if outcome.Hurried {
		r.Warnings = append(r.Warnings, "The time limit cut the search on the logs short, so another run may give another design, and a longer --time-limit a cheaper one.")
	}
	return r, nil
}

// refusalOnLogs describes an outcome without a design, by the limits that were missed in the
// design that came nearest.
func refusalOnLogs(replayer *sim.Replayer, outcome replay.Outcome, late bool) *result.Result {
	sys := replayer.Design.Set.System
	r, units := evaluate.Blank(sys), readable.UnitsOf(sys.Network)
	r.Status, r.Accuracy = result.Unknown, result.Replayed
	worst := -1
	for k, ratio := range outcome.Nearest {
		// A queue that cannot carry its work is the first thing to mend.
		if overloads := k >= len(replayer.Rows) && worst < len(replayer.Rows); ratio > 1+constraint.Tolerance && (worst < 0 || overloads || ratio > outcome.Nearest[worst]) {
			worst = k
		}
	}
	if late = late || outcome.Hurried; worst < 0 || late && !outcome.Proven {
		r.Warnings = append(r.Warnings, "No design was found that holds on the logs, and none is ruled out; loosen a target, or allow more time with --time-limit.")
		return r
	}
	limit, ratio := replayer.Limits[worst], outcome.Nearest[worst]
	var conflict result.Conflict
	if worst < len(replayer.Rows) {
		t := &replayer.Design.Set.Targets[replayer.Rows[worst].Target]
		conflict = result.Conflict{Target: new(int(t.Index)), Reason: units.Target(t.Target) + " cannot be at most " + units.Metric(t.Metric, t.Limit, readable.Stated) + " on the logs"}
		if ratio < 1e9 && !math.IsInf(ratio, 1) {
			conflict.Reason += "; the nearest that was found is " + units.Against(t.Metric, ratio*limit.Limit, t.Limit)
		}
	} else {
		i := sys.Queues[limit.Subject.Index].Resource
		conflict.Resource = sys.Resources[i].Name
		conflict.Reason = fmt.Sprintf("%s cannot carry the work in the logs within max_utilization (%g) in scenario %s; %s", conflict.Resource,
			sys.Network.UtilizationCap(), sys.Cases[limit.Case].Name, howToEnlarge(&replayer.Design.Tariffs[i], sys.IsLink(i)))
	}
	if outcome.Proven {
		r.Status, r.Conflict = result.Infeasible, []result.Conflict{conflict}
	} else {
		r.Warnings = append(r.Warnings, "No design was found, and none is ruled out. It seems that "+conflict.Reason+". Loosen a target or raise a cap.")
	}
	return r
}
