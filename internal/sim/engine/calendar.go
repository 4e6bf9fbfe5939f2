package engine

// calendar orders the jobs by the time of their next event. It is a calendar
// queue (Brown, 1988) whose days need no tuning: the rate of events is known
// beforehand, so a day holds about one, and adding or removing a job takes
// constant time. As in a desk calendar, the days of all years share their pages.
type calendar struct {
	jobs []job
	// days holds the jobs of each day of the year, in a list sorted by time.
	days    []day
	today   int64
	perTime float64
	// spare lists the entries of jobs that are free for reuse.
	spare int32
}

// noJob is an index that no job has. It ends a list.
const noJob = 0

// day is a list of jobs.
type day struct{ first, last int32 }

// daysPerEvent leaves most days with at most one event, so that few need sorting.
const daysPerEvent = 2

func newCalendar(eventRate float64) calendar {
	return calendar{jobs: make([]job, 1, 16), days: make([]day, 256), perTime: daysPerEvent * eventRate}
}

// dayOf saturates, since a rare visit may last longer than any run.
func (c *calendar) dayOf(time float64) int64 {
	if day := time * c.perTime; day < 1<<62 {
		return int64(day)
	}
	return 1 << 62
}

// add schedules a job for its time, behind all that it need not precede.
func (c *calendar) add(id int32) {
	j := &c.jobs[id]
	d := &c.days[c.dayOf(j.time)&int64(len(c.days)-1)]
	j.next = noJob
	switch {
	case d.first == noJob:
		d.first, d.last = id, id
	case !j.before(&c.jobs[d.last]):
		c.jobs[d.last].next, d.last = id, id
	default:
		link := &d.first
		for !j.before(&c.jobs[*link]) {
			link = &c.jobs[*link].next
		}
		j.next, *link = *link, id
	}
}

// next removes and returns the earliest job, or noJob if none is due by the deadline.
// No job may be added for a time before the deadline once next has returned noJob.
func (c *calendar) next(deadline float64) int32 {
	mask, lastDay := int64(len(c.days)-1), c.dayOf(deadline)
	for today := c.today; ; today++ {
		d := &c.days[today&mask]
		if id := d.first; id != noJob {
			// The first job of a day may belong to a later year.
			j := &c.jobs[id]
			if dueToday := j.time <= deadline && c.dayOf(j.time) <= today; dueToday {
				c.today, d.first = today, j.next
				return id
			}
		}
		if today >= lastDay {
			c.today = today
			return noJob
		}
		if wholeYear := today-c.today > mask; wholeYear {
			c.today = min(c.firstDay(), lastDay)
			today = c.today - 1
		}
	}
}

// firstDay returns the day of the earliest job. A log can be silent for many years of the
// calendar, which would take long to leaf through.
func (c *calendar) firstDay() int64 {
	first := int64(1 << 62)
	for _, d := range c.days {
		if d.first != noJob {
			first = min(first, c.dayOf(c.jobs[d.first].time))
		}
	}
	return first
}

// newJob returns an unused job, which is not scheduled.
func (c *calendar) newJob() int32 {
	if id := c.spare; id != noJob {
		c.spare = c.jobs[id].next
		return id
	}
	c.jobs = append(c.jobs, job{})
	if 2*daysPerEvent*len(c.jobs) > len(c.days) {
		c.lengthenYear()
	}
	return int32(len(c.jobs) - 1)
}

// release frees a job that is not scheduled for reuse.
func (c *calendar) release(id int32) {
	c.jobs[id].next, c.spare = c.spare, id
}

// lengthenYear keeps a year longer than most visits.
func (c *calendar) lengthenYear() {
	old := c.days
	c.days = make([]day, 2*len(old))
	for _, d := range old {
		for id := d.first; id != noJob; {
			next := c.jobs[id].next
			c.add(id)
			id = next
		}
	}
}
