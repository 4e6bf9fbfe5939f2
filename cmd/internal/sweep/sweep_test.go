package sweep

import (
	"bytes"
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/headroom/headroom/internal/testutil/browsertest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/reports"
)

var network = &model.Network{
	Name: "<b>shop</b>", Units: model.Units{Time: "ms", Cost: "EUR"},
	Targets: []model.Target{{Metric: model.Delay, Limit: 0.2}, {Metric: model.Overflow, Limit: 1e-6, Buffer: 50}},
}

func costing(cost float64) *result.Result {
	return &result.Result{Status: result.Optimal, Accuracy: result.Exact, Cost: &cost,
		Targets: []result.Target{{Index: 0, Binding: true}, {Index: 0, Binding: true}, {Index: 1}}}
}

func impossible() *result.Result {
	return &result.Result{Status: result.Infeasible, Accuracy: result.Exact, Conflict: []result.Conflict{{Target: new(0), Reason: "the db is capped"}}}
}

// limits has its points out of order, and an unsettled one at the boundary.
func limits() *Sweep {
	s := &Sweep{Network: network, Target: new(0)}
	s.Add(0.2, costing(20))
	s.Add(0.05, impossible())
	s.Add(0.3, costing(10))
	s.Add(0.1, &result.Result{Status: result.Unknown, Accuracy: result.Exact, Cost: new(99.0)})
	s.Add(0.15, costing(40))
	return s
}

func scales() *Sweep {
	s := &Sweep{Network: network}
	s.Add(1, costing(7))
	s.Add(2, costing(7))
	s.Add(3, impossible())
	s.Add(4, impossible())
	return s
}

func written(t *testing.T, s *Sweep, f reports.Format) string {
	t.Helper()
	var out bytes.Buffer
	if err := s.Write(&out, f); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestText(t *testing.T) {
	nothing := &Sweep{Network: network}
	nothing.Add(1, impossible())
	for s, phrases := range map[*Sweep][]string{
		limits(): {
			"goes from 10.00 to 40.00 EUR as the limit tightens from 300 ms to 150 ms",
			"Between 150 ms and 50 ms it becomes impossible", "At 50 ms: the db is capped.",
			"100 ms – no design found", "200 ms (model) 20.00 -20.00 optimal #0",
		},
		scales(): {"stays at 7.00 EUR as traffic grows from 1× to 2×", "Between 2× and 3×", "#0: mean delay of all traffic, at most 200 ms."},
		nothing:  {"No design was found at any step."},
	} {
		text := written(t, s, reports.Text)
		for _, phrase := range phrases {
			if !strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
				t.Errorf("no %q in\n%s", phrase, text)
			}
		}
	}
}

// The 60 columns span 250 ms, so 150, 200 and 300 ms are 24, 36 and 60 from the first.
func TestTheChartPutsEachPointInItsPlace(t *testing.T) {
	text := written(t, limits(), reports.Text)
	for _, line := range []string{
		"40 ┤ ×" + strings.Repeat(" ", 23) + "●\n",
		"20 ┤ ×" + strings.Repeat(" ", 35) + "●\n",
		"10 ┤ ×" + strings.Repeat(" ", 11) + "?" + strings.Repeat(" ", 47) + "●\n",
	} {
		if !strings.Contains(text, line) {
			t.Errorf("no line %q in\n%s", line, text)
		}
	}
}

func TestJSONAndCSV(t *testing.T) {
	var report Report
	if err := json.Unmarshal([]byte(written(t, limits(), reports.JSON)), &report); err != nil {
		t.Fatal(err)
	}
	want := Point{Value: 0.15, Status: result.Optimal, Accuracy: result.Exact, Cost: new(40.0), Binding: []int{0}, Conflict: []result.Conflict{}}
	if *report.Boundary != (Boundary{0.15, 0.05}) || *report.Metric != model.Delay || !reflect.DeepEqual(report.Points[2], want) {
		t.Errorf("got %+v", report)
	}
	const table = "Limit (ms),Status,Cost (EUR),Lower bound (EUR),Gap (fraction),Accuracy,Decided by\n" +
		"50,infeasible,,,,exact,#0\n100,unknown,,,,exact,\n150,optimal,40,,,exact,#0\n200,optimal,20,,,exact,#0\n300,optimal,10,,,exact,#0\n"
	if got := written(t, limits(), reports.CSV); got != table {
		t.Errorf("got\n%s", got)
	}
	if err := limits().Write(&bytes.Buffer{}, reports.XLSX); err == nil {
		t.Error("a workbook is not refused")
	}
}

func TestPagesMakeNoRequestLogNothingAndFit(t *testing.T) {
	steep := &Sweep{Network: network, Target: new(1)}
	for k := range 40 {
		steep.Add(math.Pow10(-k-1), costing(math.Pow(1.9, float64(k))))
	}
	browser := browsertest.Start(t)
	for _, s := range []*Sweep{limits(), scales(), steep} {
		for _, fault := range browser.Faults(t, []byte(written(t, s, reports.HTML))) {
			t.Error(fault)
		}
	}
	if dots := browser.Text(t, ".wide circle"); len(dots) != 40 || dots[39] != "0.1: 1.00 EUR" {
		t.Errorf("the dots are %q", dots)
	}
}
