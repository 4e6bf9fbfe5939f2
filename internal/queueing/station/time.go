package station

import "github.com/headroom/headroom/internal/queueing/numeric"

// VisitTime is the distribution of the time that a visit takes: the wait, and then the
// service of some work. A work of 0 stands for the wait alone. It is not safe for
// concurrent use.
type VisitTime interface {
	// Transform returns the Laplace transform at z, to which visits that are lost add
	// nothing. It may leave out the slope unless that is asked for.
	Transform(work float64, z complex128, withSlope bool) Transform
	// Extend adds the visit to a time whose transform lacks lacks[k] of 1 at z[k]. The z
	// are evenly spaced on a vertical line. Most of the optimizer's time goes here.
	Extend(work float64, z, lacks []complex128)
	// Tail returns P(T > t) and the density at t > 0, where they have a closed form.
	Tail(work, t float64) (tail Jet, density float64, closed bool)
	// NoWait is the probability that a job starts at once.
	NoWait() float64
}

// Transform is E[e^−zT] for a time T, as what it lacks of 1, which keeps small tails
// precise. Slope is that of its logarithm.
type Transform struct{ Lack, Slope complex128 }

// Then returns the transform of the sum of two independent times.
func (a Transform) Then(b Transform) Transform {
	return Transform{a.Lack + b.Lack - a.Lack*b.Lack, a.Slope + b.Slope}
}

// extend is [VisitTime.Extend] for a time that has no faster way.
func extend(t VisitTime, work float64, z, lacks []complex128) {
	for k := range z {
		lacks[k] += (1 - lacks[k]) * t.Transform(work, z[k], false).Lack
	}
}

// service gives the time that a server takes over some work.
type service struct{ rate, scv float64 }

func serviceAt(q Queue) service { return service{q.Rate, q.Station.SCV()} }

func (s service) transform(work float64, z complex128) Transform {
	if work == 0 {
		return Transform{}
	}
	less1, slope := gammaTransform(numeric.Scaled(work/s.rate, z), s.scv)
	return Transform{-less1, slope}
}

// gammaTransform returns E[e^−zS] − 1 for a gamma time S of mean 1 and the given
// squared coefficient of variation, and the slope of log E[e^−zS] as the rate of
// service grows.
func gammaTransform(z complex128, scv float64) (less1, slope complex128) {
	switch scv {
	case 0:
		return numeric.Expm1(-z), z
	case 1:
		slope = z * numeric.Inverse(1+z)
		return -slope, slope
	}
	spread := numeric.Scaled(scv, z)
	return numeric.Expm1(numeric.Scaled(-1/scv, numeric.Log1p(spread))), z * numeric.Inverse(1+spread)
}

// serviceAlone is a visit without a wait.
type serviceAlone struct{ service }

func (s serviceAlone) Transform(work float64, z complex128, _ bool) Transform {
	return s.transform(work, z)
}
func (s serviceAlone) Extend(work float64, z, lacks []complex128) { extend(s, work, z, lacks) }
func (serviceAlone) Tail(work, _ float64) (Jet, float64, bool)    { return Jet{}, 0, work == 0 }
func (serviceAlone) NoWait() float64                              { return 1 }

// lackOf returns what the transform of a visit's time lacks of 1.
type lackOf func(work float64, z complex128) complex128

// differenced is a VisitTime whose slopes are found by a step in the rate.
type differenced struct {
	q Queue
	// prepare returns the transform for a queue. faster is nil until a slope is asked for.
	prepare      func(Queue) lackOf
	here, faster lackOf
	noWait       float64
}

func newDifferenced(q Queue, noWait float64, prepare func(Queue) lackOf) *differenced {
	return &differenced{q: q, prepare: prepare, here: prepare(q), noWait: noWait}
}

func (d *differenced) Transform(work float64, z complex128, withSlope bool) Transform {
	t := Transform{Lack: d.here(work, z)}
	if !withSlope || t.Lack == 1 {
		return t
	}
	step := d.q.differenceStep() / 10
	if d.faster == nil {
		d.faster = d.prepare(d.q.scaled(step))
	}
	t.Slope = numeric.Scaled(1/step, t.Lack-d.faster(work, z)) * numeric.Inverse(1-t.Lack)
	return t
}

func (d *differenced) Extend(work float64, z, lacks []complex128) { extend(d, work, z, lacks) }
func (*differenced) Tail(_, _ float64) (Jet, float64, bool)       { return Jet{}, 0, false }
func (d *differenced) NoWait() float64                            { return d.noWait }

// afterWait returns the transform of a visit that is a wait and then an independent service.
func afterWait(q Queue, wait func(z complex128) (lack complex128)) lackOf {
	return func(work float64, z complex128) complex128 {
		return serviceAt(q).transform(work, z).Then(Transform{Lack: wait(z)}).Lack
	}
}

// ServiceTransform returns the transform of a gamma time with a given mean and scv.
func ServiceTransform(mean, scv float64, z complex128) Transform {
	return service{1, scv}.transform(mean, z)
}
