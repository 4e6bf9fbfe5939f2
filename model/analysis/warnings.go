package analysis

import (
	"fmt"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// loadWarnings names the queues that are unstable, or busier than max_utilization.
func loadWarnings(n *model.Network, r *result.Result) []string {
	var warnings, unstable, hot []string
	for _, q := range r.Queues {
		if q.Utilization == nil || *q.Utilization >= 1 {
			unstable = append(unstable, q.Name)
		} else if canShed := q.Loss != nil; !canShed && *q.Utilization > n.UtilizationCap()*(1+constraint.Tolerance) {
			hot = append(hot, q.Name)
		}
	}
	if len(unstable) > 0 {
		warnings = append(warnings, "More work arrives than can be served at "+evaluate.Some(unstable)+
			", so the wait grows without end. Figures at other queues assume that all traffic still gets through.")
	}
	if len(hot) > 0 {
		warnings = append(warnings, fmt.Sprintf("Utilization is above max_utilization (%g) at %s.", n.UtilizationCap(), evaluate.Some(hot)))
	}
	return warnings
}
