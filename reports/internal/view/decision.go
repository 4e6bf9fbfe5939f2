package view

import (
	"fmt"
	"math"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// headline is the decision, with any loss of traffic that targets which are met would hide.
func (v *report) headline() string {
	if worst, _ := v.worstLoss(); worst != nil && v.Status.Holds() {
		return v.decision() + ". But a failure cuts off " + v.units.Bandwidth(worst.LostTraffic, readable.Figure)
	}
	return v.decision()
}

// decision is one sentence.
func (v *report) decision() string {
	if v.Budget != nil {
		return v.budgetDecision()
	}
	all := len(v.network.Targets)
	switch v.Status {
	case result.Optimal, result.Feasible:
		goal := "meet " + every(all)
		if all == 0 {
			goal = "keep every queue stable"
		}
		if v.plan != nil {
			goal += " in " + everyPeriod(len(v.Periods))
		}
		return "Spend " + optional(v.Cost, v.units.Cost) + " to " + goal + v.againstToday()
	case result.Infeasible:
		if len(v.Conflict) > 0 && v.Conflict[0].Target == nil {
			return "No design can carry the traffic"
		}
		if all == 1 {
			return "No design can meet the target"
		}
		return "No design can meet all the targets"
	case result.Unknown:
		if v.verified() {
			return "No design was found that holds up in simulation"
		}
		return "No design was found, and none was ruled out"
	case result.Unstable:
		return "This capacity cannot keep up with the traffic"
	case result.Missed:
		if v.hasNoRoute() {
			return "These links leave " + readable.Count(v.Scenarios[0].LostDemands, "demand") + " without a route"
		}
		return "This capacity misses " + some(v.countTargets(missed), all)
	case result.Inconclusive:
		if open := all - v.countTargets(met); open > 0 {
			return "It is not settled whether this capacity meets " + some(open, all)
		}
		return "It is not settled whether this capacity is enough"
	}
	if all == 0 {
		return "This capacity keeps every queue stable"
	}
	return "This capacity meets " + every(all)
}

func every(targets int) string {
	switch targets {
	case 1:
		return "the target"
	case 2:
		return "both targets"
	}
	return "all " + readable.Count(targets, "target")
}

func some(part, targets int) string {
	if part == targets {
		return every(targets)
	}
	return readable.Whole(part) + " of " + readable.Count(targets, "target")
}

// saving is what the design costs less than today, where both are known.
func (v *report) saving() (saved float64, known bool) {
	if v.Cost == nil || v.CurrentCost == nil || v.Status != result.Optimal && v.Status != result.Feasible {
		return 0, false
	}
	if same(*v.Cost, *v.CurrentCost) {
		return 0, true
	}
	return *v.CurrentCost - *v.Cost, true
}

func same(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) }

func (v *report) againstToday() string {
	saved, known := v.saving()
	switch {
	case !known:
		return ""
	case saved == 0:
		return ", the same as today"
	case *v.CurrentCost == 0:
		return ", on top of what is already paid for"
	}
	direction := "less"
	if saved < 0 {
		direction = "more"
	}
	return fmt.Sprintf(": %s %s than today's %s",
		readable.Percent(math.Abs(saved) / *v.CurrentCost), direction, readable.Money(*v.CurrentCost))
}

