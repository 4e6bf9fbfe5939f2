package routing

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/model"
)

// mostSteps bounds a staircase. Beyond it a step is a small share of the cost, and a line will do.
const mostSteps = 400

// price is the least cost of a resource as a function of the capacity that it needs, which is
// the work that all its servers can do. It never falls as the need grows.
type price struct {
	// idle is the cost without traffic.
	idle float64
	// steps lists the sizes that can be bought, by rising capacity and cost.
	steps []step
	// beyond is no more than the cost of a capacity above the last step, up to most. It is nil
	// if the last step is the largest size, or serves any need that can arise.
	beyond func(capacity float64) float64
	// kink is the capacity up to which beyond is flat, and convex says that it bends upwards after that.
	kink   float64
	convex bool
	most   float64
	// guessed says that the price only guides the search, and is no bound.
	guessed bool
}

type step struct{ capacity, cost float64 }

// newPrice tabulates a tariff for needs up to largest.
func newPrice(r *model.Resource, t *catalog.Tariff, optional bool, largest float64) price {
	p := price{most: t.Largest().Capacity()}
	cost := func(rate float64, servers int) float64 {
		return t.Cost(t.Size(model.Capacity{Rate: rate, Servers: servers}))
	}
	switch {
	case t.PureDelay():
		p.steps = []step{{math.Inf(1), cost(t.MinRate, 0)}}
	case len(t.Options) > 0:
		for _, size := range t.OptionSizes() {
			p.steps = append(p.steps, step{size.Capacity(), t.Cost(size)})
		}
		p.steps = worthBuying(p.steps)
	case t.Pinned():
		p.addServers(t, largest, cost)
	case len(t.Modules) > 0:
		p.addModules(withUsefulModules(*t), largest)
	default:
		// For a given capacity the fewest servers cost least, and a cap on their rate only adds to that.
		servers := float64(t.MinServers)
		p.kink, p.convex = t.MinRate*servers, r.Cost.Exponent > 1
		p.beyond = func(capacity float64) float64 { return cost(max(capacity/servers, t.MinRate), t.MinServers) }
	}
	if mustBuy := t.MinRate > 0 && !optional && !t.MayBeIdle; mustBuy {
		p.idle = p.at(math.SmallestNonzeroFloat64)
	}
	if r.Replicated() {
		one := min(p.most, max(largest, 1))
		slope := p.at(one) / one
		return price{most: math.Inf(1), beyond: func(capacity float64) float64 { return slope * capacity }, guessed: true}
	}
	return p
}

// worthBuying sorts steps, and drops each that a larger one matches in price.
func worthBuying(steps []step) (kept []step) {
	slices.SortFunc(steps, func(a, b step) int { return cmp.Or(cmp.Compare(b.capacity, a.capacity), cmp.Compare(a.cost, b.cost)) })
	for _, s := range steps {
		if len(kept) == 0 || s.cost < kept[len(kept)-1].cost {
			kept = append(kept, s)
		}
	}
	slices.Reverse(kept)
	return kept
}

// addServers tabulates a pinned rate, whose cost never falls with the number of servers.
func (p *price) addServers(t *catalog.Tariff, largest float64, cost func(rate float64, servers int) float64) {
	for servers := t.MinServers; servers <= t.MaxServers; servers++ {
		last := step{t.MinRate * float64(servers), cost(t.MinRate, servers)}
		if p.steps = append(p.steps, last); last.capacity >= largest {
			return
		}
		if len(p.steps) == mostSteps {
			p.beyond = func(float64) float64 { return last.cost }
			return
		}
	}
}

// withUsefulModules drops the modules that smaller ones match for no more money. No cheapest sum
// changes, and a catalog of dozens that are mostly such sums is tabulated far sooner.
func withUsefulModules(t catalog.Tariff) *catalog.Tariff {
	if t.OneKind || !math.IsInf(t.MaxRate, 1) {
		return &t // smaller ones may not stand in
	}
	costOf := func(modules []model.Module, rate float64) float64 {
		bare := catalog.Tariff{Modules: modules, MaxRate: t.MaxRate}
		_, cost, _ := bare.RoundUp(rate)
		return cost
	}
	all := slices.SortedFunc(slices.Values(t.Modules), func(a, b model.Module) int { return cmp.Compare(a.Rate, b.Rate) })
	t.Modules = nil
	for _, m := range all {
		if t.Modules == nil || m.Cost < costOf(t.Modules, m.Rate) {
			t.Modules = append(t.Modules, m)
		}
	}
	return &t
}

