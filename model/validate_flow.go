package model

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// roundoff is how far a row's sum may be from 1 and still count as 1.
const roundoff = 1e-9

// routing is one routing matrix as a graph over the nodes that it names.
type routing struct {
	place place
	// vertex gives the vertex of a node, and node the reverse.
	vertex map[int32]int32
	node   []int32
	sums   []float64
	edges  []edge
	graph  *graph
	// entries are the vertices at which jobs enter, in any scenario.
	entries []int32
}

func (r *routing) add(node int32) int32 {
	i, known := r.vertex[node]
	if !known {
		i = int32(len(r.node))
		r.vertex[node] = i
		r.node, r.sums = append(r.node, node), append(r.sums, 0)
	}
	return i
}

func (r *routing) enter(node int32) {
	if i, routed := r.vertex[node]; routed {
		r.entries = append(r.entries, i)
	}
}

func (v *validator) checkFlows() {
	v.flows = newNames("flow", len(v.Flows)+1)
	v.shared = v.checkRouting(place{}, v.Routing)
	if len(v.Arrivals) > 0 {
		v.addFlow(Flow{Name: DefaultFlow}, v.shared)
		v.checkArrivals(place{}, v.Arrivals, v.shared)
	}
	for _, f := range v.Flows {
		p := place{section: "flows", name: f.Name}
		v.checkName(p, f.Name)
		r := v.shared
		if f.Routing != nil {
			r = v.checkRouting(p, f.Routing)
		}
		if !v.addFlow(f, r) {
			v.fail(p, "two flows are named "+suggest.Quote(f.Name), "rename one (the top-level arrivals make the flow named default)")
		}
		v.checkFlowShape(p, f)
		v.checkArrivals(p, f.Arrivals, r)
		v.checkWork(p, f)
		v.checkPriority(p, f.Priority)
	}
}

// routedFlow is a flow with either its fixed path or its routing.
type routedFlow struct {
	path    []string
	routing *routing
}

func (v *validator) addFlow(f Flow, r *routing) bool {
	_, fresh := v.flows.add(f.Name)
	if fresh {
		v.routed = append(v.routed, routedFlow{f.Path, r})
	}
	return fresh
}

func (v *validator) checkFlowShape(p place, f Flow) {
	switch {
	case len(f.Path) > 0 && len(f.Arrivals) > 0:
		v.fail(p.at("arrivals"), "cannot stand beside a path", "give either arrivals, or a path and a rate")
	case len(f.Path) > 0 && len(f.Routing) > 0:
		v.fail(p.at("routing"), "cannot stand beside a path", "remove one of the two")
	case len(f.Path) == 0 && f.Rate != 0:
		v.fail(p.at("rate"), "needs a path", "add path: [...], or write arrivals: {NODE: RATE}")
	case len(f.Path) == 0 && f.SCV != nil:
		v.fail(p.at("scv"), "needs a path", "add path: [...], or write arrivals: {NODE: {rate: RATE, scv: SCV}}")
	case len(f.Path) == 0 && len(f.Arrivals) == 0:
		v.fail(p, "has no traffic", "give it arrivals, or a path and a rate")
	}
	v.nonNegative(p.at("rate"), f.Rate, quantity.Rate)
	v.checkGaps(p, f.SCV)
	for i, node := range f.Path {
		if !v.nodes.has(node) {
			v.find(p.at(item("path", i)), node, &v.nodes)
		}
	}
}

func (v *validator) checkArrivals(owner place, arrivals []Arrival, r *routing) {
	p := owner.inside("arrivals", "")
	seen := make(map[int32]bool, len(arrivals))
	for _, a := range arrivals {
		p.name = a.Node
		v.nonNegative(p, a.Rate, quantity.Rate)
		v.checkGaps(p, a.SCV)
		if node := v.find(p, a.Node, &v.nodes); node >= 0 {
			if seen[node] {
				v.fail(p, "is given twice", "add the rates up")
			}
			seen[node] = true
			r.enter(node)
		}
	}
}

