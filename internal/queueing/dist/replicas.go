package dist

import (
	"math/cmplx"

	"github.com/headroom/headroom/internal/queueing/numeric"
	"github.com/headroom/headroom/internal/queueing/station"
)

// jobsAt returns the distribution of the number of jobs at a queue and its replicas.
func jobsAt(q station.Queue) station.JobCount {
	one := q.Station.JobCount(q)
	if q.Replicas <= 1 {
		return one
	}
	return &replicated{one, float64(q.Replicas)}
}

// logEmpty returns −log P(none of them holds a job).
func logEmpty(q station.Queue) station.Jet { return q.Station.LogEmpty(q).Scaled(float64(q.Copies())) }

// replicated is the sum of independent copies, whose generating function is a power of theirs.
type replicated struct {
	one    station.JobCount
	copies float64
}

func (r *replicated) Tilt(z station.Point) float64 { return r.copies * r.one.Tilt(z) }
func (r *replicated) Tail(k int) station.Tail      { return station.Tail{Of: r, From: k} }

func (r *replicated) Around(z station.Point) (ratio, slope complex128) {
	ratio, slope = r.one.Around(z)
	return cmplx.Pow(ratio, complex(r.copies, 0)), numeric.Scaled(r.copies, slope)
}
