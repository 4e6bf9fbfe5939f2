package evaluate

import (
	"context"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/model/result"
)

// Targets returns a row for each target and subject, and the reading behind it.
func (d Design) Targets(ctx context.Context) ([]result.Target, []constraint.Reading, error) {
	return d.targets(ctx, d.exactnessByCase())
}

func (d Design) targets(ctx context.Context, exactness exactnessByCase) ([]result.Target, []constraint.Reading, error) {
	readings, err := d.Set.Worst(ctx, d.Sizes)
	if err != nil {
		return nil, nil, err
	}
	rows, verdicts := make([]result.Target, len(readings)), make([]bool, len(readings))
	label := d.labels(exactness)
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
