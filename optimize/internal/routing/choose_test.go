package routing_test

import (
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
	"github.com/headroom/headroom/optimize/internal/routing"
)

func parse(t *testing.T, yaml string) *model.Network {
	t.Helper()
	file, err := format.Parse("test.yaml", []byte("packet_size: 1000B\n"+yaml))
	if err != nil {
		t.Fatal(err)
	}
	return file.Network
}

// Each cost is worked out by hand: a link at 50% costs its price times twice its load.
func TestSmallCases(t *testing.T) {
	const half = "\ntargets: [{utilization: 50%, link: \"*\"}]"
	const triangle = "demands: [{from: a, to: c, rate: 100}]\nlinks: [{from: a, to: b}, {from: b, to: c}, {from: a, to: c, "
	const ring = "links: [{from: n, to: e}, {from: e, to: s}, {from: s, to: w}, {from: w, to: n}]\ndemands: [{from: n, to: s, rate: 100}]\n"
	for name, c := range map[string]struct {
		yaml, scenarios string
		cost            float64
	}{
		"a dear candidate is left out":   {triangle + "optional: true, cost: {fixed: 900, per_rate: 1}}]" + half, "base", 400},
		"unless a cut needs it":          {triangle + "optional: true, cost: {fixed: 900, per_rate: 1}}]\nscenarios: {x: {down: [a--b]}}" + half, "base x", 1100},
		"an unbuilt link is never cut":   {"links: [{name: p, from: a, to: b}, {name: q, from: a, to: b}, {name: r, from: a, to: b, optional: true, cost: 9}]\ndemands: [{from: a, to: b, rate: 10}]\nscenarios: {x: {down: each-link}}" + half, "base x/p x/q", 40},
		"weights avoid a dear link":      {triangle + "cost: 5}]\nroute_by: optimized" + half, "base", 400},
		"weights split round a cap":      {triangle + "max_rate: 100}]\nroute_by: optimized" + half, "base", 300},
		"each site fails":                {ring + "scenarios: {x: {down: each-site}}" + half, "base x/n x/e x/s x/w", 800},
		"a pattern fails":                {ring + "scenarios: {x: {down: [\"*--e\"]}}" + half, "base x", 600},
		"a link's name beats its site's": {"links: [{name: a, from: a, to: b}, {from: a, to: b}]\ndemands: [{from: a, to: b, rate: 10}]\nscenarios: {x: {down: [a]}}" + half, "base x", 30},
		"a duct takes two links":         {"defaults: {link: {risks: [d]}}\nlinks: [{name: p, from: a, to: b}, {name: q, from: a, to: b}, {name: r, from: a, to: b, risks: []}]\ndemands: [{from: a, to: b, rate: 30}]\nscenarios: {x: {down: each-risk}}" + half, "base x/d", 100},
		"one kind of module":             {"links: [{from: a, to: b, mix_modules: false, modules: [{rate: 10, cost: 3}, {rate: 100, cost: 20}]}]\ndemands: [{from: a, to: b, rate: 55}]" + half, "base", 33},
	} {
		r := solve(t, parse(t, c.yaml))
		var scenarios []string
		for _, s := range r.Scenarios {
			if scenarios = append(scenarios, s.Name); s.LostTraffic > 0 {
				t.Errorf("%s: %s loses traffic", name, s.Name)
			}
		}
		if got := strings.Join(scenarios, " "); r.Status != result.Optimal || math.Abs(*r.Cost-c.cost) > 1e-3 || got != c.scenarios {
			t.Errorf("%s: %s at %v in %s, want %v in %s", name, r.Status, costOf(r), got, c.cost, c.scenarios)
		}
	}
}

// Only a--c could carry the scenario's own demand, which the scenario cuts off anyway. So the
// cheapest design does without it, and takes the cheap link: 200 at 0.1 and 200 at 1.
func TestTrafficThatIsAlwaysCutOffNeedsNoLink(t *testing.T) {
	for _, scenario := range []string{"{demands: [{from: c, to: a, rate: 5}], down: [c]}", "{demands: [{name: p, path: [a, c], rate: 5}], down: [a--c]}"} {
		r := solve(t, parse(t, `
links:
  - {from: a, to: b, duplex: false}
  - {from: b, to: c, duplex: false}
  - {from: a, to: c, optional: true, cost: 9}
  - {name: cheap, from: a, to: b, duplex: false, optional: true, weight: 0.5, cost: 0.1}
demands: [{from: a, to: c, rate: 100}]
targets: [{utilization: 50%, link: "*"}]
scenarios: {x: `+scenario+`}`))
		if r.Status != result.Optimal || math.Abs(costOf(r)-220) > 1e-3 {
			t.Errorf("%s: %s at %v, want 220", scenario, r.Status, costOf(r))
		}
	}
}

