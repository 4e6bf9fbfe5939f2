package station

import (
	"math"
	"sort"
)

// logDecay returns y, where each further job is e⁻ʸ times as likely in a long queue with Poisson
// arrivals, gamma service and a load ρ < 1 for each server.
//
// z = eʸ is the other root of z = E[z^(arrivals during one service of a server s times as fast)].
// With the scv c that says ρ = (1 − e⁻ᶜʸ)/(cy) · y/(eʸ − 1), which is e⁻ʸ for exponential service.
// Both factors are positive, falling and convex in y, and so is ρ. Their inverses rise and are
// convex, and so does 1/ρ.
func logDecay(rho, scv float64) Jet {
	const steepest = 700 // beyond it e⁻ʸ underflows
	goal := -math.Log(rho)
	// Positive numbers are in the order of their bits, so this bisects to the last digit.
	at := func(bits int) float64 { return math.Float64frombits(uint64(bits)) }
	y := at(sort.Search(int(math.Float64bits(steepest)), func(bits int) bool {
		return logMeanGrowth(at(bits))-logMeanGrowth(-scv*at(bits)) >= goal
	}))
	return Jet{Value: y, Slope: 1 / (logMeanGrowthSlope(y) + scv*logMeanGrowthSlope(-scv*y))}
}

// logMeanGrowth is log((eˣ − 1)/x).
func logMeanGrowth(x float64) float64 {
	size := math.Abs(x)
	if size < 0.01 {
		return x/2 + x*x/24*(1-x*x/120)
	}
	return max(x, 0) + math.Log(-math.Expm1(-size)/size)
}

func logMeanGrowthSlope(x float64) float64 {
	if math.Abs(x) < 0.001 {
		return 0.5 + x/12
	}
	return -1/math.Expm1(-x) - 1/x
}
