package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/reports/internal/drawing"
)

// stepAt returns what must be done to a link to install a design that chose links or weights.
func stepAt(r *result.Resource) drawing.Step {
	switch l := r.LinkChoice; {
	case l == nil:
	case l.Built && !l.BuiltToday:
		return drawing.Build
	case !l.Built && l.BuiltToday:
		return drawing.Retire
	case valueOr(l.Weight, 0) != valueOr(l.WeightToday, 0):
		return drawing.Reweigh
	}
	return drawing.NoStep
}

func isLeftOut(r *result.Resource) bool { return r.LinkChoice != nil && !r.Built }

// linksToChange returns the places of the links that need a step, in the order of the steps.
func (v *report) linksToChange() (places []int) {
	for i := range v.Resources {
		if stepAt(&v.Resources[i]) != drawing.NoStep {
			places = append(places, i)
		}
	}
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(stepAt(&v.Resources[a]), stepAt(&v.Resources[b])) })
	return places
}

// linksAndWeights lists what to build, retire and type into the routers.
func (v *report) linksAndWeights() document.Section {
	places, most := v.linksToChange(), v.rows(20, inventoryRows)
	if len(places) == 0 {
		return document.Section{}
	}
	table := &document.Table{
		Columns: []document.Column{document.Left("Link"), {Title: "Between", Beneath: "Link"}, document.Left("Step"),
			document.Right("Weight today"), document.Right("Weight")},
	}
	if len(places) > most {
		table.Footer = fmt.Sprintf("And %s more. The XLSX and JSON reports list all.", readable.Whole(len(places)-most))
	}
	for _, i := range places[:min(most, len(places))] {
		r := &v.Resources[i]
		table.Rows = append(table.Rows, document.Row{Cells: document.Cells(
			readable.Name(r.Name), v.ends(i), stepAt(r).String(), readable.Weight(r.WeightToday), readable.Weight(r.Weight))})
	}
	return document.Section{Title: "Links and weights", Table: table}
}

// routingSummary says what the choice of links and weights asks for, and what it saves.
func (v *report) routingSummary() string {
	if v.Routing == nil {
		return ""
	}
	counts := map[drawing.Step]int{}
	for _, i := range v.linksToChange() {
		counts[stepAt(&v.Resources[i])]++
	}
	var steps []string
	for _, s := range []struct {
		drawing.Step
		verb, noun string
	}{{drawing.Build, "build", "link"}, {drawing.Retire, "retire", "link"}, {drawing.Reweigh, "change", "weight"}} {
		if counts[s.Step] > 0 {
			steps = append(steps, s.verb+" "+readable.Count(counts[s.Step], s.noun))
		}
	}
	if len(steps) == 0 {
		return "Keep today's links and weights."
	}
	all := readable.Join(steps)
	return sentences(strings.ToUpper(all[:1])+all[1:]+".", v.routingSaving())
}

func (v *report) routingSaving() string {
	other, what := v.Routing.TodayCost, "today's links at today's weights"
	if other == nil {
		other, what = v.Routing.AllLinksCost, "all the links at the model's weights"
	}
	if other == nil || v.Cost == nil || *v.Cost >= *other {
		return ""
	}
	return fmt.Sprintf("That saves %s on the %s that it would cost to size %s.", readable.Percent(1 - *v.Cost / *other), readable.Money(*other), what)
}

// weakGap is the gap from which a bound over all links and weights says little of the design.
const weakGap = 0.05

// weakBound keeps a reader from taking a wide gap for money that is there to be saved.
func (v *report) weakBound() string {
	if v.Routing == nil || v.verified() || valueOr(v.Gap, 0) < weakGap {
		return ""
	}
	return "That bound is weak: it lets traffic split over any paths, as no weights can, so the cheapest design may cost far more than it."
}

// hasNoRoute reports whether some demands have no route while nothing has failed, for want of links that are built.
func (v *report) hasNoRoute() bool { return len(v.Scenarios) > 0 && v.Scenarios[0].LostDemands > 0 }

// showSteps marks an edge of the map with the weightiest step among its links. Its label gives a weight to set.
func showSteps(e *drawing.Edge, links []string, stateOf func(string) state) {
	e.LeftOut = true
	for _, name := range links {
		r := stateOf(name).Resource
		if e.LeftOut = e.LeftOut && r != nil && isLeftOut(r); r == nil {
			continue
		}
		if step := stepAt(r); step != drawing.NoStep && (e.Step == drawing.NoStep || step < e.Step) {
			if e.Step = step; r.Weight != nil && len(links) == 1 {
				e.Label = "weight " + readable.Weight(r.Weight)
			}
		}
	}
}

// describeStep is a link's step and weight, for its tooltip.
func describeStep(r *result.Resource) string {
	switch {
	case r == nil || r.LinkChoice == nil:
		return ""
	case stepAt(r) == drawing.Reweigh:
		return "from weight " + readable.Weight(r.WeightToday) + " to " + readable.Weight(r.Weight)
	case stepAt(r) == drawing.Build && r.Weight != nil:
		return "build at weight " + readable.Weight(r.Weight)
	}
	return stepAt(r).String()
}
