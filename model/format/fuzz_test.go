package format

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/headroom/headroom/model"
)

// namesFiles spots a model that might send the reader out of the test's folder.
var namesFiles = regexp.MustCompile(`\.\.|\\|\x00|[\s"',:\[{>|]/`)

// holdsUp checks that a file gives either problems with places and remedies, or a
// valid network that comes back from YAML as it was.
func holdsUp(t *testing.T, path string, data []byte) {
	file, err := Parse(path, data)
	if err != nil {
		problems, _ := errors.AsType[model.Problems](err)
		if len(problems) == 0 || problems[0].Place == "" || problems[0].Remedy == "" {
			t.Fatalf("an error with no place or remedy: %#v", err)
		}
		return
	}
	written := yamlOf(file.Network)
	back, err := Parse(path, []byte(written))
	if err != nil {
		t.Fatalf("%v in:\n%s", err, written)
	}
	if again := yamlOf(back.Network); again != written {
		t.Fatalf("wrote:\n%s\nand then:\n%s", written, again)
	}
}

func FuzzModel(f *testing.F) {
	folder := f.TempDir()
	for _, text := range []string{ring, plannersModel, measuredModel, namesFiles.ReplaceAllString(fixture(f, "every-key.yaml"), "")} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if !namesFiles.Match(data) {
			holdsUp(t, filepath.Join(folder, "m.yaml"), data)
		}
	})
}

// fuzzReferred fuzzes the file f.csv, as each of the models refers to it.
func fuzzReferred(f *testing.F, models []string, seeds ...string) {
	folder := f.TempDir()
	for i, seed := range seeds {
		f.Add(uint8(i), []byte(seed))
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		if err := os.WriteFile(filepath.Join(folder, "f.csv"), data, 0o644); err != nil {
			t.Fatal(err)
		}
		holdsUp(t, filepath.Join(folder, "m.yaml"), []byte(models[int(which)%len(models)]))
	})
}

var importsIt = []string{"packet_size: 1\nimport: f.csv"}

func FuzzSNDlib(f *testing.F) {
	fuzzReferred(f, importsIt, fixture(f, "ring.txt"), fixture(f, "ring.xml"))
}

func FuzzGraphMLAndJMT(f *testing.F) {
	fuzzReferred(f, importsIt, fixture(f, "campus.graphml"), helpDesk(),
		graph(`<key id="w" for="edge" attr.name="latency (ms)"><default>2</default></key><key id="u" attr.name="unit"/><key id="c" attr.name="cost"/>`,
			`<edge source="u" target="v" directed="1"><data key="c">3</data><data key="u">EUR</data></edge><edge source="v" target="u"/>`)["f"])
}

func FuzzTable(f *testing.F) {
	const jobs = "nodes: {a, b}\nflows: {f: {path: [a], rate: 1}}\n"
	fuzzReferred(f,
		[]string{"nodes: f.csv", jobs + "routing: f.csv", pair + "demands: f.csv", jobs + "targets: f.csv", jobs + "traffic: f.csv", pair + jobs + "scenarios: {s: {traffic: f.csv}}"},
		"Title\nname;cost;fixed;service time (ms);adds.km;options\na;1.234,5;€2;0:01:02;3;\nb;;;;;\"[{rate: 1, cost: 2}]\"",
		"\xff\xfe%\x00,\x00a\x00,\x00b\x00\n\x00a\x00,\x00-\x00,\x005\x00\n\x00b\x00,\x001\x00",
		"sep=|\nfrom|to|rate_Gbps|path|n\xf6te\nA|B|1 000|A > B|x",
		"delay,percentile,node,scenarios\n1,99%,*,\"base\"",
		"flow\tnode\trate\nf\ta\t2\ng\tb\t3",
		"Gbps,A,B\nA,x,1\nB,2,",
		"Prices in kEUR/year\nQueue,AHT (mm:ss),Price,Term,Status,cv\n,,,,,%\na,4:30,\"$4,200\",per month,up,50\nSubtotal,,1\nb,1,1/3,,\nAll,,4201\n\nSource: x",
		"To \\ From,a,b,Total\na,,1/4,1\nb,,,\nSum,0,1,1",
		"A-End,Z-End,Traffic,Unit,Hour,Class\nA,B,1,G,9,x\nA Total,,1\nB,A,2M,,9,y")
}

