package engine

import "math"

// clock undoes the rounding of sums of times. Logs are written in decimals, and a job that
// comes at 0.2 and takes 0.1 must have left at 0.3, though that sum is a hair more in binary.
// Its value is the ticks in a second. At 0 it changes nothing, which suits drawn arrivals.
type clock float64

// newClock returns one whose ticks are the twelfth digit of a duration. Few times lie as
// near to a tick as rounding puts them, unless they belong there.
func newClock(duration float64) clock {
	return clock(math.Pow10(max(12-int(math.Round(math.Log10(duration))), 0)))
}

// at returns a time, or the tick that it misses by rounding alone.
func (c clock) at(time float64) float64 { return c.between(0, time) }

// between is at for the difference of two times, which has the rounding of the later.
func (c clock) between(from, to float64) float64 {
	const rounding = 0x1p-49 // 8 to 16 in the last place
	ticks := (to - from) * float64(c)
	if whole := math.RoundToEven(ticks); math.Abs(ticks-whole) < to*float64(c)*rounding {
		return whole / float64(c)
	}
	return to - from
}
