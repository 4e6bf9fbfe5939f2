// Package jmt reads the open queueing networks of Java Modelling Tools (.jsimg).
//
// Each class becomes a flow, and each queue or delay station a node. Sources, sinks,
// routers and loggers take no time, so they leave only their routing.
package jmt

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model/format/internal/xmltree"
)

// maxPairs limits classes times nodes, and the moves of one class.
const maxPairs = 1_000_000

type reader struct {
	source  *doc.Source
	report  *doc.Report
	classes []*xmltree.Element
	nodes   []*node
	byName  map[string]*node
	steps   int // taken in following routes
	// prioritized says that the classes' priorities count at some station.
	prioritized bool
	// refused holds each reason given, and faulty the elements that they are about.
	refused map[string]bool
	faulty  map[*xmltree.Element]bool
}

// node is one of JMT's nodes. Its maps are by the name of a class.
type node struct {
	*xmltree.Element
	name    string
	sink    bool
	station bool
	servers string
	// delay is set for a Delay station, whose rate is no choice.
	delay bool
	queue
	arrivals map[string]*law
	service  map[string]*law
	routing  map[string]*xmltree.Element
	next     []*node
}

// Read returns the keys nodes and flows of an <archive> or <sim> element, or nil if
// the report says why it could not.
func Read(source *doc.Source, root *xmltree.Element, report *doc.Report) *doc.Node {
	r := &reader{source: source, report: report, byName: map[string]*node{}, refused: map[string]bool{}, faulty: map[*xmltree.Element]bool{}}
	before, sim := report.Count(), root
	if root.Name != "sim" {
		sim = root.Child("sim")
	}
	if r.classes = sim.All("userClass"); len(r.classes) == 0 || len(r.classes)*len(sim.Children) > maxPairs {
		report.Fail(source.Place(root.At), fmt.Sprintf("the file has no <sim> with a <userClass>, or is past the limit of %d classes times nodes", maxPairs), "give a model saved by JSIMgraph")
		return nil
	}
	r.checkClasses(sim)
	for _, e := range sim.All("node") {
		r.readNode(e)
	}
	for _, c := range sim.All("connection") {
		if from, to := r.find(c, c.Attr("source")), r.find(c, c.Attr("target")); from != nil && to != nil {
			from.next = append(from.next, to)
		}
	}
	model := r.model(root.At) // even after a fault, so that all the reasons come at once
	if report.Count() > before {
		return nil
	}
	return &model
}

// refuse reports something in an element that no model can say.
func (r *reader) refuse(owner, at *xmltree.Element, what, remedy string) {
	kind := strings.NewReplacer("userClass", "class", "blockingRegion", "region").Replace(owner.Name)
	quoted := suggest.Quote(what)
	cause := fmt.Sprintf("%s %s: %s cannot be expressed", kind, suggest.Quote(owner.Attr("name")), quoted[1:len(quoted)-1])
	if !r.refused[cause] {
		r.report.Fail(r.source.Place(at.At), cause, remedy)
	}
	r.refused[cause], r.faulty[owner] = true, true
}

func (r *reader) find(at *xmltree.Element, name string) *node {
	n := r.byName[name]
	if n == nil {
		r.report.Fail(r.source.Place(at.At), "unknown node "+suggest.Quote(name), "save the model again in JMT")
	}
	return n
}

func (r *reader) checkClasses(sim *xmltree.Element) {
	for _, c := range r.classes {
		if c.Attr("type") != "open" {
			r.refuse(c, c, "a closed class", "make it open, with a source and a sink")
		}
	}
	for _, region := range sim.All("blockingRegion") {
		r.refuse(region, region, "a finite capacity region", "remove it, and set an overflow target")
	}
}

