package growth

import (
	"cmp"
	"context"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/network"
)

// search evaluates a design under multiples of its traffic. After its first error it
// finds nothing missed.
type search struct {
	evaluate.Design
	ctx context.Context
	err error
	// scratch has the design's constraints on loads of its own, which are rescaled in place.
	// It is nil where queues shed or reshape bursts, so that loads are no multiples of today's.
	scratch *constraint.Set
	// settled is then the set for the factor that was last asked for.
	settled *constraint.Set
	factor  float64
}

func newSearch(ctx context.Context, d evaluate.Design) (s *search, err error) {
	s = &search{Design: d, ctx: ctx}
	if sys := d.Set.System; !sys.Sheds && !sys.DependsOnSizes() {
		s.scratch, err = d.Set.On(ctx, sys.Scaled(1))
	}
	return s, err
}

// at returns the constraints with the traffic multiplied, at least in the cases from first
// up to end. They last until the next call.
func (s *search) at(factor float64, first, end int32) *constraint.Set {
	if s.scratch != nil {
		for c := first; c < end; c++ {
			s.scratch.System.Cases[c].SetScaled(s.Set.System.Cases[c], factor)
		}
		return s.scratch
	}
	if factor != s.factor {
		sys, err := s.Set.System.Scaled(factor).Settled(s.ctx, s.Sizes, 0)
		set, failed := s.Set.On(s.ctx, sys)
		s.settled, s.factor, s.err = set, factor, cmp.Or(s.err, err, failed)
	}
	return s.settled
}

// scan returns the worst of the constraints that are missed at a factor.
func (s *search) scan(factor float64) []constraint.Reading {
	set := s.at(factor, 0, int32(len(s.Set.System.Cases)))
	found, err := set.Violated(s.ctx, s.Sizes, 1+constraint.Tolerance)
	if s.err = cmp.Or(s.err, err); s.err != nil {
		return nil
	}
	return append(worstOf(found), slices.DeleteFunc(s.caps(set.System), func(r constraint.Reading) bool { return !missed(r) })...)
}

// ratioOf returns a constraint's value over its limit, as a function of the factor.
func (s *search) ratioOf(id constraint.ID) func(factor float64) float64 {
	var con *constraint.Constraint
	return func(factor float64) float64 {
		set := s.at(factor, id.Case, id.Case+1)
		if id.Target == atCap {
			return s.capRatio(set.System, id.Case, id.Item)
		}
		if con == nil || s.scratch == nil {
			con = set.Constraint(id)
		}
		return con.Value(s.Sizes) / con.Limit
	}
}

// caps returns the reading of the queue that is nearest to max_utilization, if any has traffic.
func (s *search) caps(sys *network.System) []constraint.Reading {
	var worst constraint.Reading
	for c := range int32(len(sys.Cases)) {
		for q := range int32(len(sys.Queues)) {
			// The margin keeps rounding from naming a failure that changes nothing here.
			if ratio := s.capRatio(sys, c, q); ratio > worst.Ratio*(1+1e-12) {
				worst = constraint.Reading{ID: constraint.ID{Target: atCap, Case: c, Item: q}, Ratio: ratio}
			}
		}
	}
	if worst.Ratio == 0 {
		return nil
	}
	return []constraint.Reading{worst}
}

// capRatio is 0 for a queue that sheds, which max_utilization does not cap, unless nothing serves it.
func (s *search) capRatio(sys *network.System, c, q int32) float64 {
	queue := sys.Queue(sys.Cases[c], q, s.Sizes)
	if queue.Work == 0 || queue.Station.Sheds() && queue.Stable() {
		return 0
	}
	return queue.Utilization() / sys.Network.UtilizationCap()
}
