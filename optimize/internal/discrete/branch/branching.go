package branch

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/optimize/internal/discrete/simplex"
)

// branching keeps the columns of an item that lie on one side of a threshold.
type branching struct {
	item, at int
	side     side
	weight   float64 // of the mix, on the side that is cut off
	bound    float64 // before branching
}

type side int

const (
	below side = iota // the columns before at
	above             // at and the columns after it
)

func (b branching) opposite() branching {
	b.side, b.weight = above-b.side, 1-b.weight
	return b
}

func (b branching) within(d Range) Range {
	if b.side == below {
		return Range{Lo: d.Lo, Hi: min(d.Hi, b.at)}
	}
	return Range{Lo: max(d.Lo, b.at), Hi: d.Hi}
}

// gains are pseudo-costs: by how much branchings have raised the bound, for each
// unit of weight that they cut off.
type gains struct {
	at  [][][2]mean // by item, threshold and side
	all [2]mean
}

type mean struct{ sum, count float64 }

func newGains(items []Item) gains {
	g := gains{at: make([][][2]mean, len(items))}
	for i, it := range items {
		g.at[i] = make([][2]mean, len(it.Cost))
	}
	return g
}

// learn notes the bound that a branching led to.
func (s *solver) learn(b branching, bound float64) {
	if bound = min(bound, s.cutoff()); b.weight <= 0 || math.IsInf(bound, 1) {
		return
	}
	if s.errand != nil {
		s.errand.lessons = append(s.errand.lessons, lesson{b, bound})
	}
	gain := max(bound-b.bound, 0) / max(b.weight, 0.01)
	for _, m := range []*mean{&s.gains.at[b.item][b.at][b.side], &s.gains.all[b.side]} {
		m.sum += gain
		m.count++
	}
}

// expected returns the gain that a branching should bring.
func (g *gains) expected(b branching) float64 {
	m := g.at[b.item][b.at][b.side]
	if m.count == 0 {
		m = g.all[b.side]
	}
	if m.count == 0 {
		return b.weight
	}
	return b.weight * m.sum / m.count
}

// candidate is a branching, with the gain of each side.
type candidate struct {
	branching // its side is below
	gain      [2]float64
}

// score favors a branching that gains on both sides.
func (c *candidate) score() float64 {
	least := 1e-4 * (c.gain[below] + c.gain[above])
	return max(c.gain[below], least) * max(c.gain[above], least)
}

// candidates returns a branching for each fractional item, the most promising first.
func (s *solver) candidates(bound float64) []candidate {
	var found []candidate
	for i, shares := range s.mix {
		if !s.fractional(i) {
			continue
		}
		b, inside := s.threshold(i, shares)
		if b.bound = bound; inside {
			found = append(found, candidate{b, [2]float64{s.gains.expected(b), s.gains.expected(b.opposite())}})
		}
	}
	slices.SortStableFunc(found, func(a, b candidate) int { return cmp.Compare(b.score(), a.score()) })
	return found
}

// threshold splits an item's steps at the mean of its shares. It reports false
// if the domain has since been narrowed to one side.
func (s *solver) threshold(item int, shares []Share) (_ branching, inside bool) {
	d, position := s.lp.Domain[item], 0.0
	for _, share := range shares {
		position += share.Weight * float64(share.Column)
	}
	first, last := shares[0].Column, shares[len(shares)-1].Column
	step := s.items[item].stepOf(clamp(int(position), Range{Lo: first, Hi: last}), s.root[item])
	b := branching{item: item, at: step.Hi}
	if b.at > last {
		b.at = step.Lo
	}
	for _, share := range shares {
		if share.Column >= b.at {
			b.weight += share.Weight
		}
	}
	return b, d.Lo < b.at && b.at < d.Hi
}

const (
	// reliableCount is how many gains on each side make a record to go by.
	reliableCount = 4.0
	// lookahead is how many candidates in a row may fail to beat the best.
	lookahead   = 6
	trialPivots = 30
)

// chooseBranching returns the side to take first of the best branching. Those
// with too short a record are tried out (reliability branching, after Achterberg,
// Koch and Martin). It reports false where it has narrowed the domain instead.
func (s *solver) chooseBranching(bound float64) (_ branching, found bool) {
	candidates := s.candidates(bound)
	if len(candidates) == 0 {
		return branching{}, false
	}
	reliable := reliableCount
	if s.quick {
		reliable = 1
	}
	best, saved := 0, false
	for j := range candidates {
		c := &candidates[j]
		if j > best+lookahead || s.ctx.Err() != nil {
			break
		}
		if record := s.gains.at[c.item][c.at]; len(candidates) > 1 && min(record[below].count, record[above].count) < reliable {
			if !saved {
				s.lp.Save()
				saved = true
			}
			for _, b := range []branching{c.branching, c.opposite()} {
				reached, open := s.try(b)
				if !open {
					s.narrow(b.item, b.opposite().within(s.lp.Domain[b.item]))
					return branching{}, false
				}
				c.gain[b.side] = max(reached-bound, 0)
			}
		}
		if c.score() > candidates[best].score() {
			best = j
		}
	}
	c := candidates[best]
	if c.gain[above] <= c.gain[below] {
		return c.opposite(), true
	}
	return c.branching, true
}

// try estimates a branching's bound by a few pivots from the saved state. It
// reports false if that side is proven to hold nothing worth finding.
func (s *solver) try(b branching) (bound float64, open bool) {
	defer s.lp.Restore()
	s.lp.Domain[b.item] = b.within(s.lp.Domain[b.item])
	status := s.lp.Solve(s.cutoff()-s.base, trialPivots)
	if bound = s.base + s.lp.Objective(); status == simplex.Infeasible {
		bound = math.Inf(1)
	}
	s.learn(b, bound)
	closed := status == simplex.Infeasible || status == simplex.Exceeded && s.discards(s.base+s.lp.Bound())
	return bound, !closed
}
