package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

const maxExponent = 10

func (v *validator) checkResources() {
	v.nodes = newNames("node", len(v.Nodes))
	for i := range v.Nodes {
		r := &v.Nodes[i]
		p := place{section: "nodes", name: r.Name}
		if _, fresh := v.nodes.add(r.Name); !fresh {
			v.fail(p, "two nodes are named "+suggest.Quote(r.Name), "rename one")
		}
		v.checkResource(p, r, quantity.Rate)
	}
	v.checkLinks()
}

// checkResource checks a node or a link, whose rates are of the given kind.
func (v *validator) checkResource(p place, r *Resource, rate quantity.Kind) {
	v.checkName(p, r.Name)
	before := len(v.problems) + v.unlisted
	v.checkCost(p, r.Cost)
	v.checkServers(p.at("servers"), r.Servers)
	v.checkServers(p.at("replicas"), Servers{Min: r.Replicas.Min, Max: r.Replicas.Max, MayBeIdle: r.Replicas.MayBeIdle})
	v.checkQueue(p, r)
	v.checkRates(p, r, rate)
	v.checkCatalog(p, r, rate)
	if len(v.problems)+v.unlisted == before { // otherwise these would echo the fault
		v.checkBounds(p, r, rate)
		v.checkCombination(p, r)
		v.checkFreeCapacity(p, r)
		v.checkKindOfQueue(p, r, rate == quantity.Bandwidth)
		v.checkCurrent(p.at("current"), r)
	}
	if r.SCV != nil {
		v.nonNegative(p.at("scv"), *r.SCV, quantity.Number)
	}
	v.nonNegative(p.at("latency"), r.Latency, quantity.Time)
	v.checkAdds(p, r.Adds)
}

func (v *validator) checkCost(p place, c Cost) {
	v.nonNegative(p.at("cost.per_rate"), c.PerRate, quantity.Number)
	v.nonNegative(p.at("cost.fixed"), c.Fixed, quantity.Number)
	v.nonNegative(p.at("cost.per_server"), c.PerServer, quantity.Number)
	if !(0 <= c.Exponent && c.Exponent <= maxExponent) {
		v.fail(p.at("cost.exponent"), fmt.Sprintf("cannot be %g", c.Exponent), fmt.Sprintf("give a number above 0 and at most %d, such as 0.8", maxExponent))
	}
}

func (v *validator) checkServers(p place, s Servers) {
	switch {
	case !v.checkCount(p, s.Min) || !v.checkCount(p, s.Max):
	case s.Max != 0 && s.Max < s.Min:
		v.fail(p, fmt.Sprintf("min is %d, above the max of %d", s.Min, s.Max), "swap them")
	case s.MayBeIdle && (s.Min > 1 || s.Infinite):
		v.fail(p, "may be idle, which is a min of 0, but has another min", "remove one of the two")
	}
}

func (v *validator) checkCount(p place, servers int) bool {
	if servers < 0 || servers > MaxServers {
		v.fail(p, fmt.Sprintf("cannot be %d", servers), fmt.Sprintf("give a count from 1 to %d", MaxServers))
		return false
	}
	return true
}

func (v *validator) checkRates(p place, r *Resource, rate quantity.Kind) {
	if r.Rate != nil && rate == quantity.Bandwidth && !r.Servers.Infinite {
		v.nonNegative(p.at("rate"), *r.Rate, rate) // a link may exist with nothing installed
	} else if r.Rate != nil {
		v.positive(p.at("rate"), *r.Rate, rate)
	}
	v.nonNegative(p.at("min_rate"), r.MinRate, rate)
	if r.MaxRate != nil {
		v.positive(p.at("max_rate"), *r.MaxRate, rate)
	}
	v.nonNegative(p.at("owned"), r.Owned, rate)
	if r.Current != nil {
		v.nonNegative(p.at("current.rate"), r.Current.Rate, rate)
		v.checkCount(p.at("current.servers"), r.Current.Servers)
		v.checkCount(p.at("current.replicas"), r.Current.Replicas)
	}
}

func (v *validator) checkCatalog(p place, r *Resource, rate quantity.Kind) {
	if len(r.Options)+len(r.Modules) == 0 {
		return
	}
	seen := map[string]bool{}
	check := func(p place, o Option) {
		if o.Name != "" {
			v.checkName(p.at("name"), o.Name)
			if seen[o.Name] {
				v.fail(p.at("name"), "two entries are named "+suggest.Quote(o.Name), "rename one")
			}
			seen[o.Name] = true
		}
		v.positive(p.at("rate"), o.Rate, rate)
		v.nonNegative(p.at("cost"), o.Cost, quantity.Number)
		v.checkCount(p.at("servers"), o.Servers)
	}
	for i, o := range r.Options {
		check(p.at(item("options", i)), o)
	}
	for i, m := range r.Modules {
		check(p.at(item("modules", i)), Option{Name: m.Name, Rate: m.Rate, Cost: m.Cost})
	}
}

