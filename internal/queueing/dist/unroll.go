package dist

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
)

// outside is where a job is before its first node.
const outside = -1

// node is a state together with the shift of the paths that lead to it.
type node struct {
	state int32
	shift uint64
}

// unrolled is the graph of a route's nodes.
type unrolled struct {
	chain  *chain.Chain
	stages []stage
	nodes  []node
	// into lists the moves to each node, backwards. The first is the one that
	// found it, and a move from outside is an entry.
	into [][]chain.Move
	// place is one more than each node's state in the piece being made, else 0.
	place []int32
}

// unroll returns a piece for each total shift, or nil if they would be too large.
func unroll(c *chain.Chain, entries []chain.Move, stages []stage) []piece {
	budget := 3000 + 16*(c.Len()+len(entries))
	u := unrolled{chain: c, stages: stages}
	if !u.explore(entries, budget) {
		return nil
	}
	var ends []int32
	for n, at := range u.nodes {
		if c.Exit(at.state) > 0 {
			ends = append(ends, int32(n))
		}
	}
	slices.SortStableFunc(ends, func(a, b int32) int { return cmp.Compare(u.nodes[a].shift, u.nodes[b].shift) })
	u.place = make([]int32, len(u.nodes))
	var pieces []piece
	for len(ends) > 0 && budget >= 0 {
		n := 1
		for n < len(ends) && u.nodes[ends[n]].shift == u.nodes[ends[0]].shift {
			n++
		}
		p := u.piece(ends[:n])
		pieces, ends, budget = append(pieces, p), ends[n:], budget-len(p.steps)
	}
	if budget < 0 {
		return nil
	}
	return pieces
}

// explore finds the nodes breadth first, as deep as jobs go with a probability that matters.
func (u *unrolled) explore(entries []chain.Move, budget int) bool {
	number, prints := map[node]int32{}, fingerprints(u.stages)
	follow := func(from int32, shift uint64, moves []chain.Move) {
		for _, m := range moves {
			to := node{m.To, shift + prints[m.To]}
			n, known := number[to]
			if !known {
				n, number[to] = int32(len(u.nodes)), int32(len(u.nodes))
				u.nodes, u.into = append(u.nodes, to), append(u.into, nil)
			}
			u.into[n] = append(u.into[n], chain.Move{To: from, Probability: m.Probability})
		}
	}
	follow(outside, 0, entries)
	for n, depth := 0, horizon(u.chain, entries); depth > 0 && n < len(u.nodes); depth-- {
		for end := len(u.nodes); n < end; n++ {
			if follow(int32(n), u.nodes[n].shift, u.chain.Moves(u.nodes[n].state)); len(u.nodes) > budget {
				return false
			}
		}
	}
	return true
}

// fingerprints gives each stage a number, so that paths with the same sum have
// the same shift at any rates.
func fingerprints(stages []stage) []uint64 {
	longest := math.SmallestNonzeroFloat64
	for _, s := range stages {
		longest = max(longest, s.fixed.Delay)
	}
	// A decimal unit makes 1 ms + 2 ms the same as 3 ms.
	unit := math.Pow10(max(int(math.Ceil(math.Log10(longest)))-13, -300))
	prints := make([]uint64, len(stages))
	for state, s := range stages {
		if prints[state] = uint64(math.Round(s.fixed.Delay / unit)); s.fixed.Work > 0 {
			prints[state] += scramble(scramble(math.Float64bits(s.fixed.Work)) + uint64(s.fixed.Queue))
		}
	}
	return prints
}

// scramble is the finalizer of SplitMix64.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// horizon returns a number of moves that all but 1e-14 of jobs stay within.
func horizon(c *chain.Chain, entries []chain.Move) int {
	if c.Ordered() {
		return math.MaxInt
	}
	lasting, next := slices.Repeat([]float64{1}, c.Len()), make([]float64, c.Len())
	for moves := range 200 {
		if chain.Mean(entries, lasting) < 1e-14 {
			return moves
		}
		for state := range next {
			next[state] = c.Next(int32(state), lasting)
		}
		lasting, next = next, lasting
	}
	return math.MaxInt
}

// piece returns the paths that leave from the given nodes, which have one shift.
func (u *unrolled) piece(ends []int32) piece {
	members := u.leadingTo(ends)
	var p piece
	moves := make([][]chain.Move, len(members))
	for state, n := range members {
		for _, m := range u.into[n] {
			forward := chain.Move{To: int32(state), Probability: m.Probability}
			if m.To == outside {
				p.entries = append(p.entries, forward)
			} else {
				moves[u.place[m.To]-1] = append(moves[u.place[m.To]-1], forward)
			}
		}
	}
	states := chain.NewBuilder(len(members), len(members))
	for state, n := range members {
		states.Add(n, moves[state]...)
		u.place[n] = 0
	}
	if p.chain = states.Chain(); !p.chain.Ordered() {
		p.chain, p.entries = p.chain.From(p.entries)
	}
	p.steps, p.reach = make([]Step, len(members)), make([]float64, len(members))
	ways := 0
	for state, n := range p.chain.Labels {
		at := u.nodes[n]
		if p.steps[state] = u.stages[at.state].rest; at.shift == u.nodes[ends[0]].shift {
			p.reach[state] = u.chain.Exit(at.state)
		}
		ways += len(u.into[n])
	}
	p.path = len(ends) == 1 && ways == len(members)
	p.chain.ToExit(p.reach)
	p.mass = chain.Mean(p.entries, p.reach)
	for n := ends[0]; n != outside; n = u.into[n][0].To {
		p.addShift(u.stages[u.nodes[n].state].fixed)
	}
	return p
}

// leadingTo returns the nodes from which the ends can be reached, in the order of
// their states, and sets their places.
func (u *unrolled) leadingTo(ends []int32) []int32 {
	members := slices.Clone(ends)
	for _, n := range members {
		u.place[n] = 1
	}
	for i := 0; i < len(members); i++ {
		for _, m := range u.into[members[i]] {
			if m.To != outside && u.place[m.To] == 0 {
				u.place[m.To], members = 1, append(members, m.To)
			}
		}
	}
	slices.SortFunc(members, func(a, b int32) int { return cmp.Compare(u.nodes[a].state, u.nodes[b].state) })
	for state, n := range members {
		u.place[n] = int32(state) + 1
	}
	return members
}
