package dist

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headroom/headroom/internal/queueing/numeric"
	"github.com/headroom/headroom/internal/queueing/station"
)

// queueOf makes a queue with the given offered load; works are pairs of share and work.
func queueOf(arrivals, rate float64, servers int, scv float64, works ...float64) station.Queue {
	load := &station.Load{}
	if works == nil {
		load.Add(arrivals, 1)
	}
	for i := 0; i < len(works); i += 2 {
		load.Add(arrivals*works[i], works[i+1])
		load.Mix = append(load.Mix, station.Class{Share: works[i], Work: works[i+1]})
	}
	var kind station.Station = station.FCFS{ServiceSCV: scv}
	if servers == station.Infinite {
		kind = station.Delay{ServiceSCV: scv}
	}
	return station.Queue{Station: kind, Load: load, Size: station.Size{Rate: rate, Servers: servers}}
}

// anyStation draws a queue of any kind, with one visit a second.
func anyStation(random *rand.Rand) station.Queue {
	var works []float64
	if random.IntN(3) == 0 {
		works = []float64{0.9, 1, 0.1, 2 + 10*random.Float64()}
	}
	servers := []int{1, 1, 1, 2, 7, station.Infinite}[random.IntN(6)]
	q := queueOf(1, 1, servers, []float64{0, 0.3, 1, 1, 4}[random.IntN(5)], works...)
	q.Rate = q.Work / (0.05 + 0.85*random.Float64()) / float64(max(servers, 1))
	return q
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func logFactorial(k int) float64 {
	log, _ := math.Lgamma(float64(k + 1))
	return log
}

// recursion returns P(L = 0), P(L = 1) … by level crossing or the birth-death equations.
func recursion(q station.Queue, size int) []float64 {
	pmf, offered, rho := make([]float64, size), q.Offered(), q.Utilization()
	if q.Servers == 1 {
		more := arrivalsAbove(q, size)
		pmf[0] = 1 - rho
		for n := 1; n < size; n++ {
			pmf[n] = pmf[0] * more[n-1]
			for j := 1; j < n; j++ {
				pmf[n] += pmf[j] * more[n-j]
			}
			pmf[n] /= 1 - more[0]
		}
		return pmf
	}
	term, total := 1.0, 0.0
	for k := 0; k < size && (q.Servers == station.Infinite || k < q.Servers); k++ {
		pmf[k], total, term = term, total+term, term*offered/float64(k+1)
	}
	if q.Servers != station.Infinite {
		full := term / (1 - rho)
		total += full
		fast := q
		fast.Size = station.Size{Rate: q.Rate * float64(q.Servers), Servers: 1}
		for waiting, probability := range recursion(fast, size)[1 : size-q.Servers+1] {
			pmf[q.Servers+waiting] = full * probability / rho
		}
	}
	for k := range pmf {
		pmf[k] /= total
	}
	return pmf
}

// arrivalsAbove returns the probabilities of more than 0, 1 … arrivals during a service.
func arrivalsAbove(q station.Queue, size int) []float64 {
	more := make([]float64, size+5000)
	for _, c := range q.Classes() {
		mean := q.Arrivals * c.Work / q.Rate
		term := math.Exp(-mean)
		if q.Station.SCV() > 0 {
			term = math.Pow(1+mean*q.Station.SCV(), -1/q.Station.SCV())
		}
		for k := range more {
			term *= mean * (1 + float64(k)*q.Station.SCV()) / (1 + mean*q.Station.SCV()) / float64(k+1)
			more[k] += c.Share * term
		}
	}
	for k := len(more) - 2; k >= 0; k-- {
		more[k] += more[k+1]
	}
	return more
}

func convolved(queues []station.Queue, size int) []float64 {
	pmf := recursion(queues[0], size)
	for _, q := range queues[1:] {
		next, other := make([]float64, size), recursion(q, size)
		for i, p := range pmf {
			for j := range size - i {
				next[i+j] += p * other[j]
			}
		}
		pmf = next
	}
	return pmf
}

func TestPopulationMatchesRecursionAndConvolution(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 60 {
		queues := make([]station.Queue, 1+random.IntN(3))
		for i := range queues {
			queues[i] = anyStation(random)
		}
		p, pmf := NewPopulation(queues...), convolved(queues, 600)
		for _, k := range []int{1, 2, 3, 6, 17, 40, 130} {
			if pmf[k] < 1e-280 {
				continue
			}
			near(t, "P(N = k)", math.Exp(p.LogProbability(k, nil)), pmf[k], 1e-8)
			near(t, "crossing", math.Exp(p.Crossing(k, nil)), pmf[k-1]/pmf[0], 1e-8)
			below, beyond := 0.0, 0.0
			for j := range k {
				below += pmf[j]
			}
			for _, probability := range pmf[k:] {
				beyond += probability
			}
			if below < 0.9999 {
				beyond = 1 - below
			} else if pmf[len(pmf)-1] > 1e-11*beyond {
				continue
			}
			near(t, "P(N ≥ k)", p.Overflow(k, nil).Probability(), beyond, 1e-8)
		}
	}
}

func TestPopulationSlopes(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 150 {
		queues := []station.Queue{queueOf(0, 0, 1, 1)}
		for range 1 + random.IntN(3) {
			queues = append(queues, anyStation(random))
		}
		buffer := []int{1, 2, 5, 30, 2000}[random.IntN(5)]
		for name, figure := range map[string]func(*Population, []float64) float64{
			"hazard":   func(p *Population, slopes []float64) float64 { return p.Overflow(buffer, slopes).Hazard() },
			"crossing": func(p *Population, slopes []float64) float64 { return p.Crossing(buffer, slopes) },
		} {
			slopes := make([]float64, len(queues))
			figure(NewPopulation(queues...), slopes)
			checkSlopes(t, name, queues, slopes, func(moved []station.Queue) float64 { return figure(NewPopulation(moved...), nil) })
		}
	}
}

func checkSlopes(t *testing.T, name string, queues []station.Queue, slopes []float64, figure func([]station.Queue) float64) {
	t.Helper()
	const step = 2e-5
	for i := range queues {
		up, down := slices.Clone(queues), slices.Clone(queues)
		up[i].Rate *= math.Exp(step)
		down[i].Rate *= math.Exp(-step)
		if want := (figure(up) - figure(down)) / (2 * step); !(math.Abs(slopes[i]-want) <= 2e-4*(1+math.Abs(want))) {
			t.Errorf("slope of %s at queue %d of %d (%+v) is %g, want %g", name, i, len(queues), queues[i], slopes[i], want)
		}
	}
}

// Equal M/M/1 queues hold a negative binomial number of jobs.
func TestManyEqualQueues(t *testing.T) {
	for _, c := range []struct {
		queues, k int
		rho       float64
	}{{2, 1000, 0.5}, {3, 1_000_000, 0.9995}, {10_000, 11_000, 0.5}, {10_000, 16_000, 0.5}, {10_000, 1_000_000, 0.989}, {10_000, 20, 0.5}, {5, 3, 1e-60}} {
		p := NewPopulation(slices.Repeat([]station.Queue{queueOf(c.rho, 1, 1, 1)}, c.queues)...)
		logPMF := func(k int) float64 {
			return logFactorial(k+c.queues-1) - logFactorial(k) - logFactorial(c.queues-1) +
				float64(c.queues)*math.Log1p(-c.rho) + float64(k)*math.Log(c.rho)
		}
		near(t, "log P(N = k)", p.LogProbability(c.k, nil), logPMF(c.k), 1e-9)
		tail := math.Inf(-1)
		for k := c.k; logPMF(k) > tail-45; k++ {
			tail = numeric.LogSum(tail, logPMF(k))
		}
		near(t, "P(N ≥ k)", p.Overflow(c.k, nil).Probability(), math.Exp(tail), 1e-7)
	}
}

func TestHundredThousandServers(t *testing.T) {
	q := queueOf(99_000, 1, 100_000, 1)
	p := NewPopulation(q)
	near(t, "P(N ≥ s)", p.Overflow(q.Servers, nil).Probability(), station.ErlangC(float64(q.Servers), q.Offered()).Value, 1e-8)
	for _, buffer := range []int{98_000, 99_500, 99_999} {
		want := station.ErlangC(float64(q.Servers), q.Offered()).Value
		term := want * (1 - q.Utilization())
		for k := q.Servers; k > buffer; k-- {
			term *= float64(k) / q.Offered()
			want += term
		}
		near(t, "P(N ≥ k)", p.Overflow(buffer, nil).Probability(), want, 1e-8)
	}
}

// Service that is all but exponential must give all but the exponential distribution.
func TestGeneralServiceMeetsExponential(t *testing.T) {
	for _, servers := range []int{1, 12} {
		for buffer, rho := range map[int]float64{20: 0.5, 900: 0.5, 1_000_000: 0.9995} {
			exact := NewPopulation(queueOf(rho*float64(servers), 1, servers, 1)).Overflow(buffer, nil)
			general := NewPopulation(queueOf(rho*float64(servers), 1, servers, 1+1e-12)).Overflow(buffer, nil)
			near(t, "overflow", general.Probability(), exact.Probability(), 1e-6)
		}
	}
}

func TestVeryVariableService(t *testing.T) {
	for _, q := range []station.Queue{queueOf(0.01, 1, 1, 100), queueOf(0.5, 1, 1, 100), queueOf(0.1, 1, 1, 1, 0.9999, 1, 0.0001, 900)} {
		pmf := recursion(q, 1200)
		for _, k := range []int{2, 50, 900} {
			near(t, "P(N = k)", math.Exp(NewPopulation(q).LogProbability(k, nil)), pmf[k], 1e-6)
		}
	}
}

func TestDecayOfConstantService(t *testing.T) {
	q := queueOf(0.7, 1, 1, 0)
	pmf := recursion(q, 100)
	load, queues := NewPopulation(q, queueOf(0.4, 1, 1, 1), queueOf(9, 1, station.Infinite, 1), q).Decay()
	near(t, "load", load, pmf[99]/pmf[98], 1e-9)
	if queues != 2 {
		t.Errorf("%d queues share the load, want 2", queues)
	}
}

func BenchmarkOverflow10000Queues(b *testing.B) {
	random := rand.New(rand.NewPCG(3, 3))
	queues, slopes := make([]station.Queue, 10_000), make([]float64, 10_000)
	for i := range queues {
		queues[i] = queueOf(0.3+0.6*random.Float64(), 1, 1, 1)
	}
	for b.Loop() {
		NewPopulation(queues...).Overflow(25_000, slopes)
	}
}
