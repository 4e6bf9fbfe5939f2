package format

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// Each test here takes one kind of thing that planners' files state, in many forms.

// part is a model that takes one key from a table.
type part struct{ key, rest string }

var (
	arrivalsPart = part{"arrivals", "nodes: {desk, till}\n"}
	nodesPart    = part{"nodes", "units: {cost: EUR/month}\n"}
	demandsPart  = part{"demands", "packet_size: 500B\nlinks: [{from: P, to: Q}, {from: Q, to: R}]\n"}
	linksPart    = part{"links", "packet_size: 500B\n"}
)

func (p part) from(table string) files {
	return files{"m.yaml": p.rest + p.key + ": t.csv", "t.csv": table}
}

// reads checks that each table means what the key would with the value want.
func (p part) reads(t *testing.T, want string, tables ...string) {
	t.Helper()
	for _, table := range tables {
		t.Run(fmt.Sprintf("%.60q", table), func(t *testing.T) { p.from(table).means(t, p.rest+p.key+": "+want) })
	}
}

// refuses checks that each table is refused with its phrase.
func (p part) refuses(t *testing.T, phrases map[string]string) {
	t.Helper()
	for table, phrase := range phrases {
		if n, said := p.from(table).load(t, "m.yaml"); n != nil || !strings.Contains(said, phrase) {
			t.Errorf("%.80q: valid is %t, and %q should be in:\n%s", table, n != nil, phrase, said)
		}
	}
}

func TestARatesUnitCountsWhereverItStands(t *testing.T) {
	arrivalsPart.reads(t, "{desk: 240/h}",
		"Calls per hour\nnode,rate\ndesk,240", "Arrivals / hour\nnode,rate\ndesk,240", "Calls per half hour\nnode,rate\ndesk,120",
		"# jobs per minute\nnode,rate\ndesk,4", "node,rate\ndesk,240\n\nAll rates are per hour", "node,rate\n,calls/h\ndesk,240",
		"node,rate\ndesk,120/30min", "node,rate\ndesk,0.24K calls/h", "node,rate\ndesk,40320/week",
		"node,rate,unit\ndesk,4,/min", "node,rate,per\ndesk,60,15min", "node,rate,Einheit\ndesk,240,1/h",
		"node,rate,basis\ndesk,240,hourly", "node,rate,period\ndesk,240,hour", "node,rate,remarks\ndesk,240,per hour",
		"Queue,Calls per hour\ndesk,240", "Skill,Hourly volume\ndesk,240", "Queue,Calls,Interval\ndesk,120,14:00-14:30")
	arrivalsPart.reads(t, "{desk: 240/s}", "Week 12\nnode,rate\ndesk,240", "Daily report\nnode,rate\ndesk,240", "node,rate,shift\ndesk,240,Day")
	arrivalsPart.from("Hourly call volumes\nnode,rate\ndesk,240").warns(t, "sets no unit", "`rate (/h)`")
	arrivalsPart.refuses(t, map[string]string{
		"Calls per month\nnode,rate\ndesk,240":       "per month",
		"Queue,Calls\ndesk,240":                      "in what time",
		"node,rate,interval\ndesk,240,30min":         "may or may not",
		"node,rate\ndesk,5m":                         "unknown unit",
		"time,node,rate\n08:00,desk,5\n09:00,till,6": "more than one time",
	})
	demandsPart.reads(t, "[{from: P, to: Q, rate: 700Mbps}, {from: Q, to: P, rate: 3Gbps}]",
		"from,to,rate,unit\nP,Q,700,Mbps\nQ,P,3,Gbps", "from,to,rate\nP,Q,700M\nQ,P,3G", "Busy hour, in Gbit/s\nfrom,to,rate\nP,Q,0.7\nQ,P,3",
		"A-End,Z-End,Traffic (Gbps)\nP,Q,0.7\nQ,P,3", "Source,Destination,Mbps\nP,Q,700\nQ,P,3000\n\nSource: the flow collector")
}

