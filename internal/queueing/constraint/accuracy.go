package constraint

import (
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
)

// Exactness says which figures the formulas give exactly, for one design in one
// case. Where it cannot tell, it says approximate. Only one goroutine may ask about
// distributions.
type Exactness struct {
	sys   *network.System
	c     *network.Case
	sizes []station.Size
	// disturbed marks the queues whose arrivals cannot be taken as Poisson.
	disturbed []bool
	// declared holds each queue's properties, with ProductForm as its method gives it.
	declared []station.Properties
	graph    *queueGraph
}

// Label names the accuracy of a figure that is no bound.
func Label(exact bool) result.Accuracy {
	if exact {
		return result.Exact
	}
	return result.Approximate
}

// NewExactness finds the queues that lie behind one which breaks the product form.
func NewExactness(sys *network.System, c *network.Case, sizes []station.Size) *Exactness {
	e := &Exactness{sys: sys, c: c, sizes: sizes, disturbed: make([]bool, len(sys.Queues))}
	e.declared = make([]station.Properties, len(sys.Queues))
	var pending []int32
	for q := range int32(len(sys.Queues)) {
		queue := e.queue(q)
		e.declared[q] = queue.Properties()
		keepsSize := sys.Network.KeepPacketSize && sys.IsLink(sys.Queues[q].Resource)
		e.declared[q].ProductForm = e.declared[q].ProductForm && !keepsSize && queue.Stable()
		if c.Loads[q].Arrivals > 0 && !e.ProductForm(q) {
			pending = append(pending, q)
		}
	}
	for len(pending) > 0 {
		q := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, next := range e.queueGraph().next[q] {
			if !e.disturbed[next] {
				e.disturbed[next] = true
				pending = append(pending, next)
			}
		}
	}
	return e
}

func (e *Exactness) queue(q int32) station.Queue { return e.sys.Queue(e.c, q, e.sizes) }

func (e *Exactness) queueGraph() *queueGraph {
	if e.graph == nil {
		e.graph = newQueueGraph(e.sys, e.c)
	}
	return e.graph
}

// ProductForm reports whether a queue turns Poisson arrivals into Poisson
// departures, independent of its state: a stable M/M/s or M/G/∞. A link is not
// such a queue if packets keep their size.
func (e *Exactness) ProductForm(q int32) bool { return e.declared[q].ProductForm }

// Jobs reports whether the distribution of the number of jobs at a queue is exact. Like
// every figure, that needs the queue to be fed from outside or by product-form queues alone.
func (e *Exactness) Jobs(q int32) bool { return !e.disturbed[q] && e.properties(q).ExactJobs }

func (e *Exactness) properties(q int32) *station.Properties { return &e.declared[q] }

// Carried reports whether the traffic that a queue carries is exact.
func (e *Exactness) Carried(q int32) bool {
	return !e.c.Thinned(q) && (!e.sys.Queues[q].Station.Sheds() || e.Mean(q))
}

// Mean reports whether a queue's means and its loss are exact. The times at a pure delay always are.
func (e *Exactness) Mean(q int32) bool {
	p := e.properties(q)
	return p.PureDelay || !e.disturbed[q] && p.ExactMeans
}

// Inexact marks the states of a chain from which a figure is not exact.
type Inexact []bool

// From labels the figure of jobs that start by one of the entries.
func (d Inexact) From(entries []chain.Move) result.Accuracy {
	return Label(!slices.ContainsFunc(entries, func(m chain.Move) bool { return d[m.To] }))
}

// marks returns the states from which one can be reached whose queue passes a test.
func (e *Exactness) marks(r *network.Route, test func(state, q int32) bool) []bool {
	return r.Chain.Reaches(func(state int32) bool {
		q := r.Visit(state).Queue
		return q != network.NoQueue && e.c.Loads[q].Arrivals > 0 && test(state, q)
	})
}

// InexactMeans is for means, which add up whether or not visits are independent. Only a
// later loss makes that matter, since it may pick the jobs that waited more, or less.
func (e *Exactness) InexactMeans(r *network.Route) Inexact {
	var sheds []bool
	if e.sys.Sheds {
		sheds = e.marks(r, func(_, q int32) bool { return e.sys.Queues[q].Station.Sheds() })
	}
	return e.marks(r, func(state, q int32) bool {
		waitsBeforeLoss := sheds != nil && !e.properties(q).PureDelay && r.Chain.LeadsTo(state, sheds)
		return r.Sampled || !e.Mean(q) || waitsBeforeLoss
	})
}

// InexactDistributions is for jitter and percentiles, which take visits as independent.
// That holds for delays where no job can overtake another on the way to a later
// queue (Walrand and Varaiya): no other route leads there, and the queues between
// the first and the last keep jobs in order. It never holds for the waits at two
// queues, nor for the delays at two links that keep a packet's size, nor where jobs that
// come later affect a visit.
func (e *Exactness) InexactDistributions(r *network.Route, waitOnly bool) Inexact {
	waits := e.marks(r, func(_, q int32) bool { return !e.properties(q).PureDelay })
	// dependent marks the ways to a queue whose time depends on the times before it.
	dependent := e.marks(r, func(state, q int32) bool {
		p := e.properties(q)
		reorders := !p.KeepsOrder || e.sizes[e.sys.Queues[q].Resource].Replicas > 1 && e.queue(q).Replicas > 1
		return !p.FirstCome || reorders && r.Chain.LeadsTo(state, waits)
	})
	return e.marks(r, func(state, q int32) bool {
		p := e.properties(q)
		switch {
		case r.Sampled || !e.Mean(q) || !p.ExactTimes:
			return true
		case !p.FirstCome:
			return r.Chain.LeadsTo(state, waits) || e.queueGraph().rejoins(q)
		case !r.Chain.LeadsTo(state, waits):
			return false
		case waitOnly && !p.PureDelay:
			return true
		}
		return !waitOnly && (r.Chain.LeadsTo(state, dependent) || e.queueGraph().rejoins(q))
	})
}

// Distribution labels the jitter or a percentile of one route.
func (e *Exactness) Distribution(r *network.Route, waitOnly bool) result.Accuracy {
	return e.InexactDistributions(r, waitOnly).From(r.Entries)
}
