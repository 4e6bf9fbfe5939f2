package fields

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

var costField = custom[model.Resource]("cost", anyOf(ref("quantity"), ref("cost")),
	"The price of one unit of rate, or the terms of the price. Default 1; none with options or modules.").holding(costPart.specs).
	reads(func(d *decoder, r *model.Resource, n *doc.Node) {
		if n.Kind == doc.Map {
			costPart.decode(d, &r.Cost, n)
		} else {
			r.Cost.PerRate = d.price(n, eachRate)
		}
	}).
	writes(func(out *record, r *model.Resource) {
		if terms := costPart.encodeAs("cost", &r.Cost); len(terms.Items) > 0 {
			out.shortened(terms, "per_rate")
		} else if !hasCatalog(r) { // no cost would mean 1
			out.amount("cost", r.Cost.PerRate, quantity.Number)
		}
	}).
	compares(func(r *model.Resource) []Fact { return within("cost", costPart.facts(&r.Cost)) })

var costPart = newPart(order{},
	priceKey("per_rate", eachRate, func(c *model.Cost) *float64 { return &c.PerRate }, "The price of one unit of rate."),
	nonZero("exponent", quantity.Number, 1, func(c *model.Cost) *float64 { return &c.Exponent }, "Below 1 gives economies of scale. Default 1."),
	priceKey("fixed", whole, func(c *model.Cost) *float64 { return &c.Fixed }, "Paid once if anything is bought and nothing is owned."),
	priceKey("per_server", eachServer, func(c *model.Cost) *float64 { return &c.PerServer }, "The price of one server."),
)

func hasCatalog(r *model.Resource) bool { return len(r.Options)+len(r.Modules) > 0 }

var nodeOptionPart = optionPart(quantity.Rate)

func optionPart(rate quantity.Kind) *part[model.Option] {
	return newPart(order{read: "name rate cost"},
		name("name", func(o *model.Option) *string { return &o.Name }, "Default: its rate.").compares(nil).
			writes(func(r *record, o *model.Option) { r.flag("name", o.Name, o.Name != offerName(o, rate)) }),
		amount("rate", rate, func(o *model.Option) *float64 { return &o.Rate }, "The rate of each server. Default: the pinned rate.").
			writes(func(r *record, o *model.Option) { r.amount("rate", o.Rate, rate) }),
		custom[model.Option]("servers", ref("count"), "").
			reads(func(d *decoder, o *model.Option, n *doc.Node) { o.Servers = unless(d.optionServers(n), 1) }).
			writes(func(r *record, o *model.Option) { r.count("servers", o.Servers, 2) }).
			compares(func(o *model.Option) []Fact { return fact("servers", max(o.Servers, 1)) }).
			clears(func(o *model.Option) { o.Servers = unless(o.Servers, 1) }),
		requiredAmount("cost", quantity.Number, func(o *model.Option) *float64 { return &o.Cost }, "Its price.").
			reads(func(d *decoder, o *model.Option, n *doc.Node) {
				if n.Kind == doc.Map {
					d.fail(n, "an option or a module has one price, for all of it", "write a number; to choose how many, "+suggest.TypeAndCount)
				} else {
					o.Cost = d.price(n, whole)
				}
			}),
	)
}

// OptionColumns returns the columns of a table of options whose rates are of a kind.
func OptionColumns(rate quantity.Kind) []Column { return columnsOf("", optionPart(rate).specs) }

func optionsField(rate quantity.Kind) field[model.Resource] {
	p := optionPart(rate)
	return custom[model.Resource]("options", anyOf(listOf(ref("option")), ref("file")), "Alternatives, of which exactly one is bought. Or the name of a table of them.").
		reads(func(d *decoder, r *model.Resource, n *doc.Node) {
			r.Options = d.catalog(n, p.keys, p, rate, optionRate(r))
		}).
		writes(func(out *record, r *model.Resource) { out.list("options", each(r.Options, p.encode)) }).
		compares(func(r *model.Resource) (facts []Fact) {
			for i := range r.Options {
				facts = append(facts, within("options."+r.Options[i].Name, p.facts(&r.Options[i]))...)
			}
			return facts
		})
}

