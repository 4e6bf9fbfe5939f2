package model_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/headroom/headroom/model"
)

// The property tests draw the same cases on every run, unless -rapid.seed says otherwise.
func init() { flag.Set("rapid.seed", "1") }

func priced(name string) model.Resource {
	return model.Resource{Name: name, Cost: model.Cost{PerRate: 1}}
}

func link(from, to string, oneWay bool) model.Link {
	return model.Link{Resource: priced(from + "-" + to), From: from, To: to, OneWay: oneWay}
}

func sound() *model.Network {
	return &model.Network{
		Nodes:      []model.Resource{priced("web"), priced("db"), priced("spare")},
		Arrivals:   []model.Arrival{{Node: "web", Rate: 10}},
		Routing:    []model.Move{{From: "web", To: "db", Probability: 0.5}},
		Flows:      []model.Flow{{Name: "sync", Path: []string{"db", "web"}, Rate: 1}},
		PacketSize: 1000,
		Links:      []model.Link{link("A", "B", false), link("B", "C", true)},
		Demands:    []model.Demand{{Name: "voice", From: "A", To: "C", Rate: 1e6}},
		Targets:    []model.Target{{Metric: model.Delay, Limit: 1}},
		Scenarios:  []model.Scenario{{Name: "cut", EachLink: true}},
	}
}

func problemsOf(n *model.Network) model.Problems {
	problems, _ := errors.AsType[model.Problems](n.Validate())
	return problems
}

type fault struct {
	want  string // the start of the one problem
	spoil func(*model.Network)
}

func inNode(want string, spoil func(*model.Resource)) fault {
	return fault{"nodes.web." + want, func(n *model.Network) { spoil(&n.Nodes[0]) }}
}

func inTarget(want string, t model.Target) fault {
	return fault{"targets[0]" + want, func(n *model.Network) { n.Targets[0] = t }}
}

func inScenario(want string, s model.Scenario) fault {
	s.Name = "s"
	return fault{want, func(n *model.Network) { n.Scenarios = append(n.Scenarios, s) }}
}

var (
	option = []model.Option{{Name: "small", Rate: 5, Cost: 1}}
	module = []model.Module{{Rate: 5, Cost: 1}}
	four   = model.Servers{Min: 4, Max: 4}
)

