package readable

import "math"

// Ticks covers a range with a few multiples of 1, 2 or 5 times a power of ten.
func Ticks(low, high float64) []float64 {
	if high-low <= 1e-5*high {
		low, high = 0, high*1.1
	}
	if high == 0 {
		high = 1
	}
	step := math.Pow10(int(math.Floor(math.Log10((high - low) / 4))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 4 {
			step *= factor
		}
	}
	var ticks []float64
	for k := math.Floor(low / step); len(ticks) < 2 || ticks[len(ticks)-1] < high; k++ {
		ticks = append(ticks, k*step)
	}
	return ticks
}
