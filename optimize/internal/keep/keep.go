// Package keep plans the purchases of a network that keeps what it buys.
//
// Let Cₖ be the price of all that is held in period k, and dₖ what a price counts then, with
// d = 0 after the last. A plan costs Σ (dₖ − dₖ₊₁)·Cₖ, so that sum of each period's own lower
// bound is a bound for the plan.
//
// Plans come from one design for each period, its needs. Each resource then buys the cheapest
// sequence of sizes that covers its needs (ladder.go), and every period is checked at what it
// holds, since more capacity is not always better. The needs come from sizing the periods
// alone, forwards and backwards (this file), and again at the prices that the rest of the plan
// gives them (descend.go). Small plans are searched in full (tree.go), and for free rates the
// bound is tightened by moving weight between periods (weights.go).
package keep

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// Problem is the periods of a plan, in order.
type Problem struct {
	Periods []*problem.Problem
	// Worth is dₖ, which never rises.
	Worth []float64
	// Alone holds a design and a bound for each period by itself.
	Alone []problem.Outcome
	// Solve sizes one period. It is safe for concurrent use, and if start is a design it
	// returns none that is dearer.
	Solve func(ctx context.Context, p *problem.Problem, start []station.Size) problem.Outcome
	// Start is a plan to begin from, or nil.
	Start [][]station.Size
	// Gap is the share of the cost within which the search may stop.
	Gap float64
	// Progress is told of each cheaper plan.
	Progress func(cost, bound float64)
}

// Outcome is the best plan found.
type Outcome struct {
	// Sizes are what each period holds. They are nil if no plan was found.
	Sizes       [][]station.Size
	Cost, Bound float64
	// Stepwise is the cost of buying for one period at a time, or +Inf if that led nowhere.
	Stepwise float64
}

// impatience makes early purchases count a hair more, so that of equally cheap plans the one
// that buys later wins. It is below the rounding that a target forgives.
const impatience = 5e-10

type search struct {
	Problem
	tariffs []catalog.Tariff
	// worth is Worth with impatience.
	worth []float64
	best  plan
	bound float64
}

// plan is indexed by period and then by resource.
type plan struct {
	needs, held [][]station.Size
	// cost is with impatience.
	cost float64
}

// Search returns the best plan that it has when ctx ends. It tries the periods' own designs
// and Start even if ctx has ended.
func Search(ctx context.Context, p Problem) Outcome {
	s := &search{Problem: p, tariffs: p.Periods[0].Tariffs, best: plan{cost: math.Inf(1)}}
	alone, least := make([][]station.Size, len(p.Periods)), 0.0
	for k := range p.Periods {
		s.worth = append(s.worth, p.Worth[k]*(1+impatience*float64(len(p.Periods)-1-k)/float64(len(p.Periods))))
		alone[k], least = p.Alone[k].Sizes, max(least, p.Alone[k].Bound) // Cₖ never falls
		s.bound += weight(p.Worth, k) * least
	}
	s.bound = max(s.bound, s.separableBound())
	s.try(alone)
	if p.Start != nil {
		s.try(p.Start)
	}
	stepwise := s.forwards(ctx)
	if !s.branch(ctx) {
		s.improve(ctx)
	}
	o := Outcome{Sizes: s.best.held, Cost: math.Inf(1), Bound: s.bound, Stepwise: stepwise}
	if o.Sizes != nil {
		o.Cost = s.cost(o.Sizes, s.Worth)
	}
	return o
}

// separableBound is the bound taken for each resource apart, which holds where every target is
// about one queue: a period's own design then has the cheapest size of each. Elsewhere it is 0.
func (s *search) separableBound() (bound float64) {
	least := make([]float64, len(s.tariffs))
	for k, p := range s.Periods {
		alone := &s.Alone[k]
		if coupled, _ := p.Coupled.Violated(context.Background(), alone.Sizes, -1); len(coupled) > 0 || p.DependsOnSizes {
			return 0
		}
		unproven := max(alone.Cost-alone.Bound, 0)
		for r := range least {
			least[r] = max(least[r], s.tariffs[r].Cost(alone.Sizes[r])-unproven)
			bound += weight(s.Worth, k) * least[r]
		}
	}
	return bound
}

func (s *search) improve(ctx context.Context) {
	if !s.proven() {
		s.backwards(ctx)
	}
	if hasFreeRate := slices.ContainsFunc(s.tariffs, func(t catalog.Tariff) bool { return !t.Pinned() && !t.Listed() }); hasFreeRate && !s.proven() {
		limited, cancel := share(ctx, 0.6)
		s.reweigh(limited)
		cancel()
	}
	if s.best.held != nil {
		s.descend(ctx)
	}
}

func (s *search) proven() bool { return s.bound >= s.best.cost*(1-s.Gap) }

// weight is dₖ − dₖ₊₁: how much the price of what period k holds counts.
func weight(worth []float64, k int) float64 {
	if k == len(worth)-1 {
		return worth[k]
	}
	return worth[k] - worth[k+1]
}

