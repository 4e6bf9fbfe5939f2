package simulate_test

import (
	"math"
	"testing"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/model/simulate"
)

func parse(t testing.TB, text string) *model.Network {
	t.Helper()
	file, err := format.Parse("m.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return file.Network
}

func simulated(t *testing.T, text string) *result.Result {
	t.Helper()
	return run(t, parse(t, text), simulate.Options{Precision: 0.03})
}

// Four replicas of five lose one, so that M/M/1 has 3/s of 4/s. Of five servers one is
// lost, and then half are absent, which leaves M/M/2 with a load of 1: a third must wait.
func TestOnlyWhatIsInServiceServes(t *testing.T) {
	r := simulated(t, `
nodes:
  api: {rate: 4, replicas: 5}
  desk: {rate: 12, servers: 5, shrinkage: 50%}
arrivals: {api: 12, desk: 12}
scenarios: {zone: {lose: {"*": 20%}}}
targets:
  - {delay: 2, node: api, scenarios: [zone]}
  - {overflow: 0.9, buffer: 2, node: api, scenarios: [zone]}
  - {wait_probability: 50%, node: desk, scenarios: [zone]}
  - {utilization: 90%, node: api, scenarios: [zone]}`)
	for i, want := range []float64{1, 0.75 * 0.75, 1.0 / 3, 0.75} {
		near(t, string(r.Targets[i].Metric), r.Targets[i].Value, want, 0.05)
	}
	near(t, "the jobs at all replicas", r.Queues[0].MeanJobs, 12, 0.05)
}

// A server with no room passes λ/(1 + λ) on, so the next is stable though it is offered
// five times its rate. Nobody waits at the first: a job is within any limit unless it is lost.
func TestAQueueThatShedsIsStableFarIntoOverload(t *testing.T) {
	r := simulated(t, `
nodes: {gate: {rate: 1, waiting_room: 0}, next: {rate: 2}}
arrivals: {gate: 10}
routing: {gate: {next: 1}}
targets: [{loss: 95%}, {utilization: 60%, node: next}, {wait: 1, percentile: 50, node: gate},
  {loss: 1e-9, node: next}, {overflow: 1e-9, buffer: 2, node: gate}]`)
	near(t, "the loss", r.Targets[0].Value, 10.0/11, 0.02)
	near(t, "the gate's loss", r.Queues[0].Loss, 10.0/11, 0.02)
	near(t, "the utilization behind it", r.Targets[1].Value, 5.0/11, 0.05)
	median := r.Targets[2]
	near(t, "the share within the limit", median.ShareWithin, 1.0/11, 0.05)
	if median.Value != nil || median.Met == nil || *median.Met || r.Status != result.Missed {
		t.Errorf("a median that loss puts out of reach is %+v, and the status %s", median, r.Status)
	}
	for _, none := range r.Targets[3:] {
		if none.Met == nil || !*none.Met || *none.High != 0 {
			t.Errorf("the %s that cannot happen at %s is %+v", none.Metric, none.Subject, none)
		}
	}
}

// Where patience has the mean of a service, every job leaves at the rate 1, served or not,
// and their number is Poisson. One server is then busy 1 − 1/e of the time.
func TestCallersWhoHangUp(t *testing.T) {
	r := simulated(t, `
nodes: {agent: {rate: 1, patience: 1}}
arrivals: {agent: 1}
targets: [{loss: 50%, flow: default}, {wait_probability: 70%, node: agent}]`)
	near(t, "the loss", r.Targets[0].Value, 1/math.E, 0.04)
	near(t, "the chance of waiting", r.Targets[1].Value, 1-1/math.E, 0.04)
	near(t, "the mean of jobs", r.Queues[0].MeanJobs, 1, 0.04)
}

// The link that stays loses half of its 1 packet a second, and the failure cuts off 3 more.
func TestLossCountsWhatAFailureCutsOff(t *testing.T) {
	r := simulated(t, `
packet_size: 125000B
links: [{from: A, to: B, rate: 1, waiting_room: 0}, {from: B, to: C, rate: 9}]
demands: [{from: A, to: B, rate: 1}, {from: B, to: C, rate: 3}]
scenarios: {cut: {down: [B--C]}}
targets: [{loss: 90%}, {loss: 90%, flow: B->C}]`)
	near(t, "the loss of all", r.Targets[0].Value, 3.5/4, 0.02)
	near(t, "the loss of the demand", r.Targets[1].Value, 1, 0)
	if r.Status != result.Missed {
		t.Errorf("the status is %s", r.Status)
	}
}
