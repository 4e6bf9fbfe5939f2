package sample

import (
	"context"
	"slices"

	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/model"
)

// Sizable returns a small network of services or links under a mix of targets,
// and a design that meets them. Some resources are pinned, capped or partly owned.
func (r Rand) Sizable() (*model.Network, map[string]model.Capacity) {
	n := r.Services(1 + r.IntN(8))
	if r.Chance(0.3) {
		n = r.Backbone(3+r.IntN(6), 0.5)
		if r.Chance(0.4) {
			n.Scenarios = []model.Scenario{{Name: "cut", EachLink: true}}
		}
		if r.Chance(0.3) {
			n.Nodes = []model.Resource{{Name: site(0), Cost: model.Cost{PerRate: 0.01}}}
		}
	}
	design := r.Design(n)
	for _, resource := range n.Resources() {
		rate := design[resource.Name].Rate
		switch least, _ := resource.Servers.Range(); {
		case resource.Rate != nil || rate == 0:
		case r.Chance(0.07):
			resource.Rate = &rate
		case r.Chance(0.15):
			resource.MaxRate = new(rate * r.Between(1, 1.3))
		case r.Chance(0.15) && least == 1:
			resource.Owned = rate * r.Between(0.5, 1)
		}
	}
	for range 1 + r.IntN(4) {
		n.Targets = append(n.Targets, r.Target(n))
	}
	r.Fit(n, design)
	return n, design
}

// Design returns a stable design, with utilizations from 0.2 to 0.95 at the peak.
func (r Rand) Design(n *model.Network) map[string]model.Capacity {
	design := map[string]model.Capacity{}
	peaks := compile(n).Set.System.Peaks
	for i, resource := range n.Resources() {
		servers, _ := resource.Servers.Range()
		capacity := model.Capacity{Rate: peaks[i] / float64(servers) / (0.2 + 0.75*r.Float64()), Servers: servers}
		if resource.Rate != nil {
			capacity.Rate = *resource.Rate
		}
		design[resource.Name] = capacity
	}
	return design
}

// Target returns a target of any metric and scope, with a limit yet to be fitted.
func (r Rand) Target(n *model.Network) model.Target {
	t := model.Target{Metric: pick(r, model.Delay, model.Delay, model.Wait, model.Jitter, model.Jitter, model.Overflow, model.Utilization), Limit: 0.5}
	switch {
	case t.Metric == model.Utilization || r.Chance(0.2):
		if t.Link = "*"; len(n.Links) == 0 {
			t.Link, t.Node = "", "*"
		}
	case t.Metric == model.Overflow:
		t.PerBusyCycle = len(n.Nodes) < 4 && len(n.Links) == 0 && r.Chance(0.5)
	case len(n.Links) == 0 && r.Chance(0.2):
		t.From, t.To, t.LoopFree = node(0), node(0), r.Chance(0.3)
		if len(n.Routing) > 0 && n.Routing[0].From == node(0) {
			t.To = n.Routing[0].To
		}
	case r.Chance(0.6):
		t.Flow = "*"
	}
	if t.Metric == model.Overflow {
		t.Buffer = pick(r, 20, 60, 150)
	}
	if (t.Metric == model.Delay || t.Metric == model.Wait) && r.Chance(0.15) {
		t.Percentile = pick(r, 80, 95, 99.9)
	}
	return t
}

// Fit sets each limit at or a little above the design's worst figure, and drops
// the targets for which that is no possible limit.
func (r Rand) Fit(n *model.Network, design map[string]model.Capacity) {
	d := Compiled(n, design)
	worst := make([]float64, len(n.Targets))
	for _, reading := range must(d.Set.Worst(context.Background(), d.Sizes)) {
		worst[reading.Target] = max(worst[reading.Target], reading.Value)
	}
	for i := range n.Targets {
		n.Targets[i].Limit = worst[i] * r.Between(1.0001, 1.3)
	}
	n.Targets = slices.DeleteFunc(n.Targets, func(t model.Target) bool {
		return t.Limit < 1e-200 || t.Limit >= 1 && (t.Metric == model.Overflow || t.Metric == model.Utilization)
	})
}

// Compiled returns a design of a network in the form that internal packages use.
func Compiled(n *model.Network, design map[string]model.Capacity) evaluate.Design {
	return must(evaluate.At(context.Background(), n, design))
}

func compile(n *model.Network) evaluate.Design {
	return must(evaluate.Compile(context.Background(), n))
}

// must panics where a made-up network is invalid, which is a fault in this package.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
