// Package continuous chooses the rates that are free, once servers and catalog
// entries are fixed. It is an augmented Lagrangian method over a working set of
// constraints, with a projected Newton method inside.
package continuous

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/bound"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// Options tune one solve.
type Options struct {
	// Gap is the relative gap to prove.
	Gap float64
	// AnyDesign stops at the first design that meets the targets.
	AnyDesign bool
	// Cutoff, if positive, stops the solve once the bound has reached it.
	Cutoff float64
	// Rounds, if positive, limits the updates of the multipliers.
	Rounds int
	// Progress, if set, hears of each better cost or bound.
	Progress func(cost, bound float64)
}

const (
	defaultRounds = 200
	// roundsPerCheckpoint is how often a solve that is far from its end seeks a design and a proof.
	roundsPerCheckpoint = 8
	// patience is the number of rounds that may pass without halving the distance left.
	patience = 20
	// grace is the time allowed after a deadline to turn the last iterate into a design.
	grace = 400 * time.Millisecond
	// A problem with up to polishedMembers constraints is solved to polishedGap, since that is
	// quick, and rates are only as close as the square root of the gap.
	polishedMembers, polishedGap = 32, 1e-11
)

// solver is the state of one solve.
type solver struct {
	*problem.Problem
	Options
	ranges    []problem.Range
	variables []variable
	// variableOf is −1 for a resource whose size is fixed.
	variableOf []int32
	// x is the iterate, and sizes the design at the point last moved to.
	x     []float64
	sizes []station.Size
	// highest has each resource at the top of its range.
	highest []station.Size

	members []*member
	batch   constraint.Batch
	working map[constraint.ID]bool
	// growing says that the last scan found violated constraints outside the working set.
	growing bool
	// stiffness is the penalty relative to the curvature of cost.
	stiffness float64
	newton    newton
	incumbent problem.Outcome
}

// Solve sizes the resources. start gives each one's servers and replicas, and the rate of each
// that has a catalog; the bound holds for designs with those. Other rates are
// guesses, or 0. If ctx ends, the outcome is the best so far.
func Solve(ctx context.Context, p *problem.Problem, start []station.Size, options Options) problem.Outcome {
	s := &solver{Problem: p, Options: options, sizes: slices.Clone(start), working: map[constraint.ID]bool{}, stiffness: firstStiffness, growing: true}
	if s.Rounds == 0 {
		s.Rounds = defaultRounds
	}
	if !s.chooseVariables() {
		return problem.Outcome{Bound: math.Inf(1)}
	}
	for r, within := range s.ranges {
		s.incumbent.Bound += p.Tariffs[r].Cost(s.sizes[r].WithRate(within.Low))
	}
	if concluded := s.run(ctx); !concluded && !errors.Is(ctx.Err(), context.Canceled) {
		if ctx.Err() != nil {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), grace)
			defer cancel()
		}
		s.updateIncumbent(ctx)
		s.prove(ctx)
	}
	if s.incumbent.Sizes != nil {
		s.incumbent.Bound = min(s.incumbent.Bound, s.incumbent.Cost)
	}
	return s.incumbent
}

// run iterates, and reports whether it has drawn all it can from its last iterate.
func (s *solver) run(ctx context.Context) (concluded bool) {
	// Where scans are slow, a design must be secured well before the time is up.
	deadline, limited := ctx.Deadline()
	halfTime := time.Now().Add(time.Until(deadline) / 2)
	s.start(ctx)
	if s.AnyDesign {
		s.updateIncumbent(ctx)
	}
	previous, nearest, stalled := math.Inf(1), math.Inf(1), 0
	canImprove := func() bool { return len(s.variables) > 0 && stalled < patience && !s.settled() }
	for round := 0; round < s.Rounds && canImprove() && ctx.Err() == nil; round++ {
		distance := s.round(ctx, previous)
		if stalled++; distance < nearest/2 {
			nearest, stalled = distance, 0
		}
		// More rounds would not move a stationary point, whether or not the bound can prove it.
		stationary := distance <= s.gap()/20 || stalled >= 2 && distance <= s.Gap/20
		converged := stationary || distance <= s.gap()
		designIsUrgent := s.AnyDesign || limited && s.incumbent.Sizes == nil && time.Now().After(halfTime)
		// Slow progress may mean that there is no design, which only a proof can tell.
		checkpoint := round%roundsPerCheckpoint == roundsPerCheckpoint-1 && distance > 100*s.Gap
		switch {
		case converged || designIsUrgent || checkpoint:
			s.growing = false
			s.updateIncumbent(ctx)
			s.prove(ctx)
			if stationary && !s.growing {
				return ctx.Err() == nil
			}
			if s.growing {
				nearest = math.Inf(1)
			}
		case s.Cutoff > 0 && s.Cost(s.sizes) > s.Cutoff:
			s.prove(ctx)
		}
		previous = distance
	}
	return s.settled()
}

