package routing

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/model"
)

// Targets on the delay of demands tie links together, and only the solver can size for them.
// This file estimates what they add to a layout's cost, to guide the search and for nothing
// else. Latency that alone breaks a limit makes a layout late. The rest of the limit is left
// for queueing, and is spent by Kleinrock's square-root rule: a link with the price p gets the
// spare capacity u/√p, where the urgency u is that of the most pressed demand on it.

// delays holds the targets on demands and on all traffic.
type delays struct {
	// anyDelays says that there is such a target.
	anyDelays bool
	// overall lists those on all traffic as one.
	overall []int32
}

// journey describes the way from a site to a tree's destination.
type journey struct {
	// mean, square and longest are of the latency, over the equal paths.
	mean, square, longest float64
	// hops and roots are the mean number of links, and the mean sum of the roots of their prices.
	hops, roots float64
}

func isDelay(t model.Target) bool {
	return t.Metric == model.Delay || t.Metric == model.Wait || t.Metric == model.Jitter
}

func (c *costs) addDelays() {
	for i := range c.links {
		resource := c.resourceOfLink(int32(i))
		perUnit, _ := slope(c.corners[resource])
		c.links[i].rootPrice = math.Sqrt(perUnit)
	}
	// Capacity that is free still has to be shared out, so it counts as a little dear.
	dearest := slices.MaxFunc(c.links, func(a, b link) int { return cmp.Compare(a.rootPrice, b.rootPrice) }).rootPrice
	for i := range c.links {
		if c.links[i].rootPrice = max(c.links[i].rootPrice, dearest/10); dearest == 0 {
			c.links[i].rootPrice = 1
		}
	}
	for i, t := range c.network.Targets {
		switch {
		case !isDelay(t) || t.Node != "" || t.Link != "" || t.From != "":
		case t.Flow == "":
			c.anyDelays, c.overall = true, append(c.overall, int32(i))
		default:
			c.addFlowLimits(int32(i))
		}
	}
}

func (c *costs) addFlowLimits(target int32) {
	for index, m := range c.matrices {
		if !slices.ContainsFunc(c.states, func(s state) bool { return s.matrix == int32(index) && s.targets[target] }) {
			continue
		}
		groupTo := map[int32]*group{}
		for i := m.first; i < m.end; i++ {
			groupTo[c.groups[i].destination] = &c.groups[i]
		}
		for _, d := range m.network.Demands {
			if d.Rate == 0 || len(d.Path) > 0 || !model.Match(c.network.Targets[target].Flow, d.Name) {
				continue
			}
			g, from := groupTo[c.siteNamed[d.To]], c.siteNamed[d.From]
			if g.limits == nil {
				g.limits = make([][]int32, len(c.out))
			}
			c.anyDelays, g.limits[from] = true, append(g.limits[from], target)
		}
	}
}

// trace works out the journeys from some sites, each of which comes after its next hops.
func (r *router) trace(t *tree, sites []int32) {
	for _, site := range sites {
		var j journey
		r.findHops(site, t.distance)
		for _, a := range r.hops {
			l, rest, share := &r.links[a.link], &t.journeys[a.other], 1/float64(len(r.hops))
			j.mean += share * (l.latency + rest.mean)
			j.square += share * (l.latency*l.latency + 2*l.latency*rest.mean + rest.square)
			j.longest = max(j.longest, l.latency+rest.longest)
			j.hops += share * (1 + rest.hops)
			j.roots += share * (l.rootPrice + rest.roots)
		}
		t.journeys[site] = j
	}
}

// leastSlack is the share of a limit below which a demand counts as late, so that its urgency stays finite.
const leastSlack = 1e-4

