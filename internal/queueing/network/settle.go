package network

import (
	"context"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/station"
)

// dependence marks the queues of a case whose loads depend on sizes. Its slices are nil
// where no queue sheds and no source is bursty.
type dependence struct {
	// behindLoss marks those behind a queue that sheds, and reshaped those that bursts reach
	// through another queue.
	behindLoss, reshaped []bool
}

func (s *System) dependenceIn(t *traffic) dependence {
	sheds := make([]bool, len(s.Queues))
	for q := range sheds {
		sheds[q] = s.Queues[q].Station.Sheds()
	}
	return dependence{t.behind(sheds), t.behind(t.entered)}
}

// Thinned reports whether a queue lies behind one that can lose jobs.
func (d *dependence) Thinned(q int32) bool { return d.behindLoss != nil && d.behindLoss[q] }

// Varies reports whether the load of a queue depends on sizes.
func (d *dependence) Varies(q int32) bool { return d.Thinned(q) || d.reshaped != nil && d.reshaped[q] }

// DependsOnSizes reports whether any load does.
func (s *System) DependsOnSizes() bool {
	return slices.ContainsFunc(s.Cases, func(c *Case) bool { return slices.Contains(c.behindLoss, true) || slices.Contains(c.reshaped, true) })
}

// Passing returns the share of the visits with a label that are not lost.
func (c *Case) Passing(label int32) float64 {
	if c.passing == nil {
		return 1
	}
	return c.passing[label]
}

// thinned returns a chain, labelled by the system's visits, from which lost jobs leave.
func (c *Case) thinned(routes *chain.Chain) *chain.Chain {
	if c.passing == nil {
		return routes
	}
	return routes.Thinned(func(state int32) float64 { return c.passing[routes.Labels[state]] })
}

// servedFrom returns, by state, the probability that a job is not lost on the rest of a route.
func (c *Case) servedFrom(r Route) []float64 {
	passing := func(state int32) float64 {
		if q := r.Visit(state).Queue; q != NoQueue {
			return c.passing[q]
		}
		return 1
	}
	served := make([]float64, r.Chain.Len())
	for state := range served {
		served[state] = passing(int32(state)) * r.Chain.Exit(int32(state))
	}
	r.Chain.Thinned(passing).ToExit(served)
	return served
}

// ServedShare returns the share of a route's jobs that are not lost.
func (c *Case) ServedShare(r Route) float64 {
	if c.passing == nil {
		return 1
	}
	return chain.Mean(r.Entries, c.servedFrom(r))
}

// Served returns the route of those of its jobs that are not lost. With h the probability
// of that from each state, a move to j becomes as much more likely as hⱼ is higher.
func (c *Case) Served(r Route) Route {
	if c.passing == nil || len(r.Entries) == 0 {
		return r
	}
	served := c.servedFrom(r)
	given := func(moves []chain.Move, exit float64) []chain.Move {
		moves = slices.Clone(moves)
		total := exit + chain.Mean(moves, served)
		for i := 0; i < len(moves) && total > 0; i++ {
			moves[i].Probability = moves[i].Probability * served[moves[i].To] / total
		}
		return moves
	}
	var states chain.Builder
	for state, label := range r.Chain.Labels {
		states.Add(label, given(r.Chain.Moves(int32(state)), r.Chain.Exit(int32(state)))...)
	}
	r.Chain, r.Entries = states.Chain(), given(r.Entries, 0)
	return r
}

const (
	// mostSweeps bounds an iteration that needs one sweep for each queue in a row, and more on loops.
	mostSweeps = 2000
	// leastPassing keeps some traffic behind a queue that loses all, so that no queue turns idle.
	leastPassing = 1e-9
)

// Settled returns the system under the traffic that a design leads to: thinned by its
// losses, and with bursts reshaped by its queues. Where sizes decide a load, margin adds
// that share to its rate and to the scv of its gaps.
func (s *System) Settled(ctx context.Context, sizes []station.Size, margin float64) (*System, error) {
	return s.withCases(ctx, func(_ int, c *Case) {
		s.settle(c, sizes)
		for q := range int32(len(c.Loads)) {
			if load := &c.Loads[q]; margin > 0 && c.Thinned(q) {
				*load = *load.Split(1 + margin)
			}
			if load := &c.Loads[q]; margin > 0 && c.reshaped[q] {
				load.Burstiness += margin * (2 + load.Burstiness)
			}
		}
	})
}

