package format

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

const ring = `
packet_size: 1000B
sites: {w.1: {longitude: 0, latitude: 0}, e: {longitude: 1, latitude: 0}, n: {longitude: 0, latitude: 1}}
links:
  - {name: south, from: w.1, to: e, cost: {fixed: 7}, modules: [{rate: 10Gbps, cost: 100}, {rate: 40Gbps, cost: 250}]}
  - {name: west, from: w.1, to: n, cost: 0, owned: 2.5Gbps, rate: 2.5Gbps}
demands: [{from: e, to: n, rate: 1Gbps}, {from: n, to: w.1, rate: 100Mbps}]
`

func importing(content string, more ...string) files {
	return files{"m.yaml": "packet_size: 1000B\nimport: f\n" + strings.Join(more, "\n"), "f": content}
}

func TestSNDlib(t *testing.T) {
	for _, name := range []string{"ring.txt", "ring.xml"} {
		said := importing(fixture(t, name)).means(t, ring)
		mentions(t, said, "routing costs are not used", "hop limits are not used", "admissible paths are not used")
	}
	native := fixture(t, "ring.txt")
	importing(native, "demands: [{from: e, to: n, rate: 500}]", "overrides: {south: {cost: 2}}", "sites: {n: {x: 5, y: 6}}").means(t, strings.NewReplacer(
		"1Gbps", "1.5Gbps", "{fixed: 7}, modules: [{rate: 10Gbps, cost: 100}, {rate: 40Gbps, cost: 250}]", "2", "longitude: 0, latitude: 1", "x: 5, y: 6").Replace(ring))
	importing("NODES (\nA\nB\n)\nLINKS (\nab ( A B ) 1 0 0 0 ()\nba ( B A ) 0 0 0 0 ()\n)", "units: {bandwidth: kbps}").means(t, `
packet_size: 1000B
units: {bandwidth: kbps}
defaults: {link: {duplex: false, cost: 0}}
links: [{name: ab, from: A, to: B, owned: 1000bps, rate: 1000bps}, {name: ba, from: B, to: A, rate: 0}]`)
}

func TestBrokenSNDlib(t *testing.T) {
	for _, c := range [][4]string{
		{"ring.txt", "( n w.1 )", "( n w.2 )", `f:20:10: unknown node "w.2"; did you mean "w.1"?`},
		{"ring.txt", "40.00 250.00", "40.00", `f:14:3: the line that starts with "south" is not an entry of LINKS`},
		{"ring.txt", "1 0.10", "1 -0.10", "f:20:18: demands.n->w.1.rate: cannot be -100Mbps"},
		{"ring.txt", "GBITPERSEC", "ERLANG", `f:5:3: unknown unit "ERLANG"`},
		{"ring.txt", "  )\n)", "", `f:22:1: the section "ADMISSIBLE_PATHS" is never closed`},
		{"ring.xml", "<demandValue>0.1</demandValue>", "", "f:31:3: <demand> has no <demandValue>"},
		{"ring.xml", "</demands>", "", "f:33:1: invalid XML"},
		{"ring.xml", "<meta>", strings.Repeat("<meta>", 40), "f:4:188: the XML is past the limit"},
		{"campus.graphml", `target="1"/>`, `target="9"/>`, `f:13:3: the target "9" of this <edge> is the id of no <node>`},
	} {
		importing(strings.Replace(fixture(t, c[0]), c[1], c[2], 1)).refused(t, c[3])
	}
}

func TestGraphML(t *testing.T) {
	said := importing(fixture(t, "campus.graphml")).means(t, `
packet_size: 1000B
sites: {Hub: {longitude: 10.5, latitude: 60}}
links:
  - {from: Hub, to: Lab#1, current: 2.5Gbps}
  - {from: Hub, to: Lab#1, name: Hub--Lab#1#2}
  - {from: Lab#1, to: Lab#2, duplex: false}`)
	mentions(t, said, `2 nodes have the label "Lab"`, "to itself is not used", "gives demands or targets; add lines such as `demands: [{from: Hub")
}

