package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// resourceColumns is how many resources a table of periods has a column for, and fewColumns on a screen.
const resourceColumns, fewColumns = 5, 3

// stretch is one period, or a day or a month of them.
type stretch struct {
	name       string
	first, end int
}

// stretches returns the periods one by one, or else by day or by month if that is few enough rows.
func (v *report) stretches(most int) (all []stretch, unit string) {
	for _, by := range []struct{ unit, layout string }{{"day", time.DateOnly}, {"month", "2006-01"}} {
		if len(v.Periods) <= most || !v.designed() {
			break
		}
		all = nil
		for k, p := range v.Periods {
			name := p.Name[:min(len(p.Name), len(by.layout))]
			if _, err := time.Parse(by.layout, name); err != nil {
				all = nil
				break
			}
			if last := len(all) - 1; last >= 0 && all[last].name == name {
				all[last].end++
			} else {
				all = append(all, stretch{name, k, k + 1})
			}
		}
		if len(all) > 1 && len(all) <= most {
			return all, by.unit
		}
	}
	all = make([]stretch, len(v.Periods))
	for k, p := range v.Periods {
		all[k] = stretch{p.Name, k, k + 1}
	}
	return all, "period"
}

// byPeriod lists what each period has and pays, and how it does.
func (v *report) byPeriod() document.Section {
	most := v.rows(24, 100)
	all, unit := v.stretches(most)
	shown := choose(len(all), most, func(k int) float64 { return v.periodWeight(&v.Periods[all[k].first]) })
	slices.Sort(shown)
	var resources []int
	if len(v.Resources) <= v.rows(fewColumns, resourceColumns) {
		resources = v.costliestOverTime(resourceColumns)
	}
	table := &document.Table{Columns: []document.Column{document.Left(strings.ToUpper(unit[:1]) + unit[1:]), document.Right("Traffic"), document.Right("Arrivals")}}
	for _, i := range resources {
		table.Columns = append(table.Columns, document.Right(readable.Clip(v.Resources[i].Name, 20)))
	}
	figure := "Tightest target"
	if len(v.network.Targets) == 1 {
		if figure = v.units.Measure(v.network.Targets[0]); len(v.Targets) > 1 {
			figure = "Worst " + figure
		}
	}
	table.Columns = append(table.Columns, document.Right("Pays"), document.Right("Discounted"),
		document.Right(figure), document.Right("Alone"), document.Right("In time"), document.Left("Verdict"))
	for _, at := range shown {
		table.Rows = append(table.Rows, document.Row{Cells: v.stretchCells(all[at], resources)})
	}
	which := "costliest"
	if !v.designed() {
		which = "tightest"
	}
	if table.Footer = more(len(shown), len(all), which); unit != "period" {
		table.Footer = "Capacity is that of each " + unit + "'s peak. The CSV, XLSX and JSON reports have every period."
	}
	if v.CarriedOver {
		table.Footer = sentences(table.Footer, `"Alone" is what the formulas give for the period's steady state.`)
	}
	return document.Section{Title: "By " + unit, Table: table}
}

// periodWeight ranks periods for a table that cannot hold all.
func (v *report) periodWeight(p *result.Period) float64 {
	switch row := tightest(p); {
	case v.designed():
		return valueOr(p.Cost, 0)
	case p.Status == result.Unstable:
		return math.Inf(1)
	case row != nil:
		return pressure(row)
	}
	return -1 // it has no traffic
}

func (v *report) stretchCells(s stretch, resources []int) []document.Cell {
	periods := v.Periods[s.first:s.end]
	cells := document.Cells(readable.Name(s.name), "", "")
	if only := periods[0].Resources; len(only) == 1 && only[0].Kind == result.Node && v.plan.Timed() {
		jobs := 0.0
		for _, p := range periods {
			jobs += p.Resources[0].ArrivalRate * p.End.Sub(*p.Start).Seconds()
		}
		cells[2].Text = readable.Rounding{Digits: 7}.Number(math.Round(10*jobs) / 10)
	} else if len(only) == 1 {
		busiest := slices.MaxFunc(periods, func(a, b result.Period) int {
			return cmp.Compare(a.Resources[0].ArrivalRate, b.Resources[0].ArrivalRate)
		})
		cells[1].Text = v.units.Rate(busiest.Resources[0].ArrivalRate, only[0].Kind == result.Link, readable.Figure)
	}
	for _, i := range resources {
		peak := slices.MaxFunc(periods, func(a, b result.Period) int {
			return cmp.Compare(capacityOf(&a.Resources[i].Resource), capacityOf(&b.Resources[i].Resource))
		})
		text := v.held(i, &peak.Resources[i])
		if v.inServers(i) && peak.Resources[i].Replicas == nil {
			text = readable.Whole(headCount(&peak.Resources[i].Resource))
		}
		cells = append(cells, document.Cell{Text: text})
	}
	var paid, discounted float64
	for k := s.first; k < s.end; k++ {
		paid += valueOr(v.Periods[k].Cost, 0)
		discounted += v.plan.Worth(k) * valueOr(v.Periods[k].Cost, 0)
	}
	money := document.Cells("", "")
	if money[0].Text = readable.Money(paid); !v.designed() {
		money[0].Text = ""
	} else if v.plan.Discount > 0 {
		money[1].Text = readable.Money(discounted)
	}
	outcome := document.Cells("", "", "", "")
	if len(periods) == 1 {
		outcome = v.outcomeCells(&periods[0])
	}
	return slices.Concat(cells, money, outcome)
}

