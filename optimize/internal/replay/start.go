package replay

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/sim"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// firstDesign gives each resource spare capacity by Kleinrock's rule, in inverse proportion to
// the root of what its work costs, and looks for the least amount of it that holds.
func (s *search) firstDesign() {
	shares, dearest := make([]float64, len(s.resources)), 0.0
	for i := range s.resources {
		shares[i] = s.resources[i].Cost(s.resources[i].fit(2))
		dearest = max(dearest, shares[i])
	}
	for i, cost := range shares {
		const widest = 10
		if shares[i] = widest; cost > 0 {
			shares[i] = min(math.Sqrt(dearest/cost), widest)
		}
	}
	at := func(spare float64) *point {
		sizes := make([]station.Size, len(s.resources))
		for i := range sizes {
			sizes[i] = s.resources[i].fit(1 + spare*shares[i])
		}
		if !s.canBuy(sizes) {
			return nil
		}
		return s.tryOne(sizes)
	}
	const mostSpare = 1e12
	low, high := 1.0/64, 1.0
	for factor := 4.0; !at(high).holds(); factor *= 2 {
		if low, high = high, high*factor; high > mostSpare || s.spent() {
			return
		}
	}
	for high > 1.2*low && !s.spent() {
		if middle := math.Sqrt(low * high); at(middle).holds() {
			high = middle
		} else {
			low = middle
		}
	}
}

// rescue looks for a design where more of everything gave none: a faster option may serve
// better than a larger one, and a slower queue may shield the next.
func (s *search) rescue() {
	p := s.repair(s.nearest, none, math.Inf(1))
	for reach := 4 * widestReach; len(s.free) > 0 && reach > coarseReach && !p.holds() && s.left > 0 && !s.spent(); {
		before := p.excess
		for _, probe := range s.try(s.probes(p, reach)) {
			if probe.excess < p.excess {
				p = probe
			}
		}
		if p.excess > 0.99*before {
			reach /= 2
		}
	}
}

// outOfReach reports whether it is certain that no design holds, and leaves the figures that
// show it in nearest. With the fastest servers and no waiting, no job's delay is longer than
// in any design; with the most capacity, no utilization is higher; and a lone queue that
// serves in order makes no job wait longer for being larger.
func (s *search) outOfReach() bool {
	fastest, largest := make([]station.Size, len(s.resources)), make([]station.Size, len(s.resources))
	for i := range s.resources {
		r := &s.resources[i]
		largest[i] = r.Most().WithRate(min(r.MaxRate, catalog.Endless))
		if options := r.OptionSizes(); len(options) > 0 {
			largest[i].Rate = 0
			for _, option := range options {
				largest[i] = largest[i].Join(option)
			}
		}
		fastest[i] = station.Size{Rate: largest[i].Rate, Servers: station.Infinite}
	}
	atFastest, atLargest := s.leastRatios(fastest), s.leastRatios(largest)
	sys := s.trials.Design.Set.System
	alone := isOneVisitInOrder(sys)
	certain := make([]float64, len(s.trials.Limits))
	for k, limit := range s.trials.Limits {
		// A lost job counts as late for its flow, but never comes to a queue or path further on.
		countsAll := limit.Subject.Scope == result.FlowScope || limit.Subject.Scope == result.NetworkScope
		switch f := limit.Figure; {
		case f == sim.Utilization && !sys.Sheds, alone && slices.Contains([]sim.Figure{sim.MeanDelay, sim.MeanWait, sim.DelayPercentile, sim.WaitPercentile}, f):
			certain[k] = atLargest[k]
		case f == sim.DelayPercentile && (countsAll || !sys.Sheds), (f == sim.MeanDelay || f == sim.Loss) && !sys.Sheds:
			certain[k] = atFastest[k]
		}
	}
	if slices.Max(certain) <= 1+tolerance {
		return false
	}
	s.nearest = &point{sizes: largest, ratios: certain}
	return true
}

// leastRatios returns the least that each figure of a design can be, over its limit. Where
// anything is drawn, that is twice the half-width of an analysis's interval below its mean.
func (s *search) leastRatios(sizes []station.Size) []float64 {
	ratios := make([]float64, len(s.trials.Limits))
	judged, err := s.trials.Measure(s.ctx, sizes, sim.Analysis)
	if err != nil {
		return ratios
	}
	for k, limit := range judged.Limits {
		least := judged.Figures[k].Value
		if s.trials.Drawn() && least < math.Inf(1) {
			least -= 2 * judged.Figures[k].HalfWidth()
		}
		if least > 0 {
			ratios[k] = least / limit.Limit
		}
	}
	return ratios
}

// isOneVisitInOrder reports whether all that jobs do is to pass once through one queue that
// serves in order and loses none.
func isOneVisitInOrder(sys *network.System) bool {
	if len(sys.Queues) != 1 || sys.Sheds || sys.Resources[0].Discipline != "" || sys.Resources[0].Replicated() {
		return false
	}
	return !slices.ContainsFunc(sys.Network.AllFlows(), func(f model.Flow) bool { return len(f.Path) > 1 || len(f.Routing) > 0 })
}
