// Package graphml reads the sites and links of a GraphML graph, with the attributes
// that the Internet Topology Zoo gives them, and passes on the edges' other attributes.
package graphml

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model/format/internal/table"
	"github.com/headroom/headroom/model/format/internal/xmltree"
)

// maxKeys limits the attributes, each of which is looked for in every element.
const maxKeys = 500

type reader struct {
	source *doc.Source
	report *doc.Report
	// keys lists the attributes of "node" and of "edge".
	keys  map[string][]key
	names map[string]string // of sites, by id
	// others are the attributes of links that this package makes nothing of.
	others []key
	values table.Attributes
}

// key declares an attribute.
type key struct {
	*xmltree.Element
	id, name string
}

// of returns the element that holds the attribute's value for a node or an edge, or nil.
func (k key) of(e *xmltree.Element) *xmltree.Element {
	for _, data := range e.Children {
		if data.Name == "data" && data.Attr("key") == k.id && data.Text() != "" {
			return data
		}
	}
	if value := k.Child("default"); value.Text() != "" {
		return value
	}
	return nil
}

// describesOnly matches the attributes of an edge that name it or draw it, and the Zoo's.
var describesOnly = lazy.Regexp(`(?i)^(?:|id|key|name|from|to|source|target|(?:edge ?)?(?:label|id)|description|url|colou?r|[rgb]|link(?:speed\w*|label|type|note|status))$`)

func (r *reader) readKeys(root *xmltree.Element) {
	for _, e := range root.All("key") {
		k := key{e, e.Attr("id"), e.Attr("attr.name")}
		for _, domain := range []string{"node", "edge"} {
			if stated := e.Attr("for"); stated == domain || stated == "all" || stated == "" {
				r.keys[domain] = append(r.keys[domain], k)
			}
		}
	}
	for _, k := range r.keys["edge"] {
		if !describesOnly().MatchString(k.name) {
			r.others, r.values.Names = append(r.others, k), append(r.values.Names, table.Cell{Text: k.name, At: k.At})
		}
	}
}

// Read returns the keys sites and links of a <graphml> element, or nil if the
// report says why it could not, and the other attributes of each link.
func Read(source *doc.Source, root *xmltree.Element, report *doc.Report) (*doc.Node, table.Attributes) {
	r := reader{source: source, report: report, keys: map[string][]key{}, names: map[string]string{}}
	before := report.Count()
	if graphs := root.All("graph"); len(graphs) != 1 {
		r.fail(root, fmt.Sprintf("the file holds %d graphs", len(graphs)), "give a file with one")
		return nil, r.values
	}
	if keys := root.All("key"); len(keys) > maxKeys {
		r.fail(keys[maxKeys], fmt.Sprintf("the file has more than %d keys, which is the limit", maxKeys), "remove those that the model does not need")
		return nil, r.values
	}
	r.readKeys(root)
	graph := root.Child("graph")
	if e := graph.Child("hyperedge"); e != nil {
		r.fail(e, "a <hyperedge> cannot be expressed, since a link joins two sites", "replace it with a node and edges")
	}
	model := source.Map(root.At, "", r.sites(graph), r.links(graph))
	if report.Count() > before {
		return nil, r.values
	}
	return &model, r.values
}

func (r *reader) fail(e *xmltree.Element, cause, remedy string) {
	r.report.Fail(r.source.Place(e.At), cause, remedy)
}

// attribute returns the element that holds the value of any of the names, or nil.
func (r *reader) attribute(e *xmltree.Element, names ...string) *xmltree.Element {
	for _, name := range names {
		for _, k := range r.keys[e.Name] {
			if strings.EqualFold(k.name, name) && k.of(e) != nil {
				return k.of(e)
			}
		}
	}
	return nil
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
		oneWay := strings.EqualFold(graph.Attr("edgedefault"), "directed")
		if stated := strings.TrimSpace(edge.Attr("directed")); stated != "" {
			var err error
			if oneWay, err = strconv.ParseBool(stated); err != nil {
				r.fail(edge, "directed is "+suggest.Quote(stated), "write true or false")
			}
		}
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
		if r.keepOthers(edge); r.report.Full() {
			break
		}
	}
	hasNoTwin := func(link doc.Node) bool { return uses[link.Get("to").Text+"--"+link.Get("from").Text] == 0 }
	if len(links.Items) > 0 && !slices.ContainsFunc(links.Items, hasNoTwin) {
		r.report.Warn(r.source.Place(graph.At), `every edge has a twin the other way, and each is read as a duplex link, which halves their load; if each is one direction, set edgedefault="directed"`)
	}
	return links
}

func (r *reader) keepOthers(edge *xmltree.Element) {
	if len(r.others) == 0 {
		return
	}
	values := make([]string, len(r.others))
	for i, k := range r.others {
		values[i] = k.of(edge).Text()
	}
	r.values.Rows = append(r.values.Rows, table.AttributeRow{Line: edge.At.Line, Values: values})
	r.report.Spend(len(values), r.source, edge.At)
}

func (r *reader) end(edge *xmltree.Element, end string) string {
	name, known := r.names[edge.Attr(end)]
	if !known {
		r.fail(edge, fmt.Sprintf("the %s %s of this <edge> is the id of no <node>", end, suggest.Quote(edge.Attr(end))), "add the node, or remove the edge")
		return end
	}
	return name
}
