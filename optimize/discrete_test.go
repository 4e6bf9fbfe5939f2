package optimize_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
)

// The first is pyworkforce's example, and the second is LINE's.
func TestPublishedStaffing(t *testing.T) {
	for text, want := range map[string]int{`
nodes: {desk: {service_time: 180s, servers: auto, cost: {per_server: 1}}}
arrivals: {desk: 200/h}
targets: [{wait: 20s, percentile: 80}]`: 14, `
nodes: {desk: {rate: 1, servers: auto, cost: {per_server: 1}}}
arrivals: {desk: 3}
scenarios: {busy: {arrivals: {desk: 4.5}}}
targets: [{utilization: 0.5, node: desk}]`: 9} {
		r := design(t, written(t, text))
		if got := *r.Resources[0].Servers; got != want || r.Status != result.Optimal || !r.Targets[0].Binding {
			t.Errorf("%d servers, %s, binding %t; want %d", got, r.Status, r.Targets[0].Binding, want)
		}
	}
}

// erlangWait is the mean wait of M/M/s with a rate of 1, by Erlang's B recursion,
// which soon forgets where it starts.
func erlangWait(load float64, servers int) float64 {
	blocked := 1.0
	for s := int(0.8 * load); s <= servers; s++ {
		blocked = load * blocked / (float64(s) + load*blocked)
	}
	return blocked / (1 - load/float64(servers)*(1-blocked)) / (float64(servers) - load)
}

func TestTensOfThousandsOfServers(t *testing.T) {
	r := design(t, written(t, `
nodes:
  a: {rate: 1, servers: auto, cost: {per_server: 1}}
  b: {rate: 1, servers: auto, cost: {per_server: 3}}
arrivals: {a: 90000}
routing: {a: {b: 0.1}}
targets: [{wait: 0.0001}]`))
	want, a := math.Inf(1), 91_000
	for b := 9_010; b < 9_400; b++ {
		room := 1e-4 - 0.1*erlangWait(9_000, b)
		for erlangWait(90_000, a-1) <= room {
			a--
		}
		if erlangWait(90_000, a) <= room {
			want = min(want, float64(a+3*b))
		}
	}
	if *r.Cost != want || r.Status != result.Optimal {
		t.Errorf("%s at %g, want %g", r.Status, *r.Cost, want)
	}
}

// With millions of modules each, the cost must come within a few of Kleinrock's.
func TestFineModulesApproachTheContinuousCost(t *testing.T) {
	r := design(t, written(t, `
nodes:
  a: {modules: [{name: unit, rate: 0.001, cost: 0.001}]}
  b: {modules: [{name: unit, rate: 0.001, cost: 0.004}]}
arrivals: {a: 3000}
routing: {a: {b: 1}}
targets: [{delay: 1.3ms}]`))
	if want := 5*3000 + 9/1.3e-3; *r.Cost < want || *r.Cost > want*(1+1e-6)+0.005 || r.Status != result.Optimal {
		t.Errorf("%s at %.9g, want just above %.9g", r.Status, *r.Cost, want)
	}
}

// A path's limit sizes a node however little traffic takes that path.
func TestRarelyVisitedNodesAreSized(t *testing.T) {
	r := design(t, written(t, `
nodes:
  main: {rate: 10, cost: {fixed: 1}}
  cards: {modules: [{name: card, rate: 2, cost: 1}]}
  free: {cost: 0.5}
arrivals: {main: 1}
routing: {main: {cards: 1e-25}, cards: {free: 1}}
targets: [{delay: 0.5, from: cards, to: free}]`))
	if !near(*r.Cost, 1+2+2, 1e-6) || r.Status != result.Optimal {
		t.Errorf("%s at %g, want rates of 4 and 4", r.Status, *r.Cost)
	}
}

