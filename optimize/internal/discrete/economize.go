package discrete

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/station"
)

// economizeSteps is how many halvings locate the least spare capacity of one resource.
const economizeSteps = 7

// economize shrinks the incumbent one resource at a time, the dearest first, for as long
// as it stays a design. It needs no cuts and no slopes, so it works where they say nothing.
func (s *search) economize() {
	if s.Sizes == nil {
		return
	}
	sizes := slices.Clone(s.Sizes)
	cost := func(i int) float64 { return s.Domains[i].Tariff.Cost(sizes[i]) }
	order := make([]int, len(sizes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(cost(b), cost(a)) })
	for _, i := range order {
		d, refused := s.Domains[i], station.Size{}
		// The search is between a spare capacity that fails and one that holds.
		fails, holds := 1e-3*d.Peak, sizes[i].Capacity()-d.Saturation
		for step := 0; step < economizeSteps && fails < holds && d.Peak > 0 && !d.Tariff.PureDelay() && s.ctx.Err() == nil; step++ {
			spare, kept, before := math.Sqrt(fails*holds), sizes[i], cost(i)
			sizes[i] = d.Ample(d.Saturation + spare)
			switch {
			case cost(i) >= before:
				sizes[i], holds = kept, spare
			case sizes[i] != refused && s.try(sizes):
				holds = spare
			default:
				refused, sizes[i], fails = sizes[i], kept, spare
			}
		}
	}
}
