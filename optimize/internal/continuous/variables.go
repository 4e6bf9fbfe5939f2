package continuous

import (
	"math"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// variable is the logarithm of a resource's headroom: its rate less the rate at
// which its busiest queue saturates. So every iterate is stable, and units drop out.
type variable struct {
	resource  int32
	saturated float64
	low, high float64
	// At the point last moved to: share is headroom over rate, which is the
	// derivative of the rate's logarithm, and cost has derivatives by the variable.
	share float64
	cost  station.Jet
}

// chooseVariables sets the ranges and the first iterate. It reports false if a range is empty.
func (s *solver) chooseVariables() bool {
	s.ranges, s.variableOf = make([]problem.Range, len(s.sizes)), make([]int32, len(s.sizes))
	s.highest = make([]station.Size, len(s.sizes))
	for r := range s.sizes {
		size, tariff := &s.sizes[r], &s.Tariffs[r]
		within := problem.Range{Low: size.Rate, High: size.Rate}
		if s.Peaks[r] == 0 && tariff.MayBeIdle {
			within = problem.Range{}
		} else if !tariff.Listed() {
			within = s.Range(r, *size, s.highest)
		} else if !s.Allows(r, *size, s.highest) {
			return false
		}
		if within.Empty() {
			return false
		}
		s.ranges[r], s.variableOf[r] = within, -1
		s.highest[r] = size.WithRate(within.High)
		switch {
		case s.Peaks[r] == 0 || within.Low >= within.High:
			size.Rate = within.Low
		case tariff.Smooth(size.WithRate(within.Low)).Slope == 0:
			size.Rate = min(within.High, catalog.Endless) // it costs nothing
		default:
			v := variable{resource: int32(r), saturated: s.Coupled.System.Saturation(r, *size)}
			if sheds := v.saturated == 0; sheds && size.Capacity() < s.Peaks[r]/4 {
				*size = size.WithCapacity(s.Peaks[r]) // far into overload, figures have hardly a slope
			}
			v.low, v.high = math.Log(within.Low-v.saturated), math.Log(min(within.High, catalog.Endless)-v.saturated)
			s.variableOf[r], s.variables = int32(len(s.variables)), append(s.variables, v)
			s.x = append(s.x, math.Log(max(size.Rate, within.Low)-v.saturated))
		}
	}
	s.moveTo(s.x)
	return true
}

// moveTo projects x onto its bounds, and sets the sizes from it.
func (s *solver) moveTo(x []float64) {
	for i := range x {
		s.move(x, int32(i))
	}
}

func (s *solver) move(x []float64, i int32) {
	v := &s.variables[i]
	size, within := &s.sizes[v.resource], &s.ranges[v.resource]
	switch {
	case x[i] <= v.low:
		x[i], size.Rate = v.low, within.Low
	case x[i] >= v.high:
		x[i], size.Rate = v.high, min(within.High, catalog.Endless)
	default:
		size.Rate = min(max(v.saturated+math.Exp(x[i]), within.Low), within.High)
	}
	v.share = (size.Rate - v.saturated) / size.Rate
	cost := s.Tariffs[v.resource].Smooth(*size)
	v.cost = station.Jet{Value: cost.Value, Slope: v.share * cost.Slope, Curve: v.share * v.share * cost.Curve}
}

// blocked reports whether a bound keeps a variable from moving in a direction.
func (v *variable) blocked(x, direction float64) bool {
	return direction < 0 && x <= v.low || direction > 0 && x >= v.high
}
