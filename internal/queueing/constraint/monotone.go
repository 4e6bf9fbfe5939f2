package constraint

import (
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// QueueMonotone says which changes never raise a constraint on one queue, whatever its
// servers. It does not build the constraint.
func (s *Set) QueueMonotone(id ID) station.Monotone {
	kind, load := s.System.Queues[id.Item].Station, &s.System.Cases[id.Case].Loads[id.Item]
	one, several := kind.Properties(load, 1), kind.Properties(load, 2)
	var m measure
	switch t := &s.Targets[id.Target]; {
	case t.Metric == model.Utilization:
		m = utilization{}
	case t.Metric == model.Overflow:
		m = overflow{oneReplica: true}
	case t.Metric == model.Loss || t.Metric == model.WaitProbability:
		m = waitProbability{}
	case t.Metric == model.Jitter:
		m = &jitter{branches: !one.SharedWait && load.Mix != nil}
	case t.Percentile > 0:
		m = &percentile{}
	default:
		m = &mean{}
	}
	return m.monotone(&one).And(m.monotone(&several))
}

// MayGainFromSlowness marks the resources at which a lower rate may help some constraint:
// those on a choice of routes under a limit on jitter, those whose station does not
// declare otherwise, and all where sizes change the traffic.
func (s *Set) MayGainFromSlowness() []bool {
	sys := s.System
	marks := make([]bool, len(sys.Resources))
	for i, c := range sys.Cases {
		for q := range c.Loads {
			p := sys.Queues[q].Station.Properties(&c.Loads[q], 1)
			if allHelp := p.Mean.Rate && p.Variance.Rate && p.Loss.And(p.Utilization).And(p.Time).And(p.Jobs).Rate; !allHelp || sys.DependsOnSizes() {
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
