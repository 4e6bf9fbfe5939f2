package station

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func simple(arrivals, rate float64, servers int, scv float64) Queue {
	load := &Load{}
	load.Add(arrivals, 1)
	var kind Station = FCFS{ServiceSCV: scv}
	if servers == Infinite {
		kind = Delay{ServiceSCV: scv}
	}
	return Queue{Station: kind, Load: load, Size: Size{Rate: rate, Servers: servers}}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestWaitMatchesClosedForms(t *testing.T) {
	mean, variance := simple(3, 4, 1, 1).Wait()
	near(t, "M/M/1 mean", mean, 0.75, 1e-14)
	near(t, "M/M/1 variance", variance, 0.75*(2-0.75), 1e-14)

	// With constant service d, the variance is the squared mean plus ρd²/(3(1−ρ)).
	mean, variance = simple(0.5, 1, 1, 0).Wait()
	near(t, "M/D/1 mean", mean, 0.5, 1e-14)
	near(t, "M/D/1 variance", variance, 0.25+1.0/3, 1e-14)

	if mean, _ := simple(5, 1, Infinite, 3).Wait(); mean != 0 {
		t.Errorf("a pure delay has a wait of %g", mean)
	}
	if mean, _ := simple(4, 2, 2, 1).Wait(); !math.IsInf(mean, 1) {
		t.Errorf("a saturated queue has a wait of %g", mean)
	}
}

// Erlang's B formula is a Poisson probability over a Poisson sum.
func TestErlangCAndEmptyMatchPoissonSums(t *testing.T) {
	for _, c := range []struct {
		offered float64
		servers int
	}{{1.8, 2}, {10, 14}, {487, 500}, {99_500, 100_000}, {30, 100}, {3, 120}, {90_000, 95_000}} {
		q, poisson, s := simple(c.offered, 1, c.servers, 1), distuv.Poisson{Lambda: c.offered}, float64(c.servers)
		blocked, rho := poisson.Prob(s)/poisson.CDF(s), c.offered/s
		near(t, "Erlang C", ErlangC(s, c.offered).Value, blocked/(1-rho*(1-blocked)), 1e-7)
		near(t, "−log π(0)", q.Station.LogEmpty(q).Value, c.offered+math.Log(poisson.CDF(s-1)+poisson.Prob(s)/(1-rho)), 1e-9)
	}
	near(t, "published P(wait)", ErlangC(14, 10).Value, 0.17413193, 1e-7)
}
