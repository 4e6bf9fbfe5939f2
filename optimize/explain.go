package optimize

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// explain evaluates a design afresh, and adds its proof and what decides its cost.
func (j job) explain(ctx context.Context, outcome problem.Outcome) (*result.Result, error) {
	var err error
	if j.Design, err = j.WithSizes(ctx, outcome.Sizes); err != nil {
		return nil, err
	}
	r, readings, err := j.Result(ctx)
	if err != nil {
		return nil, err
	}
	if r.Cost == nil || r.Status == result.Unstable || slices.ContainsFunc(readings, func(at constraint.Reading) bool { return !(at.Ratio <= 1+constraint.Tolerance) }) {
		return nil, fmt.Errorf("the design found for %s fails when evaluated afresh; this is a fault in Headroom, so please report it with the model", r.Network)
	}
	bound, gap := max(0, min(outcome.Bound, *r.Cost)), 0.0
	if *r.Cost > 0 {
		gap = 1 - bound / *r.Cost
	}
	r.Status, r.LowerBound, r.Gap = result.Feasible, &bound, &gap
	if gap <= max(j.Gap, 1e-12) {
		r.Status = result.Optimal
	}
	j.addPrices(r, readings, outcome.Duals)
	j.addDecidingCases(r, outcome.Duals)
	if r.Status != result.Optimal && !time.Now().Before(j.deadline) {
		outcome.AtUtilizationCap = nil // it may be that of an unfinished iterate
	}
	r.Warnings = append(r.Warnings, j.warnings(r, outcome.AtUtilizationCap)...)
	return r, nil
}

// addPrices marks the binding targets. Loosening a limit loosens it in every
// case, so a subject's price is the sum over its constraints.
func (j job) addPrices(r *result.Result, readings []constraint.Reading, duals []problem.Dual) {
	type subject struct{ target, index int32 }
	prices := make(map[subject]float64, len(duals))
	for _, p := range duals {
		price := 0.0
		if p.Multiplier > 0 {
			price = p.Multiplier * p.Constraint.Sensitivity(j.Sizes) * p.Constraint.Limit / j.Set.Targets[p.Constraint.Target].Limit
		}
		prices[subject{p.Constraint.Target, j.Set.Subject(p.Constraint.ID)}] += price
	}
	values := make([]float64, len(readings))
	for i, reading := range readings {
		row := &r.Targets[i]
		values[i], row.Binding = prices[subject{reading.Target, j.Set.Subject(reading.ID)}]
		if !row.Binding || values[i] > 0 && evaluate.Figure(values[i]) != nil {
			row.ShadowPrice = &values[i]
		}
	}
}

// addDecidingCases names the case that presses most on each resource, else its busiest.
func (j job) addDecidingCases(r *result.Result, duals []problem.Dual) {
	sys := j.Set.System
	if len(sys.Cases) == 1 {
		return
	}
	most := make([]float64, len(r.Resources))
	for q, c := range j.Busiest() {
		if resource, work := sys.Queues[q].Resource, j.Strain(sys.Cases[c], int32(q)); work > most[resource] {
			most[resource], r.Resources[resource].SizedBy = work, sys.Cases[c].Name
		}
	}
	clear(most)
	for _, p := range duals {
		d := make([]constraint.Derivative, len(p.Constraint.Queues))
		p.Constraint.Excess(j.Sizes, d)
		for k, queue := range p.Constraint.Queues {
			// A constraint that binds without a price still counts, below any that has one.
			if force := -d[k].Slope * max(p.Multiplier, 1e-100); force > most[queue.Resource] {
				most[queue.Resource], r.Resources[queue.Resource].SizedBy = force, sys.Cases[p.Constraint.Case].Name
			}
		}
	}
	for i := range j.Tariffs {
		if t := &j.Tariffs[i]; !t.Stepped() && t.MinRate >= t.MaxRate {
			r.Resources[i].SizedBy = "" // the model does
		}
	}
}

func (j job) warnings(r *result.Result, capped []int32) []string {
	var warnings, names, doubtful []string
	for _, resource := range capped {
		names = append(names, r.Resources[resource].Name)
	}
	if len(names) > 0 {
		warnings = append(warnings, fmt.Sprintf("max_utilization (%g) alone decides the size of %s: no target asks for more headroom there.",
			j.Set.System.Network.UtilizationCap(), evaluate.Some(names)))
	}
	for i := range r.Targets {
		if t := &r.Targets[i]; t.Binding && t.Accuracy == result.Approximate {
			doubtful = append(doubtful, "#"+strconv.Itoa(t.Index))
		}
	}
	if doubtful = slices.Compact(doubtful); len(doubtful) > 0 && !j.Verify {
		advice := "--verify checks and corrects them by simulation."
		if j.kept {
			advice = "`headroom simulate MODEL --design DESIGN` checks them."
		}
		warnings = append(warnings, "The cost rests on approximate figures for target "+evaluate.Some(doubtful)+"; "+advice)
	}
	return warnings
}
