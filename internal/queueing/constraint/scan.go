package constraint

import (
	"cmp"
	"context"
	"slices"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
)

// Reading is a constraint's value and its ratio to the limit. Both are +Inf behind an unstable queue.
type Reading struct {
	ID
	Value, Ratio float64
}

// worse orders readings by ratio, and ties by the earlier constraint.
func (a *Reading) worse(b *Reading) bool {
	return a.Ratio > b.Ratio || a.Ratio == b.Ratio && a.Compare(b.ID) < 0
}

// noReading is better than any reading.
var noReading = Reading{Ratio: -1}

func noReadings(n int) []Reading { return slices.Repeat([]Reading{noReading}, n) }

func keepWorse(kept, other *Reading) {
	if other.worse(kept) {
		*kept = *other
	}
}

// observer receives the readings of one worker.
type observer interface {
	// group gets the readings of a group's streams that are above the scan's threshold.
	group(g *network.Group, routing *network.Routing, readings []Reading)
	single(con *Constraint, reading Reading)
}

// scan evaluates every constraint, and reports those whose ratio is above a threshold.
func (s *Set) scan(ctx context.Context, sizes []station.Size, above float64, observers []observer) error {
	scanners := make([]scanner, len(observers))
	if len(s.bulk) > 0 {
		pieces := s.piecesPerCase()
		err := parallel.For(ctx, pieces*len(s.System.Cases), func(worker, i int) {
			c, piece := i/pieces, i%pieces
			groups := len(s.System.Cases[c].Groups)
			scanners[worker].scanCase(s, int32(c), groups*piece/pieces, groups*(piece+1)/pieces, sizes, above, observers[worker])
		})
		if err != nil {
			return err
		}
	}
	return parallel.For(ctx, len(s.singles), func(worker, i int) {
		id, con := s.singles[i].id, s.singles[i].built
		if con == nil {
			con = s.build(id)
		}
		if con.surelyWithin(sizes, above*s.Limit(id)) {
			return
		}
		if value := con.Value(sizes); value/s.Limit(id) > above {
			observers[worker].single(con, Reading{id, value, value / s.Limit(id)})
		}
	})
}

// piecesPerCase splits the groups of a few large cases, so that every core has work.
func (s *Set) piecesPerCase() int {
	const flowsPerPiece = 2000
	return max(1, min(parallel.Workers()/len(s.System.Cases), len(s.System.Flows)/flowsPerPiece))
}

// scanner is the memory that one worker needs to evaluate whole chains.
type scanner struct {
	wait, delay Amounts
	totals      Totals
	spare       network.Routing
	readings    []Reading
}

// scanCase scans the groups of a case from first up to end.
func (w *scanner) scanCase(s *Set, index int32, first, end int, sizes []station.Size, above float64, o observer) {
	c := s.System.Cases[index]
	hasJitter := slices.ContainsFunc(s.bulk, func(t *Target) bool { return t.Metric == model.Jitter })
	Times(s.System, c, sizes, &w.wait, &w.delay, hasJitter)
	for g := first; g < end; g++ {
		group := &c.Groups[g]
		routing := group.RoutingIn(&w.spare)
		w.readings = w.readings[:0]
		for _, t := range s.bulk {
			if t.Cases[index] {
				w.scanGroup(s, t, ID{Target: t.Index, Case: index, Group: int32(g)}, group, routing, above)
			}
		}
		if len(w.readings) > 0 {
			o.group(group, routing, w.readings)
		}
	}
}

func (w *scanner) scanGroup(s *Set, t *Target, id ID, group *network.Group, routing *network.Routing, above float64) {
	first := slices.IndexFunc(group.Streams, func(stream network.Stream) bool { return t.Flows[stream.Flow] })
	if first < 0 {
		return
	}
	amounts, isJitter, corrected := &w.delay, t.Metric == model.Jitter, len(s.corrections) > 0
	if t.Metric == model.Wait {
		amounts = &w.wait
	}
	w.totals.Solve(routing.Chain, amounts, isJitter)
	if !isJitter && !corrected && w.totals.allWithin(above*t.Limit) {
		return
	}
	limit := t.Limit
	for item := first; item < len(group.Streams); item++ {
		entries := routing.Entries(group.Streams[item])
		if !t.Flows[group.Streams[item].Flow] || len(entries) == 0 {
			continue
		}
		value := w.totals.Mean(entries)
		if isJitter {
			value = w.totals.Deviation(entries)
		}
		if corrected {
			limit = s.Limit(ID{id.Target, id.Case, id.Group, int32(item)})
		}
		if value > above*limit {
			// Filled in place: a copy of what was just written stalls the processor.
			w.readings = append(w.readings, Reading{})
			r := &w.readings[len(w.readings)-1]
			r.Target, r.Case, r.Group, r.Item, r.Value, r.Ratio = id.Target, id.Case, id.Group, int32(item), value, value/limit
		}
	}
}

