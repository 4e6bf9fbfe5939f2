package format

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string {
		saved, err := e.NewEncoder().String(text)
		if err != nil {
			panic(err)
		}
		return saved
	}
}

// savedText lists the ways in which programs save any text.
var savedText = map[string]func(string) string{
	"UTF-8 with a mark":     encoded(unicode.UTF8BOM),
	"UTF-16 little-endian":  encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"UTF-16 big-endian":     encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
	"UTF-16 without a mark": encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
	"UTF-32":                encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
	"Windows-1252":          encoded(charmap.Windows1252),
	"CR LF":                 strings.NewReplacer("\n", "\r\n").Replace,
	"CR":                    strings.NewReplacer("\n", "\r").Replace,
	"empty lines":           strings.NewReplacer("\n", "\n\n").Replace,
	"trailing spaces":       strings.NewReplacer("\n", "  \n").Replace,
	"DOS end of file":       func(text string) string { return text + "\x1a" },
}

func TestEveryFormatInEverySavedText(t *testing.T) {
	const wrapper = "packet_size: 1000B\nimport: f"
	rename := strings.NewReplacer("w.1", "Malmö", "Hub", "Malmö", "Desk", "Malmö").Replace
	for format, clean := range map[string]files{
		"YAML":       {"m.yaml": "nodes:\n  Malmö: {cost: 2}\n"},
		"JSON":       {"m.yaml": "{\"nodes\":\n {\"Malmö\": {}}\n}\n"},
		"CSV":        {"m.yaml": "nodes: f.csv", "f.csv": "name,cost\nMalmö,2\n"},
		"TSV":        {"m.yaml": "nodes: f.tsv", "f.tsv": "name\tcost\nMalmö\t2\n"},
		"SNDlib":     {"m.yaml": wrapper, "f": rename(fixture(t, "ring.txt"))},
		"SNDlib XML": {"m.yaml": wrapper, "f": rename(fixture(t, "ring.xml"))},
		"GraphML":    {"m.yaml": wrapper, "f": rename(fixture(t, "campus.graphml"))},
		"JMT":        {"m.yaml": wrapper, "f": rename(helpDesk())},
	} {
		n, said := clean.load(t, "m.yaml")
		if n == nil || !strings.Contains(yamlOf(n), "Malmö") {
			t.Fatalf("%s: %s", format, said)
		}
		for form, save := range savedText {
			t.Run(format+"/"+form, func(t *testing.T) {
				saved := files{}
				for name, content := range clean {
					saved[name] = save(content)
				}
				saved.means(t, yamlOf(n))
			})
		}
	}
}

func TestLegacyCodePages(t *testing.T) {
	const cyrillic = "nodes: {Москва: {}}"
	mentions(t, files{"m.yaml": "nodes: {Malm\xf6: {}, Åre: {}}"}.means(t, "nodes: {Malmö, Åre}"), "m.yaml:1:1", "Windows-1252", `"Malmö"`)
	files{"m.yaml": encoded(charmap.Windows1251)(cyrillic)}.refused(t, "m.yaml:1:1: the file is not UTF-8, and its encoding cannot be told")
	files{"m.yaml": encoded(charmap.Windows1251)("# encoding: windows-1251\n" + cyrillic)}.means(t, cyrillic)
	files{"m.yaml": "nodes: n.csv", "n.csv": encoded(charmap.Windows1251)("# encoding: windows-1251\nname\nМосква")}.means(t, cyrillic)
}

func linksFrom(table string) files {
	return files{"m.yaml": "packet_size: 1\nlinks: l.csv", "l.csv": table}
}

