package engine

import (
	"container/heap"
	"slices"
)

// Trials runs the reversed network again and again.
type Trials struct {
	*Reversal
	random random
	// Count trials have ended, Emptied of them by emptying, after Events in all.
	Count, Emptied float64
	Events         int64

	running bool
	now     float64
	jobs    int
	timers  timers
	// lines holds the stages of the jobs at each queue with a limited number of
	// servers. A change to a line makes its earlier timers void.
	lines    [][]int32
	versions []int
}

// NewTrials returns one independent series of trials.
func (v *Reversal) NewTrials(stream Stream) *Trials {
	t := &Trials{Reversal: v, lines: make([][]int32, len(v.classes)), versions: make([]int, len(v.classes))}
	t.random.seed(stream)
	return t
}

// Advance goes on until so many trials have ended, or about so many events have passed.
func (t *Trials) Advance(count float64, events int64) {
	for events += t.Events; t.Count < count && t.Events < events; t.Events++ {
		switch {
		case !t.running:
			t.begin()
		case t.jobs == 0 || t.jobs == t.buffer:
			t.Count++
			if t.jobs == 0 {
				t.Emptied++
			}
			t.running = false
		default:
			t.nextEvent()
		}
	}
}

// begin draws the state just before a step from K−1 to K. By the arrival theorem
// it has the stationary distribution, apart from the job that takes the step.
func (t *Trials) begin() {
	t.running, t.now, t.jobs, t.timers = true, 0, 0, t.timers[:0]
	left := t.buffer - 1
	for q := range t.lines {
		t.lines[q] = t.lines[q][:0]
		count := t.stationary.draw(q, left, t.random.Float64())
		left -= count
		for range count {
			t.join(t.classes[q].draw(&t.random), true)
		}
	}
	for jobs := t.random.ExpFloat64(); jobs < t.inFlight; jobs += t.random.ExpFloat64() {
		t.join(t.delays.draw(&t.random), true)
	}
	for {
		// Of all the moves into a queue, those from another queue take no such step.
		from := t.lasting(t.stages[t.entries.draw(&t.random)].previous.draw(&t.random))
		t.Events++
		if joinsPopulation := from == None || t.stages[from].queue == None; joinsPopulation {
			t.join(from, false)
			break
		}
	}
	t.after(t.random.ExpFloat64()/t.exitRate, timer{stage: None})
	t.Events += int64(len(t.lines) + len(t.timers) + t.buffer)
}

// lasting goes back from a stage to the first that takes time.
func (t *Trials) lasting(s int32) int32 {
	for s != None && t.stages[s].mean == 0 {
		s = t.stages[s].previous.draw(&t.random)
	}
	return s
}

// nextEvent takes the earliest timer. It brings a job in at an exit of the network,
// or moves one back to the stage that it came from.
func (t *Trials) nextEvent() {
	due := t.timers[0]
	last := len(t.timers) - 1
	t.timers[0], t.timers = t.timers[last], t.timers[:last]
	if last > 0 {
		heap.Fix(&t.timers, 0)
	}
	t.now = due.time
	if due.stage == None {
		t.after(t.random.ExpFloat64()/t.exitRate, timer{stage: None})
		t.join(t.lasting(t.exits.draw(&t.random)), false)
		return
	}
	if q := t.stages[due.stage].queue; q != None {
		if t.network.Queues[q].Servers > 0 {
			if due.version != t.versions[q] {
				return
			}
			t.lines[q] = t.lines[q][1:]
			t.serve(q)
		}
		t.jobs--
	}
	t.join(t.lasting(t.stages[due.stage].previous.draw(&t.random)), false)
}

// join puts a job into a stage. One that is midway there has the equilibrium distribution
// of remaining time: a uniform share of a visit drawn in proportion to its length.
func (t *Trials) join(s int32, midway bool) {
	if s == None {
		return
	}
	st := &t.stages[s]
	scv := 0.0
	if st.queue != None {
		t.jobs++
		q := t.network.Queues[st.queue]
		if q.Servers > 0 {
			// Forwards, any of the jobs in service may be the next to leave.
			line := t.lines[st.queue]
			t.lines[st.queue] = slices.Insert(line, len(line)-t.random.IntN(min(len(line)+1, q.Servers)), s)
			t.serve(st.queue)
			return
		}
		scv = q.SCV
	}
	mean := st.mean
	if midway {
		mean, scv = mean*(1+scv)*t.random.Float64(), scv/(1+scv)
	}
	service := newGamma(scv)
	t.after(mean*service.draw(&t.random), timer{stage: s})
}

// serve sets the timer of a line afresh, which exponential service allows.
func (t *Trials) serve(q int) {
	t.versions[q]++
	if line := t.lines[q]; len(line) > 0 {
		busy := min(len(line), t.network.Queues[q].Servers)
		t.after(t.random.ExpFloat64()*t.stages[line[0]].mean/float64(busy), timer{stage: line[0], version: t.versions[q]})
	}
}

func (t *Trials) after(delay float64, due timer) {
	due.time = t.now + delay
	t.timers = append(t.timers, due)
	heap.Fix(&t.timers, len(t.timers)-1)
}

// timer ends a job's stay in a stage, or brings an arrival where stage is None.
type timer struct {
	time    float64
	stage   int32
	version int
}

// timers is a heap. It grows and shrinks through heap.Fix, which does not allocate.
type timers []timer

func (h timers) Len() int           { return len(h) }
func (h timers) Less(i, j int) bool { return h[i].time < h[j].time }
func (h timers) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *timers) Push(x any)        { *h = append(*h, x.(timer)) }
func (h *timers) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
