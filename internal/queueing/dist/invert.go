package dist

import (
	"math"
	"sync"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/numeric"
	"github.com/headroom/headroom/internal/queueing/station"
)

const (
	// damping is A in the Fourier-series method: the transform is sampled on the
	// line Re z = A/2t. What aliasing adds to a tail is below e^−A of that tail.
	damping = 20
	// noise is the error that rounding leaves in a probability, which grows as e^(A/2).
	noise = 4e-12
)

// tail is P(T > t), with the density at t and an estimate of the tail's error.
type tail struct{ value, density, err float64 }

// inverter inverts the transform of one piece at a time, keeping its memory.
type inverter struct {
	equations
	queues []queue
	// lacks is, from each state on, what the transform lacks of the state's reach.
	lacks, visits []complex128
	// each is the transform of each state's own step.
	each   []station.Transform
	series *series
}

// tail returns the tail at t > 0 of a piece's time less its shift, to within
// tolerance if mostTerms allow. It adds to slopes, unless that is nil.
func (v *inverter) tail(p *piece, t, tolerance float64, mostTerms int, slopes []float64) tail {
	if closed, found := v.closedForm(p, t, slopes); found {
		return closed
	}
	s := spareSeries.Get().(*series)
	defer spareSeries.Put(s)
	s.reset()
	v.series = s
	var weights []float64
	found := tail{value: math.NaN()}
	for level := firstLevel(min(16*t/v.grain(p), float64(mostTerms/2))); level < levels && termsAt(level) <= mostTerms; level++ {
		weights = taper(level)
		value := v.sum(p, t, weights)
		if found.value, found.err = value, math.Abs(value-found.value); found.err <= tolerance+p.mass*noise {
			break
		}
	}
	found.err += p.mass*noise + found.value/(growth*growth)
	if found.value < p.mass*noise {
		return tail{err: found.err}
	}
	for k, weight := range weights {
		s.kernel[k] = numeric.Scaled(weight, s.kernel[k])
		found.density -= real(s.lack[k] * s.kernel[k] * s.z[k])
	}
	if slopes != nil {
		v.addSlopes(p, slopes)
	}
	// A series cut short is smoothed over a width that grows with t, which its density
	// leaves out. Newton's method and the optimizer need the slope of what is summed.
	if width := t / float64(len(weights)); found.err > 1e-4*width*found.density+p.mass*1e-8 {
		s.reset()
		found.density = (found.value - v.sum(p, t+1e-4*width, weights)) / (1e-4 * width)
	}
	return tail{min(found.value, p.mass), max(found.density, 0), found.err}
}

// sum returns the series for time t with the given weights.
func (v *inverter) sum(p *piece, t float64, weights []float64) (sum float64) {
	v.sample(p, t, len(weights))
	for k, weight := range weights {
		sum += weight * real(v.series.lack[k]*v.series.kernel[k])
	}
	return sum
}

// series holds the terms of the Fourier series: each is the real part of kernel times
// what the transform at z lacks of the piece's mass.
type series struct{ z, kernel, lack []complex128 }

func (s *series) reset() { s.z, s.kernel, s.lack = s.z[:0], s.kernel[:0], s.lack[:0] }

var spareSeries = sync.Pool{New: func() any { return new(series) }}

var growth = math.Exp(damping / 2)

// termAt returns where term k of the series for time t samples a transform, and its kernel.
func termAt(k int, t float64) (z, kernel complex128) {
	z = complex(damping/2, math.Pi*float64(k))
	return numeric.Scaled(1/t, z), numeric.Scaled(float64(1-2*(k&1))*growth, numeric.Inverse(z))
}

// sample extends the series for time t to the given number of terms.
func (v *inverter) sample(p *piece, t float64, terms int) {
	s := v.series
	known := len(s.z)
	for k := known; k < terms; k++ {
		z, kernel := termAt(k, t)
		s.z, s.kernel, s.lack = append(s.z, z), append(s.kernel, kernel), append(s.lack, 0)
	}
	z, lacks := s.z[known:], s.lack[known:]
	if !p.path {
		for k := range z {
			lacks[k] = v.transform(p, z[k], false)
		}
		return
	}
	for _, r := range p.repeats {
		if r.times == 1 {
			r.extend(v.queues, z, lacks)
			continue
		}
		v.lacks = sized(v.lacks, len(z))
		clear(v.lacks)
		r.extend(v.queues, z, v.lacks)
		for k, once := range v.lacks {
			lacks[k] = addRepeated(lacks[k], once, r.times)
		}
	}
	for k := range lacks {
		lacks[k] = numeric.Scaled(p.mass, lacks[k])
	}
}

// addRepeated adds so many independent copies of a time to another, by squaring. Each
// transform is given by what it lacks of 1.
func addRepeated(lack, once complex128, times int) complex128 {
	for ; times > 0; times >>= 1 {
		if times&1 == 1 {
			lack += (1 - lack) * once
		}
		once += (1 - once) * once
	}
	return lack
}

