package optimize_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
)

// Two M/M/1 queues in a row, priced 1 and 4, need 5γ + (1 + 2)²/T for a mean delay of T.
func TestBudgetFollowsTheSquareRootFormula(t *testing.T) {
	const line = "{nodes: {a: {cost: 1}, b: {cost: 4}}, arrivals: {a: 10}, routing: {a: {b: 1}}, targets: [{delay: 0.5}]}"
	for budget, status := range map[float64]result.Status{500: result.Optimal, 68.1: result.Optimal, 67: result.Missed, 30: result.Unstable} {
		_, r := planned(t, line, optimize.Options{Budget: budget})
		if want := (budget - 18) / 50; r.Status != status || *r.Cost > budget || !within(*r.Growth.Factor, want, 2e-6) {
			t.Errorf("budget %v: %s at %v with a factor of %v, want %v", budget, r.Status, *r.Cost, *r.Growth.Factor, want)
		}
		if r.Queues[0].ArrivalRate != 10 {
			t.Errorf("budget %v: the figures are for a rate of %v", budget, r.Queues[0].ArrivalRate)
		}
	}
	if _, r := planned(t, line, optimize.Options{Budget: 17}); r.Status != result.Infeasible || *r.Growth.Factor != 0 {
		t.Errorf("a budget below that for no traffic is %s", r.Status)
	}
}

func TestBudgetEqualsEnumeration(t *testing.T) {
	targets := []string{"{delay: 0.6}", "{delay: 1.6, percentile: 90}", "{jitter: 0.55}", "{wait: 0.2}, {loss: 3%}"}
	for seed := range uint64(budgetSeeds) {
		rng := rand.New(rand.NewPCG(seed, 4))
		keysA, first := toyNode(rng)
		keysB, second := toyNode(rng)
		if seed%4 == 3 {
			keysA += ", waiting_room: 4"
		}
		budget := float64(30 + rng.IntN(40))
		text := fmt.Sprintf("{nodes: {a: {%s}, b: {%s}}, arrivals: {a: 2}, routing: {a: {b: 0.6}}, targets: [%s]}", keysA, keysB, targets[seed%4])
		n, r := planned(t, text, optimize.Options{Budget: budget})
		want := 0.0
		for _, a := range first {
			for _, b := range second {
				if a.price+b.price > budget {
					continue
				}
				figures, err := analysis.Evaluate(t.Context(), n, analysis.Options{Capacities: map[string]model.Capacity{"a": a.Capacity, "b": b.Capacity}})
				if err != nil {
					t.Fatal(err)
				}
				want = math.Max(want, *figures.Growth.Factor)
			}
		}
		if !within(*r.Growth.Factor, want, 1e-6) || r.Status.Holds() != (want >= 1) || want >= 1 && (*r.Cost > budget || r.Status != result.Optimal) {
			t.Errorf("seed %d: %s with a factor of %v, want %v for %v\n%s", seed, r.Status, *r.Growth.Factor, want, budget, text)
		}
	}
}

const budgetSeeds = 12
