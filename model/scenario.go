package model

// BaseScenario names the model as written.
const BaseScenario = "base"

// Scenario is a family of conditions under which a design must hold. Its keys
// combine: a matrix replaces the demands, Traffic changes rates, Scale multiplies
// them all, and then links go down.
type Scenario struct {
	Name string
	// Matrices make one case each, named Name/matrix.
	Matrices []Matrix
	Traffic  Traffic
	// Scale multiplies all traffic. Zero means 1.
	Scale float64
	// Down lists what fails together. Each entry is a link's name, else a site's, else
	// a pattern over both.
	Down []string
	// EachLink makes one case for each link, named Name/link. A one-way link is
	// cut with its twin in the other direction, under the name of the first.
	EachLink bool
	// EachSite makes one case for each site, named Name/site, and EachRisk one for each
	// of the links' risks. Both come in the order in which links first name them.
	EachSite, EachRisk bool
	// Lose takes replicas or servers out of service.
	Lose []Outage
}

// Matrix is a complete set of demands, which replaces the network's.
type Matrix struct {
	Name    string
	Demands []Demand
}

// Case is one condition that a scenario stands for.
type Case struct {
	Name string
	// Network has the case's traffic before scaling. Cases with the same traffic
	// share one.
	Network *Network
	Scale   float64
	// Down names the links that have failed, those of FailedSites among them.
	Down []string
	// FailedSites send and receive nothing: their demands are left out of the case.
	FailedSites []string
	// Cut names the links that EachLink made the case for.
	Cut  []string
	Lose []Outage
}

// Cases returns the base case and then those of every scenario.
func (n *Network) Cases() []Case {
	cases := []Case{{Name: BaseScenario, Network: n, Scale: 1}}
	for _, s := range n.Scenarios {
		failures := n.failures(s)
		for _, loaded := range s.loads(n) {
			for _, f := range failures {
				c := loaded
				c.Name += f.suffix
				c.Down, c.FailedSites, c.Cut, c.Lose = f.links, f.sites, f.cut, s.Lose
				cases = append(cases, c)
			}
		}
	}
	return cases
}

// loads returns the scenario's cases before any link goes down.
func (s Scenario) loads(n *Network) []Case {
	scale := s.Scale
	if scale == 0 {
		scale = 1
	}
	if len(s.Matrices) == 0 {
		if len(s.Traffic.Sources)+len(s.Traffic.Demands) > 0 {
			n = n.WithTraffic(s.Traffic)
		}
		return []Case{{Name: s.Name, Network: n, Scale: scale}}
	}
	cases := make([]Case, len(s.Matrices))
	for i, m := range s.Matrices {
		replaced := *n
		replaced.Demands = inheriting(n.Demands, m.Demands)
		cases[i] = Case{Name: s.Name + "/" + m.Name, Network: replaced.WithTraffic(s.Traffic), Scale: scale}
	}
	return cases
}