// grain returns the shortest fixed or nearly fixed time in a piece's transform.
// Repeated, it makes the distribution a comb, which short series agree in missing.
func (v *inverter) grain(p *piece) float64 {
	grain := math.Inf(1)
	for _, st := range p.steps {
		mean, variance := st.Delay, 0.0
		if st.Work > 0 {
			s := &v.queues[st.Queue]
			service := st.Work / s.Rate
			mean, variance = mean+service, s.Station.SCV()*service*service
		}
		if variance < 0.2*mean*mean {
			grain = min(grain, mean)
		}
	}
	return grain
}

// firstLevel returns the last level with no more terms than given, or else 0.
func firstLevel(terms float64) (level int) {
	for level+2 < levels && float64(termsAt(level+1)) <= terms {
		level++
	}
	return level
}

// closedForm handles a piece of one visit whose station has a formula for its tail.
func (v *inverter) closedForm(p *piece, t float64, slopes []float64) (sum tail, found bool) {
	for _, entry := range p.entries {
		st := p.steps[entry.To]
		if st.Queue == NoQueue || st.Delay > 0 || len(p.chain.Moves(entry.To)) > 0 {
			return sum, false
		}
		if _, _, closed := v.queues[st.Queue].time.Tail(st.Work, t); !closed {
			return sum, false
		}
	}
	for _, entry := range p.entries {
		st, share := p.steps[entry.To], entry.Probability*p.reach[entry.To]
		late, density, _ := v.queues[st.Queue].time.Tail(st.Work, t)
		sum.value += share * late.Value
		sum.density += share * density
		if slopes != nil {
			slopes[st.Queue] += share * late.Slope
		}
	}
	return sum, true
}

// transform returns what a piece's transform lacks of its mass. Solving for that
// directly keeps small tails precise.
func (v *inverter) transform(p *piece, z complex128, withSlopes bool) complex128 {
	v.prepare(p)
	for state, st := range p.steps {
		if v.each[state] = v.each[p.twin[state]]; int(p.twin[state]) == state {
			v.each[state] = st.transform(v.queues, z, withSlopes)
		}
		v.g[state], v.lacks[state] = 1-v.each[state].Lack, numeric.Scaled(p.reach[state], v.each[state].Lack)
	}
	v.solve(v.lacks)
	return meanOf(p.entries, v.lacks)
}

// instant returns the probability of following a piece in no time beyond its shift.
func (v *inverter) instant(p *piece) float64 { return v.passing(p, Step.instant) }

// passing returns the probability of following a piece and passing a test at every step.
func (v *inverter) passing(p *piece, passes func(Step, []queue) float64) float64 {
	if p.path {
		mass := p.mass
		for _, st := range p.steps {
			mass *= passes(st, v.queues)
		}
		return mass
	}
	v.prepare(p)
	for state, st := range p.steps {
		chance := passes(st, v.queues)
		v.g[state], v.lacks[state] = complex(chance, 0), complex(p.reach[state]*(1-chance), 0)
	}
	v.solve(v.lacks)
	if mass := p.mass - real(meanOf(p.entries, v.lacks)); mass > 1e-14*p.mass {
		return mass
	}
	return 0
}

func (v *inverter) prepare(p *piece) {
	n := len(p.steps)
	v.chain, v.loops, v.transposed = p.chain, p.loops, false
	v.g, v.lacks, v.each = sized(v.g, n), sized(v.lacks, n), sized(v.each, n)
}

// addSlopes adds those of the series last summed, whose kernels hold their weights.
func (v *inverter) addSlopes(p *piece, slopes []float64) {
	s := v.series
	if !p.path {
		for k, z := range s.z {
			v.addTransformSlopes(p, z, -s.kernel[k], slopes)
		}
		return
	}
	for _, r := range p.repeats {
		for k := 0; k < len(s.z) && r.Queue != NoQueue; k++ {
			slopes[r.Queue] += float64(r.times) * real(s.kernel[k]*(s.lack[k]-complex(p.mass, 0))*r.transform(v.queues, s.z[k], true).Slope)
		}
	}
}

// addTransformSlopes adds the real part of factor times the slopes of a piece's
// transform, which one transposed solve gives for all queues at once.
func (v *inverter) addTransformSlopes(p *piece, z, factor complex128, slopes []float64) {
	v.transform(p, z, true)
	v.visits = sized(v.visits, len(p.steps))
	clear(v.visits)
	for _, entry := range p.entries {
		v.visits[entry.To] += numeric.Scaled(entry.Probability, v.g[entry.To])
	}
	v.transposed = true
	v.solve(v.visits)
	for state, st := range p.steps {
		if st.Queue != NoQueue {
			after := complex(p.reach[state], 0) - meanOf(p.chain.Moves(int32(state)), v.lacks)
			slopes[st.Queue] += real(factor * v.visits[state] * v.each[state].Slope * after)
		}
	}
}

func meanOf(moves []chain.Move, x []complex128) (sum complex128) {
	for _, m := range moves {
		sum += numeric.Scaled(m.Probability, x[m.To])
	}
	return sum
}
