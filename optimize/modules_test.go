package optimize_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/optimize"
)

// Modules of one kind are the same as a list of options, one for each kind and count.
func TestModulesOfOneKindEqualTheirOptions(t *testing.T) {
	for seed := range 15 {
		random := sample.New(seed)
		modular := random.Backbone(4, 0.5)
		modular.Targets = []model.Target{{Metric: model.Wait, Flow: "*", Limit: random.Between(5e-5, 5e-4)}}
		listed := *modular
		listed.Links = nil
		for i := range modular.Links {
			link := &modular.Links[i]
			link.Cost, link.MaxRate = model.Cost{}, new(1.2e9)
			options := *link
			link.OneModuleKind, link.Modules = true, []model.Module{{Name: "s", Rate: 3e7, Cost: 4}, {Name: "l", Rate: 1e8, Cost: random.Between(7, 14)}}
			for _, m := range link.Modules {
				for count := 1.0; count*m.Rate <= *link.MaxRate; count++ {
					options.Options = append(options.Options, model.Option{Name: fmt.Sprint(m.Name, count), Rate: count * m.Rate, Cost: count * m.Cost})
				}
			}
			listed.Links = append(listed.Links, options)
		}
		got, err := optimize.Solve(t.Context(), modular, optimize.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want, err := optimize.Solve(t.Context(), &listed, optimize.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got.Status != want.Status || math.Abs(*got.Cost-*want.Cost) > 2e-6**want.Cost {
			t.Errorf("seed %d: %s at %v, and as options %s at %v", seed, got.Status, *got.Cost, want.Status, *want.Cost)
		}
	}
}
