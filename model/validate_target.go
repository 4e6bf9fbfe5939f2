package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

func (v *validator) checkTargets() {
	for i, t := range v.Targets {
		p := place{section: item("targets", i)}
		if v.checkLimit(p, t) {
			v.checkQualifiers(p, t)
			v.checkScope(p, t)
		}
		v.checkSubjects(p, t)
		for j, pattern := range t.Scenarios {
			applies := Target{Scenarios: []string{pattern}}.AppliesIn
			if !v.cases.has(pattern) && !slices.ContainsFunc(v.cases.list, applies) {
				v.matchesNothing(p.at(item("scenarios", j)), pattern, &v.cases)
			}
		}
	}
}

// checkLimit checks the limit, and reports whether the metric is known.
func (v *validator) checkLimit(target place, t Target) bool {
	p := target.at(string(t.Metric))
	switch t.Metric {
	case Delay, Wait, Jitter:
		v.positive(p, t.Limit, quantity.Time)
	case Overflow:
		if !(t.Limit > 0 && t.Limit <= 1) {
			v.fail(p, fmt.Sprintf("cannot be %g", t.Limit), "give a probability above 0 and at most 1, such as 1e-6")
		}
	case Loss, WaitProbability:
		if !(t.Limit >= smallestAmount && t.Limit <= 1) {
			v.fail(p, fmt.Sprintf("cannot be %g", t.Limit), "give a share above 0 and at most 1, such as 0.05 or 5%")
		}
	case Utilization:
		if !(t.Limit >= smallestAmount && t.Limit <= 1) {
			v.fail(p, fmt.Sprintf("cannot be %g", t.Limit), "give a fraction above 0 and at most 1, such as 0.8 or 80%")
		}
	default:
		v.fail(target, "unknown metric "+suggest.Quote(string(t.Metric)), "use delay, wait, jitter, overflow, utilization, loss or wait_probability")
		return false
	}
	return true
}

func (v *validator) checkQualifiers(p place, t Target) {
	switch {
	case t.Percentile == 0:
	case t.Metric != Delay && t.Metric != Wait:
		v.fail(p.at("percentile"), "applies to delay and wait, not to "+string(t.Metric), "remove it")
	case !(t.Percentile > 0 && t.Percentile < 100):
		v.fail(p.at("percentile"), fmt.Sprintf("cannot be %g", t.Percentile), "give a number above 0 and below 100, such as 99")
	}
	switch {
	case t.Metric != Overflow && t.Buffer != 0:
		v.fail(p.at("buffer"), "applies to overflow, not to "+string(t.Metric), "remove it")
	case t.Metric != Overflow && t.PerBusyCycle:
		v.fail(p.at("per"), "applies to overflow, not to "+string(t.Metric), "remove it")
	case t.Metric != Overflow:
	case t.Buffer == 0:
		v.fail(p.at("overflow"), "needs the number of jobs at which the buffer is full", "add it, as in buffer: 200")
	case t.Buffer < 0 || t.Buffer > maxBuffer:
		v.fail(p.at("buffer"), fmt.Sprintf("cannot be %d", t.Buffer), fmt.Sprintf("give a count from 1 to the limit of %d", maxBuffer))
	}
}

func (v *validator) checkScope(p place, t Target) {
	queues, path := t.Node != "" || t.Link != "", t.From != "" || t.To != ""
	switch {
	case t.Node != "" && t.Link != "", queues && (path || t.Flow != ""):
		v.fail(p, "has more than one scope", "keep one of flow, node, link, and from with to; write a target for each")
	case path && (t.From == "" || t.To == ""):
		v.fail(p, "has only one of from and to", "give both")
	case t.LoopFree && !path:
		v.fail(p.at("paths"), "needs from and to", "add them, or remove paths")
	case (t.Metric == Utilization || t.Metric == WaitProbability) && !queues:
		v.fail(p, string(t.Metric)+" is that of a node or a link", `say which, as in node: "*" or link: "*"`)
	case t.Metric == Loss && path:
		v.fail(p, "loss is that of all traffic, a flow, a node or a link", "remove from and to")
	case t.Metric == Overflow && (path || t.Flow != ""):
		v.fail(p, "overflow is that of a node, a link or the whole network", "remove flow, from and to")
	case t.Metric == Overflow && t.PerBusyCycle && queues:
		v.fail(p.at("per"), "a busy cycle is that of the whole network", "remove per, or the node or link")
	case t.Metric == Overflow && t.PerBusyCycle:
		v.checkBusyCycle(p.at("per"))
	}
}

func (v *validator) checkSubjects(p place, t Target) {
	if t.Node != "" && !v.nodes.match(t.Node) {
		v.matchesNothing(p.at("node"), t.Node, &v.nodes)
	}
	if t.Link != "" && !v.links.match(t.Link) {
		v.matchesNothing(p.at("link"), t.Link, &v.links)
	}
	if t.Flow != "" && !v.flows.match(t.Flow) && !slices.ContainsFunc(v.demands, func(d names) bool { return d.match(t.Flow) }) {
		v.matchesNothing(p.at("flow"), t.Flow, v.flowsAndDemands())
	} else if t.From != "" && t.To != "" {
		v.checkEnds(p, t)
	}
}

func (v *validator) flowsAndDemands() *names {
	if v.allNames == nil {
		v.allNames = &names{kind: "flow", list: slices.Concat(v.flows.list, v.demands[0].list)}
	}
	return v.allNames
}

// match reports whether any name fits the pattern.
func (s *names) match(pattern string) bool {
	return s.has(pattern) || strings.Contains(pattern, "*") &&
		slices.ContainsFunc(s.list, func(name string) bool { return Match(pattern, name) })
}

func (v *validator) matchesNothing(p place, pattern string, among *names) {
	v.fail(p, fmt.Sprintf("%s matches no %s", suggest.Quote(pattern), among.kind), v.nearest(pattern, among.kind, among.list))
}

// checkEnds checks that some flow leads from one end of a target to the other.
func (v *validator) checkEnds(p place, t Target) {
	if v.sites.has(t.From) && v.sites.has(t.To) && !(v.nodes.has(t.From) && v.nodes.has(t.To)) {
		v.fail(p.at("from"), "from and to name nodes, and these are sites", "for a demand, write flow: "+suggest.Quote(DemandName(t.From, t.To)))
		return
	}
	from, to := v.find(p.at("from"), t.From, &v.nodes), v.find(p.at("to"), t.To, &v.nodes)
	if from < 0 || to < 0 {
		return
	}
	searched := map[*routing]bool{}
	for i, f := range v.routed {
		switch {
		case t.Flow != "" && !Match(t.Flow, v.flows.list[i]):
		case len(f.path) > 0:
			if start := slices.Index(f.path, t.From); start >= 0 && slices.Contains(f.path[start:], t.To) {
				return
			}
		case !searched[f.routing]:
			if searched[f.routing] = true; f.routing.leads(from, to) {
				return
			}
		}
	}
	remedy := "check the routing, and the order of from and to"
	if v.sites.has(t.From) && v.sites.has(t.To) {
		remedy = "for a demand, write flow: " + suggest.Quote(DemandName(t.From, t.To))
	}
	v.fail(p.at("to"), "no job can get "+between(t.From, t.To), remedy)
}

func (r *routing) leads(from, to int32) bool {
	start, routedFrom := r.vertex[from]
	end, routedTo := r.vertex[to]
	if !routedFrom || !routedTo {
		return from == to
	}
	r.graph.search(start)
	return r.graph.reached(end)
}
