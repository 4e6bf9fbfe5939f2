package routing

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model/result"
)

// The shares of the time left that the stages may take. Most end long before.
const (
	knownShare, boundShare = 0.1, 0.07
	// The annealing leaves time for restoring weights, and more where the solver has much to add.
	annealShare, annealShareBeforeSolves = 0.96, 0.7
	finalistShare, proofShare            = 0.08, 0.7
	polishShare, restoreShare            = 0.6, 0.5
)

// LeastForKnown is the time that a known layout gets in any case, so that a short time limit does not make the answer dearer than it.
const LeastForKnown = time.Second / 2

const (
	// roughGap is close enough to compare layouts whose sizing is hard to prove.
	roughGap = 1e-3
	// mostDetours bounds a router's memory, at some hundreds of bytes each.
	mostDetours = 3 << 20
	// vanishing is the share of a length that rounding may lose, with room to spare.
	vanishing = 1e-14
	// finalists is the most layouts from annealing that the solver sizes.
	finalists = 6
	// polishSolves is the most neighbours of the best layout that the solver sizes, for each link.
	polishSolves = 12
)

// sizeKnown sizes the layouts that the answer must be no worse than, today's last so that it wins a tie.
func (s *search) sizeKnown(ctx context.Context) error {
	layouts := [][]float64{s.all.Weights, s.today.Weights}
	if s.Start != nil {
		layouts = slices.Insert(layouts, 1, AllowedLayout(s.Network, s.Start).Weights)
	}
	sizedAt := map[string]*sized{}
	for _, weights := range layouts {
		if sizedAt[fmt.Sprint(weights)] != nil {
			continue
		}
		if losing, err := network.NeedlessLoss(ctx, s.Network, s.all.With(weights)); err != nil {
			return err
		} else if losing != "" {
			continue
		}
		began, allowed := time.Now(), max(time.Until(s.after(knownShare)), LeastForKnown)
		c, err := s.size(ctx, weights, Effort{Start: s.Start, Gap: s.Gap / 2, Deadline: began.Add(allowed), AtLeast: allowed})
		if err != nil {
			return err
		}
		s.offer(c, 1e-13)
		sizedAt[fmt.Sprint(weights)], s.known, s.slowest = c, append(s.known, c), max(s.slowest, time.Since(began))
	}
	s.knownAll, s.knownToday = sizedAt[fmt.Sprint(s.all.Weights)], sizedAt[fmt.Sprint(s.today.Weights)]
	return nil
}

// prepare builds what the search works on, and finds the bound from flows in a share of the time left.
func (s *search) prepare(ctx context.Context, share float64) (err error) {
	if s.timeIsUp() {
		return nil
	}
	g := newGraph(s.Network)
	if s.TooLarge = len(g.states)*len(g.groups)/len(g.matrices) > mostDetours; s.TooLarge {
		return nil
	}
	// A router counts on each hop to shorten a route. Else it overlooks failures, and loses traffic.
	if s.TooUneven = s.shortestShare(g) < vanishing; s.TooUneven {
		return nil
	}
	limited, cancel := context.WithDeadline(ctx, s.Deadline)
	defer cancel()
	if s.costs, err = newCosts(limited, g, s.Size); err != nil {
		if s.timeIsUp() {
			return ctx.Err()
		}
		return err
	}
	s.moves = newMoves(g)
	limited, cancel = context.WithDeadline(ctx, s.after(share))
	defer cancel()
	s.FlowBound = lowerBound(limited, s.costs)
	s.Bound, s.Hurried = s.FlowBound, s.Hurried || limited.Err() != nil
	return nil
}

// shortestShare is no more than the share that a link has in the length of any route, at the model's weights.
func (s *search) shortestShare(g *graph) float64 {
	return slices.Min(s.all.Weights) / (slices.Max(s.all.Weights) * float64(len(g.out)))
}

