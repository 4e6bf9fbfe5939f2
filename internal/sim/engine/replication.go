package engine

import "container/heap"

// Replication is one independent run, from an empty network. Its memory follows
// the number of jobs under way, not the length of the run.
type Replication struct {
	plan   *Plan
	random random
	calendar
	sources  []source
	arrivals arrivals
	// disciplines is indexed as [Network.Queues].
	disciplines []discipline
	trails      []trail
	// observed is that of the [Outcome] of a replay, and else nil.
	observed []Observed
	clock    clock
	Record
	// Visits counts the visits to queues since the start.
	Visits int64
}

// NewReplication returns a replication at time 0, whose histograms have the given centres.
func (p *Plan) NewReplication(stream Stream, centres []float64) *Replication {
	var sources []source
	if p.poisson.rate > 0 {
		sources = append(sources, p.poisson)
	}
	for _, s := range p.Sources {
		if s.Burstiness != 0 && s.Rate > 0 {
			sources = append(sources, &renewal{stream: s, gaps: newGaps(s.Rate, 1+s.Burstiness)})
		}
	}
	return p.newReplication(stream, centres, sources...)
}

// newReplication takes at least one source, in the order in which jobs of one instant enter.
func (p *Plan) newReplication(stream Stream, centres []float64, sources ...source) *Replication {
	r := &Replication{plan: p, calendar: newCalendar(p.eventRate), sources: sources, Record: newRecord(p)}
	r.random.seed(stream)
	for i, s := range sources {
		heap.Push(&r.arrivals, arrival{s.nextArrival(&r.random, 0), int32(i)})
	}
	r.disciplines = make([]discipline, len(p.Queues))
	for i := range p.Queues {
		r.disciplines[i] = newDiscipline(&p.Queues[i])
	}
	r.Discard(centres)
	return r
}

// Jobs is the most jobs that were under way at once.
func (r *Replication) Jobs() int { return len(r.jobs) - 1 }

// Advance runs until the given time, which must be finite. Within one instant,
// the jobs under way move before new ones enter.
func (r *Replication) Advance(until float64) {
	for {
		nextArrival := r.arrivals[0].time
		id := r.next(min(nextArrival, until))
		switch {
		case id != noJob && r.jobs[id].held:
			r.wake(id)
		case id != noJob:
			r.endVisit(id)
		case nextArrival <= until:
			r.admit()
		default:
			r.advanceTo(until)
			return
		}
	}
}

// admit lets in the job of the source that is due.
func (r *Replication) admit() {
	due := r.arrivals[0]
	id := r.newJob()
	j, source := &r.jobs[id], r.sources[due.source]
	*j = job{time: due.time, source: due.source}
	state := source.emit(&r.random, j)
	r.arrivals.replaceFirst(source.nextArrival(&r.random, due.time))
	if len(r.plan.watch.Passages) > 0 {
		r.clearTrails(id)
	}
	r.move(id, state)
}

// endVisit takes a job out of its state. One that a population counts is due
// twice if its queue has a latency: when it leaves the queue, and after that.
func (r *Replication) endVisit(id int32) {
	j := &r.jobs[id]
	kind := &r.plan.kinds[j.state]
	if j.present {
		r.populations[kind.subject].change(j.replica, j.time, -1)
		if kind.latency > 0 {
			r.setPresent(j, false)
			j.time = r.clock.at(j.time + kind.latency)
			r.add(id)
			return
		}
	}
	r.move(id, r.sources[j.source].route(&r.random, j, kind))
}

// move takes a job into a state, and on through those that take no time, until it
// joins a queue, starts on a latency or leaves the network.
func (r *Replication) move(id, state int32) {
	j := &r.jobs[id]
	source := r.sources[j.source]
	for state != None {
		kind := &r.plan.kinds[state]
		j.state = state
		if kind.marks != nil {
			r.beginPassages(id, kind)
		}
		j.delay += kind.delay
		if kind.queue != None {
			if j.replica = 0; kind.replicas > 1 {
				j.replica = source.replica(&r.random, j, kind.replicas)
			}
			r.setPresent(j, kind.counted)
			if kind.counted {
				r.populations[kind.subject].change(j.replica, j.time, +1)
			}
			allBusy := r.disciplines[kind.queue].arrive(r, id, j.time, source.serviceTime(&r.random, j, kind))
			r.Tallies[kind.subject].Delayed += oneIf(allBusy)
			return
		}
		if kind.marks != nil {
			r.endPassages(id, kind)
		}
		if kind.latency > 0 {
			r.setPresent(j, false)
			j.time = r.clock.at(j.time + kind.latency)
			r.add(id)
			return
		}
		state = source.route(&r.random, j, kind)
	}
	r.setPresent(j, false)
	r.Tallies[All].add(j.delay, j.wait, float64(j.hops))
	r.Tallies[r.plan.Flow(int(j.flow))].add(j.delay, j.wait, float64(j.hops))
	r.release(id)
}

// oneIf compiles to no branch, which on a busy queue would often be mispredicted.
func oneIf(condition bool) (n int64) {
	if condition {
		n = 1
	}
	return n
}

// setPresent moves a job into or out of the network's population. One that goes
// straight from a queue to another stays in it, and so ends no busy cycle.
func (r *Replication) setPresent(j *job, present bool) {
	if j.present != present {
		r.changePresence(j)
	}
}

// changePresence is apart from setPresent so that the compiler inlines the check.
func (r *Replication) changePresence(j *job) {
	j.present = !j.present
	if j.present {
		r.changeNetwork(j.time, +1)
	} else {
		r.changeNetwork(j.time, -1)
	}
}
