package analysis

import (
	"context"
	"slices"

	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/sim"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// replay is Evaluate for a model that has logs.
func replay(ctx context.Context, d evaluate.Design, options Options) (*result.Result, error) {
	if len(options.State) > 0 {
		return nil, model.Problems{{Place: "--state", Cause: "a log has no steady state", Remedy: "add an `overflow` target, which counts the jobs that arrivals find"}}
	}
	// The formulas say which pairs jobs can pass, and how likely that is.
	rows, err := paths(ctx, d, options)
	if err != nil {
		return nil, err
	}
	sys := d.Set.System
	passages := make([]sim.Passage, len(rows))
	for i := range rows {
		flow := slices.IndexFunc(sys.Flows, func(f network.Flow) bool { return f.Name == rows[i].Flow })
		from, _ := sys.Node(rows[i].From)
		to, _ := sys.Node(rows[i].To)
		passages[i] = sim.Passage{Into: &rows[i].Journey, Subject: sim.Subject{Scope: result.PathScope, Index: int32(flow), From: from, To: to, LoopFree: options.LoopFree}}
	}
	r, err := sim.Replay(ctx, d, sim.Analysis, passages...)
	if err != nil {
		return nil, err
	}
	r.Paths, r.Warnings = rows, append(r.Warnings, loadWarnings(sys.Network, r)...)
	if options.Growth == GrowthAlways {
		r.Growth, err = growthOnLogs(ctx, d)
	}
	return r, err
}
