package keep

import (
	"context"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/heap"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// The tree is branch and bound over the rungs that each resource may stand on in each period.
// Without the targets that couple resources, each takes its cheapest sequence, and their sum
// is a bound. If that misses such a target in some period, one of the resources in it must
// stand on a rung there that may do better, and the node has a child for each.

const (
	// mostCoupled is the number of resources with a choice beyond which only the root is tried.
	// That is enough wherever every target is about one queue.
	mostCoupled = 16
	// mostWork bounds the rungs visited by all dynamic programs together, and so time and memory.
	mostWork = 100_000_000
	// nodeWork is what a node costs besides, in the same measure, and allowsWork judging a rung.
	nodeWork, allowsWork = 500, 50
)

type tree struct {
	*search
	ladders []*ladder
	open    heap.Heap[*node]
	work    int
	// unsettled is the least cost among the nodes that could be neither closed nor split.
	unsettled float64
}

// node has one sequence for each resource. Children share those that they do not change.
type node struct {
	sequences []*sequence
	cost      float64
}

// sequence is the cheapest way of one resource through the rungs that it may stand on.
type sequence struct {
	// may is indexed by period and rung.
	may   [][]bool
	rungs []int
	cost  float64
}

// branch raises the bound, and reports whether the best plan is then proven exactly.
func (s *search) branch(ctx context.Context) bool {
	ctx, cancel := share(ctx, 0.4)
	defer cancel()
	t := &tree{search: s, unsettled: math.Inf(1)}
	root, choices := t.root(ctx)
	if root == nil {
		return false
	}
	t.push(root.sequences)
	for t.open.Len() > 0 {
		n := t.open.Pop()
		if n.cost >= t.best.cost*(1-1e-13) {
			break
		}
		if ctx.Err() != nil || t.work > mostWork {
			t.unsettled = min(t.unsettled, n.cost)
			break
		}
		t.expand(ctx, n, choices <= mostCoupled)
	}
	if t.unsettled >= t.best.cost && t.best.held != nil {
		s.bound = s.cost(s.best.held, s.Worth)
		return true
	}
	s.bound = max(s.bound, t.unsettled/(1+impatience))
	return math.IsInf(s.bound, 1)
}

// root returns the node that heeds only the targets on single queues, and the number of
// resources that have a choice. It is nil unless every resource has a whole ladder, or else
// nothing but a free rate.
func (t *tree) root(ctx context.Context) (root *node, choices int) {
	for r := range t.tariffs {
		var sizes []station.Size
		for _, alone := range t.Alone {
			sizes = append(sizes, alone.Sizes[r])
		}
		if t.best.held != nil {
			sizes = append(sizes, column(t.best.held, r)...)
		}
		l := newLadder(&t.tariffs[r], sizes)
		if t.work += allowsWork * len(t.Periods) * len(l.rungs); !l.whole && t.tariffs[r].Stepped() || t.work > mostWork {
			return nil, 0
		}
		if t.ladders = append(t.ladders, l); t.tariffs[r].Stepped() {
			choices++
		}
	}
	may, scratch := make([][][]bool, len(t.tariffs)), make([]station.Size, len(t.tariffs))
	periods := slices.Clone(t.Periods)
	for k, p := range periods {
		if p.DependsOnSizes {
			var err error
			if periods[k], err = p.Relaxed(ctx); err != nil {
				return nil, 0
			}
		}
	}
	for r, l := range t.ladders {
		if !l.whole {
			t.ladders[r], may[r] = floors(&t.tariffs[r], r, periods, scratch)
			continue
		}
		for _, p := range periods {
			if ctx.Err() != nil {
				return nil, 0
			}
			own := make([]bool, len(l.rungs))
			for rung, size := range l.rungs {
				own[rung] = rung == l.beyond() || t.tariffs[r].Misfit(size) == "" && p.Allows(r, size, scratch)
			}
			may[r] = append(may[r], own)
		}
	}
	root = &node{}
	for r := range t.ladders {
		root.sequences = append(root.sequences, t.sequence(r, may[r]))
	}
	return root, choices
}

// floors returns the ladder of the least rates that the targets on a resource's own queues allow
// in each period, and the rungs that reach them. No sequence of free rates is cheaper than the
// cheapest on it, but one may do better for other targets, so a node is never split on it.
func floors(t *catalog.Tariff, r int, periods []*problem.Problem, scratch []station.Size) (l *ladder, may [][]bool) {
	least := make([]station.Size, len(periods))
	for k, p := range periods {
		least[k] = t.Fewest().WithRate(p.Range(r, t.Fewest(), scratch).Low)
	}
	l, may = chain(t, least), make([][]bool, len(periods))
	for k := range may {
		for _, size := range l.rungs {
			may[k] = append(may[k], covers(size, least[k]))
		}
	}
	return l, may
}

func (t *tree) sequence(r int, may [][]bool) *sequence {
	q := &sequence{may: may}
	q.rungs, q.cost = t.ladders[r].cheapest(t.worth, func(k, rung int) bool { return may[k][rung] })
	t.work += len(may) * len(may[0])
	return q
}

func (t *tree) push(sequences []*sequence) {
	n := &node{sequences: sequences}
	for _, q := range sequences {
		n.cost += q.cost
	}
	if t.work += nodeWork; n.cost < t.best.cost {
		t.open.Push(n.cost, n)
	}
}

// expand closes a node whose plan holds, and else splits it if that is allowed.
func (t *tree) expand(ctx context.Context, n *node, split bool) {
	held := t.blank()
	for r, q := range n.sequences {
		for k, rung := range q.rungs {
			if held[k][r] = t.ladders[r].rungs[rung]; rung == t.ladders[r].beyond() {
				t.unsettled = min(t.unsettled, n.cost)
				return
			}
		}
	}
	for k, p := range slices.Backward(t.Periods) {
		missed, holds := worstMissed(ctx, p, held[k])
		switch {
		case ctx.Err() != nil || !holds && !(split && t.allWhole(missed)):
			t.unsettled = min(t.unsettled, n.cost)
			return
		case !holds:
			t.split(n, k, held[k], missed)
			return
		}
	}
	if t.consider(held, held); t.best.cost > n.cost*(1+1e-9) {
		t.unsettled = min(t.unsettled, n.cost)
	}
}

// worstMissed judges sizes that meet the targets on single queues. Where sizes change the
// traffic, no one constraint is to blame, and missed is nil.
func worstMissed(ctx context.Context, p *problem.Problem, sizes []station.Size) (missed *constraint.Constraint, holds bool) {
	if p.DependsOnSizes {
		return nil, p.Admits(ctx, sizes)
	}
	readings, _ := p.Coupled.Violated(ctx, sizes, 1+constraint.Tolerance)
	if len(readings) == 0 {
		return nil, true
	}
	return p.Coupled.Constraint(readings[0].ID), false
}

// split gives each resource of a missed constraint a child in which it is the first to leave
// the rungs that are no better in period k than its own.
func (t *tree) split(n *node, k int, sizes []station.Size, missed *constraint.Constraint) {
	sequences := slices.Clone(n.sequences)
	monotone := missed != nil && missed.ClearlyMisses(sizes)
	for r, l := range t.ladders {
		if !takesPart(r, missed) {
			continue
		}
		own := sequences[r]
		staying, leaving := slices.Clone(own.may[k]), slices.Clone(own.may[k])
		for rung, size := range l.rungs {
			noBetter := rung == own.rungs[k] || monotone && rung != l.beyond() && own.may[k][rung] && isNoBetter(missed, r, size, sizes[r])
			staying[rung], leaving[rung] = staying[rung] && noBetter, leaving[rung] && !noBetter
		}
		child := slices.Clone(sequences)
		child[r] = t.sequence(r, withRow(own.may, k, leaving))
		t.push(child)
		sequences[r] = &sequence{withRow(own.may, k, staying), own.rungs, own.cost}
	}
}

// takesPart reports whether a resource may be to blame for a miss, as any is where missed is nil.
func takesPart(r int, missed *constraint.Constraint) bool {
	return missed == nil || slices.ContainsFunc(missed.Queues, func(q constraint.Queue) bool { return int(q.Resource) == r })
}

// allWhole reports whether each such resource has a whole ladder.
func (t *tree) allWhole(missed *constraint.Constraint) bool {
	for r, l := range t.ladders {
		if !l.whole && takesPart(r, missed) {
			return false
		}
	}
	return true
}

// isNoBetter reports whether a constraint is declared to be no lower with a resource at one size than at another.
func isNoBetter(con *constraint.Constraint, resource int, size, than station.Size) bool {
	for i, q := range con.Queues {
		if int(q.Resource) == resource && !(size.Within(than) && con.BestAtTop(i, size, than)) {
			return false
		}
	}
	return true
}

func withRow(rows [][]bool, k int, row []bool) [][]bool {
	rows = slices.Clone(rows)
	rows[k] = row
	return rows
}
