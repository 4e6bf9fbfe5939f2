package discrete

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/discrete/branch"
	"github.com/headroom/headroom/optimize/internal/discrete/domain"
)

// tangent is a percentile's [constraint.Tangent] as an inequality.
type tangent struct {
	con *constraint.Constraint
	*constraint.Tangent
	// terms remembers, by queue and size, what takes a pass over many paths.
	terms []map[station.Size]float64
}

// tangentAt returns a percentile's tangent at a mix of sizes for each resource, or nil.
func (o *oracle) tangentAt(con *constraint.Constraint, mixes func(resource int32) constraint.Mix) *tangent {
	t, has := con.Tangent(mixes, func(resource int32) station.Size { return o.Domains[resource].Fewest() })
	if !has {
		return nil
	}
	return &tangent{con, t, make([]map[station.Size]float64, len(con.Queues))}
}

func (t *tangent) term(k int, size station.Size) float64 {
	term, known := t.terms[k][size]
	if !known {
		if t.terms[k] == nil {
			t.terms[k] = map[station.Size]float64{}
		}
		term = t.Term(k, size)
		t.terms[k][size] = term
	}
	return term
}

// cutsOff reports whether the mixes break the inequality by enough to move a relaxation.
func (t *tangent) cutsOff(mixes func(resource int32) constraint.Mix) bool {
	sum := 0.0
	for k, queue := range t.con.Queues {
		for _, portion := range mixes(queue.Resource) {
			sum += portion.Share * t.term(k, portion.Size)
		}
	}
	return sum > t.Limit*(1+1e-3)
}

// tabulate gives each column the term of its largest size. A size between two knots takes
// a blend of theirs, which is the term of a blend of two sizes that are both no smaller.
func (t *tangent) tabulate(domains []*domain.Domain) branch.Row {
	return tabulate(t.con.Queues, t.Limit, domains, func(k int, d *domain.Domain, terms []float64) {
		for c, column := range d.Columns {
			if low, _ := d.Span(c); t.con.BestAtTop(k, low, column.Top) {
				terms[c] += t.term(k, column.Top)
			} else {
				terms[c] = math.Inf(-1)
			}
		}
	})
}

// mostTangentProbes is how many rounds of tangents one program gets. They never run out, and
// after a few it gains more to drop and refine sizes, or to branch.
const mostTangentProbes = 5

// pulls returns how far towards the incumbent to take a tangent, in the order in which to try.
// The relaxation's answers jump from one extreme to another, and a tangent there says little
// of the designs that matter (in-out separation, after Ben-Ameur and Neto).
func (o *oracle) pulls(probing bool) []float64 {
	if probing && o.Sizes != nil {
		return []float64{0.6, 0}
	}
	return []float64{0}
}

// unmixed returns a design as mixes of one size each.
func unmixed(sizes []station.Size) func(int32) constraint.Mix {
	return func(resource int32) constraint.Mix { return constraint.Mix{{Share: 1, Size: sizes[resource]}} }
}

// blended returns the mixes with a share of the incumbent added.
func (o *oracle) blended(mixes func(int32) constraint.Mix, share float64) func(int32) constraint.Mix {
	if share == 0 {
		return mixes
	}
	return func(resource int32) constraint.Mix {
		mix := mixes(resource)
		for i := range mix {
			mix[i].Share *= 1 - share
		}
		return append(mix, constraint.Portion{Share: share, Size: o.Sizes[resource]})
	}
}

// touchIncumbent adds the tangents at the incumbent, which are the best there are if that is the optimum.
func (s *search) touchIncumbent() {
	if s.Sizes == nil || !s.Set.HasPercentiles() {
		return
	}
	o := s.newOracle(s.ctx, proving, nil)
	near, _ := s.Set.Violated(s.ctx, s.Sizes, 0.8)
	for _, reading := range near {
		if t := o.tangentAt(s.Set.Constraint(reading.ID), unmixed(s.Sizes)); t != nil {
			o.keep(t)
		}
	}
}
