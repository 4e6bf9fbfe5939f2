package cli

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/store"
)

type scheduleAddOptions struct {
	schedule store.Schedule
	format   string
}

func newScheduleAddCommand(a *app) *cobra.Command {
	var opts scheduleAddOptions
	cmd := &cobra.Command{
		Use:   "add NAME --cron SPEC",
		Short: "Give a network its schedule, or replace the one that it has",
		Long: `Each run sizes the latest version for its measured traffic plus --growth. That
design replaces the chosen one if the chosen one misses a target at the measured
traffic, or no longer fits the topology, or if it saves at least --min-saving.

With --query, each run first loads what is new from the worker's Prometheus.`,
		Example: `  headroom schedule add checkout --cron "30 2 * * *" --tz Europe/Berlin --growth 10%
  headroom schedule add backbone --cron @weekly --window 28d --statistic max --propose-only
  headroom schedule add checkout --cron @daily --min-samples 1000 \
    --query 'sum by (service) (rate(http_requests_total[5m]))' --label node=service`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: a.completeNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			opts.schedule.Network, opts.schedule.Author = args[0], author()
			if queries, err := usesQuery(cmd, "step", "label"); err != nil {
				return err
			} else if !queries {
				opts.schedule.Policy.Query = store.Query{}
			}
			return runScheduleAdd(cmd.Context(), a, opts)
		},
	}
	flags, policy := cmd.Flags(), &opts.schedule.Policy
	policy.Window, policy.MinSaving = 7*day, 0.05
	flags.StringVar(&opts.schedule.Cron, "cron", "", "when to run: minute, hour, day, month and weekday, or a `SPEC` such as @daily")
	cmd.MarkFlagRequired("cron")
	flags.StringVar(&opts.schedule.TimeZone, "tz", "UTC", "the time `ZONE` of --cron")
	addQueryFlags(cmd, &policy.Query, "begin each run by loading the new rates that this `PROMQL` gives")
	addLevelFlags(cmd, &policy.Window, &policy.Statistic)
	flags.Var(marginValue{&policy.Growth}, "growth", "size for this much more than the measured traffic")
	flags.Var(marginValue{&policy.MinSaving}, "min-saving", "replace a design that still holds only to save this much")
	flags.IntVar(&policy.MinSamples, "min-samples", 0, "with fewer measurements of any source, only propose a design that saves money")
	flags.BoolVar(&policy.ProposeOnly, "propose-only", false, "leave every choice to a person")
	flags.BoolVar(&policy.Verify, "verify", false, "check and correct approximate targets by simulation")
	addTimeLimitFlag(cmd, &policy.TimeLimit, "how long a run may search for a design")
	addFormatFlag(cmd, &opts.format, "text", "json")
	return cmd
}

func runScheduleAdd(ctx context.Context, a *app, opts scheduleAddOptions) error {
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	s := &opts.schedule
	replaced, err := db.SetSchedule(ctx, s)
	if err != nil {
		return err
	}
	if opts.format == "json" {
		return a.printJSON(newScheduleJSON(*s))
	}
	a.printf("Scheduled %s: %s.\n", readable.Inert(s.Network), scheduleText(*s))
	if replaced != nil {
		a.printf("This replaces: %s.\n", scheduleText(*replaced))
	}
	worker := "headroom worker"
	if s.Policy.Query.PromQL != "" {
		worker += " --prometheus-url URL"
	}
	a.printf("Next run: %s. Runs need a worker: %s\n", nextRunText(*s), worker)
	return nil
}

func scheduleText(s store.Schedule) string {
	return fmt.Sprintf("%q in %s; %s", s.Cron, s.TimeZone, policyText(s.Policy))
}

const day = 24 * time.Hour

// addLevelFlags adds --window, whose default the caller has set, and --statistic.
func addLevelFlags(cmd *cobra.Command, window *time.Duration, statistic *string) {
	cmd.Flags().Var(windowValue{window}, "window", "use the measurements of this long before now, or all")
	cmd.Flags().StringVar(statistic, "statistic", "p95", "what to take of each source's measurements: mean, max or pNN")
	cmd.RegisterFlagCompletionFunc("statistic", cobra.FixedCompletions([]string{"mean", "max", "p95", "p99"}, cobra.ShellCompDirectiveNoFileComp))
}

// windowValue is a flag that takes a time with its unit, or all, which is zero.
type windowValue struct{ value *time.Duration }

func (w windowValue) Type() string { return "time" }

func (w windowValue) String() string {
	if *w.value == 0 {
		return "all"
	}
	if *w.value%day == 0 {
		return fmt.Sprintf("%dd", *w.value/day)
	}
	if *w.value%time.Hour == 0 {
		return fmt.Sprintf("%dh", *w.value/time.Hour)
	}
	return w.value.String()
}

func (w windowValue) Set(text string) error {
	if text == "all" {
		*w.value = 0
		return nil
	}
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		return fmt.Errorf("give a unit, as in %sd", text)
	}
	return durationValue(w).Set(text)
}

// marginValue is a flag that takes 0.1 or 10%. Unlike a fractionValue it may be 0, or
// as a percentage 100% and more.
type marginValue struct{ value *float64 }

func (m marginValue) Type() string   { return "fraction" }
func (m marginValue) String() string { return readable.Stated.Percent(*m.value) }

func (m marginValue) Set(text string) error {
	value, err := quantity.Parse(text, quantity.Fraction, "")
	if err != nil {
		return err
	}
	if value >= 1 && !strings.Contains(text, "%") {
		return fmt.Errorf("that is %s; write the percent sign, as in %s%%", readable.Stated.Percent(value), text)
	}
	*m.value = value
	return nil
}
