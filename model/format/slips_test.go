package format

import (
	"path/filepath"
	"strings"
	"testing"
)

// warns checks that m.yaml is valid, with one warning that holds the phrases, or none without them.
func (fs files) warns(t *testing.T, phrases ...string) {
	t.Helper()
	n, said := fs.load(t, "m.yaml")
	if n == nil || strings.Contains(said, "\n") || (said == "") != (len(phrases) == 0) {
		t.Errorf("%v: valid is %t, with:\n%s", fs, n != nil, said)
	}
	mentions(t, said, phrases...)
}

func node(keys string) files { return files{"m.yaml": "nodes:\n  a: {" + keys + "}"} }

func nodeTable(table string) files { return files{"m.yaml": "nodes: n.csv", "n.csv": table} }

func links(list string) files { return files{"m.yaml": "packet_size: 1000B\nlinks: [" + list + "]"} }

func TestACountIsNotTakenForTheCurrentRate(t *testing.T) {
	const staff = "service_time: 4min, servers: auto, cost: {per_server: 1}, "
	node(staff+"current: 18").refused(t, "m.yaml:2:74: current: a bare 18 is the rate of each server, 18/s, and not their number; write `current: {servers: 18}`")
	nodeTable("name,rate,servers,per_server,current\na,2,auto,1,18").refused(t, "n.csv:2:5: current: a bare 18")
	node("service_time: 4min, servers: 20, current: 18").warns(t, "current: {servers: 18}")
	for _, meant := range []string{
		staff + "current: 18/s", staff + "current: 0.5", staff + "current: {servers: 18}", "servers: auto, current: 18",
		"rate: 18, servers: auto, cost: {per_server: 1}, current: 18", "rate: 20, servers: 2, current: 18",
	} {
		node(meant).warns(t)
	}
	nodeTable("name,rate,servers,per_server,current (/s)\na,2,auto,1,18").warns(t)
}

func TestAPricePerRateOfAPinnedRateGetsAWarning(t *testing.T) {
	const staff = "service_time: 4min, servers: auto"
	node(staff+", cost: 22").warns(t, "m.yaml:2:", "did you mean `cost: {per_server: 22}`")
	node(staff).warns(t, "has no cost", "0.00417 a server", "per_server")
	nodeTable("name,rate,servers,cost\na,2,auto,5\nb,2,auto,6\nc,2,auto,7").warns(t, "n.csv:2:4", "and 2 more like it")
	for _, meant := range []string{staff + ", cost: {per_rate: 22, per_server: 0}", "servers: auto, cost: 22", "rate: 5, servers: 3, cost: 22"} {
		node(meant).warns(t)
	}
}

func TestReplicasAreCountedAndPricedAsServersAre(t *testing.T) {
	const service = "service_time: 10ms, replicas: auto, "
	node(service+"cost: {per_server: 70}, current: 5").refused(t, "m.yaml:2:76: current: a bare 5 is the rate of each server, 5/s, and not their number; write `current: {replicas: 5}`")
	node(service+"options: [{servers: 2, cost: 70}], current: 5").refused(t, "m.yaml:2:87: current: a bare 5")
	node(service+"cost: 70").warns(t, "only its number of replicas is chosen", "did you mean `cost: {per_server: 70}`")
}

func TestADuplexLinkListedBothWaysGetsAWarning(t *testing.T) {
	links("{from: A, to: B}, {from: B, to: A}").warns(t, "m.yaml:2:27", `"A--B" at m.yaml:2:9 already runs both ways`)
	links("{from: A, to: B}, {from: B, to: A, name: spare}").warns(t)
	links("{from: A, to: B, duplex: false}, {from: B, to: A, duplex: false}").warns(t)
}

func TestSitesThatDifferInAccentsOrSpacingGetAWarning(t *testing.T) {
	for first, second := range map[string]string{"Málaga": "Malaga", "New York": "newyork", "Łódź": "Lodz", "St_Louis": "St Louis"} {
		links("{from: "+first+", to: A}, {from: A, to: "+second+"}").warns(t, `"`+first+`" and "`+second+`" are two sites`)
	}
	links("{from: かき, to: かぎ}, {from: r1.1, to: r11}").warns(t)
}

func TestARateFarFromItsNameGetsAWarning(t *testing.T) {
	module := func(keys string) files { return links("{from: A, to: B, modules: [{cost: 1, " + keys + "}]}") }
	module("name: 400G, rate: 400").warns(t, `"400G" has a rate of 400Mbps`, "write 400Gbps")
	module("name: 4x10GbE, rate: 40").warns(t, "write 40Gbps")
	module("name: 100M, rate: 100Gbps").warns(t, "write 100Mbps")
	module("name: 400G, rate: 380Gbps").warns(t)
	module("name: 10 Gold, rate: 10").warns(t)
	node("options: [{name: 16G, rate: 5, cost: 1}]").warns(t)
}

