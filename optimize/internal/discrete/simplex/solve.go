package simplex

import "math"

// Status says why a solve ended.
type Status int

const (
	// Optimal means that the solution meets every row.
	Optimal Status = iota
	// Exceeded means that the objective passed the cutoff, which Bound can confirm.
	Exceeded
	// Infeasible means that the rows are proven not to hold together.
	Infeasible
	// Stopped means that the pivots ran out, or rounding error left no way on.
	Stopped
)

// refactorEvery bounds the pivots over which rounding error gathers.
const refactorEvery = 200

// Solve pivots until the solution is optimal, the objective passes cutoff, or it
// has taken maxPivots. The objective never falls on the way.
func (lp *LP) Solve(cutoff float64, maxPivots int) Status {
	lp.start()
	defer lp.age()
	for pivots := 0; ; pivots++ {
		if lp.updates > refactorEvery+2*len(lp.tight) {
			lp.refactor()
			lp.start()
		}
		lp.findWeights()
		if lp.objective > cutoff {
			return Exceeded
		}
		fault, found := lp.worstFault()
		if !found {
			return Optimal
		}
		if pivots == maxPivots {
			return Stopped
		}
		if !lp.pivot(fault) {
			lp.findWeights()
			if lp.provesInfeasible(fault) {
				return Infeasible
			}
			return Stopped
		}
	}
}

// Objective estimates Bound at no cost, but proves nothing.
func (lp *LP) Objective() float64 { return lp.objective }

// start takes in a narrowed domain, and works out the slacks, which pivots then keep up.
func (lp *LP) start() {
	lp.spanBasics()
	lp.slack = append(lp.slack[:0], lp.room...)
	for e, w := range lp.weight {
		lp.takeSlack(e, w)
	}
	paid := 0.0
	for i := range lp.key {
		lp.admitKey(i)
		paid += lp.cost[i][lp.key[i]]
	}
	lp.objective = paid
	for r, slot := range lp.tight {
		lp.objective -= lp.price[r] * lp.room[slot]
	}
	lp.Work += int64(4 * len(lp.key))
}

// admitKey replaces a lone key that is outside its item's domain.
func (lp *LP) admitKey(item int) {
	if old := lp.key[item]; lp.head[item] < 0 && !lp.Domain[item].Has(old) {
		lp.setKey(item, lp.cheapest(item))
		lp.objective += lp.value[item][lp.key[item]] - lp.value[item][old]
	}
}

func (lp *LP) age() {
	for slot := range lp.idle {
		lp.idle[slot]++
	}
	for _, slot := range lp.tight {
		lp.idle[slot] = 0
	}
}

// findWeights computes the extras' weights and every row's slack. It corrects the last
// weights by the slack that they leave in tight rows, of which a pivot touches few.
func (lp *LP) findWeights() {
	off := lp.off[:0]
	for r, slot := range lp.tight {
		if math.Abs(lp.slack[slot]) > negligible {
			off = append(off, residual{r, lp.slack[slot]})
		}
	}
	for e := range lp.weight {
		change, row := 0.0, lp.inv.row(e)
		for _, o := range off {
			change += row[o.row] * o.slack
		}
		if math.Abs(change) > negligible/100 {
			lp.weight[e] += change
			lp.takeSlack(e, change)
		}
	}
	lp.off = off
	lp.Work += int64(2*len(off)*len(lp.weight) + len(lp.slack) + 50)
}

// unweigh moves all of an item's weight to its key, so that its columns may change.
func (lp *LP) unweigh(item int) {
	for e := lp.head[item]; e >= 0; e = lp.next[e] {
		lp.takeSlack(e, -lp.weight[e])
		lp.weight[e] = 0
	}
}

// residual is the slack in a row that should be tight.
type residual struct {
	row   int
	slack float64
}

// takeSlack accounts for weight that moves from an item's key to one of its extras.
func (lp *LP) takeSlack(e int, weight float64) {
	c, slack := lp.extras[e], lp.slack
	key := lp.key[c.item]
	for _, x := range lp.through[c.item] {
		slack[x.slot] -= weight * (x.terms[c.k] - x.terms[key])
	}
	lp.Work += int64(2 * len(lp.through[c.item]))
}

// rowDirection returns how the tight rows' multipliers move, to keep every extra
// tied with its key, as the multiplier of a slack row rises.
func (lp *LP) rowDirection(slot int) []float64 {
	d := zeros(lp.line.direction, len(lp.tight))
	for _, entry := range lp.rows[slot].Entries {
		for e := lp.head[entry.Item]; e >= 0; e = lp.next[e] {
			addScaled(d, entry.Terms[lp.key[entry.Item]]-entry.Terms[lp.extras[e].k], lp.inv.row(e))
			lp.Work += int64(len(d))
		}
	}
	lp.line.direction = d
	return d
}

// provesInfeasible checks the last direction as a Farkas certificate: a sum of
// rows that even the least term of each item cannot meet.
func (lp *LP) provesInfeasible(f fault) bool {
	for r, d := range lp.line.direction {
		lp.line.direction[r] = max(d, 0)
	}
	excess, size := -lp.findRates(f, 1), 0.0
	for _, i := range lp.line.touched {
		least := math.Inf(1)
		for k := lp.Domain[i].Lo; k < lp.Domain[i].Hi; k++ {
			least = min(least, lp.line.rate[i][k])
		}
		excess += least
		size += math.Abs(least)
	}
	return excess > 1e-13*size
}

func dot(a, b []float64) float64 {
	b = b[:len(a)]
	var even, odd float64
	k := 1
	for ; k < len(a); k += 2 {
		even += a[k-1] * b[k-1]
		odd += a[k] * b[k]
	}
	if k == len(a) {
		even += a[k-1] * b[k-1]
	}
	return even + odd
}
