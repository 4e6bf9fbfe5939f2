package catalog

import (
	"math"
	"sort"

	"github.com/headroom/headroom/internal/queueing/station"
)

// Apart is the relative difference below which two sums of modules are one.
const Apart = 1e-10

// StepDown returns the next smaller size: one replica fewer, else the next cheaper in
// the catalog, else with a pinned rate one server fewer. It reports false if there is none.
func (t *Tariff) StepDown(size station.Size) (down station.Size, found bool) {
	switch {
	case size.Replicas > t.MinReplicas && (t.Pinned() || t.Listed()):
		size.Replicas--
		return size, true
	case len(t.Options) > 0:
		cost := t.optionFor(size).Cost
		for _, offered := range t.OptionSizes() {
			if t.optionFor(offered).Cost < cost && (!found || offered.Capacity() > down.Capacity()) {
				down, found = offered, true
			}
		}
		return down, found
	case len(t.Modules) > 0 && !t.Pinned():
		rate, found := t.sumBelow(size.Rate)
		return station.Size{Rate: rate, Servers: 1}, found
	}
	size.Servers--
	return size, t.Pinned() && size.Servers >= t.MinServers && !t.PureDelay()
}

// OtherTypes returns, for each option, the most replicas of it that cost less than a size.
func (t *Tariff) OtherTypes(size station.Size) (cheaper []station.Size) {
	for _, other := range t.OptionSizes() {
		dearer := sort.Search(t.MaxReplicas+1, func(count int) bool {
			other.Replicas = count
			return count >= t.MinReplicas && t.Cost(other) >= t.Cost(size)
		})
		if other.Replicas = dearer - 1; other.Replicas >= max(t.MinReplicas, 1) {
			cheaper = append(cheaper, other)
		}
	}
	return cheaper
}

// sumBelow returns the highest rate below the one given that RoundUp can return.
func (t *Tariff) sumBelow(rate float64) (below float64, found bool) {
	above := func(need float64) float64 {
		if rounded, _, has := t.RoundUp(need); has && rounded < rate*(1-Apart) {
			return rounded
		}
		return math.Inf(1)
	}
	below = above(t.MinRate)
	for high := rate; below < rate && above(max(below*(1+Apart), rate*Apart)) < rate; {
		if middle := (below + high) / 2; above(middle) < rate {
			below = above(middle)
		} else {
			high = middle
		}
	}
	return below, below < rate
}
