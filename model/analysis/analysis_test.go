package analysis_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/result"
)

// Bolch, Greiner, de Meer and Trivedi, Queueing Networks and Markov Chains,
// example 7.4, as the Octave queueing package quotes it.
func TestPublishedOpenNetwork(t *testing.T) {
	r := analyzed(t, `
nodes: {cpu: {service_time: 0.04}, printer: {service_time: 0.03}, disk: {service_time: 0.06}, io: {service_time: 0.05}}
arrivals: {io: 4}
routing: {io: {cpu: 1}, cpu: {printer: 0.5, disk: 0.5}, printer: {cpu: 1}, disk: {cpu: 0.6}}`, analysis.Options{})
	for i, want := range []struct{ traffic, delay float64 }{{20, 0.2}, {10, 0.043}, {10, 0.15}, {4, 0.0625}} {
		agrees(t, "traffic", r.Queues[i].ArrivalRate, want.traffic, 1e-12)
		agrees(t, "delay", *r.Queues[i].MeanDelay, want.delay, 0.004)
	}
	agrees(t, "hops", *r.Flows[0].Hops, 11, 1e-12)
	agrees(t, "exit rate", r.Queues[2].ExitRate, 4, 1e-12)
}

// The Octave queueing package's M/M/2 example.
func TestPublishedTwoServers(t *testing.T) {
	q := analyzed(t, "nodes: {a: {servers: 2, rate: 5}}\narrivals: {a: 9}", analysis.Options{}).Queues[0]
	agrees(t, "jobs waiting", 9**q.MeanWait, 7.674, 1e-4)
	agrees(t, "delay", *q.MeanDelay, 1.053, 5e-4)
}

// In every network, what enters leaves, and Little's law holds for it as a whole.
func TestConservationOnRandomNetworks(t *testing.T) {
	for seed := range 60 {
		random := sample.New(seed)
		n := random.Services(1 + seed%9)
		n.Scenarios, n.Transit = nil, nil
		r, err := analysis.Evaluate(t.Context(), n, analysis.Options{Capacities: random.Design(n)})
		if err != nil {
			t.Fatal(err)
		}
		var entering, leaving, byFlow, byQueue float64
		for _, f := range r.Flows {
			entering, byFlow = entering+f.Rate, byFlow+f.Rate**f.Delay
		}
		for i, q := range r.Queues {
			if q.ArrivalRate > 0 {
				leaving, byQueue = leaving+q.ExitRate, byQueue+*q.MeanJobs+q.ArrivalRate*n.Nodes[i].Latency
			}
		}
		agrees(t, "traffic leaving", leaving, entering, 1e-10)
		agrees(t, "jobs present", byFlow, byQueue, 1e-10)
	}
}

const square = `packet_size: 1000B
defaults: {link: {rate: 10Mbps}}
links: [{from: A, to: B}, {from: B, to: D, latency: 2ms}, {from: A, to: C}, {from: C, to: D}, {from: D, to: E}]
`

func queueNamed(t *testing.T, r *result.Result, name string) result.Queue {
	t.Helper()
	for _, q := range r.Queues {
		if q.Name == name {
			return q
		}
	}
	t.Fatalf("no queue %s", name)
	return result.Queue{}
}

func TestEqualCostRoutesShareTrafficAndAddJitter(t *testing.T) {
	r := analyzed(t, square+"demands: [{from: A, to: D, rate: 4Mbps}]", analysis.Options{})
	agrees(t, "traffic", queueNamed(t, r, "A--B:A->B").ArrivalRate, 2e6, 1e-12)
	// Each link takes 1 ms, and the routes differ by 2 ms.
	agrees(t, "delay", *r.Flows[0].Delay, 0.003, 1e-12)
	agrees(t, "jitter", *r.Flows[0].Jitter, math.Sqrt(3)*0.001, 1e-12)
}

func TestFailuresRerouteOrCutOff(t *testing.T) {
	r := analyzed(t, square+`demands: [{from: A, to: E, rate: 4Mbps}, {name: pinned, from: A, to: D, rate: 1Mbps, path: [A, B, D]}]
scenarios: {cut: {down: each-link, scale: 2}}`, analysis.Options{})
	lost := map[string]float64{"cut/A--B": 2e6, "cut/B--D": 2e6, "cut/D--E": 8e6}
	for _, s := range r.Scenarios {
		if s.LostTraffic != lost[s.Name] {
			t.Errorf("%s loses %g, want %g", s.Name, s.LostTraffic, lost[s.Name])
		}
	}
	if q := queueNamed(t, r, "A--B:A->B"); q.Scenario != "cut/A--C" || q.ArrivalRate != 10e6 || q.MeanWait != nil || r.Status != result.Unstable {
		t.Errorf("%s, with %+v", r.Status, q)
	}
	if !strings.Contains(strings.Join(r.Warnings, "\n"), "D--E down") {
		t.Errorf("no warning names the link: %q", r.Warnings)
	}
}

