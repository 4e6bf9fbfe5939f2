package engine

import (
	"context"
	"math"
	"slices"
)

// Replay runs a script through the event loop, from an empty network until the last job
// has left. It leaves what it saw in the outcome, whose memory it uses again.
func (s *Script) Replay(ctx context.Context, n *Network, watch *ReplayWatch, into *Outcome) error {
	into.size(n, watch, len(s.Times))
	into.Exits = make([]float64, len(n.Queues))
	clear(into.Delays)
	steady := Watch{Passages: watch.Passages}
	if buffer := watch.Buffers[All]; buffer > 0 {
		steady.Buffers = map[Subject]int{All: buffer}
	}
	p := NewPlan(n, steady)
	p.eventRate = s.eventRate(n)
	source := &player{Script: s, queues: n.Queues, outcome: into}
	r := p.newReplication(Stream{}, nil, source)
	source.run, r.observed, r.clock = r, into.Subjects, s.clock
	for i := range into.Subjects {
		subject, replicas := Subject(i), 1
		if subject != All && subject < n.Flow(0) {
			replicas = n.Queues[subject-n.Queue(0)].Replicas
		}
		o := &into.Subjects[i]
		if o.reset(watch.Times[subject] || subject >= n.Passage(0), watch.Buffers[subject], replicas); o.keeps {
			r.Tallies[i].kept = o
		}
	}

	const jobsBetweenLooks = 1 << 16
	for job := jobsBetweenLooks; job < len(s.Times) && ctx.Err() == nil; job += jobsBetweenLooks {
		r.Advance(s.Times[job])
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	r.Advance(math.MaxFloat64)
	into.Tallies, into.Peaks = r.Tallies, r.Peaks
	for q := range n.Queues {
		t, o := &r.Tallies[n.Queue(q)], &into.Subjects[n.Queue(q)]
		o.Offered, o.Delayed, o.Lost, o.Busy = t.Offered(), float64(t.Delayed), t.Lost, t.Use
	}
	return nil
}

// eventRate sets the calendar's days. Logs come in bursts, so it is some times the mean rate
// over all the time that the jobs take, which a queue that is overloaded draws out.
func (s *Script) eventRate(n *Network) float64 {
	const burstiness = 4
	duration := 1e-9
	if len(s.Times) > 0 {
		duration += s.Times[len(s.Times)-1]
	}
	for q, queue := range n.Queues {
		if busy := s.Work[q] / queue.Rate / float64(queue.AllServers()); queue.Servers > 0 && !queue.Sheds() && busy < 1e6*duration {
			duration = max(duration, busy)
		}
	}
	return burstiness * float64(s.Steps()+1) / duration
}

// player is the source that reads its jobs from a script, and notes what becomes of them.
// It keeps a job's present step in the job's size, which it has no other use for.
type player struct {
	*Script
	queues  []Queue
	outcome *Outcome
	run     *Replication
	emitted int32
}

func (p *player) nextArrival(*random, float64) float64 {
	if int(p.emitted) == len(p.Times) {
		return math.Inf(1)
	}
	return p.Times[p.emitted]
}

func (p *player) emit(_ *random, j *job) int32 {
	j.number, j.flow, j.size = p.emitted, p.Flows[p.emitted], float64(p.first[p.emitted])
	p.emitted++
	if all := &p.outcome.Subjects[All]; all.buffer > 0 {
		all.Found.Add(min(p.run.populations[All].replicas[0].jobs, all.buffer), 1)
	}
	return p.states[stepOf(j)]
}

func stepOf(j *job) int32 { return int32(j.size) }

func (p *player) serviceTime(_ *random, j *job, kind *visitKind) float64 {
	if o := &p.outcome.Subjects[kind.subject]; o.buffer > 0 {
		o.join(j.replica, j.time)
	}
	return p.work[stepOf(j)] / p.queues[kind.queue].Rate
}

func (p *player) route(_ *random, j *job, kind *visitKind) int32 {
	if j.size++; stepOf(j) < p.first[j.number+1] {
		return p.states[stepOf(j)]
	}
	// The route of a lost job is followed too, for the passages that it would have ended.
	if served := !math.IsInf(p.outcome.Delays[j.number], 1); served {
		p.outcome.Delays[j.number], p.outcome.Waits[j.number] = j.delay, j.wait
		if kind.queue != None {
			p.outcome.Exits[kind.queue]++
		}
	}
	return None
}

func (p *player) replica(_ *random, j *job, replicas int32) int32 {
	return p.Script.replica(stepOf(j), replicas)
}

func (p *player) patience(_ *random, j *job) float64 { return p.Script.patience(stepOf(j)) }

// noteLeaving tells a replay when a job leaves its queue, served or lost.
func (r *Replication) noteLeaving(j *job, kind *visitKind, at float64, lost bool) {
	if o := &r.observed[kind.subject]; o.buffer > 0 {
		o.leave(j.replica, at)
	}
	if lost {
		outcome := r.sources[j.source].(*player).outcome
		outcome.Delays[j.number], outcome.Waits[j.number] = math.Inf(1), math.Inf(1)
		outcome.Exits[kind.queue]++
	}
}

// sameSizes reports whether some queues have the same rates and counts in two networks.
func sameSizes(a, b []Queue, queues []int32) bool {
	return !slices.ContainsFunc(queues, func(q int32) bool {
		return a[q].Rate != b[q].Rate || a[q].Servers != b[q].Servers || a[q].Replicas != b[q].Replicas
	})
}
