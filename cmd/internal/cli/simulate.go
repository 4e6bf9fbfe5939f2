package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/model/simulate"
)

type simulateOptions struct {
	design     string
	simulation simulate.Options
	output     output
}

func newSimulateCommand(a *app) *cobra.Command {
	opts := simulateOptions{simulation: simulate.Options{Precision: simulate.DefaultPrecision}}
	cmd := &cobra.Command{
		Use:   "simulate MODEL",
		Short: "Evaluate today's capacity, or a design, by simulation",
		Long: `Simulate evaluates what analyze does, by discrete-event simulation, with 95%
confidence intervals. It stores nothing, and exits with 3 if a target is missed
or a queue is unstable. It runs the timed periods of a plan in order, with queues
carried across.`,
		Example: `  headroom simulate model.yaml
  headroom simulate model.yaml --design 17 --precision 1% --seed 7`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeModels,
		RunE: func(cmd *cobra.Command, args []string) error {
			return runSimulate(cmd.Context(), a, opts, args[0])
		},
	}
	addDesignFlag(a, cmd, &opts.design)
	cmd.Flags().Uint64Var(&opts.simulation.Seed, "seed", 1, "seed of the random numbers")
	cmd.Flags().Var(fractionValue{&opts.simulation.Precision}, "precision", "half-width wanted of each interval, relative to its figure")
	addTimeLimitFlag(cmd, &opts.simulation.TimeLimit, "stop then, with the precision reached")
	addOutputFlags(a, cmd, &opts.output, reportFormats...)
	return cmd
}

func runSimulate(ctx context.Context, a *app, opts simulateOptions, name string) error {
	subject, err := a.loadSubject(ctx, name, opts.design)
	if err != nil {
		return err
	}
	progress := a.startProgress("simulating")
	opts.simulation.Capacities, opts.simulation.Periods = subject.capacities, subject.periods
	opts.simulation.Progress = func(p simulate.Progress) { progress.set(simulationText(p)) }
	r, err := untilCancelled(ctx, func() (*result.Result, error) { return simulate.Run(ctx, subject.Network, opts.simulation) })
	progress.stop()
	if err != nil {
		return err
	}
	subject.label(r)
	return a.writeResult(ctx, opts.output, subject.Network, r)
}

func simulationText(p simulate.Progress) string {
	text := fmt.Sprintf("simulating: %s million visits", readable.Figure.Number(float64(p.Visits)/1e6))
	if p.Scenarios > 1 {
		text += fmt.Sprintf(", %d of %d scenarios done", p.Done, p.Scenarios)
	}
	if p.Precision > 0 {
		text += ", within " + readable.Percent(p.Precision)
	}
	return text
}
