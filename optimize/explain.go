package optimize

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// explain evaluates a design afresh, and adds its proof and what decides its cost.
func (j job) explain(ctx context.Context, outcome problem.Outcome) (*result.Result, error) {
	j.Sizes = outcome.Sizes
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
	j.addPrices(r, readings, outcome.Pressures)
	j.addDecidingCases(r, outcome.Pressures)
	r.Warnings = append(r.Warnings, j.warnings(r, outcome.Hot)...)
	return r, nil
}

// addPrices marks the binding targets. Loosening a limit loosens it in every
// case, so a subject's price is the sum over its rows.
func (j job) addPrices(r *result.Result, readings []constraint.Reading, pressures []problem.Pressure) {
	type subject struct{ target, index int32 }
	prices := make(map[subject]float64, len(pressures))
	for _, p := range pressures {
		price := 0.0
		if p.Multiplier > 0 {
			price = p.Multiplier * p.Row.Relief(j.Sizes) * p.Row.Limit / j.Set.Targets[p.Row.Target].Limit
		}
		prices[subject{p.Row.Target, j.Set.Subject(p.Row.ID)}] += price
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
func (j job) addDecidingCases(r *result.Result, pressures []problem.Pressure) {
	sys := j.Set.System
	if len(sys.Cases) == 1 {
		return
	}
	most := make([]float64, len(r.Resources))
	for q, c := range evaluate.Busiest(sys) {
		if resource, work := sys.Queues[q].Resource, sys.Cases[c].Loads[q].Work; work > most[resource] {
			most[resource], r.Resources[resource].SizedBy = work, sys.Cases[c].Name
		}
	}
	clear(most)
	for _, p := range pressures {
		d := make([]constraint.Derivative, len(p.Row.Cells))
		p.Row.Excess(j.Sizes, d)
		for k, cell := range p.Row.Cells {
			// A row that binds without a price still counts, below any that has one.
			if force := -d[k].Slope * max(p.Multiplier, 1e-100); force > most[cell.Resource] {
				most[cell.Resource], r.Resources[cell.Resource].SizedBy = force, sys.Cases[p.Row.Case].Name
			}
		}
	}
	for i := range j.Tariffs {
		if t := &j.Tariffs[i]; !t.Stepped() && t.MinRate >= t.MaxRate {
			r.Resources[i].SizedBy = "" // the model does
		}
	}
}

func (j job) warnings(r *result.Result, hot []int32) []string {
	var warnings, names, doubtful []string
	for _, resource := range hot {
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
		warnings = append(warnings, "The cost rests on approximate figures for target "+evaluate.Some(doubtful)+"; --verify checks and corrects them by simulation.")
	}
	return warnings
}
