package cli

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/cmd/internal/plan"
	"github.com/headroom/headroom/cmd/internal/prometheus"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/store"
)

type trafficAddOptions struct {
	zone   string
	format string
	query  store.Query
	since  time.Duration
	source prometheusOptions
}

func newTrafficAddCommand(a *app) *cobra.Command {
	opts := trafficAddOptions{since: prometheus.DefaultRange}
	cmd := &cobra.Command{
		Use:   "add NAME [FILE...]",
		Short: "Store measured traffic",
		Long: `A file is a table of time, node, rate (with an optional flow) or of time, from, to,
rate; a dashboard's export; or an SNDlib matrix. --query loads from Prometheus
instead. A new rate for the same source and time replaces the old one, so loading
twice changes nothing. If anything has a fault, nothing is stored.`,
		Example: `  headroom traffic add checkout monday.csv --tz Europe/Berlin
  headroom traffic add backbone matrices/*.xml
  headroom traffic add checkout --since 30d \
    --query 'sum by (service) (rate(http_requests_total[5m]))' --label node=service`,
		Args: cobra.MinimumNArgs(1),
		ValidArgsFunction: func(cmd *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveDefault
			}
			return a.completeNames(cmd, args, prefix)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			read, err := opts.reader(cmd, args[1:])
			if err != nil {
				return err
			}
			return runTrafficAdd(cmd.Context(), a, opts.format, args[0], read)
		},
	}
	cmd.Flags().StringVar(&opts.zone, "tz", "UTC", "the time `ZONE` of times that have none")
	addQueryFlags(cmd, &opts.query, "load the rates that this `PROMQL` gives, in place of files")
	cmd.Flags().Var(spanValue{windowValue{&opts.since}}, "since", "how far back from now --query loads")
	addPrometheusFlags(cmd, &opts.source)
	addFormatFlag(cmd, &opts.format, "text", "json")
	return cmd
}

// trafficReader gets a network's measurements from files or from Prometheus.
type trafficReader func(context.Context, *model.Network) (*newTraffic, error)

// reader checks all that can be checked without the database.
func (o trafficAddOptions) reader(cmd *cobra.Command, paths []string) (trafficReader, error) {
	queries, err := usesQuery(cmd, "since", "step", "label", "prometheus-url", "prometheus-timeout")
	switch {
	case err != nil:
		return nil, err
	case queries && len(paths) > 0:
		return nil, usageErrorf("give files or --query, not both")
	case queries && cmd.Flags().Changed("tz"):
		return nil, usageErrorf("--tz applies only to files, since Prometheus's times have a zone; drop it")
	case queries:
		return o.queryReader()
	case len(paths) == 0:
		return nil, usageErrorf("name the measurements: give a FILE, or --query")
	}
	zone, err := time.LoadLocation(o.zone)
	if err != nil {
		return nil, usageErrorf("unknown time zone %q; use a name such as UTC or Europe/Berlin", o.zone)
	}
	return func(_ context.Context, n *model.Network) (*newTraffic, error) { return readMeasured(n, paths, zone) }, nil
}

func (o trafficAddOptions) queryReader() (trafficReader, error) {
	if err := o.query.Validate(o.since); err != nil {
		return nil, err
	}
	server, err := o.source.server()
	if err != nil {
		return nil, err
	}
	if server == nil {
		return nil, usageErrorf("--query needs a server; give --prometheus-url, or set HEADROOM_PROMETHEUS_URL")
	}
	return func(ctx context.Context, n *model.Network) (*newTraffic, error) {
		now := time.Now()
		measured, err := server.Measure(ctx, n, o.query, now.Add(-o.since), now)
		if err != nil {
			return nil, err
		}
		if len(measured.Samples) == 0 {
			return nil, model.Problems{{
				Place:  "--query",
				Cause:  strings.Join(append([]string{"it gives no measurement of the model's traffic"}, measured.Warnings...), "; "),
				Remedy: "check the query and --since, and that --label names the label that tells the sources apart",
			}}
		}
		var traffic newTraffic
		traffic.add(n, measured)
		return &traffic, nil
	}, nil
}