// A module is read and written as an option with these keys alone.
var moduleSpecs = []spec{
	{key: "name", schema: ref("name"), help: "Default: its rate."},
	{key: "rate", schema: ref("quantity"), required: true, help: "The rate that one adds."},
	{key: "cost", schema: ref("quantity"), required: true, help: "The price of one."},
}

func modulesField(rate quantity.Kind) field[model.Resource] {
	p, keys := optionPart(rate), keysOf(moduleSpecs)
	return custom[model.Resource]("modules", anyOf(listOf(ref("module")), ref("file")),
		"Units of capacity, bought in any whole numbers. Their rates add. Or the name of a table of them.").
		reads(func(d *decoder, r *model.Resource, n *doc.Node) {
			for _, o := range d.catalog(n, keys, p, rate, nil) {
				r.Modules = append(r.Modules, model.Module{Name: o.Name, Rate: o.Rate, Cost: o.Cost})
			}
		}).
		writes(func(out *record, r *model.Resource) {
			out.list("modules", each(r.Modules, func(m *model.Module) doc.Node {
				return p.encode(&model.Option{Name: m.Name, Rate: m.Rate, Cost: m.Cost})
			}))
		}).
		compares(func(r *model.Resource) (facts []Fact) {
			for _, m := range r.Modules {
				facts = append(facts, within("modules."+m.Name, []Fact{{"rate", m.Rate, rate}, {Key: "cost", Value: m.Cost}})...)
			}
			return facts
		})
}

// maxOffers limits options and modules, which defaults can repeat for every resource.
const maxOffers = 5_000_000

// optionRate returns the rate of an option that states none, or nil if it must.
func optionRate(r *model.Resource) *float64 {
	if checksDefaults := r.Name == ""; checksDefaults { // each resource may pin its own
		return new(math.NaN())
	}
	return r.Rate
}

// catalog reads options or modules. One without a rate has the pinned one, and one
// without a name is called by its rate.
func (d *decoder) catalog(n *doc.Node, keys []string, p *part[model.Option], rate quantity.Kind, pinned *float64) (offers []model.Option) {
	items := d.items(n)
	if len(items) == 0 {
		if n.Kind == doc.List {
			d.fail(n, "the list is empty", "add an entry such as {rate: 100, cost: 20}, or remove the key")
		}
		return nil
	}
	if d.offers += len(items); d.offers > maxOffers {
		d.fail(n, fmt.Sprintf("the model has more than %d options and modules, which is the limit", maxOffers), "shorten the list")
		items = items[:1]
	}
	uses := map[string]int{}
	offers = make([]model.Option, len(items))
	for i := range items {
		o := &offers[i]
		if o.Rate = math.NaN(); d.record(&items[i], keys) {
			if items[i].Get("rate") == nil {
				o.Rate = d.unstatedRate(&items[i], pinned, slices.Contains(keys, "servers"))
			}
			p.read(d, o, &items[i])
		}
		if o.Name == "" {
			o.Name = offerName(o, rate)
			if uses[o.Name]++; uses[o.Name] > 1 {
				o.Name = fmt.Sprintf("%s (%d)", o.Name, uses[o.Name])
			}
		}
	}
	return offers
}

func (d *decoder) unstatedRate(offer *doc.Node, pinned *float64, isOption bool) float64 {
	switch {
	case pinned != nil:
		return *pinned
	case isOption && offer.Get("servers") != nil:
		if !d.faulty[identify(offer)] { // defaults repeat it for every resource
			d.fail(offer, "rate is missing", "add it, or give each resource that has this option a service_time or a rate")
		}
	default:
		d.required(offer, "rate")
	}
	return math.NaN()
}

func offerName(o *model.Option, rate quantity.Kind) string {
	if o.Servers > 1 {
		return fmt.Sprintf("%d x %s", o.Servers, quantity.Format(o.Rate, rate))
	}
	return quantity.Format(o.Rate, rate)
}

// optionServers reads an option's servers, which the optimizer cannot choose.
func (d *decoder) optionServers(n *doc.Node) int {
	if n.Kind == doc.Map || strings.EqualFold(n.Text, "auto") {
		d.fail(n, "an option has a fixed number of servers", suggest.TypeAndCount)
		return 1
	}
	return d.count(n)
}
