package store

import (
	"context"
	"errors"
	"testing"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

func TestStrictWorker(t *testing.T) {
	s := newSite(t)
	failWith := func(err error) decider {
		return func(context.Context, *Task) (*Decision, error) { return nil, err }
	}
	infeasible := func(context.Context, *Task) (*Decision, error) {
		return &Decision{Outcome: Infeasible, Reason: "too tight", Design: new(shopDesign(result.Infeasible, 1))}, nil
	}
	agedOut := func(context.Context, *Task) (*Decision, error) {
		return &Decision{Outcome: Kept, Reason: "aged out"}, nil
	}
	// work makes one run for each decider.
	work := func(deciders ...decider) error {
		for range deciders {
			s.queue()
		}
		return s.Work(t.Context(), WorkOptions{Once: true, Strict: true}, func(ctx context.Context, task *Task) (*Decision, error) {
			next := deciders[0]
			deciders = deciders[1:]
			return next(ctx, task)
		})
	}
	want := func(err error, isInfeasible bool, phrases ...string) {
		t.Helper()
		wantError(t, err, phrases...)
		wantSame(t, errors.Is(err, ErrInfeasible), isInfeasible)
	}
	want(work(chooseNew, infeasible), true, `run 2 of "shop"`, "too tight")
	want(work(infeasible, failWith(model.Problems{{Cause: "no route"}})), false, "run 4", "failed: no route", "1 more")
	want(work(agedOut), false, "aged out")
	check(t, work(chooseNew)) // Earlier workers' runs are not this one's.
	want(work(failWith(errors.New("no answer"))), false, "will be tried again: no answer")
}
