package optimize_test

import (
	"flag"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
)

var (
	proofDraws = flag.Int("proof-draws", 120, "models in the test that no proof rules out a design that holds")
	firstDraw  = flag.Int("first-draw", 0, "the seed of the first of them")
	proofTime  = flag.Duration("proof-time", 100*time.Millisecond, "the time limit for each. A bound must be true whenever it is cut short")
)

// Even seeds have the plain queues alone, and odd ones every kind.
func TestNoProofRulesOutADesignThatHolds(t *testing.T) {
	statuses := map[result.Status]int{}
	for seed := *firstDraw; seed < *firstDraw+*proofDraws; seed++ {
		n, witness := sample.New(seed).Witnessed(seed%2 == 0)
		known := *analyzed(t, n, witness).Cost
		r, err := optimize.Solve(t.Context(), n, optimize.Options{TimeLimit: *proofTime})
		var fault string
		switch {
		case err != nil:
			fault = err.Error()
		case r.Status == result.Infeasible:
			fault = fmt.Sprint("infeasible: ", r.Conflict[0].Reason)
		case r.LowerBound != nil && *r.LowerBound > known*(1+1e-7):
			fault = fmt.Sprintf("%s with the bound %.10g", r.Status, *r.LowerBound)
		default:
			statuses[r.Status]++
			continue
		}
		var text strings.Builder
		if err := format.WriteYAML(&text, n); err != nil {
			t.Fatal(err)
		}
		t.Errorf("seed %d: %s, but %v holds at %.10g in\n%s", seed, fault, witness, known, &text)
	}
	if t.Log(statuses); statuses[result.Optimal] < *proofDraws/4 {
		t.Errorf("too few of the designs are proven for the test to say much: %v", statuses)
	}
}
