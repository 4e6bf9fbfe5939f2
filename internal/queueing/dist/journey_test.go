package dist

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/station"
)

// trip is a route written out, with its queues.
type trip struct {
	queues  []station.Queue
	steps   []Step
	moves   [][]chain.Move
	entries []chain.Move
	rough   bool
}

func to(state int, probability float64) chain.Move {
	return chain.Move{To: int32(state), Probability: probability}
}

// line visits the queues in order, with the given work at each.
func line(work float64, queues ...station.Queue) trip {
	t := trip{queues: queues, entries: []chain.Move{to(0, 1)}, moves: make([][]chain.Move, len(queues))}
	for i := range queues {
		if t.steps = append(t.steps, Step{Queue: int32(i), Work: work}); i > 0 {
			t.moves[i-1] = []chain.Move{to(i, 1)}
		}
	}
	return t
}

func (t trip) journey() *Journey {
	var states chain.Builder
	for _, moves := range t.moves {
		states.Add(0, moves...)
	}
	r := Route{Chain: states.Chain(), Entries: t.entries, Steps: t.steps, Rough: t.rough}
	for _, q := range t.queues {
		r.Constant = append(r.Constant, q.Station.SCV() == 0)
	}
	return NewJourney(r)
}

func (t trip) time() *Time                     { return t.journey().At(t.queues) }
func (t trip) quantile(share float64) Quantile { return t.time().Quantile(share, 1, nil) }

// anyTrip draws a route over the queues, with loops if asked, and latency on a share of the steps.
func anyTrip(random *rand.Rand, queues []station.Queue, loops bool, latencies float64) trip {
	t := line(1, queues...)
	for i, q := range queues {
		if t.steps[i].Work = q.Classes()[0].Work; random.Float64() < latencies {
			t.steps[i].Delay = 5 * random.Float64()
		}
		other := random.IntN(len(queues))
		if len(t.moves[i]) > 0 {
			t.moves[i][0].Probability = 0.3 + 0.4*random.Float64()
		}
		if loops || other > i {
			t.moves[i] = append(t.moves[i], to(other, 0.3*random.Float64()))
		}
	}
	return t
}

// phaseType returns P(T > x) over M/M/1 queues, by the matrix exponential.
func (t trip) phaseType(x float64) (tail float64) {
	n := len(t.steps)
	generator := mat.NewDense(n, n, nil)
	for i, moves := range t.moves {
		q := t.queues[t.steps[i].Queue]
		generator.Set(i, i, -(q.Rate-q.Work)*x)
		for _, m := range moves {
			generator.Set(i, int(m.To), generator.At(i, int(m.To))+m.Probability*(q.Rate-q.Work)*x)
		}
	}
	var after mat.Dense
	after.Exp(generator)
	for _, entry := range t.entries {
		tail += entry.Probability * mat.Sum(after.RowView(int(entry.To)))
	}
	return tail
}

func TestDelayMatchesPhaseType(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for i := range 80 {
		queues := make([]station.Queue, 1+random.IntN(8))
		for q := range queues {
			queues[q] = queueOf(1, 1+math.Exp(2*random.NormFloat64()), 1, 1)
		}
		route := anyTrip(random, queues, i%2 == 0, 0)
		for _, share := range []float64{0.99, 0.5, 0.01, 1e-5} {
			q := route.quantile(share)
			if near(t, "tail at the quantile", route.phaseType(q.Value), share, 2e-6); q.Error > 1e-6 {
				t.Errorf("doubt at share %g is %g", share, q.Error)
			}
		}
	}
}

func TestLongLineIsErlang(t *testing.T) {
	for _, hops := range []int{2, 30, 2000} {
		route := line(1, slices.Repeat([]station.Queue{queueOf(1, 3, 1, 1)}, hops)...)
		for _, share := range []float64{0.5, 1e-5} {
			near(t, "tail", mathext.GammaIncRegComp(float64(hops), 2*route.quantile(share).Value), share, 1e-5)
		}
	}
}

