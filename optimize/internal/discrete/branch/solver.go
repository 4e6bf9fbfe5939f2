package branch

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/headroom/headroom/internal/heap"
	"github.com/headroom/headroom/optimize/internal/discrete/simplex"
)

// solver is the state of one search. It measures effort in the LP's Work and
// never in time, so that it takes the same path on every machine.
type solver struct {
	ctx      context.Context
	items    []Item
	base     float64
	oracle   Oracle
	gap      float64
	progress func(float64)

	best  float64 // the cost of the best real solution
	guide []int   // its columns, or nil
	floor float64 // the least bound of all that has been set aside
	grain grain

	lp   *simplex.LP
	root []Range // the columns that a better solution can use
	pool pool
	mix  [][]Share // the LP's solution

	open   heap.Heap[*node]
	nodes  int
	stored int // bytes in open nodes, roughly
	gains  gains
	hull   hull
	random *rand.Rand

	maxNodes int
	quick    bool // this is the search of a neighborhood
	nearby   nearby
	// errand is nil unless this is a partner, which has no oracle.
	errand *errand
}

func newSolver(ctx context.Context, p Program) *solver {
	s := &solver{
		ctx: ctx, items: p.Items, base: p.Base, oracle: p.Oracle, gap: p.Gap, progress: p.Progress,
		maxNodes: p.MaxNodes, best: p.Best, guide: p.Guide, floor: math.Inf(1),
		mix: make([][]Share, len(p.Items)), gains: newGains(p.Items), nearby: nearby{size: nearbySize},
		random: rand.New(rand.NewPCG(1, 2)),
	}
	cost := make([][]float64, len(p.Items))
	for i := range cost {
		it := &s.items[i]
		cost[i] = it.Cost
		if !it.grouped() {
			it.Step = nil
		}
	}
	s.grain, s.lp = grainOf(p), simplex.New(cost)
	s.root = slices.Clone(s.lp.Domain)
	s.pool = newPool(len(p.Items))
	s.addRows(p.Rows)
	return s
}

// stopped reports whether the search must end.
func (s *solver) stopped() bool {
	if s.errand != nil {
		return s.lp.Work >= s.errand.untilWork
	}
	return s.ctx.Err() != nil || s.maxNodes > 0 && s.nodes >= s.maxNodes
}

// cutoff returns the cost that a solution must stay under to be worth finding.
func (s *solver) cutoff() float64 {
	if math.IsInf(s.best, 1) {
		return s.best
	}
	return s.grain.below(s.best - s.gap*math.Abs(s.best))
}

// discards reports whether solutions that cost at least bound are not worth
// finding. If so, it keeps that bound for the final account.
func (s *solver) discards(bound float64) bool {
	if bound < s.cutoff() {
		return false
	}
	s.floor = min(s.floor, s.grain.roundUp(bound))
	return true
}

// account returns the bound of the whole search, given that of what is unexplored.
func (s *solver) account(unexplored float64) float64 {
	return min(s.grain.roundUp(unexplored), s.floor, s.best)
}

func (s *solver) report(unexplored float64) {
	if s.progress != nil {
		s.progress(s.account(unexplored))
	}
}

// check hands a choice to the oracle, and takes in its verdict.
func (s *solver) check(columns []int) Verdict {
	v := s.oracle.Check(columns)
	s.addRows(v.Rows)
	if v.Cost < s.best {
		s.best, s.guide = v.Cost, slices.Clone(columns)
	}
	return v
}

// exclude adds a row that rules out the steps of one choice, and no others.
func (s *solver) exclude(columns []int) {
	row := Row{Limit: -1}
	for i, k := range columns {
		terms, step := make([]float64, len(s.items[i].Cost)), s.items[i].stepOf(k, s.root[i])
		for j := step.Lo; j < step.Hi; j++ {
			terms[j] = 1
		}
		row.Entries = append(row.Entries, Entry{Item: i, Terms: terms})
		row.Limit++
	}
	s.addRows([]Row{row})
}

// grain says that every choice costs origin plus a whole number of steps, which
// lets bounds be rounded up. A step of zero says nothing.
type grain struct{ origin, step float64 }

// grainSlack is the share of a step that is put down to rounding error.
const grainSlack = 1e-3

func grainOf(p Program) grain {
	const parts = 1000 // prices are tried as whole thousandths
	g, divisor := grain{origin: p.Base}, int64(0)
	for _, it := range p.Items {
		g.origin += it.Cost[0]
		for _, c := range it.Cost {
			scaled := math.Abs(c-it.Cost[0]) * parts
			whole := math.Round(scaled)
			if it.Step != nil || whole > 1e11 || math.Abs(scaled-whole)*float64(len(p.Items)) > grainSlack/2 {
				return grain{}
			}
			for rest := int64(whole); rest != 0; {
				divisor, rest = rest, divisor%rest
			}
		}
	}
	if g.step = float64(divisor) / parts; g.step < 1e-11*math.Abs(g.origin) {
		return grain{}
	}
	return g
}

func (g grain) roundUp(bound float64) float64 {
	if g.step == 0 {
		return bound
	}
	return g.origin + g.step*math.Ceil((bound-g.origin)/g.step-grainSlack)
}

// below returns the least bound that rounds up to cost or more.
func (g grain) below(cost float64) float64 {
	if g.step == 0 {
		return cost
	}
	return min(cost, g.roundUp(cost)-g.step*(1-2*grainSlack))
}
