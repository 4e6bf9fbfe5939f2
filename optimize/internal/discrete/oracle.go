package discrete

import (
	"context"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/discrete/branch"
	"github.com/headroom/headroom/optimize/internal/discrete/domain"
)

// oracle judges the choices of one program, whose items are the resources and whose
// columns are those of the menus as they stand.
type oracle struct {
	*search
	ctx context.Context
	// guessing allows rows that are mere estimates.
	guessing bool

	// interrupt, if not nil, breaks the run off so that the menus can be refined.
	interrupt context.CancelFunc
	// leanedOn lists, by resource, the columns of choices that looked better than they are.
	leanedOn  [][]int
	flattered bool // one of those choices has a step that is a run of sizes
	solves    int  // calls of SetRates
}

func (s *search) newOracle(ctx context.Context) *oracle {
	return &oracle{search: s, ctx: ctx, leanedOn: make([][]int, len(s.Menus))}
}

func (o *oracle) program() branch.Program {
	p := branch.Program{Items: make([]branch.Item, len(o.Menus)), Oracle: o, Best: o.Cost, Gap: o.Gap}
	for i, m := range o.Menus {
		it := &p.Items[i]
		it.Cost, it.Step = make([]float64, len(m.Columns)), make([]int, len(m.Columns))
		for k := range m.Columns {
			it.Cost[k], it.Step[k] = m.Columns[k].Cost, m.Columns[k].Step
		}
		if o.Sizes != nil {
			p.Guide = append(p.Guide, m.Nearest(o.Sizes[i]))
		}
	}
	p.Rows = o.tabulateKnown()
	return p
}

// Probe looks for rows at the sizes that lie between the columns of a mix.
func (o *oracle) Probe(mix [][]branch.Share) []branch.Row {
	sizes, columns := make([]station.Size, len(mix)), make([]int, len(mix))
	for i, shares := range mix {
		sizes[i], columns[i] = between(o.Menus[i], shares), shares[0].Column
	}
	violated, _ := o.Set.Violated(o.ctx, sizes, 1+constraint.Tolerance)
	var rows []branch.Row
	for _, reading := range violated {
		if o.known.whole[reading.ID] || o.ctx.Err() != nil {
			continue
		}
		// Tangents never run out, so only those that cut the mix well off are taken.
		if l := o.lessonFrom(o.Set.Row(reading.ID), sizes, columns); l != nil {
			if row := l.tabulate(o.Menus); o.known.whole[reading.ID] || excess(row, mix) > 1e-4 {
				o.keep(l)
				rows = append(rows, row)
			}
		}
	}
	return rows
}

// between returns a size whose wait is about the average of the shares' waits.
func between(m *domain.Menu, shares []branch.Share) station.Size {
	heaviest, wait := shares[0], 0.0
	for _, share := range shares {
		size := m.Columns[share.Column].Size
		if wait += share.Weight / (size.Rate*float64(size.Servers) - m.Peak); share.Weight > heaviest.Weight {
			heaviest = share
		}
	}
	size := m.Columns[heaviest.Column].Size
	if len(shares) > 1 {
		size.Rate = (m.Peak + 1/wait) / float64(size.Servers)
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
