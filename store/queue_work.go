package store

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
)

// WorkOptions configure [Store.Work].
type WorkOptions struct {
	// Concurrency is the most runs at a time. Zero means 1.
	Concurrency int
	// Once returns when nothing more is due.
	Once bool
	// Strict, with Once, makes an error of a run that went wrong in this worker: one
	// that failed, waits to be tried again or had no measurements to go on. Where
	// the worst was a run that found no design, the error is [ErrInfeasible].
	Strict bool
	// Log takes the start and end of each run, and faults. Nil discards them.
	Log *slog.Logger
}

// Work fires schedules and carries out runs until ctx ends. It then lets the runs
// under way finish, and returns nil. Once started, it outlasts a database that goes
// away, but stops with an error when a newer Headroom migrates the database.
//
// Work passes each run to decide, and stores the decision. A [model.Problems] or a
// panic from decide fails the run; other errors are retried.
func (s *Store) Work(ctx context.Context, options WorkOptions, decide func(context.Context, *Task) (*Decision, error)) error {
	options.Concurrency = max(options.Concurrency, 1)
	if options.Log == nil {
		options.Log = slog.New(slog.DiscardHandler)
	}
	if err := s.checkSessions(ctx); err != nil {
		return err
	}
	// Runs and their heartbeats must never wait for a connection.
	config := s.pool.Config()
	config.MaxConns = int32(2*options.Concurrency + 4)
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return s.explain(err)
	}
	defer pool.Close()

	name := workerName()
	w := &worker{store: &Store{pool: pool, log: s.log}, options: options, decide: decide, name: name, log: options.Log.With("worker", name)}
	if err := w.serve(ctx); err != nil || !w.isStrict() {
		return err
	}
	return w.judgeRuns(context.WithoutCancel(ctx))
}

type worker struct {
	store   *Store
	options WorkOptions
	decide  func(context.Context, *Task) (*Decision, error)
	name    string
	log     *slog.Logger
	// cutOff is set while the database is known to be away.
	cutOff atomic.Bool
	// handled holds the ids of the runs that a strict worker answers for.
	handled sync.Map
}

// workerName is unique even among containers that share a host name and process id.
func workerName() string {
	host, _ := os.Hostname()
	return fmt.Sprintf("%.70s:%d:%s", host, os.Getpid(), strings.ToLower(rand.Text()[:6]))
}

func (w *worker) serve(ctx context.Context) error {
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(w.work))
	client, err := river.NewClient(riverpgxv5.New(w.store.pool), &river.Config{
		ID:            w.name,
		Schema:        riverSchema,
		Workers:       workers,
		Queues:        map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: w.options.Concurrency}},
		JobTimeout:    -1,               // the solver keeps its own time limit
		FetchCooldown: time.Millisecond, // the default allows ten fetches a second
		Logger:        slog.New(riverLog{w.log.Handler(), &w.cutOff}),
	})
	if err != nil {
		return err
	}
	// River would cancel the runs along with the context that it was started with.
	lasting := context.WithoutCancel(ctx)
	if err := client.Start(lasting); errors.Is(err, context.DeadlineExceeded) {
		// River's own patience ran out, as it does behind a pooler whose pool is full.
		return unavailable(err, "%s gave no answer in time; try again shortly", w.store.address())
	} else if err != nil {
		return w.store.explain(err)
	}
	w.log.Info("worker started", "concurrency", w.options.Concurrency)
	err = w.keepSweeping(ctx)
	if ctx.Err() != nil {
		w.log.Info("stopping when the runs under way have finished")
	}
	// Either way of stopping fails only if its context ends.
	if errors.Is(err, errNewerSchema) {
		client.StopAndCancel(lasting) // The runs under way could store nothing.
	} else {
		client.Stop(lasting)
	}
	w.log.Info("worker stopped")
	return err
}

// keepSweeping returns when ctx ends or the schema is newer. A worker that runs once
// also returns when it is idle, or has been without its database for a minute.
func (w *worker) keepSweeping(ctx context.Context) error {
	pause := time.Second
	if w.options.Once {
		pause = 50 * time.Millisecond
	}
	var failingSince time.Time
	for ticks := true; ; {
		idle, err := w.round(ctx, ticks)
		if ctx.Err() != nil || idle {
			return nil
		}
		w.cutOff.Store(errors.Is(err, ErrUnavailable))
		switch {
		case err == nil:
			if !failingSince.IsZero() {
				w.log.Info("the database answers again")
			}
			// Later ticks are left to the next start, or a frequent schedule would never let it end.
			failingSince, ticks = time.Time{}, !w.options.Once
		case errors.Is(err, errNewerSchema):
			return err
		case failingSince.IsZero():
			failingSince = time.Now()
			w.log.Error("cannot look for work; trying again", "error", err)
		case w.options.Once && time.Since(failingSince) > time.Minute:
			return err
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
}

func (w *worker) round(ctx context.Context, ticks bool) (idle bool, err error) {
	// A connection whose other end has vanished gives no error by itself.
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	if err := w.store.checkSchema(ctx, w.store.pool); err != nil {
		return false, err
	}
	if err := w.sweep(ctx, ticks); err != nil || !w.options.Once {
		return false, err
	}
	busy, err := w.busy(ctx)
	return !busy && err == nil, err
}

// transact is [Store.transact] for a process that may vanish without closing its
// connection. The server would hold that transaction's locks for hours.
func (w *worker) transact(ctx context.Context, do func(pgx.Tx) error) error {
	return w.store.transact(ctx, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `SET LOCAL idle_in_transaction_session_timeout = '40s'`); err != nil {
			return err
		}
		return do(tx)
	})
}

// riverLog passes on River's errors alone, and not the several a second that it has
// while the database is away.
type riverLog struct {
	slog.Handler
	cutOff *atomic.Bool
}

func (h riverLog) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelError && !h.cutOff.Load() && h.Handler.Enabled(ctx, level)
}
