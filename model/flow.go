package model

// DefaultFlow names the flow made of a network's own Arrivals and Routing.
const DefaultFlow = "default"

// Flow is one kind of job. It has either Arrivals or a Path with a Rate.
type Flow struct {
	Name     string
	Arrivals []Arrival
	// Routing of nil means the network's. Empty but not nil, it means that every
	// job leaves after one visit.
	Routing []Move

	// Path is a fixed route over nodes, which may revisit them.
	Path []string
	Rate float64
	// SCV is that of the gaps between the jobs of a flow with a Path; see [Arrival].
	SCV *float64
	// Log, unless nil, holds the jobs of a flow with a Path.
	Log *Log

	Work []Work
	// Priority counts at queues whose Discipline is [Priority]: 1 goes first. Zero
	// is none, and goes last.
	Priority int
}

// Arrival is a stream of jobs from outside into a node.
type Arrival struct {
	Node string
	Rate float64
	// SCV is the squared coefficient of variation of the gaps between jobs, which
	// are gamma distributed: 0 is evenly spaced. Nil means 1, a Poisson stream.
	SCV *float64
	// Log, unless nil, holds the jobs themselves.
	Log *Log
}

// Move is one entry of the routing matrix P. What the moves from a node leave
// over exits the network.
type Move struct {
	From, To    string
	Probability float64
}

// Work says that each visit of a flow to a node needs Factor times the service.
type Work struct {
	Node   string
	Factor float64
	// Visit of n makes it that of a path's nth visit to the node alone, from 1.
	// Zero is every visit.
	Visit int
}

// Transit is a fixed delay, or other amounts, on the move between two nodes.
type Transit struct {
	From, To string
	Latency  float64
	Adds     []Amount
}

// Demand is a flow of packets between two sites, in bit/s. It follows shortest
// paths, split equally over the next links at each site, unless it has a Path.
type Demand struct {
	// Name is unique among flows and demands; see [DemandName].
	Name     string
	From, To string
	Rate     float64
	// Path lists the sites of a fixed route, From and To included.
	Path []string
	// Priority is as a flow's. In a scenario, zero keeps that of the network's
	// demand of the same name.
	Priority int
	// SCV is that of the gaps between packets; see [Arrival]. In a scenario or a
	// matrix, nil keeps that of the network's demand of the same name.
	SCV *float64
	// Log, unless nil, holds the packets themselves. Scenarios and matrices keep that of
	// the network's demand of the same name, and have none of their own.
	Log *Log
}

// DemandName is the name of a demand that was given none.
func DemandName(from, to string) string { return from + "->" + to }

// AllFlows returns the default flow, where there are arrivals, and then the
// named ones, each with the routing that applies to it.
func (n *Network) AllFlows() []Flow {
	var all []Flow
	if len(n.Arrivals) > 0 {
		all = append(all, Flow{Name: DefaultFlow, Arrivals: n.Arrivals})
	}
	all = append(all, n.Flows...)
	for i := range all {
		if all[i].Routing == nil && len(all[i].Path) == 0 {
			all[i].Routing = n.Routing
		}
	}
	return all
}
