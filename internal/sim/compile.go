package sim

import (
	"cmp"
	"math"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/sim/engine"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// compiled is one case of a design, as the engine takes it.
type compiled struct {
	engine.Network
	system *network.System
	c      *network.Case
	flows  map[int32]compiledFlow
}

// compiledFlow says where a flow's states are.
type compiledFlow struct {
	group   *network.Group
	routing *network.Routing
	stream  network.Stream
	// index numbers the flows of this case, and offset is its group's first state.
	index, offset int
}

var disciplines = map[model.Discipline]engine.Discipline{"": engine.InOrder, model.Shared: engine.Shared, model.Priority: engine.ByRank}

// compile joins the chains of a case's groups into one network.
func compile(s *network.System, c *network.Case, sizes []station.Size) *compiled {
	n := &compiled{system: s, c: c, flows: map[int32]compiledFlow{}}
	for i, q := range s.Queues {
		r, size := s.Resources[q.Resource], s.InService(c, int32(i), sizes[q.Resource])
		n.Queues = append(n.Queues, engine.Queue{
			Servers: size.Servers, Replicas: size.Replicas, Rate: size.Rate, SCV: q.Station.SCV(),
			Discipline: disciplines[r.Discipline], WaitingRoom: r.WaitingRoom, Patience: r.Patience,
			KeepsSize: s.Network.KeepPacketSize && s.IsLink(q.Resource),
		})
	}
	burstiness := map[sourceKey]float64{}
	for _, b := range c.Bursts {
		burstiness[sourceKey{b.Group, b.Stream, b.Entry}] = b.SCV - 1
	}
	for g := range c.Groups {
		n.addGroup(g, burstiness)
	}
	n.LatencyScale = 1
	return n
}

// sourceKey locates a source as a [network.Burst] does.
type sourceKey struct{ group, stream, entry int }

func (n *compiled) addGroup(g int, burstiness map[sourceKey]float64) {
	group := &n.c.Groups[g]
	routing, offset := group.Routing(), len(n.States)
	for state, traffic := range n.c.Throughput(group, routing, nil) {
		visit := n.system.Visits[routing.Chain.Labels[state]]
		added := engine.State{Queue: int(visit.Queue), Work: visit.Work, Delay: visit.Delay, Rank: cmp.Or(visit.Priority, math.MaxInt), Traffic: traffic}
		if visit.Queue == network.NoQueue || n.c.Loads[visit.Queue].Arrivals == 0 {
			added.Queue = engine.None
		}
		for _, m := range routing.Chain.Moves(int32(state)) {
			added.Moves = append(added.Moves, engine.Move{To: offset + int(m.To), Probability: m.Probability})
		}
		n.States = append(n.States, added)
	}
	for s, stream := range group.Streams {
		n.flows[stream.Flow] = compiledFlow{group, routing, stream, n.Flows, offset}
		for e, entry := range routing.Entries(stream) {
			rate := n.c.Scale * stream.Rate * entry.Probability
			n.Sources = append(n.Sources, engine.Source{State: offset + int(entry.To), Flow: n.Flows, Rate: rate, Burstiness: burstiness[sourceKey{g, s, e}]})
		}
		n.Flows++
	}
}

// passage returns the engine's form of a path.
func (n *compiled) passage(s Subject) engine.Passage {
	flow, p := n.flows[s.Index], engine.Passage{LoopFree: s.LoopFree}
	for state, label := range flow.routing.Chain.Labels {
		q := n.system.Visits[label].Queue
		if q == s.From {
			p.From = append(p.From, flow.offset+state)
		}
		if q == s.To {
			p.To = append(p.To, flow.offset+state)
		}
	}
	return p
}

// route returns the way that a subject's jobs take.
func (n *compiled) route(s Subject) network.Route {
	switch flow := n.flows[s.Index]; s.Scope {
	case result.QueueScope:
		return n.system.VisitRoute(n.c, s.Index)
	case result.FlowScope:
		return n.system.StreamRoute(flow.routing, flow.stream)
	case result.PathScope:
		// Loop-free paths are among these, and much more work to list.
		route, _ := n.system.PathRoute(n.c, flow.group, s.From, s.To, false)
		return route
	}
	return n.system.NetworkRoute(n.c)
}
