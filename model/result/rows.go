package result

import "github.com/headroom/headroom/model"

// Kind tells nodes from links.
type Kind string

const (
	Node Kind = "node"
	Link Kind = "link"
)

// Resource is what a design buys of one node or link.
type Resource struct {
	Name string `json:"name"`
	Kind Kind   `json:"kind"`
	// Rate is per server, what is owned included.
	Rate float64 `json:"rate"`
	// Servers are those of each replica: nil for a pure delay, 0 for an idle pool.
	Servers *int `json:"servers"`
	// Replicas is nil unless the model gives the node replicas, and 0 for an idle pool.
	Replicas *int     `json:"replicas,omitempty"`
	Cost     float64  `json:"cost"`
	Option   string   `json:"option,omitempty"`
	Modules  []Module `json:"modules,omitempty"`
	// SizedBy names the scenario that decides the resource's size, where the model
	// has scenarios: that of the target which presses on it most, else its busiest.
	SizedBy string `json:"sized_by,omitempty"`
	// Current is what runs today, where the model says.
	Current *Current `json:"current,omitempty"`
	// LinkChoice is nil but for the links of a design in which links or weights are chosen.
	*LinkChoice
}

// LinkChoice is whether a link is built and its weight for routing, in a design and today.
// A weight is nil where the link is not built, or where routes go by latency.
type LinkChoice struct {
	Built       bool     `json:"built"`
	Weight      *float64 `json:"weight"`
	BuiltToday  bool     `json:"built_today"`
	WeightToday *float64 `json:"weight_today"`
}

// Module is a number of one kind of module.
type Module struct {
	Name  string `json:"name"`
	Count int    `json:"count"`
	// Rate and Cost are those of one module.
	Rate float64 `json:"rate"`
	Cost float64 `json:"cost"`
}

// Current is the size and price of a resource as it runs today.
type Current struct {
	Rate     float64 `json:"rate"`
	Servers  *int    `json:"servers"`
	Replicas *int    `json:"replicas,omitempty"`
	// Option names the option of exactly this size, where there is one.
	Option string `json:"option,omitempty"`
	// Cost is nil where the catalog offers nothing as large.
	Cost *float64 `json:"cost"`
}

// Queue is the state of one queue in its busiest scenario. That of a node with
// replicas adds up their traffic and jobs. ArrivalRate is what is offered, and
// Utilization what is carried; MeanWait and MeanDelay are of the jobs that are served.
type Queue struct {
	Name        string  `json:"name"`
	Resource    string  `json:"resource"`
	Scenario    string  `json:"scenario"`
	ArrivalRate float64 `json:"arrival_rate"`
	// ExitRate is the traffic that leaves the network from this queue.
	ExitRate float64 `json:"exit_rate"`
	// Utilization is 0 for a pure delay, and nil where traffic meets no capacity.
	Utilization *float64 `json:"utilization"`
	MeanJobs    *float64 `json:"mean_jobs"`
	MeanWait    *float64 `json:"mean_wait"`
	// MeanDelay is that of one visit: wait, service and latency.
	MeanDelay *float64 `json:"mean_delay"`
	// Loss is the share of arriving jobs that are turned away or give up. It is nil
	// unless the queue has a waiting room or patience.
	Loss *float64 `json:"loss,omitempty"`
	// Accuracy is that of the three means, and of Loss.
	Accuracy Accuracy `json:"accuracy"`
	// DelayInterval is the 95% interval of a simulated MeanDelay.
	DelayInterval *Interval `json:"delay_interval,omitempty"`
}

