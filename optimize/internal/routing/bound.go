package routing

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/network"
)

// The lower bound over all layouts is Lagrangian. Each inequality below holds for the capacities
// of every design. For any multipliers that are not negative, the cost is therefore at least
//
//	Σ multiplier·least + Σ over links of the minimum of (cost − Σ multiplier·term)
//
// and each link's minimum is at one of its price's corners. How well the multipliers and tolls
// are chosen decides how strong the bound is, and never whether it holds.

// inequality says that the links' terms sum to 1 or more. A term has a value for each of its link's corners.
type inequality struct {
	links []int32
	terms [][]float64
}

// lowerBound returns a cost that no design beats under any layout, or +Inf if there is none.
// It heeds capacities and limits on utilization. Other targets only add to the cost.
func lowerBound(ctx context.Context, c *costs) float64 {
	x := newRelaxation(c)
	ends := x.trafficAtSites(ctx)
	cuts := x.siteCuts(ends)
	if x.outOfReach(ctx) || slices.ContainsFunc(cuts, x.tooNarrow) {
		return math.Inf(1)
	}
	var all []inequality
	var multipliers []float64
	for i, m := range x.metrics(ctx) {
		if m.least > 0 {
			all = append(all, x.newInequality(x.everyLink(), m.least, func(link int32, capacity float64) float64 { return m.perUnit[link] * capacity }))
			if multipliers = append(multipliers, 0); i == 0 {
				multipliers[0] = m.least
			}
		}
	}
	for _, cut := range cuts {
		all = append(all, x.roundings(cut)...)
	}
	if least := x.linksToConnect(); least > 0 {
		all = append(all, x.newInequality(x.everyLink(), least, inUse))
	}
	multipliers = append(multipliers, make([]float64, len(all)-len(multipliers))...)
	return x.nodeCosts(ends) + x.ascend(ctx, all, multipliers)
}

func (x *relaxation) everyLink() (links []int32) {
	for link := range int32(len(x.links)) {
		links = append(links, link)
	}
	return links
}

func inUse(int32, float64) float64 { return 1 }

// newInequality tabulates Σ term(link, capacity) ≥ least. An idle link adds nothing.
func (x *relaxation) newInequality(links []int32, least float64, term func(link int32, capacity float64) float64) inequality {
	q := inequality{links: links}
	for _, link := range links {
		corners := x.corners[x.resourceOfLink(link)]
		values := make([]float64, len(corners))
		for k := 1; k < len(corners); k++ {
			values[k] = term(link, corners[k].capacity) / least
		}
		q.terms = append(q.terms, values)
	}
	return q
}

// siteTraffic is what starts and ends at each site in one state, less what no choice of links can carry.
type siteTraffic struct{ sent, received []float64 }

// trafficAtSites has an entry for each state, or for those that there was time for.
func (x *relaxation) trafficAtSites(ctx context.Context) (all []siteTraffic) {
	f, loads := &x.finders[0], make([]float64, len(x.resourceOf))
	for s := 0; s < len(x.states) && ctx.Err() == nil; s++ {
		at := siteTraffic{make([]float64, len(x.out)), make([]float64, len(x.out))}
		f.setLengths(x.graph, &x.states[s], func(_, _ int32) float64 { return 1 })
		groups := x.groupsIn(&x.states[s])
		for i := range groups {
			f.send(&groups[i], loads, func(from, to int32, rate float64) { at.sent[from] += rate; at.received[to] += rate })
		}
		all = append(all, at)
	}
	return all
}

// nodeCosts prices the nodes for their jobs and for the demands that start or end there, which no routing spares them.
func (x *relaxation) nodeCosts(ends []siteTraffic) (cost float64) {
	needed := make([]float64, len(x.network.Nodes))
	for i, s := range x.stateOf {
		if !x.certain[i] || int(s) >= len(ends) {
			continue
		}
		bits := make([]float64, len(needed))
		for site, node := range x.routerAt {
			if node != network.NoQueue {
				bits[node] = ends[s].sent[site] + ends[s].received[site]
			}
		}
		for node := range needed {
			needed[node] = max(needed[node], x.proven(&x.profiles[x.profileOf[i]].needs[node], bits[node]))
		}
	}
	for node, need := range needed {
		if p := &x.prices[node]; !p.guessed && need > p.most {
			return math.Inf(1)
		} else if !p.guessed {
			cost += p.at(need)
		}
	}
	return cost
}

// cut says that the capacities of some links sum to least or more.
type cut struct {
	links []int32
	least float64
}

// siteCuts returns, for each state, that a site's links which are up must take what it sends, and what it receives.
func (x *relaxation) siteCuts(ends []siteTraffic) (cuts []cut) {
	index := map[string]int{}
	add := func(s int, arcs []arc, traffic float64) {
		c, perBit := cut{}, math.Inf(1)
		for _, a := range arcs {
			if !slices.Contains(x.states[s].down, a.link) {
				c.links, perBit = append(c.links, a.link), min(perBit, x.perBit[s][a.link])
			}
		}
		if traffic == 0 || perBit == 0 {
			return
		}
		key := fmt.Sprint(c.links)
		if _, known := index[key]; !known {
			index[key], cuts = len(cuts), append(cuts, c)
		}
		cuts[index[key]].least = max(cuts[index[key]].least, traffic*perBit)
	}
	for s, at := range ends {
		for site := range x.out {
			add(s, x.out[site], at.sent[site])
			add(s, x.in[site], at.received[site])
		}
	}
	return cuts
}

