package catalog

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// everyBasket returns the least cost of a rate between need and most, and the
// highest rate at that cost.
func everyBasket(modules []model.Module, rate, cost, need, most float64) (leastCost, topRate float64) {
	if len(modules) == 0 {
		if rate < need || rate > most {
			return math.Inf(1), 0
		}
		return cost, rate
	}
	leastCost = math.Inf(1)
	for m := modules[0]; ; rate, cost = rate+m.Rate, cost+m.Cost {
		if c, r := everyBasket(modules[1:], rate, cost, need, most); c < leastCost || c == leastCost && r > topRate {
			leastCost, topRate = c, r
		}
		if rate >= need {
			return leastCost, topRate
		}
	}
}

func TestRoundUpEqualsEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 3000 {
		r := &model.Resource{Owned: float64(random.IntN(2) * 7)}
		for range 1 + random.IntN(4) {
			rate := float64(3 + random.IntN(30))
			r.Modules = append(r.Modules, model.Module{Rate: rate, Cost: 2*rate + float64(random.IntN(3)*random.IntN(8))})
		}
		need, most := float64(8+random.IntN(100)), math.Inf(1)
		if trial%3 == 0 {
			most = need + float64(random.IntN(6))
			r.MaxRate = &most
		}
		tariff := newTariff(r, 1, false)
		wantCost, wantRate := everyBasket(r.Modules, r.Owned, 0, need, most)
		rate, cost, found := tariff.RoundUp(need)
		if found == math.IsInf(wantCost, 1) || found && (cost != wantCost || rate != wantRate) {
			t.Fatalf("%+v for %g to %g: rate %g at %g, want %g at %g", r, need, most, rate, cost, wantRate, wantCost)
		}
		billed, _, modules := tariff.Bill(station.Size{Rate: rate, Servers: 1})
		total := r.Owned
		for _, m := range modules {
			total += float64(m.Count) * m.Rate
		}
		if found && (billed != cost || total != rate) {
			t.Fatalf("%+v: the bill is for rate %g at %g, want %g at %g", r, total, billed, rate, cost)
		}
	}
}

func TestBillsBillionsOfModulesAtOnePrice(t *testing.T) {
	r := &model.Resource{}
	for _, rate := range []float64{7, 11, 13, 17, 19, 23, 1000} {
		r.Modules = append(r.Modules, model.Module{Rate: rate, Cost: rate})
	}
	tariff := newTariff(r, 1, false)
	cost, _, modules := tariff.Bill(station.Size{Rate: 5e10 + 46, Servers: 1})
	want := []result.Module{{Count: 2, Rate: 23, Cost: 23}, {Count: 5e7, Rate: 1000, Cost: 1000}}
	if cost != 5e10+46 || !reflect.DeepEqual(modules, want) {
		t.Errorf("got %v at %g, want %v", modules, cost, want)
	}
}

func TestSumOfDecimalRatesNeedsNoExtraModule(t *testing.T) {
	tariff := newTariff(&model.Resource{Modules: []model.Module{{Rate: 0.1, Cost: 1}}}, 1, false)
	if cost := tariff.Cost(station.Size{Rate: math.Nextafter(0.3, 1), Servers: 1}); cost != 3 {
		t.Errorf("three modules cost %g", cost)
	}
}

func TestBillsTheOptionThatWasChosen(t *testing.T) {
	tariff := newTariff(&model.Resource{Cost: model.Cost{Fixed: 1}, Options: []model.Option{
		{Name: "old", Rate: 10, Cost: 30}, {Name: "new", Rate: 20, Cost: 25}, {Name: "pair", Rate: 10, Servers: 2, Cost: 40},
	}}, 1, false)
	for _, c := range []struct {
		size station.Size
		name string
		cost float64
	}{
		{station.Size{Rate: 10, Servers: 1}, "old", 31},
		{station.Size{Rate: 9, Servers: 1}, "new", 26},
		{station.Size{Rate: 9, Servers: 2}, "pair", 41},
		{station.Size{Rate: 21, Servers: 1}, "", math.Inf(1)},
	} {
		if cost, name, _ := tariff.Bill(c.size); name != c.name || cost != c.cost {
			t.Errorf("%v: %q at %g, want %q at %g", c.size, name, cost, c.name, c.cost)
		}
	}
}

