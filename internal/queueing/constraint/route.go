package constraint

import (
	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
)

// route is a [network.Route] in one case, with the queues that it visits numbered.
type route struct {
	network.Route
	queues []Queue
	// visits and counts give each state's visit, and how often a job makes it.
	visits []visit
	counts []float64
}

// visit is one to a queue, or with noQueue only a fixed delay.
type visit struct {
	queue       int32
	work, delay float64
}

const noQueue = -1

func newRoute(sys *network.System, c *network.Case, way network.Route) *route {
	r := &route{Route: way, visits: make([]visit, way.Chain.Len()), counts: way.Counts()}
	r.queues = make([]Queue, 0, min(len(r.visits), len(sys.Queues)))
	type view struct {
		queue   int32
		station station.Station
	}
	views := chain.Numbering[view]{Keys: make([]view, 0, 24)}
	for state := range r.visits {
		at := way.Visit(int32(state))
		r.visits[state] = visit{queue: noQueue, delay: at.Delay}
		if at.Queue == network.NoQueue || r.counts[state] <= 0 || c.Loads[at.Queue].Arrivals == 0 {
			continue
		}
		// Classes that fare differently at a queue each have an entry of their own.
		key := view{at.Queue, sys.StationOf(at)}
		number, isNew := views.Of(key)
		if isNew {
			r.queues = append(r.queues, newQueue(sys, c, at.Queue))
			r.queues[number].Station = key.station
		}
		r.visits[state] = visit{number, at.Work, at.Delay}
	}
	return r
}

// single reports whether every job takes the same steps.
func (r *route) single() bool {
	for state := range int32(len(r.visits)) {
		if moves := r.Chain.Moves(state); r.counts[state] > 0 && len(moves) > 0 && moves[0].Probability < 1 {
			return false
		}
	}
	return len(r.Entries) == 1
}
