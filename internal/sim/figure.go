package sim

import (
	"math"

	"github.com/headroom/headroom/internal/sim/engine"
	"github.com/headroom/headroom/internal/sim/stats"
)

// figure is a question, tied to the records that answer it.
type figure struct {
	*Question
	subject   engine.Subject
	histogram int
	warmup    float64
	// cutOff is the share of the subject's traffic that a failure keeps out of the network.
	cutOff float64
}

// reading is what the records say about a figure.
type reading struct {
	Answer
	// longer is how many times longer the records must be, or 0 if they will do.
	longer float64
	// centre is where a percentile's histogram belongs. If coarse, it must move there.
	centre float64
	coarse bool
}

// With fewer jobs than these, the intervals of a mean and of a deviation are too narrow.
const leastForMean, leastForDeviation = 300, 2000

type records []*engine.Replication

func (f *figure) read(runs records, n *engine.Network, precision float64) reading {
	tally := func(r int) *engine.Tally { return &runs[r].Tallies[f.subject] }
	delays := func(r int) *stats.Moments { return &tally(r).Delay }
	var jobs, offered float64
	for r := range runs {
		jobs, offered = jobs+delays(r).Count, offered+tally(r).Offered()
	}
	var e stats.Estimate
	least := float64(leastForMean)
	switch f.Figure {
	case Overflow:
		return f.readTail(func(r int) stats.Levels { return runs[r].Times(f.subject) }, precision)
	case CycleOverflow:
		return f.readTail(func(r int) stats.Levels { return runs[r].Peaks }, precision)
	case DelayPercentile, WaitPercentile:
		return f.readPercentile(runs, offered, precision)
	case Loss:
		e, jobs = shareOfJobs(tally, func(t *engine.Tally) float64 { return t.Lost }), offered
		e = e.Times(1 - f.cutOff).Plus(f.cutOff)
	case WaitProbability:
		if jobs = offered; n.Queues[f.Subject.Index].Servers > 0 {
			e = shareOfJobs(tally, func(t *engine.Tally) float64 { return float64(t.Delayed) })
		}
	case MeanDelay:
		e = stats.Mean(delays)
	case Jitter:
		e, least = stats.Deviation(delays), leastForDeviation
	case MeanWait:
		e = meanWait(tally)
	case Hops:
		e = stats.Ratio(func(r int) (float64, float64) { return tally(r).Use, tally(r).Delay.Count })
	case MeanJobs:
		e = stats.Ratio(func(r int) (float64, float64) {
			return tally(r).Wait + tally(r).Use + tally(r).WaitOfLost, runs[r].Duration()
		})
	case Utilization:
		if servers := float64(n.Queues[f.Subject.Index].AllServers()); servers > 0 {
			e = stats.Ratio(func(r int) (float64, float64) { return tally(r).Use, servers * runs[r].Duration() }).AtMost(1)
		}
	}
	if jobs < least {
		return reading{Answer: unanswered(Scarce), longer: least / max(jobs, 1)}
	}
	answer, longer := f.judge(e, precision)
	return reading{Answer: answer, longer: longer}
}

// meanWait widens the interval where hardly a job waited, as though each
// replication had one more that waited for as long as a mean journey.
func meanWait(tally func(int) *engine.Tally) stats.Estimate {
	e := stats.Ratio(func(r int) (float64, float64) { return tally(r).Wait, tally(r).Delay.Count })
	if !stats.Seen(func(r int) bool { return tally(r).Wait > 0 }) {
		var jobs, delay float64
		for r := range stats.Replications {
			jobs, delay = jobs+tally(r).Delay.Count, delay+tally(r).Delay.Sum()
		}
		e.Low, e.High = 0, e.High+stats.Replications*delay/max(jobs*jobs, 1)
	}
	return e
}

// unseenJobs is how many jobs may be lost, or delayed, in a run that happens to see none:
// three episodes at 95% confidence, each of up to a hundred jobs.
const unseenJobs = 300

// shareOfJobs estimates the share of the offered jobs that something happens to. Where
// few replications saw it, their spread says little, and the interval is widened.
func shareOfJobs(tally func(int) *engine.Tally, count func(*engine.Tally) float64) stats.Estimate {
	e := stats.Ratio(func(r int) (float64, float64) { return count(tally(r)), tally(r).Offered() })
	if !stats.Seen(func(r int) bool { return count(tally(r)) > 0 }) {
		offered := 0.0
		for r := range stats.Replications {
			offered += tally(r).Offered()
		}
		e.Low, e.High = 0, e.High+unseenJobs/max(offered, 1)
	}
	return e.AtMost(1)
}

func (f *figure) readPercentile(runs records, jobs, precision float64) reading {
	e, resolution := stats.Quantile(func(r int) *stats.Histogram { return &runs[r].Histograms[f.histogram] }, f.Share)
	r := reading{centre: e.Value}
	r.Answer, r.longer = f.judge(e, precision)
	switch {
	case e.Scarce:
		r.longer = max(2, stats.Replications/min(f.Share, 1-f.Share)/max(jobs, 1))
	case !math.IsInf(e.High, 1):
	case f.Misses(e): // so many are lost that it may be out of reach, and it is missed anyway
		r.Shortfall, r.longer = None, 0
	default:
		r.Shortfall, r.longer = Imprecise, 4
	}
	if math.IsInf(r.centre, 1) {
		r.centre = 0
	}
	within := stats.Ratio(func(i int) (float64, float64) {
		return runs[i].Within[f.histogram], runs[i].Tallies[f.subject].Offered()
	})
	if !within.Scarce {
		r.Within = new(within.AtMost(1))
	}
	// Rounding out to whole bins must not be what keeps the interval wide.
	r.coarse = r.Shortfall == Imprecise && resolution > e.HalfWidth()/4
	return r
}

func (f *figure) readTail(series func(int) stats.Levels, precision float64) reading {
	tail := stats.TailOf(series, f.Buffer)
	var r reading
	r.Answer, r.longer = f.judge(tail.Estimate, precision)
	switch {
	case !tail.Scarce:
	case tail.Reached == 0:
		r.Shortfall, r.longer = NeverEmpties, 20
	case tail.High < f.Enough:
		r.longer = 0
	case f.settles(tail.Estimate):
		r.longer = max(2, tail.Reached/tail.Guess)
	default:
		// A bound below the limit would settle the target, even with no event seen.
		r.longer = max(2, tail.Reached/max(tail.Guess, f.Limit/3))
	}
	return r
}