func TestSavedFormsOfATable(t *testing.T) {
	const want = "packet_size: 1\nlinks: [{from: A, to: B, cost: 1234.5, latency: 0.5ms}, {from: B, to: 'C, east', cost: 2000, latency: 12ms}]"
	for form, table := range map[string]string{
		"clean":                  "from,to,cost,latency\nA,B,1234.5,0.5ms\nB,\"C, east\",2000,12ms",
		"tabs":                   "from\tto\tcost\tlatency\nA\tB\t1234.5\t0.5ms\nB\tC, east\t2000\t12ms",
		"decimal commas":         "from;to;cost;latency\nA;B;1234,5;0,5 ms\nB;C, east;2000;12ms",
		"quoted decimal commas":  "from,to,cost,latency\nA,B,\"1234,5\",\"0,5ms\"\nB,\"C, east\",2.000,12ms",
		"thousands commas":       "from,to,cost,latency\nA,B,\"1,234.50\",0.5ms\nB,\"C, east\",\"2,000\",12ms",
		"thousands points":       "from;to;cost;latency\nA;B;1.234,5;0,5ms\nB;C, east;2.000;12ms",
		"thousands spaces":       "from;to;cost;latency\nA;B;1\u202f234,5;0,5ms\nB;C, east;2 000;12ms",
		"thousands apostrophes":  "from;to;cost;latency\nA;B;1'234.5;0.5ms\nB;C, east;2’000;12ms",
		"currency":               "from|to|cost (USD)|latency\nA|B|$1,234.50|0.5ms\nB|C, east|2000 $|12ms",
		"a title and empty rows": "Links, 2026, draft\nfrom;Finance\n;;;\nfrom;to;cost;latency\n\nA;B;1234.5;0.5ms\n;;;\nB;C, east;2000;12ms\n;;;",
		"a separator hint":       "sep=;\nfrom;to;cost;latency\nA;B;1234.5;0.5ms\nB;C, east;2000;12ms",
		"spaces, case and order": " LATENCY , To,Cost\u00a0, From\n0.5ms , B , 1234.5, A\n12ms, \"C, east\" ,2000 ,B",
		"units in the header":    "from,to,cost,Latency [ms]\nA,B,1.2345e3,0.5\nB,\"C, east\",2000,12000us",
		"a unit as a suffix":     "from,to,cost,latency_us\nA,B,1234.5,500\nB,\"C, east\",2000,12000",
		"a margin and a repeat":  ",from,to,cost,latency,\n,A,B,1234.5,0.5ms,\n,from,to,cost,latency,\n,B,\"C, east\",2000,12ms,",
	} {
		t.Run(form, func(t *testing.T) {
			if said := linksFrom(table).means(t, want); said != "" {
				t.Errorf("warnings: %s", said)
			}
		})
	}
}

func TestUnclearTablesAreRefused(t *testing.T) {
	for table, want := range map[string]string{
		"from,to,cost\nA,B,\"1,234\"":                `2:3: "1,234" is ambiguous: its separator may mark decimals or thousands, and no other number in the table settles which; write 1,2340 if it marks decimals, or 1234`,
		"from;to;cost\nA;B;1.234":                    `2:3: "1.234" is ambiguous`,
		"from;to;cost\nA;B;0,5\nB;C;0.5\nC;D;1,234":  `4:3: "1,234" is ambiguous`,
		"from;to;cost\n10.5;B;1,234":                 `2:3: "1,234" is ambiguous`, // a name is no evidence
		"from,to,cost\nA,B,1,5":                      `2:4: "5" lies beyond the last column`,
		"from;to;cost\nA;B;1,23,4":                   `2:3: cost: "1,23,4" has a separator`,
		"from,to,cost\nA,\"B,1\nB,C,2":               "2:1: a quoted cell is not closed",
		"from,to,cost\n\"A\nA\",B,1\nB,C,n/a":        `4:3: cost: "n/a" is not a number`,
		"from,to,cost\nA,B,-1":                       "2:3: links.A--B.cost.per_rate: cannot be -1",
		"form,to\nA,B":                               `1:1: the header has no column "from"; is "form" meant to be "from"?`,
		"from,to,latency (Gbps)\nA,B,1":              `1:3: the unit in "latency (Gbps)" is not that of a time`,
		"from,to,cost,Cost\nA,B,1,2":                 `1:4: two columns give "cost"`,
		"from,to" + strings.Repeat(",x", 5000):       "1:1: the table has more than 5000 columns",
		"A,B,1":                                      "1:1: no row of the table is a header",
		"from,to\nA," + strings.Repeat("B", 1<<20+1): "2:1: the row is longer than 1 MiB",
	} {
		t.Run(want, func(t *testing.T) { linksFrom(table).refused(t, "l.csv:"+want) })
	}
}

func TestOneAnswerSettlesATablesSeparator(t *testing.T) {
	for first, table := range map[string]string{"1,234.0": "from,to,cost\nA,B,\"1,234\"\nB,C,\"5,678\"", "1.234,0": "from;to;cost\nA;B;1.234\nB;C;5.678"} {
		linksFrom(table).refused(t, "l.csv:2:3: ")
		_, said := linksFrom(table).load(t, "m.yaml")
		mentions(t, said, "or "+first+" if it does so in the whole table")
		n, said := linksFrom(strings.Replace(table, first[:5], first, 1)).load(t, "m.yaml")
		if n == nil || n.Links[1].Cost.PerRate/n.Links[0].Cost.PerRate < 4.6 || n.Links[1].Cost.PerRate/n.Links[0].Cost.PerRate > 4.61 {
			t.Errorf("with %s, the prices are not as 5678 to 1234: %+v %s", first, n, said)
		}
	}
}

