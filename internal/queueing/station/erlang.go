package station

import "math"

// ErlangC is the probability that a visit must wait in the stable M/M/s queue
// with this load. It takes about √s steps.
func (q Queue) ErlangC() Jet {
	inverse, logScale := q.inverseErlangC()
	log := inverse.Log()
	return fromLog(math.Exp(-log.Value-logScale), -log.Slope, -log.Curve)
}

// inverseErlangC returns 1/C = ρ + (1−ρ)·Σₖ s!/((s−k)!·aᵏ), divided by e^logScale.
func (q Queue) inverseErlangC() (inverse Jet, logScale float64) {
	offered, servers := q.Offered(), float64(q.Servers)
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

// logEmpty is −log P(no job is present) for a stable queue with traffic. It is
// exact for M/G/1, M/M/s and M/G/∞; M/G/s takes the value of M/M/s.
func (q Queue) logEmpty() Jet {
	offered := q.Offered()
	if q.Servers == Infinite {
		return fromLog(offered, -1, 0)
	}
	rho := q.Utilization()
	odds := rho / (1 - rho)
	busy := Jet{-math.Log1p(-rho), -odds, odds / (1 - rho)}
	if q.Servers == 1 {
		return busy
	}
	// C = π(0)·aˢ/(s!·(1−ρ)).
	servers := float64(q.Servers)
	inverse, logScale := q.inverseErlangC()
	logFactorial, _ := math.Lgamma(servers + 1)
	return busy.Plus(inverse.Log()).Plus(Jet{Value: logScale + servers*math.Log(offered) - logFactorial, Slope: -servers})
}
