package station

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// mixed returns a queue of rate 1 for some classes, whose Share holds their arrivals a second.
func mixed(kind Station, servers int, classes ...Class) Queue {
	load := &Load{}
	for _, c := range classes {
		load.Add(c.Share, c.Work)
	}
	for _, c := range classes {
		load.Mix = append(load.Mix, Class{c.Share / load.Arrivals, c.Work, c.Priority})
	}
	return Queue{kind, load, Size{Rate: 1, Servers: servers}}
}

func TestPrioritiesMatchCobham(t *testing.T) {
	// Those without a priority go last, and two classes may share one.
	classes := []Class{{0.1, 2, 7}, {0.05, 4, 0}, {0.3, 0.5, 1}, {0.2, 1, 7}}
	q := mixed(Priority{ServiceSCV: 3}, 1, classes...)
	residual := (0.1*4 + 0.05*16 + 0.3*0.25 + 0.2) * (1 + 3) / 2
	conserved := 0.0
	for i, stretch := range []float64{0.85 * 0.45, 0.45 * 0.25, 0.85, 0.85 * 0.45} {
		wait := q.Station.For(classes[i]).MeanWait(q).Value
		near(t, fmt.Sprint("the wait of ", classes[i]), wait, residual/stretch, 1e-12)
		conserved += classes[i].Share * classes[i].Work * wait
	}
	near(t, "the work that waits, which no order changes", conserved, 0.75*residual/0.25, 1e-12)

	for _, servers := range []int{3, 100_000} {
		s := float64(servers)
		spare := math.Sqrt(s)
		q := mixed(Priority{ServiceSCV: 1}, servers, Class{0.3 * s, 1, 1}, Class{0.7*s - spare, 1, 2})
		law := shedder{s - spare, servers, endless, endless}.law()
		waiting := floats.Sum(law[servers:])
		near(t, "the first class's wait", q.Station.For(q.Mix[0]).MeanWait(q).Value, waiting/(0.7*s), 1e-8)
		near(t, "the second class's wait", q.Station.For(q.Mix[1]).MeanWait(q).Value, waiting/(0.7*spare), 1e-8)
	}
}

// A job of the last class waits until the queue that it found, and all better jobs that come
// meanwhile, have started: a random walk to 0.
func TestTheLastPrioritysWaitMatchesARandomWalk(t *testing.T) {
	const servers, better, own, limit = 3, 1.5, 0.9, 4.0
	law := shedder{better + own, servers, endless, endless}.law()
	late := slices.Repeat([]float64{1}, len(law))
	late[0] = 0
	late = evolve(late, limit, servers+better, func(f []float64, j int) float64 {
		if j == 0 {
			return 0
		}
		return servers*(f[j-1]-f[j]) + better*(f[min(j+1, len(f)-1)]-f[j])
	})
	q := mixed(Priority{ServiceSCV: 1}, servers, Class{better, 1, 1}, Class{own, 1, 2})
	got := tail(q.as(q.Station.For(q.Mix[1])).VisitTime(), 0, limit)
	near(t, "P(wait > 4)", got, floats.Dot(law[servers:], late[1:len(law)-servers+1]), 1e-6)
}

func TestSharingMatchesClosedForms(t *testing.T) {
	for _, rho := range []float64{1e-4, 0.5, 0.9999} {
		mean, variance := simple(rho, 1, 1, 1).as(Shared{ServiceSCV: 1}).Wait()
		near(t, "the mean delay", 1+mean, 1/(1-rho), 1e-10)
		near(t, "the variance of delay", 1+variance, (2+rho)/(2-rho)/(1-rho)/(1-rho), 1e-10)
	}
	// The number of jobs is that of M/M/s whatever the service, and each stays in proportion to its work.
	for _, servers := range []int{4, 100_000} {
		offered := float64(servers) - math.Sqrt(float64(servers))/2
		jobs := 0.0
		for n, p := range (shedder{offered, servers, endless, endless}).law() {
			jobs += float64(n) * p
		}
		q := mixed(Shared{ServiceSCV: 9}, servers, Class{offered / 2, 1, 0}, Class{offered / 40, 20, 0})
		near(t, "the mean number of jobs", q.MeanJobs(), jobs, 1e-9)
		near(t, "the wait of the long jobs", q.Station.For(q.Mix[1]).MeanWait(q).Value, 20*(jobs/offered-1), 1e-7)
	}
}

func TestTheDelayUnderSharingMatchesAChain(t *testing.T) {
	for _, c := range []struct {
		arrivals float64
		servers  int
		limit    float64
	}{{0.8, 1, 30}, {0.05, 1, 5}, {3.6, 4, 12}, {190, 200, 5}} {
		law := shedder{c.arrivals, c.servers, endless, endless}.law()
		staying := evolve(slices.Repeat([]float64{1}, len(law)), c.limit, c.arrivals+float64(c.servers), func(f []float64, others int) float64 {
			each := min(1, float64(c.servers)/float64(others+1))
			return c.arrivals*(f[min(others+1, len(f)-1)]-f[others]) + each*float64(others)*(f[max(others-1, 0)]-f[others]) - each*f[others]
		})
		q := simple(c.arrivals, 1, c.servers, 1).as(Shared{ServiceSCV: 1})
		near(t, fmt.Sprint("the tail at ", c), tail(q.VisitTime(), 1, c.limit), floats.Dot(law, staying), 1e-5)
	}
}

// The wait at GI/M/1 is σ/(1−σ) service times, where σ = A*(1−σ) is the chance of waiting.
func TestBurstyArrivalsComeNearGIM1(t *testing.T) {
	for _, c := range []struct{ gapSCV, rho, waitError, chanceError float64 }{
		{0, 0.5, 0.31, 0.65}, {0, 0.8, 0.06, 0.14}, {4, 0.5, 0.03, 0.11}, {4, 0.8, 0.01, 0.04}, {4, 0.99, 0.001, 0.003}, {16, 0.8, 0.04, 0.03},
	} {
		sigma := 0.0
		for range 20_000 {
			less1, _ := gammaTransform(complex((1-sigma)/c.rho, 0), c.gapSCV)
			sigma = 1 + real(less1)
		}
		q := simple(c.rho, 1, 1, 1)
		q.Burstiness = c.gapSCV - 1
		wait, _ := q.Wait()
		near(t, fmt.Sprint("the wait at ", c), wait, sigma/(1-sigma), c.waitError)
		near(t, fmt.Sprint("the chance of waiting at ", c), q.Station.WaitProbability(q).Value, sigma, c.chanceError)
	}
}
