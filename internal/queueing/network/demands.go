package network

import (
	"context"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/model"
)

// keptStates bounds the memory of rerouted chains, at about 32 bytes a state.
var keptStates = 16 << 20

// way is what demands with one routing have in common: a destination or a fixed path.
type way struct {
	destination int32
	// sources are the sites that send to the destination in any case.
	sources []int32
	path    []string
}

// bundle is the demands of one traffic matrix that go one way with one priority.
type bundle struct {
	bundleKey
	streams []Stream
	// bursts are those of the streams, with no group yet.
	bursts []Burst
}

type bundleKey struct{ way, priority int }

// demandIndex numbers the flows and ways of all traffic matrices.
type demandIndex struct {
	*backbone
	ways   []way
	byEnd  map[int32]int
	byPath map[string]int
	// flows is made when a second matrix needs it.
	flows map[string]int32
}

// addDemands gives each case a group for each way that its demands go. Cases
// share the streams of a matrix, and the routing of every way that their
// failures do not touch.
func (b *backbone) addDemands(ctx context.Context, cases []model.Case) error {
	index := demandIndex{backbone: b, byEnd: map[int32]int{}, byPath: map[string]int{}}
	type matrixKey struct {
		network     *model.Network
		failedSites string
	}
	keyOf := func(c model.Case) matrixKey { return matrixKey{c.Network, joined(c.FailedSites)} }
	matrices := map[matrixKey][]bundle{}
	failures := [][]string{nil}
	failureOf := map[string]int{"": 0}
	for _, c := range cases {
		if _, known := matrices[keyOf(c)]; !known {
			matrices[keyOf(c)] = index.bundles(demandsIn(c), len(matrices) == 0)
		}
		if key := joined(c.Down); key != "" && failureOf[key] == 0 {
			failureOf[key] = len(failures)
			failures = append(failures, c.Down)
		}
	}
	routed, err := b.routeAll(ctx, index.ways, failures)
	if err != nil {
		return err
	}
	for i, c := range cases {
		groups := slices.Grow(b.Cases[i].Groups, len(matrices[keyOf(c)]))
		for _, bundle := range matrices[keyOf(c)] {
			for _, burst := range bundle.bursts {
				burst.Group = len(groups)
				b.Cases[i].Bursts = append(b.Cases[i].Bursts, burst)
			}
			group := b.withPriority(routed[failureOf[joined(c.Down)]][bundle.way], bundle.priority)
			group.Streams = bundle.streams
			groups = append(groups, group)
		}
		b.Cases[i].Groups = groups
	}
	return nil
}

// demandsIn returns a case's demands, less those that start or end at a failed site.
func demandsIn(c model.Case) []model.Demand {
	if len(c.FailedSites) == 0 {
		return c.Network.Demands
	}
	return slices.DeleteFunc(slices.Clone(c.Network.Demands), func(d model.Demand) bool {
		return slices.Contains(c.FailedSites, d.From) || slices.Contains(c.FailedSites, d.To)
	})
}

func joined(names []string) string { return strings.Join(names, "\x00") }

func (x *demandIndex) bundles(demands []model.Demand, first bool) []bundle {
	var bundles []bundle
	position, heedsPriority := map[bundleKey]int{}, x.heedsPriority()
	bits := 8 * x.Network.PacketSize
	if first {
		x.Flows = slices.Grow(x.Flows, len(demands))
	}
	for i := range demands {
		d := &demands[i]
		flow := x.flow(Flow{Name: d.Name, Unit: bits}, first)
		if d.Rate == 0 {
			continue
		}
		key := bundleKey{way: x.wayOf(d)}
		if heedsPriority {
			key.priority = d.Priority
		}
		at, known := position[key]
		if !known {
			at, position[key] = len(bundles), len(bundles)
			bundles = append(bundles, bundle{bundleKey: key})
		}
		if isBursty(d.SCV) {
			bundles[at].bursts = append(bundles[at].bursts, Burst{Stream: len(bundles[at].streams), SCV: *d.SCV})
		}
		bundles[at].streams = append(bundles[at].streams, Stream{Flow: flow, site: x.site(d.From), Rate: d.Rate / bits})
	}
	for _, b := range bundles {
		w := &x.ways[b.way]
		w.sources = slices.Grow(w.sources, len(b.streams))
		for _, stream := range b.streams {
			w.sources = append(w.sources, stream.site)
		}
		if !first || heedsPriority {
			slices.Sort(w.sources)
			w.sources = slices.Compact(w.sources)
		}
	}
	return bundles
}