func TestWhatATableLeavesOutIsSaid(t *testing.T) {
	said := linksFrom("Speeds in Gbps\nfrom,to,latncy,cost,current\nA,B,1,,5\nB,C,1,2").
		means(t, "packet_size: 1\nlinks: [{from: A, to: B, current: 5Gbps}, {from: B, to: C, cost: 2}]")
	mentions(t, said, `l.csv:2:3: the column "latncy" is ignored; did you mean "latency"?`,
		`l.csv:3:1: "A--B" has no cost`, "l.csv:4:1: this row has fewer cells")
}

func TestEachKindOfTable(t *testing.T) {
	files{
		"m.yaml":  "nodes: t/n.csv\narrivals: t/a.csv\nrouting: t/r.csv\ntargets: t/t.csv\nflows: {rush: {work: {b: 2}}}\nscenarios: {peak: {scale: 2}}",
		"t/n.csv": "Name,Cost,Fixed,Service time,Servers,adds.Km,options\na,2,5,0:04:30,auto,3,\nb,,,,,,\"[{rate: 1, cost: 2}]\"",
		"t/a.csv": "node,rate (per hour),flow\na,36,\nb,72,rush",
		"t/r.csv": "flow,from,to,probability (%)\n,a,b,20\nrush,b,a,5%\ndefault,a,a,10",
		"t/t.csv": "delay (ms),percentile,utilization,node,scenarios\n50,99%,,,\"base, peak\"\n,,80%,*,",
	}.means(t, `
nodes: {a: {cost: {per_rate: 2, fixed: 5}, service_time: 270, servers: auto, adds: {Km: 3}}, b: {options: [{rate: 1, cost: 2}]}}
arrivals: {a: 0.01}
routing: {a: {b: 0.2, a: 0.1}}
flows: {rush: {arrivals: {b: 0.02}, routing: {b: {a: 0.05}}, work: {b: 2}}}
targets: [{delay: 50ms, percentile: 99, scenarios: [base, peak]}, {utilization: 0.8, node: "*"}]
scenarios: {peak: {scale: 2}}`)
	files{"m.yaml": pair + "demands: d.csv", "d.csv": "from,to,rate (Gbps),path,name\nA,B,1,,\nA,B,2,,\n,,3,B > A,back"}.
		means(t, pair+"demands: [{from: A, to: B, rate: 3Gbps}, {name: back, path: [B, A], rate: 3Gbps}]")
}

func TestMatrices(t *testing.T) {
	for form, table := range map[string]string{
		"plain":              ",a,b\na,0,0.25\nb,0.5,0",
		"percent cells":      "from/to;a;b\na;-;25%\nb;50,0 %;",
		"unit in the corner": "Routing,2026\n\nfrom (%),B,A,notes\na,25,x,checked\nb,,50,",
	} {
		t.Run(form, func(t *testing.T) {
			files{"m.yaml": "nodes: {a, b}\nrouting: r.csv", "r.csv": table}.means(t, "nodes: {a, b}\nrouting: {a: {b: 0.25}, b: {a: 0.5}}")
		})
	}
	said := files{"m.yaml": "packet_size: 1\nlinks: [{from: 1, to: 2}]\ndemands: d.tsv", "d.tsv": "Gbps\t1\t2\n1\t9\t1,5\n2\t0\t0"}.
		means(t, "packet_size: 1\nlinks: [{from: 1, to: 2}]\ndemands: [{from: 1, to: 2, rate: 1.5Gbps}]")
	mentions(t, said, "demands from a site to itself are not used")
	files{"m.yaml": pair + "demands: d.csv", "d.csv": ",A,B\nA,,1\nB,,\nA,,2"}.refused(t, `d.csv:4:1: the row's name "A" is empty or repeated`)
	files{"m.yaml": "nodes: {a, b}\nrouting: r.csv", "r.csv": ",a,b\na,0,0\nb,0.6,0.6"}.refused(t, "r.csv:3:1: routing.b: the row sums to 1.2")
}

func TestAWavelengthQuote(t *testing.T) {
	if n, said := linksFrom("A-End,Z-End,SRLG\nA,B,D1; D2").load(t, "m.yaml"); n == nil || len(n.Links[0].Risks) != 2 {
		t.Errorf("SRLG should give two risks: %+v %s", n, said)
	}
	_, said := linksFrom("A-End,Z-End,RTD (ms),MRC (EUR)\nA,B,5.2,1200").load(t, "m.yaml")
	mentions(t, said, "`latency (ms)` with half of each number", "head it `cost.fixed (EUR)` or")
	_, said = linksFrom("A-End,Z-End,TransportDelay (ms)\nA,B,5.2").load(t, "m.yaml")
	mentions(t, said, "head it `latency (ms)` or") // no round trip, so not halved
}
