package engine

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// kept is a job that a holder keeps.
type kept struct {
	id               int32
	arrived, service float64
}

// plainFCFS keeps a line of jobs, and lets each depart only when its service ends.
type plainFCFS struct {
	servers int
	// line starts with the jobs in service.
	line []kept
	// found lists how many jobs each arrival found.
	found []int
}

func (q *plainFCFS) arrive(r *Replication, id int32, now, service float64) bool {
	q.found = append(q.found, len(q.line))
	q.line = append(q.line, kept{id: id, arrived: now, service: service})
	if len(q.line) <= q.servers {
		r.wakeAt(id, now+service)
	}
	return len(q.line) > q.servers
}

func (q *plainFCFS) wake(r *Replication, id int32, now float64) {
	i := slices.IndexFunc(q.line, func(k kept) bool { return k.id == id })
	r.depart(id, now, now-q.line[i].arrived-q.line[i].service, q.line[i].service)
	q.line = slices.Delete(q.line, i, i+1)
	if len(q.line) >= q.servers {
		next := q.line[q.servers-1]
		r.wakeAt(next.id, now+next.service)
	}
}

// Whole numbers make many ties, and keep every sum exact.
func TestDeferredDeparturesGiveTheSameRecord(t *testing.T) {
	rng := seeded()
	jobs, now := make([]scripted, 3000), 0.0
	for i := range jobs {
		now += float64(rng.IntN(7))
		jobs[i] = scripted{time: now, flow: rng.Int32N(2)}
		for range 1 + rng.IntN(4) {
			jobs[i].states = append(jobs[i].states, rng.Int32N(3))
			jobs[i].work = append(jobs[i].work, float64(1+rng.IntN(5)))
		}
	}
	n := apart(2, Queue{Servers: 1, Rate: 1}, Queue{Servers: 2, Rate: 0.5}, Queue{Servers: 3, Rate: 0.5})
	n.States[1].Delay = 2
	for _, buffers := range []map[Subject]int{nil, {n.Queue(1): 50}, {All: 50, n.Queue(0): 50}} {
		p := NewPlan(n, Watch{
			Buffers:     buffers,
			Percentiles: []Percentile{{Subject: All}, {Subject: n.Queue(1), OfWait: true}},
			Passages:    []Passage{{From: []int{0}, To: []int{2}}},
		})
		fast := p.newReplication(Stream{}, []float64{1, 1}, &script{jobs: jobs})
		plain := p.newReplication(Stream{}, []float64{1, 1}, &script{jobs: jobs})
		for i, q := range n.Queues {
			plain.disciplines[i] = &plainFCFS{servers: q.Servers}
		}
		fast.Advance(2 * now)
		plain.Advance(2 * now)

		if left := plain.Tallies[All].Delay.Count; int(left) != len(jobs) {
			t.Fatalf("%g of %d jobs left", left, len(jobs))
		}
		sums := func(t Tally) [4]float64 { return [4]float64{t.Delay.Count, t.Delay.Sum(), t.Wait, t.Use} }
		for s := range fast.Tallies {
			if got, want := sums(plain.Tallies[s]), sums(fast.Tallies[s]); got != want || want[2] == 0 {
				t.Errorf("buffers %v, subject %d: sums %v, want %v with some wait", buffers, s, got, want)
			}
		}
		if !slices.Equal(plain.Histograms, fast.Histograms) {
			t.Errorf("buffers %v: the histograms differ", buffers)
		}
		for s := range buffers {
			if got, want := plain.Times(s), fast.Times(s); !floats.Equal(got, want) {
				t.Errorf("subject %d: times at each level %v, want %v", s, got, want)
			}
		}
	}
}

// The first job reaches queue 1 at time 3, just as the second leaves it.
func TestAHeldJobThatLeavesAtAnInstantHasLeft(t *testing.T) {
	single := Queue{Servers: 1, Rate: 1}
	r := NewPlan(apart(1, single, single), Watch{}).newReplication(Stream{}, nil, &script{jobs: []scripted{
		{0, 0, []int32{0, 1}, []float64{3, 1}},
		{1, 0, []int32{1}, []float64{2}},
	}})
	q := &plainFCFS{servers: 1}
	r.disciplines[1] = q
	r.Advance(10)
	if !slices.Equal(q.found, []int{0, 0}) {
		t.Errorf("the arrivals found %v jobs, want none", q.found)
	}
}
