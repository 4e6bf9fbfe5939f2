package result

import (
	"time"

	"github.com/headroom/headroom/model"
)

// Period is one period of a plan.
type Period struct {
	Name string `json:"name"`
	// Start and End are nil unless the period is timed.
	Start *time.Time `json:"start"`
	End   *time.Time `json:"end"`
	// Status is the period's own verdict. Where a plan keeps what it buys, only the
	// whole can be optimal, and the optimizer's periods have its status.
	Status Status `json:"status"`
	// Cost is what the period pays, undiscounted. It is nil where it has no design.
	Cost      *float64  `json:"cost"`
	Resources []Holding `json:"resources"`
	Targets   []Target  `json:"targets"`
}

// Holding is what a period has of one resource. Its Cost is the price of all of that.
type Holding struct {
	Resource
	// Paid is the resource's part of the period's Cost.
	Paid float64 `json:"paid"`
	// Added lists the modules that the period buys, in a plan that keeps them.
	Added []Module `json:"added,omitempty"`
	// ArrivalRate and Utilization are those of the resource's busiest queue and scenario.
	ArrivalRate float64  `json:"arrival_rate"`
	Utilization *float64 `json:"utilization"`
}

// Capacities returns the period's sizes by resource name.
func (p *Period) Capacities() map[string]model.Capacity {
	held := Result{Resources: make([]Resource, len(p.Resources))}
	for i := range p.Resources {
		held.Resources[i] = p.Resources[i].Resource
	}
	return held.Capacities()
}

// Growth says how much more traffic a design can take, and what gives way first.
type Growth struct {
	// Factor is the most by which all traffic can be multiplied before a target is missed.
	// It is below 1 where one is missed today, 0 where one is missed at any traffic, and
	// nil where there is no limit.
	Factor *float64 `json:"factor"`
	// Target is the index of the target that goes first. It is nil where stability or
	// max_utilization does, and Subject is then a queue.
	Target   *int   `json:"target"`
	Subject  string `json:"subject"`
	Scenario string `json:"scenario"`
	// Period is set for a plan.
	Period string `json:"period,omitempty"`
	// Accuracy is that of the figure that goes first. Where that is an upper bound, the true
	// factor is no lower.
	Accuracy Accuracy `json:"accuracy"`
}
