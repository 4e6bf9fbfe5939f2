package engine

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/headroom/headroom/internal/sim/stats"
)

// lone is one queue with a Poisson stream, a flow and a rank for each rate.
func lone(q Queue, rates ...float64) *Network {
	n := &Network{Queues: []Queue{q}, Flows: len(rates)}
	for i, rate := range rates {
		n.States = append(n.States, State{Work: 1, Rank: i, Traffic: rate})
		n.Sources = append(n.Sources, Source{State: i, Flow: i, Rate: rate})
	}
	return n
}

// settled runs a network for about so many visits, after a short warm-up.
func settled(n *Network, watch Watch, visits float64) *Replication {
	centres := make([]float64, len(watch.Percentiles))
	floats.AddConst(1, centres)
	r := NewPlan(n, watch).NewReplication(Stream{Seed: 1}, centres)
	r.Advance(2000 / n.VisitRate())
	r.Discard(centres)
	r.Advance(visits / n.VisitRate())
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*want) {
		t.Errorf("%s is %.5g, want %.5g", what, got, want)
	}
}

// birthAndDeath returns the distribution of the jobs at one replica of an exponential queue.
func birthAndDeath(q Queue, arrivals float64) []float64 {
	most := 400
	if q.WaitingRoom != nil {
		most = q.Servers + *q.WaitingRoom
	}
	p := []float64{1}
	for jobs := 1; jobs <= most; jobs++ {
		down := float64(min(jobs, q.Servers)) * q.Rate
		if q.Patience > 0 {
			down += float64(max(jobs-q.Servers, 0)) / q.Patience
		}
		p = append(p, p[jobs-1]*arrivals/float64(max(q.Replicas, 1))/down)
	}
	floats.Scale(1/floats.Sum(p), p)
	return p
}

// Sharing and Erlang's loss queue have this distribution whatever the service times,
// and priorities whatever the order.
func TestEachKindOfQueueHasItsMarkovChainsDistribution(t *testing.T) {
	for name, c := range map[string]struct {
		Queue
		arrivals float64
	}{
		"replicas":               {Queue{Servers: 2, Replicas: 3, Rate: 1, SCV: 1}, 4},
		"shared, constant":       {Queue{Servers: 1, Rate: 2, Discipline: Shared}, 1.2},
		"shared, three servers":  {Queue{Servers: 3, Rate: 1, SCV: 3, Discipline: Shared}, 1.8},
		"shared replicas":        {Queue{Servers: 2, Replicas: 4, Rate: 1, SCV: 0.5, Discipline: Shared}, 5},
		"replicas with priority": {Queue{Servers: 2, Replicas: 2, Rate: 1, SCV: 1, Discipline: ByRank}, 2.6},
		"no room":                {Queue{Servers: 4, Rate: 1, SCV: 2.5, WaitingRoom: new(0)}, 4},
		"some room, overloaded":  {Queue{Servers: 1, Rate: 10, SCV: 1, WaitingRoom: new(4)}, 12},
		"patience, overloaded":   {Queue{Servers: 3, Rate: 1, SCV: 1, Patience: 0.7}, 4},
		"all that sheds":         {Queue{Servers: 2, Replicas: 3, Rate: 1, SCV: 1, WaitingRoom: new(2), Patience: 1.5}, 7},
	} {
		t.Run(name, func(t *testing.T) {
			n := lone(c.Queue, c.arrivals/2, c.arrivals/2)
			r := settled(n, Watch{Buffers: map[Subject]int{n.Queue(0): c.Servers, All: 1000}}, 200_000)
			p, replicas := birthAndDeath(c.Queue, c.arrivals), float64(max(c.Replicas, 1))
			var jobs, busy float64
			for k := range p {
				jobs, busy = jobs+replicas*float64(k)*p[k], busy+replicas*float64(min(k, c.Servers))*p[k]
			}
			allBusy := floats.Sum(p[c.Servers:])

			queue, times := r.Tallies[n.Queue(0)], r.Times(n.Queue(0))
			near(t, "the mean of jobs", (queue.Wait+queue.Use+queue.WaitOfLost)/r.Duration(), jobs, 0.04)
			near(t, "the mean of busy servers", queue.Use/r.Duration(), busy, 0.02)
			near(t, "the share that finds all busy", float64(queue.Delayed)/queue.Offered(), allBusy, 0.03)
			near(t, "the share of time with all busy", times[c.Servers]/floats.Sum(times), allBusy, 0.03)
			inNetwork := 0.0
			for k, time := range r.Times(All) {
				inNetwork += float64(k) * time / r.Duration()
			}
			near(t, "the mean population", inNetwork, jobs, 0.04)
			if all := r.Tallies[All]; c.Sheds() {
				near(t, "the loss", all.Lost/all.Offered(), 1-busy*c.Rate/c.arrivals, 0.02)
			} else if all.Lost > 0 {
				t.Errorf("%g jobs were lost", all.Lost)
			}
		})
	}
}

