package evaluate

import (
	"fmt"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Given returns the given capacities, or those that run today if they are nil. A
// resource without traffic needs none. The error names each other that has none.
func (d Design) Given(capacities map[string]model.Capacity) ([]station.Size, error) {
	sys := d.Set.System
	sizes, peaks := make([]station.Size, len(sys.Resources)), sys.Peaks
	var unknown []string
	for i, r := range sys.Resources {
		capacity, known := capacities[r.Name]
		if capacities == nil {
			capacity, known = r.Today()
		}
		if !(capacity.Rate >= 0) || capacity.Servers < 0 || capacity.Servers > model.MaxServers || capacity.Replicas < 0 || capacity.Replicas > model.MaxServers {
			return nil, model.Problems{{Place: r.Name, Cause: fmt.Sprintf("%d servers of rate %g are no capacity", capacity.Servers, capacity.Rate),
				Remedy: fmt.Sprintf("give a rate of 0 or more, and at most %d servers and replicas", model.MaxServers)}}
		}
		if isLeftOut(sys, i) {
			capacity = model.Capacity{}
		}
		if !known && peaks[i] > 0 {
			unknown = append(unknown, r.Name)
		}
		sizes[i] = d.Tariffs[i].Size(capacity)
	}
	switch {
	case len(unknown) == 0:
		return sizes, nil
	case capacities == nil:
		return nil, model.Problems{{Place: sys.Network.Name, Cause: "the model does not say what runs today at " + Some(unknown),
			Remedy: "give each a `current` or a `rate`, or evaluate a stored design with --design"}}
	}
	return nil, model.Problems{{Place: sys.Network.Name, Cause: "the design has no capacity for " + Some(unknown),
		Remedy: "use a design that was made for this topology, or optimize again"}}
}

// counts returns a size's servers and replicas as a result has them: none of what may be
// idle if nothing is bought.
func counts(r *model.Resource, size station.Size) (servers, replicas *int) {
	if size.Rate == 0 && r.Servers.MayBeIdle {
		servers = new(0)
	} else if size.Servers != station.Infinite {
		servers = new(size.Servers)
	}
	if size.Rate == 0 && r.Replicas.MayBeIdle {
		replicas = new(0)
	} else if size.Replicas > 0 {
		replicas = new(size.Replicas)
	}
	return servers, replicas
}

// addResources lists what the design buys, and prices it and what runs today.
// Either total is nil if a size is beyond its catalog.
func (d Design) addResources(r *result.Result) {
	sys := d.Set.System
	peaks, offered := sys.Peaks, d.offered()
	r.Resources = make([]result.Resource, len(sys.Resources))
	cost, current, priced, described := 0.0, 0.0, true, false
	for i, resource := range sys.Resources {
		tariff, bought := &d.Tariffs[i], &r.Resources[i]
		*bought = result.Resource{Name: resource.Name, Kind: result.Node, Rate: d.Sizes[i].Rate}
		bought.Servers, bought.Replicas = counts(resource, d.Sizes[i])
		if sys.IsLink(int32(i)) {
			bought.Kind = result.Link
		}
		bought.Cost, bought.Option, bought.Modules = tariff.Bill(d.Sizes[i])
		if cost += bought.Cost; Figure(bought.Cost) == nil {
			bought.Cost = 0
			r.Warnings = append(r.Warnings, fmt.Sprintf("No option of %s is as large as its capacity, so there is no total cost.", resource.Name))
		}
		if link := i - len(sys.Network.Nodes); link >= 0 && !sys.Network.Links[link].ExistsToday() {
			continue // it costs nothing today
		}
		today, known := resource.Today()
		tariff = &offered[i]
		if resource.Current == nil && tariff.Counted() {
			known = false // a pinned rate does not say how many servers run
		}
		if priced = priced && (known || peaks[i] == 0); known {
			size := tariff.Size(today)
			price := tariff.Cost(size)
			bought.Current = &result.Current{Rate: size.Rate}
			if option := resource.OptionOf(model.Capacity{Rate: size.Rate, Servers: size.Servers, Option: today.Option}); option != nil {
				if bought.Current.Option = option.Name; today.Option != "" && !sys.Network.Continuous {
					price = resource.Cost.Fixed + float64(size.Copies())*option.Cost
				}
			}
			bought.Current.Servers, bought.Current.Replicas = counts(resource, size)
			bought.Current.Cost = Figure(price)
			current, described = current+price, true
		}
	}
	if r.Cost = Figure(cost); priced && described {
		r.CurrentCost = Figure(current)
	}
}

// paysWhenIdle reports whether a resource whose count is chosen still needs one without traffic.
func paysWhenIdle(r *model.Resource) bool {
	fewestServers, mostServers := r.Servers.Range()
	fewestReplicas, mostReplicas := r.Replicas.Range()
	chosen := fewestServers == 1 && mostServers > 1 || fewestReplicas == 1 && mostReplicas > 1
	return chosen && !r.Servers.MayBeIdle && !r.Replicas.MayBeIdle && (r.Rate != nil || r.MinRate > 0)
}

// chargeLapses reports whether a link that is not optional would still shed a fixed charge by being idle.
func chargeLapses(l *model.Link) bool {
	return !l.Optional && l.Cost.Fixed > 0 && l.Owned == 0 && l.Rate == nil && l.MinRate == 0
}

// IdleWarning starts the warning about resources without traffic.
const IdleWarning = "No traffic reaches "

// warnings names resources without traffic, and failures that cut traffic off.
func warnings(sys *network.System) []string {
	all := []string{}
	var idle, paying, unpaid, cutting []string
	for i, peak := range sys.Peaks {
		// Where routes are chosen, an idle link is one that they avoid on purpose.
		r, avoided := sys.Resources[i], sys.Layout.Chosen && sys.IsLink(int32(i))
		switch {
		case peak > 0:
		case !avoided:
			if idle = append(idle, r.Name); paysWhenIdle(r) {
				paying = append(paying, r.Name)
			}
		case chargeLapses(&sys.Network.Links[i-len(sys.Network.Nodes)]):
			unpaid = append(unpaid, r.Name)
		}
	}
	if len(idle) > 0 {
		all = append(all, IdleWarning+Some(idle)+" in any scenario; check the routing, or remove what is not needed.")
	}
	if len(paying) > 0 {
		all = append(all, "At least one server or replica is bought for "+Some(paying)+" even without traffic; give those `min: 0` to buy none.")
	}
	if len(unpaid) > 0 {
		all = append(all, "The routes avoid "+Some(unpaid)+", so nothing is bought there and no fixed charge is counted; give a `min_rate` to a link that must be kept.")
	}
	for _, c := range sys.Cases {
		if c.LostDemands > 0 && len(c.Down) == 0 {
			cutting = append(cutting, fmt.Sprintf("In scenario %s, the links that are built give no route to %d of the demands, which count as lost traffic.", c.Name, c.LostDemands))
		} else if c.LostDemands > 0 {
			cutting = append(cutting, fmt.Sprintf("With %s down (scenario %s), %d of the demands are cut off; they count as lost traffic, and only a `loss` target covers them there.", Some(c.Down), c.Name, c.LostDemands))
		}
	}
	const shown = 50
	if len(cutting) > shown+1 {
		cutting = append(cutting[:shown], fmt.Sprintf("Demands are cut off in %d more scenarios; see each scenario's lost traffic.", len(cutting)-shown))
	}
	return append(all, cutting...)
}
