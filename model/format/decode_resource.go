package format

import (
	"fmt"
	"math"
	"strings"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/doc"
)

// maxOffers limits options and modules, which defaults can repeat for every resource.
const maxOffers = 5_000_000

func (d *decoder) readNodes() {
	defaults := d.defaults("node", nodeKeys, quantity.Rate)
	entries := d.entries(d.root.Get("nodes"))
	if len(entries) == 0 {
		return
	}
	d.network.Nodes = make([]model.Resource, len(entries))
	var s settings
	for i := range entries {
		own, r := &entries[i], &d.network.Nodes[i]
		if own.Kind != doc.Null { // a name alone takes every default
			d.record(own, nodeKeys)
		}
		r.Name = own.Key
		s = d.settle(s, r.Name, defaults, own, false)
		d.markResource("nodes", r.Name, own, s)
		d.resource(r, s, defaults, quantity.Rate)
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

// resource fills in a node or link, whose rates are of the given kind.
func (d *decoder) resource(r *model.Resource, s settings, defaults *doc.Node, rate quantity.Kind) {
	r.Options = d.catalog(s.get("options"), optionKeys, rate)
	for _, o := range d.catalog(s.get("modules"), moduleKeys, rate) {
		r.Modules = append(r.Modules, model.Module{Name: o.Name, Rate: o.Rate, Cost: o.Cost})
	}
	cost, catalog := s.get("cost"), len(r.Options)+len(r.Modules) > 0
	switch r.Cost = d.cost(cost); {
	case cost == nil && !catalog:
		r.Cost.PerRate = 1
	case catalog && cost == defaults.Get("cost"): // a default price per rate is for the others
		r.Cost = model.Cost{Fixed: r.Cost.Fixed}
	}
	r.Servers = d.servers(s.get("servers"))
	if r.SCV = d.optional(s.get("scv"), quantity.Number); r.SCV != nil && *r.SCV == 1 {
		r.SCV = nil
	}
	r.Rate = d.pinnedRate(s, rate)
	r.MinRate = d.amount(s.get("min_rate"), rate)
	r.MaxRate = d.optional(s.get("max_rate"), rate)
	r.Owned = d.amount(s.get("owned"), rate)
	r.Current = d.current(s.get("current"), r, rate)
	r.Latency = d.amount(s.get("latency"), quantity.Time)
	r.Adds = d.adds(s.get("adds"))
}

func (d *decoder) cost(n *doc.Node) model.Cost {
	if n == nil || n.Kind != doc.Map {
		return model.Cost{PerRate: d.amount(n, quantity.Number)}
	}
	d.record(n, costKeys)
	return model.Cost{
		PerRate:   d.amount(n.Get("per_rate"), quantity.Number),
		Exponent:  d.nonZero(n.Get("exponent"), quantity.Number, 1),
		Fixed:     d.amount(n.Get("fixed"), quantity.Number),
		PerServer: d.amount(n.Get("per_server"), quantity.Number),
	}
}

func (d *decoder) servers(n *doc.Node) model.Servers {
	s := model.Servers{Min: 1, Max: model.MaxServers}
	switch {
	case n == nil:
		return model.Servers{}
	case n.Kind == doc.Map:
		d.record(n, serversKeys)
		s.Min = max(d.count(n.Get("min")), 1)
		if most := n.Get("max"); most != nil {
			s.Max = d.count(most)
		}
	case n.Kind == doc.Scalar && strings.IndexAny(n.Text, "+-.0123456789") != 0:
		if word := d.word(n, "auto", "infinite"); word != "auto" {
			return model.Servers{Infinite: word == "infinite"}
		}
	default:
		s.Min = d.count(n)
		s.Max = s.Min
	}
	if s.Min == 1 && s.Max == 1 {
		return model.Servers{}
	}
	return s
}

func (d *decoder) pinnedRate(s settings, kind quantity.Kind) *float64 {
	rate, time := s.get("rate"), s.get("service_time")
	if time == nil {
		return d.optional(rate, kind)
	}
	if rate != nil {
		d.fail(time, "cannot stand beside rate, since each is the other's reciprocal", "keep one of the two")
	}
	if !d.is(time, doc.Scalar) {
		return new(math.NaN())
	}
	perSecond, err := quantity.PerSecond(time.Text, d.bare[quantity.Time])
	if kind == quantity.Bandwidth {
		perSecond *= 8 * d.network.PacketSize
	}
	return new(d.checked(time, perSecond, err, quantity.Time))
}

// catalog reads options or modules. One without a name is called by its rate.
func (d *decoder) catalog(n *doc.Node, keys []string, rate quantity.Kind) (offers []model.Option) {
	items := d.items(n)
	if len(items) == 0 {
		if n != nil && n.Kind == doc.List {
			d.fail(n, "the list is empty", "add an entry such as {rate: 100, cost: 20}, or remove the key")
		}
		return nil
	}
	if d.offers += len(items); d.offers > maxOffers {
		d.fail(n, fmt.Sprintf("the model has more than %d options and modules, which is the limit", maxOffers), "shorten the list")
		items = items[:1]
	}
	uses := map[string]int{}
	for i := range items {
		item, o := &items[i], model.Option{Rate: math.NaN()}
		if d.record(item, keys) {
			o.Name, o.Rate = d.name(item.Get("name")), d.amount(d.required(item, "rate"), rate)
			if cost := d.required(item, "cost"); cost.Kind == doc.Map {
				d.fail(cost, "an option or a module has one price, for all of it", "write a number; to choose the servers too, "+suggest.OptionForEachCount)
			} else {
				o.Cost = d.amount(cost, quantity.Number)
			}
			if servers := d.optionServers(item.Get("servers")); servers > 1 {
				o.Servers = servers
			}
		}
		if o.Name == "" {
			o.Name = offerName(o, rate)
			if uses[o.Name]++; uses[o.Name] > 1 {
				o.Name = fmt.Sprintf("%s (%d)", o.Name, uses[o.Name])
			}
		}
		offers = append(offers, o)
	}
	return offers
}

func offerName(o model.Option, rate quantity.Kind) string {
	if o.Servers > 1 {
		return fmt.Sprintf("%d x %s", o.Servers, quantity.Format(o.Rate, rate))
	}
	return quantity.Format(o.Rate, rate)
}

func (d *decoder) current(n *doc.Node, r *model.Resource, rate quantity.Kind) *model.Capacity {
	if n == nil {
		return nil
	}
	if n.Kind == doc.Scalar && len(r.Options) > 0 {
		if _, err := quantity.Parse(n.Text, rate, d.bare[rate]); err != nil {
			return d.currentOption(n, r.Options)
		}
	}
	if n.Kind != doc.Map {
		return &model.Capacity{Rate: d.amount(n, rate)}
	}
	d.record(n, currentKeys)
	servers := d.count(n.Get("servers"))
	if n.Get("rate") == nil && r.Rate != nil {
		return &model.Capacity{Rate: *r.Rate, Servers: servers}
	}
	return &model.Capacity{Rate: d.amount(d.required(n, "rate"), rate), Servers: servers}
}

// currentOption reads a current that is no rate, and so must name an option.
func (d *decoder) currentOption(n *doc.Node, options []model.Option) *model.Capacity {
	var names []string
	for _, o := range options {
		if o.Name == n.Text {
			return &model.Capacity{Rate: o.Rate, Servers: o.Servers}
		}
		names = append(names, o.Name)
	}
	d.fail(n, suggest.Quote(n.Text)+" is neither a rate nor the name of an option", suggest.Remedy(n.Text, names))
	return &model.Capacity{Rate: math.NaN()}
}

// optionServers reads an option's servers, which the optimizer cannot choose.
func (d *decoder) optionServers(n *doc.Node) int {
	if n != nil && (n.Kind == doc.Map || strings.EqualFold(n.Text, "auto")) {
		d.fail(n, "an option has a fixed number of servers", suggest.OptionForEachCount)
		return 1
	}
	return d.count(n)
}
