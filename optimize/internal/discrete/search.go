// Package discrete finds the cheapest design where some sizes come in steps.
//
// The domains of the resources and the cuts of the targets make a multiple-choice
// program that no real design can beat. The search solves it, and refines the domains
// wherever its answer relies on a relaxed segment, until the answer is a real design.
package discrete

import (
	"context"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/discrete/branch"
	"github.com/headroom/headroom/optimize/internal/discrete/domain"
)

// Problem is what to search.
type Problem struct {
	// Set holds the constraints that the domains do not already enforce.
	Set *constraint.Set
	// Domains has one domain for each resource. The search changes them.
	Domains []*domain.Domain
	// SetRates chooses the free rates, keeping all else in sizes. It returns a design
	// that meets every constraint, or nil, and a cost that no such choice can beat: +Inf if
	// there is none. It may give up once that reaches cutoff, unless this is 0.
	SetRates func(ctx context.Context, sizes []station.Size, cutoff float64) (design []station.Size, bound float64)
	// Confirm is set where the constraints are only a relaxation. It has the last word on each design.
	Confirm func(sizes []station.Size) bool
}

// Options tune a search.
type Options struct {
	// Gap is the share of the cost within which the design is to be proven.
	Gap float64
	// Start is a design to try first. Its sizes need not be in the domains, and a rate
	// of 0 stands for none.
	Start []station.Size
	// Incumbent, if not nil, is a design that is known to meet every target.
	Incumbent []station.Size
	// AnyDesign ends the search at the first design that meets the targets.
	AnyDesign bool
	// BoundOnly seeks no design but the Incumbent, and ends before it would branch.
	BoundOnly bool
	// Progress, if not nil, is told of each notably better cost or bound. The cost
	// is 0 until there is a design.
	Progress func(cost, bound float64)
}

// Outcome is the best design found, and a cost that none can beat.
type Outcome struct {
	// Sizes is nil, and Cost +Inf, if no design was found.
	Sizes []station.Size
	// Bound is +Inf if there is no design.
	Cost, Bound float64
	// Missed lists the constraints that some design has missed.
	Missed []*constraint.Constraint
	// FreeRates says whether any resource has a free rate.
	FreeRates bool
}

type search struct {
	Problem
	Options
	Outcome
	ctx    context.Context
	finish context.CancelFunc
	// dropped is the least bound on the sizes that have been taken out of the domains.
	dropped  float64
	reported struct{ cost, bound float64 }

	pool    cutPool
	guessed bool
	judged  map[fingerprint]float64 // the bound on each choice of steps
	// reach and fineness say how far around a column, and how finely, domains are refined.
	reach    int
	fineness float64
	// patience is how many choices may have their rates set before the knots are refined.
	patience int
	// futile counts the choices in a row that brought neither a proof nor a better design.
	futile int
	// unconfirmed counts the designs that Confirm has refused.
	unconfirmed int
}

// finest is the fineness at which knots understate a figure by less than rounding.
const finest = 1e-5

// Run searches until the gap is proven, no more can be, or ctx ends.
func Run(ctx context.Context, p Problem, o Options) Outcome {
	s := &search{Problem: p, Options: o, Outcome: Outcome{Cost: math.Inf(1)}, dropped: math.Inf(1),
		pool: newCutPool(), judged: map[fingerprint]float64{}, reach: 3, fineness: 0.05, patience: 16}
	s.ctx, s.finish = context.WithCancel(ctx)
	defer s.finish()
	// A margin keeps rounding from carrying the final gap past the one asked for.
	s.Gap *= 0.99
	s.FreeRates = slices.ContainsFunc(s.Domains, (*domain.Domain).Free)
	if s.Incumbent != nil {
		s.updateIncumbent(s.Incumbent)
	}
	if s.BoundOnly {
		s.guessed = true
		s.touchIncumbent()
		s.refineRoot()
	} else {
		s.branchAndRefine()
	}
	s.Bound = min(s.Bound, s.Cost)
	return s.Outcome
}

