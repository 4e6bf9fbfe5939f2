package domain

import (
	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
)

// count picks the servers or the replicas of a size.
type count func(*station.Size) *int

func servers(s *station.Size) *int  { return &s.Servers }
func replicas(s *station.Size) *int { return &s.Replicas }

func (c count) of(size station.Size) int { return *c(&size) }

func (c count) with(size station.Size, n int) station.Size {
	*c(&size) = n
	return size
}

// splitCounts lists a run of servers and replicas as at most so many segments. It divides
// the servers until they are settled, and then the replicas.
func (d *Domain) splitCounts(run segment, parts int) []segment {
	divided := count(replicas)
	if run.low.Servers < run.high.Servers {
		divided = servers
	}
	var segments []segment
	most := divided.of(run.high)
	for first := d.fewest(run, divided); first <= most; parts-- {
		last := most
		if parts > 1 {
			last = d.endOfPart(run, divided, first, parts)
		}
		part := run
		part.low, part.high = divided.with(run.low, first), divided.with(run.high, min(last, most))
		if s, allowed := d.countSegment(part); allowed {
			segments = append(segments, s)
		}
		first = last + 1
	}
	return segments
}

// endOfPart returns the last count of the part that starts at first. A part of two or three
// is not worth a run. So one server, which has formulas of its own, is never in a run.
func (d *Domain) endOfPart(run segment, divided count, first, parts int) int {
	if first == divided.of(run.high) {
		return first
	}
	busy := 0.0
	if !run.free {
		busy = d.Saturation / divided.with(run.high, 1).Capacity()
	}
	last := int(busy + boundary(float64(first)-busy, float64(divided.of(run.high))-busy, parts))
	if last < first+3 {
		return first
	}
	return last
}

// mayAllow reports false if no size with counts from those of low to those of high is allowed.
func (d *Domain) mayAllow(run segment, low, high station.Size) bool {
	if !run.free {
		return d.MayAllow(low, high)
	}
	least, most := d.Rates(low, high)
	return least <= most*(1+slack)
}

// countsTriedAlone is how many counts are tried one by one before the rest are left to the search.
const countsTriedAlone = 2000

// fewest returns a count below which a run allows no size, or one above its most.
func (d *Domain) fewest(run segment, c count) int {
	allows := func(from, to int) bool { return d.mayAllow(run, c.with(run.low, from), c.with(run.high, to)) }
	low, high := c.of(run.low), c.of(run.high)+1
	for stride := 1; low < high; stride *= 2 {
		// Large counts are dear to evaluate, so they are tried last.
		if middle := min(low+stride-1, (low+high)/2); allows(low, middle) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	// Where more is not declared to help, only each count can speak for itself.
	for tried := 0; tried < countsTriedAlone && low <= c.of(run.high) && !allows(low, low); tried++ {
		low++
	}
	return low
}

// countSegment completes a part of a run, or reports false if it holds no size.
func (d *Domain) countSegment(part segment) (segment, bool) {
	if !d.mayAllow(part, part.low, part.high) {
		return segment{}, false
	}
	if !part.free {
		if part.low.Replicas < part.high.Replicas {
			part.low.Replicas = min(d.fewest(part, replicas), part.high.Replicas)
		}
		return segment{low: part.low, high: part.high, cost: d.Tariff.Cost(part.low)}, true
	}
	least, most := d.Rates(part.low, part.high)
	s := segment{low: part.low.WithRate(min(least, most)), free: true}
	s.high = part.high.WithRate(max(s.low.Rate, min(most, catalog.Endless)))
	// A short run is represented by its largest counts, and a long one by its smallest.
	s.usual = part.high.WithRate(s.low.Rate)
	if part.high.WithRate(1).Capacity() > 2*part.low.WithRate(1).Capacity() {
		least, _ = d.Rates(part.low, part.low)
		s.usual = part.low.WithRate(min(least, s.high.Rate))
	}
	return s, d.placeKnots(&s, part)
}
