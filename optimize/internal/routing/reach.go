package routing

import (
	"context"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
)

// Some targets are out of reach of every layout, whatever is bought.

// tooFar reports whether latency alone breaks a limit on some demand's delay, on whichever path.
func (x *relaxation) tooFar(ctx context.Context) bool {
	f := &x.finders[0]
	for s := 0; s < len(x.states) && x.anyDelays && ctx.Err() == nil; s++ {
		sure := make([]bool, len(x.network.Targets))
		for i := range x.cases {
			for t, applies := range x.profiles[x.profileOf[i]].targets {
				sure[t] = sure[t] || applies && x.certain[i] && x.stateOf[i] == int32(s) && x.network.Targets[t].Metric == model.Delay
			}
		}
		f.setLengths(x.graph, &x.states[s], func(link, _ int32) float64 { return x.links[link].latency })
		for _, g := range x.groupsIn(&x.states[s]) {
			if g.limits == nil {
				continue
			}
			f.measure(g.destination)
			for _, site := range f.order {
				broken := func(t int32) bool { return sure[t] && f.distance[site]*forgiven > x.network.Targets[t].Limit }
				if slices.ContainsFunc(g.limits[site], broken) {
					return true
				}
			}
		}
	}
	return false
}

// cutsOffTooMuch reports whether a limit on loss is broken by what a failure cuts off even with all
// the links. No layout cuts off less. It reports false if ctx ends first.
func (x *relaxation) cutsOffTooMuch(ctx context.Context) bool {
	if !slices.ContainsFunc(x.network.Targets, func(t model.Target) bool { return t.Metric == model.Loss }) {
		return false
	}
	sys, err := network.NewAt(ctx, x.network, network.AllLinks(x.network))
	if err != nil || !slices.ContainsFunc(sys.Cases, func(c *network.Case) bool { return c.LostDemands > 0 }) {
		return false
	}
	set, err := constraint.NewSet(ctx, sys)
	if err != nil {
		return false
	}
	sure := slices.Clone(x.certain)
	for i, c := range sys.Cases {
		sure[i] = sure[i] || c.LostDemands > 0 && x.isBridge(x.cases[i].Cut)
	}
	for t := range set.Targets {
		target := &set.Targets[t]
		broken := func(id constraint.ID) bool {
			return sure[id.Case] && x.profiles[x.profileOf[id.Case]].targets[t] && set.CutOff(id)*forgiven > target.Limit
		}
		if target.Metric == model.Loss && slices.ContainsFunc(set.IDs(target), broken) {
			return true
		}
	}
	return false
}

// isBridge reports whether the base case loses traffic without some links, so that every layout has one of them.
func (x *relaxation) isBridge(links []string) bool {
	f, loads := &x.finders[0], make([]float64, len(x.resourceOf))
	carriedWithout := func(down []int32) (sources int) {
		s := state{matrix: x.states[0].matrix, down: down}
		f.setLengths(x.graph, &s, func(_, _ int32) float64 { return 1 })
		for _, g := range x.groupsIn(&s) {
			f.send(&g, loads, func(_, _ int32, _ float64) { sources++ })
		}
		return sources
	}
	return carriedWithout(x.linksNamed(links)) < carriedWithout(nil)
}
