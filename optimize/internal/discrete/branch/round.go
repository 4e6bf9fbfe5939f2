package branch

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/optimize/internal/discrete/simplex"
)

// draft is a choice of columns, with its slack in each of the pool's own rows.
type draft struct {
	*solver
	columns []int
	slack   []float64
	through [][]touch // by item
	members [][]Entry // by row
	seen    int       // of the pool's rows
}

type touch struct {
	row   int
	terms []float64
}

// roundingChecks caps how often one rounding is mended after the oracle rejects it.
const roundingChecks = 30

// round turns the mix into a choice for the oracle: it rounds up, mends the rows
// that are broken, and gives back what is not needed.
func (s *solver) round() {
	d := &draft{solver: s, columns: s.dearest(), through: make([][]touch, len(s.items))}
	for range roundingChecks {
		if d.takeRows(); !d.mend() {
			return
		}
		d.economize()
		if s.ctx.Err() != nil || d.cost() >= s.cutoff() && !d.mixes() || len(s.check(d.columns).Rows) == 0 {
			return
		}
	}
}

// mixes reports whether a real solution may cost less than its columns do.
func (s *solver) mixes() bool {
	return slices.ContainsFunc(s.items, func(it Item) bool { return it.Step != nil })
}

func (d *draft) cost() float64 {
	sum := d.base
	for i, k := range d.columns {
		sum += d.items[i].Cost[k]
	}
	return sum
}

// takeRows takes in the rows that have reached the pool since the last call.
func (d *draft) takeRows() {
	for _, r := range d.pool.rows[d.seen:] {
		if r.derived {
			continue
		}
		slack := r.Limit + simplex.Tolerance
		for _, e := range r.Entries {
			slack -= e.Terms[d.columns[e.Item]]
			d.through[e.Item] = append(d.through[e.Item], touch{len(d.slack), e.Terms})
		}
		d.slack, d.members = append(d.slack, slack), append(d.members, r.Entries)
	}
	d.seen = len(d.pool.rows)
}

func (d *draft) move(item, k int) {
	for _, t := range d.through[item] {
		d.slack[t.row] -= t.terms[k] - t.terms[d.columns[item]]
	}
	d.columns[item] = k
}

// relief returns by how much a move lessens the rows' total violation.
func (d *draft) relief(item, k int) float64 {
	sum := 0.0
	for _, t := range d.through[item] {
		before := d.slack[t.row]
		sum += min(before-t.terms[k]+t.terms[d.columns[item]], 0) - min(before, 0)
	}
	return sum
}

// mend makes the moves that relieve most for their cost, until every row holds.
// It reports false where no single move helps.
func (d *draft) mend() bool {
	for d.ctx.Err() == nil {
		if len(d.slack) == 0 || slices.Min(d.slack) >= 0 {
			return true
		}
		item, column, least := -1, 0, math.Inf(1)
		for _, e := range d.members[slices.Index(d.slack, slices.Min(d.slack))] {
			cost, now := d.items[e.Item].Cost, d.columns[e.Item]
			for k := d.root[e.Item].Lo; k < d.root[e.Item].Hi; k++ {
				if e.Terms[k] >= e.Terms[now] {
					continue
				}
				if relief := d.relief(e.Item, k); relief > simplex.Tolerance && (cost[k]-cost[now])/relief < least {
					item, column, least = e.Item, k, (cost[k]-cost[now])/relief
				}
			}
		}
		if item < 0 {
			return false
		}
		d.move(item, column)
	}
	return false
}

// economize moves items to cheaper columns while every row still holds, taking
// first those that save most.
func (d *draft) economize() {
	saving := make([]float64, len(d.items))
	var order []int
	for i, now := range d.columns {
		if saving[i] = d.items[i].Cost[now] - d.items[i].Cost[d.cheapestFit(i)]; saving[i] > 0 {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(saving[b], saving[a]) })
	for _, i := range order {
		d.move(i, d.cheapestFit(i))
	}
}

// cheapestFit returns the cheapest column to which an item can move without
// breaking a row.
func (d *draft) cheapestFit(item int) int {
	cost, now := d.items[item].Cost, d.columns[item]
	best := now
	for k := d.root[item].Lo; k < d.root[item].Hi; k++ {
		breaks := func(t touch) bool { return t.terms[k]-t.terms[now] > d.slack[t.row] }
		if cost[k] < cost[best] && !slices.ContainsFunc(d.through[item], breaks) {
			best = k
		}
	}
	return best
}
