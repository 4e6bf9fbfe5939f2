package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
)

// stationOf returns the kind of queue that a resource is. It is the one place that
// turns a model's keys into a station.
func stationOf(r *model.Resource) station.Station {
	scv := 1.0
	if r.SCV != nil {
		scv = *r.SCV
	}
	switch {
	case r.Servers.Infinite:
		return station.Delay{ServiceSCV: scv}
	case r.Discipline == model.Shared:
		return station.Shared{ServiceSCV: scv}
	case r.Discipline == model.Priority:
		return station.Priority{ServiceSCV: scv}
	case r.Sheds():
		room := math.Inf(1)
		if r.WaitingRoom != nil {
			room = float64(*r.WaitingRoom)
		}
		return station.Finite{ServiceSCV: scv, Room: room, Patience: cmp.Or(r.Patience, math.Inf(1))}
	}
	return station.FCFS{ServiceSCV: scv}
}

// mostPatient is the most jobs that may come within one mean patience. The formulas list
// some twenty times its root of lengths of the queue.
const mostPatient = 1e8

// checkPatience refuses a queue that can grow too long to work out.
func (s *System) checkPatience() error {
	for q := 0; q < len(s.Queues) && s.Sheds; q++ {
		r := s.Resources[s.Queues[q].Resource]
		for _, c := range s.Cases {
			if jobs := c.Loads[q].Arrivals * r.Patience; jobs > mostPatient && r.WaitingRoom == nil {
				return model.Problems{{
					Place:  "patience of " + r.Name,
					Cause:  fmt.Sprintf("%.3g jobs come within it in scenario %s, and the limit is %g", jobs, c.Name, mostPatient),
					Remedy: "check its unit, add a waiting_room, or leave it out if jobs hardly ever give up",
				}}
			}
		}
	}
	return nil
}

// StationOf returns the station as a visit to a queue finds it.
func (s *System) StationOf(v *Visit) station.Station {
	if s.kinds == nil { // all visits to a queue are alike
		return s.Queues[v.Queue].Station
	}
	return s.Queues[v.Queue].Station.For(station.Class{Work: v.Work, Priority: v.Priority})
}

// visitKind tells the visits to one queue apart.
type visitKind struct {
	queue    int32
	factor   float64
	priority int
}

// label returns that of the visits to a queue which bring some factor of the usual work and
// have a priority. It adds that kind of visit if it is new.
func (s *System) label(q int32, factor float64, priority int) int32 {
	if s.Resources[s.Queues[q].Resource].Discipline != model.Priority {
		priority = 0
	}
	if factor == 1 && priority == 0 {
		return q
	}
	kind := visitKind{q, factor, priority}
	label, known := s.kinds[kind]
	if !known {
		if s.kinds == nil {
			s.kinds = map[visitKind]int32{}
		}
		visit := s.Visits[q]
		visit.Work, visit.Priority = factor*visit.Work, priority
		label, s.kinds[kind], s.Visits = int32(len(s.Visits)), int32(len(s.Visits)), append(s.Visits, visit)
	}
	return label
}

// heedsPriority reports whether any queue does.
func (s *System) heedsPriority() bool {
	return slices.ContainsFunc(s.Resources, func(r *model.Resource) bool { return r.Discipline == model.Priority })
}

// withPriority returns a group of packets whose visits have a priority.
func (s *System) withPriority(g Group, priority int) Group {
	if priority == 0 {
		return g
	}
	labels := make([]int32, len(s.Queues)+1)
	for q := range int32(len(s.Queues)) {
		labels[q] = s.label(q, 1, priority)
	}
	labels[s.Fork()] = s.Fork()
	relabel := func(plain *Routing) *Routing {
		own := slices.Clone(plain.Chain.Labels)
		for state, label := range own {
			own[state] = labels[label]
		}
		return &Routing{Chain: plain.Chain.Relabelled(own), entries: plain.entries, bySite: plain.bySite}
	}
	if reroute := g.reroute; g.routing == nil {
		g.reroute = func(spare *Routing) *Routing { return relabel(reroute(spare)) }
	} else {
		g.routing = relabel(g.routing)
	}
	return g
}
