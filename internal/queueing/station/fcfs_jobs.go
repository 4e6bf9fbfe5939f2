package station

import (
	"math"
	"math/cmplx"

	"github.com/headroom/headroom/internal/queueing/numeric"
)

func (f FCFS) JobCount(q Queue) JobCount {
	switch {
	case q.Burstiness != 0:
		return burstyCount(q)
	case q.Servers > 1:
		return f.newManyServers(q)
	case f.exponential(q.Load):
		return newGeometric(q)
	}
	return &oneServer{Queue: q, classes: q.Classes()}
}

// geometric is M/M/1, and the number waiting at M/M/s while all servers are busy.
type geometric struct {
	mean float64
	// stretch is 1/(1−ρ), which is minus the slope of log(mean).
	stretch, base float64
}

func newGeometric(q Queue) *geometric {
	rho := q.intensity()
	return &geometric{mean: rho / (1 - rho), stretch: 1 / (1 - rho)}
}

func (g *geometric) Tilt(z Point) float64 {
	grown := g.mean * real(z.Less1)
	if g.base = 1 - grown; g.base <= 0 {
		return math.Inf(1)
	}
	return -math.Log1p(-grown)
}

func (g *geometric) Around(z Point) (ratio, slope complex128) {
	grown := numeric.Scaled(g.mean, z.Less1)
	value := numeric.Inverse(1 - grown)
	return numeric.Scaled(g.base, value), numeric.Scaled(-g.stretch, grown*value)
}

func (g *geometric) Tail(k int) Tail {
	return Tail{Log: Jet{Value: -float64(k) * math.Log1p(1/g.mean), Slope: -float64(k) * g.stretch / (1 + g.mean)}}
}

// oneServer is M/G/1, by Pollaczek and Khinchine: G(z) = (1−ρ)(z−1)A(z)/(z−A(z)),
// where A generates the number of arrivals during one service.
type oneServer struct {
	Queue
	classes []Class
	// waiting makes it the number waiting while the server is busy, which has
	// G(z) = (1−ρ)(A(z)−1)/(ρ(z−A(z))).
	waiting bool
	base    float64
}

func (o *oneServer) Tilt(z Point) float64 {
	for _, c := range o.classes {
		if o.Station.SCV()*o.Arrivals*c.Work/o.Rate*real(z.Less1) >= 1 {
			return math.Inf(1)
		}
	}
	less1, _ := o.arrivals(z)
	share := real(less1) / real(z.Less1)
	if !(share < 1) {
		return math.Inf(1)
	}
	log := math.Log1p((share - o.Offered()) / (1 - share))
	if o.waiting {
		log += math.Log(share / o.Offered())
	} else {
		log += math.Log1p(real(less1))
	}
	o.base = math.Exp(log)
	return log
}

func (o *oneServer) Around(z Point) (ratio, slope complex128) {
	rho := o.Offered()
	less1, change := o.arrivals(z)
	pole := numeric.Inverse(z.Less1 - less1)
	if o.waiting {
		return numeric.Scaled((1-rho)/(rho*o.base), less1*pole), complex(1/(1-rho), 0) + change*(numeric.Inverse(less1)+pole)
	}
	return numeric.Scaled((1-rho)/o.base, z.Less1*(1+less1)*pole), complex(rho/(1-rho), 0) + change*(numeric.Inverse(1+less1)+pole)
}

func (o *oneServer) Tail(k int) Tail { return Tail{Of: o, From: k} }

// arrivals returns A(z) − 1 and its slope.
func (o *oneServer) arrivals(z Point) (less1, slope complex128) {
	for _, c := range o.classes {
		value, logSlope := gammaTransform(numeric.Scaled(-o.Arrivals*c.Work/o.Rate, z.Less1), o.Station.SCV())
		less1 += numeric.Scaled(c.Share, value)
		slope += numeric.Scaled(c.Share, (1+value)*logSlope)
	}
	return less1, slope
}