// withCases returns a copy of the system in which the cases that depend on sizes are changed.
func (s *System) withCases(ctx context.Context, change func(i int, c *Case)) (*System, error) {
	changed := *s
	changed.Cases = slices.Clone(s.Cases)
	err := parallel.For(ctx, len(s.Cases), func(_, i int) {
		if c := *s.Cases[i]; c.behindLoss != nil {
			change(i, &c)
			changed.Cases[i] = &c
		}
	})
	changed.findPeaks()
	return &changed, err
}

// settle finds the losses that give the loads that give those losses. More loss on a loop
// means less load and so less loss, which can swing; the steps shrink whenever it does.
func (s *System) settle(c *Case, sizes []station.Size) {
	passing := slices.Repeat([]float64{1}, len(s.Queues))
	for sweep, step, previous := 0, 1.0, make([]float64, len(passing)); sweep < mostSweeps; sweep++ {
		s.thin(c, passing)
		s.reshape(c, sizes)
		largest, swing := 0.0, 0.0
		for q := range passing {
			change := max(1-s.Queue(c, int32(q), sizes).Loss(), leastPassing) - passing[q]
			largest = max(largest, math.Abs(change)/passing[q])
			swing += change * previous[q]
			passing[q], previous[q] = passing[q]+step*change, change
		}
		if largest < 1e-13 {
			return
		}
		if swing < 0 {
			step = max(0.7*step, 0.05)
		}
	}
}

// thin solves a case's traffic equations, given the share of visits that pass each queue.
func (s *System) thin(c *Case, passing []float64) {
	if c.passing = nil; s.Sheds {
		c.passing = slices.Repeat([]float64{1}, len(s.Visits))
		for label, visit := range s.Visits {
			if visit.Queue != NoQueue {
				c.passing[label] = passing[visit.Queue]
			}
		}
	}
	s.solveTraffic(c)
}

// reshape sets the burstiness of a case's loads at given sizes.
func (s *System) reshape(c *Case, sizes []station.Size) {
	if len(c.Bursts) == 0 {
		return
	}
	shapes := make([]reshaping, len(s.Queues))
	for q := range shapes {
		if queue := s.Queue(c, int32(q), sizes); queue.Arrivals > 0 {
			shapes[q] = reshapingAt(queue)
		}
	}
	s.trafficBetween(c).passBursts(c, shapes)
}

// Least is what is known of the traffic of a case in every design, by queue: the share of
// visits that are not lost is at least Passing, and the visits a second at least Arrivals.
type Least struct{ Passing, Arrivals []float64 }

// Lightest returns the system under the least and smoothest traffic of any design, given
// what is known of each case.
//
// A queue's departures have a burstiness between that of its arrivals, 0, and the scv of its
// service less 1. Splitting and merging stay within such bounds.
func (s *System) Lightest(ctx context.Context, least []Least) (*System, error) {
	return s.withCases(ctx, func(i int, c *Case) {
		passing, smoothest := slices.Repeat([]float64{1}, len(s.Queues)), 0.0
		for q, queue := range s.Queues {
			if queue.Station.Sheds() {
				passing[q] = max(least[i].Passing[q], leastPassing)
			}
			smoothest = min(smoothest, queue.Station.SCV()-1)
		}
		for _, b := range c.Bursts {
			smoothest = min(smoothest, b.SCV-1)
		}
		s.thin(c, passing)
		traffic := s.trafficBetween(c)
		traffic.passBursts(c, nil)
		for q := range int32(len(c.Loads)) {
			if c.reshaped[q] || c.Thinned(q) && traffic.entered[q] {
				c.Loads[q].Burstiness = smoothest
			}
			if load := &c.Loads[q]; c.Thinned(q) && load.Arrivals > 0 && load.Arrivals < least[i].Arrivals[q] && s.Cases[i].Loads[q].Mix == nil {
				burstiness := load.Burstiness
				*load = *load.Split(least[i].Arrivals[q] / load.Arrivals)
				load.Burstiness = burstiness
			}
		}
	})
}
