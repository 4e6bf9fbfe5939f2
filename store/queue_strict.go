package store

import (
	"context"
	"errors"
	"fmt"
)

// ErrInfeasible marks the error of a strict worker whose runs all went well, but for
// one or more that found no design.
var ErrInfeasible = errors.New("a run found no design that meets the targets")

func (w *worker) isStrict() bool { return w.options.Once && w.options.Strict }

func (w *worker) answerFor(runID int64) {
	if w.isStrict() {
		w.handled.Store(runID, nil)
	}
}

// judgeRuns returns an error for the worst of the runs that the worker answers for.
// It goes by how they stand now, so a retry that succeeded is no fault.
func (w *worker) judgeRuns(ctx context.Context) error {
	var ids []int64
	for id := range w.handled.Range {
		ids = append(ids, id.(int64))
	}
	type badRun struct {
		ID         int64
		Network    string
		Infeasible bool
		What       string
	}
	bad, err := collect[badRun](ctx, w.store.pool, `
		SELECT run_id, network, outcome IS NOT DISTINCT FROM 'infeasible' AS infeasible,
			CASE WHEN state = 'failed' THEN 'failed: ' || error
				WHEN finished_at IS NULL THEN 'failed, and will be tried again: ' || coalesce(error, 'it was interrupted')
				ELSE 'made no new design: ' || reason END
		FROM bi.runs
		WHERE run_id = ANY($1) AND state <> 'cancelled' AND (design_id IS NULL OR outcome = 'infeasible')
		ORDER BY infeasible, run_id`, ids)
	if err != nil || len(bad) == 0 {
		return w.store.explain(err)
	}
	worst := &fault{message: fmt.Sprintf("run %d of %q %s", bad[0].ID, bad[0].Network, bad[0].What)}
	if len(bad) > 1 {
		worst.message += fmt.Sprintf("; %d more went wrong, which `headroom runs` lists", len(bad)-1)
	}
	if bad[0].Infeasible {
		worst.causes = []error{ErrInfeasible}
	}
	return worst
}
