package station

import (
	"github.com/headroom/headroom/internal/queueing/numeric"
)

func (f FCFS) VisitTime(q Queue) VisitTime {
	rho, bursty := q.intensity(), q.Burstiness != 0
	switch {
	case q.Servers > 1 || bursty && f.exponential(q.Load):
		return &exponentialWaits{serviceAt(q), f.waitAtSeveral(q)}
	case bursty:
		return f.oneClass().VisitTime(q)
	case f.exponential(q.Load):
		wait := phase{share: Jet{Value: rho, Slope: -rho}, drain: Jet{Value: q.Rate - q.Work, Slope: q.Rate}.Scaled(q.Arrivals / q.Work)}
		return &memorylessTime{service: serviceAt(q), wait: [1]phase{wait}}
	}
	return &oneServerTime{service: serviceAt(q), arrivals: q.Arrivals, rho: rho, classes: q.Classes()}
}

// memorylessTime is a visit to M/M/1, where wait and service together are exponential
// with the rate of the wait.
type memorylessTime struct {
	service
	wait [1]phase
}

func (m *memorylessTime) Transform(work float64, z complex128, _ bool) Transform {
	if work == 0 {
		return phases(m.wait[:]).transform(z)
	}
	drain := m.wait[0].drain
	lack := z * numeric.Inverse(z+complex(drain.Value, 0))
	return Transform{lack, numeric.Scaled(drain.Slope/drain.Value, lack)}
}

func (m *memorylessTime) Extend(work float64, z, lacks []complex128) {
	if work == 0 {
		extend(m, 0, z, lacks)
		return
	}
	drain := complex(m.wait[0].drain.Value, 0)
	for k := range z {
		lacks[k] = (z[k] + drain*lacks[k]) * numeric.Inverse(z[k]+drain)
	}
}

func (m *memorylessTime) Tail(work, t float64) (tail Jet, density float64, closed bool) {
	time := m.wait
	if work > 0 {
		time[0].share = Jet{Value: 1}
	}
	tail, density = phases(time[:]).tail(t)
	return tail, density, true
}

func (m *memorylessTime) NoWait() float64 { return 1 - m.wait[0].share.Value }

// oneServerTime is a visit to M/G/1. By Pollaczek and Khinchine the wait has the
// transform (1−ρ)/(1−R), where R/ρ is that of the residual service time.
type oneServerTime struct {
	service
	arrivals, rho float64
	classes       []Class
}

func (o *oneServerTime) Transform(work float64, z complex128, _ bool) Transform {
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
