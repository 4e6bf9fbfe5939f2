package store

import (
	"time"

	"github.com/headroom/headroom/model/result"
)

// transferReplay moves what a design says of its logs, which is one row or none.
func transferReplay(t *transfer, r *result.Result) {
	var rows []replayRow
	if r.Replay != nil {
		rows = append(rows, replayRow{*r.Replay, r.Replay.Start.UnixNano(), r.Replay.End.UnixNano()})
	}
	list(t, "design_replays", &rows, replayColumns)
	if t.into == nil && len(rows) > 0 {
		r.Replay = rows[0].toReplay()
	}
}

// replayRow keeps the span in nanoseconds, which a timestamp would round.
type replayRow struct {
	result.Replay
	start, end int64
}

func (r replayRow) toReplay() *result.Replay {
	r.Start, r.End = time.Unix(0, r.start).UTC(), time.Unix(0, r.end).UTC()
	return &r.Replay
}

func replayColumns(r *replayRow) columns {
	return columns{
		{"jobs", &r.Jobs}, {"start_ns", &r.start}, {"end_ns", &r.end}, {"replays", &r.Replays}, {"spread_seconds", &r.SpreadSeconds},
		{"poisson_cost", &r.PoissonCost}, {"half_costs", &r.HalfCosts},
		{"step", &r.Timeline.Step}, {"arrivals", &r.Timeline.Arrivals}, {"mean_delays", &r.Timeline.MeanDelays}, {"max_delays", &r.Timeline.MaxDelays},
	}
}
