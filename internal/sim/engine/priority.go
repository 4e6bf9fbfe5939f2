package engine

import (
	"cmp"
	"slices"
)

// priority gives a server that falls free to the first job of the most urgent class
// that waits. Service is never interrupted, so a job departs as soon as it starts.
//
// While jobs wait, exactly one of them is on the calendar, for the time when the next
// server falls free. It is only an alarm: which job starts is decided then.
type priority struct {
	servers int
	free    freeTimes
	// classes is sorted by rank, and waiting counts the jobs in all of them.
	classes []class
	waiting int
}

// class is the line of the jobs of one rank.
type class struct {
	rank int
	line []waiter
}

type waiter struct {
	id               int32
	arrived, service float64
}

func (q *priority) arrive(r *Replication, id int32, now, service float64) (allBusy bool) {
	if q.waiting == 0 && q.free.firstStart(now, q.servers) == now {
		q.start(r, waiter{id, now, service}, now)
		return false
	}
	c := q.classOf(r.plan.kinds[r.jobs[id].state].rank)
	c.line = append(c.line, waiter{id, now, service})
	if q.waiting++; q.waiting == 1 {
		r.wakeAt(id, q.free[0])
	}
	return true
}

func (q *priority) wake(r *Replication, _ int32, now float64) {
	c := q.mostUrgent()
	q.start(r, c.line[0], now)
	c.line = c.line[1:]
	if q.waiting--; q.waiting > 0 {
		r.wakeAt(q.mostUrgent().line[0].id, max(now, q.free[0]))
	}
}

func (q *priority) start(r *Replication, w waiter, now float64) {
	q.free.take(r.clock, now, w.service, q.servers)
	r.depart(w.id, now+w.service, now-w.arrived, w.service)
}

// mostUrgent needs a job to be waiting.
func (q *priority) mostUrgent() *class {
	return &q.classes[slices.IndexFunc(q.classes, func(c class) bool { return len(c.line) > 0 })]
}

func (q *priority) classOf(rank int) *class {
	i, known := slices.BinarySearchFunc(q.classes, rank, func(c class, rank int) int { return cmp.Compare(c.rank, rank) })
	if !known {
		q.classes = slices.Insert(q.classes, i, class{rank: rank})
	}
	return &q.classes[i]
}