func TestAnotherToolsFileShowsTheLinesToAdd(t *testing.T) {
	n, said := files{"ring.xml": fixture(t, "ring.xml")}.load(t, "ring.xml")
	_, lines, _ := strings.Cut(said, "such as these:\n")
	if n != nil || !strings.Contains(lines, "packet_size") {
		t.Fatalf("got %q", said)
	}
	finished := ring + `targets: [{wait: 1ms, flow: "*"}]`
	files{"m.yaml": lines, "ring.xml": fixture(t, "ring.xml")}.means(t, finished)

	var converted strings.Builder
	if _, err := Convert(&converted, filepath.Join(files{"m.xml": fixture(t, "ring.xml")}.write(t), "m.xml")); err != nil {
		t.Fatal(err)
	}
	uncomment := strings.NewReplacer("# packet_size", "packet_size", "# targets", "targets")
	files{"m.yaml": uncomment.Replace(converted.String())}.means(t, finished)
}

// The functions below write the parts of a JMT model whose classes are a and b.

func jmtPart(class, name, inside string) string {
	return fmt.Sprintf("<subParameter classPath=%q name=%q>%s</subParameter>\n", "jmt.engine."+class, name, inside)
}

func jmtValue(name string, value any) string {
	return jmtPart("Double", name, fmt.Sprintf("<value>%v</value>", value))
}

func jmtLaw(class string, parameters ...any) string {
	values := ""
	for i := 0; i < len(parameters); i += 2 {
		values += jmtValue(parameters[i].(string), parameters[i+1])
	}
	return jmtPart("ServiceTimeStrategy", "", jmtPart(class, "", "")+jmtPart(class+"Par", "distrPar", values))
}

func jmtSection(class, before, parameter, a, b string) string {
	return fmt.Sprintf(`<section className=%q>%s<parameter name=%q><refClass>a</refClass>%s<refClass>b</refClass>%s</parameter></section>`, class, before, parameter, a, b)
}

func exponential(rate float64) string { return jmtLaw("Exponential", "lambda", rate) }

// helpDesk sends both classes by way of a router to a desk, from which a goes on
// to a delay or leaves, and b comes back or leaves.
func helpDesk() string {
	random := jmtPart("RandomStrategy", "Random", "")
	entry := func(to string, p float64) string {
		return jmtPart("EmpiricalEntry", "", jmtValue("stationName", to)+jmtValue("probability", p))
	}
	byChance := func(entries string) string {
		return jmtPart("EmpiricalStrategy", "", jmtPart("EmpiricalEntry", "", entries))
	}
	router := func(a, b string) string { return jmtSection("Router", "", "RoutingStrategy", a, b) }
	queue := `<section className="Queue"><parameter name="size"><value>-1</value></parameter>
<parameter classPath="jmt.engine.QueuePutStrategy">` + jmtPart("TailStrategy", "", "") + `</parameter></section>`
	return `<archive><sim><userClass name="a" type="open"/><userClass name="b" type="open"/>
<node name="In">` + jmtSection("RandomSource", "", "ServiceStrategy", exponential(1), exponential(0.5)) + router(random, random) + `</node>
<node name="Door"><section className="ServiceTunnel"/>` + router(random, random) + `</node>
<node name="Desk">` + queue + jmtSection("Server", `<parameter name="maxJobs"><value>3</value></parameter>`, "ServiceStrategy", exponential(4), exponential(2)) +
		router(byChance(entry("Wait", 0.25)+entry("Out", 0.75)), byChance(entry("Door", 0.5)+entry("Out", 0.5))) + `</node>
<node name="Wait">` + jmtSection("Delay", "", "ServiceStrategy", jmtLaw("DeterministicDistr", "t", 10), jmtPart("DisabledServiceTimeStrategy", "", "")) + router(random, random) + `</node>
<node name="Out"><section className="JobSink"/></node>
<connection source="In" target="Door"/><connection source="Door" target="Desk"/><connection source="Door" target="Out"/>
<connection source="Wait" target="Out"/></sim></archive>`
}

