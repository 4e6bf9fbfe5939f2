// Package domain lists the sizes that a resource can have, finitely and without
// leaving any out. A long run of sizes is listed as one step that flatters them
// all: it has the price of the cheapest and the figures of the best. A search
// refines the steps that it is drawn to, and drops those that it has ruled out.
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
	// Peak is the most work a second at any of its queues.
	Peak, MaxUtilization float64
	// Rates returns the rates allowed with a number of servers: none if least is above
	// most. More servers must allow every rate that fewer do.
	Rates func(servers int) (least, most float64)
}

// Menu covers all sizes of a resource that have not been dropped.
type Menu struct {
	Resource
	// Columns are those of each step in turn. There are none if no size is allowed.
	Columns []Column
	steps   []step
}

// step is the sizes from low to high, in both rate and servers.
type step struct {
	low, high station.Size
	cost      float64 // at low
	// free says that any rate between the two can be had.
	free bool
	// knots, if any, are rising capacities between which figures are taken as linear.
	// open says that the last stands for all above it, up to high.
	knots []float64
	open  bool
	// usual gives knots their Size. With a free rate it is their servers, at the least
	// rate for those. For a run of modules it is the first sum above the run.
	usual station.Size
}

// single reports whether the step leaves nothing to choose but a free rate.
func (s *step) single() bool {
	return s.low.Servers == s.high.Servers && (s.free || s.low.Rate == s.high.Rate)
}

// Column is a step, or one of its knots.
type Column struct {
	Step int
	// Cost is no more than that of the sizes that the column stands for.
	Cost float64
	// Size can be bought, and is like them. Top is no smaller than any.
	Size, Top station.Size
	// Single says that the step leaves nothing to choose but a free rate.
	Single bool
	knot   int
}

// vast stands in for a rate without a cap. No limit that a model can state needs more.
const vast = 1e100

// firstParts is how many steps a run of sizes is listed as at the start.
const firstParts = 8

// New lists the sizes of a resource.
func New(r Resource) *Menu {
	m := &Menu{Resource: r}
	switch t := r.Tariff; {
	case r.Peak == 0:
		m.steps = m.idle()
	case len(t.Options) > 0:
		m.steps = m.options()
	case len(t.Modules) > 0 && t.MinRate < t.MaxRate:
		least, most := r.Rates(1)
		m.steps = m.splitModules(least, min(most, vast), firstParts)
	default:
		m.steps = m.splitServers(step{low: station.Size{Servers: m.fewestServers()}, high: station.Size{Servers: t.MaxServers}}, firstParts)
	}
	m.list()
	return m
}

// idle returns the least that a resource without traffic may have, if anything is allowed.
func (m *Menu) idle() []step {
	t := m.Tariff
	size, allowed := station.Size{Rate: t.MinRate, Servers: t.MinServers}, true
	switch {
	case t.MinRate > 0 && len(t.Options) > 0:
		options := m.options()
		return options[:min(len(options), 1)]
	case t.MinRate > t.Owned && t.MinRate < t.MaxRate && len(t.Modules) > 0:
		size.Rate, _, allowed = t.RoundUp(t.MinRate)
	}
	if !allowed {
		return nil
	}
	return []step{{low: size, high: size, cost: t.Cost(size)}}
}

// options returns the options that are allowed, the cheapest first.
func (m *Menu) options() []step {
	var steps []step
	for _, o := range m.Tariff.Options {
		size := station.Size{Rate: o.Rate, Servers: o.Servers}
		if t := m.Tariff; t.MinRate == t.MaxRate {
			size.Rate = min(size.Rate, t.MaxRate)
		}
		if least, most := m.Rates(size.Servers); least <= size.Rate*(1+slack) && size.Rate <= most {
			steps = append(steps, step{low: size, high: size, cost: m.Tariff.Cost(size)})
		}
	}
	slices.SortStableFunc(steps, func(a, b step) int {
		return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(capacity(a.low), capacity(b.low)), cmp.Compare(a.low.Servers, b.low.Servers))
	})
	return slices.CompactFunc(steps, func(a, b step) bool { return a.low == b.low })
}

// slack forgives the rounding in a least rate, so that a size exactly at a limit counts.
const slack = 1e-12

func capacity(size station.Size) float64 { return size.Rate * float64(size.Servers) }

// fewestServers returns the least count that allows any rate, or one above the most.
func (m *Menu) fewestServers() int {
	low, high := m.Tariff.MinServers, m.Tariff.MaxServers+1
	for stride := 1; low < high; stride *= 2 {
		// Rates is dear for large counts, so they are tried last.
		count := min(low+stride-1, (low+high)/2)
		if least, most := m.Rates(count); least <= most*(1+slack) {
			high = count
		} else {
			low = count + 1
		}
	}
	return low
}

// list rebuilds Columns from the steps.
func (m *Menu) list() {
	count := 0
	for at := range m.steps {
		count += max(len(m.steps[at].knots), 1)
	}
	m.Columns = make([]Column, 0, count)
	for at := range m.steps {
		s := &m.steps[at]
		if s.knots == nil {
			m.Columns = append(m.Columns, Column{Step: at, Cost: s.cost, Size: s.low, Top: s.high, Single: s.single()})
		}
		for j := range s.knots {
			m.Columns = append(m.Columns, m.knotColumn(at, j))
		}
	}
}

// Free reports whether some step has a free rate.
func (m *Menu) Free() bool {
	return slices.ContainsFunc(m.steps, func(s step) bool { return s.free })
}

// Nearest returns the column whose size is most like the one given.
func (m *Menu) Nearest(size station.Size) int {
	best, least := 0, math.Inf(1)
	for k, c := range m.Columns {
		if c.Size == size {
			return k
		}
		distance := math.Abs(math.Log(capacity(c.Size)/capacity(size))) + math.Abs(math.Log(float64(c.Size.Servers)/float64(size.Servers)))
		if distance < least {
			best, least = k, distance
		}
	}
	return best
}

// Span returns the corners of a column's step.
func (m *Menu) Span(column int) (low, high station.Size) {
	s := &m.steps[m.Columns[column].Step]
	return s.low, s.high
}
