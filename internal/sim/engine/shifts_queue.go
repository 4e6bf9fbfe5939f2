package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/heap"
)

// shiftQueue is a queue whose size changes.
type shiftQueue struct {
	// lines has one for each replica that there ever was. Only the first open of them take jobs.
	lines []*line
	open  int
	// used is the server time since the shift began, up to the time since, when inUse servers were busy.
	used, since float64
	inUse       int
}

// line is one replica.
type line struct {
	*Queue
	owner *shiftQueue
	// servers is 0 until a shift gives it some, and busy may be more after some went off duty.
	servers, busy int
	// classes are in the order of their ranks. They still hold the jobs that gave up.
	classes []shiftClass
	waiting int

	// sharers, under processor sharing, are ordered by the reading of done at which each leaves.
	// done is the work that a job present all along had had at the time since.
	sharers     heap.Heap[*shiftJob]
	done, since float64
	// serial tells the event of the next sharer from those that it replaced.
	serial int
}

type shiftClass struct {
	rank int
	jobs []*shiftJob
}

// resize starts a shift. Replicas that it closes keep their servers for the jobs that they have.
func (q *shiftQueue) resize(r *shiftRun, size *Queue) {
	q.use(r.now, 0)
	if q.used = 0; size.Rate == 0 && q.open > 0 {
		return
	}
	q.open = max(size.Replicas, 1)
	for len(q.lines) < q.open {
		q.lines = append(q.lines, &line{Queue: size, owner: q})
	}
	for _, l := range q.lines[:q.open] {
		l.share(r.now)
		if l.Queue, l.servers = size, cmp.Or(size.Servers, math.MaxInt); size.Rate == 0 {
			l.servers = 0
		}
		l.serve(r)
	}
}

func (q *shiftQueue) choose(r *shiftRun) *line {
	if q.open == 1 {
		return q.lines[0]
	}
	return q.lines[int(r.random.Float64()*float64(q.open))]
}

// use changes the number of busy servers.
func (q *shiftQueue) use(now float64, change int) {
	q.used += float64(q.inUse) * (now - q.since)
	q.inUse, q.since = q.inUse+change, now
}

// utilization is at most 1: the servers that finish a job after their shift are not counted.
func (q *shiftQueue) utilization(now, length float64) float64 {
	q.use(now, 0)
	if all := q.lines[0].AllServers(); all > 0 {
		return min(q.used/(length*float64(all)), 1)
	}
	return 0
}

// abandon loses the jobs that no server ever came for.
func (q *shiftQueue) abandon(r *shiftRun) {
	for _, l := range q.lines {
		for j := l.next(); j != nil; j = l.next() {
			r.lost(j)
		}
		for l.sharers.Len() > 0 {
			r.lost(l.sharers.Pop())
		}
	}
}

func (l *line) join(r *shiftRun, j *shiftJob, rank int) {
	found := l.busy + l.waiting
	if l.Discipline == Shared {
		found = l.sharers.Len()
	}
	j.at, j.visit = l, Stay{Found: found, Delayed: found >= l.servers}
	if j.visit.Delayed && l.WaitingRoom != nil && l.waiting >= *l.WaitingRoom {
		r.lost(j)
		return
	}
	switch r.present++; {
	case l.Discipline == Shared:
		l.share(r.now)
		l.sharers.Push(l.done+j.work, j)
		l.serve(r)
	case !j.visit.Delayed:
		l.start(r, j)
	default:
		l.wait(r, j, rank)
	}
}

func (l *line) wait(r *shiftRun, j *shiftJob, rank int) {
	at, known := slices.BinarySearchFunc(l.classes, rank, func(c shiftClass, rank int) int { return cmp.Compare(c.rank, rank) })
	if !known {
		l.classes = slices.Insert(l.classes, at, shiftClass{rank: rank})
	}
	l.classes[at].jobs, j.waiting = append(l.classes[at].jobs, j), true
	if l.waiting++; l.Patience > 0 {
		r.events.Push(r.now-l.Patience*math.Log1p(-r.random.Float64()), shiftEvent{kind: patienceEnds, job: j, serial: j.visits})
	}
}

// next takes the most urgent job out of the line, or returns nil if none waits.
func (l *line) next() *shiftJob {
	for i := range l.classes {
		for c := &l.classes[i]; len(c.jobs) > 0; {
			j := c.jobs[0]
			if c.jobs = c.jobs[1:]; j.waiting {
				j.waiting = false
				l.waiting--
				return j
			}
		}
	}
	return nil
}

// serve puts the servers that are free to work.
func (l *line) serve(r *shiftRun) {
	if l.Discipline == Shared {
		busy := min(l.sharers.Len(), l.servers)
		l.owner.use(r.now, busy-l.busy)
		if l.busy, l.serial = busy, l.serial+1; busy > 0 {
			r.events.Push(r.now+max(l.sharers.Least()-l.done, 0)/l.speed(), shiftEvent{kind: sharerLeaves, line: l, serial: l.serial})
		}
	}
	for l.waiting > 0 && l.busy < l.servers {
		l.start(r, l.next())
	}
}

func (l *line) start(r *shiftRun, j *shiftJob) {
	l.busy++
	l.owner.use(r.now, +1)
	j.visit.Wait = r.now - j.arrived
	r.events.Push(r.now+j.work/l.Rate, shiftEvent{kind: serviceEnds, job: j})
}

func (l *line) finish(r *shiftRun, j *shiftJob) {
	l.busy--
	r.present--
	l.owner.use(r.now, -1)
	l.serve(r)
	r.served(j)
}

func (l *line) giveUp(r *shiftRun, j *shiftJob) {
	j.waiting = false
	l.waiting--
	r.present--
	r.lost(j)
}

// speed is the work a second that each sharer gets.
func (l *line) speed() float64 { return l.Rate * float64(l.busy) / float64(l.sharers.Len()) }

// share brings the sharers' clock up to now. It must precede any change of their speed.
func (l *line) share(now float64) {
	if l.sharers.Len() == 0 {
		l.done = 0 // small readings keep their precision
	} else {
		l.done += (now - l.since) * l.speed()
	}
	l.since = now
}

// release lets the first sharer go.
func (l *line) release(r *shiftRun) {
	l.share(r.now)
	j := l.sharers.Pop()
	r.present--
	// What rounding leaves of the wait of a job that never shared is no wait.
	if wait := r.now - j.arrived - j.work/l.Rate; wait > 1e-12*r.now {
		j.visit.Wait = wait
	}
	l.serve(r)
	r.served(j)
}
