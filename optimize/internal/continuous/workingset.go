package continuous

import (
	"context"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// The penalty starts soft, where the inner problems are easy, and stiffens while
// the multipliers converge slowly.
const firstStiffness, stiffening, lastStiffness = 8.0, 8.0, 1e7

// nearlyActive is the slack within which a constraint joins the working set, or stays in it.
const nearlyActive = 0.003

// member is a constraint of the working set.
type member struct {
	constraint.Row
	// variables gives each queue's, or −1.
	variables           []int32
	multiplier, penalty float64
	// excess and derivatives are those at the point last evaluated.
	excess      float64
	derivatives []constraint.Derivative
	// tried says that outOfReach has been asked.
	tried bool
}

func (r *member) evaluate(sizes []station.Size) { r.excess = r.Excess(sizes, r.derivatives) }

// force is the derivative of the constraint's penalty by its excess, and its next multiplier.
func (r *member) force() float64 {
	if force := r.multiplier + r.penalty*r.excess; force > 0 {
		return force
	}
	return 0
}

// addViolated scans all constraints, and adds the worst through each resource of those
// above a share of their limit. It returns the largest excess among the new ones.
func (s *solver) addViolated(ctx context.Context, above float64) float64 {
	s.moveTo(s.x)
	readings, err := s.Coupled.Violated(ctx, s.sizes, above)
	worst := 0.0
	if err == nil {
		count := s.add(ctx, readings)
		for _, r := range s.members[len(s.members)-count:] {
			worst = max(worst, r.excess)
		}
	}
	return worst
}

// add puts constraints in the working set, and returns how many were new. One that
// is out of reach proves the problem infeasible.
func (s *solver) add(ctx context.Context, readings []constraint.Reading) int {
	readings = slices.DeleteFunc(readings, func(r constraint.Reading) bool { return s.working[r.ID] })
	members, hopeless := make([]member, len(readings)), make([]bool, len(readings))
	s.each(ctx, len(members), func(i int) {
		r := &members[i]
		r.Constraint = s.Coupled.Constraint(readings[i].ID)
		r.derivatives, r.variables = make([]constraint.Derivative, len(r.Queues)), make([]int32, len(r.Queues))
		for k := range r.Queues {
			r.variables[k] = s.variableOf[r.Queues[k].Resource]
		}
		r.evaluate(s.sizes)
		// A percentile is slow to find at extreme rates, so it waits until a repair fails.
		hopeless[i] = readings[i].Ratio > 1+constraint.Tolerance && (math.IsInf(r.excess, 1) || !s.isPercentile(r) && s.outOfReach(r))
	})
	if ctx.Err() != nil {
		return 0
	}
	for i := range members {
		members[i].Row = s.batch.Add(members[i].Constraint)
		s.members, s.working[members[i].ID] = append(s.members, &members[i]), true
		if excess := members[i].excess; excess > 0 {
			// The iterate has far to go again, which a stiff penalty would make slow.
			s.stiffness = min(s.stiffness, max(firstStiffness/excess, firstStiffness))
		}
		if hopeless[i] {
			s.incumbent.Bound = math.Inf(1)
		}
	}
	return len(members)
}

// outOfReach reports whether a constraint fails at the highest rates, where those are its best.
func (s *solver) outOfReach(r *member) bool {
	r.tried = true
	free, endless := false, false
	for _, queue := range r.Queues {
		within := &s.ranges[queue.Resource]
		free, endless = free || within.Low < within.High, endless || math.IsInf(within.High, 1)
	}
	switch {
	case !free:
		return !r.Holds(s.highest)
	case !r.FallsWithRates(s.highest):
		return false
	case endless && !s.isPercentile(r) && !s.Coupled.System.Sheds:
		// Any real rate does a little worse than an infinite one.
		return r.Value(s.highest) >= r.Limit*(1-1e-13)
	}
	return r.ClearlyMisses(s.highest)
}

func (s *solver) isPercentile(r *member) bool { return s.Coupled.Targets[r.Target].Percentile > 0 }

// each calls do for n constraints, on all cores where that pays. It may stop early if ctx ends.
func (s *solver) each(ctx context.Context, n int, do func(i int)) {
	if n < 64 && !s.Coupled.Costly() {
		for i := range n {
			do(i)
		}
		return
	}
	_ = parallel.For(ctx, n, func(_, i int) { do(i) })
}

func (s *solver) evaluateMembers(ctx context.Context) {
	s.batch.MoveTo(s.sizes)
	evaluate := func(r *member) { r.excess = s.batch.Excess(&r.Row, s.sizes, r.derivatives) }
	var others []*member
	for _, r := range s.members {
		if r.Shared() {
			evaluate(r)
		} else {
			others = append(others, r)
		}
	}
	s.each(ctx, len(others), func(i int) { evaluate(others[i]) })
}

// setPenalties makes each constraint equally stiff against the cost of moving its variables.
func (s *solver) setPenalties(ctx context.Context) {
	s.moveTo(s.x)
	s.evaluateMembers(ctx)
	gradient := s.newton.scratch(len(s.x))
	s.gradient(gradient)
	for _, r := range s.members {
		give, scale := 0.0, 0.0
		for k, d := range r.derivatives {
			if i := r.variables[k]; i >= 0 {
				v := &s.variables[i]
				weight := 1.0
				if v.blocked(s.x[i], -d.Slope) && v.blocked(s.x[i], -gradient[i]) {
					weight = 0 // it is pressed against its bound and has no more to give, however cheap
				} else if v.blocked(s.x[i], d.Slope) {
					weight = 0.1 // it may well stay at its bound
				}
				give += weight * d.Slope * d.Slope * v.share * v.share / v.cost.Slope
				scale += v.cost.Slope
			}
		}
		// The least give keeps the penalty finite where a constraint is flat.
		if r.penalty = 0; scale > 0 {
			r.penalty = s.stiffness / max(give, 1e-8/scale)
		}
	}
}

// updateMultipliers ends a round, and drops the constraints that are slack. It returns
// the cost by which the iterate is off its active constraints, and the largest excess.
func (s *solver) updateMultipliers() (drift, violation float64) {
	s.members = slices.DeleteFunc(s.members, func(r *member) bool {
		idle := r.multiplier == 0
		if r.multiplier = r.force(); r.multiplier > 0 {
			drift += r.multiplier * math.Abs(r.excess)
			violation = max(violation, r.excess)
			return false
		}
		drop := idle && r.excess < -nearlyActive && len(s.members) > polishedMembers
		if drop {
			delete(s.working, r.ID)
			s.batch.Remove(&r.Row)
		}
		return drop
	})
	return drift, violation
}

func (s *solver) duals() []problem.Dual {
	var duals []problem.Dual
	for _, r := range s.members {
		if r.multiplier > 0 {
			duals = append(duals, problem.Dual{Constraint: r.Constraint, Multiplier: r.multiplier})
		}
	}
	return duals
}

// withFloors adds the targets on one queue that hold a rate up, each with the
// multiplier that the coupled constraints leave to it, and lists the resources that
// max_utilization holds up.
func (s *solver) withFloors(duals []problem.Dual) (all []problem.Dual, capped []int32) {
	saving := make([]float64, len(s.sizes))
	for i, v := range s.variables {
		if within := &s.ranges[v.resource]; s.x[i] <= v.low && (within.Binding != nil || within.AtUtilizationCap) {
			saving[v.resource] = v.cost.Slope / v.share
		}
	}
	var d []constraint.Derivative
	for _, p := range duals {
		if slices.ContainsFunc(p.Constraint.Queues, func(c constraint.Queue) bool { return saving[c.Resource] > 0 }) {
			d = slices.Grow(d[:0], len(p.Constraint.Queues))[:len(p.Constraint.Queues)]
			p.Constraint.Excess(s.sizes, d)
			for k, queue := range p.Constraint.Queues {
				if saving[queue.Resource] > 0 {
					saving[queue.Resource] += p.Multiplier * d[k].Slope
				}
			}
		}
	}
	for r, within := range s.ranges {
		if saving[r] <= 0 {
			continue
		}
		if within.AtUtilizationCap {
			capped = append(capped, int32(r))
			continue
		}
		floor := problem.Dual{Constraint: within.Binding}
		d = make([]constraint.Derivative, len(within.Binding.Queues))
		if within.Binding.Excess(s.sizes, d); constraint.TotalSlope(d) < 0 {
			floor.Multiplier = saving[r] / -constraint.TotalSlope(d)
		}
		duals = append(duals, floor)
	}
	return duals, capped
}
