package engine

import "container/heap"

// A source brings jobs into the network, and says what each of them asks of it:
// where it goes, and how much work it brings there. The event loop draws nothing
// itself, so a source may as well read the answers from a table as draw them.
//
// The methods get the replication's random numbers, which all its jobs share.
type source interface {
	// nextArrival returns the time of the next job, which is now or later, or +Inf
	// if there is none. It is called at time 0 and after each emit.
	nextArrival(rng *random, now float64) float64
	// emit gives a new job its flow, and its number if it has one. It returns the
	// state where the job enters.
	emit(rng *random, j *job) (state int32)
	// serviceTime returns how long one server takes for the visit that a job begins.
	serviceTime(rng *random, j *job, kind *visitKind) float64
	// route returns the state that follows the visit that a job ends, or None.
	route(rng *random, j *job, kind *visitKind) (state int32)
	// replica returns which of several the job joins in the visit that it begins.
	replica(rng *random, j *job, replicas int32) int32
	// patience returns how long the job would wait in that visit, over the queue's
	// mean. It is exponential, and asked only of a job that must wait.
	patience(rng *random, j *job) float64
}

// freshDraws is the half of a source that draws service times and routes when
// they are needed. Which number a job gets then depends on the order of events,
// and so on the sizes of the queues.
type freshDraws struct{}

// smallestSize keeps a size that underflowed from being drawn again.
const smallestSize = 1e-300

func (*freshDraws) serviceTime(rng *random, j *job, kind *visitKind) float64 {
	if hasSize := kind.keepsSize && j.size > 0; hasSize {
		return j.size * kind.meanService
	}
	size := kind.size.draw(rng)
	if kind.keepsSize {
		j.size = max(size, smallestSize)
	}
	return size * kind.meanService
}

func (*freshDraws) route(rng *random, _ *job, kind *visitKind) int32 { return kind.next.draw(rng) }

func (*freshDraws) replica(rng *random, _ *job, replicas int32) int32 { return rng.Int32N(replicas) }

func (*freshDraws) patience(rng *random, _ *job) float64 { return rng.ExpFloat64() }

// arrival is the next job of one source.
type arrival struct {
	time   float64
	source int32
}

// arrivals is a heap with an entry for each source. The earliest is first, and of
// those at one instant, that of the first source.
type arrivals []arrival

func (h arrivals) Len() int      { return len(h) }
func (h arrivals) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h arrivals) Less(i, j int) bool {
	if h[i].time != h[j].time {
		return h[i].time < h[j].time
	}
	return h[i].source < h[j].source
}
func (h *arrivals) Push(x any) { *h = append(*h, x.(arrival)) }
func (h *arrivals) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// replaceFirst gives the source that was first the time of its next job.
func (h *arrivals) replaceFirst(time float64) {
	(*h)[0].time = time
	if len(*h) > 1 {
		heap.Fix(h, 0)
	}
}
