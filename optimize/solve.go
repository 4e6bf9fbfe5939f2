// Package optimize finds the cheapest capacity that meets a network's targets,
// and proves how close to the cheapest it is.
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
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/continuous"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// The defaults of Options.
const (
	DefaultGap       = 1e-6
	DefaultTimeLimit = time.Minute
)

// Options tune a solve. The zero value gives the defaults.
type Options struct {
	// Gap is the share of the cost within which a design must be proven the
	// cheapest to be called optimal.
	Gap float64
	// TimeLimit ends the search with the best design so far.
	TimeLimit time.Duration
	// Verify corrects approximate targets by simulation.
	Verify bool
	// Start is a design to begin from, such as that of a similar model. If it can be bought
	// and meets the targets, the answer costs no more. The same holds of what runs today.
	Start map[string]model.Capacity
	// StartPeriods is Start for the periods of a plan, by their names.
	StartPeriods []result.Period
	// Budget, unless zero, asks for the design within that cost which has the most room to grow.
	Budget float64
	// Progress is called from time to time, never concurrently.
	Progress func(Progress)
}

// Progress is the state of a running solve. A figure is 0 until there is one.
type Progress struct {
	Stage            string
	Cost, LowerBound float64
}

// Solve returns the cheapest design that it can find, with a lower bound on the
// cost of any other. Targets that cannot be met are no error: see the result's
// Status and Conflict. An invalid network gives a [model.Problems]. The same
// input gives the same result, unless the time limit cuts the search short.
func Solve(ctx context.Context, n *model.Network, options Options) (*result.Result, error) {
	began := time.Now()
	if err := options.settle(); err != nil {
		return nil, err
	}
	if n.Plan != nil {
		return solvePlan(ctx, n, options, began.Add(options.TimeLimit))
	}
	if err := refuseBesideBudget(n, options); err != nil {
		return nil, err
	}
	if n.ChoosesRouting() {
		return planner{Options: options, network: n, deadline: began.Add(options.TimeLimit)}.solve(ctx)
	}
	design, err := evaluate.Compile(ctx, n)
	if err != nil {
		return nil, err
	}
	return job{Options: options, Design: design, deadline: began.Add(options.TimeLimit)}.run(ctx)
}

// run solves in the way that the job's options ask for.
func (j job) run(ctx context.Context) (*result.Result, error) {
	switch {
	case j.Budget > 0:
		return j.withinBudget(ctx)
	case logs.Any(j.Set.System.Network): // a replay leaves nothing to verify
		return j.solveOnLogs(ctx)
	case j.Verify:
		return j.verify(ctx, j.startSizes())
	}
	return j.solve(ctx, j.startSizes())
}

// settle checks the options, and fills in the defaults.
func (o *Options) settle() error {
	var problems model.Problems
	if !(o.Gap >= 0 && o.Gap < 1) {
		problems = append(problems, model.Problem{Place: "gap", Cause: fmt.Sprintf("%g is no share of the cost", o.Gap), Remedy: "give one between 0 and 1, such as 1e-6"})
	}
	if o.TimeLimit < 0 {
		problems = append(problems, model.Problem{Place: "time limit", Cause: o.TimeLimit.String() + " is negative", Remedy: "give one such as 60s"})
	}
	if !(o.Budget >= 0 && o.Budget < math.Inf(1)) {
		problems = append(problems, model.Problem{Place: "budget", Cause: fmt.Sprintf("%g is no cost", o.Budget), Remedy: "give one above zero"})
	}
	if len(problems) > 0 {
		return problems
	}
	o.Gap, o.TimeLimit = cmp.Or(o.Gap, DefaultGap), cmp.Or(o.TimeLimit, DefaultTimeLimit)
	return nil
}

// job is one solve of a compiled network. Its Design has no sizes.
type job struct {
	Options
	evaluate.Design
	deadline time.Time
	// verdictOnly skips the search for the targets in conflict, where there is no design.
	verdictOnly bool
	// kept marks a period of a plan that keeps what it buys, which Verify cannot correct.
	kept bool
}

