package station

import (
	"math"
	"slices"
)

// The wait at M/G/s has no formula. Where all jobs take about as long, those that wait do
// so for about an exponential time, as at M/M/s. That fails where a few jobs are huge:
// one of them takes a server away for long, but holds nobody up while the other servers
// keep up. So the jobs are sorted into a short and a long kind, and the wait is worked
// out for each number of servers that long jobs may hold.

// apart is the ratio of the two kinds' service times up to which they count as one.
const apart = 4

// waitAtSeveral returns the wait at two or more servers. It is exact for M/M/s. The
// single exponential gives way to the two kinds as their service times move apart.
func (f FCFS) waitAtSeveral(q Queue) phases {
	alike := phase{share: f.WaitProbability(q), drain: f.meanIfWaiting(q).Inverse()}
	short, long := f.kinds(q.Load)
	weight := weightOfAlike(short, long)
	if weight == 1 {
		return phases{alike}
	}
	wait := f.waitBesideLongJobs(q, short, long)
	for i := range wait {
		wait[i].share = wait[i].share.Scaled(1 - weight)
	}
	alike.share = alike.share.Scaled(weight)
	return append(wait, alike)
}

// weightOfAlike is the share of the wait's distribution that the single exponential has.
func weightOfAlike(short, long kind) float64 {
	if long.residual <= apart*short.residual {
		return 1
	}
	return apart * short.residual / long.residual
}

// kind is the work a second that some jobs bring, and the mean work that is left of one
// found in service.
type kind struct{ work, residual float64 }

// kinds replaces a load by two kinds of job with the same first three moments of work
// (Gauss's two-point rule). They do not depend on the size. Both are zero if all jobs are alike.
//
// A gamma time with an scv above 1 is an exponential time whose mean is itself random.
// That randomness is counted as part of the work, so such a time alone makes two kinds.
func (f FCFS) kinds(load *Load) (short, long kind) {
	c := f.ServiceSCV
	mean := load.Work / load.Arrivals
	// Moments are in units of the mean.
	second := load.Work2 / load.Work / mean * max(1, (1+c)/2)
	third := load.Work3 / load.Work / mean / mean * max(1, (1+c)*(1+2*c)/6)
	variance := second - 1
	if variance < 1e-9 {
		return kind{}, kind{}
	}
	// The two works lie above and below 1 by amounts whose product is the variance, and
	// whose difference is the third central moment over it.
	half := (third - 3*variance - 1) / variance / 2
	above := half + math.Sqrt(half*half+variance)
	if half < 0 {
		above = variance / (math.Sqrt(half*half+variance) - half)
	}
	below := min(variance/above, 1-1e-12)
	left := mean * min(1, (1+c)/2)
	return kind{load.Work * above / (above + below) * (1 - below), left * (1 - below)},
		kind{load.Work * below / (above + below) * (1 + above), left * (1 + above)}
}

// negligibleCount is the probability below which a number of long jobs is left out.
const negligibleCount = 1e-16

// waitBesideLongJobs conditions on the number j of long jobs present.
//
// The short jobs keep a servers busy on average, so the long ones are a birth-and-death
// chain with the other s−a. While j < s−a, the short jobs form a stable queue at s−j
// servers, which settles before j changes. From there on every job waits, for a time that
// falls off as the queue's tail does.
//
// More servers, a higher rate or less load shorten this wait for every percentile. They
// lower each ratio P(j)/P(j−1), which makes j stochastically smaller; and for each j they
// lower the chance of waiting and raise its drain, as a lower j does.
func (f FCFS) waitBesideLongJobs(q Queue, short, long kind) phases {
	size := Size{Rate: q.Rate, Servers: q.Servers}
	lump := peakednessOf(q.Burstiness, min(f.ServiceSCV, 1)) // among the short jobs alone
	shortLoad, longLoad := perRate(short.work/size.Rate), perRate(long.work/size.Rate)
	left := Jet{Value: float64(size.Servers)}.Plus(shortLoad.Scaled(-1))
	shortRate := fromLog(size.Rate/short.residual/lump, 1, 0)
	slowest := tailDecay(size, short, long).Scaled(1 / q.peakedness(f.ServiceSCV))

	// weight is P(j), up to a factor. Counts far below the mean are left out.
	first := max(0, int(longLoad.Value-9*math.Sqrt(longLoad.Value)))
	weight, total := Jet{Value: 1}, Jet{}
	var wait phases
	for j := first; weight.Value > negligibleCount*total.Value; j++ {
		spare := left.Plus(Jet{Value: -float64(j)})
		if spare.Value <= 0 {
			// This and all higher counts make a geometric series.
			weight = weight.Times(left).Times(left.Plus(longLoad.Scaled(-1)).Inverse())
			wait, total = append(wait, phase{weight, slowest}), total.Plus(weight)
			break
		}
		waiting := ErlangC(float64(size.Servers-j)/lump, shortLoad.Value/lump)
		wait, total = append(wait, phase{weight.Times(waiting), spare.Times(shortRate).Plus(slowest)}), total.Plus(weight)
		serving := Jet{Value: float64(j + 1)}
		if left.Value < serving.Value {
			serving = left
		}
		weight = weight.Times(longLoad).Times(serving.Inverse())
	}
	for i := range wait {
		wait[i].share = wait[i].share.Times(total.Inverse())
	}
	// Most counts in a large pool leave so many servers free that no job waits.
	return slices.DeleteFunc(wait, func(p phase) bool { return p.share.Value < negligibleCount })
}

// tailDecay returns the rate δ at which P(wait > t) falls off for large t, where both
// kinds have exponential service. All servers are busy then, so it is that of one server s
// times as fast: the lower root of Σ a/(1 − δr/s) = s, over the kinds' loads a and times r.
func tailDecay(size Size, short, long kind) Jet {
	// With x = δ/(sμ) and the capacity c = sμ, the equation is Σ work/(1 − x·residual) = c.
	c, spare := size.Capacity(), size.Capacity()-short.work-long.work
	linear := (1-short.work/c)*long.residual + (1-long.work/c)*short.residual
	x := 2 * spare / c / (linear + math.Sqrt(max(0, linear*linear-4*short.residual*long.residual*spare/c)))
	// Differentiating the quadratic gives dx/d(log c).
	steepness := spare/c/x - x*short.residual*long.residual
	slope := (1 - x*short.residual) * (1 - x*long.residual) / steepness
	return Jet{Value: c * x, Slope: c * (x + slope)}
}
