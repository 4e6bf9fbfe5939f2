package routing

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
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
		p.chains = append(p.chains, &chain{random: rand.New(rand.NewPCG(uint64(i), 0)), now: start, best: start, strictness: 1})
	}
	p.estimators = make([]*estimator, parallel.Workers())
	began := time.Now()
	at := func(share float64) time.Time { return began.Add(time.Duration(share * float64(deadline.Sub(began)))) }
	round := 0
	for ; round < plannedRounds && !p.hurried && !p.satisfied(); round++ {
		due, cancel := context.WithDeadline(ctx, at(grace+(1-grace)*float64(round+1)/plannedRounds))
		p.runRound(due, float64(round)/(plannedRounds-1), p.stepsInRound())
		p.hurried = due.Err() != nil
		cancel()
		p.resample(round)
	}
	if p.hurried {
		p.hurry(ctx, float64(round-1)/plannedRounds, time.Since(began), deadline)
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
	if p.moves.fixed != nil {
		return min(max(len(p.moves.optional)*len(p.moves.optional)/4, 4), mostStepsInRound)
	}
	links := float64(len(p.links))
	return int(min(stepsPerPair*links*links*min(1, links/16), mostStepsInRound)) + 4
}

func (p *population) satisfied() bool {
	return slices.ContainsFunc(p.chains, func(c *chain) bool { return p.exact && c.best.score.fault == 0 && c.best.score.cost <= p.enough })
}

// hurry finishes the schedule by the clock, with one chain on each core. It goes on from some
// progress, or from later if there is time for too few steps to recover from the heat.
func (p *population) hurry(ctx context.Context, from float64, spent time.Duration, deadline time.Time) {
	tried := 0.0
	for _, c := range p.chains {
		tried += float64(c.tried)
	}
	p.rank(from)
	for len(p.chains) > len(p.estimators) {
		last := takeLast(&p.chains)
		p.retired, p.tried = append(p.retired, last.best), p.tried+last.tried
	}
	for i := len(p.chains); i < len(p.estimators); i++ {
		p.chains = append(p.chains, &chain{random: rand.New(rand.NewPCG(uint64(i), 1)), now: p.chains[0].now, best: p.chains[0].best, strictness: 1})
	}
	stepsForLink := tried * time.Until(deadline).Seconds() / spent.Seconds() / float64(len(p.chains)*len(p.links))
	if skipped := min(0.8, 0.3*math.Log10(ampleSteps/max(stepsForLink, 1))); skipped > from {
		from = skipped
		for _, c := range p.chains {
			c.now = c.best
		}
	}
	for left := plannedRounds; left > 0 && ctx.Err() == nil && time.Now().Before(deadline) && !p.satisfied(); left-- {
		due, cancel := context.WithTimeout(ctx, time.Until(deadline)/time.Duration(left))
		p.runRound(due, 1-(1-from)*float64(left-1)/plannedRounds, math.MaxInt)
		cancel()
		if left%(plannedRounds/4) == 1 && left > 1 && left < plannedRounds*3/4 {
			p.replaceWorst(1 - (1-from)*float64(left-1)/plannedRounds)
		}
	}
}

// ampleSteps is the number of steps for each link with which a chain can use the whole schedule.
const ampleSteps = 500

// runRound runs every chain for some steps at one temperature.
func (p *population) runRound(ctx context.Context, progress float64, steps int) {
	// The error is that of ctx, which the caller looks at.
	_ = parallel.For(ctx, len(p.chains), func(worker, i int) {
		c := p.chains[i]
		if p.hurried {
			worker = i // it then keeps its routes from round to round
		}
		if p.estimators[worker] == nil {
			p.estimators[worker] = newEstimator(p.costs)
			p.estimators[worker].load(c.now.weights)
		} else if !p.hurried || !c.isIn(p.estimators[worker]) {
			// Routing afresh also rids the plan of any trace of which worker ran which chain.
			p.estimators[worker].load(c.now.weights)
		}
		c.run(ctx, p.estimators[worker], &p.moves, heat{p.unit, progress}, steps)
	})
	best := p.chains[0].best.score
	for _, c := range p.chains {
		if c.best.score.beats(best) {
			best = c.best.score
		}
	}
	p.report(best)
}

// resample replaces the worst chain from time to time, once the chains have had time to part ways.
func (p *population) resample(round int) {
	if round >= firstReplacement && round%replacementGap == 0 {
		p.replaceWorst(float64(round) / plannedRounds)
	}
}

func (p *population) replaceWorst(progress float64) {
	p.rank(progress)
	worst, best := p.chains[len(p.chains)-1], p.chains[0]
	worst.now, worst.strictness = best.now, best.strictness
}

// rank sorts the chains by where they stand now, the best first.
func (p *population) rank(progress float64) {
	o := heat{p.unit, progress}.objective(slices.MaxFunc(p.chains, func(a, b *chain) int { return cmp.Compare(a.strictness, b.strictness) }).strictness)
	slices.SortStableFunc(p.chains, func(a, b *chain) int { return cmp.Compare(o.of(a.now.score), o.of(b.now.score)) })
}
