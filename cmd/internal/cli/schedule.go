package cli

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/store"
)

func newScheduleCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "schedule",
		Short: "Re-optimize networks for their measured traffic, on a schedule",
		Long: `A network has at most one schedule. Its runs are carried out by 'headroom worker',
and listed by 'headroom runs'.`,
		Example: `  headroom schedule add checkout --cron "30 2 * * *" --growth 10%
  headroom schedule list`,
	}
	cmd.AddCommand(newScheduleAddCommand(a), newScheduleListCommand(a))
	add := func(verb, short string, run func(ctx context.Context, a *app, db *store.Store, format, name string) error) {
		var format string
		sub := &cobra.Command{
			Use: verb + " NAME", Short: short, Example: "  headroom schedule " + verb + " checkout",
			Args: cobra.ExactArgs(1), ValidArgsFunction: a.completeNames,
			RunE: func(cmd *cobra.Command, args []string) error {
				db, err := a.openStore(cmd.Context())
				if err != nil {
					return err
				}
				return run(cmd.Context(), a, db, format, args[0])
			},
		}
		addFormatFlag(sub, &format, "text", "json")
		cmd.AddCommand(sub)
	}
	add("pause", "Stop a schedule from firing", runSchedulePause)
	add("resume", "Let a paused schedule fire again, from its next tick", runScheduleResume)
	add("remove", "Remove a schedule, and cancel its runs that still wait", runScheduleRemove)
	add("run", "Queue one run of a schedule now", runScheduleRun)
	return cmd
}

// scheduleState is the part of a schedule's JSON that pausing changes.
type scheduleState struct {
	Network   string     `json:"network"`
	Paused    bool       `json:"is_paused"`
	NextRunAt *time.Time `json:"next_run_at"`
}

func runSchedulePause(ctx context.Context, a *app, db *store.Store, format, name string) error {
	if err := db.PauseSchedule(ctx, name, author()); err != nil {
		return err
	}
	return a.printAnswer(format, scheduleState{Network: name, Paused: true}, "Paused the schedule of %s.\n", readable.Inert(name))
}

func runScheduleResume(ctx context.Context, a *app, db *store.Store, format, name string) error {
	next, err := db.ResumeSchedule(ctx, name, author())
	if err != nil {
		return err
	}
	return a.printAnswer(format, scheduleState{Network: name, NextRunAt: next},
		"Resumed the schedule of %s. Next run: %s.\n", readable.Inert(name), timeText(*next))
}

type scheduleRemovedJSON struct {
	Network string `json:"network"`
	Removed bool   `json:"removed"`
}

func runScheduleRemove(ctx context.Context, a *app, db *store.Store, format, name string) error {
	if err := db.RemoveSchedule(ctx, name, author()); err != nil {
		return err
	}
	return a.printAnswer(format, scheduleRemovedJSON{name, true}, "Removed the schedule of %s.\n", readable.Inert(name))
}

func runScheduleRun(ctx context.Context, a *app, db *store.Store, format, name string) error {
	id, err := db.RunSchedule(ctx, name, author())
	if err != nil {
		return err
	}
	return a.printAnswer(format, runJSON{id, "queued"}, "%s", queuedText(id))
}

func queuedText(runID int64) string {
	return fmt.Sprintf("Queued run %d. If no worker is running: headroom worker --once\n", runID)
}

func newScheduleListCommand(a *app) *cobra.Command {
	var format string
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List the schedules",
		Example: `  headroom schedule list`,
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runScheduleList(cmd.Context(), a, format)
		},
	}
	addFormatFlag(cmd, &format, "text", "json")
	return cmd
}

func runScheduleList(ctx context.Context, a *app, format string) error {
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	schedules, err := db.Schedules(ctx)
	if err != nil {
		return err
	}
	list, rows := make([]scheduleJSON, len(schedules)), make([][]string, len(schedules))
	for i, s := range schedules {
		list[i] = newScheduleJSON(s)
		rows[i] = []string{s.Network, s.Cron, s.TimeZone, nextRunText(s), policyText(s.Policy)}
	}
	switch {
	case format == "json":
		return a.printJSON(list)
	case len(rows) == 0:
		a.printf("No schedules. Add one with: headroom schedule add NAME --cron \"30 2 * * *\"\n")
	default:
		a.printTable([]string{"Network", "Cron", "Time zone", "Next run", "Policy"}, rows)
	}
	return nil
}

// scheduleJSON has the names of bi.schedules.
type scheduleJSON struct {
	scheduleState
	Cron        string       `json:"cron"`
	TimeZone    string       `json:"time_zone"`
	Window      *float64     `json:"window_seconds"`
	Statistic   string       `json:"statistic"`
	Growth      float64      `json:"growth"`
	MinSaving   float64      `json:"min_saving"`
	ProposeOnly bool         `json:"propose_only"`
	Verify      bool         `json:"verify"`
	TimeLimit   float64      `json:"time_limit_seconds"`
	MinSamples  int          `json:"min_samples"`
	Query       *string      `json:"query"`
	Step        *float64     `json:"step_seconds"`
	Labels      store.Labels `json:"labels"`
	Author      string       `json:"author"`
}

func newScheduleJSON(s store.Schedule) scheduleJSON {
	p := s.Policy
	shown := scheduleJSON{
		scheduleState: scheduleState{s.Network, s.NextRunAt == nil, s.NextRunAt},
		Cron:          s.Cron, TimeZone: s.TimeZone, Statistic: p.Statistic, Growth: p.Growth, MinSaving: p.MinSaving,
		ProposeOnly: p.ProposeOnly, Verify: p.Verify, TimeLimit: p.TimeLimit.Seconds(), Author: s.Author,
		MinSamples: p.MinSamples,
	}
	if p.Window > 0 {
		shown.Window = new(p.Window.Seconds())
	}
	if q := p.Query; q.PromQL != "" {
		shown.Query, shown.Step, shown.Labels = &q.PromQL, new(q.Step.Seconds()), q.Labels
	}
	return shown
}

func nextRunText(s store.Schedule) string {
	switch {
	case s.NextRunAt == nil:
		return "paused"
	case time.Since(*s.NextRunAt) > time.Minute:
		return timeText(*s.NextRunAt) + " (due: no worker is running)"
	}
	return timeText(*s.NextRunAt)
}

func policyText(p store.Policy) string {
	text := fmt.Sprintf("%s of %s, growth %s, min saving %s",
		p.Statistic, windowValue{&p.Window}, readable.Stated.Percent(p.Growth), readable.Stated.Percent(p.MinSaving))
	if p.MinSamples > 0 {
		text += fmt.Sprintf(", min samples %d", p.MinSamples)
	}
	if p.ProposeOnly {
		text += ", propose only"
	}
	if p.Verify {
		text += ", verify"
	}
	if q := p.Query; q.PromQL != "" {
		text += fmt.Sprintf(", loading %s every %s", readable.Inert(strings.Join(strings.Fields(q.PromQL), " ")), durationValue{&q.Step})
	}
	return text
}