// share returns a context that ends after a share of the time that is left.
func share(ctx context.Context, part float64) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(part*float64(time.Until(deadline))))
}

// solve sizes a period under other tariffs, in a share of the time that is left.
func (s *search) solve(ctx context.Context, part float64, k int, tariffs []catalog.Tariff, start []station.Size) problem.Outcome {
	ctx, cancel := share(ctx, part)
	defer cancel()
	priced := *s.Periods[k]
	priced.Tariffs = tariffs
	return s.Solve(ctx, &priced, start)
}

// cost returns the discounted sum of what each period adds.
func (s *search) cost(held [][]station.Size, worth []float64) (cost float64) {
	for r := range s.tariffs {
		var before station.Size
		for k := range held {
			if held[k][r] != before {
				added, _ := s.tariffs[r].Addition(before, held[k][r])
				cost, before = cost+worth[k]*added, held[k][r]
			}
		}
	}
	return cost
}

// column returns one resource's sizes over time.
func column(sizes [][]station.Size, r int) []station.Size {
	own := make([]station.Size, len(sizes))
	for k := range sizes {
		own[k] = sizes[k][r]
	}
	return own
}

func (s *search) blank() [][]station.Size {
	sizes := make([][]station.Size, len(s.Periods))
	for k := range sizes {
		sizes[k] = make([]station.Size, len(s.tariffs))
	}
	return sizes
}

// covering allows the rungs that cover a resource's needs.
func (l *ladder) covering(needs []station.Size) allowed {
	return func(k, rung int) bool { return rung != l.beyond() && covers(l.rungs[rung], needs[k]) }
}

// try makes the cheapest plan that covers some needs, and reports whether that is the new best.
func (s *search) try(needs [][]station.Size) bool {
	held := s.blank()
	for r := range s.tariffs {
		own := column(needs, r)
		l := newLadder(&s.tariffs[r], own)
		rungs, cost := l.cheapest(s.worth, l.covering(own))
		if math.IsInf(cost, 1) {
			return false
		}
		for k, rung := range rungs {
			held[k][r] = l.rungs[rung]
		}
	}
	return s.consider(needs, held)
}

// consider makes a plan the best if it is cheaper and every period meets its targets.
func (s *search) consider(needs, held [][]station.Size) bool {
	cost := s.cost(held, s.worth)
	if !(cost < s.best.cost*(1-1e-14)) {
		return false
	}
	for k, p := range s.Periods {
		checked := s.best.held != nil && slices.Equal(held[k], s.best.held[k])
		if !checked && !p.Admits(context.Background(), held[k]) {
			return false
		}
	}
	s.best = plan{needs, held, cost}
	s.Progress(cost, s.bound)
	return true
}

// each returns a tariff for each resource.
func (s *search) each(tariff func(r int, t catalog.Tariff) catalog.Tariff) []catalog.Tariff {
	tariffs := make([]catalog.Tariff, len(s.tariffs))
	for r, t := range s.tariffs {
		tariffs[r] = tariff(r, t)
	}
	return tariffs
}

// passShare is the share of the time left that one pass over the periods may take.
const passShare = 0.25

// partOfPass is the share for one of its solves.
func (s *search) partOfPass() float64 { return passShare / float64(len(s.Periods)) }

// forwards buys for one period at a time, and returns what that costs.
func (s *search) forwards(ctx context.Context) float64 {
	held := [][]station.Size{s.Alone[0].Sizes}
	for k := 1; k < len(s.Periods); k++ {
		before := held[k-1]
		if ctx.Err() != nil {
			return math.Inf(1)
		}
		if s.Periods[k].Admits(ctx, before) {
			held = append(held, before)
			continue
		}
		start := slices.Clone(s.Alone[k].Sizes)
		for r := range start {
			start[r] = start[r].Join(before[r])
		}
		sizes := s.solve(ctx, s.partOfPass(), k, s.each(func(r int, t catalog.Tariff) catalog.Tariff { return t.Beyond(before[r]) }), start).Sizes
		if sizes == nil {
			return math.Inf(1)
		}
		sizes = slices.Clone(sizes)
		for r := range sizes {
			if sizes[r].Rate == 0 { // it is idle, and keeps what it has
				sizes[r] = before[r]
			}
		}
		held = append(held, sizes)
	}
	s.consider(held, held)
	s.try(held)
	return s.cost(held, s.Worth)
}

// backwards starts from the last period's own design, and sizes each earlier one within the next.
func (s *search) backwards(ctx context.Context) {
	needs := make([][]station.Size, len(s.Periods))
	last := len(needs) - 1
	needs[last] = s.Alone[last].Sizes
	for k := last - 1; k >= 0; k-- {
		if ctx.Err() != nil {
			return
		}
		later := needs[k+1]
		within := s.each(func(r int, t catalog.Tariff) catalog.Tariff { return t.UpTo(later[r]) })
		if needs[k] = s.solve(ctx, s.partOfPass(), k, within, later).Sizes; needs[k] == nil {
			needs[k] = s.Alone[k].Sizes // this period needs more than the next
		}
	}
	s.try(needs)
}
