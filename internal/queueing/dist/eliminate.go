package dist

import (
	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/numeric"
)

// mostEliminated is the largest strongly connected component that is solved directly.
const mostEliminated = 48

// smallLoops are the strongly connected components of a chain, each after those
// that it leads to.
type smallLoops struct {
	components [][]int32
	// component and place say where each state is.
	component, place []int32
}

// newSmallLoops returns nil if the chain has no loops, or a large one.
func newSmallLoops(c *chain.Chain) *smallLoops {
	if c.Ordered() {
		return nil
	}
	l := &smallLoops{components: c.Components(), component: make([]int32, c.Len()), place: make([]int32, c.Len())}
	for i, states := range l.components {
		if len(states) > mostEliminated {
			return nil
		}
		for place, state := range states {
			l.component[state], l.place[state] = int32(i), int32(place)
		}
	}
	return l
}

// eliminate overwrites b with x, one component at a time.
func (e *equations) eliminate(b []complex128) {
	l := e.loops
	for i := range l.components {
		if e.transposed {
			i = len(l.components) - 1 - i
		}
		states := l.components[i]
		e.gauss(states, b)
		for k := 0; k < len(states) && e.transposed; k++ {
			for _, m := range e.chain.Moves(states[k]) {
				if l.component[m.To] != int32(i) {
					b[m.To] += e.g[m.To] * numeric.Scaled(m.Probability, b[states[k]])
				}
			}
		}
	}
}

// gauss solves within one component. I − diag(g)·P is diagonally dominant, so it needs no pivoting.
func (e *equations) gauss(states []int32, b []complex128) {
	n, l := len(states), e.loops
	e.matrix = sized(e.matrix, n*n)
	a := e.matrix
	clear(a)
	for i, state := range states {
		a[i*n+i]++
		for _, m := range e.chain.Moves(state) {
			switch j, inside := int(l.place[m.To]), l.component[m.To] == l.component[state]; {
			case inside && e.transposed:
				a[j*n+i] -= numeric.Scaled(m.Probability, e.g[m.To])
			case inside:
				a[i*n+j] -= numeric.Scaled(m.Probability, e.g[state])
			case !e.transposed:
				b[state] += e.g[state] * numeric.Scaled(m.Probability, b[m.To])
			}
		}
	}
	for k := range n {
		a[k*n+k] = numeric.Inverse(a[k*n+k])
		for i := k + 1; i < n; i++ {
			if a[i*n+k] == 0 {
				continue
			}
			factor := a[i*n+k] * a[k*n+k]
			for j := k + 1; j < n; j++ {
				a[i*n+j] -= factor * a[k*n+j]
			}
			b[states[i]] -= factor * b[states[k]]
		}
	}
	for i := n - 1; i >= 0; i-- {
		sum := b[states[i]]
		for j := i + 1; j < n; j++ {
			sum -= a[i*n+j] * b[states[j]]
		}
		b[states[i]] = sum * a[i*n+i]
	}
}
