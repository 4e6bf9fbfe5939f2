package dist

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// Quantile is the least time that no more than a given share of jobs exceed.
type Quantile struct {
	Value float64
	// Error estimates the relative error that the inversion leaves in Value.
	Error float64
}

// Quantile returns the time that a share of jobs exceed. It is within limit
// exactly when Excess says so, however close the two are. It fills in slopes,
// unless that is nil. It is +Inf if more than that share are lost.
func (t *Time) Quantile(share, limit float64, slopes []float64) Quantile {
	clear(slopes)
	if t.lost() > share {
		return Quantile{Value: math.Inf(1)}
	}
	low, high := slices.Min(t.shifts), math.Inf(1)
	atoms := t.atoms()
	next := sort.Search(len(atoms), func(i int) bool {
		return t.notBefore(atoms[i].time)-atoms[i].mass <= share && t.beyond(atoms[i].time, share, nil).value <= share
	})
	if next > 0 {
		low = atoms[next-1].time
	}
	if next < len(atoms) {
		a := atoms[next]
		if high = a.time; high == low || t.beyond(high, share, nil).value+a.mass > share {
			t.addShiftSlopes(a.piece, 1, slopes)
			return Quantile{Value: high}
		}
	}
	value, at := t.search(share, limit, low, high)
	if slopes != nil {
		if at = t.beyond(value, share, slopes); at.density > 0 {
			for i := range slopes {
				slopes[i] /= at.density
			}
		}
	}
	if t.stalled || at.density == 0 {
		return Quantile{value, 1}
	}
	return Quantile{value, min(1, at.err/at.density/value)}
}

// notBefore returns the probability of a shift of x or more, which takes no inversion.
func (t *Time) notBefore(x float64) (mass float64) {
	for i, shift := range t.shifts {
		if shift >= x {
			mass += t.pieces[i].mass
		}
	}
	return mass
}

// atom is a time that some jobs take exactly.
type atom struct {
	time, mass float64
	piece      *piece
}

// atoms returns the atoms in order.
func (t *Time) atoms() []atom {
	var all []atom
	for i := range t.pieces {
		if mass := t.instant(&t.pieces[i]); mass > 0 {
			all = append(all, atom{t.shifts[i], mass, &t.pieces[i]})
		}
	}
	slices.SortStableFunc(all, func(a, b atom) int { return cmp.Compare(a.time, b.time) })
	merged := all[:0]
	for _, a := range all {
		if last := len(merged) - 1; last >= 0 && merged[last].time == a.time {
			merged[last].mass += a.mass
		} else {
			merged = append(merged, a)
		}
	}
	return merged
}

// search finds the quantile between low and high, where the tail has no jump. It
// is Newton's method inside a bracket, on scales that make an exponential tail a
// straight line.
func (t *Time) search(share, x, low, high float64) (float64, tail) {
	base := low
	if x <= low || x >= high {
		x = t.guess(share, base, low, high)
	}
	var at tail
	lastMiss := math.Inf(1)
	for range 120 {
		if at = t.beyond(x, share, nil); at.value > share {
			low = x
		} else {
			high = x
		}
		if high-low <= 1e-14*low {
			break
		}
		miss := decay(share) - decay(at.value)
		stride := miss * at.value * -math.Log(at.value) / (at.density * (x - base))
		next := base + (x-base)*math.Exp(stride)
		if math.Abs(stride) < 3e-6 && math.Abs(miss) < 1e-5+at.err/min(share, 1-share) {
			return min(max(next, math.Nextafter(low, high)), high), at
		}
		if newton := next > low && next < high && math.Abs(stride) < 5 && math.Abs(miss) < lastMiss/2; newton {
			x, lastMiss = next, math.Abs(miss)
		} else {
			x, lastMiss = t.guess(share, base, low, high), math.Inf(1)
		}
	}
	return high, at
}

// guess returns a point inside the bracket, for when Newton's method has none.
func (t *Time) guess(share, base, low, high float64) float64 {
	from, to := low-base, high-base
	switch {
	case from > 0 && to < 4*from:
		return (low + high) / 2
	case from > 0 && !math.IsInf(to, 1):
		return base + math.Sqrt(from)*math.Sqrt(to)
	}
	if x := base + (t.mean()-slices.Min(t.shifts))*(0.5-math.Log(share)/2); x > low && x < high {
		return x
	}
	if math.IsInf(to, 1) {
		return base + max(4*from, 1e-15*base, 1e-300)
	}
	return max(base+to/8, math.Nextafter(low, high))
}

// decay returns log(−log p), which for an exponential tail is the logarithm of
// the time in units of the mean.
func decay(p float64) float64 { return math.Log(-math.Log(p)) }

// Excess is at most 0 exactly when no more than a share of jobs exceed the limit.
// It fills in slopes, unless that is nil.
//
// For a delay it is log(quantile/limit), with the least latency taken off both. The
// quantile of a wait falls to 0 and stays there, so for a wait it comes from the
// tail at the limit, on the scale that gives the same for an exponential time.
func (t *Time) Excess(share, limit float64, slopes []float64) float64 {
	if t.sheds {
		return t.hazardExcess(share, limit, slopes)
	}
	if t.served || t.latency > 0 {
		return t.logRatio(share, limit, slopes)
	}
	at := t.beyond(limit, share, slopes)
	// Where nearly all jobs are late the tail is flat, and a low quantile takes over.
	if most := 1 - (1-share)/10; at.value > most {
		return decay(share) - decay(most) + t.logRatio(most, limit, slopes)
	}
	if least := min(noise, share/2); at.value < least {
		clear(slopes)
		return decay(share) - decay(least)
	}
	for i := range slopes {
		slopes[i] /= at.value * -math.Log(at.value)
	}
	if excess := decay(share) - decay(at.value); excess > 0 || at.value <= share {
		return excess
	}
	return math.SmallestNonzeroFloat64
}

// hazardExcess is Excess where the quantile may not exist. It compares the share that is
// late with the one allowed, on a scale that goes on growing as that nears 1.
func (t *Time) hazardExcess(share, limit float64, slopes []float64) float64 {
	late := t.beyond(limit, share, slopes).value
	if told := min(max(late, min(noise, share/2)), 1-1e-9); told != late {
		clear(slopes)
		return Hazard(told) - Hazard(share)
	}
	for i := range slopes {
		slopes[i] /= (1 - late) * -math.Log1p(-late)
	}
	return Hazard(late) - Hazard(share)
}

// logRatio returns log(quantile/limit), both less the least latency, and its slopes.
func (t *Time) logRatio(share, limit float64, slopes []float64) float64 {
	varying, room := t.Quantile(share, limit, slopes).Value-t.latency, limit-t.latency
	if varying <= 0 || room <= 0 {
		if clear(slopes); varying <= room {
			return math.Inf(-1)
		}
		return math.Inf(1)
	}
	for i := range slopes {
		slopes[i] /= varying
	}
	return math.Log(varying / room)
}

// Late returns P(T > limit), and how fast that falls for each unit of Excess
// there. share says how precise the first must be. It fills in the slopes of the
// first, unless slopes is nil.
func (t *Time) Late(share, limit float64, slopes []float64) (late, steepness float64) {
	at := t.beyond(limit, share, slopes)
	return at.value, at.density * (limit - t.latency)
}
