package station

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/numeric"
)

func (f FCFS) VisitTime(q Queue) VisitTime {
	rho := f.Utilization(q)
	if q.Servers == 1 && !f.exponential(q.Load) {
		return &oneServerTime{service: serviceAt(q), arrivals: q.Arrivals, rho: rho, classes: q.Classes()}
	}
	ifWaiting := f.meanIfWaiting(q)
	wait := exponentialWait{service: serviceAt(q), drain: 1 / ifWaiting.Value, stretch: q.Capacity() / (q.Capacity() - q.Work)}
	if q.Servers == 1 {
		wait.waiting = Jet{Value: rho, Slope: -rho}
		return &memorylessTime{wait}
	}
	wait.waiting = ErlangC(q.Servers, q.Offered())
	return &wait
}

// exponentialWait is a visit at which the jobs that wait do so for an exponential time.
type exponentialWait struct {
	service
	// waiting is the probability of having to wait.
	waiting Jet
	// drain is the rate of that time, and stretch the slope of its logarithm.
	drain, stretch float64
}

func (w *exponentialWait) Transform(work float64, z complex128) Transform {
	share := z * numeric.Inverse(z+complex(w.drain, 0))
	lack := numeric.Scaled(w.waiting.Value, share)
	change := share * (numeric.Scaled(w.waiting.Value*w.stretch, 1-share) - complex(w.waiting.Slope, 0))
	return w.transform(work, z).Then(Transform{lack, change * numeric.Inverse(1-lack)})
}

func (w *exponentialWait) Extend(work float64, z, lacks []complex128) { extend(w, work, z, lacks) }

func (w *exponentialWait) Tail(work, t float64) (tail Jet, density float64, closed bool) {
	lasting := math.Exp(-w.drain * t)
	tail = w.waiting.Times(Jet{Value: lasting, Slope: -lasting * t * w.drain * w.stretch})
	return tail, tail.Value * w.drain, work == 0
}

func (w *exponentialWait) NoWait() float64 { return 1 - w.waiting.Value }

// memorylessTime is a visit to M/M/1, where wait and service together are exponential
// with the rate of the wait.
type memorylessTime struct{ exponentialWait }

func (m *memorylessTime) Transform(work float64, z complex128) Transform {
	if work == 0 {
		return m.exponentialWait.Transform(0, z)
	}
	lack := z * numeric.Inverse(z+complex(m.drain, 0))
	return Transform{lack, numeric.Scaled(m.stretch, lack)}
}

func (m *memorylessTime) Extend(work float64, z, lacks []complex128) {
	if work == 0 {
		m.exponentialWait.Extend(0, z, lacks)
		return
	}
	drain := complex(m.drain, 0)
	for k := range z {
		lacks[k] = (z[k] + drain*lacks[k]) * numeric.Inverse(z[k]+drain)
	}
}

func (m *memorylessTime) Tail(work, t float64) (tail Jet, density float64, closed bool) {
	whole := m.exponentialWait
	if work > 0 {
		whole.waiting = Jet{Value: 1}
	}
	return whole.Tail(0, t)
}

// oneServerTime is a visit to M/G/1. By Pollaczek and Khinchine the wait has the
// transform (1−ρ)/(1−R), where R/ρ is that of the residual service time.
type oneServerTime struct {
	service
	arrivals, rho float64
	classes       []Class
}

func (o *oneServerTime) Transform(work float64, z complex128) Transform {
	own := o.transform(work, z)
	var residual, change complex128
	for _, c := range o.classes {
		other := own
		if work == 0 || len(o.classes) > 1 {
			other = o.transform(c.Work, z)
		}
		residual -= numeric.Scaled(c.Share, other.Lack)
		change += numeric.Scaled(c.Share, (1-other.Lack)*other.Slope)
	}
	factor := numeric.Scaled(-o.arrivals, numeric.Inverse(z))
	residual *= factor
	pole := numeric.Inverse(1 - residual)
	return own.Then(Transform{(complex(o.rho, 0) - residual) * pole, complex(o.rho/(1-o.rho), 0) + change*factor*pole})
}

// Extend has a loop of its own for the wait at M/D/1, the queue of packet networks. From
// one sample to the next, e^−zD turns by the same angle, so it needs no exponentials.
func (o *oneServerTime) Extend(work float64, z, lacks []complex128) {
	constantWait := work == 0 && o.scv == 0 && len(o.classes) == 1
	if !constantWait || len(z) < 2 {
		extend(o, work, z, lacks)
		return
	}
	service := o.classes[0].Work / o.rate
	stride := (imag(z[len(z)-1]) - imag(z[0])) / float64(len(z)-1)
	less1, turning := numeric.Expm1(numeric.Scaled(-service, z[0])), numeric.Expm1(complex(0, -service*stride))
	for k := range z {
		arriving := numeric.Scaled(o.arrivals, less1)
		lacks[k] += (1 - lacks[k]) * (numeric.Scaled(o.rho, z[k]) + arriving) * numeric.Inverse(z[k]+arriving)
		less1 += turning * (1 + less1)
	}
}

func (*oneServerTime) Tail(_, _ float64) (Jet, float64, bool) { return Jet{}, 0, false }
func (o *oneServerTime) NoWait() float64                      { return 1 - o.rho }
