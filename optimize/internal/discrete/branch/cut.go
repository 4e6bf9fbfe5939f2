package branch

import (
	"cmp"
	"slices"
)

// A row, with one column to an item, is a multiple-choice knapsack. A mix can meet
// the row and yet be no average of choices that do. This file then finds an
// inequality that parts them: first among the few columns that the mix uses, and
// then lifted to all the others.

const (
	// maxCutItems and maxCutColumns leave out the rows that are dear to lift. With so
	// many small terms, a row is close to its hull anyway.
	maxCutItems, maxCutColumns = 60, 500
	// maxFrontier ends a lifting that grows too large.
	maxFrontier = 500
	// cutSlack is the slack beyond which a row is not tried.
	cutSlack = 0.3
	// minViolation is the share of its limit by which the mix must break a cut.
	minViolation = 0.01
)

// cut adds cuts that the mix breaks to the pool, and returns their number.
func (s *solver) cut() int {
	added := 0
	for _, r := range s.pool.rows {
		if r.derived || len(r.Entries) > maxCutItems || s.columnsOf(r) > maxCutColumns || s.activity(r) < r.Limit-cutSlack || s.ctx.Err() != nil {
			continue
		}
		if cut, found := s.cutFrom(r); found {
			if c := s.addRow(cut); c != nil {
				c.derived = true
				added++
			}
		}
	}
	return added
}

func (s *solver) columnsOf(r *row) (count int) {
	for _, e := range r.Entries {
		count += s.root[e.Item].Len()
	}
	return count
}

// leastByStep returns terms in which each column has the least of its step, so that
// no mix within a step has less.
func (it *Item) leastByStep(terms []float64) []float64 {
	if it.Step == nil {
		return terms
	}
	least := make([]float64, len(terms))
	for k := 0; k < len(terms); {
		step := it.stepOf(k, Range{Hi: len(terms)})
		for lowest := leastIn(terms, step); k < step.Hi; k++ {
			least[k] = lowest
		}
	}
	return least
}

// member is an item of a knapsack: its weights, and its profits in the cut.
type member struct {
	item           int
	weight, profit []float64 // by column
	known          []int     // the columns that have a profit so far, the lightest first
}

func (s *solver) cutFrom(r *row) (_ Row, found bool) {
	room := r.Limit + 1e-9
	h := &s.hull
	h.reset()
	var members []member
	for _, e := range r.Entries {
		if it, d := &s.items[e.Item], s.root[e.Item]; it.sameStep(d.Lo, d.Hi-1) {
			room -= leastIn(e.Terms, d)
		} else {
			members = append(members, member{item: e.Item, weight: it.leastByStep(e.Terms)})
		}
	}
	left := room
	for j := range members {
		m := &members[j]
		shares := slices.Clone(s.mix[m.item])
		slices.SortStableFunc(shares, func(a, b Share) int { return cmp.Compare(m.weight[a.Column], m.weight[b.Column]) })
		lightest := shares[0].Column
		left -= m.weight[lightest]
		m.known = append(m.known, lightest)
		for _, share := range shares[1:] {
			if m.weight[share.Column] > m.weight[lightest] && h.add(j, share.Column, m.weight[share.Column]-m.weight[lightest], share.Weight) {
				m.known = append(m.known, share.Column)
			}
		}
	}
	limit, found := h.separate(left)
	s.lp.Work += h.work + int64(100*len(members))
	if !found {
		return Row{}, false
	}
	for j := range members {
		members[j].profit = make([]float64, len(members[j].weight))
	}
	for _, v := range h.variables {
		members[v.member].profit[v.column] = v.profit
	}
	if !s.lift(members, room, limit) {
		return Row{}, false
	}
	cut := Row{Limit: limit + 1e-9}
	for _, m := range members {
		cut.Entries = append(cut.Entries, Entry{Item: m.item, Terms: m.profit})
	}
	return cut, true
}
