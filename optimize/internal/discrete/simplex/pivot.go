package simplex

import (
	"math"

	"github.com/headroom/headroom/internal/heap"
)

// line is the ray along which one pivot moves the multipliers.
type line struct {
	direction []float64   // by tight row
	rate      [][]float64 // by column: how fast its priced cost changes
	touched   []int       // the items that have rates
	seen      []bool
	breaks    heap.Heap[breakpoint]
	switches  []column // keys to change on the way

	scratch []float64
}

// breakpoint is where a column becomes as cheap as its item's key, or where a
// tight row's multiplier reaches zero.
type breakpoint struct {
	column     // item is -1 for a row, and k is then its index among the tight
	from   int // the key that the column catches up with
	step   float64
	order  float64 // step plus a tolerance, which favors large pivots among ties
}

// smallestPivot keeps the basis away from singular.
const smallestPivot = 1e-9

// pivot mends a fault, and reports false if the objective rises without end.
func (lp *LP) pivot(f fault) bool {
	leaving := -1
	if f.slot >= 0 {
		lp.rowDirection(f.slot)
	} else {
		leaving = lp.extras[f.extra].item
		lp.unweigh(leaving)
		if f.isKey {
			lp.swapKey(leaving)
		}
		lp.line.direction = append(lp.line.direction[:0], lp.inv.row(f.extra)...)
		scale(lp.line.direction, -math.Copysign(1, f.amount))
	}
	lp.findRates(f, 2)
	stop, found := lp.lineSearch(f)
	if !found {
		return false
	}
	for _, c := range lp.line.switches {
		lp.setKey(c.item, c.k)
	}
	addScaled(lp.price, stop.step, lp.line.direction)
	for _, i := range lp.line.touched {
		p := lp.priced[i]
		addScaled(lp.value[i][p.Lo:p.Hi], stop.step, lp.line.rate[i][p.Lo:p.Hi])
	}
	lp.exchange(f, stop)
	if leaving >= 0 {
		lp.admitKey(leaving)
	}
	return true
}

// findRates sums the rows along the direction, for the items that have at least
// fewest priced columns. It returns the same sum of their limits.
func (lp *LP) findRates(f fault, fewest int) (limit float64) {
	l := &lp.line
	for _, i := range l.touched {
		l.seen[i] = false
	}
	l.touched = l.touched[:0]
	add := func(row *Row, factor float64) {
		limit += factor * row.Limit
		for _, e := range row.Entries {
			p := lp.priced[e.Item]
			if p.Len() < fewest {
				continue
			}
			rate := l.rate[e.Item][p.Lo:p.Hi]
			if !l.seen[e.Item] {
				l.seen[e.Item] = true
				l.touched = append(l.touched, e.Item)
				clear(rate)
			}
			addScaled(rate, factor, e.Terms[p.Lo:p.Hi])
			lp.Work += int64(4 + len(rate))
		}
	}
	if f.slot >= 0 {
		add(lp.rows[f.slot], 1)
	}
	for r, d := range l.direction {
		if math.Abs(d) > negligible {
			add(lp.rows[lp.tight[r]], d)
		} else {
			l.direction[r] = 0
		}
	}
	return limit
}

// lineSearch goes along the direction for as long as the objective rises. An
// item without extras just changes its key at a breakpoint, so one pivot can
// pass thousands of them.
func (lp *LP) lineSearch(f fault) (stop breakpoint, found bool) {
	l := &lp.line
	stop.order = math.Inf(1)
	for r, d := range l.direction {
		if d < -smallestPivot {
			price := max(lp.price[r], 0)
			if order := (price + lp.costTol) / -d; order < stop.order {
				stop = breakpoint{column: column{-1, r}, step: price / -d, order: order}
			}
		}
	}
	l.breaks.Clear()
	for _, i := range l.touched {
		b := lp.nextBreak(i, lp.key[i])
		if e := lp.head[i]; b.order >= stop.order {
			continue
		} else if e < 0 || f.slot < 0 && e == f.extra && lp.next[e] < 0 {
			l.breaks.Push(b.order, b)
		} else {
			stop = b
		}
	}
	l.switches = l.switches[:0]
	slope, at, gain := math.Abs(f.amount), 0.0, 0.0
	for l.breaks.Len() > 0 && l.breaks.Least() < stop.order {
		b := l.breaks.Pop()
		drop := l.rate[b.item][b.from] - l.rate[b.item][b.k]
		if drop >= slope-Tolerance/2 {
			stop = b
			break
		}
		gain += slope * (b.step - at)
		slope, at = slope-drop, b.step
		l.switches = append(l.switches, b.column)
		if b = lp.nextBreak(b.item, b.k); b.order < stop.order {
			l.breaks.Push(b.order, b)
		}
	}
	if math.IsInf(stop.order, 1) {
		return stop, false
	}
	lp.objective += gain + slope*(stop.step-at)
	return stop, true
}

