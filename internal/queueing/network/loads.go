package network

import (
	"context"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/station"
)

// negligible is the share of all traffic below which a queue counts as unvisited.
// Sizing one for less would overflow the moments of its service time.
const negligible = 1e-60

// Throughput returns the visits a second to each state of a group's routing,
// reusing the memory of into.
func (c *Case) Throughput(g *Group, r *Routing, into []float64) []float64 {
	into = append(into[:0], make([]float64, r.Chain.Len())...)
	for _, stream := range g.Streams {
		for _, entry := range r.Entries(stream) {
			into[entry.To] += c.Scale * stream.Rate * entry.Probability
		}
	}
	c.thinned(r.Chain).Visits(into)
	return into
}

// addLoads solves the traffic equations of every case, as if no job were lost and no queue
// reshaped a burst.
func (s *System) addLoads(ctx context.Context) error {
	err := parallel.For(ctx, len(s.Cases), func(_, i int) {
		c := s.Cases[i]
		s.solveTraffic(c)
		if s.Sheds || len(c.Bursts) > 0 {
			traffic := s.trafficBetween(c)
			c.dependence = s.dependenceIn(traffic)
			traffic.passBursts(c, nil)
		}
	})
	if err != nil {
		return err
	}
	return s.checkPatience()
}

// solveTraffic sets a case's loads, and what its failures cut off.
func (s *System) solveTraffic(c *Case) {
	visits, total, cutOff := make([]float64, len(s.Visits)), 0.0, 0.0
	var throughput []float64
	var spare Routing
	c.LostTraffic, c.LostDemands = 0, 0
	for g := range c.Groups {
		group := &c.Groups[g]
		routing := group.RoutingIn(&spare)
		throughput = c.Throughput(group, routing, throughput)
		for state, label := range routing.Chain.Labels {
			visits[label] += throughput[state]
		}
		for _, stream := range group.Streams {
			total += c.Scale * stream.Rate
			if len(routing.Entries(stream)) == 0 {
				cutOff += c.Scale * stream.Rate
				c.LostTraffic += c.Scale * stream.Rate * s.Flows[stream.Flow].Unit
				c.LostDemands++
			}
		}
	}
	if c.Loads = s.loads(visits, negligible*total); cutOff > 0 {
		c.CutOff = cutOff / total
	}
}

// loads sums the visits a second under each label, where they exceed least, by queue.
func (s *System) loads(visits []float64, least float64) []station.Load {
	loads := make([]station.Load, len(s.Queues))
	var first []int32 // the label of each queue's first kind of visit, if any has several
	if len(s.kinds) > 0 {
		first = make([]int32, len(s.Queues))
	}
	for label, rate := range visits {
		visit := &s.Visits[label]
		if visit.Queue == NoQueue || rate <= least {
			continue
		}
		load := &loads[visit.Queue]
		if load.Arrivals > 0 {
			if load.Mix == nil {
				only := &s.Visits[first[visit.Queue]]
				load.Mix = []station.Class{{Share: load.Arrivals, Work: only.Work, Priority: only.Priority}}
			}
			load.Mix = append(load.Mix, station.Class{Share: rate, Work: visit.Work, Priority: visit.Priority})
		} else if first != nil {
			first[visit.Queue] = int32(label)
		}
		load.Add(rate, visit.Work)
	}
	for i := range loads {
		for k := range loads[i].Mix {
			loads[i].Mix[k].Share /= loads[i].Arrivals
		}
	}
	return loads
}