// The length of a--b vanishes beside that of b--c. Without a--c, which makes the cheapest design 420, cuts lose traffic.
func TestNoTrafficIsLostBehindAVanishingWeight(t *testing.T) {
	r := solve(t, parse(t, `
links:
  - {from: a, to: b, weight: 1e-12}
  - {from: b, to: c, weight: 1e6}
  - {from: a, to: c, weight: 1e6, optional: true, cost: 0.1}
  - {name: z, from: a, to: b, weight: 1e-12, optional: true, cost: 9}
demands: [{from: a, to: c, rate: 100}]
scenarios: {x: {down: each-link}}
targets: [{utilization: 50%, link: "*"}]`))
	loses := slices.ContainsFunc(r.Scenarios, func(s result.Scenario) bool { return s.LostDemands > 0 })
	if r.Status != result.Feasible || *r.LowerBound > 420 || loses || !strings.Contains(strings.Join(r.Warnings, " "), "rounding loses them") {
		t.Errorf("%s at %v, with %+v and %q", r.Status, costOf(r), r.Scenarios, r.Warnings)
	}
}

func TestConflictHoldsForEveryChoice(t *testing.T) {
	r := solve(t, parse(t, `
route_by: optimized
defaults: {link: {latency: 2ms}}
links: [{from: a, to: b}, {from: b, to: c}, {from: a, to: c, latency: 5ms}]
demands: [{from: a, to: c, rate: 100}]
targets: [{utilization: 50%, link: "*"}, {delay: 3ms, flow: "*"}]`))
	if r.Status != result.Infeasible || len(r.Conflict) != 1 || *r.Conflict[0].Target != 1 {
		t.Errorf("got %s with %+v, want a conflict of target 1 alone", r.Status, r.Conflict)
	}
}

// The mesh has too many routings to list. Only the spur to f can be cut off, with a third of the traffic.
func TestLossThatNoLinkAvoidsIsAConflict(t *testing.T) {
	const mesh = `
route_by: optimized
demands: [{from: a, to: f, rate: 100}, {from: b, to: d, rate: 100}, {from: c, to: a, rate: 100}]
links: [{from: a, to: b}, {from: b, to: c}, {from: c, to: d}, {from: d, to: e}, {from: e, to: a}, {from: a, to: c},
  {from: b, to: d}, {from: c, to: e}, {from: d, to: a}, {from: e, to: b}, {from: e, to: f, optional: %t}]
scenarios: {x: {down: %s}}
targets: [{utilization: 50%%, link: "*"}, %s]`
	for _, c := range []struct {
		down, target string
		conflict     bool
	}{
		{"each-link", "{loss: 33%}", true},
		{"each-link", "{loss: 34%}", false},
		{"each-link", "{loss: 90%, flow: \"a*\"}", true},
		{"each-link", "{loss: 1%, flow: \"b*\"}", false},
		{"each-link", "{loss: 1%, scenarios: [base, x/a--b]}", false},
		{"each-site", "{loss: 1%}", true},
		{"[f]", "{loss: 1%}", false},
	} {
		for _, optional := range []bool{false, true} {
			n := parse(t, fmt.Sprintf(mesh, optional, c.down, c.target))
			if ruledOut := math.IsInf(routing.FlowBound(t, n), 1); ruledOut != c.conflict {
				t.Errorf("%+v, optional %t: ruled out is %t", c, optional, ruledOut)
			} else if ruledOut {
				if r := solve(t, n); r.Status != result.Infeasible || len(r.Conflict) != 1 || *r.Conflict[0].Target != 1 {
					t.Errorf("%+v, optional %t: got %s with %+v, want a conflict of target 1 alone", c, optional, r.Status, r.Conflict)
				}
			}
		}
	}
}

