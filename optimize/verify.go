package optimize

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
)

const (
	// mostChecks bounds the rounds of simulating and correcting. Three or four are usual.
	mostChecks = 10
	// The first check is coarse, and later ones grow finer as the corrections shrink.
	coarsestCheck, finestCheck = 0.03, 0.008
	// timeShares divides the time left, so that no solve or check starves those after it.
	timeShares = 3
	// correctedGap is close enough for limits that carry a simulation's noise.
	correctedGap = 1e-4
)

// verifier corrects a design's approximate targets. It simulates the design, scales
// each constraint's internal limit by what the formulas got wrong, and solves again, until
// a check with fresh seeds finds every interval at or below its limit, and no room
// that is worth money.
type verifier struct {
	job
	factors map[constraint.ID]float64
	// missed marks the constraints that any check found above their limit.
	missed map[constraint.ID]bool
	// uncorrected is the design that the formulas alone give.
	uncorrected []station.Size
}

// solved is a result with what lies behind it. It has no sizes unless its status holds.
type solved struct {
	design   evaluate.Design
	result   *result.Result
	readings []constraint.Reading
}

// verify is solve with Options.Verify. The job's deadline covers all of it.
func (j job) verify(ctx context.Context, start []station.Size) (*result.Result, error) {
	v := &verifier{job: j, factors: map[constraint.ID]float64{}, missed: map[constraint.ID]bool{}}
	first, err := v.solveCorrected(ctx, start, timeShares)
	if err == nil && first.result.Status == result.Unknown {
		first, err = v.solveCorrected(ctx, start, 1)
	}
	if err != nil || !first.result.Status.Holds() {
		return first.result, err
	}
	v.uncorrected = first.design.Sizes
	c, err := v.check(ctx, first, 0, coarsestCheck)
	if err != nil {
		return nil, err
	}
	if len(c.Rows) == 0 {
		return v.withNothingToCheck(ctx, first)
	}
	if c, err = v.improve(ctx, c); err != nil {
		return nil, err
	}
	return c.conclude(), nil
}

// improve returns the cheapest design that passed a check, else the last one checked.
func (v *verifier) improve(ctx context.Context, last *check) (*check, error) {
	var best *check
	for round, precision := 1, coarsestCheck; ; round++ {
		if best != nil && best.overlooks(v.missed) {
			best = nil
		}
		if last.passed() && !last.overlooks(v.missed) && (best == nil || last.cost() < best.cost()) {
			best = last
		}
		if round == mostChecks || !time.Now().Before(v.deadline) {
			return cmp.Or(best, last), nil
		}
		next, found, err := v.correct(ctx, last)
		if err != nil {
			return nil, err
		}
		if !found || slices.Equal(next.design.Sizes, last.design.Sizes) {
			// Only a finer look at the same design can still settle it.
			if last.passed() || precision == finestCheck {
				return cmp.Or(best, last), nil
			}
			next, precision = last.solved, finestCheck
		} else if move := last.move(next); last.passed() && !last.worthLeaving(next, move) {
			return cmp.Or(best, last), nil
		} else {
			precision = min(max(move/8, finestCheck), precision)
		}
		if last, err = v.check(ctx, next, round, precision); err != nil {
			return nil, err
		}
	}
}

// withNothingToCheck gives the search the time that was kept for simulation.
func (v *verifier) withNothingToCheck(ctx context.Context, s solved) (*result.Result, error) {
	if s.result.Status != result.Optimal {
		longer, err := v.solveCorrected(ctx, s.design.Sizes, 1)
		if err != nil {
			return nil, err
		}
		if longer.result.Status.Holds() && longer.result.Accuracy != result.Approximate && *longer.result.Cost <= *s.result.Cost {
			s = longer
		}
	}
	s.result.Warnings = append(s.result.Warnings, "No target rests on an approximate figure, so there was nothing for --verify to correct.")
	return s.result, nil
}

// share returns the deadline of a step that may take one of so many shares of the time left.
func (v *verifier) share(shares time.Duration) time.Time {
	return time.Now().Add(time.Until(v.deadline) / shares)
}

// solveCorrected solves for the limits as corrected so far.
func (v *verifier) solveCorrected(ctx context.Context, start []station.Size, shares time.Duration) (s solved, err error) {
	j := v.job
	j.Set, j.deadline = j.Set.Corrected(v.factors), v.share(shares)
	if len(v.factors) > 0 {
		j.Gap = max(j.Gap, correctedGap)
	}
	s.design = j.Design
	if s.result, err = j.solve(ctx, start); err != nil || !s.result.Status.Holds() {
		return s, err
	}
	sizes, err := j.Given(s.result.Capacities())
	if err != nil {
		return s, err
	}
	// Corrections compare the simulation with the formulas under the design's own traffic.
	if s.design, err = j.WithSizes(ctx, sizes); err != nil {
		return s, err
	}
	s.readings, err = s.design.Set.Worst(ctx, s.design.Sizes)
	return s, err
}

// correct solves for the limits that a check calls for. Where no design leaves a
// margin for the noise of the next check, one without is still an improvement.
func (v *verifier) correct(ctx context.Context, c *check) (next solved, found bool, err error) {
	v.Tariffs = c.widen(v.Tariffs)
	for _, margin := range []float64{c.margin(), 0} {
		v.factors = c.corrections(v.factors, margin)
		if next, err = v.solveCorrected(ctx, c.design.Sizes, timeShares); err != nil || next.result.Status.Holds() {
			return next, err == nil, err
		}
	}
	return solved{}, false, nil
}
