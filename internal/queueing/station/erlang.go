package station

import "math"

// ErlangC is the probability that a visit must wait in the stable M/M/s queue
// with an offered load a. It takes about √s steps.
func ErlangC(servers int, offered float64) Jet {
	inverse, logScale := inverseErlangC(float64(servers), offered)
	log := inverse.Log()
	return fromLog(math.Exp(-log.Value-logScale), -log.Slope, -log.Curve)
}

// inverseErlangC returns 1/C = ρ + (1−ρ)·Σₖ s!/((s−k)!·aᵏ), divided by e^logScale.
func inverseErlangC(servers, offered float64) (inverse Jet, logScale float64) {
	rho := fromLog(offered/servers, -1, 0)
	idle := Jet{1 - rho.Value, rho.Value, -rho.Value}
	sum, term := Jet{Value: 1}, 1.0
	for k := 1.0; k <= servers && term > 1e-17*sum.Value; k++ {
		if term *= (servers - k + 1) / offered; term > 1e100 {
			// The sum is s!·eᵃ/aˢ but for the Poisson tail beyond s, which is now below 1e-100.
			logFactorial, _ := math.Lgamma(servers + 1)
			return idle.Times(fromLog(1, servers-offered, offered)), logFactorial + offered - servers*math.Log(offered)
		}
		sum = sum.Plus(Jet{term, k * term, k * k * term})
	}
	return rho.Plus(idle.Times(sum)), 0
}
