package fields

import (
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

const eachLink = "each-link"

// scenarioPart leaves the writing of arrivals and flows to encodeSources, which
// needs the network.
var scenarioPart = newPart(order{},
	nonZero("scale", quantity.Number, 1, func(s *model.Scenario) *float64 { return &s.Scale }, "Multiplies all traffic.").
		reads(func(d *decoder, s *model.Scenario, n *doc.Node) { s.Scale = d.scale(n) }),
	custom[model.Scenario]("arrivals", ref("arrivals"), "").reads(func(d *decoder, s *model.Scenario, n *doc.Node) {
		d.readSources(s, model.DefaultFlow, n)
		d.checkDefaultMeant(n)
	}),
	custom[model.Scenario]("flows", mapOf(ref("scenarioFlow")), "New rates for named flows.").reads((*decoder).readScenarioFlows),
	custom[model.Scenario]("demands", listOf(ref("demand")), "New rates for demands. Those not listed stay.").
		reads(func(d *decoder, s *model.Scenario, n *doc.Node) {
			s.Traffic.Demands = d.demands(n, "scenarios."+s.Name+".demands", d.demandsByName())
		}).
		writes(func(r *record, s *model.Scenario) { r.list("demands", each(s.Traffic.Demands, demandPart.encode)) }),
	file[model.Scenario]("traffic", "A file, a folder or a pattern: one scenario a file."),
	custom[model.Scenario]("matrices", mapOf(listOf(ref("demand"))), "Complete sets of demands: one scenario each.").
		reads(func(d *decoder, s *model.Scenario, n *doc.Node) {
			matrices := d.entries(n)
			for i := range matrices {
				m := &matrices[i]
				s.Matrices = append(s.Matrices, model.Matrix{Name: m.Key, Demands: d.demands(m, "scenarios."+s.Name+".matrices."+m.Key, nil)})
			}
		}).
		writes(func(r *record, s *model.Scenario) {
			r.nested("matrices", each(s.Matrices, func(m *model.Matrix) doc.Node {
				return doc.Node{Kind: doc.List, Key: m.Name, Items: each(m.Demands, demandPart.encode)}
			}))
		}),
	custom[model.Scenario]("down", ref("names"), "Links that fail together, or each-link for one scenario a link.").
		reads((*decoder).readDown).writes((*record).down).compares(downFacts),
	loseField,
)

// scenarioFlowSpecs are the keys of a scenario's change to a flow: its arrivals, or
// those of a source if it has a path.
var scenarioFlowSpecs = append([]spec{{key: "arrivals", schema: ref("arrivals")}}, notRequired(sourcePart.specs)...)

func notRequired(specs []spec) []spec {
	specs = slices.Clone(specs)
	for i := range specs {
		specs[i].required = false
	}
	return specs
}

// ScenarioFacts leaves out the traffic, which has parts of its own. What fails, if
// anything does, says most about a scenario.
func ScenarioFacts(s *model.Scenario) []Fact {
	facts := scenarioPart.facts(s)
	if i := slices.IndexFunc(facts, func(f Fact) bool { return f.Key == "down" }); facts[i].Value != nil {
		facts[0], facts[i] = facts[i], facts[0]
	}
	return facts
}

func (d *decoder) readScenarios() {
	d.flows = map[string]*model.Flow{}
	for i := range d.network.Flows {
		d.flows[d.network.Flows[i].Name] = &d.network.Flows[i]
	}
	entries := d.entries(d.root.Get("scenarios"))
	for i := range entries {
		s := model.Scenario{Name: entries[i].Key}
		scenarioPart.decode(d, &s, &entries[i])
		d.network.Scenarios = append(d.network.Scenarios, s)
	}
}

func encodeScenarios(n *model.Network) record {
	paths := map[string]bool{}
	for _, f := range n.Flows {
		paths[f.Name] = len(f.Path) > 0
	}
	return each(n.Scenarios, func(s *model.Scenario) doc.Node {
		scenario, at := scenarioPart.encodeAs(s.Name, s), 0
		if scenario.Get("scale") != nil {
			at = 1
		}
		scenario.Items = slices.Insert(scenario.Items, at, encodeSources(s.Traffic.Sources, len(n.Arrivals) > 0, paths)...)
		return scenario
	})
}

func (d *decoder) readDown(s *model.Scenario, n *doc.Node) {
	for _, name := range d.path(n) {
		if name == eachLink {
			s.EachLink = true
		} else {
			s.Down = append(s.Down, name)
		}
	}
}

func (r *record) down(s *model.Scenario) {
	switch {
	case s.EachLink && len(s.Down) == 0:
		r.text("down", eachLink)
	case s.EachLink:
		r.names("down", append(slices.Clone(s.Down), eachLink))
	default:
		r.names("down", s.Down)
	}
}

func downFacts(s *model.Scenario) []Fact {
	if s.EachLink {
		return namesFact("down", append([]string{eachLink}, s.Down...))
	}
	return namesFact("down", s.Down)
}
