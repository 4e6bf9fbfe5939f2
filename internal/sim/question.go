// Package sim answers questions about a design by simulation. It decides how long
// to warm up and to run; package engine does the running.
package sim

import (
	"cmp"
	"math"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model/result"
)

// Figure is a kind of figure.
type Figure int

const (
	MeanDelay Figure = iota
	MeanWait
	Jitter
	DelayPercentile
	WaitPercentile
	Overflow
	CycleOverflow
	Utilization
	MeanJobs
	Hops
	Loss
	WaitProbability
	// The rest come from replays alone. The first two are the share of jobs within the limit.
	DelayWithin
	WaitWithin
	ArrivalRate
	ExitRate
)

// Subject is what a figure is about.
type Subject struct {
	Scope result.Scope
	// Index is that of the queue, or of the flow of a flow or path.
	Index int32
	// From and To are the queues at the ends of a path.
	From, To int32
	LoopFree bool
}

// Effort says how hard to work for a figure.
type Effort int

const (
	// Required figures get the precision asked for, if the time limit allows.
	Required Effort = iota
	// Wanted figures get it where that takes a small part of the time limit.
	Wanted
	// Incidental figures are as precise as the others make them.
	Incidental
)

// Question asks for one figure in one case, whose queues must be stable or shed.
type Question struct {
	Case    int
	Subject Subject
	Figure  Figure
	// Share is that of a percentile, and Buffer the K of an overflow.
	Share  float64
	Buffer int

	Effort Effort
	// Limit is that of the figure's target. Required figures have one.
	Limit float64
	// Enough, if positive, is a value that a figure need only be shown to lie below.
	Enough float64
	// Coarser, if positive, multiplies the precision asked of this figure.
	Coarser float64
}

// Answer is a simulated figure.
type Answer struct {
	stats.Estimate
	Shortfall Shortfall
	// Within belongs to a percentile: the share of all jobs that were served within the limit.
	Within *stats.Estimate
}

// Shortfall says what an answer lacks.
type Shortfall int

const (
	// NotRun: the time limit came first.
	NotRun Shortfall = iota
	// Cold: the queues had not forgotten their empty start.
	Cold
	// Crowded: the jobs under way would not fit in memory.
	Crowded
	// NeverEmpties: too few busy cycles ended.
	NeverEmpties
	// Scarce: too few events were seen, so that there are bounds at most.
	Scarce
	// Imprecise: the interval is wider than asked for.
	Imprecise
	// None: the answer is as good as asked for.
	None
)

func unanswered(why Shortfall) Answer { return Answer{Estimate: stats.Unknown(), Shortfall: why} }

// Meets reports whether the estimate lies at or below the limit, and Misses whether
// it lies above. A constant delay may equal its limit but for rounding.
func (q *Question) Meets(e stats.Estimate) bool  { return e.High <= q.Limit*(1+constraint.Tolerance) }
func (q *Question) Misses(e stats.Estimate) bool { return e.Low > q.Limit*(1+constraint.Tolerance) }

// settles reports whether the estimate lies on one side of the limit.
func (q *Question) settles(e stats.Estimate) bool { return q.Meets(e) || q.Misses(e) }

// Spread is the half-width of an estimate, in the terms of the precision. A time or a share
// of jobs far below its limit is not worth knowing finely, and may even be zero.
func (q *Question) Spread(e stats.Estimate) float64 {
	scale := e.Value
	switch q.Figure {
	case Overflow, CycleOverflow:
	case Loss, WaitProbability:
		scale = max(scale, q.Limit/10)
	default:
		scale = max(scale, q.Limit/100)
	}
	if half := e.HalfWidth(); half == 0 || math.IsInf(half, 1) {
		return half
	}
	return e.HalfWidth() / scale / cmp.Or(q.Coarser, 1)
}

// judge labels an estimate. Longer is how many times longer the run must be to
// give it the precision; for a scarce estimate, the caller knows better.
func (q *Question) judge(e stats.Estimate, precision float64) (a Answer, longer float64) {
	switch excess := q.Spread(e) / precision; {
	case e.Scarce:
		return Answer{Estimate: e, Shortfall: Scarce}, 2
	case excess <= 1 || e.High < q.Enough:
		return Answer{Estimate: e, Shortfall: None}, 0
	case e.Value < q.Enough:
		excess = min(excess, (e.High-e.Value)/(q.Enough-e.Value))
		fallthrough
	default:
		return Answer{Estimate: e, Shortfall: Imprecise}, excess * excess
	}
}
