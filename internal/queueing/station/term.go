package station

import "math"

// Term is a weighted sum of one queue's figures. The optimizer's lower bounds are
// sums of terms.
type Term struct {
	// Wait and WaitVariance weigh the mean and variance of the wait.
	Wait, WaitVariance float64
	// Service, ServiceSquared and LogService weigh 1/rate, its square and its logarithm.
	Service, ServiceSquared, LogService float64
	// LogEmpty weighs −log P(no job is present).
	LogEmpty float64
	// Loss weighs the share of visits that are lost.
	Loss float64
}

// At evaluates the term on a queue with traffic. It is +Inf if that is unstable.
func (t *Term) At(q Queue) Jet {
	if !q.hasSpare() && !q.Stable() {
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
	if t.Loss != 0 {
		sum = sum.Plus(q.Station.Loss(q).Scaled(t.Loss))
	}
	return sum
}

// Shape returns what is declared of all the figures that the term weighs, at a queue with
// these properties. Pooling is about the figures of the wait. The others rise with it
// wherever it is declared.
//
// Those of service alone are powers of the rate. With the product form, LogEmpty is the
// logarithm of Σₙ Πᵢ a/min(i, s). That is convex in log a, and at one capacity it rises with s.
func (t *Term) Shape(p *Properties) Shape {
	shape := wellShaped
	if t.Wait != 0 {
		shape = shape.And(p.Mean)
	}
	if t.WaitVariance != 0 {
		shape = shape.And(p.Variance)
	}
	if t.LogEmpty != 0 {
		shape = shape.And(Shape{p.Jobs, p.ProductForm, p.ProductForm})
	}
	if t.Loss != 0 {
		shape = shape.And(Shape{Monotone: p.Loss})
	}
	return shape
}

// Least returns a value that the term is never below, whatever the station and its size.
func (t Term) Least() float64 {
	if _, negative := t.Split(); negative != (Term{}) || t.LogService != 0 {
		return math.Inf(-1)
	}
	return 0
}

// Scaled returns k·t.
func (t Term) Scaled(k float64) Term {
	return Term{k * t.Wait, k * t.WaitVariance, k * t.Service, k * t.ServiceSquared, k * t.LogService, k * t.LogEmpty, k * t.Loss}
}

// Per returns t/k, in which a weight that equals k is exactly 1.
func (t Term) Per(k float64) Term {
	return Term{t.Wait / k, t.WaitVariance / k, t.Service / k, t.ServiceSquared / k, t.LogService / k, t.LogEmpty / k, t.Loss / k}
}

// Plus returns t + u.
func (t Term) Plus(u Term) Term {
	return Term{t.Wait + u.Wait, t.WaitVariance + u.WaitVariance, t.Service + u.Service,
		t.ServiceSquared + u.ServiceSquared, t.LogService + u.LogService, t.LogEmpty + u.LogEmpty, t.Loss + u.Loss}
}

// Split returns the parts with positive and with negative weights. Where the figures
// fall with capacity and are convex, so is the first; the second then rises and is concave.
func (t Term) Split() (positive, negative Term) {
	positive = Term{max(t.Wait, 0), max(t.WaitVariance, 0), max(t.Service, 0),
		max(t.ServiceSquared, 0), max(t.LogService, 0), max(t.LogEmpty, 0), max(t.Loss, 0)}
	return positive, t.Plus(positive.Scaled(-1))
}
