package optimize

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// bestFigureTime is the most time spent on the best figures that targets in conflict can reach.
const bestFigureTime = 5 * time.Second

// refusal describes an outcome without a design.
func (j job) refusal(ctx context.Context, outcome problem.Outcome) *result.Result {
	r := evaluate.Blank(j.Set.System)
	if r.Status = result.Unknown; !outcome.Infeasible() {
		advice := "loosen a target or raise a cap"
		if ctx.Err() != nil {
			advice = "allow more time with --time-limit"
		}
		r.Warnings = append(r.Warnings, "No design was found, and none is ruled out; "+advice+".")
		return r
	}
	if r.Status = result.Infeasible; j.verdictOnly {
		return r
	}
	if overloaded := j.overloaded(context.WithoutCancel(ctx)); len(overloaded) > 0 {
		// Each is a conflict by itself, so the others go in a warning.
		r.Conflict = overloaded[:1]
		var others []string
		for _, c := range overloaded[1:] {
			others = append(others, c.Resource)
		}
		if len(others) > 0 {
			r.Warnings = append(r.Warnings, "The cap is also below the traffic at "+evaluate.Some(others)+".")
		}
		return r
	}
	j.report(Progress{Stage: "finding the conflict"})
	targets := j.conflicting(ctx)
	if ctx.Err() != nil {
		r.Warnings = append(r.Warnings, "Time ran out while the conflict was narrowed down, so it may list more targets than it needs.")
	}
	ctx, cancel := context.WithTimeout(ctx, bestFigureTime)
	defer cancel()
	for _, t := range targets {
		r.Conflict = append(r.Conflict, j.targetConflict(ctx, t, targets))
	}
	j.qualify(r, targets)
	return r
}

// overloaded lists the resources that cannot carry their traffic whatever the targets.
func (j job) overloaded(ctx context.Context) []result.Conflict {
	sys := j.Set.System
	if sys.DependsOnSizes() {
		lightest, err := j.Set.Relaxed(ctx, among(nil))
		if err != nil {
			return nil
		}
		sys = lightest.System
	}
	var conflicts []result.Conflict
	units, limit := readable.UnitsOf(sys.Network), sys.Network.UtilizationCap()
	for i, peak := range sys.Peaks {
		t, name, link := &j.Tariffs[i], sys.Resources[i].Name, sys.IsLink(int32(i))
		largest := t.Largest()
		saturation := sys.Saturation(i, largest)
		var reason string
		switch {
		case math.IsInf(saturation, 1) && !slices.ContainsFunc(t.OptionSizes(), carries(sys, i, t)):
			reason = "nothing of " + name + " is left in service after `lose` and `shrinkage`; allow it more servers or replicas"
		case saturation > largest.Rate*limit*(1+1e-12) && !slices.ContainsFunc(t.OptionSizes(), carries(sys, i, t)):
			reason = fmt.Sprintf("%s must carry %s%s, but can serve at most %s, and max_utilization is %g; %s", name, units.Rate(peak, link, readable.Figure),
				peakCase(sys, int32(i), peak), units.Rate(peak*largest.Rate/saturation, link, readable.Figure), limit, howToEnlarge(t, link))
		case !t.Offers(saturation / limit):
			reason = "nothing in the catalog of " + name + " carries its traffic and lies between its least and its highest rate; widen them"
		default:
			continue
		}
		conflicts = append(conflicts, result.Conflict{Resource: name, Reason: reason})
	}
	return conflicts
}

// carries returns a test of whether an option can keep to max_utilization. After absences
// the one that serves most need not be the largest.
func carries(sys *network.System, resource int, t *catalog.Tariff) func(station.Size) bool {
	return func(option station.Size) bool {
		option.Replicas = t.MaxReplicas
		return sys.Saturation(resource, option) <= option.Rate*sys.Network.UtilizationCap()*(1+1e-12)
	}
}

