package constraint

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/dist"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
)

func newOverflow(t *Target, queues []Queue) measure {
	o := overflow{queues: queues, buffer: t.Buffer, oneReplica: t.Scope == result.QueueScope}
	if t.PerBusyCycle {
		return crossing{o}
	}
	return o
}

// overflow is the stationary probability that the queues hold buffer jobs or more.
type overflow struct {
	queues []Queue
	buffer int
	// oneReplica counts the jobs of one replica, and not those of all.
	oneReplica bool
}

func (o overflow) sized(sizes []station.Size) []station.Queue {
	queues := queuesAt(o.queues, sizes)
	if o.oneReplica {
		queues[0].Replicas = 0
	}
	return queues
}

func (o overflow) value(sizes []station.Size) float64 {
	return dist.NewPopulation(o.sized(sizes)...).Overflow(o.buffer, nil).Probability()
}

// hazard is the excess that takes one evaluation. Over many queues it is far from
// linear: a percent more capacity can turn certain overflow into none.
func (o overflow) hazard(queues []station.Queue, limit float64, slopes []float64) float64 {
	if limit >= 1 {
		return math.Inf(-1)
	}
	return dist.NewPopulation(queues...).Overflow(o.buffer, slopes).Hazard() - dist.Hazard(limit)
}

// shortfall is the logarithm of the factor by which all spare capacity must grow
// to just meet the limit. As an excess it behaves like that of a delay.
func (o overflow) shortfall(queues []station.Queue, limit float64, slopes []float64) float64 {
	if limit >= 1 {
		return math.Inf(-1)
	}
	moved, gradient, most := slices.Clone(queues), make([]float64, len(queues)), 1.0
	for _, q := range queues {
		most = max(most, stretch(q))
	}
	var logFactor, steepness float64
	root := fallingRoot(func(x float64) (float64, float64) {
		for i, q := range queues {
			moved[i] = widened(q, x)
		}
		excess := o.hazard(moved, limit, gradient)
		logFactor, steepness = x, 0
		for i, q := range moved {
			steepness -= gradient[i] / stretch(q)
		}
		return excess, steepness
	}, 1e-13*most, 100)
	for i := 0; i < len(slopes) && steepness > 0; i++ {
		slopes[i] = gradient[i] / steepness * math.Exp(logFactor) * queues[i].Rate / moved[i].Rate
	}
	return root
}

// excessFunction returns the excess. One queue's is only ever solved for its rate.
func (o overflow) excessFunction() distributionExcess {
	if len(o.queues) == 1 {
		return o.hazard
	}
	return o.shortfall
}

func (o overflow) excess(sizes []station.Size, limit float64, d []Derivative) float64 {
	return o.excessFunction().derive(o.sized(sizes), limit, d)
}

// cut is a tangent where each queue is M/M/1 or a pure delay. The population is
// then Poisson with a random mean Σ mᵢEᵢ, so it is below K when that mean is below a
// gamma variable. By Prékopa's theorem the log mᵢ that meet a limit form a convex
// set, and so the shortfall is convex in them.
func (o overflow) cut(sizes []station.Size, limit float64) (Cut, bool) {
	queues := o.sized(sizes)
	if len(queues) == 1 || !scalable(queues) {
		return o.excessFunction().floorCut(o, o.hazard, queues, limit, len(queues))
	}
	slopes := make([]float64, len(queues))
	excess := o.shortfall(queues, limit, slopes)
	return tangentCut(queues, slopes, -excess), math.Abs(excess) < 10
}

// monotone follows from the queues' independence: the tail of a sum rises with that of
// each part, and the crossing bound is a sum of products of the ratios P(L = k)/P(L = 0).
func (o overflow) monotone(p *station.Properties) station.Monotone {
	monotone := p.Jobs
	monotone.Load = monotone.Load && o.oneReplica // more replicas each hold fewer jobs, but are more to count
	return monotone
}

func (o overflow) accuracy(e *Exactness) result.Accuracy {
	queues := make([]int32, len(o.queues))
	for i, queue := range o.queues {
		queues[i] = queue.Index
	}
	return Label(e.Joint(queues))
}

// Joint reports whether the joint distribution of the lengths of some queues is exact: the
// product of distributions that are exact each. Behind product-form queues alone, any two
// queues are independent, as the past departures from such a network are
// independent of its state.
func (e *Exactness) Joint(queues []int32) bool {
	return !slices.ContainsFunc(queues, func(q int32) bool { return e.c.Loads[q].Arrivals > 0 && !e.Jobs(q) })
}

// crossing is the crossing bound on the probability that a busy cycle reaches buffer jobs.
type crossing struct{ overflow }

func (c crossing) value(sizes []station.Size) float64 {
	return min(1, math.Exp(dist.NewPopulation(queuesAt(c.queues, sizes)...).Crossing(c.buffer, nil)))
}

func (c crossing) at(queues []station.Queue, limit float64, slopes []float64) float64 {
	switch {
	case limit >= 1:
		return math.Inf(-1)
	case c.buffer == 1:
		return math.Inf(1)
	}
	return dist.NewPopulation(queues...).Crossing(c.buffer, slopes) - math.Log(limit)
}

// excess has the curvature Var(Lᵢ | N = K−1), estimated as that of a distribution as
// spread out as a geometric one between 0 and K−1.
func (c crossing) excess(sizes []station.Size, limit float64, d []Derivative) float64 {
	excess := distributionExcess(c.at).derive(queuesAt(c.queues, sizes), limit, d)
	for i := range d {
		mean := -d[i].Slope
		d[i].Curve = mean*mean + mean*(1+mean)*max(0, 1-mean/float64(c.buffer))
	}
	return excess
}

func (c crossing) sensitivity(limit float64) float64 { return 1 / limit }

// cut is the tangent in the logarithms of the rates. With the product form the
// bound is a sum of products of powers of the loads, whose logarithm is convex.
func (c crossing) cut(sizes []station.Size, limit float64) (Cut, bool) {
	queues := queuesAt(c.queues, sizes)
	if slices.ContainsFunc(queues, func(q station.Queue) bool { return !q.Properties().ProductForm }) {
		return distributionExcess(c.at).floorCut(c, c.at, queues, limit, len(queues))
	}
	slopes := make([]float64, len(queues))
	excess := c.at(queues, limit, slopes)
	cut := Cut{Terms: make([]station.Term, len(queues)), Limit: -excess, SameCounts: true}
	for i, q := range queues {
		cut.Terms[i].LogService = max(-slopes[i], 0)
		cut.Limit += cut.Terms[i].At(q).Value
	}
	return cut, !math.IsInf(excess, 0)
}

func (c crossing) accuracy(e *Exactness) result.Accuracy {
	return c.overflow.accuracy(e).Weaker(result.UpperBound)
}
