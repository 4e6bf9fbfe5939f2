package worker_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/cmd/internal/worker"
	"github.com/headroom/headroom/optimize"
	"github.com/headroom/headroom/store"
)

// One M/M/1 queue has a delay of 1/(μ−λ), so each design costs its traffic plus 20.
const single = `
nodes: {web: {cost: 1}}
arrivals: {web: 80/s}
targets: [{delay: 50ms}]`

// Likewise each of two costs its traffic plus 20.
const double = `
nodes: {web: {cost: 1}, api: {cost: 1}}
arrivals: {web: 80/s, api: 30/s}
targets: [{delay: 50ms, node: "*"}]`

func web(rate float64) rates { return rates{at("web"): rate} }

func growth(g float64) func(*store.Policy) { return func(p *store.Policy) { p.Growth = g } }

func TestCreepWithinGrowthChangesNothing(t *testing.T) {
	o := newOffice(t)
	o.optimize(single)
	o.schedule(growth(0.1))
	first := o.day(web(100))
	o.want(first, store.Chosen, "design 1 exceeds max_utilization")
	o.wantCost(first.Cost, 130)

	for _, rate := range []float64{100, 103, 107, 109.99} {
		o.want(o.day(web(rate)), store.Kept)
	}
	beyond := o.day(web(111))
	o.want(beyond, store.Chosen, "design 2 misses target #0", "52.6 ms")
	o.wantCost(beyond.Cost, 142.1)
	if n := o.count(`bi.choices WHERE author = 'schedule' AND reason LIKE 'run 6: design 2 misses target%'`); n != 1 || o.count(`bi.choices`) != 3 {
		t.Error("bi.choices does not tell that story")
	}
}

func TestSavingMustReachItsMinimum(t *testing.T) {
	o := newOffice(t)
	o.optimize(single)
	o.schedule()
	o.want(o.day(web(75.1)), store.Kept, "saves 4.9%, less than 5%")
	run := o.day(web(74.9))
	o.want(run, store.Chosen, "saves 5.1%")
	o.wantCost(run.PreviousCost, 100)

	o.schedule(func(p *store.Policy) { p.MinSaving = 0 })
	o.want(o.day(web(74.9)), store.Kept)
	o.want(o.day(web(74.8)), store.Chosen)
}

func TestSavingIsAtTodaysPrices(t *testing.T) {
	o := newOffice(t)
	o.optimize(single)
	o.schedule()
	o.submit(strings.Replace(single, "cost: 1", "cost: 0.5", 1))
	run := o.day(web(79))
	o.want(run, store.Kept, "saves 1%")
	o.wantCost(run.PreviousCost, 50)
}

func TestMaxUtilizationAloneReplaces(t *testing.T) {
	o := newOffice(t)
	o.optimize(strings.Replace(single, "50ms", "10s", 1) + "\nmax_utilization: 50%")
	o.schedule()
	o.want(o.day(web(80)), store.Kept)
	o.want(o.day(web(81)), store.Chosen, "exceeds max_utilization (50%) with 50.6% at web")
}

func TestMissInAScenarioReplaces(t *testing.T) {
	o := newOffice(t)
	o.optimize(single + "\nscenarios: {sale: {scale: 2}}")
	o.schedule()
	run := o.day(web(85))
	o.want(run, store.Chosen, "in scenario sale")
	o.wantCost(run.Cost, 190)
}

func TestProposeOnly(t *testing.T) {
	o := newOffice(t)
	o.optimize(single)
	o.schedule(func(p *store.Policy) { p.ProposeOnly = true })
	o.want(o.day(web(79)), store.Kept)
	proposal := o.day(web(90))
	o.want(proposal, store.Proposed, "misses target #0")
	_, err := o.db.Choose(t.Context(), *proposal.DesignID, "ann", "")
	o.check(err)
	o.want(o.day(web(90)), store.Kept)
}

func TestFirstDesign(t *testing.T) {
	o := newOffice(t)
	o.submit(single)
	o.schedule(func(p *store.Policy) { p.ProposeOnly = true })
	o.want(o.day(nil), store.Proposed, "no chosen design")
	o.schedule()
	o.want(o.day(nil), store.Chosen, "no chosen design")
}

func TestInfeasibleLeavesTheChoice(t *testing.T) {
	o := newOffice(t)
	o.optimize(strings.Replace(single, "cost: 1", "cost: 1, max_rate: 150/s", 1))
	o.schedule()
	run := o.day(web(140))
	o.want(run, store.Infeasible, "no design can meet the targets", "design 1 exceeds max_utilization")
	_, design, err := o.db.Result(t.Context(), *run.DesignID)
	o.check(err)
	if len(design.Conflict) == 0 || !strings.Contains(*run.Reason, design.Conflict[0].Reason) {
		t.Errorf("the conflict is %v, and the reason %q", design.Conflict, *run.Reason)
	}
}

