package optimize

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/problem"
)

const (
	// pressureTime is how long after the time limit binding rows may still be sought.
	pressureTime = 200 * time.Millisecond
	// pressureCells caps the cells evaluated for one row, each of which is tried in turn.
	pressureCells = 200_000
)

// addStepPressures adds what keeps each stepped resource from being one step smaller:
// a target on its own queues, else the one of rows that would be missed most, else
// max_utilization. Where the smaller size could not carry the traffic, nothing binds.
func addStepPressures(ctx context.Context, p *problem.Problem, o *problem.Outcome, rows []*constraint.Row) {
	if errors.Is(ctx.Err(), context.Canceled) {
		return
	} else if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), pressureTime)
		defer cancel()
	}
	sizes := slices.Clone(o.Sizes)
	smaller := make([]station.Size, len(sizes)) // the zero Size where there is none
	for i, size := range sizes {
		if down, has := p.Tariffs[i].StepDown(size); has && p.Peaks[i] > 0 && down.Rate*float64(down.Servers) > p.Peaks[i] {
			smaller[i] = down
		}
	}
	blockers := mostMissed(ctx, rows, sizes, smaller)
	bound := map[constraint.ID]bool{}
	for _, pressure := range o.Pressures {
		bound[pressure.Row.ID] = true
	}
	scratch := make([]station.Size, len(sizes))
	for i, down := range smaller {
		if down.Rate == 0 || ctx.Err() != nil {
			continue
		}
		within := p.Range(i, down.Servers, scratch)
		if down.Rate < within.Low && within.Row != nil {
			blockers[i] = within.Row
		}
		if row := blockers[i]; row != nil && !bound[row.ID] {
			bound[row.ID], o.Pressures = true, append(o.Pressures, problem.Pressure{Row: row})
		} else if row == nil && down.Rate < within.Low && within.Hot {
			sizes[i] = down
			if missed, err := p.Coupled.Violated(ctx, sizes, 1+constraint.Tolerance); err == nil && len(missed) == 0 {
				o.Hot = append(o.Hot, int32(i))
			}
			sizes[i] = o.Sizes[i]
		}
	}
}

// mostMissed returns, for each resource, the row that its smaller size misses most, or nil.
func mostMissed(ctx context.Context, rows []*constraint.Row, sizes, smaller []station.Size) []*constraint.Row {
	missed, ratios := make([]*constraint.Row, len(sizes)), make([]float64, len(sizes))
	for _, row := range rows {
		spent := 0
		for _, cell := range row.Cells {
			i := cell.Resource
			if smaller[i].Rate == 0 || spent > pressureCells || ctx.Err() != nil {
				continue
			}
			spent += len(row.Cells)
			sizes[i], smaller[i] = smaller[i], sizes[i]
			if ratio := row.Value(sizes) / row.Limit; ratio > max(ratios[i], 1+constraint.Tolerance) {
				missed[i], ratios[i] = row, ratio
			}
			sizes[i], smaller[i] = smaller[i], sizes[i]
		}
	}
	return missed
}
