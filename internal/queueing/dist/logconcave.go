package dist

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/headroom/headroom/internal/queueing/numeric"
	"github.com/headroom/headroom/internal/queueing/station"
)

// Scales describes a queue whose wait is max(0, m·E − b) for an exponential E, and whose
// service of some work takes work·G/μ for a gamma G. The wait is then exponential with the
// mean m for the share e^(−b/m) of jobs that wait.
//
// The time along a path is a sum of terms e^(log E + log m) − b, cut off at 0, and
// e^(log G − log μ). That is convex in log E, log G and the Scales together, and log E and log G have
// log-concave densities. So by Prékopa's theorem the hazard −log P(T ≤ x) is convex in the
// Scales, however the servers, replicas and rates behind them change.
type Scales struct {
	// LogWait is log m, Start is b, and LogService is −log μ.
	LogWait, Start, LogService float64
}

// ScalesOf returns those of a stable queue that declares an exponential wait. Without its
// wait, any queue has Scales that can only be faster than it is.
func ScalesOf(q station.Queue, withWait bool) Scales {
	s := Scales{LogService: -math.Log(q.Rate)}
	if withWait {
		mean := q.MeanIfWaiting()
		s.LogWait, s.Start = math.Log(mean), -mean*math.Log(max(q.Station.WaitProbability(q).Value, 1e-300))
	}
	return s
}

// Plus returns s + k·other.
func (s Scales) Plus(k float64, other Scales) Scales {
	return Scales{s.LogWait + k*other.LogWait, s.Start + k*other.Start, s.LogService + k*other.LogService}
}

// Dot returns the sum of the products.
func (s Scales) Dot(other Scales) float64 {
	return s.LogWait*other.LogWait + s.Start*other.Start + s.LogService*other.LogService
}

// ScaledQueue is a queue by its Scales.
type ScaledQueue struct {
	Scales
	Waits bool
	SCV   float64
}

// Hazards works out −log P(T ≤ x) and its gradient for many paths through the same queues.
// They share one series, so a path takes microseconds. It is not safe for concurrent use.
type Hazards struct {
	queues []ScaledQueue
	// kernels are those of the series with its taper, and coarse those of a shorter one.
	z, kernels, coarse []complex128
	visits             map[Step]*scaledVisit
	product            []complex128
}

// scaledVisit holds a visit's transform at each z, and the derivatives of its logarithm.
type scaledVisit struct{ transform, byLogWait, byStart, byLogService []complex128 }

// NewHazards prepares the series for a time x and for paths of up to so many visits.
func NewHazards(queues []ScaledQueue, x float64, visits int) *Hazards {
	level := firstLevel(20 + 8*math.Sqrt(float64(visits)) + float64(visits)/2)
	h := &Hazards{queues: queues, visits: map[Step]*scaledVisit{}, coarse: make([]complex128, termsAt(level+1))}
	shorter := taper(level)
	for k, weight := range taper(level + 1) {
		z, kernel := termAt(k, x)
		h.z, h.kernels = append(h.z, z), append(h.kernels, numeric.Scaled(weight, kernel))
		if k < len(shorter) {
			h.coarse[k] = numeric.Scaled(shorter[k], kernel)
		}
	}
	h.product = make([]complex128, len(h.z))
	return h
}

func (h *Hazards) visit(st Step) *scaledVisit {
	if v, known := h.visits[st]; known {
		return v
	}
	v, q := &scaledVisit{}, h.queues[st.Queue]
	mean, waiting := math.Exp(q.LogWait), 0.0
	if q.Waits {
		waiting = math.Exp(-q.Start / mean)
	}
	for _, z := range h.z {
		service := station.ServiceTransform(st.Work*math.Exp(q.LogService), q.SCV, z)
		pole := numeric.Inverse(1 + numeric.Scaled(mean, z))
		lack := numeric.Scaled(waiting, 1-pole)
		odds := lack * numeric.Inverse(1-lack)
		v.transform = append(v.transform, (1-lack)*(1-service.Lack))
		v.byLogWait = append(v.byLogWait, -odds*(complex(q.Start/mean, 0)+pole))
		v.byStart, v.byLogService = append(v.byStart, numeric.Scaled(1/mean, odds)), append(v.byLogService, -service.Slope)
	}
	h.visits[st] = v
	return v
}

// Of returns the hazard of a path, whose steps have no delay, and fills in its gradient by
// the Scales at each step. It reports false unless two lengths of the series agree.
func (h *Hazards) Of(steps []Step, latency float64, gradient []Scales) (hazard float64, precise bool) {
	for k, z := range h.z {
		if h.product[k] = 1; latency > 0 {
			h.product[k] += numeric.Expm1(numeric.Scaled(-latency, z))
		}
	}
	visits := make([]*scaledVisit, 0, 32)
	for _, st := range steps {
		v := h.visit(st)
		visits = append(visits, v)
		cmplxs.Mul(h.product, v.transform)
	}
	within, coarse := realDot(h.product, h.kernels), realDot(h.product, h.coarse)
	if !(within > 1e-3 && math.Abs(within-coarse) < 1e-7) {
		return 0, false
	}
	cmplxs.Mul(h.product, h.kernels)
	for i, v := range visits {
		gradient[i] = Scales{}.Plus(-1/within, Scales{realDot(h.product, v.byLogWait), realDot(h.product, v.byStart), realDot(h.product, v.byLogService)})
	}
	return -math.Log(within), true
}

func realDot(a, b []complex128) (sum float64) {
	b = b[:len(a)]
	for k, x := range a {
		sum += real(x)*real(b[k]) - imag(x)*imag(b[k])
	}
	return sum
}
