package routing

import (
	"context"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/heap"
	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/model"
)

// relaxation lets traffic take any paths over all the links, and other paths in each state. Every
// layout routes in one such way, and loses no traffic that all the links would carry. So whatever
// holds of all such flows holds for every choice of links and weights.
type relaxation struct {
	*costs
	// perBit is, for each state and link, the capacity that any design must have for each bit/s
	// that the link carries one way in that state.
	perBit [][]float64
	// certain marks the cases that every layout has.
	certain []bool
	finders []pathFinder
}

func newRelaxation(c *costs) *relaxation {
	x := &relaxation{costs: c, finders: make([]pathFinder, parallel.Workers())}
	stateNamed := map[string]int{}
	for i, s := range c.states {
		stateNamed[stateKey(s.matrix, s.down)], x.perBit = i, append(x.perBit, make([]float64, len(c.links)))
	}
	asked := func(i, link int) float64 {
		return c.proven(&c.profiles[c.profileOf[i]].needs[c.resourceOfLink(int32(link))], 1)
	}
	for i, one := range c.cases {
		mandatory := func(link int32) bool { return !c.links[link].optional }
		x.certain = append(x.certain, len(one.Cut) == 0 || slices.ContainsFunc(c.linksNamed(one.Cut), mandatory))
		for link := 0; link < len(c.links) && x.certain[i]; link++ {
			x.perBit[c.stateOf[i]][link] = max(x.perBit[c.stateOf[i]][link], asked(i, link))
		}
	}
	// The cut of an optional link is a case only if the link is built. If it is not, the loads
	// of that state are those without the cut. So the weaker of what the two ask holds either way.
	sure := make([][]float64, len(c.states))
	for s := range sure {
		sure[s] = slices.Clone(x.perBit[s])
	}
	for i, one := range c.cases {
		others := slices.DeleteFunc(slices.Clone(one.Down), func(name string) bool { return slices.Contains(one.Cut, name) })
		s := c.stateOf[i]
		uncut, known := stateNamed[stateKey(c.states[s].matrix, c.linksNamed(others))]
		for link := 0; link < len(c.links) && known && !x.certain[i]; link++ {
			x.perBit[s][link] = max(x.perBit[s][link], min(asked(i, link), sure[uncut][link]))
		}
	}
	return x
}

// pathFinder sends each demand along one shortest path, by lengths that may be 0.
type pathFinder struct {
	*graph
	// length has an entry for each queue of a link: +Inf if the link is down.
	length            []float64
	distance, through []float64
	via               []arc
	order             []int32
	open              heap.Heap[int32]
}

// setLengths starts on a state, with the lengths of the ways that are up.
func (f *pathFinder) setLengths(g *graph, s *state, of func(link, queue int32) float64) {
	if f.graph == nil {
		sites := len(g.out)
		*f = pathFinder{graph: g, length: make([]float64, len(g.resourceOf)), distance: make([]float64, sites), via: make([]arc, sites)}
	}
	for link := range g.links {
		for _, w := range g.links[link].ways {
			f.length[w.queue] = of(int32(link), w.queue)
		}
	}
	for _, link := range s.down {
		for _, w := range g.links[link].ways {
			f.length[w.queue] = math.Inf(1)
		}
	}
}

// measure finds each site's distance to a destination.
func (f *pathFinder) measure(destination int32) {
	for site := range f.distance {
		f.distance[site] = math.Inf(1)
	}
	f.distance[destination], f.order = 0, f.order[:0]
	for f.open.Push(0, destination); f.open.Len() > 0; {
		distance := f.open.Least()
		site := f.open.Pop()
		if distance > f.distance[site] {
			continue
		}
		f.order = append(f.order, site)
		for _, a := range f.in[site] {
			if through := distance + f.length[a.queue]; through < f.distance[a.other] {
				f.distance[a.other], f.via[a.other] = through, arc{site, a.link, a.queue}
				f.open.Push(through, a.other)
			}
		}
	}
}

