package fields

import (
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

func (d *decoder) demandsByName() map[string]*model.Demand {
	if d.named == nil {
		d.named = map[string]*model.Demand{}
		for i := range d.network.Demands {
			d.named[d.network.Demands[i].Name] = &d.network.Demands[i]
		}
	}
	return d.named
}

// readSources reads new rates for the arrivals of one flow.
func (d *decoder) readSources(s *model.Scenario, flow string, arrivals *doc.Node) {
	entries := d.entries(arrivals)
	for i := range entries {
		source := model.Source{Flow: flow, Node: entries[i].Key}
		if d.refuseLog(&entries[i]) {
			continue
		}
		if entries[i].Kind == doc.Map {
			sourcePart.decode(d, &source, &entries[i])
		} else {
			source.Rate = d.amount(&entries[i], quantity.Rate)
		}
		s.Traffic.Sources = append(s.Traffic.Sources, source)
	}
	d.mark(arrivals, d.changes, s.Name, "flows", flow, "arrivals")
}

func (d *decoder) readScenarioFlows(s *model.Scenario, flows *doc.Node) {
	entries := d.entries(flows)
	for i := range entries {
		n := &entries[i]
		if d.refuseLog(n) || !d.record(n, keysOf(scenarioFlowSpecs)) {
			continue
		}
		d.readSources(s, n.Key, n.Get("arrivals"))
		if key := slices.IndexFunc(n.Items, func(e doc.Node) bool { return slices.Contains(sourcePart.keys, e.Key) }); key >= 0 {
			s.Traffic.Sources = append(s.Traffic.Sources, d.pathSource(n, &n.Items[key], d.changes+"."+s.Name)...)
		}
	}
}

// checkDefaultMeant refuses arrivals that would add a flow where the user most
// likely means to change one.
func (d *decoder) checkDefaultMeant(arrivals *doc.Node) {
	if len(d.network.Arrivals) == 0 && len(d.flows) > 0 && d.flows[model.DefaultFlow] == nil {
		name := doc.Inline(&doc.Node{Text: d.network.Flows[0].Name})
		d.fail(arrivals, "changes the top-level arrivals, and the model has only named flows",
			fmt.Sprintf("say whose rates change, as in `flows: {%s: {arrivals: {...}}}`, or {rate: ...} for a flow with a path", name))
	}
}

// pathSource reads the change n to a flow that has a fixed path. Faults go to its first key.
func (d *decoder) pathSource(n, first *doc.Node, path string) []model.Source {
	name := n.Key
	flow := d.flows[name]
	if flow != nil && len(flow.Path) == 0 || flow == nil && name == model.DefaultFlow {
		d.fail(first, "flow "+suggest.Quote(name)+" has no fixed path", "write arrivals: {NODE: RATE}")
		return nil
	}
	source := model.Source{Flow: name}
	sourcePart.read(d, &source, n)
	if flow != nil {
		source.Node = flow.Path[0]
	}
	d.mark(first, path, "flows", name, "arrivals", source.Node)
	return []model.Source{source}
}

// encodeSources returns a scenario's arrivals and flows. It needs to know whether
// the network has top-level arrivals, and which flows have a fixed path.
func encodeSources(sources []model.Source, topLevel bool, paths map[string]bool) (r record) {
	var flows doc.Groups
	for _, source := range sources {
		flow := flows.Of(source.Flow)
		if paths[source.Flow] {
			flow.Items = append(flow.Items, sourcePart.encode(&source).Items...)
			continue
		}
		if len(flow.Items) == 0 {
			flow.Add(record{}.node("arrivals"))
		}
		flow.Items[0].Add(bareRate(sourcePart.encodeAs(source.Node, &source)))
	}
	named := flows.Entries
	if topLevel && len(named) > 0 && named[0].Key == model.DefaultFlow {
		r, named = named[0].Items, named[1:]
	}
	r.nested("flows", named)
	return r
}