// howToEnlarge says how a resource that is too small could be made larger.
func howToEnlarge(t *catalog.Tariff, link bool) string {
	switch {
	case t.MinReplicas > 0 && t.MaxReplicas < model.MaxServers:
		return "allow it more replicas"
	case len(t.Options) > 0:
		return "add a larger option"
	case t.MaxServers == model.MaxServers:
		return fmt.Sprintf("that is with %d servers, the most there can be, so check the unit of its traffic", model.MaxServers)
	case t.MinServers < t.MaxServers:
		return "allow it more servers"
	case t.MinRate < t.MaxRate:
		return "raise its max_rate"
	case link:
		return "its rate is pinned, so raise that, or give it modules or a cost instead"
	}
	return "its rate is pinned, so give it more servers, or `servers: auto` to have them chosen"
}

// peakCase names the scenario in which a resource has its peak, unless that is the base.
func peakCase(sys *network.System, resource int32, peak float64) string {
	first, _ := slices.BinarySearchFunc(sys.Queues, resource, func(q network.Queue, r int32) int { return int(q.Resource - r) })
	for _, c := range sys.Cases {
		for q := first; q < len(sys.Queues) && sys.Queues[q].Resource == resource; q++ {
			if c.Loads[q].Work == peak && c.Name != model.BaseScenario {
				return " in scenario " + c.Name
			} else if c.Loads[q].Work == peak {
				return ""
			}
		}
	}
	return ""
}

// attempt looks for any design that meets some of a set's targets.
func (j job) attempt(ctx context.Context, set *constraint.Set, targets []int) problem.Outcome {
	p := problem.New(set, j.Tariffs, among(targets))
	return j.search(ctx, p, j.startSizes(), nil, true)
}

// conflicting drops targets, many at a time at first, for as long as the rest
// provably cannot hold together.
func (j job) conflicting(ctx context.Context) []int {
	targets := make([]int, len(j.Set.Targets))
	for i := range targets {
		targets[i] = i
	}
	for chunk := len(targets) / 2; chunk > 0; chunk /= 2 {
		for end := len(targets); end > 0 && ctx.Err() == nil; end -= chunk {
			rest := slices.Delete(slices.Clone(targets), max(0, end-chunk), end)
			if len(rest) == 0 {
				continue
			}
			if outcome := j.attempt(ctx, j.Set, rest); outcome.Infeasible() {
				targets = rest
			}
		}
	}
	return targets
}

func (j job) targetConflict(ctx context.Context, target int, all []int) result.Conflict {
	t, units := j.Set.Targets[target].Target, readable.UnitsOf(j.Set.System.Network)
	c := result.Conflict{Target: &target, Reason: units.Target(t) + " cannot be at most " + units.Metric(t.Metric, t.Limit, readable.Stated)}
	var others []string
	for _, other := range all {
		if other != target {
			others = append(others, "#"+strconv.Itoa(other))
		}
	}
	if len(others) > 0 {
		c.Reason += " together with " + evaluate.Some(others)
	}
	best, sizes, proven := j.bestFigure(ctx, target, all)
	if sizes == nil {
		return c
	}
	if !proven {
		c.Reason += "; the best that was found is " + units.Against(t.Metric, best, t.Limit)
		return c
	}
	c.Best = &best
	c.Reason += "; the best that can be reached is " + units.Against(t.Metric, best, t.Limit)
	if capped := j.atLargest(ctx, j.Set.WithLimit(target, best), all, sizes); len(capped) > 0 {
		c.Reason += ", with no more to be had of " + evaluate.Some(capped)
	}
	if varied := j.variedService(t); len(varied) > 0 {
		c.Reason += "; service time at " + evaluate.Some(varied) + " is taken to be exponential, and alone varies more than that; " +
			"if it is steadier, say so with scv, as in `scv: 0.25`"
	}
	return c
}

