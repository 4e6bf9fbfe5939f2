package simulate_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/model/simulate"
)

var (
	labelNetworks  = flag.Int("networks", 15, "random networks on which to test the accuracy labels")
	labelPrecision = flag.Float64("precision", 0.05, "precision at which to test the accuracy labels")
)

// randomJobs draws a network of nodes with some of every feature.
func randomJobs(rng *rand.Rand) *model.Network {
	shape := sample.Shape{Nodes: 2 + rng.IntN(4), Feedback: rng.IntN(2) == 0, SCVs: []float64{1}, Servers: []int{1, 1, 1, 1, 3, 0}}
	if rng.IntN(2) == 0 {
		shape.SCVs = []float64{1, 1, 1, 0, 0.5, 3}
	}
	n := sample.Ladder(rng, shape)
	first, last, some := sample.Node(0), sample.Node(shape.Nodes-1), func() string { return sample.Node(rng.IntN(shape.Nodes)) }
	if rng.IntN(2) == 0 {
		n.Nodes[rng.IntN(shape.Nodes)].Latency = rng.Float64()
		n.Transit = []model.Transit{{From: first, To: sample.Node(1), Latency: rng.Float64()}}
	}
	if rng.IntN(2) == 0 {
		fixed := model.Flow{Name: "fixed", Rate: 0.4, Path: []string{some(), some(), some()}[:1+rng.IntN(3)]}
		if rng.IntN(2) == 0 {
			fixed.Work = []model.Work{{Node: fixed.Path[0], Factor: 3}}
		}
		n.Flows = []model.Flow{fixed}
	}
	n.Targets = everyTarget(model.Target{Node: "*"}, model.Target{From: first, To: last, Flow: model.DefaultFlow},
		model.Target{From: first, To: last, Flow: model.DefaultFlow, LoopFree: true})
	return n
}

// randomPackets draws a ring with chords, where equal weights make routes split.
func randomPackets(rng *rand.Rand) *model.Network {
	sites := 4 + rng.IntN(3)
	n := &model.Network{Name: "ring", PacketSize: 125, KeepPacketSize: rng.IntN(3) == 0, Targets: everyTarget(model.Target{Link: "*"})}
	for i := range sites {
		link := model.Resource{Name: fmt.Sprint("link", i), Latency: float64(rng.IntN(2))}
		n.Links = append(n.Links, model.Link{Resource: link, From: sample.Node(i), To: sample.Node((i + 1) % sites)})
		if from, to := sample.Node(i), sample.Node((i+1+rng.IntN(sites-1))%sites); i < 3 {
			n.Demands = append(n.Demands, model.Demand{Name: model.DemandName(from, to), From: from, To: to, Rate: 1000 * (0.5 + rng.Float64())})
		}
	}
	if rng.IntN(2) == 0 {
		n.Nodes = []model.Resource{{Name: sample.Node(1)}}
	}
	if rng.IntN(2) == 0 {
		n.Scenarios = []model.Scenario{{Name: "cut", Down: []string{"link0"}}}
	}
	return n
}

// everyTarget puts every metric on the network, the flows, the queues and the paths.
func everyTarget(queues model.Target, paths ...model.Target) []model.Target {
	var targets []model.Target
	for _, scope := range append(paths, queues, model.Target{}, model.Target{Flow: "*"}) {
		for _, t := range []model.Target{
			{Metric: model.Delay}, {Metric: model.Wait}, {Metric: model.Jitter},
			{Metric: model.Delay, Percentile: 90}, {Metric: model.Wait, Percentile: 95},
		} {
			scope.Metric, scope.Percentile, scope.Limit = t.Metric, t.Percentile, 5
			targets = append(targets, scope)
		}
	}
	return append(targets,
		model.Target{Metric: model.Utilization, Node: queues.Node, Link: queues.Link, Limit: 0.9},
		model.Target{Metric: model.Overflow, Node: queues.Node, Link: queues.Link, Buffer: 3, Limit: 0.5},
		model.Target{Metric: model.Overflow, Buffer: 8, Limit: 0.5},
		model.Target{Metric: model.Overflow, Buffer: 5, PerBusyCycle: true, Limit: 0.5})
}