// flow returns the number of a demand. Those of the first matrix are all new.
func (x *demandIndex) flow(f Flow, first bool) int32 {
	if !first {
		if x.flows == nil {
			x.flows = make(map[string]int32, len(x.Flows))
			for i, known := range x.Flows {
				x.flows[known.Name] = int32(i)
			}
		}
		if id, known := x.flows[f.Name]; known {
			return id
		}
		x.flows[f.Name] = int32(len(x.Flows))
	}
	x.Flows = append(x.Flows, f)
	return int32(len(x.Flows) - 1)
}

func (x *demandIndex) wayOf(d *model.Demand) int {
	if len(d.Path) > 0 {
		return intern(x.byPath, joined(d.Path), &x.ways, way{path: d.Path})
	}
	end := x.site(d.To)
	return intern(x.byEnd, end, &x.ways, way{destination: end})
}

func intern[K comparable](index map[K]int, key K, ways *[]way, w way) int {
	at, known := index[key]
	if !known {
		at, index[key] = len(*ways), len(*ways)
		*ways = append(*ways, w)
	}
	return at
}

// routeAll returns a group without streams for each set of failures and each way.
// The first set is the empty one.
func (b *backbone) routeAll(ctx context.Context, ways []way, failures [][]string) ([][]Group, error) {
	routed := make([][]Group, len(failures))
	for i := range routed {
		routed[i] = make([]Group, len(ways))
	}
	down := b.outages(failures)
	keep := len(failures)*len(ways)*len(b.sites) <= 2*keptStates // a failure touches about half the ways
	return routed, parallel.For(ctx, len(ways), func(_, w int) {
		intact, around := b.route(&ways[w], down[0].marks)
		used := make([]bool, len(b.Visits))
		for _, label := range intact.Chain.Labels {
			used[label] = true
		}
		for f, failed := range down {
			switch {
			case !slices.ContainsFunc(failed.arcs, func(a failedArc) bool { return used[a.queue] }):
				routed[f][w].routing = intact
			case keep:
				routed[f][w].routing = around(failed)(nil)
			default:
				routed[f][w].reroute = around(failed)
			}
		}
	})
}

// route returns a way's intact routing, and the means to make it under any outage.
func (b *backbone) route(w *way, noneDown []bool) (intact *Routing, around func(outage) func(*Routing) *Routing) {
	if w.path == nil {
		t := b.newTree(w, noneDown)
		return t.intact, t.around
	}
	return b.along(w.path, noneDown), func(failed outage) func(*Routing) *Routing {
		return func(*Routing) *Routing { return b.along(w.path, failed.marks) }
	}
}

// outage is the arcs of some failed links, as a list and as marks on their queues.
type outage struct {
	arcs  []failedArc
	marks []bool
}

type failedArc struct {
	tail int32
	arc
}

func (b *backbone) outages(failures [][]string) []outage {
	arcsOf := map[string][]failedArc{}
	for tail := 0; tail < len(b.out) && len(failures) > 1; tail++ {
		for _, a := range b.out[tail] {
			name := b.Resources[b.Queues[a.queue].Resource].Name
			arcsOf[name] = append(arcsOf[name], failedArc{int32(tail), a})
		}
	}
	outages := make([]outage, len(failures))
	for i, links := range failures {
		outages[i].marks = make([]bool, len(b.Queues))
		for _, link := range links {
			outages[i].arcs = append(outages[i].arcs, arcsOf[link]...)
		}
		for _, a := range outages[i].arcs {
			outages[i].marks[a.queue] = true
		}
	}
	return outages
}