// summary gives the reasons for the headline.
func (v *report) summary() []string {
	switch {
	case v.designed() && v.plan != nil:
		return v.planSummary()
	case v.designed() && v.Budget != nil:
		return v.budgetSummary()
	case v.Status == result.Infeasible && v.Budget != nil:
		return []string{"Raise the budget, or loosen a target."}
	}
	switch v.Status {
	case result.Optimal, result.Feasible:
		return present(v.todaysVerdict(), v.purchaseSummary(), v.routingSummary(), v.driver(), v.shedding(), v.losses(), sentences(v.proof(), v.weakBound()))
	case result.Infeasible:
		return present(v.periodsMissed(), v.conflictSummary(), v.remedy())
	case result.Unknown:
		return present(v.worstMiss(), v.floor(), "Allow more time with --time-limit, loosen a target or raise a cap.")
	}
	cost := ""
	if v.Cost != nil {
		cost = "It costs " + v.units.Cost(*v.Cost) + "."
	}
	state := ""
	if v.StateProbability != nil {
		state = "The probability of the given queue lengths is " + readable.Stated.Number(*v.StateProbability) + "."
	}
	return present(sentences(cost, v.bottleneck()), v.periodsMissed(), v.room(), v.shedding(), v.worstMiss(), v.losses(), state)
}

// proof says how sure it is that nothing cheaper exists.
func (v *report) proof() string {
	within := ""
	if gap := valueOr(v.Gap, 0); gap > 1e-12 {
		within = readable.Rounding{Digits: 2, Direction: 1}.Percent(max(gap, 1e-8))
	}
	if v.Status == result.Feasible {
		switch {
		case v.Replay != nil:
			return "The design holds on a replay of the logs. It is not proven to be the cheapest."
		case v.verified():
			return "The design was checked by simulation. It is not proven to be the cheapest."
		case v.LowerBound == nil || within == "":
			return "It is not proven to be the cheapest."
		}
		return "No cheaper design was found, but that is not proven. The proof rules out only those below " +
			readable.Money(*v.LowerBound) + ", a gap of " + within + "."
	}
	proof := "No cheaper design exists: that is proven"
	if v.Routing != nil {
		proof = "No cheaper design exists, whichever links and weights are chosen: that is proven"
		if !v.network.OptimizeWeights {
			proof = "No cheaper design exists, whichever links are built: that is proven"
		}
	}
	if within != "" {
		proof += " to within " + within
	}
	switch v.Accuracy {
	case result.Approximate:
		return proof + ", for formulas that are approximate here."
	case result.UpperBound:
		return proof + ", for figures that err on the safe side. Exact ones might allow less."
	}
	return proof + "."
}

func (v *report) floor() string {
	if valueOr(v.LowerBound, 0) <= 0 {
		return ""
	}
	return "Any design would cost at least " + v.units.Cost(*v.LowerBound) + "."
}

// figures are the main numbers of a design.
func (v *report) figures() []document.Figure {
	if v.Cost == nil || v.Status == result.Unknown {
		return nil
	}
	label := readable.Name(v.units.CostLabel())
	figures := []document.Figure{{Label: "Total cost", Value: readable.Money(*v.Cost), Note: label}}
	if saved, known := v.saving(); known && *v.CurrentCost > 0 {
		against := document.Figure{Label: "Less than today", Value: readable.Money(math.Abs(saved)), Note: "today " + readable.Money(*v.CurrentCost)}
		if saved < 0 {
			against.Label = "More than today"
		}
		figures = append(figures, against)
	}
	if all := len(v.network.Targets); all > 0 {
		held := document.Figure{Label: "Targets met", Value: fmt.Sprintf("%d of %d", v.countTargets(met), all)}
		if len(v.Scenarios) > 1 {
			held.Note = "over " + readable.Count(len(v.Scenarios), "scenario")
		}
		figures = append(figures, held)
	}
	figures = append(figures, v.roomFigure()...)
	if worst, _ := v.worstLoss(); worst != nil {
		figures = append(figures, document.Figure{Label: "Traffic cut off", Tone: document.Bad,
			Value: v.units.Bandwidth(worst.LostTraffic, readable.Figure), Note: "in " + readable.Name(worst.Name)})
	}
	if q := v.busiestQueue(); q != nil && q.Utilization != nil {
		figures = append(figures, document.Figure{
			Label: "Highest utilization", Value: readable.Percent(*q.Utilization), Note: "at " + readable.Name(q.Resource)})
	}
	return figures
}