// pinRates offers each resource between 30% and 70% of what it can serve in its busiest
// scenario, and one that sheds up to twice that.
func pinRates(t *testing.T, rng *rand.Rand, n *model.Network) {
	for _, r := range n.Resources() {
		r.Rate = new(1e9)
	}
	idle := *n
	idle.Targets = nil
	r, err := analysis.Evaluate(t.Context(), &idle, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, resource := range n.Resources() {
		work := 0.0
		for _, q := range r.Queues {
			if q.Resource == resource.Name {
				work = max(work, *q.Utilization*1e9)
			}
		}
		if work == 0 {
			work = 1
		}
		resource.Rate = new(work / (0.3 + 0.4*rng.Float64()))
		if resource.Sheds() {
			*resource.Rate /= 1 + rng.Float64()
		}
	}
}

func TestIntervalsContainExactFigures(t *testing.T) {
	checkLabels(t, labelTrial{networks: *labelNetworks, precision: *labelPrecision, classes: 12}, func(seed uint64, rng *rand.Rand) *model.Network {
		return []func(*rand.Rand) *model.Network{randomJobs, randomJobs, randomPackets}[seed%3](rng)
	})
}

type labelTrial struct {
	networks  int
	precision float64
	// classes is how many metrics, scopes and the like must have an exact figure.
	classes int
}

// checkLabels compares formulas and simulation on random networks. Each checks the
// other: a wrong label, a wrong formula and a wrong interval all fail here.
func checkLabels(t *testing.T, trial labelTrial, draw func(seed uint64, rng *rand.Rand) *model.Network) {
	type score struct{ held, all float64 }
	scores := map[string]score{}
	for seed := range uint64(trial.networks) {
		rng := rand.New(rand.NewPCG(seed, 3))
		n := draw(seed, rng)
		pinRates(t, rng, n)
		formulas, err := analysis.Evaluate(t.Context(), n, analysis.Options{})
		if err != nil {
			t.Fatal(err)
		}
		simulated := run(t, n, simulate.Options{Seed: seed, Precision: trial.precision, TimeLimit: time.Minute})
		for i, want := range formulas.Targets {
			got := simulated.Targets[i]
			if want.Accuracy == result.Approximate || got.Scenario != want.Scenario {
				continue
			}
			if want.ShareWithin != nil && got.ShareWithin != nil && math.Abs(*want.ShareWithin-*got.ShareWithin) > trial.precision/2 {
				t.Errorf("network %d, %s of %s: %.4g are within the limit, but %.4g in simulation", seed, want.Metric, want.Subject, *want.ShareWithin, *got.ShareWithin)
			}
			if want.Value == nil && got.High != nil && got.Value != nil && *got.High > *got.Low && *got.High < 1.1**got.Low {
				t.Errorf("network %d, %s of %s: out of reach, but simulated %.5g", seed, want.Metric, want.Subject, *got.Value)
			}
			if want.Value == nil || got.Value == nil || got.High == nil {
				continue
			}
			// How far the figure lies outside the interval, beyond the formulas' own rounding.
			outside := max(*got.Low-*want.Value, *want.Value-*got.High) - 1e-6**want.Value
			if want.Accuracy == result.UpperBound && *want.Value >= *got.Low {
				continue
			}
			if outside > 0.9*(*got.High-*got.Low) {
				t.Errorf("network %d, %s of %s: %s %.5g, but simulated %.5g to %.5g (%+v)", seed, want.Metric, want.Subject,
					want.Accuracy, *want.Value, *got.Low, *got.High, n.Targets[want.Index])
			}
			for _, kind := range []string{"all", string(want.Metric), string(want.Scope), fmt.Sprint("percentile ", n.Targets[want.Index].Percentile > 0)} {
				s := scores[kind]
				if s.all++; outside <= 0 {
					s.held++
				}
				scores[kind] = s
			}
		}
	}
	for kind, s := range scores {
		t.Logf("%s: %g of %g", kind, s.held, s.all)
		// The figures of one network err together, so a small class gets some slack.
		if kind == "all" && s.held < 0.9*s.all || s.held < 0.9*s.all-math.Sqrt(s.all) {
			t.Errorf("%s: only %g of %g intervals contain the exact figure", kind, s.held, s.all)
		}
	}
	if len(scores) < trial.classes {
		t.Errorf("some kind of figure was never exact: %v", scores)
	}
}
