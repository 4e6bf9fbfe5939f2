package format

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// offered finds the first text to type: in backticks, or else the word after "write".
var offered = []*regexp.Regexp{regexp.MustCompile("`([^`]+)`"), regexp.MustCompile(`write ([^\s,;]+)`)}

// remedy returns the text that the first message with a phrase offers.
func (fs files) remedy(t *testing.T, phrase string) string {
	t.Helper()
	_, said := fs.load(t, "m.yaml")
	for line := range strings.Lines(said) {
		for _, pattern := range offered {
			if found := pattern.FindStringSubmatch(line); found != nil && strings.Contains(line, phrase) {
				return found[1]
			}
		}
	}
	t.Fatalf("no message about %q offers a text:\n%s", phrase, said)
	return ""
}

// typing puts what the first remedy offers in the place of a text in one file.
func (fs files) typing(t *testing.T, name, old string) files {
	t.Helper()
	mended := maps.Clone(fs)
	mended[name] = strings.Replace(fs[name], old, fs.remedy(t, ""), 1)
	return mended
}

func TestRemediesInAModelCanBeTyped(t *testing.T) {
	const calls = "nodes: {api, db, log}\nflows: {page: {%s}}"
	for _, c := range []struct{ model, slip, meant string }{
		{"units: {time: d}\nnodes: {a}\narrivals: {a: %s}", "1.7d", "0.5882/d"},
		{"nodes: {a}\narrivals: {a: %s}", "20min", "3/h"},
		{"nodes: {a}\narrivals: {a: 1}\nscenarios: {x: {scale: %s}}", "+0.2", "1.2"},
		{"nodes: {a}\narrivals: {a: 1}\nscenarios: {x: {scale: %s}}", "+20", "1.2"},
		{"nodes: {a: {service_time: %s}}", "2:30", "150s"},
		{strings.Replace(calls, "%s", "rate: 1, %s", 1), "path: [api, [db, log]]", "path: [api, db, log]"},
	} {
		with := func(text string) string { return strings.Replace(c.model, "%s", text, 1) }
		files{"m.yaml": with(c.slip)}.typing(t, "m.yaml", c.slip).means(t, with(c.meant))
	}
	for _, row := range []string{"db: 2.7, log: 1", "db: 1, log: 1", "db: 12, log: 1"} {
		slip := files{"m.yaml": "nodes: {api, db, log}\narrivals: {api: 5}\nrouting: {api: {" + row + "}}"}
		flow := func(keys string) string { return strings.Replace(calls, "%s", "rate: 5, "+keys, 1) }
		files{"m.yaml": flow(slip.remedy(t, "path"))}.means(t, flow("path: [api, db, log], work: {"+row+"}"))
		if _, said := slip.load(t, "m.yaml"); strings.Contains(said, "percentages") != strings.Contains(row, "12") {
			t.Errorf("%s: %s", row, said)
		}
	}
}

func TestRemediesInATableCanBeTyped(t *testing.T) {
	for _, c := range []struct {
		part
		table, slip, meant string
	}{
		{arrivalsPart, "Queue,Calls\ndesk,90", "Calls", "{desk: 90/h}"},
		{arrivalsPart, "node,rate,Interval (min)\ndesk,90,30", "Interval (min)", "{desk: 180/h}"},
		{arrivalsPart, "Calls per month\nnode,rate\ndesk,90", "rate", "{desk: 90/h}"},
		{arrivalsPart, "node,rate,AHT\ndesk,90/h,200", "AHT", "{desk: 90/h}"},
		{nodesPart, "name,Yearly licence fee\napp,1200", "Yearly licence fee", "{app: {cost: 100}}"},
		{nodesPart, "name;cost\napp;1.500", "1.500", "{app: {cost: 1.5}}"},
		{nodesPart, "name,rate,Pods\napp,5,3", "Pods", "{app: {rate: 5, current: {servers: 3}}}"},
		{linksPart, "from,to,Delay (ms)\nP,Q,4", "Delay (ms)", "[{from: P, to: Q, latency: 4ms}]"},
		{linksPart, "from,to,latency\nP,Q,4", "latency", "[{from: P, to: Q, latency: 4ms}]"},
		{demandsPart, "To,P,Q\nP,,8\nQ,,", "To", "[{from: P, to: Q, rate: 8}]"},
	} {
		c.from(c.table).typing(t, "t.csv", c.slip).means(t, c.rest+c.key+": "+c.meant)
	}
}

