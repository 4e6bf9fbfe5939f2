package routing

import (
	"context"
	"math"
	"time"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model/result"
)

// search is one run of Choose.
type search struct {
	Problem
	Choice
	// all and today are those layouts, at the model's own weights.
	all, today network.Layout
	best       *sized
	// known holds today's network, all the links and Start, as far as they have been sized.
	known                []*sized
	knownToday, knownAll *sized

	// These are set by prepare. costs is nil if there is to be no search.
	costs *costs
	moves moves
	// unit is the mean cost of a link.
	unit float64
	// slowest is the longest that sizing a known layout took.
	slowest time.Duration
}

// sized is a layout with what the Sizer made of it.
type sized struct {
	*result.Result
	weights []float64
}

// cost is +Inf where there is no design.
func (s *sized) cost() float64 {
	if s == nil || !s.Status.Holds() {
		return math.Inf(1)
	}
	return *s.Cost
}

// bound holds for this layout alone.
func (s *sized) bound() float64 {
	if s.Status == result.Infeasible {
		return math.Inf(1)
	} else if s.LowerBound == nil {
		return 0
	}
	return *s.LowerBound
}

func newSearch(p Problem) *search {
	return &search{Problem: p, all: network.AllLinks(p.Network), today: network.Today(p.Network)}
}

// after returns the time at which a share of the time left will have passed.
func (s *search) after(share float64) time.Time {
	return time.Now().Add(time.Duration(share * float64(time.Until(s.Deadline))))
}

func (s *search) timeIsUp() bool {
	up := !time.Now().Before(s.Deadline)
	s.Hurried = s.Hurried || up
	return up
}

// closeEnough is the bound at which the best design counts as proven, with room for rounding.
func (s *search) closeEnough() float64 { return s.best.cost() * (1 - 0.9*s.Gap) }

func (s *search) proven() bool { return s.Bound >= s.closeEnough() }

// size has the Sizer size a layout.
func (s *search) size(ctx context.Context, weights []float64, effort Effort) (*sized, error) {
	r, err := s.Size(ctx, s.Network, s.all.With(weights), effort)
	if err != nil {
		return nil, err
	}
	if r.Status.Holds() {
		weights = network.LayoutOf(s.Network, r.Capacities()).Weights
	}
	s.Hurried = s.Hurried || !time.Now().Before(effort.Deadline)
	return &sized{r, weights}, nil
}

// consider sizes a layout that carries all it must, and makes it the best if it is. A saving
// within the solver's own noise is not worth a further change.
func (s *search) consider(ctx context.Context, weights []float64, effort Effort) (*sized, error) {
	c, err := s.size(ctx, weights, effort)
	if err == nil {
		s.offer(c, min(s.Gap/4, 1e-7))
	}
	return c, err
}

func (s *search) offer(c *sized, noise float64) {
	if !c.Status.Holds() {
		return
	}
	cheaper := c.cost() < s.best.cost()*(1-noise)
	if cheaper || c.cost() <= s.best.cost()*(1+1e-13) && s.changes(c.weights) <= s.changes(s.best.weights) {
		s.best = c
		s.Progress(c.cost(), s.Bound)
	}
}

// fromBest is the effort for a layout that may well be served by the best design's sizes.
func (s *search) fromBest() Effort {
	return Effort{Start: s.best.Capacities(), Gap: s.Gap / 2, Deadline: s.after(0.1)}
}
