package chain

import "slices"

// denseLimit is the largest component that is factored. Larger ones are iterated on.
const denseLimit = 256

// components is Tarjan's algorithm, with its own stack for paths of any length.
// Within a component, a state comes before the one from which it was first reached.
func (c *Chain) components() []block {
	n := c.Len()
	const placed = int32(1<<31 - 1)
	var (
		index, low, edge = make([]int32, n), make([]int32, n), slices.Clone(c.first[:n])
		path, open       []int32
		order            = make([]int32, 0, n)
		position         = make([]int32, n)
		blocks           []block
		count            int32
	)
	enter := func(s int32) {
		count++
		index[s], low[s] = count, count
		path, open = append(path, s), append(open, s)
	}
	for root := range int32(n) {
		if index[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			s := path[len(path)-1]
			if edge[s] < c.first[s+1] {
				if to := c.moves[edge[s]].To; index[to] == 0 {
					enter(to)
				} else {
					low[s] = min(low[s], low[to])
					edge[s]++
				}
				continue
			}
			path = path[:len(path)-1]
			if low[s] < index[s] {
				continue
			}
			begin := len(order)
			for top := int32(-1); top != s; {
				top, open = open[len(open)-1], open[:len(open)-1]
				low[top], position[top] = placed, int32(len(order))
				order = append(order, top)
			}
			blocks = append(blocks, c.factor(order[begin:], position, int32(begin)))
		}
	}
	return blocks
}

// factor prepares the solver of a component whose states stand at begin and after.
func (c *Chain) factor(states, position []int32, begin int32) block {
	if s := states[0]; len(states) == 1 && !slices.ContainsFunc(c.Moves(s), func(m Move) bool { return m.To == s }) {
		return block{states: states}
	}
	within := matrix{first: make([]int32, 1, len(states)+1)}
	for _, s := range states {
		for _, m := range c.Moves(s) {
			if position[m.To] >= begin {
				within.moves = append(within.moves, Move{To: position[m.To] - begin, Probability: m.Probability})
			}
		}
		within.first = append(within.first, int32(len(within.moves)))
	}
	if len(states) <= denseLimit {
		return block{states, newDense(within)}
	}
	return block{states, newIterative(within)}
}

// Reaches marks each state from which one that passes a test can be reached. It
// tests only those whose answer is still open.
func (c *Chain) Reaches(passes func(state int32) bool) []bool {
	marked := make([]bool, c.Len())
	reaches := func(s int32) bool { return c.LeadsTo(s, marked) || passes(s) }
	if c.Ordered() {
		for s := range int32(c.Len()) {
			marked[s] = reaches(s)
		}
	}
	for _, b := range c.blocks {
		if slices.ContainsFunc(b.states, reaches) {
			for _, s := range b.states {
				marked[s] = true
			}
		}
	}
	return marked
}

// LeadsTo reports whether one move can lead from the state to a marked one.
func (c *Chain) LeadsTo(state int32, marked []bool) bool {
	for _, m := range c.Moves(state) {
		if marked[m.To] {
			return true
		}
	}
	return false
}

// From returns the part of the chain that the entries can reach, and the entries
// into it. It takes time in proportion to that part, which is Ordered if acyclic.
func (c *Chain) From(entries []Move) (*Chain, []Move) {
	type step struct{ state, next, entered int32 }
	entered := Numbering[int32]{Keys: make([]int32, 0, 32)}
	// number gives each state's place in order, by when it was entered.
	order, number, path := make([]int32, 0, 32), make([]int32, 0, 32), make([]step, 0, 32)
	enter := func(s int32) {
		if at, isNew := entered.Of(s); isNew {
			number, path = append(number, -1), append(path, step{s, c.first[s], at})
		}
	}
	moves := 0
	for _, entry := range entries {
		for enter(entry.To); len(path) > 0; {
			top := &path[len(path)-1]
			if top.next < c.first[top.state+1] {
				top.next++
				moves++
				enter(c.moves[top.next-1].To)
				continue
			}
			number[top.entered] = int32(len(order))
			order, path = append(order, top.state), path[:len(path)-1]
		}
	}
	renumber := func(into, from []Move) []Move {
		for _, m := range from {
			at, _ := entered.Of(m.To)
			into = append(into, Move{To: number[at], Probability: m.Probability})
		}
		return into
	}
	b, row := NewBuilder(len(order), moves), make([]Move, 0, 4)
	for _, s := range order {
		row = renumber(row[:0], c.Moves(s))
		b.Add(c.Labels[s], row...)
	}
	return b.Chain(), renumber(nil, entries)
}
