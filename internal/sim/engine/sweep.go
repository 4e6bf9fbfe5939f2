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
	// hops is indexed as the script's steps. Those without a queue are not used.
	hops  []hop
	tiers []tier
	lanes []lane
	// sized is the queues as last swept.
	sized   []Queue
	outcome Outcome

	free    [][]freeTimes
	pending visitHeap
	merging merger
	// Visits counts those worked off so far.
	Visits int64
}

// hop says what follows a visit to a queue.
type hop struct {
	// latency passes before the next visit, which is so many steps on.
	latency float64
	queue   int32
	skip    int32
	// lane takes the job there, or is one of the two below.
	lane int32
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
	w := &Sweep{script: s, watch: watch, hops: make([]hop, s.Steps()), free: make([][]freeTimes, len(n.Queues))}
	w.outcome.size(n, watch, len(s.Times))
	tierOf := w.findTiers(n)
	lanes := make([]map[int32]int32, 1+len(n.Queues))
	laneOf := func(from, to int32) int32 {
		if from != None && tierOf[from] == tierOf[to] {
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
	for job := range int32(len(s.Times)) {
		// The way in is like the hop after a visit to no queue.
		entry := hop{queue: None}
		last, lastStep := &entry, s.first[job]
		for step := s.first[job]; step < s.first[job+1]; step++ {
			state := &n.States[s.states[step]]
			if q := int32(state.Queue); q != None {
				last.skip, last.lane = step-lastStep, laneOf(last.queue, q)
				last, lastStep = &w.hops[step], step
				last.queue = q
			}
			last.latency += state.Delay
		}
		if last.lane = leaves; entry.lane == leaves {
			w.outcome.Delays[job] = entry.latency
		} else {
			in := &w.lanes[entry.lane].visits
			*in = append(*in, visit{s.Times[job] + entry.latency, 0, s.first[job] + entry.skip, job})
		}
	}
	for i := range w.lanes {
		sortVisits(w.lanes[i].visits)
	}
	return w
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
		if w.Visits += int64(o.Offered); o.Offered > 0 {
			o.Busy = w.script.Work[q] / n.Queues[q].Rate
		}
	}
}

// serve works off one visit as [fcfs] does, and sends the job on.
func (w *Sweep) serve(n *Network, v visit) {
	h := &w.hops[v.step]
	q, o := &n.Queues[h.queue], &w.outcome.Subjects[1+h.queue]
	var replica int32
	if q.Replicas > 1 {
		replica = w.script.replica(v.step, int32(q.Replicas))
	}
	service, start, free := w.script.work[v.step]/q.Rate, v.time, &w.free[h.queue][replica]
	if loneServer := q.Servers == 1 && len(*free) == 1; loneServer {
		start = later(v.time, (*free)[0])
		(*free)[0] = start + service
	} else if q.Servers > 0 {
		start = free.take(v.time, service, q.Servers)
	}
	wait := start - v.time
	o.Offered++
	o.Delayed += float64(oneIf(wait > 0))
	if o.keeps {
		o.keep(wait+service+n.States[w.script.states[v.step]].Delay, wait)
	}
	if o.buffer > 0 {
		o.join(replica, v.time)
		o.leave(replica, start+service)
	}
	switch next := (visit{start + service + h.latency, v.wait + wait, v.step + h.skip, v.job}); h.lane {
	case leaves:
		w.outcome.Delays[v.job], w.outcome.Waits[v.job] = next.time-w.script.Times[v.job], next.wait
	case staysInTier:
		w.pending.push(next)
	default:
		w.lanes[h.lane].visits = append(w.lanes[h.lane].visits, next)
	}
}
