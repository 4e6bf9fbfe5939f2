package station

import "math"

// FCFS is M/G/s: jobs are served in the order in which they come, with room for all to
// wait. Its figures are exact at one server, or for one exponential service time.
type FCFS struct {
	// ServiceSCV is the squared coefficient of variation of the service time of a given work.
	ServiceSCV float64
}

func (f FCFS) SCV() float64 { return f.ServiceSCV }

// exponential reports whether all visits have one exponential service time.
func (f FCFS) exponential(load *Load) bool { return f.ServiceSCV == 1 && load.Mix == nil }

// Properties are proven here, with a = γE[S], ρ = a/s, ε = 1−ρ, Erlang's C, the mean m of a
// wait that is not zero, and ′ for the derivative by log ρ.
//
// Moments and Convex. At one server each figure is a power series in ρ with positive
// coefficients, and so is the sum whose logarithm LogEmpty is; such series and their
// logarithms rise with ρ and are convex in log ρ. At several, m ∝ ρ/ε is such a series, and
// C rises with ρ and is convex in it (Lee and Cohen, 1983), so the mean C·m is too. For the
// variance C(2−C)·m², the one negative part of the second derivative is −2C′²m², which the
// part 8(1−C)C′m²/ε outweighs: εC′ = C(sε² + ρ(1−C)) ≤ 2(1−C), because 1/C ≥ 1 + sε². More
// servers lower C and m. The variance at two is below a²R² and that at one above 4aR²/3,
// where R is the mean residual service time.
//
// PoolingShortensWait. At one capacity m is fixed, and 1/C = ρ + ε·Σₖ Πᵢ₍ᵢ<ₖ₎ (1−i/s)/ρ rises
// with s. One server has another variance, so this is declared from two on.
//
// Time. At one server the wait is a geometric number of residual service times, and both
// shrink with ρ and 1/μ. For several, see waitBesideLongJobs. The formulas for one server
// and for two agree only for exponential service, so else a second server is not declared to help.
//
// Jobs. At M/M/s the ratios P(k)/P(k−1) = a/min(k, s) fall with μ and s. At one server the
// ratios P(k)/P(0) follow by level crossing from the arrivals during one service, which a
// higher rate makes fewer. M/G/s joins the two. Its formula can rise with s in light
// traffic, so that is not declared.
func (f FCFS) Properties(load *Load, servers int) Properties {
	exponential, one := f.exponential(load), servers == 1
	return Properties{
		Moments: Always, Convex: true, PoolingShortensWait: !one,
		Time:     Monotone{Rate: true, Load: true, Servers: exponential || !one},
		Jobs:     Monotone{Rate: true, Load: true, Servers: exponential},
		Scalable: exponential && one, Exact: exponential || one, ProductForm: exponential, Markov: exponential, KeepsOrder: one,
	}
}

func (FCFS) Utilization(q Queue) float64 { return q.Offered() / float64(q.Servers) }

// MeanWait is Pollaczek and Khinchine's γE[S²]/(2(1−ρ)) at one server.
func (f FCFS) MeanWait(q Queue) Jet {
	if q.Servers > 1 {
		return ErlangC(q.Servers, q.Offered()).Times(f.meanIfWaiting(q))
	}
	inverse := 1 / (q.Rate * (q.Rate - q.Work))
	stretch := q.Rate * q.Rate * inverse
	return fromLog(q.Work2*(1+f.ServiceSCV)/2*inverse, -1-stretch, stretch*(stretch-1))
}

// Wait is exact at one server, where the variance is mean·(mean + 2E[S³]/(3E[S²])). At
// several it has the moments of a wait that is exponential for the share C who wait.
func (f FCFS) Wait(q Queue) (mean, variance Jet) {
	if q.Servers == 1 {
		mean, skew := f.MeanWait(q), q.Work3*(1+2*f.ServiceSCV)*2/(3*q.Work2*q.Rate)
		return mean, mean.Times(mean.Plus(Jet{skew, -skew, skew}))
	}
	ifWaiting := f.meanIfWaiting(q)
	mean = ErlangC(q.Servers, q.Offered()).Times(ifWaiting)
	return mean, mean.Times(ifWaiting.Scaled(2).Plus(mean.Scaled(-1)))
}

// meanIfWaiting is the mean wait of the jobs that wait: the mean residual service time
// over the spare servers, E[S²]/(2E[S])/(s−a). That is exact for M/M/s and for M/G/1.
func (f FCFS) meanIfWaiting(q Queue) Jet {
	perSpare := 1 / (q.Capacity() - q.Work)
	stretch := q.Capacity() * perSpare
	return fromLog(q.Work2*(1+f.ServiceSCV)/(2*q.Work)*perSpare, -stretch, stretch*(stretch-1))
}

// LogEmpty is exact for M/G/1 and M/M/s. M/G/s takes the value of M/M/s.
func (f FCFS) LogEmpty(q Queue) Jet {
	offered, rho := q.Offered(), f.Utilization(q)
	odds := rho / (1 - rho)
	busy := Jet{-math.Log1p(-rho), -odds, odds / (1 - rho)}
	switch {
	case q.Servers == 1:
		return busy
	case offered <= 0.01:
		// The general formula is a difference of large logarithms, which loses a small load.
		sum, term := Jet{}, 1.0
		for k := 1.0; k <= 10; k++ {
			term *= offered / min(k, float64(q.Servers))
			sum = sum.Plus(Jet{term, -k * term, k * k * term})
		}
		log := sum.Plus(Jet{Value: 1}).Log()
		log.Value = math.Log1p(sum.Value)
		return log
	}
	// C = π(0)·aˢ/(s!·(1−ρ)).
	servers := float64(q.Servers)
	inverse, logScale := inverseErlangC(servers, offered)
	logFactorial, _ := math.Lgamma(servers + 1)
	return busy.Plus(inverse.Log()).Plus(Jet{Value: logScale + servers*math.Log(offered) - logFactorial, Slope: -servers})
}
