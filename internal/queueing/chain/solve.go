package chain

import "slices"

// block is one strongly connected component.
type block struct {
	states []int32
	// cycle solves within the component. It is nil for a lone state with no move to itself.
	cycle cycleSolver
}

// cycleSolver overwrites x with (I−P)⁻¹x, or x(I−P)⁻¹ if transposed, for the
// moves within one component. It reports whether the result is accurate.
type cycleSolver interface {
	solve(x []float64, transposed bool) bool
}

// ToExit overwrites x with (I−P)⁻¹x: given an amount for each visit, the mean
// total from each state until the exit.
func (c *Chain) ToExit(x []float64) {
	if c.Ordered() {
		// This is the inner loop of every scan. A loop for each state would end unforeseeably.
		for _, m := range c.moves {
			x[m.from] += m.Probability * x[m.To]
		}
		return
	}
	for _, b := range c.blocks {
		if b.cycle == nil {
			x[b.states[0]] += c.Next(b.states[0], x)
			continue
		}
		// With the block's own entries at zero, Next sums what leaves it.
		local := take(x, b.states)
		for i, s := range b.states {
			local[i] += c.Next(s, x)
		}
		c.solveBlock(b, local, false)
		put(x, b.states, local)
	}
}

// Visits overwrites x with x(I−P)⁻¹: given what enters at each state, the mean
// number of visits to each.
func (c *Chain) Visits(x []float64) {
	if c.Ordered() {
		for _, m := range slices.Backward(c.moves) {
			x[m.To] += m.Probability * x[m.from]
		}
		return
	}
	for i := len(c.blocks) - 1; i >= 0; i-- {
		b := c.blocks[i]
		if b.cycle == nil {
			c.pass(b.states[0], x[b.states[0]], x)
			continue
		}
		local := take(x, b.states)
		c.solveBlock(b, local, true)
		for i, s := range b.states {
			c.pass(s, local[i], x)
		}
		put(x, b.states, local)
	}
}

// Next returns (Px) at one state: the mean of x after one move, with 0 on exit.
func (c *Chain) Next(state int32, x []float64) float64 { return Mean(c.Moves(state), x) }

func (c *Chain) pass(state int32, amount float64, x []float64) {
	for _, m := range c.Moves(state) {
		x[m.To] += m.Probability * amount
	}
}

func (c *Chain) solveBlock(b block, x []float64, transposed bool) {
	if !b.cycle.solve(x, transposed) {
		c.unsolved.Store(true)
	}
}

// take returns the entries of x at the states, and sets them to zero.
func take(x []float64, states []int32) []float64 {
	local := make([]float64, len(states))
	for i, s := range states {
		local[i], x[s] = x[s], 0
	}
	return local
}

func put(x []float64, states []int32, local []float64) {
	for i, s := range states {
		x[s] = local[i]
	}
}

// Variance overwrites v, the variance of each visit's amount, with the variance
// of the total until the exit. total holds the mean totals, from ToExit. Visits
// are taken as independent; the choice of route is included.
func (c *Chain) Variance(v, total []float64) {
	for s := range int32(c.Len()) {
		v[s] += Spread(c.Moves(s), total)
	}
	c.ToExit(v)
}

// Mean returns the mean of x after one of the moves, with 0 on exit.
func Mean(moves []Move, x []float64) float64 {
	sum := 0.0
	for _, m := range moves {
		sum += m.Probability * x[m.To]
	}
	return sum
}

// Spread returns the variance of x after one of the moves, with 0 on exit. It
// sums squares about the mean, so a long fixed delay costs no precision.
func Spread(moves []Move, x []float64) float64 {
	if len(moves) == 0 || len(moves) == 1 && moves[0].Probability == 1 {
		return 0
	}
	mean, left, sum := Mean(moves, x), 1.0, 0.0
	for _, m := range moves {
		off := x[m.To] - mean
		sum += m.Probability * off * off
		left -= m.Probability
	}
	if left >= rounding {
		sum += left * mean * mean
	}
	return sum
}
