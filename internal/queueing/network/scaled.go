package network

import "slices"

// Scaled returns the system with all the traffic of every case multiplied by a positive
// factor. Traffic equations are linear, so nothing is routed or solved again.
func (s *System) Scaled(factor float64) *System {
	scaled := *s
	scaled.Cases = make([]*Case, len(s.Cases))
	for i, c := range s.Cases {
		own := *c
		own.Loads = slices.Clone(c.Loads)
		own.SetScaled(c, factor)
		scaled.Cases[i] = &own
	}
	scaled.findPeaks()
	return &scaled
}

// SetScaled gives a case the traffic of another times a factor. It writes in place, so that
// constraints which point at the loads follow. Only the caller of [System.Scaled] may use
// it, on the copy that it has to itself, whose Peaks then no longer hold.
func (c *Case) SetScaled(from *Case, factor float64) {
	c.Scale, c.LostTraffic = factor*from.Scale, factor*from.LostTraffic
	for q, load := range from.Loads {
		own := &c.Loads[q]
		own.Arrivals, own.Work, own.Work2, own.Work3 = factor*load.Arrivals, factor*load.Work, factor*load.Work2, factor*load.Work3
	}
}
