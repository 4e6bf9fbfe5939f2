package format

import (
	"fmt"
	"maps"
	"slices"

	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// sourceNames tells which of a network's sources a row of measurements means.
type sourceNames struct {
	network             *model.Network
	nodes, sites, flows nameSet
	paths               map[string]string // the first node of each flow with a fixed path
	// rates holds the network's sources, and at lists their flows by place alone.
	rates map[MeasuredSource]float64
	at    map[MeasuredSource][]string
	// entries lists where each flow or demand enters.
	entries map[string][]MeasuredSource
	// reached holds the nodes that routing or a path leads to, under no flow and under the one that does.
	reached map[MeasuredSource]bool
}

type nameSet struct {
	list []string
	has  map[string]bool
}

func (s *nameSet) add(names ...string) {
	if s.has == nil {
		s.has = map[string]bool{}
	}
	for _, name := range names {
		if !s.has[name] {
			s.list, s.has[name] = append(s.list, name), true
		}
	}
}

func (s *nameSet) unknown(kind, name string) *model.Problem {
	if name == "" {
		return &model.Problem{Cause: "the row names no " + kind, Remedy: "fill it in, or remove the row"}
	}
	return &model.Problem{Cause: "unknown " + kind + " " + suggest.Quote(name), Remedy: suggest.Remedy(name, s.list)}
}

func newSourceNames(n *model.Network) *sourceNames {
	s := &sourceNames{network: n, paths: map[string]string{}, rates: map[MeasuredSource]float64{}, at: map[MeasuredSource][]string{}}
	s.entries, s.reached = map[string][]MeasuredSource{}, map[MeasuredSource]bool{}
	add := func(flow string, place MeasuredSource, rate float64) {
		s.entries[flow] = append(s.entries[flow], place)
		s.at[place] = append(s.at[place], flow)
		place.Flow = flow
		s.rates[place] = rate
	}
	for i := range n.Nodes {
		s.nodes.add(n.Nodes[i].Name)
	}
	for _, site := range n.Sites {
		s.sites.add(site.Name)
	}
	for i := range n.Links {
		s.sites.add(n.Links[i].From, n.Links[i].To)
	}
	if len(n.Flows) == 0 {
		s.flows.add(model.DefaultFlow)
	}
	for _, f := range n.AllFlows() {
		s.flows.add(f.Name)
		for _, node := range reachedBy(&f) {
			s.reached[MeasuredSource{Node: node}], s.reached[MeasuredSource{Flow: f.Name, Node: node}] = true, true
		}
		for _, a := range f.Arrivals {
			add(f.Name, MeasuredSource{Node: a.Node}, a.Rate)
		}
		if len(f.Path) > 0 {
			s.paths[f.Name] = f.Path[0]
			add(f.Name, MeasuredSource{Node: f.Path[0]}, f.Rate)
		}
	}
	for _, d := range n.Demands {
		add(d.Name, MeasuredSource{From: d.From, To: d.To}, d.Rate)
	}
	return s
}

// reachedBy returns the nodes to which a flow's jobs come from a node.
func reachedBy(f *model.Flow) (nodes []string) {
	if len(f.Path) > 0 {
		return f.Path[1:]
	}
	next := map[string][]string{}
	for _, m := range f.Routing {
		if m.Probability > 0 {
			next[m.From] = append(next[m.From], m.To)
		}
	}
	leave := func(node string) {
		nodes = append(nodes, next[node]...)
		delete(next, node)
	}
	for _, a := range f.Arrivals {
		leave(a.Node)
	}
	for i := 0; i < len(nodes); i++ {
		leave(nodes[i])
	}
	return nodes
}

// isReached reports whether jobs come to a source's node from a node: those of its
// flow, if it names one.
func (s *sourceNames) isReached(source MeasuredSource) bool { return s.reached[source] }

// isInner reports whether that is the only way in which they come.
func (s *sourceNames) isInner(source MeasuredSource) bool {
	return s.isReached(source) && !s.has(source) && (source.Flow != "" || len(s.at[source]) == 0)
}

// onlyArrival returns the network's source if it has one, and that is at a node.
func (s *sourceNames) onlyArrival() (only MeasuredSource, ok bool) {
	for source := range s.rates {
		only = source
	}
	return only, len(s.rates) == 1 && only.Node != ""
}

func (s *sourceNames) has(source MeasuredSource) bool {
	_, known := s.rates[source]
	return known
}

// resolve checks a source's names, and fills in its flow where a row gives none.
func (s *sourceNames) resolve(source MeasuredSource) (MeasuredSource, *model.Problem) {
	if source.Flow != "" && source == (MeasuredSource{Flow: source.Flow}) { // a flow with one entry needs no node
		switch entries := s.entries[source.Flow]; len(entries) {
		case 0:
			return source, (&nameSet{list: slices.Sorted(maps.Keys(s.entries))}).unknown("flow", source.Flow)
		case 1:
			source.Node, source.From, source.To = entries[0].Node, entries[0].From, entries[0].To
		default:
			return source, &model.Problem{Cause: "flow " + suggest.Quote(source.Flow) + " enters at several nodes", Remedy: "say which in a column or a label named node"}
		}
	}
	pair := source.From != "" || source.To != ""
	switch {
	case pair && source.Node != "":
		return source, &model.Problem{Cause: "the row names both a node and a pair of sites", Remedy: "keep one of the two"}
	case !pair && !s.nodes.has[source.Node]:
		return source, s.nodes.unknown("node", source.Node)
	case pair && !s.sites.has[source.From]:
		return source, s.sites.unknown("site", source.From)
	case pair && !s.sites.has[source.To]:
		return source, s.sites.unknown("site", source.To)
	case pair && source.From == source.To:
		return source, &model.Problem{Cause: "the traffic goes from " + suggest.Quote(source.From) + " to itself", Remedy: "remove the row"}
	}
	there := s.at[MeasuredSource{Node: source.Node, From: source.From, To: source.To}]
	usual := model.DefaultFlow
	if pair {
		usual = model.DemandName(source.From, source.To)
	}
	switch {
	case source.Flow == "" && len(there) == 1:
		source.Flow = there[0]
	case source.Flow == "" && len(there) == 0 && (pair || s.flows.has[usual]), source.Flow == "" && slices.Contains(there, usual):
		source.Flow = usual
	case source.Flow == "":
		cause := "no flow of the model enters here"
		if len(there) > 0 {
			cause = "the row may mean any of the flows " + suggest.List(there, 10)
		}
		return source, &model.Problem{Cause: cause, Remedy: "say which it is in a column named flow, or name the series after the flow"}
	case s.has(source), pair && source.Flow == usual:
	case pair:
		return source, (&nameSet{list: there}).unknown("demand between these sites:", source.Flow)
	case !s.flows.has[source.Flow]:
		return source, s.flows.unknown("flow", source.Flow)
	case s.paths[source.Flow] != "":
		cause := fmt.Sprintf("flow %s enters at %s only", suggest.Quote(source.Flow), suggest.Quote(s.paths[source.Flow]))
		return source, &model.Problem{Cause: cause, Remedy: "name that node"}
	}
	return source, nil
}
