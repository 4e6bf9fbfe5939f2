// Package sample makes up networks for tests and benchmarks. The same seed
// always gives the same network.
package sample

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/headroom/headroom/model"
)

// Rand is a seeded source of networks.
type Rand struct{ *rand.Rand }

// New returns the source for a seed.
func New(seed int) Rand { return Rand{rand.New(rand.NewPCG(uint64(seed), 0x68656164))} }

// Between returns a number whose logarithm is uniform between those of low and high.
func (r Rand) Between(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

// Chance reports true with the given probability.
func (r Rand) Chance(p float64) bool { return r.Float64() < p }

func pick[T any](r Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func node(i int) string { return "n" + strconv.Itoa(i) }
func site(i int) string { return "s" + strconv.Itoa(i) }

// Jackson returns M/M/1 queues with linear prices and feedback, and no targets.
// Every node has arrivals and up to three successors.
func (r Rand) Jackson(nodes int) *model.Network {
	n := &model.Network{Name: "jackson", Routing: r.routing(nodes)}
	for i := range nodes {
		n.Nodes = append(n.Nodes, model.Resource{Name: node(i), Cost: model.Cost{PerRate: r.Between(0.5, 5)}})
		n.Arrivals = append(n.Arrivals, model.Arrival{Node: node(i), Rate: r.Between(1, 50)})
	}
	return n
}

func (r Rand) routing(nodes int) []model.Move {
	var moves []model.Move
	for from := range nodes {
		to := r.IntN(nodes)
		for range min(nodes, r.IntN(4)) {
			moves = append(moves, model.Move{From: node(from), To: node(to), Probability: r.Between(0.05, 0.32)})
			to = (to + 1 + r.IntN(max(1, nodes/3))) % nodes
		}
	}
	return moves
}

// Services returns nodes of every kind of queue and price, with several flows
// and perhaps scenarios, and no targets.
func (r Rand) Services(nodes int) *model.Network {
	n := r.Jackson(nodes)
	n.Name, n.Arrivals = "services", n.Arrivals[:1+r.IntN(nodes)]
	for i := range n.Nodes {
		r.vary(&n.Nodes[i], 0.02)
		if r.Chance(0.1) {
			n.Nodes[i].Servers, n.Nodes[i].Rate = model.Servers{Infinite: true}, new(r.Between(5, 200))
		}
	}
	if r.Chance(0.5) {
		flow := model.Flow{Name: "fixed", Rate: r.Between(0.1, 10)}
		for range 1 + r.IntN(4) {
			flow.Path = append(flow.Path, node(r.IntN(nodes)))
		}
		if r.Chance(0.5) {
			flow.Work = []model.Work{{Node: flow.Path[0], Factor: r.Between(0.2, 10)}}
		}
		n.Flows = append(n.Flows, flow)
	}
	if r.Chance(0.3) {
		n.Flows = append(n.Flows, model.Flow{Name: "own", Routing: r.routing(nodes), Arrivals: []model.Arrival{{Node: node(r.IntN(nodes)), Rate: r.Between(0.1, 30)}}})
	}
	if len(n.Routing) > 0 && r.Chance(0.3) {
		n.Transit = []model.Transit{{From: n.Routing[0].From, To: n.Routing[0].To, Latency: r.Between(0.001, 0.1)}}
	}
	if r.Chance(0.3) {
		shifted := model.Traffic{Sources: []model.Source{{Flow: model.DefaultFlow, Node: node(r.IntN(nodes)), Rate: r.Between(1, 80)}}}
		n.Scenarios = []model.Scenario{{Name: "peak", Scale: r.Between(1, 1.5)}, {Name: "shift", Traffic: shifted}}
	}
	return n
}

// vary gives a resource, by chance, other servers, service laws, prices and a latency.
func (r Rand) vary(resource *model.Resource, latency float64) {
	if r.Chance(0.3) {
		count := pick(r, 2, 3, 8, 40)
		resource.Servers = model.Servers{Min: count, Max: count}
	}
	if r.Chance(0.3) {
		resource.SCV = new(pick(r, 0, 0.5, 2, 6))
	}
	if r.Chance(0.4) {
		resource.Cost.Exponent, resource.Cost.Fixed = pick(r, 0.5, 0.8, 1.3, 2), pick(r, 0.0, 10)
	}
	if r.Chance(0.2) {
		resource.Latency = r.Between(latency/20, latency)
	}
}

// Backbone returns sites on a ring with chords, so that any one cut leaves them
// connected, and a demand between the given share of all pairs. It has no targets.
func (r Rand) Backbone(sites int, share float64) *model.Network {
	n := &model.Network{Name: "backbone", PacketSize: 1000, RouteByLatency: r.Chance(0.5)}
	joined := map[[2]int]bool{}
	for i := range 2 * sites {
		from, to := i%sites, (i+1)%sites
		if i >= sites {
			to = r.IntN(sites)
		}
		if ends := [2]int{min(from, to), max(from, to)}; from != to && !joined[ends] {
			joined[ends] = true
			resource := model.Resource{Name: site(from) + "--" + site(to), Cost: model.Cost{PerRate: r.Between(0.5, 5)}, Latency: r.Between(1e-5, 1e-3)}
			n.Links = append(n.Links, model.Link{Resource: resource, From: site(from), To: site(to)})
		}
	}
	for i := range sites * sites {
		if from, to := site(i/sites), site(i%sites); from != to && (r.Chance(share) || i == 1) {
			n.Demands = append(n.Demands, model.Demand{Name: model.DemandName(from, to), From: from, To: to, Rate: r.Between(1e5, 1e8)})
		}
	}
	return n
}
