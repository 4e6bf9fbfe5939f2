package optimize_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
	"github.com/headroom/headroom/optimize/internal/continuous"
	"github.com/headroom/headroom/optimize/internal/problem"
)

var steppedSeeds = flag.Uint64("stepped-seeds", 12, "models of each kind to compare with enumeration")

// steppedTargets are the kinds of target tried. Their limits are set afterwards.
var steppedTargets = map[string]string{
	"delay":           `{delay: 1}`,
	"wait":            `{wait: 1, flow: "*"}`,
	"jitter":          `{jitter: 1}`,
	"percentile":      `{delay: 1, percentile: 95}`,
	"wait percentile": `{wait: 1, percentile: 99}`,
	"overflow":        `{overflow: 0.5, buffer: 14}`,
	"busy cycle":      `{overflow: 0.5, buffer: 30, per: busy-cycle}`,
	"path":            `{delay: 1, from: n0, to: n2}`,
	"each node":       `{wait: 1, node: "*"}`,
	"node overflow":   `{overflow: 0.5, buffer: 6, node: n1}`,
}

// steppedNode returns a node's keys: a catalog or server counts, or with free a rate too.
func steppedNode(random *rand.Rand, free bool) string {
	between := func(low, high float64) float64 { return math.Round(10*(low+(high-low)*random.Float64())) / 10 }
	scv := []float64{1, 1, 1, 1, 0.5, 2}[random.IntN(6)]
	switch kind := random.IntN(3); {
	case free && kind == 0:
		return fmt.Sprintf("{scv: %g, cost: {per_rate: %g, exponent: %g}}", scv, between(1, 3), between(0.5, 1.2))
	case free:
		return fmt.Sprintf("{servers: {min: 1, max: 4}, max_rate: %g, cost: {per_rate: %g, exponent: %g, per_server: %g}}", between(8, 40), between(1, 3), between(0.6, 1), between(0, 2))
	case kind == 0:
		var options []string
		for i := range 5 {
			rate, servers := between(3, 14)+float64(i)/100, 1+random.IntN(2)*random.IntN(3)
			options = append(options, fmt.Sprintf("{name: o%d, rate: %g, servers: %d, cost: %.1f}", i, rate, servers, math.Pow(rate*float64(servers), 0.8)*between(1, 2)))
		}
		return fmt.Sprintf("{scv: %g, options: [%s]}", scv, strings.Join(options, ", "))
	case kind == 1:
		return fmt.Sprintf("{owned: %d, max_rate: 22, cost: {fixed: 2}, modules: [{name: s, rate: %g, cost: %g}, {name: l, rate: %g, cost: %g}]}",
			random.IntN(2)*2, between(2, 4), between(2, 4), between(7, 11), between(5, 9))
	}
	return fmt.Sprintf("{scv: %g, rate: %g, servers: {min: 1, max: 12}, cost: {per_server: %g, per_rate: 2, exponent: %g}}", scv, between(1, 4), between(0, 2), between(0.4, 0.9))
}

