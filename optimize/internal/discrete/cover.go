package discrete

import (
	"github.com/headroom/headroom/internal/heap"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/optimize/internal/discrete/branch"
	"github.com/headroom/headroom/optimize/internal/discrete/domain"
)

// cover is the inequality from a monotone constraint that some sizes miss: at least one of its
// resources must have a higher rate or more servers. If it is empty, none can help.
type cover []ceiling

type ceiling struct {
	resource int
	size     station.Size
}

func within(size, top station.Size) bool { return size.Rate <= top.Rate && size.Servers <= top.Servers }

func (c cover) tabulate(domains []*domain.Domain) branch.Row {
	row := branch.Row{Limit: float64(len(c) - 1)}
	for _, member := range c {
		columns := domains[member.resource].Columns
		terms := make([]float64, len(columns))
		for k := range columns {
			if within(columns[k].Top, member.size) {
				terms[k] = 1
			}
		}
		row.Entries = append(row.Entries, branch.Entry{Item: member.resource, Terms: terms})
	}
	return row
}

// coverFor returns a cover that rules out a choice of columns, or nil if the constraint gives
// none. It raises the resources for as long as the constraint is still missed, the cheapest
// first, so that every way out of the cover is dear.
func (o *oracle) coverFor(con *constraint.Constraint, columns []int) inequality {
	sizes, resources := make([]station.Size, len(columns)), resourcesOf(con)
	var next heap.Heap[raise]
	for _, i := range resources {
		sizes[i] = o.Domains[i].Columns[columns[i]].Top
		next.Push(0, raise{i, columns[i], 0})
	}
	missed := func() bool { return !con.Holds(sizes) }
	if o.Set.Targets[con.Target].Percentile > 0 {
		// A percentile's excess takes a fraction of the work of its value.
		missed = func() bool { return con.Excess(sizes, nil) > 1e-7 }
	}
	if !con.Monotone() || !missed() {
		return nil
	}
	for next.Len() > 0 && o.ctx.Err() == nil {
		r := next.Pop()
		listed, before := o.Domains[r.resource].Columns, sizes[r.resource]
		k := min(r.column+r.stride, len(listed)-1)
		sizes[r.resource] = station.Size{Rate: max(before.Rate, listed[k].Top.Rate), Servers: max(before.Servers, listed[k].Top.Servers)}
		if sizes[r.resource] != before && !missed() {
			sizes[r.resource], r.stride = before, r.stride/2
		} else {
			r.column, r.stride = k, 1+(k-columns[r.resource])/2
		}
		if r.stride > 0 && r.column+1 < len(listed) {
			next.Push(listed[r.column+1].Cost-listed[columns[r.resource]].Cost, r)
		}
	}
	c := make(cover, len(resources))
	for j, i := range resources {
		c[j] = ceiling{i, sizes[i]}
	}
	return c
}

// raise is the next try at a resource: stride columns on from the one reached.
type raise struct{ resource, column, stride int }
