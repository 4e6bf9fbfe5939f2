package reports_test

import (
	"slices"
	"testing"

	"github.com/headroom/headroom/internal/testutil/browsertest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/reports"
)

func withYears(n *model.Network) *model.Network {
	n.Plan = &model.Plan{Keep: true, Discount: 0.08, Periods: []model.Period{{Name: "2027"}, {Name: "2028", Scale: 1.3}, {Name: "2029", Scale: 1.7}}}
	return n
}

func TestPagesMakeNoRequestLogNothingAndFit(t *testing.T) {
	dear := mesh(260, false)
	for i := range dear.Links {
		dear.Links[i].Cost.PerRate *= 1000
	}
	browser := browsertest.Start(t)
	for name, o := range map[string]outcome{
		"against today": optimized(t, parse(t, tandem)),
		"analysis":      analyzed(t, parse(t, tandem), analysis.Options{From: "*", To: "*"}),
		"infeasible":    optimized(t, parse(t, capped)),
		"failures":      optimized(t, parse(t, spur)),
		"feedback":      optimized(t, jobs(13)),
		"many nodes":    optimized(t, jobs(600)),
		"map":           optimized(t, mesh(40, true)),
		"many links":    optimized(t, dear),
		"plan":          optimized(t, parse(t, "{nodes: {a: {rate: 2, servers: auto, cost: {per_server: 1}}}, arrivals: {a: 9}, plan: {periods: {am: {}, <pm>: {scale: 2}}}}")),
		"kept plan":     optimized(t, withYears(mesh(40, true))),
		"hostile sites": hostile(t, true),
	} {
		for _, fault := range browser.Faults(t, o.write(t, reports.HTML)) {
			t.Errorf("%s: %s", name, fault)
		}
		if len(browser.Text(t, "figure .wide text")) < 2 {
			t.Errorf("%s: no picture", name)
		}
	}
	for _, fault := range browser.Faults(t, hostile(t, false).write(t, reports.HTML)) {
		t.Errorf("hostile nodes: %s", fault)
	}
	for _, selector := range []string{"td", "svg title"} {
		if !slices.Contains(browser.Text(t, selector), hostileNames[0]) {
			t.Errorf("no %s shows the name %s", selector, hostileNames[0])
		}
	}
}
