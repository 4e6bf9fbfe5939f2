package engine

import (
	"math"
	"slices"
	"testing"
)

// even is a source of evenly spaced jobs into the first state.
type even struct {
	freshDraws
	gap float64
}

func (e *even) nextArrival(_ *random, now float64) float64 { return now + e.gap }
func (e *even) emit(*random, *job) int32                   { return 0 }

// script is a source whose jobs are fixed beforehand, with their routes and work.
type script struct {
	freshDraws
	jobs []scripted
	// first is the number of the first job, and emitted counts those that entered.
	first, emitted int32
}

// scripted is a job that visits only queues, so that its hops count its states.
type scripted struct {
	time   float64
	flow   int32
	states []int32
	work   []float64
}

func (s *script) nextArrival(*random, float64) float64 {
	if int(s.emitted) == len(s.jobs) {
		return math.Inf(1)
	}
	return s.jobs[s.emitted].time
}

func (s *script) emit(rng *random, j *job) int32 {
	j.number, j.flow = s.first+s.emitted, s.jobs[s.emitted].flow
	s.emitted++
	return s.route(rng, j, nil)
}

func (s *script) serviceTime(_ *random, j *job, kind *visitKind) float64 {
	return s.jobs[j.number-s.first].work[j.hops] * kind.meanService
}

func (s *script) route(_ *random, j *job, _ *visitKind) int32 {
	if states := s.jobs[j.number-s.first].states; int(j.hops) < len(states) {
		return states[j.hops]
	}
	return None
}

// apart has a state for each queue and no moves. Its one stream sets the calendar's days.
func apart(flows int, queues ...Queue) *Network {
	n := &Network{Queues: queues, Flows: flows, Sources: []Source{{Rate: 1}}}
	for q := range queues {
		n.States = append(n.States, State{Queue: q, Work: 1, Traffic: 1})
	}
	return n
}

func meanDelay(t Tally) float64 { return t.Delay.Sum() / t.Delay.Count }

// D/M/1 has the mean delay 1/(μ(1 − σ)), where σ = exp(−μ(1 − σ)) at gaps of 1.
func TestEvenArrivalsMatchTheClosedForm(t *testing.T) {
	const rate = 1.6
	sigma := 0.0
	for range 200 {
		sigma = math.Exp(-rate * (1 - sigma))
	}
	r := NewPlan(apart(1, Queue{Servers: 1, Rate: rate, SCV: 1}), Watch{}).newReplication(Stream{}, nil, &even{gap: 1})
	r.Advance(300_000)
	if got, want := meanDelay(r.Tallies[All]), 1/(rate*(1-sigma)); math.Abs(got/want-1) > 0.02 {
		t.Errorf("mean delay %g, want %g", got, want)
	}
}

func TestSourcesRunSideBySide(t *testing.T) {
	p := NewPlan(apart(1, Queue{Rate: 1}), Watch{})
	r := p.newReplication(Stream{}, nil, &even{gap: 0.5}, p.poisson, &script{}, &even{gap: 4})
	r.Advance(10_000)
	if got, want := float64(r.Visits), 20_000+10_000+2500.0; math.Abs(got-want) > 400 {
		t.Errorf("%g jobs entered, want about %g", got, want)
	}
}

func TestJobsOfOneInstantKeepTheirOrderOfEntry(t *testing.T) {
	single := Queue{Servers: 1, Rate: 1}
	for name, c := range map[string]struct {
		sources []source
		delays  []float64
	}{
		"by source, then by row": {[]source{
			&script{jobs: []scripted{{0, 0, []int32{0}, []float64{1}}, {5, 1, []int32{0}, []float64{1}}, {5, 2, []int32{0}, []float64{2}}}},
			&script{first: 3, jobs: []scripted{{5, 3, []int32{0}, []float64{4}}}},
		}, []float64{1, 1, 3, 7}},
		// Both reach queue 2 at time 3. The second was put on the calendar for it first.
		"at a later visit": {[]source{&script{jobs: []scripted{
			{0, 0, []int32{0, 0, 2}, []float64{2, 1, 1}},
			{1, 1, []int32{1, 2}, []float64{2, 1}},
		}}}, []float64{4, 4}},
	} {
		n := apart(len(c.delays), single, single, single)
		r := NewPlan(n, Watch{}).newReplication(Stream{}, nil, c.sources...)
		r.Advance(100)
		var delays []float64
		for flow := range n.Flows {
			delays = append(delays, meanDelay(r.Tallies[n.Flow(flow)]))
		}
		if !slices.Equal(delays, c.delays) {
			t.Errorf("%s: delays %v, want %v", name, delays, c.delays)
		}
	}
}

// BenchmarkScriptedLine runs 300,000 jobs whose work is fixed through three queues.
func BenchmarkScriptedLine(b *testing.B) {
	rng, line := seeded(), []int32{0, 1, 2}
	jobs, now := make([]scripted, 300_000), 0.0
	for i := range jobs {
		now += rng.ExpFloat64()
		jobs[i] = scripted{now, 0, line, []float64{rng.ExpFloat64(), rng.ExpFloat64(), rng.ExpFloat64()}}
	}
	q := Queue{Servers: 1, Rate: 1.25}
	p := NewPlan(apart(1, q, q, q), Watch{})
	for b.Loop() {
		p.newReplication(Stream{}, nil, &script{jobs: jobs}).Advance(now + 1000)
	}
}
