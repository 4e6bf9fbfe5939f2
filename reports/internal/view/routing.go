package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// linkStep is what must be done to a link to install a design that chose links or weights.
// The steps are in the order of their table.
type linkStep int

const (
	noStep linkStep = iota
	build
	retire
	reweigh
)

func (s linkStep) String() string { return [...]string{"", "build", "retire", "set its weight"}[s] }

func stepAt(r *result.Resource) linkStep {
	switch l := r.LinkChoice; {
	case l == nil:
	case l.Built && !l.BuiltToday:
		return build
	case !l.Built && l.BuiltToday:
		return retire
	case valueOr(l.Weight, 0) != valueOr(l.WeightToday, 0):
		return reweigh
	}
	return noStep
}

func isLeftOut(r *result.Resource) bool { return r.LinkChoice != nil && !r.Built }

// linksToChange returns the places of the links that need a step, in the order of the steps.
func (v *report) linksToChange() (places []int) {
	for i := range v.Resources {
		if stepAt(&v.Resources[i]) != noStep {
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
		table.Footer = fmt.Sprintf("And %s more. The CSV, XLSX and JSON reports list all.", readable.Whole(len(places)-most))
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
	counts := map[linkStep]int{}
	for _, i := range v.linksToChange() {
		counts[stepAt(&v.Resources[i])]++
	}
	var steps []string
	for _, s := range []struct {
		linkStep
		verb, noun string
	}{{build, "build", "link"}, {retire, "retire", "link"}, {reweigh, "change", "weight"}} {
		if counts[s.linkStep] > 0 {
			steps = append(steps, s.verb+" "+readable.Count(counts[s.linkStep], s.noun))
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
