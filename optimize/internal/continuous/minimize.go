package continuous

import (
	"context"
	"math"

	"gonum.org/v1/gonum/optimize"
)

// The most Newton steps between two updates of the multipliers, and the most
// points tried in one step. More than that means noise, or a jump in a figure.
const stepsPerRound, triesPerStep = 30, 16

// minimize moves the iterate towards the minimum of the augmented Lagrangian,
// until its shortfall is within tolerance. It returns the shortfall, and leaves
// the constraints evaluated at the iterate.
//
// It drives gonum's line search itself, as optimize.Minimize can neither be
// cancelled nor keep to bounds.
func (s *solver) minimize(ctx context.Context, tolerance float64) float64 {
	s.newton.solver = s
	at := &optimize.Location{X: append([]float64(nil), s.x...), Gradient: make([]float64, len(s.x))}
	at.F = s.lagrangian()
	s.gradient(at.Gradient)
	method := optimize.LinesearchMethod{NextDirectioner: &s.newton, Linesearcher: &optimize.Backtracking{ContractionFactor: 0.4}}
	operation, err := method.Init(at)
	shortfall := s.newton.shortfall(at)
	for steps, tries := 0, 0; err == nil && tries <= triesPerStep && ctx.Err() == nil; operation, err = method.Iterate(at) {
		if operation&optimize.FuncEvaluation != 0 {
			s.moveTo(at.X)
			s.evaluateMembers(ctx)
			// A last step whose effect is lost in rounding is taken on trust.
			before := at.F
			if at.F = s.lagrangian(); tries == 0 && max(s.newton.promise, math.Abs(at.F-before)) < 1e-13*math.Abs(before) {
				copy(s.x, at.X)
				s.gradient(at.Gradient)
				return s.newton.shortfall(at)
			}
			tries++
		}
		if operation&optimize.GradEvaluation != 0 {
			s.gradient(at.Gradient)
		}
		if operation == optimize.MajorIteration {
			copy(s.x, at.X)
			steps, tries = steps+1, 0
			if shortfall = s.newton.shortfall(at); shortfall <= tolerance || steps == stepsPerRound {
				return shortfall
			}
		}
	}
	s.moveTo(s.x)
	s.evaluateMembers(ctx)
	return shortfall
}

// lagrangian returns the augmented Lagrangian where the constraints were last evaluated.
func (s *solver) lagrangian() float64 {
	sum := 0.0
	for i := range s.variables {
		sum += s.variables[i].cost.Value
	}
	for _, r := range s.members {
		switch {
		case r.penalty == 0:
		case math.IsNaN(r.excess):
			return math.Inf(1)
		case r.force() > 0:
			sum += r.excess * (r.multiplier + r.penalty*r.excess/2)
		default:
			sum -= r.multiplier * r.multiplier / (2 * r.penalty)
		}
	}
	return sum
}

func (s *solver) gradient(gradient []float64) {
	for i := range s.variables {
		gradient[i] = s.variables[i].cost.Slope
	}
	for _, r := range s.members {
		force := r.force()
		for k := 0; k < len(r.variables) && force > 0; k++ {
			if i := r.variables[k]; i >= 0 {
				gradient[i] += force * r.derivatives[k].Slope * s.variables[i].share
			}
		}
	}
}