// startSizes returns Start, with a rate of 0 where it has none.
func (j job) startSizes() []station.Size {
	sizes := make([]station.Size, len(j.Tariffs))
	for i, r := range j.Set.System.Resources {
		if sizes[i] = j.Tariffs[i].Size(j.Start[r.Name]); !(sizes[i].Rate > 0 && sizes[i].Rate < catalog.Endless) {
			sizes[i].Rate = 0
		}
	}
	return sizes
}

// solve optimizes for the job's Set, and describes the design or the conflict.
func (j job) solve(ctx context.Context, start []station.Size) (*result.Result, error) {
	limited, cancel := context.WithDeadline(ctx, j.deadline)
	defer cancel()
	outcome := j.best(ctx, limited, j.wholeProblem(), start)
	if outcome.Sizes != nil && ctx.Err() == nil {
		return j.explain(ctx, outcome)
	}
	r := j.refusal(limited, outcome)
	if err := cmp.Or(ctx.Err(), j.Set.System.Err()); err != nil {
		return nil, err
	}
	return r, nil
}

// wholeProblem is that of meeting all the targets.
func (j job) wholeProblem() *problem.Problem {
	return problem.New(j.Set, j.Tariffs, func(*constraint.Target) bool { return true })
}

// best returns the best design that is known, or is found before limited ends.
func (j job) best(ctx, limited context.Context, p *problem.Problem, start []station.Size) problem.Outcome {
	return j.searchFrom(limited, p, start, j.knownDesign(ctx, p, start))
}

// searchFrom is search, whose answer is no dearer than a known design, unless that is nil.
func (j job) searchFrom(ctx context.Context, p *problem.Problem, start, known []station.Size) problem.Outcome {
	outcome := j.search(ctx, p, start, known, false)
	if known != nil && (outcome.Sizes == nil || p.Cost(known) < outcome.Cost) {
		outcome.Sizes, outcome.Cost = known, p.Cost(known)
	}
	return outcome
}

// knownDesign returns the cheapest that is a design at all of the starts and what runs
// today, or nil. No time limit applies, so that the answer is never worse than these.
func (j job) knownDesign(ctx context.Context, p *problem.Problem, start []station.Size) (cheapest []station.Size) {
	candidates := [][]station.Size{start}
	if given := j.startSizes(); !slices.Equal(given, start) {
		candidates = append(candidates, given)
	}
	if today, err := j.Given(nil); err == nil {
		candidates = append(candidates, today)
	}
	for _, sizes := range candidates {
		if (cheapest == nil || p.Cost(sizes) < p.Cost(cheapest)) && p.Admits(ctx, sizes) {
			cheapest = sizes
		}
	}
	return cheapest
}

// search returns the best that it has when ctx ends. With anyDesign, it stops at
// the first design that meets the targets. incumbent is such a design, or nil.
func (j job) search(ctx context.Context, p *problem.Problem, start, incumbent []station.Size, anyDesign bool) problem.Outcome {
	if p.DependsOnSizes {
		return j.searchSettling(ctx, p, start, incumbent, anyDesign)
	}
	if slices.ContainsFunc(p.Tariffs, func(t catalog.Tariff) bool { return t.Stepped() }) {
		return j.searchSteps(ctx, p, start, incumbent, anyDesign)
	}
	options := continuous.Options{Gap: j.Gap, AnyDesign: anyDesign}
	if !anyDesign {
		options.Progress = func(cost, bound float64) { j.report(Progress{Stage: "sizing", Cost: cost, LowerBound: bound}) }
	}
	start = slices.Clone(start)
	for i := range start {
		start[i] = p.Tariffs[i].Fewest().WithRate(start[i].Rate)
	}
	outcome := continuous.Solve(ctx, p, start, options)
	weakBound := outcome.Sizes != nil && outcome.Bound < outcome.Cost*(1-max(j.Gap, tangentGap))
	if weakBound && !anyDesign && p.Coupled.HasPercentiles() {
		outcome.Bound = max(outcome.Bound, boundByTangents(ctx, p, outcome.Sizes))
	}
	return outcome
}

func (j job) report(p Progress) {
	if j.Progress != nil {
		j.Progress(p)
	}
}
