package growth

import (
	"math"
	"strconv"

	"github.com/headroom/headroom/internal/queueing/constraint"
)

// limitBetween returns a factor at which a ratio is at most 1, and just below one at which
// it is more. The ratio holds at low, and is atHigh, above 1, at high. Precision is a share of the factor.
//
// It is the Illinois method on 1 − 1/ratio, which stays finite beyond saturation and is
// linear in the factor for the delay of an M/M/1 queue. Wherever two steps do not halve the
// interval, the next one does.
func limitBetween(ratio func(factor float64) float64, low, high, atHigh, precision float64) float64 {
	atLow := ratio(low)
	if atLow >= 1 {
		return low
	}
	excess := func(ratio float64) float64 { return max(1-1/ratio, -1e3) }
	below, above, lastMoved := excess(atLow), excess(atHigh), 0
	for step, width := 1, high-low; high-low > precision*high; step++ {
		margin := precision * high / 4
		next := min(max(low+(high-low)*below/(below-above), low+margin), high-margin)
		if step%3 == 0 {
			if high-low > width/2 {
				next = math.Sqrt(low * high)
			}
			width = high - low
		}
		if at := excess(ratio(next)); at <= 0 {
			if low, below = next, at; lastMoved < 0 {
				above /= 2
			}
			lastMoved = -1
		} else {
			if high, above = next, min(at, 1); math.IsNaN(at) {
				above = 1
			}
			if lastMoved > 0 {
				below /= 2
			}
			lastMoved = 1
		}
	}
	// A factor such as 1.6 is given as that, and not as 1.5999999996.
	round, _ := strconv.ParseFloat(strconv.FormatFloat(low, 'e', 6, 64), 64)
	if math.Abs(round-low) <= 2*precision*low && ratio(round) <= 1+constraint.Tolerance/2 {
		return round
	}
	return low
}
