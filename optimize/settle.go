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
	// Each round is made stricter by a margin, so that its design still holds under the
	// slightly different traffic that it leads to. That starts here, and grows if none does.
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
	guess := quiet.round(ctx, p.Offered(), start).Sizes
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
	if proof.Sizes != nil && proof.Cost < best.Cost && p.Admits(context.WithoutCancel(ctx), proof.Sizes) {
		return proof
	}
	best.Bound = proof.Bound
	return best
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
	margin, lastChange, found := firstMargin, math.Inf(1), false
	for round := 0; round < mostSettlings && guess != nil; round++ {
		settled, err := p.Settled(ctx, guess, margin)
		if err != nil {
			return
		}
		outcome := j.round(ctx, settled, guess)
		if outcome.Sizes == nil {
			return
		}
		holds := p.Admits(context.WithoutCancel(ctx), outcome.Sizes)
		if found = found || holds; holds && outcome.Cost <= best.Cost {
			*best = outcome
		}
		change := math.Abs(outcome.Cost - p.Cost(guess))
		stalled := change >= lastChange
		if found && (stalled || change <= settledChange*outcome.Cost && holds) {
			return
		}
		if !holds && (stalled || change <= margin*outcome.Cost) {
			margin *= marginGrowth
		}
		guess, lastChange = outcome.Sizes, change
	}
}
