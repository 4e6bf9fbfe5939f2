// Package domain lists the sizes that a resource can have, finitely and without
// leaving any out. A long run of sizes is listed as one segment, which is a relaxation
// of them all: it has the price of the cheapest and the figures of the best. A search
// refines the segments that it is drawn to, and drops those that it has ruled out.
package domain

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
)

// Resource says what can be bought of a resource, and what is too little.
type Resource struct {
	Tariff *catalog.Tariff
	// Peak is the most work a second at any of its queues. Saturation is a capacity at or
	// below which one of them is unstable: Peak, or 0 if they shed what they cannot serve.
	Peak, Saturation, MaxUtilization float64
	// Rates returns bounds on the rates allowed with any counts from those of fewest to those
	// of most: none if low is above high. For equal counts, every rate between them is allowed.
	Rates func(fewest, most station.Size) (low, high float64)
	// MayAllow reports false if no size from low to top is allowed. For one size it is exact.
	MayAllow func(low, top station.Size) bool
}

// Allows reports whether a size within the tariff's bounds is allowed.
func (r *Resource) Allows(size station.Size) bool { return r.MayAllow(size, size) }

// Domain covers all sizes of a resource that have not been dropped.
type Domain struct {
	Resource
	// Columns are those of each segment in turn. There are none if no size is allowed.
	Columns  []Column
	segments []segment
}

// segment is the sizes from low to high, in rate, servers and replicas.
type segment struct {
	low, high station.Size
	cost      float64 // at low
	// free says that any rate between the two can be had.
	free bool
	// knots, if any, are rising capacities between which figures are taken as linear.
	// open says that the last stands for all above it, up to high.
	knots []float64
	open  bool
	// slower marks sums of modules that a faster sum undercuts. cost is then that of usual,
	// the cheapest of them.
	slower bool
	// usual gives knots their Size. With a free rate it is their counts, at the least
	// rate for those. For a run of modules it is the first sum above the run.
	usual station.Size
}

// single reports whether the segment leaves nothing to choose but a free rate.
func (s *segment) single() bool {
	return s.low.SameCounts(s.high) && (s.free || s.low.Rate == s.high.Rate)
}

// Column is a segment, or one of its knots.
type Column struct {
	Segment int
	// Cost is no more than that of the sizes that the column stands for.
	Cost float64
	// Size can be bought, and is like them. Top is no smaller than any.
	Size, Top station.Size
	// Single says that the segment leaves nothing to choose but a free rate.
	Single bool
	knot   int
}

// rootError is how far below a least rate, which is found numerically, a size may still be allowed.
const rootError = 1e-4

// leastCapacity is what max_utilization demands.
func (d *Domain) leastCapacity() float64 {
	return max(d.Saturation/d.MaxUtilization*(1-slack), d.Saturation*(1+1e-15), 1e-9*d.Peak)
}

// firstParts is how many segments a run of sizes is listed as at the start.
const firstParts = 8

// New lists the sizes of a resource.
func New(r Resource) *Domain {
	d := &Domain{Resource: r}
	switch t := r.Tariff; {
	case r.Peak == 0:
		d.segments = d.idle()
	case len(t.Options) > 0:
		d.segments = d.options()
	case len(t.Modules) > 0 && !t.Pinned():
		least, most := r.Rates(t.Fewest(), t.Fewest())
		d.segments = d.splitModules(max(least*(1-rootError), d.leastCapacity()), min(most, catalog.Endless), firstParts)
	default:
		d.segments = d.splitCounts(segment{low: t.Fewest().WithRate(t.MinRate), high: t.Most().WithRate(t.MaxRate), free: !t.Pinned()}, firstParts)
	}
	d.list()
	return d
}

// idle returns the least that a resource without traffic may have, if anything is allowed.
func (d *Domain) idle() []segment {
	t := d.Tariff
	size, allowed := t.Fewest().WithRate(t.MinRate), true
	switch {
	case t.MayBeIdle:
		size.Rate = 0
	case t.MinRate > 0 && len(t.Options) > 0:
		options := d.options()
		if len(options) == 0 {
			return nil
		}
		size = options[0].low
	case t.MinRate > t.Owned && !t.Pinned() && len(t.Modules) > 0:
		size.Rate, _, allowed = t.RoundUp(t.MinRate)
	}
	if !allowed {
		return nil
	}
	return []segment{{low: size, high: size, cost: t.Cost(size)}}
}

// options returns the options that are allowed, each with its numbers of replicas. The
// cheapest comes first.
func (d *Domain) options() []segment {
	var segments []segment
	for _, size := range d.Tariff.OptionSizes() {
		most := size
		most.Replicas = d.Tariff.MaxReplicas
		segments = append(segments, d.splitCounts(segment{low: size, high: most}, firstParts/2)...)
	}
	slices.SortStableFunc(segments, func(a, b segment) int {
		return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.low.Capacity(), b.low.Capacity()), cmp.Compare(a.low.Servers, b.low.Servers), cmp.Compare(a.low.Replicas, b.low.Replicas))
	})
	return slices.CompactFunc(segments, func(a, b segment) bool { return a.low == b.low })
}

// slack forgives the rounding in a least rate, so that a size exactly at a limit counts.
const slack = 1e-12

// list rebuilds Columns from the segments.
func (d *Domain) list() {
	count := 0
	for at := range d.segments {
		count += max(len(d.segments[at].knots), 1)
	}
	d.Columns = make([]Column, 0, count)
	for at := range d.segments {
		s := &d.segments[at]
		if s.slower {
			d.Columns = append(d.Columns, Column{Segment: at, Cost: s.cost, Size: s.usual, Top: s.high})
		} else if s.knots == nil {
			d.Columns = append(d.Columns, Column{Segment: at, Cost: s.cost, Size: s.low, Top: s.high, Single: s.single()})
		}
		for j := range s.knots {
			d.Columns = append(d.Columns, d.knotColumn(at, j))
		}
	}
}

// Free reports whether some segment has a free rate.
func (d *Domain) Free() bool {
	return slices.ContainsFunc(d.segments, func(s segment) bool { return s.free })
}

// Nearest returns the column whose size is most like the one given.
func (d *Domain) Nearest(size station.Size) int {
	best, least := 0, math.Inf(1)
	for k, c := range d.Columns {
		if c.Size == size {
			return k
		}
		distance := math.Abs(math.Log(c.Size.Capacity()/size.Capacity())) + math.Abs(math.Log(c.Size.Rate/size.Rate)-math.Log(c.Size.Capacity()/size.Capacity())) +
			math.Abs(math.Log(float64(c.Size.Copies())/float64(size.Copies())))
		if distance < least {
			best, least = k, distance
		}
	}
	return best
}

// Span returns the corners of a column's segment.
func (d *Domain) Span(column int) (low, high station.Size) {
	s := &d.segments[d.Columns[column].Segment]
	return s.low, s.high
}

// Fewest returns a size of the domain with no more servers than any other.
func (d *Domain) Fewest() station.Size {
	return slices.MinFunc(d.segments, func(a, b segment) int { return cmp.Compare(a.low.Servers, b.low.Servers) }).low
}
