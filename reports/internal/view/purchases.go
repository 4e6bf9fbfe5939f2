package view

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

func (v *report) size(r *result.Resource) string {
	return v.units.Capacity(r, readable.AtLeast)
}

// sizeToday names today's option, where there is one, and else gives the capacity.
func (v *report) sizeToday(r *result.Resource) string {
	if r.Current == nil {
		return ""
	}
	c := r.Current
	today := &result.Resource{Kind: r.Kind, Rate: c.Rate, Servers: c.Servers, Replicas: c.Replicas, Option: c.Option}
	return cmp.Or(readable.Purchase(today), v.units.Capacity(today, readable.Stated))
}

// stake ranks resources by the money that the design moves there.
func (v *report) stake(i int) float64 {
	r := &v.Resources[i]
	switch what := actionOn(r); {
	case what == unused:
		return math.Inf(-1)
	case what == keep:
		return -1 / (1 + r.Cost)
	case r.Current != nil:
		return math.Abs(r.Cost - valueOr(r.Current.Cost, 0))
	}
	return r.Cost
}

// purchaseRows is how many resources the table at the top of a report can list
// in full. Of more, it shows the few that matter most.
const purchaseRows, fewPurchases = 12, 8

func (v *report) purchases() document.Section {
	most := purchaseRows
	if len(v.Resources) > most {
		most = fewPurchases
	}
	shown := choose(len(v.Resources), most, v.stake)
	table := v.resourceTable(shown)
	if rest := len(v.Resources) - len(shown); rest > 0 {
		where := "The full list is at the end."
		if v.length == Screen || len(v.Resources) > inventoryRows {
			where = "The CSV, XLSX and JSON reports list all."
		}
		table.Footer = fmt.Sprintf("And %s more, which cost %s. %s", readable.Whole(rest), v.units.Cost(v.costBeyond(shown)), where)
	}
	table.Footer = sentences(table.Footer, v.peakElsewhere(shown))
	title := "What to buy"
	if v.countActions()[shrink] > 0 {
		title = "What to buy and release"
	}
	section := document.Section{Title: title, Table: table}
	if v.length > Screen {
		section.Intro = v.readingRates(shown)
	}
	return section
}

// readingRates explains the first rate of jobs in a table, such as "4 × 150/s".
func (v *report) readingRates(shown []int) string {
	for _, i := range shown {
		r := &v.Resources[i]
		if size := v.size(r); r.Kind == result.Node && strings.Contains(size, "/") {
			number, _, _ := strings.Cut(v.units.JobRate(r.Rate, readable.AtLeast), "/")
			who := "one server that can handle"
			if count := servers(r.Servers); count > 1 {
				who = readable.Count(count, "server") + " that can each handle"
			}
			if count := replicas(r.Replicas); count > 1 {
				who = readable.Count(count, "queue") + ", each with " + who
			}
			return fmt.Sprintf("A capacity of %s is %s %s %ss %s.", size, who, number, v.units.Item(), v.units.Period())
		}
	}
	return ""
}

// inventoryRows bounds the size of a page.
const inventoryRows = 500

// inventory lists the resources where the table at the top did not.
func (v *report) inventory() document.Section {
	designed := v.Status == result.Optimal || v.Status == result.Feasible
	if designed && len(v.Resources) <= purchaseRows {
		return document.Section{}
	}
	most, title := inventoryRows, "Every resource"
	if len(v.Resources) > most {
		most, title = 50, "The costliest resources"
	}
	if v.Status == result.Unknown {
		title += " of the last design tried"
	}
	shown := choose(len(v.Resources), most, v.cost)
	table := v.resourceTable(shown)
	table.Footer = more(len(shown), len(v.Resources), "costliest")
	return document.Section{Title: title, Table: table}
}

func (v *report) cost(i int) float64 { return v.Resources[i].Cost }

// costBeyond is the cost of the resources that are not shown.
func (v *report) costBeyond(shown []int) float64 {
	skip := map[int]bool{}
	for _, i := range shown {
		skip[i] = true
	}
	total := 0.0
	for i := range v.Resources {
		if !skip[i] {
			total += v.cost(i)
		}
	}
	return total
}

func (v *report) resourceTable(shown []int) *document.Table {
	used, cost := "Utilization", v.units.CostTitle("Cost")
	if v.length == Screen {
		used, cost = "Used", "Cost"
	}
	if len(v.network.Scenarios) > 0 {
		used = "Peak use"
	}
	table := &document.Table{Columns: []document.Column{
		document.Left("Resource"), {Title: "Between", Beneath: "Resource"}, document.Right("Capacity"), {Title: "Bought as", Beneath: "Capacity"},
		document.Left("Change"), {Title: "Today", Numeric: true, Beneath: "Change", Prefix: "today "},
		document.Right(used), document.Right(cost), {Title: "Sized by", Beneath: "Resource", Prefix: "sized by scenario "},
	}}
	changes := v.countActions()
	compare := changes[grow]+changes[shrink]+changes[replace] > 0 || changes[buy] > 0 && changes[keep] > 0
	for _, i := range shown {
		r := &v.Resources[i]
		today, change := v.sizeToday(r), v.change(r)
		if !compare {
			today, change = "", ""
		} else if v.length == Screen || actionOn(r) == keep {
			today = ""
		}
		cells := document.Cells(readable.Name(r.Name), v.ends(i), v.size(r), readable.Purchase(r), change, today,
			"", readable.Money(r.Cost), v.scenario(v.sizingScenario(i)))
		if r.Servers != nil && !isNone(r.Rate, r.Servers, r.Replicas) {
			cells[6] = utilization(v.busiest[i])
		}
		table.Rows = append(table.Rows, document.Row{Cells: cells})
	}
	return table
}

// ends names the sites of a link, unless its own name does.
func (v *report) ends(resource int) string {
	at := resource - len(v.network.Nodes)
	if at < 0 || at >= len(v.network.Links) || v.network.Links[at].Name != v.Resources[resource].Name {
		return ""
	}
	link := &v.network.Links[at]
	if strings.Contains(link.Name, link.From) && strings.Contains(link.Name, link.To) {
		return ""
	}
	if link.OneWay {
		return readable.Name(link.From) + " to " + readable.Name(link.To)
	}
	return readable.Name(link.From) + " and " + readable.Name(link.To)
}
