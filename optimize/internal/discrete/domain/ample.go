package domain

import (
	"math"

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
		return d.segments[len(d.segments)-1].low
	}
	servers := max(first.Servers, int(min(math.Ceil(wanted/t.MaxRate), float64(t.MaxServers))))
	least, most := d.Rates(servers, servers)
	return station.Size{Rate: min(max(wanted/float64(servers), least), most), Servers: servers}
}

// Round returns a size that can be bought and is like the one given, which may come
// from another model. The domain must not be empty.
func (d *Domain) Round(size station.Size) station.Size {
	t := d.Tariff
	if d.Peak == 0 || size.Rate == 0 {
		return d.Ample(2 * d.Peak)
	}
	if len(t.Options) > 0 {
		return d.Columns[d.Nearest(size)].Size
	}
	if size.Servers <= d.segments[0].low.Servers || size.Servers > t.MaxServers {
		return d.Ample(size.Capacity())
	}
	least, most := d.Rates(size.Servers, size.Servers)
	return station.Size{Rate: min(max(size.Rate, least), most), Servers: size.Servers}
}
