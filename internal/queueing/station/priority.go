package station

import (
	"math/cmplx"

	"github.com/headroom/headroom/internal/queueing/numeric"
)

// Priority is M/G/s at which the waiting job of the best priority starts next, and no job
// in service is interrupted. While all servers are busy, jobs wait as at one server s times
// as fast. That is exact at one server, or if all classes share one exponential service time.
type Priority struct {
	lossless
	// ServiceSCV is the squared coefficient of variation of the service time of a given work.
	ServiceSCV float64
	// level is the priority of the class whose figures are given.
	level int
}

func (p Priority) SCV() float64 { return p.ServiceSCV }

func (p Priority) For(class Class) Station {
	p.level = class.Priority
	return p
}

// anyOrder is the same queue with no regard to priority. The two hold the same number of jobs
// if all share one exponential service time, and else that serves as an estimate.
func (p Priority) anyOrder() FCFS { return FCFS{ServiceSCV: p.ServiceSCV} }

// Properties builds on those of FCFS.
//
// Mean. It is C times 1/(sμ) and two factors 1/(1−σ), each of which falls with s and μ and is
// convex in log μ. For a whole s, C is convex in ρ (Lee and Cohen, 1983), and so is the product.
//
// Time. A job that waits first waits for the work ahead of it. The tail of that is the tail of
// a residual service time convolved with Σₙ σⁿ·R₊*ⁿ, which rises with σ. Then it waits for the busy
// periods of the better jobs that came meanwhile. Both shrink with more capacity or fewer arrivals.
//
// The classes do not leave as Poisson streams, so there is no product form.
func (p Priority) Properties(load *Load, servers int) Properties {
	plain := p.anyOrder().Properties(load, servers)
	return Properties{
		Mean: Shape{Always, load.Burstiness == 0, true}, Loss: plain.Loss, Utilization: Always, Time: Always, Jobs: plain.Jobs,
		ExactMeans: plain.ExactMeans, ExactTimes: plain.ExactTimes, ExactJobs: plain.Markov,
	}
}

func (p Priority) WaitProbability(q Queue) Jet { return p.anyOrder().WaitProbability(q) }
func (p Priority) LogEmpty(q Queue) Jet        { return p.anyOrder().LogEmpty(q) }
func (p Priority) JobCount(q Queue) JobCount   { return p.anyOrder().JobCount(q) }

// goesBefore reports whether one priority is served before another.
func goesBefore(a, b int) bool { return a > 0 && (b == 0 || a < b) }

// unranked is a level that goes neither before nor after any priority.
const unranked = -1

// ahead returns the load of the better classes, and that of those together with the station's own.
func (p Priority) ahead(load *Load) (better, upTo Load) {
	for _, class := range load.Mix {
		if goesBefore(class.Priority, p.level) {
			better.Add(class.Share*load.Arrivals, class.Work)
		}
		if !goesBefore(p.level, class.Priority) {
			upTo.Add(class.Share*load.Arrivals, class.Work)
		}
	}
	if load.Mix == nil {
		upTo = *load
	}
	return better, upTo
}

func (p Priority) MeanWait(q Queue) Jet {
	mean, _ := p.Wait(q)
	return mean
}

// Wait has Cobham's mean R/((1−σ₋)(1−σ)), where σ₋ and σ are the utilizations by the better
// classes and by those up to this one, and Kesten and Runnenburg's second moment.
func (p Priority) Wait(q Queue) (mean, variance Jet) {
	better, upTo := p.ahead(q.Load)
	c, lump := p.ServiceSCV, q.peakedness(p.ServiceSCV)
	perCapacity := perRate(1 / q.Capacity())
	stretch := func(l *Load) Jet { return Jet{Value: 1}.Plus(perCapacity.Scaled(-l.Work)).Inverse() }
	byBetter, byAll := stretch(&better), stretch(&upTo)
	// scale is the time that a unit of work takes, with the better jobs that come meanwhile.
	scale := perCapacity.Times(byBetter).Scaled(lump)
	mean = waitProbability(q, lump).Times(scale).Times(byAll).Scaled(q.Work2 * (1 + c) / (2 * q.Work))

	skew := Jet{Value: q.Work3 * (1 + 2*c) * 2 / (3 * q.Work2)}
	queued := byAll.Scaled(upTo.Work2).Plus(byBetter.Scaled(better.Work2)).Times(perCapacity).Scaled(1 + c)
	return mean, mean.Times(scale.Times(skew.Plus(queued)).Plus(mean.Scaled(-1)))
}

func (p Priority) VisitTime(q Queue) VisitTime {
	return newDifferenced(q, 1-p.WaitProbability(q).Value, func(q Queue) lackOf {
		w := priorityWait{Priority: p, q: q, classes: q.Classes(), fast: service{q.Capacity(), p.ServiceSCV}}
		waiting, lump := p.WaitProbability(q).Value, q.peakedness(p.ServiceSCV)
		return afterWait(q, func(z complex128) complex128 {
			return numeric.Scaled(waiting, w.lackIfWaiting(numeric.Scaled(lump, z)))
		})
	})
}

// priorityWait works out the transform of one class's wait at the one fast server.
type priorityWait struct {
	Priority
	q       Queue
	classes []Class
	fast    service
}

// lackIfWaiting is about the jobs that wait: (1 − R(y))/(1 − σ·R₊(y)). R and R₊ are
// the transforms of the residual service time over all classes, and over those up to this one.
func (w *priorityWait) lackIfWaiting(z complex128) complex128 {
	y := w.withBusyPeriods(z)
	var all, upTo complex128
	for _, class := range w.classes {
		part := numeric.Scaled(class.Share*w.q.Arrivals, w.fast.transform(class.Work, y).Lack)
		if all += part; !goesBefore(w.level, class.Priority) || len(w.classes) == 1 {
			upTo += part
		}
	}
	return (y - numeric.Scaled(1/w.q.intensity(), all)) * numeric.Inverse(y-upTo)
}

// withBusyPeriods returns the y at which a time has the transform that it has at z once the
// better jobs that come meanwhile have been served: y = z + Σ γ(1 − B(y)) over those classes
// (Takács). It is Newton's method, with a step of plain iteration wherever that strays.
func (w *priorityWait) withBusyPeriods(z complex128) complex128 {
	y := z
	for range 200 {
		next, slope := z, complex(0, 0)
		for _, class := range w.classes {
			if goesBefore(class.Priority, w.level) {
				arrivals, service := class.Share*w.q.Arrivals, w.fast.transform(class.Work, y)
				next += numeric.Scaled(arrivals, service.Lack)
				slope += numeric.Scaled(arrivals, (1-service.Lack)*service.Slope)
			}
		}
		if cmplx.Abs(next-y) <= 4e-16*cmplx.Abs(y) {
			break
		}
		if newton := y + (next-y)*y/(y-slope); real(newton) >= real(z) {
			next = newton
		}
		y = next
	}
	return y
}
