package constraint

import (
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/network"
)

// queueGraph joins two queues where some job goes from one straight to the other.
type queueGraph struct {
	next [][]int32
	// searched marks the queues for which rejoining holds the answer of rejoins.
	searched, rejoining []bool
	// seen holds, for each queue, one more than the last queue whose search found
	// it, and branch the successor through which that was.
	seen, branch []int32
	frontier     []int32
}

func newQueueGraph(sys *network.System, c *network.Case) *queueGraph {
	n := len(sys.Queues)
	g := &queueGraph{next: make([][]int32, n), searched: make([]bool, n), rejoining: make([]bool, n), seen: make([]int32, n), branch: make([]int32, n)}
	var join func(routes *chain.Chain, q, state int32)
	join = func(routes *chain.Chain, q, state int32) {
		for _, m := range routes.Moves(state) {
			switch to := sys.Visits[routes.Labels[m.To]].Queue; {
			case to == network.NoQueue:
				join(routes, q, m.To)
			case len(g.next[q]) > 64 || !slices.Contains(g.next[q], to):
				g.next[q] = append(g.next[q], to)
			}
		}
	}
	var throughput []float64
	for i := range c.Groups {
		routing := c.Groups[i].Routing()
		throughput = c.Throughput(&c.Groups[i], routing, throughput)
		for state, label := range routing.Chain.Labels {
			if q := sys.Visits[label].Queue; q != network.NoQueue && throughput[state] > 0 {
				join(routing.Chain, q, int32(state))
			}
		}
	}
	return g
}

// searchLimit is the most queues that rejoins looks at before it takes the answer to be yes.
const searchLimit = 2000

// rejoins reports whether a queue lies on a cycle, or two of the ways out of it meet again.
func (g *queueGraph) rejoins(q int32) bool {
	if !g.searched[q] {
		g.searched[q], g.rejoining[q] = true, g.search(q)
	}
	return g.rejoining[q]
}

// search goes breadth first from origin, and notes by which successor of origin it
// first came to each queue. Coming again by another means that two ways meet.
func (g *queueGraph) search(origin int32) bool {
	g.frontier = append(g.frontier[:0], origin)
	for i := 0; i < len(g.frontier); i++ {
		at := g.frontier[i]
		for _, to := range g.next[at] {
			branch := g.branch[at]
			if at == origin {
				branch = to
			}
			switch {
			case to == origin || i > searchLimit:
				return true
			case g.seen[to] != origin+1:
				g.seen[to], g.branch[to] = origin+1, branch
				g.frontier = append(g.frontier, to)
			case g.branch[to] != branch:
				return true
			}
		}
	}
	return false
}
