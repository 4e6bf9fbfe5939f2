// Package chain solves absorbing Markov chains sparsely. One such chain stands
// for probabilistic routing, a fixed path or equal-cost multipath alike.
package chain

import (
	"errors"
	"slices"
	"sync/atomic"
)

// ErrUnsolved says that I−P is singular, or too nearly so to solve accurately.
var ErrUnsolved = errors.New("the traffic equations cannot be solved accurately")

// rounding is the most that a row which sums to 1 may seem to leave over.
const rounding = 1e-14

// Move leads to a state with some probability.
type Move struct {
	To int32
	// from is set within a chain, so that a pass over all its moves is one loop.
	from        int32
	Probability float64
}

// Chain is immutable and safe for concurrent use. What a state's moves leave
// over is the probability of leaving the chain.
type Chain struct {
	// Labels gives each state's meaning, which is the caller's.
	Labels []int32
	first  []int32
	moves  []Move
	// blocks lists the strongly connected components, each after all that it leads
	// to. It is nil where every move leads to a lower state, which is the same thing.
	blocks   []block
	unsolved atomic.Bool
}

// Len returns the number of states.
func (c *Chain) Len() int { return len(c.Labels) }

// Moves returns the moves from a state.
func (c *Chain) Moves(state int32) []Move { return c.moves[c.first[state]:c.first[state+1]] }

// Exit returns the probability of leaving the chain from a state.
func (c *Chain) Exit(state int32) float64 {
	left := 1.0
	for _, m := range c.Moves(state) {
		left -= m.Probability
	}
	if left < rounding {
		return 0
	}
	return left
}

// Ordered reports whether every move leads to a lower state.
func (c *Chain) Ordered() bool { return c.blocks == nil }

// Err returns ErrUnsolved if any solve so far has missed its accuracy.
func (c *Chain) Err() error {
	if c.unsolved.Load() {
		return ErrUnsolved
	}
	return nil
}

// Builder makes a chain one state at a time. The zero value is ready.
type Builder struct {
	// base, if set, holds the states that come before those added.
	base          *Chain
	labels, first []int32
	moves         []Move
	unordered     bool
}

// NewBuilder returns a builder with room for the given numbers of states and moves.
func NewBuilder(states, moves int) Builder {
	numbers := make([]int32, 2*states+1)
	return Builder{labels: numbers[:0:states], first: numbers[states:states], moves: make([]Move, 0, moves)}
}

// Add appends a state with its moves, which may lead to states not yet added,
// and returns its number.
func (b *Builder) Add(label int32, moves ...Move) int32 {
	state := int32(b.Len())
	b.labels = append(b.labels, label)
	b.first = append(b.first, int32(len(b.moves)))
	for _, m := range moves {
		m.from = state
		b.moves = append(b.moves, m)
		b.unordered = b.unordered || m.To >= state
	}
	return state
}

// Extend returns a builder that starts with the chain's states. It copies them
// only in Chain, which may be called again and again.
func (c *Chain) Extend() Builder { return Builder{base: c, unordered: !c.Ordered()} }

// Len returns the number of states so far.
func (b *Builder) Len() int {
	if b.base != nil {
		return b.base.Len() + len(b.labels)
	}
	return len(b.labels)
}

// Chain factors the chain. No state may be added afterwards.
func (b *Builder) Chain() *Chain { return b.Into(new(Chain)) }

// Into is Chain in the memory of c, which only an extending builder may have filled before.
func (b *Builder) Into(c *Chain) *Chain {
	if base := b.base; base == nil {
		c.Labels, c.first, c.moves = b.labels, b.first, b.moves
	} else {
		c.Labels, c.moves = joined(c.Labels, base.Labels, b.labels), joined(c.moves, base.moves, b.moves)
		c.first = joined(c.first, base.first[:base.Len()], b.first)
		for i := base.Len(); i < len(c.first); i++ {
			c.first[i] += int32(len(base.moves))
		}
	}
	if c.first, c.blocks = append(c.first, int32(len(c.moves))), nil; b.unordered {
		c.blocks = c.components()
	}
	return c
}

func joined[T any](into, a, b []T) []T {
	return append(append(slices.Grow(into[:0], len(a)+len(b)+1), a...), b...)
}

// Thinned returns the chain in which a job goes on from each state only with the given
// probability. The others leave there.
func (c *Chain) Thinned(goesOn func(state int32) float64) *Chain {
	b := NewBuilder(c.Len(), len(c.moves))
	var moves []Move
	for state, label := range c.Labels {
		moves = append(moves[:0], c.Moves(int32(state))...)
		share := goesOn(int32(state))
		for i := range moves {
			moves[i].Probability *= share
		}
		b.Add(label, moves...)
	}
	return b.Chain()
}

// Relabelled returns the same chain with other labels.
func (c *Chain) Relabelled(labels []int32) *Chain {
	return &Chain{Labels: labels, first: c.first, moves: c.moves, blocks: c.blocks}
}
