package jmt

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/xmltree"
)

// queue says how a station's jobs wait.
type queue struct {
	discipline  model.Discipline
	waitingRoom *int
	// patience is 0 where no job gives up.
	patience float64
}

func (r *reader) queueKeys(n *node) (keys []doc.Node) {
	if n.discipline != "" {
		keys = append(keys, r.source.Text(n.At, "discipline", string(n.discipline)))
	}
	if n.waitingRoom != nil {
		keys = append(keys, r.amount(n.Element, "waiting_room", float64(*n.waitingRoom), ""))
	}
	if n.patience > 0 {
		keys = append(keys, r.amount(n.Element, "patience", n.patience, "s"))
	}
	return keys
}

func (r *reader) readServer(n *node, section *xmltree.Element) {
	if section.Attr("className") == "PSServer" {
		n.discipline = model.Shared
	}
	for _, p := range section.All("parameter") {
		switch name := p.Attr("name"); {
		case name == "maxJobs", name == "ServiceStrategy", name == "serviceWeights":
		case name == "numberOfVisits", name == "classParallelism":
			for _, entry := range p.All("subParameter") {
				if number(entry) != 1 {
					r.refuse(n.Element, entry, name+" other than 1", "set it to 1")
				}
			}
		case name == "PSStrategy":
			r.checkSharing(n, p, named(section, "parameter", "serviceWeights"))
		case strings.HasPrefix(name, "maxRunning"):
			if number(p) > 0 {
				r.refuse(n.Element, p, "a limit on the jobs that share the servers", "let all of them run")
			}
		default:
			r.report.Warn(r.source.Path, "the servers' parameter "+suggest.Quote(name)+" is not used: all servers of a station are taken to be alike and always ready")
		}
	}
}

// checkSharing refuses all sharing that does not come to equal shares for all jobs.
func (r *reader) checkSharing(n *node, strategies, weights *xmltree.Element) {
	var seen []float64
	for _, weight := range r.served(n, weights) {
		seen = append(seen, number(weight))
	}
	equalWeights := len(slices.Compact(seen)) <= 1
	served := r.served(n, strategies)
	for _, strategy := range served {
		switch kind := javaClass(strategy); {
		case kind == "EPSStrategy", kind == "DPSStrategy" && equalWeights, kind == "GPSStrategy" && len(served) == 1:
		default:
			r.refuse(n.Element, strategy, "sharing that favours some classes ("+kind+")", "choose plain processor sharing (PS)")
		}
	}
}

// served returns a parameter's entries for the classes that a node serves. Where the
// entries name no class, it returns them all.
func (r *reader) served(n *node, parameter *xmltree.Element) (entries []*xmltree.Element) {
	all := byClass(parameter)
	if len(all) == 0 || !n.station {
		return parameter.All("subParameter")
	}
	for _, c := range r.classes {
		if entry := all[c.Attr("name")]; entry != nil && n.service[c.Attr("name")] != nil {
			entries = append(entries, entry)
		}
	}
	return entries
}

func (r *reader) readQueue(n *node, section *xmltree.Element) {
	for _, p := range section.All("parameter") {
		switch name, kind := p.Attr("name"), javaClass(p); {
		case name == "size" && number(p) != -1:
			r.readCapacity(n, p, named(section, "parameter", "dropStrategies"))
		case strings.Contains(p.Attr("classPath"), "QueueGetStrategies") && kind != "FCFSstrategy":
			r.refuseDiscipline(n, p)
		case kind == "QueuePutStrategy":
			r.readOrder(n, p)
		case name == "Impatience":
			r.readImpatience(n, p)
		}
	}
	if sheds := n.waitingRoom != nil || n.patience > 0; sheds && n.discipline != "" {
		r.refuse(n.Element, section, fmt.Sprintf("a finite queue or impatience beside the discipline %s", n.discipline), "let every job wait, or make it first come, first served")
	}
}