func TestATitleMayPutItsUnitInOtherWords(t *testing.T) {
	const rows = "\nnode,rate\ndesk,60"
	for title, want := range map[string]string{
		"Calls per 1/2 hour": "120/h", "Calls per quarter hour": "240/h", "Calls per busy hour": "60/h", "Load in rpm": "60/min",
		"RPM builds": "60/s", "One row per hour": "60/s", "Refreshed 4 times per day": "60/s",
		"CALLS/HR": "60/h", "calls_per_hour": "60/h", "Night/day split": "60/s", "Growth of 5% per year": "60/s",
		"From https://grafana.example/d/abc": "60/s", "# exports/h/calls.csv": "60/s", "# /data/day/export": "60/s", "Plan / week 10": "60/s",
	} {
		arrivalsPart.reads(t, "{desk: "+want+"}", title+rows)
	}
	arrivalsPart.refuses(t, map[string]string{"Calls per working day" + rows: "may or may not", "Thousands of calls per day" + rows: "not one unit"})
	nodesPart.reads(t, "{app: {cost: 3000}}", "Costs in TEUR p.a.\nname,cost\napp,36", "Millions of euros\nname,cost\napp,0.003", "name,cost (Tsd. EUR pa)\napp,36",
		"# prices rise 3% per year\nname,cost\napp,3000", "# reviewed per quarter\nname,cost\napp,3000", "Budget 50k EUR per year\nname,cost\napp,3000")
	demandsPart.reads(t, "[{from: P, to: Q, rate: 5Gbps}]", "Traffic (Gb)\nfrom,to,rate\nP,Q,5", "Traffic in G\nfrom,to,rate\nP,Q,5",
		"Terabit backbone, traffic in gigabit\nfrom,to,rate\nP,Q,5")

	routing := part{"routing", "nodes: {a, b, c}\narrivals: {a: 1}\n"}
	routing.reads(t, "{a: {b: 60%, c: 0.5%}}", "Routing in %\n,a,b,c\na,,60,0.5", "Shares (percent)\nfrom,to,probability\na,b,60\na,c,0.5")
	mentions(t, routing.from("Routing in %\n,a,b,c\na,,0.6,0.4").means(t, routing.rest+"routing: {a: {b: 0.6, c: 0.4}}"), "read as shares of 1")
}

func TestATimesUnitCountsWhereverItStands(t *testing.T) {
	part{"nodes", ""}.reads(t, "{desk: {service_time: 6min, cost: 3}}",
		"name,service time,cost,unit\ndesk,6,3,min", "name,service time,Einheit,cost\ndesk,6,minutes,3",
		"name,service time,cost\n,minutes,\ndesk,6,3", "Queue,AHT (mm:ss),cost\ndesk,6:00,3", "Queue,AHT,cost\ndesk,360,3")
	const rest = "nodes: {desk}\narrivals: {desk: 1}\n"
	part{"targets", rest}.from("node,wait,Service level\ndesk,20s,80%").typing(t, "t.csv", "Service level").
		means(t, rest+"targets: [{node: desk, wait: 20s, percentile: 80}]")
	nodesPart.refuses(t, map[string]string{"name,AHT (s),ACW (s)\ndesk,200,30": "part of service_time"})
}

func TestPricesAreConvertedWhereThatIsCertain(t *testing.T) {
	nodesPart.reads(t, "{app: {cost: 1500}, db: {cost: 250}}",
		"name,Price\napp,1500 EUR\ndb,250 EUR", "name,cost (kEUR/year)\napp,18\ndb,3", "name,Annual cost\napp,18000\ndb,3000",
		"Prices in kEUR\nname,cost\napp,1.5\ndb,0.25", "name,cost,term\napp,18000,per year\ndb,250,per month",
		"Annual price review\nname,cost\napp,1500\ndb,250", "name\tcost\napp\t1.500 €\ndb\t250,00 €", "name,cost\napp,€1.5k\ndb,EUR 250")
	nodesPart.refuses(t, map[string]string{
		"name\tcost\napp\t1.500 €\ndb\t250 €":     `"1.500 €" is ambiguous`,
		"name;cost\napp;1.500":                    "ambiguous",
		"name,cost,currency\napp,5,EUR\ndb,6,GBP": "one currency",
		"Prices in USD\nname,cost\napp,5":         "one currency",
		"name,cost (EUR/h)\napp,1":                "not certain",
	})
	dollars := part{"nodes", ""}
	dollars.reads(t, "{app: {rate: 5, cost: {fixed: 7300}}}", "name,rate,fixed\napp,5,\"$7,300\"")
	dollars.reads(t, "{app: {rate: 5, cost: {fixed: 2.304}}}", "name,rate,fixed\napp,5,$2.304")
}

