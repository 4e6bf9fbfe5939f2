// Package bound proves lower bounds on cost by Lagrangian duality. For any
// multipliers y ≥ 0 on cuts that are sums over resources, the least of
//
//	cost + Σ y·(cut − its limit)
//
// is at most the cost of every design that meets the targets, and splits into one
// problem for each resource. Each is minimized globally, so the bound is true
// however poor the multipliers are.
package bound

import (
	"context"
	"math"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// Lagrangian is the weighted sum of some constraints' cuts, by resource.
type Lagrangian struct {
	sizes  []station.Size
	ranges []problem.Range
	// parts[first[r]:first[r+1]] are the terms of resource r.
	first []int
	parts []part
	// limit is Σ y·limit, and weight is Σ y.
	limit, weight float64
}

type part struct {
	queue *constraint.Queue
	term  station.Term
	// convex says that the term's figures are declared so.
	convex bool
}

// New takes each constraint's cut at sizes. A constraint that has none is left out, which makes
// the bound weaker but no less true. It covers the designs with the counts of
// sizes and rates within ranges.
func New(duals []problem.Dual, sizes []station.Size, ranges []problem.Range) *Lagrangian {
	l := &Lagrangian{sizes: sizes, ranges: ranges, first: make([]int, len(sizes)+2)}
	cuts := make([]constraint.Cut, len(duals))
	for i, p := range duals {
		if cut, has := p.Constraint.Cut(sizes); has && p.Multiplier > 0 {
			cuts[i] = cut
			l.limit, l.weight = l.limit+p.Multiplier*cut.Limit, l.weight+p.Multiplier
			for k := range cut.Terms {
				l.first[p.Constraint.Queues[k].Resource+2]++
			}
		}
	}
	for r := 2; r < len(l.first); r++ {
		l.first[r] += l.first[r-1]
	}
	l.parts = make([]part, l.first[len(l.first)-1])
	for i, p := range duals {
		for k, term := range cuts[i].Terms {
			free := &l.first[p.Constraint.Queues[k].Resource+1]
			l.parts[*free] = part{queue: &p.Constraint.Queues[k], term: term.Scaled(p.Multiplier)}
			*free++
		}
	}
	return l
}

// Cost returns a lower bound on cost, within about tolerance of the best that
// these multipliers give.
func (l *Lagrangian) Cost(ctx context.Context, tariffs []catalog.Tariff, tolerance float64) float64 {
	return l.least(ctx, tariffs, tolerance)
}

// Refutes reports whether no design at all satisfies the weighted sum of the cuts.
func (l *Lagrangian) Refutes(ctx context.Context) bool {
	return l.weight > 0 && l.least(ctx, nil, 1e-9*l.weight) > 4*constraint.Tolerance*l.weight
}

// least minimizes the Lagrangian, with no cost in it if tariffs is nil.
func (l *Lagrangian) least(ctx context.Context, tariffs []catalog.Tariff, tolerance float64) float64 {
	minima := make([]float64, len(l.sizes))
	err := parallel.For(ctx, len(minima), func(_, r int) {
		f := function{done: ctx.Done(), parts: merged(l.parts[l.first[r]:l.first[r+1]]), counts: l.sizes[r]}
		if tariffs != nil {
			f.tariff = &tariffs[r]
		}
		minima[r] = f.least(l.ranges[r], l.sizes[r].Rate, tolerance/float64(len(minima)))
	})
	sum, magnitude := -l.limit, math.Abs(l.limit)
	for _, least := range minima {
		sum, magnitude = sum+least, magnitude+math.Abs(least)
	}
	if err != nil || math.IsNaN(sum) || math.IsInf(sum, 0) {
		return math.Inf(-1)
	}
	return sum - 1e-13*magnitude // for rounding
}

// merged returns the parts with those on the same load added up, as far as a
// short look back finds them. That saves work, and lets weights of both signs cancel.
func merged(parts []part) []part {
	if len(parts) < 2 {
		return parts
	}
	kept := make([]part, 0, 8)
next:
	for _, p := range parts {
		for i := max(0, len(kept)-8); i < len(kept); i++ {
			if kept[i].queue.Unsized == p.queue.Unsized {
				kept[i].term = kept[i].term.Plus(p.term)
				continue next
			}
		}
		kept = append(kept, p)
	}
	return kept
}
