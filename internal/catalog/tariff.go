// Package catalog says which sizes of a resource can be bought, and what they cost.
package catalog

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Tariff is a resource's prices and limits, with defaults and `sizing` applied.
type Tariff struct {
	// MinRate and MaxRate bound the rate of a server. They are equal if it is pinned.
	MinRate, MaxRate float64
	// MinServers and MaxServers are both station.Infinite for a pure delay.
	MinServers, MaxServers int
	// MinReplicas and MaxReplicas are both 0 for a resource that has no replicas.
	MinReplicas, MaxReplicas int
	// MayBeIdle says that nothing need be bought where there is no traffic, even of a pinned rate.
	MayBeIdle bool
	Owned     float64
	// At most one of Options and Modules is set. An option has at least one server.
	Options []model.Option
	Modules []model.Module
	// EverySum says that a slower sum of modules may serve better than a faster one that
	// costs no more. Each sum then has the price of its own modules.
	EverySum bool
	// OneKind says that all the modules bought are of one kind.
	OneKind bool

	fixed, perServer, perRate, exponent float64
	// unit is the rate that perRate is the price of.
	unit float64
}

// All returns the tariff of each resource, nodes first.
func All(n *model.Network) []Tariff {
	resources := n.Resources()
	tariffs := make([]Tariff, len(resources))
	for i, r := range resources {
		unit := 1 / n.Units.Seconds()
		if i >= len(n.Nodes) {
			unit = n.Units.BitsPerSecond()
		}
		tariffs[i] = newTariff(r, unit, n.Continuous)
	}
	for i := range n.Links {
		tariffs[len(n.Nodes)+i].OneKind = n.Links[i].OneModuleKind
	}
	return tariffs
}

// LeftOut returns the tariff of a link that is not built. It has no traffic, so it gets no rate and costs nothing.
func LeftOut() Tariff { return newTariff(&model.Resource{Cost: model.Cost{PerRate: 1}}, 1, false) }

func newTariff(r *model.Resource, unit float64, continuous bool) Tariff {
	t := Tariff{MinRate: max(r.MinRate, r.Owned), MaxRate: math.Inf(1), Owned: r.Owned, Modules: r.Modules,
		fixed: r.Cost.Fixed, perServer: r.Cost.PerServer, perRate: r.Cost.PerRate, exponent: r.Cost.Exponent, unit: unit}
	if r.MaxRate != nil {
		t.MaxRate = *r.MaxRate
	}
	if r.Rate != nil {
		t.MinRate, t.MaxRate = *r.Rate, *r.Rate
	}
	if !r.Servers.Infinite {
		t.MinServers, t.MaxServers = r.Servers.Range()
	}
	if r.Replicated() {
		t.MinReplicas, t.MaxReplicas = r.Replicas.Range()
	}
	t.MayBeIdle = r.Servers.MayBeIdle || r.Replicas.MayBeIdle
	if t.exponent == 0 {
		t.exponent = 1
	}
	if r.Owned > 0 {
		t.fixed = 0
	}
	for _, o := range r.Options {
		o.Servers = max(o.Servers, 1)
		t.Options = append(t.Options, o)
	}
	if continuous && len(t.Options)+len(t.Modules) > 0 {
		t.perRate = math.Inf(1)
		for _, o := range t.Options {
			t.perRate = min(t.perRate, unit*o.Cost/(o.Rate*float64(o.Servers)))
		}
		for _, m := range t.Modules {
			t.perRate = min(t.perRate, unit*m.Cost/m.Rate)
		}
		t.Options, t.Modules = nil, nil
	}
	return t
}

// Listed reports whether the rate comes from options or modules.
func (t *Tariff) Listed() bool { return len(t.Options)+len(t.Modules) > 0 }

// Stepped reports whether the resource has a discrete choice to make.
func (t *Tariff) Stepped() bool { return t.Listed() || t.Counted() }

// Counted reports whether the number of servers or of replicas is to be chosen.
func (t *Tariff) Counted() bool { return t.MinServers < t.MaxServers || t.MinReplicas < t.MaxReplicas }

// Cost returns the price of a size. For one that is not in the catalog, it is that
// of the cheapest that is no smaller: +Inf if there is none. A rate of zero costs nothing.
func (t *Tariff) Cost(size station.Size) float64 {
	cost, _, _ := t.Bill(size)
	return cost
}

// Bill returns Cost, and the option or modules to buy for it.
func (t *Tariff) Bill(size station.Size) (cost float64, option string, modules []result.Module) {
	switch {
	case size.Rate <= 0:
		return 0, "", nil
	case len(t.Options) > 0:
		o := t.optionFor(size)
		return t.fixed + float64(size.Copies())*o.Cost, o.Name, nil
	case len(t.Modules) > 0:
		bought := t.basketBilled(size.Rate)
		for kind, count := range bought.counts(len(t.Modules)) {
			if m := t.Modules[kind]; count > 0 {
				modules = append(modules, result.Module{Name: m.Name, Count: count, Rate: m.Rate, Cost: m.Cost})
				cost += float64(count) * m.Cost
			}
		}
		return t.fixed + cost, "", modules
	case t.PureDelay():
		return t.fixed, "", nil
	}
	return t.Smooth(size).Value, "", nil
}

