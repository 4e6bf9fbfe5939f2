// Package replay sizes a network on its logs. Figures there have no formula, jump where
// jobs change order, and may get worse as a queue upstream gets faster. So the search
// believes nothing that it has not replayed: it tries designs on a few fixed draws, and the
// one that it ends with is judged on others, as an analysis would judge it.
package replay

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/sim"
)

// Options steer a solve.
type Options struct {
	// Known are designs that the answer must not cost more than, if they can be bought and hold.
	Known [][]station.Size
	// TimeLimit sets how much is tried, and Deadline ends the search. They are apart so
	// that the clock affects nothing until the deadline comes.
	TimeLimit time.Duration
	Deadline  time.Time
	Progress  func(stage string, cost float64)
}

// Outcome is what a solve found.
type Outcome struct {
	// Design holds on the logs. It is nil if none was found.
	Design *sim.Replayed
	// Proven says that no cheaper design holds or, without a Design, that none does.
	Proven bool
	// Nearest has, without a Design, each limit's figure over that limit in the design that came nearest.
	Nearest []float64
	// Hurried says that the deadline cut the search short.
	Hurried bool

	// Prices has, for each limit that binds, the cost saved as it is loosened by its own
	// size. That is 0 where cost moves in steps alone.
	Prices map[int]float64
	// SizedBy has, for each resource, the limit that a smaller size would miss most, or −1.
	SizedBy []int
	// HalfCosts are those of a design for each half of the span, or nil where none was found.
	HalfCosts [2]*float64
}

const (
	// searchSpeed is the visits of a sweep that a second of the time limit is taken to buy.
	// It is a third of what one core does, which leaves time for the halves and the judging.
	searchSpeed = 3e7
	// halfEffort is the share of that which each half of the span gets.
	halfEffort = 1.0 / 10
	// mostJudgings bounds the rounds of judging and correcting. One to three are usual.
	mostJudgings = 8
	// worthJudging is the least saving for which a design is judged once another holds.
	worthJudging = 0.005
)

// Solve returns the cheapest design that it finds to hold on the logs.
func Solve(ctx context.Context, replayer *sim.Replayer, o Options) (Outcome, error) {
	var outcome Outcome
	limited, cancel := context.WithDeadline(ctx, o.Deadline)
	defer cancel()
	s, err := newSearch(ctx, replayer, o.TimeLimit.Seconds()*searchSpeed)
	if err != nil {
		return outcome, err
	}
	known := slices.DeleteFunc(slices.Clone(o.Known), func(sizes []station.Size) bool { return !s.canBuy(sizes) })
	// The last quarter of the time is kept for what follows the search.
	searching, stop := context.WithDeadline(limited, o.Deadline.Add(-time.Until(o.Deadline)/4))
	defer stop()
	s.ctx, s.progress = searching, func(cost float64) { o.Progress("replaying", cost) }
	proven := s.run(known)
	outcome.Hurried, s.ctx = searching.Err() != nil, limited
	if s.best == nil && !proven && s.trials.Drawn() && s.nearest != nil && s.canBuy(s.nearest.sizes) {
		known = append(known, s.nearest.sizes) // the search's few draws may have been unlucky
	}

	if outcome.Design, err = s.judge(ctx, known); err != nil {
		return outcome, err
	}
	if outcome.Design == nil {
		outcome.Proven = proven && s.best == nil
		if s.nearest != nil {
			outcome.Nearest = s.nearest.ratios
		}
		return outcome, nil
	}
	sizes := outcome.Design.Sizes
	outcome.Proven = proven && s.best != nil && s.cost(sizes) <= s.provenCost
	outcome.Prices, outcome.SizedBy = s.explain(sizes)
	o.Progress("sizing each half of the log", s.cost(sizes))
	for which := range outcome.HalfCosts {
		outcome.HalfCosts[which] = halfCost(limited, replayer.Half(which), sizes, o.TimeLimit)
	}
	return outcome, ctx.Err()
}

// halfCost returns that of a design for half of the span, sought from the one for all of it.
func halfCost(ctx context.Context, half *sim.Replayer, whole []station.Size, timeLimit time.Duration) *float64 {
	if half == nil {
		return nil
	}
	s, err := newSearch(ctx, half, timeLimit.Seconds()*searchSpeed*halfEffort)
	if err != nil {
		return nil
	}
	s.rough = true
	if s.run([][]station.Size{whole}); s.best == nil || ctx.Err() != nil {
		return nil
	}
	return &s.best.cost
}

// judge returns the cheapest of the search's design and the known ones that holds on the
// draws of an analysis. Where those differ from the search's own, it corrects the search's
// figures by the difference, and lets it adjust its design.
func (s *search) judge(ctx context.Context, known [][]station.Size) (kept *sim.Replayed, err error) {
	var withoutMargin *sim.Replayed
	margin := firstMargin
	for round := 0; round < mostJudgings && s.best != nil; round++ {
		p := s.best
		if kept != nil && (s.ctx.Err() != nil || p.cost > s.cost(kept.Sizes)*(1-worthJudging)) {
			break
		}
		judged, err := s.trials.Measure(ctx, p.sizes, sim.Analysis)
		if err != nil {
			return nil, err
		}
		ratios := cautiousRatios(judged)
		if slices.Max(ratios) <= 1+tolerance {
			if kept = judged; !s.trials.Drawn() {
				break
			}
		} else {
			if margin *= 2; judged.Holds() {
				withoutMargin = judged
			}
			if kept == nil { // no deadline may stand between a design that nearly holds and one that does
				s.ctx = ctx
			}
		}
		s.correct(p, ratios, margin)
		s.adjust(p.sizes)
	}
	if kept == nil {
		kept = withoutMargin
	}
	for _, sizes := range known {
		if kept != nil && s.cost(kept.Sizes) <= s.cost(sizes) {
			continue
		}
		judged, err := s.trials.Measure(ctx, sizes, sim.Analysis)
		if err != nil {
			return nil, err
		}
		if judged.Holds() {
			kept = judged
		}
	}
	return kept, ctx.Err()
}

// firstMargin is the share of a limit that a corrected search stays clear of.
const firstMargin = 0.001

// cautiousRatios returns each figure over its limit, with about one standard error added:
// a design that is sized to the mean of the replays would miss half of the time.
func cautiousRatios(judged *sim.Replayed) []float64 {
	ratios := make([]float64, max(len(judged.Limits), 1))
	for k, limit := range judged.Limits {
		figure := judged.Figures[k]
		if half := figure.HalfWidth(); half < math.Inf(1) {
			figure.Value += half / 2
		}
		if figure.Value > 0 {
			ratios[k] = min(figure.Value/limit.Limit, hopeless)
		}
	}
	return ratios
}

// correction turns a ratio on the search's draws into one on the judge's.
// It multiplies by factor, and adds blind over the design's cost.
type correction struct{ factor, blind float64 }

// correct makes the search's ratios at a point equal those that it was judged to have, and a margin more.
func (s *search) correct(p *point, judged []float64, margin float64) {
	const telling = 0.3 // a smaller ratio says too little to be scaled
	s.corrections = make([]correction, len(p.raw))
	for k, own := range p.raw {
		aim := min(judged[k], 2) * (1 + margin)
		switch {
		case own > telling || own > 0 && aim > 1:
			s.corrections[k] = correction{factor: aim / own}
		case aim > 1: // the search's draws lack what went wrong, so it is taken to fall as more is bought
			s.corrections[k] = correction{factor: 1, blind: aim * p.cost}
		default:
			s.corrections[k] = correction{factor: 1}
		}
	}
	s.best = nil
}
