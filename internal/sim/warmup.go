package sim

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/sim/engine"
)

// A queue near saturation fills so slowly that no test on a short run can tell it
// from one that has settled. So each figure has a least warm-up, from the time
// scales in this file. They are rough, set only the length of the run, and enter
// no result. Beyond that least time, warm-up lasts until the network stops drifting.

// warmupScales is the least warm-up, in time scales. A single queue is within 1%
// of its steady mean after four.
const warmupScales = 10

// mostServicesAhead bounds how long a queue holds up those behind it: one that is
// still filling already passes on nearly all its traffic.
const mostServicesAhead = 300

// timeScale describes one queue.
type timeScale struct {
	// wait is the order of a visit's wait.
	wait float64
	// memory is how long the queue takes to forget its state, and to see each kind
	// of job that matters to its wait.
	memory float64
}

func (n *compiled) timeScales() []timeScale {
	scales := make([]timeScale, len(n.Queues))
	for q, queue := range n.Queues {
		load := &n.c.Loads[q]
		if load.Arrivals == 0 {
			continue
		}
		// A service in progress at a random time lasts this long.
		long := (1 + queue.SCV) * load.Work2 / load.Work / queue.Rate
		scales[q].memory = long
		for _, class := range load.Classes() {
			scales[q].memory += class.Work * class.Work / load.Work2
		}
		if queue.Servers > 0 {
			line := lineScale(&queue, long/float64(queue.Servers), load.Work/queue.Rate/float64(queue.AllServers()))
			// Bursts add to the variance of the walk, which sets both its height and its pace.
			lumps := 1 + max(load.Burstiness, 0)/(1+queue.SCV)
			scales[q].wait, scales[q].memory = lumps*line.wait, scales[q].memory+lumps*line.memory
		}
	}
	return scales
}

// lineScale describes the jobs that wait at one replica. While all servers are busy
// their number is a random walk, which takes a step down every gap, and offered times
// as many up. A waiting room and patience each keep that walk short.
func lineScale(q *engine.Queue, gap, offered float64) timeScale {
	s := timeScale{math.Inf(1), math.Inf(1)}
	if offered < 1 {
		s.wait = gap / 2 * offered / (1 - offered)
		s.memory = 2 * s.wait / (1 - offered)
	}
	if q.WaitingRoom != nil {
		room := float64(*q.WaitingRoom)
		s.wait, s.memory = min(s.wait, room*gap), min(s.memory, room*room*gap)
		if drift := offered - 1; drift > 0 { // the time to fill it, and to forget how
			s.memory = min(s.memory, gap*(room/drift+offered/(drift*drift)))
		}
	}
	if q.Patience > 0 {
		s.wait, s.memory = min(s.wait, q.Patience), min(s.memory, q.Patience)
	}
	return s
}

// routeScale describes one route.
type routeScale struct {
	// journey is the time that traffic takes to flow along the route.
	journey float64
	// These are the memory of the route's queues, weighted by their parts in the mean
	// and in the variance of its delay.
	ofMean, ofVariance float64
}

func (n *compiled) routeScale(route network.Route, scales []timeScale) routeScale {
	var r routeScale
	var mean, variance float64
	for state, count := range route.Counts() {
		visit := route.Visit(int32(state))
		r.journey += count * visit.Delay * n.LatencyScale
		if visit.Queue == network.NoQueue || scales[visit.Queue].memory == 0 {
			continue
		}
		scale := scales[visit.Queue]
		service := visit.Work / n.Queues[visit.Queue].Rate
		stay := scale.wait + service
		r.journey += count * min(stay, mostServicesAhead*service)
		mean += count * stay
		variance += count * stay * stay
		r.ofMean += count * stay * scale.memory
		r.ofVariance += count * stay * stay * scale.memory
	}
	if mean > 0 {
		r.ofMean, r.ofVariance = r.ofMean/mean, r.ofVariance/variance
	}
	return r
}

// warmup returns the least warm-up of a figure on the route. The network's mean
// journey is the time that traffic takes to reach its queues.
func (r routeScale) warmup(f Figure, network routeScale) float64 {
	switch f {
	case Utilization:
		return warmupScales * network.journey
	case Jitter:
		return warmupScales * max(network.journey, r.journey, r.ofMean, r.ofVariance)
	}
	return warmupScales * max(network.journey, r.journey, r.ofMean)
}

// A backbone has millions of packets in flight, and would take minutes only to
// fill its links. Where no job can return to a queue, latency affects the queues
// only by shifting one route's traffic in time against another's. Shortening all
// latencies by one factor keeps ties and leaves other shifts long, beside a queue's
// memory. The result is at least this many jobs in flight, and this many for each
// one in a queue.
const leastInFlight, inFlightPerQueued = 2000, 4

func (n *compiled) shortenLatencies(scales []timeScale) {
	var inFlight, queued float64
	for _, s := range n.States {
		inFlight += s.Traffic * s.Delay
		if s.Queue != engine.None {
			queued += s.Traffic * (scales[s.Queue].wait + s.Work/n.Queues[s.Queue].Rate)
		}
	}
	if wanted := max(leastInFlight, inFlightPerQueued*queued); inFlight > wanted && !n.revisits() {
		n.LatencyScale = wanted / inFlight
	}
}

// revisits reports whether a job may visit a queue twice.
func (n *compiled) revisits() bool {
	seenBy := make([]int, len(n.Queues))
	checked := map[*network.Group]bool{}
	for _, flow := range n.flows {
		if checked[flow.group] {
			continue
		}
		checked[flow.group] = true
		if !flow.routing.Chain.Ordered() {
			return true
		}
		for _, s := range n.States[flow.offset:][:flow.routing.Chain.Len()] {
			if s.Queue == engine.None {
				continue
			}
			if seenBy[s.Queue] == len(checked) {
				return true
			}
			seenBy[s.Queue] = len(checked)
		}
	}
	return false
}
