package sweep

import (
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// wording says a sweep's figures in the model's units.
type wording struct {
	*Sweep
	units readable.Units
}

func (s *Sweep) document() *document.Document {
	w := wording{s, readable.UnitsOf(s.Network)}
	d := &document.Document{Title: readable.Name(s.Network.Name), Verdict: "sweep", Headline: w.headline(), Summary: w.summary()}
	if p, possible := newPlot(w); possible {
		d.Add(document.Section{Title: w.units.CostTitle("Cost") + " against " + w.axis(), Sketch: p.sketch(), Picture: p.picture()})
	}
	d.Add(document.Section{Title: "Each step", Table: w.table()})
	d.Add(document.Section{Title: "Targets", Points: w.targetsNamed()})
	if sentence := readable.Kleinrock(s.Network); sentence != "" {
		d.Add(document.Section{Title: "Assumptions", Points: []string{sentence}})
	}
	return d
}

func (w wording) axis() string {
	if w.Target == nil {
		return "traffic"
	}
	return "the limit"
}

// value writes a limit or a scale.
func (w wording) value(v float64) string {
	if w.Target == nil {
		return readable.Stated.Number(v) + "×"
	}
	return w.units.Metric(w.Network.Targets[*w.Target].Metric, v, readable.Stated)
}

// written is the value in the model as written.
func (w wording) written() float64 {
	if w.Target == nil {
		return 1
	}
	return w.Network.Targets[*w.Target].Limit
}

func (w wording) headline() string {
	priced := slices.DeleteFunc(w.easiestFirst(), func(p Point) bool { return p.Cost == nil })
	if len(priced) == 0 {
		return "No design was found at any step"
	}
	easiest, hardest := priced[0], priced[len(priced)-1]
	change := "the limit tightens"
	if w.Target == nil {
		change = "traffic grows"
	}
	change = fmt.Sprintf("as %s from %s to %s", change, w.value(easiest.Value), w.value(hardest.Value))
	switch {
	case len(priced) == 1:
		return "The cost is " + w.units.Cost(*easiest.Cost) + " at " + w.value(easiest.Value)
	case readable.Money(*easiest.Cost) == readable.Money(*hardest.Cost):
		return "The cost stays at " + w.units.Cost(*easiest.Cost) + " " + change
	}
	return fmt.Sprintf("The cost goes from %s to %s %s", readable.Money(*easiest.Cost), w.units.Cost(*hardest.Cost), change)
}

func (w wording) summary() []string {
	lines := []string{"All traffic is scaled, in every scenario. The model as written is 1×."}
	if w.Target != nil {
		lines[0] = fmt.Sprintf("The limit is that of target #%d, on the %s. The model has %s.",
			*w.Target, w.units.Target(w.Network.Targets[*w.Target]), w.value(w.written()))
	}
	if b := w.boundary(); b != nil {
		lines = append(lines, fmt.Sprintf("Between %s and %s it becomes impossible to meet the targets.", w.value(b.Possible), w.value(b.Impossible)))
	}
	for _, p := range w.easiestFirst() {
		if p.Status == result.Infeasible && len(p.Conflict) > 0 {
			return append(lines, "At "+w.value(p.Value)+": "+readable.Sentence(p.Conflict[0].Reason))
		}
	}
	return lines
}

// cause names what decides a point: its binding targets, or its conflict.
func (p Point) cause() string {
	var names []string
	for _, index := range p.Binding {
		names = append(names, fmt.Sprint("#", index))
	}
	for _, c := range p.Conflict {
		if c.Target != nil {
			names = append(names, fmt.Sprint("#", *c.Target))
		} else {
			names = append(names, c.Resource)
		}
	}
	return readable.List(names, 4)
}

// targetsNamed spells out the first few targets that the table gives by number.
func (w wording) targetsNamed() []string {
	named := map[int]bool{}
	for _, p := range w.points {
		for _, index := range p.Binding {
			named[index] = true
		}
		for _, c := range p.Conflict {
			if c.Target != nil {
				named[*c.Target] = true
			}
		}
	}
	var lines []string
	for index, t := range w.Network.Targets {
		if swept := w.Target != nil && index == *w.Target; named[index] && !swept && len(lines) < 8 {
			lines = append(lines, fmt.Sprintf("#%d: %s, at most %s.", index, w.units.Target(t), w.units.Limit(t)))
		}
	}
	return lines
}

func (p Point) verdict() document.Cell {
	switch {
	case p.Status == result.Infeasible:
		return document.Cell{Text: "impossible", Tone: document.Bad}
	case p.Cost == nil:
		return document.Cell{Text: "no design found", Tone: document.Caution}
	case p.Status == result.Feasible && p.Gap != nil && *p.Gap < 0.99:
		return document.Cell{Text: "feasible, gap " + readable.Rounding{Digits: 2, Direction: 1}.Percent(*p.Gap)}
	}
	return document.Cell{Text: string(p.Status)}
}

func (w wording) table() *document.Table {
	first := "Limit"
	if w.Target == nil {
		first = "Traffic"
	}
	table := &document.Table{Columns: []document.Column{
		document.Left(first), document.Right(w.units.CostTitle("Cost")), document.Right("From the step above"),
		document.Left("Status"), document.Left("Accuracy"), document.Left("Decided by"),
	}}
	inexact := slices.ContainsFunc(w.points, func(p Point) bool { return p.Accuracy != result.Exact })
	for i, p := range w.points {
		cells := document.Cells(w.value(p.Value), readable.None, "", "", "", p.cause())
		if math.Abs(p.Value/w.written()-1) < 1e-9 {
			cells[0].Text += " (model)"
		}
		if p.Cost != nil {
			cells[1].Text = readable.Money(*p.Cost)
			if i > 0 && w.points[i-1].Cost != nil {
				cells[2].Text = readable.Change(*w.points[i-1].Cost, *p.Cost)
			}
		}
		if cells[3] = p.verdict(); inexact {
			cells[4].Text = readable.Accuracy(p.Accuracy)
		}
		table.Rows = append(table.Rows, document.Row{Cells: cells})
	}
	return table
}
