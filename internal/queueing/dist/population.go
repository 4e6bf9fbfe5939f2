package dist

import (
	"math"

	"github.com/headroom/headroom/internal/queueing/numeric"
	"github.com/headroom/headroom/internal/queueing/station"
)

// Population is the stationary distribution of the number N of jobs at some stable queues
// together, taken as independent. A queue counts with all its replicas. It is not safe for concurrent use.
//
// Methods that take slopes fill in one for each queue, unless that is nil.
type Population struct {
	queues []station.Queue
	// lengths are the distributions of the queues that hold any jobs, and busy their places.
	lengths []station.JobCount
	busy    []int
}

// NewPopulation returns the distribution of the jobs at the queues.
func NewPopulation(queues ...station.Queue) *Population {
	p := &Population{queues: queues}
	for i, q := range queues {
		if q.Offered() > 1e-300 {
			p.lengths, p.busy = append(p.lengths, jobsAt(q)), append(p.busy, i)
		}
	}
	return p
}

// Mean returns E[N].
func (p *Population) Mean() float64 {
	mean := 0.0
	for _, i := range p.busy {
		mean += float64(p.queues[i].Copies()) * p.queues[i].MeanJobs()
	}
	return mean
}

// LogProbability returns log P(N = k).
func (p *Population) LogProbability(k int, slopes []float64) float64 {
	clear(slopes)
	if k == 0 {
		return p.logEmpty(slopes)
	}
	if len(p.busy) == 1 && slopes == nil {
		if from, beyond := p.lengths[0].Tail(k), p.lengths[0].Tail(k+1); from.From == 0 && beyond.From == 0 {
			return from.Log.Value + numeric.LogComplement(beyond.Log.Value-from.Log.Value)
		}
	}
	return p.coefficient(exactly, k, slopes)
}

// Overflow is the probability of some number of jobs or more. It keeps the
// precision of that and of its complement.
type Overflow struct{ logAtLeast, logBelow float64 }

// Probability returns P(N ≥ K).
func (o Overflow) Probability() float64 { return math.Exp(o.logAtLeast) }

// Hazard returns log(−log P(N < K)). That is log P(N ≥ K) where overflow is rare,
// and unlike it goes on growing where overflow is all but certain.
func (o Overflow) Hazard() float64 {
	if o.logAtLeast < -40 {
		return o.logAtLeast
	}
	return math.Log(-o.logBelow)
}

// Hazard returns log(−log(1−p)).
func Hazard(p float64) float64 { return math.Log(-math.Log1p(-p)) }

// Overflow returns the probability of buffer or more jobs, and the slopes of its Hazard.
func (p *Population) Overflow(buffer int, slopes []float64) Overflow {
	clear(slopes)
	var o Overflow
	var scale float64
	switch {
	case len(p.busy) == 0:
		return Overflow{logAtLeast: math.Inf(-1)}
	case buffer == 1 || len(p.busy) > 1 && float64(buffer) < p.Mean() || p.seldomBelow(buffer):
		if buffer == 1 {
			o.logBelow = p.logEmpty(slopes)
		} else {
			o.logBelow = p.coefficient(atMost, buffer-1, slopes)
		}
		o.logAtLeast, scale = numeric.LogComplement(o.logBelow), 1/o.logBelow
	default:
		if o.logAtLeast = p.logAtLeast(buffer, slopes); math.IsInf(o.logAtLeast, -1) {
			clear(slopes) // the queue has no room for so many
			return o
		}
		o.logBelow = numeric.LogComplement(o.logAtLeast)
		scale = math.Exp(o.logAtLeast - o.logBelow - o.Hazard())
	}
	for i := range slopes {
		slopes[i] *= scale
	}
	return o
}

// seldomBelow reports whether a lone queue mostly has more servers busy than the buffer.
func (p *Population) seldomBelow(buffer int) bool {
	return len(p.busy) == 1 && float64(buffer) < p.queues[p.busy[0]].Offered() && float64(buffer) < p.Mean()
}

// logAtLeast returns log P(N ≥ k).
func (p *Population) logAtLeast(k int, slopes []float64) float64 {
	if len(p.busy) > 1 {
		return p.coefficient(above, k-1, slopes)
	}
	tail, slope := p.lengths[0].Tail(k), make([]float64, 1)
	if tail.From > 0 {
		tail.Log.Value += logCoefficient([]station.JobCount{tail.Of}, above, tail.From-1, slope)
	}
	if slopes != nil {
		slopes[p.busy[0]] = tail.Log.Slope + slope[0]
	}
	return tail.Log.Value
}

// Crossing returns log(P(N = K−1)/P(N = 0)): the mean number of times that a busy
// cycle steps up to K jobs, which bounds the probability that it ever does.
func (p *Population) Crossing(buffer int, slopes []float64) float64 {
	value := p.LogProbability(buffer-1, slopes)
	for _, i := range p.busy {
		empty := logEmpty(p.queues[i])
		if value += empty.Value; slopes != nil {
			slopes[i] += empty.Slope
		}
	}
	if buffer == 1 {
		return 0
	}
	return value
}

// Lee returns the logarithm of Lee's bound on the probability that a busy cycle
// reaches buffer jobs, (Λ+Σsμ)/Λ · P(N = K)/P(N = 0), for outside arrivals Λ. A
// pure delay counts as K servers.
func (p *Population) Lee(buffer int, arrivals float64) float64 {
	events := arrivals
	for _, i := range p.busy {
		q := p.queues[i]
		servers := q.Servers
		if q.Properties().PureDelay {
			servers = buffer
		}
		events += float64(servers) * q.Arrivals / q.Offered()
	}
	return math.Log(events/arrivals) + p.Crossing(buffer+1, nil)
}

// Decay returns the load ρ and the number n of queues for which overflow falls
// as ρ^K·K^(n−1). With exponential service, ρ is the highest utilization. Pure
// delays alone give 0: their overflow falls faster than any power.
func (p *Population) Decay() (load float64, queues int) {
	for n, i := range p.busy {
		switch ratio := tailRatio(p.queues[i], p.lengths[n]); {
		case ratio > load*(1+1e-9):
			load, queues = ratio, 1
		case ratio > 0 && ratio >= load*(1-1e-9):
			queues++
		}
	}
	return load, queues
}

// tailRatio returns the limit of P(L = k+1)/P(L = k): one over the radius of convergence.
func tailRatio(q station.Queue, l station.JobCount) float64 {
	if q.Properties().ProductForm {
		return q.Utilization()
	}
	low, high := 0.0, 230.0
	for range 64 {
		if middle := (low + high) / 2; math.IsInf(l.Tilt(station.PointAt(middle, 0)), 1) {
			high = middle
		} else {
			low = middle
		}
	}
	return math.Exp(-low)
}

func (p *Population) logEmpty(slopes []float64) float64 {
	sum := 0.0
	for _, i := range p.busy {
		empty := logEmpty(p.queues[i])
		if sum -= empty.Value; slopes != nil {
			slopes[i] = -empty.Slope
		}
	}
	return sum
}

func (p *Population) coefficient(kind sequence, k int, slopes []float64) float64 {
	if len(p.busy) == 0 {
		return math.Inf(-1)
	}
	if slopes == nil {
		return logCoefficient(p.lengths, kind, k, nil)
	}
	packed := make([]float64, len(p.busy))
	value := logCoefficient(p.lengths, kind, k, packed)
	for n, i := range p.busy {
		slopes[i] = packed[n]
	}
	return value
}
