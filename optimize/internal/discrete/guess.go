package discrete

import (
	"context"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/discrete/branch"
	"github.com/headroom/headroom/optimize/internal/discrete/domain"
)

// Covers say so little of a constraint over many resources that they lead to no good design.
// So the search first runs on estimates of the constraints that have no cut. That proves
// nothing, but each design that it finds is checked like any other.

// Each round is a short search, since an estimate is not worth an exact one.
const guessRounds, guessNodes, guessGap = 40, 2000, 1e-4

// guess looks for designs, and ignores the bounds that it comes by. Estimates are good
// only near where they were made, so each round stays near the best design so far.
func (s *search) guess() {
	for range guessRounds {
		ctx, interrupt := context.WithCancel(s.ctx)
		o, before := s.newOracle(ctx), s.Cost
		o.guessing, o.interrupt = true, interrupt
		p := o.program()
		p.Gap, p.MaxNodes = max(p.Gap, guessGap), guessNodes
		if s.Sizes != nil {
			near, _ := s.Set.Violated(ctx, s.Sizes, 0.3)
			p.Rows = append(append(p.Rows, o.separate(near, s.Sizes, p.Guide)...), o.stayNear(p.Guide))
		}
		branch.Solve(ctx, p)
		interrupt()
		if o.refineDomains(); s.exhausted() || s.Cost >= before*(1-guessGap) && !o.choseRelaxed {
			return
		}
	}
}

// stayNear returns a constraint that allows the columns next to those given, and others with
// much the same spare capacity.
func (o *oracle) stayNear(columns []int) (row branch.Row) {
	for i, d := range o.Domains {
		spare := func(k int) float64 { return d.Columns[k].Size.Capacity() - d.Peak }
		terms := make([]float64, len(d.Columns))
		for k := range terms {
			if ratio := spare(k) / spare(columns[i]); (ratio < 1/1.5 || ratio > 1.5) && (k < columns[i]-1 || k > columns[i]+1) {
				terms[k] = 1
			}
		}
		row.Entries = append(row.Entries, branch.Entry{Item: i, Terms: terms})
	}
	return row
}

// estimate takes a constraint for the sum of what each resource does to it alone. That is
// measured one column to either side, and goes on in proportion to the mean time of a visit.
type estimate branch.Row

func (e estimate) tabulate([]*domain.Domain) branch.Row { return branch.Row(e) }

func (o *oracle) estimate(con *constraint.Constraint, at []station.Size) inequality {
	sizes := slices.Clone(at)
	ratio := func() float64 { return math.Exp(min(con.Excess(sizes, nil), 10)) }
	here := ratio()
	e := estimate{Limit: 1 - here}
	for _, i := range resourcesOf(con) {
		terms := visitTimes(con, i, o.Domains[i], at[i])
		for _, sign := range []float64{-1, 1} {
			nearest := -1
			for k, change := range terms {
				if sign*change > 0 && (nearest < 0 || sign*change < sign*terms[nearest]) {
					nearest = k
				}
			}
			if nearest < 0 || o.ctx.Err() != nil {
				continue
			}
			sizes[i] = typical(o.Domains[i].Columns[nearest])
			factor := max(0, (ratio()-here)/terms[nearest])
			for k := range terms {
				if sign*terms[k] > 0 {
					terms[k] *= factor
				}
			}
		}
		sizes[i] = at[i]
		e.Entries = append(e.Entries, branch.Entry{Item: i, Terms: terms})
	}
	return e
}

// typical returns the size by which a column is estimated.
func typical(c domain.Column) station.Size {
	if c.Single {
		return c.Size
	}
	return c.Top
}

// visitTimes returns, for each column of a resource's domain, by how much the visits
// to its queues in a row take longer than at a given size.
func visitTimes(con *constraint.Constraint, resource int, d *domain.Domain, size station.Size) []float64 {
	times := make([]float64, len(d.Columns))
	for _, queue := range con.Queues {
		if int(queue.Resource) != resource {
			continue
		}
		visit := station.Term{Wait: 1, Service: queue.Load.Work / queue.Load.Arrivals}
		now := visit.At(queue.At(size)).Value
		for k, c := range d.Columns {
			times[k] += visit.At(queue.At(typical(c))).Value - now
		}
	}
	return times
}
