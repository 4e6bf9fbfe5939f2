package keep

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/heap"
	"github.com/headroom/headroom/internal/queueing/station"
)

// ladder is the sizes that one resource may pass through, and the purchases between them.
type ladder struct {
	// rungs start with the size of rate 0. Each comes before all that its steps lead to.
	rungs []station.Size
	steps [][]step
	// whole says that every size that can be bought is a rung, or lies beyond the last. That one
	// then stands for all of them, and has no size. Other ladders hold only the sizes asked for.
	whole bool
	// afresh lists the rungs that can be bought in place of any other that is held.
	afresh []step
}

// step is the smallest purchase that leads to a higher rung.
type step struct {
	to   int
	cost float64
}

// mostRungs bounds the time and memory of a resource's dynamic program.
const mostRungs = 20_000

// newLadder returns one that reaches well above some sizes, which are in the order of time.
func newLadder(t *catalog.Tariff, sizes []station.Size) *ladder {
	var top station.Size
	for _, size := range sizes {
		top = top.Join(size)
	}
	var l *ladder
	switch {
	case t.Stacks():
		l = sums(t, top.Rate)
	case t.Pinned() || len(t.Options) > 0:
		l = counts(t, top)
	}
	if l == nil {
		l = chain(t, sizes)
	}
	return l
}

// beyond is the rung that stands for all higher sizes, or −1 if there is none.
func (l *ladder) beyond() int {
	if !l.whole {
		return -1
	}
	return len(l.rungs) - 1
}

// close adds that rung, and points the steps that lead to −1 at it.
func (l *ladder) close() *ladder {
	l.rungs, l.steps, l.whole = append(l.rungs, station.Size{}), append(l.steps, nil), true
	for _, steps := range l.steps {
		for i := range steps {
			if steps[i].to < 0 {
				steps[i].to = l.beyond()
			}
		}
	}
	return l
}

// sums returns the ladder of every sum of modules, or nil if there are too many.
func sums(t *catalog.Tariff, need float64) *ladder {
	largest := 0.0
	for _, m := range t.Modules {
		largest = max(largest, m.Rate)
	}
	height := min(1.5*need+2*largest, t.MaxRate*(1+catalog.Apart))
	var rates []float64
	var open heap.Heap[float64]
	for open.Push(t.Owned, t.Owned); open.Len() > 0; {
		rate := open.Pop()
		if len(rates) > 0 && rate <= rates[len(rates)-1]*(1+catalog.Apart) {
			continue
		}
		if rates = append(rates, rate); len(rates) > mostRungs {
			return nil
		}
		for _, m := range t.Modules {
			if next := rate + m.Rate; next <= height {
				open.Push(next, next)
			}
		}
	}
	l := &ladder{}
	if t.Owned > 0 {
		l.rungs, l.steps = []station.Size{t.Fewest()}, [][]step{{{to: 1}}}
	}
	first := len(l.rungs)
	for _, rate := range rates {
		var steps []step
		for _, m := range t.Modules {
			to, _ := slices.BinarySearch(rates, (rate+m.Rate)*(1-2*catalog.Apart))
			s := step{first + to, m.Cost}
			if rate == 0 {
				s.cost += t.Fixed()
			}
			if to == len(rates) || rate+m.Rate > height {
				s.to = -1
			}
			if rate+m.Rate <= t.MaxRate*(1+catalog.Apart) {
				steps = append(steps, s)
			}
		}
		l.rungs, l.steps = append(l.rungs, t.Fewest().WithRate(min(rate, t.MaxRate))), append(l.steps, steps)
	}
	return l.close()
}

// counts returns the ladder of every number of servers and replicas, for each option if
// there are any. It is nil if there are too many.
func counts(t *catalog.Tariff, top station.Size) *ladder {
	kinds, mostServers := []station.Size{t.Fewest().WithRate(t.MaxRate)}, min(t.MaxServers, max(2*top.Servers+2, t.MinServers))
	if len(t.Options) > 0 {
		kinds, mostServers = t.OptionSizes(), 0
	}
	mostReplicas := min(t.MaxReplicas, max(2*top.Replicas+2, t.MinReplicas))
	width := mostReplicas - t.MinReplicas + 1
	if len(t.Options) == 0 && width*(mostServers-t.MinServers+1) > mostRungs {
		return nil
	}
	l := &ladder{rungs: []station.Size{t.Fewest()}, steps: [][]step{nil}}
	for _, kind := range kinds {
		l.steps[0] = append(l.steps[0], step{len(l.rungs), t.Cost(kind)})
		if len(t.Options) > 0 {
			l.afresh = append(l.afresh, step{len(l.rungs), t.Cost(kind) - t.Fixed()})
		}
		for size := kind; size.Servers <= max(mostServers, kind.Servers); size.Servers++ {
			for size.Replicas = t.MinReplicas; size.Replicas <= mostReplicas; size.Replicas++ {
				var steps []step
				add := func(next station.Size, to int, onLadder bool) {
					if !onLadder {
						to = -1
					}
					steps = append(steps, step{to, t.Cost(next) - t.Cost(size)})
				}
				if next := size; next.Replicas < t.MaxReplicas {
					next.Replicas++
					add(next, len(l.rungs)+1, next.Replicas <= mostReplicas)
				}
				if next := size; len(t.Options) == 0 && next.Servers < t.MaxServers {
					next.Servers++
					add(next, len(l.rungs)+width, next.Servers <= mostServers)
				}
				l.rungs, l.steps = append(l.rungs, size), append(l.steps, steps)
			}
		}
	}
	return l.close()
}

