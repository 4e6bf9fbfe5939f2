package stats

import (
	"math"
	"slices"
)

// Ranked returns the least of the values that the given share of them stay within, or NaN
// if there are none. It leaves them as they are, and works in the memory of scratch.
func Ranked(values []float64, share float64, scratch *[]float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	const rounding = 1e-9 // 0.07·100 is a hair above 7
	rank := min(max(int(math.Ceil(float64(len(values))*share-rounding)), 1), len(values))
	fromTop := len(values) - rank + 1
	// Most percentiles are high, so one pass can drop most values first.
	floor, kept := likelyBelow(values, share), (*scratch)[:0]
	for _, value := range values {
		if value >= floor {
			kept = append(kept, value)
		}
	}
	if len(kept) < fromTop {
		kept = append(kept[:0], values...)
	}
	*scratch = kept
	return nth(kept, len(kept)-fromTop)
}

// likelyBelow returns a value that lies below a percentile, by three standard errors of a sample.
func likelyBelow(values []float64, share float64) float64 {
	const size = 256
	rank := int(size*share - 3*math.Sqrt(size*share*(1-share)) - 2)
	if len(values) < 4*size || rank < 0 {
		return math.Inf(-1)
	}
	var sample [size]float64
	for i := range sample {
		sample[i] = values[i*(len(values)/size)]
	}
	return nth(sample[:], rank)
}

// nth returns the value that sorting would put at an index, by Hoare's selection. It
// reorders the values, and sorts them if its pivots keep failing.
func nth(values []float64, index int) float64 {
	for tries := 0; len(values) > 12 && tries < 64; tries++ {
		a, b, c := values[0], values[len(values)/2], values[len(values)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		low, high := 0, len(values)-1
		for low <= high {
			for values[low] < pivot {
				low++
			}
			for values[high] > pivot {
				high--
			}
			if low <= high {
				values[low], values[high] = values[high], values[low]
				low, high = low+1, high-1
			}
		}
		switch {
		case index <= high:
			values = values[:high+1]
		case index >= low:
			values, index = values[low:], index-low
		default:
			return pivot
		}
	}
	slices.Sort(values)
	return values[index]
}
