package continuous

import (
	"math"
	"slices"
	"testing"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/optimize/internal/bound"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// The bound must not rest on convergence: neither a solve that is cut short nor
// multipliers and tangents chosen at random may put it above the optimum.
func TestBoundStaysBelowTheOptimum(t *testing.T) {
	unconverged := 0
	for seed := range 120 {
		random := sample.New(seed)
		n, witness := random.Sizable()
		n.Targets = slices.DeleteFunc(n.Targets, func(t model.Target) bool { return t.Percentile > 0 && len(n.Nodes) > 2 })
		d := sample.Compiled(n, witness)
		p := problem.New(d.Set, d.Tariffs, func(*constraint.Target) bool { return true })
		best := Solve(t.Context(), p, d.Sizes, Options{Gap: 1e-9})
		if best.Sizes == nil {
			t.Fatalf("seed %d has no design", seed)
		}
		short := Solve(t.Context(), p, d.Sizes, Options{Gap: 1e-9, Rounds: 1})
		if short.Bound > best.Cost*(1+1e-9) || short.Sizes != nil && short.Cost < best.Bound*(1-1e-9) {
			t.Errorf("seed %d: cut short, %.10g ≥ %.10g; in full, %.10g ≥ %.10g", seed, short.Cost, short.Bound, best.Cost, best.Bound)
		}
		if short.Bound < best.Cost*(1-1e-6) {
			unconverged++
		}

		ranges := make([]problem.Range, len(d.Sizes))
		for r, size := range d.Sizes {
			ranges[r] = p.Range(r, size, slices.Clone(d.Sizes))
		}
		for range 3 {
			duals := slices.Clone(best.Duals)
			for i := range duals {
				duals[i].Multiplier *= random.Between(0.3, 3)
			}
			lagrangian := bound.New(duals, d.Sizes, ranges)
			if got := lagrangian.Cost(t.Context(), p.Tariffs, 1e-9*best.Cost); got > best.Cost*(1+1e-9) || math.IsInf(got, 0) || lagrangian.Refutes(t.Context()) {
				t.Errorf("seed %d: random multipliers give %.10g, and the optimum is %.10g", seed, got, best.Cost)
			}
		}
	}
	if unconverged < 20 {
		t.Errorf("only %d solves were really cut short", unconverged)
	}
}
