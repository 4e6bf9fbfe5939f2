package model

// Resource is something bought: a node or a link. Rates are per server, in jobs
// a second for a node and in bit/s for a link.
type Resource struct {
	Name    string
	Cost    Cost
	Servers Servers
	// Replicas are copies of a node, each with its own queue and Servers, over which
	// jobs spread at random. All of the cost but Fixed is paid for each.
	Replicas Replicas
	// Shrinkage is the share of servers that are paid for and absent. Those who serve are rounded down.
	Shrinkage float64
	// SCV is the squared coefficient of variation of service time: 0 is
	// constant. Nil means 1, which is exponential.
	SCV *float64

	// Discipline says whom the servers serve. Empty is first come, first served.
	Discipline Discipline
	// WaitingRoom is the number of places to wait in each queue. A job that finds
	// none is lost. Nil is unlimited.
	WaitingRoom *int
	// Patience is the mean of the exponential time after which a job that waits
	// gives up. Zero is endless.
	Patience float64

	// Rate pins the rate. Nil leaves it to the optimizer.
	Rate    *float64
	MinRate float64
	MaxRate *float64
	// Options are alternatives, of which exactly one is bought.
	Options []Option
	// Modules are bought in any whole numbers, and their rates add.
	Modules []Module
	// Owned is rate already paid for: free, and never given up.
	Owned float64
	// Current is what runs today. Nil means the pinned rate, else Owned.
	Current *Capacity

	// Latency is a fixed delay added to each visit.
	Latency float64
	// Adds are other amounts that each visit adds along a route.
	Adds []Amount
}

// Cost prices s servers of rate μ at
//
//	Fixed + PerServer·s + PerRate·((s·μ)^Exponent − owned^Exponent)
//
// with rates in the model's [Units], or at Fixed plus the price of the option or
// modules. Fixed is not charged where something is owned.
type Cost struct {
	PerRate float64
	// Exponent below 1 gives economies of scale. Zero means 1.
	Exponent  float64
	Fixed     float64
	PerServer float64
}

// Servers says how many servers a resource has. The zero value is one server.
// Where Min is below Max, the optimizer chooses.
type Servers struct {
	Min, Max int
	// Infinite makes the resource a pure delay, which needs a pinned rate.
	Infinite bool
	// MayBeIdle lets a resource without traffic have none: a model's `min: 0`.
	MayBeIdle bool
}

// MaxServers is the most servers, and the most replicas, that one resource can have.
const MaxServers = 100_000

// Range returns the least and the most servers allowed where there is traffic,
// defaults applied.
func (s Servers) Range() (least, most int) {
	least = max(s.Min, 1)
	return least, max(s.Max, least)
}

// Replicas says how many copies of a node there are. The zero value is one. Where
// Min is below Max, the optimizer chooses.
type Replicas struct {
	Min, Max int
	// MayBeIdle lets a node without traffic have none: a model's `min: 0`.
	MayBeIdle bool
}

// Range returns the least and the most replicas allowed where there is traffic,
// defaults applied.
func (r Replicas) Range() (least, most int) {
	return Servers{Min: r.Min, Max: r.Max}.Range()
}

// Discipline is the rule by which a queue's servers take its jobs. The zero value
// is first come, first served.
type Discipline string

const (
	// Shared is processor sharing: n jobs share min(n, servers) servers equally.
	Shared Discipline = "shared"
	// Priority serves flows in the order of their Priority, and the jobs of one
	// priority as they came. A job in service is not interrupted.
	Priority Discipline = "priority"
)

// Option is one entry of a catalog, such as an instance type.
type Option struct {
	Name string
	Rate float64
	// Servers of zero means 1.
	Servers int
	Cost    float64
}

// Module is a unit of capacity, such as a line card.
type Module struct {
	Name string
	Rate float64
	Cost float64
}

// Capacity is the size of one resource.
type Capacity struct {
	// Rate is per server.
	Rate float64
	// Servers are those of each replica. Zero means the least that the resource allows.
	Servers int
	// Replicas of zero means the least that the resource allows.
	Replicas int
	// Option names one of several options of this rate and servers. It is empty
	// where the first of the cheapest is meant; see [Resource.OptionOf].
	Option string

	// Weight and LeftOut carry a design's routing, where it chose links or weights: a link's
	// weight, and that it is not built. They have no meaning in [Resource.Current].
	Weight  float64
	LeftOut bool
}

// Amount is a named quantity that adds up along a route, such as distance.
type Amount struct {
	Name  string
	Value float64
}

// Today returns what runs today, and false where the model does not say.
func (r *Resource) Today() (Capacity, bool) {
	switch {
	case r.Current != nil:
		return *r.Current, true
	case r.Rate != nil:
		return Capacity{Rate: *r.Rate}, true
	}
	return Capacity{Rate: r.Owned}, r.Owned > 0
}

// OptionOf returns the option that a capacity consists of: the one that it names,
// else the cheapest of exactly its rate and servers. It is nil where there is none.
func (r *Resource) OptionOf(c Capacity) *Option {
	var found *Option
	for i := range r.Options {
		o := &r.Options[i]
		fits := o.Rate == c.Rate && max(o.Servers, 1) == max(c.Servers, 1) && (c.Option == "" || c.Option == o.Name)
		if fits && (found == nil || o.Cost < found.Cost) {
			found = o
		}
	}
	return found
}

// Replicated reports whether a node may have any number of replicas but one.
func (r *Resource) Replicated() bool {
	_, most := r.Replicas.Range()
	return most > 1 || r.Replicas.MayBeIdle
}

// Sheds reports whether the resource's queues can lose jobs. Such a queue is stable
// at any load.
func (r *Resource) Sheds() bool { return r.WaitingRoom != nil || r.Patience > 0 }