func meshWithWeights(seed int) *model.Network {
	n := sample.New(seed).Candidates(5, 7, 0)
	n.OptimizeWeights = true
	return n
}

func TestNoWeightChangesForNothing(t *testing.T) {
	changed := 0
	for seed := range 4 {
		n := meshWithWeights(seed)
		r := solve(t, n)
		if !r.Status.Holds() {
			continue
		}
		links := slices.Clone(n.Links)
		for i := range links {
			links[i].Weight = r.Capacities()[links[i].Name].Weight
		}
		for i, today := range n.Links {
			if links[i].Weight == today.Weight {
				continue
			}
			undone := slices.Clone(links)
			if undone[i], changed = today, changed+1; costOf(solve(t, withLinks(n, undone))) <= *r.Cost {
				t.Errorf("seed %d: the weight of %s is changed for nothing", seed, today.Name)
			}
		}
	}
	if changed == 0 {
		t.Error("no weight was changed")
	}
}

func TestSameDesignOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := solve(t, meshWithWeights(1))
	runtime.GOMAXPROCS(3)
	if together := solve(t, meshWithWeights(1)); !reflect.DeepEqual(alone, together) || alone.Routing.Candidates == 0 {
		t.Errorf("one core gives %v, and three %v", alone.Capacities(), together.Capacities())
	}
}

func TestNeverDearerThanTheModelsOwnRouting(t *testing.T) {
	for seed := range 8 {
		n := sample.New(seed).Backbone(12, 0.5)
		n.RouteByLatency, n.Targets = false, []model.Target{{Metric: model.Wait, Flow: "*", Limit: 1e-4}}
		own := costOf(solve(t, n))
		n.OptimizeWeights = true
		r, err := optimize.Solve(t.Context(), n, optimize.Options{TimeLimit: time.Duration(1+seed*seed) * time.Millisecond})
		if err != nil || costOf(r) > own*slack {
			t.Errorf("seed %d: got %+v, %v; the model's own weights cost %v", seed, r, err, own)
		}
	}
}

func BenchmarkChoose(b *testing.B) {
	n := sample.New(1).Backbone(50, 0.25)
	n.RouteByLatency, n.OptimizeWeights, n.Scenarios = false, true, []model.Scenario{{Name: "cut", EachLink: true}}
	for b.Loop() {
		r, err := optimize.Solve(b.Context(), n, optimize.Options{TimeLimit: 10 * time.Second})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(r.Routing.Candidates)/10, "candidates/s")
		b.ReportMetric(*r.Cost / *r.Routing.TodayCost, "of-today")
	}
}

// The direct link costs 500 and the detour 2 a unit. So the detour is the better at 100, and the link at 400.
func TestOneLayoutServesEveryPeriod(t *testing.T) {
	const triangle = `
links: [{from: a, to: b}, {from: b, to: c}, {from: a, to: c, optional: true, min_rate: 10, cost: {fixed: 500, per_rate: 1}}]
demands: [{from: a, to: c, rate: 100}]
targets: [{utilization: 50%, link: "*"}]
plan: `
	for plan, want := range map[string]struct {
		cost, bound float64
		built       bool
	}{
		"{periods: {one: {}, two: {scale: 2}}}":                             {400 + 800, 400 + 800, false},
		"{periods: {one: {}, two: {scale: 2}}, keep: true}":                 {800, 800, false},
		"{periods: {one: {scale: 3}, two: {scale: 4}}}":                     {1100 + 1300, 1100 + 1300, true},
		"{periods: {one: {}, two: {scale: 6}}}":                             {700 + 1700, 400 + 1700, true},
		"{periods: {one: {}, two: {scale: 4}}, keep: true, discount: 100%}": {400 + 1200/2, 400/2 + 1300/2, false},
		"{periods: {one: {}, two: {scale: 6}}, keep: true, discount: 25%}":  {700 + 0.8*1000, 0.2*400 + 0.8*1700, true},
	} {
		n := parse(t, triangle+plan)
		r := solve(t, n)
		proven := r.Status == result.Optimal
		if math.Abs(costOf(r)-want.cost) > 0.01 || math.Abs(*r.LowerBound-want.bound) > 0.01 || proven != (want.cost == want.bound) {
			t.Errorf("%s: %s at %v above %v, want %+v", plan, r.Status, costOf(r), *r.LowerBound, want)
		}
		for _, period := range r.Periods {
			if period.Resources[2].Built != want.built {
				t.Errorf("%s: in period %s the link is not as in %+v", plan, period.Name, want)
			}
		}
	}
	capped := parse(t, triangle+"{periods: {one: {}, two: {scale: 6}}}\ndefaults: {link: {max_rate: 500}}")
	if r := solve(t, capped); r.Status != result.Infeasible || !strings.HasPrefix(r.Conflict[0].Reason, "in period two") {
		t.Errorf("got %s with %+v, want a conflict in period two", r.Status, r.Conflict)
	}
}

