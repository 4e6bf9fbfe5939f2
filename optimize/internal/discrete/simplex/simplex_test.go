package simplex

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	dense "gonum.org/v1/gonum/optimize/convex/lp"
)

func randomProgram(random *rand.Rand) (cost [][]float64, rows []*Row) {
	cost = make([][]float64, 2+random.IntN(7))
	for i := range cost {
		for k := range 1 + random.IntN(5) {
			cost[i] = append(cost[i], float64(k+1)+random.Float64())
		}
	}
	for range 1 + random.IntN(8) {
		row := &Row{}
		for _, i := range random.Perm(len(cost))[:1+random.IntN(len(cost))] {
			terms := make([]float64, len(cost[i]))
			for k := range terms {
				terms[k] = (1 + random.Float64()) / float64(k+1)
			}
			row.Entries = append(row.Entries, Entry{i, terms})
			row.Limit += terms[len(terms)/2] * (0.9 + 0.5*random.Float64())
		}
		rows = append(rows, row)
	}
	return cost, rows
}

// byGonum solves the same LP with a dense textbook simplex; +Inf is infeasible.
func byGonum(t *testing.T, cost [][]float64, rows []*Row, domain []Range) float64 {
	var c, b []float64
	first := make([]int, len(cost))
	for i, d := range domain {
		first[i] = len(c) - d.Lo
		c, b = append(c, cost[i][d.Lo:d.Hi]...), append(b, 1)
	}
	a := mat.NewDense(len(cost)+len(rows), len(c)+len(rows), nil)
	for i, d := range domain {
		for k := d.Lo; k < d.Hi; k++ {
			a.Set(i, first[i]+k, 1)
		}
	}
	for _, row := range rows {
		for _, e := range row.Entries {
			for k := domain[e.Item].Lo; k < domain[e.Item].Hi; k++ {
				a.Set(len(b), first[e.Item]+k, e.Terms[k])
			}
		}
		a.Set(len(b), len(c), 1)
		c, b = append(c, 0), append(b, row.Limit)
	}
	best, _, err := dense.Simplex(c, a, b, 1e-10, nil)
	if errors.Is(err, dense.ErrInfeasible) {
		return math.Inf(1)
	} else if err != nil {
		t.Fatal(err)
	}
	return best
}

func TestAgreesWithDenseSimplex(t *testing.T) {
	outcomes := map[Status]int{}
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 1))
		cost, rows := randomProgram(random)
		lp := New(cost)
		// Each round narrows an item, and reaches the last basis in another way.
		for round := range 6 {
			for _, row := range rows {
				lp.Add(row)
			}
			status, want := lp.Solve(math.Inf(1), 1000), byGonum(t, cost, rows, lp.Domain)
			outcomes[status]++
			if status == Infeasible && math.IsInf(want, 1) {
				break
			}
			if status != Optimal || math.Abs(lp.Objective()-want) > 1e-7 || math.Abs(lp.Bound()-want) > 1e-7 {
				t.Fatalf("seed %d, round %d: status %d, objective %g, bound %g; want %g", seed, round, status, lp.Objective(), lp.Bound(), want)
			}
			paid := 0.0
			for i := range cost {
				for _, s := range lp.Shares(i, nil) {
					paid += s.Weight * cost[i][s.Column]
				}
			}
			if math.Abs(paid-want) > 1e-6 {
				t.Fatalf("seed %d, round %d: the shares cost %g, want %g", seed, round, paid, want)
			}
			switch domain, basis := slices.Clone(lp.Domain), lp.Basis(); round % 3 {
			case 0:
				lp.Reset(domain)
				lp.Purge(-1)
				lp.Load(domain, basis)
			case 1:
				lp.Save()
				lp.Domain[0].Hi = lp.Domain[0].Lo + 1
				lp.Solve(math.Inf(1), 3)
				lp.Restore()
			case 2:
				lp.Purge(0)
			}
			d := &lp.Domain[random.IntN(len(cost))]
			if k := d.Lo + random.IntN(d.Len()); random.IntN(2) == 0 {
				d.Lo = k
			} else {
				d.Hi = k + 1
			}
		}
	}
	if outcomes[Optimal] < 500 || outcomes[Infeasible] < 50 {
		t.Errorf("the programs are one-sided: %v", outcomes)
	}
}
