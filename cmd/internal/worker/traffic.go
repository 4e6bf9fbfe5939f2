package worker

import (
	"time"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/store"
)

// measured is a network's traffic as its measurements have it.
type measured struct {
	// traffic lists every source, at the model's rate where none was measured.
	traffic model.Traffic
	// first and last span the measurements used. They are nil if none was.
	first, last *time.Time
	// outside holds the network's sources that were measured, but not in the window.
	outside []store.Level
	// sparsest is the measured source with the fewest measurements in the window, or nil.
	sparsest *store.Level
	warnings []string
}

// measure lays the levels over the network's own rates.
func measure(n *model.Network, levels []store.Level) measured {
	var m measured
	rates := map[store.Source]float64{}
	places := newPlaces(n)
	var dropped, added []string
	m.traffic = trafficOf(n)
	for _, level := range levels {
		inModel := places.inModel[level.Source]
		switch {
		case !inModel && !places.canCarry(level.Source):
			if level.Count > 0 && *level.Rate > 0 {
				dropped = append(dropped, level.String())
			}
		case level.Count == 0:
			m.outside = append(m.outside, level)
			if inModel {
				m.count(level)
			}
		default:
			m.span(level)
			m.count(level)
			rates[level.Source] = *level.Rate
			if !inModel && *level.Rate > 0 {
				added = append(added, level.String())
				m.traffic = withSource(m.traffic, level.Source)
			}
		}
	}
	unmeasured := setRates(m.traffic, rates)
	m.warn(unmeasured, "No measurement lies in the window, so the model's rate stays for")
	m.warn(added, "Measured traffic that the model does not list was added for")
	m.warn(dropped, "Measurements were ignored, as the model has no place or no route for")
	return m
}

func (m *measured) count(level store.Level) {
	if m.sparsest == nil || level.Count < m.sparsest.Count {
		m.sparsest = &level
	}
}

func (m *measured) span(level store.Level) {
	if m.first == nil || level.First.Before(*m.first) {
		m.first = level.First
	}
	if m.last == nil || level.Last.After(*m.last) {
		m.last = level.Last
	}
}

func (m *measured) warn(sources []string, text string) {
	if len(sources) > 0 {
		m.warnings = append(m.warnings, text+" "+readable.List(sources, 5)+".")
	}
}

// trafficOf lists a network's sources with their rates.
func trafficOf(n *model.Network) model.Traffic {
	var t model.Traffic
	for _, flow := range n.AllFlows() {
		if len(flow.Path) > 0 {
			t.Sources = append(t.Sources, model.Source{Flow: flow.Name, Node: flow.Path[0], Rate: flow.Rate})
		}
		for _, a := range flow.Arrivals {
			t.Sources = append(t.Sources, model.Source{Flow: flow.Name, Node: a.Node, Rate: a.Rate})
		}
	}
	for _, d := range n.Demands {
		t.Demands = append(t.Demands, model.Demand{Name: d.Name, From: d.From, To: d.To, Rate: d.Rate})
	}
	return t
}

func withSource(t model.Traffic, s store.Source) model.Traffic {
	if s.Node != "" {
		t.Sources = append(t.Sources, model.Source{Flow: s.Flow, Node: s.Node})
	} else {
		t.Demands = append(t.Demands, model.Demand{Name: model.DemandName(s.From, s.To), From: s.From, To: s.To})
	}
	return t
}

// setRates changes t to the measured rates, and returns the sources that have none.
// A pair of sites with several demands is shared out as the model shares it, and a
// demand that was measured by name takes its own rate.
func setRates(t model.Traffic, rates map[store.Source]float64) (unmeasured []string) {
	for i, s := range t.Sources {
		source := store.Source{Flow: s.Flow, Node: s.Node}
		if rate, ok := rates[source]; ok {
			t.Sources[i].Rate = rate
		} else {
			unmeasured = append(unmeasured, source.String())
		}
	}
	total, count := map[store.Source]float64{}, map[store.Source]float64{}
	for _, d := range t.Demands {
		total[pairOf(d)] += d.Rate
		count[pairOf(d)]++
	}
	for i, d := range t.Demands {
		pair := pairOf(d)
		share := 1 / count[pair]
		if total[pair] > 0 {
			share = d.Rate / total[pair]
		}
		if rate, ok := rates[store.Source{Flow: d.Name, From: d.From, To: d.To}]; ok {
			t.Demands[i].Rate = rate
		} else if rate, ok := rates[pair]; ok {
			t.Demands[i].Rate = share * rate
		} else {
			unmeasured = append(unmeasured, d.Name)
		}
	}
	return unmeasured
}

func pairOf(d model.Demand) store.Source { return store.Source{From: d.From, To: d.To} }

// grown returns a copy of t with every rate larger by that fraction.
func grown(t model.Traffic, growth float64) model.Traffic {
	var more model.Traffic
	for _, s := range t.Sources {
		s.Rate *= 1 + growth
		more.Sources = append(more.Sources, s)
	}
	for _, d := range t.Demands {
		d.Rate *= 1 + growth
		more.Demands = append(more.Demands, d)
	}
	return more
}
