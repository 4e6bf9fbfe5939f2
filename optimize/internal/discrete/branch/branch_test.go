package branch

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// hidden is a problem whose rows are told one at a time, as choices break them.
type hidden struct {
	items []Item
	rows  []Row
	told  []bool
	// silent rows are never told: the oracle only rejects what breaks them.
	silent int
	best   float64
}

func (h *hidden) Probe([][]Share) []Row { return nil }

func (h *hidden) Check(columns []int) Verdict {
	rejected := Verdict{Cost: math.Inf(1), Bound: math.Inf(1)}
	for r, row := range h.rows {
		if !breaks(row, columns) {
			continue
		}
		if r >= h.silent && !h.told[r] {
			h.told[r], rejected.Rows = true, []Row{row}
		}
		return rejected
	}
	cost := h.cost(columns)
	h.best = min(h.best, cost)
	return Verdict{Cost: cost, Bound: cost}
}

func breaks(row Row, columns []int) bool {
	sum := 0.0
	for _, e := range row.Entries {
		sum += e.Terms[columns[e.Item]]
	}
	return sum > row.Limit
}

func (h *hidden) cost(columns []int) float64 {
	cost := 0.0
	for i, k := range columns {
		cost += h.items[i].Cost[k]
	}
	return cost
}

// enumerate returns the least cost of all that start with the columns given.
func (h *hidden) enumerate(columns []int) float64 {
	best := math.Inf(1)
	if len(columns) == len(h.items) {
		if slices.ContainsFunc(h.rows, func(r Row) bool { return breaks(r, columns) }) {
			return best
		}
		return h.cost(columns)
	}
	for k := range h.items[len(columns)].Cost {
		best = min(best, h.enumerate(append(columns, k)))
	}
	return best
}

func (h *hidden) program() Program {
	h.told, h.best = make([]bool, len(h.rows)), math.Inf(1)
	return Program{Items: h.items, Oracle: h, Best: h.best}
}

// randomProblem has terms that mostly fall as costs rise. By turns its prices are
// whole, and its terms are whole, which makes for ties and rows met exactly.
func randomProblem(seed uint64, items, columns, rows int) *hidden {
	random := rand.New(rand.NewPCG(seed, 2))
	whole := func(x float64, period uint64) float64 {
		if seed%period == 0 {
			return math.Round(x)
		}
		return x
	}
	h := &hidden{items: make([]Item, items)}
	for i := range h.items {
		step := 1 + 4*random.Float64()
		for k := range columns - random.IntN(2) {
			h.items[i].Cost = append(h.items[i].Cost, whole(step*(float64(k)+random.Float64()), 2))
		}
	}
	for range rows {
		var row Row
		for _, i := range random.Perm(items)[:2+random.IntN(min(items-1, 6))] {
			terms, size := make([]float64, len(h.items[i].Cost)), 5+20*random.Float64()
			for k := range terms {
				terms[k] = whole(size/float64(k+1)+random.NormFloat64()*float64(seed%5/3), 3)
			}
			row.Entries = append(row.Entries, Entry{Item: i, Terms: terms})
			row.Limit += whole(size*(0.3+0.35*random.Float64()), 3)
		}
		h.rows = append(h.rows, row)
	}
	return h
}

func TestEqualsEnumeration(t *testing.T) {
	infeasible := 0
	for seed := range uint64(600) {
		h := randomProblem(seed, 3+int(seed%6), 4, 1+int(seed%11))
		if seed%7 == 0 && len(h.items) < 6 {
			h.silent = 1
		}
		want := h.enumerate(make([]int, 0, len(h.items)))
		if math.IsInf(want, 1) {
			infeasible++
		}
		bound := Solve(t.Context(), h.program())
		if math.Abs(h.best-want) > 1e-9 || math.Abs(bound-want) > 1e-6 {
			t.Errorf("seed %d: cost %g and bound %g, want %g", seed, h.best, bound, want)
		}
		if relaxed := Relax(t.Context(), h.program()).Bound; relaxed > want+1e-9 {
			t.Errorf("seed %d: the relaxation's bound %g is above %g", seed, relaxed, want)
		}
	}
	if infeasible < 10 || infeasible > 300 {
		t.Errorf("%d problems are infeasible", infeasible)
	}
}

// Problems too large to enumerate must not depend on the order of their rows, and
// a bound must hold wherever the search is cut short and whatever the gap.
func TestBoundHoldsWhenCutShort(t *testing.T) {
	for seed := range uint64(8) {
		h := randomProblem(seed, 30, 6, 40)
		bound := Solve(t.Context(), h.program())
		want := h.best
		if math.Abs(bound-want) > 1e-6 {
			t.Fatalf("seed %d: cost %g, bound %g", seed, want, bound)
		}
		slices.Reverse(h.rows)
		loose := h.program()
		loose.Gap = 0.02
		if bound = Solve(t.Context(), loose); bound > want+1e-9 || h.best < want-1e-9 || bound < 0.98*h.best-1e-9 {
			t.Errorf("seed %d, within 2%%: cost %g and bound %g, where the best is %g", seed, h.best, bound, want)
		}
		for _, reports := range []int{1, 5, 25} {
			ctx, cancel := context.WithCancel(t.Context())
			p := h.program()
			p.Progress = func(bound float64) {
				if reports--; reports == 0 {
					cancel()
				}
				if bound > want+1e-9 {
					t.Errorf("seed %d: reported a bound of %g, above %g", seed, bound, want)
				}
			}
			if bound = Solve(ctx, p); bound > want+1e-9 {
				t.Errorf("seed %d: cut short, the bound %g is above %g", seed, bound, want)
			}
			cancel()
		}
	}
}

func TestCutsKeepEveryChoiceThatFits(t *testing.T) {
	cuts := 0
	for seed := range uint64(300) {
		h := randomProblem(seed, 6, 4, 4)
		p := h.program()
		p.Rows = h.rows
		s := newSolver(t.Context(), p)
		for range 4 {
			if _, open := s.relax(); open {
				cuts += s.cut()
			}
		}
		var visit func(columns []int)
		visit = func(columns []int) {
			if len(columns) < len(h.items) {
				for k := range h.items[len(columns)].Cost {
					visit(append(columns, k))
				}
			} else if !slices.ContainsFunc(h.rows, func(r Row) bool { return breaks(r, columns) }) &&
				slices.ContainsFunc(s.pool.rows, func(r *row) bool { return breaks(Row{r.Entries, r.Limit + 1e-12}, columns) }) {
				t.Fatalf("seed %d: %v is cut off", seed, columns)
			}
		}
		visit(make([]int, 0, len(h.items)))
	}
	if cuts < 300 {
		t.Errorf("only %d cuts were tested", cuts)
	}
}
