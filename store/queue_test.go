package store

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

func TestRunTakesItsVersion(t *testing.T) {
	s := newSite(t)
	_, _, submitted, err := s.QueueVersion(t.Context(), shop(110), "ann", "")
	check(t, err)
	scheduled := s.queue()
	mustSaveVersion(t, s.Store, shop(120))

	var rates []float64
	s.workOnce(1, func(ctx context.Context, task *Task) (*Decision, error) {
		rates = append(rates, task.Network.Arrivals[0].Rate)
		return chooseNew(ctx, task)
	})
	if !slices.Equal(rates, []float64{110, 120}) || *s.run(submitted).Version != 2 || *s.run(scheduled).Version != 3 {
		t.Errorf("the runs saw the rates %v", rates)
	}
	s.wantCount("bi.choices WHERE reason = 'run 2: it is better' AND chosen_at = headroom.clock()", 1)
	s.wantCount("river.river_job WHERE state = 'completed'", 2)
}

func TestRunsOfOneNetworkGoInTurn(t *testing.T) {
	s := newSite(t)
	for range 12 {
		s.queue()
	}
	s.workOnce(3, chooseNew)
	s.wantCount(`bi.runs r JOIN bi.runs last ON last.run_id = r.run_id - 1
		WHERE r.outcome = 'chosen' AND r.previous_design_id = last.design_id`, 11)
}

func TestNetworksRunSideBySide(t *testing.T) {
	s := newSite(t)
	for _, name := range []string{"east", "west"} {
		n := shop(100)
		n.Name = name
		_, _, _, err := s.QueueVersion(t.Context(), n, "ann", "")
		check(t, err)
	}
	gate, _ := s.startGated(2)
	receive(t, gate.entered)
	receive(t, gate.entered)
	s.wantCount("bi.runs WHERE state = 'running'", 2)
}

// The fault comes at the last statement of the run, when all else has been written.
func TestRunCommitsWholeOrNotAtAll(t *testing.T) {
	s := newSite(t)
	id := s.queue()
	dbtest.Exec(t, s.url, `ALTER TABLE headroom.runs ADD CONSTRAINT broken CHECK (state <> 'succeeded')`)
	s.workOnce(1, chooseNew)
	for _, view := range []string{"bi.designs", "bi.design_resources", "bi.reports", "bi.choices"} {
		s.wantCount(view, 0)
	}

	dbtest.Exec(t, s.url, `ALTER TABLE headroom.runs DROP CONSTRAINT broken`)
	s.pass(time.Second)
	s.workOnce(1, chooseNew)
	if run := s.run(id); run.State != "succeeded" || run.Attempts != 2 || run.Error != nil {
		t.Errorf("the run is %+v", run)
	}
	s.wantCount("bi.designs WHERE is_chosen", 1)
	s.wantCount("bi.reports", 2)
}

func TestPassingFaultIsRetriedWithBackOff(t *testing.T) {
	s := newSite(t)
	id := s.queue()
	var calls atomic.Int64
	flaky := func(context.Context, *Task) (*Decision, error) {
		calls.Add(1)
		return nil, errors.New("out of luck")
	}
	for i, seconds := range []time.Duration{1, 2, 4, 8, 16, 32, 64, 128, 256} {
		s.workOnce(1, flaky)
		run := s.run(id)
		if int(calls.Load()) != i+1 || run.State != "queued" || *run.Error != "out of luck" || run.RetryAt.Sub(s.now) != seconds*time.Second {
			t.Fatalf("after %d calls the run is %+v", calls.Load(), run)
		}
		s.pass(seconds * time.Second)
	}
	s.workOnce(1, flaky)
	s.wantCount("bi.runs WHERE state = 'failed' AND error = 'gave up after 10 attempts: out of luck'", 1)
}

