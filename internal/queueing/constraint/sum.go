package constraint

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
)

// sum is a constant plus one term for each queue: the form of a mean, of the
// variance on a single path, and of any tangent to a variance.
type sum struct {
	queues   []Queue
	terms    []station.Term
	constant float64
}

// varying returns the sum of the terms, and gives their derivatives to d if it is not nil.
func (s *sum) varying(sizes []station.Size, d []Derivative) float64 {
	total := 0.0
	for i := range s.queues {
		queue := &s.queues[i]
		jet := s.terms[i].At(queue.At(sizes[queue.Resource]))
		total += jet.Value
		if d != nil {
			d[i] = Derivative{jet.Slope, jet.Curve}
		}
	}
	return total
}

// logRatio returns log(value/room), and turns derivatives of value into its own.
func logRatio(value, room float64, d []Derivative) float64 {
	if value <= 0 || room <= 0 {
		clear(d)
		if value <= room {
			return math.Inf(-1)
		}
		return math.Inf(1)
	}
	scale := 1 / value
	for i := range d {
		d[i].Slope *= scale
		d[i].Curve *= scale
	}
	return math.Log(value / room)
}

// atMost returns the cut that the sum is at most limit, divided by scale.
func (s *sum) atMost(limit, scale float64) Cut {
	if scale <= 0 {
		scale = 1
	}
	cut := Cut{Terms: make([]station.Term, len(s.terms)), Limit: (limit - s.constant) / scale}
	for i, t := range s.terms {
		cut.Terms[i] = t.Scaled(1 / scale)
	}
	return cut
}

// mean is the mean delay or wait along a route. Its excess leaves latency out on
// both sides, since no rate changes it.
type mean struct {
	sum
	route *route
}

func newMean(r *route, waitOnly bool) *mean {
	m := &mean{sum{queues: r.queues, terms: make([]station.Term, len(r.queues))}, r}
	for state, step := range r.visits {
		count := max(r.counts[state], 0)
		if step.queue != noQueue {
			m.terms[step.queue].Wait += count
		}
		if !waitOnly {
			m.constant += count * step.delay
			if step.queue != noQueue {
				m.terms[step.queue].Service += count * step.work
			}
		}
	}
	return m
}

func (m *mean) value(sizes []station.Size) float64 { return m.constant + m.varying(sizes, nil) }

func (m *mean) excess(sizes []station.Size, limit float64, d []Derivative) float64 {
	return logRatio(m.varying(sizes, d), limit-m.constant, d)
}

func (m *mean) sensitivity(limit float64) float64 { return 1 / (limit - m.constant) }

func (m *mean) cut(_ []station.Size, limit float64) (Cut, bool) {
	cut := m.atMost(limit, limit-m.constant)
	cut.Exact = true
	return cut, true
}

func (m *mean) monotone(p *station.Properties) station.Monotone { return p.Mean.Monotone }

func (m *mean) accuracy(e *Exactness) result.Accuracy {
	return e.InexactMeans(&m.route.Route).From(m.route.Entries)
}

// utilization is that of one queue.
type utilization struct{ Queue }

func (u utilization) value(sizes []station.Size) float64 {
	return u.At(sizes[u.Resource]).Utilization()
}

func (u utilization) excess(sizes []station.Size, limit float64, d []Derivative) float64 {
	value := u.value(sizes)
	if q := u.At(sizes[u.Resource]); d != nil {
		// What is carried is the offered load, which goes as 1/μ, less what is lost.
		loss := q.Station.Loss(q)
		d[0] = Derivative{-value * (1 + loss.Slope/(1-loss.Value)), value}
	}
	return logRatio(value, limit, d)
}

func (u utilization) cut([]station.Size, float64) (Cut, bool)         { return Cut{}, false }
func (u utilization) monotone(p *station.Properties) station.Monotone { return p.Utilization }
func (u utilization) accuracy(e *Exactness) result.Accuracy           { return Label(e.Carried(u.Index)) }
