package branch

import "math"

// hull tests whether a point is an average of the packings of a small knapsack. It
// finds the least total weight of packings that covers the point, by the simplex
// method with packings as columns. If that is above 1, the duals are profits that
// no packing brings above 1, while the point does.
type hull struct {
	variables []variable // those of one member are adjacent
	work      int64

	inverse [maxVariables][maxVariables]float64
	level   [maxVariables]float64 // of each basic column
	cost    [maxVariables]float64 // 1 for a packing, 0 for a surplus

	most    float64
	packing uint // a bit for each variable
}

// variable is a column that a member may take in place of its lightest.
type variable struct {
	member, column        int
	weight, share, profit float64
}

// maxVariables keeps the enumeration of packings short.
const maxVariables = 14

func (h *hull) reset() { h.variables, h.work = h.variables[:0], 0 }

// add reports false if there is no place for another variable.
func (h *hull) add(member, column int, weight, share float64) bool {
	if len(h.variables) == maxVariables {
		return false
	}
	h.variables = append(h.variables, variable{member: member, column: column, weight: weight, share: share})
	return true
}

// separate sets profits that the point brings well above limit, and that no
// packing within room does. It reports false if it finds none.
func (h *hull) separate(room float64) (limit float64, found bool) {
	if room < 0 {
		return 0, false
	}
	for j := range h.variables {
		if v := &h.variables[j]; v.weight > room && v.share > minViolation {
			v.profit = 1
			return 0, true
		}
	}
	n := len(h.variables)
	for j, v := range h.variables {
		clear(h.inverse[j][:n])
		h.inverse[j][j], h.level[j], h.cost[j] = 1, v.share, 1
	}
	for range 10 * n {
		if h.price() < 1+minViolation {
			return 0, false
		}
		if !h.improve(room) {
			return h.most, true
		}
	}
	return 0, false
}

// price sets the profits to the duals, and returns the point's profit.
func (h *hull) price() (total float64) {
	for j := range h.variables {
		v := &h.variables[j]
		v.profit = 0
		for b := range h.variables {
			v.profit += h.cost[b] * h.inverse[b][j]
		}
		total += v.profit * v.share
	}
	h.work += int64(3 * len(h.variables) * len(h.variables))
	return total
}

// improve brings a surplus or the best packing into the basis, if either helps.
func (h *hull) improve(room float64) bool {
	for j, v := range h.variables {
		if v.profit < -1e-9 {
			return h.enter(1<<j, -1, 0, room)
		}
	}
	h.findPacking(room)
	return h.most > 1+1e-9 && h.enter(h.packing, 1, 1, room)
}

func (h *hull) enter(set uint, sign, cost, room float64) bool {
	n := len(h.variables)
	var u [maxVariables]float64
	out, ratio := -1, math.Inf(1)
	for b := range n {
		for j := range n {
			if set>>j&1 == 1 {
				u[b] += sign * h.inverse[b][j]
			}
		}
		if u[b] > 1e-9 && h.level[b]/u[b] < ratio {
			out, ratio = b, h.level[b]/u[b]
		}
	}
	if out < 0 {
		h.findPacking(room)
		return false
	}
	for j := range n {
		h.inverse[out][j] /= u[out]
	}
	for b := range n {
		if b != out && u[b] != 0 {
			h.level[b] -= u[b] * ratio
			for j := range n {
				h.inverse[b][j] -= u[b] * h.inverse[out][j]
			}
		}
	}
	h.level[out], h.cost[out] = ratio, cost
	return true
}

// findPacking finds the most profitable packing by enumeration.
func (h *hull) findPacking(room float64) {
	rest := 0.0
	for _, v := range h.variables {
		rest += max(v.profit, 0)
	}
	h.most, h.packing = 0, 0
	h.pack(0, -1, 0, room, 0, rest)
}

// pack extends a packing, whose last member is given, by the variables from j on.
// rest is all the profit that those have.
func (h *hull) pack(j, last int, set uint, room, profit, rest float64) {
	if profit > h.most {
		h.most, h.packing = profit, set
	}
	for ; j < len(h.variables) && profit+rest > h.most; j++ {
		if v := &h.variables[j]; v.profit > 0 {
			if rest -= v.profit; v.member != last && v.weight <= room {
				h.pack(j+1, v.member, set|1<<j, room-v.weight, profit+v.profit, rest)
			}
		}
		h.work += 4
	}
}
