package format

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// series reads a file for a help desk in Helsinki, and returns its samples in UTC, or else its problems.
func series(t *testing.T, content string) string {
	t.Helper()
	file, err := Parse("m.yaml", []byte("nodes: {desk, web, db}\narrivals: {desk: 1, web: 1}\nrouting: {web: {db: 1}}"))
	if err != nil {
		t.Fatal(err)
	}
	zone, err := time.LoadLocation("Europe/Helsinki")
	if err != nil {
		t.Fatal(err)
	}
	m, err := ReadMeasurements(filepath.Join(files{"t": content}.write(t), "t"), file.Network, zone)
	if err != nil {
		return err.Error()
	}
	var samples []string
	for _, s := range m.Samples {
		samples = append(samples, fmt.Sprintf("%s %s %g", s.Time.Format("01-02 15:04:05.999"), m.Sources[s.Source].Node, s.Rate))
	}
	return strings.Join(samples, ", ")
}

func allRead(t *testing.T, want string, contents ...string) {
	t.Helper()
	for _, content := range contents {
		if got := series(t, content); got != want {
			t.Errorf("%.90q:\n got %s\nwant %s", content, got, want)
		}
	}
}

func TestAContactCentresDay(t *testing.T) {
	allRead(t, "02-03 08:00:00 desk 0.05, 02-03 08:30:00 desk 0.1",
		"Interval report\n\nDate,Interval,Queue Name,Calls Offered,Calls Answered,AHT,Service Level\n2026-02-03,10:00-10:30,desk,90,85,04:10,81%\n"+
			"2026-02-03,10:30-11:00,desk,180,160,04:40,64%\nTotal,,,270,245,,\n\nGenerated on 4 February 2026",
		"Date,Start Time,Skill,Volume\n3 Feb 2026,10:00 AM,desk,90\n3 Feb 2026,10:30 AM,desk,180",
		"time (dd/mm/yyyy),node,rate (per 30 min)\n03/02/2026 10:00,desk,90\n03/02/2026 10:30,desk,180",
		"Date,Interval,Queue,Calls\n2026-02-03,1000-1030,desk,90\n2026-02-03,10.30-11.00,desk,180",
		"Date,Time,Queue,Calls\n2026-02-03,1000,desk,90\n2026-02-03,1030,desk,180",
		"Date,Interval Start,Interval End,Skill,Offered\n2026-02-03,10:00,10:15,desk,45\n2026-02-03,10:30,10:39:59,desk,60",
		"Start,End,Skill,Offered\n2026-02-03 10:00,2026-02-03 10:10,desk,30\n2026-02-03 10:30,2026-02-03 11:30,desk,360",
		"Time,Queue,Calls\n46056.41667,desk,90\n46056.4375,desk,180")
}

func TestCountsAreNotSpreadOverAnUncertainTime(t *testing.T) {
	mentions(t, series(t, "Date,Interval,Queue,Calls\n2026-02-03,10:00,desk,90\n2026-02-04,10:00,desk,80"), "does not say in what time")
	allRead(t, "02-02 22:00:00 desk 1, 02-03 22:00:00 desk 2", "Date,Queue,Calls\n2026-02-03,desk,86400\n2026-02-04,desk,172800")
	allRead(t, "02-03 08:00:00 desk 0.05", "Date,Interval,desk (per 30min)\n2026-02-03,10:00-10:30,90")

	file, err := Parse("m.yaml", []byte("nodes: {desk}\narrivals: {desk: 90}"))
	if err != nil {
		t.Fatal(err)
	}
	m, err := ReadMeasurements(filepath.Join(files{"t": "Date,Interval,desk\n2026-02-03,10:00-10:30,90"}.write(t), "t"), file.Network, nil)
	if err != nil {
		t.Fatal(err)
	}
	mentions(t, strings.Join(m.Warnings, "\n"), "if they count the jobs of each interval")
}

func TestAnIntervalIsToldFromAnOffset(t *testing.T) {
	const header = "date,time,node,rate\n"
	allRead(t, "02-03 08:00:00 web 4", header+"2026-02-03,10:00-10:15,web,4")
	allRead(t, "02-03 16:00:00 web 4, 02-03 16:15:00 web 5", header+"2026-02-03,10:00-06:00,web,4\n2026-02-03,10:15-06:00,web,5")
	mentions(t, series(t, header+"2026-02-03,02:00-06:00,web,4"), "may be an interval", "`02:00 to 06:00`", "`02:00:00-06:00`")
	allRead(t, "02-03 00:00:00 web 4", header+"2026-02-03,02:00 to 06:00,web,4")
	allRead(t, "02-03 08:00:00 web 4", header+"2026-02-03,02:00:00-06:00,web,4")
}

func TestTheOrderOfRowsSettlesARepeatedHour(t *testing.T) {
	allRead(t, "10-24 23:30:00 web 1, 10-25 00:30:00 web 2, 10-25 01:30:00 web 3, 10-25 02:30:00 web 4",
		"time,node,rate\n2026-10-25 02:30,web,1\n2026-10-25 03:30,web,2\n2026-10-25 03:30,web,3\n2026-10-25 04:30,web,4")
	allRead(t, "03-29 00:00:00 desk 1, 03-29 00:30:00 desk 1, 03-29 01:00:00 desk 1", // clocks skip from 03:00 to 04:00
		"Date,Start,End,Queue,Calls\n2026-03-29,02:00,02:30,desk,1800\n2026-03-29,02:30,04:00,desk,1800\n2026-03-29,04:00,04:30,desk,1800")
}

func TestTimesThatWereFilledDownDoNotDrift(t *testing.T) {
	allRead(t, "02-03 08:05:00 web 4",
		workbook(t, nil, sheet{"Sheet", [][]any{{"time", "node", "rate"}, {shown{46056 + (10*3600+300-0.003)/86400, 22}, "web", 4}}}))
}

func TestADashboardsDay(t *testing.T) {
	allRead(t, "02-03 08:00:00 web 2500, 02-03 08:02:00 web 30",
		"\ufeff\"Time\",\"web\",\"db\"\r\n2026-02-03 10:00:00,2.5K req/s,9\r\n2026-02-03 10:01:00,NaN,9\r\n2026-02-03 10:02:00,30 req/s,\r\n",
		"Time,WEB\n2026-02-03 10:00,2500\n2026-02-03 10:01,No data\n2026-02-03 10:02,30",
		"Series;Time;Value\nweb;2026-02-03T08:00:00.000Z;2500\nweb;2026-02-03T08:01:00.000Z;null\nweb;2026-02-03T08:02:00.000Z;30",
		"Requests per minute\nTime UTC,web,Total\n2026-02-03 08:00,150000,150000\n2026-02-03 08:02,1800,1800\nAverage,75900,\nMax,150000,",
		`{"status":"success","data":{"resultType":"matrix","result":[{"metric":{"node":"web"},"values":[[1770105600,"2500"],[1770105660,"NaN"],[1770105720,"30"]]}]}}`)
	mentions(t, series(t, "time,node,rate\n2026-02-03 10:00,web,NaN"), "not a number")
}

func TestAFlowWithOneEntryNeedsNoNode(t *testing.T) {
	if got := measure(t, "time,flow,rate\n2026-02-03 10:00,sync,120", nil); got != "2026-02-03T10:00:00Z sync db 2" {
		t.Error(got)
	}
}
