package optimize

import (
	"context"
	"math"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/continuous"
	"github.com/headroom/headroom/optimize/internal/discrete"
	"github.com/headroom/headroom/optimize/internal/discrete/domain"
	"github.com/headroom/headroom/optimize/internal/problem"
)

// searchSteps is job.search where some resource has options, modules or a choice of servers.
func (j job) searchSteps(ctx context.Context, p *problem.Problem, start, incumbent []station.Size, anyDesign bool) problem.Outcome {
	domains := domainsOf(ctx, p)
	if domains == nil {
		return problem.Outcome{}
	}
	options := discrete.Options{Gap: j.Gap, Start: start, Incumbent: incumbent, AnyDesign: anyDesign}
	if !anyDesign {
		options.Progress = func(cost, bound float64) { j.report(Progress{Stage: "searching", Cost: cost, LowerBound: bound}) }
	}
	// rated is the cheapest design whose free rates were set, with their prices.
	rated := problem.Outcome{Cost: math.Inf(1)}
	setRates := func(ctx context.Context, sizes []station.Size, cutoff float64) ([]station.Size, float64) {
		outcome := continuous.Solve(ctx, p, sizes, continuous.Options{Gap: j.Gap / 2, AnyDesign: anyDesign, Cutoff: cutoff})
		if outcome.Sizes != nil && outcome.Cost < rated.Cost {
			rated = outcome
		}
		return outcome.Sizes, outcome.Bound
	}
	found := discrete.Run(ctx, discrete.Problem{Set: p.Coupled, Domains: domains, SetRates: setRates, Confirm: p.Confirm}, options)
	outcome := problem.Outcome{Sizes: found.Sizes, Cost: found.Cost, Bound: found.Bound}
	if found.Sizes == nil || anyDesign {
		return outcome
	}
	if found.FreeRates && ctx.Err() == nil {
		// Without a cutoff, the rates are polished and their prices exact.
		rated.Cost = math.Inf(1)
		setRates(ctx, found.Sizes, 0)
	}
	if rated.Cost <= found.Cost*(1+1e-12) && (p.Confirm == nil || p.Confirm(rated.Sizes)) {
		outcome, outcome.Bound = rated, found.Bound
	}
	addBindingSteps(ctx, p, &outcome, found.Missed)
	return outcome
}

// tangentGap is about as close as the tangents to percentiles can prove a free rate.
const tangentGap = 2e-3

// boundByTangents bounds the cost of a problem with free rates, near a design of it. Only the
// relaxation over domains has the cuts that hold for every kind of percentile.
func boundByTangents(ctx context.Context, p *problem.Problem, design []station.Size) float64 {
	domains := domainsOf(ctx, p)
	if domains == nil {
		return 0
	}
	options := discrete.Options{Gap: tangentGap, Incumbent: design, BoundOnly: true}
	alreadySet := func(context.Context, []station.Size, float64) ([]station.Size, float64) { return nil, 0 }
	return discrete.Run(ctx, discrete.Problem{Set: p.Coupled, Domains: domains, SetRates: alreadySet}, options).Bound
}

// domainsOf lists what can be bought of each resource. It returns nil if ctx ends.
func domainsOf(ctx context.Context, p *problem.Problem) []*domain.Domain {
	sys := p.Coupled.System
	domains, scratch := make([]*domain.Domain, len(p.Tariffs)), make([]station.Size, len(p.Tariffs))
	for i := range domains {
		if ctx.Err() != nil {
			return nil
		}
		r := domain.Resource{Tariff: &p.Tariffs[i], Peak: p.Peaks[i], MaxUtilization: sys.Network.UtilizationCap()}
		if !sys.Resources[i].Sheds() {
			r.Saturation = r.Peak
		}
		r.MayAllow = remembered(func(low, top station.Size) bool { return p.MayAllow(i, low, top, scratch) })
		rangeOver := remembered(func(fewest, most station.Size) problem.Range { return p.RangeOver(i, fewest, most, scratch) })
		r.Rates = func(fewest, most station.Size) (low, high float64) {
			rates := rangeOver(fewest.WithRate(0), most.WithRate(0))
			if rates.Empty() {
				return math.Inf(1), 0
			}
			return rates.Low, rates.High
		}
		domains[i] = domain.New(r)
	}
	return domains
}

// remembered returns a function of two sizes that works each answer out once.
func remembered[T any](answer func(low, top station.Size) T) func(low, top station.Size) T {
	known := map[[2]station.Size]T{}
	return func(low, top station.Size) T {
		found, seen := known[[2]station.Size{low, top}]
		if !seen {
			found = answer(low, top)
			known[[2]station.Size{low, top}] = found
		}
		return found
	}
}
