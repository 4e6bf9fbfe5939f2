package store

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"github.com/headroom/headroom/model"
)

// errTakenAway ends an attempt whose run no longer belongs to its job.
var errTakenAway = errors.New("the run was cancelled, is over, or was given to another worker")

// attempt is one worker's try at one run.
type attempt struct {
	*worker
	job *river.Job[runJob]
	log *slog.Logger

	// Set by begin.
	network  string
	version  int
	chosenID *int64
	author   string // of the design and the choice
}

// work is the body of every job.
func (w *worker) work(ctx context.Context, job *river.Job[runJob]) error {
	a := &attempt{worker: w, job: job, log: w.log.With("run_id", job.Args.RunID)}
	w.answerFor(job.Args.RunID)
	err := a.carryOut(ctx)
	if err != nil && !errors.Is(err, errTakenAway) {
		err = a.fail(context.WithoutCancel(ctx), err)
	}
	switch {
	case errors.Is(err, errTakenAway):
		a.log.Info("run dropped", "reason", errTakenAway.Error())
		return nil
	case err != nil:
		a.log.Error("run interrupted; it will be taken up again", "error", err.Error())
	}
	return err
}

func (a *attempt) carryOut(ctx context.Context) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			a.log.Error("panic", "stack", string(debug.Stack()))
			err = model.Problems{{Cause: fmt.Sprint("internal error: ", fault), Remedy: "please report it, with the worker's log"}}
		}
	}()
	started := time.Now()
	if err := a.begin(ctx); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go a.keepAlive(ctx, stop)

	task, err := a.load(ctx)
	if err != nil {
		return err
	}
	decision, err := a.decide(ctx, task)
	if err != nil {
		return err
	}
	for _, warning := range decision.Warnings {
		a.log.Warn("run has a warning", "warning", warning)
	}
	designID, err := a.finish(ctx, decision)
	if err == nil {
		a.log.Info("run succeeded", "outcome", string(decision.Outcome), "reason", decision.Reason,
			"design_id", designID, "seconds", time.Since(started).Round(time.Millisecond).Seconds())
	}
	return err
}

// hold locks the run, or returns errTakenAway.
func (a *attempt) hold(ctx context.Context, tx pgx.Tx) (lockedRun, error) {
	run, err := lockRun(ctx, tx, a.job.Args.RunID)
	if err == nil && (run.jobID == nil || *run.jobID != a.job.ID) {
		err = errTakenAway
	}
	return run, err
}

// begin marks the run as running, and fixes the version and the chosen design.
func (a *attempt) begin(ctx context.Context) error {
	var attempts int
	err := a.transact(ctx, func(tx pgx.Tx) error {
		if _, err := a.hold(ctx, tx); err != nil {
			return err
		}
		return tx.QueryRow(ctx, `
			UPDATE headroom.runs r SET
				state = 'running', attempts = attempts + 1, worker = $2, heartbeat_at = headroom.clock(),
				started_at = coalesce(started_at, headroom.clock()),
				version_id = CASE WHEN trigger = 'submit' THEN version_id
					ELSE (SELECT id FROM headroom.versions WHERE network_id = n.id ORDER BY number DESC LIMIT 1) END,
				last_choice_id = coalesce(last_choice_id, (SELECT max(id) FROM headroom.choices WHERE network_id = n.id), 0),
				previous_design_id = n.chosen_design_id
			FROM headroom.networks n WHERE r.id = $1 AND n.id = r.network_id
			RETURNING n.name, (SELECT number FROM headroom.versions WHERE id = r.version_id), n.chosen_design_id, attempts,
				CASE WHEN trigger = 'submit' THEN author ELSE 'schedule' END`,
			a.job.Args.RunID, a.name).Scan(&a.network, &a.version, &a.chosenID, &attempts, &a.author)
	})
	if err == nil {
		a.log = a.log.With("network", a.network)
		a.log.Info("run started", "version", a.version, "attempt", attempts)
	}
	return err
}

// keepAlive renews the lease until ctx ends, and calls stop if the run is taken away.
func (a *attempt) keepAlive(ctx context.Context, stop func()) {
	ticker := time.NewTicker(heartbeatEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		// After an error the next beat may still come in time.
		beat, cancel := context.WithTimeout(ctx, heartbeatEvery)
		renewed, err := a.store.pool.Exec(beat, `
			UPDATE headroom.runs SET heartbeat_at = headroom.clock() WHERE id = $1 AND job_id = $2`, a.job.Args.RunID, a.job.ID)
		cancel()
		if err == nil && renewed.RowsAffected() == 0 {
			stop()
		}
	}
}

// fail records what ended the attempt. Bad input would end the next one too.
func (a *attempt) fail(ctx context.Context, fault error) error {
	final := errors.As(fault, new(model.Problems))
	text := strings.ToValidUTF8(strings.ReplaceAll(fault.Error(), "\x00", ""), "?")
	var failed bool
	var wait time.Duration
	err := a.transact(ctx, func(tx pgx.Tx) error {
		run, err := a.hold(ctx, tx)
		if err != nil {
			return err
		}
		wait = backOff(run.attempts)
		if failed, err = failAttempt(ctx, tx, run, text, final, wait); err != nil {
			return err
		}
		return a.release(ctx, tx, run)
	})
	switch {
	case err != nil:
		return errors.Join(fault, err)
	case failed:
		a.log.Error("run failed", "error", text)
	default:
		a.log.Warn("run will be retried", "error", text, "wait_seconds", wait.Seconds())
	}
	return nil
}

// release completes the job, and lets the network's next run go.
func (a *attempt) release(ctx context.Context, tx pgx.Tx, run lockedRun) error {
	if _, err := river.JobCompleteTx[*riverpgxv5.Driver](ctx, tx, a.job); err != nil {
		return err
	}
	return a.store.dispatch(ctx, tx, run.networkID)
}