// against returns the mean queueing delay that a target leaves a journey, and how late the journey is.
func (j *journey) against(t *model.Target) (queueing, late float64) {
	fixed, spread := j.mean, 1.0
	switch {
	case t.Metric == model.Jitter:
		fixed, spread = math.Sqrt(max(j.square-j.mean*j.mean, 0)), 1/math.Sqrt(max(j.hops, 1))
	case t.Percentile > 0:
		// This is exact for one exponential hop, and near enough for an Erlang sum.
		fixed, spread = j.longest, max(0.1, 1+(-math.Log1p(-t.Percentile/100)-1)/math.Sqrt(max(j.hops, 1)))
	}
	if t.Metric == model.Wait {
		fixed = 0
	}
	slack := t.Limit - fixed
	if slack < leastSlack*t.Limit {
		return t.Limit / spread, 0.1 + fixed/t.Limit - 1
	}
	if t.Metric == model.Jitter {
		slack = math.Sqrt(slack * (t.Limit + fixed))
	}
	return slack / spread, 0
}

// latenessOfMoved sums the lateness of the demands that a detour has just moved.
func (r *router) latenessOfMoved(s *state, g *group, t *tree) (sum float64) {
	r.savedJourneys = r.savedJourneys[:0]
	for _, site := range r.settled {
		r.savedJourneys = append(r.savedJourneys, t.journeys[site])
	}
	r.trace(t, r.settled)
	for i, site := range r.settled {
		for _, target := range g.limits[site] {
			if s.targets[target] {
				_, late := t.journeys[site].against(&r.network.Targets[target])
				sum += late
			}
		}
		t.journeys[site] = r.savedJourneys[i]
	}
	return sum
}

// addSpares sets the spare capacity that delay targets want at each link, going by the intact
// routes, and returns the lateness of the layout.
func (e *estimator) addSpares() (late float64) {
	clear(e.spare)
	for i := range e.costs.groups {
		if g := &e.costs.groups[i]; g.limits != nil {
			late += e.pressTree(g, e.trees[i])
		}
	}
	for s := range e.detours {
		for k := range e.detours[s] {
			late += e.detours[s][k].late
		}
	}
	for _, target := range e.overall {
		for i, s := range e.costs.stateOf {
			if e.profiles[e.profileOf[i]].targets[target] && e.exists(e.cuts[i]) {
				late += e.pressAll(&e.costs.network.Targets[target], s)
			}
		}
	}
	return late
}

// pressTree passes the urgency of a group's demands down its tree.
func (e *estimator) pressTree(g *group, t *tree) (late float64) {
	n, urgency := e.costs.network, e.arriving
	for _, site := range slices.Backward(t.order) {
		u := urgency[site]
		urgency[site] = 0
		for _, target := range g.limits[site] {
			queueing, lateness := t.journeys[site].against(&n.Targets[target])
			u, late = max(u, 8*n.PacketSize*t.journeys[site].roots/queueing), late+lateness
		}
		if u == 0 {
			continue
		}
		e.findHops(site, t.distance)
		for _, a := range e.hops {
			urgency[a.other] = max(urgency[a.other], u)
			e.spare[a.link] = max(e.spare[a.link], u/e.router.links[a.link].rootPrice)
		}
	}
	return late
}

// pressAll is pressTree for a target on all traffic in one state, where each link counts by its share of the traffic.
func (e *estimator) pressAll(target *model.Target, s int32) (late float64) {
	g := e.costs.graph
	matrix := g.states[s].matrix
	shareAt := func(l *link) (share float64) {
		for _, w := range l.ways {
			share += max(e.intact[matrix][w.queue]+e.shift[s][w.queue], 0) / g.matrices[matrix].total
		}
		return share
	}
	if g.matrices[matrix].total == 0 {
		return 0
	}
	var all journey
	for i := range g.links {
		l := &g.links[i]
		share := shareAt(l)
		all.mean, all.hops, all.roots = all.mean+share*l.latency, all.hops+share, all.roots+math.Sqrt(share)*l.rootPrice
	}
	all.longest, all.square = all.mean, all.mean*all.mean
	queueing, late := all.against(target)
	for i := range g.links {
		l := &g.links[i]
		e.spare[i] = max(e.spare[i], 8*g.network.PacketSize*all.roots/queueing*math.Sqrt(shareAt(l))/l.rootPrice)
	}
	return 10 * late
}
