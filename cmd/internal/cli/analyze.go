package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/result"
)

type analyzeOptions struct {
	design   string
	growth   bool
	analysis analysis.Options
	output   output
}

func newAnalyzeCommand(a *app) *cobra.Command {
	var opts analyzeOptions
	cmd := &cobra.Command{
		Use:   "analyze MODEL",
		Short: "Evaluate today's capacity, or a design, against the targets",
		Long: `Analyze evaluates the model's current capacity, or a stored design, by formula,
and says by how much traffic can grow. With a plan it evaluates each period.
It stores nothing, and exits with 3 if a target is missed or a queue is unstable.`,
		Example: `  headroom analyze model.yaml
  headroom analyze model.yaml --design 17
  headroom analyze model.yaml --from gateway --to '*'
  headroom analyze model.yaml --state app=2,db=0`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeModels,
		RunE: func(cmd *cobra.Command, args []string) error {
			return runAnalyze(cmd.Context(), a, opts, args[0])
		},
	}
	flags := cmd.Flags()
	addDesignFlag(a, cmd, &opts.design)
	flags.StringVar(&opts.analysis.From, "from", "", "add figures from the nodes that match `PATTERN`")
	flags.StringVar(&opts.analysis.To, "to", "", "add figures to the nodes that match `PATTERN`")
	flags.StringVar(&opts.analysis.Flow, "flow", "", "with --from and --to, follow the flows that match `PATTERN`")
	flags.BoolVar(&opts.analysis.LoopFree, "loop-free", false, "with --from and --to, count only jobs that repeat no node")
	flags.Var(stateValue{&opts.analysis.State}, "state", "add the probability of these queue lengths, as in a=2,b=0")
	flags.BoolVar(&opts.growth, "growth", false, "find the room to grow on a log too, where that takes many replays")
	addOutputFlags(a, cmd, &opts.output, reportFormats...)
	return cmd
}

func runAnalyze(ctx context.Context, a *app, opts analyzeOptions, name string) error {
	asked := opts.analysis
	if (asked.From == "") != (asked.To == "") {
		return usageErrorf("--from and --to go together; '*' stands for every node")
	}
	if asked.From == "" && (asked.Flow != "" || asked.LoopFree) {
		return usageErrorf("--flow and --loop-free need --from and --to")
	}
	if opts.growth {
		asked.Growth = analysis.GrowthAlways
	}
	subject, err := a.loadSubject(ctx, name, opts.design)
	if err != nil {
		return err
	}
	asked.Capacities, asked.Periods = subject.capacities, subject.periods

	progress := a.startProgress("analyzing")
	r, err := untilCancelled(ctx, func() (*result.Result, error) { return analysis.Evaluate(ctx, subject.Network, asked) })
	progress.stop()
	if err != nil {
		return err
	}
	subject.label(r)
	return a.writeResult(ctx, opts.output, subject.Network, r)
}
