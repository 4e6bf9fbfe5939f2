package constraint

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/dist"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
)

// loss is the share of jobs that are lost along a route: turned away, giving up, or cut off
// by a failure. Its queues are those of the route that can lose jobs, and it takes their
// losses as independent.
type loss struct {
	route  *route
	queues []Queue
	// at gives each state's place in queues, or noQueue.
	at []int32
	// cutOff is the share of the jobs that have no route.
	cutOff float64
}

func newLoss(r *route, cutOff float64) *loss {
	l := &loss{route: r, cutOff: cutOff, at: make([]int32, len(r.visits))}
	places := make([]int32, len(r.queues))
	for i, q := range r.queues {
		if places[i] = noQueue; q.Station.Sheds() {
			places[i], l.queues = int32(len(l.queues)), append(l.queues, q)
		}
	}
	for state, v := range r.visits {
		if l.at[state] = noQueue; v.queue != noQueue {
			l.at[state] = places[v.queue]
		}
	}
	return l
}

// share returns the loss, and gives its slopes to d unless that is nil. From each state a
// job is lost with the probability x = ℓ + (1−ℓ)·P·x, where ℓ is the loss of the state's visit.
func (l *loss) share(sizes []station.Size, d []Derivative) float64 {
	if len(l.queues) == 0 {
		return l.cutOff
	}
	losses := make([]station.Jet, len(l.queues))
	for i := range l.queues {
		losses[i] = (&station.Term{Loss: 1}).At(l.queues[i].At(sizes[l.queues[i].Resource]))
	}
	lost := make([]float64, len(l.at))
	for state, i := range l.at {
		if i != noQueue {
			lost[state] = losses[i].Value
		}
	}
	thinned := l.route.Chain.Thinned(func(state int32) float64 { return 1 - lost[state] })
	thinned.ToExit(lost)
	if d != nil {
		visits := (&network.Route{Chain: thinned, Entries: l.route.Entries}).Counts()
		for state, i := range l.at {
			if i != noQueue {
				d[i].Slope += (1 - l.cutOff) * visits[state] * losses[i].Slope * (1 - l.route.Chain.Next(int32(state), lost))
			}
		}
	}
	return l.cutOff + (1-l.cutOff)*min(chain.Mean(l.route.Entries, lost), 1)
}

func (l *loss) value(sizes []station.Size) float64 { return l.share(sizes, nil) }

func (l *loss) excess(sizes []station.Size, limit float64, d []Derivative) float64 {
	share := l.share(sizes, d)
	if len(l.queues) == 0 || l.cutOff > limit {
		return math.Copysign(math.Inf(1), share-limit*(1+Tolerance))
	}
	return probabilityExcess(share, limit, d)
}

// probabilityExcess compares a probability with its limit on the scale log(−log(1−p)), and
// turns the slopes of the probability into those of the excess.
func probabilityExcess(p, limit float64, d []Derivative) float64 {
	if limit >= 1 {
		clear(d)
		return math.Inf(-1)
	}
	p = min(max(p, 1e-300), 1-1e-15)
	for i := range d {
		slope := d[i].Slope / ((1 - p) * -math.Log1p(-p))
		d[i] = Derivative{slope, slope * slope}
	}
	return dist.Hazard(p) - dist.Hazard(limit)
}

// cut rests on the loss being the sum over the queues of their loss times the visits that
// come there. It takes the fewest visits that the limit leaves. Where no job meets two
// chances of being lost those are all, and the cut is the constraint itself.
func (l *loss) cut(_ []station.Size, limit float64) (Cut, bool) {
	if limit >= 1 || l.cutOff >= 1 {
		return Cut{}, false
	}
	visits, all := l.route.fewestVisits((limit - l.cutOff) / (1 - l.cutOff))
	s := sum{queues: l.queues, terms: make([]station.Term, len(l.queues)), constant: l.cutOff}
	exact, place := true, 0
	for i, q := range l.route.queues {
		if q.Station.Sheds() {
			s.terms[place].Loss, exact = (1-l.cutOff)*visits[i], exact && visits[i] == all[i]
			place++
		}
	}
	cut := s.atMost(limit, (1-limit)*-math.Log1p(-limit))
	cut.Exact = exact
	return cut, true
}

// mostVisitWork bounds the queues times the states for which fewestVisits solves a chain each.
const mostVisitWork = 1 << 20

// fewestVisits returns, by queue, the mean number of visits that a job makes at least if no
// more than some share of the jobs are lost, and the number if none is. A lost job misses the
// visits that would have followed. At most, those are as many as follow any queue that sheds.
func (r *route) fewestVisits(lost float64) (fewest, all []float64) {
	fewest, all = make([]float64, len(r.queues)), make([]float64, len(r.queues))
	sheds := make([]bool, len(r.visits))
	for state, v := range r.visits {
		if v.queue != noQueue {
			all[v.queue] += r.counts[state]
			sheds[state] = r.queues[v.queue].Station.Sheds()
		}
	}
	behindLoss := make([]float64, len(r.visits))
	for state := range sheds {
		for _, m := range r.Chain.Moves(int32(state)) {
			if sheds[state] {
				behindLoss[m.To] = 1
			}
		}
	}
	r.Chain.Visits(behindLoss)
	isThinned := make([]bool, len(r.queues))
	for state, v := range r.visits {
		if v.queue != noQueue && behindLoss[state] != 0 {
			isThinned[v.queue] = true
		}
	}
	ahead := make([]float64, len(r.visits))
	for q := range fewest {
		if !isThinned[q] {
			fewest[q] = all[q]
			continue
		}
		if len(r.queues)*len(r.visits) > mostVisitWork {
			continue
		}
		for state, v := range r.visits {
			if ahead[state] = 0; v.queue == int32(q) {
				ahead[state] = 1
			}
		}
		r.Chain.ToExit(ahead)
		missed := 0.0
		for state := range sheds {
			if sheds[state] {
				missed = max(missed, r.Chain.Next(int32(state), ahead))
			}
		}
		fewest[q] = max(all[q]-max(lost, 0)*(1+2*Tolerance)*missed, 0)
	}
	return fewest, all
}

func (*loss) monotone(p *station.Properties) station.Monotone { return p.Loss }

func (l *loss) accuracy(e *Exactness) result.Accuracy {
	return Label(!slices.ContainsFunc(l.queues, func(q Queue) bool { return !e.Mean(q.Index) }))
}

// waitProbability is the share of the visits to one queue that find no server free.
type waitProbability struct{ Queue }

func (w waitProbability) jet(sizes []station.Size) station.Jet {
	q := w.At(sizes[w.Resource])
	return q.Station.WaitProbability(q)
}

func (w waitProbability) value(sizes []station.Size) float64 { return w.jet(sizes).Value }

func (w waitProbability) excess(sizes []station.Size, limit float64, d []Derivative) float64 {
	jet := w.jet(sizes)
	if d != nil {
		d[0].Slope = jet.Slope
	}
	return probabilityExcess(jet.Value, limit, d)
}

func (waitProbability) cut([]station.Size, float64) (Cut, bool)         { return Cut{}, false }
func (waitProbability) monotone(p *station.Properties) station.Monotone { return p.Loss }
func (w waitProbability) accuracy(e *Exactness) result.Accuracy         { return Label(e.Mean(w.Index)) }
