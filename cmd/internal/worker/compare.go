package worker

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/store"
)

// noise is the saving that the solver's default gap could explain. It never counts.
const noise = 1e-6

// compare decides between a new design and the chosen one, which is nil if the
// network has none.
func compare(design *result.Result, chosen *standing, policy store.Policy) *store.Decision {
	decision := &store.Decision{}
	if chosen != nil {
		decision.PreviousCost = chosen.cost
	}
	if !design.Status.Holds() {
		decision.Outcome, decision.Reason = store.Infeasible, noDesign(design, chosen)
		return decision
	}
	var replace bool
	switch replace, decision.Reason = shouldReplace(design, chosen, policy.MinSaving); {
	case !replace:
		decision.Outcome = store.Kept
	case policy.ProposeOnly:
		decision.Outcome = store.Proposed
	default:
		decision.Outcome = store.Chosen
	}
	return decision
}

func shouldReplace(design *result.Result, chosen *standing, minSaving float64) (replace bool, reason string) {
	switch {
	case chosen == nil:
		return true, "the network had no chosen design"
	case chosen.fits && sameSizes(design, chosen.design) && samePeriods(design, chosen.design):
		return false, fmt.Sprintf("the new design is the same as design %d", chosen.id())
	case chosen.fault != "":
		return true, chosen.String()
	}
	saved := *chosen.cost - *design.Cost
	if saved <= noise**chosen.cost {
		return false, fmt.Sprintf("%v, and the new one saves nothing", chosen)
	}
	saving := saved / *chosen.cost
	if above(minSaving, saving) {
		return false, fmt.Sprintf("%v, and the new one saves %s, less than %s", chosen, readable.Percent(saving), readable.Percent(minSaving))
	}
	return true, fmt.Sprintf("the new design saves %s on design %d", readable.Percent(saving), chosen.id())
}

func samePeriods(a, b *result.Result) bool {
	return slices.EqualFunc(a.Periods, b.Periods, func(p, q result.Period) bool {
		return p.Name == q.Name && maps.Equal(p.Capacities(), q.Capacities())
	})
}

// fewSamples is the count below which a saving gets a warning, where the schedule
// asks for no count of its own.
const fewSamples = 12

// doubtSaving amends a decision to replace a design that still holds, if a source has
// few measurements: one quiet hour would otherwise shrink the network. A design that
// misses its targets is replaced on any evidence.
func doubtSaving(decision *store.Decision, sparsest *store.Level, minSamples int) {
	if sparsest == nil {
		return
	}
	evidence := fmt.Sprintf("%s has %s in the window", sparsest, readable.Count(sparsest.Count, "measurement"))
	switch {
	case sparsest.Count < minSamples:
		decision.Outcome = store.Proposed
		decision.Reason += fmt.Sprintf(", but %s, and --min-samples is %d", evidence, minSamples)
	case minSamples == 0 && sparsest.Count < fewSamples:
		decision.Warnings = append(decision.Warnings, fmt.Sprintf(
			"The saving rests on little: %s. To leave such a choice to a person, give the schedule --min-samples %d.", evidence, fewSamples))
	}
}

// sameSizes compares two designs for the same resources.
func sameSizes(a, b *result.Result) bool {
	sizes := b.Capacities()
	for name, size := range a.Capacities() {
		other := sizes[name]
		if reweighted := size.Weight != other.Weight && min(size.Weight, other.Weight) > 0; reweighted {
			return false
		}
		if !same(size.Rate, other.Rate) || size.Servers != other.Servers || max(size.Replicas, 1) != max(other.Replicas, 1) {
			return false
		}
	}
	return true
}

// noDesign gives the conflict, and says how the design that stays is doing.
func noDesign(design *result.Result, chosen *standing) string {
	reason := "no design that meets the targets was found, though none is ruled out"
	if design.Status == result.Infeasible {
		reason = "no design can meet the targets: " + conflictText(design.Conflict)
	}
	if chosen != nil {
		reason += "; " + chosen.String()
	}
	return reason
}

// conflictText gives the first few reasons. The design has them all.
func conflictText(conflict []result.Conflict) string {
	const shown = 3
	var reasons []string
	for _, c := range conflict[:min(shown, len(conflict))] {
		reasons = append(reasons, c.Reason)
	}
	if len(conflict) > shown {
		reasons = append(reasons, fmt.Sprintf("and %d more", len(conflict)-shown))
	}
	return strings.Join(reasons, "; ")
}
