package dist

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/station"
)

// server is the distribution of the wait at one stable queue.
type server struct {
	station.Queue
	// waiting is the probability of having to wait.
	waiting station.Jet
	// A wait is exponential with rate drain, whose logarithm has the slope stretch,
	// unless classes is set: then it follows Pollaczek and Khinchine.
	drain, stretch float64
	classes        []station.Class
	// memoryless says that wait and service together are exponential with rate drain.
	memoryless bool
}

func newServer(q station.Queue) server {
	s := server{Queue: q}
	rho := q.Utilization()
	switch {
	case rho == 0:
		return s
	case q.Servers > 1:
		s.waiting = q.ErlangC()
	case q.Exponential():
		s.waiting, s.memoryless = station.Jet{Value: rho, Slope: -rho}, true
	default:
		s.waiting, s.classes = station.Jet{Value: rho, Slope: -rho}, q.Classes()
	}
	capacity := q.Rate * float64(q.Servers)
	s.drain, s.stretch = (capacity-q.Work)*2*q.Work/(q.Work2*(1+q.SCV)), capacity/(capacity-q.Work)
	return s
}

// transform is E[e^−zT] for a time T, as what it lacks of 1, with the slope of
// its logarithm.
type transform struct{ lack, slope complex128 }

// then returns the transform of the sum of two independent times.
func (a transform) then(b transform) transform {
	return transform{a.lack + b.lack - a.lack*b.lack, a.slope + b.slope}
}

// service returns the transform of the time that some work takes.
func (s *server) service(work float64, z complex128) transform {
	less1, slope := gammaTransform(scaled(work/s.Rate, z), s.SCV)
	return transform{-less1, slope}
}

// visit returns the transform of the wait and then the service of some work, or none.
func (s *server) visit(work float64, z complex128) transform {
	var own transform
	if work > 0 {
		own = s.service(work, z)
	}
	busy := s.waiting.Value
	if busy == 0 {
		return own
	}
	if s.classes == nil {
		share := z * inverse(z+complex(s.drain, 0))
		lack := scaled(busy, share)
		change := share * (scaled(busy*s.stretch, 1-share) - complex(s.waiting.Slope, 0))
		return own.then(transform{lack, change * inverse(1-lack)})
	}
	// W = (1−ρ)/(1−R), where R/ρ is the transform of the residual service time.
	var residual, change complex128
	for _, c := range s.classes {
		other := own
		if work == 0 || s.Mix != nil {
			other = s.service(c.Work, z)
		}
		residual -= scaled(c.Share, other.lack)
		change += scaled(c.Share, (1-other.lack)*other.slope)
	}
	factor := scaled(-s.Arrivals, inverse(z))
	residual *= factor
	pole := inverse(1 - residual)
	return own.then(transform{(complex(busy, 0) - residual) * pole, complex(busy/(1-busy), 0) + change*factor*pole})
}

// memoryless reports whether the step is a whole visit to an M/M/1 queue, delay aside.
func (st Step) memoryless(servers []server) bool {
	return st.Queue != NoQueue && st.Work > 0 && servers[st.Queue].memoryless
}

func (st Step) transform(servers []server, z complex128) transform {
	var sum transform
	switch {
	case st.memoryless(servers):
		s := &servers[st.Queue]
		sum.lack = z * inverse(z+complex(s.drain, 0))
		sum.slope = scaled(s.stretch, sum.lack)
	case st.Queue != NoQueue:
		sum = servers[st.Queue].visit(st.Work, z)
	}
	if st.Delay > 0 {
		sum = sum.then(transform{lack: -expm1(scaled(-st.Delay, z))})
	}
	return sum
}

// instant returns the probability that the step takes no time.
func (st Step) instant(servers []server) float64 {
	switch {
	case st.Delay > 0:
		return 0
	case st.Queue == NoQueue:
		return 1
	case st.Work > 0 && !math.IsInf(servers[st.Queue].Rate, 1):
		return 0
	}
	return 1 - servers[st.Queue].waiting.Value
}

// exponential returns the probability that the step takes any time, if that time
// is then exponential with its server's drain.
func (st Step) exponential(servers []server) (positive station.Jet, is bool) {
	if st.Queue == NoQueue || st.Delay > 0 {
		return positive, false
	}
	if st.memoryless(servers) {
		return station.Jet{Value: 1}, true
	}
	s := &servers[st.Queue]
	return s.waiting, st.Work == 0 && s.classes == nil
}

// extend multiplies the step's transform into samples at evenly spaced z. Most of
// the optimizer's time goes here, so the two queues of packet networks have loops of their own.
func (st Step) extend(servers []server, samples []sample) {
	switch {
	case st.Delay == 0 && st.memoryless(servers):
		drain := complex(servers[st.Queue].drain, 0)
		for k := range samples {
			s := &samples[k]
			s.lack = (s.z + drain*s.lack) * inverse(s.z+drain)
		}
	case st.Delay == 0 && st.Work == 0 && st.Queue != NoQueue && len(samples) > 1:
		if s := &servers[st.Queue]; s.SCV == 0 && len(s.classes) == 1 {
			s.extendByConstantWait(samples)
			return
		}
		fallthrough
	default:
		for k := range samples {
			s := &samples[k]
			s.lack += (1 - s.lack) * st.transform(servers, s.z).lack
		}
	}
}

// extendByConstantWait is extend for the wait at M/D/1. From one sample to the
// next, e^−zD turns by the same angle, so it needs no exponentials.
func (s *server) extendByConstantWait(samples []sample) {
	service := s.classes[0].Work / s.Rate
	stride := (imag(samples[len(samples)-1].z) - imag(samples[0].z)) / float64(len(samples)-1)
	less1, turning := expm1(scaled(-service, samples[0].z)), expm1(complex(0, -service*stride))
	for k := range samples {
		at, arriving := &samples[k], scaled(s.Arrivals, less1)
		at.lack += (1 - at.lack) * (scaled(s.waiting.Value, at.z) + arriving) * inverse(at.z+arriving)
		less1 += turning * (1 + less1)
	}
}
