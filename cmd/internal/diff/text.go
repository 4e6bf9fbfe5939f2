package diff

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// mostRows keeps each table to part of a screen.
const mostRows = 15

// wording says a comparison in the units of each side's model.
type wording struct {
	*Report
	was, is readable.Units
}

func describe(before, after Side) *document.Document {
	w := wording{compare(before, after), readable.UnitsOf(before.Network), readable.UnitsOf(after.Network)}
	d := &document.Document{Title: "From " + before.Label + " to " + after.Label, Headline: w.cost()}
	if d.Headline == "" {
		d.Headline = w.census()
	} else {
		d.Summary = []string{w.census() + "."}
	}
	d.Summary = append(d.Summary, w.traffic(before.Network, after.Network)...)
	d.Summary = append(d.Summary, w.caveats()...)
	d.Add(document.Section{Title: "Model", Table: w.changeTable()}, document.Section{Title: "Design", Table: w.resizeTable()})
	return d
}

// cost says what happened to the cost, where both sides have a design.
func (w wording) cost() string {
	was, is := w.Before, w.After
	switch {
	case was.Status == nil || is.Status == nil:
		return ""
	case w.CostChange == nil:
		return "Before: " + outcome(was, w.was) + ". After: " + outcome(is, w.is)
	case math.Abs(*w.CostChange) <= 1e-9**was.Cost:
		return "The cost stays at " + w.is.Cost(*is.Cost)
	}
	verb := "rises"
	if *w.CostChange < 0 {
		verb = "falls"
	}
	text := fmt.Sprintf("The cost %s from %s to %s: %s", verb, readable.Money(*was.Cost), w.is.Cost(*is.Cost), readable.Change(*was.Cost, *is.Cost))
	if *was.Cost > 0 {
		text += " (" + readable.Percent(math.Abs(*w.CostChange) / *was.Cost) + ")"
	}
	return text
}

func outcome(s Summary, units readable.Units) string {
	if s.Cost == nil {
		return "no design (" + string(*s.Status) + ")"
	}
	return units.Cost(*s.Cost)
}

// caveats says why a change in cost is unknown, or uncertain.
func (w wording) caveats() []string {
	var lines []string
	for _, s := range []Summary{w.Before, w.After} {
		switch {
		case s.Status == nil && len(w.Changes) > 0:
			return []string{"To see what that does to the cost, optimize both and compare their designs."}
		case s.Status != nil && *s.Status == result.Feasible:
			lines = append(lines, "The cost of "+s.Label+" is not proven to be the lowest.")
		}
	}
	if w.CostChange != nil && len(w.Resources) == 0 {
		lines = append(lines, "The designs buy the same.")
	}
	return lines
}

// census counts the parts that changed.
func (w wording) census() string {
	type group struct {
		part   string
		action Action
	}
	var order []group
	counts := map[group]int{}
	for i, c := range w.Changes {
		g := group{c.Part, c.Action}
		if counts[g] == 0 {
			order = append(order, g)
		}
		if counts[g] == 0 || c.Part == "model" || c.Part == "plan" || c.Name != w.Changes[i-1].Name {
			counts[g]++
		}
	}
	if len(order) == 0 {
		return "The models are the same, order aside"
	}
	var phrases []string
	for _, g := range order {
		noun := cmp.Or(map[string]string{"model": "setting", "plan": "plan setting", "matrix": "matrix file"}[g.part], g.part)
		phrases = append(phrases, readable.Count(counts[g], noun)+" "+string(g.action))
	}
	return "In the model: " + readable.Join(phrases)
}

// traffic says how the total of all arrivals, and of all demands, changed.
func (w wording) traffic(before, after *model.Network) []string {
	var lines []string
	for _, link := range []bool{false, true} {
		if was, is := totalTraffic(before, link), totalTraffic(after, link); math.Abs(is-was) > 1e-4*was {
			lines = append(lines, "Total traffic goes from "+w.was.Rate(was, link, readable.Stated)+" to "+w.is.Rate(is, link, readable.Stated)+".")
		}
	}
	return lines
}

