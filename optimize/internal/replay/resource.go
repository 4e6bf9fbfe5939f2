package replay

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/sim"
)

// resource is what can be bought of a node or link, and the work that it is offered.
type resource struct {
	*catalog.Tariff
	system *network.System
	loads  []load
	// idle says that no job comes, and yields that it need not serve all that is offered:
	// it sheds, or lies behind a queue that does.
	idle, yields bool
}

// load is the work a second at one queue in one case.
type load struct {
	c     *network.Case
	queue int32
	work  float64
}

func newResources(trials *sim.Trials) []resource {
	sys := trials.Design.Set.System
	all := make([]resource, len(sys.Resources))
	for i := range all {
		all[i] = resource{Tariff: &trials.Design.Tariffs[i], system: sys, idle: sys.Peaks[i] == 0, yields: sys.Resources[i].Sheds()}
	}
	for i, c := range sys.Cases {
		for q, work := range trials.Work[i] {
			if r := &all[sys.Queues[q].Resource]; c.Loads[q].Arrivals > 0 {
				// Jobs may be so rare that the draws have none.
				r.loads = append(r.loads, load{c, int32(q), cmp.Or(work, c.Loads[q].Work)})
				r.yields = r.yields || c.Thinned(int32(q))
			}
		}
	}
	return all
}

func (r *resource) isFree() bool    { return !r.idle && !r.PureDelay() && !r.Listed() && !r.Pinned() }
func (r *resource) isStepped() bool { return !r.idle && r.Stepped() }

// saturation returns the rate at which the busiest queue would just keep up, with the counts
// of a size. It is +Inf where a case leaves nothing in service.
func (r *resource) saturation(counts station.Size) (rate float64) {
	for _, l := range r.loads {
		rate = max(rate, l.work/r.system.InService(l.c, l.queue, counts.WithRate(1)).Capacity())
	}
	return rate
}

// leastShare is the share of its work below which a resource that yields is not sized.
const leastShare = 1e-6

// floor returns the least rate that keeps to max_utilization, with the counts of a size.
func (r *resource) floor(counts station.Size) float64 {
	if r.yields {
		return leastShare * r.saturation(counts)
	}
	return r.saturation(counts) / r.system.Network.UtilizationCap() * (1 + 1e-12)
}

// allows reports whether a size can be bought, and keeps to max_utilization.
func (r *resource) allows(size station.Size) bool {
	return size.Rate*(1+tolerance) >= r.floor(size) && r.Misfit(size) == ""
}

// clamp returns a size with the nearest rate to the one given that a free resource may have.
func (r *resource) clamp(size station.Size, rate float64) station.Size {
	return size.WithRate(min(max(rate, r.floor(size), r.MinRate), r.MaxRate, catalog.Endless))
}

// speed is a size's rate over its saturation.
func (r *resource) speed(size station.Size) float64 { return size.Rate / r.saturation(size) }

// fit returns a cheap size of at least the given speed, or else the one that comes nearest.
func (r *resource) fit(speed float64) station.Size {
	if !r.yields {
		speed = max(speed, (1+1e-12)/r.system.Network.UtilizationCap())
	}
	switch {
	case r.idle && r.MayBeIdle:
		return r.Fewest()
	case r.PureDelay(), r.idle && r.Misfit(r.Fewest().WithRate(r.MinRate)) == "":
		return r.Fewest().WithRate(r.MinRate)
	case len(r.Options) > 0:
		return r.fitOption(speed)
	}
	size := r.fitCounts(r.Fewest().WithRate(min(r.MaxRate, catalog.Endless)), r.MaxServers, speed)
	if size = r.clamp(size, speed*r.saturation(size)); len(r.Modules) == 0 || r.Pinned() {
		return size
	}
	if rate, _, found := r.RoundUp(size.Rate); found {
		return size.WithRate(rate)
	}
	below, _ := r.StepDown(size.WithRate(size.Rate * (1 + 2*catalog.Apart)))
	return below
}