// send routes a group, and adds its traffic to loads. It calls carried for each source that has a route.
func (f *pathFinder) send(g *group, loads []float64, carried func(from, to int32, rate float64)) {
	for _, path := range g.paths {
		if queues, whole := f.along(path.sites); whole {
			for _, queue := range queues {
				loads[queue] += path.rate
			}
			carried(path.sites[0], path.sites[len(path.sites)-1], path.rate)
		}
	}
	if g.destination == onFixedPaths {
		return
	}
	f.measure(g.destination)
	f.through = append(f.through[:0], g.sent...)
	for _, site := range slices.Backward(f.order[1:]) {
		if g.sent[site] > 0 {
			carried(site, g.destination, g.sent[site])
		}
		loads[f.via[site].queue] += f.through[site]
		f.through[f.via[site].other] += f.through[site]
	}
}

// along returns the shortest queue for each hop of a fixed path, and false if some hop has none.
func (f *pathFinder) along(sites []int32) (queues []int32, whole bool) {
	for i, site := range sites[:len(sites)-1] {
		least, queue := math.Inf(1), int32(0)
		for _, a := range f.out[site] {
			if a.other == sites[i+1] && f.length[a.queue] < least {
				least, queue = f.length[a.queue], a.queue
			}
		}
		if queues = append(queues, queue); math.IsInf(least, 1) {
			return nil, false
		}
	}
	return queues, true
}

// metric is the inequality Σ perUnit[l]·capacity[l] ≥ least, over the links.
//
// Give each way of each link a toll in each state, so that a link's tolls sum to perUnit. Its
// capacity covers what each way needs in each state, so perUnit·capacity is at least the sum of
// toll·need. Summed over the links, that is the toll paid by all traffic in all states, which is
// no less than if each demand took its cheapest path. This holds for any tolls at all.
type metric struct {
	perUnit []float64
	least   float64
}

// metricAt returns the inequality of some tolls, by state and queue. It leaves in needs the
// capacity that each way needs when all traffic takes the cheapest paths.
func (x *relaxation) metricAt(ctx context.Context, tolls, needs [][]float64) (metric, error) {
	err := parallel.For(ctx, len(x.states), func(worker, s int) {
		f, state := &x.finders[worker], &x.states[s]
		f.setLengths(x.graph, state, func(link, queue int32) float64 { return tolls[s][queue] * x.perBit[s][link] })
		clear(needs[s])
		groups := x.groupsIn(state)
		for i := range groups {
			f.send(&groups[i], needs[s], func(_, _ int32, _ float64) {})
		}
	})
	m := metric{perUnit: make([]float64, len(x.links))}
	for s := range x.states {
		for link := range x.links {
			for _, w := range x.links[link].ways {
				needs[s][w.queue] *= x.perBit[s][link]
				m.perUnit[link] += tolls[s][w.queue]
				m.least += tolls[s][w.queue] * needs[s][w.queue]
			}
		}
	}
	return m, err
}

const (
	// tollWork bounds the arcs that the search for tolls looks at, and mostTollRounds its rounds.
	tollWork, mostTollRounds = 2e8, 1000
	// tollStep is the first step of that search, in the logarithm of a toll.
	tollStep = 1.0
)

