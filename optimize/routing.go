package optimize

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/routing"
)

// planner is one solve of a network in which links or weights are chosen. Package routing
// proposes layouts, and each is sized as a job like any other.
type planner struct {
	Options
	network  *model.Network
	deadline time.Time
}

// solve is Solve for such a network.
func (p planner) solve(ctx context.Context) (*result.Result, error) {
	if err := p.network.Validate(); err != nil {
		return nil, err
	}
	warnings, err := evaluate.ScalingWarnings(ctx, p.network)
	if err != nil {
		return nil, err
	}
	problem := p.problem(p.network)
	if p.Verify { // half the time is for the simulations
		problem.Deadline = p.after(0.5)
	}
	choice, err := routing.Choose(ctx, problem)
	if err != nil {
		return nil, err
	}
	r := choice.Design
	switch {
	case r == nil:
		r, err = p.refusal(ctx, math.IsInf(choice.Bound, 1))
	case p.Verify:
		r, err = p.verify(ctx, &choice)
	}
	if err != nil {
		return nil, err
	}
	if r.Warnings = append(r.Warnings, warnings...); r.Status.Holds() || r.Cost != nil {
		p.conclude(r, choice)
	}
	return r, nil
}

func (p planner) problem(n *model.Network) routing.Problem {
	return routing.Problem{Network: n, Size: p.size, Start: p.Start, Gap: p.Gap, Deadline: p.deadline, Progress: func(cost, bound float64) {
		if p.Progress != nil && cost < math.Inf(1) {
			p.Progress(Progress{Stage: "choosing routes", Cost: cost, LowerBound: min(bound, cost)})
		}
	}}
}

// size is a [routing.Sizer].
func (p planner) size(ctx context.Context, n *model.Network, layout network.Layout, effort routing.Effort) (*result.Result, error) {
	design, err := compileInUse(ctx, n, layout)
	if err != nil {
		return nil, err
	}
	options := Options{Gap: cmp.Or(effort.Gap, p.Gap), Start: effort.Start, Verify: p.Verify}
	j := job{Options: options, Design: design, deadline: cmp.Or(effort.Deadline, p.deadline), verdictOnly: true}
	if soonest := time.Now().Add(effort.AtLeast); j.deadline.Before(soonest) {
		j.deadline = soonest
	}
	return j.solve(ctx, j.startSizes())
}

// compileInUse compiles a layout less its optional links that are idle in every case. Leaving
// those out moves no traffic, but it ends their cases of each-link, which may idle others.
func compileInUse(ctx context.Context, n *model.Network, layout network.Layout) (evaluate.Design, error) {
	for {
		design, err := evaluate.CompileAt(ctx, n, layout)
		if err != nil {
			return design, err
		}
		weights := slices.Clone(layout.Weights)
		for link := range n.Links {
			if n.Links[link].Optional && design.Set.System.Peaks[len(n.Nodes)+link] == 0 {
				weights[link] = network.LeftOut
			}
		}
		if slices.Equal(weights, layout.Weights) {
			return design, nil
		}
		layout = layout.With(weights)
	}
}

// verify corrects the chosen design by simulation, on its own layout.
func (p planner) verify(ctx context.Context, choice *routing.Choice) (*result.Result, error) {
	options := p.Options
	options.Start = choice.Design.Capacities()
	design, err := evaluate.CompileAt(ctx, p.network, network.LayoutOf(p.network, options.Start))
	if err != nil {
		return nil, err
	}
	if choice.Design.Accuracy == result.Approximate {
		// What was found for the other layouts rests on formulas that are about to be corrected.
		choice.Bound, choice.Today, choice.AllLinks = choice.FlowBound, nil, nil
	}
	j := job{Options: options, Design: design, deadline: p.deadline}
	return j.verify(ctx, j.startSizes())
}

// conclude replaces a design's bound, which holds for its own layout, by the one over all layouts.
func (p planner) conclude(r *result.Result, choice routing.Choice) {
	bound, gap := max(0, min(choice.Bound, *r.Cost)), 0.0
	if *r.Cost > 0 {
		gap = 1 - bound / *r.Cost
	}
	r.LowerBound, r.Gap = &bound, &gap
	r.Routing = &result.Routing{TodayCost: choice.Today, AllLinksCost: choice.AllLinks, Candidates: choice.Tried}
	if !r.Status.Holds() {
		return
	}
	if r.Status = result.Optimal; gap <= max(p.Gap, 1e-12) {
		return
	}
	switch r.Status = result.Feasible; {
	case choice.TooLarge:
		r.Warnings = append(r.Warnings, "There are too many failures and destinations to search for links and weights, so only the model's own were sized; choose them with fewer scenarios first.")
	case choice.TooUneven:
		r.Warnings = append(r.Warnings, "Some links are so much shorter than others that rounding loses them in a route, so only today's network and all the links were sized; keep weights or latencies within a factor of a million.")
	case choice.Hurried:
		r.Warnings = append(r.Warnings, "The time limit cut the search for links and weights short, so another run may give another design, and a longer --time-limit a cheaper one.")
	}
}

// refusal describes a search that found no design.
func (p planner) refusal(ctx context.Context, ruledOut bool) (*result.Result, error) {
	design, err := evaluate.CompileAt(ctx, p.network, network.AllLinks(p.network))
	if err != nil {
		return nil, err
	}
	r := evaluate.Blank(design.Set.System)
	if r.Status = result.Unknown; !ruledOut {
		r.Warnings = append(r.Warnings, "No choice of links and weights with a design was found, and none is ruled out; loosen a target, raise a cap, or allow more time with --time-limit.")
		return r, nil
	}
	targets, err := p.conflicting(ctx)
	if err != nil {
		return nil, err
	}
	j, units := job{Options: p.Options, Design: design}, readable.UnitsOf(p.network)
	r.Status = result.Infeasible
	for _, index := range targets {
		t := p.network.Targets[index]
		reason := fmt.Sprintf("%s cannot be at most %s", units.Target(t), units.Metric(t.Metric, t.Limit, readable.Stated))
		if len(targets) > 1 {
			reason += " together with the other targets listed"
		}
		r.Conflict = append(r.Conflict, result.Conflict{Target: &index, Reason: reason + ", under any choice of links and weights"})
	}
	if overloaded := j.overloaded(ctx); len(targets) == 0 && len(overloaded) > 0 {
		r.Conflict = overloaded[:1]
		r.Conflict[0].Reason = "every choice of links and weights overloads something; with all the links at the model's weights, " + r.Conflict[0].Reason
	}
	j.qualify(r, targets)
	return r, nil
}

// conflicting drops each target without which every layout is still ruled out.
func (p planner) conflicting(ctx context.Context) (needed []int, err error) {
	fewer := *p.network
	for i := len(p.network.Targets) - 1; i >= 0; i-- {
		all := fewer.Targets
		fewer.Targets = slices.Delete(slices.Clone(all), i, i+1)
		problem := p.problem(&fewer)
		problem.Gap = 1 - 1e-9 // any design settles it
		without, err := routing.Bound(ctx, problem)
		if err != nil {
			return nil, err
		}
		if !math.IsInf(without.Bound, 1) {
			fewer.Targets, needed = all, slices.Insert(needed, 0, i)
		}
	}
	return needed, nil
}
