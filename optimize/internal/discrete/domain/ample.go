package domain

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/station"
)

// Ample returns a size that can be bought, with at least the capacity wanted if
// that is easily had. The menu must not be empty.
func (m *Menu) Ample(wanted float64) station.Size {
	t, first := m.Tariff, m.steps[0].low
	switch {
	case len(m.Columns) == 1 && m.Columns[0].Single && !m.Free():
		return first
	case len(t.Options) > 0:
		largest := first
		for _, s := range m.steps {
			if capacity(largest) < min(wanted, capacity(s.low)) {
				largest = s.low
			}
		}
		return largest
	case len(t.Modules) > 0 && t.MinRate < t.MaxRate:
		if rate, _, found := t.RoundUp(max(wanted, first.Rate)); found {
			return station.Size{Rate: rate, Servers: 1}
		}
		return m.steps[len(m.steps)-1].low
	}
	servers := max(first.Servers, int(min(math.Ceil(wanted/t.MaxRate), float64(t.MaxServers))))
	least, most := m.Rates(servers)
	return station.Size{Rate: min(max(wanted/float64(servers), least), most), Servers: servers}
}

// Round returns a size that can be bought and is like the one given, which may come
// from another model. The menu must not be empty.
func (m *Menu) Round(size station.Size) station.Size {
	t := m.Tariff
	if m.Peak == 0 || size.Rate == 0 {
		return m.Ample(2 * m.Peak)
	}
	if len(t.Options) > 0 {
		return m.Columns[m.Nearest(size)].Size
	}
	if size.Servers <= m.steps[0].low.Servers || size.Servers > t.MaxServers {
		return m.Ample(capacity(size))
	}
	least, most := m.Rates(size.Servers)
	return station.Size{Rate: min(max(size.Rate, least), most), Servers: size.Servers}
}
