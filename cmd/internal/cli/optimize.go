package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/cmd/internal/plan"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
	"github.com/headroom/headroom/store"
)

type optimizeOptions struct {
	noStore bool
	budget  string
	request plan.Request
	solver  optimize.Options
	output  output
}

func newOptimizeCommand(a *app) *cobra.Command {
	var opts optimizeOptions
	cmd := &cobra.Command{
		Use:   "optimize MODEL",
		Short: "Find the cheapest design that meets the targets, and store it",
		Long: `Optimize finds the cheapest capacity that meets every target. It stores the model
if that is new, stores the design with its reports, and prints it. It exits with
3 if there is no design, and then names the targets or caps in conflict.

A network's first design that meets its targets becomes its chosen design. Later
searches begin from the chosen one, and while it holds their answer costs no more.

A model with a plan gets a design for each period. With --budget, the design is the
one that carries the most traffic, and the exit code is 3 if that is less than today's.`,
		Example: `  headroom optimize model.yaml
  headroom optimize model.yaml --no-store --format json
  headroom optimize model.yaml --budget 5000
  headroom optimize checkout@3 --verify --choose`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeModels,
		RunE: func(cmd *cobra.Command, args []string) error {
			return runOptimize(cmd.Context(), a, opts, args[0])
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&opts.noStore, "no-store", false, "store nothing; a file then needs no database")
	flags.BoolVar(&opts.request.Choose, "choose", false, "make the design its network's chosen one")
	flags.StringVarP(&opts.request.Message, "message", "m", "", "describe the version, where the model makes a new one, and the reason for --choose")
	flags.BoolVar(&opts.solver.Verify, "verify", false, "check the design by simulation, and correct approximate targets")
	flags.StringVar(&opts.budget, "budget", "", "find the design within this `COST` that has the most room to grow")
	addSolverFlags(cmd, &opts.solver)
	addOutputFlags(a, cmd, &opts.output, reportFormats...)
	return cmd
}

func addSolverFlags(cmd *cobra.Command, solver *optimize.Options) {
	solver.Gap = optimize.DefaultGap
	cmd.Flags().Var(gapValue{fractionValue{&solver.Gap}}, "gap", "stop once the cost is proven this near the least possible")
	addTimeLimitFlag(cmd, &solver.TimeLimit, "stop a search then, with the best design found")
}

// gapValue also takes 0, for as small a gap as rounding lets one prove.
type gapValue struct{ fractionValue }

func (g gapValue) Set(text string) error {
	if value, err := quantity.Parse(text, quantity.Fraction, ""); err == nil && value == 0 {
		text = "1e-9"
	}
	return g.fractionValue.Set(text)
}

func runOptimize(ctx context.Context, a *app, opts optimizeOptions, name string) error {
	if opts.noStore && opts.request.Choose {
		return usageErrorf("only a stored design can be chosen; drop --no-store or --choose")
	}
	m, err := a.loadModel(ctx, name)
	if err != nil {
		return err
	}
	m.Message = cmp.Or(m.Message, opts.request.Message)
	if opts.solver.Budget, err = parseBudget(opts.budget, m.Network.Units); err != nil {
		return err
	}
	if isStored := m.Version > 0; isStored || !opts.noStore {
		if err := a.startFromChosen(ctx, m.Network.Name, &opts.solver); err != nil {
			return err
		}
	}
	r, err := a.solve(ctx, m, opts)
	if err != nil {
		return err
	}
	if opts.noStore {
		return a.writeResult(ctx, opts.output, m.Network, r)
	}

	opts.request.Author = author()
	progress := a.startProgress("storing the design")
	design, err := plan.Save(ctx, a.db.store, m, r, opts.request)
	progress.stop()
	if err != nil {
		// The solve may have taken long, so its answer is not thrown away.
		if printErr := a.writeResult(ctx, opts.output, m.Network, r); printErr == nil || errors.Is(printErr, errTargets) {
			return fmt.Errorf("the design was found but not stored: %w", err)
		}
		return err
	}
	a.log.Debug().Int64("design_id", design.ID).Msg("stored the design")
	// What is stored is reported, even after a late Ctrl-C.
	err = a.writeResult(context.WithoutCancel(ctx), opts.output, m.Network, r)
	if opts.output.path != "" || opts.output.format == "text" {
		a.printStored(design)
	}
	return err
}

// startFromChosen opens the database, and is then [plan.StartFromChosen].
func (a *app) startFromChosen(ctx context.Context, network string, solver *optimize.Options) error {
	progress := a.startProgress("starting the database")
	defer progress.stop()
	db, err := a.openStore(ctx)
	if err != nil {
		return fmt.Errorf("%w\nTo solve without a database, add --no-store", err)
	}
	return plan.StartFromChosen(ctx, db, network, solver)
}

func (a *app) solve(ctx context.Context, m plan.Model, opts optimizeOptions) (*result.Result, error) {
	progress := a.startProgress("optimizing")
	defer progress.stop()
	opts.solver.Progress = func(p optimize.Progress) { progress.set(searchText(p)) }
	began := time.Now()
	r, err := untilCancelled(ctx, func() (*result.Result, error) { return plan.Solve(ctx, m, opts.solver) })
	if err == nil {
		a.log.Debug().Str("status", string(r.Status)).Dur("ms", time.Since(began)).Msg("solved")
	}
	return r, err
}

// searchText returns "searching: best cost 1,250.00, gap 0.4%".
func searchText(p optimize.Progress) string {
	if p.Cost <= 0 {
		return p.Stage
	}
	text := p.Stage + ": best cost " + readable.Money(p.Cost)
	if gap := 1 - p.LowerBound/p.Cost; gap < 1e-6 {
		text += ", gap under 0.0001%"
	} else if p.LowerBound > 0 {
		text += ", gap " + readable.Percent(gap)
	}
	return text
}

// printStored says what became of a design, and what can be done with it.
func (a *app) printStored(d store.Design) {
	a.printf("\nStored as design %d of %s@%d", d.ID, readable.Inert(d.Network), d.Version)
	switch {
	case d.Chosen:
		a.printf(", and chosen.\n")
	case d.Status.Holds():
		a.printf(". To choose it: headroom choose %d\n", d.ID)
	default:
		a.printf(".\n")
	}
	a.printf("For a page to send: headroom report %d -o report.html\n", d.ID)
}
