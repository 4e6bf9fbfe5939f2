package optimize

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/periods"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// planJob is one solve of a network that has a plan.
type planJob struct {
	Options
	network  *model.Network
	layout   network.Layout
	deadline time.Time
	// firsts are the periods that stand for all with their traffic, and placeOf gives each
	// period's place among them.
	firsts, placeOf []int
	// starts holds the periods of StartPeriods by name.
	starts map[string]*result.Period
}

// solvePlan is Solve for such a network.
func solvePlan(ctx context.Context, n *model.Network, options Options, deadline time.Time) (*result.Result, error) {
	if err := cmp.Or(n.Validate(), refuseBesidePlan(n, options)); err != nil {
		return nil, err
	}
	if n.ChoosesRouting() {
		return planner{Options: options, network: n, deadline: deadline}.solvePlan(ctx)
	}
	return solvePlanAt(ctx, n, network.Today(n), options, deadline)
}

// solvePlanAt sizes a valid plan on one layout.
func solvePlanAt(ctx context.Context, n *model.Network, layout network.Layout, options Options, deadline time.Time) (*result.Result, error) {
	p := &planJob{Options: options, network: n, layout: layout, deadline: deadline, starts: map[string]*result.Period{}}
	p.firsts, p.placeOf = periods.Distinct(n.Plan, nil)
	for i := range options.StartPeriods {
		p.starts[options.StartPeriods[i].Name] = &options.StartPeriods[i]
	}
	solve := p.solveAlone
	if n.Plan.Keep {
		solve = p.solveKept
	}
	each, finish, err := solve(ctx)
	if err != nil {
		return nil, err
	}
	if err := p.findConflict(ctx, each); err != nil {
		return nil, err
	}
	r := periods.Combine(n, each)
	if r.Status.Holds() {
		finish(r)
		r.Warnings = append(r.Warnings, carryOverWarning(n, each)...)
	}
	return r, nil
}

func refuseBesidePlan(n *model.Network, options Options) error {
	switch {
	case options.Budget > 0:
		return model.Problems{{Place: "plan", Cause: "cannot stand beside --budget, which buys one design for one traffic", Remedy: "remove one of the two"}}
	case options.Verify && n.ChoosesRouting():
		return model.Problems{{Place: "plan", Cause: "cannot stand beside --verify where links or weights are chosen", Remedy: "optimize without it, and check the plan with simulate --design"}}
	case options.Verify && n.Plan.Keep:
		return model.Problems{{Place: "plan.keep", Cause: "cannot stand beside --verify", Remedy: "optimize without it, and check the plan with simulate --design"}}
	}
	return nil
}

// jobFor compiles period k. Its job gives a verdict, but does not look for a conflict.
func (p *planJob) jobFor(ctx context.Context, k int) (job, error) {
	period := &p.network.Plan.Periods[k]
	n := p.network.During(period)
	design, err := evaluate.CompileAt(ctx, n, p.layout)
	j := job{Options: Options{Gap: p.Gap, Verify: p.Verify, Start: p.Start}, Design: design, deadline: p.deadline, verdictOnly: true}
	if start := p.starts[period.Name]; start != nil {
		j.Start = start.Capacities()
	}
	return j, err
}

// timeShare hands each of some solves, as it starts, its share of the time that is left.
type timeShare struct {
	sync.Mutex
	deadline time.Time
	waiting  int
}

func (t *timeShare) next() time.Time {
	t.Lock()
	defer t.Unlock()
	rounds := (t.waiting + parallel.Workers() - 1) / parallel.Workers()
	t.waiting--
	return time.Now().Add(time.Until(t.deadline) / time.Duration(max(rounds, 1)))
}

