package routing_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
	"github.com/headroom/headroom/optimize/internal/routing"
)

var times = routing.Times

// slack covers the gaps of two solves.
const slack = 1 + 3*optimize.DefaultGap

func TestOptionalLinksEqualEnumeration(t *testing.T) {
	designs := 0
	for seed := range 30 * *times {
		random := sample.New(seed)
		n := random.Candidates(4, 5+random.IntN(3), 0.7)
		n.Links[0].Optional, n.RouteByLatency = true, random.Chance(0.2)
		addTarget(random, n)
		least, r := enumerate(t, n, nil), solve(t, n)
		checkBounds(t, seed, n, r, least)
		if math.IsInf(least, 1) {
			if r.Status != result.Infeasible {
				t.Errorf("seed %d: no set of links has a design, but the status is %s", seed, r.Status)
			}
		} else if designs++; r.Status != result.Optimal || *r.Cost > least*slack || least > *r.Cost*slack {
			t.Errorf("seed %d: %s at %v, and enumeration finds %v", seed, r.Status, costOf(r), least)
		}
	}
	if designs < 18 {
		t.Errorf("only %d networks had a design", designs)
	}
}

func TestChosenWeightsAreNoWorseThanEnumeration(t *testing.T) {
	proven := 0
	for seed := range 10 * *times {
		random := sample.New(1000 + seed)
		n := random.Candidates(3+seed%2, 4+seed%4/3, 0.3)
		n.OptimizeWeights = true
		addTarget(random, n)
		least, r := enumerate(t, n, []float64{1, 2, 3}), solve(t, n)
		checkBounds(t, seed, n, r, least)
		if costOf(r) > least*slack {
			t.Errorf("seed %d: %s at %v, and enumeration finds %v", seed, r.Status, costOf(r), least)
		}
		if r.Status == result.Optimal || r.Status == result.Infeasible {
			proven++
		}
	}
	if proven < 10**times {
		t.Errorf("only %d networks were proven", proven)
	}
}

// Where there are too many layouts to enumerate, any design is still a test of the bound.
func TestFlowBoundIsBelowEveryDesign(t *testing.T) {
	closest := 0.0
	for seed := range 12 * *times {
		random := sample.New(2000 + seed)
		n := random.Candidates(8, 14, 0.5)
		n.OptimizeWeights, n.Continuous = true, seed%3 == 0
		r, err := optimize.Solve(t.Context(), n, optimize.Options{TimeLimit: 60 * time.Millisecond})
		if err != nil {
			t.Fatal(err)
		}
		checkBounds(t, seed, n, r, costOf(r))
		closest = max(closest, routing.FlowBound(t, n)/costOf(r))
	}
	if closest < 0.6 {
		t.Errorf("the bound is at best %.2f of the cost", closest)
	}
}

// addTarget often adds a target that ties links together.
func addTarget(random sample.Rand, n *model.Network) {
	targets := []model.Target{
		{Metric: model.Delay, Flow: "*", Limit: random.Between(1e-3, 6e-3)},
		{Metric: model.Wait, Limit: random.Between(2e-5, 2e-4)},
	}
	if i := random.IntN(2 * len(targets)); i < len(targets) {
		n.Targets = append(n.Targets, targets[i])
	}
}

// checkBounds also checks that the design holds, and costs as much, when it is evaluated afresh.
func checkBounds(t *testing.T, seed int, n *model.Network, r *result.Result, least float64) {
	t.Helper()
	if bound := routing.FlowBound(t, n); bound > min(least, costOf(r))*slack {
		t.Errorf("seed %d: the bound from flows is %v, but a design costs %v", seed, bound, min(least, costOf(r)))
	}
	if !r.Status.Holds() {
		return
	}
	if *r.LowerBound > least*slack {
		t.Errorf("seed %d: the bound is %v, but a design costs %v", seed, *r.LowerBound, least)
	}
	again, err := analysis.Evaluate(t.Context(), n, analysis.Options{Capacities: r.Capacities()})
	if err != nil || again.Status != result.Met || math.Abs(*again.Cost-*r.Cost) > 1e-9**r.Cost {
		t.Fatalf("seed %d: the design at %v is evaluated as %+v, %v", seed, *r.Cost, again, err)
	}
}

func solve(t *testing.T, n *model.Network) *result.Result {
	t.Helper()
	r, err := optimize.Solve(t.Context(), n, optimize.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func costOf(r *result.Result) float64 {
	if !r.Status.Holds() {
		return math.Inf(1)
	}
	return *r.Cost
}

// enumerate returns the least cost over every set of links, each at every one of the weights, or at
// its own if there are none. It writes each choice as a model that leaves nothing to choose.
func enumerate(t *testing.T, n *model.Network, weights []float64) float64 {
	every := slices.Clone(n.Links)
	for i := range every {
		every[i].Optional = false
	}
	unavoidable := lostDemands(t, withLinks(n, every))
	var least func(built, rest []model.Link) float64
	least = func(built, rest []model.Link) float64 {
		if len(rest) == 0 {
			plain := withLinks(n, built)
			if plain.Validate() != nil { // a demand has no route
				return math.Inf(1)
			}
			for name, lost := range lostDemands(t, plain) {
				if lost > unavoidable[name] {
					return math.Inf(1)
				}
			}
			return costOf(solve(t, plain))
		}
		link, cost := rest[0], math.Inf(1)
		if link.Optional {
			link.Optional, cost = false, least(built, rest[1:])
		}
		choices := weights
		if choices == nil {
			choices = []float64{link.Weight}
		}
		for _, link.Weight = range choices {
			cost = min(cost, least(append(slices.Clip(built), link), rest[1:]))
		}
		return cost
	}
	return least(nil, n.Links)
}

func withLinks(n *model.Network, links []model.Link) *model.Network {
	plain := *n
	plain.Links, plain.OptimizeWeights = links, false
	return &plain
}

func lostDemands(t *testing.T, n *model.Network) map[string]int {
	sys, err := network.New(t.Context(), n)
	if err != nil {
		t.Fatal(err)
	}
	lost := map[string]int{}
	for _, c := range sys.Cases {
		lost[c.Name] = c.LostDemands
	}
	return lost
}