// optionFor returns the cheapest option of just this size, or else of any that is
// no smaller.
func (t *Tariff) optionFor(size station.Size) model.Option {
	exact, larger := model.Option{Cost: math.Inf(1)}, model.Option{Cost: math.Inf(1)}
	for _, o := range t.Options {
		if o.Servers < size.Servers || o.Rate < size.Rate*(1-slack) {
			continue
		}
		if o.Cost < larger.Cost {
			larger = o
		}
		if o.Servers == size.Servers && o.Rate <= size.Rate*(1+slack) && o.Cost < exact.Cost {
			exact = o
		}
	}
	if math.IsInf(exact.Cost, 1) {
		return larger
	}
	return exact
}

// basketBilled returns the modules that a rate is priced by.
func (t *Tariff) basketBilled(rate float64) *basket {
	if t.EverySum && !t.Pinned() {
		if exact := t.cover(rate*(1-slack)-t.Owned, rate*(1+slack)-t.Owned); exact != nil {
			return exact
		}
	}
	if within := t.basketFor(rate); within != nil {
		return within
	}
	return t.cover(rate*(1-slack)-t.Owned, math.Inf(1))
}

// basketFor returns the best modules for a rate that stay within MaxRate, or nil.
// A pinned rate is run on whatever covers it.
func (t *Tariff) basketFor(rate float64) *basket {
	most := t.MaxRate*(1+slack) - t.Owned
	if t.Pinned() {
		most = math.Inf(1)
	}
	return t.cover(rate*(1-slack)-t.Owned, most)
}

// RoundUp returns the rate and cost of the cheapest modules that give at least
// the rate asked for; of equally cheap ones, the fastest. It reports false if
// MaxRate leaves none.
func (t *Tariff) RoundUp(rate float64) (rounded, cost float64, found bool) {
	bought := t.basketFor(max(rate, t.MinRate))
	if bought == nil || rate > t.MaxRate*(1+slack) {
		return 0, 0, false
	}
	return min(t.Owned+bought.rate, t.MaxRate), t.fixed + bought.cost, true
}

// Cheapest is RoundUp among the sums up to most.
func (t *Tariff) Cheapest(least, most float64) (rate, cost float64, found bool) {
	bought := t.cover(max(least, t.MinRate)*(1-slack)-t.Owned, min(most, t.MaxRate)*(1+slack)-t.Owned)
	if bought == nil {
		return 0, 0, false
	}
	return min(t.Owned+bought.rate, t.MaxRate), t.fixed + bought.cost, true
}

// slack forgives the rounding in a sum of rates.
const slack = 1e-12

// Floor returns a cost that is convex in the logarithm of the rate, and nowhere above
// Cost: that of modules at their lowest price per unit of rate, or else Smooth.
func (t *Tariff) Floor(size station.Size) station.Jet {
	if len(t.Modules) == 0 {
		return t.Smooth(size)
	}
	best := t.Modules[bestValue(t.Modules)]
	slope := size.Rate * best.Cost / best.Rate
	return station.Jet{Value: t.fixed + (size.Rate-t.Owned)*best.Cost/best.Rate, Slope: slope, Curve: slope}
}

// Smooth returns the cost of a resource without a catalog, which is convex in
// the logarithm of the rate whatever the exponent.
func (t *Tariff) Smooth(size station.Size) station.Jet {
	servers := float64(size.Servers)
	bought, owned := servers*size.Rate/t.unit, t.Owned/t.unit
	if t.exponent != 1 {
		bought, owned = math.Pow(bought, t.exponent), math.Pow(owned, t.exponent)
	}
	copies := float64(size.Copies())
	slope := copies * t.perRate * t.exponent * bought
	return station.Jet{Value: t.fixed + copies*(t.perServer*servers+t.perRate*max(bought-owned, 0)), Slope: slope, Curve: t.exponent * slope}
}

// FloorAt returns Floor for a capacity, at the least over the counts from those of low to
// those of high. More servers only add their own price. More replicas do too, unless
// rate has an exponent above 1, which makes many small ones cheaper.
func (t *Tariff) FloorAt(capacity float64, low, high station.Size) station.Jet {
	floor := t.Floor(low.WithCapacity(capacity))
	if t.exponent <= 1 || low.Replicas == high.Replicas {
		return floor
	}
	forRate := floor.Slope / t.exponent
	kept := math.Pow(float64(low.Copies())/float64(high.Copies()), t.exponent-1)
	return station.Jet{Value: floor.Value - (1-kept)*forRate, Slope: kept * floor.Slope, Curve: kept * floor.Curve}
}
