package routing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/headroom/headroom/internal/queueing/network"
)

// moves draws the changes that the search tries.
type moves struct {
	*graph
	// optional lists the links that may be left out.
	optional []int32
	// fixed holds every link's weight where the search may not choose them, and is else nil.
	fixed []float64
	// heaviest is the largest weight that is drawn.
	heaviest int
	// isSpur marks the links whose weight moves no traffic, and free counts the others.
	isSpur []bool
	free   int
}

func newMoves(g *graph) moves {
	m := moves{graph: g, optional: g.optionalLinks(), isSpur: make([]bool, len(g.links)), free: len(g.links)}
	for site, out := range g.out {
		if in := g.in[site]; len(out) == 1 && len(in) == 1 && out[0].other == in[0].other {
			m.isSpur[out[0].link], m.isSpur[in[0].link] = true, true
		}
	}
	for _, spur := range m.isSpur {
		if spur {
			m.free--
		}
	}
	if m.free == 0 { // draw needs something to change
		m.free = len(g.links)
		clear(m.isSpur)
	}
	m.heaviest = min(max(m.free/3, fewestWeights), mostWeights)
	if !g.network.OptimizeWeights {
		m.fixed = network.AllLinks(g.network).Weights
	}
	return m
}

// draw returns a few changes to distinct links of a router's layout, reusing the memory of into.
func (m *moves) draw(random *rand.Rand, r *router, into []change) []change {
	into = into[:0]
	for len(into) == 0 {
		switch kind := random.Float64(); {
		case m.fixed != nil || kind < toggleShare && len(m.optional) > 0:
			into = m.toggle(random, r, into)
		case kind > 1-siteShare:
			into = m.shiftSite(random, r, into)
		case kind > 1-siteShare-pairShare:
			into = m.shiftPair(random, r, into)
		default:
			into = m.reweigh(random, r, into, int32(random.IntN(len(m.links))))
		}
	}
	return into
}

// toggle builds or drops an optional link. Half the time it does the opposite to another at one of its ends.
func (m *moves) toggle(random *rand.Rand, r *router, into []change) []change {
	flip := func(link int32) change {
		switch {
		case r.length[link] != absent:
			return change{link, network.LeftOut}
		case m.fixed != nil:
			return change{link, m.fixed[link]}
		}
		return change{link, float64(1 + random.IntN(m.heaviest))}
	}
	link := m.optional[random.IntN(len(m.optional))]
	if m.isSpur[link] && m.fixed == nil {
		return into // it is needed, or else idle and free
	}
	into = append(into, flip(link))
	if random.IntN(2) == 0 {
		opposite := func(other int32) bool { return (r.length[other] == absent) != (r.length[link] == absent) }
		if other := m.beside(random, link); m.links[other].optional && opposite(other) {
			into = append(into, flip(other))
		}
	}
	return into
}

// beside draws a link that shares a site with the given one, which it may be.
func (m *moves) beside(random *rand.Rand, link int32) int32 {
	site := m.links[link].ways[0].tail
	if random.IntN(2) == 0 {
		site = m.links[link].ways[0].head
	}
	i := random.IntN(len(m.out[site]) + len(m.in[site]))
	if i < len(m.out[site]) {
		return m.out[site][i].link
	}
	return m.in[site][i-len(m.out[site])].link
}

// reweigh mostly nudges a link's weight, and sometimes draws it afresh.
func (m *moves) reweigh(random *rand.Rand, r *router, into []change, link int32) []change {
	if random.Float64() < freshShare {
		return m.shift(r, into, link, float64(1+random.IntN(m.heaviest))-r.length[link])
	}
	return m.shift(r, into, link, nudge(random))
}

// shiftSite moves the weights of all a site's links alike, which changes only the traffic that passes through it.
func (m *moves) shiftSite(random *rand.Rand, r *router, into []change) []change {
	by := nudge(random)
	for _, a := range m.out[random.IntN(len(m.out))] {
		into = m.shift(r, into, a.link, by)
	}
	return into
}

// shiftPair moves weight from a link to the next, which leaves the paths over both as they were.
func (m *moves) shiftPair(random *rand.Rand, r *router, into []change) []change {
	link, by := int32(random.IntN(len(m.links))), nudge(random)
	if other := m.beside(random, link); other != link {
		into = m.shift(r, m.shift(r, into, link, by), other, -by)
	}
	return into
}

// nudge draws ±1, ±2 or ±3, the smaller more often.
func nudge(random *rand.Rand) float64 {
	return [...]float64{1, 1, 1, 2, 2, 3}[random.IntN(6)] * float64(2*random.IntN(2)-1)
}

// shift adds the change of a built link's weight by some amount, as far as weights go.
func (m *moves) shift(r *router, into []change, link int32, by float64) []change {
	was := r.length[link]
	if weight := min(max(was+by, 1), float64(m.heaviest)); was != absent && weight != was && !m.isSpur[link] {
		into = append(into, change{link, weight})
	}
	return into
}

// inRange returns weights of about the same proportions among those that are drawn, with room above and below.
// A spur gets its own.
func (m *moves) inRange(weights, own []float64) []float64 {
	built := slices.DeleteFunc(slices.Sorted(slices.Values(weights)), func(w float64) bool { return w == network.LeftOut })
	scaled := slices.Clone(weights)
	for link, weight := range weights {
		switch {
		case weight == network.LeftOut:
		case m.isSpur[link]:
			scaled[link] = own[link]
		default:
			scaled[link] = min(max(math.Round(weight/built[len(built)/2]*float64(m.heaviest/3)), 1), float64(m.heaviest))
		}
	}
	return scaled
}