// Class k waits R/((1 − σₖ₋₁)(1 − σₖ)), where R is the mean time until a server is free (Cobham).
func TestPrioritiesWaitAsCobhamSays(t *testing.T) {
	const erlangC = 4.0 / 9 // of three servers and a load of 2
	for _, c := range []struct {
		Queue
		residual float64
	}{
		{Queue{Servers: 1, Rate: 3, SCV: 0.25, Discipline: ByRank}, 2 * 1.25 / 9 / 2},
		{Queue{Servers: 3, Rate: 1, SCV: 1, Discipline: ByRank}, erlangC / 3},
	} {
		rates := []float64{0.5, 0.7, 0.8}
		n := lone(c.Queue, rates...)
		r, ahead := settled(n, Watch{}, 400_000), 0.0
		for k, rate := range rates {
			flow, upTo := r.Tallies[n.Flow(k)], ahead+rate/3
			near(t, "a class's wait", flow.Wait/flow.Delay.Count, c.residual/(1-ahead)/(1-upTo), 0.04)
			ahead = upTo
		}
	}
}

// The variance of delay at M/M/1 under sharing is (2 + ρ)/((2 − ρ)(μ − γ)²).
func TestSharingHasItsOwnVariance(t *testing.T) {
	r := settled(lone(Queue{Servers: 1, Rate: 2, SCV: 1, Discipline: Shared}, 1), Watch{}, 400_000)
	got := stats.Deviation(func(int) *stats.Moments { return &r.Tallies[All].Delay }).Value
	near(t, "the deviation", got, math.Sqrt(2.5/1.5), 0.03)
}

func TestEachDisciplineOnJobsWorkedByHand(t *testing.T) {
	// Each job is a flow of its own, and the last has the lowest rank.
	times, work := []float64{0, 1, 2}, []float64{4, 2, 1}
	const lost = -1
	for name, c := range map[string]struct {
		Queue
		delays [3]float64
	}{
		"shared":          {Queue{Servers: 1, Discipline: Shared}, [3]float64{7, 5, 3}},
		"shared by two":   {Queue{Servers: 2, Discipline: Shared}, [3]float64{4.5, 2.5, 1.5}},
		"priority":        {Queue{Servers: 1, Discipline: ByRank}, [3]float64{4, 6, 3}},
		"one place":       {Queue{Servers: 1, WaitingRoom: new(1)}, [3]float64{4, 5, lost}},
		"none, for two":   {Queue{Servers: 2, WaitingRoom: new(0)}, [3]float64{4, 2, lost}},
		"little patience": {Queue{Servers: 1, Patience: 1e-9}, [3]float64{4, lost, lost}},
	} {
		c.Rate = 1
		n := lone(c.Queue, 1, 1, 1)
		n.States[2].Rank = -1
		var jobs []scripted
		for i := range int32(3) {
			jobs = append(jobs, scripted{times[i], i, []int32{i}, work[i : i+1]})
		}
		r := NewPlan(n, Watch{}).newReplication(Stream{}, nil, &script{jobs: jobs})
		r.Advance(100)
		for i, want := range c.delays {
			flow := r.Tallies[n.Flow(i)]
			if got := flow.Delay.Sum() + lost*flow.Lost; math.Abs(got-want) > 1e-12 {
				t.Errorf("%s: job %d took %g, want %g", name, i, got, want)
			}
		}
	}
}

// Half of the jobs are lost at the first queue, and a quarter of all are bound for the second.
func TestALostJobIsLateWhereItWouldHaveGone(t *testing.T) {
	n := lone(Queue{Servers: 1, Rate: 1, SCV: 1, WaitingRoom: new(0)}, 1)
	n.Queues = append(n.Queues, Queue{Rate: 1})
	n.States[0].Moves = []Move{{To: 1, Probability: 0.25}}
	n.States = append(n.States, State{Queue: 1, Work: 1, Traffic: 0.25})
	r := settled(n, Watch{
		Passages:    []Passage{{From: []int{0}, To: []int{1}}},
		Percentiles: []Percentile{{Subject: n.Passage(0), Limit: 2}},
	}, 100_000)
	passage := r.Tallies[n.Passage(0)]
	near(t, "the traffic of the passage", passage.Offered()/r.Duration(), 0.25, 0.03)
	near(t, "the traffic behind the loss", r.Tallies[n.Queue(1)].Offered()/r.Duration(), 0.125, 0.03)
	near(t, "the share within 2", r.Within[0]/passage.Offered(), (1-math.Exp(-1))/2, 0.03)

	histogram := func(int) *stats.Histogram { return &r.Histograms[0] }
	quartile, _ := stats.Quantile(histogram, 0.25)
	near(t, "the first quartile", quartile.Value, 1+math.Ln2, 0.03)
	if beyond, _ := stats.Quantile(histogram, 0.6); !math.IsInf(beyond.Low, 1) || beyond.Scarce {
		t.Errorf("the 60th percentile is %+v, want it out of reach", beyond)
	}
}
