package fields

import (
	"cmp"
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// networkPart is the top level. Its lists are read by decode, after every key that
// has a reader here, in the order in which they depend on each other.
var networkPart = newPart(order{
	write:   "name description units max_utilization sizing packet_size keep_packet_size route_by",
	compare: "name description units packet_size keep_packet_size route_by",
},
	name("name", func(n *model.Network) *string { return &n.Name }, "Default: the file's name without its extension."),
	text("description", func(n *model.Network) *string { return &n.Description }, "").withSchema(`"type": ["string", "number"]`),
	custom[model.Network]("units", ref("units"), "The units of bare numbers and of text output.").holding(unitsPart.specs).
		reads(func(d *decoder, n *model.Network, units *doc.Node) {
			unitsPart.decode(d, &n.Units, units)
			d.bare = BareUnits(n.Units)
		}).
		writes(func(r *record, n *model.Network) { r.nested("units", unitsPart.encode(&n.Units).Items) }).
		compares(func(n *model.Network) []Fact { return within("units", unitsPart.facts(&n.Units)) }),
	file[model.Network]("import", "An SNDlib, GraphML, JMT or XLSX file, to which the rest of the model adds."),
	file[model.Network]("traffic", "A file whose demands or arrivals replace the model's."),
	custom[model.Network]("defaults", ref("defaults"), "Keys for each node or link that does not set them."),
	custom[model.Network]("overrides", mapOf(ref("linkSettings")), "By pattern, keys that replace those of each matching resource, in order."),
	nonZero("max_utilization", quantity.Fraction, model.DefaultMaxUtilization, func(n *model.Network) *float64 { return &n.MaxUtilization },
		"Caps the utilization of every queue. Default 0.999."),
	either("sizing", "catalog", "continuous", func(n *model.Network) *bool { return &n.Continuous },
		"continuous replaces options and modules by their lowest price per unit of rate."),

	tabular("nodes", mapOf(orNull(ref("node"))), "Queues to size, by name.").writes(func(r *record, n *model.Network) {
		r.nested("nodes", each(n.Nodes, func(node *model.Resource) doc.Node { return nodePart.encodeAs(node.Name, node) }))
	}),
	tabular("arrivals", ref("arrivals"), "Jobs from outside.").
		writes(func(r *record, n *model.Network) { r.nested("arrivals", each(n.Arrivals, encodeArrival)) }),
	tabular("routing", ref("routing"), "Where jobs go next.").
		writes(func(r *record, n *model.Network) { r.nested("routing", encodeRouting(n.Routing)) }),
	custom[model.Network]("flows", mapOf(ref("flow")), "Kinds of job, by name.").writes(func(r *record, n *model.Network) {
		r.nested("flows", each(n.Flows, func(f *model.Flow) doc.Node { return flowPart.encodeAs(f.Name, f) }))
	}),
	tabular("transit", listOf(ref("transit")), "Delays and amounts on moves between nodes.").
		writes(func(r *record, n *model.Network) { r.list("transit", each(n.Transit, transitPart.encode)) }),

	nonZero("packet_size", quantity.Size, 0, func(n *model.Network) *float64 { return &n.PacketSize },
		"The mean size of a packet, such as 1000B. Links need it."),
	flag("keep_packet_size", false, func(n *model.Network) *bool { return &n.KeepPacketSize }, "A packet has one size on all its links."),
	custom[model.Network]("route_by", enum(routeWords...), "What shortest paths go by. optimized lets the optimizer choose the weights.").inCell(Column{}).
		reads(func(d *decoder, n *model.Network, word *doc.Node) {
			by := d.word(word, routeWords...)
			n.RouteByLatency, n.OptimizeWeights = by == "latency", by == "optimized"
		}).
		writes(func(r *record, n *model.Network) { r.text("route_by", unless(routeBy(n), "weight")) }).
		compares(func(n *model.Network) []Fact { return fact("route_by", routeBy(n)) }),
	quantityKey[model.Network]("latency_per_km", quantity.Time, "Gives each link without a latency one from its sites' coordinates, such as 5us."),
	tabular("sites", mapOf(orNull(ref("site"))), "Coordinates, by site.").
		writes(func(r *record, n *model.Network) { r.nested("sites", encodeSites(n.Sites)) }),
	tabular("links", listOf(ref("link")), "Links to size.").
		writes(func(r *record, n *model.Network) { r.list("links", each(n.Links, encodeLink)) }),
	tabular("demands", listOf(ref("demand")), "Traffic between sites.").
		writes(func(r *record, n *model.Network) { r.list("demands", each(n.Demands, demandPart.encode)) }),

	tabular("targets", listOf(ref("target")), "Upper limits that a design must meet.").
		writes(func(r *record, n *model.Network) { r.list("targets", each(n.Targets, encodeTarget)) }),
	custom[model.Network]("scenarios", mapOf(ref("scenario")), "Conditions in which a design must also hold, by name.").inCell(listCell).
		writes(func(r *record, n *model.Network) { r.nested("scenarios", encodeScenarios(n)) }),
	planField,
	custom[model.Network]("$schema", `"type": "string"`, ""), // stays last
)

var routeWords = []string{"weight", "latency", "optimized"}

func routeBy(n *model.Network) string {
	switch {
	case n.OptimizeWeights:
		return "optimized"
	case n.RouteByLatency:
		return "latency"
	}
	return "weight"
}

// tabular starts a key that takes its content, or the name of a table with it.
func tabular(key, schema, help string) field[model.Network] {
	return custom[model.Network](key, anyOf(schema, ref("file")), help+" Or the name of a CSV, TSV or XLSX file.")
}

// IsTopLevel reports whether a model has the key.
func IsTopLevel(key string) bool { return slices.Contains(networkPart.keys, key) }

// SettingFacts leaves out a network's lists, whose items are parts of their own.
func SettingFacts(n *model.Network) []Fact { return networkPart.facts(n) }

var unitsPart = newPart(order{},
	unit("time", quantity.Time, "s", "ns, us, ms, s, min, h, d or week", func(u *model.Units) *string { return &u.Time }).
		withSchema(enum("ns", "us", "µs", "ms", "s", "min", "h", "d", "week")),
	unit("bandwidth", quantity.Bandwidth, "Mbps", "bps, kbps, Mbps, Gbps or Tbps", func(u *model.Units) *string { return &u.Bandwidth }).
		withSchema(`"type": "string", "examples": ["bps", "kbps", "Mbps", "Gbps", "Tbps"]`),
	text("cost", func(u *model.Units) *string { return &u.Cost }, "A label, such as USD/month."),
)

func unit(key string, kind quantity.Kind, byDefault, choices string, at func(*model.Units) *string) field[model.Units] {
	return custom[model.Units](key, "", "Default "+byDefault+".").
		reads(func(d *decoder, u *model.Units, n *doc.Node) { *at(u) = d.unit(n, kind, byDefault, choices) }).
		writes(func(r *record, u *model.Units) { r.text(key, unless(*at(u), byDefault)) }).
		compares(func(u *model.Units) []Fact { return fact(key, cmp.Or(*at(u), byDefault)) }).
		clears(func(u *model.Units) { *at(u) = unless(*at(u), byDefault) })
}

// unit returns the standard spelling of a unit, or "" for the default.
func (d *decoder) unit(n *doc.Node, kind quantity.Kind, byDefault, choices string) string {
	if !d.is(n, doc.Scalar) {
		return ""
	}
	name, found, known := quantity.Unit(n.Text)
	if !known || found != kind {
		d.fail(n, "unknown unit "+suggest.Quote(n.Text), "use "+choices)
	} else if name != byDefault {
		return name
	}
	return ""
}

// BareUnits gives, for each kind of quantity, the unit of a number that has none.
func BareUnits(u model.Units) [quantity.Size + 1]string {
	bare := [quantity.Size + 1]string{quantity.Time: u.Time, quantity.Bandwidth: cmp.Or(u.Bandwidth, "Mbps")}
	if u.Time != "" {
		bare[quantity.Rate] = "/" + u.Time
	}
	return bare
}