func totalTraffic(n *model.Network, inBits bool) float64 {
	if !inBits {
		return readable.Arrivals(n)
	}
	total := 0.0
	for _, d := range n.Demands {
		total += d.Rate
	}
	return total
}

// apart writes two values with as many digits as tell them apart.
func apart(r readable.Rounding, was, is func(readable.Rounding) string) (string, string) {
	for finer := r; finer.Digits <= 17; finer.Digits++ {
		if before, after := was(finer), is(finer); before != after {
			return before, after
		}
	}
	return was(r), is(r)
}

func written(value any, k quantity.Kind, units readable.Units) func(readable.Rounding) string {
	return func(r readable.Rounding) string {
		switch value := value.(type) {
		case nil:
			return readable.None
		case []string:
			return readable.Name(strings.Join(value, ", "))
		case float64:
			switch k {
			case quantity.Time:
				return units.Time(value, r)
			case quantity.Rate, quantity.Bandwidth:
				return units.Rate(value, k == quantity.Bandwidth, r)
			case quantity.Fraction:
				return r.Percent(value)
			}
			return r.Number(value)
		}
		return cmp.Or(readable.Clip(fmt.Sprint(value), 30), readable.None)
	}
}

func (w wording) changeTable() *document.Table {
	table := &document.Table{Columns: []document.Column{document.Left("Part"), document.Left("Change"), document.Right("Before"), document.Right("After")}}
	for _, c := range w.Changes[:min(len(w.Changes), mostRows)] {
		change := readable.Name(c.Key)
		if c.Action != Changed {
			change = string(c.Action) + ", " + change
		}
		before, after := apart(readable.Stated, written(c.Before, c.kind, w.was), written(c.After, c.kind, w.is))
		table.Rows = append(table.Rows, document.Row{Cells: document.Cells(c.Part+" "+readable.Name(c.Name), change, before, after)})
	}
	if rest := len(w.Changes) - mostRows; rest > 0 {
		table.Footer = "And " + readable.Whole(rest) + " more; --format json lists all."
	}
	return table
}

func sized(r *result.Resource, units readable.Units) func(readable.Rounding) string {
	return func(rounding readable.Rounding) string {
		if r == nil {
			return readable.None
		}
		if r.LinkChoice != nil && !r.Built {
			return "not built"
		}
		size := units.Capacity(r, rounding)
		if r.Option != "" && r.Replicas != nil {
			return cmp.Or(readable.Purchase(r), size)
		} else if r.Option != "" {
			return readable.Name(r.Option) + " (" + size + ")"
		}
		return size
	}
}

func withWeight(size string, weight *float64) string {
	if weight == nil {
		return size
	}
	return size + ", weight " + readable.Weight(weight)
}

func (w wording) resizeTable() *document.Table {
	table := &document.Table{Columns: []document.Column{
		document.Left("Period"), document.Left("Resource"), document.Right("Before"), document.Right("After"), document.Right(w.is.CostTitle("Cost"))}}
	resized := slices.Clone(w.Resources)
	slices.SortStableFunc(resized, func(a, b Resize) int { return cmp.Compare(math.Abs(b.CostChange), math.Abs(a.CostChange)) })
	rest := 0.0
	for i, r := range resized {
		if i >= mostRows {
			rest += r.CostChange
			continue
		}
		before, after := apart(readable.AtLeast, sized(r.Before, w.was), sized(r.After, w.is))
		if was, is := weightBeside(r.Before, r.After), weightBeside(r.After, r.Before); readable.Weight(was) != readable.Weight(is) {
			before, after = withWeight(before, was), withWeight(after, is)
		}
		cost := ""
		if w.CostChange != nil {
			cost = readable.Signed(r.CostChange)
		}
		table.Rows = append(table.Rows, document.Row{Cells: document.Cells(readable.Name(r.Period), readable.Name(r.Name), before, after, cost)})
	}
	if len(resized) > mostRows {
		table.Footer = "And " + readable.Whole(len(resized)-mostRows) + " more"
		if w.CostChange != nil {
			table.Footer += ", together " + readable.Signed(rest)
		}
		table.Footer += "; --format json lists all."
	}
	return table
}
