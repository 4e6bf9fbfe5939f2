package routing

import (
	"math"
	"slices"
)

// detour is how one group's loads differ from the intact ones while some links are down.
type detour struct {
	// reads marks all of the tree that the detour depends on. It holds while that is unchanged.
	reads siteMarks
	loads []share
	// hops lists the next hops of the disturbed sites, the nearest site first. It is empty if one is cut off.
	hops []hop
	// lost counts the sources that are cut off.
	lost int32
	// late is the lateness of the demands that are moved.
	late float64
}

// hop is an arc with the site that it leaves.
type hop struct {
	site int32
	arc
}

// stillHolds reports whether a detour's next hops are still just those that start a shortest path, after
// changes of length alone. Most detours that such changes touch do, and this costs far less than divert.
func (r *router) stillHolds(s *state, index int32, d *detour) bool {
	if len(d.hops) == 0 || r.groups[index].limits != nil { // its lateness may have changed
		return false
	}
	distance, holds := r.trees[index].distance, true
	r.fail(s)
	r.settled, r.savedDistances = r.settled[:0], r.savedDistances[:0]
	for i, h := range d.hops {
		through := distance[h.other] + r.length[h.link]
		if i == 0 || h.site != d.hops[i-1].site {
			r.settled, r.savedDistances = append(r.settled, h.site), append(r.savedDistances, distance[h.site])
			distance[h.site] = through
		}
		holds = holds && through == distance[h.site] && through < unreachable
	}
	// If no other arc is as short as those, Bellman's equations hold, and these are the true distances.
	asShort := 0
	for _, site := range r.settled {
		limit := distance[site] * (1 + tie)
		for _, a := range r.out[site] {
			if distance[a.other]+r.length[a.link] <= limit {
				asShort++
			}
		}
	}
	for i, site := range r.settled {
		distance[site] = r.savedDistances[i]
	}
	r.repair(s)
	return holds && asShort == len(d.hops)
}

// divert works out a group's detour in a state, reusing the memory of d.
//
// Only the sites with a shortest path over a failed link are disturbed. No other site sends
// traffic to them, before or after, so it is enough to withdraw their traffic, send it along
// their new paths, and let the difference run down the rest of the tree.
func (r *router) divert(s *state, index int32, d *detour) {
	g, t := &r.groups[index], r.trees[index]
	*d = detour{loads: d.loads[:0], hops: d.hops[:0]}
	if g.destination == onFixedPaths {
		r.divertPaths(s, g, t, d)
		return
	}
	carried := false
	for _, link := range s.down {
		for _, w := range r.links[link].ways {
			if d.reads.hops |= only(w.tail); onShortest(t.distance[w.tail], t.distance[w.head], r.length[link]) {
				r.disturb(w.tail)
				d.reads.flow |= only(w.tail)
				carried = carried || t.through[w.tail] > 0
			}
		}
	}
	if carried {
		r.withdraw(t, d)
		r.fail(s)
		r.resend(s, g, t, d)
		r.runDown(g, t, d)
		r.repair(s)
		for i, site := range r.disturbed {
			t.distance[site] = r.savedDistances[i]
		}
	}
	r.calm()
}

// withdraw finds all the disturbed sites, and takes their traffic off the intact routes.
func (r *router) withdraw(t *tree, d *detour) {
	r.disturbUpstream(t.distance, r.length)
	r.savedDistances = r.savedDistances[:0]
	for _, site := range r.disturbed {
		r.savedDistances = append(r.savedDistances, t.distance[site])
		d.reads.flow |= only(site)
		d.reads.links |= only(site)
		d.reads.hops |= only(site)
		d.reads.distance |= r.neighbours[site]
		if t.through[site] == 0 {
			continue
		}
		var each float64
		d.loads, each = r.split(d.loads, site, -t.through[site], t.distance)
		for _, a := range r.hops {
			if !r.isDisturbed[a.other] {
				r.arriving[a.other] += each
				r.border = append(r.border, a.other)
			}
		}
	}
}

// resend finds the disturbed sites' new paths, and sends their own traffic along them as far as
// the undisturbed sites.
func (r *router) resend(s *state, g *group, t *tree, d *detour) {
	r.reopen(t.distance)
	r.settle(t.distance)
	for i := len(r.settled) - 1; i >= 0; i-- {
		site := r.settled[i]
		var each float64
		d.loads, each = r.split(d.loads, site, g.sent[site]+r.arriving[site], t.distance)
		r.arriving[site] = 0
		for _, a := range r.hops {
			d.hops = append(d.hops, hop{site, a})
			if r.arriving[a.other] += each; !r.isDisturbed[a.other] {
				r.border = append(r.border, a.other)
			}
		}
	}
	if slices.Reverse(d.hops); len(r.settled) < len(r.disturbed) {
		d.hops = d.hops[:0]
	}
	for _, site := range r.disturbed {
		if t.distance[site] == unreachable && g.sent[site] > 0 {
			d.lost++
		}
	}
	if g.limits != nil {
		d.late = r.latenessOfMoved(s, g, t)
	}
}

// runDown forwards the difference in traffic from the border of the disturbed sites, the farthest
// first, until what was withdrawn and what was resent meet and cancel.
func (r *router) runDown(g *group, t *tree, d *detour) {
	for _, site := range r.border {
		r.enqueue(site)
	}
	r.border = r.border[:0]
	rounding := 1e-15 * t.through[g.destination]
	for len(r.open) > 0 {
		site := r.dequeue(t.distance, -1)
		rate := r.arriving[site]
		if r.arriving[site] = 0; math.Abs(rate) <= rounding {
			continue
		}
		d.reads.hops |= only(site)
		var each float64
		d.loads, each = r.split(d.loads, site, rate, t.distance)
		for _, a := range r.hops {
			r.arriving[a.other] += each
			r.enqueue(a.other)
		}
	}
}

// fail takes a state's links down, until repair.
func (r *router) fail(s *state) {
	r.savedLengths = r.savedLengths[:0]
	for _, link := range s.down {
		r.savedLengths, r.length[link] = append(r.savedLengths, r.length[link]), absent
	}
}

func (r *router) repair(s *state) {
	for i, link := range s.down {
		r.length[link] = r.savedLengths[i]
	}
}
