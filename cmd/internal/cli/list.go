package cli

import (
	"context"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
)

type listOptions struct{ format string }

func newListCommand(a *app) *cobra.Command {
	var opts listOptions
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List the stored networks",
		Example: `  headroom list`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runList(cmd.Context(), a, opts)
		},
	}
	addFormatFlag(cmd, &opts.format, "text", "json")
	return cmd
}

func runList(ctx context.Context, a *app, opts listOptions) error {
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	networks, err := db.Networks(ctx)
	if err != nil {
		return err
	}
	if opts.format == "json" {
		return a.printJSON(orEmpty(networks))
	}
	if len(networks) == 0 {
		a.printf("No networks are stored. Start with: headroom init\n")
		return nil
	}
	rows := make([][]string, len(networks))
	for i, n := range networks {
		chosen := readable.None
		if n.ChosenDesignID != nil {
			chosen = fmt.Sprintf("%d (version %d)", *n.ChosenDesignID, *n.ChosenVersion)
		}
		rows[i] = []string{n.Name, strconv.Itoa(n.LatestVersion), strconv.Itoa(n.Designs), chosen, costText(n.Cost, n.CostUnit), timeText(n.UpdatedAt)}
	}
	a.printTable([]string{"Network", "Versions", "Designs", "Chosen design", "Cost", "Updated"}, rows)
	return nil
}