type trafficAddedJSON struct {
	Network string `json:"network"`
	store.TrafficChange
	// First and Last span the times that were read.
	First    *time.Time `json:"first"`
	Last     *time.Time `json:"last"`
	Warnings []string   `json:"warnings"`
}

func runTrafficAdd(ctx context.Context, a *app, outputFormat, name string, read trafficReader) error {
	db, err := a.openStore(ctx)
	if err != nil {
		return err
	}
	n, _, err := db.Model(ctx, name, 0)
	if err != nil {
		return err
	}
	progress := a.startProgress("reading the measurements")
	defer progress.stop()
	traffic, err := untilCancelled(ctx, func() (*newTraffic, error) { return read(ctx, n) })
	if err != nil {
		return err
	}
	progress.set("storing the measurements")
	change, err := db.AddTraffic(ctx, n, &traffic.measurements)
	progress.stop()
	if err != nil {
		return err
	}
	if outputFormat == "json" {
		return a.printJSON(trafficAddedJSON{name, change, traffic.first, traffic.last, orEmpty(traffic.warnings)})
	}
	a.logWarnings(traffic.warnings)
	a.printf("%s: added %s, replaced %s, left %s unchanged.\n", readable.Inert(name),
		readable.Count(change.Added, "measurement"), readable.Whole(change.Replaced), readable.Whole(change.Unchanged))
	if traffic.first != nil {
		a.printf("They are from %s to %s.\n", timeText(*traffic.first), timeText(*traffic.last))
	}
	traffic.arrivals.print(a, "Arrivals", readable.UnitsOf(n).JobRate)
	traffic.demands.print(a, "Demands", readable.UnitsOf(n).Bandwidth)
	a.printf("Schedules size for measurements, and optimize for the model's own rates. See: headroom schedule add --help\n")
	return nil
}

// newTraffic is what was read, and is yet to be stored.
type newTraffic struct {
	measurements      store.Measurements
	first, last       *time.Time
	arrivals, demands rateRange
	warnings          []string
}

// rateRange spans the rates that were read, so that a wrong unit is seen.
type rateRange struct {
	low, high float64
	used      bool
}

func (r *rateRange) add(rate float64) {
	if !r.used {
		r.low, r.used = rate, true
	}
	r.low, r.high = min(r.low, rate), max(r.high, rate)
}

func (r rateRange) print(a *app, what string, write func(float64, readable.Rounding) string) {
	if r.used {
		a.printf("%s range from %s to %s.\n", what, write(r.low, readable.Figure), write(r.high, readable.Figure))
	}
}

// readMeasured reads every file, so that all faults come at once.
func readMeasured(n *model.Network, paths []string, zone *time.Location) (*newTraffic, error) {
	var traffic newTraffic
	var all model.Problems
	for _, path := range paths {
		file, err := format.ReadMeasurements(path, n, zone)
		if problems, ok := errors.AsType[model.Problems](err); ok {
			all = append(all, problems...)
		} else if err != nil {
			return nil, err
		} else {
			traffic.add(n, file)
		}
	}
	if len(all) > 0 {
		return nil, all
	}
	if traffic.last != nil && time.Until(*traffic.last) > 5*time.Minute {
		traffic.warnings = append(traffic.warnings, "some measurements lie in the future, where only --window all sees them; check --tz")
	}
	return &traffic, nil
}

func (t *newTraffic) add(n *model.Network, measured *format.Measured) {
	plan.AddMeasured(&t.measurements, n, measured)
	t.warnings = append(t.warnings, measured.Warnings...)
	for _, at := range measured.Matrices {
		t.span(at)
	}
	for _, sample := range measured.Samples {
		t.span(sample.Time)
		if measured.Sources[sample.Source].Node != "" {
			t.arrivals.add(sample.Rate)
		} else {
			t.demands.add(sample.Rate)
		}
	}
}

func (t *newTraffic) span(at time.Time) {
	switch {
	case t.first == nil:
		t.first, t.last = new(at), new(at)
	case at.Before(*t.first):
		*t.first = at
	case at.After(*t.last):
		*t.last = at
	}
}
