package station

import "math"

// Jet is a quantity with its first and second derivative with respect to the
// logarithm of a queue's rate.
type Jet struct{ Value, Slope, Curve float64 }

// fromLog makes a jet from a value and the derivatives of its logarithm.
func fromLog(value, slope, curve float64) Jet {
	return Jet{value, value * slope, value * (slope*slope + curve)}
}

// Plus returns a + b.
func (a Jet) Plus(b Jet) Jet { return Jet{a.Value + b.Value, a.Slope + b.Slope, a.Curve + b.Curve} }

// Scaled returns k·a.
func (a Jet) Scaled(k float64) Jet { return Jet{k * a.Value, k * a.Slope, k * a.Curve} }

// Times returns a·b.
func (a Jet) Times(b Jet) Jet {
	return Jet{a.Value * b.Value, a.Slope*b.Value + a.Value*b.Slope, a.Curve*b.Value + 2*a.Slope*b.Slope + a.Value*b.Curve}
}

// Log returns the logarithm of a.
func (a Jet) Log() Jet {
	slope := a.Slope / a.Value
	return Jet{math.Log(a.Value), slope, a.Curve/a.Value - slope*slope}
}

// Inverse returns 1/a.
func (a Jet) Inverse() Jet {
	log := a.Slope / a.Value
	return fromLog(1/a.Value, -log, log*log-a.Curve/a.Value)
}

// perRate returns the jet of a value that is inversely proportional to the rate.
func perRate(value float64) Jet { return fromLog(value, -1, 0) }
