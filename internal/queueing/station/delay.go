package station

import (
	"math/cmplx"

	"github.com/headroom/headroom/internal/queueing/numeric"
)

// Delay is a pure delay, M/G/∞: every job is served at once. Its Size has Infinite servers.
type Delay struct {
	lossless
	// ServiceSCV is the squared coefficient of variation of the service time of a given work.
	ServiceSCV float64
}

func (d Delay) SCV() float64 { return d.ServiceSCV }

// Properties follow from two facts: a visit takes work·G/μ for a gamma variable G, whose
// logarithm has a log-concave density; and the number of jobs is Poisson with mean γ·E[S]
// whatever the distribution of S (Palm's theorem), with Poisson departures.
func (d Delay) Properties(load *Load, _ int) Properties {
	alike, poisson := load.SameWork(), load.Burstiness == 0
	return Properties{
		Mean: wellShaped, Variance: wellShaped, Loss: Always, Utilization: Always, Time: Always,
		Jobs:     Monotone{Rate: true, Servers: true, Load: poisson},
		Scalable: poisson, SharedWait: true, ExactMeans: true, ExactTimes: true, ExactJobs: poisson, ProductForm: poisson,
		Markov: poisson && alike && d.ServiceSCV == 1, FirstCome: true, KeepsOrder: alike && d.ServiceSCV == 0, PureDelay: true,
	}
}

func (d Delay) For(Class) Station             { return d }
func (Delay) WaitProbability(Queue) Jet       { return Jet{} }
func (Delay) MeanWait(Queue) Jet              { return Jet{} }
func (Delay) Wait(Queue) (mean, variance Jet) { return Jet{}, Jet{} }
func (Delay) VisitTime(q Queue) VisitTime     { return serviceAlone{serviceAt(q)} }

func (Delay) LogEmpty(q Queue) Jet {
	if q.Burstiness != 0 {
		return burstyCount(q).logEmpty()
	}
	return perRate(q.Offered())
}

func (Delay) JobCount(q Queue) JobCount {
	if q.Burstiness != 0 {
		return burstyCount(q)
	}
	return &poisson{mean: q.Offered()}
}

// poisson is the number of jobs at a pure delay.
type poisson struct{ mean, base float64 }

func (p *poisson) Tilt(z Point) float64 {
	p.base = p.mean * real(z.Less1)
	return p.base
}

func (p *poisson) Around(z Point) (ratio, slope complex128) {
	log := numeric.Scaled(p.mean, z.Less1)
	return cmplx.Exp(log - complex(p.base, 0)), -log
}

func (p *poisson) Tail(k int) Tail { return Tail{Of: p, From: k} }
