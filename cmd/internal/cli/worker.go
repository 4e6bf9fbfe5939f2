package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/headroom/headroom/cmd/internal/worker"
	"github.com/headroom/headroom/store"
	"github.com/headroom/headroom/store/local"
)

// maxConcurrency is far above what the cores of a machine, or the connections of a
// database, can serve.
const maxConcurrency = 1000

func newWorkerCommand(a *app) *cobra.Command {
	var opts store.WorkOptions
	var source prometheusOptions
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Carry out queued and scheduled runs",
		Long: `A worker fires schedules and carries out runs. Start any number, on any machines
that reach the database. It waits for a database that is away, starts a private one
again if that dies, and stops when a newer Headroom migrates the database.

SIGTERM or Ctrl-C lets the runs under way finish. A second signal ends the worker
at once, and another worker takes its runs up within a minute.`,
		Example: `  headroom worker
  headroom worker --once --strict    # from cron, or as a Kubernetes job`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return runWorker(cmd.Context(), a, opts, source)
		},
	}
	// A solve uses every core for part of its time, and storing it waits on the database.
	cmd.Flags().IntVar(&opts.Concurrency, "concurrency", min(runtime.GOMAXPROCS(0), 4), "most runs at a time")
	cmd.Flags().BoolVar(&opts.Once, "once", false, "do what is due, and exit")
	cmd.Flags().BoolVar(&opts.Strict, "strict", false, "with --once, exit with 1 if a run failed or had no measurements, and with 3 if one was infeasible")
	addPrometheusFlags(cmd, &source)
	return cmd
}

func runWorker(ctx context.Context, a *app, opts store.WorkOptions, source prometheusOptions) error {
	if opts.Concurrency < 1 || opts.Concurrency > maxConcurrency {
		return usageErrorf("--concurrency is %d; it must lie between 1 and %d", opts.Concurrency, maxConcurrency)
	}
	if opts.Strict && !opts.Once {
		return usageErrorf("--strict sets the exit code of a worker that ends by itself; add --once")
	}
	server, err := source.server()
	if err != nil {
		return err
	}
	opts.Log = a.storeOptions().Log
	if _, err := a.runningURL(ctx); err != nil && ctx.Err() == nil {
		return err
	}
	// The work and the watch end together, and the first fault is the worker's.
	group, ctx := errgroup.WithContext(ctx)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if a.db.private != nil {
		group.Go(func() error { return a.watchPrivate(ctx) })
	}
	group.Go(func() error {
		defer stop()
		return a.work(ctx, opts, worker.Loader{Server: server})
	})
	err = group.Wait()
	if errors.Is(err, store.ErrInfeasible) {
		a.log.Error().Msg(err.Error())
		return errTargets
	}
	return err
}

// watchPrivate starts the private server again whenever it dies, until ctx ends.
// Where only a worker runs, no other command would.
func (a *app) watchPrivate(ctx context.Context) error {
	// A server that is stopped on purpose gets a moment in which to be started again.
	const grace = 3 * time.Second
	for lastUp := time.Now(); pause(ctx, 500*time.Millisecond); {
		restarted, err := a.db.private.Revive(ctx)
		switch {
		case ctx.Err() != nil:
		case err == nil:
			if lastUp = time.Now(); restarted {
				a.log.Warn().Msg("the private database had died, and was started again")
			}
		case !errors.Is(err, local.ErrStopped):
			return err
		case time.Since(lastUp) > grace:
			return fmt.Errorf("%w, so this worker ends; starting it again also starts the database", err)
		}
	}
	return nil
}

// pause returns false if ctx ends before the time is up.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// work carries out runs until ctx ends, after waiting for the database if need be.
func (a *app) work(ctx context.Context, opts store.WorkOptions, loader worker.Loader) error {
	for wait := time.Second; ; wait = min(2*wait, 8*time.Second) {
		db, err := a.openStore(ctx)
		if err == nil {
			err = db.Work(ctx, opts, loader.Decide)
		}
		if ctx.Err() != nil {
			return nil
		}
		if opts.Once || !errors.Is(err, store.ErrUnavailable) {
			return err
		}
		a.log.Warn().Err(err).Msg("waiting for the database")
		if !pause(ctx, wait) {
			return nil
		}
	}
}
