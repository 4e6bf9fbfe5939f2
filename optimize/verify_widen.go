package optimize

import (
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/model"
)

const (
	// blindRatio is how far above the prediction a simulated percentile of wait lies
	// when the formulas think that too few jobs wait at all.
	blindRatio = 20
	// widening is the factor by which one round widens the headroom in that case.
	widening = 1.25
)

// widen returns tariffs that demand more headroom on the missed constraints to which the
// formulas are blind. They predict a percentile of about zero there, which meets any
// limit, so no correction of the limit would help.
func (c *check) widen(tariffs []catalog.Tariff) []catalog.Tariff {
	tariffs = slices.Clone(tariffs)
	for i, row := range c.Rows {
		a, q := c.Answers[i], &c.Questions[i]
		if c.metric(i) != model.Wait || !c.telling[i] || q.Meets(a.Estimate) || a.Value < blindRatio*c.predicted[i] {
			continue
		}
		for _, queue := range c.design.Set.Constraint(row.ID).Queues {
			size, work := c.design.Sizes[queue.Resource], queue.Load.Work
			tariffs[queue.Resource].Outgrow(size, work+widening*(size.Capacity()-work))
		}
	}
	return tariffs
}
