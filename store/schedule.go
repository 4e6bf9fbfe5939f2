package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/model"
)

// Schedule re-optimizes one network for its measured traffic.
type Schedule struct {
	Network string
	// Cron has the five fields of a crontab, or is a word such as @daily.
	Cron string
	// TimeZone is an IANA name, such as UTC or Europe/Berlin.
	TimeZone string
	Policy   Policy
	// Author last changed the schedule.
	Author string
	// NextRunAt is the next tick, or nil while the schedule is paused. The store sets it.
	NextRunAt *time.Time
}

// SetSchedule gives a network its schedule, and returns the one that this replaces,
// if any. A paused schedule stays paused. Runs that have not started follow the new
// policy.
func (s *Store) SetSchedule(ctx context.Context, schedule *Schedule) (replaced *Schedule, err error) {
	ticks, problems := parseTicks(schedule.Cron, schedule.TimeZone)
	if problems = append(problems, schedule.Policy.problems()...); len(problems) > 0 {
		return nil, problems
	}
	err = s.transact(ctx, func(tx pgx.Tx) error {
		network, err := lockNetwork(ctx, tx, schedule.Network)
		if err != nil {
			return err
		}
		if err := refusePlan(ctx, tx, network.id); err != nil {
			return err
		}
		if replaced, err = loadSchedule(ctx, tx, network.id); err != nil {
			return err
		}
		sameTicks := replaced != nil && replaced.Cron == schedule.Cron && replaced.TimeZone == schedule.TimeZone
		if sameTicks || replaced != nil && replaced.NextRunAt == nil {
			schedule.NextRunAt = replaced.NextRunAt // a tick that is due is not lost
		} else if schedule.NextRunAt, err = nextTick(ctx, tx, ticks); err != nil {
			return err
		}
		return writeSchedule(ctx, tx, network.id, schedule)
	})
	return replaced, err
}

// refusePlan returns [ErrScheduledPlan] if a network's latest version has a plan.
func refusePlan(ctx context.Context, tx pgx.Tx, networkID int64) error {
	var planned bool
	err := tx.QueryRow(ctx, `
		SELECT EXISTS (SELECT FROM headroom.plans WHERE version_id =
			(SELECT id FROM headroom.versions WHERE network_id = $1 ORDER BY number DESC LIMIT 1))`, networkID).Scan(&planned)
	if err == nil && planned {
		return ErrScheduledPlan
	}
	return err
}

// ErrScheduledPlan refuses a schedule, or one of its runs, for a model that has a plan.
var ErrScheduledPlan error = model.Problems{{Place: "plan", Cause: "cannot stand beside a schedule, which sizes for measured traffic and not for a forecast",
	Remedy: "schedule a model without the plan, or run `headroom optimize` on each new forecast"}}

func writeSchedule(ctx context.Context, tx pgx.Tx, networkID int64, s *Schedule) error {
	_, err := tx.Exec(ctx, `
		WITH policy AS (
			INSERT INTO headroom.policies (time_window, statistic, growth, min_saving, propose_only, verify, time_limit,
				min_samples, query, step, node_label, flow_label, from_label, to_label)
			VALUES (nullif($6::interval, '0'), $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19) RETURNING id
		), waiting AS (
			UPDATE headroom.runs SET policy_id = policy.id, loaded_until = NULL FROM policy
			WHERE network_id = $1 AND trigger <> 'submit' AND finished_at IS NULL AND state = 'queued'
		)
		INSERT INTO headroom.schedules (network_id, policy_id, cron, time_zone, next_run_at, author)
		SELECT $1, id, $2, $3, $4, $5 FROM policy
		ON CONFLICT (network_id) DO UPDATE SET (policy_id, cron, time_zone, next_run_at, author, updated_at) =
			(excluded.policy_id, excluded.cron, excluded.time_zone, excluded.next_run_at, excluded.author, excluded.updated_at)`,
		append([]any{networkID, s.Cron, s.TimeZone, s.NextRunAt, s.Author}, s.Policy.fields()...)...)
	return err
}

// Schedules lists all schedules by network.
func (s *Store) Schedules(ctx context.Context) ([]Schedule, error) {
	rows, _ := s.pool.Query(ctx, selectSchedules+` ORDER BY n.name`)
	schedules, err := pgx.CollectRows(rows, scanSchedule)
	return schedules, s.explain(err)
}

// PauseSchedule stops a schedule's ticks, and cancels a tick's run that still waits.
func (s *Store) PauseSchedule(ctx context.Context, name, author string) error {
	return s.changeSchedule(ctx, name, func(tx pgx.Tx, networkID int64, _ *Schedule) error {
		if err := setNextRun(ctx, tx, networkID, nil, author); err != nil {
			return err
		}
		return s.cancelWaiting(ctx, tx, networkID, author+" paused the schedule", triggerSchedule)
	})
}

// ResumeSchedule returns the next tick. Those that passed during the pause are dropped.
func (s *Store) ResumeSchedule(ctx context.Context, name, author string) (next *time.Time, err error) {
	err = s.changeSchedule(ctx, name, func(tx pgx.Tx, networkID int64, schedule *Schedule) error {
		if next = schedule.NextRunAt; next != nil {
			return nil
		}
		if next, err = schedule.nextTick(ctx, tx); err != nil {
			return err
		}
		return setNextRun(ctx, tx, networkID, next, author)
	})
	return next, err
}

