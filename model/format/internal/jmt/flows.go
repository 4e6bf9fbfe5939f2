package jmt

import (
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/xmltree"
)

// visit is one class's use of a station.
type visit struct {
	class string
	law   *law
}

// shares holds amounts by station, in the order in which the stations first come.
type shares struct {
	order  []*node
	amount map[*node]float64
}

func (s *shares) add(n *node, amount float64) {
	if s.amount == nil {
		s.amount = map[*node]float64{}
	}
	if _, known := s.amount[n]; !known {
		s.order = append(s.order, n)
	}
	s.amount[n] += amount
}

func (r *reader) model(at doc.Pos) doc.Node {
	flows, visits := r.source.Map(at, "flows"), map[*node][]visit{}
	for _, c := range r.classes {
		if flow, used := r.flow(c, visits); used {
			flows.Add(flow)
		} else if len(r.refused) == 0 {
			r.report.Warn(r.source.Place(c.At), "class "+suggest.Quote(c.Attr("name"))+" reaches no station, and is left out")
		}
	}
	nodes := r.source.Map(at, "nodes")
	for _, n := range r.nodes {
		if n.station {
			nodes.Add(r.station(n, visits[n]))
		}
	}
	return r.source.Map(at, "", nodes, flows)
}

// flow follows a class from its sources, and adds its visits to those of the
// classes before it. A station's rate is that of the first class to visit it.
func (r *reader) flow(c *xmltree.Element, visits map[*node][]visit) (flow doc.Node, used bool) {
	class := c.Attr("name")
	entering, bursts := r.entering(class)
	routing, work := r.source.Map(c.At, "routing"), r.source.Map(c.At, "work")
	var reached shares
	for _, n := range entering.order {
		reached.add(n, 0)
	}
	for i := 0; i < len(reached.order); i++ {
		n := reached.order[i]
		var next shares
		r.follow(n, class, 1, &next, nil)
		for _, to := range next.order {
			reached.add(to, 0)
		}
		if len(next.order) > 0 {
			routing.Add(r.entries(n.Element, n.name, next))
		}
		visits[n] = append(visits[n], visit{class, n.service[class]})
		if factor := visits[n][0].law.rate / n.service[class].rate; factor != 1 {
			work.Add(r.amount(n.service[class].at, n.name, factor, ""))
		}
	}
	flow = r.source.Map(c.At, class, r.arrivals(c, entering, bursts), routing, work)
	if r.prioritized {
		flow.Add(r.amount(c, "priority", float64(r.rank(c)), ""))
	}
	return flow, len(entering.order) > 0
}

func (r *reader) entries(at *xmltree.Element, key string, s shares) doc.Node {
	entries := r.source.Map(at.At, key)
	for _, n := range s.order {
		entries.Add(r.amount(at, n.name, s.amount[n], ""))
	}
	return entries
}

// entering returns the rate at which a class enters each station from outside, and that
// rate times the scv of its gaps less 1. A share p of a stream has p times its scv less 1.
func (r *reader) entering(class string) (rates, bursts shares) {
	for _, n := range r.nodes {
		l := n.arrivals[class]
		if l == nil {
			continue
		}
		if math.IsInf(l.rate, 0) {
			r.refuse(n.Element, l.at, "no time between the arrivals of class "+class, "give them a distribution")
			continue
		}
		var own shares
		r.follow(n, class, l.rate, &own, nil)
		isGamma := slices.Contains([]string{"Exponential", "Deterministic", "Erlang", "Gamma"}, l.name)
		for _, to := range own.order {
			rate, merges := own.amount[to], rates.amount[to] > 0
			rates.add(to, rate)
			bursts.add(to, rate*rate/l.rate*(l.scv-1))
			if splits := rate < l.rate*(1-1e-9); !isGamma || (merges || splits) && bursts.amount[to] != 0 {
				r.report.Warn(r.source.Place(n.At), "the arrivals of class "+suggest.Quote(class)+" are matched by their rate and the scv of their gaps at each station, so delays may differ")
			}
		}
	}
	return rates, bursts
}

// arrivals returns a flow's key of that name.
func (r *reader) arrivals(at *xmltree.Element, rates, bursts shares) doc.Node {
	entries := r.source.Map(at.At, "arrivals")
	for _, n := range rates.order {
		entry := r.amount(at, n.name, rates.amount[n], "/s")
		if burstiness := bursts.amount[n] / rates.amount[n]; burstiness != 0 {
			entry = r.source.Map(at.At, n.name, r.amount(at, "rate", rates.amount[n], "/s"), r.amount(at, "scv", max(1+burstiness, 0), ""))
		}
		entries.Add(entry)
	}
	return entries
}

