package station

// Unsized is a queue in one scenario whose size is yet to be chosen.
type Unsized struct {
	Station Station
	// Load is that of all replicas together.
	Load    *Load
	Absence *Absence
}

// At returns the queue, or one of its replicas, when a size has been bought.
func (u *Unsized) At(size Size) Queue {
	if u.Absence == nil && size.Replicas <= 1 {
		return Queue{u.Station, u.Load, size}
	}
	return u.inService(size)
}

// MeanWaitAt is At(size).MeanWait() for the inner loop of scans, where copying a Queue would
// take longer than the formula.
func (u *Unsized) MeanWaitAt(size *Size) float64 {
	if u.Absence == nil && size.Replicas <= 1 && size.Rate*float64(size.Servers) > u.Load.Work && u.Load.Work > 0 {
		return u.Station.MeanWait(Queue{u.Station, u.Load, Size{size.Rate, size.Servers, size.Replicas}}).Value
	}
	return u.At(*size).MeanWait()
}

// inService is apart from At so that the compiler inlines the usual case.
func (u *Unsized) inService(size Size) Queue {
	q := Queue{u.Station, u.Load, u.Absence.InService(size)}
	if q.Replicas > 1 {
		q.Load = u.Load.Split(1 / float64(q.Replicas))
	}
	return q
}

// Properties returns what is true of the queue with the servers of a size.
func (u *Unsized) Properties(size Size) Properties {
	return u.Station.Properties(u.Load, u.Absence.InService(size).Servers)
}

// BestAtTop reports whether a figure is declared to be no lower at any size from low to top
// than at top. The way there adds servers, then replicas and then rate.
//
// More replicas give each less load. They also bring its arrivals nearer to Poisson, which
// is no help if they were smoother than that.
func (u *Unsized) BestAtTop(low, top Size, figure func(*Properties) Monotone) bool {
	if low == top {
		return true
	}
	atLow, atTop := u.Properties(low), u.Properties(top)
	monotone := figure(&atTop)
	servers := low.Servers == top.Servers || figure(&atLow).Servers
	replicas := low.Replicas == top.Replicas || monotone.Load && u.Load.Burstiness >= 0
	return servers && replicas && (low.Rate == top.Rate || monotone.Rate)
}
