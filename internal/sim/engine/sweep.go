package engine

import (
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

// Sweep replays one script at many sizes, in another order of work than the event loop's.
//
// Where every queue serves in order and loses nothing, a queue's departures depend on
// nothing but its own arrivals. So all of one queue's visits can be worked off before any
// of the next queue's, with no calendar. Queues that feed each other make one tier, and
// take their visits together in the order of time. A tier keeps its departures, and runs
// again only if its sizes or its arrivals have changed.
type Sweep struct {
	script *Script
	watch  *ReplayWatch
	// hops has each queue's visits together, in the order of their jobs. That is nearly the
	// order in which they are worked off, which suits the processor's caches.
	hops  []hop
	tiers []tier
	lanes []lane
	// sized is the queues as last swept.
	sized   []Queue
	outcome Outcome

	free    [][]freeTimes
	pending visitHeap
	merging merger
}

// hop is a visit to a queue, at a step of the script, and what follows it.
type hop struct {
	// latency passes before the next hop.
	work, latency     float64
	queue, step, next int32
	// lane takes the job there, or is one of the two below.
	lane int32
}

// after returns when a job whose visit ends at a time gets to the next.
func (h *hop) after(c clock, end float64) float64 {
	if h.latency == 0 {
		return end
	}
	return c.at(end + h.latency)
}

const (
	leaves int32 = -1 - iota
	staysInTier
)

// tier is a queue, or several that feed each other.
type tier struct {
	queues []int32
	// in and out are lanes.
	in, out []int32
	// loops says that some job makes two visits to it.
	loops bool
}

// lane holds the visits that one queue, or the outside, sends to a later tier.
type lane struct {
	visits []visit
	// changed is set until that tier has taken them.
	changed bool
}

// CanSweep reports whether a sweep can stand in for the event loop.
func CanSweep(n *Network, watch *ReplayWatch) bool {
	special := func(q Queue) bool { return q.Servers > 0 && (q.Discipline != InOrder || q.Sheds()) }
	return len(watch.Passages) == 0 && watch.Buffers[All] == 0 && !slices.ContainsFunc(n.Queues, special)
}

// NewSweep prepares a script, for a network and a watch that [CanSweep].
func NewSweep(n *Network, s *Script, watch *ReplayWatch) *Sweep {
	w := &Sweep{script: s, watch: watch, free: make([][]freeTimes, len(n.Queues))}
	w.outcome.size(n, watch, len(s.Times))
	tierOf := w.findTiers(n)
	lanes := make([]map[int32]int32, 1+len(n.Queues))
	laneOf := func(from, to int32) int32 {
		if from != None && tierOf[from] == tierOf[to] {
			w.tiers[tierOf[to]].loops = true
			return staysInTier
		}
		index, known := lanes[1+from][tierOf[to]]
		if !known {
			if lanes[1+from] == nil {
				lanes[1+from] = map[int32]int32{}
			}
			index, w.lanes = int32(len(w.lanes)), append(w.lanes, lane{changed: true})
			lanes[1+from][tierOf[to]] = index
			if w.tiers[tierOf[to]].in = append(w.tiers[tierOf[to]].in, index); from != None {
				w.tiers[tierOf[from]].out = append(w.tiers[tierOf[from]].out, index)
			}
		}
		return index
	}
	unused := w.placeHops(n)
	for job := range int32(len(s.Times)) {
		// The way in is like the hop after a visit to no queue.
		entry := hop{queue: None}
		last := &entry
		for step := s.first[job]; step < s.first[job+1]; step++ {
			state := &n.States[s.states[step]]
			if q := int32(state.Queue); q != None {
				last.next, last.lane = unused[q], laneOf(last.queue, q)
				last = &w.hops[unused[q]]
				*last = hop{work: s.work[step], queue: q, step: step}
				unused[q]++
			}
			last.latency += state.Delay
		}
		if last.lane = leaves; entry.lane == leaves {
			w.outcome.Delays[job] = entry.latency
		} else {
			in := &w.lanes[entry.lane].visits
			*in = append(*in, visit{s.clock.at(s.Times[job] + entry.latency), 0, entry.next, job})
		}
	}
	for i := range w.lanes {
		sortVisits(w.lanes[i].visits)
	}
	return w
}

// placeHops makes room for the hops, and returns where those of each queue start.
func (w *Sweep) placeHops(n *Network) []int32 {
	starts := make([]int32, len(n.Queues)+1)
	for _, state := range w.script.states {
		if q := n.States[state].Queue; q != None {
			starts[q+1]++
		}
	}
	for q := range n.Queues {
		starts[q+1] += starts[q]
	}
	w.hops = make([]hop, starts[len(n.Queues)])
	return starts
}

// findTiers orders the tiers so that jobs only go on to later ones, and returns that of each queue.
func (w *Sweep) findTiers(n *Network) (tierOf []int32) {
	graph, s := simple.NewDirectedGraph(), w.script
	for q := range n.Queues {
		graph.AddNode(simple.Node(q))
	}
	next := make([][]int, len(n.Queues))
	for job := range s.Times {
		from := None
		for _, state := range s.states[s.first[job]:s.first[job+1]] {
			if to := n.States[state].Queue; to != None {
				if from != None && from != to && !slices.Contains(next[from], to) {
					next[from] = append(next[from], to)
					graph.SetEdge(simple.Edge{F: simple.Node(from), T: simple.Node(to)})
				}
				from = to
			}
		}
	}
	tierOf = make([]int32, len(n.Queues))
	for _, component := range slices.Backward(topo.TarjanSCC(graph)) { // which lists the last first
		var t tier
		for _, node := range component {
			t.queues, tierOf[node.ID()] = append(t.queues, int32(node.ID())), int32(len(w.tiers))
		}
		w.tiers = append(w.tiers, t)
	}
	return tierOf
}

// Run replays the script with the given queues. The outcome lasts until the next run.
func (w *Sweep) Run(n *Network) *Outcome {
	for i := range w.tiers {
		t := &w.tiers[i]
		newArrivals := slices.ContainsFunc(t.in, func(l int32) bool { return w.lanes[l].changed })
		if newArrivals || w.sized == nil || !sameSizes(w.sized, n.Queues, t.queues) {
			w.runTier(n, t)
		}
	}
	w.sized = append(w.sized[:0], n.Queues...)
	return &w.outcome
}

func (w *Sweep) runTier(n *Network, t *tier) {
	inputs := make([][]visit, len(t.in))
	for i, l := range t.in {
		inputs[i], w.lanes[l].changed = w.lanes[l].visits, false
	}
	for _, l := range t.out {
		w.lanes[l] = lane{w.lanes[l].visits[:0], true}
	}
	for _, q := range t.queues {
		subject, replicas := n.Queue(int(q)), max(n.Queues[q].Replicas, 1)
		w.free[q] = make([]freeTimes, replicas)
		w.outcome.Subjects[subject].reset(w.watch.Times[subject], w.watch.Buffers[subject], replicas)
	}
	arrivals := w.merging.merge(inputs)
	if q := t.queues[0]; w.isPlain(n, t) {
		w.servePlain(n.Queues[q].Rate, arrivals, &w.outcome.Subjects[n.Queue(int(q))])
		arrivals = nil
	}
	for i := range arrivals {
		for len(w.pending) > 0 && w.pending[0].before(&arrivals[i]) {
			w.serve(n, w.pending.pop())
		}
		w.serve(n, arrivals[i])
	}
	for len(w.pending) > 0 {
		w.serve(n, w.pending.pop())
	}
	for _, l := range t.out {
		sortVisits(w.lanes[l].visits)
	}
	for _, q := range t.queues {
		o := &w.outcome.Subjects[n.Queue(int(q))]
		if o.Offered > 0 {
			o.Busy = w.script.Work[q] / n.Queues[q].Rate
		}
	}
}

// isPlain reports whether a tier is one server, of whose visits nothing is kept.
func (w *Sweep) isPlain(n *Network, t *tier) bool {
	q, o := &n.Queues[t.queues[0]], &w.outcome.Subjects[n.Queue(int(t.queues[0]))]
	return !t.loops && q.AllServers() == 1 && !o.keeps && o.buffer == 0
}

// servePlain is serve for all the visits to such a tier: Lindley's recursion.
func (w *Sweep) servePlain(rate float64, arrivals []visit, o *Observed) {
	var free float64
	var delayed int64
	c := w.script.clock
	for _, v := range arrivals {
		h, start := &w.hops[v.hop], later(v.time, free)
		free, delayed = c.at(start+h.work/rate), delayed+oneIf(start > v.time)
		if v.time, v.wait, v.hop = h.after(c, free), v.wait+(start-v.time), h.next; h.lane == leaves {
			w.outcome.Delays[v.job], w.outcome.Waits[v.job] = c.between(w.script.Times[v.job], v.time), v.wait
		} else {
			w.lanes[h.lane].visits = append(w.lanes[h.lane].visits, v)
		}
	}
	o.Offered, o.Delayed = float64(len(arrivals)), float64(delayed)
}

// serve works off one visit as [fcfs] does, and sends the job on.
func (w *Sweep) serve(n *Network, v visit) {
	h, c := &w.hops[v.hop], w.script.clock
	q, o := &n.Queues[h.queue], &w.outcome.Subjects[1+h.queue]
	var replica int32
	if q.Replicas > 1 {
		replica = w.script.replica(h.step, int32(q.Replicas))
	}
	service, start, free := h.work/q.Rate, v.time, &w.free[h.queue][replica]
	if loneServer := q.Servers == 1 && len(*free) == 1; loneServer {
		start = later(v.time, (*free)[0])
		(*free)[0] = c.at(start + service)
	} else if q.Servers > 0 {
		start = free.take(c, v.time, service, q.Servers)
	}
	wait, end := start-v.time, c.at(start+service)
	o.Offered++
	o.Delayed += float64(oneIf(wait > 0))
	if o.keeps {
		o.keep(wait+service+n.States[w.script.states[h.step]].Delay, wait)
	}
	if o.buffer > 0 {
		o.join(replica, v.time)
		o.leave(replica, end)
	}
	switch next := (visit{h.after(c, end), v.wait + wait, h.next, v.job}); h.lane {
	case leaves:
		w.outcome.Delays[v.job], w.outcome.Waits[v.job] = c.between(w.script.Times[v.job], next.time), next.wait
	case staysInTier:
		w.pending.push(next)
	default:
		w.lanes[h.lane].visits = append(w.lanes[h.lane].visits, next)
	}
}
