package station

// Load is the traffic at one queue.
type Load struct {
	// Arrivals is the number of visits a second.
	Arrivals float64
	// Work, Work2 and Work3 are Arrivals times the mean work of a visit, its
	// square and its cube.
	Work, Work2, Work3 float64
	// Mix lists the kinds of visit where they differ in work. Else it is nil.
	Mix []Class
}

// Class is a share of a queue's visits with the same mean work.
type Class struct{ Share, Work float64 }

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
