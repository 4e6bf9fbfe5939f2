package constraint

import (
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
)

// path is one way through a route.
type path struct {
	queues               []int32
	works                []float64
	latency, probability float64
}

// paths lists a route's ways. Where they are many or long, it lists those that it finds
// within a budget of moves.
func (r *route) paths(budget int) (found []path, all bool) {
	all = true
	var follow func(before path, moves []chain.Move, depth int)
	follow = func(before path, moves []chain.Move, depth int) {
		for _, m := range moves {
			if budget--; budget < 0 || depth > 64+len(r.visits) || before.probability < 1e-6 {
				all = false
				return
			}
			step := r.visits[m.To]
			way := path{slices.Clip(before.queues), slices.Clip(before.works), before.latency + step.delay, before.probability * m.Probability}
			if step.queue != noQueue {
				way.queues, way.works = append(way.queues, step.queue), append(way.works, step.work)
			}
			if exit := r.Chain.Exit(m.To); exit > 0 {
				found = append(found, path{way.queues, way.works, way.latency, way.probability * exit})
			}
			follow(way, r.Chain.Moves(m.To), depth+1)
		}
	}
	follow(path{probability: 1}, r.Entries, 0)
	return found, all
}
