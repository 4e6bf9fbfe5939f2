package continuous

import (
	"context"
	"math"
)

const (
	// repairedExcess is the most excess that a repaired constraint may keep: rounding.
	repairedExcess = 1e-13
	// longestStep limits any one change of a variable, to a factor of e³ in headroom.
	longestStep    = 3.0
	stepsPerMember = 8
)

// repair moves x until no constraint of the working set has more than the allowed
// excess, and reports whether it got there. It mends one constraint at a time; since
// more headroom rarely harms another constraint, a few passes do.
func (s *solver) repair(ctx context.Context, x []float64, allowed float64) bool {
	s.moveTo(x)
	for pass := range 100 {
		mended, moved := true, false
		for _, r := range s.members {
			steps, stuck := s.mend(ctx, r, x, allowed, pass)
			if ctx.Err() != nil {
				return false
			}
			if stuck = stuck && !r.Holds(s.sizes); (stuck || steps == stepsPerMember) && !r.tried && s.outOfReach(r) {
				s.incumbent.Bound = math.Inf(1)
				return false
			}
			mended, moved = mended && !stuck, moved || steps > 0
		}
		if !moved {
			return mended
		}
	}
	return false
}

// mend steps towards the allowed excess for one constraint. It is stuck if no variable can help.
func (s *solver) mend(ctx context.Context, r *member, x []float64, allowed float64, pass int) (steps int, stuck bool) {
	for ; steps < stepsPerMember && ctx.Err() == nil; steps++ {
		if r.evaluate(s.sizes); !(r.excess > allowed) {
			break
		}
		// Constraints that pull against each other are pushed further on each pass.
		amount := (r.excess-min(allowed, 0))*(1+0.05*float64(pass)) + repairedExcess*float64(pass*pass+steps)
		if !s.ease(r, x, amount) {
			return steps, true
		}
	}
	return steps, false
}

// ease takes a Newton step that lowers a constraint's excess by the given amount, and
// reports whether any variable could move. All move alike, except those that give
// less than the average for their cost.
func (s *solver) ease(r *member, x []float64, amount float64) bool {
	// gain returns the fall in excess for each unit that a queue's variable rises.
	gain := func(k int) (int32, float64) {
		i := r.variables[k]
		if i < 0 {
			return i, 0
		}
		gain := -r.derivatives[k].Slope * s.variables[i].share
		if s.variables[i].blocked(x[i], gain) {
			return i, 0
		}
		return i, gain
	}
	gains, costs := 0.0, 0.0
	for k := range r.Queues {
		if i, g := gain(k); g != 0 {
			gains, costs = gains+math.Abs(g), costs+s.variables[i].cost.Slope
		}
	}
	steps, effect := s.newton.scratch(len(r.Queues)), 0.0
	for k := range r.Queues {
		switch i, g := gain(k); {
		case g != 0:
			steps[k] = math.Copysign(min(1, math.Abs(g)/s.variables[i].cost.Slope*costs/gains), g)
			effect += g * steps[k]
		case i >= 0 && gains == 0 && !s.variables[i].blocked(x[i], 1):
			steps[k] = 1 // the constraint is flat here, but most likely falls further on
		}
	}
	length, moved := min(amount/effect, longestStep), false
	for k, step := range steps {
		if i := r.variables[k]; step != 0 {
			x[i] += length * step
			s.move(x, i)
			moved = true
		}
	}
	return moved
}
