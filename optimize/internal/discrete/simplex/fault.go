package simplex

import "math"

// fault is a way in which the solution is not feasible: a violated row, or a
// basic column whose weight is negative, or positive outside the domain.
type fault struct {
	slot   int // of the row, or -1
	extra  int
	isKey  bool    // the key of the extra's item is meant
	amount float64 // the row's violation, or the weight
}

// shortlist keeps the largest faults offered to it, the largest first.
type shortlist []fault

func (l *shortlist) offer(f fault) {
	list, size := *l, math.Abs(f.amount)
	if len(list) < cap(list) {
		list = append(list, f)
	} else if size <= math.Abs(list[len(list)-1].amount) {
		return
	}
	at := len(list) - 1
	for ; at > 0 && math.Abs(list[at-1].amount) < size; at-- {
		list[at] = list[at-1]
	}
	list[at], *l = f, list
}

// The numbers of rows and columns whose edges are measured for one pivot.
const rowCandidates, columnCandidates = 4, 8

// worstFault picks, among the largest faults, the one with the steepest edge.
func (lp *LP) worstFault() (worst fault, found bool) {
	lp.listFaults()
	steepest := 0.0
	for _, f := range lp.badColumns {
		edge := lp.inv.row(f.extra)
		if score := f.amount * f.amount / dot(edge, edge); score > steepest {
			worst, steepest, found = f, score, true
		}
	}
	for _, f := range lp.badRows {
		edge := lp.rowDirection(f.slot)
		if score := f.amount * f.amount / (1 + dot(edge, edge)); score > steepest {
			worst, steepest, found = f, score, true
		}
	}
	return worst, found
}

func (lp *LP) listFaults() {
	lp.badRows, lp.badColumns = lp.badRows[:0], lp.badColumns[:0]
	for slot, slack := range lp.slack {
		if slack < -Tolerance && lp.place[slot] < 0 {
			lp.badRows.offer(fault{slot: slot, amount: -slack})
		}
	}
	for e, c := range lp.extras {
		if w := lp.weight[e]; lp.misweighted(c, w) {
			lp.badColumns.offer(fault{-1, e, false, w})
		}
		if lp.head[c.item] != e {
			continue
		}
		rest := 1.0
		for other := e; other >= 0; other = lp.next[other] {
			rest -= lp.weight[other]
		}
		if lp.misweighted(column{c.item, lp.key[c.item]}, rest) {
			lp.badColumns.offer(fault{-1, e, true, rest})
		}
	}
}

func (lp *LP) misweighted(c column, weight float64) bool {
	return weight < -Tolerance || weight > Tolerance && !lp.Domain[c.item].Has(c.k)
}
