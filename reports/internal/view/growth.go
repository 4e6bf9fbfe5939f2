package view

import (
	"fmt"
	"math"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// roomOf writes a factor as the share by which traffic may grow, or must fall. It errs on the safe side.
func roomOf(factor float64) string {
	switch {
	case factor >= 11:
		return readable.Rounding{Digits: 3, Direction: -1}.Number(factor) + " times"
	case factor >= 1:
		return readable.Rounding{Digits: 3, Direction: -1}.Percent(math.Round((factor-1)*1e6) / 1e6)
	}
	return readable.Rounding{Digits: 3, Direction: 1}.Percent(1 - factor)
}

// room says how much more traffic the design can take, and what gives way first.
func (v *report) room() string {
	g := v.Growth
	switch {
	case g == nil || v.Status == result.Infeasible:
		return ""
	case g.Factor == nil:
		return "Traffic can grow a thousandfold without missing a target; no limit was found."
	}
	limit := "max_utilization at " + readable.Name(g.Subject)
	if g.Target != nil {
		if limit = "target #" + fmt.Sprint(*g.Target); g.Subject != "network" {
			limit += " for " + readable.Name(g.Subject)
		}
	}
	if name := v.scenario(g.Scenario); name != "" {
		limit += " in scenario " + name
	}
	if g.Period != "" {
		limit += " in period " + readable.Name(g.Period)
	}
	hedge := map[result.Accuracy]string{result.UpperBound: "at least ", result.Approximate: "about ", result.Replayed: "about "}[g.Accuracy]
	switch factor := *g.Factor; {
	case factor == 0:
		return "Less traffic would not help: " + limit + " is missed even with next to none."
	case factor < 1 && g.Accuracy == result.UpperBound:
		return "A fall in traffic of " + roomOf(factor) + " is enough to meet " + limit + "."
	case factor < 1:
		return "Traffic would have to fall by " + hedge + roomOf(factor) + " to meet " + limit + "."
	case factor < 1+1e-6:
		return "Traffic has no room to grow: " + limit + " is at its limit."
	case factor >= 11:
		return "Traffic can grow to " + hedge + roomOf(factor) + " its size; then " + limit + " gives way."
	default:
		return "Traffic can grow by " + hedge + roomOf(factor) + "; then " + limit + " gives way."
	}
}

func (v *report) roomFigure() []document.Figure {
	if v.Growth == nil || v.Growth.Factor == nil || *v.Growth.Factor < 1 {
		return nil
	}
	return []document.Figure{{Label: "Room to grow", Value: roomOf(*v.Growth.Factor), Note: "until " + readable.Name(v.Growth.Subject) + " gives way"}}
}

// budgetDecision is the headline of a design for a budget.
func (v *report) budgetDecision() string {
	budget, g := "A budget of "+v.units.Cost(*v.Budget), v.Growth
	switch {
	case v.Status == result.Unknown:
		return "No design was found within a budget of " + v.units.Cost(*v.Budget)
	case g == nil || g.Factor != nil && *g.Factor == 0:
		return budget + " buys no design that meets the targets"
	case g.Factor == nil:
		return budget + " carries over a thousand times today's traffic"
	case *g.Factor < 1:
		return budget + " carries only " + readable.Rounding{Digits: 3, Direction: -1}.Percent(*g.Factor) + " of today's traffic"
	}
	return budget + " carries " + readable.Rounding{Digits: 3, Direction: -1}.Number(*g.Factor) + " times today's traffic"
}

// budgetSummary is for a design that holds.
func (v *report) budgetSummary() []string {
	proof := "No design with more room was found within the budget, but that is not proven."
	if v.Status == result.Optimal {
		proof = "No design within the budget has more room: that is proven."
		if v.Accuracy != result.Exact {
			proof = "No design within the budget has more room: that is proven, for figures that are not all exact."
		}
	}
	return present(sentences("The design costs "+optional(v.Cost, v.units.Cost)+".", v.purchaseSummary()),
		sentences(v.room(), "The figures below are at today's traffic."), v.shedding(), v.losses(), proof)
}
