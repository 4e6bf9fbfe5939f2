package station

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Finite serves first come, first served, and loses jobs: those that find the waiting room
// full, and those whose exponential patience ends before their service starts. That is
// M/M/s/K and Erlang A. It is exact for one exponential service time, and without a
// waiting room for any (Erlang B).
type Finite struct {
	// ServiceSCV is the squared coefficient of variation of the service time of a given work.
	ServiceSCV float64
	// Room is the number of places to wait, and Patience the mean time after which a
	// waiting job gives up. One of the two may be +Inf.
	Room, Patience float64
}

func (f Finite) SCV() float64      { return f.ServiceSCV }
func (f Finite) For(Class) Station { return f }
func (Finite) Sheds() bool         { return true }

// Properties rest on the number j = n − s of jobs beyond the servers that an arrival finds.
//
// Loss, Time. Each ratio P(j)/P(j−1) falls with μ and s and rises with γ, so j does so
// stochastically. Given j, the chance of being lost or late rises with j and falls with sμ.
// With other service and endless patience, 1/loss = (1/B − 1)·eᵏʸ + (eᵏʸ − 1)/y · y/(1−ρ) + 1, for the y
// of logDecay and a k that no size changes. Each factor rises with y, the last since ρ is convex
// in y. The odds of waiting are (1 + (1 − e⁻ᵏʸ)/y · yρ/(1−ρ))/(1/B − 1), where yρ/(1−ρ) falls with y
// since 1/ρ is convex in y too. In overload the same holds with a y in proportion to −log ρ.
// The other figures are not declared there.
//
// Mean. The wait of those who are served has a density in proportion to
// e^(−sμt − t/θ)·Σⱼ (γθ(1 − e^(−t/θ)))ʲ/j!, and an atom at 0 in proportion to (1/B − 1)/(sμ). A higher μ
// or s, or a lower γ, moves it down in the likelihood-ratio order.
//
// Jobs, Utilization. The number of jobs falls with μ and rises with γ by the same ratios.
// More servers may hold more jobs.
func (f Finite) Properties(load *Load, _ int) Properties {
	poisson := load.Burstiness == 0
	exponential := f.ServiceSCV == 1 && load.SameWork()
	exact := poisson && (exponential || f.Room == 0)
	p := Properties{SharedWait: true, ExactMeans: exact, ExactTimes: exact, ExactJobs: exact, FirstCome: true}
	p.Jobs = Monotone{Rate: true, Load: poisson}
	wholeJobs := poisson && (exponential || f.Room == 0 || f.impatient())
	switch {
	case wholeJobs:
		p.Mean.Monotone, p.Loss, p.Time, p.Utilization = Always, Always, Always, p.Jobs
	case !f.impatient():
		p.Loss = Monotone{Rate: true, Servers: true, Load: poisson}
	}
	if f.Room == 0 {
		p.Mean, p.Variance = wellShaped, wellShaped
	}
	return p
}

func (f Finite) impatient() bool { return !math.IsInf(f.Patience, 1) }

// lump is the number of waiting jobs that count as one exponential job. In heavy traffic that
// is (1+c)/2, for the scv c of service, times the peakedness.
func (f Finite) lump(q Queue) float64 {
	scv, peakedness := q.Variability(f.ServiceSCV), q.peakedness(f.ServiceSCV)
	heavy := peakedness * (1 + scv) / 2
	switch {
	case f.Room == 0:
		return 1
	case f.decays(q):
		// The loss then falls with the room at its true rate, which matters where it is rare.
		return peakedness * -math.Log(q.intensity()) / logDecay(q.intensity(), scv).Value
	case f.impatient() && !math.IsInf(f.Room, 1):
		// The proofs need a whole number of lumps, which no size changes.
		return f.Room / max(1, math.Round(f.Room/heavy))
	}
	return heavy
}

// decays reports whether the lengths of the queue fall off by logDecay, and that is not simply ρ.
// In overload the loss hardly depends on it, and a lump that no rate changes keeps the wait smooth.
func (f Finite) decays(q Queue) bool {
	return !f.impatient() && q.intensity() < 1 && q.Variability(f.ServiceSCV) != 1
}

func (f Finite) Loss(q Queue) Jet {
	return differentiate(q, func(q Queue) float64 {
		if f.alwaysBusy(q) {
			return 1 - 1/q.intensity()
		}
		return f.arrival(q).loss()
	})
}

// alwaysBusy reports whether overload as good as never leaves a server free. That saves listing
// a long queue, where bounds try many rates. The odds of a free server against an empty room are
// below 1/(ρ−1), and each of the first places is likelier than the one before by at least a ratio.
func (f Finite) alwaysBusy(q Queue) bool {
	rho := q.intensity()
	if rho <= 1 {
		return false
	}
	capacity := q.Arrivals / rho
	places := min(f.Room, (q.Arrivals-capacity)*f.Patience/2)
	ratio := q.Arrivals / (capacity + places/f.Patience)
	return math.Floor(places/f.lump(q))*math.Log(ratio)+math.Log(rho-1) > -math.Log(unlikely)
}

func (f Finite) WaitProbability(q Queue) Jet {
	return differentiate(q, func(q Queue) float64 {
		a := f.arrival(q)
		return min(1, a.blocked+floats.Sum(a.joins))
	})
}

func (f Finite) MeanWait(q Queue) Jet {
	return differentiate(q, func(q Queue) float64 {
		mean, _ := f.arrival(q).wait()
		return mean
	})
}

func (f Finite) Wait(q Queue) (mean, variance Jet) {
	return f.MeanWait(q), differentiate(q, func(q Queue) float64 {
		_, variance := f.arrival(q).wait()
		return variance
	})
}

func (f Finite) VisitTime(q Queue) VisitTime {
	return newDifferenced(q, f.arrival(q).atOnce, func(q Queue) lackOf { return afterWait(q, f.arrival(q).lack) })
}

func (f Finite) LogEmpty(q Queue) Jet      { return f.count(q).logEmpty() }
func (f Finite) JobCount(q Queue) JobCount { return f.count(q) }

// count has the ratios γ/(min(n, s)·μ + (n−s)⁺/θ), to a power as in burstyCount.
func (f Finite) count(q Queue) *countTable {
	serving, waiting := 1/q.peakedness(f.ServiceSCV), 1/f.lump(q)
	service := q.Arrivals / max(q.Offered(), 1e-300)
	var decay Jet
	if f.decays(q) {
		decay = logDecay(q.intensity(), q.Variability(f.ServiceSCV))
	}
	return birthDeath{last: q.Servers + int(min(f.Room, 1<<60)), logRatio: func(n int) Jet {
		if n > q.Servers && f.decays(q) {
			return decay.Scaled(-serving)
		}
		finishing := float64(q.Busy(n)) * service
		leaving := finishing + float64(n-q.Busy(n))/f.Patience
		ratio := Jet{Value: math.Log(q.Arrivals / leaving), Slope: -finishing / leaving}
		if n > q.Servers {
			return ratio.Scaled(waiting)
		}
		return ratio.Scaled(serving)
	}}.table()
}
