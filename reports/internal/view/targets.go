package view

import (
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

func (v *report) loosening(t *target) string {
	if t.saves() <= 0 {
		return ""
	}
	saved := t.saves()
	if v.Cost != nil {
		saved = min(saved, *v.Cost)
	}
	return fmt.Sprintf("A limit of %s would save up to %s.", v.units.Metric(t.Metric, t.looser(), readable.Stated), v.units.Cost(saved))
}

// driver says why the design costs what it does.
func (v *report) driver() string {
	var binding []*target
	for _, i := range heaviest(len(v.targets), 2, func(i int) float64 { return v.targets[i].weight() }) {
		if v.targets[i].binding > 0 {
			binding = append(binding, &v.targets[i])
		}
	}
	limitOn := func(t *target) string {
		return "the limit of " + v.units.Limit(t.Target) + " on the " + v.units.Target(t.Target)
	}
	switch {
	case len(v.targets) == 0:
		return ""
	case len(binding) == 0:
		t := v.weightiest()
		return "No target drives the cost. The tightest is " + limitOn(t) + ", which reaches " + v.figure(t.worst) + "."
	}
	why := "The cost is driven by " + limitOn(binding[0]) + "."
	switch priced := binding[0].saves() > 0; {
	case len(binding) > 1 && priced:
		why = "The cost is driven most by " + limitOn(binding[0]) + "."
	case len(binding) > 1:
		why = "Several targets drive the cost, among them " + limitOn(binding[0]) + "."
	}
	if v.length == Screen {
		return why
	}
	return sentences(why, v.loosening(binding[0]))
}

// worstMiss names the target that is furthest from met.
func (v *report) worstMiss() string {
	t := v.weightiest()
	if t == nil || t.verdict() == met || t.worst.Value == nil || v.length == Screen {
		return ""
	}
	return fmt.Sprintf("The %s reaches %s, against a limit of %s.", v.units.Target(t.Target), v.figure(t.worst), v.units.Limit(t.Target))
}

// figure writes a row's value beside its limit.
func (v *report) figure(row *result.Target) string {
	if row.Value == nil {
		return readable.None
	}
	text := v.units.Against(row.Metric, *row.Value, row.Limit)
	if row.Accuracy == result.UpperBound {
		return "≤ " + text
	}
	return text
}

func (v *report) targetTable() document.Section {
	shown := choose(len(v.targets), v.rows(6, 100), func(i int) float64 { return v.targets[i].weight() })
	table := &document.Table{
		Columns: []document.Column{
			document.Left("Target"), document.Right("Limit"), document.Right("Result"), document.Left("Verdict"), document.Left("Accuracy")},
		Footer: more(len(shown), len(v.targets), "most pressing"),
	}
	for _, i := range shown {
		t := &v.targets[i]
		cells := document.Cells(v.targetName(t.index), v.units.Limit(t.Target), v.figure(t.worst), "", readable.Accuracy(t.accuracy))
		if t.worst.Value != nil {
			const limitAt = 0.8
			cells[2].Bar = &document.Bar{Value: limitAt * pressure(t.worst), Mark: limitAt}
		}
		cells[3] = verdictCell(t)
		table.Rows = append(table.Rows, document.Row{
			Cells: cells, Note: sentences(v.serviceLevel(t), v.loosening(t), v.whereWorst(t), v.evidence(t.worst))})
	}
	if at := slices.IndexFunc(v.targets, func(t target) bool { return t.binding > 0 && t.saves() == 0 }); at >= 0 && !v.verified() && v.Budget == nil {
		table.Footer = sentences(table.Footer, fmt.Sprintf(
			"Cost moves in steps here: headroom sweep MODEL --target %d shows what a looser limit saves.", v.targets[at].index))
	}
	return document.Section{Title: "Targets", Table: table}
}

// targetName numbers a target as JSON and the command do.
func (v *report) targetName(index int) string {
	if index < 0 || index >= len(v.network.Targets) {
		return fmt.Sprint("#", index)
	}
	return fmt.Sprint("#", index, " ", v.units.Target(v.network.Targets[index]))
}

func verdictCell(t *target) document.Cell {
	switch {
	case t.verdict() == missed:
		return document.Cell{Text: "missed", Tone: document.Bad}
	case t.verdict() == unsettled:
		return document.Cell{Text: "not settled", Tone: document.Caution}
	case t.binding > 0:
		return document.Cell{Text: "met, drives cost", Tone: document.Good}
	}
	return document.Cell{Text: "met", Tone: document.Good}
}

// serviceLevel gives a percentile the other way round, as call centres count it.
func (v *report) serviceLevel(t *target) string {
	within := t.worst.ShareWithin
	if within == nil {
		return ""
	}
	// It is rounded down, and takes the digits that keep it on its side of the percentile.
	down := readable.Rounding{Digits: 3, Direction: -1}
	for reached := 100**within >= t.Percentile; down.Digits < 8 && reached && down.Round(100**within) < t.Percentile; {
		down.Digits++
	}
	share := down.Percent(*within)
	if *within > 1-1e-6 && *within < 1 && t.Percentile < 99.9999 {
		share = "Over 99.9999%"
	}
	text := fmt.Sprintf("%s of %ss are within the limit.", share, v.units.Item())
	if t.worst.Value == nil && t.verdict() == missed && v.Status != result.Unstable {
		text += " Too many are lost for any limit to be met."
	}
	return text
}

// whereWorst names the subject and the scenario that the figure belongs to.
func (v *report) whereWorst(t *target) string {
	all := t.rows[met] + t.rows[unsettled] + t.rows[missed]
	in := ""
	if name := v.scenario(t.worst.Scenario); name != "" && !slices.Equal(t.Scenarios, []string{t.worst.Scenario}) {
		in = " in scenario " + name
	}
	if t.worst.Period != "" {
		in += " in period " + readable.Name(t.worst.Period)
	}
	if all == 1 && in == "" {
		return ""
	} else if all == 1 {
		return "Worst" + in + "."
	}
	tally := ""
	switch {
	case t.verdict() == missed:
		tally = "; missed for " + readable.Whole(t.rows[missed])
	case t.verdict() == unsettled:
		tally = "; not settled for " + readable.Whole(t.rows[unsettled])
	case t.binding > 1:
		tally = "; " + readable.Whole(t.binding) + " drive the cost"
	}
	return fmt.Sprintf("Worst of %s: %s%s%s.", readable.Count(all, string(t.worst.Scope)), readable.Name(t.worst.Subject), in, tally)
}

// evidence gives what stands behind a figure: its interval, prediction or bounds.
func (v *report) evidence(row *result.Target) string {
	write := func(x float64) string { return v.units.Against(row.Metric, x, row.Limit) }
	var parts []string
	if row.Low != nil && row.High != nil {
		parts = append(parts, "95% interval: "+write(*row.Low)+" to "+write(*row.High)+".")
	} else if row.High != nil {
		parts = append(parts, "At most "+write(*row.High)+", with 95% confidence.")
	}
	if row.Predicted != nil && row.Accuracy == result.Replayed {
		parts = append(parts, "Poisson traffic would give "+write(*row.Predicted)+".")
	} else if row.Predicted != nil {
		parts = append(parts, "The formulas predict "+write(*row.Predicted)+".")
	}
	if b := row.Bounds; b != nil {
		up := readable.Rounding{Digits: 3, Direction: 1}
		parts = append(parts, "Upper bounds: "+up.Number(b.Crossing)+" (crossing), "+up.Number(b.Lee)+" (Lee).")
	}
	if d := row.Decay; d != nil {
		law := readable.Stated.Number(d.Load) + "^K"
		if d.Nodes > 1 {
			law += fmt.Sprint(" × K^", d.Nodes-1)
		}
		parts = append(parts, "With a buffer of K it falls as "+law+".")
	}
	return sentences(parts...)
}
