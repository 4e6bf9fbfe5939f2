package diff

import (
	"cmp"
	"math"
	"reflect"

	"github.com/headroom/headroom/model/result"
)

// Resize is a resource whose size, cost or weight differs between two designs.
type Resize struct {
	Name string `json:"name"`
	// Period is set where both designs are plans. CostChange is then in what it pays.
	Period string `json:"period,omitempty"`
	Action Action `json:"action"`
	// Before and After are nil where a design lacks the resource.
	Before     *result.Resource `json:"before"`
	After      *result.Resource `json:"after"`
	CostChange float64          `json:"cost_change"`
}

func compareDesigns(before, after *result.Result) []Resize {
	if len(before.Periods) == 0 || len(after.Periods) == 0 {
		return compareHoldings("", paidInFull(before.Resources), paidInFull(after.Resources))
	}
	var resized []Resize
	pair(before.Periods, after.Periods, func(p *result.Period) string { return p.Name }, func(was, is *result.Period) {
		none := &result.Period{}
		resized = append(resized, compareHoldings(cmp.Or(is, was).Name, cmp.Or(was, none).Resources, cmp.Or(is, none).Resources)...)
	})
	return resized
}

func paidInFull(resources []result.Resource) []result.Holding {
	holdings := make([]result.Holding, len(resources))
	for i, r := range resources {
		holdings[i] = result.Holding{Resource: r, Paid: r.Cost}
	}
	return holdings
}

func compareHoldings(period string, before, after []result.Holding) (resized []Resize) {
	pair(before, after, func(h *result.Holding) string { return h.Name }, func(was, is *result.Holding) {
		switch {
		case was == nil:
			resized = append(resized, Resize{is.Name, period, Added, nil, &is.Resource, is.Paid})
		case is == nil:
			resized = append(resized, Resize{was.Name, period, Removed, &was.Resource, nil, -was.Paid})
		case !alike(&was.Resource, &is.Resource) || !near(was.Paid, is.Paid) || reweighted(&was.Resource, &is.Resource):
			resized = append(resized, Resize{is.Name, period, Changed, &was.Resource, &is.Resource, is.Paid - was.Paid})
		}
	})
	return resized
}

func near(x, y float64) bool { return math.Abs(x-y) <= 1e-9*math.Abs(x) }

// alike overlooks the last digits, in which two solves of one model may differ.
func alike(a, b *result.Resource) bool {
	return near(a.Rate, b.Rate) && near(a.Cost, b.Cost) && a.Kind == b.Kind && a.Option == b.Option &&
		reflect.DeepEqual(a.Servers, b.Servers) && reflect.DeepEqual(a.Replicas, b.Replicas) &&
		(len(a.Modules)+len(b.Modules) == 0 || reflect.DeepEqual(a.Modules, b.Modules))
}

// reweighted reports whether two designs give a link different weights. One that chose none has today's.
func reweighted(a, b *result.Resource) bool {
	was, is := weightBeside(a, b), weightBeside(b, a)
	return was != nil && is != nil && *was != *is
}

func weightBeside(r, other *result.Resource) *float64 {
	switch {
	case r == nil:
		return nil
	case r.LinkChoice != nil:
		return r.Weight
	case other != nil && other.LinkChoice != nil:
		return other.WeightToday
	}
	return nil
}
