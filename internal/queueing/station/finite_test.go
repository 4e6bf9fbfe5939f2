package station

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

var endless = math.Inf(1)

func (q Queue) as(kind Station) Queue {
	q.Station = kind
	return q
}

// shedder is M/M/s with a service time of 1, a waiting room and a mean patience.
type shedder struct {
	arrivals       float64
	servers        int
	room, patience float64
}

func (s shedder) queue() Queue {
	return simple(s.arrivals, 1, s.servers, 1).as(Finite{ServiceSCV: 1, Room: s.room, Patience: s.patience})
}

// law solves the balance equations one state after another, in numbers that cannot overflow.
func (s shedder) law() []float64 {
	weights := []*big.Float{big.NewFloat(1).SetPrec(128)}
	// These are binary exponents: the highest of all weights, and of those with no server free.
	peak, busyPeak := 0, math.MinInt32/2
	for n := 1; float64(n-s.servers) <= s.room && weights[n-1].MantExp(nil) > busyPeak-80; n++ {
		leaving := float64(min(n, s.servers)) + float64(max(n-s.servers, 0))/s.patience
		weight := new(big.Float).Mul(weights[n-1], big.NewFloat(s.arrivals))
		weights = append(weights, weight.Quo(weight, big.NewFloat(leaving)))
		if peak = max(peak, weight.MantExp(nil)); n >= s.servers {
			busyPeak = max(busyPeak, weight.MantExp(nil))
		}
	}
	law := make([]float64, len(weights))
	for n, weight := range weights {
		law[n], _ = weight.SetMantExp(weight, -peak).Float64()
	}
	floats.Scale(1/floats.Sum(law), law)
	return law
}

var shedders = []shedder{
	{0.5, 1, 0, endless}, {10, 14, 0, endless}, {3, 60, 0, endless}, {99_500, 100_000, 0, endless}, {1e9, 100_000, 0, endless},
	{0.9, 1, 5, endless}, {1, 1, 7, endless}, {4, 4, 3000, endless}, {4 + 4e-12, 4, 50, endless}, {1e6, 2, 10, endless}, {1.5, 1, 100_000, endless},
	{97_000, 100_000, 20, endless}, {100_000, 100_000, 100_000, endless}, {300_000, 100_000, 500, endless},
	{9, 10, endless, 2}, {0.01, 3, endless, 1e4}, {50, 5, endless, 1e-6}, {12, 10, 4, 0.5}, {2000, 10, endless, 30},
	{99_000, 100_000, endless, 0.5}, {150_000, 100_000, endless, 1}, {150_000, 100_000, 30_000, 1}, {1.001, 1, endless, 3e7},
}

// The loss is counted here by the rate at which jobs leave unserved, and not by following one.
func TestQueuesThatShedMatchTheirBalanceEquations(t *testing.T) {
	for _, s := range shedders {
		t.Run(fmt.Sprint(s), func(t *testing.T) {
			var loss, waiting, jobs, busy, served, wait, square, ahead, spread float64
			for n, p := range s.law() {
				queued := float64(max(n-s.servers, 0))
				loss, jobs, busy = loss+p*queued/s.patience/s.arrivals, jobs+p*float64(n), busy+p*float64(min(n, s.servers))
				if n < s.servers {
					served += p
					continue
				}
				if waiting += p; queued == s.room {
					loss += p
					continue
				}
				leaving := float64(s.servers) + (queued+1)/s.patience
				ahead, spread, p = ahead+1/leaving, spread+1/leaving/leaving, p*float64(s.servers)/leaving
				served, wait, square = served+p, wait+p*ahead, square+p*(spread+ahead*ahead)
			}
			q := s.queue()
			mean, variance := q.Wait()
			near(t, "the loss", q.Loss(), loss, 1e-8)
			near(t, "the probability of waiting", q.Station.WaitProbability(q).Value, waiting, 1e-8)
			near(t, "the utilization", q.Utilization(), busy/float64(s.servers), 1e-8)
			near(t, "the mean number of jobs", q.MeanJobs(), jobs, 1e-8)
			near(t, "the mean wait", mean, wait/served, 1e-8)
			near(t, "its variance", variance, square/served-wait*wait/served/served, 1e-6)
		})
	}
}

func TestErlangBHoldsForAnyService(t *testing.T) {
	q := simple(10, 1, 14, 7).as(Finite{ServiceSCV: 7, Patience: endless})
	poisson := distuv.Poisson{Lambda: 10}
	near(t, "the loss", q.Loss(), poisson.Prob(14)/poisson.CDF(14), 1e-12)
}

