package keep

import (
	"context"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/station"
)

// A resource that one period needs much of is held, and paid for, in all that follow. The plain
// bound misses that where traffic falls or moves. But the price Cₖ of what a resource holds
// never falls, so Σ vₖ·Cₖ is at most its part of the plan's cost for any weights v ≥ 0 with
// vₖ + vₖ₊₁ + … ≤ dₖ. Sizing each period alone, at prices times such weights, therefore
// gives a bound too. It is the Lagrangian dual of "no size falls", and for convex costs and
// targets the best weights leave no gap.

const (
	mostReweighings = 300
	// leastWeight keeps every price above 0, and so every size finite.
	leastWeight = 1e-9
)

// weighing is a choice of weights, by resource and period, and the designs that it leads to.
type weighing struct {
	weights [][]float64
	sizes   [][]station.Size
	bound   float64
}

// reweigh searches for the best weights by mirror ascent, with a step that grows while the
// bound rises. Each choice also gives needs for a plan.
func (s *search) reweigh(ctx context.Context) {
	weights := make([][]float64, len(s.tariffs))
	for r := range weights {
		wanted := make([]float64, len(s.Periods))
		for k := range wanted {
			wanted[k] = weight(s.Worth, k) + 0.1*s.Worth[k]/float64(len(wanted))
		}
		weights[r] = s.nearestWeights(wanted)
	}
	best := weighing{sizes: s.blank(), bound: math.Inf(-1)}
	for round, step := 0, 2.0; round < mostReweighings && step > 1e-3 && ctx.Err() == nil && !s.proven(); round++ {
		next, solved := s.weigh(ctx, weights, best.sizes)
		if !solved {
			return
		}
		s.bound = max(s.bound, next.bound)
		if s.try(next.sizes); next.bound > best.bound {
			best, step = next, 1.5*step
		} else {
			step /= 3
		}
		weights = s.moved(best, step)
	}
}

// weigh sizes every period at weighted prices.
func (s *search) weigh(ctx context.Context, weights [][]float64, starts [][]station.Size) (w weighing, solved bool) {
	w = weighing{weights: weights, sizes: make([][]station.Size, len(s.Periods))}
	bounds := make([]float64, len(s.Periods))
	err := parallel.For(ctx, len(s.Periods), func(_, k int) {
		tariffs := s.each(func(r int, t catalog.Tariff) catalog.Tariff { return t.Scaled(weights[r][k]) })
		outcome := s.solve(ctx, s.partOfPass(), k, tariffs, starts[k])
		w.sizes[k], bounds[k] = outcome.Sizes, outcome.Bound
	})
	for _, bound := range bounds {
		w.bound += bound
	}
	return w, err == nil && !slices.ContainsFunc(w.sizes, func(sizes []station.Size) bool { return sizes == nil })
}

// moved gives more of each resource's weight to the periods that buy more of it.
func (s *search) moved(w weighing, step float64) [][]float64 {
	moved := make([][]float64, len(w.weights))
	for r := range moved {
		prices := make([]float64, len(s.Periods))
		for k := range prices {
			prices[k] = s.tariffs[r].Cost(w.sizes[k][r])
		}
		wanted := slices.Clone(w.weights[r])
		for k, dearest := 0, slices.Max(prices); k < len(wanted) && dearest > 0; k++ {
			wanted[k] *= max(math.Pow(prices[k]/dearest, step), 1e-100)
		}
		moved[r] = s.nearestWeights(wanted)
	}
	return moved
}

// nearestWeights returns the valid weights that are most nearly in proportion to some that are
// wanted. Weight may move to an earlier period only, so a period that wants more for its own
// weight than the next is pooled with it, and each pool shares out what its periods have.
func (s *search) nearestWeights(wanted []float64) []float64 {
	type pool struct {
		first     int
		want, own float64
	}
	var pools []pool
	for k := range wanted {
		p := pool{k, wanted[k], weight(s.Worth, k)}
		for len(pools) > 0 {
			before := pools[len(pools)-1]
			if before.want*p.own < p.want*before.own {
				break
			}
			p, pools = pool{before.first, before.want + p.want, before.own + p.own}, pools[:len(pools)-1]
		}
		pools = append(pools, p)
	}
	// Mixing in a little of another valid choice keeps them valid, and above 0.
	weights, end := make([]float64, len(wanted)), len(wanted)
	even := s.Worth[end-1] / float64(end)
	for _, p := range slices.Backward(pools) {
		for k := p.first; k < end; k++ {
			weights[k] = (1-leastWeight)*p.own*wanted[k]/p.want + leastWeight*even
		}
		end = p.first
	}
	return weights
}
