package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/store"
)

func newTrafficCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "traffic",
		Short: "Keep the measured traffic that schedules size for",
		Example: `  headroom traffic add checkout monday.csv
  headroom traffic list checkout --window 7d`,
	}
	cmd.AddCommand(newTrafficAddCommand(a), newTrafficListCommand(a), newTrafficRemoveCommand(a))
	return cmd
}

type trafficListOptions struct {
	window    time.Duration
	statistic string
	format    string
}

func newTrafficListCommand(a *app) *cobra.Command {
	var opts trafficListOptions
	cmd := &cobra.Command{
		Use:               "list NAME",
		Short:             "Sum up each source's measurements, as a run would",
		Example:           `  headroom traffic list checkout --window 7d --statistic max`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			return runTrafficList(cmd.Context(), a, opts, args[0])
		},
	}
	addLevelFlags(cmd, &opts.window, &opts.statistic)
	addFormatFlag(cmd, &opts.format, "text", "json")
	return cmd
}

func runTrafficList(ctx context.Context, a *app, opts trafficListOptions, name string) error {
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	levels, err := db.Traffic(ctx, name, opts.window, opts.statistic)
	if err != nil {
		return err
	}
	if opts.format == "json" {
		return a.printJSON(orEmpty(levels))
	}
	if len(levels) == 0 {
		a.printf("No measurements. Load some with: headroom traffic add %s FILE\n", shellWord(name))
		return nil
	}
	n, _, err := db.Model(ctx, name, 0)
	if err != nil {
		return err
	}
	units := readable.UnitsOf(n)
	rows := make([][]string, len(levels))
	for i, level := range levels {
		rows[i] = []string{level.String(), readable.Whole(level.Count), readable.None, readable.None, readable.None}
		if level.Count > 0 {
			copy(rows[i][2:], []string{units.Rate(*level.Rate, level.Node == "", readable.Figure), timeText(*level.First), timeText(*level.Last)})
		}
	}
	a.printTable([]string{"Source", "Measurements", opts.statistic, "First", "Last"}, rows)
	return nil
}

type trafficRemoveOptions struct {
	filter store.TrafficFilter
	all    bool
	format string
}

func newTrafficRemoveCommand(a *app) *cobra.Command {
	var opts trafficRemoveOptions
	cmd := &cobra.Command{
		Use:   "remove NAME",
		Short: "Delete old or wrong measurements",
		Long: `A TIME is a date, or a date and a time of day, in UTC unless it has an offset; or
an age, such as 90d. Designs keep the traffic that they were sized for.`,
		Example: `  headroom traffic remove checkout --before 90d
  headroom traffic remove checkout --from 2026-03-02T14:00 --before 2026-03-03
  headroom traffic remove backbone --source 'Oslo->*'`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			return runTrafficRemove(cmd.Context(), a, opts, args[0])
		},
	}
	cmd.Flags().Var(momentValue{&opts.filter.From}, "from", "delete from this `TIME` on")
	cmd.Flags().Var(momentValue{&opts.filter.Before}, "before", "delete only before this `TIME`")
	cmd.Flags().StringVar(&opts.filter.Source, "source", "", "delete only from the sources that match `PATTERN`")
	cmd.Flags().BoolVar(&opts.all, "all", false, "delete all, so that runs use the model's rates again")
	addFormatFlag(cmd, &opts.format, "text", "json")
	return cmd
}

type trafficRemovedJSON struct {
	Network string `json:"network"`
	Removed int64  `json:"removed"`
}

func runTrafficRemove(ctx context.Context, a *app, opts trafficRemoveOptions, name string) error {
	filter := opts.filter
	if opts.all != (filter == store.TrafficFilter{}) {
		return usageErrorf("say what to delete: either --all, or any of --source, --from and --before")
	}
	if filter.From != nil && filter.Before != nil && !filter.From.Before(*filter.Before) {
		return usageErrorf("--from must be earlier than --before")
	}
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	removed, err := db.RemoveTraffic(ctx, name, filter)
	if err != nil {
		return err
	}
	return a.printAnswer(opts.format, trafficRemovedJSON{name, removed}, "Removed %s.\n", readable.Count(int(removed), "measurement"))
}

// momentValue is a flag that takes a point in time, or an age.
type momentValue struct{ value **time.Time }

func (m momentValue) Type() string   { return "time" }
func (m momentValue) String() string { return "" }

func (m momentValue) Set(text string) error {
	for _, layout := range []string{time.DateOnly, time.DateTime, "2006-01-02 15:04", "2006-01-02T15:04", "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00", time.RFC3339} {
		if at, err := time.Parse(layout, text); err == nil {
			*m.value = &at
			return nil
		}
	}
	var age time.Duration
	if err := (windowValue{&age}).Set(text); err != nil || age == 0 {
		return errors.New("write 2026-03-02, 2026-03-02T14:00, or an age such as 90d")
	}
	*m.value = new(time.Now().Add(-age))
	return nil
}
