package optimize

import (
	"maps"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/sim"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model"
)

// mostStep bounds the factor by which one round corrects a time.
const mostStep = 8

// margin returns how many half-widths below its limit a constraint should aim: one for
// the next check's interval, and the rest so that the noise of this check and of
// that one seldom lifts any constraint near its limit above it.
func (c *check) margin() float64 {
	near := 0
	for i := range c.Rows {
		if c.telling[i] && (c.Questions[i].Enough == 0 || c.Answers[i].High > c.Questions[i].Enough) {
			near++
		}
	}
	return 1 + stats.Widened(near)/stats.Z95
}

// corrections returns the earlier factors, with those of the telling constraints replaced.
func (c *check) corrections(earlier map[constraint.ID]float64, margin float64) map[constraint.ID]float64 {
	factors := maps.Clone(earlier)
	for i, row := range c.Rows {
		a, q := c.Answers[i], &c.Questions[i]
		if !c.telling[i] || c.predicted[i] == 0 {
			continue
		}
		simulated, spread := a.Value, min(q.Spread(a.Estimate), finestCheck)
		meets := q.Meets(a.Estimate)
		switch {
		case a.Shortfall == sim.None:
		case meets:
			simulated, spread = a.High, vaguest
		default:
			spread = min(q.Spread(a.Estimate), vaguest)
		}
		aim := q.Limit * math.Exp(-margin*spread*max(q.Coarser, 1))
		limit := correctedLimit(c.metric(i), c.predicted[i], simulated, aim, c.floors[i])
		if meets && limit < c.predicted[i] && (q.Enough > 0 || a.Shortfall != sim.None) {
			continue // the constraint passes as it is, and only noise would tighten it
		}
		factors[row.ID] = limit / q.Limit
	}
	return factors
}

// correctedLimit returns the figure that the formulas will give when the true one
// is aim. It takes the ratio of the two as fixed, on the scale where that is nearly
// so: for a time, the part above the floor; for an overflow, the logarithm.
func correctedLimit(m model.Metric, predicted, simulated, aim, floor float64) float64 {
	if m == model.Overflow {
		if max(predicted, simulated, aim) < 0.5 {
			return math.Pow(predicted, min(max(math.Log(aim)/math.Log(simulated), 0.5), 2))
		}
		floor = 0
	}
	if !(floor < min(predicted, simulated, aim)) {
		floor = 0
	}
	power := 1.0
	if m == model.Jitter {
		power = 2 // variances add
	}
	above := func(x float64) float64 { return math.Pow(x, power) - math.Pow(floor, power) }
	step := min(max(above(aim)/above(simulated), 1.0/mostStep), mostStep)
	return math.Pow(math.Pow(floor, power)+step*above(predicted), 1/power)
}

// boundlessSizes returns sizes at which no job waits or is served for any time to
// speak of, pure delays apart.
func boundlessSizes(sizes []station.Size) []station.Size {
	sizes = slices.Clone(sizes)
	for i := range sizes {
		if sizes[i].Servers != station.Infinite {
			sizes[i].Rate *= 1e6
		}
	}
	return sizes
}

// move returns the most, on the scale of the precision, by which the next design
// changes a constraint that presses on it. If none does, as among discrete choices, it is +Inf.
func (c *check) move(next solved) float64 {
	most := -1.0
	for _, reading := range next.readings {
		if reading.Ratio < tight {
			continue
		}
		id := reading.ID
		change := math.Abs(math.Log(reading.Value / c.design.Set.Constraint(id).Value(c.design.Sizes)))
		t := &c.design.Set.Targets[id.Target]
		most = max(most, change/coarseness(t.Metric, t.Limit))
	}
	if most < 0 {
		return math.Inf(1)
	}
	return most
}

// worthLeaving reports whether a design that passed has room that costs money: the
// next is cheaper, and differs by more than a check's noise.
func (c *check) worthLeaving(next solved, move float64) bool {
	saving := 1 - *next.result.Cost/c.cost()
	return saving > finestCheck*2 || saving > 1e-4 && move > finestCheck*2
}
