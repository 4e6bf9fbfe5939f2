package constraint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/dist"
	"github.com/headroom/headroom/internal/queueing/station"
)

// branchesCut is the tangent to P(delay > limit), in the logarithms of the spare
// rates θ, over a choice of paths through M/M/1 queues. That probability is not
// convex, so the cut is made only where tangentStaysBelow proves it valid.
func (p *percentile) branchesCut(queues []station.Queue, limit float64) (Cut, bool) {
	slopes := make([]float64, len(queues))
	late, steepness := p.journey.At(queues).Late(p.share, limit, slopes)
	for i := range slopes {
		slopes[i] /= steepness
	}
	return tangentCut(queues, slopes, (p.share-late)/steepness), late > 1e-6 && steepness > 1e-6
}

// tangentStaysBelow reports whether each path's tail lies above its tangent at the
// queues, in every design that meets the limit.
//
// A sum of n exponential times is a gamma variable times Σ Dᵢ/θᵢ, for random shares
// Dᵢ. Given those, its tail at u is Q(n, x) with x = u/Σ(Dᵢ/θᵢ), and log x is concave
// in log θ. So it is enough that Q, as a function of log x, lies above its tangent.
// Here x is at least u·min θ, and in a design that meets the limit at least u times
// the least floor under θ.
func (p *percentile) tangentStaysBelow(paths []path, queues []station.Queue, limit float64) bool {
	if slices.ContainsFunc(queues, func(q station.Queue) bool { return q.Properties().PureDelay }) ||
		slices.ContainsFunc(paths, func(way path) bool { return way.latency >= limit }) {
		return false
	}
	floors := p.spareFloors(paths, limit)
	for _, way := range paths {
		here, least := math.Inf(1), math.Inf(1)
		for _, cell := range way.queues {
			q := queues[cell]
			here, least = min(here, q.Arrivals*(1/q.Utilization()-1)), min(least, floors[cell])
		}
		room := limit - way.latency
		if len(way.queues) > 0 && !aboveTangent(float64(len(way.queues)), room*here, room*least) {
			return false
		}
	}
	return true
}

// spareFloors returns a spare rate that each queue needs, or 0 or less. If a share v
// of jobs visit it, with at most u left after latency, v·e^(−θu) of all are late.
func (p *percentile) spareFloors(paths []path, limit float64) []float64 {
	visiting, room := make([]float64, len(p.queues)), make([]float64, len(p.queues))
	for _, way := range paths {
		for _, cell := range slices.Compact(slices.Sorted(slices.Values(way.queues))) {
			visiting[cell] += way.probability
			room[cell] = max(room[cell], limit-way.latency)
		}
	}
	floors := make([]float64, len(p.queues))
	for cell := range floors {
		floors[cell] = math.Log(visiting[cell]/p.share) / room[cell]
	}
	return floors
}

// aboveTangent reports whether the gamma tail Q(n, x), as a function of log x, lies
// above its tangents at from and beyond for all x down to least. It is convex above
// n and concave below, so only the first of those tangents can fail, at the end.
func aboveTangent(n, from, least float64) bool {
	if !(from >= n && least > 0) {
		return false
	}
	logGamma, _ := math.Lgamma(n)
	steepness := math.Exp(n*math.Log(from) - from - logGamma)
	return least >= n || mathext.GammaIncRegComp(n, least) >= mathext.GammaIncRegComp(n, from)+steepness*math.Log(from/least)
}

// latestPathCut is the cut of the path that most late jobs take, if there is one.
// With a share v of all jobs, no more than share/v of its own may be late.
func (p *percentile) latestPathCut(paths []path, queues []station.Queue, limit float64) (Cut, bool) {
	late, _ := p.journey.At(queues).Late(p.share, limit, nil)
	for _, way := range paths {
		if way.probability <= max(p.share, late/2) {
			continue
		}
		journey, share := way.journey(queues), p.share/way.probability
		if own, _ := journey.At(queues).Late(share, limit, nil); own*way.probability <= late/2 {
			continue
		}
		cut, found := pathCut(journey, share, queues, limit)
		// Scale it to press on the path's queues as hard as the constraint does.
		slopes, scale := make([]float64, len(queues)), 0.0
		p.at(queues, limit, slopes)
		for _, cell := range slices.Compact(slices.Sorted(slices.Values(way.queues))) {
			scale -= slopes[cell] / stretch(queues[cell])
		}
		for i := range cut.Terms {
			cut.Terms[i] = cut.Terms[i].Scaled(scale)
		}
		cut.Limit *= scale
		return cut, found && scale > 0
	}
	return Cut{}, false
}

// journey returns the delay along the path.
func (way path) journey(queues []station.Queue) *dist.Journey {
	var states chain.Builder
	r := dist.Route{Steps: []dist.Step{{Queue: dist.NoQueue, Delay: way.latency}}, Constant: make([]bool, len(queues)), Rough: true}
	r.Entries = []chain.Move{{To: states.Add(0), Probability: 1}}
	for i, cell := range way.queues {
		r.Entries[0].To = states.Add(0, r.Entries...)
		r.Steps, r.Constant[cell] = append(r.Steps, dist.Step{Queue: cell, Work: way.works[i]}), queues[cell].Station.SCV() == 0
	}
	r.Chain = states.Chain()
	return dist.NewJourney(r)
}