func TestConcavePriceAboveWhatIsOwned(t *testing.T) {
	tariff := newTariff(&model.Resource{Owned: 4, Cost: model.Cost{PerRate: 3, Exponent: 0.5, Fixed: 100}}, 1, false)
	if cost := tariff.Cost(station.Size{Rate: 25, Servers: 1}); math.Abs(cost-3*(5-2)) > 1e-12 {
		t.Errorf("cost %g, want 9", cost)
	}
}

func TestStepDown(t *testing.T) {
	lines := newTariff(&model.Resource{Modules: []model.Module{{Rate: 155, Cost: 156}, {Rate: 622, Cost: 468}}}, 1, false)
	var rates []float64
	for size, found := (station.Size{Rate: 1244, Servers: 1}), true; found; size, found = lines.StepDown(size) {
		rates = append(rates, size.Rate)
	}
	// Three small modules cost as much as a large one, and so are never bought.
	if want := []float64{1244, 932, 777, 622, 310, 155, 0}; !reflect.DeepEqual(rates, want) {
		t.Errorf("stepped down through %v, want %v", rates, want)
	}
}

func TestEndlessTiesDoNotStallACover(t *testing.T) {
	for _, need := range []float64{1e5, 1e9, 1e23} {
		modules := []model.Module{{Rate: math.Pi, Cost: math.Pi}, {Rate: math.Sqrt2, Cost: math.Sqrt2}, {Rate: math.E, Cost: 3}}
		if b := cover(modules, need, math.Inf(1)); b.rate < need*(1-slack) || b.cost > need*(1+1e-8) {
			t.Errorf("a need of %g gets %g for %g", need, b.rate, b.cost)
		}
		if b := cover(modules, need*(1+1e-9), need); b != nil {
			t.Errorf("a need above the cap of %g gets %g", need, b.rate)
		}
	}
}

func TestATinyModuleFillsUpToACapAtOnce(t *testing.T) {
	tariff := newTariff(&model.Resource{MaxRate: new(2.6e10), Modules: []model.Module{{Rate: 1, Cost: 1}, {Rate: 1e10, Cost: 7}}}, 1, false)
	if _, cost, found := tariff.RoundUp(2.5e10); !found || cost != 14+5e9 {
		t.Errorf("cost %g, found %t", cost, found)
	}
}

func TestMisfitSaysWhyASizeCannotBeBought(t *testing.T) {
	types := model.Resource{Replicas: model.Replicas{Min: 2, Max: 4}, Options: []model.Option{{Rate: 5, Servers: 2, Cost: 1}}}
	cards := model.Resource{Owned: 4, MaxRate: new(30.0), Modules: []model.Module{{Rate: 10, Cost: 1}}}
	for _, c := range []struct {
		resource model.Resource
		size     station.Size
		want     string
	}{
		{types, station.Size{Rate: 5, Servers: 2, Replicas: 3}, ""},
		{types, station.Size{Rate: 5, Servers: 2, Replicas: 5}, "has another number of replicas"},
		{types, station.Size{Rate: 5, Servers: 3, Replicas: 2}, "has a size that is not among its options"},
		{cards, station.Size{Rate: 24, Servers: 1}, ""},
		{cards, station.Size{Rate: 4, Servers: 1}, ""},
		{cards, station.Size{Rate: 3, Servers: 1}, "is smaller than what is owned"},
		{cards, station.Size{Rate: 20, Servers: 1}, "has a size that is not the sum of what is owned and its modules"},
		{cards, station.Size{Rate: 34, Servers: 1}, "is above its max_rate"},
		{cards, station.Size{Rate: 14, Servers: 2}, "has another number of servers"},
		{model.Resource{Rate: new(7.0)}, station.Size{Rate: 8, Servers: 1}, "is pinned at another rate"},
	} {
		tariff := newTariff(&c.resource, 1, false)
		if got := tariff.Misfit(c.size); got != c.want {
			t.Errorf("%+v: got %q, want %q", c.size, got, c.want)
		}
	}
}
