package format

import (
	"io"
	"slices"
	"strconv"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/doc"
)

// WriteYAML writes a network as one model file that refers to no other. Every
// quantity has its unit and reads back bit for bit, and keys at their default are
// left out, so networks that mean the same give the same text.
func WriteYAML(w io.Writer, n *model.Network) error {
	root := encode(n)
	return doc.WriteYAML(w, &root)
}

// record builds a map, leaving out the keys that have nothing to say.
type record []doc.Node

func (r *record) text(key, text string) {
	if text != "" {
		*r = append(*r, scalar(key, text))
	}
}

func (r *record) flag(key, text string, set bool) {
	if set {
		r.text(key, text)
	}
}

func (r *record) amount(key string, value float64, kind quantity.Kind) {
	r.text(key, quantity.Format(value, kind))
}

// unless adds a quantity that is neither zero nor the default for which zero stands.
func (r *record) unless(key string, value float64, kind quantity.Kind, byDefault float64) {
	if value != 0 && value != byDefault {
		r.amount(key, value, kind)
	}
}

func (r *record) optional(key string, value *float64, kind quantity.Kind) {
	if value != nil {
		r.amount(key, *value, kind)
	}
}

func (r *record) count(key string, count, least int) {
	if count >= least {
		r.text(key, strconv.Itoa(count))
	}
}

func (r *record) nested(key string, entries record) {
	if len(entries) > 0 {
		*r = append(*r, entries.node(key))
	}
}

func (r *record) list(key string, items []doc.Node) {
	if len(items) > 0 {
		*r = append(*r, doc.Node{Kind: doc.List, Key: key, Items: items})
	}
}

func (r *record) names(key string, names []string) {
	r.list(key, each(names, func(name *string) doc.Node { return scalar("", *name) }))
}

func (r record) node(key string) doc.Node { return doc.Node{Kind: doc.Map, Key: key, Items: r} }

func scalar(key, text string) doc.Node { return doc.Node{Kind: doc.Scalar, Key: key, Text: text} }

func each[T any](items []T, encode func(*T) doc.Node) []doc.Node {
	nodes := make([]doc.Node, len(items))
	for i := range items {
		nodes[i] = encode(&items[i])
	}
	return nodes
}

func encode(n *model.Network) doc.Node {
	var r, units record
	r.text("name", n.Name)
	r.text("description", n.Description)
	units.flag("time", n.Units.Time, n.Units.Time != "s")
	units.flag("bandwidth", n.Units.Bandwidth, n.Units.Bandwidth != "Mbps")
	units.text("cost", n.Units.Cost)
	r.nested("units", units)
	r.unless("max_utilization", n.MaxUtilization, quantity.Fraction, model.DefaultMaxUtilization)
	r.flag("sizing", "continuous", n.Continuous)
	r.unless("packet_size", n.PacketSize, quantity.Size, 0)
	r.flag("keep_packet_size", "true", n.KeepPacketSize)
	r.flag("route_by", "latency", n.RouteByLatency)

	r.nested("nodes", each(n.Nodes, func(node *model.Resource) doc.Node {
		return encodeResource(nil, node, quantity.Rate).node(node.Name)
	}))
	r.nested("arrivals", each(n.Arrivals, encodeArrival))
	r.nested("routing", encodeRouting(n.Routing))
	r.nested("flows", each(n.Flows, encodeFlow))
	r.list("transit", each(n.Transit, encodeTransit))
	r.nested("sites", encodeSites(n.Sites))
	r.list("links", each(n.Links, encodeLink))
	r.list("demands", each(n.Demands, encodeDemand))
	r.list("targets", each(n.Targets, encodeTarget))
	paths := map[string]bool{}
	for _, f := range n.Flows {
		paths[f.Name] = len(f.Path) > 0
	}
	r.nested("scenarios", each(n.Scenarios, func(s *model.Scenario) doc.Node { return encodeScenario(s, len(n.Arrivals) > 0, paths) }))
	return r.node("")
}

func encodeArrival(a *model.Arrival) doc.Node {
	return scalar(a.Node, quantity.Format(a.Rate, quantity.Rate))
}

func encodeRouting(moves []model.Move) record {
	var rows groups
	for _, m := range moves {
		rows.of(m.From).Add(scalar(m.To, quantity.Format(m.Probability, quantity.Fraction)))
	}
	return rows.record
}

// groups builds a map of maps, in the order in which their keys first come.
type groups struct {
	record
	index map[string]int
}

