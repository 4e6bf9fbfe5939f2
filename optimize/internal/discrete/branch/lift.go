package branch

import (
	"math"
	"slices"
)

// lift gives each remaining column the largest profit for which no choice within
// the room makes more than limit. It reports false if that takes too long.
func (s *solver) lift(members []member, room, limit float64) bool {
	after := make([]frontier, len(members)+1)
	after[len(members)] = frontier{{}}
	for j := len(members) - 1; j > 0; j-- {
		after[j] = after[j+1].with(&members[j])
	}
	before := frontier{{}}
	for j := range members {
		m, d := &members[j], s.root[members[j].item]
		var unfit []int
		for k := d.Lo; k < d.Hi; k++ {
			if slices.Contains(m.known, k) {
				continue
			}
			if most := before.bestWith(after[j+1], room-m.weight[k]); math.IsInf(most, -1) {
				unfit = append(unfit, k)
			} else {
				m.profit[k], m.known = limit-most, append(m.known, k)
			}
		}
		// These columns fit with nothing known, but may with the lighter columns of
		// members yet to be lifted, which must therefore allow for them.
		top := mostIn(m.profit, d)
		for _, k := range unfit {
			m.profit[k], m.known = top, append(m.known, k)
		}
		before = before.with(m)
		s.lp.Work += int64(20 * d.Len() * (len(before) + len(after[j+1])))
		if len(before) > maxFrontier {
			return false
		}
	}
	return true
}

// frontier lists the choices of some members that no other beats in both weight
// and profit, by rising weight.
type frontier []point

type point struct{ weight, profit float64 }

// with returns the frontier that has one more member.
func (f frontier) with(m *member) frontier {
	var merged, spare frontier
	for _, k := range m.known {
		merged, spare = merged.merge(f, point{m.weight[k], m.profit[k]}, spare[:0]), merged
	}
	return merged
}

// merge appends to into the frontier of f's points and of g's, shifted.
func (f frontier) merge(g frontier, shift point, into frontier) frontier {
	into = slices.Grow(into, len(f)+len(g))
	for len(f)+len(g) > 0 {
		var p point
		if len(g) == 0 || len(f) > 0 && f[0].weight <= g[0].weight+shift.weight {
			p, f = f[0], f[1:]
		} else {
			p, g = point{g[0].weight + shift.weight, g[0].profit + shift.profit}, g[1:]
		}
		if len(into) == 0 || p.profit > into[len(into)-1].profit+1e-12 {
			into = append(into, p)
		}
	}
	return into
}

// bestWith returns the most profit from a point of each frontier within room, or
// -Inf if no pair fits.
func (f frontier) bestWith(g frontier, room float64) float64 {
	most, j := math.Inf(-1), len(g)-1
	for _, p := range f {
		for j >= 0 && p.weight+g[j].weight > room {
			j--
		}
		if j < 0 {
			break
		}
		most = max(most, p.profit+g[j].profit)
	}
	return most
}
