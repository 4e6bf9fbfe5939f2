package optimize

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/logs"
	"github.com/headroom/headroom/internal/periods"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/growth"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// budgeter finds the design within a budget that has the most room to grow. It sizes for
// multiples of the traffic. A design within the budget raises the low end of the search to its
// own room, and a multiple that has none lowers the high end.
//
// A design with room f ≥ 1 meets the targets at every multiple from 1 to f. So a multiple whose
// lower bound is above the budget proves that none has more room, whatever the kinds of queue.
type budgeter struct {
	job
	best *afforded
	// tooDear is the least multiple at which nothing within the budget was found, and dearCost
	// the cost there, or +Inf. ruledOut is the least at which there provably is nothing.
	tooDear, dearCost, ruledOut float64
	// proving says that the search is over but for its proof.
	proving bool
}

// afforded is the cheapest design for some multiple of the traffic.
type afforded struct {
	problem.Outcome
	growth *result.Growth
	// room is the growth factor, with growth.Most for no limit.
	room float64
}

const (
	mostBudgetSolves = 100
	// budgetShare is the share of the time left that one solve may take.
	budgetShare = 0.15
)

func refuseBesideBudget(n *model.Network, options Options) error {
	switch {
	case options.Budget == 0:
	case options.Verify:
		return model.Problems{{Place: "budget", Cause: "cannot stand beside --verify", Remedy: "optimize without it, and check the design with simulate --design"}}
	case logs.Any(n):
		return model.Problems{{Place: "budget", Cause: "cannot stand beside a `log`", Remedy: "optimize with a scenario such as `scale: 1.3`, to see what that much growth costs"}}
	case n.ChoosesRouting():
		return model.Problems{{Place: "budget", Cause: "cannot stand beside optional links or `route_by: optimized`",
			Remedy: "choose links and weights without a budget, and then write them into the model"}}
	}
	return nil
}

// withinBudget is solve with Options.Budget.
func (j job) withinBudget(ctx context.Context) (*result.Result, error) {
	b := &budgeter{job: j, tooDear: math.Inf(1), dearCost: math.Inf(1), ruledOut: math.Inf(1)}
	// Free rates must come nearer their optimum than the factor does, or no bound would settle it.
	b.Gap, b.Progress = j.Gap/16, nil
	var last problem.Outcome
	for solves, factor := 0, 1.0; factor > 0 && solves < mostBudgetSolves; solves++ {
		var err error
		if last, err = b.try(ctx, factor); err != nil {
			return nil, err
		}
		if b.best != nil {
			j.report(Progress{Stage: "the budget carries " + readable.Figure.Number(b.best.room) + " times the traffic"})
		}
		if time.Now().After(j.deadline) {
			break
		}
		factor = b.next(solves, j.Gap)
	}
	if b.best == nil {
		return j.unaffordable(ctx, last, b.ruledOut <= growth.Least)
	}
	return j.explainBudget(ctx, b)
}

// try sizes for a multiple of the traffic, and narrows the search by what that costs.
func (b *budgeter) try(ctx context.Context, factor float64) (problem.Outcome, error) {
	scaled := b.job
	var err error
	if scaled.Set, err = b.Set.On(ctx, b.Set.System.Scaled(factor)); err != nil {
		return problem.Outcome{}, err
	}
	start := b.startSizes()
	if b.best != nil {
		start = b.best.Sizes
	}
	limited, cancel := context.WithTimeout(ctx, time.Duration(budgetShare*float64(time.Until(b.deadline))))
	defer cancel()
	outcome := scaled.best(ctx, limited, scaled.wholeProblem(), start)
	if outcome.Bound > b.Budget*(1+1e-12) {
		b.ruledOut = min(b.ruledOut, factor)
	}
	carries := false
	if outcome.Sizes != nil && outcome.Cost <= b.Budget*(1+1e-15) {
		found, err := b.measure(ctx, outcome)
		if err != nil {
			return outcome, err
		}
		if b.best == nil || found.room > b.best.room {
			b.best = found
		}
		carries = found.room >= factor*(1-1e-7)
	}
	if !carries && factor < b.tooDear {
		if b.tooDear, b.dearCost = factor, outcome.Cost; outcome.Sizes == nil {
			b.dearCost = math.Inf(1)
		}
	}
	return outcome, ctx.Err()
}

