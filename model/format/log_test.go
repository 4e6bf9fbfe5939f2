package format

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/headroom/headroom/model"
)

func logged(keys, log string) files {
	return files{"m.yaml": "nodes: {q: {rate: 1}}\narrivals: {q: {log: {file: t.log, " + keys + "}}}\ntargets: [{delay: 9}]", "t.log": log}
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Write([]byte(text))
	w.Close()
	return packed.String()
}

func TestEveryFormOfALogGivesTheSameJobs(t *testing.T) {
	const nine = 1772442000e9 // 2026-03-02 09:00 UTC
	want := &model.Log{Times: []int64{nine, nine + 30e9}, Work: []model.LogWork{{Node: "q", Values: []float64{1500, 0}}}}
	const plain, work = "time,bytes\n2026-03-02 09:00:30,0\n2026-03-02 09:00:00,1500\n", "work: {q: bytes}"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))
	for _, c := range [][2]string{
		{work, plain}, {work, gzipped(plain)}, {work, wide}, {work, "Request,Reply\n" + plain}, {work, "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n")}, {work, strings.ReplaceAll(plain, "\n", "\r")},
		{work, "Export of Monday\n\nCreated;Bytes;Note\n02.03.2026 09:00:00;1.500,0;\"a\nb\"\n02.03.2026 09:00:30;0;caf\xe9\n"},
		{work + ", tz: Europe/Berlin", "date,time,bytes\n2026-03-02,10:00:00,1500\n2026-03-02,10:00:30,0"},
		{work, plain + "Total,1500\n"}, {work + ", time: t_microseconds, end: 2027-01-01", "t_microseconds,bytes\n1772442000000000,1500\n1772442030000000,0\n"},
		{work, "timestamp,bytes\n1772442000000,1.5e3\n1772442030000,0\n"},
		{"time: at (ms), work: {q: size (kB)}", "at,size\n1772442000000,1.5\n1772442030000,0\n"},
		{work + ", start: 2026-03-02 09:00, end: 2026-03-02 09:01", plain + "2026-03-02 08:59:59,\n2026-03-02 09:01:00,7\n"},
		{"work: {q: usage.bytes}, where: {ok: true}", `{"@timestamp":"2026-03-02T09:00:00Z","usage":{"bytes":1500},"ok":true}` + "\n{}\n" + `{"ok":true,"@timestamp":"2026-03-02T10:00:30+01:00","usage":{"bytes":"0"}}`},
		{work + ", where: {path: /a*}", `192.0.2.1 - - [02/Mar/2026:10:00:00 +0100] "GET /a?q=\"x\" HTTP/1.1" 200 1500 "-" "curl/8"
192.0.2.1 - - [02/Mar/2026:10:00:10 +0100] "-" 400 0
192.0.2.2 - user [02/Mar/2026:09:00:30 +0000] "GET /ab HTTP/1.0" 304 -`},
	} {
		n, said := logged(c[0], c[1]).load(t, "m.yaml")
		if n == nil || said != "" || !reflect.DeepEqual(n.Arrivals[0].Log, want) {
			t.Errorf("%s of %q: %s", c[0], c[1], said)
			continue
		}
		var text bytes.Buffer
		if err := WriteYAML(&text, n); err != nil {
			t.Fatal(err)
		}
		if again, err := Parse("m.yaml", text.Bytes()); err != nil || !reflect.DeepEqual(again.Network.Arrivals, n.Arrivals) {
			t.Errorf("%s does not read back: %v", &text, err)
		}
	}
}

