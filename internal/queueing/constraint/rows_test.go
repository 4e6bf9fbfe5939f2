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
func forMomentSets(count int, check func(r sample.Rand, set *constraint.Set, sizes []station.Size, rows []*constraint.Row)) {
	for seed := range count {
		r := sample.New(seed)
		n, witness := r.Sizable()
		n.Targets = slices.DeleteFunc(n.Targets, func(t model.Target) bool { return t.Percentile > 0 || t.Metric == model.Overflow })
		d := sample.Compiled(n, witness)
		var rows []*constraint.Row
		for i := range d.Set.Targets {
			for _, id := range d.Set.IDs(&d.Set.Targets[i]) {
				rows = append(rows, d.Set.Row(id))
			}
		}
		check(r, d.Set, d.Sizes, rows)
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	checked := 0
	forMomentSets(100, func(_ sample.Rand, _ *constraint.Set, sizes []station.Size, rows []*constraint.Row) {
		for _, row := range rows[:min(len(rows), 40)] {
			d := make([]constraint.Derivative, len(row.Cells))
			if math.IsInf(row.Excess(sizes, d), 0) {
				continue
			}
			slopes := map[int32]float64{}
			for k, cell := range row.Cells {
				slopes[cell.Resource] += d[k].Slope
			}
			for resource, slope := range slopes {
				const step = 1e-6
				at := func(shift float64) float64 {
					moved := slices.Clone(sizes)
					moved[resource].Rate *= math.Exp(shift)
					return row.Excess(moved, nil)
				}
				if want := (at(step) - at(-step)) / (2 * step); !(math.Abs(slope-want) <= 1e-6*math.Abs(want)+1e-8) {
					t.Errorf("row %+v, resource %d: slope %g, want %g", row.ID, resource, slope, want)
				}
				checked++
			}
		}
	})
	if checked < 1000 {
		t.Errorf("only %d slopes were checked", checked)
	}
}

// The scan works on whole chains and a row on its own route: two methods.
func TestScanAgreesWithRows(t *testing.T) {
	forMomentSets(100, func(_ sample.Rand, set *constraint.Set, sizes []station.Size, rows []*constraint.Row) {
		worst, through := map[[2]int32]float64{}, make([]float64, len(sizes))
		for _, row := range rows {
			subject, value := [2]int32{row.Target, set.Subject(row.ID)}, row.Value(sizes)
			worst[subject] = max(worst[subject], value)
			for _, cell := range row.Cells {
				through[cell.Resource] = max(through[cell.Resource], value/row.Limit)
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
	forMomentSets(100, func(r sample.Rand, _ *constraint.Set, sizes []station.Size, rows []*constraint.Row) {
		for _, row := range rows[:min(len(rows), 20)] {
			other := slices.Clone(sizes)
			for i := range other {
				other[i].Rate *= r.Between(0.96, 3)
			}
			if row.Limit = row.Value(other); row.Limit == 0 {
				continue
			}
			cut, has := row.Cut(sizes)
			if !has {
				continue
			}
			if over, _ := cutAt(row, cut, other); over > 1e-8 || cut.Whole && math.Abs(over) > 1e-6 && cut.Limit != 0 {
				t.Errorf("row %+v: a design that just meets it is over its cut by %g", row.ID, over)
			}
			if !cut.Whole {
				tangents++
			}
		}
	})
	if tangents < 50 {
		t.Errorf("only %d tangents were checked", tangents)
	}
}