// follow spreads an amount that leaves a node over the stations that it reaches
// next. passed lists the nodes that it has crossed in no time.
func (r *reader) follow(from *node, class string, amount float64, into *shares, passed []*node) {
	next := r.successors(from, class)
	for _, to := range next.order {
		share, l := amount*next.amount[to], to.service[class]
		switch r.steps++; {
		case share == 0 || to.sink:
		case r.steps > 10*maxPairs || len(passed) > 100:
			r.report.Fail(r.source.Path, "the routes through routers are past the limit on their number or length", "use fewer routers in a row")
			return
		case to.station && l == nil:
			r.refuse(to.Element, to.Element, "a visit by class "+class+", which has no service time here,", "give it one, or route it elsewhere")
		case to.station && !math.IsInf(l.rate, 0):
			into.add(to, share)
		case to.station && to.servers != "infinite":
			r.refuse(to.Element, l.at, "a service time of zero for class "+class, "give it a small one, or route it past the station")
		case slices.Contains(passed, to):
			r.refuse(to.Element, to.Element, "a loop that takes no time", "put a station on it")
		default:
			r.follow(to, class, share, into, append(passed, to))
		}
	}
}

// successors returns the probability of each node after the given one.
func (r *reader) successors(n *node, class string) (next shares) {
	strategy := n.routing[class]
	switch kind := javaClass(strategy); {
	case kind == "RandomStrategy" && len(n.next) > 0, kind != "EmpiricalStrategy" && r.faulty[n.Element]:
		for _, to := range n.next {
			next.add(to, 1/float64(len(n.next)))
		}
		return next
	case kind != "EmpiricalStrategy":
		r.refuse(n.Element, n.Element, "a dead end for class "+class, "connect the node to a sink, and give the class a routing")
		return next
	}
	sum := 0.0
	for _, entry := range strategy.Child("subParameter").All("subParameter") {
		p := number(named(entry, "subParameter", "probability"))
		if to := r.find(entry, named(entry, "subParameter", "stationName").Child("value").Text()); to != nil {
			next.add(to, p)
		}
		if sum += p; p < 0 {
			sum = math.NaN()
		}
	}
	if !(math.Abs(sum-1) <= 1e-6) {
		r.refuse(n.Element, strategy, fmt.Sprintf("a routing of class %s whose probabilities sum to %.10g", class, sum), "make them positive, with a sum of 1")
	}
	return next
}

// station returns a node's keys. A delay's rate is pinned, and a queue's is current.
func (r *reader) station(n *node, visits []visit) doc.Node {
	keys := r.source.Map(n.At, n.name, r.source.Text(n.At, "servers", n.servers))
	if len(visits) == 0 { // no traffic, so any class's time will do
		visits = []visit{{law: &law{name: "Exponential", rate: 1, scv: 1, at: n.Element}}}
		for _, c := range slices.Backward(r.classes) {
			if l := n.service[c.Attr("name")]; l != nil && !math.IsInf(l.rate, 0) {
				visits[0].law = l
			}
		}
	}
	first := visits[0].law
	for _, v := range visits {
		if differs := math.Abs(v.law.scv-first.scv) > 1e-6*first.scv; differs && n.discipline == model.Shared {
			r.report.Warn(r.source.Place(n.At), fmt.Sprintf("all classes at %s get the scv of %s, %.6g; under processor sharing "+
				"that keeps mean delays, but jitter and percentiles may differ", suggest.Quote(n.name), suggest.Quote(visits[0].class), first.scv))
		} else if differs {
			what := fmt.Sprintf("service times whose scv differs by class (%.4g for %s, %.4g for %s)", first.scv, visits[0].class, v.law.scv, v.class)
			r.refuse(n.Element, v.law.at, what, "give the classes one shape of distribution; their means may differ")
		}
		if v.law.name != "Exponential" && v.law.name != "Deterministic" {
			r.report.Warn(r.source.Place(n.At), fmt.Sprintf("the %s service time of %s is matched by its mean and its scv of %.6g, "+
				"so mean delays are kept, but jitter and percentiles may differ", v.law.name, suggest.Quote(n.name), v.law.scv))
		}
	}
	key := "current"
	if n.delay {
		key = "rate"
	}
	keys.Add(r.amount(first.at, "scv", first.scv, ""), r.amount(first.at, key, first.rate, "/s"))
	keys.Add(r.queueKeys(n)...)
	return keys
}
