// Package constraint evaluates targets. A constraint is one target for one subject in one
// case. A model may have millions, so a Set scans them without storing them, and
// builds a Constraint, with derivatives, only for those that are asked for.
//
// A new metric is a new figure, chosen in Set.build.
package constraint

import (
	"cmp"
	"context"
	"slices"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Tolerance is the relative rounding error forgiven when a figure meets a limit.
const Tolerance = 1e-9

// keptConstraints is the most constraints that a Set builds beforehand.
const keptConstraints = 200_000

// ID names a constraint. For a flow or path, Group and Item locate its stream in the
// case. For a queue, Item is its index.
type ID struct{ Target, Case, Group, Item int32 }

// Compare orders constraints, to break ties the same way on any number of cores.
func (a ID) Compare(b ID) int {
	return cmp.Or(cmp.Compare(a.Target, b.Target), cmp.Compare(a.Case, b.Case), cmp.Compare(a.Group, b.Group), cmp.Compare(a.Item, b.Item))
}

// Set is the constraints of a system's targets. It is immutable and safe for concurrent use.
type Set struct {
	System *network.System
	// Targets holds all the model's targets, those that Only left out too.
	Targets []Target

	// bulk lists the targets whose constraints are evaluated a whole chain at a time.
	// All other constraints are in singles.
	bulk        []*Target
	singles     []single
	corrections map[ID]float64
	// dropped marks the constraints that a relaxed set leaves out.
	dropped map[ID]bool
}

// single is a constraint that is evaluated by itself. constraint is nil if it is not kept.
type single struct {
	id    ID
	built *Constraint
}

// Target is a model's target with its patterns resolved.
type Target struct {
	model.Target
	Index int32
	Scope result.Scope
	// Cases and Flows mark those that the target applies to.
	Cases, Flows []bool

	queues []int32
	// subjects spans the indexes of the target's flows or queues.
	subjects struct{ first, count int32 }
}

// NewSet resolves the targets of a system.
func NewSet(ctx context.Context, sys *network.System) (*Set, error) {
	s := &Set{Targets: make([]Target, len(sys.Network.Targets))}
	for i, written := range sys.Network.Targets {
		s.Targets[i] = resolve(sys, written, int32(i))
	}
	return s.On(ctx, sys)
}

// On returns all the set's targets, with their limits, on the same network under other loads.
func (s *Set) On(ctx context.Context, sys *network.System) (*Set, error) {
	s = &Set{System: sys, Targets: s.Targets, corrections: s.corrections}
	for i := range s.Targets {
		t := &s.Targets[i]
		// Where jobs are lost, the chain of those that are served differs from stream to stream.
		if addsUp := t.Percentile == 0 && t.Metric != model.Loss && !sys.Sheds; addsUp && t.Scope == result.FlowScope {
			s.bulk = append(s.bulk, t)
			continue
		}
		for _, id := range s.IDs(t) {
			s.singles = append(s.singles, single{id: id})
		}
	}
	if len(s.singles) > keptConstraints {
		return s, nil
	}
	return s, parallel.For(ctx, len(s.singles), func(_, i int) { s.singles[i].built = s.build(s.singles[i].id) })
}

func resolve(sys *network.System, written model.Target, index int32) Target {
	t := Target{Target: written, Index: index, Scope: result.NetworkScope, Cases: make([]bool, len(sys.Cases))}
	for i, c := range sys.Cases {
		t.Cases[i] = t.AppliesIn(c.Name)
	}
	switch {
	case t.From != "":
		from, _ := sys.Node(t.From)
		to, _ := sys.Node(t.To)
		t.Scope, t.Flows = result.PathScope, sys.FlowsBetween(t.Flow, from, to)
	case t.Flow != "":
		t.Scope, t.Flows = result.FlowScope, sys.FlowsNamed(t.Flow)
	case t.Node != "" || t.Link != "":
		t.Scope, t.queues = result.QueueScope, queuesOf(sys, written)
	}
	first, last := int32(max(0, slices.Index(t.Flows, true))), int32(len(t.Flows)-1)
	for last > first && !t.Flows[last] {
		last--
	}
	if len(t.queues) > 0 {
		first, last = t.queues[0], t.queues[len(t.queues)-1]
	}
	t.subjects.first, t.subjects.count = first, max(last-first, 0)+1
	return t
}

// IDs lists a target's constraints, case by case. Idle queues have none, nor have
// flows that are cut off, except on loss.
func (s *Set) IDs(t *Target) []ID {
	var ids []ID
	for i, c := range s.System.Cases {
		if !t.Cases[i] {
			continue
		}
		id := ID{Target: t.Index, Case: int32(i)}
		if t.Scope == result.NetworkScope && (c.HasTraffic() || t.Metric == model.Loss && c.LostDemands > 0) {
			ids = append(ids, id)
		}
		for _, id.Item = range t.queues {
			if c.Loads[id.Item].Arrivals > 0 {
				ids = append(ids, id)
			}
		}
		for g := 0; g < len(c.Groups) && t.Flows != nil; g++ {
			routing := c.Groups[g].Routing()
			for item, stream := range c.Groups[g].Streams {
				counts := len(routing.Entries(stream)) > 0 || t.Metric == model.Loss
				if t.Flows[stream.Flow] && counts && (t.Scope == result.FlowScope || s.leads(t, c, &c.Groups[g])) {
					ids = append(ids, ID{t.Index, id.Case, int32(g), int32(item)})
				}
			}
		}
	}
	if len(s.dropped) > 0 {
		ids = slices.DeleteFunc(ids, func(id ID) bool { return s.dropped[id] })
	}
	return ids
}

func (s *Set) leads(t *Target, c *network.Case, g *network.Group) bool {
	from, _ := s.System.Node(t.From)
	to, _ := s.System.Node(t.To)
	return s.System.Leads(c, g, from, to)
}

func queuesOf(sys *network.System, t model.Target) []int32 {
	var queues []int32
	for q := range int32(len(sys.Queues)) {
		resource, pattern := sys.Queues[q].Resource, t.Node
		if sys.IsLink(resource) {
			pattern = t.Link
		}
		if pattern != "" && model.Match(pattern, sys.Resources[resource].Name) {
			queues = append(queues, q)
		}
	}
	return queues
}

// Only returns the set of the constraints whose targets are wanted.
func (s *Set) Only(wanted func(*Target) bool) *Set {
	part := *s
	part.bulk = slices.DeleteFunc(slices.Clone(s.bulk), func(t *Target) bool { return !wanted(t) })
	part.singles = slices.DeleteFunc(slices.Clone(s.singles), func(r single) bool { return !wanted(&s.Targets[r.id.Target]) })
	return &part
}

// Corrected returns the set in which the limit of each given constraint is multiplied
// by its factor. It replaces any earlier corrections.
func (s *Set) Corrected(factors map[ID]float64) *Set {
	corrected := *s
	corrected.corrections = factors
	return &corrected
}

// Limit returns a constraint's limit, corrected.
func (s *Set) Limit(id ID) float64 {
	limit := s.Targets[id.Target].Limit
	if len(s.corrections) > 0 {
		if factor, corrected := s.corrections[id]; corrected {
			return limit * factor
		}
	}
	return limit
}

// Subject returns the index of a constraint's flow or queue, or 0 for the network.
func (s *Set) Subject(id ID) int32 {
	if s.Targets[id.Target].Flows == nil {
		return id.Item
	}
	return s.System.Cases[id.Case].Groups[id.Group].Streams[id.Item].Flow
}

// SubjectName names what a constraint is about.
func (s *Set) SubjectName(id ID) string {
	t := &s.Targets[id.Target]
	switch t.Scope {
	case result.QueueScope:
		return s.System.Queues[id.Item].Name
	case result.FlowScope:
		return s.System.Flows[s.Subject(id)].Name
	case result.PathScope:
		if flow := s.System.Flows[s.Subject(id)].Name; flow != model.DefaultFlow {
			return flow + ":" + t.From + "->" + t.To
		}
		return t.From + "->" + t.To
	}
	return "network"
}

// Route returns the way of the jobs that a constraint of delay, wait or jitter is about.
func (s *Set) Route(id ID) network.Route {
	sys, t := s.System, &s.Targets[id.Target]
	c := sys.Cases[id.Case]
	switch t.Scope {
	case result.QueueScope:
		return sys.VisitRoute(c, id.Item)
	case result.FlowScope:
		return sys.StreamRoute(c.Groups[id.Group].Routing(), c.Groups[id.Group].Streams[id.Item])
	case result.PathScope:
		from, _ := sys.Node(t.From)
		to, _ := sys.Node(t.To)
		route, _ := sys.PathRoute(c, &c.Groups[id.Group], from, to, t.LoopFree)
		return route
	}
	return sys.NetworkRoute(c)
}

// Constraint returns one constraint of the set.
func (s *Set) Constraint(id ID) *Constraint {
	at, found := slices.BinarySearchFunc(s.singles, id, func(r single, id ID) int { return r.id.Compare(id) })
	if !found || s.singles[at].built == nil {
		return s.build(id)
	}
	con := *s.singles[at].built
	con.Limit = s.Limit(id)
	return &con
}

func (s *Set) build(id ID) *Constraint {
	t, c := &s.Targets[id.Target], s.System.Cases[id.Case]
	con := &Constraint{ID: id, Limit: s.Limit(id)}
	switch t.Metric {
	case model.Utilization:
		con.Queues = s.queuesIn(id)
		con.measure = utilization{con.Queues[0]}
	case model.WaitProbability:
		con.Queues = s.queuesIn(id)
		con.measure = waitProbability{con.Queues[0]}
	case model.Overflow:
		con.Queues = s.queuesIn(id)
		con.measure = newOverflow(t, con.Queues)
	case model.Loss:
		lost := newLoss(newRoute(s.System, c, s.Route(id)), s.CutOff(id))
		con.Queues, con.measure = lost.queues, lost
	default:
		con.Queues, con.measure = s.timeMeasure(id)
	}
	return con
}

// timeMeasure returns the measure of a constraint on delay, wait or jitter, with its queues.
// A percentile is about all jobs, and the others about those that are served.
func (s *Set) timeMeasure(id ID) ([]Queue, measure) {
	t, c, way := &s.Targets[id.Target], s.System.Cases[id.Case], s.Route(id)
	if t.Percentile == 0 {
		way = c.Served(way)
	}
	r := newRoute(s.System, c, way)
	switch {
	case t.Percentile > 0:
		return r.queues, newPercentile(r, t)
	case t.Metric != model.Jitter:
		return r.queues, newMean(r, t.Metric == model.Wait)
	case t.Scope == result.QueueScope && r.queues[0].Station.Properties(r.queues[0].Load, 1).SharedWait:
		return r.queues, newVisitJitter(r)
	}
	return r.queues, newJitter(r)
}

// CutOff returns the share of a constraint's jobs that failures leave without a route.
func (s *Set) CutOff(id ID) float64 {
	c := s.System.Cases[id.Case]
	switch s.Targets[id.Target].Scope {
	case result.NetworkScope:
		return c.CutOff
	case result.FlowScope:
		if group := &c.Groups[id.Group]; len(group.Routing().Entries(group.Streams[id.Item])) == 0 {
			return 1
		}
	}
	return 0
}

// queuesIn returns a constraint's one queue, or for the network all that have traffic.
func (s *Set) queuesIn(id ID) []Queue {
	c := s.System.Cases[id.Case]
	if s.Targets[id.Target].Scope == result.QueueScope {
		return []Queue{newQueue(s.System, c, id.Item)}
	}
	var queues []Queue
	for q := range int32(len(c.Loads)) {
		if c.Loads[q].Arrivals > 0 {
			queues = append(queues, newQueue(s.System, c, q))
		}
	}
	return queues
}

// Costly reports whether some constraints need a whole distribution, and so take long to evaluate.
func (s *Set) Costly() bool {
	return slices.ContainsFunc(s.Targets, func(t Target) bool {
		return t.Scope != result.QueueScope && (t.Percentile > 0 || t.Metric == model.Overflow)
	})
}

// WithLimit returns the set in which one target has another limit.
func (s *Set) WithLimit(target int, limit float64) *Set {
	changed := *s
	changed.Targets, changed.bulk = slices.Clone(s.Targets), slices.Clone(s.bulk)
	changed.Targets[target].Limit = limit
	for i, t := range changed.bulk {
		changed.bulk[i] = &changed.Targets[t.Index]
	}
	return &changed
}

// HasPercentiles reports whether any of the set's constraints is on one.
func (s *Set) HasPercentiles() bool {
	return slices.ContainsFunc(s.singles, func(r single) bool { return s.Targets[r.id.Target].Percentile > 0 })
}
