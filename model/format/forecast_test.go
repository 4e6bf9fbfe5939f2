package format_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
)

const (
	oneQueue  = "nodes: {agents: {service_time: 3min}}\narrivals: {agents: 1/h}\n"
	twoSkills = "nodes: {agents: {service_time: 3min}}\nflows: {sales: {path: [agents], rate: 0}, help: {path: [agents], rate: 0}}\n"
	oneLink   = "packet_size: 1000B\nlinks: [{from: a, to: b}]\ndemands: [{from: a, to: b, rate: 1}, {from: b, to: a, rate: 2}]\n"
	ofTable   = "plan: {periods: t.csv}"
)

func loadWithTable(t *testing.T, text, table string) (*format.File, error) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "t.csv"), []byte(table), 0o600); err != nil {
		t.Fatal(err)
	}
	return format.Parse(filepath.Join(dir, "m.yaml"), []byte(text))
}

// inBrief gives each period's name, its minutes, its jobs an hour or Mbit/s, and its service times.
func inBrief(plan *model.Plan) string {
	var all []string
	for _, p := range plan.Periods {
		text := fmt.Sprintf("%s for %v:", p.Name, p.Length()/60)
		for _, s := range p.Traffic.Sources {
			text += fmt.Sprintf(" %s %.6g", s.Flow, 3600*s.Rate)
		}
		for _, d := range p.Traffic.Demands {
			text += fmt.Sprintf(" %s %.6g", d.Name, d.Rate/1e6)
		}
		for _, s := range p.ServiceTimes {
			text += fmt.Sprintf(" (%s%vs)", s.Flow, s.Time)
		}
		all = append(all, text)
	}
	return strings.Join(all, "; ")
}

