package evaluate

import (
	"sync"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// exactnessByCase works out each case's exactness when it is first needed.
type exactnessByCase []func() *constraint.Exactness

func (d Design) exactnessByCase() exactnessByCase {
	sys := d.Set.System
	all := make(exactnessByCase, len(sys.Cases))
	for i, c := range sys.Cases {
		all[i] = sync.OnceValue(func() *constraint.Exactness { return constraint.NewExactness(sys, c, d.Sizes) })
	}
	return all
}

// Labels returns a function that gives the accuracy of any row, in its worst case
// or not. The function is not safe for concurrent use.
func (d Design) Labels() func(constraint.ID) result.Accuracy { return d.labels(d.exactnessByCase()) }

func (d Design) labels(exactness exactnessByCase) func(constraint.ID) result.Accuracy {
	l := labeller{set: d.Set, exactness: exactness, chains: map[chainKey]chainLabels{}}
	return l.of
}

// labeller finds the accuracy of rows: of flows, a whole chain at a time.
type labeller struct {
	set       *constraint.Set
	exactness exactnessByCase
	chains    map[chainKey]chainLabels
}

type chainKey struct {
	scenario, group int32
	jitter          bool
}

type chainLabels struct {
	routing *network.Routing
	constraint.Inexact
}

func (l *labeller) of(id constraint.ID) result.Accuracy {
	sys, t := l.set.System, &l.set.Targets[id.Target]
	if t.Scope != result.FlowScope || t.Percentile > 0 || t.Metric == model.Loss {
		return l.set.Constraint(id).Accuracy(l.exactness[id.Case]())
	}
	group, key := &sys.Cases[id.Case].Groups[id.Group], chainKey{id.Case, id.Group, t.Metric == model.Jitter}
	known, found := l.chains[key]
	if !found {
		known.routing = group.Routing()
		route := &network.Route{Chain: known.routing.Chain, Visits: sys.Visits}
		if e := l.exactness[id.Case](); key.jitter {
			known.Inexact = e.InexactDistributions(route, false)
		} else {
			known.Inexact = e.InexactMeans(route)
		}
		l.chains[key] = known
	}
	return known.From(known.routing.Entries(group.Streams[id.Item]))
}
