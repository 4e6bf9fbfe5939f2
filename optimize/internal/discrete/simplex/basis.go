package simplex

import "slices"

// Basis is a compact record of a solution, from which a solve can start.
type Basis []pair

// pair is a tight row, an extra column and the key of that column's item.
type pair struct {
	row          *Row
	item, k, key int32
}

// Basis records the current basis.
func (lp *LP) Basis() Basis {
	basis := make(Basis, len(lp.extras))
	for e, c := range lp.extras {
		basis[e] = pair{lp.rows[lp.tight[e]], int32(c.item), int32(c.k), int32(lp.key[c.item])}
	}
	return basis
}

// Replace makes it a basis for another LP, which has a twin for each of its rows.
func (b Basis) Replace(twins map[*Row]*Row) {
	for i := range b {
		b[i].row = twins[b[i].row]
	}
}

// Reset starts afresh on a domain, with every multiplier zero.
func (lp *LP) Reset(domain []Range) { lp.Load(domain, nil) }

// Load starts from a basis, on a domain within the one it was recorded for.
func (lp *LP) Load(domain []Range, basis Basis) {
	copy(lp.Domain, domain)
	lp.unlink()
	for _, slot := range lp.tight {
		lp.place[slot] = -1
	}
	lp.tight, lp.extras = lp.tight[:0], lp.extras[:0]
	for r, p := range basis {
		lp.Add(p.row)
		lp.place[p.row.slot-1] = r
		lp.tight = append(lp.tight, p.row.slot-1)
		lp.extras = append(lp.extras, column{int(p.item), int(p.k)})
		lp.key[p.item] = int(p.key)
	}
	lp.link()
	lp.refactor()
}

// refactor derives the whole state from the tight rows, the extras and their keys.
func (lp *LP) refactor() {
	t := len(lp.tight)
	lp.inv.resize(t)
	for r, slot := range lp.tight {
		lp.differences(lp.rows[slot], lp.inv.row(r))
	}
	lp.Work += int64(t * t * (4 + t/8))
	if !lp.inv.invert() {
		lp.Reset(lp.Domain)
		return
	}
	lp.updates = 0
	lp.price, lp.weight = zeros(lp.price, t), zeros(lp.weight, t)
	for e, c := range lp.extras {
		addScaled(lp.price, lp.cost[c.item][lp.key[c.item]]-lp.cost[c.item][c.k], lp.inv.row(e))
	}
	lp.spanBasics()
	lp.reprice()
	for i := range lp.key {
		if lp.head[i] < 0 {
			lp.key[i] = lp.cheapest(i)
		}
	}
	for slot, row := range lp.rows {
		room := row.Limit
		for _, e := range row.Entries {
			room -= e.Terms[lp.key[e.Item]]
		}
		lp.room[slot] = room
		lp.Work += int64(2 * len(row.Entries))
	}
}

// differences writes, for each extra, its term in a row less that of its key.
func (lp *LP) differences(row *Row, out []float64) {
	clear(out)
	for _, entry := range row.Entries {
		for e := lp.head[entry.Item]; e >= 0; e = lp.next[e] {
			out[e] = entry.Terms[lp.extras[e].k] - entry.Terms[lp.key[entry.Item]]
		}
	}
}

// spanBasics sets the columns that are priced: a basic column stays priced after
// it has left its item's domain, until it leaves the basis.
func (lp *LP) spanBasics() {
	copy(lp.priced, lp.Domain)
	for _, c := range lp.extras {
		p, key := &lp.priced[c.item], lp.key[c.item]
		p.Lo, p.Hi = min(p.Lo, c.k, key), max(p.Hi, c.k+1, key+1)
	}
}

// unlink and link go round every change to the extras.
func (lp *LP) unlink() {
	for _, c := range lp.extras {
		lp.head[c.item] = -1
	}
}

func (lp *LP) link() {
	lp.next = lp.next[:0]
	for e, c := range lp.extras {
		lp.next = append(lp.next, lp.head[c.item])
		lp.head[c.item] = e
	}
}

// setKey changes the key of an item whose extras have no weight.
func (lp *LP) setKey(item, k int) {
	old := lp.key[item]
	for _, c := range lp.through[item] {
		change := c.terms[k] - c.terms[old]
		lp.room[c.slot] -= change
		lp.slack[c.slot] -= change
	}
	lp.key[item] = k
}

// swapKey makes an item's key and its first extra change places.
func (lp *LP) swapKey(item int) {
	e := lp.head[item]
	row := lp.inv.row(e)
	for other := lp.next[e]; other >= 0; other = lp.next[other] {
		addScaled(row, 1, lp.inv.row(other))
	}
	scale(row, -1)
	old := lp.key[item]
	lp.setKey(item, lp.extras[e].k)
	lp.extras[e].k = old
}

// Save remembers the current state. Restore returns to it, any number of times,
// as long as no row has been added or purged. The solution must then be found
// again by Solve, which takes no pivot.
func (lp *LP) Save() {
	lp.saved.copyFrom(&lp.state)
	lp.saved.domain = append(lp.saved.domain[:0], lp.Domain...)
}

// Restore returns to the state of the last Save.
func (lp *LP) Restore() {
	lp.unlink()
	lp.state.copyFrom(&lp.saved)
	copy(lp.Domain, lp.saved.domain)
	lp.link()
	lp.Work += int64(len(lp.values)+len(lp.tight)*len(lp.tight)) / 4
}

func (s *state) copyFrom(from *state) {
	s.key = append(s.key[:0], from.key...)
	s.extras = append(s.extras[:0], from.extras...)
	s.weight = append(s.weight[:0], from.weight...)
	s.tight = append(s.tight[:0], from.tight...)
	s.place = append(s.place[:0], from.place...)
	s.price = append(s.price[:0], from.price...)
	s.values = append(s.values[:0], from.values...)
	s.room = append(s.room[:0], from.room...)
	s.inv.resize(from.inv.n)
	for e := range from.inv.n {
		copy(s.inv.row(e), from.inv.row(e))
	}
	s.objective, s.updates = from.objective, from.updates
}

// zeros returns n zeros, in buffer if they fit.
func zeros(buffer []float64, n int) []float64 {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}
