package domain

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
)

const peak = 50.0

func domainOf(r model.Resource) *Domain {
	t := &catalog.All(&model.Network{Nodes: []model.Resource{r}})[0]
	return New(Resource{Tariff: t, Peak: peak, Saturation: peak, MaxUtilization: 0.99, MayAllow: func(_, s station.Size) bool { return peak <= 0.99*s.Capacity() }, Rates: func(_, counts station.Size) (least, most float64) {
		return max(t.MinRate, counts.WithCapacity(peak/0.99).Rate), t.MaxRate
	}})
}

// someSize returns a size that can be bought.
func someSize(random *rand.Rand, d *Domain) station.Size {
	wanted := peak / 0.99 * (1 + math.Exp(9*random.Float64()-6))
	if t := d.Tariff; len(t.Modules) == 0 && !t.Pinned() {
		counts := station.Size{Servers: 1 + random.IntN(min(t.MaxServers, 60)), Replicas: min(t.MaxReplicas, 1+random.IntN(30))}
		return counts.WithCapacity(wanted)
	}
	return d.Ample(wanted)
}

// listedValue returns what the domain says of a size, given a value for each column.
func listedValue(d *Domain, size station.Size, values []float64) (value float64, listed bool) {
	for k, c := range d.Columns {
		s := &d.segments[c.Segment]
		if !s.low.WithRate(0).Within(size) || !size.WithRate(0).Within(s.high) || size.Rate < s.low.Rate*(1-slack) || size.Rate > s.high.Rate*(1+slack) {
			continue
		}
		if c.knot >= len(s.knots)-1 || math.IsInf(values[k], -1) {
			return values[k], s.knots == nil || s.open || math.IsInf(values[k], -1)
		}
		if from, to := s.knots[c.knot], s.knots[c.knot+1]; size.Capacity() <= to*(1+slack) {
			return values[k] + (values[k+1]-values[k])*math.Log(size.Capacity()/from)/math.Log(to/from), within(size, c.Top)
		}
	}
	return 0, false
}

func within(size, top station.Size) bool {
	return size.Rate <= top.Rate*(1+slack) && size.WithRate(0).Within(top)
}

// The search's bound rests on this: however a domain has been refined, it lists every
// size, at no more than its cost and its term.
func TestEverySizeIsListedAtNoMoreThanItsCostAndTerm(t *testing.T) {
	auto := model.Servers{Min: 1, Max: model.MaxServers}
	for name, r := range map[string]model.Resource{
		"modules":      {Owned: 7, Modules: []model.Module{{Rate: 15.5, Cost: 2}, {Rate: 62.2, Cost: 6}}},
		"fine modules": {Modules: []model.Module{{Rate: 0.03, Cost: 1}, {Rate: 0.1, Cost: 3}}},
		"servers":      {Rate: new(0.1), Servers: auto, Cost: model.Cost{PerServer: 1}},
		"free rate":    {Cost: model.Cost{PerRate: 1, Exponent: 0.6}},
		"replicas":     {Rate: new(0.1), Replicas: model.Replicas{Max: model.MaxServers}, Cost: model.Cost{PerServer: 1}},
		"all three":    {Servers: auto, Replicas: model.Replicas{Max: 40}, Cost: model.Cost{PerRate: 1, Exponent: 1.3, PerServer: 2}},
		"both":         {Servers: auto, Cost: model.Cost{PerRate: 1, Exponent: 1.3, PerServer: 2}},
	} {
		random, d := rand.New(rand.NewPCG(1, 1)), domainOf(r)
		var load station.Load
		load.Add(0.9*peak, 1)
		for round := range 12 {
			weight := func() float64 { return float64(random.IntN(2)) * (random.Float64() - 0.3) }
			term := station.Term{Wait: weight(), WaitVariance: weight(), Service: weight(), ServiceSquared: weight(), LogService: weight(), LogEmpty: weight()}
			unsized := &station.Unsized{Station: station.FCFS{ServiceSCV: []float64{1, 2 * random.Float64()}[round%2]}, Load: &load}
			costs, terms := make([]float64, len(d.Columns)), make([]float64, len(d.Columns))
			for k, c := range d.Columns {
				costs[k] = c.Cost
			}
			d.AddTerms(terms, term, unsized)
			for range 200 {
				size := someSize(random, d)
				cost, listed := listedValue(d, size, costs)
				value, _ := listedValue(d, size, terms)
				if want := term.At(unsized.At(size)).Value; !listed || cost > d.Tariff.Cost(size)*(1+1e-10) || !(value <= want+1e-10*math.Abs(want)) {
					t.Fatalf("%s, round %d, %v: listed %t at %g with term %g; it costs %g with term %g", name, round, size, listed, cost, value, d.Tariff.Cost(size), want)
				}
			}
			d.Revise(nil, 0, Focus{Used: []int{d.Nearest(someSize(random, d))}, Reach: 1, Fineness: 0.01})
		}
	}
}

func TestReviseKeepsTheKnotsAroundWhatIsLeft(t *testing.T) {
	d := domainOf(model.Resource{Cost: model.Cost{PerRate: 1}})
	before, floor := d.Columns, make([]float64, len(d.Columns))
	for k := range floor {
		floor[k] = math.Abs(float64(k - 4))
	}
	dropped, _ := d.Revise(floor, 1.5, Focus{Fineness: 10})
	if len(d.Columns) != 5 || d.Columns[0].Size != before[2].Size || d.Columns[4].Top != before[6].Size || dropped != 2 {
		t.Errorf("kept %v, and dropped sizes down to %g", d.Columns, dropped)
	}
}
