package model

import (
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

func (v *validator) checkScenarios() {
	v.cases = newNames("scenario", len(v.Scenarios)+1)
	v.cases.add(BaseScenario)
	declared := newNames("scenario", len(v.Scenarios))
	for _, s := range v.Scenarios {
		p := place{section: "scenarios", name: s.Name}
		v.checkName(p, s.Name)
		if s.Name == BaseScenario {
			v.fail(p, "base is the name of the model as written", "rename the scenario")
		} else if _, fresh := declared.add(s.Name); !fresh {
			v.fail(p, "two scenarios are named "+suggest.Quote(s.Name), "rename one")
		} else {
			v.addCases(p, s)
		}
		if s.Scale != 0 {
			v.positive(p.at("scale"), s.Scale, quantity.Number)
		}
		v.checkDown(p, s)
		v.checkOutages(p, s.Lose)
		v.checkSources(p, s.Traffic.Sources)
		v.checkDemands(p.inside("demands", ""), s.Traffic.Demands)
		for _, m := range s.Matrices {
			v.checkName(p.at("matrices"), m.Name)
			v.checkDemands(p.inside("matrices."+m.Name, ""), m.Demands)
		}
	}
}

// addCases records the names of the cases that a scenario stands for.
func (v *validator) addCases(p place, s Scenario) {
	s.Traffic = Traffic{} // names do not depend on it, and applying it would copy the network's
	alone := Network{Links: v.Links, Scenarios: []Scenario{s}}
	for _, c := range alone.Cases()[1:] {
		if _, fresh := v.cases.add(c.Name); !fresh {
			v.fail(p, "two scenarios are named "+suggest.Quote(c.Name), "rename one, or its file")
			return
		}
	}
}

func (v *validator) checkSources(scenario place, sources []Source) {
	seen := make(map[[2]string]bool, len(sources))
	for _, s := range sources {
		if s.Flow == DefaultFlow && !v.flows.has(DefaultFlow) {
			v.addFlow(Flow{Name: DefaultFlow}, v.shared) // it exists in this scenario alone
		}
		owner := scenario.inside("flows", s.Flow)
		p := owner.inside("arrivals", s.Node)
		v.nonNegative(p, s.Rate, quantity.Rate)
		v.checkGaps(p, s.SCV)
		flow := v.find(owner, s.Flow, &v.flows)
		if flow < 0 {
			continue
		}
		if seen[[2]string{s.Flow, s.Node}] {
			v.fail(p, "is given twice", "remove one")
		}
		seen[[2]string{s.Flow, s.Node}] = true
		switch node, f := v.find(p, s.Node, &v.nodes), v.routed[flow]; {
		case node < 0:
		case len(f.path) == 0:
			f.routing.enter(node)
		case f.path[0] != s.Node:
			v.fail(p, "the flow's path starts at "+suggest.Quote(f.path[0]), "give the flow's rate instead")
		}
	}
}
