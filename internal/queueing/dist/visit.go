package dist

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/numeric"
	"github.com/headroom/headroom/internal/queueing/station"
)

// queue is a stable queue with the distribution of a visit to it.
type queue struct {
	station.Queue
	time station.VisitTime
	loss float64
}

// transform returns the Laplace transform of the step's time.
func (st Step) transform(queues []queue, z complex128, withSlope bool) station.Transform {
	var sum station.Transform
	if st.Queue != NoQueue {
		sum = queues[st.Queue].time.Transform(st.Work, z, withSlope)
	}
	if st.Delay > 0 {
		sum = sum.Then(station.Transform{Lack: -numeric.Expm1(numeric.Scaled(-st.Delay, z))})
	}
	return sum
}

// instant returns the probability that the step takes no time.
func (st Step) instant(queues []queue) float64 {
	switch {
	case st.Delay > 0:
		return 0
	case st.Queue == NoQueue:
		return 1
	case st.Work > 0 && !math.IsInf(queues[st.Queue].Rate, 1):
		return 0
	}
	return queues[st.Queue].time.NoWait()
}

// served returns the probability that a job is not lost in the step.
func (st Step) served(queues []queue) float64 {
	if st.Queue == NoQueue {
		return 1
	}
	return 1 - queues[st.Queue].loss
}

// extend adds the step to a time whose transform lacks lacks[k] of 1 at z[k].
func (st Step) extend(queues []queue, z, lacks []complex128) {
	if st.Queue != NoQueue {
		queues[st.Queue].time.Extend(st.Work, z, lacks)
	}
	for k := 0; k < len(z) && st.Delay > 0; k++ {
		lacks[k] -= (1 - lacks[k]) * numeric.Expm1(numeric.Scaled(-st.Delay, z[k]))
	}
}