// addModules tabulates the cheapest sum of modules for each need.
func (p *price) addModules(t *catalog.Tariff, largest float64) {
	smallest := slices.MinFunc(t.Modules, func(a, b model.Module) int { return cmp.Compare(a.Rate, b.Rate) })
	need := cmp.Or(t.MinRate, smallest.Rate)
	for len(p.steps) < mostSteps {
		rate, cost, found := t.RoundUp(need)
		if !found {
			p.most = 0
			if len(p.steps) > 0 {
				p.most = p.steps[len(p.steps)-1].capacity
			}
			return
		}
		if p.steps = append(p.steps, step{rate, cost}); rate >= largest {
			return
		}
		need = rate * (1 + catalog.Apart)
	}
	p.beyond = func(capacity float64) float64 { return t.Floor(t.Size(model.Capacity{Rate: capacity})).Value }
}

// at returns the cost of a need. Above the most that can be bought, it is the cost of that.
func (p *price) at(need float64) float64 {
	var hint int32
	cost, _ := p.near(need, &hint)
	return cost
}

// near is at, and also returns the cost with each step made a ramp, which tells the search how
// close a link is to the next cheaper size. hint is the step to start looking from.
func (p *price) near(need float64, hint *int32) (cost, ramped float64) {
	if need <= 0 {
		return p.idle, p.idle
	}
	need = min(need, p.most)
	last := int32(len(p.steps) - 1)
	if last < 0 || need > p.steps[last].capacity {
		if p.beyond != nil {
			cost = p.beyond(need)
		}
		if last >= 0 {
			cost = max(cost, p.steps[last].cost)
		}
		return cost, cost
	}
	i := *hint
	for need > p.steps[i].capacity {
		i++
	}
	for i > 0 && need <= p.steps[i-1].capacity {
		i--
	}
	*hint = i
	below, s := step{0, p.idle}, p.steps[i]
	if i > 0 {
		below = p.steps[i-1]
	}
	return s.cost, below.cost + (s.cost-below.cost)*(need-below.capacity)/(s.capacity-below.capacity)
}

// corners returns points whose lower convex hull is nowhere above the price, for needs from 0
// up to largest. The first is that of an idle resource, and all others are of one in use.
// Where beyond is nil they are the steps: no need costs less than the step that holds it.
func (p *price) corners(largest float64) []step {
	corners, largest := []step{{0, p.idle}}, min(largest, p.most)
	for _, s := range p.steps {
		if corners = append(corners, step{min(s.capacity, largest), s.cost}); s.capacity >= largest {
			return corners
		}
	}
	if p.beyond == nil {
		return corners
	}
	// From here on, beyond is flat up to the kink and then concave, so it lies above its chords.
	from := max(corners[len(corners)-1].capacity, math.SmallestNonzeroFloat64)
	kink := min(max(p.kink, from), largest)
	corners = append(corners, step{from, p.beyond(from)}, step{kink, p.beyond(kink)})
	if !p.convex {
		return append(corners, step{largest, p.beyond(largest)})
	}
	// A convex price is bounded by a fine staircase instead, each step at the cost of its low end.
	for low := kink; low < largest; {
		high := min(max(low*1.02, largest*1e-4), largest)
		corners, low = append(corners, step{high, p.beyond(low)}), high
	}
	return corners
}

// slope returns the lowest price of a unit of capacity beyond what costs no more than being
// idle, and how much that is.
func slope(corners []step) (perUnit, free float64) {
	for _, c := range corners {
		if c.cost <= corners[0].cost {
			free = max(free, c.capacity)
		}
	}
	perUnit = math.Inf(1)
	for _, c := range corners {
		if c.capacity > free {
			perUnit = min(perUnit, (c.cost-corners[0].cost)/(c.capacity-free))
		}
	}
	if math.IsInf(perUnit, 1) {
		return 0, free
	}
	return perUnit, free
}
