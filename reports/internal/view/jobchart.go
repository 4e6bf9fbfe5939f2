package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/reports/internal/drawing"
)

// moves is how jobs enter a network's nodes and pass between them, over all flows.
type moves struct {
	arrivals []float64
	edges    []drawing.Edge
	// shares has each edge's probability, and repeats each node's of returning at
	// once. Where the flows differ, they are negative.
	shares  []float64
	repeats map[int]float64
}

func (v *report) moves() moves {
	n := v.network
	m := moves{arrivals: make([]float64, len(n.Nodes)), repeats: map[int]float64{}}
	index := make(map[string]int, len(n.Nodes))
	for i := range n.Nodes {
		index[n.Nodes[i].Name] = i
	}
	routings, fixed := routingsOf(n)
	pairs := make(map[[2]int]bool, len(n.Routing))
	m.edges, m.shares = make([]drawing.Edge, 0, len(n.Routing)), make([]float64, 0, len(n.Routing))
	add := func(from, to string, share float64) {
		if len(routings) > 1 || len(fixed) > 0 {
			share = -1
		}
		pair := [2]int{index[from], index[to]}
		if from == to {
			m.repeats[pair[0]] = share
		} else if !pairs[pair] {
			pairs[pair] = true
			m.edges, m.shares = append(m.edges, drawing.Edge{From: pair[0], To: pair[1]}), append(m.shares, share)
		}
	}
	for _, routing := range routings {
		for _, move := range routing {
			if move.Probability > 0 {
				add(move.From, move.To, move.Probability)
			}
		}
	}
	for _, flow := range fixed {
		m.arrivals[index[flow.Path[0]]] += flow.Rate
		for k, to := range flow.Path[1:] {
			add(flow.Path[k], to, 1)
		}
	}
	for _, flow := range n.AllFlows() {
		for _, arrival := range flow.Arrivals {
			m.arrivals[index[arrival.Node]] += arrival.Rate
		}
	}
	return m
}

// routingsOf returns the routings in use, the shared one once, and the flows with a fixed path.
func routingsOf(n *model.Network) (routings [][]model.Move, fixed []model.Flow) {
	shared := len(n.Arrivals) > 0
	for _, flow := range n.Flows {
		switch {
		case len(flow.Path) > 0:
			fixed = append(fixed, flow)
		case flow.Routing != nil:
			routings = append(routings, flow.Routing)
		default:
			shared = true
		}
	}
	if shared {
		routings = append(routings, n.Routing)
	}
	return routings, fixed
}

// A chart stays readable with this many boxes and arrows.
const mostBoxes, mostArrows = 14, 26

func (v *report) jobChart() *document.Picture {
	nodes, m, stateOf := v.network.Nodes, v.moves(), v.states()
	importance := make([]float64, len(nodes))
	for i := range nodes {
		importance[i] = stateOf(nodes[i].Name).importance()
	}
	weights := make([]float64, len(m.edges))
	for i, e := range m.edges {
		weights[i] = importance[e.From] + importance[e.To]
	}
	part := &subgraph{places: map[int]int{}, describe: func(i int) drawing.Node { return v.box(&nodes[i], stateOf(nodes[i].Name), m, i) }}
	boxes := mostBoxes
	if len(nodes) > mostBoxes {
		boxes = 8
	}
	if len(nodes) <= mostBoxes || len(m.edges) == 0 {
		for _, i := range choose(len(nodes), boxes, func(i int) float64 { return importance[i] }) {
			part.node(i)
		}
	}
	for _, i := range slices.Sorted(slices.Values(connectedPart(m.edges, weights, len(nodes), boxes, mostArrows))) {
		e := m.edges[i]
		if m.shares[i] > 0 {
			e.Label = readable.Percent(m.shares[i])
		}
		e.Tooltip = sentences(readable.Name(nodes[e.From].Name), "to", readable.Name(nodes[e.To].Name), e.Label)
		part.edge(e)
	}
	picture := drawing.Chart(&part.Graph)
	picture.Caption = v.chartCaption(&part.Graph, len(m.edges))
	return picture
}

func (v *report) box(r *model.Resource, s state, m moves, i int) drawing.Node {
	node := drawing.Node{Name: r.Name, Load: s.load, Flagged: s.faulty, Entry: m.arrivals[i] > 0}
	switch {
	case s.Resource != nil:
		node.Lines = append(present(s.Option), strings.Split(strings.Replace(v.size(s.Resource), " of ", " of, ", 1), ", ")...)
	case r.Rate != nil:
		node.Lines = []string{"fixed at " + v.units.JobRate(*r.Rate, readable.Stated)}
	case r.MaxRate != nil:
		node.Lines = []string{"at most " + v.units.JobRate(*r.MaxRate, readable.Stated)}
	}
	if node.Entry {
		node.Lines = append(node.Lines, v.units.JobRate(m.arrivals[i], readable.Figure)+" enter")
	}
	if share := m.repeats[i]; share > 0 {
		node.Lines = append(node.Lines, readable.Percent(share)+" repeat")
	} else if share < 0 {
		node.Lines = append(node.Lines, "some repeat")
	}
	return node
}

func (v *report) chartCaption(g *drawing.Graph, allEdges int) string {
	var extent, boxes, arrows string
	if all := len(v.network.Nodes); len(g.Nodes) < all {
		extent = fmt.Sprintf("Shown are %d of %s, around those that matter most.", len(g.Nodes), readable.Count(all, "node"))
	} else if len(g.Edges) < allEdges {
		extent = fmt.Sprintf("Shown are %d of %s.", len(g.Edges), readable.Count(allEdges, "move"))
	}
	if len(v.Resources) > 0 {
		boxes = "Each box has a node's capacity and, as a bar, its utilization" + v.atPeak() + "."
	}
	if slices.ContainsFunc(g.Edges, func(e drawing.Edge) bool { return e.Label != "" }) {
		arrows = "An arrow's label is the share of a node's jobs that go that way."
	} else if len(g.Edges) > 0 {
		arrows = "Arrows show where jobs can go next."
	}
	return sentences(extent, boxes, arrows)
}
