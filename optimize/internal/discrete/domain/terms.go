package domain

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/station"
)

// AddTerms adds, for each column, a value that is no more than a term of queue q at
// any size that the column stands for. Between knots, that holds of the line that
// joins their values. The queue's own size is ignored.
func (d *Domain) AddTerms(values []float64, term station.Term, q station.Queue) {
	at := func(t *station.Term, size station.Size) station.Jet {
		q.Size = size
		return t.At(q)
	}
	falling, rising := term.Split()
	for k, c := range d.Columns {
		switch s := &d.segments[c.Segment]; {
		case s.knots == nil && c.Single:
			values[k] += at(&term, s.low).Value
		case s.knots == nil:
			values[k] += at(&falling, s.high).Value + at(&rising, s.low).Value
		default:
			// At one capacity, more servers shorten the wait and lengthen all else.
			if s.low.Servers < s.high.Servers && !q.Station.Properties(q.Load, s.low.Servers).PoolingShortensWait {
				values[k] += at(&falling, s.high).Value + at(&rising, s.low).Value
				continue
			}
			next := s.knots[min(c.knot+1, len(s.knots)-1)]
			distance := math.Log(next / s.knots[c.knot])
			if s.open && c.knot == len(s.knots)-1 {
				next = s.high.Capacity()
			}
			wait, rest := splitWait(falling)
			tangent := at(&wait, shared(next, s.high.Servers)).Plus(at(&rest, shared(next, s.low.Servers)))
			values[k] += tangent.Value - distance*tangent.Slope
			if rising != (station.Term{}) {
				wait, rest = splitWait(rising)
				values[k] += at(&wait, shared(s.knots[c.knot], s.low.Servers)).Value + at(&rest, shared(s.knots[c.knot], s.high.Servers)).Value
			}
		}
	}
}

func splitWait(t station.Term) (wait, rest station.Term) {
	wait.Wait, wait.WaitVariance, t.Wait, t.WaitVariance = t.Wait, t.WaitVariance, 0, 0
	return wait, t
}
