package optimize_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
)

func TestNeverDearerThanAKnownDesignHoweverShortTheTime(t *testing.T) {
	for seed := range 40 {
		n, witness := sample.New(seed).Witnessed(seed%2 == 0)
		known, options := *analyzed(t, n, witness).Cost, optimize.Options{TimeLimit: time.Nanosecond}
		if runsToday := seed%4 < 2; runsToday {
			for i := range n.Nodes {
				n.Nodes[i].Current = new(witness[n.Nodes[i].Name])
			}
		} else {
			options.Start = witness
		}
		r, err := optimize.Solve(t.Context(), n, options)
		if err != nil {
			t.Fatal(seed, err)
		}
		if !r.Status.Holds() || *r.Cost > known*(1+1e-9) {
			t.Errorf("seed %d: %s, though %v holds at %g", seed, r.Status, witness, known)
		}
	}
}

// With rare huge jobs at db, a percentile need not fall as db gets servers. A search that
// takes it to fall rules out the cheap designs here.
func TestRareHugeJobsMisleadNoProof(t *testing.T) {
	for _, c := range []struct {
		webPrice, mostDB int
		limit            string
	}{{16, 6, "40ms"}, {76, 2, "35ms"}, {40, 4, "60ms"}} {
		n := written(t, fmt.Sprintf(`nodes:
  web: {rate: 110, servers: {max: 8}, cost: {per_server: %d}}
  db: {rate: 300, servers: {max: %d}, cost: {per_server: 25}}
flows:
  page: {rate: 100, path: [web, db]}
  export: {rate: 0.002, path: [db], work: {db: 1000}}
targets: [{delay: %s, percentile: 95, flow: page}]`, c.webPrice, c.mostDB, c.limit))
		want := 1e9
		for web := 1; web <= 8; web++ {
			for db := 1; db <= c.mostDB; db++ {
				if holds(t, n, map[string]model.Capacity{"web": {Rate: 110, Servers: web}, "db": {Rate: 300, Servers: db}}) {
					want = min(want, float64(web*c.webPrice+db*25))
				}
			}
		}
		if r := design(t, n); r.Status != result.Optimal || *r.Cost != want {
			t.Errorf("%+v: %s at %g, want %g", c, r.Status, *r.Cost, want)
		}
	}
}

// Half of the jobs spend 1 s in transit. The other half must take about as long for the
// jitter to be small, which only the dearer and slower module does.
func TestJitterMayNeedASlowerModule(t *testing.T) {
	r := design(t, written(t, `nodes:
  near: {scv: 0, modules: [{rate: 20, cost: 3}, {rate: 1, cost: 5}]}
  far: {rate: 5000, scv: 0, latency: 1s, cost: 0}
arrivals: {near: 0.01, far: 0.01}
targets: [{jitter: 0.1s}]`))
	if *r.Cost != 5 || r.Resources[0].Rate != 1 {
		t.Errorf("%+v", r.Resources[0])
	}
}

// zonedServices returns services that choose a type and a number of replicas, a third of
// which can be lost, with a limit on the mean delay of each of some paths.
func zonedServices(t testing.TB, services, types, paths int) *model.Network {
	r := sample.New(1)
	var text strings.Builder
	text.WriteString("defaults:\n  node:\n    replicas: {min: 2, max: 500}\n    options:\n")
	for i := range types {
		cores, speed := 1<<(i%5), 1+0.15*float64(i/5)
		fmt.Fprintf(&text, "      - {name: t%d, servers: %d, cost: %.2f}\n", i, cores, 30*float64(cores)*speed*r.Between(0.9, 1.1)+8)
	}
	text.WriteString("nodes:\n")
	times := make([]float64, services)
	for i := range times {
		times[i] = r.Between(0.002, 0.06)
		fmt.Fprintf(&text, "  s%d: {service_time: %g}\n", i, times[i])
	}
	var targets string
	text.WriteString("flows:\n")
	for p := range paths {
		var path []string
		service := 0.0
		for k := range 10 {
			i := r.IntN(services)
			if own := services / paths; k < own {
				i = p*own + k
			}
			path, service = append(path, fmt.Sprint("s", i)), service+times[i]
		}
		fmt.Fprintf(&text, "  p%d: {rate: %g, path: [%s]}\n", p, r.Between(20, 600), strings.Join(path, ", "))
		targets += fmt.Sprintf("  - {delay: %g, flow: p%d}\n", service*r.Between(1.15, 1.6), p)
	}
	return written(t, text.String()+"scenarios: {zone: {lose: {\"*\": 33%}}}\ntargets:\n"+targets)
}

// BenchmarkServices reports the gap that the search reaches within 10 s.
func BenchmarkServices(b *testing.B) {
	n := zonedServices(b, 200, 20, 50)
	for b.Loop() {
		r, err := optimize.Solve(b.Context(), n, optimize.Options{TimeLimit: 10 * time.Second})
		if err != nil || !r.Status.Holds() {
			b.Fatal(r, err)
		}
		b.ReportMetric(100**r.Gap, "%gap")
	}
}

// Each queue on the way can lose jobs, so each one's size changes the traffic behind it.
func TestLossOverSeveralQueuesHasATightBound(t *testing.T) {
	r := design(t, written(t, `nodes:
  a: {cost: 1, waiting_room: 8}
  b: {cost: 2, waiting_room: 8}
  c: {cost: 3, waiting_room: 0, servers: 20}
arrivals: {a: 50}
routing: {a: {b: 0.7, c: 0.3}, b: {c: 0.5}}
targets: [{loss: 1%}]`))
	if *r.Gap > 0.02 {
		t.Errorf("a gap of %g", *r.Gap)
	}
}

// Two of the large type are needed for the delay. One would be unstable, and three small ones too slow.
func TestATargetBindsWhereOnlyAnotherTypeIsCheaper(t *testing.T) {
	r := design(t, written(t, `nodes:
  a: {service_time: 1s, replicas: auto, options: [{name: small, servers: 2, cost: 62}, {name: large, servers: 4, cost: 120}]}
arrivals: {a: 5}
targets: [{delay: 2}]`))
	if *r.Cost != 240 || !r.Targets[0].Binding {
		t.Errorf("cost %g, binding %t", *r.Cost, r.Targets[0].Binding)
	}
}