func (r *reader) refuseDiscipline(n *node, strategy *xmltree.Element) {
	r.refuse(n.Element, strategy, "the queue discipline "+javaClass(strategy), "make it first come, first served, with or without priorities, or processor sharing")
}

// readCapacity reads a finite size, which in JMT counts the jobs in service too.
func (r *reader) readCapacity(n *node, size, rules *xmltree.Element) {
	text := size.Child("value").Text()
	for _, rule := range r.served(n, rules) {
		if what := rule.Child("value").Text(); what != "drop" {
			r.refuse(n.Element, rule, fmt.Sprintf("a finite queue (size %s) with the rule %s, which holds jobs back,", text, what), "have it drop them, or make its capacity infinite")
		}
	}
	if n.delay { // each place is a server
		n.servers = text
	}
	capacity, _ := strconv.Atoi(text)
	switch servers, _ := strconv.Atoi(n.servers); {
	case !n.station || rules == nil:
		r.refuse(n.Element, size, "a finite queue (size "+text+") that is at no station, or has no drop rule,", "make its capacity infinite")
	case capacity < max(servers, 1):
		r.refuse(n.Element, size, fmt.Sprintf("a capacity of %s for %s servers", text, n.servers), "give it a place for each server")
	default:
		n.waitingRoom = new(capacity - servers)
	}
}

// readOrder reads where a job joins the queue: at the end, or behind those of its priority.
func (r *reader) readOrder(n *node, strategies *xmltree.Element) {
	var priorities []string
	for _, c := range r.classes {
		if n.service[c.Attr("name")] != nil {
			priorities = append(priorities, c.Attr("priority"))
		}
	}
	// Order counts only where jobs wait, and differ in priority.
	ranked := len(slices.Compact(priorities)) > 1 && !n.delay && n.discipline != model.Shared
	puts := r.served(n, strategies)
	for _, put := range puts {
		switch kind := javaClass(put); {
		case kind != "TailStrategy" && kind != "TailStrategyPriority":
			r.refuseDiscipline(n, put)
		case !ranked:
		case kind != javaClass(puts[0]) && strings.HasPrefix(javaClass(puts[0]), "TailStrategy"):
			r.refuse(n.Element, put, "a queue that heeds the priority of some classes only", "give all classes one policy")
		case kind == "TailStrategyPriority":
			n.discipline, r.prioritized = model.Priority, true
		}
	}
}

// rank turns JMT's priority, of which the highest goes first, into a flow's.
func (r *reader) rank(class *xmltree.Element) int {
	priorityOf := func(c *xmltree.Element) int { p, _ := strconv.Atoi(c.Attr("priority")); return p }
	higher := map[int]bool{}
	for _, c := range r.classes {
		if priorityOf(c) > priorityOf(class) {
			higher[priorityOf(c)] = true
		}
	}
	return 1 + len(higher)
}

// readImpatience reads reneging after an exponential time that all classes share.
func (r *reader) readImpatience(n *node, parameter *xmltree.Element) {
	var means []float64
	for _, entry := range r.served(n, parameter) {
		switch parts := entry.All("subParameter"); {
		case len(parts) == 0: // switched off
			means = append(means, 0)
		case javaClass(entry) != "Reneging":
			r.refuse(n.Element, entry, "jobs that decline to join ("+javaClass(entry)+")", "let every job join, or give the queue a finite capacity that drops")
		case len(parts) != 2 || javaClass(parts[0]) != "Exponential" || !(number(named(parts[1], "subParameter", "lambda")) > 0):
			r.refuse(n.Element, entry, "reneging after a time that is not exponential", "make it exponential")
		default:
			means = append(means, 1/number(named(parts[1], "subParameter", "lambda")))
		}
	}
	switch means = slices.Compact(means); {
	case len(means) > 1:
		r.refuse(n.Element, parameter, "patience that differs by class", "give all classes the same reneging")
	case len(means) == 1 && n.station && !n.delay:
		n.patience = means[0]
	}
}
