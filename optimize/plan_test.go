package optimize_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize"
)

func planned(t testing.TB, text string, options optimize.Options) (*model.Network, *result.Result) {
	t.Helper()
	file, err := format.Parse("plan.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	r, err := optimize.Solve(t.Context(), file.Network, options)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return file.Network, r
}

func within(got, want, share float64) bool { return math.Abs(got-want) <= share*math.Abs(want)+1e-12 }

// erlangStaff is the least number of agents who answer a share of calls in time, by Erlang C.
func erlangStaff(perSecond, service, limit, share float64) int {
	load, blocking := perSecond*service, 1.0
	for s := 1; ; s++ {
		blocking = load * blocking / (float64(s) + load*blocking)
		waiting := blocking / (1 - load/float64(s)*(1-blocking))
		if float64(s) > load && 1-waiting*math.Exp(-(float64(s)-load)*limit/service) >= share {
			return s
		}
	}
}

// callCentre has queues that each get a made-up forecast, with a service time for each half hour.
func callCentre(queues, halfHours int) *model.Network {
	rng := rand.New(rand.NewPCG(1, 2))
	n := &model.Network{Name: "calls", Plan: &model.Plan{PricePer: 3600},
		Targets: []model.Target{{Metric: model.Wait, Limit: 20, Percentile: 80, Node: "*"}}}
	for q := range queues {
		name := fmt.Sprint("queue ", q)
		n.Nodes = append(n.Nodes, model.Resource{Name: name, Rate: new(1.0 / 180), Cost: model.Cost{PerServer: 28},
			Servers: model.Servers{Max: model.MaxServers, MayBeIdle: true}})
		n.Arrivals = append(n.Arrivals, model.Arrival{Node: name, Rate: 0.05})
	}
	for k := range halfHours {
		start := time.Date(2027, time.January, 1, 0, 30*k, 0, 0, time.UTC)
		p := model.Period{Name: start.Format("2006-01-02 15:04"), Start: start, End: start.Add(30 * time.Minute)}
		daylight := max(0, math.Sin(float64(k%48-10)/38*math.Pi))
		for q, node := range n.Nodes {
			calls := math.Round(float64(1+q) * (1 + 90*daylight) * (0.4 + rng.Float64()))
			p.Traffic.Sources = append(p.Traffic.Sources, model.Source{Flow: model.DefaultFlow, Node: node.Name, Rate: calls / 1800})
			p.ServiceTimes = append(p.ServiceTimes, model.ServiceTime{Node: node.Name, Time: float64(150 + rng.IntN(120))})
		}
		n.Plan.Periods = append(n.Plan.Periods, p)
	}
	return n
}

func TestEachPeriodIsStaffedAsErlangCSays(t *testing.T) {
	n := callCentre(2, 96)
	n.Plan.Discount = 0.001
	r, err := optimize.Solve(t.Context(), n, optimize.Options{})
	if err != nil {
		t.Fatal(err)
	}
	total, peak := 0.0, 0.0
	for k, p := range n.Plan.Periods {
		paid := 0.0
		for q, source := range p.Traffic.Sources {
			want := 0
			if source.Rate > 0 {
				want = erlangStaff(source.Rate, p.ServiceTimes[q].Time, 20, 0.8)
			}
			if got := *r.Periods[k].Resources[q].Servers; got != want {
				t.Errorf("%s has %d agents at %s, want %d", p.Name, got, source.Node, want)
			}
			paid += 14 * float64(want)
		}
		total, peak = total+paid/math.Pow(1.001, float64(k)), max(peak, 2*paid)
	}
	if r.Status != result.Optimal || !within(*r.Cost, total, 1e-12) || r.Resources[0].Cost+r.Resources[1].Cost != peak {
		t.Errorf("%s at %v with %+v, want %v and a peak of %v", r.Status, *r.Cost, r.Resources, total, peak)
	}
	if len(r.Warnings) > 0 || len(r.Targets) != 2 || r.Targets[0].Period == "" {
		t.Errorf("warnings %q, targets %+v", r.Warnings, r.Targets)
	}
}

func TestLongServiceWarnsOfCarryOver(t *testing.T) {
	n := callCentre(1, 30)
	n.Plan.Periods[20].ServiceTimes[0].Time = 1200
	r, err := optimize.Solve(t.Context(), n, optimize.Options{})
	if err != nil || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "20 min in a period of 30 min") {
		t.Errorf("got %q, %v", r.Warnings, err)
	}
}

