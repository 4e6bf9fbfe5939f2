package sim

import (
	"math"
	"testing"

	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/sim/engine"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model"
)

func compileToday(t *testing.T, n *model.Network) *compiled {
	t.Helper()
	d, err := evaluate.Compile(t.Context(), n)
	if err != nil {
		t.Fatal(err)
	}
	sizes, err := d.Given(nil)
	if err != nil {
		t.Fatal(err)
	}
	c := compile(d.Set.System, d.Set.System.Cases[0], sizes)
	c.shortenLatencies(c.timeScales())
	return c
}

// diamond splits packets of one size over two long routes and merges them again:
// the case where the timing between routes matters most.
func diamond(lower float64) *model.Network {
	n := &model.Network{Name: "diamond", PacketSize: 125, KeepPacketSize: true, Demands: []model.Demand{{Name: "d", From: "s", To: "t", Rate: 700}}}
	for _, l := range []struct {
		from, to      string
		rate, latency float64
	}{{"s", "a", 1000, 0}, {"a", "b", 600, 8000}, {"a", "c", 600, lower}, {"b", "d", 600, 0}, {"c", "d", 600, 0}, {"d", "t", 1000, 0}} {
		n.Links = append(n.Links, model.Link{Resource: model.Resource{Name: l.from + l.to, Rate: &l.rate, Latency: l.latency, SCV: new(0.0)}, From: l.from, To: l.to})
	}
	return n
}

func TestShorterLatenciesLeaveWaitsAsTheyAre(t *testing.T) {
	for _, lower := range []float64{8000, 12000} {
		n := compileToday(t, diamond(lower))
		if n.LatencyScale > 0.5 {
			t.Fatalf("latencies are scaled by %g", n.LatencyScale)
		}
		measure := func() (wait, delay stats.Estimate) {
			plan, tallies := engine.NewPlan(&n.Network, engine.Watch{}), [stats.Replications]*engine.Tally{}
			for r := range tallies {
				run := plan.NewReplication(engine.Stream{Replicate: r}, nil)
				run.Advance(15_000)
				run.Discard(nil)
				run.Advance(40_000)
				tallies[r] = &run.Tallies[engine.All]
			}
			return meanWait(func(r int) *engine.Tally { return tallies[r] }), stats.Mean(func(r int) *stats.Moments { return &tallies[r].Delay })
		}
		wait, delay := measure()
		n.LatencyScale = 1
		fullWait, fullDelay := measure()
		if math.Abs(wait.Value-fullWait.Value) > 2*wait.HalfWidth() || math.Abs(delay.Value-fullDelay.Value) > 2*delay.HalfWidth() {
			t.Errorf("wait %+v and delay %+v, but in full %+v and %+v", wait, delay, fullWait, fullDelay)
		}
	}
}

func TestLatenciesStayWhereJobsReturn(t *testing.T) {
	n := &model.Network{Name: "loop", Nodes: []model.Resource{{Name: "a", Rate: new(5.0), Latency: 1e4}}}
	n.Flows = []model.Flow{{Name: "twice", Path: []string{"a", "a"}, Rate: 1}}
	if scale := compileToday(t, n).LatencyScale; scale != 1 {
		t.Errorf("latencies are scaled by %g", scale)
	}
}
