package engine

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func seeded() *random {
	r := new(random)
	r.seed(Stream{Seed: 1})
	return r
}

func TestGammaFollowsItsDistribution(t *testing.T) {
	const draws = 50_000
	r := seeded()
	for _, scv := range []float64{0.01, 0.5, 1, 1.5, 4, 20} {
		g, want := newGamma(scv), distuv.Gamma{Alpha: 1 / scv, Beta: 1 / scv}
		xs := make([]float64, draws)
		for i := range xs {
			xs[i] = g.draw(r)
		}
		slices.Sort(xs)
		distance := 0.0
		for i, x := range xs {
			distance = max(distance, math.Abs(want.CDF(x)-float64(i)/draws))
		}
		// Kolmogorov's bound at 0.1%.
		if distance > 1.95/math.Sqrt(draws) {
			t.Errorf("scv %g: distance %g from the gamma distribution; mean %g", scv, distance, stat.Mean(xs, nil))
		}
	}
}

func TestChoiceFollowsItsWeights(t *testing.T) {
	const draws = 400_000
	weights := []float64{5, 0.01, 1, 1, 2.99}
	c, r := newChoice([]int32{0, 1, 2, 3, 4}, weights), seeded()
	counts := make([]float64, len(weights))
	for range draws {
		counts[c.draw(r)]++
	}
	for i, w := range weights {
		if want := draws * w / 10; math.Abs(counts[i]-want) > 4*math.Sqrt(want) {
			t.Errorf("outcome %d came %g times, want about %g", i, counts[i], want)
		}
	}
}

func TestCalendarReturnsJobsInOrder(t *testing.T) {
	c, r := newCalendar(1), seeded()
	var due []float64
	now := 0.0
	for range 3000 {
		// Ties, crowded days and times many years ahead.
		for range r.IntN(4) {
			id := c.newJob()
			c.jobs[id].time = now + []float64{0, 0.01 * r.Float64(), 5 * r.Float64(), 1e4 * r.Float64(), 1e300}[r.IntN(5)]
			c.add(id)
			due = append(due, c.jobs[id].time)
		}
		slices.Sort(due)
		now += 3 * r.Float64()
		for id := c.next(now); id != 0; id = c.next(now) {
			if c.jobs[id].time != due[0] {
				t.Fatalf("got the job due at %g before that at %g", c.jobs[id].time, due[0])
			}
			due = due[1:]
			c.release(id)
		}
		if len(due) > 0 && due[0] <= now {
			t.Fatalf("the job due at %g was not returned by %g", due[0], now)
		}
	}
}

func TestJobsTakeTheServerThatIsFreeFirst(t *testing.T) {
	r := seeded()
	for _, servers := range []int{1, 2, 7} {
		var heap freeTimes
		plain, now := make([]float64, servers), 0.0
		for range 2000 {
			now += r.ExpFloat64()
			service := 0.9 * float64(servers) * r.ExpFloat64()
			slices.Sort(plain)
			want := max(now, plain[0])
			plain[0] = want + service
			if got := heap.take(0, now, service, servers); got != want {
				t.Fatalf("%d servers: service starts at %g, want %g", servers, got, want)
			}
		}
	}
}

// ring has ten queues at utilization 0.8. Each passes jobs to three others, or out.
func ring(scv float64) *Network {
	n := &Network{Flows: 1}
	for q := range 10 {
		n.Queues = append(n.Queues, Queue{Servers: 1, Rate: 6.25, SCV: scv})
		n.Sources = append(n.Sources, Source{State: q, Rate: 1})
		n.States = append(n.States, State{Queue: q, Work: 1, Traffic: 5,
			Moves: []Move{{(q + 1) % 10, 0.4}, {(q + 3) % 10, 0.3}, {(q + 9) % 10, 0.1}}})
	}
	return n
}

var everything = Watch{
	Buffers:     map[Subject]int{All: 100},
	Percentiles: []Percentile{{Subject: All}},
	Passages:    []Passage{{From: []int{0}, To: []int{5}}},
}

func TestMemoryDoesNotGrowWithTheRun(t *testing.T) {
	r := NewPlan(ring(1), everything).NewReplication(Stream{}, []float64{1})
	r.Advance(10_000)
	allocations := testing.AllocsPerRun(1, func() { r.Advance(r.Now + 10_000) })
	if r.Jobs() > 250 || allocations > 200 {
		t.Errorf("after %d visits there is room for %d jobs, and the last third allocated %g times", r.Visits, r.Jobs(), allocations)
	}
}

func BenchmarkTenNodes(b *testing.B) {
	for _, c := range []struct {
		name  string
		scv   float64
		watch Watch
	}{{"exponential", 1, Watch{}}, {"gamma", 2, Watch{}}, {"percentile-overflow-path", 1, everything}} {
		b.Run(c.name, func(b *testing.B) {
			r := NewPlan(ring(c.scv), c.watch).NewReplication(Stream{}, []float64{1})
			for b.Loop() {
				r.Advance(r.Now + 1000)
			}
			b.ReportMetric(float64(r.Visits)/b.Elapsed().Seconds()/1e6, "Mvisits/s")
			b.ReportMetric(float64(r.Visits)/float64(b.N), "visits/op")
		})
	}
}
