package routing

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/queueing/network"
)

const (
	// listingWork bounds the trees and detours that listing the layouts looks at.
	listingWork = 1e8
	// mostRoutings bounds the routings that are listed where weights are chosen.
	mostRoutings = 30_000
	// mostSolves bounds the layouts that a proof has the solver size, and mostOpen those that it keeps for that.
	mostSolves, mostOpen = 20_000, 300_000
)

// listing goes through every layout that loses no traffic needlessly: each set of links, and
// where weights are chosen, each routing over it.
type listing struct {
	*search
	ctx context.Context
	// links holds each set of links in turn, and routes each routing.
	links, routes *estimator
	rivals        [][]rivals
	// left is the number of layouts that may still be looked at.
	left int
	// open holds the layouts whose floor is below the best cost. settled is the lowest floor of the others.
	open    []floored
	settled float64
}

type floored struct {
	weights []float64
	floor   float64
}

// newListing returns nil if the layouts are clearly too many.
func (s *search) newListing() *listing {
	g := s.costs.graph
	l := &listing{search: s, settled: math.Inf(1), left: int(listingWork / float64(100+len(g.states)*len(g.groups)/len(g.matrices)))}
	if s.moves.fixed == nil {
		var few bool
		if l.rivals, few = g.allRivals(); !few {
			return nil
		}
		l.left = min(l.left, mostRoutings)
	} else if s.shortestShare(g) <= 2*tie {
		// A link too short to count in a route's length is a tie that package network may break another way.
		return nil
	}
	// Most sets of links lose traffic, and are passed over in bulk.
	if math.Ldexp(1, len(s.moves.optional)) > 30*float64(l.left) {
		return nil
	}
	return l
}

// prove returns a cost that no design beats under any layout, or 0 if it cannot list them all in
// time. That is the least of the layouts' own bounds: the solver's for those that it sizes, the
// most promising first, and the floor for the rest. Any better design on the way is taken.
func (l *listing) prove(ctx context.Context, deadline time.Time) (float64, error) {
	limited, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	l.ctx, l.links, l.routes = limited, newEstimator(l.costs), newEstimator(l.costs)
	if l.links.load(l.all.Weights); !l.eachSubset(l.moves.optional) {
		l.Hurried = l.Hurried || limited.Err() != nil
		return 0, ctx.Err()
	}
	slices.SortStableFunc(l.open, func(a, b floored) int { return cmp.Compare(a.floor, b.floor) })
	bound := l.settled
	for i, next := range l.open {
		if next.floor >= l.closeEnough() || i == mostSolves || limited.Err() != nil {
			l.Hurried = l.Hurried || limited.Err() != nil
			return min(bound, next.floor), ctx.Err()
		}
		own := 0.0
		if l.moves.fixed != nil || slices.Max(next.weights) <= network.MaxWeight {
			sized, err := l.consider(ctx, next.weights, Effort{Gap: l.Gap / 2, Deadline: deadline})
			if err != nil {
				return 0, err
			}
			own = sized.bound()
		}
		bound = min(bound, max(own, next.floor))
	}
	return bound, nil
}

// eachSubset visits the current links, and all the sets with some of the given ones dropped. Fewer
// links never carry more, so a set that loses traffic stands for all its subsets.
func (l *listing) eachSubset(droppable []int32) (complete bool) {
	if !l.visitLinks() {
		return false
	}
	set := func(link int32, weight float64) bool {
		l.left--
		return l.links.set([]change{{link, weight}})
	}
	for i, link := range droppable {
		if set(link, network.LeftOut) && !(l.eachSubset(droppable[i+1:]) && set(link, l.all.Weights[link])) {
			return false
		}
	}
	return true
}

func (l *listing) visitLinks() (complete bool) {
	var built linkSet
	for link, length := range l.links.length {
		if l.rivals != nil && length != absent {
			built |= 1 << link
		}
	}
	if built == 0 {
		return l.visit(l.links)
	}
	weights := make([]float64, len(l.links.length))
	return positiveCone(len(weights), built).eachRouting(l.costs.contests(l.rivals, built), func(whole []int64) bool {
		for link, weight := range whole {
			weights[link] = float64(weight)
		}
		l.left--
		// Beyond this the router's tolerance could take two different lengths for a tie.
		exact := slices.Max(weights)*mostConeLinks*tie < 0.5
		return exact && l.routes.load(weights) && l.visit(l.routes)
	})
}

func (l *listing) visit(e *estimator) (goOn bool) {
	if floor := e.floor(); floor < l.closeEnough() {
		l.open = append(l.open, floored{e.weights(), floor})
	} else {
		l.settled = min(l.settled, floor)
	}
	return l.left > 0 && len(l.open) < mostOpen && l.ctx.Err() == nil
}
