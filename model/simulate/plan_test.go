package simulate_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/model/simulate"
)

// inShifts runs a model through periods of one length, each with a scale of its traffic and,
// unless servers is nil, so many of them at its one node.
func inShifts(t *testing.T, text string, length time.Duration, scales []float64, servers []int) *result.Result {
	t.Helper()
	file, err := format.Parse("m.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	n, options := file.Network, simulate.Options{Seed: 1, TimeLimit: time.Second / 2}
	n.Plan = &model.Plan{}
	for k, scale := range scales {
		start := time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC).Add(time.Duration(k) * length)
		n.Plan.Periods = append(n.Plan.Periods, model.Period{Name: fmt.Sprint("p", k), Start: start, End: start.Add(length), Scale: scale})
		if servers != nil {
			held := result.Resource{Name: n.Nodes[0].Name, Rate: *n.Nodes[0].Rate, Servers: &servers[k]}
			options.Periods = append(options.Periods, result.Period{Name: fmt.Sprint("p", k), Cost: new(0.0), Resources: []result.Holding{{Resource: held}}})
		}
	}
	r, err := simulate.Run(t.Context(), n, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func wantNear(t *testing.T, what string, row result.Target, want float64) {
	t.Helper()
	if row.Value == nil || row.Accuracy != result.Simulated {
		t.Fatalf("%s: target %d has no simulated figure", what, row.Index)
	}
	if math.Abs(*row.Value-want) > max(*row.High-*row.Low, 1e-9) || *row.High-*row.Low > 0.4*want {
		t.Errorf("%s: target %d is %v (%v to %v), want %v", what, row.Index, *row.Value, *row.Low, *row.High, want)
	}
}

func TestEqualPeriodsSettleAtTheSteadyState(t *testing.T) {
	t.Parallel()
	const targets = "targets: [{delay: 2}, {wait: 1, flow: low}, {utilization: 90%, node: a}, {wait_probability: 0.9, node: a}, {overflow: 0.5, buffer: 2, node: a}"
	for node, more := range map[string]string{
		"rate: 1, servers: 3":                     ", {wait: 2, percentile: 90}, {jitter: 2}",
		"rate: 3, scv: 0, latency: 1":             "",
		"rate: 1, servers: 3, discipline: shared": "",
		"rate: 3, discipline: priority":           "",
		"rate: 1.5, replicas: 2":                  "",
		"rate: 1, servers: 2, waiting_room: 2":    ", {loss: 0.1}",
		"rate: 1, servers: 2, patience: 2s":       ", {loss: 0.1}",
	} {
		r := inShifts(t, "{nodes: {a: {"+node+"}}, flows: {high: {path: [a], rate: 1, priority: 1}, low: {path: [a], rate: 1}}, "+targets+more+"]}", 150*time.Second, []float64{1, 1, 1}, nil)
		for _, row := range r.Periods[1].Targets {
			if row.Predicted == nil {
				t.Fatalf("%s: %+v was not simulated", node, row)
			}
			if exact := row.Metric != model.Overflow || !strings.Contains(node, "scv"); exact {
				wantNear(t, node, row, *row.Predicted)
			}
		}
	}
}

// The chance of waiting in each period follows from Kolmogorov's equations for the number of
// jobs. Servers are only added here, so that number alone is a Markov chain.
func TestQueuesCarryOverAsTheForwardEquationsSay(t *testing.T) {
	rates, servers := []float64{3, 4.5, 1, 5}, []int{2, 3, 4, 6}
	r := inShifts(t, "{nodes: {a: {rate: 1, servers: auto}}, arrivals: {a: 1}, targets: [{wait_probability: 0.3, node: a}]}", 4*time.Second, rates, servers)
	const step, steps = 1e-3, 4000
	p := make([]float64, 80)
	p[0] = 1
	for k := range rates {
		waiting := 0.0
		for range steps {
			next := append([]float64(nil), p...)
			for jobs := range len(p) - 1 {
				net := step * (rates[k]*p[jobs] - float64(min(jobs+1, servers[k]))*p[jobs+1])
				next[jobs], next[jobs+1] = next[jobs]-net, next[jobs+1]+net
				if jobs >= servers[k] {
					waiting += p[jobs] / steps
				}
			}
			p = next
		}
		wantNear(t, fmt.Sprint("period ", k), r.Periods[k].Targets[0], waiting)
	}
	if quiet := r.Periods[2]; !r.CarriedOver || quiet.Status != result.Missed || *quiet.Targets[0].Predicted > 0.03 {
		t.Errorf("the quiet period is %s, and alone %v", quiet.Status, *quiet.Targets[0].Predicted)
	}
}

// Jobs come every second and take ten. Ten servers just keep up. When five go off duty, those
// who finish first leave, and then the queue grows by a job every two seconds.
func TestServersWhoGoOffDutyFinishTheirJobs(t *testing.T) {
	r := inShifts(t, "{nodes: {a: {service_time: 10s, scv: 0, servers: auto}}, arrivals: {a: {rate: 1, scv: 0}}, targets: [{wait: 1}]}", 100*time.Second, []float64{1, 1}, []int{11, 5})
	wantNear(t, "before", r.Periods[0].Targets[0], 0)
	// The i-th five jobs start at 5 + 10i after the first of them came, having come 5i after it.
	wantNear(t, "after", r.Periods[1].Targets[0], 5+5*9.5)
}

func TestPeriodsTooBusyForTheTimeLimitAreSimulatedAlone(t *testing.T) {
	r := inShifts(t, "{nodes: {a: {rate: 1000}}, arrivals: {a: 500}, targets: [{delay: 1}]}", time.Hour, []float64{1, 1}, nil)
	if r.CarriedOver || !strings.Contains(fmt.Sprint(r.Warnings), "within the time limit") {
		t.Errorf("carried over: %v, with warnings %q", r.CarriedOver, r.Warnings)
	}
}

func TestPeriodsWithoutTimesAreSimulatedAlone(t *testing.T) {
	file, err := format.Parse("m.yaml", []byte("{nodes: {a: {rate: 10}}, arrivals: {a: 2}, targets: [{delay: 0.15}], plan: {periods: {now: {}, later: {scale: 2.5}}}}"))
	if err != nil {
		t.Fatal(err)
	}
	r, err := simulate.Run(t.Context(), file.Network, simulate.Options{Seed: 1})
	if err != nil || r.CarriedOver || r.Periods[0].Status != result.Met || r.Status != result.Missed {
		t.Fatalf("got %+v, %v", r, err)
	}
	wantNear(t, "later", r.Targets[0], 0.2)
}