func TestForecastsAsPeopleSaveThem(t *testing.T) {
	for _, c := range []struct{ model, table, want string }{
		{oneQueue + ofTable, "Week 10\nDate,Interval,Calls,AHT (s)\n2026-03-02,09:30-10:00,0,0\n2026-03-02,09:00-09:30,100,240\nTotal,,100,\n",
			"2026-03-02 09:00 for 30: default 200 (240s); 2026-03-02 09:30 for 30: default 0"},
		{oneQueue + ofTable, "time;count;service_time\n2026-03-02 09:00;10;4min\n2026-03-02 09:15;20;\n2026-03-02 14:00;5;\n",
			"2026-03-02 09:00 for 15: default 40 (240s); 2026-03-02 09:15 for 15: default 80; 2026-03-02 14:00 for 15: default 20"},
		{oneQueue + ofTable, "Interval,Calls,AHT (mm:ss)\n09:00,10,03:30\n09:30,20,04:00\n", "09:00 for 30: default 20 (210s); 09:30 for 30: default 40 (240s)"},
		{oneQueue + ofTable, "Day,Interval,Calls\nTuesday,09:00-10:00,7\nMon,09:00-10:00,5\nMon,10:00-11:00,6\n",
			"Mon 09:00 for 60: default 5; Mon 10:00 for 60: default 6; Tue 09:00 for 60: default 7"},
		{oneQueue + ofTable, "time (Europe/Berlin),rate (/h)\n2026-10-25 01:00,1\n2026-10-25 02:00,2\n2026-10-25 02:00,3\n2026-10-25 03:00,4\n",
			"2026-10-25 01:00 for 60: default 1; 2026-10-25 02:00 for 60: default 2; 2026-10-25 02:00 (again) for 60: default 3; 2026-10-25 03:00 for 60: default 4"},
		{oneQueue + ofTable, "date,calls\n2026-01-01,744\n2026-02-01,672\n2026-03-01,744\n2026-04-01,720\n",
			"2026-01-01 for 44640: default 1; 2026-02-01 for 40320: default 1; 2026-03-01 for 44640: default 1; 2026-04-01 for 43200: default 1"},
		{oneQueue + ofTable, "date (Europe/Berlin),calls\n2026-03-28,24\n2026-03-29,23\n2026-10-24,24\n2026-10-25,25\n",
			"2026-03-28 for 1440: default 1; 2026-03-29 for 1380: default 1; 2026-10-24 for 1440: default 1; 2026-10-25 for 1500: default 1"},
		{oneQueue + ofTable, "time,calls\n2026-03-02T09:00+05:30,1\n2026-03-02T09:30+05:30,2\n", "2026-03-02 09:00 for 30: default 2; 2026-03-02 09:30 for 30: default 4"},
		{twoSkills + ofTable, "Date,Interval,Skill,Offered,AHT (s)\n2026-03-02,09:00-09:30,sales,10,300\n2026-03-02,09:00-09:30,help,20,120\n",
			"2026-03-02 09:00 for 30: sales 20 help 40 (sales300s) (help120s)"},
		{twoSkills + ofTable, "time,sales (/h),help (/h)\n2026-03-02 09:00,1,2\n2026-03-02 10:00,3,4\n", "2026-03-02 09:00 for 60: sales 1 help 2; 2026-03-02 10:00 for 60: sales 3 help 4"},
		{oneLink + ofTable, "Year,Source,Destination,Traffic (Gbps)\n2027,a,b,4\n2027,b,a,1\n2028,a,b,6\n2028,b,a,2\n", "2027 for 0: a->b 4000 b->a 1000; 2028 for 0: a->b 6000 b->a 2000"},
		{oneLink + ofTable, "Year,Source,Destination,Traffic\n2029,b,a,1\n2028,a,b,6\n2027,a,b,4\n", "2027 for 0: a->b 4; 2028 for 0: a->b 6; 2029 for 0: b->a 1"},
		{oneQueue + ofTable, "week,rate (/h)\n52,1\n1,2\n", "52 for 0: default 1; 1 for 0: default 2"},
		{oneQueue + ofTable, "Forecast\nDate,Period,Forecast Calls,Actual Calls,Forecast AHT\n2026-03-02,9:00 AM,10,7,200\n2026-03-02,9:30 AM,20,7,100\n",
			"2026-03-02 09:00 for 30: default 20 (200s); 2026-03-02 09:30 for 30: default 40 (100s)"},
		{oneQueue + ofTable, "Interval,Offered,Avg Handle,Avg Talk\n08:00-08:30,100,400,300\n", "08:00 for 30: default 200 (400s)"},
		{oneQueue + ofTable, "Interval,Calls\n23:00,1\n23:30,2\n00:00,3\n00:30,4\n", "23:00 for 30: default 2; 23:30 for 30: default 4; 00:00 for 30: default 6; 00:30 for 30: default 8"},
		{oneQueue + ofTable, "Period,Forecast\n09:00-09:15,10\n", "09:00 for 15: default 40"},
		{oneQueue + ofTable, "QueueName,TimeStamp,IntervalDuration,IncomingContactVolume,AverageHandleTime\nagents,2026-03-02T09:00:00Z,15mins,10,200\nagents,2026-03-02T09:15:00Z,15mins,5,100\n",
			"2026-03-02 09:00 for 15: default 40 (200s); 2026-03-02 09:15 for 15: default 20 (100s)"},
		{oneLink + "plan: {periods: {2027: , 2028: {traffic: t.csv}}}", "from,to,rate\na,b,9\n", "2027 for 0:; 2028 for 0: a->b 9 b->a 0"},
		{twoSkills + "plan: {periods: {am: {flows: {help: {rate: 2/h}}, service_time: {agents: {'*': 1min, help: 2min}}}}}", "", "am for 0: help 2 (60s) (help120s)"},
	} {
		file, err := loadWithTable(t, c.model, c.table)
		if err != nil {
			t.Errorf("%v\n%s", err, c.table)
			continue
		}
		if got := inBrief(file.Network.Plan); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
		var written bytes.Buffer
		if err := format.WriteYAML(&written, file.Network); err != nil {
			t.Fatal(err)
		}
		if back, err := format.Parse("m.yaml", written.Bytes()); err != nil || !reflect.DeepEqual(back.Network.Plan, file.Network.Plan) {
			t.Errorf("this does not read back: %v\n%s", err, &written)
		}
	}
}

