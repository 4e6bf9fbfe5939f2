// Package station holds the formulas for one queue with Poisson arrivals. Each kind
// of queue is a [Station], in files of its own. The rest of Headroom never asks what
// kind a queue is: it asks for figures, and for the [Properties] that it may rely on.
//
// A visit's service time is gamma with mean work/rate. Every slope is with respect to
// the logarithm of the rate.
package station

import "math"

// Station is a kind of queue, with the parameters that no design changes.
type Station interface {
	// SCV is the squared coefficient of variation of the service time of a given work.
	SCV() float64
	// Properties says what is true of a queue with this load and number of servers,
	// whatever its rate. All numbers from two on get the same answer.
	Properties(load *Load, servers int) Properties
	// Utilization is the share of time that a server is busy. The queue has a steady
	// state if that is below 1.
	Utilization(q Queue) float64

	// The methods below are given only stable queues with traffic.

	// MeanWait returns the mean of the wait, and Wait its variance too.
	MeanWait(q Queue) Jet
	Wait(q Queue) (mean, variance Jet)
	// LogEmpty is −log P(no job is present).
	LogEmpty(q Queue) Jet
	// VisitTime returns the distribution of the time that a visit takes.
	VisitTime(q Queue) VisitTime
	// JobCount returns the stationary distribution of the number of jobs present.
	JobCount(q Queue) JobCount
}

// Infinite is the number of servers of a pure delay, which has one for every job.
const Infinite = 0

// Size is what is bought of a resource.
type Size struct {
	// Rate is the work that one server does in a second: jobs, or bits.
	Rate    float64
	Servers int
}

// Capacity is the work that all servers together can do in a second.
func (s Size) Capacity() float64 {
	if s.Servers == Infinite {
		return math.Inf(1)
	}
	return s.Rate * float64(s.Servers)
}

// Busy is the number of servers that some jobs keep busy.
func (s Size) Busy(jobs int) int {
	if s.Servers == Infinite {
		return jobs
	}
	return min(jobs, s.Servers)
}

// Queue is a station with a load and a size.
type Queue struct {
	Station Station
	*Load
	Size
}

// Properties returns what is true of the queue at any rate.
func (q Queue) Properties() Properties { return q.Station.Properties(q.Load, q.Servers) }

// Offered is the mean number of servers that the load would keep busy.
func (q Queue) Offered() float64 {
	if q.Work == 0 {
		return 0
	}
	return q.Work / q.Rate
}

// Utilization is the share of time that a server is busy: 0 for a pure delay.
func (q Queue) Utilization() float64 { return q.Station.Utilization(q) }

// Stable reports whether the queue has a steady state.
func (q Queue) Stable() bool { return q.Capacity() > q.Work || q.Work == 0 }

// Wait returns the mean and variance of the wait: +Inf if the queue is unstable.
func (q Queue) Wait() (mean, variance float64) {
	switch {
	case q.Work == 0:
		return 0, 0
	case !q.Stable():
		return math.Inf(1), math.Inf(1)
	}
	m, v := q.Station.Wait(q)
	return m.Value, v.Value
}

// VisitTime returns the distribution of a visit's time at a stable queue. The rate may be +Inf.
func (q Queue) VisitTime() VisitTime {
	if q.Offered() == 0 {
		return serviceAlone{serviceAt(q)}
	}
	return q.Station.VisitTime(q)
}
