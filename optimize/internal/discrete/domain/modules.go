package domain

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
)

// boundary returns where one of parts should end, in a run of spare capacities that
// has reached from and ends at to. Figures follow ratios of spare capacity, so the
// parts are geometric, but they grow by at most half, as most runs are open-ended.
func boundary(from, to float64, parts int) float64 {
	return from * min(math.Pow(to/from, 1/float64(parts)), 1.5)
}

// splitModules lists the sums of modules from least to most in about so many parts.
// A sum is left out if a faster one costs no more, unless the tariff asks for every sum.
func (d *Domain) splitModules(least, most float64, parts int) []segment {
	if least > most {
		return nil
	}
	var segments []segment
	// next returns the cheapest sum from a rate on, and lists those that it passes over.
	next := func(from float64) (rate, cost float64, found bool) {
		if !d.Tariff.EverySum {
			return d.Tariff.RoundUp(from)
		}
		if rate, cost, found = d.Tariff.Cheapest(from, most); found {
			segments = append(segments, d.slowerSums(from, rate*(1-catalog.Apart))...)
		}
		return rate, cost, found
	}
	for rate, cost, found := next(least); found && rate <= most*(1+slack); parts-- {
		s := segment{low: station.Size{Rate: rate, Servers: 1}, cost: cost}
		s.high = s.low
		end := most
		if parts > 1 {
			end = d.Saturation + boundary(rate-d.Saturation, most-d.Saturation, parts)
		}
		if following, _, has := d.Tariff.RoundUp(rate * (1 + catalog.Apart)); has && following <= end*(1+slack) && (parts <= 1 || d.sumsIn(following, end) >= 3) {
			s.high.Rate = max(end, following)
		}
		if s.high.Rate == catalog.Endless {
			return append(segments, s)
		}
		at := len(segments)
		if rate, cost, found = next(s.high.Rate * (1 + catalog.Apart)); found && !s.single() {
			d.slope(&s, rate)
		}
		if !s.single() || d.Allows(s.low) {
			segments = slices.Insert(segments, at, s)
		}
	}
	return segments
}

// slowerSums returns one segment for all the sums of modules between two rates, if there are any.
func (d *Domain) slowerSums(least, most float64) []segment {
	rate, cost, found := d.Tariff.Cheapest(least, most)
	if !found || least >= most {
		return nil
	}
	at := func(rate float64) station.Size { return station.Size{Rate: rate, Servers: 1} }
	return []segment{{low: at(least), high: at(most), cost: cost, slower: true, usual: at(rate)}}
}

// slope gives a long run of sums a knot at each end, if the lowest price per unit of rate
// flatters it less than the price of its first sum does. It must not be too wide for
// a tangent, as the last run usually is.
func (d *Domain) slope(s *segment, next float64) {
	first, last := d.Tariff.Floor(s.low).Value, d.Tariff.Floor(s.high).Value
	if d.sumsIn(s.low.Rate, s.high.Rate) > refinedParts && s.cost < (first+last)/2 && s.high.Rate-d.Saturation <= stride*(s.low.Rate-d.Saturation) {
		s.knots, s.usual = []float64{s.low.Rate, s.high.Rate}, station.Size{Rate: next, Servers: 1}
	}
}

// sumsIn estimates how many sums of modules lie between two rates.
func (d *Domain) sumsIn(from, to float64) float64 {
	smallest := math.Inf(1)
	for _, module := range d.Tariff.Modules {
		smallest = min(smallest, module.Rate)
	}
	return (to - from) / smallest
}