func TestUnmeasuredSourceKeepsTheModelsRate(t *testing.T) {
	o := newOffice(t)
	o.optimize(double)
	o.schedule(growth(0.1))
	o.day(rates{at("web"): 100, at("api"): 0})
	// A day later api has aged out, while web goes on.
	run := o.day(web(100))
	o.wantCost(run.Cost, 130+53)
	report, err := o.db.Report(t.Context(), *run.DesignID, "md")
	o.check(err)
	const warning = "rate stays for api"
	if len(run.Warnings) != 1 || !strings.Contains(run.Warnings[0], warning) || !strings.Contains(report, warning) {
		t.Errorf("the warnings are %q, and the report is:\n%s", run.Warnings, report)
	}
}

func TestAgedMeasurementsKeepTheDesign(t *testing.T) {
	o := newOffice(t)
	o.optimize(single)
	o.schedule()
	o.want(o.day(web(200)), store.Chosen)
	o.want(o.day(nil), store.Kept, "aged out", "2026-06-02 12:00 UTC")

	o.schedule(func(p *store.Policy) { p.Window = 0 })
	o.wantCost(o.day(nil).Cost, 220)

	_, err := o.db.RemoveTraffic(t.Context(), "shop", store.TrafficFilter{Before: &o.now})
	o.check(err)
	o.want(o.day(nil), store.Kept, "aged out")

	o.schedule()
	o.now = o.now.Add(100 * time.Hour)
	o.measure(web(5))
	o.now = o.now.Add(-100 * time.Hour)
	o.want(o.day(nil), store.Kept, "in the future")
}

func TestVersionThatDropsAMeasuredNode(t *testing.T) {
	o := newOffice(t)
	o.optimize(double)
	o.schedule()
	o.submit(single)
	run := o.day(rates{at("web"): 80, at("api"): 30})
	o.want(run, store.Chosen, "no longer fits the topology: api was removed")
	o.wantCost(run.Cost, 100)
	if len(run.Warnings) != 1 || !strings.Contains(run.Warnings[0], "ignored") || run.PreviousCost != nil {
		t.Errorf("the run is %+v", run)
	}
	// Fresh measurements of what is gone do not make up for the others.
	o.want(o.day(rates{at("api"): 30}), store.Kept, "aged out")
}

func TestNewVersionThatChangesNothingBoughtKeepsTheDesign(t *testing.T) {
	o := newOffice(t)
	const catalog = `
nodes:
  web: {options: [{name: small, rate: 110/s, cost: 10}, {name: large, rate: 110/s, servers: 4, cost: 30}]}
  api: {owned: 20/s, modules: [{name: card, rate: 25/s, cost: 1}]}
  idle: {options: [{name: small, rate: 110/s, servers: 2, cost: 10}]}
  pool: {rate: 50/s, servers: auto, cost: {per_server: 1}}
  wire: {rate: 100/s, servers: infinite}
arrivals: {web: 80/s, api: 30/s, pool: 90/s, wire: 5/s}
targets: [{delay: 50ms, node: "*"}]`
	o.optimize(catalog)
	o.schedule()
	o.submit(strings.NewReplacer("small", "tiny", "card", "blade").Replace(catalog))
	o.want(o.day(web(85)), store.Kept, "the same as design 1")
	o.submit(strings.Replace(catalog, "small, rate: 110/s, cost", "small, rate: 120/s, cost", 1))
	o.want(o.day(web(85)), store.Chosen, "web has a size that is not among its options")
}

func TestDesignIsReproducedFromItsTraffic(t *testing.T) {
	o := newOffice(t)
	o.optimize(`
packet_size: 1000B
links: [{from: A, to: B}, {from: B, to: C}]
demands: [{from: A, to: B, rate: 10Mbps}, {from: A, to: C, rate: 5Mbps}]
targets: [{delay: 2ms, flow: "*"}]`)
	o.schedule(growth(0.5))
	run := o.day(rates{{From: "A", To: "B"}: 20e6, {From: "C", To: "B"}: 8e6})
	_, err := o.db.RemoveTraffic(t.Context(), "shop", store.TrafficFilter{})
	o.check(err)

	sizedFor, design, err := o.db.Result(t.Context(), *run.DesignID)
	o.check(err)
	want := map[string]float64{"A->B": 30e6, "A->C": 7.5e6, "C->B": 12e6}
	for _, d := range sizedFor.Demands {
		if math.Abs(d.Rate-want[d.Name]) > 1e-6 || len(sizedFor.Demands) != len(want) {
			t.Errorf("the design was sized for %+v, want %v", sizedFor.Demands, want)
		}
	}
	again, err := optimize.Solve(t.Context(), sizedFor, optimize.Options{})
	o.check(err)
	// The run began its search at the chosen design, so the last digits may differ.
	if math.Abs(*again.Cost-*design.Cost) > 1e-9**design.Cost {
		t.Errorf("solving again costs %v, not %v", *again.Cost, *design.Cost)
	}
}

