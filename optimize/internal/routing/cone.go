package routing

import (
	"math/bits"
	"slices"
)

// Weights matter only by which paths they make the shortest. The weights that agree on that form
// a cone, and a small network has few such cones. This file lists them, in exact arithmetic, with
// whole weights from inside each: so trying those tries every routing that any weights can give.

// linkSet holds link i in bit i.
type linkSet uint64

// rivals are the paths between two sites that are up in some state.
type rivals []linkSet

// cone is the weights that are sums of positive multiples of all its rays.
type cone struct {
	rays []ray
	// walls counts the inequalities that have made it, the first of which say that weights are positive.
	walls int
}

// ray is an edge of a cone.
type ray struct {
	weights []int64
	// on holds bit k if the ray lies on wall k.
	on uint64
}

// positiveCone returns all the positive weights of the built links.
func positiveCone(links int, built linkSet) cone {
	c := cone{walls: links}
	for link := range links {
		if built&(1<<link) != 0 {
			r := ray{make([]int64, links), (1<<links - 1) &^ (1 << link)}
			r.weights[link], c.rays = 1, append(c.rays, r)
		}
	}
	return c
}

func (s linkSet) length(weights []int64) (sum int64) {
	for ; s != 0; s &= s - 1 {
		sum += weights[bits.TrailingZeros64(uint64(s))]
	}
	return sum
}

// inside returns whole weights within a cone that has a ray.
func (c cone) inside() []int64 {
	sum := make([]int64, len(c.rays[0].weights))
	for _, r := range c.rays {
		for link, weight := range r.weights {
			sum[link] += weight
		}
	}
	return reduced(sum)
}

// largestRay keeps the products in split far from overflow.
const largestRay = 1 << 24

// eachRouting calls visit with weights from each part of the cone on which the shortest among
// every set of rivals stay the same. It reports false if visit does, or the arithmetic runs out of room.
func (c cone) eachRouting(contests []rivals, visit func(weights []int64) bool) (complete bool) {
	inside := c.inside()
	for i, paths := range contests {
		shortest := slices.MinFunc(paths, func(a, b linkSet) int { return int(a.length(inside) - b.length(inside)) })
		for _, other := range paths {
			// If no ray makes the other path shorter, it is as long on all of them and ties
			// throughout, or longer on one and so longer throughout.
			if !slices.ContainsFunc(c.rays, func(r ray) bool { return other.length(r.weights) < shortest.length(r.weights) }) {
				continue
			}
			parts, fits := c.split(shortest, other)
			return fits && !slices.ContainsFunc(parts[:], func(part cone) bool { return !part.eachRouting(contests[i:], visit) })
		}
	}
	return visit(inside)
}

// split cuts a cone, on which each of two paths can be the shorter, into where the first is,
// where they tie, and where the second is. It is a step of the double description method: the
// new rays lie where the cut crosses a face between two rays, one from each side.
func (c cone) split(first, second linkSet) (parts [3]cone, fits bool) {
	if c.walls == 64 {
		return parts, false
	}
	lead := func(r ray) int64 { return second.length(r.weights) - first.length(r.weights) }
	var ahead, behind, level []ray
	for _, r := range c.rays {
		switch {
		case slices.Max(r.weights) > largestRay:
			return parts, false
		case lead(r) > 0:
			ahead = append(ahead, r)
		case lead(r) < 0:
			behind = append(behind, r)
		default:
			level = append(level, ray{r.weights, r.on | 1<<c.walls})
		}
	}
	for _, a := range ahead {
		for _, b := range behind {
			if !c.adjacent(a, b) {
				continue
			}
			between := make([]int64, len(a.weights))
			for link := range between {
				between[link] = lead(a)*b.weights[link] - lead(b)*a.weights[link]
			}
			level = append(level, ray{reduced(between), a.on&b.on | 1<<c.walls})
		}
	}
	walls := c.walls + 1
	return [3]cone{{append(ahead, level...), walls}, {level, walls}, {append(behind, level...), walls}}, true
}

// adjacent reports whether two rays span a face: no third lies on all the walls that they share.
func (c cone) adjacent(a, b ray) bool {
	shared, count := a.on&b.on, 0
	for _, r := range c.rays {
		if r.on&shared == shared {
			count++
		}
	}
	return count == 2
}

// reduced divides weights, in place, by their greatest common divisor.
func reduced(weights []int64) []int64 {
	var divisor int64
	for _, w := range weights {
		for w != 0 {
			divisor, w = w, divisor%w
		}
	}
	for i := range weights {
		weights[i] /= divisor
	}
	return weights
}

// mostPaths and mostConeLinks bound the networks whose routings are worth listing.
const mostPaths, mostConeLinks = 400, 32

// allRivals returns, for each matrix, the paths over all the links for each of its demands, and the
// parallel links for each hop of a fixed path. It reports false if there are too many.
func (g *graph) allRivals() (byMatrix [][]rivals, few bool) {
	if len(g.links) > mostConeLinks {
		return nil, false
	}
	byMatrix = make([][]rivals, len(g.matrices))
	between, steps, paths := map[[2]int32]rivals{}, 0, 0
	visited := make([]bool, len(g.out))
	var extend func(site, end int32, so linkSet, found rivals) rivals
	extend = func(site, end int32, so linkSet, found rivals) rivals {
		if steps++; site == end {
			return append(found, so)
		}
		visited[site] = true
		for _, a := range g.out[site] {
			if !visited[a.other] && steps < 1000*mostPaths {
				found = extend(a.other, end, so|1<<a.link, found)
			}
		}
		visited[site] = false
		return found
	}
	for _, group := range g.groups {
		for site, rate := range group.sent {
			if rate == 0 {
				continue
			}
			ends := [2]int32{int32(site), group.destination}
			if between[ends] == nil {
				between[ends] = extend(ends[0], ends[1], 0, nil)
				paths += len(between[ends]) - 1
			}
			byMatrix[group.matrix] = append(byMatrix[group.matrix], between[ends])
		}
		for _, path := range group.paths {
			for i, site := range path.sites[:len(path.sites)-1] {
				var parallel rivals
				for _, a := range g.out[site] {
					if a.other == path.sites[i+1] {
						parallel = append(parallel, 1<<a.link)
					}
				}
				byMatrix[group.matrix] = append(byMatrix[group.matrix], parallel)
			}
		}
	}
	return byMatrix, paths <= mostPaths && steps < 1000*mostPaths
}

// contests returns each distinct choice between paths that some state has, over the built links.
// Traffic splits over the next hops of a demand's shortest paths, so those settle its routing.
func (g *graph) contests(byMatrix [][]rivals, built linkSet) (contests []rivals) {
	for _, s := range g.states {
		up := built
		for _, link := range s.down {
			up &^= 1 << link
		}
		for _, paths := range byMatrix[s.matrix] {
			if paths = slices.DeleteFunc(slices.Clone(paths), func(p linkSet) bool { return p&^up != 0 }); len(paths) > 1 {
				slices.Sort(paths)
				contests = append(contests, paths)
			}
		}
	}
	slices.SortFunc(contests, slices.Compare)
	return slices.CompactFunc(contests, slices.Equal)
}