// outcomeCells gives a period's tightest figure, that for the period alone, its service level and its verdict.
func (v *report) outcomeCells(p *result.Period) []document.Cell {
	cells := document.Cells("", "", "", "")
	if row := tightest(p); row != nil {
		if cells[0].Text = v.figure(row); len(v.network.Targets) > 1 {
			cells[0].Text = fmt.Sprintf("%s (#%d)", cells[0].Text, row.Index)
		}
		if row.Predicted != nil && v.CarriedOver {
			cells[1].Text = v.units.Against(row.Metric, *row.Predicted, row.Limit)
		}
		if row.ShareWithin != nil {
			cells[2].Text = readable.Rounding{Digits: 3, Direction: -1}.Percent(*row.ShareWithin)
		}
	}
	switch {
	case v.designed():
	case p.Status == result.Met:
		cells[3] = document.Cell{Text: "met", Tone: document.Good}
	case p.Status == result.Inconclusive:
		cells[3] = document.Cell{Text: "not settled", Tone: document.Caution}
	default:
		cells[3] = document.Cell{Text: string(p.Status), Tone: document.Bad}
	}
	return cells
}

// purchase is what one period adds to one resource.
type purchase struct {
	period, resource int
	// before is nil in the first period.
	before, after *result.Holding
}

// purchasesOverTime lists them in the order of time.
func (v *report) purchasesOverTime() (all []purchase) {
	for k := range v.Periods {
		for i := range v.Periods[k].Resources {
			p := purchase{period: k, resource: i, after: &v.Periods[k].Resources[i]}
			grows := len(p.after.Added) > 0
			if k > 0 && i < len(v.Periods[k-1].Resources) {
				p.before = &v.Periods[k-1].Resources[i]
				grows = capacityOf(&p.after.Resource) > capacityOf(&p.before.Resource)
			}
			if grows || p.after.Paid > 0 {
				all = append(all, p)
			}
		}
	}
	return all
}

// addition says what a purchase consists of.
func (v *report) addition(p purchase) string {
	before, after := &cmp.Or(p.before, &result.Holding{}).Resource, &p.after.Resource
	switch {
	case len(p.after.Added) > 0:
		return readable.Purchase(&result.Resource{Modules: p.after.Added})
	case before.Rate == 0:
		return cmp.Or(readable.Purchase(after), v.held(p.resource, p.after))
	case after.Option != before.Option:
		return readable.Purchase(after) + " in place of " + readable.Purchase(before)
	case after.Rate != before.Rate:
		return v.units.Rate(capacityOf(after)-capacityOf(before), after.Kind == result.Link, readable.AtLeast) + " more"
	case servers(after.Servers) == servers(before.Servers):
		return readable.Count(replicas(after.Replicas)-replicas(before.Replicas), "more replica")
	}
	return readable.Count(headCount(after)-headCount(before), "more server")
}

// whatToBuyWhen shows the costliest purchases of each period, where they are too many.
func (v *report) whatToBuyWhen() document.Section {
	all := v.purchasesOverTime()
	rank := make([]float64, len(all))
	for first, end := 0, 0; first < len(all); first = end {
		for end < len(all) && all[end].period == all[first].period {
			end++
		}
		for place, at := range heaviest(end-first, min(end-first, 60), func(i int) float64 { return all[first+i].after.Paid }) {
			rank[first+at] = 1 / float64(1+place)
		}
	}
	shown := choose(len(all), v.rows(15, 60), func(i int) float64 { return rank[i] })
	slices.Sort(shown)
	table := &document.Table{Columns: []document.Column{
		document.Left("Period"), document.Left("Resource"), {Title: "Between", Beneath: "Resource"}, document.Left("Buy"),
		{Title: "Then has", Numeric: true, Beneath: "Buy", Prefix: "then has "}, document.Right("Pays")}}
	if len(shown) < len(all) {
		table.Footer = fmt.Sprintf("The costliest of each period, %d of %s. The CSV, XLSX and JSON reports have all.", len(shown), readable.Count(len(all), "purchase"))
	}
	for _, i := range shown {
		p := all[i]
		ends := ""
		if v.length > Screen {
			ends = v.ends(p.resource)
		}
		table.Rows = append(table.Rows, document.Row{Cells: document.Cells(readable.Name(v.Periods[p.period].Name), readable.Name(p.after.Name), ends,
			v.addition(p), v.held(p.resource, p.after), readable.Money(p.after.Paid))})
	}
	return document.Section{Title: "What to buy when", Table: table}
}