// Each system logs a job of 250 ms at 09:00:00 UTC, and another with 30 for the SS.
func TestLogsAreReadAsSystemsWriteThem(t *testing.T) {
	const nine = 1772442000e9
	want := &model.Log{Times: []int64{nine, nine + 30e9}, Work: []model.LogWork{{Node: "q", Values: []float64{0.25, 0.25}}}}
	const combined = `192.0.2.1 - ann [02/Mar/2026:10:00:SS +0100] "GET /a?b=1 HTTP/1.1" 200 512 "-" "Mozilla/5.0 (X11; like Gecko, too)"`
	for _, c := range []struct{ system, keys, above, line string }{
		{"nginx", "work: {q: last}", "", combined + ` "-" 0.250`},
		{"nginx with keys", "work: {q: rt}, where: {method: GET}", "", combined + ` rt=0.250 time=3 urt="0.1, 0.1"`},
		{"ingress-nginx", "work: {q: field11}", "", combined + ` 412 0.250 [web-80] [] [2001:db8::1]:80 512 0.248 200 7b1e`},
		{"nginx as JSON", "work: {q: request_time}", "", `{"time_local":"02/Mar/2026:10:00:SS +0100","agent":"a\x22b","request_time":"0.250"}`},
		{"Apache", "work: {q: last (us)}", "", "example.com:443 " + combined + " 250000"},
		{"Caddy", "work: {q: duration}", "// a note\n", `{"ts":17724420SS.0,"request":{"headers":{"Accept":["*/*"]}},"duration":0.25}`},
		{"Envoy", "work: {q: field7 (ms)}", "", `[2026-03-02T09:00:SS.000Z] "POST /a HTTP/2" 204 - 154 0 250 100 "192.0.2.1" "curl"`},
		{"HAProxy", "work: {q: field11 (ms)}, tz: UTC+1", "", `Mar  2 10:01:00 lb haproxy[14]: 192.0.2.1:33317 [02/Mar/2026:10:00:SS.000] in static/a 10/0/30 250 "GET / HTTP/1.1"`},
		{"AWS ALB", "time: field11, work: {q: field5}", "", `https 2026-03-02T09:01:00.1Z app/lb/50dc 192.0.2.1:2817 0.250 200 "GET https://example.com:443/ HTTP/1.1" "a, b" "Root=1-58" 1 2026-03-02T09:00:SS.000000Z`},
		{"CloudFront", "work: {q: time-taken}", "#Version: 1.0\n#Fields: date time cs(User-Agent) time-taken\n", "2026-03-02\t09:00:SS\ta b\t0.250"},
		{"IIS", "work: {q: time-taken (ms)}", "#Date: 2026-03-02 09:00:00\r\n#Fields: date time cs-uri-query time-taken\r\n", "2026-03-02 09:00:SS a=1 250\r"},
		{"Google Cloud", "work: {q: httpRequest.latency}", "", `{"httpRequest":{"latency":"0.250s"},"receiveTimestamp":"2026-03-02T09:01:00Z","timestamp":"2026-03-02T09:00:SSZ"}`},
		{"logfmt", "work: {q: took}", "", `ts=2026-03-02T09:00:SSZ msg="a b=1" took=250ms`},
		{"Squid", "work: {q: field2 (ms)}", "", `17724420SS.000    250 192.0.2.1 TCP_MISS/200`},
		{"Kibana", "work: {q: took}", "@timestamp,took\n", `"Mar 2, 2026 @ 09:00:SS.000",0.25`},
		{"Go", "work: {q: took}", "Made at 2026-03-02T11:00:00Z by Ann\nat,took\n", `2026-03-02 10:00:SS +0100 CET,0.25`},
		{"an application", "time: at, work: {q: took (ms)}, where: {kind: job}", strings.Repeat(`{"kind":"note"}`+"\n", 1100), `{"kind":"job","at":17724420SS,"took":250}`},
	} {
		log := c.above + strings.Replace(c.line, "SS", "00", 1) + "\n" + strings.Replace(c.line, "SS", "30", 1) + "\n"
		if n, said := logged(c.keys, log).load(t, "m.yaml"); n == nil || said != "" || !reflect.DeepEqual(n.Arrivals[0].Log, want) {
			t.Errorf("the log of %s is misread: %s", c.system, said)
		}
	}
}

func TestALogMaySpanBlocksAndFiles(t *testing.T) {
	var long strings.Builder
	long.WriteString("note,time_ms\n")
	for i := range 60_000 {
		fmt.Fprintf(&long, "\"a note\nof\nseveral\nlines\",%d\r\n", i+1)
	}
	n, said := files{"m.yaml": "nodes: {q: {}}\narrivals: {q: {log: t.*}}\ntargets: [{delay: 9}]", "t.1": long.String(), "t.2.gz": gzipped("0\n61\n"), "t.3": "", "t.4.gz": gzipped("")}.load(t, "m.yaml")
	if n == nil || len(n.Arrivals[0].Log.Times) != 60_002 || n.Arrivals[0].Log.Times[1] != 1e6 || n.Arrivals[0].Rate != 60_002.0/61 {
		t.Errorf("it says %q", said)
	}
	_, said = files{"m.yaml": "nodes: {q: {}}\narrivals: {q: {log: t.*}}", "t.1": "0\n9\n", "t.2": "1772442000\n"}.load(t, "m.yaml")
	mentions(t, said, "t.2 has dates, and")
	_, said = logged("", long.String()+"x,soon\n").load(t, "m.yaml")
	mentions(t, said, "t.log:240002:2")
}

