package engine

// job is a job on its way. It is known by its index in the calendar, which is
// used again once it has left. It fills one cache line of 64 bytes.
type job struct {
	// time is that of the job's next event.
	time float64
	// delay, wait and hops are its totals so far.
	delay, wait float64
	// size is 0 until the job meets a queue that keeps sizes.
	size float64
	hops int32
	// next links the lists of the calendar.
	next                int32
	state, flow, source int32
	// number is the job's place in the order of entry, where its source numbers
	// jobs, and else 0.
	number int32
	// replica is the copy of its queue that the job is at.
	replica int32
	// present says that the job counts towards a watched population.
	present bool
	// held says that the next event wakes the job's discipline, and ends no visit.
	held bool
}

// before reports whether j's event must precede k's. Within one instant holders
// are woken first, so that a job that leaves then has left when another comes.
// Then jobs move in the order of their numbers.
func (j *job) before(k *job) bool {
	switch {
	case j.time != k.time:
		return j.time < k.time
	case j.held != k.held:
		return j.held
	}
	return j.number < k.number
}