func TestAPeriodWithoutADesignIsNamed(t *testing.T) {
	for _, keep := range []bool{false, true} {
		_, r := planned(t, fmt.Sprintf(`{nodes: {db: {max_rate: 10}}, arrivals: {db: 4}, targets: [{delay: 1}],
			plan: {keep: %v, periods: {calm: {}, storm: {scale: 2.4}, flood: {scale: 3}}}}`, keep), optimize.Options{})
		if r.Status != result.Infeasible || r.Cost != nil || len(r.Conflict) != 1 || !strings.HasPrefix(r.Conflict[0].Reason, "in period storm, ") {
			t.Errorf("keep %v: %s with %+v", keep, r.Status, r.Conflict)
		}
		if r.Periods[0].Status == result.Infeasible || r.Periods[2].Status != result.Infeasible {
			t.Errorf("keep %v: the periods are %+v", keep, r.Periods)
		}
	}
}

// holding is what one node has: its capacity, and counts that can only grow.
type holding struct {
	model.Capacity
	counts []int
	price  float64
	// option is 1 + the index of an option, or 0.
	option int
}

// toyNode returns a node's keys and everything that it can hold.
func toyNode(rng *rand.Rand) (keys string, all []holding) {
	a, b := float64(2+rng.IntN(3)), float64(5+rng.IntN(5))
	priceA, priceB, fixed := float64(5+rng.IntN(6)), float64(9+rng.IntN(9)), float64(3*rng.IntN(2))
	switch rng.IntN(5) {
	case 0:
		for s := 1; s <= 6; s++ {
			all = append(all, holding{Capacity: model.Capacity{Rate: a + 1, Servers: s}, counts: []int{s}, price: priceA * float64(s)})
		}
		return fmt.Sprintf("rate: %v, servers: {max: 6}, cost: {per_server: %v}", a+1, priceA), all
	case 1:
		rates, prices := []float64{b, b + 4, b + 11}, []float64{priceA, priceA + priceB, 2*priceA + priceB}
		for o := range rates {
			for copies := 1; copies <= 2; copies++ {
				all = append(all, holding{model.Capacity{Rate: rates[o], Replicas: copies}, []int{copies}, prices[o] * float64(copies), o + 1})
			}
		}
		return fmt.Sprintf("replicas: {max: 2}, options: [{rate: %v, cost: %v}, {rate: %v, cost: %v}, {rate: %v, cost: %v}]",
			rates[0], prices[0], rates[1], prices[1], rates[2], prices[2]), all
	}
	owned := float64(2 * rng.IntN(2))
	if owned > 0 {
		fixed = 0
	}
	for i := 0.0; owned+i*a <= 20; i++ {
		for j := 0.0; owned+i*a+j*b <= 20; j++ {
			if rate := owned + i*a + j*b; rate > 0 {
				all = append(all, holding{Capacity: model.Capacity{Rate: rate}, counts: []int{int(i), int(j)}, price: fixed + i*priceA + j*priceB})
			}
		}
	}
	return fmt.Sprintf("owned: %v, max_rate: 20, cost: {fixed: %v}, modules: [{rate: %v, cost: %v}, {rate: %v, cost: %v}]", owned, fixed, a, priceA, b, priceB), all
}

func (h holding) priceAfter(before holding) float64 {
	if h.option != before.option {
		return h.price
	}
	for i := range before.counts {
		if h.counts[i] < before.counts[i] {
			return math.Inf(1)
		}
	}
	return h.price - before.price
}

