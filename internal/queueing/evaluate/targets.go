package evaluate

import (
	"context"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Targets returns a row for each target and subject, and the reading behind it.
func (d Design) Targets(ctx context.Context) ([]result.Target, []constraint.Reading, error) {
	readings, err := d.Set.Worst(ctx, d.Sizes)
	if err != nil {
		return nil, nil, err
	}
	rows, verdicts := make([]result.Target, len(readings)), make([]bool, len(readings))
	label := d.Labels()
	var store figures
	for i, reading := range readings {
		t := &d.Set.Targets[reading.Target]
		rows[i] = result.Target{
			Index: int(t.Index), Metric: t.Metric, Scope: t.Scope, Subject: d.Set.SubjectName(reading.ID),
			Scenario: d.Set.System.Cases[reading.Case].Name, Limit: t.Limit, Value: store.of(reading.Value), Accuracy: label(reading.ID),
		}
		// A bound above the limit settles nothing.
		if verdicts[i] = reading.Value <= t.Limit*(1+constraint.Tolerance); verdicts[i] || rows[i].Value == nil || rows[i].Accuracy != result.UpperBound {
			rows[i].Met = &verdicts[i]
		}
	}
	return rows, readings, parallel.For(ctx, len(rows), func(_, i int) {
		if t := &d.Set.Targets[readings[i].Target]; t.Percentile > 0 {
			if share, has := d.Set.Constraint(readings[i].ID).ShareWithin(d.Sizes, t.Limit); has {
				rows[i].ShareWithin = &share
			}
		}
	})
}

// labeller finds the accuracy of rows: of flows, a whole chain at a time.
type labeller struct {
	set       *constraint.Set
	exactness *exactnessByCase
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
		return l.set.Constraint(id).Accuracy(l.exactness.of(id.Case))
	}
	group, key := &sys.Cases[id.Case].Groups[id.Group], chainKey{id.Case, id.Group, t.Metric == model.Jitter}
	known, found := l.chains[key]
	if !found {
		known.routing = group.Routing()
		route := &network.Route{Chain: known.routing.Chain, Visits: sys.Visits}
		if e := l.exactness.of(id.Case); key.jitter {
			known.Inexact = e.InexactDistributions(route, false)
		} else {
			known.Inexact = e.InexactMeans(route)
		}
		l.chains[key] = known
	}
	return known.From(known.routing.Entries(group.Streams[id.Item]))
}