// nextBreak finds the first column of an item to catch up with column from.
func (lp *LP) nextBreak(item, from int) breakpoint {
	b := breakpoint{from: from, order: math.Inf(1)}
	value, rate, d := lp.value[item], lp.line.rate[item], lp.Domain[item]
	for k := d.Lo; k < d.Hi; k++ {
		closing := rate[from] - rate[k]
		if closing <= smallestPivot {
			continue
		}
		behind := value[k] - value[from]
		if behind < 0 {
			behind = 0
		}
		if behind+lp.costTol < b.order*closing && !lp.isExtra(item, k) {
			b.column, b.step, b.order = column{item, k}, behind/closing, (behind+lp.costTol)/closing
		}
	}
	lp.Work += int64(4 + 2*d.Len())
	return b
}

func (lp *LP) isExtra(item, k int) bool {
	for e := lp.head[item]; e >= 0; e = lp.next[e] {
		if lp.extras[e].k == k {
			return true
		}
	}
	return false
}

// exchange updates the basis: the fault leaves it and the breakpoint enters.
func (lp *LP) exchange(f fault, b breakpoint) {
	l, t := &lp.line, len(lp.tight)
	if b.item >= 0 {
		l.scratch = lp.solveColumn(b.column, l.scratch)
	} else {
		l.scratch = lp.inv.column(b.k, l.scratch)
		lp.place[lp.tight[b.k]] = -1
	}
	lp.unlink()
	switch u := l.scratch; {
	case f.slot >= 0 && b.item >= 0:
		lp.inv.grow(u, l.direction, l.rate[b.item][b.k]-l.rate[b.item][b.from])
		lp.extras, lp.weight = append(lp.extras, b.column), append(lp.weight, 0)
		lp.tight, lp.price = append(lp.tight, f.slot), append(lp.price, b.step)
		lp.place[f.slot] = t
	case f.slot >= 0:
		lp.inv.replaceRow(b.k, u, l.direction)
		lp.tight[b.k], lp.price[b.k], lp.place[f.slot] = f.slot, b.step, b.k
	case b.item >= 0:
		lp.inv.replaceColumn(f.extra, u)
		lp.extras[f.extra], lp.weight[f.extra] = b.column, 0
	default:
		lp.inv.shrink(f.extra, b.k, u)
		last := t - 1
		lp.extras[f.extra], lp.weight[f.extra] = lp.extras[last], lp.weight[last]
		lp.tight[b.k], lp.price[b.k] = lp.tight[last], lp.price[last]
		lp.extras, lp.weight, lp.tight, lp.price = lp.extras[:last], lp.weight[:last], lp.tight[:last], lp.price[:last]
		if b.k < last {
			lp.place[lp.tight[b.k]] = b.k
		}
	}
	lp.link()
	lp.updates++
	lp.Work += int64(t * t)
}

// solveColumn returns B⁻¹a, where a is a column's terms less those of its key.
func (lp *LP) solveColumn(c column, buffer []float64) []float64 {
	u, key := zeros(buffer, len(lp.tight)), lp.key[c.item]
	for _, x := range lp.through[c.item] {
		if r := lp.place[x.slot]; r >= 0 {
			a := x.terms[c.k] - x.terms[key]
			for e := range u {
				u[e] += a * lp.inv.cells[e*lp.inv.stride+r]
			}
		}
	}
	return u
}