// manyServers is M/M/s below s jobs. While all servers are busy, jobs wait as
// they do at one server s times as fast. That is exact for exponential service.
// For other distributions it has the queue's mean wait, and the true rate of decay.
type manyServers struct {
	servers int
	offered float64
	// logEmpty and logFull are log P(L = 0) and log P(L ≥ s).
	logEmpty, logFull Jet
	// waiting is the number of jobs that wait while all servers are busy, and queued
	// what that is for exponential service.
	waiting JobCount
	queued  *geometric

	// Under the tilt, head holds the probabilities that matter below s, from
	// first jobs on, and full is that of the rest.
	head  []float64
	first int
	full  float64
}

func (f FCFS) newManyServers(q Queue) *manyServers {
	m := &manyServers{servers: q.Servers, offered: q.Offered(), logEmpty: f.LogEmpty(q).Scaled(-1), queued: newGeometric(q)}
	m.waiting = m.queued
	rho := q.intensity()
	m.logFull.Value = m.logBelow(q.Servers) - math.Log1p(-rho)
	m.logFull.Slope = m.logEmpty.Slope - float64(q.Servers) - rho/(1-rho)
	if !f.exponential(q.Load) {
		q.Size = Size{Rate: q.Rate * float64(q.Servers), Servers: 1}
		m.waiting = &oneServer{Queue: q, classes: q.Classes(), waiting: true}
	}
	return m
}

// logBelow returns log P(L = k) for k below the number of servers.
func (m *manyServers) logBelow(k int) float64 {
	logFactorial, _ := math.Lgamma(float64(k + 1))
	return m.logEmpty.Value + float64(k)*math.Log(m.offered) - logFactorial
}

func (m *manyServers) Tilt(z Point) float64 {
	logRadius := real(z.Log)
	logFull := m.logFull.Value + float64(m.servers)*logRadius + m.waiting.Tilt(z)
	if math.IsInf(logFull, 1) {
		return logFull
	}
	mean := m.offered * math.Exp(logRadius)
	mode := int(min(mean, float64(m.servers-1)))
	term := 1.0
	for m.first = mode; m.first > 0 && term > 1e-18; m.first-- {
		term *= float64(m.first) / mean
	}
	m.head = m.head[:0]
	others := 0.0
	for k := m.first; k < m.servers && (k <= mode+1 || term > 1e-18*others); k++ {
		if m.head = append(m.head, term); k != mode {
			others += term
		}
		term *= mean / float64(k+1)
	}
	logMode := m.logBelow(mode) + float64(mode)*logRadius
	log := numeric.LogSum(logMode+math.Log1p(others), logFull)
	scale := math.Exp(logMode - log)
	for i := range m.head {
		m.head[i] *= scale
	}
	m.full = math.Exp(logFull - log)
	return log
}

func (m *manyServers) Around(z Point) (ratio, slope complex128) {
	angle := imag(z.Log)
	step := numeric.Turn(angle)
	var head, jobs complex128
	for i := len(m.head) - 1; i >= 0; i-- {
		head = head*step + complex(m.head[i], 0)
		jobs = jobs*step + complex(m.head[i]*float64(m.first+i), 0)
	}
	offset := numeric.Turn(angle * float64(m.first))
	waiting, waitingSlope := m.waiting.Around(z)
	full := numeric.Scaled(m.full, waiting*numeric.Turn(angle*float64(m.servers)))
	if ratio = head*offset + full; cmplx.Abs(ratio) < 1e-100 {
		return 0, 0
	}
	change := (numeric.Scaled(m.logEmpty.Slope, head)-jobs)*offset + full*(waitingSlope+complex(m.logFull.Slope, 0))
	return ratio, change * numeric.Inverse(ratio)
}

func (m *manyServers) Tail(k int) Tail {
	if k < m.servers {
		// The distribution agrees with that of M/M/s this far, and that has no long tail.
		exponential := *m
		exponential.waiting, exponential.head = m.queued, nil
		return Tail{Of: &exponential, From: k}
	}
	tail := m.waiting.Tail(k - m.servers)
	tail.Log = tail.Log.Plus(m.logFull)
	return tail
}
