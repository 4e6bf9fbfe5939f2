package store

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
)

// abandoned selects runs whose attempt will never end by itself. $1 is the lease.
const abandoned = `
	SELECT r.id, r.network_id FROM headroom.runs r LEFT JOIN river.river_job j ON j.id = r.job_id
	WHERE r.job_id IS NOT NULL AND (
		r.state = 'running' AND r.heartbeat_at < headroom.clock() - $1::interval
		-- The worker was lost between taking the job and starting the run.
		OR r.state = 'queued' AND j.state = 'running' AND j.attempted_at < now() - $1::interval
		-- The job ended, but the database was not there to record how.
		OR j.id IS NULL OR j.finalized_at IS NOT NULL)`

// sweep does what time alone makes due: ticks if asked, rescues and retries. Every
// worker sweeps, so none has to be elected first.
func (w *worker) sweep(ctx context.Context, ticks bool) error {
	rows, _ := w.store.pool.Query(ctx, `
		SELECT network_id FROM (`+abandoned+`) lost
		UNION SELECT network_id FROM (`+nextInLine+`) due
		UNION SELECT network_id FROM headroom.schedules WHERE $2 AND next_run_at <= headroom.clock()`, lease, ticks)
	networks, err := pgx.CollectRows(rows, pgx.RowTo[int64])
	if err != nil {
		return w.store.explain(err)
	}
	var first error // one network's fault must not hold up the others
	for _, id := range networks {
		if err := w.transact(ctx, func(tx pgx.Tx) error { return w.tend(ctx, tx, id, ticks) }); first == nil {
			first = err
		}
	}
	return first
}

// tend sweeps one network. It leaves one that is locked to the next sweep, except
// in a worker that will not stay for that.
func (w *worker) tend(ctx context.Context, tx pgx.Tx, networkID int64, ticks bool) error {
	lock := `SELECT FROM headroom.networks WHERE id = $1 FOR NO KEY UPDATE`
	if !w.options.Once {
		lock += ` SKIP LOCKED`
	}
	if locked, err := tx.Exec(ctx, lock, networkID); err != nil || locked.RowsAffected() == 0 {
		return err
	}
	if err := w.rescue(ctx, tx, networkID); err != nil {
		return err
	}
	if ticks {
		if err := fireTick(ctx, tx, networkID); err != nil {
			return err
		}
	}
	return w.store.dispatch(ctx, tx, networkID)
}

// rescue queues a locked network's abandoned run again.
func (w *worker) rescue(ctx context.Context, tx pgx.Tx, networkID int64) error {
	var runID int64
	err := tx.QueryRow(ctx, abandoned+` AND r.network_id = $2`, lease, networkID).Scan(&runID, nil)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	run, err := lockRun(ctx, tx, runID)
	if err != nil {
		return err
	}
	failed, err := failAttempt(ctx, tx, run, "the worker died, or lost the database", false, 0)
	if err != nil {
		return err
	}
	if failed {
		w.answerFor(runID)
	}
	w.log.Warn("run lost its worker", "run_id", runID, "will_retry", !failed)
	return w.store.cancelJob(ctx, tx, *run.jobID)
}

// busy reports whether a run is ready for this worker, or under way in it.
func (w *worker) busy(ctx context.Context) (busy bool, err error) {
	err = w.store.pool.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM headroom.runs WHERE job_id IS NOT NULL AND (state = 'queued' OR worker = $1))
			OR EXISTS (`+nextInLine+`)`, w.name).Scan(&busy)
	return busy, w.store.explain(err)
}