// FuzzLog reaches every reader of logs: tables, JSON lines, and those of servers, plain and gzipped.
func FuzzLog(f *testing.F) {
	const request = `192.0.2.1 - - [02/Mar/2026:10:00:00 +0100] "GET /a HTTP/1.1" 200 15 "-" "curl/8" 0.012` + "\n"
	keys := []string{"", "work: {q: bytes}", "work: {q: bytes (kB)}, where: {path: /a*}", "time: at (ms), start: 1s", "work: {q: field10}", "tz: Europe/Berlin, end: 2027-01-01"}
	for _, seed := range []string{
		"time,at,bytes,path\n0,0,1,/a\n2.5,2500,3ms,\"/ab\"\n",
		"Title\r\ndate;time;bytes\r\n25.10.2026;02:30;1,5\r\n25.10.2026;02:10;2\r\n25.10.2026;03:10;2\r\n",
		`{"time":1772442000,"bytes":1,"path":"/a","usage":{"n":null}}` + "\n" + `{"time":"2026-03-02T09:00:01Z","bytes":"2","path":"/a"}`,
		"#Fields: date time bytes\n2026-03-02 09:00:00 1\n2026-03-02 09:00:09 2\n",
		`[2026-03-02T09:00:00Z] "GET /a" bytes=1 path="/a"` + "\n" + `[2026-03-02T09:00:01Z] [] bytes=2 path=/a`,
		request + strings.Replace(request, ":00 ", ":07 ", 1),
	} {
		for which := range keys {
			f.Add(uint8(which), false, []byte(seed))
		}
		f.Add(uint8(1), true, []byte(seed))
		f.Add(uint8(1), false, []byte(gzipped(seed)))
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, which uint8, pack bool, data []byte) {
		if pack {
			data = []byte(gzipped(string(data)))
		}
		if err := os.WriteFile(filepath.Join(folder, "t.log"), data, 0o644); err != nil {
			t.Fatal(err)
		}
		holdsUp(t, filepath.Join(folder, "m.yaml"), []byte(logged(keys[int(which)%len(keys)], "")["m.yaml"]))
	})
}

func FuzzForecast(f *testing.F) {
	const agents, plan = "nodes: {agents: {service_time: 3min}}\n", "\nplan: {periods: f.csv}"
	const skills = agents + "flows: {sales: {path: [agents], rate: 0}, help: {path: [agents], rate: 1/h}}"
	fuzzReferred(f,
		[]string{agents + plan, skills + plan, pair + plan, agents + "plan: {periods: f.csv, price_per: 1h}"},
		"Week 10\nDate,Interval,Calls,AHT (s)\n2026-03-02,09:30-10:00,0,0\n2026-03-02,09:00-09:30,100,240\nTotal,,100,",
		"Day;Start;End;Skill;Offered;AHT (mm:ss)\nMon;23:30;00:00;sales;1,5;03:30\nTue;0:00;0:30;help;2;",
		"Year,Source,Destination,Traffic (Gbps)\n2027,A,B,4\n2027,B,A,1\n2028,A,B,6",
		"time (Europe/Berlin),rate (/h)\n2026-10-25 01:00,1\n2026-10-25 02:00,2\n2026-10-25 02:00,3\n2026-10-25 03:00,4",
		"date,calls\n2026-01-01,744\n2026-02-01,672\n46082,744",
		"time,sales per 30min,help (/h)\n9:00 AM,1,2\n9:30 AM,3,4")
}

var sheetNamesFiles = regexp.MustCompile(`\.\.|\\|[^<"]/|&|_x00[25]`)

func FuzzWorksheet(f *testing.F) {
	book, folder := plannersWorkbook(f), f.TempDir()
	f.Add(`<worksheet><sheetData><row r="2"><c r="A2" t="inlineStr"><is><r><t>packet_size</t></r><rPh><t>x</t></rPh></is></c><c s="2"><f>1</f><v>9</v></c></row>` +
		`<row><c t="s"><v>4</v></c><c t="b"><v>1</v></c><c t="str"><v>_x0041_</v></c></row></sheetData><mergeCell ref="C3:C4"/></worksheet>`)
	f.Fuzz(func(t *testing.T, xml string) {
		if !sheetNamesFiles.MatchString(xml) {
			holdsUp(t, filepath.Join(folder, "m.xlsx"), []byte(withSheet(t, book, xml)))
		}
	})
}

func FuzzMeasurements(f *testing.F) {
	n, path := measuredNetwork(f), filepath.Join(f.TempDir(), "t.csv")
	f.Add([]byte("time,node,rate,flow\n2026-04-03T14:30:00+02:00,db,1,sync\n\"Apr 3, 2026 4:30 PM\",shared,2/s,x\n1775226600,db,3,"))
	f.Add([]byte("date;time;from;to;rate (Gbps)\n13/04/2026;14:30;e;n;1,5\n03.04.2026;;n;w.1;2"))
	f.Add([]byte(fixture(f, "ring.txt")))
	f.Add([]byte("Date (dd/mm/yy),Interval,Queue,Calls\n03/04/26,09:00-09:30,db,90\n46115,09:30-10:00,db,7\nTotal,,,97"))
	f.Add([]byte("Time,db,n -> w.1,x (req/min)\n2026-04-03 14:30,1.2K req/s,3G,NaN\n46115.7,,null,4"))
	f.Add([]byte(`{"status":"success","data":{"resultType":"matrix","result":[{"metric":{"node":"db"},"values":[[1775226600,"7"]]}]}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := os.WriteFile(path, data, 0o644); err != nil {
			t.Fatal(err)
		}
		m, err := ReadMeasurements(path, n, nil)
		if err != nil {
			return
		}
		seen := map[Sample]bool{}
		for _, s := range m.Samples {
			key := Sample{Source: s.Source, Time: s.Time}
			if seen[key] || !(s.Rate >= 0) || math.IsInf(s.Rate, 0) || m.Sources[s.Source].Flow == "" {
				t.Fatalf("bad sample %+v", s)
			}
			seen[key] = true
		}
	})
}
