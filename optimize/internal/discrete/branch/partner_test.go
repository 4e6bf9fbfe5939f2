package branch

import (
	"math"
	"runtime"
	"testing"
)

// A limit on nodes, however large, keeps a solver from taking a partner.
func TestAPartnerChangesNoAnswer(t *testing.T) {
	partnered := 0
	for seed := range uint64(6) {
		h := randomProblem(seed, 44, 5, 90)
		alone := h.program()
		alone.MaxNodes = math.MaxInt
		want := Solve(t.Context(), alone)
		var reports [2][]float64
		for run := range reports {
			cores := runtime.GOMAXPROCS(1 + 3*run)
			p := h.program()
			p.Progress = func(bound float64) { reports[run] = append(reports[run], bound) }
			s := newSolver(t.Context(), p)
			if bound := s.solve(); math.Abs(bound-want) > 1e-6 || math.Abs(h.best-want) > 1e-6 {
				t.Errorf("seed %d: cost %g and bound %g, want %g", seed, h.best, bound, want)
			}
			if runtime.GOMAXPROCS(cores); s.nodes > 4*partnerFrom {
				partnered++
			}
		}
		for i, bound := range reports[0] {
			if len(reports[0]) != len(reports[1]) || bound != reports[1][i] || bound > want+1e-9 {
				t.Fatalf("seed %d: bound %d is %g, and the optimum %g, or more cores took another path", seed, i, bound, want)
			}
		}
	}
	if partnered < 4 {
		t.Errorf("only %d searches were large enough for a partner", partnered)
	}
}
