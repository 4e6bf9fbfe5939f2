package optimize

import (
	"context"
	"math"
	"time"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// Where queues lose jobs or reshape bursts, sizes change the traffic behind them. The
// solvers take traffic as fixed. So a design is found by sizing again and again for the
// traffic that the last one leads to, and the bound on a relaxation with the least traffic
// that any design can lead to.

const (
	// mostSettlings bounds the rounds of sizing. A handful are usual.
	mostSettlings = 30
	// Where the rounds come to rest without a design that holds under its own traffic, they
	// are made stricter by a margin, which starts here and grows until one does.
	firstMargin, marginGrowth = 1e-7, 4
	// settledChange is the change in cost at which another round would gain nothing.
	settledChange = 1e-7
)

// searchSettling is job.search for a problem that depends on sizes.
func (j job) searchSettling(ctx context.Context, p *problem.Problem, start, incumbent []station.Size, anyDesign bool) problem.Outcome {
	best := problem.Outcome{Sizes: incumbent, Cost: math.Inf(1)}
	if incumbent != nil {
		best.Cost = p.Cost(incumbent)
	}
	relaxed, err := p.Relaxed(ctx)
	if err != nil {
		return best
	}
	// The bounds of the rounds hold only for their own traffic.
	quiet := j
	quiet.Progress = nil
	offered := quiet.round(ctx, p.Offered(), start)
	keepIfItHolds(ctx, p, offered, &best)
	guess := offered.Sizes
	if guess == nil {
		unconfirmed := *relaxed
		unconfirmed.Confirm = nil
		lightest := quiet.round(ctx, &unconfirmed, start)
		if lightest.Infeasible() {
			return lightest
		}
		guess = lightest.Sizes
	}
	quiet.settle(ctx, p, guess, &best)
	if anyDesign && best.Sizes != nil {
		return best
	}
	proof := j.search(ctx, relaxed, start, best.Sizes, anyDesign)
	isNew := proof.Cost < best.Cost && keepIfItHolds(ctx, p, proof, &best)
	if unproven := proof.Bound < best.Cost*(1-j.Gap); isNew && unproven && !anyDesign {
		quiet.settle(ctx, p, best.Sizes, &best)
	}
	best.Bound = proof.Bound
	return best
}

// keepIfItHolds reports whether an outcome's design holds under the traffic that it leads
// to, and if so makes it the best unless that is cheaper.
func keepIfItHolds(ctx context.Context, p *problem.Problem, outcome problem.Outcome, best *problem.Outcome) bool {
	holds := outcome.Sizes != nil && p.Admits(context.WithoutCancel(ctx), outcome.Sizes)
	if holds && outcome.Cost <= best.Cost {
		*best = outcome
	}
	return holds
}

// round solves one problem at fixed traffic, in a share of the time that is left.
func (j job) round(ctx context.Context, p *problem.Problem, start []station.Size) problem.Outcome {
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/8)
		defer cancel()
	}
	return j.search(ctx, p, start, nil, false)
}

// settle sizes for the traffic that a guess leads to, then for that of the answer, and so
// on. It keeps in best each design that holds under its own traffic and is cheaper.
func (j job) settle(ctx context.Context, p *problem.Problem, guess []station.Size, best *problem.Outcome) {
	margin, lastChange, found := 0.0, math.Inf(1), false
	for round := 0; round < mostSettlings && guess != nil; round++ {
		settled, err := p.Settled(ctx, guess, margin)
		if err != nil {
			return
		}
		outcome := j.round(ctx, settled, guess)
		if outcome.Sizes == nil {
			return
		}
		holds := keepIfItHolds(ctx, p, outcome, best)
		found = found || holds
		change := math.Abs(outcome.Cost - p.Cost(guess))
		stalled := change >= lastChange
		if found && (stalled || change <= settledChange*outcome.Cost && holds) {
			return
		}
		if !holds && (stalled || change <= max(margin, firstMargin)*outcome.Cost) {
			margin = max(marginGrowth*margin, firstMargin)
		}
		guess, lastChange = outcome.Sizes, change
	}
}
