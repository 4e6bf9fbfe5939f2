package cli

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/store"
)

type trafficAddOptions struct {
	zone   string
	format string
}

func newTrafficAddCommand(a *app) *cobra.Command {
	var opts trafficAddOptions
	cmd := &cobra.Command{
		Use:   "add NAME FILE...",
		Short: "Store measured traffic",
		Long: `A file is a table of time, node, rate (with an optional flow) or of time, from, to,
rate; or an SNDlib matrix. A new rate for the same source and time replaces the
old one, so loading a file twice changes nothing. If any file has a fault, nothing
is stored.`,
		Example: `  headroom traffic add checkout monday.csv --tz Europe/Berlin
  headroom traffic add backbone matrices/*.xml`,
		Args: cobra.MinimumNArgs(2),
		ValidArgsFunction: func(cmd *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveDefault
			}
			return a.completeNames(cmd, args, prefix)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return runTrafficAdd(cmd.Context(), a, opts, args[0], args[1:])
		},
	}
	cmd.Flags().StringVar(&opts.zone, "tz", "UTC", "the time `ZONE` of times that have none")
	addFormatFlag(cmd, &opts.format, "text", "json")
	return cmd
}

type trafficAddedJSON struct {
	Network string `json:"network"`
	store.TrafficChange
	// First and Last span the files' times.
	First    *time.Time `json:"first"`
	Last     *time.Time `json:"last"`
	Warnings []string   `json:"warnings"`
}

func runTrafficAdd(ctx context.Context, a *app, opts trafficAddOptions, name string, paths []string) error {
	zone, err := time.LoadLocation(opts.zone)
	if err != nil {
		return usageErrorf("unknown time zone %q; use a name such as UTC or Europe/Berlin", opts.zone)
	}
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
	files, err := untilCancelled(ctx, func() (*measuredFiles, error) { return readMeasured(n, paths, zone) })
	if err != nil {
		return err
	}
	progress.set("storing the measurements")
	change, err := db.AddTraffic(ctx, n, &files.measurements)
	progress.stop()
	if err != nil {
		return err
	}
	if opts.format == "json" {
		return a.printJSON(trafficAddedJSON{name, change, files.first, files.last, orEmpty(files.warnings)})
	}
	a.logWarnings(files.warnings)
	a.printf("%s: added %s, replaced %s, left %s unchanged.\n", readable.Inert(name),
		readable.Count(change.Added, "measurement"), readable.Whole(change.Replaced), readable.Whole(change.Unchanged))
	if files.first != nil {
		a.printf("They are from %s to %s.\n", timeText(*files.first), timeText(*files.last))
	}
	files.arrivals.print(a, "Arrivals", readable.UnitsOf(n).JobRate)
	files.demands.print(a, "Demands", readable.UnitsOf(n).Bandwidth)
	return nil
}

// measuredFiles is what was read from files of measured traffic.
type measuredFiles struct {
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
func readMeasured(n *model.Network, paths []string, zone *time.Location) (*measuredFiles, error) {
	demands := map[store.Source][]string{}
	for _, d := range n.Demands {
		pair := store.Source{From: d.From, To: d.To}
		demands[pair] = append(demands[pair], d.Name)
	}
	var files measuredFiles
	var all model.Problems
	for _, path := range paths {
		file, err := format.ReadMeasurements(path, n, zone)
		if problems, ok := errors.AsType[model.Problems](err); ok {
			all = append(all, problems...)
		} else if err != nil {
			return nil, err
		} else {
			files.add(file, storedSources(file, demands))
		}
	}
	if len(all) > 0 {
		return nil, all
	}
	if files.last != nil && time.Until(*files.last) > 5*time.Minute {
		files.warnings = append(files.warnings, "some measurements lie in the future, where only --window all sees them; check --tz")
	}
	return &files, nil
}

// storedSources names a demand only where its pair of sites has others, so that the
// measurements still apply when a later version renames it.
func storedSources(file *format.Measured, demands map[store.Source][]string) []store.Source {
	sources := make([]store.Source, len(file.Sources))
	for i, s := range file.Sources {
		sources[i] = store.Source(s)
		pair := store.Source{From: s.From, To: s.To}
		hasOthers := slices.ContainsFunc(demands[pair], func(name string) bool { return name != s.Flow })
		if s.Node == "" && (!hasOthers || len(file.Matrices) > 0) {
			sources[i] = pair
		}
	}
	return sources
}

func (f *measuredFiles) add(file *format.Measured, sources []store.Source) {
	f.warnings = append(f.warnings, file.Warnings...)
	for _, at := range file.Matrices {
		f.measurements.AddMatrix(at)
		f.span(at)
	}
	for _, sample := range file.Samples {
		f.measurements.Add(sources[sample.Source], sample.Time, sample.Rate)
		f.span(sample.Time)
		if file.Sources[sample.Source].Node != "" {
			f.arrivals.add(sample.Rate)
		} else {
			f.demands.add(sample.Rate)
		}
	}
}

func (f *measuredFiles) span(at time.Time) {
	switch {
	case f.first == nil:
		f.first, f.last = new(at), new(at)
	case at.Before(*f.first):
		*f.first = at
	case at.After(*f.last):
		*f.last = at
	}
}
