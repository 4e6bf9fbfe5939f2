package fields

import (
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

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
			s.Traffic.Demands = d.demands(n, d.changes+"."+s.Name+".demands", d.demandsByName())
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
	custom[model.Scenario]("down", ref("names"), "Links, sites or patterns that fail together. each-link, each-site and each-risk make one scenario for each.").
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
	d.flows, d.changes = map[string]*model.Flow{}, "scenarios"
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

// inTurn is a word of `down` that fails one thing after another, with the field that it sets.
type inTurn struct {
	word string
	set  *bool
}

func inTurns(s *model.Scenario) []inTurn {
	return []inTurn{{"each-link", &s.EachLink}, {"each-site", &s.EachSite}, {"each-risk", &s.EachRisk}}
}

func (d *decoder) readDown(s *model.Scenario, n *doc.Node) {
	words := inTurns(s)
	for _, name := range d.path(n) {
		at := slices.IndexFunc(words, func(w inTurn) bool { return w.word == name })
		// A link's own name comes first.
		if at < 0 || slices.ContainsFunc(d.network.Links, func(l model.Link) bool { return l.Name == name }) {
			s.Down = append(s.Down, name)
		} else {
			*words[at].set = true
		}
	}
}

func wordsInTurn(s *model.Scenario) (words []string) {
	for _, w := range inTurns(s) {
		if *w.set {
			words = append(words, w.word)
		}
	}
	return words
}

func (r *record) down(s *model.Scenario) {
	if words := wordsInTurn(s); len(words) == 1 && len(s.Down) == 0 {
		r.text("down", words[0])
	} else {
		r.names("down", slices.Concat(s.Down, words))
	}
}

func downFacts(s *model.Scenario) []Fact { return namesFact("down", append(wordsInTurn(s), s.Down...)) }
