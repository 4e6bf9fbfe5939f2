package routing

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/parallel"
)

// The search has a plan that depends on the model alone: so many chains, of so many rounds and
// steps. It therefore gives the same layouts on any machine that can finish it in time.
const (
	plannedRounds = 100
	// mostStepsInRound bounds a round, so that its count fits an int anywhere.
	mostStepsInRound = 1 << 24
	// grace is the share of the time that may pass before the plan has to show progress.
	grace = 0.03
)

// population anneals several chains side by side. Now and then the worst gives way to a copy of the best.
type population struct {
	*costs
	moves  moves
	chains []*chain
	// estimators has one for each worker, made when it is first needed.
	estimators []*estimator
	unit       float64
	// enough is a cost at which the search may stop, since none can be much lower.
	enough float64
	// report is called after each round with the best score so far.
	report func(score)

	// retired holds the best layouts of the chains that were dropped.
	retired []candidate
	tried   int64
	// hurried says that the plan did not fit the time.
	hurried bool
}

// anneal searches from a layout, and returns the best layouts of all chains, the best first.
func (p *population) anneal(ctx context.Context, start candidate, deadline time.Time) []candidate {
	for i := range plannedChains {
		p.chains = append(p.chains, newChain(i, start))
	}
	p.estimators = make([]*estimator, parallel.Workers())
	began := time.Now()
	for round := 0; round < plannedRounds && ctx.Err() == nil && !p.satisfied(); round++ {
		share := grace + (1-grace)*float64(round+1)/plannedRounds
		due, cancel := context.WithDeadline(ctx, began.Add(time.Duration(share*float64(deadline.Sub(began)))))
		h := heat{p.unit, p.moves.free, float64(round) / (plannedRounds - 1)}
		p.runRound(due, h)
		if late := due.Err() != nil; late && !p.hurried {
			p.hurry(h)
		}
		cancel()
		if round >= firstReplacement && round%replacementGap == 0 {
			p.replaceWorst(h)
		}
	}
	found := p.retired
	for _, c := range p.chains {
		found, p.tried = append(found, c.best), p.tried+c.tried
	}
	slices.SortStableFunc(found, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.score.fault, b.score.fault), cmp.Compare(a.score.cost, b.score.cost))
	})
	return found
}

// stepsInRound grows with the square of the choices to make, as the steps that annealing needs seem to.
func (p *population) stepsInRound() int {
	links, optional := float64(p.moves.free), float64(len(p.moves.optional))
	switch {
	case p.hurried:
		return mostStepsInRound
	case p.moves.fixed != nil:
		return 4 + int(min(optional*optional/4, mostStepsInRound))
	}
	// The smallest networks have few routings, and need fewer still.
	return 4 + int(min(stepsPerPair*links*links*min(1, links/16), mostStepsInRound))
}

func (p *population) satisfied() bool {
	return slices.ContainsFunc(p.chains, func(c *chain) bool { return p.exact && c.best.score.fault == 0 && c.best.score.cost <= p.enough })
}

// hurry gives up the plan. From now on each round lasts for its share of the time, and there is one
// chain on each core, since a few long runs beat many short ones.
func (p *population) hurry(h heat) {
	p.hurried = true
	p.rank(h)
	for len(p.chains) > len(p.estimators) {
		last := takeLast(&p.chains)
		p.retired, p.tried = append(p.retired, last.best), p.tried+last.tried
	}
	for len(p.chains) < len(p.estimators) {
		p.chains = append(p.chains, newChain(len(p.chains), p.chains[0].now))
	}
}

// runRound runs every chain at one temperature.
func (p *population) runRound(ctx context.Context, h heat) {
	// The error is that of ctx, which the caller looks at.
	_ = parallel.For(ctx, len(p.chains), func(worker, i int) {
		if p.hurried {
			worker = i // it then keeps its routes from round to round
		}
		if p.estimators[worker] == nil {
			p.estimators[worker] = newEstimator(p.costs)
			p.estimators[worker].load(p.chains[i].now.weights)
		}
		c, e := p.chains[i], p.estimators[worker]
		// Routing afresh also rids the plan of any trace of which worker ran which chain.
		if !p.hurried || !slices.Equal(e.weights(), c.now.weights) {
			e.load(c.now.weights)
		}
		c.run(ctx, e, &p.moves, h, p.stepsInRound())
	})
	best := p.chains[0].best.score
	for _, c := range p.chains {
		if c.best.score.beats(best) {
			best = c.best.score
		}
	}
	p.report(best)
}

func (p *population) replaceWorst(h heat) {
	p.rank(h)
	worst, best := p.chains[len(p.chains)-1], p.chains[0]
	worst.now, worst.strictness = best.now, best.strictness
}

// rank sorts the chains by where they stand now, the best first.
func (p *population) rank(h heat) {
	strictest := slices.MaxFunc(p.chains, func(a, b *chain) int { return cmp.Compare(a.strictness, b.strictness) })
	o := h.objective(strictest.strictness)
	slices.SortStableFunc(p.chains, func(a, b *chain) int { return cmp.Compare(o.of(a.now.score), o.of(b.now.score)) })
}
