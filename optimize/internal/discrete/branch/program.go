// Package branch solves multiple-choice programs by branch and cut: choose one
// column for each item, at the least cost, so that every row holds. It knows
// nothing of queues. Rows need not be given at the start: an [Oracle] judges each
// choice, and supplies the rows that it breaks.
package branch

import (
	"context"
	"math"

	"github.com/headroom/headroom/optimize/internal/discrete/simplex"
)

// The parts of a row, and of a relaxed solution.
type (
	Entry = simplex.Entry
	Range = simplex.Range
	Share = simplex.Share
)

// Row is the inequality Σ entry.Terms[column of entry.Item] ≤ Limit. It names no
// item twice. Its terms may be +Inf.
type Row struct {
	Entries []Entry
	Limit   float64
}

// Item is one thing to choose. Branching splits its columns by their order, so
// neighbors should be alike.
type Item struct {
	Cost []float64
	// Step, where it is not nil, groups runs of columns under rising numbers. A step
	// is then what is chosen, and any mix of two neighbors within it may be used:
	// this is how a free rate is modeled.
	Step []int
}

// within returns the item that has only some of the columns.
func (it Item) within(d Range) Item {
	if it.Cost = it.Cost[d.Lo:d.Hi]; it.Step != nil {
		it.Step = it.Step[d.Lo:d.Hi]
	}
	return it
}

// grouped reports whether any step has more than one column.
func (it *Item) grouped() bool {
	for k := 1; k < len(it.Step); k++ {
		if it.Step[k-1] == it.Step[k] {
			return true
		}
	}
	return false
}

// sameStep reports whether two columns are one choice.
func (it *Item) sameStep(a, b int) bool { return a == b || it.Step != nil && it.Step[a] == it.Step[b] }

// stepOf returns the columns of k's step that lie within d.
func (it *Item) stepOf(k int, d Range) Range {
	r := Range{Lo: k, Hi: k + 1}
	for r.Lo > d.Lo && it.sameStep(r.Lo-1, k) {
		r.Lo--
	}
	for r.Hi < d.Hi && it.sameStep(r.Hi, k) {
		r.Hi++
	}
	return r
}

// Oracle stands for the real problem, of which the program is a relaxation.
type Oracle interface {
	// Probe returns new rows that a mix of columns may break.
	Probe(mix [][]Share) []Row
	// Check judges the steps of a choice of columns.
	Check(columns []int) Verdict
}

// Verdict is what an oracle knows of a choice.
type Verdict struct {
	// Rows are new rows. The choice will be checked again if it still looks best.
	Rows []Row
	// Cost is that of a real solution found on the way, or +Inf.
	Cost float64
	// Bound, where there are no new rows, is a cost that no real solution with
	// these steps can beat: +Inf if there is none, -Inf if nothing is known.
	Bound float64
}

// Program is a problem to solve.
type Program struct {
	Items []Item
	Rows  []Row
	// Base is added to the cost of every choice.
	Base   float64
	Oracle Oracle
	// Best is the cost of a known solution, or +Inf. Guide, which may be nil, is
	// columns near that solution.
	Best  float64
	Guide []int
	// Gap is the share of Best by which a solution must be cheaper to be sought.
	Gap float64
	// MaxNodes, if not zero, limits the size of the tree.
	MaxNodes int
	// Progress, which may be nil, is told each better bound.
	Progress func(bound float64)
}

// Relaxation is the linear relaxation of a program, solved.
type Relaxation struct {
	// Bound is a cost that no solution can beat, or +Inf if there is none.
	Bound float64
	// Mix holds the columns that each item uses. It is nil where nothing is left
	// to seek.
	Mix [][]Share
	// Floor holds, by item and column, a cost that no solution that uses the column
	// can beat. Within a step it is linear between neighbors.
	Floor [][]float64
}

// Relax solves the linear relaxation, and rounds it for the oracle to check.
func Relax(ctx context.Context, p Program) Relaxation {
	s := newSolver(ctx, p)
	bound, open := s.relaxRoot()
	if !open {
		return Relaxation{Bound: min(s.floor, s.best)}
	}
	r := Relaxation{Bound: bound, Mix: s.mix, Floor: make([][]float64, len(p.Items))}
	for i, d := range s.lp.Domain {
		values := s.lp.Values(i)
		least := leastIn(values, d)
		r.Floor[i] = make([]float64, len(values))
		for k, v := range values {
			r.Floor[i][k] = math.Inf(1)
			if d.Has(k) {
				r.Floor[i][k] = bound + v - least
			}
		}
	}
	s.round()
	return r
}

// Solve searches until nothing is left to seek or ctx ends. The solutions go to
// the oracle. It returns a cost that no solution can beat, or +Inf if there is none.
func Solve(ctx context.Context, p Program) float64 {
	return newSolver(ctx, p).solve()
}

func leastIn(values []float64, d Range) float64 {
	least := values[d.Lo]
	for _, v := range values[d.Lo+1 : d.Hi] {
		if v < least {
			least = v
		}
	}
	return least
}

func mostIn(values []float64, d Range) float64 {
	most := values[d.Lo]
	for _, v := range values[d.Lo+1 : d.Hi] {
		if v > most {
			most = v
		}
	}
	return most
}
