package stats

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRankedAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var scratch []float64
	for range 300 {
		values, kinds, percent := make([]float64, 1+rng.IntN(3000)), 1+rng.IntN(2000), 1+rng.IntN(99)
		for i := range values {
			values[i] = float64(rng.IntN(kinds))
			if misleadsTheSample := kinds%2 == 0 && i%max(len(values)/256, 1) == 0; misleadsTheSample {
				values[i] += 5000
			}
		}
		want := slices.Sorted(slices.Values(values))[(len(values)*percent+99)/100-1]
		if got := Ranked(values, float64(percent)/100, &scratch); got != want {
			t.Fatalf("p%d of %d values is %g, want %g", percent, len(values), got, want)
		}
	}
}
