package station

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// simulatedWaits returns a sorted sample of the waits at a queue with two exponential
// classes. Each job takes the server that is free first (Kiefer and Wolfowitz).
func simulatedWaits(q Queue) []float64 {
	const jobs, every = 6_000_000, 40
	rng, freeAt, now := rand.New(rand.NewPCG(1, 2)), make([]float64, q.Servers), 0.0
	var waits []float64
	for job := range jobs {
		now += rng.ExpFloat64() / q.Arrivals
		class, server := q.Mix[0], floats.MinIdx(freeAt)
		if rng.Float64() < q.Mix[1].Share {
			class = q.Mix[1]
		}
		start := max(now, freeAt[server])
		if freeAt[server] = start + rng.ExpFloat64()*class.Work/q.Rate; job%every == 0 {
			waits = append(waits, start-now)
		}
	}
	slices.Sort(waits)
	return waits
}

// One job in a thousand is 300 times as long as the others. The law is judged by the share of
// jobs beyond each simulated percentile, since a percentile leaps where the short waits end.
func TestTheWaitBesideRareHugeJobsComesNearSimulation(t *testing.T) {
	for _, c := range []struct {
		servers  int
		arrivals float64
	}{{2, 0.6}, {2, 1.2}, {4, 2}} {
		q := mixed(FCFS{ServiceSCV: 1}, c.servers, Class{c.arrivals, 1, 0}, Class{c.arrivals / 1000, 300, 0})
		waits := simulatedWaits(q)
		for beyond, tolerance := range map[float64]float64{0.2: 0.45, 0.1: 0.45, 0.01: 1.4} {
			got, _, _ := q.VisitTime().Tail(0, waits[int((1-beyond)*float64(len(waits)))])
			near(t, fmt.Sprintf("at %+v, the share beyond the worst %g", c, beyond), got.Value, beyond, tolerance)
		}
	}
}
