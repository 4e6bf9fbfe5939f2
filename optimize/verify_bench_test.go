package optimize_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/model/simulate"
	"github.com/headroom/headroom/optimize"
)

// hardNetwork has feedback and non-exponential service, under limits on jitter and
// on a percentile that are near enough for either or both to bind.
func hardNetwork(seed uint64) *model.Network {
	rng := rand.New(rand.NewPCG(seed, 50))
	shape := sample.Shape{Nodes: 2 + rng.IntN(5), Feedback: true, SCVs: []float64{0, 0.25, 0.5, 2, 4}, Servers: []int{1, 1, 1, 2, 4}}
	n := sample.Ladder(rng, shape)
	jitter := 2 + 3*rng.Float64()
	percentile := []float64{90, 95, 99}[rng.IntN(3)]
	n.Targets = []model.Target{
		{Metric: model.Jitter, Limit: jitter},
		{Metric: model.Delay, Percentile: percentile, Limit: jitter * -math.Log(1-percentile/100) * (0.85 + 0.3*rng.Float64())},
	}
	return n
}

// BenchmarkFiftyNetworks judges designs, made with and without Verify, by a longer
// simulation with other seeds. It takes some minutes; docs/background/accuracy.md has its figures.
func BenchmarkFiftyNetworks(b *testing.B) {
	const networks, tolerance = 50, 1.02
	for _, mode := range []string{"formulas", "verify"} {
		b.Run(mode, func(b *testing.B) {
			var tightest []float64
			for b.Loop() {
				tightest = nil
				for seed := range uint64(networks) {
					tightest = append(tightest, tightestTarget(b, seed, mode == "verify"))
				}
			}
			slices.Sort(tightest)
			within, _ := slices.BinarySearch(tightest, tolerance)
			median := (tightest[networks/2-1] + tightest[networks/2]) / 2
			b.ReportMetric(float64(within), "within-2%")
			b.ReportMetric(100*tightest[0], "%-lowest")
			b.ReportMetric(100*median, "%-median")
			b.ReportMetric(100*tightest[networks-1], "%-highest")
			if mode == "verify" && (within < 48 || median < 0.95) {
				b.Errorf("%d designs hold, and the median is at %.1f%% of its limit", within, 100*median)
			}
		})
	}
}

// tightestTarget returns the highest ratio of a simulated figure to its limit.
func tightestTarget(b *testing.B, seed uint64, verify bool) float64 {
	n := hardNetwork(seed)
	design, err := optimize.Solve(b.Context(), n, optimize.Options{Verify: verify, TimeLimit: verifyTime})
	if err != nil || !design.Status.Holds() {
		b.Fatalf("network %d: %v, %+v", seed, err, design)
	}
	judged, err := simulate.Run(b.Context(), n, simulate.Options{Capacities: design.Capacities(), Seed: 1000 + seed, Precision: 0.006, TimeLimit: time.Hour})
	if err != nil {
		b.Fatal(err)
	}
	worst := slices.MaxFunc(judged.Targets, func(a, b result.Target) int { return cmp.Compare(*a.Value/a.Limit, *b.Value/b.Limit) })
	if testing.Verbose() {
		b.Logf("network %d: cost %.4g, %s at %.1f%% of its limit %q", seed, *design.Cost, worst.Metric, 100**worst.Value/worst.Limit, design.Warnings)
	}
	return *worst.Value / worst.Limit
}
