package fields

import (
	"math"
	"strconv"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
)

// Nodes and links have the same keys, with rates of different kinds.
var nodePart, linkResourcePart = resourcePart(quantity.Rate), resourcePart(quantity.Bandwidth)

// NodeFacts returns a node's keys.
func NodeFacts(r *model.Resource) []Fact { return nodePart.facts(r) }

func resourcePart(rate quantity.Kind) *part[model.Resource] {
	return newPart(order{read: "rate service_time options modules", compare: "cost scv latency rate min_rate max_rate owned servers current"},
		costField,
		serversField,
		optionalOr("scv", quantity.Number, 1, func(r *model.Resource) **float64 { return &r.SCV },
			"Squared coefficient of variation of service time: 0 is constant, 1 (the default) exponential."),
		optional("rate", rate, func(r *model.Resource) **float64 { return &r.Rate }, "Pins the rate of each server.").
			reads(func(d *decoder, r *model.Resource, n *doc.Node) {
				if d.settings.get("service_time") == nil {
					r.Rate = new(d.amount(n, rate))
				}
			}).
			writes(func(out *record, r *model.Resource) { out.pin(r.Rate, rate) }),
		quantityKey[model.Resource]("service_time", quantity.Time, "Pins the mean service time.").
			reads(func(d *decoder, r *model.Resource, n *doc.Node) { r.Rate = new(d.serviceRate(n, rate)) }),
		amount("min_rate", rate, func(r *model.Resource) *float64 { return &r.MinRate }, "The least rate of each server."),
		optional("max_rate", rate, func(r *model.Resource) **float64 { return &r.MaxRate }, "The greatest rate of each server."),
		optionsField(rate),
		modulesField(rate),
		amount("owned", rate, func(r *model.Resource) *float64 { return &r.Owned }, "Rate already paid for: free, and never given up."),
		currentField(rate),
		amount("latency", quantity.Time, func(r *model.Resource) *float64 { return &r.Latency }, "A fixed delay added to each visit."),
		adds(func(r *model.Resource) *[]model.Amount { return &r.Adds }),
		replicasField,
		amount("shrinkage", quantity.Fraction, func(r *model.Resource) *float64 { return &r.Shrinkage }, "The share of servers that are paid for and absent."),
		disciplineField,
		waitingRoomField,
		patienceField,
	)
}

func (d *decoder) readNodes() {
	defaults := d.defaults("node", nodePart.keys, nodePart)
	entries := d.entries(d.root.Get("nodes"))
	if len(entries) == 0 {
		return
	}
	d.network.Nodes = make([]model.Resource, len(entries))
	for i := range entries {
		own, r := &entries[i], &d.network.Nodes[i]
		if own.Kind != doc.Null { // a name alone takes every default
			d.record(own, nodePart.keys)
		}
		r.Name = own.Key
		s := d.settle(r.Name, defaults, own, false)
		d.markResource("nodes", r.Name, own, s)
		d.resource(r, nodePart, defaults)
		d.checkCurrent(r, s, quantity.Rate)
		d.checkPrice(r, s, own)
	}
}

func (d *decoder) markResource(section, name string, own *doc.Node, s settings) {
	d.mark(own, section, name)
	d.mark(s.get("service_time"), section, name, "rate")
	for _, n := range s {
		d.mark(n, section, name, n.Key)
	}
}

// resource fills in a node or link from the settings.
func (d *decoder) resource(r *model.Resource, p *part[model.Resource], defaults *doc.Node) {
	if d.rateKind = quantity.Bandwidth; p == nodePart {
		d.rateKind = quantity.Rate
	}
	p.readSettings(d, r)
	switch cost := d.settings.get("cost"); {
	case cost == nil && !hasCatalog(r):
		r.Cost.PerRate = 1
	case hasCatalog(r) && cost == defaults.Get("cost"): // a default price per rate is for the others
		r.Cost = model.Cost{Fixed: r.Cost.Fixed}
	}
}

// serviceRate reads a service time as the rate that it pins.
func (d *decoder) serviceRate(time *doc.Node, kind quantity.Kind) float64 {
	if d.settings.get("rate") != nil {
		d.fail(time, "cannot stand beside rate, since each is the other's reciprocal", "keep one of the two")
	}
	if !d.is(time, doc.Scalar) {
		return math.NaN()
	}
	perSecond, err := quantity.PerSecond(time.Text, d.bare[quantity.Time])
	if kind == quantity.Bandwidth {
		perSecond *= 8 * d.network.PacketSize
	}
	return d.checked(time, perSecond, err, quantity.Time)
}

// pin writes a node's rate as a service time where that is much shorter: 11min,
// not 0.0015151515151515152/s.
func (r *record) pin(rate *float64, kind quantity.Kind) {
	if rate != nil && kind == quantity.Rate && len(quantity.Format(*rate, kind)) > 12 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(1 / *rate, 'e', 9, 64), 64)
		time := quantity.Format(rounded, quantity.Time)
		if back, err := quantity.PerSecond(time, ""); err == nil && back == *rate {
			r.text("service_time", time)
			return
		}
	}
	r.optional("rate", rate, kind)
}
