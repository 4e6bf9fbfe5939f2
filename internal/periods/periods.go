// Package periods holds what optimizing, analyzing and simulating a plan have in common:
// finding the periods that are alike, and making one result of theirs.
package periods

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Distinct returns the periods that are the first with their traffic, and for each period
// the place in that list of the one that stands for it. Unless also is nil, periods are alike
// only if it gives them the same text too.
func Distinct(plan *model.Plan, also func(k int) string) (firsts, placeOf []int) {
	places := map[string]int{}
	placeOf = make([]int, len(plan.Periods))
	var key []byte
	for k := range plan.Periods {
		if key = appendTraffic(key[:0], &plan.Periods[k]); also != nil {
			key = append(key, also(k)...)
		}
		place, known := places[string(key)]
		if !known {
			place, places[string(key)], firsts = len(firsts), len(firsts), append(firsts, k)
		}
		placeOf[k] = place
	}
	return firsts, placeOf
}

// appendTraffic writes all that a period changes. Names hold no NUL, so that can end each.
func appendTraffic(key []byte, p *model.Period) []byte {
	add := func(kind byte, value float64, scv *float64, names ...string) {
		key = binary.LittleEndian.AppendUint64(append(key, kind), math.Float64bits(value))
		if scv != nil {
			key = fmt.Append(key, *scv)
		}
		for _, name := range names {
			key = append(append(key, 0), name...)
		}
		key = append(key, 0, 0)
	}
	add('*', p.Scale, nil)
	for _, s := range p.Traffic.Sources {
		add('s', s.Rate, s.SCV, s.Flow, s.Node)
	}
	for _, d := range p.Traffic.Demands {
		add('d', d.Rate, d.SCV, d.Name, d.From, d.To)
		add('p', float64(d.Priority), nil, d.Path...)
	}
	for _, t := range p.ServiceTimes {
		add('t', t.Time, nil, t.Node, t.Flow)
	}
	return key
}

// All returns the index of every period.
func All(plan *model.Plan) []int {
	all := make([]int, len(plan.Periods))
	for k := range all {
		all[k] = k
	}
	return all
}

// Each calls do for each of some periods, on all cores, and returns the error of the
// earliest that has one. A fault of the model names its period.
func Each(ctx context.Context, plan *model.Plan, some []int, do func(i int) error) error {
	var failure struct {
		sync.Mutex
		at  int
		err error
	}
	stopped := parallel.For(ctx, len(some), func(_, i int) {
		if err := do(i); err != nil {
			failure.Lock()
			defer failure.Unlock()
			if failure.err == nil || i < failure.at {
				failure.at, failure.err = i, err
			}
		}
	})
	if problems, ofModel := errors.AsType[model.Problems](failure.err); ofModel {
		for i := range problems {
			problems[i].Cause += ", in period " + plan.Periods[some[failure.at]].Name
		}
	}
	if failure.err != nil {
		return failure.err
	}
	return stopped
}

// Spread returns one result for each period, given those of the distinct ones.
func Spread(distinct []*result.Result, placeOf []int) []*result.Result {
	each := make([]*result.Result, len(placeOf))
	for k, place := range placeOf {
		each[k] = distinct[place]
	}
	return each
}

// Capacities returns the sizes that each period is evaluated at: those of the design's period
// of its name, or the same for all where the design has no periods.
func Capacities(plan *model.Plan, design []result.Period, otherwise map[string]model.Capacity) ([]map[string]model.Capacity, error) {
	byName := make(map[string]*result.Period, len(design))
	for i := range design {
		byName[design[i].Name] = &design[i]
	}
	all := make([]map[string]model.Capacity, len(plan.Periods))
	for k, p := range plan.Periods {
		switch sized := byName[p.Name]; {
		case len(design) == 0:
			all[k] = otherwise
		case sized == nil || sized.Cost == nil:
			return nil, model.Problems{{Place: "plan.periods", Cause: "the design has no capacities for the period " + p.Name,
				Remedy: "use a design that was made for these periods, or optimize again"}}
		default:
			all[k] = sized.Capacities()
		}
	}
	return all, nil
}
