package constraint

import (
	"math"
	"slices"
	"sync"

	"github.com/headroom/headroom/internal/queueing/dist"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// exactError is the most relative error that inversion may leave in an exact percentile.
const exactError = 1e-5

// percentile is one of delay or wait along a route, with visits taken as independent.
type percentile struct {
	*route
	journey *dist.Journey
	// share is that of the jobs which may take longer.
	share    float64
	waitOnly bool
	// target is the limit as written, where the search for the value starts.
	target float64
	// manyPaths lists the paths for a Tangent when one is first asked for.
	manyPaths func() []steppedPath
}

func newPercentile(r *route, t *Target) measure {
	p := &percentile{route: r, share: (100 - t.Percentile) / 100, waitOnly: t.Metric == model.Wait, target: t.Limit}
	way := dist.Route{Chain: r.Chain, Entries: r.Entries, Steps: make([]dist.Step, len(r.visits)), Constant: make([]bool, len(r.queues))}
	for state, step := range r.visits {
		if way.Steps[state].Queue = step.queue; !p.waitOnly {
			way.Steps[state].Work, way.Steps[state].Delay = step.work, step.delay
		}
	}
	general := 0
	for i, queue := range r.queues {
		if way.Constant[i] = queue.Station.SCV() == 0; queue.Station.SCV() != 1 || !queue.Load.SameWork() {
			general++
		}
	}
	// Such routes are seldom exact, and accuracy checks those that are.
	way.Rough = general > 1 || general == 1 && len(r.queues) > 1 && !r.Chain.Ordered()
	p.journey, p.manyPaths = dist.NewJourney(way), sync.OnceValue(p.steppedPaths)
	return p
}

func (p *percentile) quantile(sizes []station.Size) dist.Quantile {
	return p.journey.At(queuesAt(p.queues, sizes)).Quantile(p.share, p.target, nil)
}

func (p *percentile) value(sizes []station.Size) float64 { return p.quantile(sizes).Value }

func (p *percentile) at(queues []station.Queue, limit float64, slopes []float64) float64 {
	return p.journey.At(queues).Excess(p.share, limit, slopes)
}

func (p *percentile) excess(sizes []station.Size, limit float64, d []Derivative) float64 {
	return distributionExcess(p.at).derive(queuesAt(p.queues, sizes), limit, d)
}

func (p *percentile) within(sizes []station.Size, limit float64) bool {
	late, _ := p.journey.At(queuesAt(p.queues, sizes)).Late(p.share, limit, nil)
	return late <= p.share
}

// monotone follows from the visits' independence: the tail of a sum or of a mixture rises
// with that of each part.
func (p *percentile) monotone(queue *station.Properties) station.Monotone { return queue.Time }

// lenient returns a limit that the true percentile is within wherever the computed one is
// within the limit given, and the other way round.
func (p *percentile) lenient(limit float64) float64 { return limit * (1 + 2*p.journey.Precision()) }

func (p *percentile) accuracy(e *Exactness) result.Accuracy {
	if e.Distribution(&p.Route, p.waitOnly) != result.Exact {
		return result.Approximate
	}
	unstable := slices.ContainsFunc(p.queues, func(c Queue) bool { return !e.queue(c.Index).Stable() })
	return Label(unstable || p.quantile(e.sizes).Error <= exactError)
}

// cut is the first of these that can be proven valid: the tangent over a choice of
// paths, the tangent on one path, and the floors.
func (p *percentile) cut(sizes []station.Size, limit float64) (Cut, bool) {
	queues := queuesAt(p.queues, sizes)
	if !p.waitOnly && scalable(queues) {
		if p.single() {
			return pathCut(p.journey, p.share, queues, limit)
		}
		paths, all := p.paths(2000)
		if all && p.tangentStaysBelow(paths, queues, limit) {
			return p.branchesCut(queues, limit)
		}
		if cut, found := p.latestPathCut(paths, queues, limit); found {
			return cut, true
		}
	}
	return distributionExcess(p.at).floorCut(p, p.at, queues, p.lenient(limit), len(p.visits))
}

// pathCut is the tangent on a single path, where delay is latency plus Σ mᵢXᵢ for
// independent Xᵢ whose logarithms have log-concave densities. By Prékopa's theorem
// the log mᵢ that meet a limit form a convex set. Scaling all mᵢ scales the
// percentile less latency, so the logarithm of that is convex in them.
func pathCut(path *dist.Journey, share float64, queues []station.Queue, limit float64) (Cut, bool) {
	time, slopes := path.At(queues), make([]float64, len(queues))
	excess := time.Excess(share, limit, slopes)
	return tangentCut(queues, slopes, -excess), !math.IsInf(excess, 0) && time.Quantile(share, limit, nil).Error < exactError
}