// However the hops are wired, a geometric number of equal exponential times is exponential.
func TestLargeLoopsThatJobsSeldomLeave(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	const states = 400
	for _, leave := range []float64{0.2, 1e-4} {
		route := line(1, slices.Repeat([]station.Queue{queueOf(1, 2, 1, 1)}, states)...)
		for i := range route.moves {
			route.moves[i] = []chain.Move{to((i+1)%states, (1-leave)/2), to(random.IntN(states), (1-leave)/2)}
		}
		q := route.quantile(0.01)
		if near(t, "quantile", q.Value, math.Log(100)/leave, 1e-6); q.Error > 1e-5 {
			t.Errorf("doubt is %g", q.Error)
		}
	}
}

// erlangWait is P(W > x) at M/D/1 with unit service, by Erlang's formula.
func erlangWait(rho, x float64) float64 {
	sum := 0.0
	for k := 0; float64(k) <= x; k++ {
		y := rho * (float64(k) - x)
		sum += math.Pow(y, float64(k)) * math.Exp(-y-logFactorial(k))
	}
	return 1 - (1-rho)*sum
}

func TestConstantServiceAtItsKinks(t *testing.T) {
	for _, rho := range []float64{0.1, 0.5, 0.9} {
		q := queueOf(rho, 1, 1, 0)
		delay := line(1, q)
		delay.steps[0].Delay = 1000
		for x, tolerance := range map[float64]float64{0.05: 1e-6, 0.5: 1e-7, 0.999: 1e-6, 1: 1e-5, 1.01: 1e-7, 2: 1e-6, 2.5: 1e-6} {
			share := erlangWait(rho, x)
			near(t, "wait", line(0, q).quantile(share).Value, x, tolerance)
			near(t, "delay less latency and service", delay.quantile(share).Value-1001, x, tolerance)
		}
		near(t, "wait of those who need not", line(0, q).quantile(rho+0.01).Value, 0, 0)
		near(t, "their delay", delay.quantile(rho+0.01).Value, 1001, 0)
	}
}

// 88.835% of calls wait at most 20 s for 14 agents at a load of 10 and 180 s a call.
func TestPublishedServiceLevel(t *testing.T) {
	near(t, "wait", line(0, queueOf(10.0/180, 1.0/180, 14, 1)).quantile(1-0.88835).Value, 20, 1e-5)
}

func TestDelayAtSeveralServers(t *testing.T) {
	for _, q := range []station.Queue{queueOf(1.5, 1, 2, 1), queueOf(487, 1, 500, 1), queueOf(99_900, 1, 100_000, 1)} {
		waits, drain := station.ErlangC(float64(q.Servers), q.Offered()).Value, float64(q.Servers)-q.Work
		for _, share := range []float64{0.9, 0.01, 1e-5} {
			x := line(1, q).quantile(share).Value
			near(t, "tail", math.Exp(-x)+waits*(math.Exp(-x)-math.Exp(-drain*x))/(drain-1), share, 1e-6)
		}
	}
}

func TestNearlyConstantPureDelay(t *testing.T) {
	for _, scv := range []float64{1e-6, 0.01, 25} {
		for _, share := range []float64{0.3, 1e-4} {
			x := line(1, queueOf(1, 1, station.Infinite, scv)).quantile(share).Value
			near(t, "quantile", x, scv*mathext.GammaIncRegCompInv(1/scv, share), 1e-6)
		}
	}
}

func TestBranchesWithVeryDifferentLatencies(t *testing.T) {
	q := queueOf(1, 1+1e6, 1, 1)
	route := trip{queues: []station.Queue{q}, steps: []Step{{0, 1, 0}, {0, 1, 1e-3}, {0, 1, 100}}, moves: make([][]chain.Move, 3),
		entries: []chain.Move{to(0, 0.9), to(1, 0.09), to(2, 0.01)}}
	near(t, "in the first", route.quantile(0.55).Value, 1e-6*math.Ln2, 1e-9)
	near(t, "in the second", route.quantile(0.055).Value-1e-3, 1e-6*math.Ln2, 1e-8)
	near(t, "in the third", route.quantile(0.005).Value-100, 1e-6*math.Ln2, 1e-5)
}

