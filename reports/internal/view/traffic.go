package view

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// load is a queue's utilization: infinite where traffic meets no capacity, and below 1
// at a queue that sheds, however near it comes.
func load(q *result.Queue) float64 {
	if q.Utilization == nil && q.ArrivalRate > 0 {
		return math.Inf(1)
	}
	if q.Loss != nil {
		return min(valueOr(q.Utilization, 0), math.Nextafter(1, 0))
	}
	return valueOr(q.Utilization, 0)
}

func utilization(q *result.Queue) document.Cell {
	if q == nil {
		return document.Cell{}
	}
	return loadCell(load(q))
}

func loadCell(load float64) document.Cell {
	cell := document.Cell{Text: readable.Percent(load), Bar: &document.Bar{Value: load}}
	if load >= 1 {
		cell.Tone = document.Bad
	}
	if math.IsInf(load, 1) {
		cell.Text = "no capacity"
	}
	return cell
}

func (v *report) busiestQueue() *result.Queue {
	if v.plan != nil {
		return v.busiestOverTime()
	}
	if len(v.Queues) == 0 {
		return nil
	}
	return &v.Queues[heaviest(len(v.Queues), 1, func(i int) float64 { return load(&v.Queues[i]) })[0]]
}

// bottleneck names the busiest queue, and counts those that cannot keep up.
func (v *report) bottleneck() string {
	q := v.busiestQueue()
	if q == nil || load(q) == 0 {
		return ""
	}
	in := ""
	if name := v.scenario(q.Scenario); name != "" {
		in = " in scenario " + name
	}
	if load(q) < 1 {
		return fmt.Sprintf("The busiest queue is %s, at %s%s.", readable.Name(q.Name), readable.Percent(load(q)), in)
	}
	text := fmt.Sprintf("%s has traffic but no capacity%s, so its queue grows without end.", readable.Name(q.Name), in)
	if q.Utilization != nil {
		text = fmt.Sprintf("%s gets %s of what it can serve%s, so its queue grows without end.", readable.Name(q.Name), readable.Percent(load(q)), in)
	}
	overloaded := 0
	for i := range v.Queues {
		if load(&v.Queues[i]) >= 1 {
			overloaded++
		}
	}
	if overloaded > 1 {
		text += " In all, " + readable.Count(overloaded, "queue") + " are overloaded."
	}
	return text
}

// shedding names the queue that loses the largest share of its jobs, since means say
// nothing of those.
func (v *report) shedding() string {
	if len(v.Queues) == 0 {
		return ""
	}
	q := &v.Queues[heaviest(len(v.Queues), 1, func(i int) float64 { return valueOr(v.Queues[i].Loss, 0) })[0]]
	if valueOr(q.Loss, 0) < 1e-8 {
		return ""
	}
	text := fmt.Sprintf("%s of the %ss that come to %s are lost", readable.Percent(*q.Loss), v.units.Item(), readable.Name(q.Name))
	if name := v.scenario(q.Scenario); name != "" {
		text += " in scenario " + name
	}
	return text + "."
}

func (v *report) onLink(q *result.Queue) bool {
	at, known := v.byName[q.Resource]
	return known && v.Resources[at].Kind == result.Link
}

// timeWithin writes a time, with half the width of its interval where it was simulated.
func (v *report) timeWithin(seconds *float64, within *result.Interval) string {
	text := optional(seconds, v.time)
	if within != nil && valueOr(seconds, 0) > 0 {
		text += " ±" + readable.Rounding{Digits: 2, Direction: 1}.Percent((within.High-within.Low)/2 / *seconds)
	}
	return text
}

