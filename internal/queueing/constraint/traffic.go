package constraint

import (
	"slices"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// RisesWithTraffic reports whether every constraint of a design is declared to be no lower
// when all traffic is multiplied by more. A mean over routes that losses reweigh is not, nor
// the jitter over a choice of routes, nor overflow per busy cycle.
func (s *Set) RisesWithTraffic(sizes []station.Size) bool {
	if s.DependsOnSizes() {
		return false
	}
	sys := s.System
	for i := range s.Targets {
		if t := &s.Targets[i]; t.PerBusyCycle || t.Metric == model.Jitter && s.spreadsOverKinds(t) {
			return false
		}
	}
	for _, c := range sys.Cases {
		for q := range int32(len(c.Loads)) {
			if c.Loads[q].Arrivals == 0 {
				continue
			}
			p := sys.Queue(c, q, sizes).Properties()
			if !p.Mean.Load || !p.Variance.Load || !p.Loss.And(p.Utilization).And(p.Time).And(p.Jobs).Load {
				return false
			}
		}
	}
	return true
}

// spreadsOverKinds reports whether a target's jobs may differ in their route, or in their kind at a queue.
func (s *Set) spreadsOverKinds(t *Target) bool {
	if t.Scope == result.QueueScope {
		return slices.ContainsFunc(s.IDs(t), func(id ID) bool { return !s.QueueMonotone(id).Load })
	}
	marks := make([]bool, len(s.System.Resources))
	for i, c := range s.System.Cases {
		if t.Cases[i] {
			s.markChoices(t, c, marks)
		}
		if slices.Contains(marks, true) {
			return true
		}
	}
	return false
}
