package routing

import (
	"context"
	"math"
	"slices"
	"time"
)

// The lower bound over all layouts, and why it is true.
//
// Take any design, under any layout. Let y[l] be the capacity that link l needs for the limits on
// utilization alone: the greatest load of either direction in any case, over the limit there.
//
//  1. The link has at least that capacity, so it costs at least price[l](y[l]), the least that
//     any size from y[l] up costs. Other targets only ask for more. An idle link has y[l] = 0.
//  2. The design carries all the traffic that all the links together would. So y meets each
//     inequality Σ term[l](y[l]) ≥ 1 that is built here: tolls.go and cuts.go prove their own.
//  3. Adding λ·(1 − Σ term), for any λ ≥ 0, then adds nothing positive, and so
//
//     cost of the links ≥ Σ λ + Σ over links of the minimum over y of (price[l](y) − Σ λ·term[l](y)).
//
//  4. Each minimum is no less than that over the price's corners. On a step the price is flat and
//     every term rises, so the least is at the step's end. Between other corners the price is
//     concave, and the terms are linear or flat, so the least is at one of the two.
//  5. The nodes cost at least the price of the traffic that no routing spares them.
//
// How well the multipliers λ and the tolls are chosen decides how strong the bound is, and never
// whether it holds. Where a queue sheds, loads are not what routing brings, and every y counts as 0.

// inequality says that the links' terms sum to 1 or more. A term has a value for each of its link's corners.
type inequality struct {
	links []int32
	terms [][]float64
}

// lowerBound returns a cost that no design beats under any layout, or +Inf if there is none.
// It heeds capacities and limits on utilization. Other targets only add to the cost.
func lowerBound(ctx context.Context, c *costs) float64 {
	x := newRelaxation(c)
	ends := x.trafficAtSites(ctx)
	cuts := x.siteCuts(ends)
	if x.tooFar(ctx) || x.cutsOffTooMuch(ctx) || slices.ContainsFunc(cuts, x.tooNarrow) {
		return math.Inf(1)
	}
	var all []inequality
	var multipliers []float64
	forTolls := ctx
	if deadline, limited := ctx.Deadline(); limited { // the ascent needs time too
		var cancel context.CancelFunc
		forTolls, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	for i, m := range x.metrics(forTolls) {
		if m.least > 0 {
			all = append(all, x.newInequality(x.everyLink(), m.least, func(link int32, capacity float64) float64 { return m.perUnit[link] * capacity }))
			if multipliers = append(multipliers, 0); i == 0 {
				multipliers[0] = m.least
			}
		}
	}
	for _, cut := range cuts {
		all = append(all, x.roundings(cut)...)
	}
	if least := x.linksToConnect(); least > 0 {
		all = append(all, x.newInequality(x.everyLink(), least, inUse))
	}
	multipliers = append(multipliers, make([]float64, len(all)-len(multipliers))...)
	return x.nodeCosts(ends) + x.ascend(ctx, all, multipliers)
}

func (x *relaxation) everyLink() (links []int32) {
	for link := range int32(len(x.links)) {
		links = append(links, link)
	}
	return links
}

func inUse(int32, float64) float64 { return 1 }

// newInequality tabulates Σ term(link, capacity) ≥ least. An idle link adds nothing.
func (x *relaxation) newInequality(links []int32, least float64, term func(link int32, capacity float64) float64) inequality {
	q := inequality{links: links}
	for _, link := range links {
		corners := x.corners[x.resourceOfLink(link)]
		values := make([]float64, len(corners))
		for k := 1; k < len(corners); k++ {
			values[k] = term(link, corners[k].capacity) / least
		}
		q.terms = append(q.terms, values)
	}
	return q
}
