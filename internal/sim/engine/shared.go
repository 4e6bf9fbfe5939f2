package engine

import "github.com/headroom/headroom/internal/heap"

// shared is processor sharing: each of n jobs is served at the speed min(1, servers/n).
//
// All jobs move at one speed, so one clock, served, follows the service that any of
// them has had. A job leaves when that clock has gained its service time, and the
// order of leaving never changes. An event takes O(log n), not O(n).
type shared struct {
	servers int
	// jobs is ordered by the reading of served at which each leaves.
	jobs heap.Heap[sharer]
	// served and lag divide the busy period up to the time since: what a job present
	// all along has had of a server, and the rest.
	served, lag, since float64
}

type sharer struct {
	id      int32
	service float64
	// lag is the queue's when the job came. The difference is the job's wait, and is
	// exactly 0 if it never had to share.
	lag float64
}

func (q *shared) arrive(r *Replication, id int32, now, service float64) (allBusy bool) {
	q.serveUntil(now)
	q.jobs.Push(q.served+service, sharer{id, service, q.lag})
	q.wakeFirst(r)
	return q.jobs.Len() > q.servers
}

func (q *shared) wake(r *Replication, id int32, now float64) {
	if done := q.jobs.First().id == id && r.clock.at(q.nextDeparture()) <= now; done {
		q.serveUntil(now)
		j := q.jobs.Pop()
		r.depart(id, now, q.lag-j.lag, j.service)
	}
	q.wakeFirst(r)
}

// wakeFirst puts the job that leaves next on the calendar, unless it is there. The
// time asked for is never too late: no job now present leaves before it, so it can
// only be slowed.
func (q *shared) wakeFirst(r *Replication) {
	if q.jobs.Len() == 0 {
		return
	}
	if id := q.jobs.First().id; !r.jobs[id].held {
		r.wakeAt(id, r.clock.at(q.nextDeparture()))
	}
}

func (q *shared) speed() float64 { return min(1, float64(q.servers)/float64(q.jobs.Len())) }

// nextDeparture is when the first job leaves if no other comes.
func (q *shared) nextDeparture() float64 {
	return q.since + max(q.jobs.Least()-q.served, 0)/q.speed()
}

func (q *shared) serveUntil(now float64) {
	if q.jobs.Len() == 0 {
		q.served, q.lag = 0, 0 // small readings keep their precision
	} else {
		elapsed, speed := now-q.since, q.speed()
		q.served += elapsed * speed
		q.lag += elapsed * (1 - speed)
	}
	q.since = now
}