// cheapestByEnumeration tries every pair of holdings in every period, after every pair before it.
func cheapestByEnumeration(t *testing.T, n *model.Network, first, second []holding) float64 {
	type state struct {
		a, b holding
		cost float64
	}
	before := []state{{}}
	for k := range n.Plan.Periods {
		during, holds := n.During(&n.Plan.Periods[k]), map[[2]model.Capacity]bool{}
		var now []state
		for _, a := range first {
			for _, b := range second {
				pair := [2]model.Capacity{a.Capacity, b.Capacity}
				if _, known := holds[pair]; !known {
					holds[pair] = meetsTargets(t, during, map[string]model.Capacity{"a": a.Capacity, "b": b.Capacity})
				}
				s := state{a, b, math.Inf(1)}
				for i := 0; i < len(before) && holds[pair]; i++ {
					s.cost = min(s.cost, before[i].cost+(a.priceAfter(before[i].a)+b.priceAfter(before[i].b))/math.Pow(1+n.Plan.Discount, float64(k)))
				}
				if !math.IsInf(s.cost, 1) {
					now = append(now, s)
				}
			}
		}
		before = now
	}
	cheapest := math.Inf(1)
	for _, s := range before {
		cheapest = min(cheapest, s.cost)
	}
	return cheapest
}

func TestKeptPlansEqualEnumeration(t *testing.T) {
	targets := []string{"{delay: 0.6}", "{delay: 1.6, percentile: 90}", "{jitter: 0.55}", "{utilization: 70%, node: '*'}", "{wait: 0.2}, {loss: 3%}"}
	solved := 0
	for seed := range uint64(planSeeds) {
		rng := rand.New(rand.NewPCG(seed, 15))
		keysA, first := toyNode(rng)
		keysB, second := toyNode(rng)
		target := targets[seed%5]
		if strings.Contains(target, "loss") {
			keysA += ", waiting_room: 4"
		} else if rng.IntN(4) == 0 {
			keysB += ", discipline: shared"
		}
		var periods []string
		for k := range 3 + rng.IntN(2) {
			periods = append(periods, fmt.Sprintf("y%d: {arrivals: {a: %.1f, b: %.1f}}", k, 1+float64(k)*1.3+3*rng.Float64(), 3*rng.Float64()))
		}
		text := fmt.Sprintf("{nodes: {a: {%s}, b: {%s}}, arrivals: {a: 1}, routing: {a: {b: 0.6}}, targets: [%s], scenarios: {peak: {scale: %v}},\n"+
			"plan: {keep: true, discount: %v, periods: {%s}}}", keysA, keysB, target, 1+0.1*float64(rng.IntN(2)), []float64{0, 0.08, 0.6}[rng.IntN(3)], strings.Join(periods, ", "))
		n, r := planned(t, text, optimize.Options{})
		want := cheapestByEnumeration(t, n, first, second)
		if math.IsInf(want, 1) {
			if r.Status.Holds() {
				t.Errorf("seed %d: %s, but there is no plan\n%s", seed, r.Status, text)
			}
			continue
		}
		if solved++; r.Status != result.Optimal || !within(*r.Cost, want, 1e-9) || *r.LowerBound > want*(1+1e-9) {
			t.Fatalf("seed %d: %s at %v with bound %v, want %v\n%s", seed, r.Status, *r.Cost, *r.LowerBound, want, text)
		}
		again, err := analysis.Evaluate(t.Context(), n, analysis.Options{Periods: r.Periods})
		if err != nil || again.Status != result.Met || !within(*again.Cost, want, 1e-9) {
			t.Errorf("seed %d: analysis gives %+v, %v", seed, again, err)
		}
	}
	if solved < planSeeds*3/4 {
		t.Errorf("only %d plans exist", solved)
	}
}

const planSeeds = 20

