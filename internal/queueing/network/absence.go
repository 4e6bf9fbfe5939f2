package network

import (
	"slices"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
)

// addAbsences works out what does not serve in each case. Cases share equal absences.
func (s *System) addAbsences(cases []model.Case) {
	if !slices.ContainsFunc(s.Resources, func(r *model.Resource) bool { return r.Shrinkage > 0 }) &&
		!slices.ContainsFunc(cases, func(c model.Case) bool { return len(c.Lose) > 0 }) {
		return
	}
	shared := map[station.Absence]*station.Absence{{}: nil}
	for i, c := range cases {
		s.Cases[i].absences = make([]*station.Absence, len(s.Resources))
		for r, resource := range s.Resources {
			absence := station.Absence{Shrinkage: resource.Shrinkage}
			if !s.IsLink(int32(r)) {
				outage := c.OutageAt(resource.Name)
				absence.Lost, absence.LostShare = outage.Count, outage.Share
			}
			if _, known := shared[absence]; !known {
				shared[absence] = &absence
			}
			s.Cases[i].absences[r] = shared[absence]
		}
	}
}

// Absence returns what is out of service at a resource, or nil.
func (c *Case) Absence(resource int32) *station.Absence {
	if c.absences == nil {
		return nil
	}
	return c.absences[resource]
}

// InService returns what serves of a size at queue q in a case: a rate of 0 if nothing does.
func (s *System) InService(c *Case, q int32, size station.Size) station.Size {
	return c.Absence(s.Queues[q].Resource).InService(size)
}

// strain is the most work a second at a queue of a resource, among the cases with one absence.
type strain struct {
	absence *station.Absence
	work    float64
}

// findPeaks sets Peaks, and the strains if any case has absences.
func (s *System) findPeaks() {
	s.Peaks, s.strains = make([]float64, len(s.Resources)), nil
	if s.Cases[0].absences != nil {
		s.strains = make([][]strain, len(s.Resources))
	}
	for _, c := range s.Cases {
		for q := range c.Loads {
			r, work := s.Queues[q].Resource, c.Loads[q].Work
			if s.Peaks[r] = max(s.Peaks[r], work); s.strains == nil || work == 0 {
				continue
			}
			at := slices.IndexFunc(s.strains[r], func(known strain) bool { return known.absence == c.absences[r] })
			if at < 0 {
				at, s.strains[r] = len(s.strains[r]), append(s.strains[r], strain{absence: c.absences[r]})
			}
			s.strains[r][at].work = max(s.strains[r][at].work, work)
		}
	}
}

// Saturation returns the rate at or below which some queue of a resource is unstable in
// some case, with the counts of a size. It is 0 for a pure delay and for a queue that sheds,
// and +Inf where a case leaves nothing in service.
func (s *System) Saturation(resource int, counts station.Size) float64 {
	strains := []strain{{work: s.Peaks[resource]}}
	if s.strains != nil {
		strains = s.strains[resource]
	}
	saturation := 0.0
	for _, st := range strains {
		serving := st.absence.InService(counts.WithRate(1))
		if serving.Rate == 0 || !s.Resources[resource].Sheds() {
			saturation = max(saturation, st.work/serving.Capacity())
		}
	}
	return saturation
}