func TestPlansThatAreRefusedOrDoubted(t *testing.T) {
	const day = "time,calls\n2026-03-02 09:00,1\n2026-03-02 09:30,1\n"
	for _, c := range []struct{ model, table, want string }{
		{oneQueue + "plan: {keep: true}", "", "the plan has no periods"},
		{oneQueue + "plan: {periods: {a: {}}, price_per: 1h}", "", "m.yaml:3:37: plan.price_per: needs periods that have a length"},
		{oneQueue + "plan: {periods: t.csv, price_per: 1h, keep: true}", day, "cannot stand beside keep"},
		{oneQueue + "plan: {periods: {a: {down: x}}}", "", `unknown key "down"`},
		{oneQueue + "plan: {periods: {a: {arrivals: {agent: 1}}}}", "", `m.yaml:3:33: plan.periods.a.flows.default.arrivals.agent: unknown node`},
		{oneQueue + "plan: {periods: {a: {}}, discount: -1%}", "", "plan.discount: cannot be"},
		{oneQueue + ofTable, day + "2026-03-02 09:30,2\n", "t.csv:4:2: line 3 is for the same traffic and period"},
		{oneQueue + ofTable, "time,rate\n2026-03-02 09:00,1\n", "does not say how long its period is"},
		{oneQueue + ofTable, "time,calls\n2026-03-02 09:00,\n2026-03-02 09:30,1\n", "the rate is empty"},
		{oneQueue + ofTable, "time,calls\n2026-03-02 09:00,1\n2026-03-03 09:00,1\n", "does not say in what time"},
		{oneQueue + ofTable, day + "2026-03-02 10:30,1\n", `t.csv:3:1: "2026-03-02 09:30" is taken to last 30min`},
		{oneQueue + "plan: {periods: {a: {}}, discount: 8}", "", "8 is 800%"},
		{oneQueue + ofTable, "date,interval,calls\n2026-03-02,1,5\n2026-03-02,2,5\n", `t.csv:2:2: "1" may be an hour, or the number of an interval`},
		{oneQueue + ofTable, "time,calls,duration\n09:00,5,4min\n09:30,5,4min\n", "t.csv:2:3: the row counts its jobs in 4min, but its period lasts 30min"},
		{oneQueue + ofTable, "time,calls,Avg Talk,Avg Wrap\n09:00,5,400,60\n09:30,5,400,60\n", `"Avg Wrap" is a part of the time for which a server is busy`},
		{oneQueue + ofTable, "time,calls,Avg Talk\n09:00,5,400\n09:30,5,400\n", "add up talk, hold and wrap in one column headed `service_time`"},
		{oneQueue + ofTable, "time,calls,Total Handle\n09:00,5,2000\n09:30,5,2000\n", "if it is the mean for one job"},
		{oneQueue + ofTable, "time,calls,aht\n09:00,5,4:30\n09:30,5,4:00\n", "end the column's heading with `(mm:ss)`"},
		{oneQueue + ofTable, "date,time,people\n2026-03-02,09:00,5\n", `no column "rate"; a forecast needs`},
		{twoSkills + ofTable, "quarter,flow,rate\nQ2,help,1\nQ1,sales,1\nQ2,sales,1\n", `"Q1" comes before "Q2" here`},
		{twoSkills + ofTable, "time,sales,help\n09:00,1,2\n09:30,1,2\n", "are read as rates"},
		{twoSkills + ofTable, day, "does not say whose traffic it forecasts"},
		{"nodes: {agents: {}}\n" + ofTable, "time,calls,aht (s)\n2026-03-02 09:00,1,9\n2026-03-02 09:30,1,9\n", "give the node a service_time"},
		{oneQueue + "units: {cost: EUR/month}\nplan: {periods: {a: {}}, keep: true}", "", "with keep each is paid once"},
		{oneQueue + "units: {cost: EUR/month}\nplan: {periods: {2027: , 2028: }}", "", "each year pays them only once"},
		{oneQueue + "units: {cost: EUR/h}\n" + ofTable, day, "say what time they are for with price_per"},
		{oneLink + ofTable, "year,from,to,rate\n2027,a,b,4\n2027,b,a,1\n2028,a,b,6\n", `"b->a" has no row for 1 of the periods`},
	} {
		file, err := loadWithTable(t, c.model, c.table)
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(file.Warnings, "\n")
		}
		if !strings.Contains(said, c.want) {
			t.Errorf("%s\ngot  %s\nwant %s", c.model, said, c.want)
		}
	}
}
