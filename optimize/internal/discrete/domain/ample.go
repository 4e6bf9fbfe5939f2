package domain

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/station"
)

// Ample returns a size that can be bought, with at least the capacity wanted if
// that is easily had. The domain must not be empty.
func (d *Domain) Ample(wanted float64) station.Size {
	t, first := d.Tariff, d.segments[0].low
	if d.segments[0].slower {
		first = d.segments[0].usual
	}
	switch {
	case len(d.Columns) == 1 && d.Columns[0].Single && !d.Free():
		return first
	case len(t.Options) > 0 && t.MinReplicas < t.MaxReplicas:
		// Replicas can give any capacity, but only a fast option gives short times.
		fastest := slices.MaxFunc(d.segments, func(a, b segment) int {
			return cmp.Or(cmp.Compare(a.low.Rate, b.low.Rate), cmp.Compare(a.low.Servers, b.low.Servers))
		})
		return d.grown(fastest.low, wanted, replicas)
	case len(t.Options) > 0:
		largest := first
		for _, s := range d.segments {
			if largest.Capacity() < min(wanted, s.low.Capacity()) {
				largest = s.low
			}
		}
		return largest
	case len(t.Modules) > 0 && !t.Pinned():
		if rate, _, found := t.RoundUp(max(wanted, first.Rate)); found {
			return station.Size{Rate: rate, Servers: 1}
		}
		return d.Columns[len(d.Columns)-1].Size
	}
	size := d.grown(d.grown(first.WithRate(t.MaxRate), wanted, servers), wanted, replicas)
	return d.withinRates(size.WithCapacity(wanted))
}

// grown returns a size with as much more of one count as gives it a capacity, if there is that much.
func (d *Domain) grown(size station.Size, capacity float64, c count) station.Size {
	needed := math.Ceil(capacity / c.with(size, 1).Capacity())
	return c.with(size, max(c.of(size), int(min(needed, float64(c.of(d.Tariff.Most()))))))
}

// withinRates returns a size with the nearest rate that its counts allow, if they allow any.
func (d *Domain) withinRates(size station.Size) station.Size {
	if d.Tariff.Pinned() {
		return size.WithRate(d.Tariff.MaxRate)
	}
	least, most := d.Rates(size, size)
	return size.WithRate(min(max(size.Rate, least), most, d.Tariff.MaxRate, catalog.Endless))
}

// Round returns a size that can be bought and is like the one given, which may come
// from another model. The domain must not be empty.
func (d *Domain) Round(size station.Size) station.Size {
	t := d.Tariff
	switch {
	case d.Peak == 0 || size.Rate == 0:
		return d.Ample(2 * d.Peak)
	case len(t.Options) > 0:
		return d.Columns[d.Nearest(size)].Size
	case len(t.Modules) > 0 || !t.Fewest().Within(size) || !size.WithRate(0).Within(t.Most()):
		return d.Ample(size.Capacity())
	}
	if size = d.withinRates(size); !d.Allows(size) {
		return d.Ample(size.Capacity())
	}
	return size
}
