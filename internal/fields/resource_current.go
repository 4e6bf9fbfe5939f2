package fields

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

var currentPart = capacityPart(quantity.Rate)

// capacityPart leaves the reading of rate to decoder.current, which knows the pinned
// rate and the options.
func capacityPart(rate quantity.Kind) *part[model.Capacity] {
	return newPart(order{},
		amount("rate", rate, func(c *model.Capacity) *float64 { return &c.Rate }, "The rate of each server. Default: the option's, or the pinned rate.").
			reads(nil).
			writes(func(r *record, c *model.Capacity) { r.amount("rate", c.Rate, rate) }),
		count("servers", func(c *model.Capacity) *int { return &c.Servers }, ""),
		count("replicas", func(c *model.Capacity) *int { return &c.Replicas }, ""),
		name("option", func(c *model.Capacity) *string { return &c.Option }, "The name of an option, which gives the rate and servers."),
	)
}

func currentField(rate quantity.Kind) field[model.Resource] {
	p := capacityPart(rate)
	return quantityKey[model.Resource]("current", rate, "What runs today: a rate, the name of an option, or {rate, servers, replicas, option}.").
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
			servers, _ := r.Servers.Range()
			replicas, _ := r.Replicas.Range()
			today.Servers, today.Replicas = cmp.Or(today.Servers, servers), cmp.Or(today.Replicas, replicas)
			facts := p.facts(&today)
			return within("current", slices.DeleteFunc(facts, func(f Fact) bool {
				return f.Key == "replicas" && !r.Replicated() && today.Replicas == 1 || f.Key == "option" && today.Option == ""
			}))
		}).
		clears(func(r *model.Resource) {
			if r.Current == nil {
				return
			}
			today := *r.Current
			servers, _ := r.Servers.Range()
			replicas, _ := r.Replicas.Range()
			today.Servers, today.Replicas = unless(today.Servers, servers), unless(today.Replicas, replicas)
			if named, implied := r.OptionOf(today), impliedOption(r, today); named != nil && named.Cost == implied.Cost {
				today.Option = "" // a name that changes no price changes no version
			}
			r.Current = &today
		})
}

// impliedOption returns the option that a capacity's size alone stands for.
func impliedOption(r *model.Resource, c model.Capacity) *model.Option {
	c.Option = ""
	return r.OptionOf(c)
}

func (d *decoder) current(n *doc.Node, r *model.Resource, p *part[model.Capacity], rate quantity.Kind) *model.Capacity {
	today := &model.Capacity{}
	if n.Kind == doc.Scalar && len(r.Options) > 0 {
		if _, err := quantity.Parse(n.Text, rate, d.bare[rate]); err != nil {
			d.takeOption(today, n, r, " is neither a rate nor the name of an option")
			return today
		}
	}
	if n.Kind != doc.Map {
		return &model.Capacity{Rate: d.amount(n, rate)}
	}
	p.decode(d, today, n)
	switch stated := n.Get("rate"); {
	case stated != nil: // Validate checks that an option beside it has that size
		today.Rate = d.amount(stated, rate)
	case today.Option != "" && n.Get("servers") == nil:
		d.takeOption(today, n.Get("option"), r, " is not the name of an option")
	case today.Option != "":
		d.fail(n.Get("servers"), "cannot stand beside option, which has its own", "remove it; the number of copies is replicas")
	case len(r.Options) > 0 && n.Get("replicas") != nil && n.Get("servers") == nil:
		if len(r.Options) > 1 {
			d.fail(n, "does not say which option runs today", "add it, as in option: "+r.Options[0].Name)
		}
		today.Rate, today.Servers = r.Options[0].Rate, r.Options[0].Servers
	case r.Rate != nil:
		today.Rate = *r.Rate
	case n.Get("servers") != nil && rate == quantity.Rate:
		d.fail(n, "gives a number of servers, and nothing says how fast they are", "give the node a service_time, or add today's rate")
		today.Rate = math.NaN()
	default:
		today.Rate = d.amount(d.required(n, "rate"), rate)
	}
	return today
}

// takeOption gives today's capacity the size of the option that n names. It keeps
// the name only where the size would stand for another option.
func (d *decoder) takeOption(today *model.Capacity, n *doc.Node, r *model.Resource, fault string) {
	var names []string
	for _, o := range r.Options {
		if names = append(names, o.Name); o.Name != n.Text {
			continue
		}
		today.Rate, today.Servers, today.Option = o.Rate, o.Servers, ""
		if implied := r.OptionOf(*today); implied != nil && implied.Name != o.Name {
			today.Option = o.Name
		}
		return
	}
	today.Rate, today.Option = math.NaN(), ""
	switch {
	case len(names) > 0:
		d.fail(n, suggest.Quote(n.Text)+fault, suggest.Remedy(n.Text, names))
	case r.Name != "": // else these are defaults, and each resource may have its own options
		d.fail(n, "the resource has no options", "add them, or give today's rate")
	}
}
