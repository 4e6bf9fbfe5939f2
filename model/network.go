// Package model describes a network of queues: what can be bought, the traffic
// that it carries and the targets that it must meet.
//
// A Network is self-contained and in SI units: times in seconds, rates of nodes
// and their flows in jobs a second, rates of links and demands in bit/s. Prices
// alone are in the model's own [Units]. The zero value of an optional field is
// its default.
package model

// Network is one model. Order is kept in every output.
type Network struct {
	Name        string
	Description string
	Units       Units

	Nodes []Resource
	// Arrivals and Routing make the flow named [DefaultFlow].
	Arrivals []Arrival
	Routing  []Move
	Flows    []Flow
	Transit  []Transit

	// Sites lists the sites whose position is known, or that no link names.
	Sites   []Site
	Links   []Link
	Demands []Demand
	// PacketSize is the mean size of a packet in bytes. Links require it.
	PacketSize float64
	// KeepPacketSize says that a packet has one size on all its links. By
	// default the size is drawn afresh at each (Kleinrock's assumption).
	KeepPacketSize bool
	// RouteByLatency routes demands by the links' latency, not their weight.
	RouteByLatency bool
	// OptimizeWeights lets the optimizer choose every link's weight. The links' own are today's.
	OptimizeWeights bool

	// MaxUtilization caps the utilization of every queue. Zero means
	// [DefaultMaxUtilization].
	MaxUtilization float64
	// Continuous replaces options and modules by their lowest price per unit of rate.
	Continuous bool

	Targets   []Target
	Scenarios []Scenario
	// Plan, unless nil, sizes the network for a series of periods.
	Plan *Plan
}

// DefaultMaxUtilization keeps queues stable where no target does.
const DefaultMaxUtilization = 0.999

// UtilizationCap returns MaxUtilization, or its default.
func (n *Network) UtilizationCap() float64 {
	if n.MaxUtilization == 0 {
		return DefaultMaxUtilization
	}
	return n.MaxUtilization
}

// Resources returns the nodes and then the links: the order of every design.
func (n *Network) Resources() []*Resource {
	all := make([]*Resource, 0, len(n.Nodes)+len(n.Links))
	for i := range n.Nodes {
		all = append(all, &n.Nodes[i])
	}
	for i := range n.Links {
		all = append(all, &n.Links[i].Resource)
	}
	return all
}

// Site is a place that links connect. A site that is also a node is a router.
type Site struct {
	Name     string
	Position *Position
}

// Position is a longitude and latitude in degrees, or any other plane
// coordinates where those are out of range.
type Position struct{ Longitude, Latitude float64 }

// Link is a resource between two sites, with one queue for each direction.
// Both queues run at the one rate bought.
type Link struct {
	Resource
	From, To string
	OneWay   bool
	// Weight is the link's length for routing. Zero means 1.
	Weight float64
	// Optional lets the optimizer leave the link out, and then pay nothing for it.
	Optional bool
	// Risks name the ducts or cards that the link shares with others.
	Risks []string
	// OneModuleKind says that all the link's modules are of one kind.
	OneModuleKind bool
}

// ExistsToday reports whether the link is part of today's network: it is not optional,
// or it has something owned, current or pinned.
func (l *Link) ExistsToday() bool {
	today, _ := l.Today()
	return !l.Optional || today.Rate > 0 || l.Owned > 0
}

// ChoosesRouting reports whether links or weights are the optimizer's to choose.
func (n *Network) ChoosesRouting() bool {
	for i := range n.Links {
		if n.OptimizeWeights || n.Links[i].Optional {
			return true
		}
	}
	return false
}
