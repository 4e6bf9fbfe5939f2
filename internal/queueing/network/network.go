// Package network compiles a network into what analysis, optimization and
// simulation work on: numbered queues, and for each case the routes that jobs
// take and the load that they put on each queue. Those are the loads that are offered:
// [System.Settled] gives the ones that a design leads to.
package network

import (
	"context"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
)

// System is immutable and safe for concurrent use.
type System struct {
	Network *model.Network
	// Layout says which links exist. One that does not keeps its queues, which stay idle.
	Layout Layout
	// Resources are the nodes and then the links.
	Resources []*model.Resource
	// Queues start with those of the nodes, each at its resource's index.
	Queues []Queue
	// Visits gives the meaning of the labels of chains. Label q is the plain visit
	// to queue q.
	Visits []Visit
	// Flows are those of jobs and then the demands, in the order in which the cases
	// first name them.
	Flows []Flow
	// Cases start with the base case.
	Cases []*Case
	// Peaks is, for each resource, the most work a second at any of its queues in any case.
	Peaks []float64
	// Sheds says that some queue can lose jobs.
	Sheds bool

	nodes map[string]int32
	// jobFlows counts the flows that are no demands, which come first.
	jobFlows int32
	// kinds gives the label of each kind of visit but the plain ones.
	kinds map[visitKind]int32
	// strains lists, for each resource that has absences, its peak under each.
	strains [][]strain
}

// Queue is one queue of a resource.
type Queue struct {
	Name     string
	Resource int32
	Station  station.Station
}

// NoQueue is the Queue of a visit that needs no service: a transit, or a fork in a route.
const NoQueue = -1

// Visit is one kind of step on a route.
type Visit struct {
	Queue int32
	// Work over the rate is the mean service time. On a link it is a packet's bits.
	Work float64
	// Priority is 0 at a queue that pays no heed to it.
	Priority int
	// Delay is the latency that follows the service, or that of a transit.
	Delay float64
	Adds  []model.Amount
}

// Flow is a flow of jobs or a demand.
type Flow struct {
	Name string
	// Unit turns jobs a second into the rate that users see: 1, or a packet's bits.
	Unit float64
}

// Case is the network under one scenario.
type Case struct {
	Name string
	// Scale multiplies the rate of every stream.
	Scale  float64
	Groups []Group
	// Loads has one entry a queue, with Scale applied.
	Loads []station.Load
	// Down names the links that have failed.
	Down []string
	// LostTraffic, in bit/s, is that of the LostDemands that the failures cut off.
	LostTraffic float64
	LostDemands int
	// CutOff is their share of all jobs and packets.
	CutOff float64
	// Bursts lists the sources that are not Poisson.
	Bursts []Burst

	// absences is indexed by resource, or nil if the case has none.
	absences []*station.Absence
	// passing is the share of visits that are not lost, by label. It is nil where none are.
	passing []float64
	dependence
}

// Group is streams that share one routing: a flow's own, or that towards one site.
type Group struct {
	Streams []Stream
	routing *Routing
	// reroute stands in for routing where keeping it would take too much memory.
	reroute func(spare *Routing) *Routing
}

// Routing returns how the group's streams move. Keep the result while it is
// needed: in very large models each call works it out again.
func (g *Group) Routing() *Routing { return g.RoutingIn(nil) }

// RoutingIn is Routing for loops: one that is worked out again may take the memory
// of spare, and then lasts until spare is next used.
func (g *Group) RoutingIn(spare *Routing) *Routing {
	if g.routing == nil {
		return g.reroute(spare)
	}
	return g.routing
}

// Stream is the arrivals of one flow in one case.
type Stream struct {
	Flow int32
	// site is where a routed demand starts.
	site int32
	// Rate is in jobs a second, before the case's Scale. It is positive.
	Rate float64
}

// Routing is a chain, labelled by System.Visits, with the ways into it.
type Routing struct {
	Chain *chain.Chain
	// entries is indexed by site where bySite is set, and is else one distribution.
	entries []chain.Move
	bySite  bool
}