// meetsTargets is the verdict of the formulas, with max_utilization.
func meetsTargets(t testing.TB, n *model.Network, sizes map[string]model.Capacity) bool {
	design, err := evaluate.At(t.Context(), n, sizes)
	if err != nil {
		t.Fatal(err)
	}
	r, _, err := design.Result(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r.Status == result.Met && !slices.ContainsFunc(r.Queues, func(q result.Queue) bool { return q.Loss == nil && *q.Utilization > n.UtilizationCap() })
}

func TestOfEquallyCheapPlansTheLaterWins(t *testing.T) {
	for _, c := range []struct {
		node string
		paid []float64
	}{
		{"modules: [{rate: 2, cost: 2}, {rate: 6, cost: 6}]", []float64{4, 2, 6}},
		{"cost: 1", []float64{3, 3, 6}},
	} {
		_, r := planned(t, "{nodes: {db: {"+c.node+"}}, arrivals: {db: 1}, targets: [{delay: 0.5}], plan: {keep: true, periods: {a: {}, b: {scale: 4}, c: {scale: 10}}}}", optimize.Options{})
		for k, p := range r.Periods {
			if r.Status != result.Optimal || !within(*p.Cost, c.paid[k], 1e-6) {
				t.Errorf("%s: %s, and period %d pays %v, want %v", c.node, r.Status, k, *p.Cost, c.paid[k])
			}
		}
	}
}

// Where traffic moves from one node to another, free rates are tied across periods. For two
// periods of two M/M/1 queues under a mean delay, the first period's rate of a decides all.
func TestFreeRatesUnderShiftingTraffic(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 3))
		a, b := [2]float64{8 + 4*rng.Float64(), 4 + 6*rng.Float64()}, [2]float64{1 + 4*rng.Float64(), 3 + 9*rng.Float64()}
		price, discount := 0.5+2*rng.Float64(), []float64{0, 0.1, 1}[seed%3]
		text := fmt.Sprintf("{nodes: {a: {cost: 1}, b: {cost: %v}}, arrivals: {a: 1, b: 1}, targets: [{delay: 0.4}], plan: {keep: true, discount: %v, periods: "+
			"{now: {arrivals: {a: %v, b: %v}}, later: {arrivals: {a: %v, b: %v}}}}}", price, discount, a[0], b[0], a[1], b[1])
		_, r := planned(t, text, optimize.Options{})
		needOfB := func(k int, rate float64) float64 {
			if left := 0.4*(a[k]+b[k]) - a[k]/(rate-a[k]); rate > a[k] && left > 0 {
				return b[k] + b[k]/left
			}
			return 1e9 / rate
		}
		want := leastOf(a[0], func(first float64) float64 {
			held := first + price*needOfB(0, first)
			return leastOf(first, func(second float64) float64 {
				return held + (second+price*max(needOfB(0, first), needOfB(1, second))-held)/(1+discount)
			})
		})
		if r.Status != result.Optimal || !within(*r.Cost, want, 2e-6) || *r.LowerBound > want*(1+1e-9) {
			t.Errorf("seed %d: %s at %v with bound %v, want %v", seed, r.Status, *r.Cost, *r.LowerBound, want)
		}
	}
}

// Under targets on single queues each resource has a plan of its own. The modules cost
// 900 + 900/1.5 + 1800/1.5², and the free rate 8, nothing, and then 2/1.5².
func TestModulesBesideAFreeRate(t *testing.T) {
	_, r := planned(t, `{nodes: {a: {modules: [{rate: 10, cost: 900}, {rate: 40, cost: 2600}]}, b: {cost: 1}}, arrivals: {a: 4, b: 4}, targets: [{utilization: 50%, node: "*"}],
		plan: {keep: true, discount: 50%, periods: {x: {}, y: {arrivals: {a: 9, b: 1}}, z: {arrivals: {a: 19, b: 5}}}}}`, optimize.Options{})
	if want := 2300 + 8 + 2/2.25; r.Status != result.Optimal || !within(*r.Cost, want, 1e-8) || *r.LowerBound > want*(1+1e-8) {
		t.Errorf("%s at %v with bound %v, want %v", r.Status, *r.Cost, *r.LowerBound, want)
	}
}

// leastOf minimizes a function that falls and then rises, by ternary search.
func leastOf(low float64, f func(float64) float64) float64 {
	high := low + 100
	for range 80 {
		if third := (high - low) / 3; f(low+third) < f(high-third) {
			high -= third
		} else {
			low += third
		}
	}
	return f(low)
}

func BenchmarkYearOfHalfHours(b *testing.B) {
	n := callCentre(5, 17520)
	for b.Loop() {
		if r, err := optimize.Solve(b.Context(), n, optimize.Options{}); err != nil || r.Status != result.Optimal {
			b.Fatal(r.Status, err)
		}
	}
}
