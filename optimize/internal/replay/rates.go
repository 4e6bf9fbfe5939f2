package replay

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/headroom/headroom/internal/queueing/station"
)

// This file chooses free rates. It moves them by the logarithm of their spare rate, which is
// what lies above most of the floor: figures are about equally sensitive to that at any load.

// A reach is how far, in those logarithms, the model of the figures is fitted and trusted.
const widestReach, coarseReach, finestReach = 0.6, 0.03, 0.002

// A scale is how closely rescale finds the limit, in the same logarithms.
const roughScale, fineScale = 3e-3, 2e-5

// base returns the part of a free resource's rate that is not spare.
func (r *resource) base(size station.Size) float64 { return 0.9 * r.floor(size) }

// shifted returns a size with its spare rate multiplied by e^by, as far as that is allowed.
func (r *resource) shifted(size station.Size, by float64) station.Size {
	base := r.base(size)
	return r.clamp(size, base+max(size.Rate-base, base/9)*math.Exp(by))
}

// shift is the inverse of shifted.
func (r *resource) shift(from, to station.Size) float64 {
	base := r.base(from)
	return math.Log(max(to.Rate-base, base/9) / max(from.Rate-base, base/9))
}

// shifted returns a design with each free rate shifted by its own amount.
func (s *search) shifted(p *point, by func(k int) float64) []station.Size {
	sizes := slices.Clone(p.sizes)
	for k, i := range s.free {
		sizes[i] = s.resources[i].shifted(sizes[i], by(k))
	}
	return sizes
}

// rescale shifts all free rates alike until the design just holds. It returns a point that
// does not if no shift helps.
func (s *search) rescale(p *point, scale float64) *point {
	type end struct {
		by float64
		*point
	}
	at := func(by float64) end { return end{by, s.tryOne(s.shifted(p, func(int) float64 { return by }))} }
	excess := func(e end) float64 { return math.Log(max(e.worst, 1e-3)) }

	// Figures are mostly in inverse proportion to spare rates, or steeper.
	near, far := end{0, p}, end{0, p}
	for step := min(max(math.Abs(excess(near)), scale), 1); far.holds() == p.holds(); step *= 2.5 {
		if step > 100 || s.ctx.Err() != nil {
			return far.point
		}
		if near, far = far, at(math.Copysign(step, p.worst-1-tolerance)); slices.Equal(far.sizes, near.sizes) {
			return far.point
		}
	}
	holding, missing := near, far
	if far.holds() {
		holding, missing = far, near
	}
	for round := 0; holding.by-missing.by > scale && -excess(holding) > scale/2 && s.ctx.Err() == nil; round++ {
		share := 0.5
		if secant := round%3 != 2; secant {
			share = min(max((excess(missing)+scale/4)/(excess(missing)-excess(holding)), 0.02), 0.98)
		}
		if middle := at(missing.by + share*(holding.by-missing.by)); middle.holds() {
			holding = middle
		} else {
			missing = middle
		}
	}
	return holding.point
}

// probes returns, for each free rate, the design with it lower and with it higher.
func (s *search) probes(p *point, reach float64) (designs [][]station.Size) {
	for _, i := range s.free {
		r := &s.resources[i]
		designs = append(designs, p.with(i, r.shifted(p.sizes[i], -reach)), p.with(i, r.shifted(p.sizes[i], reach)))
	}
	return designs
}

// tune makes a design that holds cheaper by a trust-region method. Each round fits a model
// to probes at the reach, and goes to the model's optimum. Wide probes see the trend through
// the jumps at which jobs change order, where a derivative would see only the piece that it is on.
func (s *search) tune(p *point, reach, finest float64) *point {
	for len(s.free) > 0 && p.holds() && reach >= finest && !s.spent() {
		probes := s.try(s.probes(p, reach))
		m := s.fit(p, probes)
		next := s.rescale(s.step(p, m), min(roughScale, reach/30))
		for _, probe := range probes {
			if probe.cheaper(next) {
				next = probe
			}
		}
		gain := 0.0
		if next.cheaper(p) {
			p, gain = next, 1-next.cost/p.cost
		}
		if worthRepeating := gain > max(reach*reach/20, reach/100); !worthRepeating {
			reach /= 2
		}
	}
	return p
}

