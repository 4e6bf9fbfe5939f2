package worker

import (
	"cmp"
	"context"
	"slices"

	"github.com/headroom/headroom/cmd/internal/plan"
	"github.com/headroom/headroom/cmd/internal/prometheus"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/store"
)

// Loader carries out runs, also those of a schedule that has a query.
type Loader struct {
	// Server is the worker's Prometheus, or nil if it has none.
	Server *prometheus.Server
}

// Decide is [Decide], after loading what is new. A run that cannot load decides
// nothing: it would go by measurements that it knows to be out of date.
func (l Loader) Decide(ctx context.Context, task *store.Task) (*store.Decision, error) {
	if task.Policy == nil || task.Policy.Query.PromQL == "" {
		return Decide(ctx, task)
	}
	warnings, err := l.load(ctx, task)
	if err != nil {
		return nil, err
	}
	decision, err := Decide(ctx, task)
	if err == nil {
		decision.Warnings = slices.Concat(warnings, decision.Warnings)
	}
	return decision, err
}

func (l Loader) load(ctx context.Context, task *store.Task) (warnings []string, err error) {
	if l.Server == nil {
		return nil, model.Problems{{
			Cause:  "the schedule has a query, but this worker knows no Prometheus",
			Remedy: "give every worker --prometheus-url, or HEADROOM_PROMETHEUS_URL",
		}}
	}
	window := task.Policy.Window
	after := task.Now.Add(-cmp.Or(window, prometheus.DefaultRange))
	// What the window has left behind is not worth loading, but a window of all leaves nothing.
	if loaded := task.LoadedUntil; loaded != nil && (window == 0 || loaded.After(after)) {
		after = *loaded
	}
	measured, err := l.Server.Measure(ctx, task.Network, task.Policy.Query, after, task.Now)
	if err != nil {
		return nil, err
	}
	for _, warning := range measured.Warnings {
		warnings = append(warnings, readable.Sentence(warning))
	}
	// Older measurements hide a query that has dried up, until they leave the window.
	if wasDue := task.Now.Sub(after) >= task.Policy.Query.Step; wasDue && len(measured.Samples) == 0 {
		warnings = append(warnings, "The query gave no measurement after "+moment(after)+".")
	}
	var measurements store.Measurements
	plan.AddMeasured(&measurements, task.Network, measured)
	_, err = task.Load(ctx, &measurements)
	return warnings, err
}