// The fast branch must be the slower, dearer option, or the two would differ too much.
func TestJitterMayNeedADominatedOption(t *testing.T) {
	r := design(t, written(t, `
nodes:
  far: {servers: infinite, service_time: 1s, scv: 0, cost: {fixed: 1}}
  near: {scv: 0, options: [{name: fast, rate: 100, cost: 1}, {name: slow, rate: 1, cost: 2}]}
arrivals: {far: 0.001, near: 0.001}
targets: [{jitter: 0.1}]`))
	if r.Resources[1].Option != "slow" || *r.Cost != 3 || r.Status != result.Optimal {
		t.Errorf("%s: %q at %g", r.Status, r.Resources[1].Option, *r.Cost)
	}
}

func TestIdleResourcesBuyOnlyWhatIsDemanded(t *testing.T) {
	r := design(t, written(t, `
nodes:
  used: {options: [{name: s, rate: 1.0005, cost: 1}, {name: l, rate: 5, cost: 4}]}
  spare: {options: [{name: s, rate: 2, cost: 1}]}
  floor: {min_rate: 3, options: [{name: s, rate: 2, cost: 1}, {name: l, rate: 5, cost: 16}]}
  cards: {min_rate: 3, modules: [{name: card, rate: 2, cost: 32}]}
  owned: {owned: 3, modules: [{name: card, rate: 2, cost: 1}]}
  desk: {servers: {min: 2, max: 9}, cost: {per_server: 1, per_rate: 1}}
arrivals: {used: 1}`))
	var rates []float64
	for _, bought := range r.Resources {
		rates = append(rates, bought.Rate)
	}
	if !reflect.DeepEqual(rates, []float64{5, 0, 5, 4, 3, 0}) || *r.Cost != 4+16+64 || !warns(r, "alone decides the size of used") {
		t.Errorf("rates %v at %g, warnings %q", rates, *r.Cost, r.Warnings)
	}
}

func TestOnlyTheTargetThatForbidsAStepDownBinds(t *testing.T) {
	r := design(t, written(t, `
nodes: {db: {modules: [{name: card, rate: 2, cost: 1}]}}
arrivals: {db: 3}
targets: [{delay: 2}, {delay: 0.4}, {utilization: 0.8, node: db}]`))
	if r.Resources[0].Rate != 6 || r.Targets[0].Binding || !r.Targets[1].Binding || r.Targets[2].Binding {
		t.Errorf("rate %g, targets %+v", r.Resources[0].Rate, r.Targets)
	}
}

// Each target can be met, one by many slow servers and the other by one fast one.
func TestOptionsInConflict(t *testing.T) {
	r, err := optimize.Solve(t.Context(), written(t, `
nodes: {db: {options: [{name: wide, rate: 1, servers: 20, cost: 1}, {name: fast, rate: 6, cost: 1}]}}
arrivals: {db: 3}
targets: [{wait: 0.01}, {jitter: 100}, {delay: 0.5}]`), optimize.Options{})
	if err != nil || r.Status != result.Infeasible || len(r.Conflict) != 2 || *r.Conflict[0].Target != 0 || *r.Conflict[1].Target != 2 {
		t.Fatalf("%+v, %v", r, err)
	}
}

// modular returns a backbone whose links come in two sizes of module.
func modular(sites int, failures bool) *model.Network {
	n := sample.New(1).Backbone(sites, 1)
	n.RouteByLatency, n.Targets = true, []model.Target{{Metric: model.Wait, Flow: "*", Limit: 1e-4}}
	for i := range n.Links {
		link := &n.Links[i]
		each := math.Ceil(100 * link.Cost.PerRate)
		link.Cost = model.Cost{}
		link.Modules = []model.Module{{Name: "100M", Rate: 1e8, Cost: each}, {Name: "400M", Rate: 4e8, Cost: 3 * each}}
	}
	if failures {
		n.Scenarios = []model.Scenario{{Name: "cut", EachLink: true}}
	}
	return n
}

