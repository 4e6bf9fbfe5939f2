package routing

import (
	"slices"

	"github.com/headroom/headroom/internal/queueing/network"
)

// tree is the shortest paths of one group in the intact network, split equally over the next
// hops at each site. For a group with fixed paths it has only loads.
type tree struct {
	// distance is to the destination, and through the traffic that starts at or passes a site.
	distance, through []float64
	// order lists the sites by distance, as of the last time that next hops changed. A next hop
	// therefore comes before the sites that use it.
	order []int32
	loads []share
	// journeys has an entry for each site if the group has limits on delay.
	journeys []journey
}

// plant routes a group afresh. It reports false if some of its traffic has no route.
func (r *router) plant(g *group, t *tree) (carries bool) {
	if g.destination == onFixedPaths {
		var lost int32
		t.loads, lost = r.alongPaths(g, t.loads[:0])
		return lost == 0
	}
	t.distance, t.order = t.distance[:0], t.order[:0]
	for range r.out {
		t.distance = append(t.distance, unreachable)
	}
	t.distance[g.destination] = 0
	r.enqueue(g.destination)
	r.settle(t.distance)
	t.order = append(t.order, r.settled...)
	for site, distance := range t.distance {
		if distance == unreachable {
			t.order = append(t.order, int32(site))
		}
	}
	return r.load(g, t)
}

// disturbs reports whether the trial's changes can alter a tree.
func (r *router) disturbs(changes []change, g *group, t *tree) bool {
	if g.destination == onFixedPaths {
		return true
	}
	for _, c := range changes {
		shorter := min(r.length[c.link], r.before.length[c.link])
		for _, w := range r.links[c.link].ways {
			if onShortest(t.distance[w.tail], t.distance[w.head], shorter) {
				return true
			}
		}
	}
	return false
}

// regrow makes t the tree that was becomes under the trial's changes, and marks what differs.
// It reports false if some traffic has no route.
func (r *router) regrow(changes []change, g *group, was, t *tree, changed *siteMarks) (carries bool) {
	if g.destination == onFixedPaths {
		if carries = r.plant(g, t); !slices.Equal(t.loads, was.loads) {
			changed.hops = everySite
		}
		return carries
	}
	t.distance, t.order = append(t.distance[:0], was.distance...), append(t.order[:0], was.order...)
	r.remeasure(changes, t.distance)
	for site, distance := range t.distance {
		if distance != was.distance[site] {
			changed.distance |= only(int32(site))
			for _, a := range r.out[site] {
				r.markHop(changed, was, t, int32(site), a.other, a.link)
			}
			for _, a := range r.in[site] {
				r.markHop(changed, was, t, a.other, int32(site), a.link)
			}
		}
	}
	for _, c := range changes {
		for _, w := range r.links[c.link].ways {
			r.markHop(changed, was, t, w.tail, w.head, c.link)
		}
	}
	if changed.hops == 0 {
		t.through, t.loads = append(t.through[:0], was.through...), append(t.loads[:0], was.loads...)
		t.journeys = append(t.journeys[:0], was.journeys...)
		return true
	}
	sortNearlySorted(t.order, t.distance)
	if !r.load(g, t) {
		return false
	}
	for site, through := range t.through {
		if through != was.through[site] {
			changed.flow |= only(int32(site))
		}
	}
	for site := range t.journeys {
		if t.journeys[site] != was.journeys[site] {
			changed.distance |= only(int32(site)) // a detour reads both at the same sites
		}
	}
	return true
}

// markHop marks a way that has become, or ceased to be, a next hop. Its head counts as having other
// traffic, since other sites are now upstream of it, even if they send nothing.
func (r *router) markHop(changed *siteMarks, was, is *tree, tail, head, link int32) {
	if onShortest(was.distance[tail], was.distance[head], r.before.length[link]) != onShortest(is.distance[tail], is.distance[head], r.length[link]) {
		changed.hops |= only(tail)
		changed.flow |= only(head)
	}
}

// remeasure corrects distances for the trial's changes. A longer link can only affect the sites
// with a shortest path over it, and a shorter one spreads outwards from its tail.
func (r *router) remeasure(changes []change, distance []float64) {
	for _, c := range changes {
		for _, w := range r.links[c.link].ways {
			if was := r.before.length[c.link]; r.length[c.link] > was && onShortest(distance[w.tail], distance[w.head], was) {
				r.disturb(w.tail)
			}
		}
	}
	r.disturbUpstream(distance, r.before.length)
	r.reopen(distance)
	for _, c := range changes {
		for _, w := range r.links[c.link].ways {
			if through := distance[w.head] + r.length[c.link]; through < distance[w.tail] {
				distance[w.tail] = through
				r.enqueue(w.tail)
			}
		}
	}
	r.settle(distance)
	r.calm()
}

// sortNearlySorted is an insertion sort of sites by distance.
func sortNearlySorted(sites []int32, distance []float64) {
	for i := 1; i < len(sites); i++ {
		site, at := sites[i], i
		for ; at > 0 && distance[sites[at-1]] > distance[site]; at-- {
			sites[at] = sites[at-1]
		}
		sites[at] = site
	}
}

// load sends a group's traffic down its tree. It reports false if some has no route.
func (r *router) load(g *group, t *tree) (carries bool) {
	t.through, t.loads = append(t.through[:0], g.sent...), t.loads[:0]
	for i := len(t.order) - 1; i >= 0; i-- {
		site := t.order[i]
		if t.through[site] == 0 {
			continue
		}
		if t.distance[site] == unreachable {
			return false
		}
		var each float64
		t.loads, each = r.split(t.loads, site, t.through[site], t.distance)
		for _, a := range r.hops {
			t.through[a.other] += each
		}
	}
	if t.journeys = t.journeys[:0]; g.limits != nil {
		t.journeys = append(t.journeys, make([]journey, len(t.order))...)
		r.trace(t, t.order)
	}
	return true
}

// findHops sets r.hops to a site's next hops.
func (r *router) findHops(site int32, distance []float64) {
	hops, from := r.hops[:0], distance[site]
	for _, a := range r.out[site] {
		if onShortest(from, distance[a.other], r.length[a.link]) {
			hops = append(hops, a)
		}
	}
	r.hops = hops
}

// split adds the loads of traffic that passes a site's router and takes its next hops, which it
// leaves in r.hops. It also returns the traffic on each.
func (r *router) split(loads []share, site int32, rate float64, distance []float64) (_ []share, each float64) {
	if queue := r.routerAt[site]; queue != network.NoQueue {
		loads = append(loads, share{queue, rate})
	}
	if r.findHops(site, distance); len(r.hops) > 1 {
		rate /= float64(len(r.hops))
	}
	for _, a := range r.hops {
		loads = append(loads, share{a.queue, rate})
	}
	return loads, rate
}
