package branch

import (
	"math"
	"sync"

	"github.com/headroom/headroom/optimize/internal/discrete/simplex"
)

// node is a part of the root's domain that is yet to be explored.
type node struct {
	bound   float64
	changes []change // from the root's domain
	basis   simplex.Basis
	from    branching
}

type change struct{ item, lo, hi int32 }

func (n *node) bytes() int { return 150 + 12*len(n.changes) + 24*len(n.basis) }

// memoryBudget is the bytes of open nodes beyond which the search goes depth first.
const memoryBudget = 256 << 20

const (
	// plungeShare is how far from the best open bound towards the cutoff a plunge may go.
	plungeShare = 0.5
	// Every purgeEvery nodes, the LP sheds the rows that were slack in purgeAge solves.
	purgeEvery, purgeAge = 20, 10
)

// explore searches the tree below the root, best bound first, and returns the
// bound of the whole search.
func (s *solver) explore(bound float64) float64 {
	s.push(&node{bound: bound, changes: s.changes(), basis: s.lp.Basis()})
	partner := sync.OnceValue(s.newPartner)
	for s.open.Len() > 0 && !s.stopped() {
		if s.report(s.open.Least()); s.wantsPartner() {
			s.exploreTogether(partner())
		} else {
			s.searchNearby()
			s.plunge(s.pop())
		}
	}
	if s.open.Len() > 0 {
		return s.account(s.open.Least())
	}
	return s.account(math.Inf(1))
}

func (s *solver) push(n *node) {
	s.stored += n.bytes()
	s.open.Push(n.bound, n)
}

func (s *solver) pop() *node {
	n := s.open.Pop()
	s.stored -= n.bytes()
	return n
}

// plunge explores a node, and goes on into its children while they look good.
// Where memory is short, it explores all that is below the node.
func (s *solver) plunge(first *node) {
	stack := []*node{first}
	for len(stack) > 0 {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if s.stopped() {
			s.push(n)
			continue
		}
		if s.discards(n.bound) {
			continue
		}
		s.load(n)
		for n != nil {
			var other *node
			n, other = s.expand(n)
			if other != nil && s.stored > memoryBudget {
				stack = append(stack, other)
			} else if other != nil {
				s.push(other)
			}
		}
	}
}

// expand solves the node whose domain the LP holds. It returns a child whose
// domain the LP then holds, and a node to keep for later. Either may be nil.
func (s *solver) expand(n *node) (next, later *node) {
	if s.nodes++; s.nodes%purgeEvery == 0 {
		s.purge(purgeAge)
	}
	bound, open := s.settle(n.bound)
	s.learn(n.from, bound)
	for open {
		if s.errand != nil && s.integral() {
			s.errand.leaves = append(s.errand.leaves, &node{bound: bound, changes: s.changes(), basis: s.lp.Basis()})
			return nil, nil
		}
		if s.stopped() || s.unpromising(bound, n) {
			return nil, &node{bound: bound, changes: s.changes(), basis: s.lp.Basis()}
		}
		b, found := s.chooseBranching(bound)
		if !found {
			bound, open = s.settle(bound)
			continue
		}
		domain := s.lp.Domain[b.item]
		other := b.opposite()
		s.lp.Domain[b.item] = other.within(domain)
		later = &node{bound: bound, changes: s.changes(), basis: s.lp.Basis(), from: other}
		s.narrow(b.item, b.within(domain))
		return &node{bound: bound, from: b}, later
	}
	return nil, nil
}

// unpromising reports whether a plunge has gone so far above the best open bound
// that it should be left for later.
func (s *solver) unpromising(bound float64, n *node) bool {
	if n.basis != nil || s.open.Len() == 0 || s.stored > memoryBudget {
		return false
	}
	least := s.open.Least()
	return bound > least+plungeShare*(s.cutoff()-least)
}

func (s *solver) changes() []change {
	changes := make([]change, 0, 16)
	for i, d := range s.lp.Domain {
		if d != s.root[i] {
			changes = append(changes, change{int32(i), int32(d.Lo), int32(d.Hi)})
		}
	}
	return changes
}

func (s *solver) load(n *node) {
	copy(s.lp.Domain, s.root)
	for _, c := range n.changes {
		s.lp.Domain[c.item] = Range{Lo: int(c.lo), Hi: int(c.hi)}
	}
	s.lp.Load(s.lp.Domain, n.basis)
	if n.from.weight > 0 {
		s.touch(n.from.item)
	}
}
