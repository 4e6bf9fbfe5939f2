package store

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/headroom/headroom/model"
)

// Query says how to get a network's measurements from Prometheus. It names no
// server, so that the database cannot point a worker anywhere.
type Query struct {
	// PromQL gives a rate for each source: jobs a second, or bit/s.
	PromQL string
	// Step is the time between two measurements.
	Step   time.Duration
	Labels Labels
}

// Labels are those of a series that name the parts of its [Source]. An empty one
// stands for the label that is called as the part is: node, flow, from or to.
type Labels struct {
	Node string `json:"node,omitempty"`
	Flow string `json:"flow,omitempty"`
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`
}

// Validate returns [model.Problems] for a query that cannot fill a range of that
// length, of which 0 is any. Only the server can judge the PromQL.
func (q Query) Validate(length time.Duration) error {
	if problems := q.problems(length); len(problems) > 0 {
		return problems
	}
	return nil
}

func (q Query) problems(length time.Duration) model.Problems {
	return slices.Concat(
		require(strings.TrimSpace(q.PromQL) != "",
			"the query is empty", "give PromQL such as sum by (node) (rate(requests_total[5m]))"),
		require(q.Step >= time.Second && q.Step%time.Second == 0,
			fmt.Sprintf("the step is %v", q.Step), "use whole seconds, such as 30s or 5min"),
		require(length == 0 || q.Step <= length,
			fmt.Sprintf("the step of %v is longer than the range of %v", q.Step, length), "use a shorter step"))
}

// Load stores what the policy's query gave, all or none, and brings the task's Levels
// and LoadedUntil up to date. The measurements stay, whatever becomes of the run.
// Only a task from [Store.Work] can load.
func (t *Task) Load(ctx context.Context, m *Measurements) (change TrafficChange, err error) {
	a := t.attempt
	if a == nil {
		return change, model.Problems{{Cause: "this task belongs to no run", Remedy: "use Store.AddTraffic"}}
	}
	err = a.transact(ctx, func(tx pgx.Tx) error {
		run, err := a.hold(ctx, tx)
		if err != nil {
			return err
		}
		if change, err = addTraffic(ctx, tx, run.networkID, t.Network, m); err != nil {
			return err
		}
		_, err = tx.Exec(ctx, `UPDATE headroom.runs SET loaded_until = greatest(loaded_until, $2) WHERE id = $1`, run.id, m.newest())
		return err
	})
	if err == nil {
		err = a.loadPolicy(ctx, t)
	}
	if err == nil {
		a.log.Info("loaded measurements", "added", change.Added, "replaced", change.Replaced, "unchanged", change.Unchanged)
	}
	return change, err
}