// tooNarrow reports whether a cut's links fall short even at their largest.
func (x *relaxation) tooNarrow(c cut) bool {
	most := 0.0
	for _, link := range c.links {
		most += x.prices[x.resourceOfLink(link)].most
	}
	return most < c.least
}

// roundings returns what follows from a cut because links come whole. One at least is in use. And
// for any unit, the capacities in whole units, rounded up, sum to the cut's in whole units.
func (x *relaxation) roundings(c cut) []inequality {
	all := []inequality{x.newInequality(c.links, 1, inUse)}
	var units []float64
	for _, link := range c.links {
		p := &x.prices[x.resourceOfLink(link)]
		// Only on a staircase is the minimum with a rounded term still at a corner.
		if p.beyond != nil || len(p.steps) == 0 {
			return all
		}
		if unit := p.steps[0].capacity; len(units) < 2 && !slices.Contains(units, unit) && unit > 0 {
			units = append(units, unit)
		}
	}
	for _, unit := range units {
		// The margin on the right is wider than all those on the left together.
		if least := math.Ceil(c.least/unit - 1e-6); least > 1 && len(c.links) < 1e4 {
			all = append(all, x.newInequality(c.links, least, func(_ int32, capacity float64) float64 {
				return min(math.Ceil(capacity/unit-1e-10), least)
			}))
		}
	}
	return all
}

// linksToConnect returns the fewest links that can join the ends of the base case's demands:
// as many as a spanning forest of the demands themselves has.
func (x *relaxation) linksToConnect() (links float64) {
	if !x.carriesAll {
		return 0
	}
	part := make([]int, len(x.out))
	for site := range part {
		part[site] = site
	}
	find := func(site int) int {
		for part[site] != site {
			site, part[site] = part[site], part[part[site]]
		}
		return site
	}
	for _, d := range x.network.Demands {
		if from, to := find(int(x.siteNamed[d.From])), find(int(x.siteNamed[d.To])); d.Rate > 0 && from != to {
			part[from], links = to, links+1
		}
	}
	return links
}

const (
	// ascentWork bounds the terms that ascend adds up, and mostAscentSteps its steps.
	ascentWork, mostAscentSteps = 2e8, 3000
	// patience is the number of steps without a gain after which the steps are halved.
	patience = 60
)

// ascend improves the multipliers by subgradient steps, and returns the best bound on the links' cost.
func (x *relaxation) ascend(ctx context.Context, all []inequality, multipliers []float64) float64 {
	work := 1.0
	for _, q := range all {
		for _, terms := range q.terms {
			work += float64(len(terms))
		}
	}
	shortfalls, direction := make([]float64, len(all)), make([]float64, len(all))
	best := x.lagrangian(all, make([]float64, len(all)), shortfalls)
	// Needs that met the inequalities would cost no more than every link's dearest corner, so a
	// bound above that proves that none do.
	ceiling := 0.0
	for _, corners := range x.corners[len(x.network.Nodes):] {
		ceiling += slices.MaxFunc(corners, func(a, b step) int { return cmp.Compare(a.cost, b.cost) }).cost * (1 + 1e-6)
	}
	// Each step aims at a bound that is a share, reach, above the best.
	reach, idle := 0.1, 0
	for step := 0; step < min(mostAscentSteps, int(ascentWork/work)+1) && (step == 0 || ctx.Err() == nil) && reach > 1e-9; step++ {
		bound := x.lagrangian(all, multipliers, shortfalls)
		if bound > ceiling {
			return math.Inf(1)
		}
		if idle++; bound > best {
			best, idle = bound, 0
		} else if idle == patience {
			reach, idle = reach/2, 0
		}
		length := 0.0
		for k := range all {
			if direction[k] = 0.8*direction[k] + 0.2*max(shortfalls[k], -1); multipliers[k] > 0 || direction[k] > 0 {
				length += direction[k] * direction[k]
			}
		}
		if length == 0 {
			break
		}
		size := min(best*(1+reach)-bound, 2*reach*best) / length * 0.2
		if best == 0 {
			size = reach * x.typicalCost()
		}
		for k := range all {
			multipliers[k] = max(0, multipliers[k]+size*direction[k])
		}
	}
	return best
}

// typicalCost is the price of the dearest link at its smallest size.
func (x *relaxation) typicalCost() (cost float64) {
	for _, corners := range x.corners {
		cost = max(cost, corners[min(len(corners)-1, 2)].cost)
	}
	return cost
}

// lagrangian returns the bound of some multipliers, and how far the links' best corners fall short of each inequality.
func (x *relaxation) lagrangian(all []inequality, multipliers, shortfalls []float64) (bound float64) {
	net := make([][]float64, len(x.links))
	for link := range net {
		for _, c := range x.corners[x.resourceOfLink(int32(link))] {
			net[link] = append(net[link], c.cost)
		}
	}
	magnitude := 0.0
	for k, q := range all {
		bound, magnitude = bound+multipliers[k], magnitude+multipliers[k]
		for i := 0; i < len(q.links) && multipliers[k] > 0; i++ {
			for corner, term := range q.terms[i] {
				net[q.links[i]][corner] -= multipliers[k] * term
			}
		}
	}
	chosen := make([]int, len(net))
	for link, costs := range net {
		chosen[link] = slices.Index(costs, slices.Min(costs))
		bound += costs[chosen[link]]
	}
	for k, q := range all {
		shortfalls[k] = 1
		for i, link := range q.links {
			shortfalls[k] -= q.terms[i][chosen[link]]
		}
	}
	return bound - 1e-12*magnitude // for the rounding in sums that nearly cancel
}
