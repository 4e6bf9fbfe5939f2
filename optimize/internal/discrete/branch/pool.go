package branch

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/optimize/internal/discrete/simplex"
)

// row is a row of the pool, scaled so that its limit leaves a room of about 1
// above its least terms.
type row struct {
	simplex.Row
	// derived marks a cut, which follows from other rows and may be forgotten.
	derived bool
	queued  bool
	stamp   int // the scan that last measured it
	excess  float64
}

// pool holds every row known. The LP holds only those that matter at the moment.
type pool struct {
	rows    []*row
	through [][]*row // by item
	// empty says that some row can be met by no choice.
	empty bool

	scans   int
	scanned [][]Share // the mix at the last scan
	pending []*row    // to be measured at the next scan, whatever has changed
	queue   []*row    // to be propagated
}

func newPool(items int) pool {
	return pool{through: make([][]*row, items), scanned: make([][]Share, items)}
}

const (
	// leeway loosens each row by this share of its size, so that rounding in its
	// terms cannot rule out a real solution.
	leeway = 1e-11
	// tallest caps a scaled term. Lowering a term keeps a row true.
	tallest = 1e5
	// maxTight keeps the LP's memory near 100 MB. Without further rows it is still a relaxation.
	maxTight = 2500
)

func (s *solver) addRows(rows []Row) {
	for _, r := range rows {
		s.addRow(r)
	}
}

// addRow puts a row into the pool. It returns nil for one that every choice
// within the root's domain meets.
func (s *solver) addRow(r Row) *row {
	room, spread, size, columns := r.Limit, 0.0, math.Abs(r.Limit), 0
	for _, e := range r.Entries {
		least := leastIn(e.Terms, s.root[e.Item])
		room -= least
		size += math.Abs(least)
		spread += mostIn(e.Terms, s.root[e.Item]) - least
		columns += len(e.Terms)
	}
	s.lp.Work += int64(4 * columns)
	if math.IsInf(room, -1) || room+leeway*size < 0 {
		s.pool.empty = true
		return nil
	}
	if room += leeway * size; spread <= room {
		return nil
	}
	unit := max(room, 1e-4*min(size, spread), 1e-300)
	scaled, block := &row{}, make([]float64, columns)
	scaled.Limit = room / unit
	for _, e := range r.Entries {
		least := leastIn(e.Terms, s.root[e.Item])
		if mostIn(e.Terms, s.root[e.Item]) == least {
			continue
		}
		terms := block[:len(e.Terms)]
		block = block[len(terms):]
		for k, term := range e.Terms {
			terms[k] = max(-tallest, min((term-least)/unit, tallest))
		}
		scaled.Entries = append(scaled.Entries, Entry{Item: e.Item, Terms: terms})
	}
	s.pool.add(scaled)
	return scaled
}

func (p *pool) add(r *row) {
	for _, e := range r.Entries {
		p.through[e.Item] = append(p.through[e.Item], r)
	}
	p.rows, p.pending = append(p.rows, r), append(p.pending, r)
	p.enqueue(r)
}

// forgetCuts drops the cuts that are not in the LP.
func (s *solver) forgetCuts() {
	stale := func(r *row) bool { return r.derived && !r.Active() }
	s.pool.rows = slices.DeleteFunc(s.pool.rows, stale)
	s.pool.pending = slices.DeleteFunc(s.pool.pending, stale)
	for i, rows := range s.pool.through {
		s.pool.through[i] = slices.DeleteFunc(rows, stale)
	}
}

// purge takes rows that have long been slack out of the LP.
func (s *solver) purge(age int) {
	for _, r := range s.pool.rows {
		if r.Active() {
			s.pool.pending = append(s.pool.pending, r)
		}
	}
	s.lp.Purge(age)
}

// activate moves the pool's most violated rows into the LP, and reports whether
// there were any. It measures only rows whose items have moved since the last scan.
func (s *solver) activate() bool {
	p := &s.pool
	p.scans++
	var violated []*row
	measure := func(rows []*row) {
		for _, r := range rows {
			if r.stamp == p.scans || r.Active() {
				continue
			}
			r.stamp = p.scans
			if r.excess = s.activity(r) - r.Limit; r.excess > 2*simplex.Tolerance {
				violated = append(violated, r)
			}
			s.lp.Work += int64(4 * len(r.Entries))
		}
	}
	measure(p.pending)
	for i, shares := range s.mix {
		if !slices.Equal(shares, p.scanned[i]) {
			p.scanned[i] = append(p.scanned[i][:0], shares...)
			measure(p.through[i])
		}
	}
	slices.SortStableFunc(violated, func(a, b *row) int { return cmp.Compare(b.excess, a.excess) })
	taken := min(len(violated), 10+len(s.items)/2, max(maxTight-s.lp.Tight(), 0))
	for _, r := range violated[:taken] {
		s.lp.Add(&r.Row)
	}
	p.pending = append(p.pending[:0], violated[taken:]...)
	return taken > 0
}

// activity returns a row's sum at the mix.
func (s *solver) activity(r *row) float64 {
	sum := 0.0
	for _, e := range r.Entries {
		for _, share := range s.mix[e.Item] {
			sum += share.Weight * e.Terms[share.Column]
		}
	}
	return sum
}