// variedService names the nodes at which one service alone breaks a limit on the spread
// of delay, only because their scv was left at 1. An exponential time of mean m has the
// standard deviation m, and the p-th quantile −m·ln(1−p).
func (j job) variedService(t model.Target) (names []string) {
	means := 1.0
	if t.Metric == model.Delay && t.Percentile > 0 {
		means = -math.Log1p(-t.Percentile / 100)
	} else if t.Metric != model.Jitter {
		return nil
	}
	n := j.Set.System.Network
	for i := range n.Nodes {
		node, mean := &n.Nodes[i], 1/j.Tariffs[i].Largest().Rate
		if node.SCV == nil && means*mean > t.Limit && (t.Node == "" || model.Match(t.Node, node.Name)) {
			names = append(names, node.Name)
		}
	}
	return names
}

// atLargest names the resources that are as large as they can be, among those
// that some targets press on.
func (j job) atLargest(ctx context.Context, set *constraint.Set, targets []int, sizes []station.Size) []string {
	tight, _ := set.Only(among(targets)).Violated(ctx, sizes, 0.999)
	pressed := make([]bool, len(sizes))
	for _, reading := range tight {
		for _, queue := range set.Constraint(reading.ID).Queues {
			pressed[queue.Resource] = true
		}
	}
	var names []string
	for i, size := range sizes {
		if t := &j.Tariffs[i]; pressed[i] && !t.PureDelay() && size.Capacity() >= 0.999*t.Largest().Capacity() {
			names = append(names, set.System.Resources[i].Name)
		}
	}
	return names
}

func among(targets []int) func(*constraint.Target) bool {
	return func(t *constraint.Target) bool {
		_, found := slices.BinarySearch(targets, int(t.Index))
		return found
	}
}

// bestFigure returns the tightest limit on one target that leaves a design, and
// that design. It returns no design if time runs out before it is within 1%.
// proven says that a limit 3% tighter is ruled out, which is as close as a rough percentile allows.
func (j job) bestFigure(ctx context.Context, target int, all []int) (best float64, sizes []station.Size, proven bool) {
	// No design was found at the limit fails, and there is none at ruledOut.
	fails := j.Set.Targets[target].Limit
	ruledOut := fails
	best = math.Inf(1)
	for factor := 2.0; best > fails*(1+1e-7); factor *= factor {
		limit := math.Sqrt(fails) * math.Sqrt(best)
		if sizes == nil {
			limit = fails * factor
		}
		if math.IsInf(limit, 1) {
			break
		}
		if outcome := j.attempt(ctx, j.Set.WithLimit(target, limit), all); outcome.Sizes != nil {
			best, sizes = limit, outcome.Sizes
		} else if outcome.Infeasible() {
			fails, ruledOut = limit, limit
		} else if ctx.Err() != nil {
			break
		} else {
			fails = limit
		}
	}
	if ctx.Err() != nil && best > fails*1.01 {
		return 0, nil, false
	}
	return best, sizes, best <= ruledOut*1.03
}

// qualify gives a conflict the weakest accuracy among its targets. A bound that
// cannot be met proves nothing about the figure below it.
func (j job) qualify(r *result.Result, targets []int) {
	j.Sizes = make([]station.Size, len(j.Tariffs))
	for i := range j.Sizes {
		j.Sizes[i] = j.Tariffs[i].Largest()
	}
	j.Set = j.Set.Only(among(targets))
	rows, _, _ := j.Targets(context.Background())
	for _, row := range rows {
		r.Accuracy = r.Accuracy.Weaker(row.Accuracy)
		if row.Accuracy == result.UpperBound && r.Status == result.Infeasible {
			r.Status = result.Unknown
			r.Warnings = append(r.Warnings, fmt.Sprintf("Target #%d is sized by an upper bound, and only that bound is known to be out of reach; `analyze` gives the exact figure on a small network.", row.Index))
		}
	}
}
