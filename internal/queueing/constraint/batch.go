package constraint

import (
	"github.com/headroom/headroom/internal/queueing/station"
)

// Batch evaluates many constraints at the same sizes. Thousands of routes share each queue of
// a backbone. So where a constraint is a fixed sum over queues, as a mean is, the Batch works
// each queue's term out once for all, and the constraint only weighs those. The zero value is ready.
type Batch struct {
	terms []sharedTerm
	jets  []station.Jet
	// byQueue lists the terms of each queue, in all cases and classes.
	byQueue [][]int32
}

// sharedTerm is a term at a queue, scaled so that one visit is made.
type sharedTerm struct {
	queue Queue
	term  station.Term
	users int
}

// Row is a constraint in a Batch.
type Row struct {
	*Constraint
	// parts is nil unless the constraint is a fixed sum, which must then stay within room.
	parts []weightedTerm
	room  float64
}

type weightedTerm struct {
	term   int32
	weight float64
}

// Add puts a constraint in the batch.
func (b *Batch) Add(c *Constraint) Row {
	row := Row{Constraint: c}
	var fixed *sum
	switch m := c.measure.(type) {
	case *mean:
		fixed, row.room = &m.sum, c.Limit-m.constant
	case *jitter:
		if !m.branches {
			fixed, row.room = &m.ofVisits, c.Limit*c.Limit
		}
	}
	// One sum over a whole network has nothing to share.
	if fixed == nil || len(c.Queues) > mostSharing {
		return row
	}
	row.parts = make([]weightedTerm, len(c.Queues))
	for k := range c.Queues {
		visits := fixed.terms[k].Wait + fixed.terms[k].WaitVariance
		row.parts[k] = weightedTerm{b.share(&c.Queues[k], fixed.terms[k].Per(visits)), visits}
		b.terms[row.parts[k].term].users++
	}
	return row
}

const mostSharing = 1000

// Remove takes a row out of the batch.
func (b *Batch) Remove(r *Row) {
	for _, part := range r.parts {
		b.terms[part.term].users--
	}
}

// share returns the number of a term, which it adds if it is not among its queue's latest.
func (b *Batch) share(queue *Queue, term station.Term) int32 {
	const searched = 8
	if missing := int(queue.Index) + 1 - len(b.byQueue); missing > 0 {
		b.byQueue = append(b.byQueue, make([][]int32, missing)...)
	}
	known := b.byQueue[queue.Index]
	for _, i := range known[max(0, len(known)-searched):] {
		if other := &b.terms[i]; other.queue.Load == queue.Load && other.term == term && other.queue == *queue {
			return i
		}
	}
	b.byQueue[queue.Index] = append(known, int32(len(b.terms)))
	b.terms, b.jets = append(b.terms, sharedTerm{queue: *queue, term: term}), append(b.jets, station.Jet{})
	return int32(len(b.terms) - 1)
}

// MoveTo works the shared terms out at some sizes.
func (b *Batch) MoveTo(sizes []station.Size) {
	for i := range b.terms {
		if t := &b.terms[i]; t.users > 0 {
			b.jets[i] = t.term.At(t.queue.At(sizes[t.queue.Resource]))
		}
	}
}

// Shared reports whether the batch does nearly all the work of evaluating the row.
func (r *Row) Shared() bool { return r.parts != nil }

// Excess is [Constraint.Excess], at the sizes last moved to.
func (b *Batch) Excess(r *Row, sizes []station.Size, d []Derivative) float64 {
	if !r.Shared() {
		return r.Constraint.Excess(sizes, d)
	}
	total := 0.0
	for k, part := range r.parts {
		jet := &b.jets[part.term]
		total += part.weight * jet.Value
		d[k] = Derivative{part.weight * jet.Slope, part.weight * jet.Curve}
	}
	return logRatio(total, r.room, d)
}
