package routing

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/network"
)

const (
	// unreachable is the distance of a site with no route, and absent the length of a link that
	// is down or not built. They are finite, so that comparisons need no special cases.
	unreachable, absent = 1e200, 1e250
	// tie is the relative difference within which two routes are equally long, as in package network.
	tie = 1e-9
)

// change gives a link another weight, which may be network.LeftOut.
type change struct {
	link   int32
	weight float64
}

// router holds the routes of one layout in every state, and follows changes to it.
//
// The load in a state is that of its intact matrix plus a shift. The intact load is a sum over
// trees, one for each group, and the shift a sum over detours. A change of weights redoes only
// the trees and detours that it can have touched, and a trial can be taken back at any point:
//
//	begin, then follow for each state, then commit; or undo in place of any but the first
type router struct {
	*graph
	// length is each link's weight, or absent.
	length []float64
	trees  []*tree
	// detours has, for each state with a link down, an entry for each group of its matrix.
	detours [][]detour
	// intact has the bit/s at each queue for each matrix, and shift what each state adds to that.
	intact, shift [][]float64
	// lost counts the sources that each state cuts off, and unavoidable those that it would with all links.
	lost, unavoidable []int32

	// touched says, for each group, what the trial has changed.
	touched []siteMarks
	before  trialLog
	walk
}

// trialLog holds what a trial has replaced, and spare memory for the next.
type trialLog struct {
	length  []float64
	intact  [][]float64
	trees   []replacedTree
	detours []replacedDetour
	states  []replacedState

	spareTrees   []*tree
	spareDetours []detour
	spareRows    [][]float64
}

type replacedTree struct {
	group int32
	was   *tree
}

type replacedDetour struct {
	at  *detour
	was detour
}

type replacedState struct {
	state, lost int32
	shift       []float64
}

// newRouter returns a router with all links, each of length 1.
func newRouter(g *graph) *router {
	rows := func(count int) [][]float64 {
		all := make([][]float64, count)
		for i := range all {
			all[i] = make([]float64, len(g.resourceOf))
		}
		return all
	}
	r := &router{graph: g, length: make([]float64, len(g.links)), trees: make([]*tree, len(g.groups)),
		detours: make([][]detour, len(g.states)), intact: rows(len(g.matrices)), shift: rows(len(g.states)),
		lost: make([]int32, len(g.states)), touched: make([]siteMarks, len(g.groups)), walk: newWalk(len(g.out))}
	r.before.length, r.before.intact = make([]float64, len(g.links)), rows(len(g.matrices))
	for i := range r.trees {
		r.trees[i] = new(tree)
	}
	for s := range g.states {
		if len(g.states[s].down) > 0 {
			r.detours[s] = make([]detour, len(g.groupsIn(&g.states[s])))
		}
	}
	r.reset(slices.Repeat([]float64{1}, len(g.links)))
	r.unavoidable = slices.Clone(r.lost)
	return r
}

func lengthOf(weight float64) float64 {
	if weight == network.LeftOut {
		return absent
	}
	return weight
}

// weight returns a link's weight, or network.LeftOut.
func (r *router) weight(link int32) float64 {
	if r.length[link] == absent {
		return network.LeftOut
	}
	return r.length[link]
}

// weights returns those of the layout.
func (r *router) weights() []float64 {
	weights := make([]float64, len(r.length))
	for link := range weights {
		weights[link] = r.weight(int32(link))
	}
	return weights
}

// reset routes a layout afresh, which also clears the rounding that trials have gathered. It
// reports whether the layout carries all that the links together would. If not, loads mean nothing.
func (r *router) reset(weights []float64) (carries bool) {
	for link, weight := range weights {
		r.length[link] = lengthOf(weight)
	}
	for m := range r.intact {
		clear(r.intact[m])
	}
	for i := range r.groups {
		if !r.plant(&r.groups[i], r.trees[i]) {
			return false
		}
		addShares(r.intact[r.groups[i].matrix], r.trees[i].loads, 1)
	}
	carries = true
	for s := range r.states {
		clear(r.shift[s])
		r.lost[s] = 0
		for k := range r.detours[s] {
			d := &r.detours[s][k]
			r.divert(&r.states[s], r.matrices[r.states[s].matrix].first+int32(k), d)
			addShares(r.shift[s], d.loads, 1)
			r.lost[s] += d.lost
		}
		carries = carries && (r.unavoidable == nil || r.lost[s] == r.unavoidable[s])
	}
	return carries
}

