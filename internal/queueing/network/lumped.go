package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
)

// Lumped returns the arrivals from outside at each queue of a case, and one routing
// matrix between its queues, by rows. It reports false unless that says all there
// is to know: where a job goes next must not depend on its flow or its past, and
// no time may pass between two queues.
func (s *System) Lumped(c *Case) (arrivals []float64, routing [][]chain.Move, lumps bool) {
	arrivals, routing = make([]float64, len(s.Queues)), make([][]chain.Move, len(s.Queues))
	known := make([]bool, len(s.Queues))
	var throughput []float64
	for g := range c.Groups {
		ways := c.Groups[g].Routing()
		r := Route{Chain: ways.Chain, Visits: s.Visits}
		for _, stream := range c.Groups[g].Streams {
			first, _ := r.nextQueues(ways.Entries(stream))
			for _, m := range first {
				arrivals[m.To] += c.Scale * stream.Rate * m.Probability
			}
		}
		throughput = c.Throughput(&c.Groups[g], ways, throughput)
		for state, rate := range throughput {
			visit := r.Visit(int32(state))
			if visit.Queue == NoQueue || rate <= 0 {
				continue
			}
			row, delayed := r.nextQueues(r.Chain.Moves(int32(state)))
			if delayed || visit.Delay > 0 && len(row) > 0 || known[visit.Queue] && !slices.EqualFunc(row, routing[visit.Queue], sameMove) {
				return nil, nil, false
			}
			routing[visit.Queue], known[visit.Queue] = row, true
		}
	}
	return arrivals, routing, true
}

// nextQueues follows moves through forks and transits, and returns them as moves
// to queues, in order. delayed says that a transit takes time.
func (r *Route) nextQueues(moves []chain.Move) (next []chain.Move, delayed bool) {
	for _, m := range moves {
		visit := r.Visit(m.To)
		if visit.Queue != NoQueue {
			next = append(next, chain.Move{To: visit.Queue, Probability: m.Probability})
			continue
		}
		beyond, slow := r.nextQueues(r.Chain.Moves(m.To))
		delayed = delayed || slow || visit.Delay > 0
		for _, b := range beyond {
			next = append(next, chain.Move{To: b.To, Probability: m.Probability * b.Probability})
		}
	}
	slices.SortFunc(next, func(a, b chain.Move) int { return cmp.Compare(a.To, b.To) })
	return next, delayed
}

func sameMove(a, b chain.Move) bool {
	return a.To == b.To && math.Abs(a.Probability-b.Probability) <= 1e-12*a.Probability
}
