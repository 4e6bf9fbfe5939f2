// Package simplex solves the linear relaxation of a multiple-choice program:
// give each item weights on its columns that add up to 1, at the least cost,
// so that every row's weighted terms stay within its limit.
//
// The method is the dual simplex with generalized upper bounds (Dantzig and Van
// Slyke). Each item has a key column, which takes whatever weight its extra
// columns leave. There are as many extras as tight rows, and only that square is
// inverted, however many items and slack rows there are.
package simplex

import (
	"math"
	"slices"
)

// Row is the inequality Σ entry.Terms[column of entry.Item] ≤ Limit. It should be
// scaled so that a violation of [Tolerance] is negligible, name no item twice,
// and belong to one LP.
type Row struct {
	Entries []Entry
	Limit   float64

	slot int // 1 + its index among the LP's rows; 0 outside
}

// Entry holds a row's terms for each column of one item.
type Entry struct {
	Item  int
	Terms []float64
}

// Active reports whether the row is in its LP.
func (r *Row) Active() bool { return r.slot > 0 }

// Range is the columns from Lo up to, but not including, Hi.
type Range struct{ Lo, Hi int }

// Len returns the number of columns.
func (r Range) Len() int { return r.Hi - r.Lo }

// Has reports whether column k is in the range.
func (r Range) Has(k int) bool { return r.Lo <= k && k < r.Hi }

// Tolerance is the violation of a row, or of a weight's sign, that is ignored.
const Tolerance = 1e-9

type column struct{ item, k int }

// crossing is one row's terms, seen from an item.
type crossing struct {
	slot  int
	terms []float64
}

// LP is a relaxation together with its current basis.
type LP struct {
	// Domain holds the columns that each item may use. Between solves a caller
	// may narrow it, short of emptying it. To widen it, call Reset or Load.
	Domain []Range
	// Work counts arithmetic, as a clock that runs alike on every machine.
	Work int64

	cost    [][]float64
	costTol float64
	rows    []*Row
	through [][]crossing // by item
	idle    []int        // by slot: solves since the row was tight

	state
	saved state

	value  [][]float64 // views of state.values
	priced []Range     // by item: its domain and its basic columns
	slack  []float64   // by slot
	off    []residual
	head   []int // by item: its first extra, or -1
	next   []int // by extra: the next of the same item, or -1
	line   line

	badRows, badColumns shortlist
}

// state is all that a pivot changes.
type state struct {
	key    []int
	extras []column
	weight []float64 // by extra
	tight  []int     // slots
	place  []int     // by slot: its index in tight, or -1
	price  []float64 // by tight row: its multiplier
	values []float64 // by column: cost plus priced terms
	room   []float64 // by slot: the limit less the keys' terms
	inv    inverse
	domain []Range // in a saved state only

	objective float64
	updates   int // pivots since the inverse was computed afresh
}

// New returns an LP without rows. cost holds each item's cost by column.
func New(cost [][]float64) *LP {
	n := len(cost)
	lp := &LP{cost: cost, through: make([][]crossing, n), priced: make([]Range, n), head: make([]int, n)}
	lp.key = make([]int, n)
	lp.values, lp.value = shapedLike(cost)
	_, lp.line.rate = shapedLike(cost)
	lp.line.seen = make([]bool, n)
	lp.badRows, lp.badColumns = make(shortlist, 0, rowCandidates), make(shortlist, 0, columnCandidates)
	least := 0.0
	for i, c := range cost {
		lp.Domain = append(lp.Domain, Range{0, len(c)})
		lp.head[i] = -1
		least += math.Abs(slices.Min(c))
	}
	lp.costTol = 1e-11 * least / float64(max(n, 1))
	lp.Reset(lp.Domain)
	return lp
}

// shapedLike returns zeros in one block, and views of it with the lengths of shape.
func shapedLike(shape [][]float64) (block []float64, views [][]float64) {
	total := 0
	for _, s := range shape {
		total += len(s)
	}
	block, views = make([]float64, total), make([][]float64, len(shape))
	rest := block
	for i, s := range shape {
		views[i], rest = rest[:len(s):len(s)], rest[len(s):]
	}
	return block, views
}

