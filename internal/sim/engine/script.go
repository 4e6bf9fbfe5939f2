package engine

import (
	"container/heap"
	"math"
	"slices"
)

// Script is the jobs of one replay with every route and service time drawn, in the order
// in which they enter. It does not depend on sizes, so all designs meet the same jobs, and
// their figures are a fixed function of the sizes.
type Script struct {
	// Times and Flows are indexed by job.
	Times []float64
	Flows []int32
	// Work sums that of all visits to each queue.
	Work []float64

	// Job j passes through the steps from first[j] to before first[j+1]. Each has a state,
	// and the work that it brings to that state's queue.
	first  []int32
	states []int32
	work   []float64
	// salt makes the replicas and the patience of this script its own.
	salt  uint64
	clock clock
	// byFlow lists the jobs of each flow, where there are several.
	byFlow [][]int32
}

// JobsOf lists the jobs of one of several flows.
func (s *Script) JobsOf(flow int) []int32 { return s.byFlow[flow] }

// Steps counts the states that all jobs pass through.
func (s *Script) Steps() int { return len(s.states) }

// Draw makes s the script of some feeds, in the memory that it had. Jobs of one instant
// enter in the order of the feeds. Streams run for the duration. steps is a guess at Steps.
func (s *Script) Draw(n *Network, feeds []Feed, duration float64, steps int, stream Stream) {
	var rng random
	rng.seed(stream)
	p := &Plan{Network: n}
	for _, state := range n.States {
		p.kinds = append(p.kinds, p.newVisitKind(state))
	}
	var due arrivals
	cursors, jobs := make([]*cursor, len(feeds)), 0.0
	for i := range feeds {
		cursors[i], jobs = newCursor(&feeds[i], duration, &rng), jobs+feeds[i].Jobs(duration)
		heap.Push(&due, arrival{cursors[i].time, int32(i)})
	}
	room := func(count int) int { return count + count/64 + 16 }
	*s = Script{
		Times: slices.Grow(s.Times[:0], room(int(jobs))), Flows: slices.Grow(s.Flows[:0], room(int(jobs))),
		first: slices.Grow(s.first[:0], room(int(jobs))), states: slices.Grow(s.states[:0], room(steps)),
		work: slices.Grow(s.work[:0], room(steps)), Work: make([]float64, len(n.Queues)), salt: rng.Uint64(), clock: newClock(duration),
	}
	for len(due) > 0 && !math.IsInf(due[0].time, 1) {
		c := cursors[due[0].source]
		s.addJob(p, c, &rng)
		c.advance(&rng)
		due.replaceFirst(c.time)
	}
	s.first = append(s.first, int32(len(s.states)))
	if n.Flows > 1 {
		s.byFlow = make([][]int32, n.Flows)
		for job, flow := range s.Flows {
			s.byFlow[flow] = append(s.byFlow[flow], int32(job))
		}
	}
}

// addJob follows a feed's present job along its route.
func (s *Script) addJob(p *Plan, c *cursor, rng *random) {
	s.Times, s.Flows, s.first = append(s.Times, s.clock.at(c.time)), append(s.Flows, int32(c.Flow)), append(s.first, int32(len(s.states)))
	keptSize := -1.0
	for state := c.entry.draw(rng); state != None; state = p.kinds[state].next.draw(rng) {
		kind, work := &p.kinds[state], 0.0
		switch {
		case kind.queue == None:
		case c.Log != nil && c.Log.Work[kind.queue] != nil:
			work = c.Log.Work[kind.queue][c.row] * c.Log.WorkUnit
		case kind.keepsSize:
			if keptSize < 0 {
				keptSize = kind.size.draw(rng)
			}
			work = p.States[state].Work * keptSize
		default:
			work = p.States[state].Work * kind.size.draw(rng)
		}
		if s.states, s.work = append(s.states, state), append(s.work, work); work > 0 {
			s.Work[kind.queue] += work
		}
	}
}

// uniform returns a number in [0, 1) that belongs to one step and one use of it. It is
// hashed, by SplitMix64's finalizer, since few networks need it and a table would be large.
func (s *Script) uniform(step int32, use uint64) float64 {
	x := s.salt + (2*uint64(step)+use)*0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return float64((x^x>>31)>>11) / (1 << 53)
}

func (s *Script) replica(step, replicas int32) int32 {
	return int32(s.uniform(step, 0) * float64(replicas))
}
func (s *Script) patience(step int32) float64 { return -math.Log1p(-s.uniform(step, 1)) }

// BusiestPart returns, for each queue, the most work that the jobs of one of so many
// equal parts of the duration bring to it.
func (s *Script) BusiestPart(n *Network, duration float64, parts int) []float64 {
	most, sums, part := make([]float64, len(n.Queues)), make([]float64, len(n.Queues)), 0
	for job, time := range s.Times {
		if own := min(int(time/duration*float64(parts)), parts-1); own != part {
			clear(sums)
			part = own
		}
		for step := s.first[job]; step < s.first[job+1]; step++ {
			if q := n.States[s.states[step]].Queue; q != None {
				sums[q] += s.work[step]
				most[q] = max(most[q], sums[q])
			}
		}
	}
	return most
}
