package network

import (
	"slices"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
)

// HasTraffic reports whether any queue is visited in the case.
func (c *Case) HasTraffic() bool {
	return slices.ContainsFunc(c.Loads, func(l station.Load) bool { return l.Arrivals > 0 })
}

// FlowsNamed marks the flows that match a pattern.
func (s *System) FlowsNamed(pattern string) []bool {
	marks := make([]bool, len(s.Flows))
	for i, f := range s.Flows {
		marks[i] = pattern == "*" || model.Match(pattern, f.Name)
	}
	return marks
}

// FlowsBetween marks the flows whose routing a path between two nodes is about:
// those that match the pattern and lead from one to the other in some case.
// Without a pattern it is the default flow, or if that does not lead there, all that do.
func (s *System) FlowsBetween(pattern string, from, to int32) []bool {
	marks := make([]bool, len(s.Flows))
	for _, c := range s.Cases {
		for g := range c.Groups {
			flow := c.Groups[g].Streams[0].Flow
			name := s.Flows[flow].Name
			if marks[flow] || pattern != "" && !model.Match(pattern, name) || !s.Leads(c, &c.Groups[g], from, to) {
				continue
			}
			if pattern == "" && name == model.DefaultFlow {
				clear(marks)
				marks[flow] = true
				return marks
			}
			marks[flow] = true
		}
	}
	return marks
}

// Leads reports whether a group is a flow of jobs, some of which go from one node to another.
func (s *System) Leads(c *Case, g *Group, from, to int32) bool {
	if g.Streams[0].Flow >= s.jobFlows {
		return false
	}
	routing := g.Routing()
	reaches := routing.Chain.Reaches(func(state int32) bool { return s.Visits[routing.Chain.Labels[state]].Queue == to })
	for state, rate := range c.Throughput(g, routing, nil) {
		if rate > 0 && reaches[state] && s.Visits[routing.Chain.Labels[state]].Queue == from {
			return true
		}
	}
	return false
}
