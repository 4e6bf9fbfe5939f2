package discrete

import (
	"context"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/discrete/branch"
	"github.com/headroom/headroom/optimize/internal/discrete/domain"
)

// oracle judges the choices of one program, whose items are the resources and whose
// columns are those of the domains as they stand.
type oracle struct {
	*search
	ctx  context.Context
	mode mode

	// interrupt breaks a tree search off so that the domains can be refined.
	interrupt context.CancelFunc
	// toRefine lists, by resource, the columns of choices that looked better than they are.
	toRefine     [][]int
	choseRelaxed bool // one of those choices has a step that is a run of sizes
	probes       int  // calls of Probe
	solves       int  // calls of SetRates
}

// mode says what an oracle's program is solved for.
type mode int

const (
	// relaxing solves the linear relaxation alone.
	relaxing mode = iota
	// guessing searches a tree for designs, on inequalities that may be mere estimates.
	guessing
	// proving searches a tree on valid inequalities.
	proving
)

func (s *search) newOracle(ctx context.Context, m mode, interrupt context.CancelFunc) *oracle {
	return &oracle{search: s, ctx: ctx, mode: m, interrupt: interrupt, toRefine: make([][]int, len(s.Domains))}
}

func (o *oracle) program() branch.Program {
	p := branch.Program{Items: make([]branch.Item, len(o.Domains)), Oracle: o, Best: o.Cost, Gap: o.Gap}
	for i, d := range o.Domains {
		it := &p.Items[i]
		it.Cost, it.Step = make([]float64, len(d.Columns)), make([]int, len(d.Columns))
		for k := range d.Columns {
			it.Cost[k], it.Step[k] = d.Columns[k].Cost, d.Columns[k].Segment
		}
		if o.Sizes != nil {
			p.Guide = append(p.Guide, d.Nearest(o.Sizes[i]))
		}
	}
	p.Rows = o.tabulatePool()
	return p
}

// Probe looks for constraints at the sizes that lie between the columns of a mix.
func (o *oracle) Probe(mix [][]branch.Share) []branch.Row {
	sizes, columns := make([]station.Size, len(mix)), make([]int, len(mix))
	for i, shares := range mix {
		sizes[i], columns[i] = between(o.Domains[i], shares), shares[0].Column
	}
	violated, _ := o.Set.Violated(o.ctx, sizes, 1+constraint.Tolerance)
	mixes := func(resource int32) (sizes constraint.Mix) {
		for _, share := range mix[resource] {
			sizes = append(sizes, constraint.Portion{Share: share.Weight, Size: o.Domains[resource].Columns[share.Column].Top})
		}
		return sizes
	}
	o.probes++
	var rows []branch.Row
	for _, reading := range violated {
		if o.pool.exact[reading.ID] || o.ctx.Err() != nil {
			continue
		}
		// Tangents never run out, so only those that cut the mix well off are taken.
		for _, l := range o.inequalitiesFrom(o.Set.Constraint(reading.ID), sizes, columns, mixes, true) {
			if row := l.tabulate(o.Domains); o.pool.exact[reading.ID] || excess(row, mix) > leastViolation(l) {
				o.keep(l)
				rows = append(rows, row)
			}
		}
	}
	return rows
}

// between returns a size whose wait is about the average of the shares' waits.
func between(d *domain.Domain, shares []branch.Share) station.Size {
	heaviest, wait := shares[0], 0.0
	for _, share := range shares {
		size := d.Columns[share.Column].Size
		if wait += share.Weight / (size.Capacity() - d.Saturation); share.Weight > heaviest.Weight {
			heaviest = share
		}
	}
	size := d.Columns[heaviest.Column].Size
	if len(shares) > 1 {
		size = size.WithCapacity(d.Saturation + 1/wait)
	}
	return size
}

func excess(row branch.Row, mix [][]branch.Share) float64 {
	sum := -row.Limit
	for _, e := range row.Entries {
		for _, share := range mix[e.Item] {
			sum += share.Weight * e.Terms[share.Column]
		}
	}
	return sum
}

// leastViolation is by how much a mix must break an inequality for it to be kept. A tangent
// is in units of probability, and the others in shares of their limit.
func leastViolation(l inequality) float64 {
	if t, is := l.(*tangent); is {
		return 1e-3 * t.Limit
	}
	return 1e-4
}
