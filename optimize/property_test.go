package optimize_test

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
)

var effort = flag.Int("effort", 1, "multiplies the number of random networks in each property test")

// forSeeds runs a property on random networks, each with a design that meets its targets.
func forSeeds(t *testing.T, count int, property func(t *testing.T, r sample.Rand, n *model.Network, witness map[string]model.Capacity)) {
	// These seeds have a constraint that comes to bind only after the others have converged.
	seeds := []int{151, 412, 809}
	for seed := range count * *effort {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			r := sample.New(seed)
			n, witness := r.Sizable()
			property(t, r, n, witness)
		})
	}
}

func design(t testing.TB, n *model.Network) *result.Result {
	t.Helper()
	r, err := optimize.Solve(t.Context(), n, optimize.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !r.Status.Holds() {
		t.Fatalf("status %s: %v %v", r.Status, r.Conflict, r.Warnings)
	}
	return r
}

func analyzed(t testing.TB, n *model.Network, capacities map[string]model.Capacity) *result.Result {
	t.Helper()
	r, err := analysis.Evaluate(t.Context(), n, analysis.Options{Capacities: capacities})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*max(math.Abs(a), math.Abs(b))
}

// provable reports whether every target has a relaxation that is tight.
func provable(n *model.Network) bool {
	return !slices.ContainsFunc(n.Targets, func(t model.Target) bool {
		return t.Node == "" && t.Link == "" && t.Metric != model.Delay && t.Metric != model.Wait || t.Percentile > 0
	})
}

func withLimit(n *model.Network, target int, factor float64) *model.Network {
	changed := *n
	changed.Targets = slices.Clone(n.Targets)
	changed.Targets[target].Limit *= factor
	return &changed
}

func TestEveryDesignMeetsItsTargets(t *testing.T) {
	forSeeds(t, 150, func(t *testing.T, _ sample.Rand, n *model.Network, witness map[string]model.Capacity) {
		r := design(t, n)
		afresh := analyzed(t, n, r.Capacities())
		if afresh.Status != result.Met || *afresh.Cost != *r.Cost {
			t.Errorf("evaluated afresh it is %s at %g, not met at %g", afresh.Status, *afresh.Cost, *r.Cost)
		}
		for i, resource := range n.Resources() {
			rate := r.Resources[i].Rate
			if rate < resource.Owned || resource.MaxRate != nil && rate > *resource.MaxRate || resource.Rate != nil && rate != *resource.Rate {
				t.Errorf("%s has rate %g, outside its bounds", resource.Name, rate)
			}
		}
		if known := *analyzed(t, n, witness).Cost; *r.Cost > known*(1+1e-6) || *r.LowerBound > *r.Cost {
			t.Errorf("cost %g and bound %g, but a design of %g is known", *r.Cost, *r.LowerBound, known)
		}
		if provable(n) && r.Status != result.Optimal {
			t.Errorf("status %s with gap %g", r.Status, *r.Gap)
		}
	})
}

// A design found from another start is a check on both the optimum and its bound.
func TestStartDoesNotMatter(t *testing.T) {
	forSeeds(t, 60, func(t *testing.T, _ sample.Rand, n *model.Network, witness map[string]model.Capacity) {
		cold := design(t, n)
		warm, err := optimize.Solve(t.Context(), n, optimize.Options{Start: witness})
		if err != nil || !warm.Status.Holds() {
			t.Fatal(warm, err)
		}
		if !near(*cold.Cost, *warm.Cost, 1e-5) || max(*cold.LowerBound, *warm.LowerBound) > min(*cold.Cost, *warm.Cost)*(1+1e-9) {
			t.Errorf("cold %.10g ≥ %.10g, warm %.10g ≥ %.10g", *cold.Cost, *cold.LowerBound, *warm.Cost, *warm.LowerBound)
		}
	})
}

func TestLooserLimitNeverCostsMore(t *testing.T) {
	forSeeds(t, 60, func(t *testing.T, r sample.Rand, n *model.Network, _ map[string]model.Capacity) {
		for i, target := range n.Targets {
			factor := r.Between(1.001, 3)
			if target.Limit*factor >= 1 && (target.Metric == model.Overflow || target.Metric == model.Utilization) {
				continue
			}
			if tight, loose := *design(t, n).Cost, *design(t, withLimit(n, i, factor)).Cost; loose > tight*(1+2e-6) {
				t.Errorf("target %d loosened by %g costs %.10g, not %.10g or less", i, factor, loose, tight)
			}
		}
	})
}

// Where cost has a kink the price may be anything between its slopes on the two sides.
func TestShadowPricesMatchAResolve(t *testing.T) {
	forSeeds(t, 60, func(t *testing.T, _ sample.Rand, n *model.Network, _ map[string]model.Capacity) {
		r := design(t, n)
		prices := make([]float64, len(n.Targets))
		for _, row := range r.Targets {
			if row.ShadowPrice == nil {
				return
			}
			prices[row.Index] += *row.ShadowPrice
		}
		for i, target := range n.Targets {
			const step = 1e-4 // the witness leaves this much room
			if target.Limit*(1+step) >= 1 && (target.Metric == model.Overflow || target.Metric == model.Utilization) {
				continue
			}
			tighter, looser := design(t, withLimit(n, i, 1-step/2)), design(t, withLimit(n, i, 1+step/2))
			predicted, noise := prices[i]*target.Limit*step/2, 1e-8**r.Cost
			for _, solved := range []*result.Result{r, tighter, looser} {
				noise += min(*solved.Gap, 1e-6) * *r.Cost
			}
			if saved, paid := *r.Cost-*looser.Cost, *tighter.Cost-*r.Cost; predicted < 0.99*min(saved, paid)-noise || predicted > 1.01*max(saved, paid)+noise {
				t.Errorf("target %d: the price predicts %g; loosening saves %g and tightening costs %g", i, predicted, saved, paid)
			}
		}
	})
}

func TestOneMeanDelayGivesKleinrocksSquareRoots(t *testing.T) {
	for seed := range 30 * *effort {
		r := sample.New(seed)
		n := r.Jackson(int(r.Between(1, 600)))
		limit, total := r.Between(0.01, 0.5), 0.0
		n.Targets = []model.Target{{Metric: model.Delay, Limit: limit}}
		for _, a := range n.Arrivals {
			total += a.Rate
		}
		traffic, roots := sweptTraffic(n), 0.0
		for _, node := range n.Nodes {
			roots += math.Sqrt(node.Cost.PerRate * traffic[node.Name])
		}
		solved := design(t, n)
		for i, node := range n.Nodes {
			want := traffic[node.Name] + math.Sqrt(traffic[node.Name]/node.Cost.PerRate)*roots/(total*limit)
			if got := solved.Resources[i].Rate; !near(got, want, 1e-6) || solved.Status != result.Optimal {
				t.Fatalf("seed %d: %s is %s at %.12g, want %.12g", seed, node.Name, solved.Status, got, want)
			}
		}
	}
}

// sweptTraffic solves the traffic equations by plain iteration.
func sweptTraffic(n *model.Network) map[string]float64 {
	var traffic map[string]float64
	for range 200 {
		next := map[string]float64{}
		for _, a := range n.Arrivals {
			next[a.Node] = a.Rate
		}
		for _, m := range n.Routing {
			next[m.To] += traffic[m.From] * m.Probability
		}
		traffic = next
	}
	return traffic
}

// faster returns a network of services in which everything happens speed times as fast, for the same money.
func faster(r sample.Rand, speed float64) *model.Network {
	n := r.Services(2 + r.IntN(6))
	n.Scenarios = nil
	witness := r.Design(n)
	n.Targets = []model.Target{r.Target(n), r.Target(n)}
	r.Fit(n, witness)
	for i := range n.Nodes {
		node := &n.Nodes[i]
		node.Latency /= speed
		node.Cost.PerRate /= math.Pow(speed, cmp.Or(node.Cost.Exponent, 1))
		if node.Rate != nil {
			*node.Rate *= speed
		}
	}
	for _, flow := range n.AllFlows() {
		for i := range flow.Arrivals {
			flow.Arrivals[i].Rate *= speed
		}
	}
	for i := range n.Flows {
		n.Flows[i].Rate *= speed
	}
	for i := range n.Transit {
		n.Transit[i].Latency /= speed
	}
	for i, target := range n.Targets {
		if target.Metric != model.Overflow && target.Metric != model.Utilization {
			n.Targets[i].Limit /= speed
		}
	}
	return n
}

func TestUnitsDoNotMatter(t *testing.T) {
	for seed := range 25 * *effort {
		plain := design(t, faster(sample.New(seed), 1))
		for _, speed := range []float64{1e-4, 1e3, 1e8} {
			scaled := design(t, faster(sample.New(seed), speed))
			for i, bought := range plain.Resources {
				if got := scaled.Resources[i].Rate / speed; !near(got, bought.Rate, 1e-4) || !near(*scaled.Cost, *plain.Cost, 1e-7) {
					t.Errorf("seed %d at speed %g: %s has %.10g for %.10g, not %.10g for %.10g", seed, speed, bought.Name, got, *scaled.Cost, bought.Rate, *plain.Cost)
				}
			}
		}
	}
}

func TestSameAnswerOnAnyNumberOfCores(t *testing.T) {
	n := sample.New(1).Backbone(40, 1)
	n.Scenarios = []model.Scenario{{Name: "cut", EachLink: true}}
	n.Targets = []model.Target{{Metric: model.Wait, Flow: "*", Limit: 1e-3}, {Metric: model.Overflow, Link: "*", Buffer: 900, Limit: 1e-6}}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := design(t, n)
	for _, cores := range []int{2, 7} {
		if runtime.GOMAXPROCS(cores); !reflect.DeepEqual(design(t, n), alone) {
			t.Errorf("the result on %d cores differs from that on one", cores)
		}
	}
}
