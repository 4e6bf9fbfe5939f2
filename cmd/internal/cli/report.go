package cli

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/reports"
	"github.com/headroom/headroom/store"
)

func newReportCommand(a *app) *cobra.Command {
	var out output
	cmd := &cobra.Command{
		Use:   "report DESIGN",
		Short: "Write the report of a stored design",
		Long: `Report writes a stored design's report. The HTML one is a single file that needs
no network. HTML, Markdown and JSON come exactly as they were stored.`,
		Example: `  headroom report checkout -o report.html
  headroom report 17 -o budget.xlsx
  headroom report 17 --format json`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			return runReport(cmd.Context(), a, out, args[0])
		},
	}
	addOutputFlags(a, cmd, &out, reportFormats...)
	return cmd
}

func runReport(ctx context.Context, a *app, out output, argument string) error {
	db, design, err := a.findDesign(ctx, argument)
	if err != nil {
		return err
	}
	body, err := db.Report(ctx, design.ID, out.format)
	if err == nil {
		return a.write(ctx, out, func(w io.Writer, _ reports.Format) error {
			_, err := io.WriteString(w, body)
			return err
		})
	}
	if !errors.Is(err, store.ErrNotFound) {
		return err
	}
	n, r, err := db.Result(ctx, design.ID)
	if err != nil {
		return err
	}
	return a.writeReport(ctx, out, n, r)
}