func TestRemediesNameWhatIsLacking(t *testing.T) {
	_, said := files{"m.yaml": "nodes: {nurse, ward}\narrivals: {nurse: 1}\nrouting: {nurse: {ward: 20%, Home: 80%}}"}.load(t, "m.yaml")
	mentions(t, said, `unknown node "Home"`, "what a row leaves over exits")
	_, said = nodeTable("name,service time (min),servers,cost per server,current servers\nnurse,,auto,30,4").load(t, "m.yaml")
	mentions(t, said, "give the node a service_time")
	_, said = importing(fixture(t, "campus.graphml"), "demands: [{from: Hub, to: Lab, rate: 1}]").load(t, "m.yaml")
	mentions(t, said, `each is named LABEL#ID; use one of "Lab#1", "Lab#2"`)
}

func TestWhatAModelLeavesUnsaidGetsAWarning(t *testing.T) {
	model := func(text string) files { return files{"m.yaml": text} }
	model("nodes: {a: {cost: 3}, b: {}, c: {}}").warns(t, `"b" has no cost, though others have`, "1 more like it")
	model("nodes: {a: {cost: 3}, b: {cost: 1}, think: {servers: infinite, service_time: 1s}}").warns(t)
	model("nodes: {a, b}").warns(t)

	const catalog = "packet_size: 1B\ndefaults: {link: {modules: [{rate: 10G, cost: 900}]}}\nlinks: [{from: A, to: B, cost: 700}]"
	model(catalog).warns(t, "takes the place of the default modules")
	model(catalog).typing(t, "m.yaml", "cost: 700").warns(t)

	const twins = "{name: ab, from: A, to: B}, {name: ba, from: B, to: A}"
	links(twins).warns(t, "twin the other way", "duplex: false")
	links(twins + ", {name: bc, from: B, to: C}").warns(t)
	links(strings.ReplaceAll(twins, "}", ", duplex: true}")).warns(t)

	const fibre = "packet_size: 1B\nsites: {A: {latitude: 0, longitude: 0}, B: {latitude: 0, longitude: 9}}\n" +
		"links: [{from: A, to: B}]\ndemands: [{from: A, to: B, rate: 1}]\ntargets: [{delay: 3ms}]\n"
	model(fibre).warns(t, "spans 1001 km")
	model(fibre + model(fibre).remedy(t, "latency_per_km")).warns(t)
	model(strings.Replace(fibre, "delay", "wait", 1)).warns(t)
}

func TestWarningsOfOneKindMakeOne(t *testing.T) {
	nodeTable("name,Vendor,Team,Rack\na,x,y,z").warns(t, `"Vendor" is ignored (and 2 more like it: "Team", "Rack")`)
}

func TestWarningsNameFilesAsTheModelDoes(t *testing.T) {
	folder := files{"plan/m.yaml": "nodes: ../data/n.csv\ndefaults: {node: {servers: auto, rate: 1}}", "data/n.csv": "name,Owner\na,x"}.write(t)
	file, err := Load(filepath.Join(folder, "plan", "m.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	if said := strings.Join(file.Warnings, "\n"); !strings.HasPrefix(said, "../data/n.csv:1:2:") || strings.Contains(said, os.TempDir()) {
		t.Error(said)
	}
}

// The moments are checked against a numerical integral.
func TestJMTsNormalIsDrawnAgainBelowZero(t *testing.T) {
	for _, c := range []struct{ centre, deviation float64 }{{0, 1}, {0.9, 0.45}, {1, 2}} {
		var mass, first, second float64
		for x := 0.0005; x < 30; x += 0.001 {
			density := math.Exp(-math.Pow((x-c.centre)/c.deviation, 2) / 2)
			mass, first, second = mass+density, first+x*density, second+x*x*density
		}
		law := jmtLaw("Normal", "mean", c.centre, "standardDeviation", c.deviation)
		n, said := importing(strings.NewReplacer(exponential(4), law, exponential(2), law).Replace(helpDesk())).load(t, "m.yaml")
		if n == nil {
			t.Fatal(said)
		}
		mean, scv := 1/n.Nodes[0].Current.Rate, *n.Nodes[0].SCV
		if math.Abs(mean-first/mass)+math.Abs(scv+1-second*mass/(first*first)) > 1e-5 {
			t.Errorf("%v: the mean is %v and the scv %v", c, mean, scv)
		}
	}
}