// Where waiting jobs give up as fast as they would be served, all leave at one rate, as at M/M/∞.
func TestErlangAWithPatienceLikeServiceIsPoisson(t *testing.T) {
	q := shedder{48, 50, endless, 1}.queue()
	for _, k := range []int{30, 50, 70} {
		near(t, fmt.Sprintf("P(L ≥ %d)", k), math.Exp(q.Station.JobCount(q).Tail(k).Log.Value), distuv.Poisson{Lambda: 48}.Survival(float64(k-1)), 1e-9)
	}
}

// evolve steps a chain's backward equation f′ = change(f) over a time, by uniformization.
// No state is left faster than at the given rate.
func evolve(f []float64, time, fastest float64, change func(f []float64, n int) float64) []float64 {
	steps, mean := distuv.Poisson{Lambda: fastest * time}, make([]float64, len(f))
	for k := 0.0; k < steps.Lambda+10*steps.StdDev()+20; k++ {
		next, weight := make([]float64, len(f)), steps.Prob(k)
		for n := range f {
			mean[n], next[n] = mean[n]+weight*f[n], f[n]+change(f, n)/fastest
		}
		f = next
	}
	return mean
}

func TestTheShareAnsweredInTimeMatchesAChain(t *testing.T) {
	for _, c := range []struct {
		shedder
		limit float64
	}{
		{shedder{9, 10, endless, 2}, 0.3}, {shedder{30, 10, 12, 0.7}, 0.6}, {shedder{0.9, 1, 5, endless}, 3},
		{shedder{2, 2, 700, endless}, 200}, {shedder{2.01, 2, 900, endless}, 400}, {shedder{1.98, 2, 900, endless}, 300}, {shedder{60, 2, 600, endless}, 310},
	} {
		// inTime[j] is the chance that a job which needs j departures starts within the limit.
		law, s := c.law(), float64(c.servers)
		inTime := make([]float64, len(law)-c.servers)
		inTime[0] = 1
		inTime = evolve(inTime, c.limit, s+float64(len(inTime))/c.patience, func(f []float64, j int) float64 {
			if j == 0 {
				return 0
			}
			return (s+float64(j-1)/c.patience)*(f[j-1]-f[j]) - f[j]/c.patience
		})
		late := 1.0
		for n, p := range law[:len(law)-1] {
			late -= p * inTime[max(n-c.servers+1, 0)]
		}
		near(t, fmt.Sprint("the share that is late at ", c), tail(c.queue().VisitTime(), 0, c.limit), late, 1e-6)
	}
}

// lossAtOneServer is that of M/G/1/K with gamma service, from the chain of what departures leave behind.
func lossAtOneServer(rho, scv float64, room int) float64 {
	// more[k] is the probability of more than k arrivals during one service.
	more, exactly := make([]float64, 2000), []float64{math.Pow(1+scv*rho, -1/scv)}
	for k := 1.0; len(exactly) <= len(more); k++ {
		exactly = append(exactly, exactly[len(exactly)-1]*rho*(1+(k-1)*scv)/(1+scv*rho)/k)
	}
	for k := range more {
		more[k] = floats.Sum(exactly[k+1:])
	}
	left := []float64{1}
	for n := 1; n <= room; n++ {
		up := more[n-1]
		for i := 1; i < n; i++ {
			up += left[i] * more[n-i]
		}
		left = append(left, up/exactly[0])
	}
	return 1 - 1/(1/floats.Sum(left)+rho)
}

// The error does not grow with the room, down to the losses at which the chain runs out of digits.
func TestLossWithOtherServiceComesNearMG1K(t *testing.T) {
	for _, scv := range []float64{1e-6, 0.3, 4} {
		for rho, tolerance := range map[float64]float64{0.3: 0.65, 0.5: 0.25, 0.8: 0.11, 1: 0.1, 1.5: 0.1, 10: 0.01} {
			for _, room := range []int{1, 3, 10, 40} {
				want := lossAtOneServer(rho, scv, room)
				got := simple(rho, 1, 1, scv).as(Finite{ServiceSCV: scv, Room: float64(room), Patience: endless}).Loss()
				if want > 1e-11 {
					near(t, fmt.Sprintf("the loss at scv %g, load %g and room %d", scv, rho, room), got, want, tolerance)
				}
			}
		}
	}
}

func TestEndlessPatienceChangesNothing(t *testing.T) {
	for _, servers := range []int{1, 8} {
		plain := simple(0.97*float64(servers), 1, servers, 4)
		want, _ := plain.Wait()
		got, _ := plain.as(Finite{ServiceSCV: 4, Room: endless, Patience: 1e7}).Wait()
		near(t, fmt.Sprint("the wait at ", servers), got, want, 1e-3)
	}
}