func TestTotalsAndNotesAreNoRows(t *testing.T) {
	const rows = "name,rate,fixed\napp,10,70\ndb,30,20\n"
	for _, foot := range []string{
		"Total,40,90", "Grand Total:,,90", "Sum,40,90", "Totaal,40,90", "All nodes,40,90", ",40,90", "Subtotal,40,90\nTotal,40,90",
		"Average,20,45\nMax,30,70", "\nPrices exclude tax", "Page 1 of 1", "(2 rows)", "Confidential", "```",
	} {
		nodesPart.reads(t, "{app: {rate: 10, cost: {fixed: 70}}, db: {rate: 30, cost: {fixed: 20}}}", rows+foot)
	}
	nodesPart.reads(t, "{app: {cost: 1}, db: {cost: 2}}", "name,cost\nTotal,3\napp,1\ndb,2", "name,cost\napp,1\nSubtotal,1\ndb,2")
	nodesPart.reads(t, "{app: {cost: 1}, db: {cost: 2}, All: {cost: 7}}", "name,cost\napp,1\ndb,2\nAll,7")
	referring := part{"nodes", "arrivals: {Total: 1}\n"}
	referring.reads(t, "{app: {cost: 1}, Total: {cost: 1}}", "name,cost\napp,1\nTotal,1")
	referring.reads(t, "{Total: {cost: 1}, app: {cost: 1}}", "name,cost\nTotal,1\napp,1")
	demandsPart.reads(t, "[{from: P, to: Q, rate: 5}, {from: Q, to: P, rate: 8}]",
		"Mbps,P,Q,Total\nP,,5,5\nQ,8,,8\nGrand Total,8,5,13", ",P,Q,Total out\nP,,5,5\nQ,8,,8\nTotal in,8,5,13",
		"from,to,rate\nP,Q,5\nP Total,,5\nQ,P,8\nQ Total,,8\nGrand Total,,13")
}

func TestAMatrixSaysWhereItsOriginsAre(t *testing.T) {
	demandsPart.reads(t, "[{from: Q, to: P, rate: 8}, {from: P, to: Q, rate: 5}]",
		"To \\ From,P,Q\nP,,8\nQ,5,", "Destination/Source,P,Q\nP,,8\nQ,5,", "Origins in columns\n,P,Q\nP,,8\nQ,5,", "Receiver \\ Sender,P,Q\nP,,8\nQ,5,")
	demandsPart.reads(t, "[{from: P, to: Q, rate: 8}, {from: Q, to: P, rate: 5}]", "Traffic to and from sites,P,Q\nP,,8\nQ,5,")
}

func TestAColumnThatWouldChangeTheAnswerStopsIt(t *testing.T) {
	nodesPart.refuses(t, map[string]string{
		"name,MRC\napp,5":                           "looks like a price",
		"name,cost,discount\napp,5,20%":             "would change the prices",
		"name,AHT,Agents,cost per agent\na,300,3,4": "how many there are",
		"name,service time,Std dev,cost\na,5s,9s,1": "`cv`",
		"name,cost,Capacity\napp,5,300":             "looks like a rate",
		"name,cost,enabled\napp,5,yes\ndb,5,no":     "out of service",
	})
	linksPart.refuses(t, map[string]string{
		"from,to,RTT (ms)\nP,Q,10":       "`latency (ms)` with half",
		"from,to,direction\nP,Q,one-way": "`duplex`",
	})
	demandsPart.refuses(t, map[string]string{
		"time,from,to,rate\n2026-05-04 10:00,P,Q,5\n2026-05-04 11:00,P,Q,6": `its column "time"`,
		"from,to,rate,scenario\nP,Q,1,base\nP,Q,2,peak":                     "more than one time or case",
		"from,to,rate,Return (Mbps)\nP,Q,9,4":                               "the other way",
	})
	arrivalsPart.refuses(t, map[string]string{"node,rate,AHT\ndesk,5/h,300": "service_time", "node,rate,scale\ndesk,5,1000": "multiply"})

	linksPart.reads(t, "[{from: P, to: Q}]", "from,to,Status,Members,Owner\nP,Q,up,1,Ops")
	nodesPart.from("name,cost,note: MRC\napp,5,90").warns(t)
	linksPart.from("from,to,current,Price\nP,Q,10G,500").warns(t, "price of one unit of rate", "`cost.fixed`")
	_, said := demandsPart.from("from,to,rate,class\nP,Q,1,voice\nP,Q,2,data").load(t, "m.yaml")
	mentions(t, said, "are added up")
}

