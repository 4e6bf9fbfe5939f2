package engine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// productLoads returns each queue's offered load, and whether the stationary distribution
// is a product over queues: sources must be Poisson, and where jobs can wait, service must
// be exponential with one mean, drawn afresh, and in order at one queue that loses none.
func productLoads(n *Network) ([]float64, bool) {
	if slices.ContainsFunc(n.Sources, func(s Source) bool { return s.Burstiness != 0 }) {
		return nil, false
	}
	loads, works := make([]float64, len(n.Queues)), make([]float64, len(n.Queues))
	for _, s := range n.States {
		if s.Queue == None || s.Traffic == 0 {
			continue
		}
		q := n.Queues[s.Queue]
		mixed := works[s.Queue] != 0 && works[s.Queue] != s.Work
		oneExponential, canWait := q.SCV == 1 && !mixed, q.Servers > 0
		plain := q.Replicas <= 1 && q.Discipline == InOrder && !q.Sheds()
		if !plain || q.KeepsSize || canWait && !oneExponential {
			return nil, false
		}
		works[s.Queue] = s.Work
		loads[s.Queue] += s.Traffic * s.Work / q.Rate
	}
	return loads, true
}

// convolutionTerms is about the number of terms that newProductForm sums.
func convolutionTerms(queues []Queue, jobs int) float64 {
	terms := 0.0
	for _, q := range queues {
		terms += 4 * float64(jobs)
		if q.Servers != 1 {
			terms += float64(jobs) * float64(jobs) / 2
		}
	}
	return terms
}

// productForm is the stationary distribution relative to that of the empty network, in
// logarithms so that no term underflows.
type productForm struct {
	// logWeights[q][k] is that of k jobs at queue q, and logTotals[q][k] that of k
	// jobs at q and the queues after it.
	logWeights, logTotals [][]float64
}

// newProductForm convolves the queues' weights from the last queue to the first
// (Buzen, 1973). The weight of k jobs at a queue with offered load a and s servers
// is the product of a/min(i, s) over i = 1…k.
func newProductForm(queues []Queue, loads []float64, jobs int) productForm {
	form := productForm{make([][]float64, len(queues)), make([][]float64, len(queues)+1)}
	after := make([]float64, jobs+1)
	floats.AddConst(math.Inf(-1), after[1:])
	form.logTotals[len(queues)] = after
	terms := make([]float64, jobs+1)
	for q := len(queues) - 1; q >= 0; q-- {
		weights, totals := make([]float64, jobs+1), make([]float64, jobs+1)
		for k := 1; k <= jobs; k++ {
			busy := k
			if servers := queues[q].Servers; servers > 0 {
				busy = min(k, servers)
			}
			weights[k] = weights[k-1] + math.Log(loads[q]/float64(busy))
			if queues[q].Servers == 1 {
				// Geometric weights turn the convolution into a recursion.
				totals[k] = floats.LogSumExp([]float64{after[k], weights[1] + totals[k-1]})
				continue
			}
			for here := range k + 1 {
				terms[here] = weights[here] + after[k-here]
			}
			totals[k] = floats.LogSumExp(terms[:k+1])
		}
		form.logWeights[q], form.logTotals[q], after = weights, totals, totals
	}
	return form
}

// draw turns a uniform number into the number of jobs at queue q, given how many
// there are at q and after it. It inverts the distribution function; where rounding
// leaves some of the number over, it takes the most jobs that are possible.
func (f *productForm) draw(q, jobs int, uniform float64) int {
	possible := 0
	for here := range jobs + 1 {
		p := math.Exp(f.logWeights[q][here] + f.logTotals[q+1][jobs-here] - f.logTotals[q][jobs])
		if p > 0 {
			possible = here
		}
		uniform -= p
		if uniform < 0 {
			break
		}
	}
	return possible
}
