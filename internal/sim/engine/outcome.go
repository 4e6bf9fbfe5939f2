package engine

import (
	"github.com/headroom/headroom/internal/heap"
	"github.com/headroom/headroom/internal/sim/stats"
)

// ReplayWatch says what a replay records beyond the times of whole jobs and the sums of queues.
type ReplayWatch struct {
	// Passages have each of their times kept, as do the visits to the queues in Times.
	Passages []Passage
	Times    map[Subject]bool
	// Buffers is as in [Watch], for the jobs that arrivals find.
	Buffers map[Subject]int
}

// Outcome is what one replay observed. A replay is finite, so it keeps each time that a
// percentile needs, and has no use for histograms. The time of a lost job is +Inf.
type Outcome struct {
	// Delays and Waits are indexed by job.
	Delays, Waits []float64
	// Subjects is indexed by [Subject].
	Subjects []Observed
	// Tallies, Exits and Peaks come from the event loop alone. Exits counts the jobs that
	// left the network from each queue. The others are as in [Record].
	Tallies []Tally
	Exits   []float64
	Peaks   stats.Levels
}

// Observed is what a replay saw of a queue or a passage, or of the jobs in all the network.
type Observed struct {
	Delays, Waits []float64
	// Found counts the arrivals by the jobs that they found at their replica, up to the buffer.
	Found stats.Levels
	// Offered counts a queue's visits, Delayed those that found every server busy, and
	// Lost those that were not served. Busy sums the service times of the others.
	Offered, Delayed, Lost, Busy float64

	keeps  bool
	buffer int
	crowds []crowd
}

// crowd follows the jobs at one replica of a queue.
type crowd struct {
	present int
	// leaving holds the time at which each leaves, where that is known yet.
	leaving heap.Heap[struct{}]
}

// size gives the outcome room for a script, in the memory that it had.
func (o *Outcome) size(n *Network, watch *ReplayWatch, jobs int) {
	resized := func(times []float64) []float64 {
		if cap(times) < jobs {
			return make([]float64, jobs, jobs+jobs/64)
		}
		return times[:jobs]
	}
	o.Delays, o.Waits = resized(o.Delays), resized(o.Waits)
	if subjects := int(n.Passage(len(watch.Passages))); len(o.Subjects) != subjects {
		o.Subjects = make([]Observed, subjects)
	}
}

// reset forgets what was seen of a subject that has the given number of replicas.
func (o *Observed) reset(keeps bool, buffer, replicas int) {
	*o = Observed{Delays: o.Delays[:0], Waits: o.Waits[:0], keeps: keeps, buffer: buffer}
	if buffer > 0 {
		o.crowds = make([]crowd, max(replicas, 1))
	}
}

func (o *Observed) keep(delay, wait float64) {
	o.Delays, o.Waits = append(o.Delays, delay), append(o.Waits, wait)
}

// join counts the jobs that an arrival finds. One that leaves at that instant has left.
func (o *Observed) join(replica int32, now float64) {
	c := &o.crowds[replica]
	for c.leaving.Len() > 0 && c.leaving.Least() <= now {
		c.leaving.Pop()
		c.present--
	}
	o.Found.Add(min(c.present, o.buffer), 1)
	c.present++
}

// leave notes when a job that has joined will leave.
func (o *Observed) leave(replica int32, at float64) { o.crowds[replica].leaving.Push(at, struct{}{}) }
