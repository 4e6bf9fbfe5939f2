package network

import (
	"cmp"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/model"
)

// jobRouter makes the chains of flows over nodes.
type jobRouter struct {
	*System
	transit map[[2]int32]int32
	// tables holds each routing matrix by rows, under the address of its first move.
	tables map[*model.Move][][]chain.Move
	// state is −1 for each node between the building of two chains.
	state []int32
}

// addJobFlows gives each case a group for each flow that has traffic in it. A
// flow has one chain for all cases, over the nodes that it reaches in any.
func (s *System) addJobFlows(cases []model.Case) {
	var networks []*model.Network
	members := map[*model.Network][]*Case{}
	for i, c := range cases {
		if members[c.Network] == nil {
			networks = append(networks, c.Network)
		}
		members[c.Network] = append(members[c.Network], s.Cases[i])
	}
	type variant struct {
		model.Flow
		cases []*Case
	}
	var variants [][]variant
	index := map[string]int{}
	for _, n := range networks {
		for _, f := range n.AllFlows() {
			if _, known := index[f.Name]; !known {
				index[f.Name] = len(variants)
				variants = append(variants, nil)
				s.Flows = append(s.Flows, Flow{Name: f.Name, Unit: 1})
			}
			variants[index[f.Name]] = append(variants[index[f.Name]], variant{f, members[n]})
		}
	}

	router := s.newJobRouter()
	for id, flow := range variants {
		arrivals, totals := make([][]chain.Move, len(flow)), make([]float64, len(flow))
		for i, v := range flow {
			arrivals[i], totals[i] = router.arrivals(v.Flow)
		}
		routes := router.chain(flow[0].Flow, arrivals)
		for i, v := range flow {
			if totals[i] == 0 {
				continue
			}
			group := Group{Streams: []Stream{{Flow: int32(id), Rate: totals[i]}}, routing: &Routing{Chain: routes, entries: arrivals[i]}}
			for _, c := range v.cases {
				c.Bursts = append(c.Bursts, burstsOf(v.Flow, len(c.Groups))...)
				c.Groups = append(c.Groups, group)
			}
		}
	}
}

func (s *System) newJobRouter() *jobRouter {
	r := &jobRouter{System: s, transit: map[[2]int32]int32{},
		tables: map[*model.Move][][]chain.Move{}, state: make([]int32, len(s.nodes))}
	for i := range r.state {
		r.state[i] = -1
	}
	for _, t := range s.Network.Transit {
		r.transit[[2]int32{s.nodes[t.From], s.nodes[t.To]}] = int32(len(s.Visits))
		s.Visits = append(s.Visits, Visit{Queue: NoQueue, Delay: t.Latency, Adds: t.Adds})
	}
	return r
}

// arrivals returns the share of a flow that enters at each node, and its total rate.
func (r *jobRouter) arrivals(f model.Flow) (shares []chain.Move, total float64) {
	if len(f.Path) > 0 {
		return []chain.Move{{To: r.nodes[f.Path[0]], Probability: 1}}, f.Rate
	}
	for _, a := range f.Arrivals {
		total += a.Rate
	}
	for _, a := range f.Arrivals {
		if a.Rate > 0 {
			shares = append(shares, chain.Move{To: r.nodes[a.Node], Probability: a.Rate / total})
		}
	}
	return shares, total
}

// chain builds a flow's chain, and turns the nodes of its arrivals into states.
func (r *jobRouter) chain(f model.Flow, arrivals [][]chain.Move) *chain.Chain {
	label := r.labels(f)
	if len(f.Path) > 0 {
		var steps []int32
		visits := map[string]int{}
		for i, name := range f.Path {
			if i > 0 {
				if transit, found := r.transit[[2]int32{r.nodes[f.Path[i-1]], r.nodes[name]}]; found {
					steps = append(steps, transit)
				}
			}
			visits[name]++
			steps = append(steps, label(r.nodes[name], visits[name]))
		}
		path := fixedRouting(steps)
		for _, shares := range arrivals {
			copy(shares, path.entries)
		}
		return path.Chain
	}

	rows := r.rows(f.Routing)
	var reached []int32
	reach := func(node int32) int32 {
		if r.state[node] < 0 {
			r.state[node] = int32(len(reached))
			reached = append(reached, node)
		}
		return r.state[node]
	}
	for _, shares := range arrivals {
		for i := range shares {
			shares[i].To = reach(shares[i].To)
		}
	}
	count := 0
	for i := 0; i < len(reached); i++ {
		for _, m := range rows[reached[i]] {
			reach(m.To)
			count++
		}
	}

	// A move with a transit leads through a state of its own, after those of the nodes.
	type crossing struct{ label, to int32 }
	var crossings []crossing
	var row []chain.Move
	b := chain.NewBuilder(len(reached), count)
	for _, node := range reached {
		row = row[:0]
		for _, m := range rows[node] {
			to := r.state[m.To]
			if transit, found := r.transit[[2]int32{node, m.To}]; found {
				crossings = append(crossings, crossing{transit, to})
				to = int32(len(reached) + len(crossings) - 1)
			}
			row = append(row, chain.Move{To: to, Probability: m.Probability})
		}
		b.Add(label(node, 0), row...)
	}
	for _, c := range crossings {
		b.Add(c.label, chain.Move{To: c.to, Probability: 1})
	}
	for _, node := range reached {
		r.state[node] = -1
	}
	return b.Chain()
}

// labels returns the label of a flow's nth visit to a node, from 1. Off a path, n is 0.
func (r *jobRouter) labels(f model.Flow) func(node int32, n int) int32 {
	type visit struct {
		node int32
		n    int
	}
	factors := make(map[visit]float64, len(f.Work))
	for _, w := range f.Work {
		factors[visit{r.nodes[w.Node], w.Visit}] = w.Factor
	}
	return func(node int32, n int) int32 {
		if len(factors) == 0 && f.Priority == 0 {
			return node
		}
		return r.label(node, cmp.Or(factors[visit{node, n}], factors[visit{node, 0}], 1), f.Priority)
	}
}

// rows indexes a routing matrix by node, and scales down rows that exceed 1 by rounding.
func (r *jobRouter) rows(routing []model.Move) [][]chain.Move {
	var key *model.Move
	if len(routing) > 0 {
		key = &routing[0]
	}
	if rows, known := r.tables[key]; known {
		return rows
	}
	if len(r.tables) > 8 {
		clear(r.tables) // flows with a routing of their own never ask for it again
	}
	rows := make([][]chain.Move, len(r.nodes))
	for _, m := range routing {
		if from := r.nodes[m.From]; m.Probability > 0 {
			rows[from] = append(rows[from], chain.Move{To: r.nodes[m.To], Probability: m.Probability})
		}
	}
	for _, row := range rows {
		sum := 0.0
		for _, m := range row {
			sum += m.Probability
		}
		for i := range row {
			row[i].Probability /= max(sum, 1)
		}
	}
	r.tables[key] = rows
	return rows
}

// fixedRouting visits the labels in order.
func fixedRouting(labels []int32) *Routing {
	b := chain.NewBuilder(len(labels), len(labels))
	next := b.Add(labels[len(labels)-1])
	for i := len(labels) - 2; i >= 0; i-- {
		next = b.Add(labels[i], chain.Move{To: next, Probability: 1})
	}
	return &Routing{Chain: b.Chain(), entries: []chain.Move{{To: next, Probability: 1}}}
}
