package chain

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func build(n int, row func(state int32) []Move) *Chain {
	var b Builder
	for s := range int32(n) {
		b.Add(s, row(s)...)
	}
	return b.Chain()
}

func randomChain(random *rand.Rand, n int, acyclic bool) *Chain {
	return build(n, func(s int32) (moves []Move) {
		for range random.IntN(4) {
			if to := random.Int32N(int32(n)); !acyclic || to < s {
				moves = append(moves, Move{To: to, Probability: 0.33 * random.Float64()})
			}
		}
		return moves
	})
}

func TestSolvesMatchADenseSolver(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial, n := range []int{1, 2, 3, 5, 8, 13, 40, 41, 200, 201, 900} {
		c := randomChain(random, n, trial%3 == 1)
		system, x := mat.NewDense(n, n, nil), make([]float64, n)
		for s := range n {
			x[s] = random.Float64() - 0.2
			system.Set(s, s, 1)
			for _, m := range c.Moves(int32(s)) {
				system.Set(s, int(m.To), system.At(s, int(m.To))-m.Probability)
			}
		}
		for matrix, solve := range map[mat.Matrix]func([]float64){system: c.ToExit, system.T(): c.Visits} {
			var want mat.VecDense
			if err := want.SolveVec(matrix, mat.NewVecDense(n, x)); err != nil {
				t.Fatal(err)
			}
			got := slices.Clone(x)
			if solve(got); !floats.EqualApprox(got, want.RawVector().Data, 1e-11) || c.Err() != nil {
				t.Errorf("%d states: off by %g, error %v", n, floats.Distance(got, want.RawVector().Data, 1), c.Err())
			}
		}
	}
}

// Where every state leaks the same share, a job makes 1/leak visits whatever the shape.
func TestLargeComponentsWhereNearlyAllRecirculate(t *testing.T) {
	const n, side, leak = 10_000, 100, 1e-4
	random := rand.New(rand.NewPCG(5, 6))
	shapes := map[string]func(s int32) []int32{
		"ring": func(s int32) []int32 { return []int32{(s + 1) % n} },
		"line": func(s int32) []int32 { return []int32{max(s-1, 0), min(s+1, n-1)} },
		"torus": func(s int32) []int32 {
			return []int32{(s + 1) % n, (s + n - 1) % n, (s + side) % n, (s + n - side) % n}
		},
		"drift":  func(s int32) []int32 { return []int32{(s + 1) % n, (s + side) % n} },
		"random": func(s int32) []int32 { return []int32{(s + 1) % n, random.Int32N(n), random.Int32N(n)} },
	}
	for name, next := range shapes {
		c := build(n, func(s int32) (moves []Move) {
			to := next(s)
			for _, state := range to {
				moves = append(moves, Move{To: state, Probability: (1 - leak) / float64(len(to))})
			}
			return moves
		})
		visits, hops := make([]float64, n), slices.Repeat([]float64{1}, n)
		visits[n/3] = 1
		c.Visits(visits)
		c.ToExit(hops)
		if off := max(math.Abs(floats.Sum(visits)*leak-1), math.Abs(floats.Min(hops)*leak-1), math.Abs(floats.Max(hops)*leak-1)); !(off < 1e-9) || c.Err() != nil {
			t.Errorf("%s: off by %g, error %v", name, off, c.Err())
		}
	}
}

func TestATrapIsAnError(t *testing.T) {
	for _, n := range []int32{2, 2 * denseLimit} {
		c := build(int(n), func(s int32) []Move { return []Move{{To: (s + 1) % n, Probability: 1}} })
		if c.Visits(slices.Repeat([]float64{1}, int(n))); c.Err() == nil {
			t.Errorf("a closed ring of %d states was solved", n)
		}
	}
}

// A geometric number of visits with mean m and variance v has variance E[N]·v + Var(N)·m².
func TestVarianceOfAGeometricSum(t *testing.T) {
	c := build(1, func(int32) []Move { return []Move{{To: 0, Probability: 0.75}} })
	total, variance := []float64{2}, []float64{3}
	c.ToExit(total)
	if c.Variance(variance, total); math.Abs(total[0]-8) > 1e-12 || math.Abs(variance[0]-(4*3+12*4)) > 1e-11 {
		t.Errorf("mean %g and variance %g, want 8 and 60", total[0], variance[0])
	}
}

func TestPartsAndReachAgreeWithTheWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for trial := range 100 {
		c := randomChain(random, 30, trial%2 == 0)
		goal, entry := random.IntN(30), random.Int32N(30)
		visits := make([]float64, 30)
		visits[goal] = 1
		c.ToExit(visits)
		marked := c.Reaches(func(s int32) bool { return int(s) == goal })
		part, entries := c.From([]Move{{To: entry, Probability: 1}})
		inPart := make([]float64, part.Len())
		if at := slices.Index(part.Labels, int32(goal)); at >= 0 {
			inPart[at] = 1
		}
		part.ToExit(inPart)
		if math.Abs(Mean(entries, inPart)-visits[entry]) > 1e-13 || marked[entry] != (visits[entry] > 1e-15) {
			t.Fatalf("trial %d: %g visits in the part, %g in the whole; reaches: %v", trial, Mean(entries, inPart), visits[entry], marked[entry])
		}
	}
}
