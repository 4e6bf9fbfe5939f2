// Package logs lists the sources of a model with their logs, and packs a log for a
// model file or the database.
package logs

import (
	"iter"
	"slices"

	"github.com/headroom/headroom/model"
)

// Source is an arrival, a flow with a path or a demand. It points into its network.
type Source struct {
	// Flow names a flow or a demand. Node is where a flow's jobs enter, and empty for a demand.
	Flow, Node string
	Rate       *float64
	SCV        *float64
	Log        **model.Log
}

// IsDemand reports whether the source sends packets over links.
func (s Source) IsDemand() bool { return s.Node == "" }

// Sources yields the network's own arrivals, then its flows', then its demands.
func Sources(n *model.Network) iter.Seq[Source] {
	return func(yield func(Source) bool) {
		arrivals := func(flow string, arrivals []model.Arrival) bool {
			for i := range arrivals {
				if a := &arrivals[i]; !yield(Source{flow, a.Node, &a.Rate, a.SCV, &a.Log}) {
					return false
				}
			}
			return true
		}
		if !arrivals(model.DefaultFlow, n.Arrivals) {
			return
		}
		for i := range n.Flows {
			f := &n.Flows[i]
			if !arrivals(f.Name, f.Arrivals) || len(f.Path) > 0 && !yield(Source{f.Name, f.Path[0], &f.Rate, f.SCV, &f.Log}) {
				return
			}
		}
		for i := range n.Demands {
			if d := &n.Demands[i]; !yield(Source{d.Name, "", &d.Rate, d.SCV, &d.Log}) {
				return
			}
		}
	}
}

// Logged returns the sources that have a log.
func Logged(n *model.Network) (logged []Source) {
	for s := range Sources(n) {
		if *s.Log != nil {
			logged = append(logged, s)
		}
	}
	return logged
}

// Any reports whether a source has a log.
func Any(n *model.Network) bool {
	_, _, found := n.LogSpan()
	return found
}

// Editable returns a copy of a network whose [Sources] can be changed.
func Editable(n *model.Network) *model.Network {
	copied := *n
	copied.Arrivals, copied.Flows, copied.Demands = slices.Clone(n.Arrivals), slices.Clone(n.Flows), slices.Clone(n.Demands)
	for i := range copied.Flows {
		copied.Flows[i].Arrivals = slices.Clone(copied.Flows[i].Arrivals)
	}
	return &copied
}
