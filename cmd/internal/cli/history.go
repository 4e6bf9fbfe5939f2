package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/store"
)

type historyOptions struct{ format string }

func newHistoryCommand(a *app) *cobra.Command {
	var opts historyOptions
	cmd := &cobra.Command{
		Use:               "history NAME",
		Short:             "List a network's versions, designs and choices",
		Example:           `  headroom history checkout`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			return runHistory(cmd.Context(), a, opts, args[0])
		},
	}
	addFormatFlag(cmd, &opts.format, "text", "json")
	return cmd
}

func runHistory(ctx context.Context, a *app, opts historyOptions, name string) error {
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	h, err := db.History(ctx, name)
	if err != nil {
		return err
	}
	if opts.format == "json" {
		return a.printJSON(store.History{Versions: h.Versions, Designs: orEmpty(h.Designs), Choices: orEmpty(h.Choices)})
	}
	a.printVersions(h.Versions)
	if len(h.Designs) == 0 {
		a.printf("\nNo designs yet. Make one with: headroom optimize %s\n", shellWord(name))
		return nil
	}
	a.printf("\n")
	a.printDesigns(h.Designs)
	if len(h.Choices) > 0 {
		a.printf("\n")
		a.printChoices(h.Choices)
	}
	return nil
}

func (a *app) printVersions(versions []store.Version) {
	var rows [][]string
	for _, v := range versions {
		rows = append(rows, []string{fmt.Sprint(v.Number), timeText(v.CreatedAt), v.Author, v.Message})
	}
	a.printTable([]string{"Version", "Stored", "By", "Message"}, rows)
}

func (a *app) printDesigns(designs []store.Design) {
	var rows [][]string
	for _, d := range designs {
		id := fmt.Sprint(d.ID)
		if d.Chosen {
			id += " (chosen)"
		}
		rows = append(rows, []string{id, fmt.Sprint(d.Version), string(d.Status), string(d.Accuracy),
			costText(d.Cost, d.CostUnit), timeText(d.CreatedAt), d.Author})
	}
	a.printTable([]string{"Design", "Version", "Status", "Accuracy", "Cost", "Stored", "By"}, rows)
}

func (a *app) printChoices(choices []store.Choice) {
	var rows [][]string
	for _, c := range choices {
		previous := readable.None
		if c.PreviousDesignID != nil {
			previous = fmt.Sprint(*c.PreviousDesignID)
		}
		rows = append(rows, []string{fmt.Sprint(c.DesignID), previous, timeText(c.ChosenAt), c.Author, c.Reason})
	}
	a.printTable([]string{"Chosen", "In place of", "When", "By", "Why"}, rows)
}
