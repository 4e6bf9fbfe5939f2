package replay

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/station"
)

// This file chooses what comes in steps: counts, options and modules.

// none is no resource.
const none = -1

// move is a point that differs from another in one resource.
type move struct {
	resource int
	*point
}

// moves tries each stride of each stepped resource but the frozen one, where the design then
// costs less than a ceiling.
func (s *search) moves(p *point, frozen int, ceiling float64) []move {
	var moves []move
	var designs [][]station.Size
	for _, i := range s.stepped {
		r := &s.resources[i]
		for _, size := range r.strides(p.sizes[i]) {
			if i != frozen && p.cost+r.Cost(size)-r.Cost(p.sizes[i]) < ceiling*(1-tolerance) {
				moves, designs = append(moves, move{resource: i}), append(designs, p.with(i, size))
			}
		}
	}
	for k, tried := range s.try(designs) {
		moves[k].point = tried
	}
	return moves
}

// pressure is a smooth measure of how near a point is to its limits.
func pressure(p *point) (sum float64) {
	for _, ratio := range p.ratios {
		sum += ratio * ratio
	}
	return sum
}

// descend makes a design that holds cheaper, one resource at a time. It takes first what saves
// most for the pressure that it adds.
func (s *search) descend(p *point, frozen int) *point {
	for !s.spent() {
		moves := slices.DeleteFunc(s.moves(p, frozen, p.cost), func(m move) bool { return !m.holds() })
		if len(moves) == 0 {
			break
		}
		from := p
		worth := func(m move) float64 { return (from.cost - m.cost) / max(pressure(m.point)-pressure(from), 1e-3) }
		slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(worth(b), worth(a)) })
		// Trying all moves again after each would take long in a large network.
		p = moves[0].point
		for _, m := range moves[1 : 1+(len(moves)-1)/2] {
			if p.sizes[m.resource] == from.sizes[m.resource] {
				if both := s.tryOne(p.with(m.resource, m.sizes[m.resource])); both.holds() {
					p = both
				}
			}
		}
	}
	return p
}

// repair makes a design hold, by the moves that remove the most excess for their price. It
// gives up at a ceiling on the cost, or when no move helps.
func (s *search) repair(p *point, frozen int, ceiling float64) *point {
	for !p.holds() && !s.spent() {
		next, most := p, 0.0
		for _, m := range s.moves(p, frozen, ceiling) {
			removed := p.excess - m.excess
			if worth := removed / max(m.cost-p.cost, 1e-9*(1+p.cost)); removed > 1e-6*p.excess && worth > most {
				next, most = m.point, worth
			}
		}
		if next == p {
			break
		}
		p = next
	}
	return p
}

// exchange moves one resource by a step and lets the others make up for it, for as long as
// that makes a design that holds cheaper.
func (s *search) exchange(p *point) *point {
	for improved := true; improved; {
		improved = false
		for _, i := range s.stepped {
			for _, size := range s.resources[i].neighbours(p.sizes[i]) {
				if s.spent() {
					return p
				}
				if next := s.complete(s.tryOne(p.with(i, size)), i, p.cost); next.cheaper(p) {
					p, improved = s.descend(next, none), true
					break
				}
			}
		}
	}
	return p
}

// complete sizes the other resources around a frozen one, with a cost to beat.
func (s *search) complete(p *point, frozen int, toBeat float64) *point {
	if len(s.free) > 0 {
		// Tuning takes many replays, and seldom gains more than this on scaling all rates alike.
		const promising = 1.1
		if p = s.rescale(p, roughScale); p.holds() && p.cost < promising*toBeat && len(s.free) > 1 {
			p = s.tune(p, widestReach/2, widestReach/4)
		}
	}
	// A repair may overshoot, for the descent to take back.
	const overshoot = 1.05
	if p = s.repair(p, frozen, overshoot*toBeat); !p.holds() {
		return p
	}
	return s.descend(p, frozen)
}