func TestAColumnThatCannotChangeTheAnswerIsIgnored(t *testing.T) {
	linksPart.reads(t, "[{from: P, to: Q, current: 100, latency: 4ms}]",
		"from,to,current,latency (ms),RTT (ms),Peak (Mbps),Traffic (Mbps),MTTR (h),Lead time (days)\nP,Q,100,4,8,60,40,6,30")
	nodesPart.reads(t, "{app: {cost: 3}}", "name,cost,CPU,p99 latency (ms),Active-active\napp,3,45%,80,no")
	demandsPart.reads(t, "[{from: P, to: Q, rate: 9}]", "from,to,rate,Use case\nP,Q,5,voice\nP,Q,4,video")
	allRead(t, "02-03 08:00:00 web 4", "time,node,rate,zone\n2026-02-03 10:00,web,4,eu-west-1a", "time,node,rate,zone\n2026-02-03 03:00,web,4,utc-5")
}

func TestNumbersAsPeopleTypeThem(t *testing.T) {
	const base = "nodes: {a, b}\narrivals: {a: 1}\n"
	for typed, plain := range map[string]string{
		base + "routing: {a: {b: 1/4}}":           base + "routing: {a: {b: 0.25}}",
		base + "scenarios: {up: {scale: +45%}}":   base + "scenarios: {up: {scale: 1.45}}",
		base + "scenarios: {down: {scale: -10%}}": base + "scenarios: {down: {scale: 0.9}}",
		"# plan\n%YAML 1.2\n---\n" + base:         base,

		"nodes: {a: {cv: 3}, b: {cv: 10%}}\narrivals: {a: {rate: 1, cv: 2}}":    "nodes: {a: {scv: 9}, b: {scv: 0.01}}\narrivals: {a: {rate: 1, scv: 4}}",
		"defaults: {node: {scv: 4}}\nnodes: {a: {cv: 1}, b: {}}":                "nodes: {a: {}, b: {scv: 4}}",
		"nodes: {a: {cv: 3}}\noverrides: {a: {scv: 0}}":                         "nodes: {a: {scv: 0}}",
		"units: {time: weeks}\nnodes: {a: {service_time: 2}}\narrivals: {a: 7}": "units: {time: week}\nnodes: {a: {service_time: 14d}}\narrivals: {a: 1/d}",

		"packet_size: 1B\nlinks: [{from: A, to: B, rate: 400G}]": "packet_size: 1B\nlinks: [{from: A, to: B, rate: 400Gbps}]",
	} {
		files{"m.yaml": typed}.means(t, plain)
	}
	files{"m.yaml": base + "scenarios: {up: {arrivals: {a: +30}}}"}.refused(t, `m.yaml:3:32: a: "+30" looks like an increase`)
	node("cv: 2, scv: 4").refused(t, "m.yaml:2:11: cv: cannot stand beside scv")
	node("cv: -2").refused(t, "m.yaml:2:11: cv: cannot be -2")
}

func TestWorkbookFormulasAndDurations(t *testing.T) {
	book := workbook(t, func(f *excelize.File) error {
		return f.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})
	},
		sheet{"nodes", [][]any{{"name"}}})
	cell := func(text string) string { return `<c t="inlineStr"><is><t>` + text + `</t></is></c>` }
	book = withSheet(t, book, "<worksheet><sheetData><row>"+cell("name")+cell("cost")+"</row><row>"+cell("app")+"<c><f>2*3</f><v>0</v></c></row></sheetData></worksheet>")
	nodesPart.from(book).refused(t, "t.csv:nodes!B2: the cell holds a formula that has never been worked out")

	part{"targets", "nodes: {a}\narrivals: {a: 1}\n"}.reads(t, "[{delay: 90min}]",
		workbook(t, nil, sheet{"targets", [][]any{{"delay"}, {shown{1.5 / 24, "[mm]:ss"}}}}))
}

