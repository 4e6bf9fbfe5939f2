package worker

import (
	"strings"
	"testing"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/optimize"
	"github.com/headroom/headroom/store"
)

func TestReviewOfLinksAndWeights(t *testing.T) {
	triangle := func() *model.Network {
		file, err := format.Parse("triangle.yaml", []byte(`
packet_size: 1000B
route_by: optimized
links:
  - {from: a, to: b}
  - {from: b, to: c}
  - {from: a, to: c, cost: 5}
  - {from: a, to: d, optional: true, min_rate: 10}
demands: [{from: a, to: c, rate: 100}]
targets: [{utilization: 50%, link: "*"}]`))
		if err != nil {
			t.Fatal(err)
		}
		return file.Network
	}
	design, err := optimize.Solve(t.Context(), triangle(), optimize.Options{})
	if err != nil {
		t.Fatal(err)
	}
	toD := model.Demand{Name: "a->d", From: "a", To: "d", Rate: 1}
	for want, change := range map[string]func(*model.Network){
		"": func(*model.Network) {},
		"a--d is left out, but no longer optional": func(n *model.Network) { n.Links[3].Optional = false },
		"a--c has another weight":                  func(n *model.Network) { n.OptimizeWeights = false },
		"cuts off traffic":                         func(n *model.Network) { n.Demands = append(n.Demands, toD) },
	} {
		n := triangle()
		change(n)
		s, err := review(t.Context(), &store.Task{Chosen: design, ChosenNetwork: triangle()}, n, false)
		if err != nil || !strings.Contains(s.fault, want) || (s.fault == "") != (want == "") {
			t.Errorf("got %+v, %v; want the fault %q", s, err, want)
		}
	}
}
