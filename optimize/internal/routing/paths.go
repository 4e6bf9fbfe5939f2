package routing

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/heap"
)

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
