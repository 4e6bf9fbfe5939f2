package store

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/model/result"
)

// site is a database with the network shop, and a clock that stands until it is moved.
type site struct {
	*Store
	t   *testing.T
	url string
	now time.Time
}

func newSite(t *testing.T) *site {
	t.Parallel()
	return siteAt(t, dbtest.URL(t))
}

func siteAt(t *testing.T, url string) *site {
	s := &site{Store: openURL(t, url), t: t, url: url}
	s.setClock("2026-06-01T12:00:00Z")
	mustSaveVersion(t, s.Store, shop(100))
	return s
}

func moment(text string) time.Time {
	at, err := time.Parse(time.RFC3339, text)
	if err != nil {
		panic(err)
	}
	return at
}

func (s *site) setClock(text string) {
	s.now = moment(text)
	s.pass(0)
}

func (s *site) pass(d time.Duration) {
	s.now = s.now.Add(d)
	dbtest.SetClock(s.t, s.url, s.now)
}

var nightly = Policy{Window: 24 * time.Hour, Statistic: "p95", MinSaving: 0.05, TimeLimit: time.Minute}

func (s *site) schedule(cron, zone string) {
	s.t.Helper()
	_, err := s.SetSchedule(s.t.Context(), &Schedule{Network: "shop", Cron: cron, TimeZone: zone, Policy: nightly, Author: "operator"})
	check(s.t, err)
}

// queue adds a run of the schedule, after making one that is not due for months.
func (s *site) queue() int64 {
	s.t.Helper()
	if s.count("bi.schedules") == 0 {
		s.schedule("@yearly", "UTC")
	}
	id, err := s.RunSchedule(s.t.Context(), "shop", "operator")
	check(s.t, err)
	return id
}

func (s *site) count(from string) int {
	s.t.Helper()
	return scalar[int](s.t, s.Store, `SELECT count(*) FROM `+from)
}

func (s *site) wantCount(from string, want int) {
	s.t.Helper()
	if got := s.count(from); got != want {
		s.t.Fatalf("%s has %d rows, want %d", from, got, want)
	}
}

// await waits until a query has rows.
func (s *site) await(from string) {
	s.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		var found bool
		err := s.pool.QueryRow(s.t.Context(), `SELECT EXISTS (SELECT FROM `+from+`)`).Scan(&found)
		if found {
			return
		}
		if time.Now().After(deadline) {
			s.t.Fatalf("%s stays empty (last error: %v)", from, err)
		}
	}
}

func (s *site) run(id int64) Run {
	s.t.Helper()
	runs, err := s.Runs(s.t.Context(), RunFilter{})
	check(s.t, err)
	for _, run := range runs {
		if run.ID == id {
			return run
		}
	}
	s.t.Fatalf("there is no run %d", id)
	return Run{}
}

type decider = func(context.Context, *Task) (*Decision, error)

// chooseNew decides for a made-up design.
func chooseNew(_ context.Context, task *Task) (*Decision, error) {
	design := shopDesign(result.Optimal, 500)
	design.Network, design.Version, design.Author = task.Network.Name, task.Version, task.Author
	return &Decision{Outcome: Chosen, Reason: "it is better", Design: &design}, nil
}

// workOnce runs that many workers side by side, until nothing is due.
func (s *site) workOnce(workers int, decide decider) {
	var all sync.WaitGroup
	for range workers {
		all.Go(func() {
			if err := s.Work(s.t.Context(), WorkOptions{Once: true, Concurrency: 2}, decide); err != nil {
				s.t.Error(err)
			}
		})
	}
	all.Wait()
}

// startWorker runs a worker until stop is called or the test ends. Stop waits for it.
func (s *site) startWorker(options WorkOptions, decide decider) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- s.Work(ctx, options, decide) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			s.t.Error(err)
		}
	})
	s.t.Cleanup(stop)
	return stop
}

// gate holds runs in the middle of their work, deaf to cancellation, until it opens.
type gate struct {
	// entered gives the context of each run that arrives.
	entered chan context.Context
	opened  chan struct{}
	open    func()
}

// startGated starts a worker whose runs wait at the gate, and then choose a new design.
func (s *site) startGated(concurrency int) (g *gate, stop func()) {
	g = &gate{entered: make(chan context.Context, 16), opened: make(chan struct{})}
	g.open = sync.OnceFunc(func() { close(g.opened) })
	stop = s.startWorker(WorkOptions{Concurrency: concurrency}, func(ctx context.Context, task *Task) (*Decision, error) {
		g.entered <- ctx
		<-g.opened
		return chooseNew(ctx, task)
	})
	s.t.Cleanup(g.open)
	return g, stop
}

// receive waits for a channel, but not for ever.
func receive[T any](t *testing.T, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(time.Minute):
		t.Fatal("nothing came for a minute")
	}
	return value
}