func (v *report) queues() document.Section {
	shown := choose(len(v.Queues), v.rows(6, 30), func(i int) float64 { return load(&v.Queues[i]) })
	table := &document.Table{
		Columns: []document.Column{
			document.Left("Queue"), document.Right("Traffic"), document.Right("Utilization"), document.Right("Mean " + v.units.Item() + "s"),
			document.Right("Wait"), document.Right("Delay"), document.Right("Lost"), document.Left("Accuracy"), document.Left("Busiest in")},
		Footer: more(len(shown), len(v.Queues), "busiest"),
	}
	for _, i := range shown {
		q := &v.Queues[i]
		cells := document.Cells(readable.Name(q.Name), v.units.Rate(q.ArrivalRate, v.onLink(q), readable.Figure), "",
			optional(q.MeanJobs, readable.Figure.Number), optional(q.MeanWait, v.time), v.timeWithin(q.MeanDelay, q.DelayInterval),
			"", readable.Accuracy(q.Accuracy), v.scenario(q.Scenario))
		if q.Loss != nil {
			cells[6].Text = readable.Percent(*q.Loss)
		}
		if at, known := v.byName[q.Resource]; !known || v.Resources[at].Servers != nil {
			cells[2] = utilization(q)
		}
		table.Rows = append(table.Rows, document.Row{Cells: cells})
	}
	return document.Section{Title: "Queues", Table: table}
}

func journeyColumns(first ...document.Column) []document.Column {
	return append(first, document.Right("Hops"), document.Right("Wait"), document.Right("Delay"), document.Right("Jitter"), document.Left("Accuracy"))
}

func (v *report) journeyRow(j *result.Journey, first ...string) document.Row {
	accuracy := readable.Accuracy(j.Accuracy)
	if j.MeanAccuracy != "" && j.MeanAccuracy != j.Accuracy {
		accuracy = readable.Accuracy(j.MeanAccuracy) + "; jitter " + accuracy
	}
	var adds []string
	for _, name := range slices.Sorted(maps.Keys(j.Adds))[:min(len(j.Adds), 6)] {
		amount := j.Adds[name]
		adds = append(adds, fmt.Sprintf("%s: mean %s, deviation %s.",
			readable.Name(name), readable.Figure.Number(amount.Mean), readable.Figure.Number(amount.Deviation)))
	}
	return document.Row{Note: sentences(adds...), Cells: document.Cells(append(first,
		optional(j.Hops, readable.Figure.Number), optional(j.Wait, v.time),
		v.timeWithin(j.Delay, j.DelayInterval), v.timeWithin(j.Jitter, j.JitterInterval), accuracy)...)}
}

// jobFlows holds the names of the flows whose rates are in jobs, not bits.
func (v *report) jobFlows() map[string]bool {
	names := map[string]bool{}
	for _, flow := range v.network.AllFlows() {
		names[flow.Name] = true
	}
	return names
}

func (v *report) flows() document.Section {
	shown := choose(len(v.Flows), v.rows(4, 8), func(i int) float64 { return valueOr(v.Flows[i].Delay, math.Inf(1)) })
	table := &document.Table{
		Columns: journeyColumns(document.Left("Flow"), document.Right("Traffic")),
		Footer:  more(len(shown), len(v.Flows), "slowest"),
	}
	ofJobs := v.jobFlows()
	for _, i := range shown {
		flow := &v.Flows[i]
		rate := v.units.Rate(flow.Rate, !ofJobs[flow.Name], readable.Figure)
		table.Rows = append(table.Rows, v.journeyRow(&flow.Journey, readable.Name(flow.Name), rate))
	}
	title := "Flows"
	if len(v.network.Scenarios) > 0 {
		title += " in the base scenario"
	}
	return document.Section{Title: title, Table: table}
}

// paths were asked for, so even a screen shows many.
func (v *report) paths() document.Section {
	shown := choose(len(v.Paths), v.rows(25, 200), func(i int) float64 { return valueOr(v.Paths[i].Delay, 0) })
	table := &document.Table{
		Columns: journeyColumns(document.Left("Path"), document.Left("Flow"), document.Right("Probability")),
		Footer:  more(len(shown), len(v.Paths), "slowest"),
	}
	severalFlows := len(v.jobFlows()) > 1
	for _, i := range shown {
		p := &v.Paths[i]
		flow := ""
		if severalFlows {
			flow = readable.Name(p.Flow)
		}
		table.Rows = append(table.Rows, v.journeyRow(&p.Journey, readable.Name(p.From)+" to "+readable.Name(p.To), flow, readable.Percent(p.Probability)))
	}
	return document.Section{Title: "Between nodes", Table: table}
}
