package optimize_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"testing"
	"time"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
)

// writeLog returns the path of a model beside t.csv, in which jobs come at about 1/s and have
// two exponential columns of work. With bursts, they come ten times as fast now and then.
func writeLog(t testing.TB, jobs int, bursts bool, text string) string {
	log, rng, now, speed := []byte("time,a,b\n"), rand.New(rand.NewPCG(3, 4)), 0.0, 1.0
	for range jobs {
		if bursts && rng.IntN(20) == 0 {
			speed = []float64{0.7, 0.7, 7}[rng.IntN(3)]
		}
		now += rng.ExpFloat64() / speed
		log = fmt.Appendf(log, "%.6f,%.3f,%.3f\n", now, rng.ExpFloat64(), rng.ExpFloat64())
	}
	return writeBeside(t, text, log)
}

func writeBeside(t testing.TB, text string, log []byte) string {
	path := filepath.Join(t.TempDir(), "m.yaml")
	if err := errors.Join(os.WriteFile(filepath.Join(filepath.Dir(path), "t.csv"), log, 0o600), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func loadLogged(t testing.TB, path string) *model.Network {
	file, err := format.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return file.Network
}

// sizeOnLog also checks that an analysis of the design agrees.
func sizeOnLog(t testing.TB, n *model.Network, options optimize.Options) *result.Result {
	t.Helper()
	r, err := optimize.Solve(t.Context(), n, options)
	if err != nil {
		t.Fatal(err)
	}
	if r.Status.Holds() && !holdsOnLog(t, n, r.Capacities()) {
		t.Errorf("the design misses in an analysis: %+v", r.Resources)
	}
	return r
}

func holdsOnLog(t testing.TB, n *model.Network, sizes map[string]model.Capacity) bool {
	r, err := analysis.Evaluate(t.Context(), n, analysis.Options{Capacities: sizes})
	if err != nil {
		t.Fatal(err)
	}
	return r.Status == result.Met
}

const loggedLine = "flows: {f: {path: [p, q], log: {file: t.csv, work: {p: a, q: b}}}}\n"

// Kleinrock's square-root rule gives Σc + (Σ√c)²/T = 5 + 9/2.
func TestALogOfPoissonArrivalsGetsTheFormulasDesign(t *testing.T) {
	n := loadLogged(t, writeLog(t, 40_000, false, "nodes: {p: {cost: 1}, q: {cost: 4}}\n"+loggedLine+"targets: [{delay: 2}]"))
	r := sizeOnLog(t, n, optimize.Options{})
	for name, pair := range map[string][2]float64{
		"cost": {*r.Cost, 9.5}, "Poisson cost": {*r.Replay.PoissonCost, 9.5}, "first half": {*r.Replay.HalfCosts[0], 9.5}, "second half": {*r.Replay.HalfCosts[1], 9.5},
		"rate of p": {r.Resources[0].Rate, 2.5}, "rate of q": {r.Resources[1].Rate, 1.75}, "shadow price": {*r.Targets[0].ShadowPrice, 9.0 / 4},
	} {
		if math.Abs(pair[0]/pair[1]-1) > 0.04 {
			t.Errorf("the %s is %g, want about %g", name, pair[0], pair[1])
		}
	}
	if r.Status != result.Feasible || r.LowerBound != nil || !r.Targets[0].Binding {
		t.Errorf("status %s, bound %v", r.Status, r.LowerBound)
	}
}

func TestDiscreteDesignsOnALogEqualEnumeration(t *testing.T) {
	options := []model.Capacity{{Rate: 2, Servers: 1}, {Rate: 1, Servers: 4}, {Rate: 5, Servers: 1}, {Rate: 3, Servers: 3}}
	prices := []float64{2, 5, 6, 11}
	for _, c := range [][2]string{
		{"", "{delay: 5, percentile: 95}"}, {"", "{delay: 1.4}, {wait: 0.2, node: p}"}, {"", "{delay: 0.1}"},
		{", waiting_room: 2", "{loss: 3%}, {jitter: 2}"}, {", discipline: shared", "{delay: 2}, {overflow: 10%, buffer: 6, node: q}"},
	} {
		n := loadLogged(t, writeLog(t, 600, true, `nodes:
  p: {rate: 1.5, servers: {min: 1, max: 8}, cost: {per_server: 1.3}`+c[0]+`}
  q: {options: [{name: s, rate: 2, cost: 2}, {name: m, rate: 1, servers: 4, cost: 5}, {name: l, rate: 5, cost: 6}, {name: x, rate: 3, servers: 3, cost: 11}]}
`+loggedLine+"targets: ["+c[1]+"]"))
		least := math.Inf(1)
		for servers := 1; servers <= 8; servers++ {
			for i, option := range options {
				if cost := 1.3*float64(servers) + prices[i]; cost < least && holdsOnLog(t, n, map[string]model.Capacity{"p": {Rate: 1.5, Servers: servers}, "q": option}) {
					least = cost
				}
			}
		}
		switch r := sizeOnLog(t, n, optimize.Options{}); {
		case math.IsInf(least, 1):
			if r.Status != result.Infeasible || *r.Conflict[0].Target != 0 {
				t.Errorf("%s: no design holds, and the status is %s", c, r.Status)
			}
		case r.Status != result.Optimal || math.Abs(*r.Cost-least) > 1e-9:
			t.Errorf("%s: %s at %+v, want optimal at %g", c, r.Status, r.Resources, least)
		}
	}
}

// With two servers every delay is the limit, whatever the rounding of times weeks into a log.
func TestADelayAtItsLimitHoldsLateInALog(t *testing.T) {
	path := writeLog(t, 0, false, `nodes: {q: {rate: 1000, scv: 0, servers: {min: 1, max: 4}, cost: {per_server: 1}}}
arrivals: {q: {log: t.csv}}
targets: [{delay: 1ms, percentile: 99}]`)
	if err := os.WriteFile(filepath.Join(filepath.Dir(path), "t.csv"), []byte("time\n0\n0\n600000.123\n700000.457\n2000000.7\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if r := sizeOnLog(t, loadLogged(t, path), optimize.Options{}); r.Status != result.Optimal || *r.Cost != 2 {
		t.Errorf("%s with %+v, want optimal with 2 servers", r.Status, r.Resources)
	}
}

// Each node needs 4.5 servers. Two replicas, which are the fewest, need six between them, and
// five replicas of one server do with five. Chance spreads the jobs, so nothing is proven.
func TestNothingThatHoldsOnALogIsRuledOut(t *testing.T) {
	for name, c := range map[string]struct {
		model, log string
		holds      map[string]model.Capacity
	}{
		"a slower queue sheds the long jobs": {`
nodes:
  a: {waiting_room: 0, min_rate: 0.5, max_rate: 10}
  b: {rate: 1, servers: 3}
  c: {cost: 1, scv: 0, max_rate: 100}
flows: {f: {path: [a, b, c], log: {file: t.csv, work: {a: a, b: b}}}}
targets: [{node: b, delay: 1, percentile: 90}, {node: c, delay: 0.02}]`,
			"time,a,b\n0,1,0.1\n0.2,1,5\n0.4,1,5\n100,1,0.1\n100.2,1,5\n100.4,1,5\n",
			map[string]model.Capacity{"a": {Rate: 1}, "b": {Rate: 1, Servers: 3}, "c": {Rate: 100}}},
		"a few draws are unlucky": {`
nodes: {q: {max_rate: 1, scv: 20}}
arrivals: {q: {log: t.csv}}
targets: [{delay: 1.15}]`, "time\n0\n100.5\n", map[string]model.Capacity{"q": {Rate: 1}}},
	} {
		n := loadLogged(t, writeBeside(t, c.model, []byte(c.log)))
		if r := sizeOnLog(t, n, optimize.Options{}); !r.Status.Holds() || !holdsOnLog(t, n, c.holds) {
			t.Errorf("%s: %s, though %v should hold", name, r.Status, c.holds)
		}
	}
}

func TestATargetBelowTheServiceTimeIsInfeasibleOnALog(t *testing.T) {
	n := loadLogged(t, writeLog(t, 500, false, "nodes: {q: {max_rate: 4}}\narrivals: {q: {log: t.csv}}\ntargets: [{delay: 0.2}]"))
	if r := sizeOnLog(t, n, optimize.Options{}); r.Status != result.Infeasible {
		t.Errorf("%s, though service alone takes 0.25 s", r.Status)
	}
}

func TestASourceThatNoDrawBringsStillGetsItsRate(t *testing.T) {
	n := loadLogged(t, writeBeside(t, `
nodes: {q: {rate: 10, scv: 0, cost: 1}, r: {cost: 1}}
flows: {logged: {path: [q], log: t.csv}, rare: {path: [r], rate: 1e-3}}
targets: [{delay: 1, flow: logged}]`, []byte("time\n0\n0.5\n9.5\n")))
	r, err := optimize.Solve(t.Context(), n, optimize.Options{})
	if err != nil || !r.Status.Holds() || r.Resources[1].Rate < 1e-3 {
		t.Errorf("got %+v, %v; want a rate above 0.001 at r", r, err)
	}
}

func TestReplicasAndServersAreChosenTogetherOnALog(t *testing.T) {
	n := loadLogged(t, writeLog(t, 2000, false, `defaults: {node: {rate: 0.222, scv: 0, servers: {min: 1, max: 4}, replicas: auto, cost: {per_server: 1}}}
nodes: {p: {}, q: {}}
flows: {f: {path: [p, q], log: t.csv}}`))
	if r := sizeOnLog(t, n, optimize.Options{}); r.Status != result.Feasible || *r.Cost != 10 {
		t.Errorf("%s at a cost of %g, want 10", r.Status, *r.Cost)
	}
}

const mixedOnLog = `nodes:
  p: {servers: {min: 1, max: 4}, cost: {per_rate: 1, per_server: 0.5}}
  q: {modules: [{name: s, rate: 1, cost: 2}, {name: l, rate: 4, cost: 6}]}
  r: {rate: 2, replicas: auto, cost: {per_server: 1}}
flows: {f: {path: [p, q, r], log: {file: t.csv, work: {p: a, q: b}}}}
scenarios: {zone: {lose: {r: 1}, scale: 1.2}}
targets: [{delay: 6, percentile: 90}]`

func TestSizingOnALogIsTheSameOnAnyNumberOfCores(t *testing.T) {
	n := loadLogged(t, writeLog(t, 300, true, mixedOnLog))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	alone := sizeOnLog(t, n, optimize.Options{})
	runtime.GOMAXPROCS(5)
	if shared := sizeOnLog(t, n, optimize.Options{}); !alone.Status.Holds() || !reflect.DeepEqual(alone, shared) {
		t.Errorf("one core gives %+v, and five %+v", alone.Resources, shared.Resources)
	}
	// With no time to search, a start that holds is still the answer.
	if hurried := sizeOnLog(t, n, optimize.Options{Start: alone.Capacities(), TimeLimit: time.Nanosecond}); !hurried.Status.Holds() || *hurried.Cost > *alone.Cost {
		t.Errorf("from a start at %g: %s, %+v", *alone.Cost, hurried.Status, hurried.Resources)
	}
}

func TestSizingOnALogStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := optimize.Solve(ctx, loadLogged(t, writeLog(t, 300, true, mixedOnLog)), optimize.Options{Progress: func(p optimize.Progress) {
		if p.Stage == "replaying" {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

const threeLogged = `nodes: {p: {cost: 1, current: 9}, q: {cost: 2, current: 9}, r: {cost: 4, scv: 0, current: 9}}
flows: {f: {path: [p, q, r], log: {file: t.csv, work: {p: a, q: b}}}}
targets: [{delay: 20, percentile: 99}]`

// BenchmarkLogs reads a log and sizes or analyzes three nodes for it.
func BenchmarkLogs(b *testing.B) {
	b.Run("size/1e6", func(b *testing.B) {
		for path := writeLog(b, 1e6, true, threeLogged); b.Loop(); {
			if r, err := optimize.Solve(b.Context(), loadLogged(b, path), optimize.Options{}); err != nil || !r.Status.Holds() || len(r.Warnings) > 0 {
				b.Fatal(r.Warnings, err)
			}
		}
	})
	for _, jobs := range []int{1e6, 1e7} {
		b.Run(fmt.Sprintf("analyze/%.0e", float64(jobs)), func(b *testing.B) {
			for path := writeLog(b, jobs, true, threeLogged); b.Loop(); {
				holdsOnLog(b, loadLogged(b, path), nil)
			}
		})
	}
}
