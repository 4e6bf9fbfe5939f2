// Package analysis evaluates a network at given capacities by queueing formulas, or by
// replaying its logs. Each figure in the result says whether it is exact.
package analysis

import (
	"context"

	"github.com/headroom/headroom/internal/logs"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Options says what to evaluate. The zero value evaluates what runs today.
type Options struct {
	// Capacities gives the size of each resource by name, as [result.Result.Capacities]
	// does. Nil means what runs today.
	Capacities map[string]model.Capacity

	// Periods are those of a design for the network's plan. Each then has its own capacities.
	Periods []result.Period
	// Growth says whether to find out by how much traffic can grow.
	Growth Growth

	// From and To are patterns over nodes. They add the figures between each pair
	// that jobs can pass, in the base scenario.
	From, To string
	// Flow is a pattern that says whose routing applies between them.
	Flow string
	// LoopFree counts only jobs that repeat no node between them.
	LoopFree bool

	// State asks for the probability that the named queues hold these numbers of
	// jobs, in the base scenario.
	State map[string]int
}

// Evaluate returns the figures of a network and whether it meets its targets.
// An invalid network or option gives a [model.Problems]. A design that is
// unstable or misses a target is no error: see the result's Status.
func Evaluate(ctx context.Context, n *model.Network, options Options) (*result.Result, error) {
	if n.Plan != nil {
		return evaluatePlan(ctx, n, options)
	}
	design, err := evaluate.At(ctx, n, options.Capacities)
	if err != nil {
		return nil, err
	}
	if logs.Any(n) {
		return replay(ctx, design, options)
	}
	return evaluateDesign(ctx, design, options)
}

// evaluateDesign gives the formulas' figures for one traffic.
func evaluateDesign(ctx context.Context, design evaluate.Design, options Options) (*result.Result, error) {
	r, readings, err := design.Result(ctx)
	if err != nil {
		return nil, err
	}
	if err := refineBusyCycles(ctx, design, r, readings); err != nil {
		return nil, err
	}
	if r.Paths, err = paths(ctx, design, options); err != nil {
		return nil, err
	}
	if err := addState(design, r, options.State); err != nil {
		return nil, err
	}
	evaluate.Judge(r)
	if options.Growth != NoGrowth {
		if err := addGrowth(ctx, design, r, readings); err != nil {
			return nil, err
		}
	}
	r.Warnings = append(r.Warnings, loadWarnings(design.Set.System.Network, r)...)
	return r, design.Set.System.Err()
}
