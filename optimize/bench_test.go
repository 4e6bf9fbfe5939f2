package optimize_test

import (
	"testing"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// BenchmarkSolve times Solve, from a network in memory to a proven result.
func BenchmarkSolve(b *testing.B) {
	backbone := func(sites int, scenarios []model.Scenario, targets ...model.Target) func() *model.Network {
		return func() *model.Network {
			n := sample.New(1).Backbone(sites, 1)
			n.RouteByLatency, n.Scenarios, n.Targets = true, scenarios, targets
			return n
		}
	}
	jackson := func(nodes int) func() *model.Network {
		return func() *model.Network {
			n := sample.New(1).Jackson(nodes)
			n.Targets = []model.Target{{Metric: model.Delay, Limit: 0.25}}
			return n
		}
	}
	wait, jitter := model.Target{Metric: model.Wait, Flow: "*", Limit: 1e-3}, model.Target{Metric: model.Jitter, Flow: "*", Limit: 6e-4}
	for _, c := range []struct {
		name    string
		network func() *model.Network
	}{
		{"sites=30", backbone(30, nil, wait, jitter)},
		{"sites=100", backbone(100, nil, wait, jitter)},
		{"sites=300", backbone(300, nil, wait)},
		{"sites=50,each-link", backbone(50, []model.Scenario{{Name: "cut", EachLink: true}}, wait)},
		{"nodes=10000", jackson(10_000)},
		{"nodes=100000", jackson(100_000)},
	} {
		b.Run(c.name, func(b *testing.B) {
			n := c.network()
			b.ReportAllocs()
			for b.Loop() {
				if r := design(b, n); r.Status != result.Optimal {
					b.Fatalf("%s with gap %g", r.Status, *r.Gap)
				}
			}
		})
	}
}
