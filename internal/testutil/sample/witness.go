package sample

import (
	"context"

	"github.com/headroom/headroom/internal/headcount"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/model"
)

// Witnessed returns a small network with queues of any kind, bought in any way, and a design
// that can be bought and just meets its targets. No bound may be above that design's cost.
// With plain set, the queues are first come, first served, without loss, and sources Poisson.
func (r Rand) Witnessed(plain bool) (*model.Network, map[string]model.Capacity) {
	n := r.flows(1 + r.IntN(3))
	if !plain {
		r.diversify(n)
	}
	design := map[string]model.Capacity{}
	for i, peak := range compile(n).Set.System.Peaks {
		design[node(i)] = r.sell(&n.Nodes[i], peak, plain)
	}
	if !plain && r.Chance(0.2) {
		n.Scenarios = append(n.Scenarios, model.Scenario{Name: "outage"})
		for _, node := range n.Nodes {
			if size := design[node.Name]; size.Replicas > 2 || !node.Replicated() && size.Servers > 2 {
				n.Scenarios[len(n.Scenarios)-1].Lose = []model.Outage{pick(r, model.Outage{Pattern: node.Name, Count: 1}, model.Outage{Pattern: node.Name, Share: 0.2})}
			}
		}
	}
	for range 1 + r.IntN(2) {
		n.Targets = append(n.Targets, r.anyTarget(n, plain))
	}
	if n.Validate() != nil || !r.justMet(n, design) {
		return r.Witnessed(plain)
	}
	return n, design
}

// flows returns nodes that a routed flow and some paths visit. The work of a path's visits
// is up to 10,000 times the usual, and it is as much rarer.
func (r Rand) flows(nodes int) *model.Network {
	n := &model.Network{Name: "witnessed"}
	for i := range nodes {
		n.Nodes = append(n.Nodes, model.Resource{Name: node(i), Cost: model.Cost{PerRate: 1}, SCV: new(pick(r, 1, 1, 1, 1, 0, 0.3, 5))})
		if r.Chance(0.15) {
			n.Nodes[i].Latency = r.Between(0.001, 0.3)
		}
		if i > 0 {
			n.Routing = append(n.Routing, model.Move{From: node(i - 1), To: node(i), Probability: pick(r, 1, 1, 0.6)})
		}
	}
	n.Arrivals = []model.Arrival{{Node: node(0), Rate: r.Between(1, 100)}}
	if nodes > 1 && r.Chance(0.2) {
		n.Arrivals = append(n.Arrivals, model.Arrival{Node: node(nodes - 1), Rate: r.Between(1, 100)})
	}
	if r.Chance(0.15) {
		n.Routing = append(n.Routing, model.Move{From: node(nodes - 1), To: node(0), Probability: 0.2})
	}
	for i := range pick(r, 0, 1, 1, 2) {
		work := pick(r, 1, r.Between(1, 100), r.Between(100, 10_000))
		flow := model.Flow{Name: "path" + node(i), Rate: n.Arrivals[0].Rate * r.Between(0.01, 1) / work, Path: []string{node(r.IntN(nodes))}}
		if flow.Work = []model.Work{{Node: flow.Path[0], Factor: work}}; r.Chance(0.5) {
			flow.Path = append(flow.Path, node(r.IntN(nodes)))
		}
		n.Flows = append(n.Flows, flow)
	}
	if r.Chance(0.2) {
		n.Scenarios = []model.Scenario{{Name: "peak", Scale: r.Between(1, 1.5)}}
	}
	return n
}

// diversify gives the nodes any kind of queue, and the flows priorities and bursts.
func (r Rand) diversify(n *model.Network) {
	for i := range n.Nodes {
		switch node := &n.Nodes[i]; r.IntN(7) {
		case 0:
			node.Discipline = model.Shared
		case 1:
			node.Discipline = model.Priority
		case 2:
			node.WaitingRoom = new(pick(r, 0, 2, 10))
		case 3:
			node.Patience = r.Between(0.01, 1)
		case 4:
			node.WaitingRoom, node.Patience = new(5), r.Between(0.01, 1)
		}
	}
	for i := range n.Flows {
		n.Flows[i].Priority = r.IntN(3)
	}
	if r.Chance(0.2) {
		n.Arrivals[0].SCV = new(pick(r, 0, 0.5, 4))
	}
}

