// Package dist computes whole distributions: of the number of jobs present, and
// of the time that a job takes. Both have transforms in closed form, which it
// inverts numerically; docs/distributions.md gives the methods.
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

// inverse returns 1/z, without the care for huge parts that makes Go's complex
// division slow.
func inverse(z complex128) complex128 {
	scale := 1 / (real(z)*real(z) + imag(z)*imag(z))
	return complex(real(z)*scale, -imag(z)*scale)
}

func scaled(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// turn returns e^(i·angle).
func turn(angle float64) complex128 {
	sin, cos := math.Sincos(angle)
	return complex(cos, sin)
}

// expm1 returns e^z − 1, to full precision for small z.
func expm1(z complex128) complex128 {
	grown := math.Expm1(real(z))
	sin, cos := math.Sincos(imag(z) / 2)
	return complex(grown-2*sin*sin*(1+grown), 2*sin*cos*(1+grown))
}

// log1p returns log(1+z), to full precision for small z.
func log1p(z complex128) complex128 {
	x, y := real(z), imag(z)
	if x < -0.5 {
		return complex(math.Log(math.Hypot(1+x, y)), math.Atan2(y, 1+x))
	}
	return complex(math.Log1p(x*(2+x)+y*y)/2, math.Atan2(y, 1+x))
}

// gammaTransform returns E[e^−zS] − 1 for a gamma time S of mean 1 and the given
// squared coefficient of variation, and the slope of log E[e^−zS] as the rate of
// service grows.
func gammaTransform(z complex128, scv float64) (less1, slope complex128) {
	switch scv {
	case 0:
		return expm1(-z), z
	case 1:
		slope = z * inverse(1+z)
		return -slope, slope
	}
	spread := scaled(scv, z)
	return expm1(scaled(-1/scv, log1p(spread))), z * inverse(1+spread)
}

// logComplement returns log(1 − e^x) for x ≤ 0.
func logComplement(x float64) float64 {
	if x > -math.Ln2 {
		return math.Log(-math.Expm1(min(x, 0)))
	}
	return math.Log1p(-math.Exp(x))
}

// logSum returns log(e^x + e^y).
func logSum(x, y float64) float64 {
	if x < y {
		x, y = y, x
	}
	if math.IsInf(y, -1) {
		return x
	}
	return x + math.Log1p(math.Exp(y-x))
}
