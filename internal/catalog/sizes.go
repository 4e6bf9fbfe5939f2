package catalog

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Endless stands in for a rate without a cap. No limit that a model can state needs more.
const Endless = 1e100

// Pinned reports whether the model fixes the rate.
func (t *Tariff) Pinned() bool { return t.MinRate == t.MaxRate }

// PureDelay reports whether the resource has a server for every job, and so nothing to buy.
func (t *Tariff) PureDelay() bool { return t.MinServers == station.Infinite }

// Fewest and Most return the least and the most servers and replicas, with no rate.
func (t *Tariff) Fewest() station.Size {
	return station.Size{Servers: t.MinServers, Replicas: t.MinReplicas}
}
func (t *Tariff) Most() station.Size {
	return station.Size{Servers: t.MaxServers, Replicas: t.MaxReplicas}
}

// Size fills in the counts of a capacity that leaves them out: one server if an option with
// its rate has one, since models leave that count out; else the servers of the cheapest
// option with its rate; and else the least allowed.
func (t *Tariff) Size(c model.Capacity) station.Size {
	size := t.Fewest().WithRate(c.Rate)
	if c.Replicas > 1 || c.Replicas == 1 && t.MinReplicas > 0 {
		size.Replicas = c.Replicas
	}
	if c.Servers > 0 && !t.PureDelay() {
		size.Servers = c.Servers
		return size
	}
	var found *model.Option
	for i, o := range t.Options {
		switch {
		case o.Rate != c.Rate:
		case o.Servers == 1:
			size.Servers = 1
			return size
		case found == nil || o.Cost < found.Cost:
			size.Servers, found = o.Servers, &t.Options[i]
		}
	}
	return size
}

// OptionSizes returns the size of each option within the bounds on the rate, with the
// fewest replicas. An option that is faster than a pinned rate is run at that rate.
func (t *Tariff) OptionSizes() []station.Size {
	var sizes []station.Size
	for _, o := range t.Options {
		size := station.Size{Rate: o.Rate, Servers: o.Servers, Replicas: t.MinReplicas}
		if t.Pinned() {
			size.Rate = min(size.Rate, t.MaxRate)
		}
		if t.MinRate <= size.Rate*(1+slack) && size.Rate <= t.MaxRate {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

// Largest returns the size with the most capacity that the bounds and the options allow.
func (t *Tariff) Largest() station.Size {
	if len(t.Options) == 0 {
		return t.Most().WithRate(t.MaxRate)
	}
	largest := station.Size{Servers: 1}
	for _, size := range t.OptionSizes() {
		if size.Capacity() > largest.Capacity() {
			largest = size
		}
	}
	largest.Replicas = t.MaxReplicas
	return largest
}

// Offers reports whether the options or modules leave any size within the bounds on the
// rate, given that a sum of modules must reach the least rate given.
func (t *Tariff) Offers(least float64) bool {
	if len(t.Modules) > 0 {
		_, _, found := t.RoundUp(least)
		return found
	}
	return len(t.Options) == 0 || len(t.OptionSizes()) > 0
}

// sameRate is the relative difference below which a stored rate is one of the catalog's.
const sameRate = 1e-9

// Misfit says why a size cannot be bought, in words that follow the resource's name.
// It returns "" if it can. A resource without traffic may have a rate of 0.
func (t *Tariff) Misfit(size station.Size) string {
	isSize := func(other station.Size) bool {
		return other.Servers == size.Servers && math.Abs(other.Rate-size.Rate) <= sameRate*size.Rate
	}
	below := func(a, b float64) bool { return a < b*(1-sameRate) }
	wrongServers := size.Servers < t.MinServers || size.Servers > t.MaxServers && len(t.Options) == 0
	buysNothing := !below(t.Owned, size.Rate)
	switch {
	case size.Rate == 0 && t.MayBeIdle:
	case wrongServers:
		return "has another number of servers"
	case size.Copies() < t.Fewest().Copies() || size.Copies() > t.Most().Copies():
		return "has another number of replicas"
	case t.Pinned() && (below(size.Rate, t.MinRate) || below(t.MaxRate, size.Rate)):
		return "is pinned at another rate"
	case below(size.Rate, t.Owned):
		return "is smaller than what is owned"
	case below(size.Rate, t.MinRate):
		return "is below its min_rate"
	case below(t.MaxRate, size.Rate):
		return "is above its max_rate"
	case buysNothing:
	case len(t.Options) > 0 && !slices.ContainsFunc(t.OptionSizes(), isSize):
		return "has a size that is not among its options"
	case len(t.Modules) > 0 && !t.Pinned() && t.basketOf(size.Rate) == nil:
		return "has a size that is not the sum of what is owned and its modules"
	}
	return ""
}

// Discontinued returns the name of a module of a design whose size is no longer offered,
// if there is one. A new price or name changes nothing that runs.
func (t *Tariff) Discontinued(used []result.Module) (name string, found bool) {
	for _, m := range used {
		sameSize := func(offered model.Module) bool { return math.Abs(offered.Rate-m.Rate) <= sameRate*m.Rate }
		if len(t.Modules) > 0 && !t.Pinned() && !slices.ContainsFunc(t.Modules, sameSize) {
			return m.Name, true
		}
	}
	return "", false
}

// basketOf returns the cheapest modules that add up to just this rate, or nil.
func (t *Tariff) basketOf(rate float64) *basket {
	return t.cover(rate*(1-sameRate)-t.Owned, rate*(1+sameRate)-t.Owned)
}

// Outgrow rules out the sizes up to the one given, as far as larger ones can be bought.
// Where rates or servers can be chosen, they must reach the capacity given.
func (t *Tariff) Outgrow(size station.Size, capacity float64) {
	switch {
	case t.PureDelay():
	case size.Replicas < t.MaxReplicas:
		t.MinReplicas = max(t.MinReplicas, min(int(math.Ceil(capacity/size.Capacity()*float64(size.Replicas))), t.MaxReplicas))
	case len(t.Options) > 0:
		noLarger := func(o model.Option) bool { return o.Rate*float64(o.Servers*size.Copies()) <= size.Capacity() }
		if larger := slices.DeleteFunc(slices.Clone(t.Options), noLarger); len(larger) > 0 {
			t.Options = larger
		}
	case size.Rate < t.MaxRate:
		t.MinRate, t.MinServers = max(t.MinRate, min(size.WithCapacity(capacity).Rate, t.MaxRate)), max(t.MinServers, size.Servers)
	default:
		t.MinServers = max(t.MinServers, min(int(math.Ceil(capacity/size.Rate/float64(size.Copies()))), t.MaxServers))
	}
}
