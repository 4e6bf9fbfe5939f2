// Package graphml reads the sites and links of a GraphML graph, with the attributes
// that the Internet Topology Zoo gives them.
package graphml

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model/format/internal/xmltree"
)

type reader struct {
	source *doc.Source
	report *doc.Report
	// keys gives the name of each attribute, in lower case, by its id.
	keys map[string]string
	// defaults gives the value of an attribute where an element has none.
	defaults map[string]*xmltree.Element
	names    map[string]string // of sites, by id
}

// Read returns the keys sites and links of a <graphml> element, or nil if the
// report says why it could not.
func Read(source *doc.Source, root *xmltree.Element, report *doc.Report) *doc.Node {
	r := reader{source, report, map[string]string{}, map[string]*xmltree.Element{}, map[string]string{}}
	before := report.Count()
	if graphs := root.All("graph"); len(graphs) != 1 {
		r.fail(root, fmt.Sprintf("the file holds %d graphs", len(graphs)), "give a file with one")
		return nil
	}
	for _, key := range root.All("key") {
		name := strings.ToLower(key.Attr("attr.name"))
		r.keys[key.Attr("id")] = name
		if value := key.Child("default"); value.Text() != "" {
			r.defaults[name] = value
		}
	}
	graph := root.Child("graph")
	if e := graph.Child("hyperedge"); e != nil {
		r.fail(e, "a <hyperedge> cannot be expressed, since a link joins two sites", "replace it with a node and edges")
	}
	model := source.Map(root.At, "", r.sites(graph), r.links(graph))
	if report.Count() > before {
		return nil
	}
	return &model
}

func (r *reader) fail(e *xmltree.Element, cause, remedy string) {
	r.report.Fail(r.source.Place(e.At), cause, remedy)
}

// attribute returns the element that holds the value of any of the names, or nil.
func (r *reader) attribute(e *xmltree.Element, names ...string) *xmltree.Element {
	for _, name := range names {
		for _, data := range e.Children {
			if data.Name == "data" && r.keys[data.Attr("key")] == name && data.Text() != "" {
				return data
			}
		}
	}
	return r.defaults[names[0]]
}

// sites names each by its label. Labels that repeat are told apart by the id.
func (r *reader) sites(graph *xmltree.Element) doc.Node {
	nodes, uses := graph.All("node"), map[string]int{}
	label := func(node *xmltree.Element) string { return cmp.Or(r.attribute(node, "label").Text(), node.Attr("id")) }
	for _, node := range nodes {
		uses[label(node)]++
	}
	sites := r.source.Map(graph.At, "sites")
	for _, node := range nodes {
		id, name := node.Attr("id"), label(node)
		if _, repeated := r.names[id]; repeated || id == "" {
			r.fail(node, "the id "+suggest.Quote(id)+" of this <node> is empty or repeated", "give it one of its own")
		}
		if inner := node.Child("graph"); inner != nil {
			r.fail(inner, "a <graph> inside node "+suggest.Quote(name)+" cannot be expressed", "ungroup its nodes")
		}
		if uses[name] > 1 {
			r.report.Warn(r.source.Path, fmt.Sprintf("%d nodes have the label %s, so each is named by label and id, as in LABEL#ID", uses[name], suggest.Quote(name)))
			name += "#" + id
		}
		r.names[id] = name
		site := r.source.Map(node.At, name)
		if east, north := r.attribute(node, "longitude", "lon"), r.attribute(node, "latitude", "lat"); east != nil && north != nil {
			site.Add(r.source.Text(east.At, "longitude", east.Text()), r.source.Text(north.At, "latitude", north.Text()))
		}
		sites.Add(site)
	}
	return sites
}

// links numbers parallel ones from the second on: A--B, A--B#2.
func (r *reader) links(graph *xmltree.Element) doc.Node {
	links, uses := r.source.List(graph.At, "links"), map[string]int{}
	for _, edge := range graph.All("edge") {
		from, to := r.end(edge, "source"), r.end(edge, "target")
		if from == to {
			r.report.Warn(r.source.Place(edge.At), "an edge from "+suggest.Quote(from)+" to itself is not used")
			continue
		}
		oneWay := edge.Attr("directed") == "true" || edge.Attr("directed") == "" && graph.Attr("edgedefault") == "directed"
		name := from + "--" + to
		if oneWay {
			name = from + "->" + to
		}
		if uses[name]++; uses[name] > 1 {
			name += fmt.Sprintf("#%d", uses[name])
		}
		text := func(key, value string) doc.Node { return r.source.Text(edge.At, key, value) }
		link := r.source.Map(edge.At, "", text("name", name), text("from", from), text("to", to), text("duplex", fmt.Sprint(!oneWay)))
		if speed := r.attribute(edge, "linkspeedraw"); speed != nil {
			link.Add(r.source.Text(speed.At, "current", speed.Text()+"bps"))
		}
		links.Add(link)
	}
	return links
}

func (r *reader) end(edge *xmltree.Element, end string) string {
	name, known := r.names[edge.Attr(end)]
	if !known {
		r.fail(edge, fmt.Sprintf("the %s %s of this <edge> is the id of no <node>", end, suggest.Quote(edge.Attr(end))), "add the node, or remove the edge")
		return end
	}
	return name
}
