package cli

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/cmd/internal/plan"
	"github.com/headroom/headroom/cmd/internal/sweep"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/optimize"
)

const maxSweepSteps = 1000

type sweepOptions struct {
	target    int
	hasTarget bool
	scale     bool
	from, to  string
	steps     int
	solver    optimize.Options
	output    output
}

func newSweepCommand(a *app) *cobra.Command {
	var opts sweepOptions
	cmd := &cobra.Command{
		Use:   "sweep MODEL",
		Short: "Show cost against one target's limit, or against traffic",
		Long: `Sweep optimizes the model at several values of one target's limit (--target), or
of a factor on all traffic (--scale), and marks where the targets become
impossible. It stores nothing, and exits with 3 if no value has a design.

Values are evenly spaced; those of an overflow target by ratio.`,
		Example: `  headroom sweep model.yaml --target 0 --from 20ms --to 100ms
  headroom sweep model.yaml --scale --from 1 --to 3 --steps 5 -o growth.html`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeModels,
		RunE: func(cmd *cobra.Command, args []string) error {
			opts.hasTarget = cmd.Flags().Changed("target")
			return runSweep(cmd.Context(), a, opts, args[0])
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&opts.target, "target", 0, "move the limit of target `N`, counted from 0")
	flags.BoolVar(&opts.scale, "scale", false, "move a factor on all traffic")
	flags.StringVar(&opts.from, "from", "", "first `VALUE` (default half the model's; for overflow a thousandth)")
	flags.StringVar(&opts.to, "to", "", "last `VALUE` (default twice the model's; for overflow 1000 times)")
	flags.IntVar(&opts.steps, "steps", 7, "number of values, both ends included")
	addSolverFlags(cmd, &opts.solver)
	addOutputFlags(a, cmd, &opts.output, "text", "json", "csv", "html")
	return cmd
}

func runSweep(ctx context.Context, a *app, opts sweepOptions, name string) error {
	if opts.steps < 2 || opts.steps > maxSweepSteps {
		return usageErrorf("--steps is %d; give a number from 2 to %d", opts.steps, maxSweepSteps)
	}
	m, err := a.loadModel(ctx, name)
	if err != nil {
		return err
	}
	s := &sweep.Sweep{Network: m.Network}
	if s.Target, err = opts.chooseTarget(m.Network); err != nil {
		return err
	}
	values, err := axisOf(s).values(opts.from, opts.to, opts.steps)
	if err != nil {
		return err
	}
	a.logWarnings(m.Warnings)

	progress := a.startProgress("sweeping")
	anyHolds, err := untilCancelled(ctx, func() (bool, error) {
		return plan.Sweep(ctx, s, values, opts.solver, func(done int) {
			progress.set(fmt.Sprintf("sweeping: %d of %d done", done, len(values)))
		})
	})
	progress.stop()
	if err != nil {
		return err
	}
	if err := a.write(ctx, opts.output, s.Write); err != nil || anyHolds {
		return err
	}
	return errTargets
}

// chooseTarget returns the index of the target to move, or nil for traffic.
func (opts sweepOptions) chooseTarget(n *model.Network) (*int, error) {
	switch {
	case opts.scale && opts.hasTarget:
		return nil, usageErrorf("a sweep moves one thing; give --target or --scale, not both")
	case opts.scale:
		return nil, nil
	case opts.hasTarget && opts.target >= 0 && opts.target < len(n.Targets):
		return &opts.target, nil
	}
	var message strings.Builder
	if opts.hasTarget {
		fmt.Fprintf(&message, "the model has no target %d; ", opts.target)
	}
	message.WriteString("say what to move:\n  --scale     all traffic")
	units := readable.UnitsOf(n)
	for i, t := range n.Targets[:min(len(n.Targets), 20)] {
		fmt.Fprintf(&message, "\n  --target %d  %s, now %s", i, units.Target(t), units.Metric(t.Metric, t.Limit, readable.Stated))
	}
	return nil, usageErrorf("%s", message.String())
}

// axis describes the values that a sweep can take.
type axis struct {
	kind     quantity.Kind
	bareUnit string
	// low and high are the default ends, and values stay below ceiling.
	low, high, ceiling float64
	geometric          bool
}

func axisOf(s *sweep.Sweep) axis {
	if s.Target == nil {
		return axis{kind: quantity.Fraction, low: 0.5, high: 2, ceiling: math.Inf(1)}
	}
	switch t := s.Network.Targets[*s.Target]; t.Metric {
	case model.Overflow:
		return axis{kind: quantity.Fraction, low: t.Limit / 1000, high: min(t.Limit*1000, max(t.Limit, 0.1)), ceiling: 1, geometric: true}
	case model.Loss, model.WaitProbability:
		return axis{kind: quantity.Fraction, low: t.Limit / 10, high: min(t.Limit*10, max(t.Limit, 0.5)), ceiling: math.Nextafter(1, 2), geometric: true}
	case model.Utilization:
		return axis{kind: quantity.Fraction, low: t.Limit / 2, high: min(t.Limit*2, max(t.Limit, 0.95)), ceiling: math.Nextafter(1, 2)}
	default:
		return axis{kind: quantity.Time, bareUnit: s.Network.Units.Time, low: t.Limit / 2, high: t.Limit * 2, ceiling: math.Inf(1)}
	}
}

// values returns the points from one end to the other, in SI units.
func (x axis) values(from, to string, steps int) ([]float64, error) {
	first, err := x.end("--from", from, x.low)
	if err != nil {
		return nil, err
	}
	last, err := x.end("--to", to, x.high)
	if err != nil {
		return nil, err
	}
	if first == last {
		return nil, usageErrorf("--from and --to are both %s; give two different values", quantity.Format(first, x.kind))
	}
	values := make([]float64, steps)
	for i := range values {
		share := float64(i) / float64(steps-1)
		value := first*(1-share) + last*share
		if x.geometric {
			value = math.Pow(first, 1-share) * math.Pow(last, share)
		}
		// Rounding gives 0.3 where arithmetic gives 0.30000000000000004.
		values[i], _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 12, 64), 64)
	}
	values[0], values[steps-1] = first, last
	return slices.Compact(values), nil
}

func (x axis) end(flag, text string, fallback float64) (float64, error) {
	if text == "" {
		return fallback, nil
	}
	value, err := quantity.Parse(text, x.kind, x.bareUnit)
	switch {
	case err != nil:
		return 0, usageErrorf("%s: %v", flag, err)
	case value <= 0:
		return 0, usageErrorf("%s is %s; give a value above zero", flag, text)
	case value >= x.ceiling:
		return 0, usageErrorf("%s is %s; give a share below 1, as 0.8 or 80%% is", flag, text)
	}
	return value, nil
}
