package routing

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// ascentWork bounds the terms that ascend adds up, and mostAscentSteps its steps.
	ascentWork, mostAscentSteps = 2e8, 3000
	// patience is the number of steps without a gain after which the steps are halved.
	patience = 60
)

// ascend improves the multipliers by subgradient steps, and returns the best bound on the links' cost.
func (x *relaxation) ascend(ctx context.Context, all []inequality, multipliers []float64) float64 {
	work := 1.0
	for _, q := range all {
		for _, terms := range q.terms {
			work += float64(len(terms))
		}
	}
	shortfalls, direction := make([]float64, len(all)), make([]float64, len(all))
	best := x.lagrangian(all, make([]float64, len(all)), shortfalls)
	// Needs that met the inequalities would cost no more than every link's dearest corner, so a
	// bound above that proves that none do.
	ceiling := 0.0
	for _, corners := range x.corners[len(x.network.Nodes):] {
		ceiling += slices.MaxFunc(corners, func(a, b step) int { return cmp.Compare(a.cost, b.cost) }).cost * (1 + 1e-6)
	}
	// Each step aims at a bound that is a share, reach, above the best.
	reach, idle := 0.1, 0
	for step := 0; step < min(mostAscentSteps, int(ascentWork/work)+1) && (step == 0 || ctx.Err() == nil) && reach > 1e-9; step++ {
		bound := x.lagrangian(all, multipliers, shortfalls)
		if bound > ceiling {
			return math.Inf(1)
		}
		if idle++; bound > best {
			best, idle = bound, 0
		} else if idle == patience {
			reach, idle = reach/2, 0
		}
		length := 0.0
		for k := range all {
			if direction[k] = 0.8*direction[k] + 0.2*max(shortfalls[k], -1); multipliers[k] > 0 || direction[k] > 0 {
				length += direction[k] * direction[k]
			}
		}
		// A direction that has all but died away would make the step overflow.
		size := 0.2 * min(best*(1+reach)-bound, 2*reach*best) / max(length, 1e-4)
		if best == 0 {
			size = reach * x.typicalCost()
		}
		for k := range all {
			multipliers[k] = max(0, multipliers[k]+size*direction[k])
		}
	}
	return best
}

// typicalCost is the price of the dearest link at its smallest size.
func (x *relaxation) typicalCost() (cost float64) {
	for _, corners := range x.corners {
		cost = max(cost, corners[min(len(corners)-1, 2)].cost)
	}
	return cost
}

// lagrangian returns the bound of some multipliers, and how far the links' best corners fall short of each inequality.
func (x *relaxation) lagrangian(all []inequality, multipliers, shortfalls []float64) (bound float64) {
	net := make([][]float64, len(x.links))
	for link := range net {
		for _, c := range x.corners[x.resourceOfLink(int32(link))] {
			net[link] = append(net[link], c.cost)
		}
	}
	magnitude := 0.0
	for k, q := range all {
		bound, magnitude = bound+multipliers[k], magnitude+multipliers[k]
		for i := 0; i < len(q.links) && multipliers[k] > 0; i++ {
			for corner, term := range q.terms[i] {
				net[q.links[i]][corner] -= multipliers[k] * term
			}
		}
	}
	chosen := make([]int, len(net))
	for link, costs := range net {
		chosen[link] = slices.Index(costs, slices.Min(costs))
		bound += costs[chosen[link]]
	}
	for k, q := range all {
		shortfalls[k] = 1
		for i, link := range q.links {
			shortfalls[k] -= q.terms[i][chosen[link]]
		}
	}
	return bound - 1e-12*magnitude // for the rounding in sums that nearly cancel
}
