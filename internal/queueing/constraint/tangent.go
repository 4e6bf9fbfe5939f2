package constraint

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/dist"
	"github.com/headroom/headroom/internal/queueing/station"
)

// Tangent is a cut for a percentile that holds whatever the numbers of servers and replicas:
// the sum of Term over the constraint's queues is at most Limit. Each path's hazard is
// convex in the queues' [dist.Scales], so it is nowhere below its tangent h + Σ δᵢ, where δᵢ is
// linear in the Scales of queue i. On one path that is the cut.
//
// Over a choice of paths, the share that is late is the mean of φ(hazard), with φ(h) = 1 − e⁻ʰ.
// That is concave, so φ(h + Σ δᵢ) ≥ Σ wᵢ·φ(h + δᵢ/wᵢ) for any weights that add up to 1. This is again
// a sum over queues, and loses only the square of a path's small change in hazard.
// Paths that are left out count as never late.
type Tangent struct {
	Limit float64

	queues []Queue
	at     []dist.ScaledQueue
	// parts lists, by queue, each visit to it on a path.
	parts   [][]tangentPart
	onePath bool
}

// tangentPart is weight·φ(hazard + gradient·Δ), where Δ is the change in a queue's Scales.
type tangentPart struct {
	weight, hazard float64
	gradient       dist.Scales
}

// Mix is a blend of sizes of one resource, with shares that add up to 1.
type Mix []Portion

// Portion is one size in a Mix.
type Portion struct {
	Share float64
	Size  station.Size
}

// steppedPath is a path as [dist.Hazards] takes it.
type steppedPath struct {
	steps                []dist.Step
	latency, probability float64
}

const (
	// mostMoves bounds the listing of paths, and with it the work of one tangent to some 10 ms.
	mostMoves = 12_000
	// hazardError is more than the series leaves in a hazard.
	hazardError = 3e-7
)

func (p *percentile) steppedPaths() []steppedPath {
	paths, _ := p.paths(mostMoves)
	stepped := make([]steppedPath, len(paths))
	for i, way := range paths {
		stepped[i].probability = way.probability
		for j, queue := range way.queues {
			st := dist.Step{Queue: queue}
			if !p.waitOnly {
				st.Work, stepped[i].latency = way.works[j], way.latency
			}
			stepped[i].steps = append(stepped[i].steps, st)
		}
	}
	return stepped
}

// Tangent returns the cut that touches at a mix of sizes for each resource, or false if
// the constraint is no percentile or has none there. It holds for the designs with no fewer
// servers than fewest gives, and leaves out each wait that is not declared exponential in all those.
func (c *Constraint) Tangent(mixes func(resource int32) Mix, fewest func(resource int32) station.Size) (*Tangent, bool) {
	p, is := c.measure.(*percentile)
	if !is {
		return nil, false
	}
	t := &Tangent{queues: c.Queues, at: make([]dist.ScaledQueue, len(c.Queues)), parts: make([][]tangentPart, len(c.Queues))}
	for k := range c.Queues {
		q, at := &c.Queues[k], &t.at[k]
		least := fewest(q.Resource)
		at.SCV = q.Station.SCV()
		at.Waits = q.Properties(least).ExponentialWait && q.Station.Properties(q.Load, 2).ExponentialWait
		if !q.Properties(least).SharedWait {
			return nil, false // a fitted time may be shorter than its own service
		}
		for _, portion := range mixes(q.Resource) {
			queue := q.At(portion.Size)
			if !queue.Stable() {
				return nil, false
			}
			at.Scales = at.Plus(portion.Share, dist.ScalesOf(queue, at.Waits))
		}
	}
	return t, t.linearize(p, p.lenient(c.Limit))
}

// linearize sets the parts and the limit, and reports whether any path gave one.
func (t *Tangent) linearize(p *percentile, limit float64) (found bool) {
	paths, longest := p.manyPaths(), 0
	for _, way := range paths {
		longest = max(longest, len(way.steps))
	}
	hazards, gradient := dist.NewHazards(t.at, limit, longest), make([]dist.Scales, longest)
	if t.Limit, t.onePath = p.share, len(paths) == 1 && paths[0].probability == 1; t.onePath {
		t.Limit = -math.Log1p(-p.share)
	}
	t.Limit += hazardError
	for _, way := range paths {
		hazard, precise := hazards.Of(way.steps, way.latency, gradient)
		if !precise || len(way.steps) == 0 {
			continue
		}
		// The visits that can change the hazard most get the largest weights.
		sway := func(g dist.Scales) float64 { return max(g.LogWait+g.LogService, 1e-12) }
		total := 0.0
		for _, g := range gradient[:len(way.steps)] {
			total += sway(g)
		}
		for j, st := range way.steps {
			weight := 0.8*sway(gradient[j])/total + 0.2/float64(len(way.steps))
			t.parts[st.Queue] = append(t.parts[st.Queue], tangentPart{way.probability * weight, hazard, dist.Scales{}.Plus(1/weight, gradient[j])})
		}
		found = true
	}
	return found
}

// Term returns queue k's part of the cut at a size: +Inf if the queue is unstable. Any size
// that is declared no better for the percentile may be given the same value.
func (t *Tangent) Term(k int, size station.Size) (sum float64) {
	q := t.queues[k].At(size)
	if !q.Stable() {
		return math.Inf(1)
	}
	change := dist.ScalesOf(q, t.at[k].Waits).Plus(-1, t.at[k].Scales)
	for i := range t.parts[k] {
		part := &t.parts[k][i]
		// A hazard is never negative, so φ may go on below 0 as a straight line.
		late := part.hazard + part.gradient.Dot(change)
		if late > 0 && !t.onePath {
			late = -math.Expm1(-late)
		}
		sum += part.weight * late
	}
	return sum
}