// begin starts a trial of some changes to distinct links, and reroutes the intact network. It
// reports false if that cuts traffic off.
func (r *router) begin(changes []change) (carries bool) {
	log := &r.before
	copy(log.length, r.length)
	for m := range r.intact {
		copy(log.intact[m], r.intact[m])
	}
	for _, c := range changes {
		r.length[c.link] = lengthOf(c.weight)
	}
	var ends siteSet
	for _, c := range changes {
		w := r.links[c.link].ways[0]
		ends |= only(w.tail) | only(w.head)
	}
	for i := range r.groups {
		g, was := &r.groups[i], r.trees[i]
		// A detour reads the weights of the links at the sites that it moves.
		if r.touched[i] = (siteMarks{links: ends}); !r.disturbs(changes, g, was) {
			continue
		}
		t := takeLast(&log.spareTrees)
		if t == nil {
			t = new(tree)
		}
		r.trees[i], log.trees = t, append(log.trees, replacedTree{int32(i), was})
		if !r.regrow(changes, g, was, t, &r.touched[i]) {
			return false
		}
		if r.touched[i].hops != 0 {
			addShares(r.intact[g.matrix], was.loads, -1)
			addShares(r.intact[g.matrix], t.loads, 1)
		}
	}
	return true
}

// follow brings a state up to date with the trial. It reports false if the state now cuts
// off traffic that all the links would carry.
func (r *router) follow(s int32) (carries bool) {
	log, first, saved := &r.before, r.matrices[r.states[s].matrix].first, false
	detours := r.detours[s]
	touched := r.touched[first:][:len(detours)]
	for k := range detours {
		d := &detours[k]
		lengthsDiffer, treeDiffers := touched[k].meet(&d.reads)
		if !treeDiffers && (!lengthsDiffer || r.stillHolds(&r.states[s], first+int32(k), d)) {
			continue
		}
		if !saved {
			saved, log.states = true, append(log.states, replacedState{s, r.lost[s], r.shift[s]})
			r.shift[s] = append(takeLast(&log.spareRows)[:0], r.shift[s]...)
		}
		log.detours = append(log.detours, replacedDetour{d, *d})
		addShares(r.shift[s], d.loads, -1)
		r.lost[s] -= d.lost
		*d = takeLast(&log.spareDetours)
		r.divert(&r.states[s], first+int32(k), d)
		addShares(r.shift[s], d.loads, 1)
		r.lost[s] += d.lost
	}
	// Fewer links only ever cut off more, so equal counts mean the same sources.
	return r.lost[s] == r.unavoidable[s]
}

// commit keeps the trial, once every state has followed it.
func (r *router) commit() {
	log := &r.before
	for _, t := range log.trees {
		log.spareTrees = append(log.spareTrees, t.was)
	}
	for i := range log.detours {
		log.spareDetours = append(log.spareDetours, log.detours[i].was)
	}
	for _, s := range log.states {
		log.spareRows = append(log.spareRows, s.shift)
	}
	log.trees, log.detours, log.states = log.trees[:0], log.detours[:0], log.states[:0]
}

// undo takes the trial back.
func (r *router) undo() {
	log := &r.before
	r.length, log.length = log.length, r.length
	r.intact, log.intact = log.intact, r.intact
	for i := range log.trees {
		t := &log.trees[i]
		r.trees[t.group], t.was = t.was, r.trees[t.group]
	}
	for i := range log.detours {
		d := &log.detours[i]
		*d.at, d.was = d.was, *d.at
	}
	for i := range log.states {
		s := &log.states[i]
		r.lost[s.state] = s.lost
		r.shift[s.state], s.shift = s.shift, r.shift[s.state]
	}
	r.commit() // recycles what the trial made
}

// rounding is more than the error that trials leave in a load.
func (r *router) rounding(matrix int32) float64 { return 1e-11 * r.matrices[matrix].total }

// moved reports whether the trial, which must be complete, has changed any load in any state.
func (r *router) moved() bool {
	differs := func(matrix int32, was, is []float64) bool {
		return !slices.EqualFunc(was, is, func(a, b float64) bool { return math.Abs(a-b) <= r.rounding(matrix) })
	}
	for m := range r.intact {
		if differs(int32(m), r.before.intact[m], r.intact[m]) {
			return true
		}
	}
	return slices.ContainsFunc(r.before.states, func(s replacedState) bool {
		return differs(r.states[s.state].matrix, s.shift, r.shift[s.state])
	})
}

// takeLast removes and returns the last of a list, or the zero value if there is none.
func takeLast[T any](list *[]T) (last T) {
	if n := len(*list); n > 0 {
		last, *list = (*list)[n-1], (*list)[:n-1]
	}
	return last
}

// share is traffic at a queue, in bit/s. It is negative where a detour takes traffic away.
type share struct {
	queue int32
	rate  float64
}

func addShares(loads []float64, shares []share, sign float64) {
	for _, s := range shares {
		loads[s.queue] += sign * s.rate
	}
}

// siteSet holds site i in bit i mod 64. In a larger network it may seem to hold sites that it
// does not, which costs needless rerouting and no more.
type siteSet uint64

const everySite = ^siteSet(0)

func only(site int32) siteSet { return 1 << (site & 63) }

// siteMarks names the sites at which a link's weight, or a tree's distance, next hops or traffic,
// has changed, or those at which a detour has read them.
type siteMarks struct{ links, distance, hops, flow siteSet }

// meet reports whether two sets of marks share a length, and whether they share next hops or traffic.
func (m *siteMarks) meet(other *siteMarks) (lengths, tree bool) {
	return m.links&other.links|m.distance&other.distance != 0, m.hops&other.hops|m.flow&other.flow != 0
}