// chain returns the ladder of buying, at each of some sizes, the least that covers it.
func chain(t *catalog.Tariff, sizes []station.Size) *ladder {
	l := &ladder{rungs: []station.Size{t.Fewest()}, steps: [][]step{nil}}
	for _, size := range sizes {
		last := len(l.rungs) - 1
		held := l.rungs[last]
		if covers(held, size) {
			continue
		}
		next := held.Join(size)
		if t.Stacks() {
			more := t.Beyond(held)
			if next.Rate, _, _ = more.RoundUp(size.Rate); next.Rate == 0 {
				continue
			}
		}
		cost, _ := t.Addition(held, next)
		l.steps[last] = []step{{last + 1, cost}}
		l.rungs, l.steps = append(l.rungs, next), append(l.steps, nil)
	}
	return l
}

// covers reports whether a size has as much of everything as is needed. Two sums of the same
// modules may differ by rounding.
func covers(held, need station.Size) bool {
	return need.Rate == 0 || need.WithRate(need.Rate*(1-roundoff)).Within(held)
}

const roundoff = 1e-13

// allowed says whether a resource may stand on a rung in a period.
type allowed func(period, rung int) bool

// arrive returns the least cost of holding each rung after a period's purchases, given that
// before them. worth is what a price counts then. from, unless nil, gets the rung held before.
func (l *ladder) arrive(before []float64, worth float64, from []int32) []float64 {
	after := slices.Clone(before)
	for i := range from {
		from[i] = int32(i)
	}
	offer := func(to int, cost float64, start int) {
		if cost < after[to] {
			if after[to] = cost; from != nil {
				from[to] = from[start]
			}
		}
	}
	if len(l.afresh) > 0 {
		cheapest := 1 + slices.Index(before[1:], slices.Min(before[1:]))
		for _, s := range l.afresh {
			offer(s.to, before[cheapest]+worth*s.cost, cheapest)
		}
	}
	for rung, steps := range l.steps {
		for _, s := range steps {
			offer(s.to, after[rung]+worth*s.cost, rung)
		}
	}
	return after
}

// leave is arrive backwards in time: the least cost from holding each rung before a period's
// purchases, given that from holding it after them.
func (l *ladder) leave(after []float64, worth float64) []float64 {
	before := slices.Clone(after)
	for rung, steps := range slices.Backward(l.steps) {
		for _, s := range steps {
			before[rung] = min(before[rung], worth*s.cost+before[s.to])
		}
	}
	replacing := math.Inf(1)
	for _, s := range l.afresh {
		replacing = min(replacing, worth*s.cost+before[s.to])
	}
	for rung := 1; rung < len(before); rung++ {
		before[rung] = min(before[rung], replacing)
	}
	return before
}

func (l *ladder) start() []float64 {
	costs := slices.Repeat([]float64{math.Inf(1)}, len(l.rungs))
	costs[0] = 0
	return costs
}

func forbid(costs []float64, period int, may allowed) []float64 {
	for rung := range costs {
		if !may(period, rung) {
			costs[rung] = math.Inf(1)
		}
	}
	return costs
}

// cheapest returns the rung of each period in the cheapest sequence, and its cost: +Inf if
// there is none.
func (l *ladder) cheapest(worth []float64, may allowed) (rungs []int, cost float64) {
	costs, from := l.start(), make([][]int32, len(worth))
	for k := range worth {
		from[k] = make([]int32, len(l.rungs))
		costs = forbid(l.arrive(costs, worth[k], from[k]), k, may)
	}
	cost, rungs = slices.Min(costs), make([]int, len(worth))
	for k, rung := len(worth)-1, slices.Index(costs, cost); k >= 0; k-- {
		rungs[k], rung = rung, int(from[k][rung])
	}
	return rungs, cost
}

// through returns, for each rung, the cost of the cheapest sequence that stands on it in one
// period. may applies to all the other periods.
func (l *ladder) through(period int, worth []float64, may allowed) []float64 {
	past := l.start()
	for k := range period {
		past = forbid(l.arrive(past, worth[k], nil), k, may)
	}
	past = l.arrive(past, worth[period], nil)
	future := make([]float64, len(l.rungs))
	for k := len(worth) - 1; k > period; k-- {
		future = l.leave(forbid(future, k, may), worth[k])
	}
	for rung := range past {
		past[rung] += future[rung]
	}
	return past
}