// RemoveSchedule removes a network's schedule, and cancels its runs that still wait.
func (s *Store) RemoveSchedule(ctx context.Context, name, author string) error {
	return s.changeSchedule(ctx, name, func(tx pgx.Tx, networkID int64, _ *Schedule) error {
		if _, err := tx.Exec(ctx, `DELETE FROM headroom.schedules WHERE network_id = $1`, networkID); err != nil {
			return err
		}
		return s.cancelWaiting(ctx, tx, networkID, author+" removed the schedule", triggerSchedule, triggerManual)
	})
}

// RunSchedule queues one run of a network's schedule, paused or not.
func (s *Store) RunSchedule(ctx context.Context, name, author string) (runID int64, err error) {
	err = s.changeSchedule(ctx, name, func(tx pgx.Tx, networkID int64, _ *Schedule) error {
		err := tx.QueryRow(ctx, `
			INSERT INTO headroom.runs (network_id, trigger, author, policy_id)
			SELECT network_id, 'manual', $2, policy_id FROM headroom.schedules WHERE network_id = $1
			RETURNING id`, networkID, author).Scan(&runID)
		if err != nil {
			return err
		}
		return s.dispatch(ctx, tx, networkID)
	})
	return runID, err
}

// fireTick queues a run if the network's schedule is due, and moves the schedule on
// to the first tick after now. So ticks that were missed, or that come while the last
// one's run still waits, make one run. The caller holds the network's lock.
func fireTick(ctx context.Context, tx pgx.Tx, networkID int64) error {
	schedule, err := loadSchedule(ctx, tx, networkID)
	if err != nil || schedule == nil || schedule.NextRunAt == nil {
		return err
	}
	if now, err := clock(ctx, tx); err != nil || schedule.NextRunAt.After(now) {
		return err
	}
	next, err := schedule.nextTick(ctx, tx)
	if err != nil {
		return err
	}
	_, err = tx.Exec(ctx, `
		WITH moved AS (UPDATE headroom.schedules SET next_run_at = $3 WHERE network_id = $1 RETURNING policy_id)
		INSERT INTO headroom.runs (network_id, trigger, author, tick_at, policy_id)
		SELECT $1, 'schedule', 'schedule', $2, policy_id FROM moved
		WHERE NOT EXISTS (
			SELECT FROM headroom.runs
			WHERE network_id = $1 AND finished_at IS NULL AND state = 'queued' AND trigger = 'schedule')
		ON CONFLICT (network_id, tick_at) DO NOTHING`, networkID, schedule.NextRunAt, next)
	return err
}

// changeSchedule calls change with the network locked, if it has a schedule.
func (s *Store) changeSchedule(ctx context.Context, name string, change func(tx pgx.Tx, networkID int64, schedule *Schedule) error) error {
	return s.transact(ctx, func(tx pgx.Tx) error {
		network, err := lockNetwork(ctx, tx, name)
		if err != nil {
			return err
		}
		schedule, err := loadSchedule(ctx, tx, network.id)
		if err != nil {
			return err
		}
		if schedule == nil {
			return notFound(fmt.Sprintf("the network %q has no schedule", name), "`headroom schedule add` gives it one")
		}
		return change(tx, network.id, schedule)
	})
}

func setNextRun(ctx context.Context, tx pgx.Tx, networkID int64, next *time.Time, author string) error {
	_, err := tx.Exec(ctx, `
		UPDATE headroom.schedules SET next_run_at = $2, author = $3, updated_at = headroom.clock()
		WHERE network_id = $1`, networkID, next, author)
	return err
}

func (s *Schedule) nextTick(ctx context.Context, tx pgx.Tx) (*time.Time, error) {
	ticks, problems := parseTicks(s.Cron, s.TimeZone)
	if len(problems) > 0 {
		return nil, fmt.Errorf("the schedule of %q: %w", s.Network, problems)
	}
	return nextTick(ctx, tx, ticks)
}

func nextTick(ctx context.Context, tx pgx.Tx, ticks ticks) (*time.Time, error) {
	now, err := clock(ctx, tx)
	if err != nil {
		return nil, err
	}
	next := ticks.next(now)
	if next.IsZero() {
		return nil, model.Problems{{Cause: "the schedule would not fire in the next five years", Remedy: "check its day, month and weekday"}}
	}
	return &next, nil
}

// clock returns the database's time, by which all workers go.
func clock(ctx context.Context, tx pgx.Tx) (now time.Time, err error) {
	err = tx.QueryRow(ctx, `SELECT headroom.clock()`).Scan(&now)
	return now, err
}

const selectSchedules = `
	SELECT n.name, s.cron, s.time_zone, s.author, s.next_run_at, ` + policyColumns + `
	FROM headroom.schedules s
	JOIN headroom.policies p ON p.id = s.policy_id
	JOIN headroom.networks n ON n.id = s.network_id`

func scanSchedule(row pgx.CollectableRow) (s Schedule, err error) {
	err = row.Scan(append([]any{&s.Network, &s.Cron, &s.TimeZone, &s.Author, &s.NextRunAt}, s.Policy.fields()...)...)
	return s, err
}

// loadSchedule returns nil where the network has none.
func loadSchedule(ctx context.Context, tx pgx.Tx, networkID int64) (*Schedule, error) {
	rows, _ := tx.Query(ctx, selectSchedules+` WHERE s.network_id = $1`, networkID)
	schedule, err := pgx.CollectOneRow(rows, scanSchedule)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, nil
	}
	return &schedule, err
}