// services returns services that share nothing, each of a few tiers and flows.
func services(count int) *model.Network {
	r, n := sample.New(1), &model.Network{Name: "services", Targets: []model.Target{{Metric: model.Wait, Flow: "*", Limit: 3e-3}}}
	const tiers = 8
	for s := range count {
		for range tiers {
			n.Nodes = append(n.Nodes, model.Resource{Name: sample.Node(len(n.Nodes)), Rate: new(r.Between(30, 200)),
				Servers: model.Servers{Min: 1, Max: model.MaxServers}, Cost: model.Cost{PerServer: math.Ceil(r.Between(10, 90))}})
		}
		for range 5 {
			flow := model.Flow{Name: fmt.Sprint("flow", len(n.Flows)), Rate: r.Between(100, 900)}
			for _, tier := range r.Perm(tiers)[:4] {
				flow.Path = append(flow.Path, sample.Node(s*tiers+tier))
			}
			n.Flows = append(n.Flows, flow)
		}
	}
	return n
}

func TestUnrelatedServicesCostWhatEachDoesAlone(t *testing.T) {
	n, want := services(12), 0.0
	for s := range 12 {
		alone := *n
		alone.Nodes, alone.Flows = n.Nodes[8*s:8*s+8], n.Flows[5*s:5*s+5]
		want += *design(t, &alone).Cost
	}
	if r := design(t, n); *r.Cost != want || r.Status != result.Optimal {
		t.Errorf("%s at %g, want %g", r.Status, *r.Cost, want)
	}
}

func TestSearchGivesTheSameAnswerOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, n := range []*model.Network{modular(16, true), services(8)} {
		runtime.GOMAXPROCS(1)
		alone := design(t, n)
		if runtime.GOMAXPROCS(5); !reflect.DeepEqual(design(t, n), alone) || alone.Status != result.Optimal {
			t.Errorf("%s: the result on five cores differs from that on one, which is %s", n.Name, alone.Status)
		}
	}
}

func TestSearchCutShort(t *testing.T) {
	n := modular(16, true)
	began := time.Now()
	best := *design(t, n).Cost
	// The first report of a design and a bound outlasts the time limit.
	var outlast sync.Once
	limit := time.Second + time.Since(began)
	r, err := optimize.Solve(t.Context(), n, optimize.Options{TimeLimit: limit, Progress: func(p optimize.Progress) {
		if p.Cost > 0 && p.LowerBound > 0 {
			outlast.Do(func() { time.Sleep(limit) })
		}
	}})
	if err != nil || r.Status != result.Feasible || *r.LowerBound > best || *r.Cost < best || !near(*r.Gap, 1 - *r.LowerBound / *r.Cost, 1e-12) {
		t.Fatalf("%+v, %v; the best costs %g", r, err, best)
	}
	if again := analyzed(t, n, r.Capacities()); again.Status != result.Met {
		t.Errorf("the design is %s", again.Status)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err = optimize.Solve(ctx, n, optimize.Options{Progress: func(optimize.Progress) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled, the error is %v", err)
	}
}

func TestSearchBeginsAtItsStart(t *testing.T) {
	n := modular(12, false)
	best, first := design(t, n), 0.0
	r, err := optimize.Solve(t.Context(), n, optimize.Options{Start: best.Capacities(), Progress: func(p optimize.Progress) {
		if first == 0 {
			first = p.Cost
		}
	}})
	if err != nil || first != *best.Cost || *r.Cost != first {
		t.Errorf("began at %g, want %g; %v", first, *best.Cost, err)
	}
}

// BenchmarkSearch times Solve on catalogs, and reports the gap reached within 10 s.
func BenchmarkSearch(b *testing.B) {
	for _, c := range []struct {
		name    string
		network *model.Network
	}{
		{"sites=30", modular(30, false)},
		{"sites=30,each-link", modular(30, true)},
		{"sites=60", modular(60, false)},
		{"sites=150", modular(150, false)},
		{"services=100", services(100)},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				r, err := optimize.Solve(b.Context(), c.network, optimize.Options{TimeLimit: 10 * time.Second})
				if err != nil || !r.Status.Holds() {
					b.Fatal(r, err)
				}
				b.ReportMetric(100**r.Gap, "%gap")
			}
		})
	}
}
