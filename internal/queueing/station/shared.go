package station

import (
	"cmp"

	"github.com/headroom/headroom/internal/queueing/numeric"
)

// Shared is processor sharing: n jobs share min(n, s) servers equally. The wait of a visit
// is its time less its own service time.
type Shared struct {
	lossless
	// ServiceSCV is the squared coefficient of variation of the service time of a given work.
	ServiceSCV float64
	// work is that of the class whose figures are given. Zero means the mean of all.
	work float64
}

func (s Shared) SCV() float64 { return s.ServiceSCV }

func (s Shared) For(class Class) Station {
	s.work = class.Work
	return s
}

// Properties follow from the queue's insensitivity (Baskett, Chandy, Muntz and Palacios): it
// holds as many jobs as M/M/s at the same load, whatever the service times, and has its
// product form. The mean wait is that of M/M/s times the class's share of the mean work.
//
// Variance. At one server it is a power series in ρ with positive coefficients, over μ².
//
// Time. With exponential service, follow one job among n others. A higher rate, more
// servers or fewer arrivals lower n on every path of a coupling, and raise the job's share of
// a server at each n. With other service the distribution is fitted, and nothing is declared.
func (s Shared) Properties(load *Load, servers int) Properties {
	poisson := load.Burstiness == 0
	exponential := poisson && s.ServiceSCV == 1 && load.SameWork()
	p := Properties{
		Mean: wellShaped, Loss: Always, Utilization: Always, Jobs: Monotone{Rate: true, Servers: poisson, Load: poisson},
		ExactMeans: poisson, ExactTimes: exponential, ExactJobs: poisson, ProductForm: poisson, Markov: exponential,
	}
	if servers == 1 && poisson {
		p.Variance = Shape{Monotone: Monotone{Rate: true, Load: true}, Convex: true}
	}
	if exponential {
		p.Time = Always
	}
	return p
}

func (s Shared) WaitProbability(q Queue) Jet { return waitProbability(q, q.peakedness(s.ServiceSCV)) }

// exponential returns the queue with one exponential service time, and the station for it.
func (s Shared) exponential(q Queue) (FCFS, Queue) {
	load := &Load{Burstiness: 2 * (q.peakedness(s.ServiceSCV) - 1)}
	load.Add(q.Arrivals, q.Work/q.Arrivals)
	kind := FCFS{ServiceSCV: 1}
	return kind, Queue{kind, load, q.Size}
}

func (s Shared) LogEmpty(q Queue) Jet {
	kind, same := s.exponential(q)
	return kind.LogEmpty(same)
}

func (s Shared) JobCount(q Queue) JobCount {
	kind, same := s.exponential(q)
	return kind.JobCount(same)
}

func (s Shared) workAt(q Queue) float64 { return cmp.Or(s.work, q.Work/q.Arrivals) }

// MeanWait is the service time times C/(s−a).
func (s Shared) MeanWait(q Queue) Jet {
	perSpare := 1 / (q.Capacity() - q.Work)
	stretch := q.Capacity() * perSpare
	return s.WaitProbability(q).Times(fromLog(q.peakedness(s.ServiceSCV)*s.workAt(q)*perSpare, -stretch, stretch*(stretch-1)))
}

// Wait is exact for exponential service. A visit takes about its service time S times a
// factor that the other jobs decide, so for other service the second moment of its time is
// that for exponential service in the proportion of E[S²].
func (s Shared) Wait(q Queue) (mean, variance Jet) {
	mean = s.MeanWait(q)
	service := perRate(s.workAt(q) / q.Rate)
	// The time is S + W, and E[S·W] = E[S²]·E[W]/E[S]: the wait is in proportion to the work.
	covariance := service.Times(mean).Scaled(s.ServiceSCV)
	square := mean.Times(service).Times(s.waitSpread(q)).Scaled((1 + s.ServiceSCV) / 2)
	return mean, square.Plus(mean.Times(mean).Scaled(-1)).Plus(covariance.Scaled(2))
}

// waitSpread is E[W²]/(E[W]·E[S]) for exponential service. At M/M/1 it follows from the
// variance (2+ρ)/((2−ρ)(μ−γ)²) of the whole time.
func (s Shared) waitSpread(q Queue) Jet {
	lump := q.peakedness(s.ServiceSCV)
	if q.Servers == 1 {
		rho := perRate(q.intensity())
		less := func(x float64) Jet { return Jet{Value: x}.Plus(rho.Scaled(-1)) }
		return Jet{Value: 1}.Plus(rho.Times(less(2))).Times(less(2).Times(less(1)).Inverse()).Scaled(2 * lump)
	}
	return differentiate(q, func(q Queue) float64 { return lump * newTaggedJob(q).waitSpread() })
}

func (s Shared) VisitTime(q Queue) VisitTime {
	if s.Properties(q.Load, q.Servers).ExactTimes {
		return newDifferenced(q, 1-newTaggedJob(q).everWaits(), func(q Queue) lackOf {
			job, service := newTaggedJob(q), q.Offered()/q.Arrivals
			return func(work float64, z complex128) complex128 { return job.lack(numeric.Scaled(service, z), work == 0) }
		})
	}
	return newDifferenced(q, 1-s.fit(q).waiting, func(q Queue) lackOf { return s.fit(q).lack })
}

// gammaFit takes a visit's time as gamma, and its wait as gamma for those that wait, each
// with the two moments of Wait.
type gammaFit struct {
	time, wait gammaTime
	waiting    float64
}

type gammaTime struct{ mean, scv float64 }

func (g gammaTime) lack(z complex128) complex128 {
	less1, _ := gammaTransform(numeric.Scaled(g.mean, z), g.scv)
	return -less1
}

func (f gammaFit) lack(work float64, z complex128) complex128 {
	if work == 0 {
		return numeric.Scaled(f.waiting, f.wait.lack(z))
	}
	return f.time.lack(z)
}

func (s Shared) fit(q Queue) gammaFit {
	job, lump, c := newTaggedJob(q), q.peakedness(s.ServiceSCV), s.ServiceSCV
	service, wait := s.workAt(q)/q.Rate, s.MeanWait(q).Value
	square := wait * service * lump * job.waitSpread() * (1 + c) / 2
	variance := c*service*service + max(square-wait*wait, 0) + 2*c*service*wait
	f := gammaFit{time: gammaTime{service + wait, variance / (service + wait) / (service + wait)}}
	if square > 0 {
		// Bursts raise the chance of ever waiting as they raise that of finding no server free.
		f.waiting = s.WaitProbability(q).Value
		if poisson := waitProbability(q, 1).Value; poisson > 0 {
			f.waiting *= max(1, job.everWaits()/poisson)
		}
		f.waiting = min(1, max(f.waiting, wait/square*wait))
		f.wait = gammaTime{wait / f.waiting, max(0, f.waiting*square/wait/wait-1)}
	}
	return f
}
