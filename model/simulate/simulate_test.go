package simulate_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/model/simulate"
)

// tandem is nodes in a row, with the given rates.
func tandem(arrivals float64, rates []float64, targets ...model.Target) *model.Network {
	n := &model.Network{Name: "tandem", Arrivals: []model.Arrival{{Node: "n0", Rate: arrivals}}, Targets: targets}
	for i, rate := range rates {
		n.Nodes = append(n.Nodes, model.Resource{Name: sample.Node(i), Rate: &rate})
		if i > 0 {
			n.Routing = append(n.Routing, model.Move{From: sample.Node(i - 1), To: sample.Node(i), Probability: 1})
		}
	}
	return n
}

// line is five links in a row that serve one packet a second, half loaded.
func line() *model.Network {
	n := &model.Network{Name: "line", PacketSize: 125, Demands: []model.Demand{{Name: "through", From: "n0", To: "n5", Rate: 500}}}
	for i := range 5 {
		n.Links = append(n.Links, model.Link{Resource: model.Resource{Name: fmt.Sprint("link", i), Rate: new(1000.0)}, From: sample.Node(i), To: sample.Node(i + 1)})
	}
	return n
}

func run(t *testing.T, n *model.Network, options simulate.Options) *result.Result {
	t.Helper()
	// Long enough for the race detector on a busy machine.
	options.TimeLimit = cmp.Or(options.TimeLimit, 20*time.Minute)
	r, err := simulate.Run(t.Context(), n, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(t *testing.T, what string, got *float64, want, tolerance float64) {
	t.Helper()
	if got == nil {
		t.Errorf("%s: no figure, want %g", what, want)
	} else if math.Abs(*got-want) > tolerance*want {
		t.Errorf("%s = %g, want %g within %g%%", what, *got, want, 100*tolerance)
	}
}

func warns(t *testing.T, r *result.Result, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(r.Warnings, "\n"), text) {
		t.Errorf("no warning says %q: %q", text, r.Warnings)
	}
}

func TestFeedbackHasTakacsJitter(t *testing.T) {
	n := tandem(0.4, []float64{1}, model.Target{Metric: model.Jitter, Limit: 10})
	n.Routing = []model.Move{{From: "n0", To: "n0", Probability: 0.5}}
	r := run(t, n, simulate.Options{})
	near(t, "jitter", r.Targets[0].Value, 10*math.Sqrt(0.95/0.55), 0.03)
	near(t, "predicted jitter", r.Targets[0].Predicted, 10, 1e-9)
	near(t, "hops", r.Flows[0].Hops, 2, 0.01)
	near(t, "jobs", r.Queues[0].MeanJobs, 4, 0.03)
	if r.Status != result.Missed || r.Accuracy != result.Simulated {
		t.Errorf("status %s and accuracy %s, want missed and simulated", r.Status, r.Accuracy)
	}
}

func TestPacketsKeepTheirSize(t *testing.T) {
	for _, c := range []struct {
		keep          bool
		delay, jitter float64
	}{{false, 10, math.Sqrt(20)}, {true, 12.5, 7.5}} {
		n := line()
		n.KeepPacketSize = c.keep
		flow := run(t, n, simulate.Options{Precision: 0.01}).Flows[0]
		near(t, "delay", flow.Delay, c.delay, 0.015)
		near(t, "jitter", flow.Jitter, c.jitter, 0.025)
	}
}

func TestWaitsInARowAreNotIndependent(t *testing.T) {
	n := tandem(0.3, []float64{1, 1, 1, 1, 1}, model.Target{Metric: model.Wait, Percentile: 99, Limit: 100})
	near(t, "99th percentile", run(t, n, simulate.Options{Precision: 0.01}).Targets[0].Value, 11.4, 0.02)
}

func TestPercentilesBehindALongLatency(t *testing.T) {
	n := tandem(0.5, []float64{1},
		model.Target{Metric: model.Delay, Percentile: 90, Limit: 1005}, model.Target{Metric: model.Delay, Percentile: 90, Limit: 1004.2},
		model.Target{Metric: model.Wait, Percentile: 40, Limit: 1})
	n.Nodes[0].Latency = 1000
	rows := run(t, n, simulate.Options{}).Targets
	near(t, "90th percentile", rows[0].Value, 1000+2*math.Log(10), 2e-4)
	near(t, "a wait that half the jobs do not have", rows[2].Value, 0, 0)
	if rows[0].Met == nil || !*rows[0].Met || rows[1].Met == nil || *rows[1].Met {
		t.Errorf("1004.6 s must meet 1005 s and miss 1004.2 s: %v, %v", rows[0].Met, rows[1].Met)
	}
}

func TestVerdicts(t *testing.T) {
	for limit, want := range map[float64]result.Status{2.2: result.Met, 2: result.Inconclusive, 1.8: result.Missed} {
		r := run(t, tandem(0.5, []float64{1}, model.Target{Metric: model.Delay, Limit: limit}), simulate.Options{})
		met := r.Targets[0].Met
		if r.Status != want || (met == nil) != (want == result.Inconclusive) || (len(r.Warnings) > 0) != (met == nil) {
			t.Errorf("a delay of 2 against %g: %s with warnings %q, want %s", limit, r.Status, r.Warnings, want)
		}
	}
}

func TestManyBindingRowsAreNotMissedByChance(t *testing.T) {
	n := &model.Network{Name: "apart", Targets: []model.Target{{Metric: model.Delay, Node: "*", Limit: 2}}}
	for i := range 200 {
		n.Nodes = append(n.Nodes, model.Resource{Name: sample.Node(i), Rate: new(0.6)})
		n.Arrivals = append(n.Arrivals, model.Arrival{Node: sample.Node(i), Rate: 0.1})
	}
	r, above := run(t, n, simulate.Options{Precision: 0.05, TimeLimit: 30 * time.Second}), 0
	for _, row := range r.Targets {
		if row.Met != nil && !*row.Met {
			above++
		}
	}
	if above == 0 || r.Status != result.Inconclusive {
		t.Errorf("%d rows lie above and the status is %s; want a few, and inconclusive", above, r.Status)
	}
}

func TestTooFewEventsAreSaid(t *testing.T) {
	r := run(t, tandem(0.5, []float64{1},
		model.Target{Metric: model.Overflow, Buffer: 60, Node: "n0", Limit: 1e-15},
		model.Target{Metric: model.Overflow, Buffer: 60, Node: "n0", Limit: 1e-3}), simulate.Options{TimeLimit: 20 * time.Second})
	rare, loose := r.Targets[0], r.Targets[1]
	if rare.Value != nil || rare.Met != nil || r.Status != result.Inconclusive {
		t.Errorf("an overflow of 1e-18 gave %v, met %v, status %s", rare.Value, rare.Met, r.Status)
	}
	if loose.Value != nil || loose.Met == nil || !*loose.Met || *loose.High <= 0 {
		t.Errorf("a loose limit must be met by a bound alone: %+v", loose)
	}
	warns(t, r, "Too few events")
}

func TestAQueueNearSaturationSpoilsOnlyItsOwnFigures(t *testing.T) {
	r := run(t, tandem(0.5, []float64{1, 0.50001},
		model.Target{Metric: model.Delay, Node: "n0", Limit: 3}, model.Target{Metric: model.Delay, Limit: 1e4}), simulate.Options{TimeLimit: 30 * time.Second})
	near(t, "delay at the first queue", r.Targets[0].Value, 2, 0.03)
	// The true delay is 1e5. A run from empty shows far less than the limit.
	if whole := r.Targets[1]; whole.Value != nil || whole.Met != nil {
		t.Errorf("the whole delay has a figure before warm-up: %+v", whole)
	}
	warns(t, r, "warm-up")
}

func TestScenarios(t *testing.T) {
	n := tandem(0.5, []float64{1}, model.Target{Metric: model.Delay, Limit: 3}, model.Target{Metric: model.Delay, Limit: 3, Scenarios: []string{"base", "night"}})
	n.Scenarios = []model.Scenario{{Name: "night", Scale: 0.5}, {Name: "sale", Scale: 1.5}}
	r := run(t, n, simulate.Options{})
	near(t, "delay in the sale", r.Targets[0].Value, 4, 0.03)
	near(t, "delay outside it", r.Targets[1].Value, 2, 0.03)
	near(t, "the queue at its busiest", r.Queues[0].MeanDelay, 4, 0.03)
	if r.Status != result.Missed || r.Targets[0].Scenario != "sale" || r.Targets[1].Scenario != "base" {
		t.Errorf("status %s, with rows in %s and %s", r.Status, r.Targets[0].Scenario, r.Targets[1].Scenario)
	}

	n.Scenarios[1].Scale = 2
	r = run(t, n, simulate.Options{})
	near(t, "delay in the stable scenarios", r.Targets[1].Value, 2, 0.03)
	if r.Status != result.Unstable || r.Targets[0].Value != nil || r.Queues[0].MeanDelay != nil {
		t.Errorf("status %s with a delay of %v in an unstable scenario", r.Status, r.Targets[0].Value)
	}
	warns(t, r, "no steady state")
}

// The formulas find the base case worse. In truth jobs that return make "loop" worse.
func TestTheWorstScenarioIsFoundBySimulation(t *testing.T) {
	n := tandem(0.9, []float64{1}, model.Target{Metric: model.Jitter, Limit: 11})
	n.Nodes = append(n.Nodes, model.Resource{Name: "n1", Rate: new(1.01)})
	n.Routing = []model.Move{{From: "n1", To: "n1", Probability: 0.5}}
	n.Scenarios = []model.Scenario{{Name: "loop", Traffic: model.Traffic{Sources: []model.Source{
		{Flow: model.DefaultFlow, Node: "n0", Rate: 0}, {Flow: model.DefaultFlow, Node: "n1", Rate: 0.4}}}}}
	if r := run(t, n, simulate.Options{Precision: 0.05}); r.Status != result.Missed || r.Targets[0].Scenario != "loop" {
		t.Errorf("status %s in %s, want missed in loop", r.Status, r.Targets[0].Scenario)
	}
}

func TestASeedGivesOneResultOnAnyNumberOfCores(t *testing.T) {
	n := tandem(0.5, []float64{1, 2}, model.Target{Metric: model.Delay, Percentile: 90, Limit: 9},
		model.Target{Metric: model.Overflow, Buffer: 4, Limit: 0.5}, model.Target{Metric: model.Overflow, Buffer: 9, PerBusyCycle: true, Limit: 0.5})
	n.Scenarios = []model.Scenario{{Name: "sale", Scale: 1.2}}
	on := func(cores int, seed uint64) *result.Result {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return run(t, n, simulate.Options{Seed: seed, Precision: 0.05})
	}
	if one := on(1, 7); !reflect.DeepEqual(one, on(5, 7)) || reflect.DeepEqual(one, on(1, 8)) {
		t.Error("the result must depend on the seed, and on nothing else")
	}
}

func TestCancelAndTimeLimit(t *testing.T) {
	n := tandem(0.5, []float64{1}, model.Target{Metric: model.Delay, Limit: 2})
	ctx, cancel := context.WithCancel(t.Context())
	var seen simulate.Progress
	_, err := simulate.Run(ctx, n, simulate.Options{Precision: 1e-9, Progress: func(p simulate.Progress) { seen = p; cancel() }})
	if !errors.Is(err, context.Canceled) || seen.Visits == 0 || seen.Scenarios != 1 {
		t.Errorf("got %v after %+v, want a cancelled run with progress", err, seen)
	}
	r := run(t, n, simulate.Options{TimeLimit: time.Nanosecond})
	if r.Status != result.Inconclusive || r.Targets[0].Value != nil {
		t.Errorf("with no time: status %s and value %v", r.Status, r.Targets[0].Value)
	}
	warns(t, r, "time limit")
}

func TestBadOptions(t *testing.T) {
	var problems model.Problems
	_, err := simulate.Run(t.Context(), line(), simulate.Options{Precision: math.NaN(), TimeLimit: -1})
	if !errors.As(err, &problems) || len(problems) != 2 {
		t.Errorf("got %v, want two problems", err)
	}
}

func TestNoTraffic(t *testing.T) {
	if r := run(t, tandem(0, []float64{1}, model.Target{Metric: model.Delay, Limit: 2}), simulate.Options{}); r.Status != result.Met {
		t.Errorf("status %s, want met", r.Status)
	}
}

func Example() {
	n := &model.Network{
		Name:     "counter",
		Nodes:    []model.Resource{{Name: "clerk", Rate: new(1.0)}},
		Arrivals: []model.Arrival{{Node: "clerk", Rate: 0.5}},
		Targets:  []model.Target{{Metric: model.Delay, Limit: 2.5}},
	}
	r, err := simulate.Run(context.Background(), n, simulate.Options{Seed: 1})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%s: %.1f s\n", r.Status, *r.Targets[0].Value)
	// Output: met: 2.0 s
}
