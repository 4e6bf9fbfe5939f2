package model

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// Plan sizes a network for a series of periods, in each of which every target must hold.
type Plan struct {
	// Periods are in the order of time.
	Periods []Period
	// Keep says that what is bought stays, and that a period pays only for what it adds.
	// Otherwise each period is sized alone, and pays for all that it holds.
	Keep bool
	// PricePer is the time that prices are for. Zero is one period, whatever its length.
	PricePer float64
	// Discount makes period k, from 0, count 1/(1 + Discount)^k of what it pays.
	Discount float64
}

// Period is a change to the network's traffic, which takes the place of the base case.
type Period struct {
	Name string
	// Start and End are zero unless the period is timed. Either all of a plan's are, or none.
	Start, End time.Time
	// Traffic changes rates, and then Scale multiplies them all. Zero means 1.
	Traffic Traffic
	Scale   float64
	// ServiceTimes are those that differ from the network's.
	ServiceTimes []ServiceTime
}

// ServiceTime is the mean time that a visit takes at a node whose rate is pinned. The
// node's servers stay what they are: the jobs bring more or less work.
type ServiceTime struct {
	Node string
	// Flow, unless empty, limits it to one flow, whose own work at the node it replaces.
	Flow string
	Time float64
}

// Timed reports whether the periods have a start and an end.
func (p *Plan) Timed() bool { return len(p.Periods) > 0 && !p.Periods[0].End.IsZero() }

// Length is in seconds, and 0 unless the period is timed.
func (p *Period) Length() float64 { return p.End.Sub(p.Start).Seconds() }

// Worth returns how much of what period k pays counts towards the plan's cost.
func (p *Plan) Worth(k int) float64 { return math.Pow(1+p.Discount, -float64(k)) }

// PriceShare returns the multiple of a price that period k pays for holding something.
func (p *Plan) PriceShare(k int) float64 {
	if p.PricePer == 0 {
		return 1
	}
	return p.Periods[k].Length() / p.PricePer
}

// During returns the network as a period changes it, without a plan. Scenarios apply on top:
// one that states rates keeps them. The result shares its unchanged parts with n.
func (n *Network) During(p *Period) *Network {
	changed := n.WithTraffic(p.Traffic)
	changed.Plan = nil
	if scale := cmp.Or(p.Scale, 1); scale != 1 {
		changed.scaleTraffic(scale)
	}
	if len(p.ServiceTimes) > 0 {
		changed.setServiceTimes(p.ServiceTimes)
	}
	return changed
}

func (n *Network) scaleTraffic(scale float64) {
	scaled := func(arrivals []Arrival) []Arrival {
		arrivals = slices.Clone(arrivals)
		for i := range arrivals {
			arrivals[i].Rate *= scale
		}
		return arrivals
	}
	n.Arrivals, n.Flows, n.Demands = scaled(n.Arrivals), slices.Clone(n.Flows), slices.Clone(n.Demands)
	for i := range n.Flows {
		n.Flows[i].Arrivals = scaled(n.Flows[i].Arrivals)
		n.Flows[i].Rate *= scale
	}
	for i := range n.Demands {
		n.Demands[i].Rate *= scale
	}
}

// setServiceTimes turns the times into the work of flows. The default flow becomes a
// named one, since only those have work.
func (n *Network) setServiceTimes(times []ServiceTime) {
	flows := slices.Clone(n.Flows)
	if len(n.Arrivals) > 0 {
		flows = slices.Insert(flows, 0, Flow{Name: DefaultFlow, Arrivals: n.Arrivals})
	}
	n.Arrivals, n.Flows = nil, flows
	// A node's time goes first, so that a flow's own replaces it.
	times = slices.Clone(times)
	slices.SortStableFunc(times, func(a, b ServiceTime) int { return cmp.Compare(a.Flow, b.Flow) })
	for _, t := range times {
		node := slices.IndexFunc(n.Nodes, func(r Resource) bool { return r.Name == t.Node })
		if node < 0 || n.Nodes[node].Rate == nil {
			continue // Validate names it
		}
		factor := t.Time * *n.Nodes[node].Rate
		if math.Abs(factor-1) < 1e-14 {
			factor = 1 // the node's own time, but for rounding
		}
		for i := range flows {
			switch f := &flows[i]; t.Flow {
			case "":
				f.Work = f.workTimes(t.Node, factor)
			case f.Name:
				others := slices.DeleteFunc(slices.Clone(f.Work), func(w Work) bool { return w.Node == t.Node })
				f.Work = append(others, Work{Node: t.Node, Factor: factor})
			}
		}
	}
}

// workTimes returns the flow's work with that of every visit to a node multiplied.
func (f *Flow) workTimes(node string, factor float64) []Work {
	work, stated := slices.Clone(f.Work), map[int]bool{}
	for i := range work {
		if w := &work[i]; w.Node == node {
			w.Factor, stated[w.Visit] = w.Factor*factor, true
		}
	}
	if len(stated) == 0 {
		return append(work, Work{Node: node, Factor: factor})
	}
	visit := 0
	for _, step := range f.Path {
		if step != node {
			continue
		}
		if visit++; !stated[0] && !stated[visit] {
			work = append(work, Work{Node: node, Factor: factor, Visit: visit})
		}
	}
	return work
}
