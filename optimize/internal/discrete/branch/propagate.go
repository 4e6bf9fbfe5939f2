package branch

// This file narrows the LP's domain by deduction.

func (p *pool) enqueue(r *row) {
	if !r.queued {
		r.queued = true
		p.queue = append(p.queue, r)
	}
}

// narrow sets an item's domain, and queues the rows that may then say more.
func (s *solver) narrow(item int, to Range) {
	if s.lp.Domain[item] != to {
		s.lp.Domain[item] = to
		s.touch(item)
	}
}

func (s *solver) touch(item int) {
	for _, r := range s.pool.through[item] {
		if r.Active() {
			s.pool.enqueue(r)
		}
	}
}

// trim narrows an item's domain from both ends, past the columns whose value is
// above limit. Its least value must not be. Within a step, one such column stays
// at each end, since a mix with its neighbor may be below the limit.
func (s *solver) trim(item int, values []float64, limit float64) {
	it, old := &s.items[item], s.lp.Domain[item]
	d := old
	for d.Len() > 1 && values[d.Lo] > limit {
		d.Lo++
	}
	for d.Len() > 1 && values[d.Hi-1] > limit {
		d.Hi--
	}
	if d.Lo > old.Lo && it.sameStep(d.Lo-1, d.Lo) {
		d.Lo--
	}
	if d.Hi < old.Hi && it.sameStep(d.Hi-1, d.Hi) {
		d.Hi++
	}
	s.narrow(item, d)
}

// propagate drops the columns that break a queued row even with the least terms
// of its other items. It reports false if a row cannot be met.
func (s *solver) propagate() bool {
	p, domain, possible := &s.pool, s.lp.Domain, !s.pool.empty
	for at := 0; at < len(p.queue); at++ {
		r := p.queue[at]
		if possible {
			room := r.Limit + leeway
			for _, e := range r.Entries {
				room -= leastIn(e.Terms, domain[e.Item])
			}
			possible = room >= 0
			for _, e := range r.Entries {
				if d := domain[e.Item]; possible && d.Len() > 1 && (e.Terms[d.Lo] > room || e.Terms[d.Hi-1] > room) {
					s.trim(e.Item, e.Terms, leastIn(e.Terms, d)+room)
				}
			}
			s.lp.Work += int64(10 * len(r.Entries))
		}
		r.queued = false
	}
	p.queue = p.queue[:0]
	return possible
}

// fixByCost drops the columns whose reduced cost lifts the LP's bound past the cutoff.
func (s *solver) fixByCost(bound float64) {
	room := s.cutoff() - bound
	for i, old := range s.lp.Domain {
		if old.Len() == 1 {
			continue
		}
		values := s.lp.Values(i)
		least := leastIn(values, old)
		s.trim(i, values, least+room)
		if d := s.lp.Domain[i]; d != old {
			for k := old.Lo; k < old.Hi; k++ {
				if !d.Has(k) {
					s.discards(max(bound+values[k]-least, s.cutoff()))
				}
			}
			if s.items[i].Step != nil {
				s.discards(s.cutoff())
			}
		}
	}
}
