package analysis

import (
	"context"
	"fmt"

	"github.com/headroom/headroom/internal/periods"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// evaluatePlan evaluates each period at its own capacities. Paths and a state are those of
// the period that the result's other figures are of.
func evaluatePlan(ctx context.Context, n *model.Network, options Options) (*result.Result, error) {
	if err := n.Validate(); err != nil {
		return nil, err
	}
	capacities, err := periods.Capacities(n.Plan, options.Periods, options.Capacities)
	if err != nil {
		return nil, err
	}
	firsts, placeOf := periods.Distinct(n.Plan, func(k int) string {
		if len(options.Periods) == 0 {
			return ""
		}
		return fmt.Sprint(capacities[k])
	})
	distinct := make([]*result.Result, len(firsts))
	err = periods.Each(ctx, n.Plan, firsts, func(i int) error {
		design, err := evaluate.AtValid(ctx, n.During(&n.Plan.Periods[firsts[i]]), capacities[firsts[i]])
		if err == nil {
			distinct[i], err = evaluateDesign(ctx, design, options)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return periods.Combine(n, periods.Spread(distinct, placeOf)), nil
}
