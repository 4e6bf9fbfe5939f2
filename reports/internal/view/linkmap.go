package view

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/reports/internal/drawing"
)

// topology has one edge for all the links between two sites.
type topology struct {
	sites []string
	edges []drawing.Edge
	// links and weights have the names of each edge's links, and their importance.
	links   [][]string
	weights []float64
}

func (v *report) topology(stateOf func(string) state) topology {
	var t topology
	sites, pairs := map[string]int{}, map[[2]int]int{}
	site := func(name string) int {
		if _, known := sites[name]; !known {
			sites[name], t.sites = len(t.sites), append(t.sites, name)
		}
		return sites[name]
	}
	for i := range v.network.Links {
		link := &v.network.Links[i]
		a, b := site(link.From), site(link.To)
		pair := [2]int{min(a, b), max(a, b)}
		at, known := pairs[pair]
		if !known {
			at, pairs[pair] = len(t.edges), len(t.edges)
			t.edges, t.links, t.weights = append(t.edges, drawing.Edge{From: a, To: b}), append(t.links, nil), append(t.weights, 0)
		}
		s, e := stateOf(link.Name), &t.edges[at]
		t.links[at], t.weights[at], e.Flagged = append(t.links[at], link.Name), t.weights[at]+s.importance(), e.Flagged || s.faulty
		if s.Resource != nil {
			e.Size = max(e.Size, s.Rate*float64(servers(s.Servers)))
		}
		if valueOr(s.load, -1) > valueOr(e.Load, -1) {
			e.Load = s.load
		}
	}
	if v.changesToday() {
		for at, links := range t.links {
			t.edges[at].Change = netChange(links, stateOf)
		}
	}
	return t
}

// netChange says whether a design gives some links more capacity than today or less.
func netChange(links []string, stateOf func(string) state) drawing.Change {
	var designed, today float64
	for _, name := range links {
		if r := stateOf(name).Resource; r != nil {
			if designed += r.Rate * float64(servers(r.Servers)); r.Current != nil {
				today += r.Current.Rate * float64(servers(r.Current.Servers))
			}
		}
	}
	if same(designed, today) {
		return 0
	}
	return drawing.Change(cmp.Compare(designed, today))
}

func (v *report) linkMap() *document.Picture {
	stateOf := v.states()
	whole := v.topology(stateOf)
	positions := map[string]*model.Position{}
	for _, site := range v.network.Sites {
		positions[site.Name] = site.Position
	}
	// A map takes more sites than a layout by links does.
	part := v.mapPart(whole, stateOf, positions, 200, 400)
	if !part.Located() && (len(part.Nodes) > 70 || len(part.Edges) > 130) {
		part = v.mapPart(whole, stateOf, positions, 50, 80)
	}
	picture := drawing.Map(&part.Graph)
	var extent, thickness, routers string
	if len(part.Edges) < len(whole.edges) {
		extent = fmt.Sprintf("Shown are %d of %s, joined by the links that matter most.", len(part.Nodes), readable.Count(len(whole.sites), "site"))
	}
	if len(v.Resources) > 0 {
		thickness = "Thicker links have more capacity. Utilization is that of the busier direction" + v.atPeak() + "."
	}
	if slices.ContainsFunc(part.Nodes, func(n drawing.Node) bool { return len(n.Lines) > 0 }) {
		routers = "Squares are routers."
	}
	picture.Caption = sentences(extent, thickness, routers, picture.Caption)
	return picture
}

func (v *report) atPeak() string {
	if len(v.network.Scenarios) == 0 {
		return ""
	}
	return ", in the busiest scenario"
}

func (v *report) mapPart(whole topology, stateOf func(string) state, positions map[string]*model.Position, sites, edges int) *subgraph {
	part := &subgraph{places: map[int]int{}, describe: func(i int) drawing.Node {
		node := drawing.Node{Name: readable.Name(whole.sites[i])}
		if p := positions[whole.sites[i]]; p != nil {
			node.Place = &drawing.Point{X: p.Longitude, Y: p.Latitude}
		}
		router := stateOf(whole.sites[i])
		if node.Flagged = router.faulty; router.Resource != nil && router.Kind == result.Node {
			node.Lines = []string{v.describeState(router)}
		}
		return node
	}}
	for _, i := range connectedPart(whole.edges, whole.weights, len(whole.sites), sites, edges) {
		e := whole.edges[i]
		var links []string
		for _, name := range whole.links[i][:min(len(whole.links[i]), 4)] {
			links = append(links, sentences(readable.Name(name), v.describeState(stateOf(name)), describeStep(stateOf(name).Resource)))
		}
		e.Tooltip = readable.Join(links)
		if valueOr(e.Load, 0) > 0 {
			e.Label = loadCell(*e.Load).Text
		}
		showSteps(&e, whole.links[i], stateOf)
		part.edge(e)
	}
	return part
}

// describeState is a resource's tooltip.
func (v *report) describeState(s state) string {
	switch {
	case s.Resource == nil:
		return ""
	case s.load == nil || s.Rate == 0:
		return "(" + v.size(s.Resource) + ")"
	}
	return "(" + v.size(s.Resource) + ", " + loadCell(*s.load).Text + " used)"
}
