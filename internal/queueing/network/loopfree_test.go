package network

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/headroom/headroom/internal/queueing/chain"
)

// graphRoute starts in state 0, and has one queue a state.
func graphRoute(rows [][]chain.Move) Route {
	r := Route{Entries: []chain.Move{{To: 0, Probability: 1}}}
	var states chain.Builder
	for q, row := range rows {
		states.Add(int32(q), row...)
		r.Visits = append(r.Visits, Visit{Queue: int32(q)})
	}
	r.Chain = states.Chain()
	return r
}

// meanHops returns the mean number of states on a route.
func meanHops(r Route) (hops float64) {
	for _, count := range r.Counts() {
		hops += count
	}
	return hops
}

func checkLoopFree(t *testing.T, r Route, to int, probability, hops, tolerance float64, sampled bool) {
	t.Helper()
	simple, got := r.loopFree(int32(to))
	if !(math.Abs(got-probability) <= tolerance*probability) || probability > 0 && !(math.Abs(meanHops(simple)-hops) <= tolerance*hops) || simple.Sampled != sampled {
		t.Errorf("probability %g, hops %g, sampled %t; want %g, %g, %t", got, meanHops(simple), simple.Sampled, probability, hops, sampled)
	}
}

func TestLoopFreeMatchesEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for range 200 {
		rows := make([][]chain.Move, 2+random.IntN(9))
		for i := range rows {
			for _, to := range random.Perm(len(rows))[:random.IntN(min(len(rows), 5))] {
				rows[i] = append(rows[i], chain.Move{To: int32(to), Probability: 0.24 * random.Float64()})
			}
		}
		end, total, hops := random.IntN(len(rows)), 0.0, 0.0
		var walk func(path []int32, probability float64)
		walk = func(path []int32, probability float64) {
			if int(path[len(path)-1]) == end {
				total, hops = total+probability, hops+probability*float64(len(path))
				return
			}
			for _, m := range rows[path[len(path)-1]] {
				if !slices.Contains(path, m.To) {
					walk(append(path, m.To), probability*m.Probability)
				}
			}
		}
		walk([]int32{0}, 1)
		checkLoopFree(t, graphRoute(rows), end, total, hops/total, 1e-11, false)
	}
}

// In a complete graph (n−2)!/(n−2−k)! simple paths pass k other nodes.
func TestLoopFreeOnCompleteGraphs(t *testing.T) {
	for n, tolerance := range map[int]float64{14: 1e-11, 22: 0.01} {
		p := 0.99 / float64(n-1)
		rows := make([][]chain.Move, n)
		for i := range rows {
			for j := range n {
				if i != j {
					rows[i] = append(rows[i], chain.Move{To: int32(j), Probability: p})
				}
			}
		}
		total, hops := 0.0, 0.0
		for k, term := 0, p; k <= n-2; k, term = k+1, term*p*float64(n-2-k) {
			total, hops = total+term, hops+term*float64(k+2)
		}
		checkLoopFree(t, graphRoute(rows), n-1, total, hops/total, tolerance, n > 14)
	}
}

// Across a grid where each move has a small probability p, the shortest paths and
// those with one step back give all but a share of order p⁴.
func TestLoopFreeAcrossAGrid(t *testing.T) {
	const side, p = 13, 0.01
	rows := make([][]chain.Move, side*side)
	for i := range rows {
		for _, step := range [][2]int{{0, 1}, {1, 0}, {0, -1}, {-1, 0}} {
			if x, y := i%side+step[0], i/side+step[1]; min(x, y) >= 0 && max(x, y) < side {
				rows[i] = append(rows[i], chain.Move{To: int32(y*side + x), Probability: p})
			}
		}
	}
	const shortest = 2_704_156 // 24 choose 12
	checkLoopFree(t, graphRoute(rows), side*side-1, shortest*math.Pow(p, 24), 25, 0.03, true)
}

// Loops one after another do not multiply the work.
func TestLoopFreeAlongManyLoops(t *testing.T) {
	const loops = 300
	var rows [][]chain.Move
	for i := range int32(loops) {
		rows = append(rows, []chain.Move{{To: 2*i + 1, Probability: 0.5}, {To: 2*i + 2, Probability: 0.5}},
			[]chain.Move{{To: 2 * i, Probability: 0.5}, {To: 2*i + 2, Probability: 0.5}})
	}
	checkLoopFree(t, graphRoute(append(rows, nil)), 2*loops, math.Pow(0.75, loops), 1+loops*4.0/3, 1e-10, false)
}

func TestLoopFreeOnAFixedPathThatReturns(t *testing.T) {
	routing := fixedRouting([]int32{0, 1, 0, 2})
	r := Route{Chain: routing.Chain, Visits: []Visit{{Queue: 0}, {Queue: 1}, {Queue: 2}},
		Entries: []chain.Move{{To: 3, Probability: 0.5}, {To: 1, Probability: 0.5}}}
	checkLoopFree(t, r, 2, 0.5, 2, 1e-15, false)
	checkLoopFree(t, r, 1, 0.5, 2, 1e-15, false)
}
