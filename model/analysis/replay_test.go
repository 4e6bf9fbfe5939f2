package analysis_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
)

// replayed analyzes a model whose logs are all in t.csv.
func replayed(t *testing.T, text, log string, options analysis.Options) *result.Result {
	t.Helper()
	r, err := analysis.Evaluate(t.Context(), withLog(t, text, log), options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func withLog(t *testing.T, text, log string) *model.Network {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "t.csv"), []byte(log), 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := format.Parse(filepath.Join(folder, "m.yaml"), []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return file.Network
}

// With one server of rate 1 in order, these jobs leave at 2, 4, 5 and 11.5.
const fourJobs = "time,size,kind\n0,2,a\n1,2,b\n1.5,1,a\n10,1.5,a\n"

func TestReplayAgainstWorkByHand(t *testing.T) {
	const source = "\nflows: {f: {path: [q], log: {file: t.csv, work: {q: size}}}}\ntargets: "
	for name, c := range map[string]struct {
		text string
		want []float64
	}{
		"in order": {"nodes: {q: {rate: 1, latency: 1}}" + source + `[{delay: 9}, {wait: 9, percentile: 75, node: q}, {jitter: 9, flow: f}, {overflow: 0.9, buffer: 2},
			{overflow: 0.9, buffer: 3, per: busy-cycle}, {utilization: 0.9, node: q}, {wait_probability: 0.9, node: q}, {loss: 0.1}]`,
			[]float64{3.5, 1, math.Sqrt(0.625), 0.25, 0.5, 0.65, 0.5, 0}},
		"two servers":   {"nodes: {q: {rate: 1, servers: 2}}" + source + "[{wait: 9}]", []float64{0.125}},
		"one place":     {"nodes: {q: {rate: 1, waiting_room: 1}}" + source + "[{loss: 0.5}, {delay: 9}, {delay: 9, percentile: 75}, {delay: 9, percentile: 80}]", []float64{0.25, 6.5 / 3, 3, math.Inf(1)}},
		"sharing":       {"nodes: {q: {rate: 1, discipline: shared}}" + source + "[{delay: 9}]", []float64{(3.75 + 4 + 2.75 + 1.5) / 4}},
		"twice as fast": {"nodes: {q: {rate: 2}}\nscenarios: {s: {scale: 2}}" + source + "[{delay: 9}]", []float64{1.25}},
		"none left":     {"nodes: {q: {rate: 1}}\nscenarios: {s: {lose: {q: 1}}}" + source + "[{delay: 9}, {delay: 9, scenarios: [base]}]", []float64{math.Inf(1), 2.5}},
		"priority": {`nodes: {q: {rate: 1, discipline: priority}}
flows:
  a: {path: [q], priority: 1, log: {file: t.csv, work: {q: size}, where: {kind: a}}}
  b: {path: [q], log: {file: t.csv, work: {q: size}, where: {kind: b}}}
targets: [{wait: 9, flow: a}, {wait: 9, flow: b}]`, []float64{0.5 / 3, 2}},
		"between nodes": {`nodes: {in: {rate: 1, servers: infinite, scv: 0}, q: {rate: 1}, out: {rate: 2, scv: 0}}
flows: {f: {path: [in, q, out], log: {file: t.csv, work: {q: size}}}}
targets: [{delay: 9, from: q, to: out}, {delay: 9}]`, []float64{3, 4}},
		"links": {`links: [{name: ab, from: a, to: b, rate: 8bps}]
demands: [{from: a, to: b, log: {file: t.csv, work: size}}]
scenarios: {cut: {down: [ab]}}
targets: [{delay: 9}, {utilization: 0.9, link: ab}, {loss: 0.5}]`, []float64{2.5, 0.65, 1}},
		// The faster log plays twice, so 8 jobs of 0.25 s and 4 more come in 10 s.
		"one log sped up": {`nodes: {q: {rate: 4, scv: 0}}
flows: {f: {path: [q], log: t.csv}, g: {path: [q], log: t.csv, rate: 0.8}}
targets: [{utilization: 0.9, node: q}]`, []float64{0.3}},
	} {
		r := replayed(t, strings.ReplaceAll(c.text, "\n\t\t\t", " "), fourJobs, analysis.Options{})
		for i, want := range c.want {
			got := math.Inf(1)
			if r.Targets[i].Value != nil {
				got = *r.Targets[i].Value
			}
			if got != want && !(math.Abs(got-want) < 1e-9) || r.Targets[i].Accuracy != result.Replayed || r.Replay.Replays != 1 {
				t.Errorf("%s, target %d: got %v (%s) from %d replays, want %v", name, i, got, r.Targets[i].Accuracy, r.Replay.Replays, want)
			}
		}
	}
}

// Each job leaves as the next comes, though 0.2 + 0.1 is more than 0.3 in binary.
func TestAJobThatLeavesAtADecimalInstantHasLeft(t *testing.T) {
	const log = "time\n0\n0.1\n0.2\n0.3\n0.4\n0.5\n0.6\n0.7\n0.8\n600000.1\n600000.2\n600000.3\n600000.4\n"
	for _, kind := range []string{"discipline: fcfs", "discipline: shared", "discipline: priority", "waiting_room: 0"} {
		r := replayed(t, "defaults: {node: {rate: 10, scv: 0, "+kind+`}}
nodes: {p: {latency: 0.7}, q: {}}
flows: {f: {path: [p, q], log: t.csv}}
targets: [{loss: 0.5}, {wait_probability: 0.5, node: "*"}, {overflow: 0.5, buffer: 1, node: "*"}]`, log, analysis.Options{})
		for _, row := range r.Targets {
			if *row.Value != 0 {
				t.Errorf("%s: the %v of %q is %g, want 0", kind, row.Metric, row.Subject, *row.Value)
			}
		}
	}
}

// The formulas are exact for each of these, and give `predicted`.
func TestALogOfPoissonArrivalsAgreesWithTheFormulas(t *testing.T) {
	var log strings.Builder
	log.WriteString("time,size\n")
	rng, now := rand.New(rand.NewPCG(1, 1)), 0.0
	for range 40_000 {
		now += rng.ExpFloat64()
		fmt.Fprintf(&log, "%.6f,%.4f\n", now, 50*(rng.ExpFloat64()+rng.ExpFloat64()))
	}
	for _, text := range []string{
		"nodes: {q: {rate: 200}}\narrivals: {q: {log: {file: t.csv, work: {q: size}}}}\ntargets: [{delay: 9}, {jitter: 9}, {wait: 9, percentile: 90}]",
		"nodes: {q: {rate: 4}, r: {rate: 2, servers: 2}}\narrivals: {q: {log: t.csv}, r: 0.5}\nrouting: {q: {r: 1}, r: {q: 0.3}}\ntargets: [{delay: 9}, {wait: 9, node: r}]",
		"nodes: {q: {rate: 1, replicas: 2}}\narrivals: {q: {log: t.csv}}\ntargets: [{delay: 9}, {overflow: 0.9, buffer: 2, node: q}]",
		"nodes: {q: {rate: 1, patience: 2}}\narrivals: {q: {log: t.csv}}\ntargets: [{loss: 0.9}, {wait_probability: 0.9, node: q}]",
	} {
		r := replayed(t, text, log.String(), analysis.Options{})
		for _, row := range r.Targets {
			if math.Abs(*row.Value / *row.Predicted - 1) > 0.04 {
				t.Errorf("%s\ntarget %d: replayed %g, and the formulas give %g", text, row.Index, *row.Value, *row.Predicted)
			}
		}
	}
}

func TestReplayWarnsAndSpreads(t *testing.T) {
	r := replayed(t, `nodes: {q: {rate: 1, scv: 0}}
flows: {early: {path: [q], log: {file: t.csv, end: 50}}, late: {path: [q], log: {file: t.csv, start: 50}}}
targets: [{utilization: 0.2, node: q}, {wait: 9, flow: early}]`, "time\n1\n1\n90\n100\n", analysis.Options{From: "q", To: "q", Flow: "late"})
	if said := strings.Join(r.Warnings, " "); !strings.Contains(said, "early and late do not overlap") || !strings.Contains(said, "busiest 24th") {
		t.Errorf("the warnings are %q", said)
	}
	// Two uniform points of a second are a third apart on average, so one job in two waits 2/3.
	if wait := r.Targets[1]; r.Replay.SpreadSeconds != 1 || math.Abs(*wait.Value*3-1) > 0.1 || !(*wait.Low < *wait.Value && *wait.Value < *wait.High) {
		t.Errorf("a spread of %g gives a wait of %g", r.Replay.SpreadSeconds, *wait.Value)
	}
	if path := r.Paths[0]; *path.Delay != 1 || path.Accuracy != result.Replayed {
		t.Errorf("the path has a delay of %g (%s)", *path.Delay, path.Accuracy)
	}
}

func TestNoTargetIsMetForWantOfJobs(t *testing.T) {
	const nodes = "nodes: {q: {rate: 1}, slow: {rate: 0.01, scv: 0}}\n"
	for _, traffic := range []string{
		"flows: {f: {path: [q], log: t.csv}, rare: {path: [slow], rate: %g}}\ntargets: [{delay: 1, flow: rare}]",
		"arrivals: {q: {log: t.csv}}\nrouting: {q: {slow: %g}}\ntargets: [{delay: 1, node: slow}]",
		"arrivals: {q: {log: t.csv}}\nrouting: {q: {slow: %g}}\ntargets: [{delay: 1, from: q, to: slow}]",
	} {
		if target := replayed(t, nodes+fmt.Sprintf(traffic, 4e-4), fourJobs, analysis.Options{}).Targets[0]; *target.Met || *target.Value < 100 {
			t.Errorf("a job of 100 s has a delay of %g with %s", *target.Value, traffic)
		}
		_, err := analysis.Evaluate(t.Context(), withLog(t, nodes+fmt.Sprintf(traffic, 1e-9), fourJobs), analysis.Options{})
		if err == nil || !strings.Contains(err.Error(), "too rare") {
			t.Errorf("the error is %v with %s", err, traffic)
		}
	}
	r := replayed(t, nodes+"arrivals: {q: {log: t.csv}, slow: 1e-9}", fourJobs, analysis.Options{})
	if said := strings.Join(r.Warnings, " "); !strings.Contains(said, "No job got to slow") {
		t.Errorf("the warnings are %q", said)
	}
}

func TestAFlowAndADemandMayShareALog(t *testing.T) {
	n := withLog(t, `packet_size: 100
nodes: {q: {rate: 1}}
links: [{from: A, to: B, rate: 1Mbps}]
flows: {f: {path: [q], log: t.csv}}
demands: [{from: A, to: B, log: t.csv}]`, fourJobs)
	n.Demands[0].Log = n.Flows[0].Log
	r, err := analysis.Evaluate(t.Context(), n, analysis.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if rate := r.Queues[0].ArrivalRate; math.Abs(rate-0.4) > 1e-9 {
		t.Errorf("four jobs in 10 s come at %g/s", rate)
	}
}
