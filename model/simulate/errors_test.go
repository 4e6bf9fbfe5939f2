package simulate_test

import (
	"testing"
	"time"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/model/simulate"
)

type example struct {
	name    string
	network *model.Network
}

// brokenAssumptions has a small network for each way in which the formulas are approximate.
func brokenAssumptions() []example {
	with := func(n *model.Network, change func(*model.Network)) *model.Network {
		change(n)
		return n
	}
	service := func(scv float64, servers int) func(*model.Network) {
		return func(n *model.Network) {
			for i := range n.Nodes {
				n.Nodes[i].SCV, n.Nodes[i].Servers = &scv, model.Servers{Min: servers, Max: servers}
			}
		}
	}
	return []example{
		{"feedback", with(tandem(0.4, []float64{1}), func(n *model.Network) {
			n.Routing = []model.Move{{From: "n0", To: "n0", Probability: 0.5}}
		})},
		{"overtaking", with(tandem(0.8, []float64{1, 0.5, 1}), func(n *model.Network) {
			n.Routing[0].Probability = 0.5
			n.Routing = append(n.Routing, model.Move{From: "n0", To: "n2", Probability: 0.5})
		})},
		{"five-in-a-row", tandem(0.3, []float64{1, 1, 1, 1, 1})},
		{"four-constant-servers", with(tandem(3.2, []float64{1}), service(0, 4))},
		{"four-erratic-servers", with(tandem(3.2, []float64{1}), service(4, 4))},
		{"constant-in-a-row", with(tandem(0.8, []float64{1, 1, 1}), service(0, 1))},
		{"erratic-in-a-row", with(tandem(0.8, []float64{1, 1, 1}), service(4, 1))},
		{"mixed-work", with(tandem(0.4, []float64{1, 0.525}), func(n *model.Network) {
			n.Flows = []model.Flow{{Name: "heavy", Path: []string{"n0", "n1"}, Rate: 0.02, Work: []model.Work{{Node: "n0", Factor: 20}}}}
		})},
		{"kept-size", with(line(), func(n *model.Network) { n.KeepPacketSize = true })},
	}
}

// BenchmarkFormulaError gives the table of errors in docs/background/accuracy.md: by how many
// percent each formula lies above the simulated figure.
func BenchmarkFormulaError(b *testing.B) {
	for _, e := range brokenAssumptions() {
		e.network.Targets = []model.Target{
			{Metric: model.Delay, Limit: 1}, {Metric: model.Jitter, Limit: 1},
			{Metric: model.Delay, Percentile: 99, Limit: 1}, {Metric: model.Wait, Percentile: 99, Limit: 1},
		}
		b.Run(e.name, func(b *testing.B) {
			for b.Loop() {
				r, err := simulate.Run(b.Context(), e.network, simulate.Options{Precision: 0.01, TimeLimit: time.Hour})
				if err != nil {
					b.Fatal(err)
				}
				for i, unit := range []string{"%-delay", "%-jitter", "%-p99-delay", "%-p99-wait"} {
					b.ReportMetric(100*(*r.Targets[i].Predicted / *r.Targets[i].Value - 1), unit)
				}
			}
		})
	}
}

