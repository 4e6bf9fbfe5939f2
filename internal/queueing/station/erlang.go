package station

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// ErlangC is the probability that a visit must wait in the stable M/M/s queue with an
// offered load a: 1/C = ρ + (1−ρ)/B. The number of servers need not be whole.
func ErlangC(servers, offered float64) Jet {
	inverse, logScale := inverseErlangC(servers, offered)
	log := inverse.Log()
	return fromLog(math.Exp(-log.Value-logScale), -log.Slope, -log.Curve)
}

// inverseErlangC returns 1/C, divided by e^logScale.
func inverseErlangC(servers, offered float64) (inverse Jet, logScale float64) {
	rho := perRate(offered / servers)
	odds, logScale := oddsOfFreeServer(servers, offered)
	inverse = Jet{1 - rho.Value, rho.Value, -rho.Value}.Times(odds)
	inverse.Value += math.Exp(-logScale)
	return inverse, logScale
}

// oddsOfFreeServer returns 1/B − 1 for Erlang's B formula, divided by e^logScale. That is
// the sum over k ≥ 1 of s(s−1)…(s−k+1)/aᵏ, of which about √s terms matter.
func oddsOfFreeServer(servers, offered float64) (odds Jet, logScale float64) {
	term := 1.0
	for k := 1.0; term > 1e-17*odds.Value; k++ {
		left := servers - k + 1
		if left < 1 {
			last := Jet{term, (k - 1) * term, (k - 1) * (k - 1) * term}
			return odds.Plus(last.Times(oddsAtFraction(left, offered))), 0
		}
		if term *= left / offered; term > 1e100 {
			// The sum is s!·eᵃ/aˢ but for the Poisson tail beyond s, which is now below 1e-100.
			logFactorial, _ := math.Lgamma(servers + 1)
			return fromLog(1, servers-offered, offered), logFactorial + offered - servers*math.Log(offered)
		}
		odds = odds.Plus(Jet{term, k * term, k * k * term})
	}
	return odds, 0
}

// oddsAtFraction is 1/B − 1 = f·Γ(f, a)·eᵃ/aᶠ for a fraction f of a server.
func oddsAtFraction(f, a float64) Jet {
	if f < 1e-12 {
		return Jet{}
	}
	if a > 500 { // eᵃ would overflow, and two terms of the sum will do
		return fromLog(f/a*(1+(f-1)/a), 1, 0)
	}
	odds := math.Gamma(f+1) * mathext.GammaIncRegComp(f, a) * math.Exp(a-f*math.Log(a))
	slope := odds*(f-a) + f
	return Jet{odds, slope, slope*(f-a) + odds*a}
}

// waitProbability is Erlang's C for any arrivals, by Hayward's rule.
func waitProbability(q Queue, peakedness float64) Jet {
	if q.Servers == 1 && peakedness == 1 {
		return perRate(q.Offered())
	}
	if q.Offered() == 0 {
		return Jet{}
	}
	return ErlangC(float64(q.Servers)/peakedness, q.Offered()/peakedness)
}
