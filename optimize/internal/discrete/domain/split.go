package domain

import (
	"math"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
)

// boundary returns where one of parts should end, in a run of spare capacities that
// has reached from and ends at to. Figures follow ratios of spare capacity, so the
// parts are geometric, but they grow by at most half, as most runs are open-ended.
func boundary(from, to float64, parts int) float64 {
	return from * min(math.Pow(to/from, 1/float64(parts)), 1.5)
}

// splitModules lists the sums of modules from least to most as at most so many
// segments. A sum is left out if a larger one costs no more.
func (d *Domain) splitModules(least, most float64, parts int) []segment {
	var segments []segment
	if least > most {
		return nil
	}
	rate, cost, found := d.Tariff.RoundUp(least)
	for ; found && rate <= most*(1+slack); parts-- {
		s := segment{low: station.Size{Rate: rate, Servers: 1}, cost: cost}
		s.high = s.low
		end := most
		if parts > 1 {
			end = d.Peak + boundary(rate-d.Peak, most-d.Peak, parts)
		}
		rate, cost, found = d.Tariff.RoundUp(rate * (1 + catalog.Apart))
		if found && rate <= end*(1+slack) && (parts == 1 || d.sumsIn(rate, end) >= 3) {
			if s.high.Rate = max(end, rate); end == catalog.Endless {
				return append(segments, s)
			}
			if rate, cost, found = d.Tariff.RoundUp(s.high.Rate * (1 + catalog.Apart)); found {
				d.slope(&s, rate)
			}
		}
		segments = append(segments, s)
	}
	return segments
}

// slope gives a long run of sums a knot at each end, if the lowest price per unit of rate
// flatters it less than the price of its first sum does. It must not be too wide for
// a tangent, as the last run usually is.
func (d *Domain) slope(s *segment, next float64) {
	first, last := d.Tariff.Floor(s.low).Value, d.Tariff.Floor(s.high).Value
	if d.sumsIn(s.low.Rate, s.high.Rate) > refinedParts && s.cost < (first+last)/2 && s.high.Rate-d.Peak <= stride*(s.low.Rate-d.Peak) {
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

// splitServers lists a run of server counts as at most so many segments.
func (d *Domain) splitServers(run segment, parts int) []segment {
	segments := make([]segment, 0, min(parts, max(run.high.Servers-run.low.Servers+1, 0)))
	for first, most := run.low.Servers, run.high.Servers; first <= most; parts-- {
		last := most
		if parts > 1 {
			busy := 0.0
			if t := d.Tariff; t.Pinned() {
				busy = d.Peak / t.MaxRate
			}
			// One server has formulas of its own, and so is never in a run.
			if last = int(busy + boundary(float64(first)-busy, float64(most)-busy, parts)); last < first+3 {
				last = first
			}
		}
		if s, allowed := d.serverSegment(first, min(last, most), run); allowed {
			segments = append(segments, s)
		}
		first = last + 1
	}
	return segments
}

// serverSegment returns the segment for some counts of a run, or false if it holds no size.
func (d *Domain) serverSegment(first, last int, run segment) (segment, bool) {
	least, most := d.Rates(last)
	s := segment{low: station.Size{Rate: min(least, most), Servers: first}, high: station.Size{Rate: most, Servers: last}}
	if t := d.Tariff; t.Pinned() {
		s.cost = t.Cost(s.low)
		return s, true
	}
	s.high.Rate, s.free = max(s.low.Rate, min(most, catalog.Endless)), true
	if s.usual = (station.Size{Rate: s.low.Rate, Servers: last}); last > 2*first {
		least, _ = d.Rates(first)
		s.usual = station.Size{Rate: min(least, most), Servers: first}
	}
	return s, d.placeKnots(&s, run)
}