// solveAlone sizes each distinct period by itself. Those that their share of the time cut short
// then get the time that the others left.
func (p *planJob) solveAlone(ctx context.Context) (each []*result.Result, finish func(*result.Result), err error) {
	distinct, cutShort := make([]*result.Result, len(p.firsts)), make([]bool, len(p.firsts))
	var progress sync.Mutex
	done := 0
	for open, before := p.firsts, len(p.firsts)+1; len(open) > 0 && len(open) < before && err == nil; {
		clock := &timeShare{deadline: p.deadline, waiting: len(open)}
		err = periods.Each(ctx, p.network.Plan, open, func(i int) error {
			place := p.placeOf[open[i]]
			j, err := p.jobFor(ctx, open[i])
			if err != nil {
				return err
			}
			earlier := distinct[place]
			if j.deadline = clock.next(); earlier != nil && earlier.Status.Holds() {
				j.Start = earlier.Capacities()
			}
			r, err := j.run(ctx)
			if err != nil {
				return err
			}
			if earlier == nil || improves(r, earlier) {
				distinct[place] = r
			}
			settled := r.Status == result.Optimal || r.Status == result.Infeasible
			cutShort[place] = !settled && !p.Verify && time.Now().After(j.deadline)
			if progress.Lock(); earlier == nil && p.Progress != nil {
				done++
				p.Progress(Progress{Stage: fmt.Sprintf("sized %s of %s", readable.Whole(done), readable.Count(len(p.firsts), "distinct period"))})
			}
			progress.Unlock()
			return nil
		})
		before, open = len(open), slices.DeleteFunc(slices.Clone(open), func(k int) bool { return !cutShort[p.placeOf[k]] || time.Now().After(p.deadline) })
	}
	return periods.Spread(distinct, p.placeOf), p.judge, err
}

// improves reports whether a second try at a period, which began from the first, is no worse.
func improves(second, first *result.Result) bool {
	return !first.Status.Holds() || second.Status.Holds() && *second.Gap <= *first.Gap
}

// judge calls a plan optimal where its gap is within the one asked for.
func (p *planJob) judge(r *result.Result) {
	if r.Status = result.Feasible; r.Gap != nil && *r.Gap <= max(p.Gap, 1e-12) {
		r.Status = result.Optimal
	}
}

// findConflict says why the first period that has no design has none.
func (p *planJob) findConflict(ctx context.Context, each []*result.Result) error {
	k := slices.IndexFunc(each, func(r *result.Result) bool { return r.Status == result.Infeasible })
	if k < 0 {
		return nil
	}
	j, err := p.jobFor(ctx, k)
	if err != nil {
		return err
	}
	j.verdictOnly, j.Progress = false, p.Progress
	limited, cancel := context.WithDeadline(ctx, p.deadline)
	defer cancel()
	verdict, explained := each[k], j.refusal(limited, problem.Outcome{Bound: math.Inf(1)})
	for i := range each {
		if i == k || each[i] == verdict {
			each[i] = explained
		}
	}
	return ctx.Err()
}

// longService is the share of a period from which the work that one leaves to the next matters.
// The steady state is reached after a few service times, so it then is not.
const longService = 0.25

// carryOverWarning names the nodes whose service is long against timed periods.
func carryOverWarning(n *model.Network, each []*result.Result) []string {
	if !n.Plan.Timed() || len(each) < 2 {
		return nil
	}
	var names []string
	worstShare, worstService, worstLength := 0.0, 0.0, 0.0
	for k, r := range each {
		length := n.Plan.Periods[k].Length()
		for i := range n.Nodes {
			q := &r.Queues[i]
			if q.ArrivalRate == 0 || q.MeanDelay == nil || n.Nodes[i].Servers.Infinite {
				continue
			}
			service := *q.MeanDelay - *q.MeanWait - n.Nodes[i].Latency
			if service/length < longService*(1-1e-9) {
				continue
			}
			if !slices.Contains(names, q.Name) {
				names = append(names, q.Name)
			}
			if service/length > worstShare {
				worstShare, worstService, worstLength = service/length, service, length
			}
		}
	}
	if len(names) == 0 {
		return nil
	}
	units := readable.UnitsOf(n)
	return []string{fmt.Sprintf("Service at %s is long against the interval: up to %s in a period of %s. Each period is sized for its steady state, "+
		"but work will carry over into the next; `headroom simulate MODEL --design DESIGN` runs them in order, and shows where that matters.",
		evaluate.Some(names), units.Time(worstService, readable.Figure), units.Time(worstLength, readable.Figure))}
}
