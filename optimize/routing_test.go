package optimize

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/routing"
)

func TestALayoutIsSizedThoughRoutingItTookAllTheTime(t *testing.T) {
	file, err := format.Parse("test.yaml", []byte(`
packet_size: 1000B
links: [{from: a, to: b, optional: true, modules: [{rate: 10, cost: 3}]}]
demands: [{from: a, to: b, rate: 55}]`))
	if err != nil {
		t.Fatal(err)
	}
	n := file.Network
	p := planner{Options: Options{Gap: DefaultGap}, network: n, deadline: time.Now()}
	r, err := p.size(t.Context(), n, network.AllLinks(n), routing.Effort{AtLeast: time.Minute})
	if err != nil || r.Status != result.Optimal || *r.Cost != 18 {
		t.Errorf("got %+v, %v; want six modules at 18", r, err)
	}
}

func TestALeaseThatTheWeightsAvoidIsNamedAndCanBeKept(t *testing.T) {
	const text = `
packet_size: 1000B
route_by: optimized
defaults: {link: {modules: [{rate: 100, cost: 2000}]}}
links:
  - {from: a, to: b, cost: {fixed: 1000}}
  - {from: b, to: c, cost: {fixed: 1000}}
  - {from: a, to: c, cost: {fixed: 9000}KEEP}
demands: [{from: a, to: b, rate: 10}, {from: b, to: c, rate: 10}, {from: a, to: c, rate: 10}]`
	for keep, want := range map[string]float64{"": 2 * 3000, ", min_rate: 100": 11000 + 3000} {
		file, err := format.Parse("test.yaml", []byte(strings.Replace(text, "KEEP", keep, 1)))
		if err != nil {
			t.Fatal(err)
		}
		r, err := Solve(t.Context(), file.Network, Options{})
		if err != nil {
			t.Fatal(err)
		}
		warned := slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "avoid a--c") && strings.Contains(w, "min_rate") })
		if *r.Cost != want || warned != (keep == "") {
			t.Errorf("with %q: cost %v, want %v; warnings %q", keep, *r.Cost, want, r.Warnings)
		}
	}
}
