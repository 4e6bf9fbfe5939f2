package store

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

var update = flag.Bool("update", false, "rewrite docs/reference/views.md from the schema's comments")

const (
	viewsPage  = "../docs/reference/views.md"
	viewsIntro = `# The bi views

Every view and column of schema ` + "`bi`" + `. [bi.md](../guides/bi.md) says how to connect, and has ready queries.
The same texts are comments in the database, where BI tools show them.

<!-- Made from those comments by: go test ./store -run TestViewsArePinned -update -->
`
)

// The manual's page is the pin: a column that it lists may not go or change type,
// with or without -update.
func TestViewsArePinned(t *testing.T) {
	type viewColumn struct{ View, About, Name, Type, Meaning string }
	columns, err := collect[viewColumn](t.Context(), openStore(t).pool, `
		SELECT relname, coalesce(obj_description(c.oid, 'pg_class'), ''), attname,
		       replace(format_type(atttypid, atttypmod), 'timestamp with time zone', 'timestamptz'),
		       coalesce(col_description(c.oid, attnum), '')
		FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
		WHERE relnamespace = 'bi'::regnamespace ORDER BY relname, attnum`)
	check(t, err)
	page := viewsIntro
	for i, c := range columns {
		plain := slices.Contains([]string{"text", "boolean", "integer", "bigint", "double precision", "timestamptz"}, c.Type)
		if c.About == "" || c.Meaning == "" || !plain {
			t.Errorf("%+v needs both comments and a plain type", c)
		}
		if i == 0 || c.View != columns[i-1].View {
			page += fmt.Sprintf("\n## bi.%s\n\n%s\n\n| column | type | meaning |\n|---|---|---|\n", c.View, c.About)
		}
		page += fmt.Sprintf("| `%s` | %s | %s |\n", c.Name, c.Type, c.Meaning)
	}

	pinned, present := readFile(t, viewsPage), columnsOf(page)
	for _, column := range columnsOf(pinned) {
		if !slices.Contains(present, column) {
			t.Fatalf("%s is gone or has changed type, which breaks users' queries", column)
		}
	}
	if *update {
		check(t, os.WriteFile(viewsPage, []byte(page), 0o644))
	} else if page != pinned {
		t.Errorf("%s is out of date: run go test ./store -run TestViewsArePinned -update", viewsPage)
	}
}

