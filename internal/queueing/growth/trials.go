package growth

import (
	"cmp"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/model/result"
)

const (
	// trialStep is the ratio of one factor to the next on the way to the first miss. Beyond a
	// factor of trialRange either way, steps grow to trialLeap.
	trialStep, trialRange, trialLeap = 1.25, 8, 4
	// trialPrecision is well within what chance leaves open in a replay.
	trialPrecision = 1e-4
)

// Trial returns the highest ratio of a figure to its limit with the traffic multiplied, and
// whose that is. Its Growth has no factor.
type Trial func(factor float64) (ratio float64, cause result.Growth, err error)

// ByTrials is [Of] for figures that only a run gives. Nothing is known of how they depend on
// the traffic, so it walks from today's to the first change of verdict, and narrows that down.
func ByTrials(trial Trial) (*result.Growth, error) {
	var cause result.Growth
	var failure error
	// Each miss lies nearer the limit than the one before, so the last one names the cause.
	ratio := func(factor float64) float64 {
		if failure != nil {
			return 0
		}
		ratio, whose, err := trial(factor)
		if failure = cmp.Or(failure, err); ratio > 1+constraint.Tolerance {
			cause = whose
		}
		return ratio / (1 + constraint.Tolerance)
	}
	step := func(factor float64) float64 {
		if factor > trialRange || factor < 1.0/trialRange {
			return trialLeap
		}
		return trialStep
	}
	low, high, atHigh := 1.0, 1.0, ratio(1)
	for atHigh <= 1 {
		if low, high = high, high*step(high); high > flooded*flooded || failure != nil {
			return &result.Growth{Accuracy: result.Replayed}, failure
		}
		atHigh = ratio(high)
	}
	for low == high {
		if low /= step(low); low < Least {
			cause.Factor = new(0.0)
			return &cause, failure
		}
		if atLow := ratio(low); atLow > 1 {
			high, atHigh = low, atLow
		}
	}
	factor := limitBetween(ratio, low, high, atHigh, trialPrecision)
	cause.Factor = &factor
	return &cause, failure
}