func TestBadModelAndPanicFailOnce(t *testing.T) {
	s := newSite(t)
	bad, panicking, good := s.queue(), s.queue(), s.queue()
	var calls atomic.Int64
	s.workOnce(1, func(ctx context.Context, task *Task) (*Decision, error) {
		switch calls.Add(1) {
		case 1:
			return nil, model.Problems{{Place: "nodes.db", Cause: "jobs never leave"}}
		case 2:
			panic("index out of range")
		}
		return chooseNew(ctx, task)
	})
	for id, want := range map[int64]string{bad: "nodes.db: jobs never leave", panicking: "index out of range"} {
		if run := s.run(id); run.State != "failed" || run.Attempts != 1 || !strings.Contains(*run.Error, want) {
			t.Errorf("run %d is %+v", id, run)
		}
	}
	if run := s.run(good); run.State != "succeeded" || calls.Load() != 3 {
		t.Errorf("after %d calls the last run is %+v", calls.Load(), run)
	}
}

// loseWorker leaves the rows as a worker does that is killed in the middle of a run.
func (s *site) loseWorker() {
	dbtest.Exec(s.t, s.url,
		`UPDATE river.river_job SET state = 'running', attempt = 1, attempted_at = now() WHERE state = 'available'`,
		`UPDATE headroom.runs SET state = 'running', attempts = attempts + 1, worker = 'lost', heartbeat_at = headroom.clock(),
			started_at = headroom.clock(), last_choice_id = 0 WHERE job_id IS NOT NULL`)
}

func TestLostRunIsTakenUpWithinAMinute(t *testing.T) {
	s := newSite(t)
	id := s.queue()
	s.loseWorker()
	s.pass(15 * time.Second)
	s.workOnce(1, chooseNew)
	s.wantCount("bi.runs WHERE state = 'running' AND worker = 'lost'", 1)

	s.pass(15 * time.Second)
	s.workOnce(3, chooseNew)
	if run := s.run(id); run.State != "succeeded" || run.Attempts != 2 {
		t.Errorf("the run is %+v", run)
	}
	s.wantCount("bi.designs", 1)
}

func TestJobThatNeverReachesItsRunIsReplaced(t *testing.T) {
	s := newSite(t)
	for i, fate := range []string{
		`UPDATE river.river_job SET state = 'running', attempted_at = now() - interval '30s' WHERE state = 'available'`,
		`UPDATE river.river_job SET state = 'discarded', finalized_at = now() WHERE state = 'available'`,
		`DELETE FROM river.river_job`,
	} {
		s.queue()
		dbtest.Exec(t, s.url, fate)
		s.workOnce(1, chooseNew)
		s.wantCount("bi.runs WHERE state = 'succeeded' AND attempts = 2", i+1)
	}
}

func TestRunThatKillsEveryWorkerFails(t *testing.T) {
	s := newSite(t)
	s.queue()
	dbtest.Exec(t, s.url, `UPDATE headroom.runs SET attempts = 9`)
	s.loseWorker()
	s.pass(time.Minute)
	s.workOnce(1, chooseNew)
	s.wantCount("bi.runs WHERE state = 'failed' AND error LIKE 'gave up after 10 attempts: the worker died%'", 1)
}

// A worker that was only frozen comes back with a design after another has the run.
func TestWorkerGivenUpForLostStoresNothing(t *testing.T) {
	s := newSite(t)
	s.queue()
	gate, stop := s.startGated(1)
	receive(t, gate.entered)
	dbtest.Exec(t, s.url, `UPDATE headroom.runs SET job_id = -1`)
	gate.open()
	s.await("bi.runs WHERE state = 'succeeded' AND attempts = 2")
	stop()
	s.wantCount("bi.designs", 1)
	s.wantCount("bi.choices", 1)
}

func TestHeartbeatKeepsALongRun(t *testing.T) {
	s := newSite(t)
	s.queue()
	gate, stop := s.startGated(1)
	receive(t, gate.entered)
	s.pass(15 * time.Second)
	s.await("headroom.runs WHERE heartbeat_at = headroom.clock()")
	s.pass(15 * time.Second)
	s.workOnce(1, chooseNew)
	gate.open()
	stop()
	s.wantCount("bi.runs WHERE state = 'succeeded' AND attempts = 1", 1)
}

