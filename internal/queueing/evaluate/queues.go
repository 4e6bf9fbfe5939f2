package evaluate

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model/result"
)

// Busiest returns, for each queue, the first case that brings it the most work for what is in service.
func (d Design) Busiest() []int32 {
	sys := d.Set.System
	busiest, most := make([]int32, len(sys.Queues)), make([]float64, len(sys.Queues))
	for i, c := range sys.Cases {
		for q := range int32(len(c.Loads)) {
			// The margin keeps rounding from naming a failure that changes nothing here.
			if strain := d.Strain(c, q); strain > most[q]*(1+1e-12) {
				busiest[q], most[q] = int32(i), strain
			}
		}
	}
	return busiest
}

// Strain is the work a second at a queue, scaled up by the share of its size that does not serve.
func (d Design) Strain(c *network.Case, q int32) float64 {
	sys, work := d.Set.System, c.Loads[q].Work
	counts := d.Sizes[sys.Queues[q].Resource].WithRate(1)
	if serving := sys.InService(c, q, counts); serving != counts && work > 0 {
		return work * counts.Capacity() / serving.Capacity()
	}
	return work
}

func (d Design) queues(exactness exactnessByCase) []result.Queue {
	sys := d.Set.System
	rows, exits := make([]result.Queue, len(sys.Queues)), map[int32][]float64{}
	var store figures
	for i, index := range d.Busiest() {
		c, visit := sys.Cases[index], sys.Visits[i]
		if exits[index] == nil {
			exits[index] = exitRates(sys, c)
		}
		// The plain visit's work turns packets into bits, and leaves jobs as they are.
		q := sys.Queue(c, int32(i), d.Sizes)
		wait, service, jobs := q.MeanWaitOfAll(), visit.Work/q.Rate, float64(q.Copies())*q.MeanJobs()
		if q.Arrivals > 0 {
			service = q.Work / q.Arrivals / q.Rate
		}
		rows[i] = result.Queue{
			Name: sys.Queues[i].Name, Resource: sys.Resources[sys.Queues[i].Resource].Name, Scenario: c.Name,
			ArrivalRate: c.Loads[i].Arrivals * visit.Work, ExitRate: exits[index][i] * visit.Work,
			Utilization: store.of(q.Utilization()), MeanJobs: store.of(jobs), MeanWait: store.of(wait),
			MeanDelay: store.of(wait + service + visit.Delay), Accuracy: constraint.Label(exactness[index]().Mean(int32(i))),
		}
		if q.Station.Sheds() && q.Stable() {
			rows[i].Loss = store.of(q.Loss())
		}
	}
	return rows
}

// exitRates returns the jobs a second that leave the network from each queue, lost ones included.
func exitRates(sys *network.System, c *network.Case) []float64 {
	exits := make([]float64, len(sys.Queues))
	var throughput []float64
	var spare network.Routing
	for g := range c.Groups {
		routing := c.Groups[g].RoutingIn(&spare)
		throughput = c.Throughput(&c.Groups[g], routing, throughput)
		addExits(exits, c, sys.Visits, routing.Chain, throughput)
	}
	return exits
}

func addExits(exits []float64, c *network.Case, visits []network.Visit, routes *chain.Chain, throughput []float64) {
	for state, label := range routes.Labels {
		if q := visits[label].Queue; q != network.NoQueue && throughput[state] > 0 {
			exits[q] += throughput[state] * (c.Passing(label)*routes.Exit(int32(state)) + (1 - c.Passing(label)))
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
