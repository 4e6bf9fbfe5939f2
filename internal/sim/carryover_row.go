package sim

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/sim/engine"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model/result"
)

// carriedRow is one target's figure for one subject, in one period and case.
type carriedRow struct {
	Question
	stats.Estimate
	period int
	id     constraint.ID
	// Each replication counts its jobs, and those of them that the figure is the share of. For
	// a percentile these are the jobs within the limit.
	jobs, hits [stats.Replications]float64
	moments    [stats.Replications]stats.Moments
	histograms []stats.Histogram
}

func newCarriedRow(period int, id constraint.ID, q Question) *carriedRow {
	row := &carriedRow{Question: q, period: period, id: id}
	if q.Figure == DelayPercentile || q.Figure == WaitPercentile {
		row.histograms = make([]stats.Histogram, stats.Replications)
		for i := range row.histograms {
			row.histograms[i].Reset(q.Limit)
		}
	}
	return row
}

// carriedWatcher records one replication of one case.
type carriedWatcher struct {
	*carriedCase
	replication int
}

func (w carriedWatcher) Stay(shift int, subject engine.Subject, stay engine.Stay) {
	for _, row := range w.rows[shift][subject] {
		if row.Figure != Utilization {
			row.add(w.replication, stay)
		}
	}
}

func (w carriedWatcher) Utilization(shift, queue int, share float64) {
	for _, row := range w.rows[shift][w.shifts[shift].Queue(queue)] {
		if row.Figure == Utilization {
			row.jobs[w.replication]++
			row.moments[w.replication].Add(share)
		}
	}
}

func (row *carriedRow) add(replication int, stay engine.Stay) {
	time, lost, hit := stay.Delay, math.IsInf(stay.Delay, 1), false
	if row.Figure == MeanWait || row.Figure == WaitPercentile {
		time = stay.Wait
	}
	switch row.Figure {
	case Loss:
		hit = lost
	case WaitProbability:
		hit = stay.Delayed
	case Overflow:
		hit = stay.Found >= row.Buffer
	case DelayPercentile, WaitPercentile:
		if hit = time <= row.Limit*(1+constraint.Tolerance); lost {
			row.histograms[replication].AddEndless()
		} else {
			row.histograms[replication].Add(time)
		}
	default:
		if !lost {
			row.moments[replication].Add(time)
		}
	}
	if row.jobs[replication]++; hit {
		row.hits[replication]++
	}
}

func (row *carriedRow) total() (jobs float64) {
	for _, count := range row.jobs {
		jobs += count
	}
	return jobs
}

func (row *carriedRow) seen() bool { return row.total() > 0 }

func (row *carriedRow) share() stats.Estimate {
	return stats.Ratio(func(r int) (float64, float64) { return row.hits[r], row.jobs[r] }).AtMost(1)
}

func (row *carriedRow) estimate() {
	moments := func(r int) *stats.Moments { return &row.moments[r] }
	switch row.Figure {
	case DelayPercentile, WaitPercentile:
		row.Estimate, _ = stats.Quantile(func(r int) *stats.Histogram { return &row.histograms[r] }, row.Share)
	case Jitter:
		row.Estimate = stats.Deviation(moments)
	case Loss, WaitProbability, Overflow:
		// Events come in clusters, so where few were seen, some dozens might have been.
		const unseen = 60
		if row.Estimate = row.share(); !stats.Seen(func(r int) bool { return row.hits[r] > 0 }) {
			row.Low, row.High, row.Scarce = 0, min(row.High+unseen/row.total(), 1), true
		}
	default:
		row.Estimate = stats.Mean(moments)
	}
}

// standing holds for all rows together: a miss must outlast an interval that is widened for their number.
func (row *carriedRow) standing(widened float64) standing {
	switch {
	case row.Meets(row.Estimate):
		return below
	case !row.Scarce && row.LowAt(widened) > row.Limit:
		return above
	}
	return undecided
}

func (row *carriedRow) worseThan(other *carriedRow, widened float64) bool {
	own, others := row.standing(widened), other.standing(widened)
	return own > others || own == others && row.Value > other.Value
}

// fill puts the row into a line of its period's result, beside the figure for the period alone.
func (row *carriedRow) fill(t *result.Target, d evaluate.Design, widened float64) {
	t.Scenario, t.Accuracy, t.Predicted = d.Set.System.Cases[row.Case].Name, result.Simulated, evaluate.Figure(d.Set.Constraint(row.id).Value(d.Sizes))
	t.Value, t.Low, t.High, t.Met, t.ShareWithin = evaluate.Figure(row.Value), evaluate.Figure(row.Low), evaluate.Figure(row.High), nil, nil
	if row.Scarce {
		t.Value, t.Low = nil, nil
	}
	if standing := row.standing(widened); standing != undecided {
		t.Met = new(standing == below)
	}
	if within := row.share(); row.histograms != nil && !within.Scarce {
		t.ShareWithin = &within.Value
	}
}
