package keep

import (
	"context"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
)

const (
	// mostOffers is how many rungs above and below its own a resource is offered.
	mostOffers = 24
	// thrift is the share of its list price that a size costs even where it is held anyway. A
	// period then asks for no more than it needs, and leaves the others free to do without.
	thrift = 1e-3
)

// descend sizes one period after another again, until none makes the plan cheaper. Without
// a discount it runs even on a proven plan, whose purchases may yet be put off.
func (s *search) descend(ctx context.Context) {
	last := len(s.Periods) - 1
	undiscounted := s.Worth[last] == s.Worth[0]
	for k, fruitless := last, 0; fruitless <= last && ctx.Err() == nil && (undiscounted || !s.proven()); k = (k + last) % (last + 1) {
		fruitless++
		if buys := k == 0 || !slices.Equal(s.best.held[k], s.best.held[k-1]); !buys {
			continue
		}
		tariffs, start := s.marginalTariffs(k), s.best.held[k]
		part := max(s.partOfPass(), passShare*weight(s.Worth, k)/s.Worth[0])
		if sizes := s.solve(ctx, part, k, tariffs, start).Sizes; sizes != nil {
			needs, before := slices.Clone(s.best.needs), s.best.cost
			needs[k] = sizes
			// Free rates go on gaining less and less, which is no reason for another round.
			if s.try(needs) && (before-s.best.cost) > s.Gap/10*weight(s.worth, k)*before {
				fruitless = 1
			}
		}
	}
}

// marginalTariffs prices the sizes of period k by what each does to the cost of the whole plan,
// with the needs of the other periods as they are. Where sizes cannot be listed with a price
// each, they keep their tariff, and stay between those of the periods before and after.
func (s *search) marginalTariffs(k int) []catalog.Tariff {
	offers, slack := make([][]model.Option, len(s.tariffs)), 0.0
	for r := range s.tariffs {
		var own float64
		if offers[r], own = s.offers(k, r); offers[r] == nil {
			own = s.tariffs[r].Cost(s.best.held[k][r])
		}
		slack += own
	}
	return s.each(func(r int, t catalog.Tariff) catalog.Tariff {
		if offers[r] != nil { // what alone costs more than the period's present design cannot improve it
			return catalog.Offering(slices.DeleteFunc(offers[r], func(o model.Option) bool { return o.Cost > slack*(1+1e-9) }))
		}
		if k > 0 {
			t = t.Beyond(s.best.held[k-1][r])
		}
		if k < len(s.Periods)-1 {
			t = t.UpTo(s.best.held[k+1][r])
		}
		return t
	})
}

// offers returns the sizes near the one that a resource holds in period k, with their marginal
// prices, and the price of that one. It is nil where sizes cannot be listed.
func (s *search) offers(k, r int) (offers []model.Option, own float64) {
	t, needs, held := &s.tariffs[r], column(s.best.needs, r), s.best.held[k][r]
	if !t.Stepped() || t.MinReplicas > 0 || s.Periods[k].Peaks[r] == 0 {
		return nil, 0
	}
	l := newLadder(t, needs)
	at := slices.IndexFunc(l.rungs, func(rung station.Size) bool { return covers(rung, held) && covers(held, rung) })
	if !l.whole || at < 0 {
		return nil, 0
	}
	costs := l.through(k, s.worth, l.covering(needs))[:l.beyond()]
	least := slices.Min(costs)
	for rung := max(1, at-mostOffers); rung < min(len(costs), at+mostOffers+1); rung++ {
		size := l.rungs[rung]
		if math.IsInf(costs[rung], 1) || t.Misfit(size) != "" {
			continue
		}
		price := (costs[rung]-least)/weight(s.worth, k) + thrift*t.Cost(size)
		if offers = append(offers, model.Option{Rate: size.Rate, Servers: size.Servers, Cost: price}); rung == at {
			own = price
		}
	}
	return offers, own
}