var faults = []fault{
	{"units.time: unknown unit", func(n *model.Network) { n.Units.Time = "month" }},
	{"max_utilization: cannot be 1", func(n *model.Network) { n.MaxUtilization = 1 }},
	{"packet_size: links need", func(n *model.Network) { n.PacketSize = 0 }},
	{`description: "\x00" holds a NUL`, func(n *model.Network) { n.Description = "\x00" }},
	{"name: the name", func(n *model.Network) { n.Name = strings.Repeat("x", 1001) }},
	{"nodes: the model has no nodes", func(n *model.Network) { *n = model.Network{} }},
	{"nodes.db: two nodes", func(n *model.Network) { n.Nodes[2].Name = "db" }},

	inNode("cost.per_rate: cannot be NaN", func(r *model.Resource) { r.Cost.PerRate = math.NaN() }),
	inNode("cost.exponent: cannot be -1", func(r *model.Resource) { r.Cost.Exponent = -1 }),
	inNode("latency: cannot be +Inf", func(r *model.Resource) { r.Latency = math.Inf(1) }),
	inNode("rate: cannot be 0/s", func(r *model.Resource) { r.Rate = new(0.0) }),
	inNode("scv: cannot be -1", func(r *model.Resource) { r.SCV = new(-1.0) }),
	inNode("max_rate: is 5/s, below the min_rate", func(r *model.Resource) { r.MinRate, r.MaxRate = 6, new(5.0) }),
	inNode("rate: is 5/s, below the owned", func(r *model.Resource) { r.Owned, r.Rate = 6, new(5.0) }),
	inNode("servers: min is 4", func(r *model.Resource) { r.Servers = model.Servers{Min: 4, Max: 2} }),
	inNode("servers: cannot be 100001", func(r *model.Resource) { r.Servers.Max = model.MaxServers + 1 }),
	inNode("servers: infinite servers", func(r *model.Resource) { r.Servers.Infinite = true }),
	inNode("owned: applies to one server", func(r *model.Resource) { r.Owned, r.Servers = 1, four }),
	inNode("modules: cannot stand beside options", func(r *model.Resource) { r.Cost, r.Options, r.Modules = model.Cost{}, option, module }),
	inNode("servers: modules add up", func(r *model.Resource) { r.Cost, r.Modules, r.Servers = model.Cost{}, module, four }),
	inNode("cost: a price per rate", func(r *model.Resource) { r.Options = option }),
	inNode("options: no option has a rate", func(r *model.Resource) { r.Cost, r.Options, r.MinRate = model.Cost{}, option, 6 }),
	inNode("cost: capacity is both free and unbounded", func(r *model.Resource) { r.Cost = model.Cost{Fixed: 9} }),
	inNode("cost: capacity is both free and unbounded", func(r *model.Resource) {
		r.Cost, r.Rate, r.Servers.Max = model.Cost{}, new(1.0), model.MaxServers
	}),
	inNode("modules[0]: capacity is both free", func(r *model.Resource) { r.Cost, r.Modules = model.Cost{}, []model.Module{{Rate: 1}} }),

	{`arrivals.wbe: unknown node "wbe"; did you mean "web"?`, func(n *model.Network) { n.Arrivals[0].Node = "wbe" }},
	{"arrivals.web: is given twice", func(n *model.Network) { n.Arrivals = append(n.Arrivals, n.Arrivals...) }},
	{"routing.web: the row sums to 1.01", func(n *model.Network) { n.Routing[0].Probability = 1.01 }},
	{"routing.web.db: cannot be -0.2", func(n *model.Network) { n.Routing[0].Probability = -0.2 }},
	{`routing.web.Exit: unknown node "Exit"; remove it`, func(n *model.Network) { n.Routing[0].To = "Exit" }},
	{"routing.web.db: is given twice", func(n *model.Network) { n.Routing = append(n.Routing, n.Routing...) }},
	{"flows.default: two flows", func(n *model.Network) { n.Flows[0].Name = "default" }},
	{"flows.sync.rate: needs a path", func(n *model.Network) { n.Flows[0].Path = nil }},
	{"flows.sync.path[1]: unknown node", func(n *model.Network) { n.Flows[0].Path[1] = "x" }},
	{"flows.sync.work.db: cannot be 0", func(n *model.Network) { n.Flows[0].Work = []model.Work{{Node: "db"}} }},
	{"transit[0]: no routing or path", func(n *model.Network) { n.Transit = []model.Transit{{From: "web", To: "spare"}} }},
	{`routing.spare: traffic that enters "spare" never leaves`, func(n *model.Network) { // in a scenario alone
		n.Routing = append(n.Routing, model.Move{From: "spare", To: "spare", Probability: 1})
		n.Scenarios[0].Traffic.Sources = []model.Source{{Flow: "default", Node: "spare", Rate: 1}}
	}},

	{"links.db: a node and a link", func(n *model.Network) { n.Links[0].Name = "db" }},
	{"links.A-B: two links", func(n *model.Network) { n.Links, n.Scenarios = append(n.Links, n.Links[0]), nil }},
	{"links.C-C.to: the link joins", func(n *model.Network) { n.Links = append(n.Links, link("C", "C", false)) }},
	{"links.B-C.scv: is 0", func(n *model.Network) { n.KeepPacketSize, n.Links[1].SCV = true, new(0.0) }},
	{"demands.sync: two flows or demands", func(n *model.Network) { n.Demands[0].Name = "sync" }},
	{"demands.voice: there is no route", func(n *model.Network) { n.Demands[0].From, n.Demands[0].To = "C", "A" }},
	{"demands.voice.path[1]: no link leads", func(n *model.Network) { n.Demands[0].Path = []string{"A", "C"} }},
	{"demands.voice.path: runs from", func(n *model.Network) { n.Demands[0].Path = []string{"A", "B"} }},

	inTarget(": unknown metric", model.Target{Metric: "goodput", Limit: 1}),
	inTarget(".delay: cannot be 0s", model.Target{Metric: model.Delay}),
	inTarget(".utilization: cannot be 80", model.Target{Metric: model.Utilization, Limit: 80, Node: "*"}),
	inTarget(": utilization is that of", model.Target{Metric: model.Utilization, Limit: 0.8}),
	inTarget(".percentile: cannot be 100", model.Target{Metric: model.Wait, Limit: 1, Percentile: 100}),
	inTarget(".percentile: applies to delay", model.Target{Metric: model.Jitter, Limit: 1, Percentile: 99}),
	inTarget(".overflow: needs the number", model.Target{Metric: model.Overflow, Limit: 0.1}),
	inTarget(".buffer: cannot be 1000001", model.Target{Metric: model.Overflow, Limit: 0.1, Buffer: 1_000_001}),
	inTarget(".per: a busy cycle", model.Target{Metric: model.Overflow, Limit: 0.1, Buffer: 5, PerBusyCycle: true, Node: "db"}),
	inTarget(": has more than one scope", model.Target{Metric: model.Delay, Limit: 1, Node: "db", Flow: "*"}),
	inTarget(`.link: "X*" matches no link`, model.Target{Metric: model.Delay, Limit: 1, Link: "X*"}),
	inTarget(`.flow: "vioce" matches no flow; did you mean "voice"?`, model.Target{Metric: model.Delay, Limit: 1, Flow: "vioce"}),
	inTarget(`.scenarios[1]: "peak" matches no`, model.Target{Metric: model.Delay, Limit: 1, Scenarios: []string{"cut", "peak", "cut/A*", "base"}}),
	inTarget(".to: no job can get", model.Target{Metric: model.Delay, Limit: 1, From: "db", To: "web", Flow: "default"}),
	inTarget(`.from: from and to name nodes`, model.Target{Metric: model.Delay, Limit: 1, From: "A", To: "C"}),

	inScenario("scenarios.s.scale: cannot be -1", model.Scenario{Scale: -1}),
	inScenario(`scenarios.s.down[0]: "db" is a node`, model.Scenario{Down: []string{"db"}}),
	inScenario("scenarios.s: two scenarios", model.Scenario{Matrices: []model.Matrix{{Name: "m"}, {Name: "m"}}}),
	inScenario("scenarios.s.matrices.m.x: there is no route", model.Scenario{Matrices: []model.Matrix{{Name: "m", Demands: []model.Demand{{Name: "x", From: "C", To: "B"}}}}}),
	inScenario("scenarios.s.flows.sync.arrivals.web: the flow's path starts", model.Scenario{Traffic: model.Traffic{Sources: []model.Source{{Flow: "sync", Node: "web"}}}}),
	inScenario("scenarios: the model has 100003 scenarios", model.Scenario{Matrices: make([]model.Matrix, 50_000), EachLink: true}),
}

