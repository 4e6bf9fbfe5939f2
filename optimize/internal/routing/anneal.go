package routing

import (
	"context"
	"math"
	"math/rand/v2"
)

// candidate is a layout's weights with its score.
type candidate struct {
	weights []float64
	score   score
}

// chain is one run of simulated annealing.
type chain struct {
	random    *rand.Rand
	now, best candidate
	// strictness multiplies the price of faults. It grows while the chain stays faulty.
	strictness float64
	tried      int64
}

func newChain(seed int, start candidate) *chain {
	return &chain{random: rand.New(rand.NewPCG(uint64(seed), 0)), now: start, best: start, strictness: 1}
}

// heat is the state of the annealing schedule.
type heat struct {
	// unit is the mean cost of a link, by which all else is measured.
	unit  float64
	links int
	// progress runs from 0 to 1.
	progress float64
}

// temperature falls geometrically. A large network does best cooler, since it has no time to find its
// way back from far off.
func (h heat) temperature() float64 {
	return h.unit / math.Sqrt(float64(h.links)) * hot * math.Pow(cold/hot, h.progress)
}

func (h heat) objective(strictness float64) objective {
	return objective{ramp: firstRamp + (lastRamp-firstRamp)*h.progress, perFault: h.unit * strictness}
}

// run takes some steps at one temperature, or as many as ctx allows. The estimator must hold the chain's layout.
func (c *chain) run(ctx context.Context, e *estimator, m *moves, h heat, steps int) {
	o, temperature := h.objective(c.strictness), h.temperature()
	var changes []change
	for step := 0; step < steps && (step%4 != 0 || ctx.Err() == nil); step++ {
		changes = m.draw(c.random, e.router, changes)
		// The Metropolis rule, drawn first so that the trial knows when to give up.
		limit := o.of(e.score) + temperature*c.random.ExpFloat64()
		if c.tried++; e.try(changes, o, limit, usualDoubt*h.unit) && e.score.beats(c.best.score) {
			c.best = candidate{e.weights(), e.score}
		}
	}
	c.now = candidate{e.weights(), e.score}
	if e.score.fault > 0 {
		c.strictness *= 1.15
	} else {
		c.strictness = max(1, c.strictness/1.05)
	}
}
