package station

import "math"

// Term is a weighted sum of one queue's figures. The optimizer's lower bounds are
// sums of terms, and need [Properties.Convex] and [Properties.Moments].
type Term struct {
	// Wait and WaitVariance weigh the mean and variance of the wait.
	Wait, WaitVariance float64
	// Service, ServiceSquared and LogService weigh 1/rate, its square and its logarithm.
	Service, ServiceSquared, LogService float64
	// LogEmpty weighs −log P(no job is present).
	LogEmpty float64
}

// At evaluates the term on a queue with traffic. It is +Inf if that is unstable.
func (t *Term) At(q Queue) Jet {
	if !q.Stable() {
		return Jet{Value: math.Inf(1)}
	}
	var sum Jet
	switch {
	case t.WaitVariance != 0:
		mean, variance := q.Station.Wait(q)
		sum = mean.Scaled(t.Wait).Plus(variance.Scaled(t.WaitVariance))
	case t.Wait != 0:
		sum = q.Station.MeanWait(q).Scaled(t.Wait)
	}
	if t.Service != 0 || t.ServiceSquared != 0 {
		service := 1 / q.Rate
		once, twice := t.Service*service, t.ServiceSquared*service*service
		sum = sum.Plus(Jet{once + twice, -once - 2*twice, once + 4*twice})
	}
	if t.LogService != 0 {
		sum = sum.Plus(Jet{Value: -t.LogService * math.Log(q.Rate), Slope: -t.LogService})
	}
	if t.LogEmpty != 0 {
		sum = sum.Plus(q.Station.LogEmpty(q).Scaled(t.LogEmpty))
	}
	return sum
}

// Scaled returns k·t.
func (t Term) Scaled(k float64) Term {
	return Term{k * t.Wait, k * t.WaitVariance, k * t.Service, k * t.ServiceSquared, k * t.LogService, k * t.LogEmpty}
}

// Plus returns t + u.
func (t Term) Plus(u Term) Term {
	return Term{t.Wait + u.Wait, t.WaitVariance + u.WaitVariance, t.Service + u.Service,
		t.ServiceSquared + u.ServiceSquared, t.LogService + u.LogService, t.LogEmpty + u.LogEmpty}
}

// Split returns the parts with positive and with negative weights. The first is
// convex and falls as the rate grows; the second is concave and rises.
func (t Term) Split() (convex, concave Term) {
	convex = Term{max(t.Wait, 0), max(t.WaitVariance, 0), max(t.Service, 0),
		max(t.ServiceSquared, 0), max(t.LogService, 0), max(t.LogEmpty, 0)}
	return convex, t.Plus(convex.Scaled(-1))
}
