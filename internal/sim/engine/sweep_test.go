package engine

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomScript has loops, forks, latencies and many ties, through queues that can be swept.
func randomScript(rng *rand.Rand) (*Network, *Script) {
	n := &Network{Queues: make([]Queue, 1+rng.IntN(5)), Flows: 2}
	for q := range n.Queues {
		n.Queues[q].SCV = float64(rng.IntN(2))
	}
	const states = 7
	for s := range states {
		state := State{Queue: rng.IntN(len(n.Queues)+1) - 1, Work: 1, Delay: float64(rng.IntN(2))}
		if s < states-1 {
			state.Moves = []Move{{s + 1, 0.6}, {rng.IntN(states), 0.25 * float64(rng.IntN(2))}}
		}
		n.States = append(n.States, state)
	}
	log := &Log{Speed: 1, Passes: 1, Span: 200, Work: make([][]float64, len(n.Queues))}
	for job := range int64(400) {
		log.Times = append(log.Times, job/8*4e9)
	}
	script := new(Script)
	script.Draw(n, []Feed{{Entries: []Move{{0, 1}}, Log: log}, {Flow: 1, Entries: []Move{{3, 1}}, Rate: 1, SCV: 2}}, 200, 0, Stream{Seed: rng.Uint64()})
	return n, script
}

func TestASweepAgreesWithTheEventLoop(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n, script := randomScript(rng)
		watch := &ReplayWatch{Buffers: map[Subject]int{n.Queue(0): 3}}
		sweep := NewSweep(n, script, watch)
		for run := range 4 {
			for q := range n.Queues { // later runs change only some, so that the others are not swept again
				if queue := &n.Queues[q]; run == 0 || rng.IntN(3) == 0 {
					queue.Rate, queue.Servers, queue.Replicas = float64(int(1)<<rng.IntN(4)), []int{0, 1, 1, 3}[rng.IntN(4)], 1+rng.IntN(3)/2
				}
			}
			var looped Outcome
			if err := script.Replay(t.Context(), n, watch, &looped); err != nil {
				t.Fatal(err)
			}
			swept := sweep.Run(n)
			for job := range script.Times {
				if math.Abs(swept.Delays[job]-looped.Delays[job])+math.Abs(swept.Waits[job]-looped.Waits[job]) > 1e-9 {
					t.Fatalf("seed %d, run %d, job %d: a delay of %g, and %g in the event loop", seed, run, job, swept.Delays[job], looped.Delays[job])
				}
			}
			a, b := &swept.Subjects[n.Queue(0)], &looped.Subjects[n.Queue(0)]
			if a.Offered != b.Offered || a.Delayed != b.Delayed || a.Offered > 0 && a.Found.ShareFrom(3) != b.Found.ShareFrom(3) {
				t.Fatalf("seed %d, run %d: the first queue has %+v, and %+v in the event loop", seed, run, a.Found, b.Found)
			}
		}
	}
}
