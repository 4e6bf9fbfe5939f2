package fields

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// planField is read by readPlan, once the traffic that periods change is known.
var planField = custom[model.Network]("plan", ref("plan"), "Periods to size for: the half hours of a forecast, or years of growth.").
	holding(planPart.specs).
	writes(func(r *record, n *model.Network) {
		if n.Plan != nil {
			plan := planPart.encodeAs("plan", n.Plan)
			plan.Add(encodePeriods(n).node("periods"))
			*r = append(*r, plan)
		}
	})

var planPart = newPart(order{},
	custom[model.Plan]("periods", anyOf(mapOf(orNull(ref("period"))), ref("file")),
		"Changes of traffic, by name and in order. Or the name of a table with a time, and a rate or a count.").
		compares(func(p *model.Plan) []Fact { return fact("periods", len(p.Periods)) }),
	flag("keep", false, func(p *model.Plan) *bool { return &p.Keep },
		"true for equipment: what is bought stays, and a period pays for what it adds. By default each period is sized alone."),
	nonZero("price_per", quantity.Time, 0, func(p *model.Plan) *float64 { return &p.PricePer },
		"The time that prices are for, such as 1h. Default: one period."),
	amount("discount", quantity.Fraction, func(p *model.Plan) *float64 { return &p.Discount },
		"Period k, from 0, counts 1/(1 + discount)^k of its cost."),
)

// periodPart holds the keys that a period does not share with a scenario.
var periodPart = newPart(order{},
	moment("start", func(p *model.Period) *time.Time { return &p.Start }),
	moment("end", func(p *model.Period) *time.Time { return &p.End }),
	custom[model.Period]("service_time", mapOf(anyOf(ref("quantity"), mapOf(ref("quantity")))),
		"By node, the mean time of a visit, or that of each flow's. The node's rate must be pinned.").
		reads((*decoder).readServiceTimes).
		writes(func(r *record, p *model.Period) { r.nested("service_time", encodeServiceTimes(p.ServiceTimes)) }).
		compares(func(p *model.Period) (facts []Fact) {
			for _, t := range p.ServiceTimes {
				key := "service_time." + t.Node
				if t.Flow != "" {
					key += "." + t.Flow
				}
				facts = append(facts, Fact{key, t.Time, quantity.Time})
			}
			return facts
		}),
)

// periodSpecs are all the keys of a period.
var periodSpecs = slices.Concat(
	slices.DeleteFunc(slices.Clone(scenarioPart.specs), func(s spec) bool {
		return !slices.Contains([]string{"scale", "arrivals", "flows", "demands"}, s.key)
	}),
	[]spec{{key: "traffic", schema: ref("file"), help: "A file whose demands or arrivals replace the model's."}},
	periodPart.specs)

// everyFlow stands for the flows that have no time of their own at a node where others do.
const everyFlow = "*"

// moment is a time with its zone, and zero where it is not given.
func moment[T any](key string, at func(*T) *time.Time) field[T] {
	written := func(v *T) string {
		if at(v).IsZero() {
			return ""
		}
		return at(v).UTC().Format(time.RFC3339Nano)
	}
	return custom[T](key, `"type": "string"`, "A time with its zone, such as 2026-03-02T09:00:00Z.").
		reads(func(d *decoder, v *T, n *doc.Node) {
			text := d.text(n)
			parsed, err := time.Parse(time.RFC3339, text)
			if *at(v) = parsed.UTC().Truncate(time.Microsecond); err != nil && n.Kind == doc.Scalar {
				d.fail(n, suggest.Quote(text)+" is not a time with its zone", "write it as in 2026-03-02T09:00:00Z, or 2026-03-02T09:00:00+01:00")
			}
		}).
		writes(func(r *record, v *T) { r.text(key, written(v)) }).
		compares(func(v *T) []Fact { return fact(key, written(v)) })
}

// PlanFacts leaves out what is in the periods, which are parts of their own.
func PlanFacts(p *model.Plan) []Fact { return planPart.facts(p) }

