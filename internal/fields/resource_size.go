package fields

import (
	"cmp"
	"math"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

var serversField = custom[model.Resource]("servers", anyOf(ref("count"), enum("auto", "infinite"), ref("servers")),
	"A count; infinite for a pure delay; auto or a range for the optimizer to choose. Default 1.").holding(serversPart.specs).
	reads(func(d *decoder, r *model.Resource, n *doc.Node) { r.Servers = d.servers(n) }).
	writes(func(out *record, r *model.Resource) { out.servers(r.Servers) }).
	compares(func(r *model.Resource) []Fact { return serversFacts(r.Servers) }).
	clears(func(r *model.Resource) {
		least, most := r.Servers.Range()
		r.Servers.Min, r.Servers.Max = unless(least, 1), unless(most, least)
	})

var serversPart = newPart(order{},
	count("min", func(s *model.Servers) *int { return &s.Min }, ""),
	count("max", func(s *model.Servers) *int { return &s.Max }, ""),
)

func (d *decoder) servers(n *doc.Node) model.Servers {
	s := model.Servers{Min: 1, Max: model.MaxServers}
	switch {
	case n.Kind == doc.Map:
		serversPart.decode(d, &s, n)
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

func (r *record) servers(s model.Servers) {
	switch least, most := s.Range(); {
	case s.Infinite:
		r.text("servers", "infinite")
	case least == most:
		r.count("servers", least, 2)
	case least == 1 && most == model.MaxServers:
		r.text("servers", "auto")
	default:
		*r = append(*r, serversPart.encodeAs("servers", &model.Servers{Min: least, Max: most}))
	}
}

func serversFacts(s model.Servers) []Fact {
	least, most := s.Range()
	switch {
	case s.Infinite:
		return fact("servers", "infinite")
	case least == most:
		return fact("servers", least)
	}
	return within("servers", serversPart.facts(&model.Servers{Min: least, Max: most}))
}

var currentPart = capacityPart(quantity.Rate)

func capacityPart(rate quantity.Kind) *part[model.Capacity] {
	return newPart(order{},
		amount("rate", rate, func(c *model.Capacity) *float64 { return &c.Rate }, "The rate of each server. Default: the pinned rate.").
			reads(nil). // by decoder.current, which knows the pinned rate
			writes(func(r *record, c *model.Capacity) { r.amount("rate", c.Rate, rate) }),
		count("servers", func(c *model.Capacity) *int { return &c.Servers }, ""),
	)
}

func currentField(rate quantity.Kind) field[model.Resource] {
	p := capacityPart(rate)
	return quantityKey[model.Resource]("current", rate, "What runs today: a rate, {rate, servers} or the name of an option.").
		withSchema(anyOf(ref("quantity"), ref("name"), ref("current"))).holding(p.specs).
		reads(func(d *decoder, r *model.Resource, n *doc.Node) { r.Current = d.current(n, r, p, rate) }).
		writes(func(out *record, r *model.Resource) {
			if r.Current != nil {
				out.shortened(p.encodeAs("current", r.Current), "rate")
			}
		}).
		compares(func(r *model.Resource) []Fact {
			if r.Current == nil {
				return nil
			}
			today := *r.Current
			least, _ := r.Servers.Range()
			today.Servers = cmp.Or(today.Servers, least)
			return within("current", p.facts(&today))
		}).
		clears(func(r *model.Resource) {
			if r.Current != nil {
				least, _ := r.Servers.Range()
				r.Current = new(*r.Current)
				r.Current.Servers = unless(r.Current.Servers, least)
			}
		})
}

func (d *decoder) current(n *doc.Node, r *model.Resource, p *part[model.Capacity], rate quantity.Kind) *model.Capacity {
	if n.Kind == doc.Scalar && len(r.Options) > 0 {
		if _, err := quantity.Parse(n.Text, rate, d.bare[rate]); err != nil {
			return d.currentOption(n, r.Options)
		}
	}
	if n.Kind != doc.Map {
		return &model.Capacity{Rate: d.amount(n, rate)}
	}
	today := &model.Capacity{}
	if p.decode(d, today, n); n.Get("rate") == nil && r.Rate != nil {
		today.Rate = *r.Rate
	} else {
		today.Rate = d.amount(d.required(n, "rate"), rate)
	}
	return today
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
