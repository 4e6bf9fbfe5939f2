// Package station holds the formulas for one first-come-first-served queue with
// Poisson arrivals. A visit's service time is gamma with mean work/rate.
package station

import "math"

// Infinite, as a number of servers, makes a queue a pure delay.
const Infinite = 0

// Size is what is bought of a resource.
type Size struct {
	// Rate is the work that one server does in a second: jobs, or bits.
	Rate    float64
	Servers int
}

// Load is the traffic at one queue.
type Load struct {
	// Arrivals is the number of visits a second.
	Arrivals float64
	// Work, Work2 and Work3 are Arrivals times the mean work of a visit, its
	// square and its cube.
	Work, Work2, Work3 float64
	// Mix lists the kinds of visit where they differ in work. Else it is nil.
	Mix []Class
}

// Class is a share of a queue's visits with the same mean work.
type Class struct{ Share, Work float64 }

// Add counts visits that arrive at the given rate and bring the given work.
func (l *Load) Add(arrivals, work float64) {
	l.Arrivals += arrivals
	l.Work += arrivals * work
	l.Work2 += arrivals * work * work
	l.Work3 += arrivals * work * work * work
}

// Classes returns the kinds of visit to a queue that has traffic.
func (l *Load) Classes() []Class {
	if l.Mix != nil {
		return l.Mix
	}
	return []Class{{Share: 1, Work: l.Work / l.Arrivals}}
}

// Queue is a load on a size.
type Queue struct {
	*Load
	// SCV is the squared coefficient of variation of one class's service time.
	SCV float64
	Size
}

// Offered is the mean number of busy servers.
func (q Queue) Offered() float64 {
	if q.Work == 0 {
		return 0
	}
	return q.Work / q.Rate
}

// Utilization is the share of time that a server is busy: 0 for a pure delay.
func (q Queue) Utilization() float64 {
	if q.Servers == Infinite {
		return 0
	}
	return q.Offered() / float64(q.Servers)
}

// Stable reports whether the queue has a steady state.
func (q Queue) Stable() bool { return q.Utilization() < 1 }

// Exponential reports whether all visits have one exponential service time.
func (q Queue) Exponential() bool { return q.SCV == 1 && q.Mix == nil }

// Wait returns the mean and variance of the wait: +Inf if the queue is unstable.
func (q Queue) Wait() (mean, variance float64) {
	switch {
	case q.Work == 0 || q.Servers == Infinite:
		return 0, 0
	case q.Rate*float64(q.Servers) <= q.Work:
		return math.Inf(1), math.Inf(1)
	case q.Servers == 1:
		mean = q.waitForOne().Value
		return mean, mean * (mean + q.skew())
	}
	m, v := q.wait()
	return m.Value, v.Value
}

// waitForOne is the mean wait at one server, by Pollaczek–Khinchine.
func (q Queue) waitForOne() Jet {
	inverse := 1 / (q.Rate * (q.Rate - q.Work))
	stretch := q.Rate * q.Rate * inverse
	return fromLog(q.Work2*(1+q.SCV)/2*inverse, -1-stretch, stretch*(stretch-1))
}

// skew is 2·E[S³]/(3·E[S²]). At one server, the variance of the wait is mean·(mean + skew).
func (q Queue) skew() float64 { return q.Work3 * (1 + 2*q.SCV) * 2 / (3 * q.Work2 * q.Rate) }

// wait is exact for one server. For several it is the M/M/s wait scaled to the
// mean residual service time, which is exact for exponential service alone. The
// queue must be stable and have traffic.
func (q Queue) wait() (mean, variance Jet) {
	if q.Servers == 1 {
		mean, skew := q.waitForOne(), q.skew()
		return mean, mean.Times(mean.Plus(Jet{skew, -skew, skew}))
	}
	capacity := q.Rate * float64(q.Servers)
	perSpare := 1 / (capacity - q.Work)
	stretch := capacity * perSpare
	ifWaiting := fromLog(q.Work2*(1+q.SCV)/(2*q.Work)*perSpare, -stretch, stretch*(stretch-1))
	mean = q.ErlangC().Times(ifWaiting)
	return mean, mean.Times(ifWaiting.Scaled(2).Plus(mean.Scaled(-1)))
}
