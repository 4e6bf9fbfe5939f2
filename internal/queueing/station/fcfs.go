package station

import "math"

// FCFS is M/G/s: jobs are served in the order in which they come, with room for all to
// wait. Its figures are exact at one server, or for one exponential service time.
type FCFS struct {
	lossless
	// ServiceSCV is the squared coefficient of variation of the service time of a given work.
	ServiceSCV float64
}

func (f FCFS) SCV() float64      { return f.ServiceSCV }
func (f FCFS) For(Class) Station { return f }

// exponential reports whether all visits have one exponential service time.
func (f FCFS) exponential(load *Load) bool { return f.ServiceSCV == 1 && load.SameWork() }

// Properties are proven here, with a = γE[S], ρ = a/s, ε = 1−ρ, Erlang's C, the mean m of a
// wait that is not zero, and ′ for the derivative by log ρ.
//
// Loss. 1/C = 1 + ε(1/B − 1), where 1/B = ∫e⁻ᵗ(1 + t/a)ˢdt for any real s. That rises with s
// and with μ. It also rises with s at a fixed ρ, so C falls with pooling and with the peakedness.
//
// Mean. m ∝ ρ/ε falls with s and μ, and is fixed by the capacity. With g = C′/C = sε + ρ(1−C)/ε,
// the mean C·m has a second derivative of C·m·((g + 1/ε)² + g′ + ρ/ε²). The negative parts of g′ are
// −sρ and −ρCg/ε, and 2g/ε outweighs them, since g ≥ sε.
//
// Variance. At one server it is a power series in ρ with positive coefficients. At several
// it is C(2−C)·m², and by the same estimate its second derivative is at least
// 2m²C′(2(1−C)/ε − C′). That is positive for a whole s, because then 1/C ≥ 1 + sε². The variance
// at two servers is below a²R² and that at one above 4aR²/3, where R is the mean residual
// service time. One server has another formula, so pooling is declared from two on.
//
// Time. At one server the wait is a geometric number of residual service times, and both
// shrink with ρ and 1/μ. For several, see waitBesideLongJobs. The formulas for one server
// and for two agree only for exponential service, so else a second server is not declared to help.
//
// Jobs. At M/M/s the ratios P(k)/P(k−1) = a/min(k, s) fall with μ and s. At one server the
// ratios P(k)/P(0) follow by level crossing from the arrivals during one service, which a
// higher rate makes fewer. M/G/s joins the two. Its formula can rise with s in light
// traffic, so that is not declared. For bursty arrivals, see burstyCount.
func (f FCFS) Properties(load *Load, servers int) Properties {
	exponential, one, poisson := f.exponential(load), servers == 1, load.Burstiness == 0
	exact, markov := poisson && (exponential || one), poisson && exponential
	p := Properties{
		Mean: wellShaped, Loss: Always, Utilization: Always,
		Variance:   Shape{Always, poisson, !one},
		Time:       Monotone{Rate: true, Load: true, Servers: exponential || !one},
		Jobs:       Monotone{Rate: true, Load: poisson, Servers: markov},
		SharedWait: true, Scalable: markov && one, ExactMeans: exact, ExactTimes: exact, ExactJobs: exact,
		ProductForm: markov, Markov: markov, FirstCome: true, KeepsOrder: one,
	}
	p.ExponentialWait = exponential || !one && weightOfAlike(f.kinds(load)) == 1
	if one && !poisson {
		p.Variance = Shape{}
	}
	return p
}

func (f FCFS) WaitProbability(q Queue) Jet { return waitProbability(q, q.peakedness(f.ServiceSCV)) }

// MeanWait is Pollaczek and Khinchine's γE[S²]/(2(1−ρ)) at M/G/1, which has a line of its
// own for speed.
func (f FCFS) MeanWait(q Queue) Jet {
	if q.Servers > 1 || q.Burstiness != 0 {
		return f.WaitProbability(q).Times(f.meanIfWaiting(q))
	}
	inverse := 1 / (q.Rate * (q.Rate - q.Work))
	stretch := q.Rate * q.Rate * inverse
	return fromLog(q.Work2*(1+f.ServiceSCV)/2*inverse, -1-stretch, stretch*(stretch-1))
}

// Wait is exact at M/G/1, where the variance is mean·(mean + 2E[S³]/(3E[S²])). At several
// servers it has the moments of a wait that is exponential for the share C who wait.
func (f FCFS) Wait(q Queue) (mean, variance Jet) {
	if q.Servers == 1 && q.Burstiness == 0 {
		mean, skew := f.MeanWait(q), q.Work3*(1+2*f.ServiceSCV)*2/(3*q.Work2*q.Rate)
		return mean, mean.Times(mean.Plus(perRate(skew)))
	}
	if q.Servers == 1 {
		return f.oneClass().Wait(q)
	}
	ifWaiting := f.meanIfWaiting(q)
	mean = f.WaitProbability(q).Times(ifWaiting)
	return mean, mean.Times(ifWaiting.Scaled(2).Plus(mean.Scaled(-1)))
}

// oneClass is the same queue as one with priorities. Those formulas are slower, but allow
// for bursty arrivals at one server.
func (f FCFS) oneClass() Priority { return Priority{ServiceSCV: f.ServiceSCV, level: unranked} }

// meanIfWaiting is the mean wait of the jobs that wait: the mean residual service time
// over the spare servers, E[S²]/(2E[S])/(s−a). That is exact for M/M/s and for M/G/1.
func (f FCFS) meanIfWaiting(q Queue) Jet {
	perSpare := 1 / (q.Capacity() - q.Work)
	stretch := q.Capacity() * perSpare
	residual := q.Work2 * (1 + f.ServiceSCV) / (2 * q.Work)
	return fromLog(q.peakedness(f.ServiceSCV)*residual*perSpare, -stretch, stretch*(stretch-1))
}

// LogEmpty is exact for M/G/1 and M/M/s. M/G/s takes the value of M/M/s.
func (f FCFS) LogEmpty(q Queue) Jet {
	if q.Burstiness != 0 {
		return burstyCount(q).logEmpty()
	}
	offered, rho := q.Offered(), q.intensity()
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

// MeanIfWaiting returns the mean wait of the jobs that wait, where that is declared exponential.
// It does not underflow as the mean of all does.
func (q Queue) MeanIfWaiting() float64 {
	return FCFS{ServiceSCV: q.Station.SCV()}.meanIfWaiting(q).Value
}
