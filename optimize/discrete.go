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
	found := discrete.Run(ctx, discrete.Problem{Set: p.Coupled, Domains: domains, SetRates: setRates}, options)
	outcome := problem.Outcome{Sizes: found.Sizes, Cost: found.Cost, Bound: found.Bound}
	if found.Sizes == nil || anyDesign {
		return outcome
	}
	if found.FreeRates && ctx.Err() == nil {
		// Without a cutoff, the rates are polished and their prices exact.
		rated.Cost = math.Inf(1)
		setRates(ctx, found.Sizes, 0)
	}
	if rated.Cost <= found.Cost*(1+1e-12) {
		outcome, outcome.Bound = rated, found.Bound
	}
	addBindingSteps(ctx, p, &outcome, found.Missed)
	return outcome
}

// domainsOf lists what can be bought of each resource. It returns nil if ctx ends.
func domainsOf(ctx context.Context, p *problem.Problem) []*domain.Domain {
	domains, scratch := make([]*domain.Domain, len(p.Tariffs)), make([]station.Size, len(p.Tariffs))
	for i := range domains {
		if ctx.Err() != nil {
			return nil
		}
		ranges, allowed := map[[2]int]problem.Range{}, map[station.Size]bool{}
		allows := func(size station.Size) bool {
			if _, seen := allowed[size]; !seen {
				allowed[size] = p.Allows(i, size, scratch)
			}
			return allowed[size]
		}
		rates := func(fewest, servers int) (least, most float64) {
			r, seen := ranges[[2]int{fewest, servers}]
			if !seen {
				r = p.RangeOver(i, fewest, servers, scratch)
				ranges[[2]int{fewest, servers}] = r
			}
			if r.Empty() {
				return math.Inf(1), 0
			}
			return r.Low, r.High
		}
		domains[i] = domain.New(domain.Resource{Tariff: &p.Tariffs[i], Peak: p.Peaks[i], MaxUtilization: p.Coupled.System.Network.UtilizationCap(), Rates: rates, Allows: allows})
	}
	return domains
}
