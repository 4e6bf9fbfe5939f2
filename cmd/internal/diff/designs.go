package diff

import (
	"math"
	"reflect"

	"github.com/headroom/headroom/model/result"
)

// Resize is a resource whose size, cost or weight differs between two designs.
type Resize struct {
	Name   string `json:"name"`
	Action Action `json:"action"`
	// Before and After are nil where a design lacks the resource.
	Before     *result.Resource `json:"before"`
	After      *result.Resource `json:"after"`
	CostChange float64          `json:"cost_change"`
}

func compareDesigns(before, after *result.Result) []Resize {
	var resized []Resize
	pair(before.Resources, after.Resources, func(r *result.Resource) string { return r.Name }, func(was, is *result.Resource) {
		switch {
		case was == nil:
			resized = append(resized, Resize{is.Name, Added, nil, is, is.Cost})
		case is == nil:
			resized = append(resized, Resize{was.Name, Removed, was, nil, -was.Cost})
		case !alike(was, is) || reweighted(was, is):
			resized = append(resized, Resize{is.Name, Changed, was, is, is.Cost - was.Cost})
		}
	})
	return resized
}

// alike overlooks the last digits, in which two solves of one model may differ.
func alike(a, b *result.Resource) bool {
	near := func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*math.Abs(x) }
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