func TestRetriesWithLatency(t *testing.T) {
	for _, c := range []struct{ again, latency float64 }{{0.3, 0.5}, {0.3, 1e5}, {0.95, 3}, {0.95, 100}} {
		route := line(1, queueOf(1, 2, 1, 1))
		route.steps[0].Delay, route.moves[0] = c.latency, []chain.Move{to(0, c.again)}
		for _, share := range []float64{0.5, 1e-3} {
			x, tail := route.quantile(share).Value, 0.0
			for n := 1.0; n < 1000; n++ {
				tail += (1 - c.again) * math.Pow(c.again, n-1) * mathext.GammaIncRegComp(n, max(x-n*c.latency, 0))
			}
			near(t, "tail", tail, share, 1e-6)
		}
	}
}

func TestRetriesOfConstantTimeEndAtAnAtom(t *testing.T) {
	route := line(1, queueOf(1, 4, station.Infinite, 0))
	route.steps[0].Delay, route.moves[0] = 1, []chain.Move{to(0, 0.5)}
	slopes := make([]float64, 1)
	near(t, "seven tries", route.time().Quantile(0.01, 1, slopes).Value, 7*1.25, 1e-15)
	near(t, "slope", slopes[0], -7*0.25, 1e-15)
}

// Lindley's recursion gives the waits at one server without any queueing formula.
func TestMixedWorkMatchesLindley(t *testing.T) {
	for _, scv := range []float64{0, 0.5, 3} {
		q := queueOf(0.2, 1, 1, scv, 0.9, 1, 0.1, 15)
		route := trip{queues: []station.Queue{q}, steps: []Step{{0, 1, 0}, {0, 15, 0}}, moves: make([][]chain.Move, 2), entries: []chain.Move{to(0, 0.9), to(1, 0.1)}}
		random := rand.New(rand.NewPCG(6, 6))
		delays, wait := make([]float64, 600_000), 0.0
		for i := range delays {
			service := 1.0
			if random.Float64() < 0.1 {
				service = 15
			}
			if scv > 0 {
				service *= distuv.Gamma{Alpha: 1 / scv, Beta: 1 / scv, Src: random}.Rand()
			}
			delays[i] = wait + service
			wait = max(0, delays[i]-random.ExpFloat64()/q.Arrivals)
		}
		slices.Sort(delays)
		for _, share := range []float64{0.7, 0.2, 0.03} {
			near(t, "delay", route.quantile(share).Value, delays[int((1-share)*float64(len(delays)))], 0.04)
		}
	}
}

// With many different latencies the shifts stay in the transform.
func TestTooManyLatenciesToSplit(t *testing.T) {
	const stages = 14
	route := trip{queues: []station.Queue{queueOf(1, 2, 1, 1)}, steps: []Step{{0, 1, 0}}, moves: [][]chain.Move{nil}, entries: []chain.Move{to(0, 1)}}
	for i := range stages {
		route.steps = append(route.steps, Step{NoQueue, 0, 0}, Step{NoQueue, 0, math.Ldexp(0.001, i)})
		route.moves = append(route.moves, route.entries, route.entries)
		route.entries = []chain.Move{to(2*i+1, 0.5), to(2*i+2, 0.5)}
	}
	if !route.journey().blurred {
		t.Fatal("the route was split")
	}
	x, tail := route.quantile(0.01).Value, 0.0
	for k := range 1 << stages {
		tail += min(1, math.Exp(0.001*float64(k)-x)) / (1 << stages)
	}
	near(t, "tail", tail, 0.01, 1e-6)
}