// sell gives a resource one of the ways to buy it, and returns a size that it allows.
func (r Rand) sell(resource *model.Resource, peak float64, plain bool) model.Capacity {
	size := model.Capacity{Servers: pick(r, 1, 1, 2, 3, 6)}
	if !plain && r.Chance(0.3) {
		size.Replicas = 1 + r.IntN(5)
		resource.Replicas = pick(r, model.Replicas{Max: model.MaxServers}, model.Replicas{Max: 6}, model.Replicas{Min: size.Replicas, Max: size.Replicas})
	}
	way := r.IntN(6)
	if modular := way == 0; modular {
		size, resource.Replicas = model.Capacity{Servers: 1}, model.Replicas{}
	} else if !plain && size.Servers > 2 && r.Chance(0.3) {
		resource.Shrinkage = 0.3
	}
	utilization := r.Between(0.05, 0.9)
	if resource.Sheds() {
		utilization *= pick(r, 1, 2.0)
	}
	size.Rate = peak / float64(headcount.AfterShrinkage(size.Servers, resource.Shrinkage)*max(size.Replicas, 1)) / utilization
	counts := pick(r, model.Servers{Max: model.MaxServers}, model.Servers{Max: size.Servers + r.IntN(3)})
	switch way {
	case 0:
		small := size.Rate / float64(1+r.IntN(4))
		resource.Cost = model.Cost{}
		resource.Modules = []model.Module{{Name: "small", Rate: small, Cost: r.Between(1, 10)}, {Name: "large", Rate: small * r.Between(1.5, 12), Cost: r.Between(2, 30)}}
	case 1:
		resource.Cost = model.Cost{}
		resource.Options = []model.Option{{Name: "known", Rate: size.Rate, Servers: size.Servers, Cost: r.Between(5, 20)}}
		for i := range 4 {
			resource.Options = append(resource.Options, model.Option{Name: node(i), Rate: size.Rate * r.Between(0.3, 3), Servers: 1 + r.IntN(4), Cost: r.Between(3, 60)})
		}
	case 2, 3:
		resource.Rate, resource.Servers, resource.Cost = new(size.Rate), counts, model.Cost{PerServer: r.Between(1, 80)}
	case 4:
		resource.Servers = model.Servers{Min: size.Servers, Max: size.Servers}
		resource.Cost = model.Cost{PerRate: r.Between(0.1, 3), Exponent: pick(r, 1, 1, 0.6, 1.4)}
	default:
		resource.Servers, resource.Cost = counts, model.Cost{PerRate: r.Between(0.1, 3), Exponent: pick(r, 1, 0.7, 1.3), PerServer: r.Between(0.5, 20)}
	}
	if free := way > 3; free && r.Chance(0.3) {
		resource.MaxRate = new(size.Rate * pick(r, 1, 1.5))
	}
	return size
}

// anyTarget returns a target of any metric and scope, with a limit yet to be set.
func (r Rand) anyTarget(n *model.Network, plain bool) model.Target {
	t := r.Target(n)
	t.PerBusyCycle = t.PerBusyCycle && plain
	switch {
	case !plain && r.Chance(0.25):
		t = pick(r, model.Target{Metric: model.Loss}, model.Target{Metric: model.Loss, Flow: "*"},
			model.Target{Metric: model.Loss, Node: "*"}, model.Target{Metric: model.WaitProbability, Node: "*"})
		t.Limit = 0.5
	case t.Metric == model.Overflow:
		t.Buffer = pick(r, 3, 8, 20)
	case (t.Metric == model.Delay || t.Metric == model.Wait) && r.Chance(0.5):
		t.Percentile = pick(r, 50, 90, 95, 99.9)
	}
	if t.Flow != "" && r.Chance(0.5) {
		t.Flow = model.DefaultFlow
	}
	if t.Node != "" && r.Chance(0.5) {
		t.Node = node(r.IntN(len(n.Nodes)))
	}
	return t
}

// justMet sets each limit at the design's worst figure. It reports false if one is no
// possible limit, or the design is above max_utilization.
func (r Rand) justMet(n *model.Network, design map[string]model.Capacity) bool {
	// A percentile's value depends in its last digits on the limit from which it is sought.
	for range 2 {
		d := Compiled(n, design)
		for i, size := range d.Sizes {
			if d.Set.System.Saturation(i, size) > 0.99*size.Rate {
				return false
			}
		}
		worst := make([]float64, len(n.Targets))
		for _, reading := range must(d.Set.Worst(context.Background(), d.Sizes)) {
			worst[reading.Target] = max(worst[reading.Target], reading.Value)
		}
		for i, t := range n.Targets {
			isTime := t.Metric == model.Delay || t.Metric == model.Wait || t.Metric == model.Jitter
			if n.Targets[i].Limit = worst[i]; !(worst[i] > 1e-12 && (worst[i] < 0.99 || isTime && worst[i] < 1e9)) {
				return false
			}
		}
	}
	d := Compiled(n, design)
	return len(must(d.Set.Violated(context.Background(), d.Sizes, 1+constraint.Tolerance))) == 0
}
