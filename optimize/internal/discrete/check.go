package discrete

import (
	"encoding/binary"
	"hash/fnv"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/discrete/branch"
	"github.com/headroom/headroom/optimize/internal/discrete/domain"
)

// maxFutile ends a search whose free rates cannot be proven. It could then only go
// through every choice of steps until time ran out, and still prove nothing.
const maxFutile = 200

// Check evaluates the design that a choice of columns stands for.
func (o *oracle) Check(columns []int) branch.Verdict {
	sizes, single := make([]station.Size, len(columns)), true
	for i, k := range columns {
		c := &o.Domains[i].Columns[k]
		sizes[i], single = c.Size, single && c.Single
	}
	key := o.fingerprint(columns)
	v := branch.Verdict{Cost: math.Inf(1)}
	var judged bool
	if v.Bound, judged = o.judged[key]; !judged {
		if v, judged = o.judge(sizes, columns, single); judged {
			o.judged[key] = v.Bound
		}
	}
	if len(v.Rows) == 0 && !single {
		o.choseRelaxed = true
		o.markForRefining(columns)
	}
	if needsRefining := o.choseRelaxed || o.solves >= o.patience; needsRefining && o.mode != relaxing {
		o.interrupt()
	}
	return v
}

// judge reports whether its verdict's bound is the last word on the choice's steps.
func (o *oracle) judge(sizes []station.Size, columns []int, single bool) (_ branch.Verdict, final bool) {
	v := branch.Verdict{Cost: math.Inf(1), Bound: math.Inf(-1)}
	violated, err := o.Set.Violated(o.ctx, sizes, 1+constraint.Tolerance)
	if err != nil {
		return v, false
	}
	if len(violated) == 0 && o.allowed(sizes) && o.confirms(sizes) {
		v.Cost = o.updateIncumbent(sizes)
	}
	exact := len(o.pool.exact)
	v.Rows = o.separate(violated, sizes, columns)
	switch {
	case o.FreeRates && (len(o.pool.exact) > exact || o.ctx.Err() != nil):
		return v, false
	case o.FreeRates:
		o.setRates(&v, sizes, columns, single)
	case single:
		v.Bound = v.Cost
	}
	return v, o.ctx.Err() == nil
}

// maxUnconfirmed ends a search on a relaxation that keeps offering designs which fail in truth.
const maxUnconfirmed = 3000

// confirms reports whether a design that meets the problem's constraints is a real one.
func (s *search) confirms(sizes []station.Size) bool {
	if s.Confirm == nil || s.Confirm(sizes) {
		return true
	}
	if s.unconfirmed++; s.unconfirmed == maxUnconfirmed {
		s.finish()
	}
	return false
}

// setRates completes a verdict with the best free rates for a choice of steps.
func (o *oracle) setRates(v *branch.Verdict, sizes []station.Size, columns []int, single bool) {
	cutoff := 0.0
	if o.Sizes != nil {
		cutoff = o.cutoff()
	}
	design, bound := o.SetRates(o.ctx, sizes, cutoff)
	o.solves++
	o.markForRefining(columns)
	if design != nil {
		if o.confirms(design) {
			v.Cost = min(v.Cost, o.updateIncumbent(design))
		}
		binding, _ := o.Set.Violated(o.ctx, design, 0.999)
		v.Rows = append(v.Rows, o.separate(binding, design, columns)...)
	}
	if !single {
		return
	}
	if v.Bound = bound; bound < o.cutoff() && o.mode != guessing {
		if o.futile++; o.futile >= maxFutile {
			o.finish()
		}
	}
}

func (o *oracle) markForRefining(columns []int) {
	for i, k := range columns {
		if !slices.Contains(o.toRefine[i], k) {
			o.toRefine[i] = append(o.toRefine[i], k)
		}
	}
}

// refineDomains refines around the columns that looked better than they are. It ends the oracle's use.
func (o *oracle) refineDomains() {
	for i := 0; i < len(o.Domains) && o.search.ctx.Err() == nil; i++ {
		o.Domains[i].Revise(nil, 0, domain.Focus{Used: o.toRefine[i], Reach: o.reach, Fineness: o.fineness})
	}
}

// fingerprint names a choice of steps, and outlives changes to the domains.
type fingerprint [16]byte

func (o *oracle) fingerprint(columns []int) fingerprint {
	data := make([]byte, 0, 32*len(columns))
	for i, k := range columns {
		low, high := o.Domains[i].Span(k)
		for _, size := range []station.Size{low, high} {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(size.Rate))
			data = binary.LittleEndian.AppendUint32(data, uint32(size.Servers))
			data = binary.LittleEndian.AppendUint32(data, uint32(size.Replicas))
		}
	}
	hash := fnv.New128a()
	hash.Write(data)
	return fingerprint(hash.Sum(nil))
}
