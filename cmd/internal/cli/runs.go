package cli

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/store"
)

type runsOptions struct {
	filter store.RunFilter
	format string
}

func newRunsCommand(a *app) *cobra.Command {
	var opts runsOptions
	cmd := &cobra.Command{
		Use:   "runs [NAME]",
		Short: "List what workers did and are doing, the newest first",
		Example: `  headroom runs
  headroom runs checkout --state failed
  headroom runs cancel 42`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				opts.filter.Network = args[0]
			}
			// A script that did not ask for a limit must not get one unawares.
			if opts.format == "json" && !cmd.Flags().Changed("limit") {
				opts.filter.Limit = 0
			}
			return runRuns(cmd.Context(), a, opts)
		},
	}
	states := []string{"queued", "running", "succeeded", "failed", "cancelled"}
	cmd.Flags().Var(choiceValue{&opts.filter.State, states}, "state", "only runs in one state: "+strings.Join(states, ", "))
	cmd.RegisterFlagCompletionFunc("state", cobra.FixedCompletions(states, cobra.ShellCompDirectiveNoFileComp))
	cmd.Flags().IntVar(&opts.filter.Limit, "limit", 20, "most runs to list; 0, the default for JSON, lists all")
	addFormatFlag(cmd, &opts.format, "text", "json")
	cmd.AddCommand(newRunsCancelCommand(a))
	return cmd
}

func runRuns(ctx context.Context, a *app, opts runsOptions) error {
	if opts.filter.Limit < 0 {
		return usageErrorf("--limit is %d; it must be 0 or more", opts.filter.Limit)
	}
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	runs, err := db.Runs(ctx, opts.filter)
	if err != nil {
		return err
	}
	if opts.format == "json" {
		return a.printJSON(orEmpty(runs))
	}
	if len(runs) == 0 {
		a.printf("No runs. Queue one with 'headroom submit --queue' or 'headroom schedule run'.\n")
		return nil
	}
	rows := make([][]string, len(runs))
	for i, run := range runs {
		rows[i] = runRow(run)
	}
	a.printTable([]string{"Run", "Network", "Trigger", "Queued", "State", "Outcome", "Design", "Cost", "Why"}, rows)
	if len(runs) == opts.filter.Limit {
		a.printf("These are the newest %d; --limit 0 lists all.\n", len(runs))
	}
	return nil
}

func runRow(run store.Run) []string {
	network := readable.Name(run.Network)
	if run.Version != nil {
		network += "@" + strconv.Itoa(*run.Version)
	}
	return []string{
		strconv.FormatInt(run.ID, 10), network, run.Trigger, timeText(run.QueuedAt), run.State,
		cmp.Or(textOf(run.Outcome), readable.None), cmp.Or(textOf(run.DesignID), readable.None),
		costText(run.Cost, textOf(run.CostUnit)), readable.Opening(strings.ReplaceAll(runNote(run), "\n", "; "), 300),
	}
}

// runNote says why a run ended as it did, or what it is waiting for.
func runNote(run store.Run) string {
	switch {
	case run.State == "running":
		return fmt.Sprintf("attempt %d, on %s", run.Attempts, textOf(run.Worker))
	case run.State == "queued" && run.Error != nil:
		return fmt.Sprintf("attempt %d failed: %s", run.Attempts, *run.Error)
	case len(run.Warnings) > 0:
		return textOf(run.Reason) + ". " + strings.Join(run.Warnings, " ")
	}
	return textOf(cmp.Or(run.Reason, run.Error))
}

// textOf returns "" for nil.
func textOf[T any](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}

func newRunsCancelCommand(a *app) *cobra.Command {
	var format string
	cmd := &cobra.Command{
		Use:               "cancel ID",
		Short:             "Cancel a queued or running run, so that it stores nothing",
		Example:           `  headroom runs cancel 42`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			return runRunsCancel(cmd.Context(), a, format, args[0])
		},
	}
	addFormatFlag(cmd, &format, "text", "json")
	return cmd
}

// runJSON is the answer of a command that queues or cancels a run.
type runJSON struct {
	RunID int64  `json:"run_id"`
	State string `json:"state"`
}

func runRunsCancel(ctx context.Context, a *app, format, argument string) error {
	id, err := strconv.ParseInt(argument, 10, 64)
	if err != nil {
		return usageErrorf("%q is not a run's id; 'headroom runs' lists them", argument)
	}
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	if err := db.CancelRun(ctx, id, author()); err != nil {
		return err
	}
	return a.printAnswer(format, runJSON{id, "cancelled"}, "Cancelled run %d.\n", id)
}
