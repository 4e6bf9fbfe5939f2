// Package worker decides runs: what traffic to size a design for, and whether that
// design should replace the chosen one. The store hands out the runs and keeps what
// is decided; see [store.Store.Work].
package worker

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/headroom/headroom/cmd/internal/plan"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
	"github.com/headroom/headroom/store"
)

// Decide carries out one run.
func Decide(ctx context.Context, task *store.Task) (*store.Decision, error) {
	if task.Policy == nil {
		return decideSubmitted(ctx, task)
	}
	return decideScheduled(ctx, task, *task.Policy)
}

// decideSubmitted does what the optimize command would: it takes the model's own
// traffic, and chooses only a network's first design.
func decideSubmitted(ctx context.Context, task *store.Task) (*store.Decision, error) {
	submitted := plan.Model{Network: task.Network, Version: task.Version}
	design, err := plan.Solve(ctx, submitted, optimize.Options{Start: start(task), StartPeriods: cmp.Or(task.Chosen, &result.Result{}).Periods})
	if err != nil {
		return nil, err
	}
	chosen, err := review(ctx, task, task.Network, false)
	if err != nil {
		return nil, err
	}
	decision := compare(design, chosen, store.Policy{ProposeOnly: chosen != nil})
	if decision.Design, err = plan.NewDesign(ctx, submitted, design, task.Author); err != nil {
		return nil, err
	}
	return decision, nil
}

// decideScheduled sizes a design for the measured traffic plus growth, but judges the
// chosen one without growth. The room between the two is what stops flapping.
func decideScheduled(ctx context.Context, task *store.Task, policy store.Policy) (*store.Decision, error) {
	if task.Network.Plan != nil { // it came with a version after the schedule
		return nil, store.ErrScheduledPlan
	}
	m := measure(task.Network, task.Levels)
	if m.first == nil && len(m.outside) == 0 && policy.Query.PromQL != "" {
		// The model's own rates must not pass for what the query found.
		return &store.Decision{Outcome: store.Kept, Reason: "the query has given no measurement of the model's traffic; check it, and --label", Warnings: m.warnings}, nil
	}
	if m.first == nil && len(m.outside) > 0 {
		return &store.Decision{Outcome: store.Kept, Reason: outsideWindow(m.outside, task.Now), Warnings: m.warnings}, nil
	}
	traffic := grown(m.traffic, policy.Growth)
	sizedFor := plan.Model{Network: task.Network.WithTraffic(traffic), Version: task.Version, Warnings: append(basis(m, policy), m.warnings...)}
	design, err := plan.Solve(ctx, sizedFor, optimize.Options{TimeLimit: policy.TimeLimit, Verify: policy.Verify, Start: start(task)})
	if err != nil {
		return nil, err
	}
	chosen, err := review(ctx, task, task.Network.WithTraffic(m.traffic), policy.Verify)
	if err != nil {
		return nil, err
	}
	decision := compare(design, chosen, policy)
	if decision.Design, err = plan.NewDesign(ctx, sizedFor, design, task.Author); err != nil {
		return nil, err
	}
	decision.Design.Traffic = traffic
	decision.MeasuredFrom, decision.MeasuredTo, decision.Warnings = m.first, m.last, m.warnings
	replaces := decision.Outcome == store.Chosen || decision.Outcome == store.Proposed
	if chosenHolds := chosen != nil && chosen.fault == ""; replaces && chosenHolds {
		doubtSaving(decision, m.sparsest, policy.MinSamples)
	}
	return decision, nil
}

// start makes sure that a search which runs out of time does no worse than the
// chosen design, where that holds.
func start(task *store.Task) map[string]model.Capacity {
	if task.Chosen == nil {
		return nil
	}
	return task.Chosen.Capacities()
}

// basis tells a report's reader that its traffic is not the model's.
func basis(m measured, policy store.Policy) []string {
	growth := ""
	if policy.Growth > 0 {
		growth = ", plus " + readable.Percent(policy.Growth) + " growth"
	}
	switch {
	case m.first != nil:
		return []string{fmt.Sprintf("This design is sized for measured traffic: each source's %s from %s to %s%s.",
			policy.Statistic, moment(*m.first), moment(*m.last), growth)}
	case growth != "":
		return []string{"This design is sized for the model's traffic" + growth + "."}
	}
	return nil
}

// outsideWindow explains a window that holds none of the measurements.
func outsideWindow(levels []store.Level, now time.Time) string {
	var newest time.Time
	for _, level := range levels {
		if level.Newest != nil && level.Newest.After(newest) {
			newest = *level.Newest
		}
	}
	switch {
	case newest.IsZero():
		return "all measurements have aged out of the window and were removed; load new ones"
	case newest.After(now):
		return "no measurement lies in the window: the newest is from " + moment(newest) + ", in the future; check their time zone"
	}
	return "all measurements have aged out of the window: the newest is from " + moment(newest) + "; load new ones, or widen --window"
}

func moment(t time.Time) string { return t.UTC().Format("2006-01-02 15:04 MST") }
