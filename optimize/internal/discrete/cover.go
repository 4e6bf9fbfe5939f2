package discrete

import (
	"slices"

	"github.com/headroom/headroom/internal/heap"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/discrete/branch"
	"github.com/headroom/headroom/optimize/internal/discrete/domain"
)

// cover is the inequality from a constraint that some sizes miss: no design can have each
// of its resources at a size that is declared no better for it. If it is empty, no design
// meets the constraint.
type cover struct {
	con      *constraint.Constraint
	ceilings []ceiling
}

// ceiling is one resource's size in a cover, and its queues by their place in the constraint.
type ceiling struct {
	resource int
	queues   []int
	size     station.Size
}

// includes reports whether no size of a column does better than a ceiling's.
func (c cover) includes(top ceiling, d *domain.Domain, column int) bool {
	low, _ := d.Span(column)
	return d.Columns[column].Top.Within(top.size) &&
		!slices.ContainsFunc(top.queues, func(k int) bool { return !c.con.BestAtTop(k, low, top.size) })
}

func (c cover) tabulate(domains []*domain.Domain) branch.Row {
	row := branch.Row{Limit: float64(len(c.ceilings) - 1)}
	for _, top := range c.ceilings {
		d := domains[top.resource]
		terms := make([]float64, len(d.Columns))
		for k := range terms {
			if c.includes(top, d, k) {
				terms[k] = 1
			}
		}
		row.Entries = append(row.Entries, branch.Entry{Item: top.resource, Terms: terms})
	}
	return row
}

// coverFor returns a cover that rules out a choice of columns, or nil if the constraint gives
// none. It raises the resources for as long as the constraint is still missed, the cheapest
// first, so that every way out of the cover is dear.
func (o *oracle) coverFor(con *constraint.Constraint, columns []int) inequality {
	c, sizes := cover{con, ceilingsOf(con)}, make([]station.Size, len(columns))
	var next heap.Heap[raise]
	for j := range c.ceilings {
		top := &c.ceilings[j]
		d, column := o.Domains[top.resource], columns[top.resource]
		top.size = d.Columns[column].Top
		if !c.includes(*top, d, column) {
			return nil
		}
		sizes[top.resource] = top.size
		next.Push(0, raise{top, column, 0})
	}
	if !con.ClearlyMisses(sizes) {
		return nil
	}
	for next.Len() > 0 && o.ctx.Err() == nil {
		r := next.Pop()
		i, before := r.top.resource, r.top.size
		listed := o.Domains[i].Columns
		k := min(r.column+r.stride, len(listed)-1)
		r.top.size = before.Join(listed[k].Top)
		sizes[i] = r.top.size
		if stillCovers := sizes[i] == before || c.includes(*r.top, o.Domains[i], columns[i]) && con.ClearlyMisses(sizes); stillCovers {
			r.column, r.stride = k, 1+(k-columns[i])/2
		} else {
			r.top.size, sizes[i], r.stride = before, before, r.stride/2
		}
		if r.stride > 0 && r.column+1 < len(listed) {
			next.Push(listed[r.column+1].Cost-listed[columns[i]].Cost, r)
		}
	}
	return c
}

// raise is the next try at a ceiling: stride columns on from the one reached.
type raise struct {
	top            *ceiling
	column, stride int
}

// ceilingsOf returns a ceiling without a size for each resource that a constraint depends on.
func ceilingsOf(con *constraint.Constraint) []ceiling {
	var ceilings []ceiling
	place := map[int32]int{}
	for k, queue := range con.Queues {
		at, seen := place[queue.Resource]
		if !seen {
			at, place[queue.Resource] = len(ceilings), len(ceilings)
			ceilings = append(ceilings, ceiling{resource: int(queue.Resource)})
		}
		ceilings[at].queues = append(ceilings[at].queues, k)
	}
	return ceilings
}
