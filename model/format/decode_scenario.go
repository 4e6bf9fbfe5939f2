package format

import (
	"fmt"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/doc"
)

const eachLink = "each-link"

// scenarioReader knows the traffic that scenarios may change, by name.
type scenarioReader struct {
	*decoder
	flows map[string]*model.Flow
	named map[string]*model.Demand
}

func (d *decoder) readScenarios() {
	r := scenarioReader{decoder: d, flows: map[string]*model.Flow{}}
	entries := d.entries(d.root.Get("scenarios"))
	for i := range d.network.Flows {
		r.flows[d.network.Flows[i].Name] = &d.network.Flows[i]
	}
	for i := range entries {
		s := model.Scenario{Name: entries[i].Key}
		if n := &entries[i]; d.record(n, scenarioKeys) {
			r.read(&s, n)
		}
		d.network.Scenarios = append(d.network.Scenarios, s)
	}
}

func (r *scenarioReader) read(s *model.Scenario, n *doc.Node) {
	path := "scenarios." + s.Name
	s.Scale = r.nonZero(n.Get("scale"), quantity.Fraction, 1)
	s.Traffic.Sources = r.sources(n, path)
	if demands := n.Get("demands"); demands != nil {
		s.Traffic.Demands = r.demands(demands, path+".demands", r.demandsByName())
	}
	matrices := r.entries(n.Get("matrices"))
	for i := range matrices {
		m := &matrices[i]
		s.Matrices = append(s.Matrices, model.Matrix{Name: m.Key, Demands: r.demands(m, path+".matrices."+m.Key, nil)})
	}
	for _, name := range r.path(n.Get("down")) {
		if name == eachLink {
			s.EachLink = true
		} else {
			s.Down = append(s.Down, name)
		}
	}
}

func (r *scenarioReader) demandsByName() map[string]*model.Demand {
	if r.named == nil {
		r.named = map[string]*model.Demand{}
		for i := range r.network.Demands {
			r.named[r.network.Demands[i].Name] = &r.network.Demands[i]
		}
	}
	return r.named
}

func (r *scenarioReader) sources(scenario *doc.Node, path string) (sources []model.Source) {
	add := func(flow string, arrivals *doc.Node) {
		for _, a := range r.arrivals(arrivals) {
			sources = append(sources, model.Source{Flow: flow, Node: a.Node, Rate: a.Rate})
		}
		r.mark(arrivals, path, "flows", flow, "arrivals")
	}
	if arrivals := scenario.Get("arrivals"); arrivals != nil {
		add(model.DefaultFlow, arrivals)
		r.checkDefaultMeant(arrivals)
	}
	flows := r.entries(scenario.Get("flows"))
	for i := range flows {
		n := &flows[i]
		if !r.record(n, scenarioFlowKeys) {
			continue
		}
		add(n.Key, n.Get("arrivals"))
		if rate := n.Get("rate"); rate != nil {
			sources = append(sources, r.pathSource(n.Key, rate, path)...)
		}
	}
	return sources
}

// checkDefaultMeant refuses arrivals that would add a flow where the user most
// likely means to change one.
func (r *scenarioReader) checkDefaultMeant(arrivals *doc.Node) {
	if len(r.network.Arrivals) == 0 && len(r.flows) > 0 && r.flows[model.DefaultFlow] == nil {
		name := doc.Inline(&doc.Node{Text: r.network.Flows[0].Name})
		r.fail(arrivals, "changes the top-level arrivals, and the model has only named flows",
			fmt.Sprintf("say whose rates change, as in `flows: {%s: {arrivals: {...}}}`, or {rate: ...} for a flow with a path", name))
	}
}

// pathSource reads the new rate of a flow that has a fixed path.
func (r *scenarioReader) pathSource(name string, rate *doc.Node, path string) []model.Source {
	flow := r.flows[name]
	if flow != nil && len(flow.Path) == 0 || flow == nil && name == model.DefaultFlow {
		r.fail(rate, "flow "+suggest.Quote(name)+" has no fixed path", "write arrivals: {NODE: RATE}")
		return nil
	}
	source := model.Source{Flow: name, Rate: r.amount(rate, quantity.Rate)}
	if flow != nil {
		source.Node = flow.Path[0]
	}
	r.mark(rate, path, "flows", name, "arrivals", source.Node)
	return []model.Source{source}
}