// explore anneals, sizes the best layouts, and then tries to prove or to improve on them.
func (s *search) explore(ctx context.Context) error {
	if s.costs == nil {
		return nil
	}
	start := s.firstLayout()
	if s.proven() || s.timeIsUp() {
		return nil
	}
	listing, deadline := s.newListing(), s.after(annealShareBeforeSolves)
	if listing == nil && s.costs.exact {
		deadline = s.after(annealShare).Add(-min(6*s.slowest, time.Until(s.Deadline)/3))
	}
	p := population{costs: s.costs, moves: s.moves, unit: s.unit, enough: s.Bound * (1 + 0.9*s.Gap), report: func(best score) {
		if s.costs.exact && best.fault == 0 {
			s.Progress(min(best.cost, s.best.cost()), s.Bound)
		}
	}}
	found := p.anneal(ctx, start, deadline)
	s.Tried, s.Hurried = p.tried, s.Hurried || p.hurried
	if err := s.sizeFinalists(ctx, found); err != nil {
		return err
	}
	if err := s.prove(ctx, listing, s.after(proofShare)); err != nil {
		return err
	}
	return s.polish(ctx)
}

// firstLayout returns the best of the known layouts and of routing by hops and by price, with
// weights in the range that annealing draws from. It also sets the unit of cost.
func (s *search) firstLayout() (first candidate) {
	layouts := [][]float64{s.all.Weights}
	for _, c := range s.known {
		layouts = append(layouts, c.weights)
	}
	if s.moves.fixed == nil {
		byPrice := make([]float64, len(s.all.Weights))
		for link, l := range s.costs.links {
			byPrice[link] = l.rootPrice * l.rootPrice
		}
		layouts = append(layouts, slices.Repeat([]float64{1}, len(byPrice)), byPrice)
		for i := range layouts {
			layouts[i] = s.moves.inRange(layouts[i], s.all.Weights)
		}
	}
	e := newEstimator(s.costs)
	for _, weights := range layouts {
		if (first.weights == nil || !s.timeIsUp()) && e.load(weights) && (first.weights == nil || e.score.beats(first.score)) {
			first = candidate{weights, e.score}
		}
	}
	avoidable := first.score.cost
	for i := range s.costs.prices {
		avoidable -= s.costs.prices[i].idle
	}
	if s.unit = avoidable / float64(len(first.weights)); s.unit <= 1e-9*first.score.cost {
		s.unit = max(1, first.score.cost/float64(len(first.weights))) // only faults are left to mend
	}
	return first
}

// sizeFinalists sizes the best layouts by score. Where scores are exact, the first with a design will do.
func (s *search) sizeFinalists(ctx context.Context, found []candidate) error {
	found = slices.CompactFunc(found, func(a, b candidate) bool { return !a.score.beats(b.score) && !b.score.beats(a.score) })
	for i, c := range found[:min(len(found), finalists)] {
		if i > 0 && s.timeIsUp() {
			break
		}
		effort := Effort{Gap: max(s.Gap, roughGap), Deadline: s.after(finalistShare)}
		if s.costs.exact {
			// The whole search would be lost for want of one quick solve, so that may overrun a little.
			effort = Effort{Gap: s.Gap / 2, Deadline: s.after(1).Add(2 * s.slowest)}
		}
		sized, err := s.consider(ctx, c.weights, effort)
		if err != nil || s.costs.exact && sized.Status.Holds() {
			return err
		}
	}
	return nil
}

func (s *search) prove(ctx context.Context, l *listing, deadline time.Time) error {
	if l == nil || s.proven() {
		return nil
	}
	bound, err := l.prove(ctx, deadline)
	s.Bound = max(s.Bound, bound)
	return err
}

// finish brings the best layout closer to today's, and gives the time left to the sizings that
// are not proven and may still turn out the cheapest.
func (s *search) finish(ctx context.Context) error {
	share := restoreShare
	if s.best != nil && s.best.Status != result.Optimal {
		share /= 4
	}
	if s.costs != nil && !s.timeIsUp() {
		if err := s.restore(ctx, s.after(share)); err != nil {
			return err
		}
	}
	unsettled := slices.Clone(s.known)
	if s.best != nil && !slices.Contains(unsettled, s.best) {
		unsettled = append(unsettled, s.best)
	}
	unsettled = slices.DeleteFunc(unsettled, func(c *sized) bool { return c.bound() >= s.closeEnough() || s.proven() })
	for i, c := range unsettled {
		if s.timeIsUp() {
			break
		}
		again, err := s.size(ctx, c.weights, Effort{Start: c.Capacities(), Gap: s.Gap / 2, Deadline: s.after(1 / float64(len(unsettled)-i))})
		if err != nil {
			return err
		}
		if again.cost() <= c.cost() {
			*c = *again
			s.offer(c, 1e-13)
		}
	}
	s.Today, s.AllLinks = evaluate.Figure(s.knownToday.cost()), evaluate.Figure(s.knownAll.cost())
	return nil
}
