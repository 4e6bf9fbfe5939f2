package optimize_test

import (
	"math"
	"testing"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
)

// One server with constant service and one place to wait loses 1 − 1/(e^−ρ + ρ), which is more
// than the formulas think. Each way of being absent here leaves two such queues, or one.
func TestVerifyCorrectsALossWhereSomeAreOutOfService(t *testing.T) {
	for name, c := range map[string]struct {
		node   model.Resource
		queues float64
	}{
		"replicas": {model.Resource{Replicas: model.Replicas{Min: 3, Max: 3}}, 2},
		"servers":  {model.Resource{Servers: model.Servers{Min: 4, Max: 4}, Shrinkage: 0.5}, 1},
	} {
		c.node.Name, c.node.SCV, c.node.WaitingRoom, c.node.Cost = "q", new(0.0), new(1), model.Cost{PerRate: 1}
		n := &model.Network{
			Name: name, Nodes: []model.Resource{c.node},
			Arrivals:  []model.Arrival{{Node: "q", Rate: 1}},
			Scenarios: []model.Scenario{{Name: "zone", Lose: []model.Outage{{Pattern: "q", Count: 1}}}},
			Targets:   []model.Target{{Metric: model.Loss, Limit: 0.05}},
		}
		trueLoss := func(r *result.Result) float64 {
			rho := 1 / c.queues / r.Resources[0].Rate
			return 1 - 1/(math.Exp(-rho)+rho)
		}
		plain, err := optimize.Solve(t.Context(), n, optimize.Options{})
		if err != nil {
			t.Fatal(err)
		}
		r := verified(t, n)
		if row := r.Targets[0]; trueLoss(plain) < 0.06 || trueLoss(r) > 0.05 || trueLoss(r) < 0.044 || row.Scenario != "zone" || row.Accuracy != result.Simulated {
			t.Errorf("%s: the true loss goes from %g to %g, shown as %s in %s", name, trueLoss(plain), trueLoss(r), row.Accuracy, row.Scenario)
		}
	}
}

// A server with no room passes on half of the jobs, at gaps of two exponential times. So the next
// is E₂/M/1, whose delay is 1/(μ(1−σ)) with σ = (1/(1 + μ(1−σ)))². Offered all jobs, it would be unstable.
func TestVerifyCorrectsAQueueBehindALoss(t *testing.T) {
	r := verified(t, &model.Network{
		Name:     "thinned",
		Nodes:    []model.Resource{{Name: "gate", Rate: new(1.0), WaitingRoom: new(0)}, {Name: "next", Cost: model.Cost{PerRate: 1}}},
		Arrivals: []model.Arrival{{Node: "gate", Rate: 1}},
		Routing:  []model.Move{{From: "gate", To: "next", Probability: 1}},
		Targets:  []model.Target{{Metric: model.Delay, Node: "next", Limit: 2}},
	})
	if !r.Status.Holds() {
		t.Fatalf("status %s: %q", r.Status, r.Warnings)
	}
	rate, sigma := r.Resources[1].Rate, 0.0
	for range 1000 {
		sigma = math.Pow(1+rate*(1-sigma), -2)
	}
	if delay := 1 / (rate * (1 - sigma)); delay > 2 || delay < 1.9 {
		t.Errorf("the true delay at a rate of %g is %g, want just below 2", rate, delay)
	}
}
