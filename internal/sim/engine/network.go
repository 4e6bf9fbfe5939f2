// Package engine runs one replication of a network of queues, event by event, and
// records what its jobs experience.
//
// A replication is made of sources and disciplines. A source (source.go) says when
// jobs enter, where they go and how much work they bring. A discipline
// (discipline.go) says when the jobs at one queue leave it. The event loop
// (replication.go) carries jobs between them in the order of the calendar, and
// knows no particular source or discipline.
//
// [Reversal] is a method apart, for overflows too rare to be seen in a replication.
package engine

// None stands for no queue.
const None = -1

// Network is one case of one design. Rates are in jobs a second.
type Network struct {
	Queues  []Queue
	States  []State
	Sources []Source
	Flows   int
	// LatencyScale shortens the time for which latencies hold a job, though they
	// count in full towards its delay. Zero means 1.
	LatencyScale float64
}

// Queue has gamma service times.
type Queue struct {
	// Servers are those of each replica. Zero means one for every job.
	Servers int
	// Replicas are copies of the queue, over which jobs spread at random. Zero means 1.
	Replicas  int
	Rate, SCV float64

	Discipline Discipline
	// WaitingRoom, where not nil, and Patience, where not zero, make an [InOrder]
	// queue lose jobs. Patience is the mean of an exponential time.
	WaitingRoom *int
	Patience    float64

	// KeepsSize says that service takes a time in proportion to the job's size,
	// which is drawn at the first such queue and then kept.
	KeepsSize bool
}

// Discipline says whom a queue's servers serve.
type Discipline int

const (
	// InOrder is first come, first served.
	InOrder Discipline = iota
	// Shared is processor sharing.
	Shared
	// ByRank serves the lowest [State.Rank] first, and interrupts no service.
	ByRank
)

// Sheds reports whether the queue can lose jobs.
func (q *Queue) Sheds() bool { return q.WaitingRoom != nil || q.Patience > 0 }

// AllServers is the number of servers in all replicas.
func (q *Queue) AllServers() int { return q.Servers * max(q.Replicas, 1) }

// State is one kind of visit: to a queue or to none, followed by a fixed delay.
type State struct {
	Queue       int
	Work, Delay float64
	// Rank orders the visits to a [ByRank] queue.
	Rank int
	// Moves lead to the next state. What they leave over exits the network.
	Moves []Move
	// Traffic is the rate of these visits. Behind a queue that sheds, an estimate will do.
	Traffic float64
}

// Move leads to another state.
type Move struct {
	To          int
	Probability float64
}

// Source is a stream of one flow's jobs into a state.
type Source struct {
	State, Flow int
	Rate        float64
	// Burstiness is the squared coefficient of variation of its gamma gaps, less 1. Zero is Poisson.
	Burstiness float64
}

// VisitRate is the number of visits to queues that one second holds.
func (n *Network) VisitRate() float64 {
	rate := 0.0
	for _, s := range n.States {
		if s.Queue != None {
			rate += s.Traffic
		}
	}
	return rate
}

// Watch says what to record beyond the sums that every [Subject] gets.
type Watch struct {
	Passages    []Passage
	Percentiles []Percentile
	// Buffers gives, for the subject of a queue or for [All], the highest number
	// of jobs present that is worth telling from those above it. At a queue these
	// are the jobs of one replica.
	Buffers map[Subject]int
}

// Passage follows a job from entering one of the states From until it first
// leaves one of the states To.
type Passage struct {
	From, To []int
	// LoopFree counts only the jobs that repeat no queue on the way.
	LoopFree bool
}

// Percentile asks for a histogram of a subject's delay or wait.
type Percentile struct {
	Subject Subject
	OfWait  bool
	// Limit is the time that [Record.Within] counts the jobs within.
	Limit float64
}

// Subject is whose times are recorded: those of all jobs, of the visits to one
// queue, of one flow's jobs or of a passage.
type Subject int

// All is the subject of all traffic as one.
const All Subject = 0

// Queue returns the subject of a queue.
func (n *Network) Queue(q int) Subject { return Subject(1 + q) }

// Flow returns the subject of a flow.
func (n *Network) Flow(f int) Subject { return n.Queue(len(n.Queues) + f) }

// Passage returns the subject of an entry of [Watch.Passages].
func (n *Network) Passage(p int) Subject { return n.Flow(n.Flows + p) }