func TestCancel(t *testing.T) {
	s := newSite(t)
	first, running, last := s.queue(), s.queue(), s.queue()
	check(t, s.CancelRun(t.Context(), first, "ann"))
	gate, _ := s.startGated(1)
	work := receive(t, gate.entered)
	check(t, s.CancelRun(t.Context(), running, "ann"))
	receive(t, work.Done())
	gate.open()
	s.await(fmt.Sprintf("bi.runs WHERE run_id = %d AND state = 'succeeded'", last))

	s.wantCount("bi.runs WHERE state = 'cancelled' AND reason = 'cancelled by ann' AND design_id IS NULL", 2)
	s.wantCount("bi.designs", 1)
	check(t, s.CancelRun(t.Context(), first, "bob"))
	wantProblem(t, s.CancelRun(t.Context(), last, "ann"), "already succeeded")
	wantProblem(t, s.CancelRun(t.Context(), 99, "ann"), "no run 99")
}

func TestChoiceDuringARunStands(t *testing.T) {
	s := newSite(t)
	mustSaveDesign(t, s.Store, shopDesign(result.Optimal, 700))
	preferred := mustSaveDesign(t, s.Store, shopDesign(result.Optimal, 800))
	id := s.queue()
	// The choice comes in an attempt that fails, and must outlast the next one too.
	s.workOnce(1, func(ctx context.Context, _ *Task) (*Decision, error) {
		_, err := s.Choose(ctx, preferred.ID, "ann", "")
		return nil, errors.Join(err, errors.New("out of luck"))
	})
	s.pass(time.Second)
	s.workOnce(1, chooseNew)
	if run := s.run(id); *run.Outcome != Proposed || !strings.Contains(*run.Reason, "ann chose design 2 during the run") {
		t.Errorf("the run is %s: %s", *run.Outcome, *run.Reason)
	}
	s.wantCount("bi.networks WHERE chosen_design_id = 2", 1)

	later := s.queue()
	s.workOnce(1, chooseNew)
	if run := s.run(later); *run.Outcome != Chosen {
		t.Errorf("a later run is %s: %s", *run.Outcome, *run.Reason)
	}
}

func TestStoppingDrains(t *testing.T) {
	s := newSite(t)
	underWay, waiting := s.queue(), s.queue()
	gate, stop := s.startGated(2)
	work := receive(t, gate.entered)
	time.AfterFunc(time.Second, func() {
		if work.Err() != nil {
			t.Error("stopping cancelled the run")
		}
		gate.open()
	})
	stop()
	if a, b := s.run(underWay), s.run(waiting); a.State != "succeeded" || b.State != "queued" {
		t.Errorf("the runs are %s and %s", a.State, b.State)
	}
}

func TestWorkerOutlivesADatabaseRestart(t *testing.T) {
	t.Parallel()
	url, restart := dbtest.OwnServer(t)
	s := siteAt(t, url)
	s.queue()
	s.queue()
	gate, _ := s.startGated(1)
	receive(t, gate.entered)
	restart()
	s.pool.Reset()
	s.pass(time.Minute)
	gate.open()
	for s.count("bi.runs WHERE state = 'succeeded'") < 2 {
		// A stale connection may cost an attempt, whose wait is on the test's clock.
		s.await("bi.runs WHERE state = 'succeeded' AND run_id = 2 OR retry_at > headroom.clock()")
		s.pass(4 * time.Second)
	}
	s.wantCount("bi.designs", 2)
}

func TestLogLinesCarryTheRunID(t *testing.T) {
	s := newSite(t)
	s.queue()
	var log bytes.Buffer
	check(t, s.Work(t.Context(), WorkOptions{Once: true, Log: slog.New(slog.NewJSONHandler(&log, nil))}, chooseNew))
	var messages []string
	for line := range strings.Lines(log.String()) {
		var entry struct {
			Msg   string
			RunID int64 `json:"run_id"`
		}
		check(t, json.Unmarshal([]byte(line), &entry))
		if entry.RunID == 1 {
			messages = append(messages, entry.Msg)
		}
	}
	if !slices.Equal(messages, []string{"run started", "run succeeded"}) {
		t.Errorf("the log is:\n%s", &log)
	}
}
