package format

import (
	"bytes"
	"reflect"
	"testing"

	"github.com/headroom/headroom/model"
)

func TestKindsOfQueueAreReadAndWritten(t *testing.T) {
	text := fixture(t, "kinds-of-queue.yaml")
	n, said := files{"m.yaml": text}.load(t, "m.yaml")
	if n == nil {
		t.Fatal(said)
	}
	api, spare, calls, bank := n.Nodes[0], n.Nodes[1], n.Nodes[2], n.Nodes[3]
	for _, c := range [][2]any{
		{api.Options[0], model.Option{Name: "two", Rate: 100, Servers: 2, Cost: 70}},
		{*api.Current, model.Capacity{Rate: 100, Servers: 2, Replicas: 3, Option: "two on demand"}},
		{api.Replicas, model.Replicas{Min: 2, Max: 40}},
		{spare.Servers, model.Servers{Min: 1, Max: model.MaxServers, MayBeIdle: true}},
		{spare.Replicas, model.Replicas{MayBeIdle: true}},
		{[]model.Discipline{api.Discipline, calls.Discipline, bank.Discipline}, []model.Discipline{model.Shared, "", ""}},
		{[]any{calls.Shrinkage, *calls.WaitingRoom, calls.Patience}, []any{0.3, 0, 90.0}},
		{n.Flows[0].Work, []model.Work{{Node: "api", Factor: 5, Visit: 2}, {Node: "bank", Factor: 0.5}}},
		{n.Cases()[1].Lose, []model.Outage{{Pattern: "*", Share: 0.333}, {Pattern: "calls", Count: 2}}},
		{n.Cases()[2].Network.Demands[0].Priority, 1},
	} {
		if !reflect.DeepEqual(c[0], c[1]) {
			t.Errorf("got %+v, want %+v", c[0], c[1])
		}
	}

	files{"m.yaml": yamlOf(n)}.means(t, text)
	var book bytes.Buffer
	if err := WriteWorkbook(&book, n); err != nil {
		t.Fatal(err)
	}
	back, said := files{"m.xlsx": book.String()}.load(t, "m.xlsx")
	same(t, back, said, text)
}

func TestAQueuesDefaultsCanBeSpelledOut(t *testing.T) {
	files{"m.yaml": `
defaults: {node: {replicas: 3, shrinkage: 10%, waiting_room: 2, patience: 1}}
nodes: {a: {replicas: 1, shrinkage: 0, waiting_room: unlimited, patience: endless, discipline: FCFS}}`,
	}.means(t, "nodes: {a}")
}

func TestADefaultKindOfQueueFollowsAnOverrideOfServers(t *testing.T) {
	files{"m.yaml": `
defaults: {node: {rate: 1, waiting_room: 2}}
nodes: {a: {servers: infinite}, b}
overrides: {a: {servers: 4}, b: {servers: infinite}}`,
	}.means(t, "nodes: {a: {rate: 1, servers: 4, waiting_room: 2}, b: {rate: 1, servers: infinite}}")
}

// A name is kept only where the size does not say it, so that versions stay as they were.
func TestTodaysOptionIsItsSize(t *testing.T) {
	const options = "options: [{name: s, rate: 1, cost: 1}, {name: l, rate: 2, servers: 4, cost: 9}]"
	for _, current := range []string{"l", "{option: l}"} {
		files{"m.yaml": "nodes: {a: {" + options + ", current: " + current + "}}"}.
			means(t, "nodes: {a: {"+options+", current: {rate: 2, servers: 4}}}")
	}
}

func TestCatalogsInTables(t *testing.T) {
	files{
		"m.yaml": `
defaults: {node: {options: prices/types.csv}}
overrides: {"A*": {modules: cards.csv}}
nodes: {api: {service_time: 10ms}, auth: {service_time: 2ms}}
packet_size: 1000B
links: [{from: A, to: B}]`,
		"prices/types.csv": "Instance type;vCPUs;Price\nlarge;2;70,50\nxlarge;4;141\n",
		"cards.csv":        "name,rate (Gbps),cost\nten,10,3\n",
	}.means(t, `
nodes:
  api: {service_time: 10ms, options: [{name: large, rate: 100, servers: 2, cost: 70.5}, {name: xlarge, rate: 100, servers: 4, cost: 141}]}
  auth: {service_time: 2ms, options: [{name: large, rate: 500, servers: 2, cost: 70.5}, {name: xlarge, rate: 500, servers: 4, cost: 141}]}
packet_size: 1000B
links: [{from: A, to: B, modules: [{name: ten, rate: 10Gbps, cost: 3}]}]`)

	files{"m.yaml": "nodes: n.csv", "n.csv": "name,options,replicas\napi,t.csv,auto\n", "t.csv": "rate,cost\n400,70\n"}.
		means(t, "nodes: {api: {replicas: auto, options: [{rate: 400, cost: 70}]}}")
	files{"m.yaml": "nodes: {a: {options: t.csv}, b: {options: t.csv}}", "t.csv": "name,rate,cost\nlarge,fast,70\n"}.
		refused(t, `t.csv:2:2: rate: "fast" is not a number`)
}

