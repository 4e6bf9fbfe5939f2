package optimize

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/periods"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/keep"
	"github.com/headroom/headroom/optimize/internal/problem"
)

const (
	// aloneShare is the share of the time in which the periods are sized alone, for the bound.
	aloneShare = 0.35
	// periodGap is the share of the plan's gap that one solve may leave, so that several fit into it.
	periodGap = 0.25
)

// keptPeriod is one distinct period of a plan that keeps what it buys.
type keptPeriod struct {
	job
	problem *problem.Problem
	alone   problem.Outcome
}

// solveKept plans what to buy when.
func (p *planJob) solveKept(ctx context.Context) (each []*result.Result, finish func(*result.Result), err error) {
	distinct, err := p.sizeAlone(ctx)
	if err != nil {
		return nil, nil, err
	}
	if slices.ContainsFunc(distinct, func(d keptPeriod) bool { return d.alone.Sizes == nil }) {
		return p.withoutPlan(ctx, distinct), nil, nil
	}
	limited, cancel := context.WithDeadline(ctx, p.deadline)
	defer cancel()
	found := keep.Search(limited, p.keepProblem(distinct))
	if ctx.Err() != nil {
		return nil, nil, ctx.Err()
	}
	if found.Sizes == nil {
		return p.withoutPlan(ctx, distinct), nil, nil
	}
	each = make([]*result.Result, len(p.placeOf))
	err = periods.Each(ctx, p.network.Plan, periods.All(p.network.Plan), func(k int) (err error) {
		each[k], err = distinct[p.placeOf[k]].explainHeld(ctx, found.Sizes[k], k == 0 || !slices.Equal(found.Sizes[k], found.Sizes[k-1]))
		return err
	})
	return each, func(r *result.Result) {
		periods.SetBound(r, found.Bound)
		p.judge(r)
		for k := range r.Periods {
			r.Periods[k].Status = r.Status
		}
		r.StepwiseCost = evaluate.Figure(found.Stepwise)
		r.Warnings = append(r.Warnings, p.unownedWarning()...)
	}, err
}

// sizeAlone gives each distinct period a design and a bound. One that has neither after its
// share of the time may take the rest, since there is no plan without it.
func (p *planJob) sizeAlone(ctx context.Context) ([]keptPeriod, error) {
	distinct := make([]keptPeriod, len(p.firsts))
	clock := &timeShare{deadline: time.Now().Add(time.Duration(aloneShare * float64(time.Until(p.deadline)))), waiting: len(p.firsts)}
	return distinct, periods.Each(ctx, p.network.Plan, p.firsts, func(i int) (err error) {
		d := &distinct[i]
		if d.job, err = p.jobFor(ctx, p.firsts[i]); err != nil {
			return err
		}
		d.Gap, d.kept, d.problem = periodGap*p.Gap, true, d.wholeProblem()
		for _, deadline := range []time.Time{clock.next(), p.deadline} {
			limited, cancel := context.WithDeadline(ctx, deadline)
			d.alone = d.best(ctx, limited, d.problem, d.startSizes())
			if cancel(); d.alone.Sizes != nil || d.alone.Infeasible() {
				break
			}
		}
		return nil
	})
}

func (p *planJob) keepProblem(distinct []keptPeriod) keep.Problem {
	solver := job{Options: Options{Gap: periodGap * p.Gap}}
	whole := keep.Problem{Gap: p.Gap,
		Solve: func(ctx context.Context, period *problem.Problem, start []station.Size) problem.Outcome {
			var known []station.Size
			if period.Admits(ctx, start) {
				known = start
			}
			return solver.searchFrom(ctx, period, start, known)
		},
		Progress: func(cost, bound float64) {
			job{Options: p.Options}.report(Progress{Stage: "planning", Cost: cost, LowerBound: min(bound, cost)})
		},
	}
	for k, period := range p.network.Plan.Periods {
		d := distinct[p.placeOf[k]]
		whole.Periods, whole.Alone, whole.Worth = append(whole.Periods, d.problem), append(whole.Alone, d.alone), append(whole.Worth, p.network.Plan.Worth(k))
		if start := p.starts[period.Name]; start != nil {
			d.Start = start.Capacities()
			whole.Start = append(whole.Start, d.startSizes())
		}
	}
	if len(whole.Start) < len(whole.Periods) {
		whole.Start = nil
	}
	return whole
}

// withoutPlan returns the periods of a plan that was not found. Only one that is ruled out by
// itself is infeasible.
func (p *planJob) withoutPlan(ctx context.Context, distinct []keptPeriod) []*result.Result {
	limited, cancel := context.WithDeadline(ctx, p.deadline)
	defer cancel()
	anyRuledOut := slices.ContainsFunc(distinct, func(d keptPeriod) bool { return d.alone.Infeasible() })
	verdicts := make([]*result.Result, len(distinct))
	for i, d := range distinct {
		if anyRuledOut && !d.alone.Infeasible() {
			verdicts[i] = evaluate.Blank(d.Set.System)
			verdicts[i].Status = result.Unknown
		} else {
			verdicts[i] = d.refusal(limited, d.alone)
		}
	}
	return periods.Spread(verdicts, p.placeOf)
}

// explainHeld evaluates a period at what it holds. If it buys something, what binds when it is sized
// alone does so here too. What a looser limit would save depends on the whole plan, and is not known.
func (d keptPeriod) explainHeld(ctx context.Context, sizes []station.Size, buys bool) (*result.Result, error) {
	outcome := problem.Outcome{Sizes: sizes, Bound: math.Inf(-1)}
	if buys {
		for _, dual := range d.alone.Duals {
			outcome.Duals = append(outcome.Duals, problem.Dual{Constraint: dual.Constraint})
		}
		outcome.AtUtilizationCap = slices.DeleteFunc(slices.Clone(d.alone.AtUtilizationCap), func(r int32) bool { return sizes[r] != d.alone.Sizes[r] })
	}
	return d.explain(ctx, outcome)
}

// unownedWarning names the resources that run today and that the plan would buy again.
func (p *planJob) unownedWarning() []string {
	var names []string
	for _, r := range p.network.Resources() {
		if r.Current != nil && r.Current.Rate > r.Owned && r.Rate == nil && len(r.Options) == 0 {
			names = append(names, r.Name)
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []string{"The plan pays for all that it needs of " + evaluate.Some(names) + ", though some runs today; if that is already paid for, give it as `owned`."}
}
