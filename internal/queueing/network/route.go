package network

import (
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
)

// Route is the random way of one job: the subject of a figure such as delay.
type Route struct {
	Chain *chain.Chain
	// Entries sum to 1. There are none if no job goes this way.
	Entries []chain.Move
	// Visits gives the meaning of the chain's labels.
	Visits []Visit
	// Sampled says that the route stands for a sample of the real paths.
	Sampled bool
}

// Visit returns what happens in a state.
func (r *Route) Visit(state int32) *Visit { return &r.Visits[r.Chain.Labels[state]] }

// Counts returns the mean number of visits to each state.
func (r *Route) Counts() []float64 {
	counts := make([]float64, r.Chain.Len())
	for _, entry := range r.Entries {
		counts[entry.To] += entry.Probability
	}
	r.Chain.Visits(counts)
	return counts
}

// StreamRoute returns the route of one stream, without the states that it shares no use of.
func (s *System) StreamRoute(r *Routing, stream Stream) Route {
	route := Route{Chain: r.Chain, Entries: r.Entries(stream), Visits: s.Visits}
	if r.bySite {
		route.Chain, route.Entries = r.Chain.From(route.Entries)
	}
	return route
}

// NetworkRoute returns the route of a job drawn from all the traffic of a case.
func (s *System) NetworkRoute(c *Case) Route {
	route, total := Route{Visits: s.Visits}, 0.0
	var all chain.Builder
	var row []chain.Move
	for g := range c.Groups {
		routing, offset := c.Groups[g].Routing(), int32(all.Len())
		for _, stream := range c.Groups[g].Streams {
			for _, entry := range routing.Entries(stream) {
				route.Entries = append(route.Entries, chain.Move{To: offset + entry.To, Probability: stream.Rate * entry.Probability})
				total += stream.Rate * entry.Probability
			}
		}
		if len(c.Groups) == 1 {
			route.Chain = routing.Chain
			break
		}
		for state, label := range routing.Chain.Labels {
			row = append(row[:0], routing.Chain.Moves(int32(state))...)
			for i := range row {
				row[i].To += offset
			}
			all.Add(label, row...)
		}
	}
	if route.Chain == nil {
		route.Chain = all.Chain()
	}
	for i := range route.Entries {
		route.Entries[i].Probability /= total
	}
	return route
}

// VisitRoute returns the route of one visit, drawn from all those to a queue.
func (s *System) VisitRoute(c *Case, q int32) Route {
	var route Route
	var states chain.Builder
	if load := &c.Loads[q]; load.Arrivals > 0 {
		for label, class := range load.Classes() {
			visit := s.Visits[q]
			visit.Work, visit.Priority = class.Work, class.Priority
			route.Visits = append(route.Visits, visit)
			route.Entries = append(route.Entries, chain.Move{To: states.Add(int32(label)), Probability: class.Share})
		}
	}
	route.Chain = states.Chain()
	return route
}

// PathRoute returns the route of a flow's jobs from entering one node until they
// first leave another, given that they get there, and the probability that they
// do. If loopFree, getting there means repeating no node. On a fixed path that
// enters the first node twice, both visits count.
func (s *System) PathRoute(c *Case, g *Group, from, to int32, loopFree bool) (Route, float64) {
	routing := g.Routing()
	whole := Route{Chain: routing.Chain, Visits: s.Visits}
	total := 0.0
	for state, rate := range c.Throughput(g, routing, nil) {
		if rate > 0 && whole.Visit(int32(state)).Queue == from {
			whole.Entries = append(whole.Entries, chain.Move{To: int32(state), Probability: rate})
			total += rate
		}
	}
	for i := range whole.Entries {
		whole.Entries[i].Probability /= total
	}
	if loopFree {
		return whole.loopFree(to)
	}
	return whole.firstPassage(to)
}

// Visiting returns the probability that a job comes to a queue, if none is lost on the way.
func (r Route) Visiting(q int32) float64 {
	_, probability := r.firstPassage(q)
	return probability
}

// firstPassage ends the route at a queue, and conditions it on getting there:
// P'ᵢⱼ = Pᵢⱼ·hⱼ/hᵢ, where h is the probability of getting there.
func (r Route) firstPassage(to int32) (Route, float64) {
	var ending, conditioned chain.Builder
	reach := make([]float64, r.Chain.Len())
	for state, label := range r.Chain.Labels {
		if r.Visits[label].Queue == to {
			reach[state] = 1
			ending.Add(label)
		} else {
			ending.Add(label, r.Chain.Moves(int32(state))...)
		}
	}
	ended := ending.Chain()
	ended.ToExit(reach)
	can := ended.Reaches(func(state int32) bool { return r.Visit(state).Queue == to })
	given := func(moves []chain.Move) (kept []chain.Move, probability float64) {
		kept = slices.DeleteFunc(slices.Clone(moves), func(m chain.Move) bool { return !can[m.To] || reach[m.To] <= 0 })
		probability = chain.Mean(kept, reach)
		for i, m := range kept {
			kept[i].Probability = m.Probability * reach[m.To] / probability
		}
		return kept, probability
	}
	for state, label := range ended.Labels {
		moves, _ := given(ended.Moves(int32(state)))
		conditioned.Add(label, moves...)
	}
	entries, probability := given(r.Entries)
	r.Chain, r.Entries = conditioned.Chain().From(entries)
	return r, min(probability, 1)
}
