package constraint_test

import (
	"math"
	"slices"
	"testing"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
)

// forMomentSets runs a check on random networks with targets on means and jitter.
func forMomentSets(count int, check func(r sample.Rand, set *constraint.Set, sizes []station.Size, constraints []*constraint.Constraint)) {
	for seed := range count {
		r := sample.New(seed)
		n, witness := r.Sizable()
		n.Targets = slices.DeleteFunc(n.Targets, func(t model.Target) bool { return t.Percentile > 0 || t.Metric == model.Overflow })
		d := sample.Compiled(n, witness)
		var constraints []*constraint.Constraint
		for i := range d.Set.Targets {
			for _, id := range d.Set.IDs(&d.Set.Targets[i]) {
				constraints = append(constraints, d.Set.Constraint(id))
			}
		}
		check(r, d.Set, d.Sizes, constraints)
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	checked := 0
	forMomentSets(100, func(_ sample.Rand, _ *constraint.Set, sizes []station.Size, constraints []*constraint.Constraint) {
		for _, con := range constraints[:min(len(constraints), 40)] {
			d := make([]constraint.Derivative, len(con.Queues))
			if math.IsInf(con.Excess(sizes, d), 0) {
				continue
			}
			slopes := map[int32]float64{}
			for k, queue := range con.Queues {
				slopes[queue.Resource] += d[k].Slope
			}
			for resource, slope := range slopes {
				const step = 1e-6
				at := func(shift float64) float64 {
					moved := slices.Clone(sizes)
					moved[resource].Rate *= math.Exp(shift)
					return con.Excess(moved, nil)
				}
				if want := (at(step) - at(-step)) / (2 * step); !(math.Abs(slope-want) <= 1e-6*math.Abs(want)+1e-8) {
					t.Errorf("row %+v, resource %d: slope %g, want %g", con.ID, resource, slope, want)
				}
				checked++
			}
		}
	})
	if checked < 1000 {
		t.Errorf("only %d slopes were checked", checked)
	}
}

// The scan works on whole chains and a constraint on its own route: two methods.
func TestScanAgreesWithRows(t *testing.T) {
	forMomentSets(100, func(_ sample.Rand, set *constraint.Set, sizes []station.Size, constraints []*constraint.Constraint) {
		worst, through := map[[2]int32]float64{}, make([]float64, len(sizes))
		for _, con := range constraints {
			subject, value := [2]int32{con.Target, set.Subject(con.ID)}, con.Value(sizes)
			worst[subject] = max(worst[subject], value)
			for _, queue := range con.Queues {
				through[queue.Resource] = max(through[queue.Resource], value/con.Limit)
			}
		}
		readings, err := set.Worst(t.Context(), sizes)
		if err != nil || len(readings) != len(worst) {
			t.Fatalf("%d readings for %d subjects: %v", len(readings), len(worst), err)
		}
		for _, reading := range readings {
			if want := worst[[2]int32{reading.Target, set.Subject(reading.ID)}]; !(math.Abs(reading.Value-want) <= 1e-10*want) {
				t.Errorf("row %+v reads %g, want %g", reading.ID, reading.Value, want)
			}
		}
		violated, _ := set.Violated(t.Context(), sizes, 0.5)
		for resource, ratio := range through {
			if ratio > 0.51 && !slices.ContainsFunc(violated, func(r constraint.Reading) bool { return r.Ratio >= ratio*(1-1e-10) }) {
				t.Errorf("nothing as bad as %g was found for resource %d", ratio, resource)
			}
		}
	})
}

func TestNoCutExcludesADesignThatMeetsItsRow(t *testing.T) {
	tangents := 0
	forMomentSets(100, func(r sample.Rand, _ *constraint.Set, sizes []station.Size, constraints []*constraint.Constraint) {
		for _, con := range constraints[:min(len(constraints), 20)] {
			other := slices.Clone(sizes)
			for i := range other {
				other[i].Rate *= r.Between(0.96, 3)
			}
			if con.Limit = con.Value(other); con.Limit == 0 {
				continue
			}
			cut, has := con.Cut(sizes)
			if !has {
				continue
			}
			if over, _ := cutAt(con, cut, other); over > 1e-8 || cut.Exact && math.Abs(over) > 1e-6 && cut.Limit != 0 {
				t.Errorf("row %+v: a design that just meets it is over its cut by %g", con.ID, over)
			}
			if !cut.Exact {
				tangents++
			}
		}
	})
	if tangents < 50 {
		t.Errorf("only %d tangents were checked", tangents)
	}
}
