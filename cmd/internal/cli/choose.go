package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/store"
)

type chooseOptions struct {
	reason string
	format string
}

func newChooseCommand(a *app) *cobra.Command {
	var opts chooseOptions
	cmd := &cobra.Command{
		Use:   "choose DESIGN",
		Short: "Make a design its network's chosen one",
		Long: `Choose makes a design the one that its network's name stands for, and records who
chose it, when and why. The design must meet its targets.`,
		Example:           `  headroom choose 17 -m "Approved in the budget meeting"`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			return runChoose(cmd.Context(), a, opts, args[0])
		},
	}
	cmd.Flags().StringVarP(&opts.reason, "message", "m", "", "record why")
	addFormatFlag(cmd, &opts.format, "text", "json")
	return cmd
}

type chooseJSON struct {
	store.Design
	// Changed is false where the design was the chosen one already.
	Changed bool `json:"changed"`
}

func runChoose(ctx context.Context, a *app, opts chooseOptions, argument string) error {
	db, design, err := a.findDesign(ctx, argument)
	if err != nil {
		return err
	}
	if opts.reason == "" {
		opts.reason = "chosen with headroom choose"
	}
	changed, err := db.Choose(ctx, design.ID, author(), opts.reason)
	if err != nil {
		return err
	}
	design.Chosen = true
	if opts.format == "json" {
		return a.printJSON(chooseJSON{design, changed})
	}
	when := "now"
	if !changed {
		when = "already"
	}
	a.printf("Design %d is %s the chosen design of %s: version %d, at %s.\n",
		design.ID, when, readable.Inert(design.Network), design.Version, costText(design.Cost, design.CostUnit))
	return nil
}