func TestKindsOfQueueThatAreRefused(t *testing.T) {
	const (
		link  = "packet_size: 1\nlinks: [{from: A, to: B, "
		path  = "nodes: {a, b: {rate: 1}}\nflows: {f: {rate: 1, path: [a, b, a], "
		plain = "nodes: {a}\narrivals: {a: 1}\n"
	)
	for text, want := range map[string]string{
		link + "replicas: 2}]": "replicas: applies to nodes",
		"nodes: {a: {replicas: 2, modules: [{rate: 1, cost: 1}]}}":    "replicas: cannot stand beside modules",
		"nodes: {a: {replicas: 2, owned: 1}}":                         "replicas: cannot stand beside owned",
		"nodes: {a: {replicas: infinite}}":                            `unknown value "infinite"`,
		"nodes: {a: {replicas: {min: 5, max: 2}}}":                    "replicas: min is 5",
		"nodes: {a: {replicas: auto, rate: 1, cost: 0}}":              "replicas are both free and unbounded",
		"nodes: {a: {replicas: auto, options: [{rate: 1, cost: 0}]}}": "replicas are both free and unbounded",
		"nodes: {a: {servers: infinite, rate: 1, patience: 1}}":       "patience: cannot stand beside infinite servers",
		"nodes: {a: {servers: infinite, rate: 1, replicas: 2}}":       "replicas: cannot stand beside infinite servers",
		"nodes: {a: {discipline: shared, waiting_room: 3}}":           "waiting_room: applies to discipline: fcfs, not to shared",
		"nodes: {a: {discipline: priority, patience: 3}}":             "patience: applies to discipline: fcfs, not to priority",
		"nodes: {a: {discipline: lifo}}":                              `unknown value "lifo"`,
		"nodes: {a: {waiting_room: -1}}":                              "give a whole number from 0",
		"nodes: {a: {patience: 0}}":                                   "write waiting_room: 0",
		"nodes: {a: {servers: 9, shrinkage: 30}}":                     "shrinkage: cannot be 30",
		"nodes: {a: {shrinkage: 30%}}":                                "shrinkage: leaves no server",
		"nodes: {a: {current: {rate: 1, replicas: 2}}}":               "the resource has no replicas",
		"nodes: {a: {options: [{servers: 2, cost: 1}]}}":              "a service_time or a rate",

		"nodes: {a: {options: [{name: s, rate: 1, cost: 1}], current: {option: z}}}":                              `"z" is not the name of an option`,
		"nodes: {a: {replicas: auto, options: [{rate: 1, cost: 1}, {rate: 2, cost: 2}], current: {replicas: 2}}}": "does not say which option",

		path + "work: {a: [1, 2, 3]}}}":                              "the path has 2 of these visits",
		path + "work: {a: 2s}}}":                                     `the rate of "a" is not pinned`,
		path + "work: {c: 2s}}}":                                     `unknown node "c"`,
		path + "priority: 0}}":                                       "give a whole number from 1",
		"nodes: {a}\nflows: {f: {arrivals: {a: 1}, work: {a: [2]}}}": "the flow has no path",

		plain + "scenarios: {z: {lose: {a: 0.5}}}":         "write 50%",
		plain + "scenarios: {z: {lose: {a: 120%}}}":        "cannot be 120%",
		plain + "scenarios: {z: {lose: {b: 1}}}":           `"b" matches no node`,
		plain + "scenarios: {z: {lose: 1}}":                `{"*": 1}`,
		link + "name: l}]\nscenarios: {z: {lose: {l: 1}}}": "cut links with down",
		plain + "targets: [{wait_probability: 5%}]":        "wait_probability is that of a node or a link",
		plain + "targets: [{loss: 5%, from: a, to: a}]":    "remove from and to",
		plain + "targets: [{loss: 5}]":                     "loss: cannot be 5",
		plain + "targets: [{loss: 5%, percentile: 90}]":    "not to loss",

		"nodes: {a: {waiting_room: 3}}\ntargets: [{overflow: 0.1, buffer: 2, per: busy-cycle}]": `beside the waiting_room of "a"`,
	} {
		n, said := files{"m.yaml": text}.load(t, "m.yaml")
		if mentions(t, said, want); n != nil {
			t.Errorf("%s is taken", text)
		}
	}
}
