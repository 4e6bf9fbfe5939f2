package model

import (
	"cmp"
	"slices"
)

// Traffic gives new rates for some of a network's sources.
type Traffic struct {
	Sources []Source
	// Demands are matched by name.
	Demands []Demand
}

// Source is the rate at which one flow's jobs enter one node. For a flow with a
// fixed path, Node is the first on it.
type Source struct {
	Flow string
	Node string
	Rate float64
	// SCV, unless nil, replaces that of the source's gaps.
	SCV *float64
}

// WithTraffic returns a network with the rates of t. Rates not listed stay, and
// a listed arrival or demand that is new is added. A demand keeps its fixed path
// unless t gives another. Sources of unknown flows are skipped. The result shares
// its unchanged parts with n.
func (n *Network) WithTraffic(t Traffic) *Network {
	changed := *n
	if len(t.Sources) > 0 {
		byFlow := map[string][]Source{}
		for _, s := range t.Sources {
			byFlow[s.Flow] = append(byFlow[s.Flow], s)
		}
		changed.Flows = slices.Clone(n.Flows)
		for i := range changed.Flows {
			flow := &changed.Flows[i]
			sources := byFlow[flow.Name]
			delete(byFlow, flow.Name)
			if len(flow.Path) == 0 {
				flow.Arrivals = withSources(flow.Arrivals, sources)
			} else if len(sources) > 0 {
				last := sources[len(sources)-1]
				flow.Rate, flow.SCV = last.Rate, cmp.Or(last.SCV, flow.SCV)
			}
		}
		changed.Arrivals = withSources(n.Arrivals, byFlow[DefaultFlow])
	}
	changed.Demands = withDemands(n.Demands, t.Demands)
	return &changed
}

func withSources(arrivals []Arrival, sources []Source) []Arrival {
	if len(sources) == 0 {
		return arrivals
	}
	arrivals = slices.Clone(arrivals)
	index := make(map[string]int, len(arrivals))
	for i, a := range arrivals {
		index[a.Node] = i
	}
	for _, s := range sources {
		if i, known := index[s.Node]; known {
			arrivals[i].Rate, arrivals[i].SCV = s.Rate, cmp.Or(s.SCV, arrivals[i].SCV)
			continue
		}
		index[s.Node] = len(arrivals)
		arrivals = append(arrivals, Arrival{Node: s.Node, Rate: s.Rate, SCV: s.SCV})
	}
	return arrivals
}

func withDemands(demands, changes []Demand) []Demand {
	if len(changes) == 0 {
		return demands
	}
	demands = slices.Clone(demands)
	index := make(map[string]int, len(demands))
	for i, d := range demands {
		index[d.Name] = i
	}
	for _, d := range changes {
		i, known := index[d.Name]
		if !known {
			index[d.Name] = len(demands)
			demands = append(demands, d)
			continue
		}
		if old := demands[i]; d.Path == nil && d.From == old.From && d.To == old.To {
			d.Path = old.Path
		}
		d.inherit(&demands[i])
		demands[i] = d
	}
	return demands
}

// inherit gives a demand the bursts, the log and the priority of the one that it replaces,
// unless it has its own.
func (d *Demand) inherit(old *Demand) {
	d.SCV, d.Priority = cmp.Or(d.SCV, old.SCV), cmp.Or(d.Priority, old.Priority)
	d.Log = cmp.Or(d.Log, old.Log)
}

// inheriting returns a matrix's demands with what they inherit from the network's.
func inheriting(own, matrix []Demand) []Demand {
	special := map[string]*Demand{}
	for i := range own {
		if own[i].SCV != nil || own[i].Log != nil || own[i].Priority != 0 {
			special[own[i].Name] = &own[i]
		}
	}
	if len(special) == 0 {
		return matrix
	}
	matrix = slices.Clone(matrix)
	for i := range matrix {
		if old := special[matrix[i].Name]; old != nil {
			matrix[i].inherit(old)
		}
	}
	return matrix
}
