// Package dist computes whole distributions: of the number of jobs present, and
// of the time that a job takes. Both have transforms in closed form, which it
// inverts numerically; docs/background/distributions.md gives the methods.
//
// Every slope is with respect to the logarithm of one queue's rate.
package dist

import (
	"math"
	"sync"
)

// Inverting a transform leaves a Fourier series whose terms barely shrink. Cut
// off sharply, it rings. Tapered, it gives the function smoothed over a width
// that falls with the number of terms, and so converges exponentially fast
// wherever the function has no kink close by.

// levels are the lengths at which a series is summed: 28, 32, 48, 64, 96 … 262,144.
const levels = 28

func termsAt(level int) int { return max(28, (24+8*(level%2))<<(level/2)) }

var tapers [levels]struct {
	once    sync.Once
	weights []float64
}

// taper returns the weights of a level's terms: ½ for the first, as the
// trapezoidal rule has it, then 1, and from a quarter of the way a fall to 0
// along the integral of an "exponential of a semicircle" window.
func taper(level int) []float64 {
	t := &tapers[level]
	t.once.Do(func() {
		n := termsAt(level)
		flat := min(n/4, n-24)
		half := float64(n-flat+1) / 2
		steepness := min(0.97*math.Pi*half, 35) // sidelobes are e^−steepness
		t.weights = make([]float64, n)
		area := 0.0
		for k := n - 1; k >= 0; k-- {
			if x := (float64(k-flat+1) + 0.5 - half) / half; x > -1 && x < 1 {
				area += math.Exp(steepness * (math.Sqrt(1-x*x) - 1))
			}
			t.weights[k] = area
		}
		for k := range t.weights {
			t.weights[k] /= area
		}
		t.weights[0] = 0.5
	})
	return t.weights
}
