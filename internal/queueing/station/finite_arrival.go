package station

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/headroom/headroom/internal/queueing/numeric"
)

// arrival is what a job finds at a Finite queue. With j waiting ahead of it, it moves up at
// the rate clearing + j·impatience, and gives up at the rate impatience.
type arrival struct {
	// atOnce and blocked are the probabilities that it finds a server free, and the room full.
	atOnce, blocked float64
	// joins[i] is the probability that it joins the queue behind first+i others.
	first int
	joins []float64
	// beforeLast is the sum of all joins but the last.
	beforeLast float64

	arrivals, clearing, impatience float64
}

const (
	// unlikely is the share of the likeliest queue length below which one is left out.
	unlikely = 1e-20
	// longQueue is the length beyond which sums over the places ahead are taken in closed form.
	longQueue = 20_000
	// shortQueue is the number of places up to which a loop is faster than evenPlaces.
	shortQueue = 64
)

// arrival works with weights relative to the likeliest length of the queue, and joins them
// to Erlang's B formula by logarithms. So it keeps its precision at any number of servers,
// and far into overload.
func (f Finite) arrival(q Queue) *arrival {
	lump, peakedness := f.lump(q), q.peakedness(f.ServiceSCV)
	a := &arrival{arrivals: q.Arrivals / lump, clearing: q.Arrivals / lump / q.intensity(), impatience: 1 / f.Patience}
	if q.intensity() < 1e-200 {
		a.atOnce = 1
		return a
	}
	// The room need not be a whole number of lumps. Its last place then admits a share of those who come.
	room := f.Room / lump
	if f.impatient() {
		room = math.Round(room) // it is whole but for rounding
	}
	full := int(min(room, 1<<60))
	mode := 0
	if a.arrivals > a.clearing {
		mode = int(min((a.arrivals-a.clearing)*f.Patience, float64(full)))
	}
	a.list(mode, full)
	logMode, logBlocked := a.logWeight(mode), math.Inf(-1)
	if !math.IsInf(room, 1) {
		fraction, logRatio := room-float64(full), math.Log(a.ratio(full+1))
		logBlocked = fraction * logRatio
		if last := len(a.joins) - 1; a.first+last == full {
			logBlocked += math.Log(a.joins[last])
			if a.joins[last] *= fraction; logRatio != 0 && fraction > 0 {
				a.joins[last] *= math.Expm1(fraction*logRatio) / (fraction * math.Expm1(logRatio))
			}
		} else {
			logBlocked += a.logWeight(full) - logMode
		}
	}
	odds, logScale := oddsOfFreeServer(float64(q.Servers)/peakedness, q.Offered()/peakedness)
	logAtOnce := math.Log(odds.Value) + logScale - logMode
	logTotal := numeric.LogSum(numeric.LogSum(logAtOnce, logBlocked), math.Log(floats.Sum(a.joins)))
	a.atOnce, a.blocked = math.Exp(logAtOnce-logTotal), math.Exp(logBlocked-logTotal)
	floats.Scale(math.Exp(-logTotal), a.joins)
	a.beforeLast = floats.Sum(a.joins[:len(a.joins)-1])
	return a
}

// leaving is the rate at which a queue of j jobs shortens.
func (a *arrival) leaving(j int) float64 { return a.clearing + float64(j)*a.impatience }

// ratio is P(j wait)/P(j−1 wait).
func (a *arrival) ratio(j int) float64 { return a.arrivals / a.leaving(j) }

// list sets joins to the weights of the lengths that matter, with 1 for the mode.
func (a *arrival) list(mode, full int) {
	a.first, a.joins = mode, []float64{1}
	for weight := 1.0; a.first > 0 && (weight > unlikely || a.first <= longQueue); a.first-- {
		weight /= a.ratio(a.first)
		a.joins = append(a.joins, weight)
	}
	slices.Reverse(a.joins)
	for j, weight := mode+1, 1.0; j <= full && weight > unlikely; j++ {
		weight *= a.ratio(j)
		a.joins = append(a.joins, weight)
	}
}

// logWeight is log(P(j wait)/P(all servers are busy and none waits)).
func (a *arrival) logWeight(j int) (log float64) {
	switch {
	case a.impatience == 0:
		return float64(j) * math.Log(a.ratio(0))
	case j > longQueue:
		before, _ := math.Lgamma(a.leaving(1) / a.impatience)
		after, _ := math.Lgamma(a.leaving(j+1) / a.impatience)
		return float64(j)*math.Log(a.arrivals/a.impatience) + before - after
	}
	for i := 1; i <= j; i++ {
		log += math.Log(a.ratio(i))
	}
	return log
}

