package station

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/numeric"
)

// phase says that a share of jobs wait for an exponential time with the rate drain.
// Neither jet has a curve.
type phase struct{ share, drain Jet }

// phases is a mixture of exponential waits. The jobs that it leaves over do not wait.
type phases []phase

func (ps phases) transform(z complex128) Transform {
	var lack, change complex128
	for i := range ps {
		p := &ps[i]
		pole := numeric.Inverse(z + complex(p.drain.Value, 0))
		lasting := z * pole
		lack += numeric.Scaled(p.share.Value, lasting)
		change += lasting * (numeric.Scaled(p.share.Value*p.drain.Slope, pole) - complex(p.share.Slope, 0))
	}
	return Transform{lack, change * numeric.Inverse(1-lack)}
}

func (ps phases) tail(t float64) (tail Jet, density float64) {
	for _, p := range ps {
		lasting := math.Exp(-p.drain.Value * t)
		tail.Value += p.share.Value * lasting
		tail.Slope += (p.share.Slope - p.share.Value*t*p.drain.Slope) * lasting
		density += p.share.Value * lasting * p.drain.Value
	}
	return tail, density
}

// exponentialWaits is a visit whose wait is such a mixture, and independent of its service.
type exponentialWaits struct {
	service
	wait phases
}

func (w *exponentialWaits) Transform(work float64, z complex128, _ bool) Transform {
	return w.transform(work, z).Then(w.wait.transform(z))
}

func (w *exponentialWaits) Extend(work float64, z, lacks []complex128) { extend(w, work, z, lacks) }

func (w *exponentialWaits) Tail(work, t float64) (tail Jet, density float64, closed bool) {
	if work > 0 {
		return Jet{}, 0, false
	}
	tail, density = w.wait.tail(t)
	return tail, density, true
}

func (w *exponentialWaits) NoWait() float64 {
	waiting, _ := w.wait.tail(0)
	return 1 - waiting.Value
}
