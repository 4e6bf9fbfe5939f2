// Package jmt reads the open queueing networks of Java Modelling Tools (.jsimg).
//
// Each class becomes a flow, and each queue or delay station a node. Sources, sinks,
// routers and loggers take no time, so they leave only their routing.
package jmt

import (
	"fmt"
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
}

// node is one of JMT's nodes. Its maps are by the name of a class.
type node struct {
	*xmltree.Element
	name     string
	sink     bool
	station  bool
	servers  string
	arrivals map[string]*law
	service  map[string]*law
	routing  map[string]*xmltree.Element
	next     []*node
}

// Read returns the keys nodes and flows of an <archive> or <sim> element, or nil if
// the report says why it could not.
func Read(source *doc.Source, root *xmltree.Element, report *doc.Report) *doc.Node {
	r := &reader{source: source, report: report, byName: map[string]*node{}}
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
	if report.Count() > before {
		return nil
	}
	model := r.model(root.At)
	if report.Count() > before {
		return nil
	}
	return &model
}

// refuse reports something in an element that no model can say.
func (r *reader) refuse(owner, at *xmltree.Element, what, remedy string) {
	kind := strings.NewReplacer("userClass", "class", "blockingRegion", "region").Replace(owner.Name)
	quoted := suggest.Quote(what)
	r.report.Fail(r.source.Place(at.At), fmt.Sprintf("%s %s: %s cannot be expressed", kind, suggest.Quote(owner.Attr("name")), quoted[1:len(quoted)-1]), remedy)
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
	for _, section := range e.All("section") {
		switch kind := section.Attr("className"); kind {
		case "ServiceTunnel", "LogTunnel":
		case "JobSink":
			n.sink = true
		case "RandomSource":
			n.arrivals = r.readLaws(n, section)
		case "Queue":
			r.checkQueue(n, section)
		case "Server":
			n.station, n.servers, n.service = true, named(section, "parameter", "maxJobs").Child("value").Text(), r.readLaws(n, section)
			r.checkServer(n, section)
		case "Delay":
			n.station, n.servers, n.service = true, "infinite", r.readLaws(n, section)
		case "Router":
			n.routing = byClass(named(section, "parameter", "RoutingStrategy"))
			r.checkRouting(n)
		case "PSServer":
			r.refuse(e, section, "processor sharing (PSServer)", "make it first come, first served")
		default:
			r.refuse(e, section, "a "+kind+" section", "use only sources, queues, delays, routers and sinks")
		}
	}
}

func (r *reader) readLaws(n *node, section *xmltree.Element) map[string]*law {
	strategies, found := byClass(named(section, "parameter", "ServiceStrategy")), map[string]*law{}
	for _, c := range r.classes {
		found[c.Attr("name")] = r.readLaw(n.Element, strategies[c.Attr("name")])
	}
	return found
}

func (r *reader) checkQueue(n *node, section *xmltree.Element) {
	samePriority := true
	for _, c := range r.classes {
		samePriority = samePriority && c.Attr("priority") == r.classes[0].Attr("priority")
	}
	for _, p := range section.All("parameter") {
		switch name, kind := p.Attr("name"), javaClass(p); {
		case name == "size" && number(p) != -1:
			r.refuse(n.Element, p, "a finite queue (size "+p.Child("value").Text()+"), which drops or blocks jobs,", "make its capacity infinite, and set an overflow target")
		case strings.Contains(p.Attr("classPath"), "QueueGetStrategies") && kind != "FCFSstrategy":
			r.refuse(n.Element, p, "the queue discipline "+kind, "make it first come, first served")
		case kind == "QueuePutStrategy":
			for _, put := range p.All("subParameter") {
				if kind := javaClass(put); kind != "TailStrategy" && (kind != "TailStrategyPriority" || !samePriority) {
					r.refuse(n.Element, put, "the queue discipline "+kind, "make it first come, first served")
				}
			}
		case name == "Impatience" || strings.HasPrefix(name, "retrial"):
			if set := firstSetting(p); set != nil && (name == "Impatience" || retries(section)) {
				r.refuse(n.Element, set, "jobs that give up or try again ("+name+")", "let every job wait")
			}
		}
	}
}

func retries(queue *xmltree.Element) bool {
	for _, rule := range named(queue, "parameter", "dropStrategies").All("subParameter") {
		if rule.Child("value").Text() == "retrial" {
			return true
		}
	}
	return false
}

// firstSetting returns the first class's entry of a parameter that is not switched off.
func firstSetting(parameter *xmltree.Element) *xmltree.Element {
	for _, entry := range parameter.All("subParameter") {
		if entry.Child("subParameter") != nil {
			return entry
		}
	}
	return nil
}

func (r *reader) checkServer(n *node, section *xmltree.Element) {
	for _, p := range section.All("parameter") {
		switch name := p.Attr("name"); name {
		case "maxJobs", "ServiceStrategy":
		case "numberOfVisits", "classParallelism":
			for _, entry := range p.All("subParameter") {
				if number(entry) != 1 {
					r.refuse(n.Element, entry, name+" other than 1", "set it to 1")
				}
			}
		default:
			r.report.Warn(r.source.Path, "the servers' parameter "+suggest.Quote(name)+" is not used: all servers of a station are taken to be alike and always ready")
		}
	}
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