// Entries returns the states in which a stream's jobs start, with probabilities
// that sum to 1. It returns none if the stream is cut off.
func (r *Routing) Entries(s Stream) []chain.Move {
	switch {
	case !r.bySite:
		return r.entries
	case r.entries[s.site].Probability == 0:
		return nil
	}
	return r.entries[s.site : s.site+1]
}

// New compiles a network, which must be valid, with today's links and weights.
func New(ctx context.Context, n *model.Network) (*System, error) { return NewAt(ctx, n, Today(n)) }

// NewAt is New for any layout.
func NewAt(ctx context.Context, n *model.Network, l Layout) (*System, error) {
	return compile(ctx, n, l, l.Cases(n))
}

func compile(ctx context.Context, n *model.Network, l Layout, cases []model.Case) (*System, error) {
	s := &System{Network: n, Layout: l, Resources: n.Resources(), nodes: make(map[string]int32, len(n.Nodes))}
	s.Queues = make([]Queue, 0, len(n.Nodes)+2*len(n.Links))
	s.Visits = make([]Visit, 0, cap(s.Queues)+1)
	for i := range n.Nodes {
		s.nodes[n.Nodes[i].Name] = s.addQueue(n.Nodes[i].Name, i, 1)
	}
	backbone := s.addLinks()
	s.Visits = append(s.Visits, Visit{Queue: NoQueue})

	s.Cases = make([]*Case, len(cases))
	for i, c := range cases {
		s.Cases[i] = &Case{Name: c.Name, Scale: c.Scale, Down: c.Down}
	}
	s.addAbsences(cases)
	s.addJobFlows(cases)
	s.jobFlows = int32(len(s.Flows))
	if err := backbone.addDemands(ctx, cases); err != nil {
		return nil, err
	}
	if err := s.addLoads(ctx); err != nil {
		return nil, err
	}
	s.findPeaks()
	return s, s.Err()
}

func (s *System) addQueue(name string, resource int, work float64) int32 {
	r, index := s.Resources[resource], int32(len(s.Queues))
	s.Queues = append(s.Queues, Queue{Name: name, Resource: int32(resource), Station: stationOf(r)})
	s.Sheds = s.Sheds || r.Sheds()
	s.Visits = append(s.Visits, Visit{Queue: index, Work: work, Delay: r.Latency, Adds: r.Adds})
	return index
}

// Fork is the label of a state in which nothing happens but a choice of route.
func (s *System) Fork() int32 { return int32(len(s.Queues)) }

// IsLink reports whether a resource is a link.
func (s *System) IsLink(resource int32) bool { return int(resource) >= len(s.Network.Nodes) }

// Node returns the index of a node, which is also that of its queue.
func (s *System) Node(name string) (int32, bool) {
	index, known := s.nodes[name]
	return index, known
}

// Unsized returns queue q of a case.
func (s *System) Unsized(c *Case, q int32) station.Unsized {
	return station.Unsized{Station: s.Queues[q].Station, Load: &c.Loads[q], Absence: c.Absence(s.Queues[q].Resource)}
}

// Queue returns queue q of a case, given a size for each resource.
func (s *System) Queue(c *Case, q int32, sizes []station.Size) station.Queue {
	unsized := s.Unsized(c, q)
	return unsized.At(sizes[s.Queues[q].Resource])
}

// Err reports a routing on which any solve so far has missed its accuracy.
func (s *System) Err() error {
	for _, c := range s.Cases {
		for _, g := range c.Groups {
			if g.routing != nil && g.routing.Chain.Err() != nil {
				return model.Problems{{
					Place:  "routing of flow " + s.Flows[g.Streams[0].Flow].Name,
					Cause:  "jobs recirculate so long that " + chain.ErrUnsolved.Error(),
					Remedy: "let more of them leave, or merge the nodes of the loop",
				}}
			}
		}
	}
	return nil
}