// round minimizes once, updates the multipliers and renews the working set. It
// estimates the share of the cost by which the iterate is still off.
func (s *solver) round(ctx context.Context, previous float64) (distance float64) {
	// In order of length, the processor foresees where each loop over a constraint ends.
	slices.SortStableFunc(s.members, func(a, b *member) int { return len(a.Queues) - len(b.Queues) })
	s.setPenalties(ctx)
	enough := max(min(previous, 0.01)/20, s.gap()/40)
	if s.gap() <= polishedGap && !s.Coupled.Costly() {
		enough = min(enough, previous*previous) // Newton steps are cheap here, and fix the last digits of rates
	}
	shortfall := s.minimize(ctx, enough*s.Cost(s.sizes))
	drift, violation := s.updateMultipliers()
	// Once a scan has found nothing, the next can wait until there is a design to check.
	added := 0.0
	if s.growing || violation > 0.01 {
		added = s.addViolated(ctx, 1-nearlyActive)
		s.growing = added > 0
	}
	// Repairing the worst constraint moves about a tenth of the headroom by its excess.
	cost := s.Cost(s.sizes)
	offLimits := max(drift, 0.1*max(violation, added)*s.headroomCost()) / cost
	switch {
	case shortfall/cost > max(10*enough, offLimits):
		s.stiffness = max(s.stiffness/stiffening, firstStiffness) // the inner problem was too hard
	case added < max(violation, 1e-12) && offLimits > previous/8:
		s.stiffness = min(s.stiffness*stiffening, lastStiffness)
	}
	return max(offLimits, shortfall/cost)
}

// headroomCost is the part of the cost that headroom accounts for.
func (s *solver) headroomCost() float64 {
	sum := 0.0
	for i := range s.variables {
		sum += s.variables[i].cost.Slope
	}
	return sum
}

func (s *solver) gap() float64 {
	if len(s.members) <= polishedMembers && s.Cutoff == 0 {
		return min(s.Gap, polishedGap)
	}
	return s.Gap
}

// settled reports whether there is nothing left to find out.
func (s *solver) settled() bool {
	switch {
	case s.incumbent.Infeasible() || s.Cutoff > 0 && s.incumbent.Bound >= s.Cutoff:
		return true
	case s.incumbent.Sizes == nil:
		return false
	}
	return s.AnyDesign || s.incumbent.Bound >= s.incumbent.Cost*(1-s.gap())
}

// start begins from the least rates or the guesses, and raises them until the
// worst constraints hold. That finds the scale of the problem, whatever its units.
func (s *solver) start(ctx context.Context) {
	for range 2 {
		if s.addViolated(ctx, 0.5) <= 0 || s.incumbent.Infeasible() {
			break
		}
		s.repair(ctx, s.x, 0.05)
	}
}

// updateIncumbent repairs a copy of the iterate until every constraint holds, and keeps it if it is the cheapest yet.
func (s *solver) updateIncumbent(ctx context.Context) {
	x := slices.Clone(s.x)
	defer s.moveTo(s.x)
	for attempt, allowed := 0, repairedExcess; attempt < 100 && allowed > -0.01; attempt++ {
		if s.incumbent.Infeasible() || !s.repair(ctx, x, allowed) {
			return
		}
		s.moveTo(x)
		violated, err := s.Coupled.Violated(ctx, s.sizes, 1+constraint.Tolerance/2)
		if err != nil {
			return
		}
		if len(violated) > 0 {
			// Where a figure is found numerically, it and its excess may disagree by noise.
			if s.add(ctx, violated) == 0 {
				allowed = min(4*allowed, 1-violated[0].Ratio)
			} else {
				s.growing = true
			}
			continue
		}
		if cost := s.Cost(s.sizes); s.incumbent.Sizes == nil || cost <= s.incumbent.Cost {
			s.incumbent.Sizes, s.incumbent.Cost = slices.Clone(s.sizes), cost
			s.report()
		}
		return
	}
}

// prove improves the bound from the present multipliers, or shows that no design exists.
func (s *solver) prove(ctx context.Context) {
	if s.incumbent.Infeasible() {
		return
	}
	s.moveTo(s.x)
	duals := s.duals()
	lagrangian := bound.New(duals, s.sizes, s.ranges)
	if s.incumbent.Sizes == nil && lagrangian.Refutes(ctx) {
		s.incumbent.Bound = math.Inf(1)
		return
	}
	cost := s.Cost(s.sizes)
	s.incumbent.Bound = max(s.incumbent.Bound, lagrangian.Cost(ctx, s.Tariffs, 0.05*s.gap()*cost))
	s.incumbent.Duals, s.incumbent.AtUtilizationCap = s.withFloors(duals)
	s.report()
}

func (s *solver) report() {
	if s.Progress != nil {
		s.Progress(s.incumbent.Cost, s.incumbent.Bound)
	}
}
