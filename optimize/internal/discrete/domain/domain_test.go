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
	return New(Resource{Tariff: t, Peak: peak, MaxUtilization: 0.99, Allows: func(s station.Size) bool { return peak <= 0.99*s.Capacity() }, Rates: func(_, servers int) (least, most float64) {
		return max(t.MinRate, peak/0.99/float64(servers)), t.MaxRate
	}})
}

// someSize returns a size that can be bought.
func someSize(random *rand.Rand, d *Domain) station.Size {
	wanted := peak / 0.99 * (1 + math.Exp(9*random.Float64()-6))
	if t := d.Tariff; len(t.Modules) == 0 && !t.Pinned() {
		return shared(wanted, 1+random.IntN(min(t.MaxServers, 60)))
	}
	return d.Ample(wanted)
}

// flattered returns what the domain says of a size, given a value for each column.
func flattered(d *Domain, size station.Size, values []float64) (value float64, listed bool) {
	for k, c := range d.Columns {
		s := &d.segments[c.Segment]
		if size.Servers < s.low.Servers || size.Servers > s.high.Servers || size.Rate < s.low.Rate*(1-slack) || size.Rate > s.high.Rate*(1+slack) {
			continue
		}
		if c.knot >= len(s.knots)-1 {
			return values[k], s.knots == nil || s.open
		}
		if from, to := s.knots[c.knot], s.knots[c.knot+1]; size.Capacity() <= to*(1+slack) {
			return values[k] + (values[k+1]-values[k])*math.Log(size.Capacity()/from)/math.Log(to/from), within(size, c.Top)
		}
	}
	return 0, false
}

func within(size, top station.Size) bool {
	return size.Rate <= top.Rate*(1+slack) && size.Servers <= top.Servers
}

// The search's bound rests on this: however a domain has been refined, it lists every
// size, at no more than its cost and its term.
func TestEverySizeIsListedAndFlattered(t *testing.T) {
	auto := model.Servers{Min: 1, Max: model.MaxServers}
	for name, r := range map[string]model.Resource{
		"modules":      {Owned: 7, Modules: []model.Module{{Rate: 15.5, Cost: 2}, {Rate: 62.2, Cost: 6}}},
		"fine modules": {Modules: []model.Module{{Rate: 0.03, Cost: 1}, {Rate: 0.1, Cost: 3}}},
		"servers":      {Rate: new(0.1), Servers: auto, Cost: model.Cost{PerServer: 1}},
		"free rate":    {Cost: model.Cost{PerRate: 1, Exponent: 0.6}},
		"both":         {Servers: auto, Cost: model.Cost{PerRate: 1, Exponent: 1.3, PerServer: 2}},
	} {
		random, d := rand.New(rand.NewPCG(1, 1)), domainOf(r)
		var load station.Load
		load.Add(0.9*peak, 1)
		for round := range 12 {
			weight := func() float64 { return float64(random.IntN(2)) * (random.Float64() - 0.3) }
			term := station.Term{Wait: weight(), WaitVariance: weight(), Service: weight(), ServiceSquared: weight(), LogService: weight(), LogEmpty: weight()}
			q := station.Queue{Station: station.FCFS{ServiceSCV: 2 * random.Float64()}, Load: &load}
			costs, terms := make([]float64, len(d.Columns)), make([]float64, len(d.Columns))
			for k, c := range d.Columns {
				costs[k] = c.Cost
			}
			d.AddTerms(terms, term, q)
			for range 200 {
				q.Size = someSize(random, d)
				cost, listed := flattered(d, q.Size, costs)
				value, _ := flattered(d, q.Size, terms)
				if want := term.At(q).Value; !listed || cost > d.Tariff.Cost(q.Size)*(1+1e-10) || !(value <= want+1e-10*math.Abs(want)) {
					t.Fatalf("%s, round %d, %v: listed %t at %g with term %g; it costs %g with term %g", name, round, q.Size, listed, cost, value, d.Tariff.Cost(q.Size), want)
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