// Interval is a 95% confidence interval.
type Interval struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Journey holds the figures of a job's way through the network.
type Journey struct {
	// Hops is the mean number of queues visited.
	Hops   *float64          `json:"hops"`
	Delay  *float64          `json:"delay"`
	Wait   *float64          `json:"wait"`
	Jitter *float64          `json:"jitter"`
	Adds   map[string]Spread `json:"adds,omitempty"`
	// Accuracy is the weakest among the figures, which is that of Jitter.
	// MeanAccuracy is that of Delay and Wait.
	Accuracy     Accuracy `json:"accuracy"`
	MeanAccuracy Accuracy `json:"mean_accuracy"`
	// DelayInterval and JitterInterval belong to simulated figures.
	DelayInterval  *Interval `json:"delay_interval,omitempty"`
	JitterInterval *Interval `json:"jitter_interval,omitempty"`
}

// Spread is the mean and standard deviation of an amount along a route.
type Spread struct {
	Mean      float64 `json:"mean"`
	Deviation float64 `json:"deviation"`
}

// Flow is one flow or demand in the base scenario.
type Flow struct {
	Name string  `json:"name"`
	Rate float64 `json:"rate"`
	Journey
}

// Path describes jobs from entering one node until they first leave another.
type Path struct {
	From string `json:"from"`
	To   string `json:"to"`
	Flow string `json:"flow"`
	// Probability is that of getting there and not being lost. The other figures are given that.
	Probability float64 `json:"probability"`
	Journey
}

// Scope says what kind of thing a target's subject is.
type Scope string

const (
	NetworkScope Scope = "network"
	FlowScope    Scope = "flow"
	QueueScope   Scope = "queue"
	PathScope    Scope = "path"
)

// Target is one target's figure for one subject, in its worst scenario.
type Target struct {
	// Index is the target's place in the model, from 0.
	Index    int          `json:"index"`
	Metric   model.Metric `json:"metric"`
	Scope    Scope        `json:"scope"`
	Subject  string       `json:"subject"`
	Scenario string       `json:"scenario"`
	// Period is the worst one, at the top of a plan's result.
	Period string   `json:"period,omitempty"`
	Limit  float64  `json:"limit"`
	Value  *float64 `json:"value"`
	// ShareWithin belongs to a percentile: the share of all jobs, lost ones included,
	// that are served within Limit. It is a call centre's service level.
	ShareWithin *float64 `json:"share_within,omitempty"`
	// Met is nil where the figure settles nothing: an interval around the limit,
	// or an upper bound above it.
	Met *bool `json:"met"`
	// Binding says that the limit decides the design's cost.
	Binding bool `json:"binding"`
	// ShadowPrice is the cost saved per unit by which the limit is loosened. It is
	// nil outside the optimizer, and where cost moves in steps alone.
	ShadowPrice *float64 `json:"shadow_price"`
	Accuracy    Accuracy `json:"accuracy"`
	// Low and High bound a simulated Value with 95% confidence.
	Low  *float64 `json:"low,omitempty"`
	High *float64 `json:"high,omitempty"`
	// Predicted is the formulas' figure, beside a simulated Value.
	Predicted *float64 `json:"predicted,omitempty"`
	// Bounds and Decay belong to overflow per busy cycle.
	Bounds *Bounds `json:"bounds,omitempty"`
	Decay  *Decay  `json:"decay,omitempty"`
}

// Bounds are upper bounds on the probability that a busy cycle overflows.
type Bounds struct {
	Crossing float64 `json:"crossing"`
	Lee      float64 `json:"lee"`
}

// Decay says that overflow per busy cycle falls as Load^K · K^(Nodes−1).
type Decay struct {
	Load  float64 `json:"load"`
	Nodes int     `json:"nodes"`
}

// Scenario is one case under which the design was evaluated.
type Scenario struct {
	Name string `json:"name"`
	// LostTraffic is what failed links cut off, in bit/s.
	LostTraffic float64 `json:"lost_traffic"`
	// LostDemands is the number of demands cut off.
	LostDemands int `json:"lost_demands"`
	// PeakUtilization is that of the scenario's busiest queue.
	PeakUtilization *float64 `json:"peak_utilization"`
}