func (g *groups) of(key string) *doc.Node {
	i, known := g.index[key]
	if !known {
		if g.index == nil {
			g.index = map[string]int{}
		}
		i, g.index[key] = len(g.record), len(g.record)
		g.record = append(g.record, record{}.node(key))
	}
	return &g.record[i]
}

func encodeFlow(f *model.Flow) doc.Node {
	var r record
	if len(f.Path) > 0 {
		r.amount("rate", f.Rate, quantity.Rate)
	}
	r.names("path", f.Path)
	r.nested("arrivals", each(f.Arrivals, encodeArrival))
	if f.Routing != nil {
		r = append(r, encodeRouting(f.Routing).node("routing"))
	}
	r.nested("work", each(f.Work, func(w *model.Work) doc.Node { return scalar(w.Node, quantity.Format(w.Factor, quantity.Number)) }))
	return r.node(f.Name)
}

func encodeTransit(t *model.Transit) doc.Node {
	r := record{scalar("from", t.From), scalar("to", t.To)}
	r.unless("latency", t.Latency, quantity.Time, 0)
	r.nested("adds", each(t.Adds, encodeAmount))
	return r.node("")
}

func encodeSites(sites []model.Site) record {
	across, up := "longitude", "latitude"
	if slices.ContainsFunc(sites, func(s model.Site) bool { return s.Position != nil && !inDegrees(s.Position) }) {
		across, up = "x", "y"
	}
	return each(sites, func(s *model.Site) doc.Node {
		var r record
		if s.Position != nil {
			r.amount(across, s.Position.Longitude, quantity.Number)
			r.amount(up, s.Position.Latitude, quantity.Number)
		}
		return r.node(s.Name)
	})
}

func encodeDemand(d *model.Demand) doc.Node {
	r := make(record, 0, 3)
	r.flag("name", d.Name, d.Name != model.DemandName(d.From, d.To))
	r.text("from", d.From)
	r.text("to", d.To)
	r.amount("rate", d.Rate, quantity.Bandwidth)
	r.names("path", d.Path)
	return r.node("")
}

func encodeTarget(t *model.Target) doc.Node {
	var r record
	r.amount(string(t.Metric), t.Limit, limitKind(t.Metric))
	if 0 < t.Percentile && t.Percentile < 1 {
		r.text("percentile", quantity.Format(t.Percentile, quantity.Number)+"%")
	} else {
		r.unless("percentile", t.Percentile, quantity.Number, 0)
	}
	r.count("buffer", t.Buffer, 1)
	r.flag("per", "busy-cycle", t.PerBusyCycle)
	r.text("flow", t.Flow)
	r.text("node", t.Node)
	r.text("link", t.Link)
	r.text("from", t.From)
	r.text("to", t.To)
	r.flag("paths", "loop-free", t.LoopFree)
	r.names("scenarios", t.Scenarios)
	return r.node("")
}

// encodeScenario needs to know whether there are top-level arrivals, and which
// flows have a fixed path.
func encodeScenario(s *model.Scenario, topLevel bool, paths map[string]bool) doc.Node {
	var r record
	r.unless("scale", s.Scale, quantity.Number, 1)
	var flows groups
	for _, source := range s.Traffic.Sources {
		flow, rate := flows.of(source.Flow), quantity.Format(source.Rate, quantity.Rate)
		if paths[source.Flow] {
			flow.Add(scalar("rate", rate))
			continue
		}
		if len(flow.Items) == 0 {
			flow.Add(record{}.node("arrivals"))
		}
		flow.Items[0].Add(scalar(source.Node, rate))
	}
	if topLevel && len(flows.record) > 0 && flows.record[0].Key == model.DefaultFlow {
		r, flows.record = append(r, flows.record[0].Items...), flows.record[1:]
	}
	r.nested("flows", flows.record)
	r.list("demands", each(s.Traffic.Demands, encodeDemand))
	r.nested("matrices", each(s.Matrices, func(m *model.Matrix) doc.Node {
		return doc.Node{Kind: doc.List, Key: m.Name, Items: each(m.Demands, encodeDemand)}
	}))
	switch {
	case s.EachLink && len(s.Down) == 0:
		r.text("down", eachLink)
	case s.EachLink:
		r.names("down", append(slices.Clone(s.Down), eachLink))
	default:
		r.names("down", s.Down)
	}
	return r.node(s.Name)
}
