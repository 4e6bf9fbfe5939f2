package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// spending charts where the money goes.
func (v *report) spending() document.Section {
	total := v.costBeyond(nil)
	if total <= 0 || len(v.Resources) < 2 {
		return document.Section{}
	}
	shares := v.costliest()
	if shares[len(shares)-1].cost > 0.7*total && len(v.Resources) > 100 {
		shares = v.costByRank()
	}
	longest := slices.MaxFunc(shares, func(a, b share) int { return cmp.Compare(a.cost, b.cost) }).cost
	table := &document.Table{Columns: []document.Column{
		document.Left("Resource"), document.Left("Share of cost"), document.Right(v.units.CostTitle("Cost")),
	}}
	for _, s := range shares {
		if s.cost <= 0 {
			continue
		}
		cells := document.Cells(s.name, "<0.1%", readable.Money(s.cost))
		if part := s.cost / total; part >= 0.001 {
			cells[1].Text = readable.Percent(math.Round(1000*part) / 1000)
		}
		cells[1].Bar = &document.Bar{Value: s.cost / longest}
		table.Rows = append(table.Rows, document.Row{Cells: cells})
	}
	return document.Section{Title: "Where the money goes", Intro: v.headroom(total), Table: table}
}

// share is the cost of one resource, or of a group.
type share struct {
	name string
	cost float64
}

// costliest returns the few costliest resources, and then the rest as one.
func (v *report) costliest() []share {
	var shares []share
	shown := heaviest(len(v.Resources), 8, v.cost)
	for _, i := range shown {
		shares = append(shares, share{readable.Name(v.Resources[i].Name), v.cost(i)})
	}
	return append(shares, share{"The other " + readable.Count(len(v.Resources)-len(shown), v.noun()), v.costBeyond(shown)})
}

// costByRank suits a cost that is spread thinly: the 10 costliest, the next 90, and so on.
func (v *report) costByRank() []share {
	costs := make([]float64, len(v.Resources))
	for i := range costs {
		costs[i] = v.cost(i)
	}
	slices.Sort(costs)
	slices.Reverse(costs)
	var shares []share
	for start, end := 0, 10; start < len(costs); start, end = end, min(10*end, len(costs)) {
		group := share{name: "The next " + readable.Whole(end-start), cost: floats.Sum(costs[start:end])}
		if start == 0 {
			group.name = "The 10 costliest " + v.noun() + "s"
		}
		shares = append(shares, group)
	}
	return shares
}

// headroom says how much of what is paid for stands idle even at the peak.
func (v *report) headroom(total float64) string {
	used := 0.0
	for i, q := range v.busiest {
		switch {
		case v.Resources[i].Servers == nil:
			total -= v.cost(i)
		case q != nil && load(q) >= 1:
			return ""
		case q != nil:
			used += v.cost(i) * load(q)
		}
	}
	if used <= 0 || total <= 0 {
		return ""
	}
	return fmt.Sprintf("Weighted by cost, the traffic uses %s of the capacity%s. The rest is headroom, which keeps queues short.",
		readable.Percent(used/total), v.atPeak())
}

// item is one line of an order from a catalog.
type item struct {
	name  string
	rate  float64
	link  bool
	count int
	// cost is that of all count, without the resources' fixed costs.
	cost float64
}

// modules adds up the modules bought, by name and size.
func (v *report) modules() []item {
	var items []item
	places := map[item]int{}
	for i := range v.Resources {
		r := &v.Resources[i]
		for _, m := range r.Modules {
			if m.Count == 0 {
				continue
			}
			kind := item{name: m.Name, rate: m.Rate, link: r.Kind == result.Link}
			at, seen := places[kind]
			if !seen {
				at, places[kind], items = len(items), len(items), append(items, kind)
			}
			items[at].count += m.Count
			items[at].cost += float64(m.Count) * m.Cost
		}
	}
	return items
}

// order totals the modules, where the table of purchases cannot show them all.
func (v *report) order() document.Section {
	if len(v.Resources) <= purchaseRows {
		return document.Section{}
	}
	items := v.modules()
	shown := choose(len(items), v.rows(4, 20), func(i int) float64 { return items[i].cost })
	table := &document.Table{
		Columns: []document.Column{document.Left("Module"), document.Right("Each"), document.Right("Count"), document.Right(v.units.CostTitle("Cost"))},
		Footer:  more(len(shown), len(items), "costliest"),
	}
	other := v.costBeyond(nil)
	for _, m := range items {
		other -= m.cost
	}
	if other > 1e-9*v.costBeyond(nil) {
		table.Footer = sentences(table.Footer, "Set-up and other costs add "+v.units.Cost(other)+".")
	}
	for _, i := range shown {
		m := items[i]
		table.Rows = append(table.Rows, document.Row{Cells: document.Cells(
			readable.Name(m.name), v.units.Rate(m.rate, m.link, readable.Stated), readable.Whole(m.count), readable.Money(m.cost))})
	}
	return document.Section{Title: "Modules in all", Table: table}
}
