package constraint

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/station"
)

// distributionExcess is the excess of a figure that comes from a whole distribution. It
// takes one queue for each queue, and fills in slopes unless that is nil.
type distributionExcess func(queues []station.Queue, limit float64, slopes []float64) float64

func queuesAt(queues []Queue, sizes []station.Size) []station.Queue {
	sized := make([]station.Queue, len(queues))
	for i := range queues {
		sized[i] = queues[i].At(sizes[queues[i].Resource])
	}
	return sized
}

// stretch is capacity over spare capacity: the slope of the logarithm of the latter.
func stretch(q station.Queue) float64 { return 1 / q.Headroom() }

// derive evaluates the excess, and gives d the derivatives. Their curvature is
// that of a time which is inversely proportional to each queue's spare capacity.
func (f distributionExcess) derive(queues []station.Queue, limit float64, d []Derivative) float64 {
	if d == nil {
		return f(queues, limit, nil)
	}
	slopes := make([]float64, len(queues))
	excess := f(queues, limit, slopes)
	for i, slope := range slopes {
		d[i] = Derivative{slope, math.Abs(slope) * (2*stretch(queues[i]) - 1)}
	}
	return excess
}

// scalable reports whether a change of rate only rescales what each queue adds to
// a delay or to the mean of a Poisson population: each is M/M/1 or a pure delay.
func scalable(queues []station.Queue) bool {
	return !slices.ContainsFunc(queues, func(q station.Queue) bool { return !q.Properties().Scalable })
}

// tangentCut returns the cut that is linear in the logarithms of those scales,
// 1/(μ−γ) or 1/μ. It has the given slopes at the queues, and holds there with room to spare.
func tangentCut(queues []station.Queue, slopes []float64, room float64) Cut {
	cut := Cut{Terms: make([]station.Term, len(queues)), Limit: room, SameCounts: true}
	for i, q := range queues {
		term := &cut.Terms[i]
		if term.LogService = max(-slopes[i], 0) / stretch(q); !q.Properties().PureDelay {
			term.LogEmpty = term.LogService
		}
		cut.Limit += term.At(q).Value
	}
	return cut
}

// floorWork bounds the number of floors found for a cut, times the size of the figure.
const floorWork = 4096

// floorCut is the cut for a figure with no known convexity, which must fall with every rate. Each queue needs some
// rate even if all others are infinitely fast, and the cut sums those conditions.
// Its weights make the floors the cheapest way to meet it at the constraint's multiplier.
// quick has the sign of f, and size is the work of one evaluation, in queues or states.
func (f distributionExcess) floorCut(m measure, quick distributionExcess, queues []station.Queue, limit float64, size int) (Cut, bool) {
	if slices.ContainsFunc(queues, func(q station.Queue) bool { return !m.monotone(new(q.Properties())).Rate }) {
		return Cut{}, false
	}
	slopes, steepest := make([]float64, len(queues)), make([]int, len(queues))
	f(queues, limit, slopes)
	alone := slices.Clone(queues)
	for i := range alone {
		alone[i].Rate, steepest[i] = math.Inf(1), i
	}
	slices.SortStableFunc(steepest, func(a, b int) int { return cmp.Compare(slopes[a], slopes[b]) })

	cut, found := Cut{Terms: make([]station.Term, len(queues)), SameCounts: true}, false
	for _, i := range steepest[:min(len(queues), 1+floorWork/size)] {
		if !(slopes[i] < 0) || queues[i].Properties().PureDelay {
			continue
		}
		alone[i].Rate = queues[i].Rate
		if quick.lower(alone, i, limit) {
			term := station.Term{Wait: 1, Service: alone[i].Work / alone[i].Arrivals}
			at := term.At(alone[i])
			if !(at.Slope < 0) || !term.Shape(new(alone[i].Properties())).Rate {
				alone[i].Rate = math.Inf(1)
				continue
			}
			weight := slopes[i] * alone[i].Rate / queues[i].Rate / at.Slope
			cut.Terms[i], cut.Limit, found = term.Scaled(weight), cut.Limit+weight*at.Value, true
		}
		alone[i].Rate = math.Inf(1)
	}
	return cut, found
}

// lower moves the rate of queue i to just below the least that meets the limit,
// and reports whether it found such a rate.
func (f distributionExcess) lower(queues []station.Queue, i int, limit float64) bool {
	start, slopes := queues[i], make([]float64, len(queues))
	at := func(logFactor float64) (excess, steepness float64) {
		queues[i] = widened(start, logFactor)
		excess = f(queues, limit, slopes)
		return excess, -slopes[i] / stretch(queues[i])
	}
	excess, _ := at(fallingRoot(at, 1e-10/start.Headroom(), 16) - 1e-7)
	return excess > 0
}

// widened returns the queue with its spare capacity multiplied by e^logFactor.
func widened(q station.Queue, logFactor float64) station.Queue {
	q.Rate *= 1 + math.Expm1(logFactor)*q.Headroom()
	return q
}

// fallingRoot returns where a falling function crosses 0, or else about the
// logarithm of least. It is Newton's method from 0 inside a bracket, so the root
// has the sign of the value at 0. steepness is minus the slope.
func fallingRoot(at func(x float64) (value, steepness float64), least float64, steps int) float64 {
	x, low, high := 0.0, math.Log(min(least, 0.5)), math.Inf(1)
	for range steps {
		value, steepness := at(x)
		if value > 0 {
			low = x
		} else {
			high = x
		}
		step := value / math.Abs(steepness)
		if math.Abs(step) < 1e-6 && math.Abs(value) < 1e-4 {
			return x + step
		}
		switch x += min(max(step, -3), 3); {
		case x > low && x < high:
		case math.IsInf(high, 1):
			x = low + 3
		default:
			x = max((low+high)/2, high-3)
		}
	}
	return x
}