// metrics searches for strong inequalities until ctx ends, and returns the best and the last.
//
// Each link has its lowest price per unit of capacity to share out as tolls, among its ways in
// all states. A share may also stay unused, which pays where capacity is owned. Each round moves
// the shares towards where the cheapest paths need most: exponentiated gradient ascent.
func (x *relaxation) metrics(ctx context.Context) (found []metric) {
	table := func() [][]float64 {
		rows := make([][]float64, len(x.states))
		for s := range rows {
			rows[s] = make([]float64, len(x.resourceOf))
		}
		return rows
	}
	tolls, needs, splits := table(), table(), make([]tollSplit, len(x.links))
	for link := range splits {
		splits[link] = x.newSplit(link, tolls)
	}
	rounds := min(mostTollRounds, max(3, int(tollWork/float64(len(x.states)*len(x.resourceOf)*max(1, len(x.groups)/len(x.matrices))))))
	best := math.Inf(-1)
	for round := range rounds {
		m, err := x.metricAt(ctx, tolls, needs)
		if err != nil {
			break
		}
		worth := m.least
		for link := range splits {
			worth -= m.perUnit[link] * splits[link].free
			splits[link].move(x.links[link].ways, tolls, needs, tollStep*(1-float64(round)/float64(rounds))/math.Sqrt(1+float64(round)/10))
		}
		if round == 0 {
			found = []metric{m, m}
		}
		if worth > best {
			best, found[0] = worth, m
		}
		found[1] = m
	}
	return found
}

// tollSplit is how one link shares out its price.
type tollSplit struct {
	// price is that of a unit of capacity above free, and unused the part of it that is no toll.
	price, free, unused float64
	// scale is a running mean of the link's greatest need, by which steps are measured.
	scale float64
}

// newSplit gives half of a link's price to the first state, which has the model's own traffic, and spreads the rest.
func (x *relaxation) newSplit(link int, tolls [][]float64) (t tollSplit) {
	t.price, t.free = slope(x.corners[x.resourceOfLink(int32(link))])
	ways := x.links[link].ways
	for s := range tolls {
		for _, w := range ways {
			if tolls[s][w.queue] = 1 / float64(len(tolls)*len(ways)); s == 0 {
				tolls[s][w.queue] += 1 / float64(len(ways))
			}
		}
	}
	if t.free > 0 {
		t.unused = 1
	}
	t.move(ways, tolls, tolls, 0)
	return t
}

// move raises each share by how much is needed there, and scales all to sum to the price again.
func (t *tollSplit) move(ways []way, tolls, needs [][]float64, step float64) {
	greatest := t.free
	for s := range needs {
		for _, w := range ways {
			greatest = max(greatest, needs[s][w.queue])
		}
	}
	if step > 0 {
		t.scale = max(greatest, 0.9*t.scale)
	}
	growth := func(need float64) float64 {
		if t.scale == 0 {
			return 1
		}
		return math.Exp(step * need / t.scale)
	}
	t.unused *= growth(t.free)
	sum := t.unused
	for s := range tolls {
		for _, w := range ways {
			tolls[s][w.queue] *= growth(needs[s][w.queue])
			sum += tolls[s][w.queue]
		}
	}
	if sum == 0 {
		return
	}
	t.unused *= t.price / sum
	for s := range tolls {
		for _, w := range ways {
			tolls[s][w.queue] *= t.price / sum
		}
	}
}

// outOfReach reports whether latency alone breaks a limit on some demand's delay, on whichever path.
func (x *relaxation) outOfReach(ctx context.Context) bool {
	f := &x.finders[0]
	for s := 0; s < len(x.states) && x.anyDelays && ctx.Err() == nil; s++ {
		sure := make([]bool, len(x.network.Targets))
		for i := range x.cases {
			for t, applies := range x.profiles[x.profileOf[i]].targets {
				sure[t] = sure[t] || applies && x.certain[i] && x.stateOf[i] == int32(s) && x.network.Targets[t].Metric == model.Delay
			}
		}
		f.setLengths(x.graph, &x.states[s], func(link, _ int32) float64 { return x.links[link].latency })
		for _, g := range x.groupsIn(&x.states[s]) {
			if g.limits == nil {
				continue
			}
			f.measure(g.destination)
			for _, site := range f.order {
				broken := func(t int32) bool { return sure[t] && f.distance[site]*forgiven > x.network.Targets[t].Limit }
				if slices.ContainsFunc(g.limits[site], broken) {
					return true
				}
			}
		}
	}
	return false
}
