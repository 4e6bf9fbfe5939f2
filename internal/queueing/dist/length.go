package dist

import (
	"math"
	"math/cmplx"

	"github.com/headroom/headroom/internal/queueing/station"
)

// length is the distribution of the number L of jobs at one queue, by its generating
// function G(z) = E[z^L].
type length interface {
	// tilt returns log G at a positive z, or +Inf beyond its radius of
	// convergence. Calls of around that follow are relative to that z.
	tilt(z point) float64
	// around returns G(z)/G(|z|) and the slope of log G(z).
	around(z point) (ratio, slope complex128)
}

// point is a complex z in the two forms that keep their precision near 1.
type point struct{ log, less1 complex128 }

func pointAt(logRadius, angle float64) point {
	log := complex(logRadius, angle)
	return point{log, expm1(log)}
}

// lengthOf returns the distribution of a stable queue with traffic.
func lengthOf(q station.Queue) length {
	switch {
	case q.Servers == station.Infinite:
		return &poisson{mean: q.Offered()}
	case q.Servers > 1:
		return newManyServers(q)
	case q.Exponential():
		return newGeometric(q)
	}
	return &oneServer{Queue: q, classes: q.Classes()}
}

// poisson is M/G/∞.
type poisson struct{ mean, base float64 }

func (p *poisson) tilt(z point) float64 {
	p.base = p.mean * real(z.less1)
	return p.base
}

func (p *poisson) around(z point) (ratio, slope complex128) {
	log := scaled(p.mean, z.less1)
	return cmplx.Exp(log - complex(p.base, 0)), -log
}

// geometric is M/M/1, and the number waiting at M/M/s while all servers are busy.
type geometric struct {
	mean float64
	// stretch is 1/(1−ρ), which is minus the slope of log(mean).
	stretch, base float64
}

func newGeometric(q station.Queue) *geometric {
	rho := q.Utilization()
	return &geometric{mean: rho / (1 - rho), stretch: 1 / (1 - rho)}
}

func (g *geometric) tilt(z point) float64 {
	grown := g.mean * real(z.less1)
	if g.base = 1 - grown; g.base <= 0 {
		return math.Inf(1)
	}
	return -math.Log1p(-grown)
}

func (g *geometric) around(z point) (ratio, slope complex128) {
	grown := scaled(g.mean, z.less1)
	value := inverse(1 - grown)
	return scaled(g.base, value), scaled(-g.stretch, grown*value)
}

// logAtLeast returns log P(L ≥ k) and its slope.
func (g *geometric) logAtLeast(k int) (value, slope float64) {
	return -float64(k) * math.Log1p(1/g.mean), -float64(k) * g.stretch / (1 + g.mean)
}

// oneServer is M/G/1, by Pollaczek and Khinchine: G(z) = (1−ρ)(z−1)A(z)/(z−A(z)),
// where A generates the number of arrivals during one service.
type oneServer struct {
	station.Queue
	classes []station.Class
	// waiting makes it the number waiting while the server is busy, which has
	// G(z) = (1−ρ)(A(z)−1)/(ρ(z−A(z))).
	waiting bool
	base    float64
}

func (o *oneServer) tilt(z point) float64 {
	for _, c := range o.classes {
		if o.SCV*o.Arrivals*c.Work/o.Rate*real(z.less1) >= 1 {
			return math.Inf(1)
		}
	}
	less1, _ := o.arrivals(z)
	share := real(less1) / real(z.less1)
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

func (o *oneServer) around(z point) (ratio, slope complex128) {
	rho := o.Offered()
	less1, change := o.arrivals(z)
	pole := inverse(z.less1 - less1)
	if o.waiting {
		return scaled((1-rho)/(rho*o.base), less1*pole), complex(1/(1-rho), 0) + change*(inverse(less1)+pole)
	}
	return scaled((1-rho)/o.base, z.less1*(1+less1)*pole), complex(rho/(1-rho), 0) + change*(inverse(1+less1)+pole)
}

// arrivals returns A(z) − 1 and its slope.
func (o *oneServer) arrivals(z point) (less1, slope complex128) {
	for _, c := range o.classes {
		value, logSlope := gammaTransform(scaled(-o.Arrivals*c.Work/o.Rate, z.less1), o.SCV)
		less1 += scaled(c.Share, value)
		slope += scaled(c.Share, (1+value)*logSlope)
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
	logEmpty, logFull station.Jet
	waiting           length

	// Under the tilt, head holds the probabilities that matter below s, from
	// first jobs on, and full is that of the rest.
	head  []float64
	first int
	full  float64
}

func newManyServers(q station.Queue) *manyServers {
	m := &manyServers{servers: q.Servers, offered: q.Offered(), logEmpty: logEmpty(q), waiting: newGeometric(q)}
	rho := q.Utilization()
	m.logFull.Value = m.logBelow(q.Servers) - math.Log1p(-rho)
	m.logFull.Slope = m.logEmpty.Slope - float64(q.Servers) - rho/(1-rho)
	if !q.Exponential() {
		q.Size = station.Size{Rate: q.Rate * float64(q.Servers), Servers: 1}
		m.waiting = &oneServer{Queue: q, classes: q.Classes(), waiting: true}
	}
	return m
}

// logEmpty returns log P(L = 0) for a stable queue with traffic.
func logEmpty(q station.Queue) station.Jet {
	log, offered := (&station.Term{LogEmpty: -1}).At(q), q.Offered()
	if q.Servers <= 1 || offered > 0.01 {
		return log
	}
	// The general formula is a difference of large logarithms, which loses a small load.
	busy, jobs, term := 0.0, 0.0, 1.0
	for k := 1; k <= 10; k++ {
		term *= offered / float64(min(k, q.Servers))
		busy, jobs = busy+term, jobs+float64(k)*term
	}
	log.Value, log.Slope = -math.Log1p(busy), jobs/(1+busy)
	return log
}

// logBelow returns log P(L = k) for k below the number of servers.
func (m *manyServers) logBelow(k int) float64 {
	logFactorial, _ := math.Lgamma(float64(k + 1))
	return m.logEmpty.Value + float64(k)*math.Log(m.offered) - logFactorial
}

func (m *manyServers) tilt(z point) float64 {
	logRadius := real(z.log)
	logFull := m.logFull.Value + float64(m.servers)*logRadius + m.waiting.tilt(z)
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
	log := logSum(logMode+math.Log1p(others), logFull)
	scale := math.Exp(logMode - log)
	for i := range m.head {
		m.head[i] *= scale
	}
	m.full = math.Exp(logFull - log)
	return log
}

func (m *manyServers) around(z point) (ratio, slope complex128) {
	angle := imag(z.log)
	step := turn(angle)
	var head, jobs complex128
	for i := len(m.head) - 1; i >= 0; i-- {
		head = head*step + complex(m.head[i], 0)
		jobs = jobs*step + complex(m.head[i]*float64(m.first+i), 0)
	}
	offset := turn(angle * float64(m.first))
	waiting, waitingSlope := m.waiting.around(z)
	full := scaled(m.full, waiting*turn(angle*float64(m.servers)))
	if ratio = head*offset + full; cmplx.Abs(ratio) < 1e-100 {
		return 0, 0
	}
	change := (scaled(m.logEmpty.Slope, head)-jobs)*offset + full*(waitingSlope+complex(m.logFull.Slope, 0))
	return ratio, change * inverse(ratio)
}
