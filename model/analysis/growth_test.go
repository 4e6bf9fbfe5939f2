package analysis_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
)

func networkAndResult(t *testing.T, text string) (*model.Network, *result.Result) {
	t.Helper()
	file, err := format.Parse("m.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	r, err := analysis.Evaluate(t.Context(), file.Network, analysis.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return file.Network, r
}

func TestGrowthInClosedForm(t *testing.T) {
	const none, atCap = -1.0, -1
	for _, c := range []struct {
		node, rest string
		factor     float64
		target     int
		scenario   string
	}{
		{"rate: 10", "targets: [{utilization: 90%, node: db}, {delay: 0.5}]", 1.6, 1, "base"},
		{"rate: 10", "targets: [{delay: 0.125}]", 0.4, 0, "base"},
		{"rate: 10", "targets: [{delay: 0.09}]", 0, 0, "base"},
		{"rate: 4", "targets: [{delay: 0.5}]", 0.4, 0, "base"},
		{"rate: 10", "max_utilization: 0.75, targets: [{delay: 9}]", 1.5, atCap, "base"},
		{"rate: 10", "scenarios: {peak: {scale: 1.5}}", 0.999 / 0.75, atCap, "peak"},
		{"rate: 10, replicas: 3", "scenarios: {zone: {lose: {db: 1}}}, targets: [{delay: 0.5}]", 3.2, 0, "zone"},
		{"rate: 10", "targets: [{delay: 1, percentile: 99}]", (10 - math.Log(100)) / 5, 0, "base"},
		{"rate: 10, waiting_room: 0", "targets: [{loss: 75%}]", 6, 0, "base"}, // B = a/(1 + a)
		{"rate: 10, waiting_room: 3", "targets: [{delay: 0.5}]", none, atCap, ""},
		{"rate: 10, patience: 1s", "", none, atCap, ""},
		{"rate: 10, servers: infinite", "targets: [{delay: 0.5}]", none, atCap, ""},
	} {
		_, r := networkAndResult(t, fmt.Sprintf("{nodes: {db: {%s}}, arrivals: {db: 5}, %s}", c.node, c.rest))
		factor, target := none, atCap
		if r.Growth.Factor != nil {
			factor = *r.Growth.Factor
		}
		if r.Growth.Target != nil {
			target = *r.Growth.Target
		}
		if math.Abs(factor-c.factor) > 1e-7 || target != c.target || r.Growth.Scenario != c.scenario {
			t.Errorf("%s, %s: the factor is %v by target %d in %q, want %v by %d", c.node, c.rest, factor, target, r.Growth.Scenario, c.factor, c.target)
		}
	}
}

// holdsAt evaluates the network afresh, with the rates of its sources multiplied.
func holdsAt(t *testing.T, n *model.Network, factor float64) bool {
	r, err := analysis.Evaluate(t.Context(), n.During(&model.Period{Scale: factor}), analysis.Options{Growth: analysis.NoGrowth})
	if err != nil {
		t.Fatal(err)
	}
	return r.Status == result.Met && !slices.ContainsFunc(r.Queues, func(q result.Queue) bool {
		return q.Loss == nil && *q.Utilization > n.UtilizationCap()*(1+1e-9)
	})
}

func TestTrafficTimesTheFactorJustMeetsTheTargets(t *testing.T) {
	kinds := []string{"", "servers: 3", "scv: 3", "discipline: shared", "discipline: priority", "replicas: 2", "waiting_room: 5", "patience: 2s, servers: 2", "latency: 0.3"}
	targets := []string{"{delay: 0.9}", "{wait: 0.4, flow: '*'}", "{jitter: 1.1}", "{delay: 2.5, percentile: 95, flow: web}", "{overflow: 0.02, buffer: 9, node: '*'}",
		"{utilization: 85%, node: '*'}", "{loss: 4%}", "{wait_probability: 0.8, node: c}", "{delay: 1, from: a, to: c}"}
	limited := 0
	const seeds = 45
	for seed := range uint64(seeds) {
		rng := rand.New(rand.NewPCG(seed, 9))
		pick := func(from []string) string { return from[rng.IntN(len(from))] }
		node := func() string { return fmt.Sprintf("{rate: %.1f, %s}", 4+9*rng.Float64(), pick(kinds)) }
		text := fmt.Sprintf("{nodes: {a: %s, b: %s, c: %s}, routing: {a: {b: 0.5, c: 0.3}, b: {c: 0.5, a: 0.1}}, max_utilization: 0.95,\n"+
			"flows: {web: {priority: 1, arrivals: {a: {rate: %.1f, scv: %v}}}, batch: {path: [b, c], rate: 0.5, work: {c: 2}}},\n"+
			"scenarios: {peak: {scale: 1.2}}, targets: [%s, %s]}", node(), node(), node(), 0.5+3*rng.Float64(), []float64{1, 1, 3, 0.3}[rng.IntN(4)], targets[seed%9], pick(targets))
		n, r := networkAndResult(t, text)
		factor := r.Growth.Factor
		switch {
		case factor == nil:
			if !holdsAt(t, n, 50) {
				t.Errorf("seed %d: there is no limit, but 50 times the traffic misses\n%s", seed, text)
			}
		case *factor == 0:
			if holdsAt(t, n, 1e-6) || holdsAt(t, n, 0.5) {
				t.Errorf("seed %d: the factor is 0, but less traffic holds\n%s", seed, text)
			}
		default:
			limited++
			if !holdsAt(t, n, *factor) || holdsAt(t, n, 1.001**factor) || holdsAt(t, n, 1) != (*factor >= 1) || *factor > 1 && !holdsAt(t, n, (1+*factor)/2) {
				t.Errorf("seed %d: %v is not the limit\n%s", seed, *factor, text)
			}
		}
	}
	if limited < seeds*3/4 {
		t.Errorf("only %d networks have a limit", limited)
	}
}

func TestALimitThatServiceAloneReachesLeavesNoRoom(t *testing.T) {
	_, r := networkAndResult(t, "{nodes: {db: {rate: 2}}, arrivals: {db: 1}, targets: [{delay: 0.5}]}")
	if *r.Growth.Factor != 0 {
		t.Errorf("the factor is %v", *r.Growth.Factor)
	}
}

func TestTodaysCapacityRunsOutInSomePeriod(t *testing.T) {
	_, r := networkAndResult(t, "{nodes: {db: {current: 10}}, arrivals: {db: 5}, targets: [{delay: 0.5}], plan: {periods: {a: {}, b: {scale: 1.8}, c: {scale: 1.5}}}}")
	var statuses []result.Status
	for _, p := range r.Periods {
		statuses = append(statuses, p.Status)
	}
	if r.Status != result.Missed || !slices.Equal(statuses, []result.Status{result.Met, result.Missed, result.Met}) || r.Targets[0].Period != "b" {
		t.Errorf("%s, with periods %v and targets %+v", r.Status, statuses, r.Targets)
	}
	if g := r.Growth; g.Period != "b" || math.Abs(*g.Factor-8.0/9) > 1e-8 {
		t.Errorf("the factor is %v in %q", *g.Factor, g.Period)
	}
}

// Ten jobs come 2 s apart and take 1 s. At a speed above 2, the last waits 9·(1 − 2/speed).
func TestGrowthOnALog(t *testing.T) {
	log := &model.Log{}
	for job := range int64(10) {
		log.Times = append(log.Times, 2e9*job+1)
	}
	n := &model.Network{Nodes: []model.Resource{{Name: "db", Rate: new(1.0), SCV: new(0.0), WaitingRoom: new(99)}},
		Arrivals: []model.Arrival{{Node: "db", Log: log}}, Targets: []model.Target{{Metric: model.Wait, Limit: 3, Percentile: 99}}}
	n.Arrivals[0].Rate = n.LogRate(log, false)
	if r, err := analysis.Evaluate(t.Context(), n, analysis.Options{}); err != nil || r.Growth != nil {
		t.Fatalf("without being asked: %+v, %v", r, err)
	}
	for limit, want := range map[float64]float64{3: 3, 4.5: 4} {
		n.Targets[0].Limit = limit
		r, err := analysis.Evaluate(t.Context(), n, analysis.Options{Growth: analysis.GrowthAlways})
		if err != nil || math.Abs(*r.Growth.Factor/want-1) > 2e-4 || *r.Growth.Target != 0 || r.Growth.Accuracy != result.Replayed {
			t.Errorf("limit %v: %+v, %v", limit, r.Growth, err)
		}
	}
}
