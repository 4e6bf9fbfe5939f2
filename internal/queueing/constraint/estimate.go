package constraint

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/station"
)

// Estimate returns a cut that agrees with the constraint at sizes, in value and in the
// slope of each rate. It proves nothing, and serves to look for designs where there is no
// valid cut that is tight. It reports false unless all queues are stable.
//
// Each queue counts by the mean time of a visit. For a percentile it counts by the variance
// too, as it would if the percentile stayed as many deviations above the mean as it is.
func (c *Constraint) Estimate(sizes []station.Size) (Cut, bool) {
	if !c.stable(sizes) {
		return Cut{}, false
	}
	d := make([]Derivative, len(c.Queues))
	ratio := math.Exp(min(c.Excess(sizes, d), 10))
	cut := Cut{Terms: make([]station.Term, len(c.Queues)), Limit: 1 - ratio}
	for k, q := range c.Queues {
		cut.Terms[k] = station.Term{Wait: 1, Service: q.Load.Work / q.Load.Arrivals}
	}
	switch m := c.measure.(type) {
	case *percentile:
		cut.Terms = m.normalTerms(sizes)
	case *loss:
		cut.Terms = slices.Repeat([]station.Term{{Loss: 1}}, len(c.Queues))
	}
	for k, q := range c.Queues {
		at, weight := cut.Terms[k].At(q.At(sizes[q.Resource])), 0.0
		if at.Slope < 0 && d[k].Slope < 0 {
			weight = ratio * d[k].Slope / at.Slope
		}
		cut.Terms[k], cut.Limit = cut.Terms[k].Scaled(weight), cut.Limit+weight*at.Value
	}
	return cut, true
}

// normalTerms returns the tangent at sizes to mean + z·deviation, for the z that makes that the limit.
func (p *percentile) normalTerms(sizes []station.Size) []station.Term {
	mean, variance := newMean(p.route, p.waitOnly), newJitter(p.route)
	perVariance := max(0, p.target-mean.value(sizes)) / (2 * max(variance.variance(sizes, nil), math.SmallestNonzeroFloat64))
	for k := range mean.terms {
		mean.terms[k] = mean.terms[k].Plus(variance.ofVisits.terms[k].Scaled(min(perVariance, math.MaxFloat32)))
	}
	return mean.terms
}