// loss adds those who give up to those who are turned away. A job behind j others is
// served with the probability clearing/leaving(j+1).
func (a *arrival) loss() float64 {
	loss := a.blocked
	for i, joins := range a.joins {
		places := a.first + i + 1
		loss += joins * float64(places) * a.impatience / a.leaving(places)
	}
	return min(loss, 1)
}

// firstPlaces returns the mean and variance of the time to pass the places before first. A
// job that is served passes place i, from 1, in an exponential time with the rate leaving(i).
func (a *arrival) firstPlaces() (mean, variance float64) {
	places := float64(a.first)
	if a.first == 0 || places*a.impatience < 1e-6*a.clearing {
		middle := a.leaving(a.first / 2)
		return places / middle, places / middle / middle
	}
	from, to := a.leaving(1)/a.impatience, a.leaving(a.first+1)/a.impatience
	return (mathext.Digamma(to) - mathext.Digamma(from)) / a.impatience, (mathext.Zeta(2, from) - mathext.Zeta(2, to)) / (a.impatience * a.impatience)
}

// wait returns the moments of the wait of the jobs that are served.
func (a *arrival) wait() (mean, variance float64) {
	// Moments are about the time for the first places, so that a long wait loses no precision.
	origin, spread := a.firstPlaces()
	served, first, second := a.atOnce, -a.atOnce*origin, a.atOnce*origin*origin
	beyond := 0.0
	for i, joins := range a.joins {
		perPlace := 1 / a.leaving(a.first+i+1)
		beyond, spread = beyond+perPlace, spread+perPlace*perPlace
		weight := joins * a.clearing * perPlace
		served, first, second = served+weight, first+weight*beyond, second+weight*(spread+beyond*beyond)
	}
	first /= served
	return origin + first, max(0, second/served-first*first)
}

// lack returns what E[e^−zW; the job is served] lacks of 1. The many places before first
// are taken together as one gamma time.
func (a *arrival) lack(z complex128) complex128 {
	var passed complex128 // what the transform of the time so far lacks
	if a.first > 0 {
		mean, variance := a.firstPlaces()
		passed = gammaTime{mean, variance / (mean * mean)}.lack(z)
	}
	lack, rest := complex(a.blocked, 0), 0
	if a.impatience == 0 && len(a.joins) > shortQueue {
		// The last place is left to the loop, since it may be a fraction of one.
		rest = len(a.joins) - 1
		mean, all := evenPlaces(rest, math.Log(a.ratio(0)), z*numeric.Inverse(z+complex(a.clearing, 0)))
		lack, passed = lack+numeric.Scaled(a.beforeLast, inTurn(passed, mean)), inTurn(passed, all)
	}
	for i, joins := range a.joins[rest:] {
		places := a.first + rest + i + 1
		leaving := a.leaving(places)
		passed = inTurn(passed, z*numeric.Inverse(z+complex(leaving, 0)))
		lack += numeric.Scaled(joins/leaving, complex(float64(places)*a.impatience, 0)+numeric.Scaled(a.clearing, passed))
	}
	return lack
}

// inTurn returns what the transform of two times, one after the other, lacks of 1.
func inTurn(first, second complex128) complex128 { return first + (1-first)*second }

// evenPlaces is about n places that all take a time whose transform lacks one of 1, and of
// which each is e^logRatio times as likely to be joined as the one before. It returns that lack
// for the mean over the places, and for all n. Halving takes log n steps, and unlike the closed
// form of the geometric sum it subtracts nothing.
func evenPlaces(n int, logRatio float64, one complex128) (mean, all complex128) {
	if n == 1 {
		return one, one
	}
	front := 1
	if n%2 == 0 {
		front = n / 2
	}
	backMean, backAll := evenPlaces(n-front, logRatio, one)
	frontMean, frontAll := backMean, backAll
	if front == 1 {
		frontMean, frontAll = one, one
	}
	// behind is the share of those who join at the back places.
	behind := float64(n-front) / float64(n)
	if falling := -math.Abs(logRatio); falling != 0 {
		behind = math.Exp(float64(front)*min(logRatio, 0)) * math.Expm1(float64(n-front)*falling) / math.Expm1(float64(n)*falling)
	}
	return numeric.Scaled(1-behind, frontMean) + numeric.Scaled(behind, inTurn(frontAll, backMean)), inTurn(frontAll, backAll)
}