func TestJMT(t *testing.T) {
	n, said := files{"m.jsimg": helpDesk()}.load(t, "m.jsimg")
	same(t, n, said, `
nodes: {Desk: {servers: 3, current: 4}, Wait: {servers: infinite, scv: 0, service_time: 10}}
flows:
  a: {arrivals: {Desk: 0.5}, routing: {Desk: {Wait: 0.25}}}
  b: {arrivals: {Desk: 0.25}, routing: {Desk: {Desk: 0.25}}, work: {Desk: 2}}`)
	mentions(t, said, "gives no targets", "import: m.jsimg")
}

// The door lets half of the evenly spaced jobs through, so a gap is a geometric number of
// seconds: its mean is 2 and its variance 2.
func TestJMTBurstyArrivals(t *testing.T) {
	n, said := files{"m.jsimg": strings.Replace(helpDesk(), exponential(1), jmtLaw("DeterministicDistr", "t", 1), 1)}.load(t, "m.jsimg")
	mentions(t, said, `the arrivals of class "a" are matched by their rate and the scv`)
	if a, b := n.Flows[0].Arrivals[0], n.Flows[1].Arrivals[0]; a.Rate != 0.5 || a.SCV == nil || *a.SCV != 0.5 || b.SCV != nil {
		t.Errorf("got %+v and %+v", a, b)
	}
}

func TestJMTServiceLaws(t *testing.T) {
	for law, want := range map[string][2]float64{ // the mean and the scv
		jmtLaw("Erlang", "alpha", 8, "r", 4):                         {0.5, 0.25},
		jmtLaw("GammaDistr", "alpha", 0.5, "beta", 4):                {2, 2},
		jmtLaw("HyperExp", "p", 0.5, "lambda1", 1, "lambda2", 1.0/3): {2, 1.5},
		jmtLaw("CoxianDistr", "lambda0", 2, "lambda1", 2, "phi0", 0): {1, 0.5}, // two equal phases
		jmtLaw("Uniform", "min", 0, "max", 2):                        {1, 1.0 / 3},
		jmtLaw("Pareto", "alpha", 3, "k", 2):                         {3, 1.0 / 3},
		jmtLaw("Lognormal", "mu", 0, "sigma", 1):                     {math.Sqrt(math.E), math.E - 1},
		jmtLaw("Weibull", "alpha", 1, "r", 0.5):                      {2, 5},
		jmtLaw("Normal", "mean", 10, "standardDeviation", 1):         {10, 0.01},
	} {
		n, said := importing(strings.NewReplacer(exponential(4), law, exponential(2), law).Replace(helpDesk())).load(t, "m.yaml")
		if mentions(t, said, "matched by its mean and its scv"); n == nil {
			continue
		}
		if mean, scv := 1/n.Nodes[0].Current.Rate, *n.Nodes[0].SCV; math.Abs(mean-want[0])+math.Abs(scv-want[1]) > 1e-12 {
			t.Errorf("%s: got %v and %v, want %v", law, mean, scv, want)
		}
	}
}

func TestJMTRefusesWhatCannotBeExpressed(t *testing.T) {
	for _, c := range [][3]string{
		{`type="open"`, `type="closed"`, `class "a": a closed class`},
		{"<value>-1</value>", "<value>11</value>", `node "Desk": a finite queue (size 11)`},
		{"TailStrategy", "HeadStrategy", `node "Desk": the queue discipline HeadStrategy`},
		{`"Server"`, `"PreemptiveServer"`, `node "Desk": a PreemptiveServer section`},
		{"ServiceTunnel", "Fork", `node "Door": a Fork section`},
		{"RandomStrategy", "RoundRobinStrategy", `node "In": the routing Random (RoundRobinStrategy) of class a`},
		{exponential(4), jmtLaw("MMPP2Distr"), `node "Desk": the distribution MMPP2Distr`},
		{exponential(4), jmtLaw("Pareto", "alpha", 1.5, "k", 1), "without a positive mean and a finite variance"},
		{exponential(4), jmtLaw("DeterministicDistr", "t", 1), "scv differs by class"},
		{"0.75", "0.5", "probabilities sum to 0.75"},
		{`source="Door" target="Out"`, `source="Door" target="Door"`, `node "Door": a loop that takes no time`},
	} {
		_, said := importing(strings.Replace(helpDesk(), c[0], c[1], 1)).load(t, "m.yaml")
		mentions(t, said, c[2], "cannot be expressed")
	}
}
