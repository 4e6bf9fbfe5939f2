package stats

import (
	"math"
	"slices"
)

// Bins are spaced by the logarithm of their distance from the centre, from
// 2^nearest to 2^farthest times the centre, with 2^splitBits bins an octave.
const (
	nearest, farthest = -16, 4
	splitBits         = 2
	binsASide         = (farthest-nearest)<<splitBits + 2
	mantissaShift     = 52 - splitBits
	firstKey          = (1023 + nearest) << splitBits
)

// Histogram counts values in constant memory. It is finest around its centre,
// which belongs near the percentile wanted: that way a tail of microseconds is
// resolved behind a latency of milliseconds.
type Histogram struct {
	centre, inverse float64
	counts          [2 * binsASide]uint64
	least, most     float64
	// atLeast counts the values equal to least: jobs that never waited make a jump
	// in the distribution there.
	atLeast uint64
	// endless counts the values above every number: the times of jobs that were lost.
	endless uint64
}

// Reset empties the histogram and gives it a centre, which must be positive.
func (h *Histogram) Reset(centre float64) {
	*h = Histogram{centre: centre, inverse: 1 / centre, least: math.Inf(1)}
}

// Add records one value. The exponent and the first bits of the mantissa of its
// distance from the centre number its bin, so no logarithm is needed.
func (h *Histogram) Add(x float64) {
	distance := (x - h.centre) * h.inverse
	ring := int(math.Float64bits(math.Abs(distance))>>mantissaShift) - firstKey + 1
	ring = min(max(ring, 0), binsASide-1)
	if distance > 0 {
		h.counts[binsASide+ring]++
	} else {
		h.counts[binsASide-1-ring]++
	}
	if x > h.most {
		h.most = x
	}
	if x <= h.least {
		if x < h.least {
			h.least, h.atLeast = x, 0
		}
		h.atLeast++
	}
}

// AddEndless records a value above every number.
func (h *Histogram) AddEndless() { h.endless++ }

// edge returns the lower edge of a bin, which is the upper edge of the one before.
func (h *Histogram) edge(bin int) float64 {
	ring, side := bin-binsASide, 1.0
	if ring < 0 {
		ring, side = -ring, -1
	}
	switch ring {
	case 0:
		return h.centre
	case binsASide:
		return side * math.Inf(1)
	}
	distance := math.Float64frombits(uint64(firstKey+ring-1) << mantissaShift)
	return h.centre * (1 + side*distance)
}

func (h *Histogram) countFrom(bin int) float64 {
	count := h.endless
	for _, c := range h.counts[bin:] {
		count += c
	}
	return float64(count)
}

// pool adds up the histograms of all replications, which share one centre.
func pool(series func(int) *Histogram) *Histogram {
	all := new(Histogram)
	all.Reset(series(0).centre)
	for r := range Replications {
		h := series(r)
		for bin, c := range h.counts {
			all.counts[bin] += c
		}
		all.most, all.endless = max(all.most, h.most), all.endless+h.endless
		if h.least < all.least {
			all.least, all.atLeast = h.least, 0
		}
		if h.least == all.least {
			all.atLeast += h.atLeast
		}
	}
	return all
}

// position is where a quantile lies: in a bin from low to high, and at value if
// the bin is evenly filled.
type position struct {
	bin              int
	low, value, high float64
}

// locate finds a quantile by its rank. The values equal to the least are a point
// of their own, apart from the rest of their bin.
func (h *Histogram) locate(share float64) position {
	rank := min(max(share, 0), 1) * h.countFrom(0)
	bin := slices.IndexFunc(h.counts[:], func(c uint64) bool { return c > 0 })
	if finite := h.countFrom(0) - float64(h.endless); bin < 0 || rank > finite {
		return position{len(h.counts) - 1, math.Inf(1), math.Inf(1), math.Inf(1)}
	}
	if rank <= float64(h.atLeast) {
		return position{bin, h.least, h.least, h.least}
	}
	rank -= float64(h.atLeast)
	count := float64(h.counts[bin] - h.atLeast)
	for rank > count && bin < len(h.counts)-1 {
		rank -= count
		bin++
		count = float64(h.counts[bin])
	}
	low, high := max(h.edge(bin), h.least), min(h.edge(bin+1), h.most)
	return position{bin, low, low + (high-low)*rank/count, high}
}

// Quantile estimates the value that the given share of the series stays within,
// by inverting the interval of the share (Woodruff). The interval is rounded out
// to whole bins, so that it holds where the distribution jumps. Resolution is the width of
// the bin that holds the estimate: to improve it, centre new histograms on Value,
// which is a fair guess even where the estimate is scarce. Where endless values put the
// quantile or an end of its interval out of reach, that is +Inf.
func Quantile(series func(replication int) *Histogram, share float64) (e Estimate, resolution float64) {
	all := pool(series)
	total := all.countFrom(0)
	if total == 0 {
		return Unknown(), 0
	}
	at := all.locate(share)
	errorAbove := func(bin int) float64 {
		_, standardError, _ := ratio(func(r int) (float64, float64) {
			return series(r).countFrom(bin), series(r).countFrom(0)
		})
		return standardError
	}
	half := Z95 * max(errorAbove(at.bin), errorAbove(at.bin+1))
	e = Estimate{Value: at.value, Low: all.locate(share - half).low, High: all.locate(share + half).high}
	if math.IsInf(at.value, 1) {
		e.Scarce = !Seen(func(r int) bool { return series(r).endless > 0 })
		if e.Scarce {
			e.Low = 0
		}
		return e, 0
	}
	reached := Seen(func(r int) bool {
		h := series(r)
		return (h.most >= at.value || h.endless > 0) && h.least <= at.value
	})
	thinTail := total*min(share, 1-share) < Replications
	if !reached || thinTail {
		e.Low, e.High, e.Scarce = 0, math.Inf(1), true
	}
	return e, at.high - at.low
}