func (v *validator) checkWork(flow place, f Flow) {
	if len(f.Work) == 0 {
		return
	}
	visits := map[string]int{}
	for _, node := range f.Path {
		visits[node]++
	}
	seen := make(map[string][]int, len(f.Work)) // the Visit of each entry for a node
	for _, w := range f.Work {
		p := flow.inside("work", w.Node)
		v.find(p, w.Node, &v.nodes)
		v.positive(p, w.Factor, quantity.Number)
		overlaps := func(visit int) bool { return visit == w.Visit || visit == 0 || w.Visit == 0 }
		if slices.ContainsFunc(seen[w.Node], overlaps) {
			v.fail(p, "is given twice", "remove one")
		} else if w.Visit < 0 || w.Visit > visits[w.Node] {
			v.fail(p, fmt.Sprintf("the flow has no path with a visit %d to this node", w.Visit), "count the visits of a path from 1, or give 0 for all visits")
		}
		seen[w.Node] = append(seen[w.Node], w.Visit)
	}
}

func (v *validator) checkRouting(owner place, moves []Move) *routing {
	r := &routing{place: owner.inside("routing", ""), vertex: make(map[int32]int32, min(len(moves), len(v.Nodes)))}
	r.edges = make([]edge, 0, len(moves))
	row, from := r.place, int32(-1)
	for i, m := range moves {
		if i == 0 || m.From != row.name {
			row.name = m.From
			if from = v.find(row, m.From, &v.nodes); from >= 0 {
				from = r.add(from)
			}
		}
		to := v.findNext(row.at(m.To), m.To)
		if !(m.Probability >= 0) {
			v.fail(row.at(m.To), fmt.Sprintf("cannot be %g (the row sums to %s)", m.Probability, rowSum(moves, i)), "give a probability from 0 to 1")
		} else if from >= 0 && to >= 0 && m.Probability > 0 {
			r.sums[from] += m.Probability
			r.edges = append(r.edges, edge{from, r.add(to)})
		}
	}
	r.graph = newGraph(len(r.node), r.edges, false)
	v.checkRows(r, moves)
	return r
}

// findNext is find for the node that a move leads to, where people name the exit.
func (v *validator) findNext(p place, name string) int32 {
	if node, known := v.nodes.index[name]; known {
		return node
	}
	const exits = "remove it, since what a row leaves over exits the network"
	remedy := v.nearest(name, v.nodes.kind, v.nodes.list)
	if slices.Contains([]string{"exit", "out", "sink", "done", "leave"}, strings.ToLower(name)) {
		remedy = exits
	} else if !strings.HasSuffix(remedy, "?") {
		remedy += "; if it stands for leaving, " + exits
	}
	v.fail(p, "unknown node "+suggest.Quote(name), remedy)
	return -1
}

// rowSum adds up the run of moves that leave the same node as move i.
func rowSum(moves []Move, i int) string {
	const longestRun = 10_000 // keeps a row of many faults from taking quadratic time
	sum := 0.0
	for j := i; j >= max(0, i-longestRun) && moves[j].From == moves[i].From; j-- {
		sum += moves[j].Probability
	}
	for j := i + 1; j < min(len(moves), i+longestRun) && moves[j].From == moves[i].From; j++ {
		sum += moves[j].Probability
	}
	return fmt.Sprintf("%.10g", sum)
}

// overfullRemedy tells percentages, and counts of calls, from shares that do not add up.
func overfullRemedy(from string, sum float64, moves []Move) string {
	const percentages = "if these are percentages, write them with %, as in 20%"
	path, work, largest := []string{strconv.Quote(from)}, []string{}, 0.0
	for _, m := range moves {
		if m.From == from && m.Probability > 0 && len(work) < 10 {
			path, work = append(path, strconv.Quote(m.To)), append(work, fmt.Sprintf("%q: %g", m.To, m.Probability))
			largest = max(largest, m.Probability)
		}
	}
	calls := fmt.Sprintf("if each job makes that many calls, give its flow a path in place of routing, as in `path: [%s], work: {%s}`",
		strings.Join(path, ", "), strings.Join(work, ", "))
	switch {
	case largest < 1:
		return "lower its probabilities to 1 in all; what a row leaves over exits the network"
	case largest < 10 || sum > 100+roundoff:
		return "a row shares jobs out, so lower it to 1 in all; " + calls
	}
	return percentages + "; " + calls
}

