package constraint

import (
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// QueueMonotone is [Constraint.Monotone] for a constraint on one queue, without building it.
func (s *Set) QueueMonotone(id ID, servers int) station.Monotone {
	var m measure
	switch t := &s.Targets[id.Target]; {
	case t.Metric == model.Utilization:
		m = utilization{}
	case t.Metric == model.Overflow:
		m = overflow{}
	case t.Percentile > 0:
		m = &percentile{}
	default:
		m = &mean{}
	}
	return m.monotone(s.System.Queues[id.Item].Station.Properties(&s.System.Cases[id.Case].Loads[id.Item], servers))
}

// MayGainFromSlowness marks the resources at which a lower rate may help some constraint:
// those on a choice of routes under a limit on jitter, and those whose station does not
// declare otherwise.
func (s *Set) MayGainFromSlowness() []bool {
	sys := s.System
	marks := make([]bool, len(sys.Resources))
	for i, c := range sys.Cases {
		for q := range c.Loads {
			p := sys.Queues[q].Station.Properties(&c.Loads[q], 1)
			if !p.Moments.And(p.Time).And(p.Jobs).Rate {
				marks[sys.Queues[q].Resource] = true
			}
		}
		for _, t := range s.Targets {
			if t.Metric == model.Jitter && t.Scope != result.QueueScope && t.Cases[i] {
				s.markChoices(&t, c, marks)
			}
		}
	}
	return marks
}

// markChoices marks the resources that a target's jobs visit where they do not all go one way.
func (s *Set) markChoices(t *Target, c *network.Case, marks []bool) {
	sys := s.System
	for g := range c.Groups {
		routing := c.Groups[g].Routing()
		branches := routing.Chain.Reaches(func(state int32) bool {
			moves := routing.Chain.Moves(state)
			return len(moves) > 0 && moves[0].Probability < 1
		})
		visits := make([]float64, routing.Chain.Len())
		for _, stream := range c.Groups[g].Streams {
			entries := routing.Entries(stream)
			for _, entry := range entries {
				oneWay := t.Scope == result.FlowScope && len(entries) == 1 && !branches[entry.To]
				if !oneWay && (t.Flows == nil || t.Flows[stream.Flow]) {
					visits[entry.To] = 1
				}
			}
		}
		routing.Chain.Visits(visits)
		for state, count := range visits {
			if q := sys.Visits[routing.Chain.Labels[state]].Queue; q != network.NoQueue && count > 0 {
				marks[sys.Queues[q].Resource] = true
			}
		}
	}
}
