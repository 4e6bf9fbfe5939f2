package constraint

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
)

// Moments are a mean and a variance.
type Moments struct{ Mean, Variance float64 }

// Amounts gives what each kind of visit adds to a total, by label.
type Amounts struct {
	PerVisit []Moments
	// endless says that some amount is +Inf.
	endless bool
}

// Times sets wait and delay to the times of each kind of visit in a case. Their variances are
// right only if asked for.
func Times(sys *network.System, c *network.Case, sizes []station.Size, wait, delay *Amounts, withVariance bool) {
	wait.PerVisit, delay.PerVisit = resized(wait.PerVisit, len(sys.Visits)), resized(delay.PerVisit, len(sys.Visits))
	endless := false
	for label := range sys.Visits {
		visit, waiting, total := &sys.Visits[label], &wait.PerVisit[label], &delay.PerVisit[label]
		*waiting, *total = Moments{}, Moments{Mean: visit.Delay}
		if visit.Queue == network.NoQueue || c.Loads[visit.Queue].Arrivals == 0 {
			continue
		}
		resource := sys.Queues[visit.Queue].Resource
		queue := station.Unsized{Station: sys.StationOf(visit), Load: &c.Loads[visit.Queue], Absence: c.Absence(resource)}
		service := visit.Work / sizes[resource].Rate
		if withVariance {
			waiting.Mean, waiting.Variance = queue.At(sizes[resource]).Wait()
			total.Variance = waiting.Variance + queue.Station.SCV()*service*service
		} else {
			waiting.Mean = queue.MeanWaitAt(&sizes[resource])
		}
		total.Mean = waiting.Mean + service + visit.Delay
		endless = endless || total.Mean > math.MaxFloat64
	}
	wait.endless, delay.endless = endless, endless
}

// resized returns a slice of length n, in the memory of s if that is enough.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Totals holds an amount's total from each state of a chain until the exit. Its
// memory is reused from one chain to the next.
type Totals struct{ mean, variance []float64 }

// Solve works out the mean totals, and their variances if asked.
func (t *Totals) Solve(c *chain.Chain, a *Amounts, withVariance bool) {
	t.mean = resized(t.mean, c.Len())
	for state, label := range c.Labels {
		t.mean[state] = a.PerVisit[label].Mean
	}
	if t.variance = t.variance[:0]; withVariance {
		t.variance = resized(t.variance, c.Len())
		for state, label := range c.Labels {
			t.variance[state] = a.PerVisit[label].Variance
		}
	}
	// An infinite amount would spoil the solves, so it is traced on the graph.
	var endless []bool
	if a.endless {
		endless = c.Reaches(func(state int32) bool { return math.IsInf(t.mean[state], 1) })
		t.set(endless, 0)
	}
	c.ToExit(t.mean)
	if withVariance {
		c.Variance(t.variance, t.mean)
	}
	t.set(endless, math.Inf(1))
}

func (t *Totals) set(states []bool, value float64) {
	for state, marked := range states {
		if marked {
			t.mean[state] = value
			if len(t.variance) > 0 {
				t.variance[state] = value
			}
		}
	}
}

// allWithin reports whether no mean total is above a limit.
func (t *Totals) allWithin(limit float64) bool {
	for _, mean := range t.mean {
		if mean > limit {
			return false
		}
	}
	return true
}

// Mean returns the mean total of a job that starts by one of the entries.
func (t *Totals) Mean(entries []chain.Move) float64 { return chain.Mean(entries, t.mean) }

// Deviation returns the standard deviation of that total.
func (t *Totals) Deviation(entries []chain.Move) float64 {
	variance := chain.Mean(entries, t.variance)
	if math.IsInf(variance, 1) {
		return variance
	}
	return math.Sqrt(max(0, variance+chain.Spread(entries, t.mean)))
}