// otherKinds has a small network for each way in which the other kinds of queue are
// approximate. The figures are those of the flow f, and at the node q.
var otherKinds = [][2]string{
	{"shared-constant", "nodes: {q: {rate: 1, discipline: shared, scv: 0}}\nflows: {f: {rate: 0.8, path: [q]}}"},
	{"shared-erratic", "nodes: {q: {rate: 1, servers: 4, discipline: shared, scv: 4}}\nflows: {f: {rate: 3.2, path: [q]}}"},
	{"shared-in-a-row", "defaults: {node: {rate: 1, discipline: shared}}\nnodes: {a, b, q}\nflows: {f: {rate: 0.8, path: [a, b, q]}}"},
	{"replicas-in-a-row", "defaults: {node: {rate: 1, replicas: 4}}\nnodes: {a, b, q}\nflows: {f: {rate: 3.2, path: [a, b, q]}}"},
	{"priority-first", "nodes: {q: {rate: 1, servers: 4, scv: 4, discipline: priority}}\nflows: {f: {rate: 1, path: [q], priority: 1}, g: {rate: 2.2, path: [q]}}"},
	{"priority-last", "nodes: {q: {rate: 1, servers: 4, scv: 4, discipline: priority}}\nflows: {g: {rate: 1, path: [q], priority: 1}, f: {rate: 2.2, path: [q]}}"},
	{"priority-in-a-row", "defaults: {node: {rate: 1, discipline: priority}}\nnodes: {a, b, q}\nflows: {g: {rate: 0.3, path: [a, b, q], priority: 1}, f: {rate: 0.5, path: [a, b, q]}}"},
	{"room-constant", "nodes: {q: {rate: 1, scv: 0, waiting_room: 5}}\nflows: {f: {rate: 0.9, path: [q]}}"},
	{"room-erratic", "nodes: {q: {rate: 1, scv: 4, waiting_room: 20}}\nflows: {f: {rate: 0.8, path: [q]}}"},
	{"patience-constant", "nodes: {q: {rate: 1, servers: 10, scv: 0, patience: 2}}\nflows: {f: {rate: 9, path: [q]}}"},
	{"patience-erratic", "nodes: {q: {rate: 1, servers: 10, scv: 4, patience: 2}}\nflows: {f: {rate: 9, path: [q]}}"},
	{"patience-long", "nodes: {q: {rate: 1, scv: 4, patience: 100}}\nflows: {f: {rate: 0.8, path: [q]}}"},
	{"patience-large-pool", "nodes: {q: {rate: 1, servers: 100, scv: 4, patience: 1}}\nflows: {f: {rate: 100, path: [q]}}"},
	{"bursts", "nodes: {q: {rate: 1, servers: 4}}\nflows: {f: {rate: 3.2, scv: 4, path: [q]}}"},
	{"bursts-paced", "nodes: {q: {rate: 1, servers: 4}}\nflows: {f: {rate: 3.2, scv: 0, path: [q]}}"},
	{"bursts-light", "nodes: {q: {rate: 1, scv: 0}}\nflows: {f: {rate: 0.3, scv: 8, path: [q]}}"},
	{"bursts-in-a-row", "defaults: {node: {rate: 1}}\nnodes: {a, b, q}\nflows: {f: {rate: 0.8, scv: 4, path: [a, b, q]}}"},
	{"bursts-shared", "nodes: {q: {rate: 1, discipline: shared, scv: 4}}\nflows: {f: {rate: 0.7, scv: 4, path: [q]}}"},
	{"bursts-no-room", "nodes: {q: {rate: 1, servers: 14, waiting_room: 0}}\nflows: {f: {rate: 6, scv: 4, path: [q]}}"},
	{"bursts-room", "nodes: {q: {rate: 1, waiting_room: 15}}\nflows: {f: {rate: 0.7, scv: 4, path: [q]}}"},
	{"behind-a-loss", "nodes: {a: {rate: 1, servers: 10, waiting_room: 0}, q: {rate: 9}}\nflows: {f: {rate: 7.5, path: [a, q]}}"},
	{"behind-a-heavy-loss", "nodes: {a: {rate: 1, servers: 10, waiting_room: 0}, q: {rate: 11}}\nflows: {f: {rate: 15, path: [a, q]}}"},
	{"rooms-in-a-row", "defaults: {node: {rate: 1, waiting_room: 10}}\nnodes: {a, b, q}\nflows: {f: {rate: 0.85, path: [a, b, q]}}"},
}

// BenchmarkKindsError gives the second table of errors in docs/background/accuracy.md. A figure
// that is exact, zero or out of reach is left out.
func BenchmarkKindsError(b *testing.B) {
	const targets = `
targets: [{delay: 1, flow: f}, {jitter: 1, flow: f}, {delay: 1, percentile: 90, flow: f}, {loss: 1%, flow: f}, {wait_probability: 1%, node: q}]`
	for _, e := range otherKinds {
		b.Run(e[0], func(b *testing.B) {
			n := parse(b, e[1]+targets)
			formulas, err := analysis.Evaluate(b.Context(), n, analysis.Options{})
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				r, err := simulate.Run(b.Context(), n, simulate.Options{Precision: 0.01, TimeLimit: time.Hour})
				if err != nil {
					b.Fatal(err)
				}
				for i, unit := range []string{"%-delay", "%-jitter", "%-p90-delay", "%-loss", "%-waiting"} {
					if got := r.Targets[i]; formulas.Targets[i].Accuracy == result.Approximate && got.Value != nil && got.Predicted != nil && *got.Value > 0 {
						b.ReportMetric(100*(*got.Predicted / *got.Value - 1), unit)
					}
				}
			}
		})
	}
}
