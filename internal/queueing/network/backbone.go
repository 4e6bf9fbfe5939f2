package network

import (
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
)

const (
	// shortestLink is the least that a link counts when routing by latency, so that no route loops.
	shortestLink = 1e-9
	// tie is the relative difference within which two routes are equally long.
	tie = 1e-9
)

// backbone routes demands over links.
type backbone struct {
	*System
	sites map[string]int32
	// router is each site's queue, or NoQueue.
	router []int32
	// out and in list the arcs that leave and enter each site.
	out, in [][]arc
}

// arc is one direction of a link, seen from one of its ends.
type arc struct {
	other, queue int32
	length       float64
}

func (s *System) addLinks() *backbone {
	n := s.Network
	b := &backbone{System: s, sites: map[string]int32{}}
	for i := range n.Links {
		link, length := &n.Links[i], s.Layout.Weights[i]
		add := func(from, to string) {
			q := s.addQueue(link.Name+":"+from+"->"+to, len(n.Nodes)+i, 8*n.PacketSize)
			tail, head := b.site(from), b.site(to)
			if length != LeftOut {
				b.out[tail] = append(b.out[tail], arc{head, q, length})
				b.in[head] = append(b.in[head], arc{tail, q, length})
			}
		}
		if add(link.From, link.To); !link.OneWay {
			add(link.To, link.From)
		}
	}
	return b
}

// site returns the number of a site, which it adds if new.
func (b *backbone) site(name string) int32 {
	index, known := b.sites[name]
	if !known {
		index = int32(len(b.router))
		b.sites[name] = index
		router, queues := b.nodes[name]
		if !queues {
			router = NoQueue
		}
		b.router, b.out, b.in = append(b.router, router), append(b.out, nil), append(b.in, nil)
	}
	return index
}

// arrived is the state of a packet at its destination, where that is no router.
const arrived = -1

// step adds the states in which a packet at a site passes its router and takes
// one of the arcs, each as likely. It returns the first of them. next gives the
// state of a packet at each of the arcs' ends.
func (b *backbone) step(states *chain.Builder, site int32, arcs []arc, next func(site int32) int32) int32 {
	choices := make([]chain.Move, 0, 4)
	for _, a := range arcs {
		choice := chain.Move{Probability: 1 / float64(len(arcs))}
		if to := next(a.other); to == arrived {
			choice.To = states.Add(a.queue)
		} else {
			choice.To = states.Add(a.queue, chain.Move{To: to, Probability: 1})
		}
		choices = append(choices, choice)
	}
	switch {
	case b.router[site] != NoQueue:
		return states.Add(b.router[site], choices...)
	case len(choices) == 0:
		return arrived
	case len(choices) == 1:
		return choices[0].To
	}
	return states.Add(b.Fork(), choices...)
}

// along routes over the given sites, on the shortest of any parallel links. It is
// cut off where two of them have no link that is up.
func (b *backbone) along(path []string, down []bool) *Routing {
	var states chain.Builder
	state := b.step(&states, b.sites[path[len(path)-1]], nil, nil)
	for i := len(path) - 2; i >= 0; i-- {
		site, head := b.sites[path[i]], b.sites[path[i+1]]
		arcs := slices.DeleteFunc(slices.Clone(b.out[site]), func(a arc) bool { return a.other != head || down[a.queue] })
		if len(arcs) == 0 {
			return &Routing{Chain: new(chain.Builder).Chain()}
		}
		least := arcs[0].length
		for _, a := range arcs {
			least = min(least, a.length)
		}
		arcs = slices.DeleteFunc(arcs, func(a arc) bool { return a.length > least*(1+tie) })
		state = b.step(&states, site, arcs, func(int32) int32 { return state })
	}
	return &Routing{Chain: states.Chain(), entries: []chain.Move{{To: state, Probability: 1}}}
}
