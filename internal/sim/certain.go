package sim

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/sim/engine"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model/result"
)

// certainties answers the questions in which chance has no part. A run would spend all
// its time to bound a figure of 0, and would see nothing of a flow that is cut off.
type certainties struct {
	*session
	// last is the case compiled last, since questions mostly come by case.
	last *compiled
}

func (c *certainties) answer(q *Question) (_ Answer, certain bool) {
	value := 0.0
	switch {
	case q.Figure == Loss:
		n := c.compiled(q.Case)
		value = n.cutOff(q.Subject)
		certain = value == 1 || !n.sheds(q.Subject)
	case q.Figure == Overflow && c.system.Sheds:
		certain = float64(q.Buffer) > c.compiled(q.Case).mostJobs(q.Subject)
	}
	return Answer{Estimate: stats.Estimate{}.Plus(value), Shortfall: None}, certain
}

func (c *certainties) compiled(index int) *compiled {
	if wanted := c.system.Cases[index]; c.last == nil || c.last.c != wanted {
		c.last = compile(c.system, wanted, c.sizes)
	}
	return c.last
}

// mostJobs returns how many jobs one replica of a queue, or the whole network, can hold.
func (n *compiled) mostJobs(s Subject) (jobs float64) {
	places := func(q *engine.Queue) float64 {
		if q.WaitingRoom == nil {
			return math.Inf(1)
		}
		return float64(q.Servers + *q.WaitingRoom)
	}
	if s.Scope == result.QueueScope {
		return places(&n.Queues[s.Index])
	}
	for i := range n.Queues {
		if q := &n.Queues[i]; n.c.Loads[i].Arrivals > 0 {
			jobs += float64(max(q.Replicas, 1)) * places(q)
		}
	}
	return jobs
}

// cutOff returns the share of a subject's traffic that failures leave with no route.
func (n *compiled) cutOff(s Subject) float64 {
	switch flow := n.flows[s.Index]; {
	case s.Scope == result.NetworkScope:
		return n.c.CutOff
	case s.Scope == result.FlowScope && len(flow.routing.Entries(flow.stream)) == 0:
		return 1
	}
	return 0
}

// sheds reports whether a subject's jobs meet a queue that can lose them.
func (n *compiled) sheds(s Subject) bool {
	route := n.route(s)
	for state, count := range route.Counts() {
		if q := route.Visit(int32(state)).Queue; count > 0 && q != network.NoQueue && n.Queues[q].Sheds() {
			return true
		}
	}
	return false
}
