// Package numeric holds the arithmetic that transforms and rare probabilities need
// to keep their precision and their speed.
package numeric

import "math"

// Inverse returns 1/z, without the care for huge parts that makes Go's complex
// division slow.
func Inverse(z complex128) complex128 {
	scale := 1 / (real(z)*real(z) + imag(z)*imag(z))
	return complex(real(z)*scale, -imag(z)*scale)
}

// Scaled returns x·z.
func Scaled(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// Turn returns e^(i·angle).
func Turn(angle float64) complex128 {
	sin, cos := math.Sincos(angle)
	return complex(cos, sin)
}

// Expm1 returns e^z − 1, to full precision for small z.
func Expm1(z complex128) complex128 {
	grown := math.Expm1(real(z))
	sin, cos := math.Sincos(imag(z) / 2)
	return complex(grown-2*sin*sin*(1+grown), 2*sin*cos*(1+grown))
}

// Log1p returns log(1+z), to full precision for small z.
func Log1p(z complex128) complex128 {
	x, y := real(z), imag(z)
	if x < -0.5 {
		return complex(math.Log(math.Hypot(1+x, y)), math.Atan2(y, 1+x))
	}
	return complex(math.Log1p(x*(2+x)+y*y)/2, math.Atan2(y, 1+x))
}

// LogComplement returns log(1 − e^x) for x ≤ 0.
func LogComplement(x float64) float64 {
	if x > -math.Ln2 {
		return math.Log(-math.Expm1(min(x, 0)))
	}
	return math.Log1p(-math.Exp(x))
}

// LogSum returns log(e^x + e^y).
func LogSum(x, y float64) float64 {
	if x < y {
		x, y = y, x
	}
	if math.IsInf(y, -1) {
		return x
	}
	return x + math.Log1p(math.Exp(y-x))
}
