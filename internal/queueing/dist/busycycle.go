package dist

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/numeric"
	"github.com/headroom/headroom/internal/queueing/station"
)

// MostStates is the most ways to place fewer than K jobs for which BusyCycle solves.
const MostStates = 100_000

// mostSteps bounds the work of listing those states' moves, which matters with many queues.
const mostSteps = 200_000_000

// Jackson is a network of stable queues with traffic and exponential service, in
// which all jobs are routed alike and move between queues in no time.
type Jackson struct {
	Queues []station.Queue
	// Arrivals are those from outside at each queue, and Routing is P by rows.
	Arrivals []float64
	Routing  [][]chain.Move
}

// BusyCycle returns the probability that the network, once a job has entered,
// holds buffer jobs before it next empties. It reports false if there are too
// many states, or if their equations cannot be solved to seven digits.
func (n Jackson) BusyCycle(buffer int) (probability float64, solved bool) {
	switch {
	case buffer == 1:
		return 1, true
	case len(n.Queues) == 1:
		return n.birthAndDeath(buffer), true
	case !n.Small(buffer):
		return 0, false
	}
	// A rare overflow is the crossing bound times a probability that is not small:
	// that the reversed network, from K−1 jobs, empties before it holds K.
	if crossing := NewPopulation(n.Queues...).Crossing(buffer, nil); crossing < 0 {
		walk := newWalk(n.reversed(), buffer)
		empties, _, solved := walk.ends(walk.stationaryAtTop())
		return math.Exp(crossing) * empties, solved
	}
	walk := newWalk(n, buffer)
	_, overflows, solved := walk.ends(walk.firstArrival())
	return overflows, solved
}

// Small reports whether the network has few enough states for BusyCycle.
func (n Jackson) Small(buffer int) bool {
	states, moves := 1.0, 2*len(n.Queues)
	for i, row := range n.Routing {
		states, moves = states*float64(buffer+i)/float64(i+1), moves+len(row)
	}
	return len(n.Queues) == 1 || states <= MostStates && states*float64(moves*len(n.Queues)) <= mostSteps
}

// service returns the rate at which queue i finishes visits while it holds some jobs.
func (n Jackson) service(i, jobs int) float64 {
	q := n.Queues[i]
	return float64(q.Busy(jobs)) * q.Arrivals / q.Offered()
}

func (n Jackson) exit(i int) float64 {
	left := 1.0
	for _, m := range n.Routing[i] {
		left -= m.Probability
	}
	return max(left, 0)
}

// birthAndDeath is the gambler's ruin at one queue.
func (n Jackson) birthAndDeath(buffer int) float64 {
	logTerm, logTotal := 0.0, 0.0
	for jobs := 1; jobs < buffer; jobs++ {
		logTerm += math.Log(n.service(0, jobs) / n.Queues[0].Arrivals)
		logTotal = numeric.LogSum(logTotal, logTerm)
	}
	return math.Exp(-logTotal)
}

// reversed returns the network as seen with time running backwards.
func (n Jackson) reversed() Jackson {
	r := Jackson{Queues: n.Queues, Arrivals: make([]float64, len(n.Queues)), Routing: make([][]chain.Move, len(n.Queues))}
	for i, q := range n.Queues {
		r.Arrivals[i] = q.Arrivals * n.exit(i)
		for _, m := range n.Routing[i] {
			r.Routing[m.To] = append(r.Routing[m.To], chain.Move{To: int32(i), Probability: q.Arrivals * m.Probability / n.Queues[m.To].Arrivals})
		}
	}
	return r
}

// walk is a network's jump chain while it holds from 1 to buffer−1 jobs.
type walk struct {
	Jackson
	buffer int
	// ways[i][k] is the number of ways to place fewer than k jobs at i+1 queues.
	ways [][]int32
}

func newWalk(n Jackson, buffer int) *walk {
	w := &walk{Jackson: n, buffer: buffer}
	exactly := slices.Repeat([]int32{1}, buffer)
	for range n.Queues {
		fewer := make([]int32, buffer+1)
		for k, count := range exactly {
			fewer[k+1] = fewer[k] + count
		}
		w.ways, exactly = append(w.ways, fewer), fewer[1:]
	}
	return w
}