// Add puts a row into the LP, unless it is there.
func (lp *LP) Add(row *Row) {
	if row.Active() {
		return
	}
	room := row.Limit
	for _, e := range row.Entries {
		lp.through[e.Item] = append(lp.through[e.Item], crossing{len(lp.rows), e.Terms})
		room -= e.Terms[lp.key[e.Item]]
	}
	lp.rows = append(lp.rows, row)
	row.slot = len(lp.rows)
	lp.room = append(lp.room, room)
	lp.place = append(lp.place, -1)
	lp.idle = append(lp.idle, 0)
}

// Purge takes out the rows that have not been tight in more than age solves.
func (lp *LP) Purge(age int) {
	rows, place, idle := lp.rows, lp.place, lp.idle
	lp.rows, lp.place, lp.idle, lp.room = rows[:0], place[:0], idle[:0], lp.room[:0]
	for i := range lp.through {
		lp.through[i] = lp.through[i][:0]
	}
	for old, row := range rows {
		row.slot = 0
		if at, rested := place[old], idle[old]; at >= 0 || rested <= age {
			lp.Add(row)
			slot := row.slot - 1
			lp.place[slot], lp.idle[slot] = at, rested
			if at >= 0 {
				lp.tight[at] = slot
			}
		}
	}
}

// Tight returns the number of tight rows. Memory grows with its square.
func (lp *LP) Tight() int { return len(lp.tight) }

// Share is the weight of one column.
type Share struct {
	Column int
	Weight float64
}

// Shares appends the columns that an item uses in the last solution, in order.
// There is at least one, and all are in its domain.
func (lp *LP) Shares(item int, shares []Share) []Share {
	start, domain, rest := len(shares), lp.Domain[item], 1.0
	for e := lp.head[item]; e >= 0; e = lp.next[e] {
		if k, w := lp.extras[e].k, lp.weight[e]; w > 1e-7 && domain.Has(k) {
			shares = append(shares, Share{k, w})
			rest -= w
		}
	}
	if k := lp.key[item]; rest > 1e-7 && domain.Has(k) {
		shares = append(shares, Share{k, rest})
	}
	switch len(shares) - start {
	case 0:
		return append(shares, Share{lp.cheapest(item), 1})
	case 1:
		shares[start].Weight = 1
	default:
		slices.SortFunc(shares[start:], func(a, b Share) int { return a.Column - b.Column })
	}
	return shares
}

// Bound returns the Lagrangian at the current multipliers, computed afresh. No
// solution within the domain costs less, whatever error the pivots have gathered:
// any multipliers that are not negative give a bound.
func (lp *LP) Bound() float64 {
	bound := -lp.reprice()
	for i := range lp.Domain {
		bound += lp.value[i][lp.cheapest(i)]
	}
	return bound
}

// Values returns an item's priced costs as of the last Bound, valid within its
// domain. Choosing a column raises the bound by its excess over the least.
func (lp *LP) Values(item int) []float64 { return lp.value[item] }

// reprice recomputes the priced costs, and returns the priced limits.
func (lp *LP) reprice() (limits float64) {
	for i, p := range lp.priced {
		copy(lp.value[i][p.Lo:p.Hi], lp.cost[i][p.Lo:p.Hi])
	}
	for r, slot := range lp.tight {
		price, row := max(lp.price[r], 0), lp.rows[slot]
		limits += price * row.Limit
		for _, e := range row.Entries {
			p := lp.priced[e.Item]
			addScaled(lp.value[e.Item][p.Lo:p.Hi], price, e.Terms[p.Lo:p.Hi])
			lp.Work += int64(p.Len())
		}
	}
	lp.Work += int64(4 * len(lp.priced))
	return limits
}

// cheapest returns the column of least priced cost in an item's domain.
func (lp *LP) cheapest(item int) int {
	value, d := lp.value[item], lp.Domain[item]
	best := d.Lo
	for k := d.Lo + 1; k < d.Hi; k++ {
		if value[k] < value[best] {
			best = k
		}
	}
	return best
}

func addScaled(to []float64, factor float64, from []float64) {
	from = from[:len(to)]
	for k := range to {
		to[k] += factor * from[k]
	}
}