func TestPlainSpellingsOfHeadings(t *testing.T) {
	said := files{
		"m.yaml": "nodes: n.csv\narrivals: a.csv",
		"n.csv":  "Name,ServiceTime (s),Max servers,Cost per server,Fixed cost,Current servers\na,240,50,22.5,3,18",
		"a.csv":  "Node,Rate per hour\na,180",
	}.means(t, "nodes: {a: {service_time: 4min, servers: {max: 50}, cost: {per_server: 22.5, fixed: 3}, current: {servers: 18}}}\narrivals: {a: 180/h}")
	if said != "" {
		t.Error(said)
	}
}

func TestAnIgnoredColumnIsShownWithTheProblems(t *testing.T) {
	nodeTable("name,Minutes,servers,cost.per_server\na,4,auto,22").refused(t, "n.csv:2:4: nodes.a.cost: capacity is both free", `n.csv:1:2: warning: the column "Minutes" is ignored`)
}

func TestTypeAndCountTogetherAreToldTheWay(t *testing.T) {
	for _, keys := range []string{
		"servers: auto, options: [{rate: 1, cost: 1}]", "options: [{rate: 1, cost: 1, servers: auto}]",
		"options: [{rate: 1, cost: 1, servers: {max: 3}}]", "options: [{rate: 1, cost: {per_server: 1}}]",
	} {
		_, said := node(keys).load(t, "m.yaml")
		mentions(t, said, "replicas: auto beside the options")
	}
	node("rate: 1, current: {servers: auto}").refused(t, `m.yaml:2:35: servers: "auto" is not a count; write a whole number`)
}

func TestCurrentMayNameAnOption(t *testing.T) {
	const catalog = "options: [{name: large, rate: 200, servers: 2, cost: 4}, {name: 7, rate: 9, cost: 1}], current: "
	node(catalog+"large").means(t, node(catalog + "{rate: 200, servers: 2}")["m.yaml"])
	node(catalog+"7").means(t, node(catalog + "7/s")["m.yaml"])
	_, said := node(catalog+"larg").load(t, "m.yaml")
	mentions(t, said, `did you mean "large"?`)
}

func TestAClockTimeGetsOneProblemWithARemedy(t *testing.T) {
	nodeTable("name,service_time (s),current.servers\na,4:30,2").refused(t, `n.csv:2:2: service_time: "4:30" may be minutes and seconds, or hours and minutes; write 270s or 270min`)
	node(`service_time: "1:00:30"`).refused(t, `m.yaml:2:21: service_time: "1:00:30" is a time without a unit; write 3630s`)
}

func TestUnknownLinksGetTheLikelyName(t *testing.T) {
	for keys, want := range map[string]string{
		"scenarios: {s: {down: [Barcelona--Madrid]}}":                "Madrid--Barcelona",
		"targets: [{utilization: 0.5, link: Barcelona->Madrid}]":     "Madrid--Barcelona",
		"overrides: {Barcelona-Madrid: {cost: 2}}":                   "Madrid--Barcelona",
		"scenarios: {s: {down: any-link}}":                           "each-link",
		"scenarios: {s: {down: [Madrid--Barcelona, \"all links\"]}}": "each-link",
	} {
		_, said := files{"m.yaml": "packet_size: 1\nlinks: [{from: Madrid, to: Barcelona}, {from: Barcelona, to: Madras}]\n" + keys}.load(t, "m.yaml")
		mentions(t, said, `did you mean "`+want+`"`)
	}
}

func TestMeasurementsAreHeldAgainstTheirNetwork(t *testing.T) {
	const backbone = "units: {bandwidth: Gbps}\npacket_size: 1\nlinks: [{from: A, to: B}]\ndemands: [{from: A, to: B, rate: 50}]"
	const shop = "nodes: {web}\narrivals: {web: 80/s}"
	for _, c := range []struct{ model, header, row, want string }{
		{backbone, "from,to,rate", "A,B,80000000000", "over 100 times the model's"},
		{backbone, "from,to,rate", "B,A,80000", "80 Tbps, against its 50 Gbps"},
		{backbone, "from,to,rate (kbps)", "A,B,80", "under a hundredth of the model's"},
		{backbone, "from,to,rate", "A,B,400", ""},
		{backbone, "from,to,rate", "A,B,0", ""},
		{shop, "node,rate", "web,288000", "over 100 times"},
		{shop, "node,rate per hour", "web,288000", ""},
		{backbone, "link,rate", "A--B,60", "A link's counters cannot be used"},
		{backbone, "Here,There,Mbps", "A,B,60", "`time, from, to, rate (Mbps)` and rows such as `2026-03-02 09:00, A, B, 800`"},
		{shop, "app,rps", "web,60", "`time, node, rate (/s)`"},
	} {
		file, err := Parse("m.yaml", []byte(c.model))
		if err != nil {
			t.Fatal(err)
		}
		folder := files{"t.csv": "time," + c.header + "\n2026-03-02 09:00," + c.row}.write(t)
		var said string
		if m, err := ReadMeasurements(filepath.Join(folder, "t.csv"), file.Network, nil); err != nil {
			said = err.Error()
		} else {
			said = strings.Join(m.Warnings, "\n")
		}
		if !strings.Contains(said, c.want) || c.want == "" && said != "" {
			t.Errorf("%s: %s gives %q, want %q", c.header, c.row, said, c.want)
		}
	}
}
