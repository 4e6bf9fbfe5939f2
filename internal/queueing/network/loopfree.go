package network

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
)

// Simple paths are grown one step at a time, and those that end in one state
// having visited the same queues are merged. The sum over them is exact until a
// step makes more than mostAtOnce, or all steps more than mostInAll. From then on
// each step keeps a weighted sample of about sampleSize.
const (
	mostAtOnce = 10_000
	mostInAll  = 200_000
	sampleSize = 2000
)

// loopFree ends the route at a queue, and conditions it on getting there without
// visiting any queue twice.
func (r Route) loopFree(to int32) (Route, float64) {
	r, arrives := r.firstPassage(to)
	groups := r.Chain.Components()
	if r.repeatsQueue() {
		groups = [][]int32{slices.Concat(groups...)}
	} else if r.Chain.Ordered() {
		return r, arrives
	}
	g := newGrower(r, groups)
	for _, group := range slices.Backward(groups) {
		g.grow(group)
	}
	simple, probability := g.route().firstPassage(to)
	return simple, arrives * probability
}

// repeatsQueue reports whether two states visit one queue, as on a fixed path that returns.
func (r *Route) repeatsQueue() bool {
	seen := map[int32]bool{}
	for state := range int32(r.Chain.Len()) {
		q := r.Visit(state).Queue
		if q != NoQueue && seen[q] {
			return true
		}
		seen[q] = true
	}
	return false
}

// prefix is the simple paths that end in one state, having visited the same
// queues within its group of states. No path can return to an earlier group.
type prefix struct {
	prefixKey
	// before is the prefix, within the group, that one of the paths continues.
	before *prefix
	// mass is the paths' probability. into lists the moves to here, backwards: from
	// the number of a grown prefix, or from outside.
	mass float64
	into []chain.Move
}

type prefixKey struct {
	state int32
	// visited is the sum of the queues' random marks.
	visited uint64
}

const outside = -1

// grower builds the acyclic chain of a route's simple paths.
type grower struct {
	Route
	random *rand.Rand
	// group and entering give each state's group, and the prefix that enters the group there.
	group    []int
	entering []*prefix
	marks    map[int32]uint64
	grown    []*prefix
	// onPath holds the queues of the prefix marked and of those before it.
	onPath map[int32]bool
	marked *prefix
	// promise estimates each state's chance to arrive without a loop. It steers the sample.
	promise []float64
}

func newGrower(r Route, groups [][]int32) *grower {
	n := r.Chain.Len()
	g := &grower{Route: r, random: rand.New(rand.NewPCG(1, 2)), group: make([]int, n), entering: make([]*prefix, n),
		marks: map[int32]uint64{}, onPath: map[int32]bool{}}
	for i, states := range groups {
		for _, state := range states {
			g.group[state], g.marks[r.Visit(state).Queue] = i, g.random.Uint64()
		}
	}
	g.marks[NoQueue] = 0
	for _, entry := range r.Entries {
		g.enter(entry.To).reach(outside, 1, entry.Probability)
	}
	return g
}

func (g *grower) enter(state int32) *prefix {
	if g.entering[state] == nil {
		g.entering[state] = &prefix{prefixKey: prefixKey{state, g.marks[g.Visit(state).Queue]}}
	}
	return g.entering[state]
}

func (p *prefix) reach(from int32, mass, probability float64) {
	p.mass += mass * probability
	p.into = append(p.into, chain.Move{To: from, Probability: probability})
}

// grow extends the paths that enter a group until all have left it or ended.
func (g *grower) grow(group []int32) {
	var frontier []*prefix
	for _, state := range group {
		if g.entering[state] != nil {
			frontier = append(frontier, g.entering[state])
		}
	}
	begin, sampling, peak := len(g.grown), false, 0.0
	for len(frontier) > 0 {
		frontier = g.step(frontier)
		if sampling = sampling || len(frontier) > mostAtOnce || len(g.grown)-begin > mostInAll; sampling {
			frontier, peak = g.sample(frontier, peak)
		}
	}
}