// branchAndRefine seeks designs and the proof together.
func (s *search) branchAndRefine() {
	if !s.exhausted() {
		s.findFirstDesign()
	}
	if s.Confirm != nil && !s.exhausted() {
		s.economize() // a relaxation's cuts do not lead to the designs that hold in truth
	}
	for s.refineRoot() {
		if !s.guessed && len(s.pool.uselessCuts) > 0 {
			s.guessed = true
			s.guess()
			s.touchIncumbent()
		} else if !s.explore() {
			break
		}
	}
}

// cutoff is the cost below which a design is still sought.
func (s *search) cutoff() float64 { return s.Cost * (1 - s.Gap) }

// exhausted reports whether there is nothing left to seek, or no time.
func (s *search) exhausted() bool {
	if slices.ContainsFunc(s.Domains, func(d *domain.Domain) bool { return len(d.Columns) == 0 }) {
		s.prove(math.Inf(1))
		return true
	}
	return s.Bound >= s.cutoff() || s.ctx.Err() != nil
}

// refineRoot refines the domains until the linear relaxation leans on no run of sizes and
// gains little from finer knots. It reports whether the search goes on.
func (s *search) refineRoot() bool {
	for stalls := 0; !s.exhausted(); {
		before := s.Bound
		o := s.newOracle(s.ctx, relaxing, nil)
		relaxed := branch.Relax(s.ctx, o.program())
		if s.prove(relaxed.Bound); relaxed.Mix == nil {
			return false
		}
		change := s.revise(relaxed)
		gained := s.Bound-before > (s.Cost-s.Bound)/10
		if stalls++; change == domain.Split || gained {
			stalls = 0
		}
		tangentsGain := gained && o.probes > mostTangentProbes
		if nothingToRefine := change == domain.Unchanged && !s.FreeRates; nothingToRefine && !tangentsGain || stalls == 4 {
			return !s.exhausted()
		}
		if change == domain.Unchanged {
			s.fineness = max(s.fineness/2, finest)
		}
	}
	return false
}

// revise drops the sizes that a relaxation rules out, and refines around those it uses.
func (s *search) revise(relaxed branch.Relaxation) (most domain.Change) {
	for i := 0; i < len(s.Domains) && s.ctx.Err() == nil; i++ {
		focus := domain.Focus{Reach: s.reach, Fineness: s.fineness}
		for _, share := range relaxed.Mix[i] {
			focus.Used = append(focus.Used, share.Column)
		}
		dropped, change := s.Domains[i].Revise(relaxed.Floor[i], s.cutoff(), focus)
		s.dropped, most = min(s.dropped, dropped), max(most, change)
	}
	return most
}

// explore runs the branch and cut. It reports whether that was broken off to refine
// the domains, and should be run again.
func (s *search) explore() bool {
	ctx, interrupt := context.WithCancel(s.ctx)
	defer interrupt()
	o := s.newOracle(ctx, proving, interrupt)
	p := o.program()
	p.Progress = s.prove
	if s.prove(branch.Solve(ctx, p)); ctx.Err() == nil && !o.choseRelaxed || s.exhausted() {
		return false
	}
	if o.choseRelaxed {
		s.reach = min(2*s.reach, 24)
	} else {
		s.fineness, s.patience = max(s.fineness/2, finest), 2*s.patience
	}
	o.refineDomains()
	return true
}

// prove takes in a bound on the designs that are still in the domains.
func (s *search) prove(bound float64) {
	s.Bound = max(s.Bound, min(bound, s.dropped))
	s.report()
}

// updateIncumbent takes in a design that meets every constraint, and returns its cost.
func (s *search) updateIncumbent(sizes []station.Size) float64 {
	cost := 0.0
	for i, d := range s.Domains {
		cost += d.Tariff.Cost(sizes[i])
	}
	if cost < s.Cost {
		s.Sizes, s.Cost, s.futile = slices.Clone(sizes), cost, 0
		s.report()
	}
	if s.AnyDesign {
		s.finish()
	}
	return cost
}

func (s *search) report() {
	cost, bound := s.Cost, min(s.Bound, s.Cost)
	if s.Sizes == nil {
		cost = 0
	}
	if s.Progress != nil && !math.IsInf(bound, 1) && (cost != s.reported.cost || bound > s.reported.bound*(1+1e-5)) {
		s.reported.cost, s.reported.bound = cost, bound
		s.Progress(cost, bound)
	}
}
