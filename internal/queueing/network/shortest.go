package network

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/heap"
	"github.com/headroom/headroom/internal/queueing/chain"
)

// tree is the shortest paths to one destination, split equally over the next arcs
// at each site. A failure disturbs only the few sites whose paths cross it, so
// rerouting measures those alone and adds their states to the intact chain.
type tree struct {
	*backbone
	sites  []treeSite
	intact *Routing

	// These are the memory of one routing.
	down    []bool
	states  chain.Builder
	changed []savedSite
	open    heap.Heap[int32]
	ranks   int32
}

type treeSite struct {
	distance float64
	// rank is the order in which sites were reached, or 0. A packet only moves to a
	// lower rank, so a tie can make no loop.
	rank int32
	// state is that of a packet here, or unbuilt.
	state  int32
	source bool
}

const unbuilt = arrived - 1

type savedSite struct {
	site int32
	was  treeSite
}

func (b *backbone) newTree(w *way, noneDown []bool) *tree {
	t := &tree{backbone: b, down: noneDown, states: chain.NewBuilder(len(w.sources), len(w.sources))}
	t.sites = slices.Repeat([]treeSite{{distance: math.Inf(1), state: unbuilt}}, len(b.router))
	t.sites[w.destination].distance = 0
	t.open.Push(0, w.destination)
	t.measure()
	t.intact = &Routing{entries: make([]chain.Move, len(t.sites)), bySite: true}
	for _, site := range w.sources {
		t.sites[site].source = true
	}
	// Nearest first, a state seldom leads to the one just before it. A pass over the chain then
	// need not wait for each sum before it starts the next.
	for _, site := range t.passed() {
		t.stateAt(site)
	}
	for _, site := range w.sources {
		t.intact.entries[site] = t.entry(site)
	}
	t.intact.Chain, t.changed = t.states.Chain(), t.changed[:0]
	return t
}

// passed returns the sites that packets from the sources pass, by rank.
func (t *tree) passed() []int32 {
	byRank, passed := make([]int32, t.ranks), make([]bool, len(t.sites))
	for site, at := range t.sites {
		if at.rank > 0 {
			byRank[at.rank-1], passed[site] = int32(site), at.source
		}
	}
	if !slices.ContainsFunc(byRank[1:], func(site int32) bool { return !passed[site] }) {
		return byRank
	}
	for _, site := range slices.Backward(byRank) {
		for _, a := range t.out[site] {
			passed[a.other] = passed[a.other] || passed[site] && shortest(&t.sites[site], &t.sites[a.other], a.length)
		}
	}
	return slices.DeleteFunc(byRank, func(site int32) bool { return !passed[site] })
}

// measure is Dijkstra's algorithm from the open sites, over those without a rank.
func (t *tree) measure() {
	for t.open.Len() > 0 {
		site := t.open.Pop()
		nearest := &t.sites[site]
		if nearest.rank != 0 {
			continue
		}
		t.ranks++
		nearest.rank = t.ranks
		for _, a := range t.in[site] {
			if other, through := &t.sites[a.other], nearest.distance+a.length; other.rank == 0 && through < other.distance && !t.down[a.queue] {
				other.distance = through
				t.open.Push(through, a.other)
			}
		}
	}
}

// shortest reports whether an arc of the given length lies on a shortest path.
func shortest(from, to *treeSite, length float64) bool {
	return to.rank != 0 && to.rank < from.rank && to.distance+length <= from.distance*(1+tie)
}

// entry returns the way in for packets that start at a site: the zero Move if they are cut off.
func (t *tree) entry(site int32) chain.Move {
	if t.sites[site].rank == 0 {
		return chain.Move{}
	}
	return chain.Move{To: t.stateAt(site), Probability: 1}
}

// stateAt returns the state of a packet at a site, which it adds if need be.
func (t *tree) stateAt(site int32) int32 {
	at := &t.sites[site]
	if at.state == unbuilt {
		t.changed = append(t.changed, savedSite{site, *at})
		next := make([]arc, 0, 4)
		for _, a := range t.out[site] {
			if shortest(at, &t.sites[a.other], a.length) && !t.down[a.queue] {
				next = append(next, a)
				t.stateAt(a.other)
			}
		}
		at.state = t.step(&t.states, site, next, func(site int32) int32 { return t.sites[site].state })
	}
	return at.state
}

// around returns a function that makes the routing under an outage. It holds only
// what differs from the intact one.
func (t *tree) around(failed outage) func(spare *Routing) *Routing {
	t.down, t.states = failed.marks, t.intact.Chain.Extend()
	disturbed := t.forget(failed)
	for _, saved := range disturbed {
		at := &t.sites[saved.site]
		for _, a := range t.out[saved.site] {
			if other := &t.sites[a.other]; other.rank != 0 && !t.down[a.queue] {
				at.distance = min(at.distance, other.distance+a.length)
			}
		}
		if !math.IsInf(at.distance, 1) {
			t.open.Push(at.distance, saved.site)
		}
	}
	t.measure()
	type siteEntry struct {
		site int32
		chain.Move
	}
	moved := make([]siteEntry, 0, len(disturbed))
	for _, saved := range disturbed {
		if saved.was.source {
			moved = append(moved, siteEntry{saved.site, t.entry(saved.site)})
		}
	}
	for _, saved := range slices.Backward(t.changed) {
		t.sites[saved.site] = saved.was
	}
	t.changed = t.changed[:0]
	intact, states := t.intact, t.states
	return func(r *Routing) *Routing {
		if r == nil {
			r = new(Routing)
		}
		if r.Chain == nil {
			r.Chain = new(chain.Chain)
		}
		*r = Routing{Chain: states.Into(r.Chain), entries: append(r.entries[:0], intact.entries...), bySite: true}
		for _, m := range moved {
			r.entries[m.site] = m.Move
		}
		return r
	}
}

// forget unranks the sites with a shortest path over a failed arc, and returns them.
func (t *tree) forget(failed outage) []savedSite {
	unrank := func(site int32) {
		t.changed = append(t.changed, savedSite{site, t.sites[site]})
		t.sites[site] = treeSite{distance: math.Inf(1), state: unbuilt}
	}
	// All tails are found before any is unranked, since one may be another's head.
	tails := make([]int32, 0, 4)
	for _, f := range failed.arcs {
		if shortest(&t.sites[f.tail], &t.sites[f.other], f.length) && !slices.Contains(tails, f.tail) {
			tails = append(tails, f.tail)
		}
	}
	for _, tail := range tails {
		unrank(tail)
	}
	for i := 0; i < len(t.changed); i++ {
		head := t.changed[i]
		for _, a := range t.in[head.site] {
			if shortest(&t.sites[a.other], &head.was, a.length) {
				unrank(a.other)
			}
		}
	}
	return t.changed
}
