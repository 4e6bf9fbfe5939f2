package branch

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/headroom/headroom/optimize/internal/discrete/simplex"
)

// partner explores a part of the tree beside the solver, on another core. The two work apart
// for a fixed amount of Work and then pool what they have found, so the search takes the same
// path however the cores are scheduled. There is one partner on every machine for the same reason.
//
// Only the solver talks to the oracle. The partner hands back each node that needs it.
type partner struct {
	solver
	// A row belongs to one LP, so each of the solver's has a twin. These map one to the other.
	toPartner, toSolver map[*simplex.Row]*simplex.Row
}

// errand is what a partner's solver has that others do not.
type errand struct {
	untilWork int64
	lessons   []lesson
	leaves    []*node
}

// lesson is the bound that a branching led to.
type lesson struct {
	branching
	reached float64
}

const (
	// partnerFrom is the number of nodes before which the tree may well end by itself.
	partnerFrom = 50
	// turnWork is some milliseconds of Work, and dealtNodes more than are explored in those.
	turnWork, dealtNodes = 6e6, 32
)

// wantsPartner reports whether the tree is large enough, and may still grow freely.
func (s *solver) wantsPartner() bool {
	return s.maxNodes == 0 && s.nodes >= partnerFrom && s.open.Len() >= 4 && s.stored < memoryBudget/2
}

func (s *solver) newPartner() *partner {
	p := &partner{toPartner: map[*simplex.Row]*simplex.Row{}, toSolver: map[*simplex.Row]*simplex.Row{}}
	// The oracle may end the solver's context at any moment of the partner's turn.
	program := Program{Items: slices.Clone(s.items), Base: s.base, Gap: s.gap}
	p.solver = *newSolver(context.WithoutCancel(s.ctx), program)
	p.errand = &errand{}
	copy(p.root, s.root)
	return p
}

// exploreTogether is one turn of the solver and its partner.
func (s *solver) exploreTogether(p *partner) {
	s.brief(p)
	var turn sync.WaitGroup
	turn.Go(func() {
		for p.open.Len() > 0 && !p.stopped() {
			p.plunge(p.pop())
		}
	})
	until := s.lp.Work + s.nearby.work + turnWork
	s.searchNearby()
	for s.open.Len() > 0 && s.lp.Work+s.nearby.work < until && !s.stopped() {
		s.plunge(s.pop())
	}
	turn.Wait()
	s.debrief(p)
}

// brief gives the partner all that the solver knows, and every second of the best open nodes.
func (s *solver) brief(p *partner) {
	for _, r := range s.pool.rows[len(p.pool.rows):] {
		twin := &row{Row: simplex.Row{Entries: r.Entries, Limit: r.Limit}, derived: r.derived}
		p.toPartner[&r.Row], p.toSolver[&twin.Row] = &twin.Row, &r.Row
		p.pool.add(twin)
	}
	p.pool.empty, p.best, p.gains.all = s.pool.empty, s.best, s.gains.all
	for i := range s.gains.at {
		copy(p.gains.at[i], s.gains.at[i])
	}
	var kept []*node
	for len(kept) < dealtNodes && s.open.Len() >= 2 {
		kept = append(kept, s.pop())
		dealt := s.pop()
		dealt.basis.Replace(p.toPartner)
		p.push(dealt)
	}
	for _, n := range kept {
		s.push(n)
	}
	p.errand.untilWork = p.lp.Work + turnWork
}

// debrief takes back all that the partner has found, and all that it has left open.
func (s *solver) debrief(p *partner) {
	s.floor, s.nodes = min(s.floor, p.floor), s.nodes+p.nodes
	p.floor, p.nodes = math.Inf(1), 0
	for _, l := range p.errand.lessons {
		s.learn(l.branching, l.reached)
	}
	for p.open.Len() > 0 {
		n := p.pop()
		n.basis.Replace(p.toSolver)
		s.push(n)
	}
	for _, leaf := range p.errand.leaves {
		leaf.basis.Replace(p.toSolver)
		s.plunge(leaf)
	}
	p.errand.lessons, p.errand.leaves = p.errand.lessons[:0], p.errand.leaves[:0]
}
