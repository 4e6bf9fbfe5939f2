package engine

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/heap"
)

// shedding is first come, first served with a limited waiting room, limited patience
// or both. As at [fcfs], no later job affects an earlier one, so a job's fate is known
// when it comes: it would start when the first server falls free, and is served if
// there is a place for it and its patience lasts until then.
type shedding struct {
	servers int
	// room is nil where it is unlimited, and patience 0 where it is endless.
	room     *int
	patience float64

	free freeTimes
	// waiting holds the time at which each job in a limited room starts or gives up.
	waiting heap.Heap[struct{}]
}

func (q *shedding) arrive(r *Replication, id int32, now, service float64) (allBusy bool) {
	start := q.free.firstStart(now, q.servers)
	if allBusy = start > now; allBusy {
		if q.full(now) {
			r.lose(id, now, 0)
			return true
		}
		givesUp := math.Inf(1)
		if q.patience > 0 {
			givesUp = now + q.patience*r.sources[r.jobs[id].source].patience(&r.random, &r.jobs[id])
		}
		if q.room != nil {
			q.waiting.Push(min(start, givesUp), struct{}{})
		}
		if givesUp < start {
			r.lose(id, givesUp, givesUp-now)
			return true
		}
	}
	q.free.take(r.clock, now, service, q.servers)
	r.depart(id, start+service, start-now, service)
	return allBusy
}

// full reports whether every place to wait is taken.
func (q *shedding) full(now float64) bool {
	if q.room == nil {
		return false
	}
	for q.waiting.Len() > 0 && q.waiting.Least() <= now {
		q.waiting.Pop()
	}
	return q.waiting.Len() >= *q.room
}

// wake is called for the lost jobs that a population must see leave.
func (q *shedding) wake(r *Replication, id int32, now float64) {
	j := &r.jobs[id]
	r.populations[r.plan.kinds[j.state].subject].change(j.replica, now, -1)
	r.setPresent(j, false)
	r.release(id)
}

// lose records a job that its queue turns away, or that gives up at a time that is
// now or later, and takes it out of the network.
func (r *Replication) lose(id int32, at, waited float64) {
	j := &r.jobs[id]
	kind := &r.plan.kinds[j.state]
	r.Visits++
	if r.observed != nil {
		r.noteLeaving(j, kind, at, true)
	}
	r.Tallies[kind.subject].WaitOfLost += waited
	for _, subject := range [...]Subject{kind.subject, All, r.plan.Flow(int(j.flow))} {
		r.Tallies[subject].addLost()
	}
	if len(r.plan.watch.Passages) > 0 {
		r.losePassages(id)
	}
	if j.present {
		r.wakeAt(id, at)
	} else {
		r.release(id)
	}
}

// losePassages counts a lost job as late in each passage that it had begun and would
// have ended. To know which, it follows the route that the job would have taken.
func (r *Replication) losePassages(id int32) {
	ghost, trails := r.jobs[id], r.trailsOf(id)
	source := r.sources[ghost.source]
	underWay := func(t trail) bool { return len(t.starts) > 0 }
	for first := true; ghost.state != None && slices.ContainsFunc(trails, underWay); first = false {
		kind := &r.plan.kinds[ghost.state]
		for _, m := range kind.marks {
			t := &trails[m.passage]
			if !first { // the visit at which it is lost has begun as any other
				m.from = false
				t.enter(m, kind.queue, &ghost)
			}
			if m.to {
				for range t.starts {
					r.Tallies[r.plan.Passage(m.passage)].addLost()
				}
				t.clear()
			}
		}
		if kind.queue != None {
			ghost.hops++
		}
		ghost.state = source.route(&r.random, &ghost, kind)
	}
}
