// Package routing chooses which optional links to build and which weights to give them. It knows
// nothing of how a layout is sized: it guesses the cost of very many layouts from their loads, and
// has a [Sizer] size the few best. Only what that returns is ever an answer.
//
//	search, stages, polish            one run of [Choose], stage by stage
//	graph, router                     ECMP loads in every failure, kept up to date as weights change
//	tree, detour, fixed, shortest     the routes to one destination, intact and in a failure
//	need, curve, delay, price         from loads to the capacity that they need, and on to money
//	estimate                          the score of a layout, and a floor under its cost
//	moves, anneal, population         the annealing, with its settings
//	restore                           going back to today's weights where that costs nothing
//	bound, relax, tolls, cuts, ascent a lower bound over all layouts, with its proof in bound.go
//	reach                             targets that no layout can meet
//	prove, cone                       trying every layout, where they are few
package routing

import (
	"context"
	"math"
	"time"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Problem is a valid network in which links or weights are to be chosen.
type Problem struct {
	Network *model.Network
	Size    Sizer
	// Start is a design to begin from, with the layout that it was made for, or nil.
	Start map[string]model.Capacity
	// Gap is the share of the cost within which the search may stop.
	Gap      float64
	Deadline time.Time
	// Progress is given the cost of the best layout so far, and the bound. Either may be 0.
	Progress func(cost, bound float64)
}

// A Sizer finds the cheapest design for one layout of a network, with a bound for that layout.
// It leaves out the optional links that turn out to be idle. It need not explain a conflict.
type Sizer func(ctx context.Context, n *model.Network, layout network.Layout, effort Effort) (*result.Result, error)

// Effort tells a Sizer where to start and when to stop. Zero values leave it to the Sizer.
type Effort struct {
	Start    map[string]model.Capacity
	Gap      float64
	Deadline time.Time
	// AtLeast is the time that the solver gets even if routing the layout, which on a large
	// network takes far longer than sizing it, has used up the Deadline.
	AtLeast time.Duration
}

// Choice is the outcome of a search.
type Choice struct {
	// Design is the cheapest that was found, or nil.
	Design *result.Result
	// Bound is a cost that no design beats under any layout: +Inf if there is provably none.
	// FlowBound is a weaker one that rests on no formula for delay.
	Bound, FlowBound float64
	// Today and AllLinks are the costs of those layouts at the model's own weights, where they have a design.
	Today, AllLinks *float64
	// Tried counts the candidates that the search looked at.
	Tried int64
	// Hurried says that the deadline cut the search short, so that another run may give another design.
	Hurried bool
	// TooLarge says that the network has too many failures and destinations to search.
	TooLarge bool
	// TooUneven says that the model's weights differ too widely to search.
	TooUneven bool
}

// Choose returns the cheapest design that it finds. However near the deadline is, that is no dearer
// than what the Sizer gives for today's network, for all the links, or for Start, where they lose
// no traffic needlessly.
func Choose(ctx context.Context, p Problem) (Choice, error) {
	s := newSearch(p)
	prepare := func(ctx context.Context) error { return s.prepare(ctx, boundShare) }
	for _, stage := range []func(context.Context) error{s.sizeKnown, prepare, s.explore, s.finish} {
		if err := stage(ctx); err != nil {
			return Choice{}, err
		}
	}
	return s.outcome(), ctx.Err()
}

// Bound is Choose without the search. It finds a design, and a bound that is the cheapest cost,
// only where the layouts are few enough to list.
func Bound(ctx context.Context, p Problem) (Choice, error) {
	s := newSearch(p)
	s.Progress = func(_, _ float64) {}
	if err := s.prepare(ctx, 0.5); err != nil || s.costs == nil {
		return Choice{}, err
	}
	err := s.prove(ctx, s.newListing(), p.Deadline)
	return s.outcome(), err
}

func (s *search) outcome() Choice {
	if s.best != nil {
		s.Design, s.Bound = s.best.Result, min(s.Bound, s.best.cost())
	}
	return s.Choice
}

// AllowedLayout returns the layout of a design, with the model's own choice wherever the model does not allow the design's.
func AllowedLayout(n *model.Network, design map[string]model.Capacity) network.Layout {
	allowed := network.AllLinks(n)
	for link, weight := range network.LayoutOf(n, design).Weights {
		dropped := weight == network.LeftOut && n.Links[link].Optional
		fitsRouters := weight == math.Trunc(weight) && weight >= 1 && weight <= network.MaxWeight
		if dropped || n.OptimizeWeights && fitsRouters && design[n.Links[link].Name].Weight == weight {
			allowed.Weights[link] = weight
		}
	}
	return allowed
}