func TestExcessHasTheSignAndSlopesOfTheQuantile(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for i := range 100 {
		queues := make([]station.Queue, 1+random.IntN(4))
		for q := range queues {
			queues[q] = anyStation(random)
		}
		route := anyTrip(random, queues, i%10 == 0, 0.3)
		if i%3 == 0 {
			for s := range route.steps {
				route.steps[s].Work, route.steps[s].Delay = 0, 0
			}
		}
		route.rough = true
		journey, share := route.journey(), pick(random, 0.5, 0.05, 0.001)
		value := journey.At(queues).Quantile(share, 1, nil).Value
		for _, limit := range []float64{journey.latency + (value-journey.latency)/500 + 1e-3, value*(1-1e-6) + 1e-9, value*1.2 + 1e-9} {
			slopes := make([]float64, len(queues))
			if excess := journey.At(queues).Excess(share, limit, slopes); excess > 0 != (value > limit) {
				t.Errorf("route %d: excess is %g for %g against %g", i, excess, value, limit)
			}
			checkSlopes(t, "excess", queues, slopes, func(moved []station.Queue) float64 { return journey.At(moved).Excess(share, limit, nil) })
		}
	}
}

// Light loads on constant service give the sharpest jumps and kinks.
func TestRoughQuantilesAreCloseAndKnowWhenTheyAreNotExact(t *testing.T) {
	random, worst := rand.New(rand.NewPCG(12, 12)), 0.0
	for i := range 60 {
		queues := make([]station.Queue, 2+random.IntN(2))
		for q := range queues {
			queues[q] = queueOf(pick(random, 0.02, 0.2, 0.7), 1+random.Float64(), 1, pick(random, 0, 0, 0.3))
		}
		route, share := anyTrip(random, queues, i%2 == 0, 0.2), pick(random, 0.5, 0.1, 0.01)
		precise := route.quantile(share)
		route.rough = true
		rough := route.quantile(share)
		off := math.Abs(rough.Value/precise.Value - 1)
		if worst = max(worst, off); off > 0.02 || off > 1e-4+precise.Error && rough.Error <= 1e-5 {
			t.Errorf("draw %d: %+v against %+v", i, rough, precise)
		}
	}
	t.Logf("the largest error is %.2g", worst)
}

// The worst case: nearly all jobs take one constant time, on a loop that keeps it in the transform.
func TestRoughQuantileOnAJump(t *testing.T) {
	route := line(1, queueOf(0.01, 1, 1, 0), queueOf(0.01, 1, 1, 2))
	route.moves, route.rough = [][]chain.Move{{to(1, 0.01)}, {to(0, 0.5)}}, true
	for _, share := range []float64{0.9, 0.5, 0.05} {
		q := route.quantile(share)
		if near(t, "quantile", q.Value, 1, 0.01); q.Error < 1e-5 && math.Abs(q.Value-1) > 1e-4 {
			t.Errorf("%+v passes for exact", q)
		}
	}
}

func TestEndlessRatesLeaveLatency(t *testing.T) {
	route := line(1, queueOf(1, math.Inf(1), 1, 1), queueOf(1, math.Inf(1), 3, 0), queueOf(1, math.Inf(1), 1, 2), queueOf(1, 1e100, 1, 1))
	route.steps[1].Delay = 7
	near(t, "delay", route.quantile(0.01).Value, 7, 1e-14)
}

func benchmarkPath(b *testing.B, scv float64, measure func(*Time, float64)) {
	route := line(1, queueOf(7, 10, 1, scv), queueOf(5, 9, 1, scv), queueOf(9, 12, 1, scv), queueOf(2, 6, 1, scv))
	route.rough = scv != 1
	journey, limit := route.journey(), 1.3*route.quantile(0.01).Value
	for b.Loop() {
		measure(journey.At(route.queues), limit)
	}
}

func BenchmarkPercentileOfFourHops(b *testing.B) {
	slopes := make([]float64, 4)
	for name, scv := range map[string]float64{"exponential": 1, "constant": 0} {
		b.Run(name+"/value", func(b *testing.B) {
			benchmarkPath(b, scv, func(t *Time, limit float64) { t.Quantile(0.01, limit, nil) })
		})
		b.Run(name+"/slopes", func(b *testing.B) {
			benchmarkPath(b, scv, func(t *Time, limit float64) { t.Excess(0.01, limit, slopes) })
		})
	}
}
