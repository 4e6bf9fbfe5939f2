package evaluate

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model/result"
)

// Busiest returns, for each queue, the first case that brings it the most work.
func Busiest(sys *network.System) []int32 {
	busiest, most := make([]int32, len(sys.Queues)), make([]float64, len(sys.Queues))
	for i, c := range sys.Cases {
		for q := range c.Loads {
			// The margin keeps rounding from naming a failure that changes nothing here.
			if c.Loads[q].Work > most[q]*(1+1e-12) {
				busiest[q], most[q] = int32(i), c.Loads[q].Work
			}
		}
	}
	return busiest
}

func (d Design) queues() []result.Queue {
	sys, exactness := d.Set.System, exactnessByCase{Design: d}
	rows, exits := make([]result.Queue, len(sys.Queues)), map[int32][]float64{}
	var store figures
	for i, index := range Busiest(sys) {
		c, visit := sys.Cases[index], sys.Visits[i]
		if exits[index] == nil {
			exits[index] = exitRates(sys, c)
		}
		// The plain visit's work turns packets into bits, and leaves jobs as they are.
		q := sys.Queue(c, int32(i), d.Sizes)
		wait, _ := q.Wait()
		service, jobs := visit.Work/q.Rate, 0.0
		if q.Arrivals > 0 {
			service = q.Work / q.Arrivals / q.Rate
			jobs = q.Arrivals * (wait + service)
		}
		rows[i] = result.Queue{
			Name: sys.Queues[i].Name, Resource: sys.Resources[sys.Queues[i].Resource].Name, Scenario: c.Name,
			ArrivalRate: q.Arrivals * visit.Work, ExitRate: exits[index][i] * visit.Work,
			Utilization: store.of(q.Utilization()), MeanJobs: store.of(jobs), MeanWait: store.of(wait),
			MeanDelay: store.of(wait + service + visit.Delay), Accuracy: constraint.Label(exactness.of(index).Mean(int32(i))),
		}
	}
	return rows
}

// exitRates returns the jobs a second that leave the network from each queue.
func exitRates(sys *network.System, c *network.Case) []float64 {
	exits := make([]float64, len(sys.Queues))
	var throughput []float64
	var spare network.Routing
	for g := range c.Groups {
		routing := c.Groups[g].RoutingIn(&spare)
		throughput = c.Throughput(&c.Groups[g], routing, throughput)
		addExits(exits, sys.Visits, routing.Chain, throughput)
	}
	return exits
}

func addExits(exits []float64, visits []network.Visit, routes *chain.Chain, throughput []float64) {
	for state, label := range routes.Labels {
		if q := visits[label].Queue; q != network.NoQueue && throughput[state] > 0 {
			exits[q] += throughput[state] * routes.Exit(int32(state))
		}
	}
}

func (d Design) peakUtilization(c *network.Case) *float64 {
	peak := 0.0
	for q := range int32(len(c.Loads)) {
		peak = math.Max(peak, d.Set.System.Queue(c, q, d.Sizes).Utilization())
	}
	return Figure(peak)
}
