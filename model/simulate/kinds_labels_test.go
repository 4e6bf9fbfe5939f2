package simulate_test

import (
	"math/rand/v2"
	"testing"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
)

// giveKind makes a resource a random kind of queue. Times are of the order of a second.
func giveKind(rng *rand.Rand, r *model.Resource, link bool) {
	if r.Servers.Infinite {
		return
	}
	switch rng.IntN(8) {
	case 0, 1:
		r.Discipline = model.Shared
	case 2, 3:
		r.Discipline = model.Priority
	case 4:
		r.WaitingRoom = new(rng.IntN(2) * rng.IntN(6))
	case 5:
		if r.Patience = 0.2 + 2*rng.Float64(); rng.IntN(2) == 0 {
			r.WaitingRoom = new(1 + rng.IntN(4))
		}
	}
	if count := 2 + rng.IntN(2); !link && rng.IntN(3) == 0 {
		r.Replicas = model.Replicas{Min: count, Max: count}
	}
	if servers, _ := r.Servers.Range(); servers > 2 && rng.IntN(3) == 0 {
		r.Shrinkage = 0.25
	}
}

// randomKinds draws a network of nodes, or of links, that mixes all the kinds of queue.
func randomKinds(rng *rand.Rand) *model.Network {
	n := []func(*rand.Rand) *model.Network{randomJobs, randomJobs, randomJobs, randomPackets}[rng.IntN(4)](rng)
	n.KeepPacketSize = false
	for i, r := range n.Resources() {
		giveKind(rng, r, i >= len(n.Nodes))
	}
	for i := range n.Demands {
		n.Demands[i].Priority = rng.IntN(3)
	}
	queues := model.Target{Link: "*"}
	if len(n.Links) == 0 {
		queues = model.Target{Node: "*"}
		// A second class at the entry, whose queue nothing upstream disturbs.
		urgent := model.Flow{Name: "urgent", Rate: 0.3, Path: []string{sample.Node(0)}, Priority: 1}
		if rng.IntN(4) == 0 {
			urgent.Path = append(urgent.Path, sample.Node(0))
			urgent.Work = []model.Work{{Node: sample.Node(0), Factor: 2, Visit: 2}}
		}
		n.Flows = append(n.Flows, urgent)
	}
	outage := model.Scenario{Name: "outage"}
	for _, r := range n.Nodes {
		if servers, _ := r.Servers.Range(); (r.Replicated() || servers > 2) && rng.IntN(2) == 0 {
			outage.Lose = append(outage.Lose, model.Outage{Pattern: r.Name, Count: 1})
		}
	}
	if len(outage.Lose) > 0 {
		n.Scenarios = append(n.Scenarios, outage)
	}

	n.Targets = n.Targets[:len(n.Targets)-1] // that per busy cycle, which is refused here
	for i := range n.Targets {
		if t := &n.Targets[i]; t.Percentile > 0 {
			// A percentile takes very long to measure where loss nearly puts it out of reach,
			// or where it is nearly 0. A far limit asks for less precision there.
			t.Percentile, t.Limit = t.Percentile-15, 20
		}
	}
	loss, waiting := queues, queues
	loss.Metric, loss.Limit, waiting.Metric, waiting.Limit = model.Loss, 0.5, model.WaitProbability, 0.9
	n.Targets = append(n.Targets, loss, waiting, model.Target{Metric: model.Loss, Limit: 0.5}, model.Target{Metric: model.Loss, Limit: 0.5, Flow: "*"})
	return n
}

func TestIntervalsContainExactFiguresOfEveryKindOfQueue(t *testing.T) {
	// These networks have more figures, and some that are slow to measure.
	trial := labelTrial{networks: *labelNetworks * 2 / 3, precision: 2 * *labelPrecision, classes: 13}
	checkLabels(t, trial, func(_ uint64, rng *rand.Rand) *model.Network { return randomKinds(rng) })
}
