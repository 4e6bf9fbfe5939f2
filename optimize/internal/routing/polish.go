package routing

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"
)

// polish is a local search with the solver as its judge, for targets that scores only approximate.
// It sizes the neighbours of the best layout that move traffic and score nearly as well.
func (s *search) polish(ctx context.Context) error {
	if s.costs.exact || s.best == nil || s.proven() {
		return nil
	}
	e, random, deadline := newEstimator(s.costs), rand.New(rand.NewPCG(2, 2)), s.after(polishShare)
	e.load(s.best.weights)
	m, o := s.moves, objective{perFault: s.unit}
	m.heaviest = max(m.heaviest, int(slices.Max(s.best.weights)))
	seen, solves := map[score]bool{}, polishSolves*len(m.links)
	var changes []change
	for tries := 30 * solves; tries > 0 && solves > 0 && ctx.Err() == nil; tries-- {
		if !time.Now().Before(deadline) {
			s.Hurried = true
			break
		}
		changes = m.draw(random, e.router, changes)
		limit := o.of(e.score) + s.unit/4
		trial, complete := e.assess(changes, o, limit, usualDoubt*s.unit)
		key := score{cost: float64(float32(trial.cost)), ramped: float64(float32(trial.ramped))}
		promising, weights := complete && o.of(trial) <= limit && !seen[key] && e.moved(), e.weights()
		if e.undo(); !promising {
			continue
		}
		before := s.best
		seen[key], solves = true, solves-1
		if _, err := s.consider(ctx, weights, Effort{Start: before.Capacities(), Gap: max(s.Gap, roughGap), Deadline: s.after(0.03)}); err != nil {
			return err
		}
		if s.best != before {
			e.load(s.best.weights)
		}
	}
	return nil
}