// enumerate tries every design that costs less than the best, cheapest first, if the budget
// allows. It reports whether it did, and whether those were all that can be bought.
func (s *search) enumerate() (exhausted bool) {
	ceiling, least := math.Inf(1), make([]float64, len(s.resources)+1)
	if s.best != nil {
		ceiling = s.best.cost * (1 - tolerance)
	}
	choices := make([][]station.Size, len(s.resources))
	for i := len(choices) - 1; i >= 0; i-- { // least[i] is the least cost of resources i and later
		least[i] = least[i+1] + s.resources[i].leastCost()
	}
	exhausted = true
	for i := range choices {
		r := &s.resources[i]
		var listed bool
		if choices[i], listed = r.sizesBelow(ceiling - (least[0] - least[i] + least[i+1])); !listed {
			return false
		}
		// Sums of modules that a faster one undercuts are not listed, and may shield a later queue.
		exhausted = exhausted && (len(r.Modules) == 0 || r.Pinned() || r.idle)
	}
	const mostSizes = 4e6
	most := int(min(s.left/s.trials.Steps, mostSizes/float64(len(choices))))
	var designs [][]station.Size
	sizes := make([]station.Size, len(choices))
	var extend func(i int, cost float64)
	extend = func(i int, cost float64) {
		if i == len(choices) {
			designs = append(designs, slices.Clone(sizes))
			return
		}
		for _, sizes[i] = range choices[i] {
			if sum := cost + s.resources[i].Cost(sizes[i]); sum+least[i+1] < ceiling && len(designs) <= most {
				extend(i+1, sum)
			}
		}
	}
	if extend(0, 0); len(designs) > max(most, 0) {
		return false
	}
	slices.SortStableFunc(designs, func(a, b []station.Size) int { return cmp.Compare(s.cost(a), s.cost(b)) })
	for batch := range slices.Chunk(designs, 32) {
		if slices.ContainsFunc(s.try(batch), (*point).holds) {
			break
		}
	}
	if s.best != nil {
		s.provenCost = s.best.cost
	}
	return exhausted && s.ctx.Err() == nil
}

// leastCost returns a cost that no allowed size is below. The size with the fewest replicas
// need not be the cheapest.
func (r *resource) leastCost() float64 {
	least := r.Cost(r.fit(0))
	cheaper, listed := r.sizesBelow(least)
	if !listed {
		return 0
	}
	for _, size := range cheaper {
		least = min(least, r.Cost(size))
	}
	return least
}

// mostListed is the most sizes of one resource that are worth listing.
const mostListed = 2000

// sizesBelow lists the allowed sizes that cost less than a ceiling, of a resource whose
// rate is not free. It reports false if there are too many.
func (r *resource) sizesBelow(ceiling float64) (sizes []station.Size, listed bool) {
	if !r.isStepped() {
		return []station.Size{r.fit(0)}, true
	}
	shapes := r.OptionSizes()
	switch {
	case len(r.Modules) > 0 && !r.Pinned():
		rate, cost, found := r.RoundUp(r.floor(r.Fewest()))
		for ; found && cost < ceiling && len(shapes) <= mostListed; rate, cost, found = r.RoundUp(rate * (1 + 1e-6)) {
			shapes = append(shapes, r.Fewest().WithRate(rate))
		}
	case len(r.Options) == 0:
		size := r.Fewest().WithRate(r.MinRate)
		for ; size.Servers <= r.MaxServers && r.Cost(size) < ceiling && len(shapes) <= mostListed; size.Servers++ {
			shapes = append(shapes, size)
		}
	}
	looked := 0
	for _, size := range shapes {
		for ; size.Replicas <= r.MaxReplicas && r.Cost(size) < ceiling && looked <= mostListed; size.Replicas++ {
			if looked++; r.allows(size) {
				sizes = append(sizes, size)
			}
		}
	}
	return sizes, looked <= mostListed
}