// number returns the state with the given jobs at each queue. Fewer jobs in all come first.
func (w *walk) number(jobs []int) int32 {
	state, total := int32(-1), 0
	for i, count := range jobs {
		total += count
		state += w.ways[i][total]
	}
	return state
}

// each calls visit with every way to place total jobs, in the order of their numbers.
func (w *walk) each(total int, visit func(jobs []int)) {
	jobs := make([]int, len(w.Queues))
	var place func(i, left int)
	place = func(i, left int) {
		if i == 0 {
			jobs[0] = left
			visit(jobs)
			return
		}
		for jobs[i] = left; jobs[i] >= 0; jobs[i]-- {
			place(i-1, left-jobs[i])
		}
	}
	place(len(jobs)-1, total)
}

// ends returns the probabilities that the walk, from the entries, first empties
// and first overflows. That they sum to 1 from every state checks the solve.
func (w *walk) ends(entries []chain.Move) (empties, overflows float64, solved bool) {
	var states chain.Builder
	var down, up []float64
	for total := 1; total < w.buffer; total++ {
		w.each(total, func(jobs []int) {
			moves, empties, overflows := w.moves(jobs, total)
			states.Add(0, moves...)
			down, up = append(down, empties), append(up, overflows)
		})
	}
	c := states.Chain()
	c.ToExit(down)
	if c.Err() != nil {
		return 0, 0, false
	}
	c.ToExit(up)
	empties, overflows = chain.Mean(entries, down), chain.Mean(entries, up)
	solved = c.Err() == nil
	for state := range down {
		solved = solved && math.Abs(down[state]+up[state]-1) < 1e-8
	}
	return empties, overflows, solved
}

// moves returns where the next event leads, and the probabilities that it ends the walk.
func (w *walk) moves(jobs []int, total int) (moves []chain.Move, empties, overflows float64) {
	events := 0.0
	for i, count := range jobs {
		events += w.Arrivals[i] + w.service(i, count)
	}
	arrive := func(i int, rate float64) {
		if jobs[i]++; rate > 0 {
			moves = append(moves, chain.Move{To: w.number(jobs), Probability: rate / events})
		}
		jobs[i]--
	}
	for i, count := range jobs {
		if total+1 == w.buffer {
			overflows += w.Arrivals[i] / events
		} else {
			arrive(i, w.Arrivals[i])
		}
		if count == 0 {
			continue
		}
		rate := w.service(i, count)
		jobs[i]--
		for _, m := range w.Routing[i] {
			arrive(int(m.To), rate*m.Probability)
		}
		if leaving := rate * w.exit(i) / events; total == 1 {
			empties = leaving
		} else if leaving > 0 {
			moves = append(moves, chain.Move{To: w.number(jobs), Probability: leaving})
		}
		jobs[i]++
	}
	return moves, empties, overflows
}

// firstArrival returns the states in which a busy cycle starts.
func (w *walk) firstArrival() []chain.Move {
	return w.spread(1, func(jobs []int) float64 { return math.Log(w.Arrivals[slices.Index(jobs, 1)]) })
}

// stationaryAtTop returns the stationary distribution given buffer−1 jobs.
func (w *walk) stationaryAtTop() []chain.Move {
	return w.spread(w.buffer-1, func(jobs []int) (logWeight float64) {
		for i, count := range jobs {
			for k := 1; k <= count; k++ {
				logWeight += math.Log(w.Queues[i].Arrivals / w.service(i, k))
			}
		}
		return logWeight
	})
}

// spread returns the states with total jobs, in proportion to their weights.
func (w *walk) spread(total int, logWeight func(jobs []int) float64) (entries []chain.Move) {
	logTotal := math.Inf(-1)
	w.each(total, func(jobs []int) {
		log := logWeight(jobs)
		entries, logTotal = append(entries, chain.Move{To: w.number(jobs), Probability: log}), numeric.LogSum(logTotal, log)
	})
	for i := range entries {
		entries[i].Probability = math.Exp(entries[i].Probability - logTotal)
	}
	return entries
}