func TestBadLogsAreRefusedByTheirPlace(t *testing.T) {
	for _, c := range [][3]string{
		{"work: {q: size}", "time,size\n0,1\n1,-2\n", `t.log:3:2: "-2" under "size" is no amount of work`},
		{"work: {q: size}", "time,size\n0,1\n1,NaN\n", "no amount of work"},
		{"work: {q: sise}", "time,size\n0,1\n1,2\n", `did you mean "size"?`},
		{"work: {q: sise}", strings.Repeat(`{"time":1,"size":2}`+"\n", 1100), `did you mean "size"?`},
		{"", "a 2026-03-02T09:00:01Z b 2026-03-02T09:00:00Z\n", `it has "field2", "field4"`},
		{"", "2026-03-02 09:00:00 job 2026-03-01T00:00:00Z\n", "looks like a job"},
		{"", "#Fields: time a\n1 2\n#Fields: a time\n1 2\n", "t.log:3:1: the fields change"},
		{"", "#Fields: a time\n1 2\n1 2 3\n", "t.log:3:1: the line has not as many"},
		{"", "time,x\n0,1\n,2\n", "t.log:3:1: the row has no time"},
		{"", "time\n1772442000\n0\n", "mixes dates"},
		{"", "begin,end\n2026-03-02 09:00,2026-03-02 09:01\n", "more than one column"},
		{"", "a,b\n1,2\n", "no column is named time"},
		{"", "time\n03/04/2026 09:00\n03/04/2026 09:01\n", "ambiguous"},
		{"", "time\n5\n5\n", "the span is 0"},
		{"", "time\n", "holds no job"},
		{"", "", "holds no job"},
		{"where: {x: y}", "time,x\n0,1\n", "none of the 1 rows"},
		{"start: 1h", "time\n0\n9\n", "run from 0s to 9s"},
		{"start: 10min", "time\n2026-03-02 09:00\n2026-03-02 09:30\n", "is an offset, and the log has dates"},
		{"end: 2026-03-02", "time\n0\n9\n", "is a date, and the log has offsets"},
		{"", "2026-03-02 09:00,a\n2026-03-02 09:01,b\n2026-03-02 09:02,c\n", "the first row is a job"},
		{"", "192.0.2.1 GET /secret\n192.0.2.2 GET /secret\n", "it has a first row that looks like a job"},
		{"tz: Mars", "time\n0\n9\n", "unknown time zone"},
		{"", "{\"time\": 1}\n{\"time\": \n", "t.log:2:1: the line is not one JSON object"},
		{"", gzipped("time\n0\n9\n")[:25], "cut short"},
		{"", gzipped("time\n" + strings.Repeat("# "+strings.Repeat("x", 1000)+"\n", 70_000)), "times its size"},
		{"", "\x00\x00\x01\x02binary", "not a text file"},
	} {
		n, said := logged(c[0], c[1]).load(t, "m.yaml")
		if mentions(t, said, c[2]); n != nil {
			t.Errorf("%q is read", c[1])
		}
	}
}

func TestErrorsRepeatNoAddress(t *testing.T) {
	for _, secret := range []string{"192.0.2.1", "192.0.2.1:443", "2001:db8::1", "ann@example.com", "/reset?key=1", "GET https://example.com/a"} {
		for _, row := range []string{"%s,1", "5,%s", "5,1,%s"} {
			n, said := logged("work: {q: w}", "time,w\n0,1\n"+fmt.Sprintf(row, secret)).load(t, "m.yaml")
			if mentions(t, said, "t.log:3:"); n != nil || strings.Contains(said, secret) {
				t.Errorf("it says %q", said)
			}
		}
	}
}

func TestLikelySlipsInALogGetAWarning(t *testing.T) {
	for _, c := range [][3]string{
		{"", "created,time\n2026-03-02 09:00,0.12\n2026-03-02 09:10,0.5\n", `though "created" holds dates`},
		{"", "time,count\n2026-03-02 09:00,500\n2026-03-02 09:01,300\n", "each row of a log is one job"},
		{"", "time\n46083.375\n46083.5\n", "look like a spreadsheet's dates"},
		{"time: at (ms), end: 2000", "at\n0\n2500\n", "2000 is taken as 2000s"},
	} {
		n, said := logged(c[0], c[1]).load(t, "m.yaml")
		if mentions(t, said, c[2]); n == nil {
			t.Errorf("%q is refused", c[1])
		}
	}
}

func TestAColumnOfWorkHasItsOwnUnitAtEachNode(t *testing.T) {
	n, said := files{"t.csv": "time,w\n0,2\n9,2\n", "m.yaml": `nodes: {p: {}, q: {}}
flows: {f: {path: [p, q], log: {file: t.csv, work: {p: w (ms), q: w}}}}
targets: [{delay: 9}]`}.load(t, "m.yaml")
	if n == nil || n.Flows[0].Log.Work[0].Values[0] != 0.002 || n.Flows[0].Log.Work[1].Values[0] != 2 {
		t.Errorf("the work is misread: %s", said)
	}
}

func TestRowsWithoutWorkAreLeftOutAsTheRemedySays(t *testing.T) {
	for _, missing := range []string{"-", "", "null"} {
		log := "time,took\n0,1\n1," + missing + "\n2,3\n"
		_, said := logged("work: {q: took}", log).load(t, "m.yaml")
		_, remedy, _ := strings.Cut(said, "`")
		remedy, _, _ = strings.Cut(remedy, "`")
		n, said := logged("work: {q: took}, "+remedy, log).load(t, "m.yaml")
		if n == nil || !reflect.DeepEqual(n.AllFlows()[0].Arrivals[0].Log.Work[0].Values, []float64{1, 3}) {
			t.Errorf("%q with %s: %s", missing, remedy, said)
		}
	}
}