// columnsOf lists a page's columns, each with its view and type.
func columnsOf(page string) (columns []string) {
	for _, section := range strings.Split(page, "\n## ") {
		view, _, _ := strings.Cut(section, "\n")
		for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+)` \\| ([^|]+) \\|").FindAllStringSubmatch(section, -1) {
			columns = append(columns, fmt.Sprintf("%s.%s (%s)", view, row[1], row[2]))
		}
	}
	return columns
}

// wantView checks a view's rows, in the order of their text.
func wantView(t *testing.T, s *Store, view string, want ...string) {
	t.Helper()
	got := rowsAsText(t, s.pool, `SELECT * FROM bi.`+view)
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("bi.%s holds\n%s\nwant\n%s", view, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestViewsOfAVersion(t *testing.T) {
	s, n := openStore(t), shop(100)
	n.Description, n.Units, n.PacketSize = "A shop", model.Units{Time: "min", Bandwidth: "Gbps", Cost: "EUR"}, 1500
	n.Nodes[0].Servers, n.Nodes[0].Current = model.Servers{Min: 2, Max: 8}, &model.Capacity{Rate: 70}
	n.Nodes[1].Cost, n.Nodes[1].SCV, n.Nodes[1].MaxRate = model.Cost{PerRate: 4, Exponent: 0.5, Fixed: 3, PerServer: 2}, new(0.0), new(900.0)
	n.Nodes = append(n.Nodes, model.Resource{Name: "wire", Servers: model.Servers{Infinite: true}, Rate: new(50.0)})
	n.Flows = []model.Flow{
		{Name: "browse", Arrivals: []model.Arrival{{Node: "web", Rate: 5}}},
		{Name: "ping", Arrivals: []model.Arrival{{Node: "web", Rate: 6}}, Routing: []model.Move{}},
		{Name: "sync", Rate: 7, Path: []string{"db", "wire", "db"}},
	}
	n.Links = []model.Link{{From: "A", To: "B", Resource: model.Resource{Name: "A--B", Cost: model.Cost{PerRate: 20}, Owned: 1e9, Latency: 0.005}}}
	n.Demands = []model.Demand{{Name: "A->B", From: "A", To: "B", Rate: 2e9, Path: []string{"A", "B"}}}
	n.Scenarios = []model.Scenario{{Name: "sale", Scale: 2}}
	n.Targets = append(n.Targets,
		model.Target{Metric: model.Wait, Limit: 0.2, Percentile: 99, From: "web", To: "db", LoopFree: true, Flow: "browse"},
		model.Target{Metric: model.Overflow, Limit: 0.01, Buffer: 30, Node: "d*", Scenarios: []string{"base", "sale"}})
	mustSaveVersion(t, s, n)

	wantView(t, s, "targets", "shop|1|0|delay|0.05|||false||||||false|", "shop|1|1|wait|0.2|99||false|browse|||web|db|true|",
		"shop|1|2|overflow|0.01||30|false||d*||||false|base\nsale")
	wantView(t, s, "networks", "shop|1||||EUR|A shop|~|~")
	wantView(t, s, "versions", "shop|1|planner||~|true|A shop|EUR|1500|0.999")
	// A price of 4 for √(jobs a minute) is one of 4·√60 for √(jobs a second).
	wantView(t, s, "resources",
		"shop|1|A--B|link|3|A|B|true|1|1|1|1||0||1e+09|1e+09|0.005|0|0|2e-08|1|EUR|1|1|0|fcfs|||false||true",
		"shop|1|db|node|1|||||1|1|0||0|900|0||0|3|2|30.9839|0.5|EUR|1|1|0|fcfs|||||",
		"shop|1|web|node|0|||||2|8|1||0||0|70|0|0|0|60|1|EUR|1|1|0|fcfs|||||",
		"shop|1|wire|node|2|||||||1|50|0||0|50|0|0|0|0|1|EUR|1|1|0||||||")
	wantView(t, s, "routes", "shop|1|browse|web|db|0.5|", "shop|1|default|web|db|0.5|", "shop|1|sync|db|wire|1|1", "shop|1|sync|wire|db|1|2")
	wantView(t, s, "arrivals", "shop|1|browse|web|5|", "shop|1|default|web|100|", "shop|1|ping|web|6|", "shop|1|sync|db|7|")
	wantView(t, s, "demands", "shop|1|A->B|A|B|2e+09|A -> B|")
}

func TestViewsOfADesign(t *testing.T) {
	s, n := openStore(t), shop(100)
	n.Targets[0].Percentile = 99
	mustSaveVersion(t, s, n)
	mustSaveDesign(t, s, NewDesign{Network: "shop", Version: 1, Author: "worker", Result: &result.Result{
		Status: result.Infeasible, Accuracy: result.Exact, Conflict: []result.Conflict{{Target: new(0), Reason: "too tight", Best: new(0.07)}},
	}})
	wantView(t, s, "designs", "shop|1|1|false|infeasible|false|exact|||||||worker|~|command||")
	wantView(t, s, "design_conflicts", "shop|1|1|0||too tight|0.07")

	d := shopDesign(result.Feasible, 40)
	d.Traffic.Sources = []model.Source{{Flow: "default", Node: "web", Rate: 110}}
	r := d.Result
	r.LowerBound, r.Gap, r.CurrentCost, r.Warnings = new(30.0), new(0.25), new(50.0), []string{"one", "two"}
	r.Resources[0].Option, r.Resources[0].SizedBy = "large", "sale"
	r.Resources[0].Current = &result.Current{Rate: 70, Servers: new(2), Cost: new(9.0)}
	r.Resources[1].Modules = []result.Module{{Name: "card", Count: 2, Rate: 40, Cost: 15}}
	r.Queues = []result.Queue{{Name: "db", Resource: "db", Scenario: "sale", ArrivalRate: 1, ExitRate: 2,
		Utilization: new(0.3), MeanJobs: new(4.0), MeanWait: new(5.0), MeanDelay: new(6.0), Accuracy: result.Exact}}
	r.Flows = []result.Flow{{Name: "default", Rate: 1, Journey: result.Journey{Hops: new(2.0), Delay: new(3.0), Wait: new(4.0),
		Jitter: new(5.0), Accuracy: result.Approximate, MeanAccuracy: result.Exact}}}
	r.Targets = []result.Target{{Metric: model.Delay, Scope: result.NetworkScope, Subject: "network", Scenario: "sale",
		Limit: 0.05, Value: new(0.04), Met: new(true), ShadowPrice: new(7.0), Accuracy: result.Simulated,
		Low: new(0.03), High: new(0.045), Predicted: new(0.02)}}
	r.Scenarios = []result.Scenario{{Name: "sale", LostTraffic: 8, LostDemands: 1, PeakUtilization: new(0.3)}}
	mustSaveDesign(t, s, d)

	const of = "shop|1|2|true|"
	wantView(t, s, "networks", "shop|1|2|1|40|||~|~")
	wantView(t, s, "designs WHERE is_chosen", of+"feasible|true|exact|40|30|0.25|50||one\ntwo|planner|~|command||")
	wantView(t, s, "design_resources", of+"db|node|1|80|1|30|||||||||||||", of+"web|node|0|150|1|10||large|sale|70|2|9|||||||")
	wantView(t, s, "design_modules", of+"db|card|2|40|15|")
	wantView(t, s, "design_queues", of+"db|db|db|sale|1|2|0.3|4|5|6|exact|")
	wantView(t, s, "design_flows", of+"default|default|1|2|3|4|5|approximate|exact")
	wantView(t, s, "design_targets", of+"0|delay|99||network|network|sale|0.05|0.04|0.8|true|false|7|simulated|0.03|0.045|0.02|")
	wantView(t, s, "design_scenarios", of+"sale|sale|8|1|0.3")
	wantView(t, s, "design_traffic", of+"node|default|web|||110")
	wantView(t, s, "choices", "shop|1|1|2|40||||planner|the first design that meets its targets|~")
	wantView(t, s, "reports", of+"json|{}|~", of+"md|# shop|~")
}
