package station

import (
	"math"

	"github.com/headroom/headroom/internal/headcount"
)

// Infinite is the number of servers of a pure delay, which has one for every job.
const Infinite = 0

// Size is what is bought of a resource.
type Size struct {
	// Rate is the work that one server does in a second: jobs, or bits.
	Rate float64
	// Servers is the number in each replica.
	Servers int
	// Replicas is 0 for a resource that has none, which is like 1.
	Replicas int
}

// Copies is the number of queues over which the jobs spread.
func (s Size) Copies() int { return max(s.Replicas, 1) }

// Capacity is the work that all servers together can do in a second.
func (s Size) Capacity() float64 {
	if s.Servers == Infinite {
		return math.Inf(1)
	}
	return s.Rate * float64(s.Servers) * float64(s.Copies())
}

// WithCapacity returns the size with the rate that gives it a capacity.
func (s Size) WithCapacity(capacity float64) Size {
	s.Rate = capacity / (float64(s.Servers) * float64(s.Copies()))
	return s
}

// WithRate returns the size with another rate.
func (s Size) WithRate(rate float64) Size {
	s.Rate = rate
	return s
}

// SameCounts reports whether two sizes differ in nothing but the rate.
func (s Size) SameCounts(other Size) bool {
	return s.Servers == other.Servers && s.Replicas == other.Replicas
}

// Within reports whether a size has no more of anything than another.
func (s Size) Within(top Size) bool {
	return s.Rate <= top.Rate && s.Servers <= top.Servers && s.Replicas <= top.Replicas
}

// Join returns the least size that both are within.
func (s Size) Join(other Size) Size {
	return Size{max(s.Rate, other.Rate), max(s.Servers, other.Servers), max(s.Replicas, other.Replicas)}
}

// Busy is the number of servers that some jobs keep busy.
func (s Size) Busy(jobs int) int {
	if s.Servers == Infinite {
		return jobs
	}
	return min(jobs, s.Servers)
}

// Absence is the part of a size that is paid for and does not serve. Nil is none.
type Absence struct {
	// Lost and LostShare say how many replicas are out of service, or servers where there
	// are no replicas. The share rounds up.
	Lost      int
	LostShare float64
	// Shrinkage is the share of the remaining servers that are absent.
	Shrinkage float64
}

// InService returns what serves of a size: one server of rate 0 if nothing does. It
// never falls as the size grows.
func (a *Absence) InService(size Size) Size {
	if a == nil || size.Servers == Infinite {
		return size
	}
	count := &size.Servers
	if size.Replicas > 0 {
		count = &size.Replicas
	}
	*count = headcount.AfterOutage(*count, a.Lost, a.LostShare)
	size.Servers = headcount.AfterShrinkage(size.Servers, a.Shrinkage)
	if *count == 0 || size.Servers == 0 {
		return Size{Servers: 1}
	}
	return size
}
