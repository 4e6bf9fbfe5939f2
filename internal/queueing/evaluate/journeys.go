package evaluate

import (
	"context"
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model/result"
)

// Journeys works out the figures of routes in the base case, one chain at a time.
type Journeys struct {
	exactness            *constraint.Exactness
	hops, wait, delay    total
	adds                 []total
	means, distributions constraint.Inexact
	store                figures
}

// total is an amount that adds up along a route.
type total struct {
	name    string
	amounts constraint.Amounts
	constraint.Totals
}

// Journeys prepares the figures of each kind of visit.
func (d Design) Journeys() *Journeys {
	sys := d.Set.System
	j := &Journeys{exactness: constraint.NewExactness(sys, sys.Cases[0], d.Sizes)}
	constraint.Times(sys, sys.Cases[0], d.Sizes, &j.wait.amounts, &j.delay.amounts, true)
	j.hops.amounts.PerVisit = make([]constraint.Moments, len(sys.Visits))
	for label, visit := range sys.Visits {
		if visit.Queue != network.NoQueue {
			j.hops.amounts.PerVisit[label].Mean = 1
		}
		for _, added := range visit.Adds {
			at := slices.IndexFunc(j.adds, func(t total) bool { return t.name == added.Name })
			if at < 0 {
				at = len(j.adds)
				j.adds = append(j.adds, total{name: added.Name, amounts: constraint.Amounts{PerVisit: make([]constraint.Moments, len(sys.Visits))}})
			}
			j.adds[at].amounts.PerVisit[label].Mean = added.Value
		}
	}
	return j
}

// Solve works out the totals on a route's chain, whose labels must be the system's.
func (j *Journeys) Solve(r *network.Route) {
	j.hops.Solve(r.Chain, &j.hops.amounts, false)
	j.wait.Solve(r.Chain, &j.wait.amounts, false)
	j.delay.Solve(r.Chain, &j.delay.amounts, true)
	for i := range j.adds {
		j.adds[i].Solve(r.Chain, &j.adds[i].amounts, true)
	}
	j.means, j.distributions = j.exactness.InexactMeans(r), j.exactness.InexactDistributions(r, false)
}

// From returns the figures of jobs that start by one of the entries of the chain last solved.
func (j *Journeys) From(entries []chain.Move) result.Journey {
	journey := result.Journey{
		Hops: j.store.of(j.hops.Mean(entries)), Wait: j.store.of(j.wait.Mean(entries)),
		Delay: j.store.of(j.delay.Mean(entries)), Jitter: j.store.of(j.delay.Deviation(entries)),
		Accuracy: j.distributions.From(entries), MeanAccuracy: j.means.From(entries),
	}
	if len(j.adds) > 0 {
		journey.Adds = make(map[string]result.Spread, len(j.adds))
	}
	for i := range j.adds {
		journey.Adds[j.adds[i].name] = result.Spread{Mean: j.adds[i].Mean(entries), Deviation: j.adds[i].Deviation(entries)}
	}
	return journey
}

// flows describes each flow that has traffic in the base case, in the model's order.
func (d Design) flows(ctx context.Context) ([]result.Flow, error) {
	sys, journeys := d.Set.System, d.Journeys()
	rows, base := make([]result.Flow, len(sys.Flows)), sys.Cases[0]
	for g := range base.Groups {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		routing := base.Groups[g].Routing()
		if !sys.Sheds {
			journeys.Solve(&network.Route{Chain: routing.Chain, Visits: sys.Visits})
		}
		for _, stream := range base.Groups[g].Streams {
			flow, entries := sys.Flows[stream.Flow], routing.Entries(stream)
			if len(entries) == 0 {
				continue
			}
			if sys.Sheds { // each stream's served jobs then have a chain of their own
				served := base.Served(sys.StreamRoute(routing, stream))
				journeys.Solve(&served)
				entries = served.Entries
			}
			rows[stream.Flow] = result.Flow{Name: flow.Name, Rate: stream.Rate * flow.Unit, Journey: journeys.From(entries)}
		}
	}
	return slices.DeleteFunc(rows, func(f result.Flow) bool { return f.Rate == 0 }), nil
}
