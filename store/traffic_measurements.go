package store

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/model"
)

// Source is what a measurement is of: the jobs of a Flow that enter a Node, or the
// traffic From one site To another. There a Flow names one demand among several.
type Source struct {
	Flow string `json:"flow,omitempty"`
	Node string `json:"node,omitempty"`
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
}

// String returns the label that bi.traffic has in its column source.
func (s Source) String() string {
	switch {
	case s.Node != "" && s.Flow == model.DefaultFlow:
		return s.Node
	case s.Node != "":
		return s.Flow + " at " + s.Node
	case s.Flow != "":
		return s.Flow
	}
	return model.DemandName(s.From, s.To)
}

// isPair reports whether s is all traffic between two sites: an entry of a matrix.
func (s Source) isPair() bool { return s.Node == "" && s.Flow == "" }

// Measurements collect rates for [Store.AddTraffic]. Of two for one source and time
// the later counts. The zero value is empty.
type Measurements struct {
	series   []*series
	bySource map[Source]*series
	matrices []int64
	// problems holds the first rate that is no rate.
	problems model.Problems
}

// series holds one source's samples.
type series struct {
	source  Source
	id      int64
	samples []sample
}

type sample struct {
	at   int64 // in microseconds since 1970, as precise as PostgreSQL
	rate float64
}

func byTime(a, b sample) int { return cmp.Compare(a.at, b.at) }

// Add adds a rate in jobs a second, or for sites in bit/s.
func (m *Measurements) Add(source Source, at time.Time, rate float64) {
	if m.problems == nil && !(rate >= 0 && rate <= math.MaxFloat64) {
		m.problems = model.Problems{{Place: source.String(), Cause: fmt.Sprintf("the rate at %v is %v", at, rate), Remedy: "give zero or more"}}
	}
	s := m.seriesOf(source)
	s.samples = append(s.samples, sample{at.UnixMicro(), rate})
}

// AddMatrix starts a whole matrix: at that time every pair of sites is zero, but for
// those added afterwards.
func (m *Measurements) AddMatrix(at time.Time) {
	m.matrices = append(m.matrices, at.UnixMicro())
	for _, s := range m.series {
		if s.source.isPair() {
			s.samples = append(s.samples, sample{at: at.UnixMicro()})
		}
	}
}

// newest returns the time of the last sample, or nil if there is none.
func (m *Measurements) newest() (newest *time.Time) {
	for _, s := range m.series {
		if len(s.samples) == 0 {
			continue
		}
		if last := time.UnixMicro(slices.MaxFunc(s.samples, byTime).at); newest == nil || last.After(*newest) {
			newest = &last
		}
	}
	return newest
}

func (m *Measurements) seriesOf(source Source) *series {
	s, known := m.bySource[source]
	if !known {
		if m.bySource == nil {
			m.bySource = map[Source]*series{}
		}
		s = &series{source: source}
		m.bySource[source], m.series = s, append(m.series, s)
	}
	return s
}

// settled returns the samples in order of time, one for each, with a zero at those
// of the given times that have none.
func (s *series) settled(zeros []int64) []sample {
	all := make([]sample, len(zeros), len(zeros)+len(s.samples))
	for i, at := range zeros {
		all[i].at = at
	}
	all = append(all, s.samples...)
	slices.SortStableFunc(all, byTime)
	kept := all[:0]
	for i, one := range all {
		if i+1 == len(all) || all[i+1].at != one.at {
			kept = append(kept, one)
		}
	}
	return kept
}
