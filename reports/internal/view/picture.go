package view

import (
	"math"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/reports/internal/drawing"
)

// picture shows the network, or the part of it that matters most.
func (v *report) picture() document.Section {
	section := document.Section{Title: "The network"}
	switch {
	case v.length < Illustrated:
	case len(v.network.Links) > 0:
		section.Picture = v.linkMap()
	case len(v.network.Nodes) > 1:
		section.Picture = v.jobChart()
	}
	return section
}

// state is what a picture shows of one resource. A result without a design has none of it.
type state struct {
	*result.Resource
	load *float64
	// faulty says that the resource is overloaded, or named in a conflict.
	faulty bool
}

// states returns a lookup by resource name.
func (v *report) states() func(name string) state {
	blamed := map[string]bool{}
	for _, c := range v.Conflict {
		blamed[c.Resource] = c.Target == nil
	}
	return func(name string) state {
		s := state{faulty: blamed[name]}
		if at, known := v.byName[name]; known {
			s.Resource = &v.Resources[at]
			if q := v.busiest[at]; q != nil && s.Servers != nil {
				s.load, s.faulty = new(load(q)), s.faulty || load(q) >= 1
			}
		}
		return s
	}
}

// importance ranks resources for a picture: those at fault, then the costliest.
func (s state) importance() float64 {
	switch {
	case s.faulty:
		return math.Inf(1)
	case s.Resource == nil:
		return 0
	}
	return s.Cost + 1e-9*valueOr(s.load, 0)
}

// connectedPart picks up to most edges that touch up to mostNodes nodes. It grows
// from the weightiest edge along the weightiest next ones, so that the part hangs
// together, and starts afresh only where nothing adjoins.
func connectedPart(edges []drawing.Edge, weights []float64, nodes, mostNodes, most int) []int {
	var part []int
	inPart, taken := make([]bool, nodes), make([]bool, len(edges))
	for count := 0; len(part) < most; {
		best, bestAdjoins := -1, false
		for i := range edges {
			from, to := inPart[edges[i].From], inPart[edges[i].To]
			adjoins := from || to || math.IsInf(weights[i], 1)
			if taken[i] || count+missing(from, to) > mostNodes {
				continue
			}
			if best < 0 || adjoins && !bestAdjoins || adjoins == bestAdjoins && weights[i] > weights[best] {
				best, bestAdjoins = i, adjoins
			}
		}
		if best < 0 {
			break
		}
		e := &edges[best]
		count += missing(inPart[e.From], inPart[e.To])
		part, taken[best], inPart[e.From], inPart[e.To] = append(part, best), true, true, true
	}
	return part
}

func missing(present ...bool) int {
	count := 0
	for _, is := range present {
		if !is {
			count++
		}
	}
	return count
}

// subgraph collects the nodes and edges to draw, and numbers them afresh.
type subgraph struct {
	drawing.Graph
	places map[int]int
	// describe makes the node with the given number in the whole network.
	describe func(int) drawing.Node
}

func (s *subgraph) node(whole int) int {
	at, known := s.places[whole]
	if !known {
		at = len(s.Nodes)
		s.places[whole], s.Nodes = at, append(s.Nodes, s.describe(whole))
	}
	return at
}

func (s *subgraph) edge(e drawing.Edge) {
	e.From, e.To = s.node(e.From), s.node(e.To)
	s.Edges = append(s.Edges, e)
}
