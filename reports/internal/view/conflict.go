package view

import (
	"fmt"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// conflicting returns the target that a conflict names, if it names one.
func (v *report) conflicting(c result.Conflict) (model.Target, bool) {
	if c.Target == nil || *c.Target < 0 || *c.Target >= len(v.network.Targets) {
		return model.Target{}, false
	}
	return v.network.Targets[*c.Target], true
}

func (v *report) conflictSummary() string {
	var targets, resources []string
	for _, c := range v.Conflict {
		if c.Target != nil {
			targets = append(targets, fmt.Sprint("#", *c.Target))
		} else {
			resources = append(resources, c.Resource)
		}
	}
	switch {
	case len(resources) > 0:
		return "More traffic reaches " + readable.List(resources, 3) + " than the largest size allowed can take."
	case len(targets) == 0:
		return ""
	case len(targets) > 1:
		return "Targets " + readable.List(targets, 6) + " cannot hold together, however much is spent."
	}
	c := v.Conflict[0]
	t, _ := v.conflicting(c)
	if c.Best == nil {
		return fmt.Sprintf("However much is spent, the %s stays above its limit of %s.", v.units.Target(t), v.units.Limit(t))
	}
	return fmt.Sprintf("However much is spent, the %s cannot go below %s. Its limit is %s.",
		v.units.Target(t), v.units.Against(t.Metric, *c.Best, t.Limit), v.units.Limit(t))
}

// remedy says what would make a design possible.
func (v *report) remedy() string {
	if len(v.Conflict) == 0 {
		return ""
	}
	switch {
	case v.Conflict[0].Target == nil:
		return "Allow a larger size or more servers there, or send it less traffic."
	case len(v.Conflict) > 1:
		return "Loosen or drop one of them, or allow larger sizes."
	}
	if t, _ := v.conflicting(v.Conflict[0]); t.Metric == model.Loss {
		return "Loosen that limit, allow larger sizes, or add a route for what failures cut off."
	}
	return "Loosen that limit, allow larger sizes, or cut fixed delays."
}

func (v *report) conflict() document.Section {
	shown := v.Conflict[:min(len(v.Conflict), v.rows(8, 100))]
	table := &document.Table{
		Columns: []document.Column{document.Left("Target or resource"), document.Right("Limit"), document.Right("Best possible")},
		Footer:  more(len(shown), len(v.Conflict), "first"),
	}
	for _, c := range shown {
		cells := document.Cells(readable.Name(c.Resource), "", "")
		if t, isTarget := v.conflicting(c); isTarget {
			cells = document.Cells(v.targetName(*c.Target), v.units.Limit(t), "")
			if c.Best != nil {
				longest := max(*c.Best, t.Limit)
				cells[2].Text = v.units.Against(t.Metric, *c.Best, t.Limit)
				if *c.Best > t.Limit {
					cells[2].Tone = document.Bad
				}
				cells[2].Bar = &document.Bar{Value: *c.Best / longest, Mark: t.Limit / longest}
			}
		}
		table.Rows = append(table.Rows, document.Row{Cells: cells, Note: "Why: " + readable.Sentence(c.Reason)})
	}
	return document.Section{Title: "What stands in the way", Table: table}
}
