package constraint

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
)

// jitter is the standard deviation of delay along a route, with visits taken as
// independent. Its square has two parts: the variances of the visits, which are a
// sum over queues, and the variance due to the choice of route, which is a convex
// quadratic form in the visits' means.
type jitter struct {
	*route
	ofVisits sum
	branches bool
}

// newVisitJitter is the jitter of one visit to a queue at which all kinds of visit share
// the wait. The variance is then that of the wait plus that of the service time over all of them.
func newVisitJitter(r *route) *jitter {
	load, scv := r.queues[0].Load, r.queues[0].Station.SCV()
	mean := load.Work / load.Arrivals
	variance := scv * load.Work2 / load.Arrivals
	for _, class := range load.Mix {
		variance += class.Share * (class.Work - mean) * (class.Work - mean)
	}
	return &jitter{route: r, ofVisits: sum{queues: r.queues, terms: []station.Term{{WaitVariance: 1, ServiceSquared: variance}}}}
}

func newJitter(r *route) *jitter {
	j := &jitter{route: r, ofVisits: sum{queues: r.queues, terms: make([]station.Term, len(r.queues))}, branches: !r.single()}
	for state, step := range r.visits {
		if step.queue != noQueue {
			term := &j.ofVisits.terms[step.queue]
			term.WaitVariance += r.counts[state]
			term.ServiceSquared += r.counts[state] * r.queues[step.queue].Station.SCV() * step.work * step.work
		}
	}
	return j
}

// tangent returns a sum that equals the variance at sizes, and is nowhere above it.
func (j *jitter) tangent(sizes []station.Size) *sum {
	if !j.branches {
		return &j.ofVisits
	}
	waits := make([]float64, len(j.queues))
	for i := range j.queues {
		waits[i] = j.queues[i].At(sizes[j.queues[i].Resource]).MeanWait()
	}
	means := make([]float64, len(j.visits))
	for state, step := range j.visits {
		if step.queue != noQueue {
			means[state] = waits[step.queue] + step.work/sizes[j.queues[step.queue].Resource].Rate
		}
	}
	ofRoute, gradient := j.choice(means)
	tangent := &sum{queues: j.queues, terms: append([]station.Term(nil), j.ofVisits.terms...), constant: ofRoute}
	for state, step := range j.visits {
		if step.queue != noQueue {
			tangent.terms[step.queue].Wait += gradient[state]
			tangent.terms[step.queue].Service += gradient[state] * step.work
			tangent.constant -= gradient[state] * means[state]
		}
	}
	return tangent
}

// choice returns the variance due to the choice of route, given each state's mean
// time at its queue, and the gradient with respect to those means.
func (j *jitter) choice(means []float64) (variance float64, gradient []float64) {
	totals, gradient := make([]float64, len(means)), make([]float64, len(means))
	for state, step := range j.visits {
		totals[state] = means[state] + step.delay
	}
	j.Chain.ToExit(totals)
	add := func(count float64, moves []chain.Move) {
		variance += count * chain.Spread(moves, totals)
		mean := chain.Mean(moves, totals)
		for _, m := range moves {
			gradient[m.To] += 2 * count * m.Probability * (totals[m.To] - mean)
		}
	}
	add(1, j.Entries)
	for state, count := range j.counts {
		add(count, j.Chain.Moves(int32(state)))
	}
	j.Chain.Visits(gradient)
	return variance, gradient
}

func (j *jitter) variance(sizes []station.Size, d []Derivative) float64 {
	tangent := j.tangent(sizes)
	variance := max(0, tangent.constant+tangent.varying(sizes, d))
	for i := 0; i < len(d) && j.branches; i++ {
		// The tangent lacks the curvature of the quadratic form: about the
		// variance of the number of visits, times twice the squared slope of their mean.
		queue, visits := &j.queues[i], j.ofVisits.terms[i].WaitVariance
		visit := station.Term{Wait: 1, Service: queue.Load.Work / queue.Load.Arrivals}
		slope := visit.At(queue.At(sizes[queue.Resource])).Slope
		d[i].Curve += 2 * visits * math.Abs(1-visits) * slope * slope
	}
	return variance
}

func (j *jitter) value(sizes []station.Size) float64 { return math.Sqrt(j.variance(sizes, nil)) }

func (j *jitter) excess(sizes []station.Size, limit float64, d []Derivative) float64 {
	return logRatio(j.variance(sizes, d), limit*limit, d)
}

func (j *jitter) sensitivity(limit float64) float64 { return 2 / limit }

func (j *jitter) cut(sizes []station.Size, limit float64) (Cut, bool) {
	cut := j.tangent(sizes).atMost(limit*limit, limit*limit)
	cut.Exact = !j.branches
	return cut, true
}

// monotone holds where the variance is a sum with positive weights. Over a choice of
// routes nothing does: slowing a short branch brings it nearer to a long one.
func (j *jitter) monotone(p *station.Properties) station.Monotone {
	if j.branches {
		return station.Monotone{}
	}
	return p.Variance.Monotone
}

func (j *jitter) accuracy(e *Exactness) result.Accuracy { return e.Distribution(&j.Route, false) }
