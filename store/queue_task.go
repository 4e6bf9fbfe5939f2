package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Task is what a run has to go on.
type Task struct {
	// Network is the Version that was submitted, or for a schedule the latest.
	Network *model.Network
	Version int
	// Author is the name under which the run's design is stored.
	Author string
	// Policy is the schedule's, and nil for a version that was submitted.
	Policy *Policy
	// Levels are the measurements in the policy's window, which ends at Now.
	Levels []Level
	Now    time.Time
	// LoadedUntil is the time of the newest measurement that [Task.Load] has stored
	// for this policy and version, or nil. A new policy may have another query, and a
	// new version sources that were skipped before, so each starts afresh.
	LoadedUntil *time.Time
	// Chosen is the chosen design, and ChosenNetwork what it was made for. Both are
	// nil where the network has none.
	Chosen        *result.Result
	ChosenNetwork *model.Network

	attempt *attempt
}

// Decision is what a run comes to.
type Decision struct {
	// Outcome is stored as Proposed, not Chosen, if somebody made a choice meanwhile.
	Outcome Outcome
	Reason  string
	// Design is stored whatever the outcome, which alone decides whether it is
	// chosen. Only Kept may go without one.
	Design *NewDesign
	// PreviousCost is that of the chosen design, at the prices of the task's network.
	PreviousCost *float64
	// MeasuredFrom and MeasuredTo span the measurements used.
	MeasuredFrom, MeasuredTo *time.Time
	Warnings                 []string
}

// load reads the task of an attempt that has begun.
func (a *attempt) load(ctx context.Context) (task *Task, err error) {
	task = &Task{Version: a.version, Author: a.author, attempt: a}
	if task.Network, _, err = a.store.Model(ctx, a.network, a.version); err != nil {
		return nil, err
	}
	if a.chosenID != nil {
		if task.ChosenNetwork, task.Chosen, err = a.store.Result(ctx, *a.chosenID); err != nil {
			return nil, err
		}
	}
	return task, a.loadPolicy(ctx, task)
}

// loadPolicy reads a schedule's part of the task: its policy and measurements.
func (a *attempt) loadPolicy(ctx context.Context, task *Task) error {
	var networkID int64
	var policy Policy
	err := a.store.pool.QueryRow(ctx, `
		SELECT r.network_id, headroom.clock(),
			CASE WHEN p.query <> '' THEN (SELECT max(loaded_until) FROM headroom.runs
				WHERE network_id = r.network_id AND policy_id = r.policy_id AND version_id = r.version_id) END, `+policyColumns+`
		FROM headroom.runs r JOIN headroom.policies p ON p.id = r.policy_id WHERE r.id = $1`, a.job.Args.RunID).
		Scan(append([]any{&networkID, &task.Now, &task.LoadedUntil}, policy.fields()...)...)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	if err == nil {
		task.Policy = &policy
		task.Levels, err = a.store.levels(ctx, networkID, policy)
	}
	return a.store.explain(err)
}

// finish commits the design, its reports, the choice and the end of the run together.
func (a *attempt) finish(ctx context.Context, d *Decision) (designID *int64, err error) {
	err = a.transact(ctx, func(tx pgx.Tx) error {
		run, err := a.hold(ctx, tx)
		if err != nil {
			return err
		}
		if err := yieldToPerson(ctx, tx, run.id, d); err != nil {
			return err
		}
		if designID, err = a.storeDesign(ctx, tx, d); err != nil {
			return err
		}
		_, err = tx.Exec(ctx, `
			UPDATE headroom.runs SET
				state = 'succeeded', finished_at = headroom.clock(), job_id = NULL, error = NULL,
				outcome = $2, reason = $3, design_id = $4, previous_cost = $5,
				measured_from = $6, measured_to = $7, warnings = coalesce($8::text[], '{}')
			WHERE id = $1`,
			run.id, d.Outcome, d.Reason, designID, d.PreviousCost, d.MeasuredFrom, d.MeasuredTo, d.Warnings)
		if err != nil {
			return err
		}
		return a.release(ctx, tx, run)
	})
	return designID, err
}

// yieldToPerson leaves alone a choice made since the run first started. A network's
// runs go one at a time, so it was not another run's.
func yieldToPerson(ctx context.Context, tx pgx.Tx, runID int64, d *Decision) error {
	var author string
	var designID int64
	err := tx.QueryRow(ctx, `
		SELECT c.author, c.design_id FROM headroom.runs r
		JOIN headroom.choices c ON c.network_id = r.network_id AND c.id > r.last_choice_id
		WHERE r.id = $1 ORDER BY c.id DESC LIMIT 1`, runID).Scan(&author, &designID)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	if d.Outcome == Chosen {
		d.Outcome = Proposed
	}
	d.Reason += fmt.Sprintf("; %s chose design %d during the run, and that choice stands", author, designID)
	return nil
}

// storeDesign returns nil where the decision has no design.
func (a *attempt) storeDesign(ctx context.Context, tx pgx.Tx, d *Decision) (*int64, error) {
	if d.Design == nil {
		return nil, nil
	}
	saved, err := insertDesign(ctx, tx, *d.Design)
	if err != nil || d.Outcome != Chosen {
		return &saved.ID, err
	}
	now, err := clock(ctx, tx)
	if err == nil {
		_, err = choose(ctx, tx, saved.ID, a.author, fmt.Sprintf("run %d: %s", a.job.Args.RunID, d.Reason), now)
	}
	return &saved.ID, err
}
