package routing

import (
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
)

// graph is a model's links, traffic and failures in the shape that rerouting needs. Queues
// and resources are numbered as in a [network.System]. It is immutable once built.
type graph struct {
	network *model.Network
	links   []link
	// out and in list the arcs that leave and enter each site.
	out, in [][]arc
	// neighbours holds, for each site, itself and those that a link joins it to.
	neighbours []siteSet
	// routerAt is each site's queue, or network.NoQueue.
	routerAt []int32
	// resourceOf has an entry for each queue.
	resourceOf []int32

	matrices []matrix
	groups   []group
	states   []state
	// cases are the model's with all its links, and stateOf gives the state of each.
	cases   []model.Case
	stateOf []int32

	siteNamed, linkNamed map[string]int32
}

type link struct {
	// ways holds the link's one or two directions.
	ways     []way
	optional bool
	latency  float64
	// rootPrice is the root of the price of a unit of its capacity; see delay.go.
	rootPrice float64
}

// way is one direction of a link.
type way struct{ tail, head, queue int32 }

// arc is a way seen from one of its ends.
type arc struct{ other, link, queue int32 }

// matrix is one set of demands, which several cases may scale and fail.
type matrix struct {
	network *model.Network
	// Its groups are those from first up to end.
	first, end int32
	// total is all its traffic, in bit/s.
	total float64
}

// group is the demands of a matrix that are routed together: those to one destination, or
// all that have a fixed path.
type group struct {
	matrix, destination int32
	// sent is the traffic from each site, in bit/s.
	sent  []float64
	paths []fixedPath
	// limits holds the targets on the delay of its demands, by the site that they start at.
	limits [][]int32
}

type fixedPath struct {
	sites []int32
	rate  float64
}

// state is a matrix with some links down. Cases that differ only in scale or targets share one.
type state struct {
	matrix int32
	down   []int32
	// targets marks those that apply in any of its cases.
	targets []bool
}

func newGraph(n *model.Network) *graph {
	g := &graph{network: n, cases: n.Cases(), siteNamed: map[string]int32{}, linkNamed: map[string]int32{}}
	for i := range n.Nodes {
		g.resourceOf = append(g.resourceOf, int32(i))
	}
	for i := range n.Links {
		g.addLink(&n.Links[i])
	}
	for i := range n.Nodes {
		if site, isRouter := g.siteNamed[n.Nodes[i].Name]; isRouter {
			g.routerAt[site] = int32(i)
		}
	}
	matrixOf, stateNamed := map[*model.Network]int32{}, map[string]int32{}
	for _, c := range g.cases {
		if _, known := matrixOf[c.Network]; !known {
			matrixOf[c.Network] = g.addMatrix(c.Network)
		}
		s := state{matrix: matrixOf[c.Network], down: g.linksNamed(c.Down), targets: make([]bool, len(n.Targets))}
		key := stateKey(s.matrix, s.down)
		if _, known := stateNamed[key]; !known {
			stateNamed[key], g.states = int32(len(g.states)), append(g.states, s)
		}
		g.stateOf = append(g.stateOf, stateNamed[key])
		for t, applies := range g.targetsIn(c) {
			marks := g.states[stateNamed[key]].targets
			marks[t] = marks[t] || applies
		}
	}
	for m := range g.matrices {
		g.dropNeverCarried(int32(m))
	}
	return g
}

// dropNeverCarried removes the demands of a matrix that all its states cut off. A router routes each
// matrix intact too, and would else insist on links for traffic that no case has to carry.
func (g *graph) dropNeverCarried(matrix int32) {
	states := slices.DeleteFunc(slices.Clone(g.states), func(s state) bool { return s.matrix != matrix })
	groups := g.groupsIn(&states[0])
	var f pathFinder
	enter := func(s *state) { f.setLengths(g, s, func(_, _ int32) float64 { return 1 }) }
	for i := range groups {
		group := &groups[i]
		group.paths = slices.DeleteFunc(group.paths, func(p fixedPath) bool {
			return !slices.ContainsFunc(states, func(s state) bool {
				enter(&s)
				_, whole := f.along(p.sites)
				return whole
			})
		})
		carried := make([]float64, len(group.sent))
		for s := 0; s < len(states) && !slices.Equal(carried, group.sent); s++ {
			enter(&states[s])
			f.measure(group.destination)
			for _, site := range f.order {
				carried[site] = group.sent[site]
			}
		}
		group.sent = carried
	}
}

