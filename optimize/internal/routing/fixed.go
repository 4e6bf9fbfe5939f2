package routing

import "github.com/headroom/headroom/internal/queueing/network"

// alongPaths adds the loads of demands with fixed paths, and counts those that are cut off.
// Between two sites they take the shortest of any parallel links.
func (r *router) alongPaths(g *group, loads []share) (_ []share, lost int32) {
	for _, path := range g.paths {
		start := len(loads)
		for i, site := range path.sites {
			if queue := r.routerAt[site]; queue != network.NoQueue {
				loads = append(loads, share{queue, path.rate})
			}
			if i+1 == len(path.sites) {
				break
			}
			if r.findParallel(site, path.sites[i+1]); len(r.hops) == 0 {
				loads, lost = loads[:start], lost+1
				break
			}
			for _, a := range r.hops {
				loads = append(loads, share{a.queue, path.rate / float64(len(r.hops))})
			}
		}
	}
	return loads, lost
}

// findParallel sets r.hops to the shortest of the links from one site to another.
func (r *router) findParallel(tail, head int32) {
	least := unreachable
	for _, a := range r.out[tail] {
		if a.other == head {
			least = min(least, r.length[a.link])
		}
	}
	r.hops = r.hops[:0]
	for _, a := range r.out[tail] {
		if a.other == head && r.length[a.link] <= least*(1+tie) {
			r.hops = append(r.hops, a)
		}
	}
}

// divertPaths is divert for demands with fixed paths. A parallel link may take over from one
// that fails, so the detour depends on the weights at the failed links' ends.
func (r *router) divertPaths(s *state, g *group, t *tree, d *detour) {
	d.reads.hops = everySite
	for _, link := range s.down {
		d.reads.links |= only(r.links[link].ways[0].tail)
	}
	for _, was := range t.loads {
		d.loads = append(d.loads, share{was.queue, -was.rate})
	}
	r.fail(s)
	d.loads, d.lost = r.alongPaths(g, d.loads)
	r.repair(s)
}