func (r *resource) fitOption(speed float64) station.Size {
	best := r.Fewest()
	for i, size := range r.OptionSizes() {
		size = r.fitCounts(size, size.Servers, speed)
		own, other := min(r.speed(size), speed), min(r.speed(best), speed)
		if i == 0 || own > other || !(own < other) && r.Cost(size) < r.Cost(best) {
			best = size
		}
	}
	return best
}

// fitCounts returns a size with the fewest replicas, and then the fewest servers, that have a speed.
func (r *resource) fitCounts(size station.Size, mostServers int, speed float64) station.Size {
	fewestServers := size.Servers
	size.Replicas = r.MinReplicas + sort.Search(r.MaxReplicas-r.MinReplicas, func(more int) bool {
		return r.speed(station.Size{Rate: size.Rate, Servers: mostServers, Replicas: r.MinReplicas + more}) >= speed
	})
	size.Servers += sort.Search(mostServers-fewestServers, func(more int) bool {
		return r.speed(station.Size{Rate: size.Rate, Servers: fewestServers + more, Replicas: size.Replicas}) >= speed
	})
	return size
}

// nearOptions is how many other options a resource tries in one move.
const nearOptions = 12

// neighbours returns the sizes that are one step from a stepped resource's. A free rate
// keeps its speed.
func (r *resource) neighbours(size station.Size) []station.Size {
	var near []station.Size
	speed := r.speed(size)
	for _, by := range [...]int{-1, 1} {
		servers, replicas := size, size
		servers.Servers, replicas.Replicas = size.Servers+by, size.Replicas+by
		if len(r.Options) == 0 && servers.Servers > 0 {
			near = append(near, servers)
		}
		if r.MinReplicas < r.MaxReplicas && replicas.Replicas > 0 {
			near = append(near, replicas)
			if replicas.Servers = (size.Servers*size.Replicas + replicas.Replicas - 1) / replicas.Replicas; len(r.Options) == 0 {
				near = append(near, replicas)
			}
		}
	}
	for i := range near {
		if r.isFree() {
			near[i] = r.clamp(near[i], speed*r.saturation(near[i]))
		}
	}
	var options []station.Size
	for _, option := range r.OptionSizes() {
		option = r.fitCounts(option, option.Servers, speed)
		if options = append(options, option); option.Replicas > r.MinReplicas {
			option.Replicas--
			options = append(options, option)
		}
	}
	distance := func(option station.Size) float64 { return math.Abs(math.Log(r.speed(option) / speed)) }
	slices.SortStableFunc(options, func(a, b station.Size) int { return cmp.Compare(distance(a), distance(b)) })
	near = append(near, options[:min(len(options), nearOptions+1)]...)
	if len(r.Modules) > 0 && !r.Pinned() {
		if down, found := r.StepDown(size); found {
			near = append(near, down)
		}
		if up, _, found := r.RoundUp(size.Rate * (1 + 1e-6)); found {
			near = append(near, size.WithRate(up))
		}
	}
	return r.distinct(size, near)
}

// strides returns the neighbours, and some sizes further off, which spare a pool of hundreds
// of servers from being walked one by one.
func (r *resource) strides(size station.Size) []station.Size {
	sizes := r.neighbours(size)
	for _, factor := range [...]float64{0.6, 0.85, 0.96, 1.04, 1.2, 2} {
		if !r.isFree() {
			sizes = append(sizes, r.fit(factor*r.speed(size)))
		}
	}
	return r.distinct(size, sizes)
}

// distinct keeps one of each allowed size but the present one.
func (r *resource) distinct(present station.Size, sizes []station.Size) (kept []station.Size) {
	for _, size := range sizes {
		if size != present && !slices.Contains(kept, size) && r.allows(size) {
			kept = append(kept, size)
		}
	}
	return kept
}
