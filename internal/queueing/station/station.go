// Package station holds the formulas for one queue with Poisson arrivals. Each kind
// of queue is a [Station], in files of its own. The rest of Headroom never asks what
// kind a queue is: it asks for figures, and for the [Properties] that it may rely on.
//
// A visit's service time is gamma with mean work/rate. Every slope is with respect to
// the logarithm of the rate.
package station

// Station is a kind of queue, with the parameters that no design changes. Two stations
// that are equal as values give the same figures.
type Station interface {
	// SCV is the squared coefficient of variation of the service time of a given work.
	SCV() float64
	// For returns the station as one class of visits finds it. Figures of waits and times
	// are those of that class. Where all classes fare alike, it returns itself.
	For(Class) Station
	// Sheds reports whether jobs can be lost. Such a queue is stable at any load.
	Sheds() bool
	// Properties says what is true of a queue with this load and number of servers,
	// whatever its rate. All numbers from two on get the same answer.
	Properties(load *Load, servers int) Properties

	// The methods below are given only stable queues with traffic.

	// Loss is the share of visits that are turned away or give up.
	Loss(q Queue) Jet
	// WaitProbability is the share of visits that find no server free.
	WaitProbability(q Queue) Jet
	// MeanWait returns the mean wait of the visits that are served. Wait adds what that
	// wait adds to the variance of their service time.
	MeanWait(q Queue) Jet
	Wait(q Queue) (mean, variance Jet)
	// LogEmpty is −log P(no job is present).
	LogEmpty(q Queue) Jet
	// VisitTime returns the distribution of the time that a visit takes.
	VisitTime(q Queue) VisitTime
	// JobCount returns the stationary distribution of the number of jobs present.
	JobCount(q Queue) JobCount
}

// lossless is the part of a Station that loses no job.
type lossless struct{}

func (lossless) Sheds() bool    { return false }
func (lossless) Loss(Queue) Jet { return Jet{} }