func TestARouterInventory(t *testing.T) {
	const inventory = "Backbone interfaces\nA-End,Z-End,Link,Speed (Gbps),IGP metric,Oper status,Circuit ID\n" +
		"Aby,Berg,aby-et0,100,10,up,C-1\nBerg,Aby,berg-et0,100,10,up,C-1\nBerg,Calle,berg-et1,400,20,up,C-2\nCalle,Berg,calle-et0,400,20,up,C-2\n\nExported on 4 May 2026"
	mended := linksPart.from(inventory).typing(t, "t.csv", "Speed (Gbps)")
	mended["m.yaml"] += "\n" + mended.remedy(t, "twin the other way")
	mended.means(t, linksPart.rest+`defaults: {link: {duplex: false}}
links:
  - {name: aby-et0, from: Aby, to: Berg, weight: 10, current: 100Gbps}
  - {name: berg-et0, from: Berg, to: Aby, weight: 10, current: 100Gbps}
  - {name: berg-et1, from: Berg, to: Calle, weight: 20, current: 400Gbps}
  - {name: calle-et0, from: Calle, to: Berg, weight: 20, current: 400Gbps}`)
}

func TestACloudPriceList(t *testing.T) {
	const pool = "units: {cost: USD/h}\nnodes: {api: {service_time: 20ms, replicas: auto, options: %s}}"
	from := func(list string) files { return files{"m.yaml": fmt.Sprintf(pool, "t.csv"), "t.csv": list} }
	want := fmt.Sprintf(pool, "[{name: g2, servers: 2, cost: 0.096}, {name: g32, servers: 32, cost: 1.536}]")
	from("Instance name,On-Demand hourly rate,vCPU,Memory,Network\ng2,$0.096,2,8 GiB,Up to 10 Gbps\ng32,$1.536,32,128 GiB,25 Gbps").means(t, want)
	from("SKU,Instance Type,vCPU,Unit,PricePerUnit,Currency\nK1,g2,2,Hrs,0.096,USD\nK2,g32,32,Hrs,1.536,USD").means(t, want)
	from("Machine type,Processors,Price per hour\ng2,2,$0.096\ng32,32,$1.536").typing(t, "t.csv", "Processors").means(t, want)
	from("Type,Cores,Price per hour,Price per month\ng2,2,$0.096,$70\ng32,32,$1.536,\"$1,121\"").typing(t, "t.csv", "Price per month").means(t, want)
	from("Type,Cores,Price,Setup fee\ng2,2,0.096,5\ng32,32,1.536,5").typing(t, "t.csv", "Setup fee").means(t, want)
}

func graph(keys, edges string) files {
	return importing(`<graphml>`+keys+`<graph edgedefault="undirected"><node id="u"/><node id="v"/>`+edges+`</graph></graphml>`,
		"demands: [{from: u, to: v, rate: 1}]", "targets: [{wait: 1ms}]")
}

func TestGraphMLAttributes(t *testing.T) {
	const rest = "packet_size: 1000B\ndemands: [{from: u, to: v, rate: 1}]\ntargets: [{wait: 1ms}]\nlinks: "
	edge := func(name, value string) files {
		return graph(`<key id="k" for="edge" attr.name="`+name+`"/>`, `<edge source="u" target="v"><data key="k">`+value+`</data></edge>`)
	}
	edge("Weight", "2.500").means(t, rest+"[{from: u, to: v, weight: 2.5}]")
	edge("latency_ms", "7").means(t, rest+"[{from: u, to: v, latency: 7ms}]")
	if n, said := edge("status", "down").load(t, "m.yaml"); n != nil || !strings.Contains(said, "out of service") {
		t.Errorf("an edge that is down: %s", said)
	}
	edge("cost", "40").means(t, rest+"[{from: u, to: v, cost: 40}]")
	edge("Capacity (Gbps)", "10").typing(t, "f", "Capacity (Gbps)").means(t, rest+"[{from: u, to: v, current: 10Gbps}]")
	key := func(domain, name, value string) string {
		return fmt.Sprintf(`<key id=%q for=%q attr.name=%q><default>%s</default></key>`, domain+name, domain, name, value)
	}
	graph(key("edge", "label", "duct")+key("node", "cost", "9")+key("all", "weight", "3"), `<edge source="u" target="v" directed="1"/>`).
		means(t, rest+"[{from: u, to: v, duplex: false, weight: 3}]")
	graph("", `<edge source="u" target="v"/><edge source="v" target="u"/>`).warns(t, "twin the other way", `edgedefault="directed"`)
}
