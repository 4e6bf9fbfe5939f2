package analysis

import (
	"context"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/growth"
	"github.com/headroom/headroom/internal/sim"
	"github.com/headroom/headroom/model/result"
)

// Growth says when a result gets its room to grow.
type Growth int

const (
	// GrowthByFormula gives it wherever formulas do, which is everywhere but on a log.
	GrowthByFormula Growth = iota
	// GrowthAlways gives it on a log too, where it takes many replays.
	GrowthAlways
	// NoGrowth leaves it out.
	NoGrowth
)

// growthOnLogs replays the logs faster or slower, until a target is just met.
func growthOnLogs(ctx context.Context, d evaluate.Design) (*result.Growth, error) {
	sys := d.Set.System
	offered, err := evaluate.CompileAt(ctx, sys.Network, sys.Layout)
	if err != nil {
		return nil, err
	}
	return growth.ByTrials(func(factor float64) (worst float64, cause result.Growth, err error) {
		scaled := offered
		if scaled.Set, err = offered.Set.On(ctx, offered.Set.System.Scaled(factor)); err != nil {
			return 0, cause, err
		}
		replayer, err := sim.NewReplayer(ctx, scaled)
		if err != nil {
			return 0, cause, err
		}
		replayed, err := replayer.Measure(ctx, d.Sizes, sim.Analysis)
		if err != nil {
			return 0, cause, err
		}
		for i, limit := range replayer.Limits {
			if ratio := replayed.Figures[i].Value / limit.Limit; ratio > worst {
				worst, cause = ratio, result.Growth{Scenario: sys.Cases[limit.Case].Name, Accuracy: result.Replayed}
				if i < len(replayer.Rows) {
					cause.Target, cause.Subject = new(int(replayer.Rows[i].Target)), scaled.Set.SubjectName(replayer.Rows[i])
				} else {
					cause.Subject = sys.Queues[limit.Subject.Index].Name
				}
			}
		}
		return worst, cause, nil
	})
}

// addGrowth gives a result that has been judged its room to grow.
func addGrowth(ctx context.Context, d evaluate.Design, r *result.Result, readings []constraint.Reading) (err error) {
	if r.Growth, err = growth.Of(ctx, d, readings); err != nil {
		return err
	}
	// Overflow per busy cycle is followed by its bound, which may miss where today's exact figure does not.
	if g := r.Growth; g.Accuracy == result.UpperBound && g.Factor != nil && *g.Factor < 1 && r.Status == result.Met {
		*g.Factor = 1
	}
	return nil
}
