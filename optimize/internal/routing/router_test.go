package routing

import (
	"flag"
	"math"
	"slices"
	"testing"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
)

var Times = flag.Int("times", 1, "multiplies the number of networks that are tried")

// A walk of trials, some kept, some taken back and some given up half way, must leave the loads
// that package network finds from nothing, and the score of an estimator that starts afresh.
func TestReroutingEqualsRoutingAfresh(t *testing.T) {
	kept, refused := 0, 0
	for seed := range 60 * *Times {
		random := sample.New(seed)
		sites, steps := 4+random.IntN(8), 40
		if seed%60 == 0 {
			sites, steps = 70, 8 // more than a siteSet tells apart
		}
		n := random.Candidates(sites, sites+1+random.IntN(sites), 0.7)
		n.OptimizeWeights, n.RouteByLatency = seed%4 != 3, seed%4 == 3
		n.Links[0].Optional = true
		if seed%3 == 0 {
			n.Targets = append(n.Targets, model.Target{Metric: model.Delay, Flow: "*", Limit: 2e-3})
		}
		c, all := mustCosts(t, n), network.AllLinks(n)
		m := newMoves(c.graph)
		m.heaviest = 4 // for many ties
		e, afresh := newEstimator(c), newEstimator(c)
		e.load(all.Weights)
		for range steps {
			changes := m.draw(random.Rand, e.router, nil)
			if random.Chance(0.3) {
				e.try(changes, objective{}, e.score.cost*0.99, 0)
			} else if weights := changed(e.weights(), changes); e.set(changes) {
				kept++
			} else if refused++; needlessLoss(t, n, all.With(weights)) == "" {
				t.Fatalf("seed %d: %v was refused, but loses no traffic", seed, weights)
			}
			afresh.load(e.weights())
			if !near(e.score.cost, afresh.score.cost) || !near(e.score.fault, afresh.score.fault) {
				t.Fatalf("seed %d: the score is %+v, and afresh %+v", seed, e.score, afresh.score)
			}
			if random.Chance(0.25) {
				compareLoads(t, seed, e.router, all.With(e.weights()))
			}
		}
	}
	if kept < 500 || refused < 50 {
		t.Errorf("only %d trials were kept and %d refused", kept, refused)
	}
}

func compareLoads(t *testing.T, seed int, r *router, layout network.Layout) {
	t.Helper()
	if losing := needlessLoss(t, r.network, layout); losing != "" {
		t.Fatalf("seed %d: %v was kept, but loses traffic in %s", seed, layout.Weights, losing)
	}
	sys, err := network.NewAt(t.Context(), r.network, layout)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range sys.Cases {
		at := slices.IndexFunc(r.cases, func(c model.Case) bool { return c.Name == want.Name })
		if at < 0 {
			continue // named after the twin of a link that is left out
		}
		s := r.stateOf[at]
		for q, load := range want.Loads {
			got := want.Scale * (r.intact[r.states[s].matrix][q] + r.shift[s][q])
			if bits := load.Arrivals * 8 * r.network.PacketSize; math.Abs(got-bits) > 1e-3 {
				t.Fatalf("seed %d: %s carries %g in %s, and afresh %g", seed, sys.Queues[q].Name, got, want.Name, bits)
			}
		}
	}
}

func needlessLoss(t *testing.T, n *model.Network, layout network.Layout) string {
	t.Helper()
	losing, err := network.NeedlessLoss(t.Context(), n, layout)
	if err != nil {
		t.Fatal(err)
	}
	return losing
}

func changed(weights []float64, changes []change) []float64 {
	for _, c := range changes {
		weights[c.link] = c.weight
	}
	return weights
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-7*max(1, math.Abs(b)) }

// mustCosts is for networks that have no curves, and so need no Sizer.
func mustCosts(t testing.TB, n *model.Network) *costs {
	t.Helper()
	if err := n.Validate(); err != nil {
		t.Fatal(err)
	}
	c, err := newCosts(t.Context(), newGraph(n), nil)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// FlowBound gives the tests of package routing_test the bound before it is capped at a design's cost.
func FlowBound(t testing.TB, n *model.Network) float64 {
	return lowerBound(t.Context(), mustCosts(t, n))
}
