package problem

import (
	"math"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
)

// leastRate returns the least rate at which a constraint on one queue holds, or +Inf if
// none up to high does. size points into sizes, at a rate where the constraint fails.
// It is Newton's method on the logarithm of the headroom above saturated, within a bracket.
func leastRate(con *constraint.Constraint, size *station.Size, sizes []station.Size, saturated, high float64) float64 {
	fails, holds := size.Rate, math.Inf(1)
	if size.Rate = high; !con.Holds(sizes) {
		return math.Inf(1)
	}
	high = min(high, catalog.Endless)
	d, rate := make([]constraint.Derivative, len(con.Queues)), fails
	for step := 0; step < 300 && fails < high; step++ {
		size.Rate = rate
		excess := con.Excess(sizes, d)
		if excess <= 0 {
			holds = rate
		} else {
			fails = rate
		}
		if fails >= holds*(1-1e-13) {
			break
		}
		// Aiming a little past the root closes the bracket from both sides.
		headroom := rate - saturated
		next := saturated + headroom*math.Exp(min(5, -excess*rate/(constraint.TotalSlope(d)*headroom))) + math.Copysign(3e-14*rate, excess)
		switch {
		case next > fails && next < holds && (step < 12 || step%2 == 0):
			rate = min(next, high)
		case math.IsInf(holds, 1):
			rate = min(saturated+16*(fails-saturated), high)
		default:
			rate = saturated + math.Sqrt(fails-saturated)*math.Sqrt(holds-saturated)
		}
	}
	if holds = min(holds, high); holds == catalog.Endless {
		return math.Inf(1)
	}
	// Where the figure jumps, a rate tidied downwards may fall on the wrong side.
	if size.Rate = tidy(holds); con.Holds(sizes) {
		return size.Rate
	}
	return holds
}

// tidy returns the nearest number of up to ten digits if x is within rounding of it.
func tidy(x float64) float64 {
	if x <= 1e-12 || x >= 1e20 {
		return x
	}
	digits := 9 - int(math.Floor(math.Log10(x)))
	short := math.Round(x*math.Pow10(digits)) / math.Pow10(digits)
	if digits < 0 {
		short = math.Round(x/math.Pow10(-digits)) * math.Pow10(-digits)
	}
	if math.Abs(short-x) <= 2e-13*x {
		return short
	}
	return x
}