// Violated returns, worst first, the worst constraint through each resource among those
// whose ratio is above a threshold. With 1+Tolerance, none means that all hold.
func (s *Set) Violated(ctx context.Context, sizes []station.Size, above float64) ([]Reading, error) {
	// A constraint that depends on no queue counts as through one more resource.
	worst, err := s.collect(ctx, sizes, above, len(sizes)+1, func(kept []Reading) observer { return &byResource{sys: s.System, worst: kept} })
	worst = slices.DeleteFunc(worst, func(r Reading) bool { return r == noReading })
	slices.SortFunc(worst, func(a, b Reading) int {
		if order := cmp.Compare(b.Ratio, a.Ratio); order != 0 {
			return order
		}
		return a.Compare(b.ID)
	})
	return slices.Compact(worst), err
}

// Worst returns the reading of each target and subject in its worst case, in the model's order.
func (s *Set) Worst(ctx context.Context, sizes []station.Size) ([]Reading, error) {
	first, slots := make([]int, len(s.Targets)), 0
	for i, t := range s.Targets {
		first[i] = slots - int(t.subjects.first)
		slots += int(t.subjects.count)
	}
	worst, err := s.collect(ctx, sizes, -1, slots, func(kept []Reading) observer { return &bySubject{s, first, kept} })
	return slices.DeleteFunc(worst, func(r Reading) bool { return r == noReading }), err
}

// collect scans with one observer a worker, each keeping the worst reading in
// each of some slots, and merges what they kept.
func (s *Set) collect(ctx context.Context, sizes []station.Size, above float64, slots int, observe func([]Reading) observer) ([]Reading, error) {
	workers := max(1, min(parallel.Workers(), max(s.piecesPerCase()*len(s.System.Cases), len(s.singles))))
	kept, observers := make([][]Reading, workers), make([]observer, workers)
	for i := range observers {
		kept[i] = noReadings(slots)
		observers[i] = observe(kept[i])
	}
	err := s.scan(ctx, sizes, above, observers)
	for _, other := range kept[1:] {
		for i := range other {
			keepWorse(&kept[0][i], &other[i])
		}
	}
	return kept[0], err
}

type bySubject struct {
	set   *Set
	first []int
	worst []Reading
}

func (o *bySubject) group(g *network.Group, _ *network.Routing, readings []Reading) {
	for i := range readings {
		r := &readings[i]
		keepWorse(&o.worst[o.first[r.Target]+int(g.Streams[r.Item].Flow)], r)
	}
}

func (o *bySubject) single(_ *Constraint, r Reading) {
	keepWorse(&o.worst[o.first[r.Target]+int(o.set.Subject(r.ID))], &r)
}

type byResource struct {
	sys   *network.System
	worst []Reading
	// through is, for each state, one more than the index of the worst reading that passes it.
	through []int32
}

func (o *byResource) single(con *Constraint, r Reading) {
	keepWorse(&o.worst[len(o.worst)-1], &r)
	for _, queue := range con.Queues {
		keepWorse(&o.worst[queue.Resource], &r)
	}
}

// group carries each reading down the chain from its entries. A chain that is not
// ordered has one stream, which is taken to pass every state.
func (o *byResource) group(g *network.Group, routing *network.Routing, readings []Reading) {
	c := routing.Chain
	o.through = resized(o.through, c.Len())
	clear(o.through)
	offer := func(state, reading int32) {
		if kept := o.through[state]; kept == 0 || readings[reading-1].worse(&readings[kept-1]) {
			o.through[state] = reading
		}
	}
	for i, r := range readings {
		keepWorse(&o.worst[len(o.worst)-1], &readings[i])
		for _, entry := range routing.Entries(g.Streams[r.Item]) {
			offer(entry.To, int32(i+1))
		}
		for state := 0; state < c.Len() && !c.Ordered(); state++ {
			offer(int32(state), int32(i+1))
		}
	}
	for state := int32(c.Len()) - 1; state >= 0; state-- {
		reading := o.through[state]
		if reading == 0 {
			continue
		}
		for _, m := range c.Moves(state) {
			offer(m.To, reading)
		}
		if q := o.sys.Visits[c.Labels[state]].Queue; q != network.NoQueue {
			keepWorse(&o.worst[o.sys.Queues[q].Resource], &readings[reading-1])
		}
	}
}
