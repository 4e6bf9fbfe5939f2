package catalog

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/heap"
	"github.com/headroom/headroom/model"
)

// basket is a set of modules: a smaller basket and count more of one kind.
type basket struct {
	rate, cost  float64
	pieces      float64
	kind, count int
	rest        *basket
}

func (b *basket) plus(modules []model.Module, kind int, count float64) *basket {
	m := modules[kind]
	return &basket{b.rate + count*m.Rate, b.cost + count*m.Cost, b.pieces + count, kind, int(count), b}
}

// counts returns how many there are of each kind of module.
func (b *basket) counts(kinds int) []int {
	counts := make([]int, kinds)
	for ; b != nil; b = b.rest {
		counts[b.kind] += b.count
	}
	return counts
}

// beats prefers the cheaper basket, then the faster, then the one of fewer pieces.
func (b *basket) beats(other *basket) bool {
	switch {
	case other == nil:
		return true
	case math.Abs(b.cost-other.cost) > slack*other.cost:
		return b.cost < other.cost
	case math.Abs(b.rate-other.rate) > slack*other.rate:
		return b.rate > other.rate
	}
	return b.pieces < other.pieces
}

// cover returns the best basket that the tariff allows whose rate is between need and most, or nil.
func (t *Tariff) cover(need, most float64) (best *basket) {
	if !t.OneKind {
		return cover(t.Modules, need, most)
	}
	for kind, m := range t.Modules {
		if b := new(basket).plus(t.Modules, kind, math.Ceil(max(need, 0)/m.Rate)); b.rate <= most && b.beats(best) {
			best = b
		}
	}
	return best
}

// cover returns the best basket whose rate is between need and most, or nil.
//
// The module with the lowest price per unit of rate fills any basket up, so only
// baskets of the others are searched, smallest first. One is dropped if a smaller
// one reaches the same rate as cheaply by adding fillers. The work therefore
// depends on the modules' ratios, and stops growing with the need.
func cover(modules []model.Module, need, most float64) *basket {
	if need > most {
		return nil
	}
	kind := bestValue(modules)
	filler := modules[kind]
	smallest := slices.Index(modules, slices.MinFunc(modules, func(a, b model.Module) int { return cmp.Compare(a.Rate, b.Rate) }))
	var best *basket
	// By remainder of rate, each less its whole fillers.
	seen := map[int64]*basket{}
	var open heap.Heap[*basket]
	for open.Push(0, &basket{}); open.Len() > 0; {
		b := open.Pop()
		whole := math.Floor(b.rate/filler.Rate + remainderGrain/2)
		remainder := int64(math.Round((b.rate/filler.Rate - whole) / remainderGrain))
		stripped := &basket{cost: b.cost - whole*filler.Cost, pieces: b.pieces - whole}
		if old := seen[remainder]; old != nil {
			if saved, tie := old.cost-stripped.cost, slack*b.cost; saved < -tie || saved <= tie && stripped.pieces >= old.pieces {
				continue
			}
		}
		seen[remainder] = stripped
		if full := b.plus(modules, kind, math.Ceil(max(need-b.rate, 0)/filler.Rate)); full.rate <= most && full.beats(best) {
			best = full
		}
		worthwhile := 1 + slack
		if len(seen) > tiedBaskets {
			worthwhile = 1 - negligibleSaving
		}
		// With all the fillers that fit under most, the basket may still be short of the need.
		// The smallest module can be taken to come last, and so makes that up in one step.
		short := need - b.rate - math.Floor((most-b.rate)/filler.Rate)*filler.Rate
		for other, m := range modules {
			count := 1.0
			if other == smallest {
				count = max(1, math.Floor(short/m.Rate))
			}
			rate := b.rate + count*m.Rate
			atLeast := b.cost + count*m.Cost + max(need-rate, 0)*filler.Cost/filler.Rate
			if other != kind && b.rate < need && rate <= most && (best == nil || atLeast <= best.cost*worthwhile) {
				open.Push(rate, b.plus(modules, other, count))
			}
		}
	}
	return best
}

// Rates with no common measure can make endless baskets that cost the same, or
// nearly. Past tiedBaskets of them, only those that may save a share of the cost
// above negligibleSaving are followed.
const tiedBaskets, negligibleSaving = 2000, 1e-9

// remainderGrain is the share of the filler's rate within which remainders are equal.
const remainderGrain = 1e-10

// bestValue returns the largest of the modules that cost least per unit of rate.
func bestValue(modules []model.Module) int {
	best := 0
	for i, m := range modules {
		mine, theirs := m.Cost*modules[best].Rate, modules[best].Cost*m.Rate
		if mine < theirs*(1-slack) || mine <= theirs*(1+slack) && m.Rate > modules[best].Rate {
			best = i
		}
	}
	return best
}
