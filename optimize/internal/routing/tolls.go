package routing

import (
	"context"
	"math"

	"github.com/headroom/headroom/internal/parallel"
)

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
