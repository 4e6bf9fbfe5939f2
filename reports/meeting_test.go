package reports_test

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/reports"
)

func (o outcome) holds(t *testing.T, f reports.Format, phrases ...string) {
	t.Helper()
	text := strings.ReplaceAll(string(o.write(t, f)), `\`, "") // Markdown escapes signs
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in\n%.3000s", phrase, text)
		}
	}
}

func TestAPageSaysHowTodayDoes(t *testing.T) {
	today := func(rate string) outcome {
		n := parse(t, "nodes: {app: {cost: 1, current: "+rate+"}}\narrivals: {app: 90}\ntargets: [{delay: 50ms}]")
		o := optimized(t, n)
		o.Today = analyzed(t, n, analysis.Options{}).Result
		return o
	}
	// An M/M/1 queue's delay is 1/(μ − λ).
	today("100").holds(t, reports.Markdown, "What runs today misses the target", "reaches 100 ms", "Where today's capacity fails")
	today("140").holds(t, reports.HTML, "What runs today meets the target.")
	today("60").holds(t, reports.Markdown, "What runs today cannot keep up: app gets 150%")
}

func TestAPageHasItsDateVersionAndMessage(t *testing.T) {
	o := optimized(t, parse(t, "nodes: {app}\narrivals: {app: 1}\ntargets: [{delay: 1}]"))
	o.Version, o.Date, o.Message = new(3), time.Date(2026, 5, 4, 12, 0, 0, 0, time.Local), "For the\n<May> budget"
	o.Warnings = []string{"one line\n    and another"}
	o.holds(t, reports.HTML, "version 3, 2026-05-04: For the &lt;May&gt; budget")
	o.holds(t, reports.Text, "one line and another")
}

const resized = `
packet_size: 1000B
defaults: {link: {modules: [{rate: 100, cost: 1}]}}
links: [{name: L1, from: A, to: B, current: 100}, {from: B, to: C, current: 400}, {from: C, to: D, current: 100}]
demands: [{from: A, to: B, rate: 90}, {from: B, to: D, rate: 30}]
targets: [{utilization: 60%, link: "*"}]`

func TestTheMapMarksWhatIsAddedAndReleased(t *testing.T) {
	page := string(optimized(t, parse(t, resized)).write(t, reports.HTML))
	for class, link := range map[string]string{"added": "L1", "released": "B--C"} {
		// One for each shape of the map, and one in the legend.
		if count := strings.Count(page, `class="highlight `+class); count != 3 {
			t.Errorf("%d links are marked as %s", count, class)
		}
		_, after, _ := strings.Cut(page, `class="highlight `+class)
		if _, title, _ := strings.Cut(after, "<title>"); !strings.HasPrefix(title, link) {
			t.Errorf("%.20s is marked as %s", title, class)
		}
	}
}

func TestSheetsEndWithEndsAndServiceTimes(t *testing.T) {
	for model, want := range map[string][2][]string{
		resized: {{"From", "To"}, {"A", "B"}},
		"units: {time: min}\nnodes: {desk: {service_time: 4, current: 0.125}}\narrivals: {desk: 0.1}\ntargets: [{delay: 60}]": {
			{"Service time (min)", "Service time today (min)"}, {"4", "8"}},
	} {
		records, err := csv.NewReader(bytes.NewReader(optimized(t, parse(t, model)).write(t, reports.CSV))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for i := range want {
			if got := records[i][len(records[i])-2:]; !slices.Equal(got, want[i]) {
				t.Errorf("got %q, want %q", got, want[i])
			}
		}
	}
}

// An M/M/1 queue has P(wait > t) = ρ·exp(−(μ − λ)t), which is 10% at μ = 20.191 a week.
func TestAModelMayCountInWeeks(t *testing.T) {
	o := optimized(t, parse(t, "units: {time: week}\nnodes: {list}\narrivals: {list: 20}\ntargets: [{wait: 12, percentile: 90, node: list}]"))
	says(t, o, "Spend 20.19", "/week", "12 week")
}

// Exponential service of 40 ms has a 95th percentile of 120 ms.
func TestAPercentileThatServiceRulesOutNamesSCV(t *testing.T) {
	const pool = "nodes: {api: {service_time: 40ms, servers: auto, cost: {per_server: 1}}}\narrivals: {api: 50}\ntargets: [{delay: 100ms, percentile: 95}]"
	reason := optimized(t, parse(t, pool)).Conflict[0].Reason
	_, offered, _ := strings.Cut(reason, "`")
	mended := strings.Replace(pool, "servers:", strings.TrimSuffix(offered, "`")+", servers:", 1)
	if !strings.HasPrefix(offered, "scv") || !optimized(t, parse(t, mended)).Status.Holds() {
		t.Errorf("the remedy does not work: %s", reason)
	}
}
