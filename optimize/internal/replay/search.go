package replay

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/sim"
)

const (
	tolerance = constraint.Tolerance
	// hopeless is the ratio of a figure that is endless, or nearly.
	hopeless = 1e12
	// mostKnown is the most ratios that are remembered.
	mostKnown = 10_000_000
)

// search holds the designs that have been tried. All its methods may return early once it
// is spent, and whatever they tried that holds and is cheapest is in best.
type search struct {
	ctx    context.Context
	trials *sim.Trials
	// resources has every one. free lists those whose rate can be any number, and stepped
	// those with a choice of counts, options or modules. One may be in both.
	resources     []resource
	free, stepped []int
	// left is the work that may still be done, in [sim.Trials.Steps].
	left float64
	// rough asks for a cost within a percent or two, and no more.
	rough       bool
	corrections []correction
	progress    func(cost float64)

	// best is the cheapest point that holds, and nearest the one with the least excess.
	best, nearest *point
	// provenCost is a cost below which no design holds.
	provenCost float64
	// known has the raw ratios of designs without free rates, which come up again and again.
	known map[string][]float64
}

// point is a design that has been tried.
type point struct {
	sizes []station.Size
	cost  float64
	// ratios has each limit's figure over that limit, and raw the same without corrections.
	ratios, raw []float64
	// worst is the highest ratio, and excess the sum of the logarithms of those above 1.
	worst, excess float64
}

func (p *point) holds() bool { return p != nil && p.worst <= 1+tolerance }

// cheaper reports whether p holds, and costs less than another if that does.
func (p *point) cheaper(other *point) bool {
	return p.holds() && (!other.holds() || p.cost < other.cost*(1-tolerance))
}

// with returns the sizes with that of one resource changed.
func (p *point) with(resource int, size station.Size) []station.Size {
	sizes := slices.Clone(p.sizes)
	sizes[resource] = size
	return sizes
}

func newSearch(ctx context.Context, replayer *sim.Replayer, budget float64) (*search, error) {
	trials, err := replayer.NewTrials(ctx)
	if err != nil {
		return nil, err
	}
	// A log that is too long for the budget still gets a search, as far as the deadline allows.
	const fewestTries, mostTries = 60, 200_000
	s := &search{ctx: ctx, trials: trials, resources: newResources(trials), progress: func(float64) {}, known: map[string][]float64{},
		left: min(max(budget, fewestTries*trials.Steps), mostTries*trials.Steps)}
	for i := range s.resources {
		if s.resources[i].isFree() {
			s.free = append(s.free, i)
		}
		if s.resources[i].isStepped() {
			s.stepped = append(s.stepped, i)
		}
	}
	return s, nil
}

// spent reports whether the search should end. It goes on while it has no design at all.
func (s *search) spent() bool { return s.ctx.Err() != nil || s.left <= 0 && s.best != nil }

func (s *search) cost(sizes []station.Size) (cost float64) {
	for i, size := range sizes {
		cost += s.resources[i].Cost(size)
	}
	return cost
}

func (s *search) canBuy(sizes []station.Size) bool {
	for i, size := range sizes {
		if r := &s.resources[i]; r.Misfit(size) != "" || !r.idle && size.Rate == 0 || math.IsInf(r.Cost(size), 1) {
			return false
		}
	}
	return sizes != nil
}

func (s *search) tryOne(sizes []station.Size) *point { return s.try([][]station.Size{sizes})[0] }

// try replays designs, side by side. Once the context has ended, each is hopeless.
func (s *search) try(designs [][]station.Size) []*point {
	points := make([]*point, len(designs))
	var untried [][]station.Size
	for i, sizes := range designs {
		if points[i] = (&point{sizes: sizes, cost: s.cost(sizes)}); len(s.free) == 0 {
			points[i].raw = s.known[key(sizes)]
		}
		if points[i].raw == nil {
			untried = append(untried, sizes)
		}
	}
	const lookUp = 1e-3 // of a replay, so that no loop over known designs is free
	s.left -= (float64(len(untried)) + lookUp*float64(len(designs))) * s.trials.Steps
	ratios, err := s.trials.Ratios(s.ctx, untried)
	for _, p := range points {
		switch {
		case err != nil:
			p.ratios, p.worst, p.excess = slices.Repeat([]float64{hopeless}, len(s.trials.Limits)), hopeless, math.Inf(1)
			continue
		case p.raw == nil:
			p.raw, ratios = ratios[0], ratios[1:]
			if len(s.free) == 0 && len(s.known)*len(p.raw) < mostKnown {
				s.known[key(p.sizes)] = p.raw
			}
		}
		s.weigh(p)
	}
	return points
}

// weigh works out what follows from a point's raw ratios, and keeps it if it is the best.
func (s *search) weigh(p *point) {
	p.ratios = slices.Clone(p.raw)
	for k, ratio := range p.ratios {
		if s.corrections != nil {
			ratio = ratio*s.corrections[k].factor + s.corrections[k].blind/max(p.cost, 1e-300)
		}
		p.ratios[k] = min(ratio, hopeless)
		p.worst, p.excess = max(p.worst, p.ratios[k]), p.excess+math.Log(max(p.ratios[k], 1))
	}
	if p.cheaper(s.best) {
		s.best = p
		s.progress(p.cost)
	}
	if s.nearest == nil || p.excess < s.nearest.excess {
		s.nearest = p
	}
}

func key(sizes []station.Size) string {
	var text []byte
	for _, size := range sizes {
		for _, part := range [...]uint64{math.Float64bits(size.Rate), uint64(size.Servers), uint64(size.Replicas)} {
			text = binary.AppendUvarint(text, part)
		}
	}
	return string(text)
}

// run searches from scratch and from the given designs. It reports whether it has proven
// that best is the cheapest design or, if best is nil, that there is none.
func (s *search) run(starts [][]station.Size) (proven bool) {
	for _, p := range s.try(starts) {
		if len(s.free) > 0 {
			s.rescale(p, roughScale)
		}
	}
	if !s.rough || s.best == nil {
		s.firstDesign()
	}
	if s.best == nil && s.nearest != nil {
		if s.outOfReach() {
			return true
		}
		s.rescue()
	}
	if s.best != nil {
		s.improve(s.best, widestReach)
		s.wander()
		s.finish()
	}
	return len(s.free) == 0 && s.enumerate() && !s.trials.Drawn()
}

// improve goes down from a design that holds, until no move helps.
func (s *search) improve(p *point, reach float64) {
	p = s.descend(s.tune(p, reach, coarseReach), none)
	if exchanged := s.exchange(p); exchanged != p {
		s.tune(exchanged, widestReach/4, coarseReach)
	}
}

// adjust follows a small change in the corrections, from the design that was best before.
func (s *search) adjust(sizes []station.Size) {
	const tries = 100
	s.left = tries * s.trials.Steps
	p := s.tryOne(sizes)
	if len(s.free) > 0 {
		p = s.tune(s.rescale(p, roughScale), 2*coarseReach, 2*coarseReach)
	}
	if p = s.repair(p, none, math.Inf(1)); p.holds() {
		s.exchange(s.descend(p, none))
	}
	if s.best != nil && len(s.free) > 0 {
		s.rescale(s.best, fineScale)
	}
}
