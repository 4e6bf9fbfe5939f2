package engine

// A discipline decides when the jobs at one queue of one replication are served.
// It records nothing and routes nothing: it ends its part in each visit with one
// call of [Replication.depart] or [Replication.lose], as soon as it knows when the
// job leaves.
type discipline interface {
	// arrive takes a job that needs the given time of one server, and reports
	// whether it found all the servers busy.
	arrive(r *Replication, id int32, now, service float64) (allBusy bool)
}

// A holder is a discipline under which a departure depends on jobs that come
// later. It keeps jobs past their arrival, and puts those that it must see again
// on the calendar with [Replication.wakeAt].
type holder interface {
	discipline
	// wake hands such a job back. It may depart, be woken again, or just be kept.
	wake(r *Replication, id int32, now float64)
}

func newDiscipline(q *Queue) discipline {
	if q.Replicas > 1 {
		return &replicas{queue: q, copies: make([]discipline, q.Replicas)}
	}
	return newReplica(q)
}

// newReplica returns the discipline of one copy of a queue.
func newReplica(q *Queue) discipline {
	switch {
	case q.Servers == 0:
		return pureDelay{}
	case q.Discipline == Shared:
		return &shared{servers: q.Servers}
	case q.Discipline == ByRank:
		return &priority{servers: q.Servers}
	case q.Sheds():
		return &shedding{servers: q.Servers, room: q.WaitingRoom, patience: q.Patience}
	}
	return &fcfs{servers: q.Servers}
}

// pureDelay has a server for every job, so none waits.
type pureDelay struct{}

func (pureDelay) arrive(r *Replication, id int32, now, service float64) (allBusy bool) {
	r.depart(id, now+service, 0, service)
	return false
}

// depart records a job's visit to its queue, and schedules its leaving for a time
// that is now or later. The job must not be on the calendar. The wait is all of
// its stay but its own service time.
//
// Every figure of a visit is recorded here, where it is first known under any
// discipline. Whether that is on arrival or on leaving moves a visit across the
// ends of a record, and changes no average in the steady state.
func (r *Replication) depart(id int32, at, wait, service float64) {
	j := &r.jobs[id]
	kind := &r.plan.kinds[j.state]
	at = r.clock.at(at)
	j.delay += wait + service
	j.wait += wait
	j.hops++
	r.Visits++
	r.Tallies[kind.subject].add(wait+service+kind.delay, wait, service)
	if r.observed != nil {
		r.noteLeaving(j, kind, at, false)
	}
	if kind.marks != nil {
		r.endPassages(id, kind)
	}

	// Unless a population must see the job leave, the latency behind the queue
	// needs no event of its own.
	j.time = at
	if !kind.counted {
		j.time = r.clock.at(at + kind.latency)
	}
	r.add(id)
}

// wakeAt has a [holder] woken for one of its jobs, at a time that is now or later.
// The job must not be on the calendar, and cannot be taken off it: a holder whose
// jobs may be put off asks for the earliest time, and looks again then.
func (r *Replication) wakeAt(id int32, at float64) {
	j := &r.jobs[id]
	j.time, j.held = at, true
	r.add(id)
}

// wake hands a job that is due back to its holder.
func (r *Replication) wake(id int32) {
	j := &r.jobs[id]
	j.held = false
	r.disciplines[r.plan.kinds[j.state].queue].(holder).wake(r, id, j.time)
}