func TestAPlanIsSizedOnKnownLayoutsHoweverShortTheTime(t *testing.T) {
	for _, keep := range []string{"false", "true"} {
		n := parse(t, `
route_by: optimized
links: [{from: a, to: b, modules: [{rate: 10, cost: 3}]}]
demands: [{from: a, to: b, rate: 55}]
plan: {periods: {one: {}, two: {scale: 2}}, keep: `+keep+`}`)
		r, err := optimize.Solve(t.Context(), n, optimize.Options{TimeLimit: time.Nanosecond})
		if want := map[string]float64{"false": 18 + 36, "true": 36}[keep]; err != nil || costOf(r) != want {
			t.Errorf("keep %s: got %+v, %v; want a plan at %v", keep, r, err, want)
		}
	}
}

func TestALinkThatIsIdleInOnePeriodStaysBuilt(t *testing.T) {
	for _, routeBy := range []string{"weight", "latency", "optimized"} {
		n := parse(t, `
links: [{from: a, to: b}, {from: b, to: c, optional: true, current: 10}, {from: a, to: c, optional: true, cost: 9}]
demands: [{from: a, to: b, rate: 5}, {from: b, to: c, rate: 5}]
plan: {periods: {one: {demands: [{from: b, to: c, rate: 0}]}, two: {}}}
route_by: `+routeBy)
		r := solve(t, n)
		again, err := analysis.Evaluate(t.Context(), n, analysis.Options{Capacities: r.Capacities(), Periods: r.Periods})
		if err != nil {
			t.Fatal(err)
		}
		for _, period := range slices.Concat(r.Periods, again.Periods) {
			if links := period.Resources; !links[1].Built || links[2].Built {
				t.Errorf("by %s, period %s has %+v and %+v", routeBy, period.Name, links[1].LinkChoice, links[2].LinkChoice)
			}
		}
	}
}

// Only both demands at once would overload a--b, and so call for the dear link. No period has both.
func TestAPlanIsNotBuiltForPeaksThatNeverMeet(t *testing.T) {
	r := solve(t, parse(t, `
links:
  - {from: a, to: b, max_rate: 300}
  - {from: b, to: c}
  - {from: a, to: c, optional: true, current: 10, cost: {fixed: 900, per_rate: 1}}
demands: [{from: a, to: b, rate: 100}, {from: a, to: c, rate: 100}]
targets: [{utilization: 50%, link: "*"}]
plan: {periods: {day: {demands: [{from: a, to: b, rate: 10}]}, night: {demands: [{from: a, to: c, rate: 10}]}}}`))
	if want := 220.0 + 200 + 220 + 20; r.Status != result.Optimal || math.Abs(costOf(r)-want) > 0.01 {
		t.Errorf("%s at %v, want %v", r.Status, costOf(r), want)
	}
}

func TestWarnsOnlyWhereScalingChangesARoute(t *testing.T) {
	for direct, warns := range map[string]bool{"0.3": false, "0.2000001": true} {
		r := solve(t, parse(t, `
route_by: optimized
links: [{from: a, to: b, weight: 0.1}, {from: b, to: c, weight: 0.1}, {from: a, to: c, weight: `+direct+`}, {from: c, to: d, weight: 1}]
demands: [{from: a, to: d, rate: 100}]`))
		if got := strings.Contains(strings.Join(r.Warnings, " "), "were scaled"); got != warns {
			t.Errorf("beside a weight of %s the warnings are %q", direct, r.Warnings)
		}
	}
}
