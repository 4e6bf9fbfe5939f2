package branch

import (
	"math"

	"github.com/headroom/headroom/optimize/internal/discrete/simplex"
)

// pivotBatch is how many pivots pass between looks at the context.
const pivotBatch = 100

// solveLP solves the LP on its present rows. It stops where it stalls.
func (s *solver) solveLP(cutoff float64) simplex.Status {
	for stalls := 0; ; {
		before := s.lp.Objective()
		status := s.lp.Solve(cutoff-s.base, pivotBatch)
		if s.lp.Objective() <= before {
			stalls++
		}
		if status != simplex.Stopped || stalls > 3+len(s.items)/pivotBatch || s.ctx.Err() != nil {
			return status
		}
	}
}

// relax solves the relaxation on the LP's domain under every row of the pool, and
// leaves its solution in mix. It reports whether a solution worth finding may be there.
func (s *solver) relax() (bound float64, open bool) {
	cutoff, fresh := s.cutoff(), false
	for s.propagate() {
		status := s.solveLP(cutoff)
		if status == simplex.Infeasible {
			break
		}
		if s.readMix(); status == simplex.Optimal && s.ctx.Err() == nil && s.activate() {
			continue
		}
		bound = s.base + s.lp.Bound()
		switch {
		case s.discards(bound):
			return bound, false
		case status == simplex.Optimal || s.ctx.Err() != nil:
			return bound, true
		case status == simplex.Exceeded:
			cutoff = math.Inf(1)
		case !fresh:
			s.lp.Reset(s.lp.Domain)
			fresh = true
		default:
			// Rounding error has beaten the LP twice. The final gap will show it.
			s.floor = min(s.floor, bound)
			return bound, false
		}
	}
	return math.Inf(1), false
}

func (s *solver) readMix() {
	for i := range s.mix {
		s.mix[i] = s.lp.Shares(i, s.mix[i][:0])
	}
	s.lp.Work += int64(10 * len(s.mix))
}

// fractional reports whether the mix spreads an item over several steps.
func (s *solver) fractional(item int) bool {
	shares := s.mix[item]
	return !s.items[item].sameStep(shares[0].Column, shares[len(shares)-1].Column)
}

func (s *solver) integral() bool {
	for i := range s.mix {
		if s.fractional(i) {
			return false
		}
	}
	return true
}

// dearest returns the last column that the mix uses of each item.
func (s *solver) dearest() []int {
	columns := make([]int, len(s.mix))
	for i, shares := range s.mix {
		columns[i] = shares[len(shares)-1].Column
	}
	return columns
}

// settle works on the LP's domain until it is closed, or its mix is fractional
// and meets every row known. A partner also stops at a mix that is one choice. bound is what
// was known before.
func (s *solver) settle(bound float64) (_ float64, open bool) {
	for {
		relaxed, open := s.relax()
		bound = max(bound, relaxed)
		if !open || s.discards(bound) {
			return bound, false
		}
		if s.ctx.Err() != nil || !s.integral() || s.errand != nil {
			s.fixByCost(relaxed)
			return bound, true
		}
		if !s.visitLeaf(bound) {
			return bound, false
		}
	}
}

// visitLeaf has the oracle judge a mix that is one choice. Unless that brings new
// rows, the choice is done with and is ruled out. It reports whether the domain
// is still open.
func (s *solver) visitLeaf(bound float64) bool {
	columns := s.dearest()
	v := s.check(columns)
	if len(v.Rows) > 0 || s.ctx.Err() != nil {
		return true
	}
	if s.discards(bound) {
		return false
	}
	s.floor = min(s.floor, max(bound, v.Bound))
	s.exclude(columns)
	for i, d := range s.lp.Domain {
		if !s.items[i].sameStep(d.Lo, d.Hi-1) {
			return true
		}
	}
	return false
}
