package engine

import "math"

// Reversal estimates the probability that a busy cycle reaches K jobs, however
// small it is. Each cycle that does so steps from K−1 to K once for the first
// time, so
//
//	p_K = π(K−1)/π(0) · q,
//
// where q is the probability that the network, run backwards from such a step,
// empties before it holds K. That needs the product form, under which the
// stationary distribution π and the reversed network are known.
type Reversal struct {
	network    *Network
	buffer     int
	stationary productForm
	// stages holds the queue and then the fixed delay of each state.
	stages []stage
	// exits chooses the stage from which a job leaves, where a reversed one arrives.
	exits    choice
	exitRate float64
	// entries chooses the stage that a job leaves to join the population.
	entries choice
	// classes chooses the stage of a job at each queue.
	classes []choice
	// delays chooses the stage of a job in a fixed delay; inFlight is their mean number.
	delays   choice
	inFlight float64
}

// stage is a queue, or a fixed delay where queue is None.
type stage struct {
	queue int
	mean  float64
	// previous chooses the stage that a job came from, or None for outside.
	previous choice
}

// Limits on the work of preparing the distribution, and of starting one trial.
const (
	mostConvolutionTerms = 3e7
	mostInFlight         = 1e4
)

// NewReversal returns nil where the network has no product form, or is too large.
func NewReversal(n *Network, buffer int) *Reversal {
	loads, ok := productLoads(n)
	if !ok || convolutionTerms(n.Queues, buffer) > mostConvolutionTerms {
		return nil
	}
	v := &Reversal{network: n, buffer: buffer, stationary: newProductForm(n.Queues, loads, buffer-1)}
	v.reverseRoutes()
	if v.inFlight > mostInFlight {
		return nil
	}
	return v
}

// Crossing returns π(K−1)/π(0), the factor that turns q into p_K.
func (v *Reversal) Crossing() float64 { return math.Exp(v.stationary.logTotals[0][v.buffer-1]) }

// reverseRoutes gives each stage its predecessors, in proportion to the traffic
// from them. State s has the stages 2s and 2s+1; one that takes no time has mean 0.
func (v *Reversal) reverseRoutes() {
	n := v.network
	inflows, classes := make([]odds, len(n.States)), make([]odds, len(n.Queues))
	var exits, delays odds
	for _, s := range n.Sources {
		inflows[s.State].add(None, s.Rate)
	}
	for i, s := range n.States {
		exit := 1.0
		for _, m := range s.Moves {
			inflows[m.To].add(2*i+1, s.Traffic*m.Probability)
			exit -= m.Probability
		}
		if exit > roundingError {
			exits.add(2*i+1, s.Traffic*exit)
		}
		delays.add(2*i+1, s.Traffic*s.Delay)
	}
	for i, s := range n.States {
		served := stage{queue: s.Queue, previous: inflows[i].choice()}
		if s.Queue != None {
			served.mean = s.Work / n.Queues[s.Queue].Rate
			classes[s.Queue].add(2*i, s.Traffic*served.mean)
		}
		v.stages = append(v.stages, served, stage{None, s.Delay, newChoice([]int32{int32(2 * i)}, []float64{1})})
	}
	for i := range classes {
		v.classes = append(v.classes, classes[i].choice())
	}
	var entries odds
	for i, s := range n.States {
		if s.Queue != None {
			entries.add(2*i, s.Traffic)
		}
	}
	v.exits, v.exitRate, v.entries = exits.choice(), exits.total, entries.choice()
	v.delays, v.inFlight = delays.choice(), delays.total
}
