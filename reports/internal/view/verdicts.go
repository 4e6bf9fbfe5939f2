package view

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// verdict orders what can be said of a target, from good to bad.
type verdict int

const (
	met verdict = iota
	unsettled
	missed
)

func verdictOf(row *result.Target) verdict {
	switch {
	case row.Met == nil:
		return unsettled
	case *row.Met:
		return met
	}
	return missed
}

// target sums up the rows of one of the model's targets.
type target struct {
	model.Target
	index int
	// worst is the row with the worst verdict and, among those, the highest figure.
	worst *result.Target
	// rows counts the subjects by verdict.
	rows    [missed + 1]int
	binding int
	// price is the sum of the rows' shadow prices: all their limits move together.
	price    float64
	accuracy result.Accuracy
}

// summarizeTargets returns the targets that have rows, in the model's order.
func summarizeTargets(n *model.Network, r *result.Result) []target {
	targets := make([]target, len(n.Targets))
	for i := range r.Targets {
		row := &r.Targets[i]
		if row.Index < 0 || row.Index >= len(targets) {
			continue
		}
		t := &targets[row.Index]
		if t.worst == nil {
			t.Target, t.index = n.Targets[row.Index], row.Index
		}
		if t.worst == nil || verdictOf(row) > t.verdict() || verdictOf(row) == t.verdict() && pressure(row) > pressure(t.worst) {
			t.worst = row
		}
		t.rows[verdictOf(row)]++
		t.price += valueOr(row.ShadowPrice, 0)
		t.accuracy = t.accuracy.Weaker(row.Accuracy)
		if row.Binding {
			t.binding++
		}
	}
	return slices.DeleteFunc(targets, func(t target) bool { return t.worst == nil })
}

// pressure is a row's figure as a share of its limit.
func pressure(row *result.Target) float64 {
	switch {
	case row.Value != nil:
		return *row.Value / row.Limit
	case verdictOf(row) == missed:
		return math.Inf(1)
	}
	return 0
}

func (t *target) verdict() verdict { return verdictOf(t.worst) }

// looser is the limit raised by a tenth, but a share at most half way to 1.
func (t *target) looser() float64 {
	if readable.Timed(t.Metric) {
		return 1.1 * t.Limit
	}
	return min(1.1*t.Limit, (1+t.Limit)/2)
}

// saves is what the looser limit saves at the margin. Savings flatten as a limit
// moves on, so reports say "up to".
func (t *target) saves() float64 { return t.price * (t.looser() - t.Limit) }

// weight ranks targets by how much they need attention.
func (t *target) weight() float64 {
	squash := func(x float64) float64 { return 1 - 1/(1+math.Log1p(max(x, 0))) }
	switch {
	case t.verdict() != met:
		return 2*float64(1+t.verdict()) + squash(pressure(t.worst))
	case t.binding > 0 && t.saves() > 0:
		return 2 + squash(t.saves())
	case t.binding > 0:
		return 1 + squash(pressure(t.worst))
	}
	return squash(pressure(t.worst))
}

// countTargets counts the model's targets with a verdict. One that no traffic
// reaches has no rows, and is met.
func (v *report) countTargets(wanted verdict) int {
	count := 0
	if wanted == met {
		count = len(v.network.Targets) - len(v.targets)
	}
	for i := range v.targets {
		if v.targets[i].verdict() == wanted {
			count++
		}
	}
	return count
}

func (v *report) weightiest() *target {
	if len(v.targets) == 0 {
		return nil
	}
	return &v.targets[heaviest(len(v.targets), 1, func(i int) float64 { return v.targets[i].weight() })[0]]
}
