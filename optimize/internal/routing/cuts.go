package routing

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/network"
)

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