// step tries the optimum of a model. It then moves each of the model's figures by what it was
// off there and solves again, which makes up for how the rates act together.
func (s *search) step(p *point, m *quadratic) (best *point) {
	const corrections = 3
	for range corrections {
		shifts := m.solve()
		next := s.tryOne(s.shifted(p, func(k int) float64 { return shifts[k] }))
		if best == nil || m.merit(next) < m.merit(best) {
			best = next
		}
		m.correct(shifts, next)
	}
	return best
}

// wander goes on from the best design by steps of tune at random reaches, and takes each even
// if it is a little dearer. Where flows merge, the jumps leave many shallow local optima.
func (s *search) wander() {
	rng := rand.New(rand.NewPCG(1, 2))
	p := s.best
	for failures := 0; failures < len(s.free)/2 && !s.rough && !s.spent(); failures++ {
		before, reach := s.best.cost, coarseReach*math.Exp(2*rng.Float64())
		next := s.rescale(s.step(p, s.fit(p, s.try(s.probes(p, reach)))), roughScale/10)
		if p = s.best; next.holds() && next.cost < 1.005*before {
			p = next
		}
		if s.best.cost < before*(1-3e-4) {
			failures = -1
		}
	}
}

// finish settles the best design's free rates finely. It then lifts each by a different hair,
// so that no figure hangs on a tie or on rounding.
func (s *search) finish() {
	if len(s.free) == 0 {
		return
	}
	if s.rough {
		s.rescale(s.best, roughScale)
		return
	}
	s.left = max(s.left, 0) + float64(8*len(s.free))*s.trials.Steps
	if !s.trials.Drawn() {
		s.tune(s.best, coarseReach, finestReach)
	}
	p := s.rescale(s.best, fineScale)
	for hair := 1e-6; hair < 1e-3; hair *= 4 {
		sizes := slices.Clone(p.sizes)
		for k, i := range s.free {
			if r := &s.resources[i]; sizes[i] != r.clamp(sizes[i], 0) {
				sizes[i] = r.clamp(sizes[i], sizes[i].Rate*(1+hair*(1+float64(k)/float64(len(s.free)))))
			}
		}
		if lifted := s.tryOne(sizes); lifted.holds() {
			s.best = lifted
			return
		}
	}
}

// explain returns the price of each limit that binds in a design, and the limit that a smaller
// size of each resource would miss most.
func (s *search) explain(sizes []station.Size) (prices map[int]float64, sizedBy []int) {
	prices, sizedBy = map[int]float64{}, slices.Repeat([]int{none}, len(sizes))
	s.progress = func(float64) {}
	p := s.tryOne(sizes)
	blame := func(resource int, smaller *point) {
		if smaller.raw != nil && !smaller.holds() {
			sizedBy[resource] = slices.Index(smaller.ratios, smaller.worst)
			prices[sizedBy[resource]] += 0
		}
	}
	for _, i := range s.stepped {
		if down, found := s.resources[i].StepDown(sizes[i]); found && s.resources[i].Cost(down) < s.resources[i].Cost(sizes[i]) {
			blame(i, s.tryOne(p.with(i, down)))
		}
	}
	const reach = 0.05
	probes := s.try(s.probes(p, reach))
	if len(probes) == 0 || s.ctx.Err() != nil {
		return prices, sizedBy
	}
	m := s.fit(p, probes)
	m.solve()
	for _, row := range m.rows {
		if row.price > 0 {
			prices[row.limit] = row.price
		}
	}
	for k, i := range s.free {
		most := 0.0
		for _, row := range m.rows {
			if force := -row.price * row.terms[k].slope; force > most {
				most, sizedBy[i] = force, row.limit
			}
		}
	}
	return prices, sizedBy
}
