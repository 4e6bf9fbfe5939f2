package sample

import (
	"math/rand/v2"

	"github.com/headroom/headroom/model"
)

// Shape says what kind of ladder to draw.
type Shape struct {
	Nodes int
	// Feedback lets jobs return to a node. Without it they only move to later ones.
	Feedback bool
	// Each node takes one of these at random. Zero servers means infinitely many.
	SCVs    []float64
	Servers []int
}

// Node names node i.
func Node(i int) string { return node(i) }

// Ladder draws nodes with linear costs and no rates. Jobs enter at the first and
// at some others, and each node can pass them on to the next.
func Ladder(rng *rand.Rand, shape Shape) *model.Network {
	n := &model.Network{Name: "random"}
	for i := range shape.Nodes {
		servers := shape.Servers[rng.IntN(len(shape.Servers))]
		n.Nodes = append(n.Nodes, model.Resource{
			Name: Node(i), Cost: model.Cost{PerRate: 0.5 + 2*rng.Float64()}, SCV: new(shape.SCVs[rng.IntN(len(shape.SCVs))]),
			Servers: model.Servers{Min: servers, Max: servers, Infinite: servers == 0},
		})
		if i == 0 || rng.IntN(3) == 0 {
			n.Arrivals = append(n.Arrivals, model.Arrival{Node: Node(i), Rate: 0.5 + rng.Float64()})
		}
		if i+1 < shape.Nodes {
			n.Routing = append(n.Routing, model.Move{From: Node(i), To: Node(i + 1), Probability: 0.3 + 0.25*rng.Float64()})
		}
		switch later := shape.Nodes - i - 2; {
		case shape.Feedback && (later < 0 || rng.IntN(2) == 0):
			n.Routing = append(n.Routing, model.Move{From: Node(i), To: Node(rng.IntN(i + 1)), Probability: 0.15 + 0.3*rng.Float64()})
		case later > 0 && rng.IntN(2) == 0:
			n.Routing = append(n.Routing, model.Move{From: Node(i), To: Node(i + 2 + rng.IntN(later)), Probability: 0.15 + 0.3*rng.Float64()})
		}
	}
	return n
}
