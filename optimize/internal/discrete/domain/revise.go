package domain

import (
	"math"
	"slices"
)

// Focus says what to list more finely.
type Focus struct {
	// Used are the columns around which to refine.
	Used []int
	// Reach is the number of segments, on either side, within which runs of sizes are split.
	Reach int
	// Fineness is the logarithm of the ratio of spare capacities up to which
	// neighboring knots are left alone.
	Fineness float64
}

// Change says how much has been refined near the columns that are used.
type Change int

const (
	Unchanged Change = iota
	// Sharpened means that knots were put between others.
	Sharpened
	// Split means that a run of sizes was broken up.
	Split
)

// refinedParts is how many segments a run of sizes becomes when it is split.
const refinedParts = 6

// Revise drops the sizes that are ruled out, and refines the rest. floor, which may be
// nil, holds a figure for each column that is linear between knots, and a size is ruled
// out where that is cutoff or more. Revise returns the least figure among those.
func (d *Domain) Revise(floor []float64, cutoff float64, f Focus) (dropped float64, change Change) {
	near, used := make([]bool, len(d.segments)), make([][]int, len(d.segments))
	for _, k := range f.Used {
		c := d.Columns[k]
		used[c.Segment] = append(used[c.Segment], c.knot)
		for at := max(c.Segment-f.Reach, 0); at < min(c.Segment+f.Reach+1, len(near)); at++ {
			near[at] = true
		}
	}
	dropped = math.Inf(1)
	segments := make([]segment, 0, len(d.segments))
	for at, s := range d.segments {
		if floor != nil {
			own := floor[:max(len(s.knots), 1)]
			floor = floor[len(own):]
			least, skipped, left := s.drop(own, cutoff)
			if dropped = min(dropped, least); !left {
				continue
			}
			// A segment that is not in use would be, if anywhere, at its lowest knot.
			used[at] = append(used[at], slices.Index(own, slices.Min(own)))
			for j := range used[at] {
				used[at][j] -= skipped
			}
		}
		if c := d.refineKnots(&s, used[at], f.Fineness); near[at] {
			change = max(change, c)
		}
		switch {
		case s.single() || !near[at]:
			segments = append(segments, s)
		case !s.low.SameCounts(s.high):
			segments, change = append(segments, d.splitCounts(s, refinedParts)...), Split
		default:
			segments, change = append(segments, d.splitModules(s.low.Rate, s.high.Rate, refinedParts)...), Split
		}
	}
	d.segments = segments
	d.list()
	return dropped, change
}

// drop cuts a segment's ends back to where its floor is below cutoff. It returns the
// least floor of what it cut, how many knots went from the start, and whether
// anything is left.
func (s *segment) drop(floor []float64, cutoff float64) (least float64, skipped int, left bool) {
	least = math.Inf(1)
	first, last := 0, len(floor)-1
	for ; first <= last && floor[first] >= cutoff; first++ {
		least = min(least, floor[first])
	}
	for ; first <= last && floor[last] >= cutoff; last-- {
		least = min(least, floor[last])
	}
	if first > last || s.knots == nil {
		return least, 0, first <= last
	}
	// The floor crosses the cutoff between two knots, so the outer one stays.
	skipped = max(first-1, 0)
	s.knots, s.open = s.knots[skipped:min(last+2, len(floor))], s.open && last == len(floor)-1
	return least, skipped, true
}
