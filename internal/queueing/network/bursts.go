package network

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
)

// Burst is a source whose gaps are gamma distributed, and not exponential.
type Burst struct {
	// Group and Stream locate its stream in the case, and Entry its way in among [Routing.Entries].
	Group, Stream, Entry int
	// SCV is the squared coefficient of variation of the gaps.
	SCV float64
}

func isBursty(scv *float64) bool { return scv != nil && *scv != 1 }

// burstsOf returns those among the sources of a flow of jobs.
func burstsOf(f model.Flow, group int) (bursts []Burst) {
	if len(f.Path) > 0 && isBursty(f.SCV) {
		return []Burst{{Group: group, SCV: *f.SCV}}
	}
	entry := 0
	for _, a := range f.Arrivals {
		if a.Rate > 0 && isBursty(a.SCV) {
			bursts = append(bursts, Burst{Group: group, Entry: entry, SCV: *a.SCV})
		}
		if a.Rate > 0 {
			entry++
		}
	}
	return bursts
}

// traffic is the jobs a second that go straight from each queue of a case to each other.
type traffic struct {
	// next is indexed by queue. Its moves hold rates, not probabilities.
	next [][]chain.Move
	// fromSources is the sum, at each queue, of rate times burstiness over the bursty sources
	// that lead straight there, and entered marks those queues.
	fromSources []float64
	entered     []bool
}

func (s *System) trafficBetween(c *Case) *traffic {
	n := len(s.Queues)
	t := &traffic{next: make([][]chain.Move, n), fromSources: make([]float64, n), entered: make([]bool, n)}
	var throughput []float64
	bursts := c.Bursts // in the order of their groups
	for g := range c.Groups {
		group, routing := &c.Groups[g], c.Groups[g].Routing()
		route := Route{Chain: routing.Chain, Visits: s.Visits}
		throughput = c.Throughput(group, routing, throughput)
		for state, rate := range throughput {
			if q := route.Visit(int32(state)).Queue; q != NoQueue && rate > 0 {
				next, _ := route.nextQueues(routing.Chain.Moves(int32(state)))
				t.next[q] = addMoves(t.next[q], next, rate*c.Passing(routing.Chain.Labels[state]))
			}
		}
		for ; len(bursts) > 0 && bursts[0].Group == g; bursts = bursts[1:] {
			b, stream := bursts[0], group.Streams[bursts[0].Stream]
			entries := routing.Entries(stream)
			for _, m := range b.firstQueues(route, entries) {
				rate := c.Scale * stream.Rate * entries[b.Entry].Probability * m.Probability
				t.fromSources[m.To], t.entered[m.To] = t.fromSources[m.To]+rate*m.Probability*(b.SCV-1), true
			}
		}
	}
	return t
}

// addMoves adds a multiple of some moves to a list that has one for each destination.
func addMoves(sum, moves []chain.Move, factor float64) []chain.Move {
	for _, m := range moves {
		at := slices.IndexFunc(sum, func(known chain.Move) bool { return known.To == m.To })
		if at < 0 {
			at, sum = len(sum), append(sum, chain.Move{To: m.To})
		}
		sum[at].Probability += factor * m.Probability
	}
	return sum
}

// behind marks the queues that jobs reach after one of those given.
func (t *traffic) behind(given []bool) []bool {
	marks := make([]bool, len(t.next))
	var pending []int32
	for q, is := range given {
		if is {
			pending = append(pending, int32(q))
		}
	}
	for i := 0; i < len(pending); i++ {
		for _, m := range t.next[pending[i]] {
			if !marks[m.To] {
				marks[m.To], pending = true, append(pending, m.To)
			}
		}
	}
	return marks
}

// reshaping says that the departures from a queue have the burstiness kept·e + added, for
// the burstiness e of its arrivals.
type reshaping struct{ kept, added float64 }

// reshapingAt is that of Whitt's queueing network analyzer: at the utilization ρ, departures
// follow the arrivals by 1 − ρ², and the service times by ρ². A queue that would keep a
// Poisson stream as it is adds nothing.
func reshapingAt(q station.Queue) reshaping {
	busy := math.Pow(min(q.Utilization(), 1), 2)
	r := reshaping{kept: (1 - busy) * (1 - q.Loss())}
	poisson := *q.Load
	poisson.Burstiness = 0
	if !q.Station.Properties(&poisson, q.Servers).ProductForm {
		r.added = busy * (q.Variability(q.Station.SCV()) - 1) / math.Sqrt(float64(q.Servers*q.Copies()))
	}
	return r
}

// passBursts sets the burstiness of the loads that bursty sources reach. A share p of a
// stream has p times its burstiness, and merged streams average by rate. shapes is indexed
// by queue; nil says that every queue passes bursts on unchanged.
func (t *traffic) passBursts(c *Case, shapes []reshaping) {
	for sweep, change := 0, 1.0; len(c.Bursts) > 0 && change > 1e-13 && sweep < mostSweeps; sweep++ {
		sums := slices.Clone(t.fromSources)
		for q, next := range t.next {
			if !t.entered[q] && !c.reshaped[q] || c.Loads[q].Arrivals == 0 {
				continue
			}
			leaving := c.Loads[q].Burstiness
			if shapes != nil {
				leaving = shapes[q].kept*leaving + shapes[q].added
			}
			for _, m := range next {
				sums[m.To] += m.Probability * m.Probability / (c.Loads[q].Arrivals * c.Passing(int32(q))) * leaving
			}
		}
		change = 0
		for q := range sums {
			if load := &c.Loads[q]; load.Arrivals > 0 {
				change, load.Burstiness = max(change, math.Abs(sums[q]/load.Arrivals-load.Burstiness)), max(sums[q]/load.Arrivals, -1)
			}
		}
	}
	// Bursts and pacing that cancel on average are still no Poisson stream, which is what 0 declares.
	for q := range c.Loads {
		if load := &c.Loads[q]; load.Burstiness == 0 && (t.entered[q] || c.reshaped[q]) {
			load.Burstiness = 1e-12
		}
	}
}

// DilutedBursts returns the flows of a case that have a bursty source whose first queue is less
// than half as bursty, because of other traffic.
func (s *System) DilutedBursts(c *Case) (flows []int32) {
	var routing *Routing
	for i, b := range c.Bursts {
		if i == 0 || b.Group != c.Bursts[i-1].Group {
			routing = c.Groups[b.Group].Routing()
		}
		stream := c.Groups[b.Group].Streams[b.Stream]
		for _, m := range b.firstQueues(Route{Chain: routing.Chain, Visits: s.Visits}, routing.Entries(stream)) {
			own := m.Probability * (b.SCV - 1)
			if own > 0 && c.Loads[m.To].Burstiness < own/2 && !s.Resources[s.Queues[m.To].Resource].Servers.Infinite {
				flows = append(flows, stream.Flow)
			}
		}
	}
	return flows
}

// firstQueues returns the queues that the source's jobs reach first, given its stream's entries.
func (b Burst) firstQueues(route Route, entries []chain.Move) []chain.Move {
	if len(entries) == 0 {
		return nil
	}
	first, _ := route.nextQueues([]chain.Move{{To: entries[b.Entry].To, Probability: 1}})
	return addMoves(nil, first, 1)
}
