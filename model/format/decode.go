package format

import (
	"cmp"
	"slices"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/doc"
)

// decoder turns a document whose files have been read into a network. It checks
// the form of each value, and leaves what the values mean to Validate.
type decoder struct {
	*doc.Report
	root    *doc.Node
	network *model.Network
	// bare gives the unit of a number that has none.
	bare [quantity.Size + 1]string

	overrides overrides
	offers    int // options and modules read so far
	sites     map[string]site
	emptyRows []*doc.Node
	slips     slips

	// partial is set when a file that the model needs could not be read.
	partial bool
	// faulty holds the nodes that have been reported, so that none is twice.
	faulty map[nodeID]bool
	// places is nil, except in the second pass that finds where problems lie.
	places map[string]*doc.Node
}

func newDecoder(root *doc.Node, report *doc.Report) *decoder {
	return &decoder{Report: report, root: root, network: &model.Network{}, faulty: map[nodeID]bool{}, slips: newSlips()}
}

func (d *decoder) decode() *model.Network {
	root, n := d.root, d.network
	d.mark(root)
	d.record(root, modelKeys)
	d.readSettings()
	d.readOverrides()
	d.readNodes()
	n.Arrivals = d.arrivals(root.Get("arrivals"))
	n.Routing = d.routing(root.Get("routing"))
	d.readFlows()
	d.checkEmptyRows()
	d.readTransit()
	d.readSites()
	d.readLinks()
	d.checkOverridesUsed()
	n.Demands = d.demands(root.Get("demands"), "demands", nil)
	d.readTargets()
	d.readScenarios()
	d.warnOfSlips()
	return n
}

func (d *decoder) readSettings() {
	root, n := d.root, d.network
	n.Name = d.name(root.Get("name"))
	n.Description = d.text(root.Get("description"))
	if units := root.Get("units"); d.record(units, unitsKeys) {
		n.Units = model.Units{
			Time:      d.unit(units.Get("time"), quantity.Time, "s", "ns, us, ms, s, min, h or d"),
			Bandwidth: d.unit(units.Get("bandwidth"), quantity.Bandwidth, "Mbps", "bps, kbps, Mbps, Gbps or Tbps"),
			Cost:      d.text(units.Get("cost")),
		}
	}
	d.bare = bareUnits(n.Units)
	n.MaxUtilization = d.nonZero(root.Get("max_utilization"), quantity.Fraction, model.DefaultMaxUtilization)
	n.Continuous = d.word(root.Get("sizing"), "catalog", "continuous") == "continuous"
	n.PacketSize = d.nonZero(root.Get("packet_size"), quantity.Size, 0)
	n.KeepPacketSize = d.boolean(root.Get("keep_packet_size"), false)
	n.RouteByLatency = d.word(root.Get("route_by"), "weight", "latency") == "latency"
}

func bareUnits(u model.Units) [quantity.Size + 1]string {
	bare := [quantity.Size + 1]string{quantity.Time: u.Time, quantity.Bandwidth: cmp.Or(u.Bandwidth, "Mbps")}
	if u.Time != "" {
		bare[quantity.Rate] = "/" + u.Time
	}
	return bare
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

// lostResources reports whether nodes or links are missing through a fault, in
// which case every mention of one would be reported as well.
func (d *decoder) lostResources() bool {
	sections := []string{"nodes", "links", "import"}
	return d.partial || slices.ContainsFunc(d.root.Items, func(entry doc.Node) bool {
		if slices.Contains(sections, entry.Key) {
			return d.faulty[identify(&entry)]
		}
		return !slices.Contains(modelKeys, entry.Key) && suggest.Nearest(entry.Key, sections) != ""
	})
}
