// Package simulate evaluates a design by discrete-event simulation. It shares
// routing with the analysis, but no queueing formula.
package simulate

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/headroom/headroom/internal/logs"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/sim"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// The defaults of Options.
const (
	DefaultPrecision = 0.02
	DefaultTimeLimit = time.Minute
)

// Options steer a simulation. The zero value simulates what runs today.
type Options struct {
	// Capacities gives each resource's size by name. Nil means what runs today.
	Capacities map[string]model.Capacity
	// Periods are those of a design for the network's plan. Each then has its own capacities.
	Periods []result.Period
	// Seed fixes the random numbers. A seed gives the same result on any number
	// of cores, unless the time limit cuts the run short.
	Seed uint64
	// Precision is the half-width wanted of each target's 95% interval, relative
	// to its figure.
	Precision float64
	// TimeLimit ends the run with the precision reached by then.
	TimeLimit time.Duration
	// Progress, if set, is called a few times a second, by one goroutine at a time.
	Progress func(Progress)
}

// Progress says how far a simulation has come.
type Progress struct {
	// Visits counts the visits to queues simulated so far.
	Visits int64
	// Scenarios is the number of cases to simulate, and Done of them have reached
	// the precision wanted.
	Done, Scenarios int
	// Precision is that of the least precise figure so far, and 0 while unknown.
	Precision float64
}

// Run simulates the design in every scenario and judges it against the targets.
// An invalid network or option gives a [model.Problems]. A design that is unstable
// or misses a target is no error, and nor is running out of time: see the result's
// Status and Warnings.
func Run(ctx context.Context, n *model.Network, options Options) (*result.Result, error) {
	settings, err := options.settings()
	if err != nil {
		return nil, err
	}
	if n.Plan != nil {
		return runPlan(ctx, n, options, settings)
	}
	design, err := evaluate.At(ctx, n, options.Capacities)
	if err != nil {
		return nil, err
	}
	if logs.Any(n) {
		return sim.Replay(ctx, design, settings)
	}
	return runDesign(ctx, design, settings)
}

// runDesign simulates the steady state of one traffic.
func runDesign(ctx context.Context, design evaluate.Design, settings sim.Settings) (*result.Result, error) {
	r, readings, err := design.Result(ctx)
	if err != nil {
		return nil, err
	}
	study, err := sim.NewStudy(ctx, design, r, readings, func(constraint.ID) bool { return true })
	if err != nil {
		return nil, err
	}
	study.AskTables(sim.Wanted, func(result.Accuracy) bool { return true })
	if err := study.Measure(ctx, settings); err != nil {
		return nil, err
	}
	study.Conclude()
	return r, nil
}

func (o Options) settings() (sim.Settings, error) {
	var problems model.Problems
	if !(o.Precision >= 0 && o.Precision < 1) {
		problems = append(problems, model.Problem{Place: "precision", Cause: fmt.Sprintf("%g is not between 0 and 1", o.Precision), Remedy: "give a share, such as 0.02 for 2%"})
	}
	if o.TimeLimit < 0 {
		problems = append(problems, model.Problem{Place: "time limit", Cause: fmt.Sprintf("%v is negative", o.TimeLimit), Remedy: "give a time, such as 60s"})
	}
	if problems != nil {
		return sim.Settings{}, problems
	}
	s := sim.Settings{Seed: o.Seed, Precision: cmp.Or(o.Precision, DefaultPrecision), TimeLimit: cmp.Or(o.TimeLimit, DefaultTimeLimit)}
	s.Deadline = time.Now().Add(s.TimeLimit)
	if o.Progress != nil {
		s.Progress = func(p sim.Progress) { o.Progress(Progress(p)) }
	}
	return s, nil
}