func TestSubmittedVersionIsOptimizedAsWritten(t *testing.T) {
	o := newOffice(t)
	queue := func(yaml string) store.Run {
		_, _, _, err := o.db.QueueVersion(t.Context(), o.parse(yaml), "ann", "")
		o.check(err)
		return o.work()
	}
	o.want(queue(single), store.Chosen)
	o.measure(web(500))
	o.want(queue(single), store.Kept)
	run := queue(strings.Replace(single, "80/s", "90/s", 1))
	o.want(run, store.Proposed)
	o.wantCost(run.Cost, 110)
	if o.count(`bi.reports WHERE design_id = $1`, run.DesignID) != 3 || o.count(`bi.choices WHERE author = 'ann'`) != 1 {
		t.Error("the design lacks its reports, or the choice its author")
	}
}

// Traffic that enters at a node which jobs never leave makes a valid model invalid.
func TestBadModelFailsOnce(t *testing.T) {
	o := newOffice(t)
	o.optimize(`
nodes: {web: {cost: 1}, trap: {cost: 1}}
arrivals: {web: 80/s}
routing: {trap: {trap: 1}}
targets: [{delay: 50ms}]`)
	o.schedule()
	run := o.day(rates{at("trap"): 1})
	if run.State != "failed" || run.Attempts != 1 || !strings.Contains(*run.Error, "leave") {
		t.Errorf("the run is %s after %d attempts: %s", run.State, run.Attempts, *run.Error)
	}
}

// With feedback the formulas take jitter for less than it is.
func TestVerifyJudgesTheChosenDesignBySimulation(t *testing.T) {
	o := newOffice(t)
	o.optimize(`
nodes: {web: {cost: 1}}
arrivals: {web: 0.1/s}
routing: {web: {web: 0.5}}
targets: [{jitter: 10s}]`)
	o.schedule()
	o.want(o.day(web(0.1)), store.Kept)
	o.schedule(func(p *store.Policy) { p.Verify = true })
	o.want(o.day(web(0.1)), store.Chosen, "misses target #0")
	o.want(o.day(web(0.0999)), store.Kept)
}

func TestFewSamplesCannotDownsize(t *testing.T) {
	o := newOffice(t)
	o.optimize(double)
	o.schedule(func(p *store.Policy) { p.Window, p.MinSamples = 0, 3 })
	both := rates{at("web"): 10, at("api"): 10}
	o.want(o.day(both), store.Proposed, "saves 60%", "has 1 measurement in the window, and --min-samples is 3")
	o.day(both)
	o.want(o.day(web(10)), store.Proposed, "api has 2 measurements")
	enough := o.day(both)
	o.want(enough, store.Chosen)
	if len(enough.Warnings) > 0 {
		t.Errorf("the run warns: %v", enough.Warnings)
	}

	// One measurement is enough to show that a design is too small.
	o.schedule(func(p *store.Policy) { p.MinSamples = 3 })
	o.want(o.day(rates{at("web"): 500, at("api"): 30}), store.Chosen, "exceeds max_utilization")
	o.want(o.day(web(10)), store.Proposed, "api has 0 measurements")

	o.schedule()
	unguarded := o.day(both)
	o.want(unguarded, store.Chosen)
	if !strings.Contains(strings.Join(unguarded.Warnings, " "), "--min-samples 12") {
		t.Errorf("the warnings are %q", unguarded.Warnings)
	}
}

func TestSearchWithoutTimeDoesNoWorseThanTheChosenDesign(t *testing.T) {
	o := newOffice(t)
	o.optimize(`
nodes:
  web: {servers: auto, rate: 30/s, cost: {per_server: 1}}
  api: {servers: auto, rate: 45/s, cost: {per_server: 7}}
  db: {servers: auto, rate: 60/s, cost: {per_server: 40}}
arrivals: {web: 200/s}
routing: {web: {api: 1}, api: {db: 1}}
targets: [{delay: 85ms}]`)
	n, chosen, err := o.db.Result(t.Context(), 1)
	o.check(err)
	task := &store.Task{Network: n, Version: 1, Policy: &store.Policy{TimeLimit: time.Nanosecond}}
	alone, err := worker.Decide(t.Context(), task)
	o.check(err)
	if cost := alone.Design.Result.Cost; cost != nil && *cost <= *chosen.Cost {
		t.Fatal("the search needs no start, so this model tests nothing")
	}
	task.Chosen, task.ChosenNetwork = chosen, n
	started, err := worker.Decide(t.Context(), task)
	o.check(err)
	o.wantCost(started.Design.Result.Cost, *chosen.Cost)
}
