package constraint

import "github.com/headroom/headroom/internal/queueing/network"

// route is a system.Route in one case, with its queues numbered as cells.
type route struct {
	network.Route
	cells []Cell
	// steps and counts give each state's visit, and how often a job makes it.
	steps  []step
	counts []float64
}

// step is a visit to a cell, or with noCell only a fixed delay.
type step struct {
	cell        int32
	work, delay float64
}

const noCell = -1

func newRoute(sys *network.System, c *network.Case, way network.Route) *route {
	r := &route{Route: way, steps: make([]step, way.Chain.Len()), counts: way.Counts()}
	r.cells = make([]Cell, 0, min(len(r.steps), len(sys.Queues)))
	numbers := map[int32]int32{}
	for state := range r.steps {
		visit := way.Visit(int32(state))
		r.steps[state] = step{cell: noCell, delay: visit.Delay}
		if visit.Queue == network.NoQueue || r.counts[state] <= 0 || c.Loads[visit.Queue].Arrivals == 0 {
			continue
		}
		cell, known := numbers[visit.Queue]
		if !known {
			cell, numbers[visit.Queue] = int32(len(r.cells)), int32(len(r.cells))
			r.cells = append(r.cells, newCell(sys, c, visit.Queue))
		}
		r.steps[state] = step{cell, visit.Work, visit.Delay}
	}
	return r
}

// single reports whether every job takes the same steps.
func (r *route) single() bool {
	for state := range int32(len(r.steps)) {
		if moves := r.Chain.Moves(state); r.counts[state] > 0 && len(moves) > 0 && moves[0].Probability < 1 {
			return false
		}
	}
	return len(r.Entries) == 1
}