func TestRoutersQueueAtBothEnds(t *testing.T) {
	r := analyzed(t, square+"nodes: {A: {rate: 1500}, E: {rate: 1500}}\ndemands: [{from: A, to: E, rate: 4Mbps}]", analysis.Options{})
	agrees(t, "hops", *r.Flows[0].Hops, 5, 1e-12)
	agrees(t, "packets at the origin", r.Queues[0].ArrivalRate, 500, 1e-12)
	agrees(t, "packets leaving", r.Queues[1].ExitRate, 500, 1e-12)
}

func TestAnUnstableQueueVoidsOnlyTheFlowsThroughIt(t *testing.T) {
	r := analyzed(t, `nodes: {a: {rate: 1}, b: {rate: 3}, c: {rate: 9}}
flows: {stuck: {arrivals: {a: 2}, routing: {a: {c: 0.5}, c: {a: 0.5}}}, fine: {rate: 1, path: [b]}}
targets: [{jitter: 1, flow: "*"}]`, analysis.Options{})
	if stuck := r.Flows[0]; stuck.Delay != nil || stuck.Jitter != nil || r.Targets[0].Value != nil || *r.Targets[0].Met {
		t.Errorf("an unstable flow has figures: %+v, %+v", stuck, r.Targets[0])
	}
	agrees(t, "the other's jitter", *r.Targets[1].Value, 0.5, 1e-12)
}

func TestPathsCountOnlyThoseThatArrive(t *testing.T) {
	const network = `nodes: {a: {rate: 2}, b: {rate: 1.5, adds: {km: 4}}, c: {rate: 1.75}}
arrivals: {a: 1}
routing: {a: {b: 0.5, c: 0.25}, b: {c: 1}}
transit: [{from: a, to: b, latency: 3s, adds: {km: 2}}]`
	// Each visit takes 1 s. A third go straight, in 2 s, and the rest take 6 s.
	path := analyzed(t, network, analysis.Options{From: "a", To: "c"}).Paths[0]
	agrees(t, "probability", path.Probability, 0.75, 1e-12)
	agrees(t, "delay", *path.Delay, 14.0/3, 1e-12)
	agrees(t, "jitter", *path.Jitter, math.Sqrt(8.0/3+16*2.0/9), 1e-12)
	agrees(t, "distance", path.Adds["km"].Mean, 4, 1e-12)
	if all := analyzed(t, network, analysis.Options{From: "*", To: "*"}).Paths; len(all) != 3 {
		t.Errorf("%d pairs, want 3", len(all))
	}
}

func TestBadOptionsAreProblems(t *testing.T) {
	const network = "nodes: {a: {rate: 2}, b: {}}\narrivals: {a: 1}\nrouting: {a: {b: 1}}"
	sized := map[string]model.Capacity{"a": {Rate: 2}, "b": {Rate: 2}}
	for want, options := range map[string]analysis.Options{
		"what runs today at b": {},
		"no capacity for b":    {Capacities: map[string]model.Capacity{"a": {Rate: 2}}},
		"are no capacity":      {Capacities: map[string]model.Capacity{"a": {Rate: math.NaN()}}},
		"matches no node":      {Capacities: sized, From: "a", To: "z"},
		"both of its ends":     {Capacities: sized, From: "a"},
		"no job goes":          {Capacities: sized, From: "b", To: "a"},
	} {
		if _, err := tryModel(t, network, options); !errors.As(err, new(model.Problems)) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a problem with %q", err, want)
		}
	}
}

func TestTodaysOptionOfOneServerIsNotTakenForACheaperPool(t *testing.T) {
	r := analyzed(t, `
nodes: {q: {options: [{name: small, rate: 5, cost: 22}, {name: big, rate: 5, servers: 2, cost: 2}], current: small}}
arrivals: {q: 4}`, analysis.Options{})
	agrees(t, "the M/M/1 delay", *r.Queues[0].MeanDelay, 1, 1e-12)
	agrees(t, "the cost", *r.Cost, 22, 1e-12)
}

func TestAnOverloadedQueueStillHasAUtilization(t *testing.T) {
	r := analyzed(t, "nodes: {a: {rate: 2}}\narrivals: {a: 5}\ntargets: [{utilization: 0.8, node: a}]", analysis.Options{})
	if row := r.Targets[0]; r.Status != result.Unstable || row.Value == nil || *row.Value != 2.5 || *row.Met {
		t.Errorf("%s, with %+v", r.Status, row)
	}
}