func (v *validator) checkRows(r *routing, moves []Move) {
	const mostOverfull = 200 // the remedy of each looks at every move
	lastRow, overfull := make([]int, len(r.node)), 0
	for from, sum := range r.sums {
		row := r.place
		row.name = v.nodes.list[r.node[from]]
		if sum > 1+roundoff && overfull < mostOverfull {
			overfull++
			v.fail(row, fmt.Sprintf("the row sums to %.10g, which is more than 1", sum), overfullRemedy(row.name, sum, moves))
		}
		for _, to := range r.graph.heads[r.graph.start[from]:r.graph.start[from+1]] {
			if lastRow[to] == from+1 {
				v.fail(row.at(v.nodes.list[r.node[to]]), "is given twice", "remove one")
			}
			lastRow[to] = from + 1
		}
	}
}

// routings returns each routing matrix once.
func (v *validator) routings() []*routing {
	all := []*routing{v.shared}
	for _, f := range v.routed {
		if f.routing != v.shared {
			all = append(all, f.routing)
		}
	}
	return all
}

// checkTraps names the nodes that jobs reach and from which no exit can be reached.
func (v *validator) checkTraps() {
	for _, r := range v.routings() {
		var exits []int32
		for i, sum := range r.sums {
			if sum < 1-roundoff {
				exits = append(exits, int32(i))
			}
		}
		if len(exits) == len(r.sums) {
			continue
		}
		back := newGraph(len(r.node), r.edges, true)
		back.search(exits...)
		stuck := slices.DeleteFunc(r.graph.search(r.entries...), back.reached)
		if len(stuck) == 0 {
			continue
		}
		trapped := make([]string, len(stuck))
		for i, vertex := range stuck {
			trapped[i] = v.nodes.list[r.node[vertex]]
		}
		p := r.place
		p.name = trapped[len(trapped)-1]
		v.fail(p, "traffic that enters "+suggest.List(trapped, 20)+" never leaves",
			"let one of their rows sum to less than 1, since what a row leaves over exits the network")
	}
}

func (v *validator) checkTransit() {
	if len(v.Transit) == 0 {
		return
	}
	taken := v.movesTaken()
	seen := make(map[edge]bool, len(v.Transit))
	for i, t := range v.Transit {
		p := place{section: item("transit", i)}
		v.nonNegative(p.at("latency"), t.Latency, quantity.Time)
		v.checkAdds(p, t.Adds)
		move := edge{v.find(p.at("from"), t.From, &v.nodes), v.find(p.at("to"), t.To, &v.nodes)}
		switch {
		case move.from < 0 || move.to < 0:
		case seen[move]:
			v.fail(p, "the move "+between(t.From, t.To)+" is given twice", "merge the two entries")
		case !taken[move]:
			v.fail(p, "no routing or path has a move "+between(t.From, t.To), "add the move, or remove this entry")
		}
		seen[move] = true
	}
}

// movesTaken returns the pairs of nodes that some routing or path lists.
func (v *validator) movesTaken() map[edge]bool {
	taken := map[edge]bool{}
	add := func(from, to string) { taken[edge{v.nodes.index[from], v.nodes.index[to]}] = true }
	for _, f := range append([]Flow{{Routing: v.Routing}}, v.Flows...) {
		for _, m := range f.Routing {
			add(m.From, m.To)
		}
		for i := 1; i < len(f.Path); i++ {
			add(f.Path[i-1], f.Path[i])
		}
	}
	return taken
}

func between(from, to string) string {
	return "from " + suggest.Quote(from) + " to " + suggest.Quote(to)
}
