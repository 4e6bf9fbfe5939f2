package discrete

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
)

// findFirstDesign tries the start, and then the same share of spare capacity
// everywhere. Any design bounds the domains, and is an answer if time runs out.
func (s *search) findFirstDesign() {
	sizes := make([]station.Size, len(s.Domains))
	if slices.ContainsFunc(s.Start, func(size station.Size) bool { return size.Rate > 0 }) {
		for i, d := range s.Domains {
			sizes[i] = d.Round(s.Start[i])
		}
		if s.try(sizes) {
			return
		}
	}
	holdsWith := func(spare float64) bool {
		before := slices.Clone(sizes)
		for i, d := range s.Domains {
			sizes[i] = d.Ample(d.Peak * (1 + spare))
		}
		return !slices.Equal(sizes, before) && s.try(sizes)
	}
	spare := 1.0
	for spare > 0.01 && s.ctx.Err() == nil && holdsWith(spare) {
		spare /= 3
	}
	for s.Sizes == nil && spare < 1e9 && s.ctx.Err() == nil {
		spare *= 2 * max(1.5, math.Sqrt(spare))
		holdsWith(spare)
	}
}

// try offers a design if it meets every constraint.
func (s *search) try(sizes []station.Size) bool {
	if !s.allowed(sizes) {
		return false
	}
	violated, err := s.Set.Violated(s.ctx, sizes, 1+constraint.Tolerance)
	if err != nil || len(violated) > 0 || !s.confirms(sizes) {
		return false
	}
	s.updateIncumbent(sizes)
	return true
}

// allowed reports whether each size meets the targets on its own queues. The size that
// stands for a run need not.
func (s *search) allowed(sizes []station.Size) bool {
	for i, d := range s.Domains {
		if !d.Allows(sizes[i]) {
			return false
		}
	}
	return true
}
