package reports_test

import (
	"strings"
	"testing"

	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/reports"
)

// rerouted builds c--d, retires b--d, leaves out a--d, and steers a's traffic round a--c.
const rerouted = `
packet_size: 1000B
route_by: optimized
links:
  - {from: a, to: b, current: 100, cost: 1}
  - {from: b, to: c, current: 100, cost: 1}
  - {from: a, to: c, current: 100, cost: 3}
  - {from: b, to: d, current: 100, cost: 6, optional: true}
  - {from: c, to: d, optional: true, cost: 1}
  - {from: a, to: d, optional: true, cost: 9}
demands: [{from: a, to: c, rate: 100}, {from: d, to: b, rate: 50}]
targets: [{utilization: 50%, link: "*"}]
`

func wantInReport(t *testing.T, o outcome, f reports.Format, phrases ...string) {
	t.Helper()
	text := strings.Join(strings.Fields(string(o.write(t, f))), " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("the %s report lacks %q:\n%.3000s", f, phrase, text)
		}
	}
}

func TestLinksAndWeightsAreReported(t *testing.T) {
	o := optimized(t, parse(t, rerouted))
	wantInReport(t, o, reports.Text, "Build 1 link, retire 1 link and change 1 weight", "saves 58.3% on the 1,200.00",
		"c--d build 1 b--d retire 1 a--c set its weight 1", "a--d none leave out")
	wantInReport(t, o, reports.HTML, `<circle class="added"`, `<circle class="released"`, `<circle class="reweighted"`,
		`class="line unbuilt"`, "build at weight 1", "from weight 1 to")

	o.Status, o.LowerBound, o.Gap = "feasible", new(400.0), new(0.2)
	wantInReport(t, o, reports.Text, "a gap of 20%. That bound is weak")
}

func TestTodaysLinksMayGiveNoRoute(t *testing.T) {
	n := parse(t, rerouted)
	n.Links[3].Current, n.Demands[0].Rate = nil, 1e6
	wantInReport(t, analyzed(t, n, analysis.Options{}), reports.Text, "These links leave 1 demand without a route")
}

// Routers that kept 100000 beside a scaled weight would not route as the design does.
func TestScaledWeightsAreAllListed(t *testing.T) {
	o := optimized(t, parse(t, `
packet_size: 1000B
route_by: optimized
links: [{from: a, to: b, weight: 100000}, {from: b, to: c, weight: 200000}]
demands: [{from: a, to: c, rate: 100}]`))
	wantInReport(t, o, reports.Text, "a--b set its weight 100000 1 b--c set its weight 200000 2")
}

func TestAPlanListsItsLinksAndWeights(t *testing.T) {
	o := optimized(t, parse(t, rerouted+"plan: {periods: {now: {}, later: {scale: 2}}}"))
	wantInReport(t, o, reports.Text, "Build 1 link, retire 1 link and change 1 weight", "c--d build 1 b--d retire 1")
}
