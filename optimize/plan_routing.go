package optimize

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/periods"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/routing"
)

// The shares of the time left that go to the search for a plan's layout, and then to its bound.
const planSearchShare, planBoundShare = 0.5, 0.25

// solvePlan is Solve for a plan in which one set of links and weights serves every period. They are
// chosen for each demand at its highest. The plan is then sized on them, on the known layouts, and
// on those that are best for single periods.
func (p planner) solvePlan(ctx context.Context) (*result.Result, error) {
	n := p.network
	firsts, placeOf := periods.Distinct(n.Plan, nil)
	distinct := make([]*model.Network, len(firsts))
	for i, k := range firsts {
		distinct[i] = n.During(&n.Plan.Periods[k])
	}
	search := p.problem(highestOf(distinct))
	search.Deadline = p.after(planSearchShare)
	choice, err := routing.Choose(ctx, search)
	if err != nil {
		return nil, err
	}
	bounds, own, err := p.boundEach(ctx, distinct)
	if err != nil {
		return nil, err
	}
	if ruledOut := slices.Index(bounds, math.Inf(1)); ruledOut >= 0 {
		return p.refusePlan(ctx, distinct, placeOf, ruledOut)
	}

	// Of equally cheap layouts the first wins.
	layouts := []network.Layout{network.Today(n), network.AllLinks(n)}
	if p.Start != nil {
		layouts = append(layouts, routing.AllowedLayout(n, p.Start))
	}
	if choice.Design != nil {
		layouts = append(layouts, routing.AllowedLayout(n, choice.Design.Capacities()))
	}
	plans, err := p.planOnEach(ctx, append(layouts, own...), search.Network, distinct)
	if err != nil {
		return nil, err
	}
	r := slices.MinFunc(plans, func(a, b *result.Result) int { return cmp.Compare(costOrInf(a), costOrInf(b)) })
	if r == nil {
		return p.refusePlan(ctx, distinct, placeOf, -1)
	}
	choice.Today, choice.AllLinks = evaluate.Figure(costOrInf(plans[0])), evaluate.Figure(costOrInf(plans[1]))
	choice.Bound = 0
	for k, place := range placeOf {
		choice.Bound += heldWorth(n.Plan, k) * bounds[place]
	}
	p.conclude(r, choice)
	for k := range r.Periods {
		r.Periods[k].Status = r.Status
	}
	warnings, err := evaluate.ScalingWarnings(ctx, search.Network)
	r.Warnings = append(r.Warnings, warnings...)
	return r, err
}

func (p planner) after(share float64) time.Time {
	return time.Now().Add(time.Duration(share * float64(time.Until(p.deadline))))
}

func costOrInf(r *result.Result) float64 {
	if r == nil {
		return math.Inf(1)
	}
	return *r.Cost
}

// heldWorth is how much the price of all that period k holds counts towards the plan's cost. So the
// same sum of bounds on each period, each over all layouts, is a bound for the plan.
func heldWorth(plan *model.Plan, k int) float64 {
	switch {
	case !plan.Keep:
		return plan.Worth(k) * plan.PriceShare(k)
	case k+1 < len(plan.Periods):
		return plan.Worth(k) - plan.Worth(k+1)
	}
	return plan.Worth(k)
}

// highestOf returns the last of some periods' networks, with each demand at its highest in any.
func highestOf(all []*model.Network) *model.Network {
	highest, places := *all[len(all)-1], map[string]int{}
	highest.Demands = nil
	for _, n := range all {
		for _, d := range n.Demands {
			if at, known := places[d.Name]; !known {
				places[d.Name], highest.Demands = len(highest.Demands), append(highest.Demands, d)
			} else if d.Rate > highest.Demands[at].Rate {
				highest.Demands[at] = d
			}
		}
	}
	return &highest
}

// mostOwnLayouts bounds the layouts of single periods that the whole plan is sized on.
const mostOwnLayouts = 4

// boundEach returns a cost for each period that none of its designs beats, under any layout.
// Where that finds the periods' own best layouts, it also returns the first few that differ.
func (p planner) boundEach(ctx context.Context, distinct []*model.Network) (bounds []float64, own []network.Layout, err error) {
	until := p.after(planBoundShare)
	for i, n := range distinct {
		problem := p.problem(n)
		problem.Deadline = time.Now().Add(time.Until(until) / time.Duration(len(distinct)-i))
		alone, err := routing.Bound(ctx, problem)
		if err != nil {
			return nil, nil, err
		}
		if bounds = append(bounds, alone.Bound); alone.Design == nil || len(own) == mostOwnLayouts {
			continue
		}
		if layout := routing.AllowedLayout(n, alone.Design.Capacities()); !slices.ContainsFunc(own, layout.Equal) {
			own = append(own, layout)
		}
	}
	return bounds, own, nil
}

// planOnEach sizes the plan on each layout, less its idle links. A plan is nil where the layout has
// none, or loses traffic needlessly in some period.
func (p planner) planOnEach(ctx context.Context, layouts []network.Layout, highest *model.Network, distinct []*model.Network) ([]*result.Result, error) {
	plans := make([]*result.Result, len(layouts))
	for i, layout := range layouts {
		if same := slices.IndexFunc(layouts, layout.Equal); same < i {
			plans[i] = plans[same]
			continue
		}
		inUse, err := compileInUse(ctx, highest, layout)
		if err != nil {
			return nil, err
		}
		layout, losing := inUse.Set.System.Layout, ""
		for k := 0; k < len(distinct) && losing == "" && err == nil; k++ {
			losing, err = network.NeedlessLoss(ctx, distinct[k], layout)
		}
		if err != nil {
			return nil, err
		} else if losing != "" {
			continue
		}
		allowed := max(time.Until(p.deadline)/time.Duration(len(layouts)-i), routing.LeastForKnown)
		r, err := solvePlanAt(ctx, p.network, layout, p.Options, time.Now().Add(allowed))
		if err != nil {
			return nil, err
		} else if r.Status.Holds() {
			plans[i] = r
		}
	}
	return plans, nil
}

// refusePlan describes a plan without a design. ruledOut is a distinct period that provably has none, or -1.
func (p planner) refusePlan(ctx context.Context, distinct []*model.Network, placeOf []int, ruledOut int) (*result.Result, error) {
	verdicts := make([]*result.Result, len(distinct))
	for i, n := range distinct {
		alone, err := planner{p.Options, n, p.deadline}.refusal(ctx, i == ruledOut)
		if err != nil {
			return nil, err
		}
		if verdicts[i] = alone; ruledOut >= 0 && i != ruledOut {
			alone.Warnings = []string{} // its advice is beside the point
		}
	}
	return periods.Combine(p.network, periods.Spread(verdicts, placeOf)), nil
}