func (r *reader) readNode(e *xmltree.Element) {
	n := &node{Element: e, name: e.Attr("name")}
	if r.byName[n.name] != nil {
		r.report.Fail(r.source.Place(e.At), "two nodes are named "+suggest.Quote(n.name), "rename one")
	}
	r.nodes, r.byName[n.name] = append(r.nodes, n), n
	var queue *xmltree.Element
	for _, section := range e.All("section") {
		switch kind := section.Attr("className"); kind {
		case "ServiceTunnel", "LogTunnel":
		case "JobSink":
			n.sink = true
		case "RandomSource":
			n.arrivals = r.readLaws(n, section)
		case "Queue":
			queue = section
		case "Server", "PSServer":
			n.station, n.servers, n.service = true, named(section, "parameter", "maxJobs").Child("value").Text(), r.readLaws(n, section)
			r.readServer(n, section)
		case "Delay":
			n.station, n.delay, n.servers, n.service = true, true, "infinite", r.readLaws(n, section)
		case "Router":
			n.routing = byClass(named(section, "parameter", "RoutingStrategy"))
			r.checkRouting(n)
		default:
			r.refuse(e, section, "a "+kind+" section", "use only sources, queues, delays, routers and sinks")
			n.station, n.service = true, map[string]*law{}
			for _, c := range r.classes {
				n.service[c.Attr("name")] = standIn(section)
			}
		}
	}
	if queue != nil {
		r.readQueue(n, queue) // last, since it depends on the servers
	}
}

func (r *reader) readLaws(n *node, section *xmltree.Element) map[string]*law {
	strategies, found := byClass(named(section, "parameter", "ServiceStrategy")), map[string]*law{}
	for _, c := range r.classes {
		strategy := strategies[c.Attr("name")]
		l := r.readLaw(n.Element, strategy)
		if l == nil && r.faulty[n.Element] && !switchedOff(strategy) {
			l = standIn(strategy)
		}
		found[c.Attr("name")] = l
	}
	return found
}

func switchedOff(strategy *xmltree.Element) bool {
	return strategy == nil || javaClass(strategy) == "DisabledServiceTimeStrategy" || strategy.Child("value").Text() == "null"
}

// standIn takes the place of a law that was refused, so that routes can be followed
// past it to other faults. Its scv is at odds with none.
func standIn(at *xmltree.Element) *law {
	return &law{name: "Exponential", rate: 1, scv: math.NaN(), at: at}
}

func (r *reader) checkRouting(n *node) {
	for _, c := range r.classes {
		switch strategy := n.routing[c.Attr("name")]; javaClass(strategy) {
		case "", "RandomStrategy", "EmpiricalStrategy", "DisabledRoutingStrategy":
		default:
			what := fmt.Sprintf("the routing %s (%s) of class %s", strategy.Attr("name"), javaClass(strategy), c.Attr("name"))
			r.refuse(n.Element, strategy, what, "route by probabilities or at random")
		}
	}
}

// javaClass returns the last part of an element's Java class.
func javaClass(e *xmltree.Element) string {
	path := e.Attr("classPath")
	return path[strings.LastIndexByte(path, '.')+1:]
}

// named returns the child with a tag and a name attribute, or nil.
func named(parent *xmltree.Element, tag, name string) *xmltree.Element {
	for _, child := range parent.All(tag) {
		if child.Attr("name") == name {
			return child
		}
	}
	return nil
}

// byClass returns the entries of a parameter, each of which follows its class's name.
func byClass(parameter *xmltree.Element) map[string]*xmltree.Element {
	entries, names := map[string]*xmltree.Element{}, parameter.All("refClass")
	for i, entry := range parameter.All("subParameter") {
		if i < len(names) {
			entries[names[i].Text()] = entry
		}
	}
	return entries
}

// amount makes a value. Fifteen digits keep what was typed, and drop what arithmetic added.
func (r *reader) amount(at *xmltree.Element, key string, value float64, unit string) doc.Node {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', 14, 64), 64)
	return r.source.Text(at.At, key, quantity.Format(value, quantity.Number)+unit)
}