// measure finds a design's room to grow from today's traffic.
func (b *budgeter) measure(ctx context.Context, outcome problem.Outcome) (*afforded, error) {
	design, err := b.WithSizes(ctx, outcome.Sizes)
	if err != nil {
		return nil, err
	}
	readings, err := design.Set.Worst(ctx, design.Sizes)
	if err != nil {
		return nil, err
	}
	room, err := growth.Of(ctx, design, readings)
	if err != nil {
		return nil, err
	}
	return &afforded{outcome, room, *cmp.Or(room.Factor, new(growth.Most))}, nil
}

// next returns the multiple to try, or 0 if the search is over.
func (b *budgeter) next(solves int, gap float64) float64 {
	if b.best == nil || b.best.room == 0 {
		if b.tooDear <= growth.Least {
			return 0
		}
		return max(b.tooDear*b.tooDear/2, growth.Least)
	}
	low, high := b.best.room, b.tooDear
	justAbove, proof := low*(1+gap/8), low*(1+0.99*gap)
	switch {
	case low >= growth.Most || b.ruledOut <= proof && (high <= low*(1+gap/4) || b.stepped()):
		return 0
	case high <= low*(1+gap/4):
		// So near the budget, a cost is above it before its bound is. One more step settles that.
		if b.proving {
			return 0
		}
		b.proving = true
		return proof
	case math.IsInf(high, 1):
		// Costs mostly grow more slowly than traffic, so this errs on the low side without the 1.1.
		return min(low*min(1.1*b.Budget/b.best.Cost, 1e3), growth.Most)
	case solves%3 == 1 && b.stepped():
		// Where sizes come in steps, the best design is proven by the first traffic that it misses.
		return justAbove
	case solves%3 == 0 && (b.stepped() || solves > 12) || math.IsInf(b.dearCost, 1) || b.dearCost <= b.Budget:
		return max(math.Sqrt(low*high), justAbove)
	}
	between := low + (high-low)*(b.Budget-b.best.Cost)/(b.dearCost-b.best.Cost)
	return max(min(between, high*(1-gap/8)), justAbove)
}

func (j job) stepped() bool {
	return slices.ContainsFunc(j.Tariffs, func(t catalog.Tariff) bool { return t.Stepped() })
}

// explainBudget gives the best design's figures at today's traffic.
func (j job) explainBudget(ctx context.Context, b *budgeter) (*result.Result, error) {
	design, err := j.WithSizes(ctx, b.best.Sizes)
	if err != nil {
		return nil, err
	}
	r, _, err := design.Result(ctx)
	if err != nil {
		return nil, err
	}
	r.Budget, r.Growth = &j.Budget, b.best.growth
	if b.best.room < 1 {
		if r.Status != result.Unstable {
			r.Status = result.Missed
		}
		return r, nil
	}
	// A design with as much room meets the targets at the multiple that this one was sized for.
	periods.SetBound(r, b.best.Bound)
	r.Status = result.Feasible
	mostRoom := b.best.room >= growth.Most || b.ruledOut <= b.best.room*(1+j.Gap)
	if mostRoom && *r.Gap <= max(j.Gap, 1e-12) {
		r.Status = result.Optimal
	}
	for i := range r.Targets {
		row := &r.Targets[i]
		row.Binding = r.Growth.Target != nil && row.Index == *r.Growth.Target && row.Subject == r.Growth.Subject
	}
	return r, nil
}

// unaffordable describes a budget that buys no design for any traffic. least is the outcome for the least.
func (j job) unaffordable(ctx context.Context, least problem.Outcome, proven bool) (*result.Result, error) {
	if least.Infeasible() { // no money would do, and the targets say why
		j.Budget = 0
		return j.solve(ctx, j.startSizes())
	}
	r := evaluate.Blank(j.Set.System)
	if r.Budget = &j.Budget; !proven {
		r.Status, r.Warnings = result.Unknown, append(r.Warnings, "No design within the budget was found, and none is ruled out; allow more time with --time-limit.")
		return r, nil
	}
	units := readable.UnitsOf(j.Set.System.Network)
	r.Status, r.Growth = result.Infeasible, &result.Growth{Factor: new(0.0), Accuracy: result.Exact}
	r.Conflict = []result.Conflict{{Reason: fmt.Sprintf("the budget is %s, and a design for next to no traffic already costs %s", units.Cost(j.Budget), units.Cost(least.Bound))}}
	return r, nil
}