func stateKey(matrix int32, down []int32) string { return fmt.Sprint(matrix, down) }

// targetsIn marks the targets that apply in a case, whichever of its links are built.
func (g *graph) targetsIn(c model.Case) []bool {
	marks := make([]bool, len(g.network.Targets))
	for i, t := range g.network.Targets {
		marks[i] = t.AppliesIn(c.Name)
		if renamed := len(c.Cut) > 1 && g.links[g.linkNamed[c.Cut[0]]].optional; renamed {
			marks[i] = marks[i] && t.AppliesIn(network.CutName(c, c.Cut[1]))
		}
	}
	return marks
}

// linksNamed returns the numbers of some links, in order.
func (g *graph) linksNamed(names []string) []int32 {
	links := make([]int32, len(names))
	for i, name := range names {
		links[i] = g.linkNamed[name]
	}
	slices.Sort(links)
	return links
}

func (g *graph) addLink(l *model.Link) {
	index := int32(len(g.links))
	added := link{optional: l.Optional, latency: l.Latency}
	addWay := func(tail, head int32) {
		queue := int32(len(g.resourceOf))
		g.resourceOf = append(g.resourceOf, g.resourceOfLink(index))
		added.ways = append(added.ways, way{tail, head, queue})
		g.out[tail] = append(g.out[tail], arc{head, index, queue})
		g.in[head] = append(g.in[head], arc{tail, index, queue})
		g.neighbours[tail] |= only(head)
		g.neighbours[head] |= only(tail)
	}
	from, to := g.site(l.From), g.site(l.To)
	if addWay(from, to); !l.OneWay {
		addWay(to, from)
	}
	g.linkNamed[l.Name], g.links = index, append(g.links, added)
}

func (g *graph) resourceOfLink(link int32) int32 { return int32(len(g.network.Nodes)) + link }

// site returns the number of a site, which it adds if new.
func (g *graph) site(name string) int32 {
	index, known := g.siteNamed[name]
	if !known {
		index = int32(len(g.out))
		g.siteNamed[name] = index
		g.out, g.in, g.routerAt = append(g.out, nil), append(g.in, nil), append(g.routerAt, network.NoQueue)
		g.neighbours = append(g.neighbours, only(index))
	}
	return index
}

// onFixedPaths stands for the destination of the group of demands that have a path.
const onFixedPaths = -1

func (g *graph) addMatrix(n *model.Network) int32 {
	index := int32(len(g.matrices))
	m := matrix{network: n, first: int32(len(g.groups))}
	groupTo := map[int32]int{}
	for i := range n.Demands {
		d := &n.Demands[i]
		if d.Rate == 0 {
			continue
		}
		destination := g.siteNamed[d.To]
		if len(d.Path) > 0 {
			destination = onFixedPaths
		}
		if _, known := groupTo[destination]; !known {
			groupTo[destination] = len(g.groups)
			g.groups = append(g.groups, group{matrix: index, destination: destination, sent: make([]float64, len(g.out))})
		}
		into := &g.groups[groupTo[destination]]
		if m.total += d.Rate; destination != onFixedPaths {
			into.sent[g.siteNamed[d.From]] += d.Rate
			continue
		}
		path := fixedPath{rate: d.Rate}
		for _, site := range d.Path {
			path.sites = append(path.sites, g.siteNamed[site])
		}
		into.paths = append(into.paths, path)
	}
	m.end = int32(len(g.groups))
	g.matrices = append(g.matrices, m)
	return index
}

// groupsIn returns the groups that a state routes.
func (g *graph) groupsIn(s *state) []group {
	m := &g.matrices[s.matrix]
	return g.groups[m.first:m.end]
}

// optionalLinks lists the links that may be left out.
func (g *graph) optionalLinks() (optional []int32) {
	for i := range g.links {
		if g.links[i].optional {
			optional = append(optional, int32(i))
		}
	}
	return optional
}
