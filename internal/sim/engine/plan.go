package engine

import "cmp"

// Plan is a network prepared for running. Replications share it and only read it.
type Plan struct {
	*Network
	watch Watch

	// kinds is indexed as [Network.States].
	kinds   []visitKind
	poisson *poisson
	// eventRate is about the number of events in a second.
	eventRate float64
}

// visitKind is what a visit needs to know of its state and queue.
type visitKind struct {
	queue     int32
	keepsSize bool
	// counted says that joining and leaving the queue change a watched population.
	counted bool
	// replicas is that of the queue, and rank that of the state.
	replicas int32
	rank     int
	// subject is that of the queue.
	subject Subject
	// A service time is meanService times a size, whose mean is 1.
	meanService float64
	size        gamma
	// delay is what the state's fixed delay adds to a job's total, and latency is the
	// simulated time that it takes: see [Network.LatencyScale].
	delay, latency float64
	next           choice
	marks          []mark
}

// NewPlan prepares a network, which must have traffic and queues that are stable or shed.
func NewPlan(n *Network, watch Watch) *Plan {
	p := &Plan{Network: n, watch: watch, kinds: make([]visitKind, len(n.States)), poisson: newPoisson(n.Sources)}
	for _, s := range n.Sources {
		p.eventRate += s.Rate
	}
	for i, s := range n.States {
		p.kinds[i] = p.newVisitKind(s)
		if takesTime := s.Queue != None || s.Delay > 0; takesTime {
			p.eventRate += s.Traffic
		}
	}
	p.markPassages()
	return p
}

func (p *Plan) newVisitKind(s State) visitKind {
	var moves odds
	for _, m := range s.Moves {
		moves.add(m.To, m.Probability)
	}
	if exit := 1 - moves.total; exit > roundingError {
		moves.add(None, exit)
	}
	kind := visitKind{queue: int32(s.Queue), delay: s.Delay, latency: s.Delay * cmp.Or(p.LatencyScale, 1), next: moves.choice()}
	if s.Queue != None {
		q := p.Queues[s.Queue]
		kind.subject, kind.replicas, kind.rank = p.Queue(s.Queue), int32(q.Replicas), s.Rank
		kind.meanService, kind.size, kind.keepsSize = s.Work/q.Rate, newGamma(q.SCV), q.KeepsSize
		kind.counted = p.watch.Buffers[All] > 0 || p.watch.Buffers[kind.subject] > 0
	}
	return kind
}

// roundingError is the most by which probabilities that add up to 1 fall short.
const roundingError = 1e-14