// checkBounds checks that some rate satisfies the pin, the bounds and the options.
func (v *validator) checkBounds(p place, r *Resource, rate quantity.Kind) {
	low, lowKey := r.MinRate, "min_rate"
	if r.Owned > low {
		low, lowKey = r.Owned, "owned"
	}
	high := math.Inf(1)
	if r.MaxRate != nil {
		high = *r.MaxRate
	}
	conflict := func(key string, value float64, relation, other string, bound float64) {
		cause := fmt.Sprintf("is %s, %s the %s of %s", quantity.Format(value, rate), relation, other, quantity.Format(bound, rate))
		v.fail(p.at(key), cause, "change or remove one of the two")
	}
	switch {
	case low > high:
		conflict("max_rate", high, "below", lowKey, low)
		return
	case r.Rate == nil:
	case *r.Rate < low:
		conflict("rate", *r.Rate, "below", lowKey, low)
	case *r.Rate > high:
		conflict("rate", *r.Rate, "above", "max_rate", high)
	default:
		low, high = *r.Rate, *r.Rate
	}
	allowed := func(o Option) bool { return low <= o.Rate && o.Rate <= high }
	if len(r.Options) > 0 && !v.Continuous && !slices.ContainsFunc(r.Options, allowed) {
		v.fail(p.at("options"), "no option has a rate that rate, min_rate and max_rate allow", "add an option, or loosen those")
	}
}

func (v *validator) checkCombination(p place, r *Resource) {
	_, most := r.Servers.Range()
	several := most > 1 || r.Servers.Infinite || r.Servers.MayBeIdle
	options, modules := len(r.Options) > 0, len(r.Modules) > 0
	switch {
	case options && modules:
		v.fail(p.at("modules"), "cannot stand beside options", "keep one of the two")
	case options && several:
		v.fail(p.at("servers"), "cannot stand beside options", "give each option its own servers; to choose both, "+suggest.TypeAndCount)
	case options && r.Owned > 0:
		v.fail(p.at("owned"), "cannot stand beside options", "set owned to 0, and list what is owned as an option with cost 0")
	case modules && several:
		v.fail(p.at("servers"), "modules add up to one server", "remove servers, or use options")
	case r.Owned > 0 && several:
		v.fail(p.at("owned"), "applies to one server only", "remove servers, or say what runs today with current")
	case r.Servers.Infinite && r.Rate == nil:
		v.fail(p.at("servers"), "infinite servers make a pure delay, whose length is not given", "add service_time or rate")
	}
	if (options || modules) && (r.Cost.PerRate > 0 || r.Cost.PerServer > 0) {
		v.fail(p.at("cost"), "a price per rate or per server cannot stand beside options or modules, which carry their own", "remove it, or write cost: {fixed: ...}")
	}
}

// checkFreeCapacity refuses a resource of which any amount could be had for nothing.
func (v *validator) checkFreeCapacity(p place, r *Resource) {
	const cause = "capacity is both free and unbounded"
	bounded := r.Rate != nil || r.MaxRate != nil
	least, most := r.Servers.Range()
	switch {
	case r.Servers.Infinite:
	case len(r.Modules) > 0:
		if i := slices.IndexFunc(r.Modules, func(m Module) bool { return m.Cost == 0 }); i >= 0 && !bounded {
			v.fail(p.at(item("modules", i)), cause, "give the module a cost, or set max_rate")
		}
	case len(r.Options) > 0:
		if i := slices.IndexFunc(r.Options, func(o Option) bool { return o.Cost == 0 }); i >= 0 && !bounded && v.Continuous {
			v.fail(p.at(item("options", i)), cause+" under continuous sizing", "give the option a cost, or set max_rate")
		}
	case r.Cost.PerRate > 0:
	case !bounded:
		v.fail(p.at("cost"), cause, "give a cost per_rate, or set rate, service_time or max_rate")
	case least < most && most == MaxServers && r.Cost.PerServer == 0:
		v.fail(p.at("cost"), cause, "give a cost per_server, or set servers: {max: ...}")
	}
}

func (v *validator) checkAdds(p place, adds []Amount) {
	if len(adds) == 0 {
		return
	}
	seen := make(map[string]bool, len(adds))
	for _, a := range adds {
		p := p.at("adds").at(a.Name)
		v.checkName(p, a.Name)
		if seen[a.Name] {
			v.fail(p, "is given twice", "remove one")
		}
		seen[a.Name] = true
		if !(math.Abs(a.Value) <= largestAmount) { // a rebate or a descent may be negative
			v.fail(p, fmt.Sprintf("cannot be %g", a.Value), fmt.Sprintf("give a number within ±%g", largestAmount))
		}
	}
}
