package catalog

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// This file prices sizes for a plan that keeps what it buys. Before its first period a
// resource holds the size of rate 0.

// Stacks reports whether the rate is a sum of modules, which later purchases add to.
func (t *Tariff) Stacks() bool { return len(t.Modules) > 0 && !t.Pinned() }

// Fixed is the part of the price that is paid once, with the first purchase.
func (t *Tariff) Fixed() float64 { return t.fixed }

// Addition returns the price of going from one size to another, and the modules that it
// takes. Modules are added to those held, and another option is paid in full. Anything else
// pays the difference. Nothing is ever sold.
func (t *Tariff) Addition(from, to station.Size) (cost float64, modules []result.Module) {
	replaced := len(t.Options) > 0 && (from.Rate != to.Rate || from.Servers != to.Servers)
	switch {
	case from.Rate == 0 && t.Stacks():
		return t.addedModules(t.Owned, to.Rate, t.fixed)
	case from.Rate == 0:
		cost, _, modules = t.Bill(to)
		return cost, modules
	case t.Stacks():
		return t.addedModules(from.Rate, to.Rate, 0)
	case replaced:
		return max(t.Cost(to)-t.fixed, 0), nil
	}
	return max(t.Cost(to)-t.Cost(from), 0), nil
}

// addedModules prices the cheapest modules that add just the difference of two rates, or else more.
func (t *Tariff) addedModules(from, to, fixed float64) (cost float64, modules []result.Module) {
	if to == 0 {
		return 0, nil
	}
	bought := cover(t.Modules, to*(1-sameRate)-from, to*(1+sameRate)-from)
	if bought == nil {
		bought = cover(t.Modules, to*(1-sameRate)-from, math.Inf(1))
	}
	for kind, count := range bought.counts(len(t.Modules)) {
		if m := t.Modules[kind]; count > 0 {
			modules = append(modules, result.Module{Name: m.Name, Count: count, Rate: m.Rate, Cost: m.Cost})
			cost += float64(count) * m.Cost
		}
	}
	return fixed + cost, modules
}

// Beyond returns the tariff for one who holds a size and keeps it. Its prices are those of
// Addition, but for a constant. Replicas stay of the option that they are.
func (t Tariff) Beyond(held station.Size) Tariff {
	switch {
	case held.Rate == 0:
	case t.Stacks():
		t.Owned, t.MinRate, t.fixed = held.Rate, held.Rate, 0
	case len(t.Options) > 0 && t.MinReplicas == 0:
		kept := t.optionFor(held)
		kept.Cost, t.fixed = 0, 0
		t.Options = append(slices.Clone(t.Options), kept)
	case len(t.Options) > 0:
		t.Options, t.MinReplicas = []model.Option{t.optionFor(held)}, held.Replicas
	default:
		t.MinRate, t.MinServers, t.MinReplicas = held.Rate, held.Servers, held.Replicas
	}
	return t
}

// UpTo returns the tariff without the sizes that one could not keep on the way to a later one.
func (t Tariff) UpTo(later station.Size) Tariff {
	switch {
	case later.Rate == 0:
	case len(t.Options) > 0:
		t.Options, t.MaxReplicas = []model.Option{t.optionFor(later)}, max(later.Replicas, t.MinReplicas)
	default:
		t.MaxRate, t.MaxServers, t.MaxReplicas = max(later.Rate, t.MinRate), max(later.Servers, t.MinServers), max(later.Replicas, t.MinReplicas)
	}
	return t
}

// Scaled returns the tariff with every price multiplied.
func (t Tariff) Scaled(factor float64) Tariff {
	t.fixed, t.perServer, t.perRate = factor*t.fixed, factor*t.perServer, factor*t.perRate
	t.Options, t.Modules = slices.Clone(t.Options), slices.Clone(t.Modules)
	for i := range t.Options {
		t.Options[i].Cost *= factor
	}
	for i := range t.Modules {
		t.Modules[i].Cost *= factor
	}
	return t
}

// Offering returns a tariff that has just these sizes, each at its own price.
func Offering(options []model.Option) Tariff {
	return newTariff(&model.Resource{Options: options}, 1, false)
}
