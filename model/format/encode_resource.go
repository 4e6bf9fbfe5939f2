package format

import (
	"strconv"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/doc"
)

func encodeLink(l *model.Link) doc.Node {
	var r record
	r.flag("name", l.Name, l.Name != linkName(l.From, l.To, l.OneWay))
	r.text("from", l.From)
	r.text("to", l.To)
	r.flag("duplex", "false", l.OneWay)
	r.unless("weight", l.Weight, quantity.Number, 1)
	return encodeResource(r, &l.Resource, quantity.Bandwidth).node("")
}

// encodeResource adds to r the keys of a resource whose rates are of the given kind.
func encodeResource(r record, resource *model.Resource, rate quantity.Kind) record {
	r.cost(resource.Cost, len(resource.Options)+len(resource.Modules) > 0)
	r.servers(resource.Servers)
	if scv := resource.SCV; scv != nil && *scv != 1 {
		r.amount("scv", *scv, quantity.Number)
	}
	r.pin(resource.Rate, rate)
	r.unless("min_rate", resource.MinRate, rate, 0)
	r.optional("max_rate", resource.MaxRate, rate)
	r.list("options", each(resource.Options, func(o *model.Option) doc.Node { return encodeOffer(*o, rate) }))
	r.list("modules", each(resource.Modules, func(m *model.Module) doc.Node {
		return encodeOffer(model.Option{Name: m.Name, Rate: m.Rate, Cost: m.Cost}, rate)
	}))
	r.unless("owned", resource.Owned, rate, 0)
	if today := resource.Current; today != nil && today.Servers == 0 {
		r.amount("current", today.Rate, rate)
	} else if today != nil {
		var current record
		current.amount("rate", today.Rate, rate)
		current.count("servers", today.Servers, 1)
		r.nested("current", current)
	}
	r.unless("latency", resource.Latency, quantity.Time, 0)
	r.nested("adds", each(resource.Adds, encodeAmount))
	return r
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

func (r *record) cost(c model.Cost, catalog bool) {
	var terms record
	terms.unless("exponent", c.Exponent, quantity.Number, 1)
	terms.unless("fixed", c.Fixed, quantity.Number, 0)
	terms.unless("per_server", c.PerServer, quantity.Number, 0)
	switch {
	case len(terms) > 0:
		var all record
		all.unless("per_rate", c.PerRate, quantity.Number, 0)
		r.nested("cost", append(all, terms...))
	case !catalog || c.PerRate != 0:
		r.amount("cost", c.PerRate, quantity.Number)
	}
}

func (r *record) servers(s model.Servers) {
	switch least, most := s.Range(); {
	case s.Infinite:
		r.text("servers", "infinite")
	case least == most:
		r.count("servers", least, 2)
	case least == 1 && most == model.MaxServers:
		r.text("servers", "auto")
	default:
		var bounds record
		bounds.count("min", least, 1)
		bounds.count("max", most, 1)
		r.nested("servers", bounds)
	}
}

func encodeOffer(o model.Option, rate quantity.Kind) doc.Node {
	var r record
	r.flag("name", o.Name, o.Name != offerName(o, rate))
	r.amount("rate", o.Rate, rate)
	r.count("servers", o.Servers, 2)
	r.amount("cost", o.Cost, quantity.Number)
	return r.node("")
}

func encodeAmount(a *model.Amount) doc.Node {
	return scalar(a.Name, quantity.Format(a.Value, quantity.Number))
}
