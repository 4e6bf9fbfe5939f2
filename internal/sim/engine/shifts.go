package engine

import (
	"context"
	"math"

	"github.com/headroom/headroom/internal/heap"
)

// Shifts are networks that follow each other in time, with the same queues at other sizes.
// The disciplines of a replication fix a job's start when it arrives, which a change of
// servers would undo. So shifts have an event loop of their own, in which jobs stand in line.
//
// A run starts empty. A job keeps the routes and the work of the shift in which it enters.
// Where servers go off duty, the jobs in service are finished. A queue that a shift leaves
// without capacity or traffic, and every queue between shifts and after the last, keeps the
// servers that it had until its jobs are done.
type Shifts []Shift

// Shift is a network from one time to another, in seconds.
type Shift struct {
	*Network
	Start, End float64
	kinds      []visitKind
}

// NewShift prepares a network.
func NewShift(n *Network, start, end float64) Shift {
	s, p := Shift{Network: n, Start: start, End: end}, &Plan{Network: n}
	for _, state := range n.States {
		s.kinds = append(s.kinds, p.newVisitKind(state))
	}
	return s
}

// Stay is what one job experienced, at a queue or in the whole network.
type Stay struct {
	// Wait and Delay are +Inf if the job was lost.
	Wait, Delay float64
	// Found is the number of jobs that were present when it came, and Delayed says that all
	// the servers were busy.
	Found   int
	Delayed bool
}

// ShiftWatcher is told of each stay, under the shift in which it began.
type ShiftWatcher interface {
	Stay(shift int, subject Subject, stay Stay)
	// Utilization is the share of a shift's server time that a queue used.
	Utilization(shift, queue int, share float64)
}

// shiftJob is a job under way.
type shiftJob struct {
	shift, flow int
	state       int32
	whole       Stay
	keptSize    float64

	// These are of its present visit. visits counts them, so that the event of an earlier one is seen to be stale.
	at                 *line
	visit              Stay
	visitShift, visits int
	arrived, work      float64
	waiting            bool
}

type shiftEvent struct {
	kind   int
	job    *shiftJob
	line   *line
	serial int
}

const (
	jobEnters = iota
	latencyEnds
	serviceEnds
	patienceEnds
	sharerLeaves
)

type shiftRun struct {
	Shifts
	random  random
	watcher ShiftWatcher
	events  heap.Heap[shiftEvent]
	queues  []shiftQueue
	// shift is the latest that has started, and present counts the jobs at all queues.
	now            float64
	shift, present int
	gaps           []gaps
}

// Run goes through the shifts once, until the last job has left.
func (s Shifts) Run(ctx context.Context, stream Stream, watcher ShiftWatcher) error {
	r := &shiftRun{Shifts: s, watcher: watcher, queues: make([]shiftQueue, len(s[0].Queues))}
	r.random.seed(stream)
	for k := range s {
		r.advance(s[k].Start)
		r.begin(k)
		if r.advance(s[k].End); ctx.Err() != nil {
			return ctx.Err()
		}
		for q := range r.queues {
			watcher.Utilization(k, q, r.queues[q].utilization(r.now, s[k].End-s[k].Start))
		}
	}
	r.advance(math.MaxFloat64)
	for q := range r.queues {
		r.queues[q].abandon(r)
	}
	return nil
}

// begin gives the queues their sizes, and starts the sources.
func (r *shiftRun) begin(k int) {
	shift := &r.Shifts[k]
	r.shift, r.gaps = k, r.gaps[:0]
	for q := range r.queues {
		r.queues[q].resize(r, &shift.Queues[q])
	}
	for i, source := range shift.Sources {
		r.gaps = append(r.gaps, newGaps(source.Rate, 1+source.Burstiness))
		if source.Rate > 0 {
			r.expect(i, r.gaps[i].first(&r.random))
		}
	}
}

// expect schedules a source's next job, unless the shift ends first.
func (r *shiftRun) expect(source int, gap float64) {
	if at := r.now + gap; at < r.Shifts[r.shift].End {
		r.events.Push(at, shiftEvent{kind: jobEnters, serial: source})
	}
}

func (r *shiftRun) advance(until float64) {
	for r.events.Len() > 0 && r.events.Least() < until {
		r.now = r.events.Least()
		switch e := r.events.Pop(); e.kind {
		case jobEnters:
			source := r.Shifts[r.shift].Sources[e.serial]
			r.expect(e.serial, r.gaps[e.serial].next(&r.random))
			r.move(&shiftJob{shift: r.shift, flow: source.Flow, whole: Stay{Found: r.present}, keptSize: -1}, int32(source.State))
		case latencyEnds:
			r.move(e.job, r.kindOf(e.job).next.draw(&r.random))
		case serviceEnds:
			e.job.at.finish(r, e.job)
		case patienceEnds:
			if e.job.waiting && e.job.visits == e.serial {
				e.job.at.giveUp(r, e.job)
			}
		case sharerLeaves:
			if e.line.serial == e.serial {
				e.line.release(r)
			}
		}
	}
	r.now = until
}

func (r *shiftRun) kindOf(j *shiftJob) *visitKind { return &r.Shifts[j.shift].kinds[j.state] }

// move takes a job into a state, or out of the network.
func (r *shiftRun) move(j *shiftJob, state int32) {
	if state == None {
		r.leave(j)
		return
	}
	j.state = state
	kind := r.kindOf(j)
	if kind.queue == None {
		r.pass(j, kind)
		return
	}
	size := j.keptSize
	if !kind.keepsSize || size < 0 {
		size = kind.size.draw(&r.random)
	}
	if kind.keepsSize {
		j.keptSize = size
	}
	j.work, j.arrived, j.visitShift = size*r.Shifts[j.shift].States[state].Work, r.now, r.shift
	j.visits++
	r.queues[kind.queue].choose(r).join(r, j, kind.rank)
}

// pass lets a job go on, after its state's latency.
func (r *shiftRun) pass(j *shiftJob, kind *visitKind) {
	if j.whole.Delay += kind.delay; kind.delay > 0 {
		r.events.Push(r.now+kind.delay, shiftEvent{kind: latencyEnds, job: j})
	} else {
		r.move(j, kind.next.draw(&r.random))
	}
}

// served ends a job's visit to its queue.
func (r *shiftRun) served(j *shiftJob) {
	kind, stay := r.kindOf(j), r.now-j.arrived
	j.visit.Delay = stay + kind.delay
	j.whole.Wait, j.whole.Delay = j.whole.Wait+j.visit.Wait, j.whole.Delay+stay
	r.watcher.Stay(j.visitShift, kind.subject, j.visit)
	r.pass(j, kind)
}

// lost takes a job out of the network at its queue.
func (r *shiftRun) lost(j *shiftJob) {
	never := math.Inf(1)
	j.visit.Wait, j.visit.Delay, j.whole.Wait, j.whole.Delay = never, never, never, never
	r.watcher.Stay(j.visitShift, r.kindOf(j).subject, j.visit)
	r.leave(j)
}

func (r *shiftRun) leave(j *shiftJob) {
	r.watcher.Stay(j.shift, All, j.whole)
	r.watcher.Stay(j.shift, r.Shifts[j.shift].Flow(j.flow), j.whole)
}
