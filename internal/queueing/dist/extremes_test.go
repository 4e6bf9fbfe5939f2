package dist

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headroom/headroom/internal/queueing/station"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// extremeStations draws queues from the far ends of what a model may say.
func extremeStations(random *rand.Rand) []station.Queue {
	queues, arrivals := make([]station.Queue, 1+random.IntN(3)), pick(random, 1e-6, 1, 1e9)
	for i := range queues {
		servers := pick(random, 1, 1, 1, 2, 300, station.Infinite)
		q := queueOf(arrivals, 1, servers, pick(random, 0, 1e-9, 1, 1, 300), pick(random, nil, nil, []float64{0.9999, 0.01, 0.0001, 1000})...)
		q.Rate = q.Work / float64(max(servers, 1)) / pick(random, 1e-90, 1e-9, 0.01, 0.5, 0.999, 0.999999)
		queues[i] = q
	}
	return queues
}

func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

// Several queues together may leave a rounding error of 1e-10 where one has a long thin tail.
func TestOverflowFallsWithTheBufferAtExtremes(t *testing.T) {
	random := rand.New(rand.NewPCG(10, 10))
	for i := range 300 {
		queues := extremeStations(random)
		p, slopes, previous := NewPopulation(queues...), make([]float64, len(queues)), math.Inf(1)
		for _, buffer := range []int{1, 2, 40, 310, 5000, 1_000_000} {
			hazard := p.Overflow(buffer, slopes).Hazard()
			if !finite(hazard, p.Crossing(buffer, nil)) || !finite(slopes...) || hazard > previous+1e-6 && (len(queues) == 1 || hazard > math.Log(1e-10)) {
				t.Errorf("draw %d: hazard at %d is %g after %g, with slopes %v, for %v", i, buffer, hazard, previous, slopes, queues)
			}
			previous = hazard
		}
	}
}

func TestQuantilesRiseWithThePercentileAtExtremes(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 11))
	for i := range 120 {
		queues := extremeStations(random)
		route := anyTrip(random, queues, i%4 == 0, 0.2)
		route.rough = true
		journey, slopes, previous := route.journey(), make([]float64, len(queues)), 0.0
		for _, share := range []float64{0.9999, 0.4, 0.01, 1e-7} {
			q := journey.At(queues).Quantile(share, 1, slopes)
			if !finite(q.Value, q.Error) || !finite(slopes...) || q.Value < previous*0.97 {
				t.Errorf("draw %d: quantile at %g is %+v after %g, with slopes %v, for %v", i, share, q, previous, slopes, queues)
			}
			previous = q.Value
		}
	}
}