func TestValidateReportsEachFaultOnce(t *testing.T) {
	if err := sound().Validate(); err != nil {
		t.Fatal(err)
	}
	for _, f := range faults {
		n := sound()
		f.spoil(n)
		if got := problemsOf(n); len(got) != 1 || !strings.HasPrefix(got[0].String(), f.want) || got[0].Remedy == "" {
			t.Errorf("want one problem that starts %q, got:\n%v", f.want, got)
		}
	}
}

// closure is Warshall's algorithm, a second opinion on what can be reached.
func closure(size int, joined func(from, to int) bool) [][]bool {
	reach := make([][]bool, size)
	for i := range size {
		for j := range size {
			reach[i] = append(reach[i], i == j || joined(i, j))
		}
	}
	for via := range size {
		for i := range size {
			for j := range size {
				reach[i][j] = reach[i][j] || reach[i][via] && reach[via][j]
			}
		}
	}
	return reach
}

func TestTrapsMatchTheClosure(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const size = 6
		n, halves := &model.Network{Arrivals: []model.Arrival{{Node: "0", Rate: 1}}}, [size][size + 1]int{}
		for from := range size {
			n.Nodes = append(n.Nodes, priced(fmt.Sprint(from)))
			halves[from][rapid.IntRange(0, size).Draw(t, "next")]++ // the last column is the exit
			halves[from][rapid.IntRange(0, size).Draw(t, "next")]++
			for to := range size {
				n.Routing = append(n.Routing, model.Move{From: fmt.Sprint(from), To: fmt.Sprint(to), Probability: float64(halves[from][to]) / 2})
			}
		}
		reach, message := closure(size+1, func(i, j int) bool { return i < size && halves[i][j] > 0 }), problemsOf(n).Error()
		for i := range size {
			if trapped := reach[0][i] && !reach[i][size]; trapped != strings.Contains(message, fmt.Sprintf(`"%d"`, i)) {
				t.Fatalf("node %d trapped: %v, but the problems are %q", i, trapped, message)
			}
		}
	})
}

func TestMissingRoutesMatchTheClosure(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const size = 5
		n := &model.Network{PacketSize: 1, Nodes: []model.Resource{priced("n")}}
		reach := closure(size, func(i, j int) bool {
			n.Demands = append(n.Demands, model.Demand{Name: fmt.Sprint(i, ">", j), From: fmt.Sprint(i), To: fmt.Sprint(j)})
			joined := rapid.IntRange(0, 3).Draw(t, "link") == 3
			if joined {
				n.Links = append(n.Links, link(fmt.Sprint(i), fmt.Sprint(j), true))
			}
			return joined
		})
		for i := range size {
			n.Sites = append(n.Sites, model.Site{Name: fmt.Sprint(i)})
		}
		message := problemsOf(n).Error()
		for i := range size {
			for j := range size {
				if reach[i][j] == strings.Contains(message, fmt.Sprint("demands.", i, ">", j, ": there is no route")) {
					t.Fatalf("%d reaches %d: %v, but the problems are %q", i, j, reach[i][j], message)
				}
			}
		}
	})
}

func BenchmarkValidate(b *testing.B) {
	for _, size := range []int{10_000, 100_000} {
		n := &model.Network{}
		for i := range size {
			name := fmt.Sprint("n", i)
			n.Nodes, n.Arrivals = append(n.Nodes, priced(name)), append(n.Arrivals, model.Arrival{Node: name, Rate: 1})
			for step := 1; step <= 3; step++ {
				n.Routing = append(n.Routing, model.Move{From: name, To: fmt.Sprint("n", (7*i+step)%size), Probability: 0.3})
			}
		}
		b.Run(fmt.Sprint(size, "-nodes"), func(b *testing.B) {
			for b.Loop() {
				if err := n.Validate(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