// steppedModel returns a network with a choice of routes, whose last free nodes have free rates.
func steppedModel(t *testing.T, random *rand.Rand, nodes, free int, target string) *model.Network {
	text := "nodes:\n"
	for i := range nodes {
		text += fmt.Sprintf("  n%d: %s\n", i, steppedNode(random, i >= nodes-free))
	}
	text += fmt.Sprintf("arrivals: {n0: 3}\nrouting:\n  n0: {n1: 0.5, n2: %g}\n  n1: {n2: 0.6, n0: %g}\n", 0.25*float64(1+random.IntN(2)), 0.1*float64(random.IntN(2)))
	if nodes > 3 {
		text += "  n2: {n3: 0.8}\n"
	}
	if random.IntN(2) == 0 {
		text += "scenarios: {peak: {scale: 1.3}, side: {arrivals: {n0: 1, n1: 3}}}\n"
	}
	text += "targets:\n  - " + target + "\n"
	if random.IntN(3) == 0 {
		text += "  - {jitter: 1, scenarios: [base]}\n"
	}
	file, err := format.Parse("stepped.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	t.Log(text)
	return file.Network
}

// offer is a size that can be bought, with its price. A rate of 0 is free.
type offer struct {
	station.Size
	cost float64
}

// offersOf lists all that can be bought of a resource, without the product's tariffs.
func offersOf(r model.Resource) (offers []offer) {
	for _, o := range r.Options {
		offers = append(offers, offer{station.Size{Rate: o.Rate, Servers: max(o.Servers, 1)}, o.Cost})
	}
	if len(r.Modules) > 0 {
		small, large, fixed := r.Modules[0], r.Modules[1], r.Cost.Fixed
		if r.Owned > 0 {
			fixed = 0
		}
		var all []offer
		for l := 0.0; r.Owned+l*large.Rate <= *r.MaxRate+1e-9; l++ {
			for s := 0.0; r.Owned+l*large.Rate+s*small.Rate <= *r.MaxRate+1e-9; s++ {
				all = append(all, offer{station.Size{Rate: r.Owned + l*large.Rate + s*small.Rate, Servers: 1}, fixed + l*large.Cost + s*small.Cost})
			}
		}
		// Modules are not bought where faster ones cost no more.
		return slices.DeleteFunc(slices.Clone(all), func(a offer) bool {
			return a.Rate == 0 || slices.ContainsFunc(all, func(b offer) bool { return b.Rate > a.Rate+1e-9 && b.cost <= a.cost+1e-9 })
		})
	}
	for servers, most := r.Servers.Range(); servers <= most && len(r.Options) == 0; servers++ {
		o := offer{Size: station.Size{Servers: servers}}
		if s := float64(servers); r.Rate != nil {
			o.Rate, o.cost = *r.Rate, r.Cost.PerServer*s+r.Cost.PerRate*math.Pow(s**r.Rate, r.Cost.Exponent)
		}
		offers = append(offers, o)
	}
	return offers
}

// setLimits puts each target near what some random design reaches.
func setLimits(t *testing.T, random *rand.Rand, n *model.Network) {
	design, err := evaluate.Compile(t.Context(), n)
	if err != nil {
		t.Fatal(err)
	}
	for i, peak := range design.Set.System.Peaks {
		offers := offersOf(n.Nodes[i])
		size := offers[random.IntN(len(offers))].Size
		size.Rate = max(size.Rate, peak*(1.5+random.Float64())/float64(size.Servers))
		design.Sizes = append(design.Sizes, size)
	}
	readings, _ := design.Set.Worst(t.Context(), design.Sizes)
	for i := range n.Targets {
		limit := 1e-3
		for _, r := range readings {
			if int(r.Target) == i {
				limit = max(limit, r.Value*(0.8+0.4*random.Float64()))
			}
		}
		if n.Targets[i].Limit = limit; n.Targets[i].Metric == model.Overflow {
			n.Targets[i].Limit = min(limit, 0.5)
		}
		t.Logf("limit %d: %.17g", i, n.Targets[i].Limit)
	}
}

// cheapestOfAll tries every combination of offers that could be the cheapest. Where
// rates are free, the continuous method sets them.
func cheapestOfAll(t *testing.T, n *model.Network) float64 {
	design, _ := evaluate.Compile(t.Context(), n)
	peaks, best := design.Set.System.Peaks, math.Inf(1)
	var extend func(sizes []station.Size, cost float64)
	extend = func(sizes []station.Size, cost float64) {
		switch i := len(sizes); {
		case cost >= best:
		case i < len(n.Nodes):
			for _, o := range offersOf(n.Nodes[i]) {
				if o.Rate == 0 || peaks[i] <= 0.999*o.Rate*float64(o.Servers) {
					extend(append(sizes, o.Size), cost+o.cost)
				}
			}
		case slices.ContainsFunc(sizes, func(s station.Size) bool { return s.Rate == 0 }):
			best = min(best, cost+costOfFreeRates(t, n, sizes, best-cost))
		default:
			if missed, _ := design.Set.Violated(t.Context(), sizes, 1+constraint.Tolerance); len(missed) == 0 {
				best = cost
			}
		}
	}
	extend(nil, 0)
	return best
}

func costOfFreeRates(t *testing.T, n *model.Network, sizes []station.Size, cutoff float64) float64 {
	pinned := *n
	pinned.Nodes = slices.Clone(n.Nodes)
	for i, size := range sizes {
		node := &pinned.Nodes[i]
		if size.Rate > 0 {
			*node = model.Resource{Name: node.Name, SCV: node.SCV, Rate: &size.Rate}
		}
		node.Servers = model.Servers{Min: size.Servers, Max: size.Servers}
	}
	design, err := evaluate.Compile(t.Context(), &pinned)
	if err != nil {
		t.Fatal(err)
	}
	p := problem.New(design.Set, design.Tariffs, func(*constraint.Target) bool { return true })
	if outcome := continuous.Solve(t.Context(), p, sizes, continuous.Options{Gap: 1e-8, Cutoff: min(cutoff, 1e9)}); outcome.Sizes != nil {
		return outcome.Cost
	}
	return math.Inf(1)
}

// compareWithEnumeration returns the statuses that it saw.
func compareWithEnumeration(t *testing.T, nodes, free int, seeds uint64) map[result.Status]int {
	statuses := map[result.Status]int{}
	for name, target := range steppedTargets {
		nodes, seeds := nodes, seeds
		if strings.Contains(target, "percentile") { // each takes milliseconds to evaluate
			nodes, seeds = 3, (seeds+3)/4
		}
		for seed := range seeds {
			t.Run(fmt.Sprint(name, " ", seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, uint64(len(target))))
				n := steppedModel(t, random, nodes, free, target)
				setLimits(t, random, n)
				want := cheapestOfAll(t, n)
				r, err := optimize.Solve(t.Context(), n, optimize.Options{})
				if err != nil {
					t.Fatal(err)
				}
				switch statuses[r.Status]++; {
				case math.IsInf(want, 1) != (r.Cost == nil):
					t.Errorf("status %s, but enumeration gives %g", r.Status, want)
				case r.Cost == nil:
					if r.Status != result.Infeasible && free == 0 && name != "busy cycle" {
						t.Errorf("status %s, want infeasible", r.Status)
					}
				case math.Abs(*r.Cost/want-1) > 2e-6 || *r.LowerBound > want*(1+1e-8) || free == 0 && r.Status != result.Optimal:
					t.Errorf("%s at %.9g with a bound of %.9g, but enumeration gives %.9g", r.Status, *r.Cost, *r.LowerBound, want)
				}
			})
		}
	}
	return statuses
}

func TestSteppedDesignsEqualEnumeration(t *testing.T) {
	if statuses := compareWithEnumeration(t, 4, 0, *steppedSeeds); statuses[result.Optimal] < 5*statuses[result.Infeasible]/2 {
		t.Errorf("too few of the models have a design: %v", statuses)
	}
}

func TestStepsBesideFreeRatesEqualEnumeration(t *testing.T) {
	for free := 1; free <= 2; free++ {
		if statuses := compareWithEnumeration(t, 3, free, *steppedSeeds/6); statuses[result.Optimal] < statuses[result.Feasible] {
			t.Errorf("too few of the designs are proven: %v", statuses)
		}
	}
}
