package sim

import (
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model/result"
)

// certainLosses answers the questions about loss in which chance has no part. A run
// could only bound a loss of 0, and would see nothing of a flow that is cut off.
type certainLosses struct {
	*session
	// last is the case compiled last, since questions mostly come by case.
	last *compiled
}

func (l *certainLosses) answer(q *Question) (_ Answer, certain bool) {
	if q.Figure != Loss {
		return Answer{}, false
	}
	if c := l.system.Cases[q.Case]; l.last == nil || l.last.c != c {
		l.last = compile(l.system, c, l.sizes)
	}
	cutOff := l.last.cutOff(q.Subject)
	if cutOff < 1 && l.last.sheds(q.Subject) {
		return Answer{}, false
	}
	return Answer{Estimate: stats.Estimate{}.Plus(cutOff), Shortfall: None}, true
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
