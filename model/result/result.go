// Package result holds what optimizing, analyzing and simulating return. Its
// JSON form is the command's.
//
// Units are SI: seconds, jobs a second for nodes and their flows, bit/s for links
// and demands. A figure that does not exist, such as the delay of an unstable
// queue, is nil.
package result

import (
	"time"

	"github.com/headroom/headroom/model"
)

// Result is a design with its figures.
type Result struct {
	Network string `json:"network"`
	// Version and DesignID are set where the model and the design are stored.
	Version  *int   `json:"version"`
	DesignID *int64 `json:"design_id"`
	// Date is when the result was made, and Message describes its version. Where they
	// are set, reports that are passed on show them.
	Date    time.Time `json:"-"`
	Message string    `json:"-"`

	Status Status `json:"status"`
	// Accuracy is the weakest among the targets. It qualifies Status and LowerBound.
	Accuracy Accuracy `json:"accuracy"`
	// Cost is nil where there is no design.
	Cost *float64 `json:"cost"`
	// LowerBound is a cost that no design can beat, and Gap is 1 − LowerBound/Cost.
	// The optimizer alone gives them.
	LowerBound *float64 `json:"lower_bound"`
	Gap        *float64 `json:"gap"`
	// CurrentCost is the price of what runs today, where the model says that for
	// every resource that carries traffic.
	CurrentCost *float64 `json:"current_cost,omitempty"`
	// Today is the analysis of what runs today. Where a caller sets it on a design, pages and
	// workbooks say how that fares.
	Today *Result `json:"-"`

	// Routing is set where the optimizer chose links or weights.
	Routing *Routing `json:"routing,omitempty"`

	Resources []Resource `json:"resources"`
	Queues    []Queue    `json:"queues"`
	Flows     []Flow     `json:"flows"`
	Targets   []Target   `json:"targets"`
	Scenarios []Scenario `json:"scenarios"`

	// Periods are those of a plan. Cost is then their discounted sum, each row of Targets is
	// that of its worst period, and the other lists are those of PeakPeriod, which has the most
	// capacity by price.
	Periods    []Period `json:"periods,omitempty"`
	PeakPeriod string   `json:"peak_period,omitempty"`
	// CarriedOver says that the targets' figures come from a simulation of the periods in order.
	// Each row's Predicted is then that of its period alone.
	CarriedOver bool `json:"carried_over,omitempty"`
	// StepwiseCost is what buying for one period at a time would cost, in a plan that keeps what it buys.
	StepwiseCost *float64 `json:"stepwise_cost,omitempty"`

	// Growth is given by analysis, and for a Budget. The design is then the one within that cost
	// which has the most room, and LowerBound is of designs with as much.
	Growth *Growth  `json:"growth,omitempty"`
	Budget *float64 `json:"budget,omitempty"`

	// Replay is set where the model has logs.
	Replay *Replay `json:"replay,omitempty"`

	Paths            []Path   `json:"paths,omitempty"`
	StateProbability *float64 `json:"state_probability,omitempty"`

	// Conflict, where Status is Infeasible, is a set that cannot hold together and
	// from which nothing can be dropped.
	Conflict []Conflict `json:"conflict"`
	Warnings []string   `json:"warnings"`
}

// Routing says what the choice of links and weights has gained.
type Routing struct {
	// TodayCost is that of the cheapest design found for today's network, and AllLinksCost
	// for all the links, both at the model's own weights. Each is nil where there is none.
	TodayCost    *float64 `json:"today_cost"`
	AllLinksCost *float64 `json:"all_links_cost"`
	// Candidates counts the choices that the search tried.
	Candidates int64 `json:"candidates"`
}

// Status is a result's verdict.
type Status string

// The optimizer's verdicts.
const (
	// Optimal is proven within the gap asked for.
	Optimal Status = "optimal"
	// Feasible meets the targets; Gap says how far it is from proven.
	Feasible Status = "feasible"
	// Infeasible is proven: see Conflict.
	Infeasible Status = "infeasible"
	// Unknown means that no design was found and none ruled out.
	Unknown Status = "unknown"
)

// The verdicts of analysis and simulation.
const (
	Met          Status = "met"
	Missed       Status = "missed"
	Unstable     Status = "unstable"
	Inconclusive Status = "inconclusive"
)

// Holds reports whether the design is known to meet its targets.
func (s Status) Holds() bool { return s == Optimal || s == Feasible || s == Met }

// Accuracy says how far a figure can be trusted.
type Accuracy string

// From the strongest to the weakest.
const (
	Exact       Accuracy = "exact"
	UpperBound  Accuracy = "upper_bound"
	Simulated   Accuracy = "simulated"
	Replayed    Accuracy = "replayed"
	Approximate Accuracy = "approximate"
)

var weakness = map[Accuracy]int{Exact: 1, UpperBound: 2, Simulated: 3, Replayed: 4, Approximate: 5}

// Weaker returns the weaker of a and b.
func (a Accuracy) Weaker(b Accuracy) Accuracy {
	if a != b && weakness[b] > weakness[a] {
		return b
	}
	return a
}

// Conflict names a target, by index, or a resource whose cap is below its traffic.
type Conflict struct {
	Target   *int   `json:"target,omitempty"`
	Resource string `json:"resource,omitempty"`
	Reason   string `json:"reason"`
	// Best is the best figure that the target can reach, where that is known.
	Best *float64 `json:"best,omitempty"`
}

// Capacities returns the design's sizes by resource name, with any links and weights that it chose.
func (r *Result) Capacities() map[string]model.Capacity {
	sizes := make(map[string]model.Capacity, len(r.Resources))
	for _, bought := range r.Resources {
		size := model.Capacity{Rate: bought.Rate}
		if bought.Servers != nil {
			size.Servers = *bought.Servers
		}
		if bought.Replicas != nil {
			size.Replicas = *bought.Replicas
		}
		if link := bought.LinkChoice; link != nil {
			if size.LeftOut = !link.Built; link.Weight != nil {
				size.Weight = *link.Weight
			}
		}
		sizes[bought.Name] = size
	}
	return sizes
}
