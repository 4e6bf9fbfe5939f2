package constraint_test

import (
	"math"
	"testing"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
)

// A design that just meets a percentile obeys the tangent taken at any other sizes, and its
// own tangent touches it. The percentile comes from another method than the tangent's.
func TestTangentsToPercentilesHoldForEveryDesign(t *testing.T) {
	tried, touching := 0, 0
	for seed := range 40 {
		r := sample.New(seed)
		n := r.Services(2 + r.IntN(5))
		n.Targets = []model.Target{{Metric: model.Delay, Limit: 1, Percentile: []float64{80, 95, 99}[seed%3]}}
		d := sample.Compiled(n, r.Design(n))
		draw := func() []station.Size {
			sizes := make([]station.Size, len(d.Sizes))
			for i, peak := range d.Set.System.Peaks {
				if sizes[i] = d.Sizes[i]; sizes[i].Servers != station.Infinite {
					sizes[i].Servers = 1 + r.IntN(6)
					sizes[i].Rate = max(peak, 1e-3) / r.Between(0.4, 0.9) / float64(sizes[i].Servers)
				}
			}
			return sizes
		}
		design, con := draw(), *d.Set.Constraint(d.Set.IDs(&d.Set.Targets[0])[0])
		con.Limit = con.Value(design)
		for round := range 6 {
			one, other := draw(), draw()
			if round == 0 {
				one, other = design, design
			}
			mixes := func(i int32) constraint.Mix {
				return constraint.Mix{{Share: 0.7, Size: one[i]}, {Share: 0.3, Size: other[i]}}
			}
			tangent, has := con.Tangent(mixes, func(i int32) station.Size { return station.Size{Servers: min(1, design[i].Servers)} })
			if !has {
				continue
			}
			sum := 0.0
			for k, queue := range con.Queues {
				sum += tangent.Term(k, design[queue.Resource])
			}
			if tried++; !(sum <= tangent.Limit) {
				t.Errorf("seed %d, round %d: the tangent gives %g of %g to a design that holds", seed, round, sum, tangent.Limit)
			}
			if round == 0 && math.Abs(sum/tangent.Limit-1) < 0.02 {
				touching++
			}
		}
	}
	if t.Log(tried, "tried,", touching, "touching"); tried < 100 || touching < 3 {
		t.Error("too few tangents for the test to say much")
	}
}
