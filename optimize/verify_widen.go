package optimize

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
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
			demandMore(&tariffs[queue.Resource], queue.At(c.design.Sizes[queue.Resource]))
		}
	}
	return tariffs
}

// demandMore rules out the sizes that would not widen a queue's headroom, as far as
// larger ones can be bought.
func demandMore(t *catalog.Tariff, q station.Queue) {
	if q.Servers == station.Infinite {
		return
	}
	servers := float64(q.Servers)
	capacity := q.Work + widening*(servers*q.Rate-q.Work)
	switch {
	case len(t.Options) > 0:
		larger := slices.DeleteFunc(slices.Clone(t.Options), func(o model.Option) bool { return o.Rate*float64(o.Servers) <= servers*q.Rate })
		if len(larger) > 0 {
			t.Options = larger
		}
	case q.Rate < t.MaxRate:
		t.MinRate, t.MinServers = max(t.MinRate, min(capacity/servers, t.MaxRate)), max(t.MinServers, q.Servers)
	default:
		t.MinServers = max(t.MinServers, min(int(math.Ceil(capacity/q.Rate)), t.MaxServers))
	}
}
