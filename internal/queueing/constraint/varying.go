package constraint

import (
	"context"
	"slices"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Where a queue loses jobs or reshapes bursts, its size changes the traffic behind it. A
// Set holds the traffic fixed, so it is then right only for the design that it was settled for.

// DependsOnSizes reports whether any constraint's queues, or their weights in it, depend on sizes.
func (s *Set) DependsOnSizes() bool {
	return s.System.DependsOnSizes() || s.System.Sheds && slices.ContainsFunc(s.singles, func(r single) bool { return s.reweighted(r.id) })
}

// reweighted reports whether a constraint is about the jobs that are served, and losses
// decide how many of those took each way.
func (s *Set) reweighted(id ID) bool {
	t := &s.Targets[id.Target]
	ofServed := t.Percentile == 0 && (t.Metric == model.Delay || t.Metric == model.Wait || t.Metric == model.Jitter)
	if !ofServed || t.Scope == result.QueueScope {
		return false
	}
	r := newRoute(s.System, s.System.Cases[id.Case], s.Route(id))
	return !r.single() && slices.ContainsFunc(r.queues, func(q Queue) bool { return q.Station.Sheds() })
}

// Settled returns the set under the traffic that a design leads to. margin makes it a little
// stricter: that share more traffic wherever sizes decide it, and that share off each limit.
func (s *Set) Settled(ctx context.Context, sizes []station.Size, margin float64) (*Set, error) {
	if !s.System.Sheds && !s.System.DependsOnSizes() {
		return s, nil
	}
	stricter := *s
	stricter.Targets = slices.Clone(s.Targets)
	for i := range stricter.Targets {
		stricter.Targets[i].Limit /= 1 + margin
	}
	sys, err := s.System.Settled(ctx, sizes, margin)
	if err != nil {
		return nil, err
	}
	return stricter.On(ctx, sys)
}

// Relaxed returns constraints that every design meets which meets the wanted targets,
// whatever traffic it leads to. They are those that are declared to hold under the least
// traffic that the targets let through, if they hold under more.
func (s *Set) Relaxed(ctx context.Context, wanted func(*Target) bool) (*Set, error) {
	sys, err := s.System.Lightest(ctx, s.leastTraffic(wanted))
	if err != nil {
		return nil, err
	}
	relaxed, err := s.On(ctx, sys)
	if err != nil {
		return nil, err
	}
	relaxed.dropped = map[ID]bool{}
	for i := range s.Targets {
		for _, id := range s.IDs(&s.Targets[i]) {
			if s.reweighted(id) || !s.risesWithTraffic(id) {
				relaxed.dropped[id] = true
			}
		}
	}
	relaxed.bulk = slices.DeleteFunc(relaxed.bulk, func(t *Target) bool {
		kept := relaxed.IDs(t)
		if len(kept) == len(s.IDs(t)) {
			return false
		}
		for _, id := range kept {
			relaxed.singles = append(relaxed.singles, single{id, relaxed.build(id)})
		}
		return true
	})
	relaxed.singles = slices.DeleteFunc(relaxed.singles, func(r single) bool { return relaxed.dropped[r.id] })
	slices.SortFunc(relaxed.singles, func(a, b single) int { return a.id.Compare(b.id) })
	return relaxed, nil
}

// risesWithTraffic reports whether a constraint is declared to be no lower under more traffic,
// at each of its queues whose traffic depends on sizes.
func (s *Set) risesWithTraffic(id ID) bool {
	con, c := s.Constraint(id), s.System.Cases[id.Case]
	if entersBehindLoss := s.Targets[id.Target].Scope == result.PathScope && s.System.Sheds; entersBehindLoss {
		return false
	}
	return !slices.ContainsFunc(con.Queues, func(q Queue) bool {
		one, several := q.Station.Properties(q.Load, 1), q.Station.Properties(q.Load, 2)
		sameShares := q.Load.Mix == nil || !c.Thinned(q.Index)
		return c.Varies(q.Index) && !(sameShares && con.measure.monotone(&one).Load && con.measure.monotone(&several).Load)
	})
}

// leastTraffic returns, by case, what the wanted targets leave of the traffic in any design.
//
// Let a target allow a share u of some jobs to be lost or late, and let a share v of them
// head for a queue that loses ℓ. Those are lost there or before, so v·ℓ ≤ u.
func (s *Set) leastTraffic(wanted func(*Target) bool) []network.Least {
	sys := s.System
	least := make([]network.Least, len(sys.Cases))
	for c := range least {
		least[c] = network.Least{Passing: make([]float64, len(sys.Queues)), Arrivals: make([]float64, len(sys.Queues))}
	}
	// The constraints of one target and case are about different jobs, so their visits add up.
	arrivals, last := make([]float64, len(sys.Queues)), ID{}
	for _, r := range s.singles {
		t, allowed := &s.Targets[r.id.Target], s.Limit(r.id)
		if t.Percentile > 0 {
			allowed = 1 - t.Percentile/100
		}
		if limitsLoss := t.Percentile > 0 || t.Metric == model.Loss; !limitsLoss || !wanted(t) || t.Scope == result.PathScope {
			continue
		}
		if r.id.Target != last.Target || r.id.Case != last.Case {
			clear(arrivals)
		}
		c, left := sys.Cases[r.id.Case], &least[r.id.Case]
		way, routed := newRoute(sys, c, s.Route(r.id)), 1-s.CutOff(r.id)
		visits, _ := way.fewestVisits(allowed / routed)
		rate := s.routedRate(r.id)
		for i, q := range way.queues {
			if q.Station.Sheds() {
				left.Passing[q.Index] = max(left.Passing[q.Index], 1-allowed*(1+2*Tolerance)/(routed*way.Visiting(q.Index)))
			}
			arrivals[q.Index] += rate * visits[i]
			left.Arrivals[q.Index] = max(left.Arrivals[q.Index], arrivals[q.Index])
		}
		last = r.id
	}
	return least
}

// routedRate returns the jobs a second that enter the route of a constraint on a flow or on
// all traffic. It is 0 for any other.
func (s *Set) routedRate(id ID) (rate float64) {
	c := s.System.Cases[id.Case]
	switch s.Targets[id.Target].Scope {
	case result.FlowScope:
		rate = c.Groups[id.Group].Streams[id.Item].Rate
	case result.NetworkScope:
		for _, group := range c.Groups {
			for _, stream := range group.Streams {
				rate += stream.Rate
			}
		}
	}
	return c.Scale * rate * (1 - s.CutOff(id))
}