// step returns the prefixes, within their group, that are one move longer.
func (g *grower) step(frontier []*prefix) (longer []*prefix) {
	known := map[prefixKey]*prefix{}
	for _, p := range frontier {
		number := int32(len(g.grown))
		g.grown = append(g.grown, p)
		g.mark(p)
		for _, m := range g.Chain.Moves(p.state) {
			q := g.Visit(m.To).Queue
			key := prefixKey{m.To, p.visited + g.marks[q]}
			switch {
			case g.group[m.To] != g.group[p.state]:
				g.enter(m.To).reach(number, p.mass, m.Probability)
			case q == NoQueue || !g.onPath[q]:
				next := known[key]
				if next == nil {
					next = &prefix{prefixKey: key, before: p}
					known[key], longer = next, append(longer, next)
				}
				next.reach(number, p.mass, m.Probability)
			}
		}
	}
	return longer
}

// mark makes onPath hold the queues of a prefix.
func (g *grower) mark(p *prefix) {
	common := g.marked
	if p.before != common {
		clear(g.onPath)
		common = nil
	}
	for at := p; at != common; at = at.before {
		g.onPath[g.Visit(at.state).Queue] = true
	}
	g.marked = p
}

// sample keeps each prefix with a probability in proportion to what it promises,
// and divides its moves by that probability, which leaves every sum unbiased.
// Prefixes that promise little beside the peak so far die out.
func (g *grower) sample(frontier []*prefix, peak float64) ([]*prefix, float64) {
	if !g.Sampled {
		g.Sampled, g.promise = true, promises(g.Chain)
	}
	total := 0.0
	for _, p := range frontier {
		total += p.mass * g.promise[p.state]
	}
	peak = max(peak, total)
	threshold := max(total, 1e-6*peak) / sampleSize
	// One draw for all, in the order of the states, spreads the sample evenly over them.
	slices.SortStableFunc(frontier, func(a, b *prefix) int { return cmp.Compare(a.state, b.state) })
	credit := g.random.Float64()
	return slices.DeleteFunc(frontier, func(p *prefix) bool {
		chance := min(1, p.mass*g.promise[p.state]/threshold)
		if credit += chance; !(credit >= 1) {
			return true
		}
		credit--
		p.mass /= chance
		for i := range p.into {
			p.into[i].Probability /= chance
		}
		return false
	}), peak
}

// promises returns the probability of reaching the exit from each state, if a job
// is lost at each with the probability of returning to it within two moves.
func promises(c *chain.Chain) []float64 {
	between := map[[2]int32]float64{}
	for state := range int32(c.Len()) {
		for _, m := range c.Moves(state) {
			between[[2]int32{state, m.To}] = m.Probability
		}
	}
	var lossy chain.Builder
	promise := make([]float64, c.Len())
	for state := range int32(c.Len()) {
		moves, kept := slices.Clone(c.Moves(state)), 1.0
		for _, m := range moves {
			kept -= m.Probability * between[[2]int32{m.To, state}]
		}
		for i := range moves {
			moves[i].Probability *= kept
		}
		lossy.Add(0, moves...)
		promise[state] = c.Exit(state)
	}
	lossy.Chain().ToExit(promise)
	for state, p := range promise {
		promise[state] = max(math.Abs(p), 1e-100)
	}
	return promise
}

// route returns the grown prefixes as states, last first. Moves that would repeat
// a queue are missing, and in a sample the others may sum to more than 1.
func (g *grower) route() Route {
	last := int32(len(g.grown) - 1)
	simple := Route{Visits: g.Visits, Sampled: g.Sampled}
	moves := make([][]chain.Move, len(g.grown))
	for number, p := range g.grown {
		for _, m := range p.into {
			forward := chain.Move{To: last - int32(number), Probability: m.Probability}
			if m.To == outside {
				simple.Entries = append(simple.Entries, forward)
			} else {
				moves[m.To] = append(moves[m.To], forward)
			}
		}
	}
	var states chain.Builder
	for number, p := range slices.Backward(g.grown) {
		states.Add(g.Chain.Labels[p.state], moves[number]...)
	}
	simple.Chain = states.Chain()
	return simple
}
