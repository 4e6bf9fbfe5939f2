package station

import "math"

// Queue is a station with a load and the size that serves it. Where there are replicas it
// is one of them, with its share of the load, and Replicas says how many like it there are.
type Queue struct {
	Station Station
	*Load
	Size
}

// Properties returns what is true of the queue at any rate.
func (q Queue) Properties() Properties { return q.Station.Properties(q.Load, q.Servers) }

// Capacity is the work a second that this one queue can do.
func (q Queue) Capacity() float64 { return Size{Rate: q.Rate, Servers: q.Servers}.Capacity() }

// Offered is the mean number of servers that the load would keep busy.
func (q Queue) Offered() float64 {
	if q.Work == 0 {
		return 0
	}
	return q.Work / q.Rate
}

// intensity is ρ, the offered load for each server: 0 for a pure delay.
func (q Queue) intensity() float64 {
	if q.Servers == Infinite {
		return 0
	}
	return q.Offered() / float64(q.Servers)
}

// Stable reports whether the queue has a steady state.
func (q Queue) Stable() bool {
	return q.hasSpare() || q.Servers == Infinite || q.Work == 0 || q.Rate > 0 && q.Station.Sheds()
}

// hasSpare is the usual reason to be stable. Inner loops ask it first, since it copies no Queue.
func (q *Queue) hasSpare() bool { return q.Rate*float64(q.Servers) > q.Load.Work }

// Utilization is the share of time that a server is busy: 0 for a pure delay, and 1 or
// more exactly where the queue is unstable.
func (q Queue) Utilization() float64 {
	if !q.Station.Sheds() || q.Rate == 0 {
		return q.intensity()
	}
	return min(q.intensity()*(1-q.Loss()), math.Nextafter(1, 0))
}

// Headroom is the share of the rate that the queue could lose and still be stable.
func (q Queue) Headroom() float64 {
	if q.Station.Sheds() {
		return 1
	}
	return 1 - q.intensity()
}

// Loss is the share of visits that are lost. An unstable queue counts as losing none.
func (q Queue) Loss() float64 {
	if q.Work == 0 || !q.Stable() {
		return 0
	}
	return q.Station.Loss(q).Value
}

// Wait returns the mean and variance of the wait: +Inf if the queue is unstable.
func (q Queue) Wait() (mean, variance float64) {
	switch {
	case q.Work == 0:
		return 0, 0
	case !q.hasSpare() && !q.Stable():
		return math.Inf(1), math.Inf(1)
	}
	m, v := q.Station.Wait(q)
	return m.Value, v.Value
}

// MeanWait is Wait without the variance.
func (q Queue) MeanWait() float64 {
	switch {
	case q.Work == 0:
		return 0
	case !q.hasSpare() && !q.Stable():
		return math.Inf(1)
	}
	return q.Station.MeanWait(q).Value
}

// MeanWaitOfAll returns the mean wait over all classes of visit.
func (q Queue) MeanWaitOfAll() float64 {
	if q.Work == 0 || !q.Stable() || q.Properties().SharedWait {
		return q.MeanWait()
	}
	mean := 0.0
	for _, class := range q.Classes() {
		mean += class.Share * q.Station.For(class).MeanWait(q).Value
	}
	return mean
}

// MeanJobs returns the mean number of jobs present, at one replica.
func (q Queue) MeanJobs() float64 {
	switch {
	case q.Work == 0:
		return 0
	case q.Stable() && q.Station.Sheds():
		// Little's law would need the waits of those who give up.
		return q.Station.JobCount(q).(*countTable).mean()
	}
	return q.Offered() + q.Arrivals*q.MeanWaitOfAll()
}

// VisitTime returns the distribution of a visit's time at a stable queue. The rate may be +Inf.
func (q Queue) VisitTime() VisitTime {
	if q.Offered() == 0 {
		return serviceAlone{serviceAt(q)}
	}
	return q.Station.VisitTime(q)
}

// scaled returns the queue with its rate multiplied by e^logFactor.
func (q Queue) scaled(logFactor float64) Queue {
	q.Rate *= math.Exp(logFactor)
	return q
}

// differenceStep is a change in the logarithm of the rate over which figures are nearly linear.
func (q Queue) differenceStep() float64 {
	return 1e-5 * min(q.Headroom(), 1/math.Sqrt(float64(q.Servers)))
}

// differentiate returns the jet of a figure by central differences. It serves figures that
// are not declared convex, whose slopes only guide a search.
func differentiate(q Queue, figure func(Queue) float64) Jet {
	step := q.differenceStep()
	below, at, above := figure(q.scaled(-step)), figure(q), figure(q.scaled(step))
	return Jet{at, (above - below) / (2 * step), (above - 2*at + below) / (step * step)}
}