// PeriodFacts leaves out the traffic, which has parts of its own.
func PeriodFacts(p *model.Period) []Fact {
	facts := scenarioPart.facts(&model.Scenario{Scale: p.Scale})
	return append(slices.DeleteFunc(facts, func(f Fact) bool { return f.Key != "scale" }), periodPart.facts(p)...)
}

// readPlan leaves the periods of a table to the caller of Decode, which has the files.
func (d *decoder) readPlan() {
	n, plan := d.root.Get("plan"), new(model.Plan)
	if n == nil || !planPart.decode(d, plan, n) {
		return
	}
	d.network.Plan = plan
	if written := n.Get("discount"); plan.Discount > 1 && !strings.Contains(written.Text, "%") {
		d.Warn(written.Place(), fmt.Sprintf("a discount of %[1]g is %[2]g%%; for %[1]g in a hundred, write %[1]g%%", plan.Discount, 100*plan.Discount))
	}
	periods := n.Get("periods")
	if periods == nil || periods.Kind == doc.Scalar {
		return
	}
	d.changes = "plan.periods"
	entries := d.entries(periods)
	for i := range entries {
		plan.Periods = append(plan.Periods, d.period(&entries[i]))
	}
}

func (d *decoder) period(n *doc.Node) model.Period {
	p := model.Period{Name: n.Key}
	if n.Kind == doc.Null || !d.record(n, keysOf(periodSpecs)) {
		return p
	}
	changes := model.Scenario{Name: p.Name}
	scenarioPart.read(d, &changes, n)
	periodPart.read(d, &p, n)
	p.Traffic, p.Scale = changes.Traffic, changes.Scale
	if matrix := n.Get("traffic"); matrix != nil && matrix.Kind == doc.List {
		p.Traffic.Demands = d.replacing(d.demands(matrix, "plan.periods."+p.Name+".demands", nil), p.Traffic.Demands)
	}
	return p
}

// replacing returns the changes that put a matrix in place of the network's demands, and
// then make some of their own.
func (d *decoder) replacing(matrix, own []model.Demand) []model.Demand {
	var silenced model.Network
	for _, demand := range d.network.Demands {
		silenced.Demands = append(silenced.Demands, model.Demand{Name: demand.Name, From: demand.From, To: demand.To})
	}
	return silenced.WithTraffic(model.Traffic{Demands: slices.Concat(matrix, own)}).Demands
}

func (d *decoder) readServiceTimes(p *model.Period, n *doc.Node) {
	nodes := d.entries(n)
	for i := range nodes {
		node := &nodes[i]
		if node.Kind != doc.Map {
			p.ServiceTimes = append(p.ServiceTimes, model.ServiceTime{Node: node.Key, Time: d.amount(node, quantity.Time)})
			continue
		}
		flows := d.entries(node)
		for j := range flows {
			p.ServiceTimes = append(p.ServiceTimes, model.ServiceTime{Node: node.Key, Flow: unless(flows[j].Key, everyFlow), Time: d.amount(&flows[j], quantity.Time)})
		}
	}
}

func encodeServiceTimes(times []model.ServiceTime) (r record) {
	var nodes doc.Groups
	for _, t := range times {
		if t.Flow == "" {
			t.Flow = everyFlow
		}
		nodes.Of(t.Node).Add(number(t.Flow, t.Time, quantity.Time))
	}
	for _, node := range nodes.Entries {
		r.shortened(node, everyFlow)
	}
	return r
}

func encodePeriods(n *model.Network) record {
	asScenarios := *n
	asScenarios.Scenarios = make([]model.Scenario, len(n.Plan.Periods))
	for i, p := range n.Plan.Periods {
		asScenarios.Scenarios[i] = model.Scenario{Name: p.Name, Traffic: p.Traffic, Scale: p.Scale}
	}
	periods := encodeScenarios(&asScenarios)
	for i := range periods {
		periods[i].Items = append(periodPart.encode(&n.Plan.Periods[i]).Items, periods[i].Items...)
	}
	return periods
}
