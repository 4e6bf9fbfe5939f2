package station

import "slices"

// Load is the traffic at one queue.
type Load struct {
	// Arrivals is the number of visits a second.
	Arrivals float64
	// Work, Work2 and Work3 are Arrivals times the mean work of a visit, its
	// square and its cube.
	Work, Work2, Work3 float64
	// Mix lists the kinds of visit where they differ in work or priority. Else it is nil.
	Mix []Class
	// Burstiness is the squared coefficient of variation of the gaps between arrivals, less
	// the 1 of a Poisson stream.
	Burstiness float64
}

// Class is a share of a queue's visits with the same mean work and priority.
type Class struct {
	Share, Work float64
	// Priority is 1 for those that go first, and 0 for those that go last.
	Priority int
}

// Add counts visits that arrive at the given rate and bring the given work.
func (l *Load) Add(arrivals, work float64) {
	l.Arrivals += arrivals
	l.Work += arrivals * work
	l.Work2 += arrivals * work * work
	l.Work3 += arrivals * work * work * work
}

// Classes returns the kinds of visit to a queue that has traffic.
func (l *Load) Classes() []Class {
	if l.Mix != nil {
		return l.Mix
	}
	return []Class{{Share: 1, Work: l.Work / l.Arrivals}}
}

// Split returns the load of a random share of the visits. A share p of a stream whose gaps
// have the scv a has p·a + 1 − p.
func (l *Load) Split(share float64) *Load {
	return &Load{share * l.Arrivals, share * l.Work, share * l.Work2, share * l.Work3, l.Mix, share * l.Burstiness}
}

// SameWork reports whether all visits bring the same mean work.
func (l *Load) SameWork() bool {
	return !slices.ContainsFunc(l.Mix, func(c Class) bool { return c.Work != l.Mix[0].Work })
}

// Variability is the squared coefficient of variation of service time over all visits,
// given that of one class.
func (l *Load) Variability(scv float64) float64 {
	if l.SameWork() {
		return scv
	}
	return (1+scv)*l.Work2/l.Work*l.Arrivals/l.Work - 1
}

// peakedness is z = (a + c)/(1 + c), for the scv a of the gaps and c of service. It is 1 for
// Poisson arrivals. Hayward's rule takes other arrivals for a Poisson stream of lumps of z
// jobs: z times fewer of them, at z times fewer servers. That multiplies the wait by z in
// heavy traffic, as Kingman's formula does, and also raises the chance of waiting.
func (l *Load) peakedness(scv float64) float64 {
	if l.Burstiness == 0 {
		return 1
	}
	return peakednessOf(l.Burstiness, l.Variability(scv))
}

// peakednessOf stays above 0, where evenly spaced jobs with constant service would take it.
func peakednessOf(burstiness, variability float64) float64 {
	return max(1+burstiness/(1+variability), 0.01)
}
