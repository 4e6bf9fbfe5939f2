package station

import (
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
)

var draws = flag.Int("draws", 150, "random queues of each kind in the conformance test")

// kinds draws each kind of station. A new one needs a line here, and nothing else in this file.
var kinds = map[string]func(r source, scv float64) Station{
	"fcfs":     func(_ source, scv float64) Station { return FCFS{ServiceSCV: scv} },
	"delay":    func(_ source, scv float64) Station { return Delay{ServiceSCV: scv} },
	"shared":   func(_ source, scv float64) Station { return Shared{ServiceSCV: scv} },
	"priority": func(_ source, scv float64) Station { return Priority{ServiceSCV: scv} },
	"room": func(r source, scv float64) Station {
		return Finite{ServiceSCV: scv, Room: r.of(0, 1, 3, 40), Patience: math.Inf(1)}
	},
	"patience": func(r source, scv float64) Station {
		return Finite{ServiceSCV: scv, Room: r.of(2, 20, math.Inf(1), math.Inf(1)), Patience: r.between(0.05, 50)}
	},
}

type source struct{ *rand.Rand }

func (r source) of(choices ...float64) float64     { return choices[r.IntN(len(choices))] }
func (r source) between(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

// queue draws a stable queue, as one of its classes finds it, and that class's work.
func (r source) queue(kind func(source, float64) Station) (q Queue, work float64) {
	q = Queue{Station: kind(r, r.of(0, 0.3, 1, 1, 1, 4, 30)), Load: &Load{Burstiness: r.of(0, 0, 0, 0, -1, -0.5, 3)}}
	classes := []Class{{Share: 1, Work: r.between(0.5, 2), Priority: 1}}
	for range int(r.of(0, 0, 1, 2)) {
		classes = append(classes, Class{Share: r.between(1e-4, 2), Work: classes[0].Work * r.of(1, r.between(1, 1e4)), Priority: r.IntN(3)})
	}
	for _, c := range classes {
		q.Add(c.Share, c.Work)
	}
	for i := 0; i < len(classes) && len(classes) > 1; i++ {
		q.Mix = append(q.Mix, Class{classes[i].Share / q.Arrivals, classes[i].Work, classes[i].Priority})
	}
	class := classes[r.IntN(len(classes))]
	q.Station, q.Servers = q.Station.For(class), int(r.of(1, 1, 1, 2, 3, 10, 150))
	intensity := r.of(r.between(0.01, 0.5), 1-r.between(0.01, 0.5))
	if q.Station.Sheds() {
		intensity *= r.of(1, 1.3, 20)
	}
	if q.Rate = q.Work / float64(q.Servers) / intensity; q.Properties().PureDelay {
		q.Servers = Infinite
	}
	return q, class.Work
}

// tail inverts a transform by Euler's method (Abate and Whitt), which the product does not use.
func tail(v VisitTime, work, t float64) float64 {
	const damping, terms, averaged = 18.4, 400, 12
	sum, weighted := 0.0, 0.0
	for k := 0; k <= terms+averaged; k++ {
		z := complex(damping/2, math.Pi*float64(k)) / complex(t, 0)
		term := real(v.Transform(work, z, false).Lack/z) * float64(1-2*(k%2))
		if k == 0 {
			term /= 2
		}
		if sum += term; k >= terms {
			weighted += float64(combin.Binomial(averaged, k-terms)) * sum / (1 << averaged)
		}
	}
	return weighted * math.Exp(damping/2) / t
}

// probabilities reads the first few of a number of jobs off its generating function.
func probabilities(count JobCount) []float64 {
	const size, points, logRadius = 12, 128, -0.25
	p, scale := make([]float64, size), count.Tilt(PointAt(logRadius, 0))
	for j := range points {
		angle := 2 * math.Pi * float64(j) / points
		ratio, _ := count.Around(PointAt(logRadius, angle))
		for k := range p {
			p[k] += real(ratio*cmplx.Rect(1, -angle*float64(k))) * math.Exp(scale-logRadius*float64(k)) / points
		}
	}
	return p
}

// declaration is some figures of a queue, what is declared of them, and the error of computing them.
type declaration struct {
	name     string
	monotone Monotone
	figures  func(Queue) []float64
	noise    float64
}

func declarations(r source, q Queue, work float64) []declaration {
	p, times := q.Properties(), []float64{r.between(0.1, 2), r.between(2, 30)}
	wait, _ := q.Wait()
	floats.Scale(wait+work/q.Rate, times)
	noise := 1e-7
	if q.Station.SCV() == 0 {
		noise = 2e-3 // constant service makes kinks, which Euler's method blurs
	}
	return []declaration{
		{"mean", p.Mean.Monotone, func(q Queue) []float64 { return []float64{q.Station.MeanWait(q).Value} }, 0},
		{"variance", p.Variance.Monotone, func(q Queue) []float64 { _, v := q.Wait(); return []float64{v} }, 0},
		{"loss", p.Loss, func(q Queue) []float64 { return []float64{q.Loss(), q.Station.WaitProbability(q).Value} }, 0},
		{"utilization", p.Utilization, func(q Queue) []float64 { return []float64{q.Utilization()} }, 0},
		{"time", p.Time, func(q Queue) []float64 {
			v := q.VisitTime()
			tails := []float64{1 - v.NoWait(), tail(v, 0, times[0]), tail(v, 0, times[1])}
			if q.Station.SCV() > 0 {
				tails = append(tails, tail(v, work, times[0]), tail(v, work, times[1]))
			}
			return tails
		}, noise},
		{"jobs", p.Jobs, func(q Queue) (tails []float64) {
			mass, left := probabilities(q.Station.JobCount(q)), 1.0
			for _, here := range mass {
				left -= here
				tails = append(tails, left)
			}
			return tails
		}, 1e-10},
		{"odds", p.Jobs, func(slower Queue) []float64 {
			odds := probabilities(slower.Station.JobCount(slower))
			if q.Station.LogEmpty(q).Value > 4 || q.Station.Sheds() {
				return nil // P(0) is too small to divide by, or nothing is declared
			}
			floats.Scale(1/odds[0], odds)
			return odds
		}, 1e-8},
	}
}

// Every proof in the optimizer rests on these declarations.
func TestConformance(t *testing.T) {
	for name, kind := range kinds {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for seed := range *draws {
				r := source{rand.New(rand.NewPCG(uint64(seed), 7))}
				q, work := r.queue(kind)
				fail := func(format string, values ...any) {
					t.Errorf("seed %d, %+v with %+v at %+v: %s", seed, q.Station, *q.Load, q.Size, fmt.Sprintf(format, values...))
				}
				checkMonotone(r, q, work, fail)
				checkShapes(r, q, fail)
				checkTransform(r, q, work, fail)
				checkStructure(q, work, fail)
			}
		})
	}
}

type failer func(format string, values ...any)

func checkMonotone(r source, q Queue, work float64, fail failer) {
	faster, wider, lighter, smoother := q.scaled(r.between(1e-3, 1)), q, q, q
	lighter.Load, smoother.Load = q.Split(1-r.between(1e-3, 0.9)), q.Split(1)
	lighter.Burstiness, smoother.Burstiness = q.Burstiness, max(-1, q.Burstiness-r.of(0.1, 3))
	if q.Servers != Infinite {
		wider.Servers += int(r.of(1, 1, 5))
	}
	smootherDeclarations := declarations(source{rand.New(rand.NewPCG(1, 1))}, smoother, work)
	for i, d := range declarations(r, q, work) {
		here := d.figures(q)
		for change, better := range map[string]struct {
			Queue
			declared bool
		}{
			"a higher rate": {faster, d.monotone.Rate}, "more servers": {wider, d.monotone.Servers}, "less load": {lighter, d.monotone.Load},
			"smoother arrivals": {smoother, d.monotone.Load && smootherDeclarations[i].monotone.Load},
		} {
			if !better.declared {
				continue
			}
			for k, there := range d.figures(better.Queue) {
				if !(there <= here[k]*(1+1e-9)+d.noise) {
					fail("%s raises figure %d of %s from %g to %g", change, k, d.name, here[k], there)
				}
			}
		}
	}
}

// checkShapes tries convexity and pooling, and the derivatives on which tangents rest.
func checkShapes(r source, q Queue, fail failer) {
	p, step := q.Properties(), 10*q.differenceStep()
	if q.Servers == Infinite {
		step = 1e-4
	}
	pooled := q
	pooled.Servers += int(r.of(1, 2, 20))
	pooled.Rate *= float64(q.Servers) / float64(pooled.Servers)
	for _, term := range []Term{{Wait: 1}, {WaitVariance: 1}, {Service: 1}, {ServiceSquared: 1}, {LogService: 1}, {LogEmpty: 1}, {Loss: 1}} {
		shape, jet, low, high := term.Shape(&p), term.At(q), term.At(q.scaled(-step)), term.At(q.scaled(step))
		differs := func(got, want float64) bool {
			return !(math.Abs(got-want) <= 2e-3*(math.Abs(want)+math.Abs(jet.Value))+1e-200)
		}
		if differs(jet.Slope, (high.Value-low.Value)/(2*step)) {
			fail("%+v has the slope %g, but goes from %g to %g", term, jet.Slope, low.Value, high.Value)
		}
		if shape.Convex && (jet.Curve < 0 || differs(jet.Curve, (high.Slope-low.Slope)/(2*step))) {
			fail("%+v is not convex with the curve %g: its slope goes from %g to %g", term, jet.Curve, low.Slope, high.Slope)
		}
		if shape.Pooling && q.Servers != Infinite {
			change := (term.At(pooled).Value - jet.Value) / max(math.Abs(jet.Value), 1e-200)
			if ofWait := term.Wait+term.WaitVariance > 0; ofWait && change > 1e-9 || !ofWait && change < -1e-9 {
				fail("pooling changes %+v by a share of %g", term, change)
			}
		}
	}
}

// checkTransform compares a visit's transform with its slope, its series, its closed form and its loss.
func checkTransform(r source, q Queue, work float64, fail failer) {
	wait, _ := q.Wait()
	v, scale, step := q.VisitTime(), wait+work/q.Rate, 1e-5*q.Headroom()
	for _, work := range []float64{0, work} {
		z := complex(r.between(0.1, 3)/scale, r.between(0.1, 3)/scale)
		at := v.Transform(work, z, true)
		slope := (q.scaled(-step).VisitTime().Transform(work, z, false).Lack - q.scaled(step).VisitTime().Transform(work, z, false).Lack) / complex(2*step, 0)
		if !(cmplx.Abs(at.Slope*(1-at.Lack)-slope) <= 1e-3*cmplx.Abs(slope)+1e-6) {
			fail("the transform for work %g has the slope %v, not %v", work, at.Slope*(1-at.Lack), slope)
		}
		lacks := []complex128{0.5, 0}
		if v.Extend(work, []complex128{z - complex(0, imag(z)), z}, lacks); !(cmplx.Abs(lacks[1]-at.Lack) < 1e-9) {
			fail("the series for work %g has %v, not %v", work, lacks[1], at.Lack)
		}
		if closed, _, has := v.Tail(work, scale); has && !(math.Abs(closed.Value-tail(v, work, scale)) < 1e-7) {
			fail("the tail for work %g is %g, not %g", work, closed.Value, tail(v, work, scale))
		}
		if lost := real(v.Transform(work, complex(1e-9/(scale+q.Work3/q.Work2/q.Rate), 0), false).Lack); !(math.Abs(lost-q.Loss()) < 1e-5) {
			fail("the transform loses %g, not %g", lost, q.Loss())
		}
	}
}

// checkStructure tries the properties that say what kind of queue this is.
func checkStructure(q Queue, work float64, fail failer) {
	p, faster := q.Properties(), q.scaled(0.3)
	z := complex(q.Rate/work, q.Rate/work)
	if p.Scalable {
		ratio := faster.Rate * faster.Headroom() / (q.Rate * q.Headroom())
		if a, b := q.VisitTime().Transform(work, z, false), faster.VisitTime().Transform(work, z*complex(ratio, 0), false); !(cmplx.Abs(a.Lack-b.Lack) < 1e-12) {
			fail("the rate does more than rescale the time")
		}
	}
	if wait, _ := q.Wait(); p.ExponentialWait {
		waiting := q.Station.WaitProbability(q).Value
		if lack := q.VisitTime().Transform(0, z, false).Lack; q.Loss() > 0 || waiting > 0 && !(cmplx.Abs(lack-complex(waiting, 0)*z/(z+complex(waiting/wait, 0))) < 1e-12) {
			fail("the wait is not exponential")
		}
	}
	mass, fasterMass := probabilities(q.Station.JobCount(q)), probabilities(faster.Station.JobCount(faster))
	if !(math.Abs(mass[0]-math.Exp(-q.Station.LogEmpty(q).Value)) < 1e-10) {
		fail("P(empty) is %g by the generating function", mass[0])
	}
	for k := 1; k < 4 && mass[0] > 1e-3; k++ {
		if p.ProductForm && !(math.Abs(fasterMass[k]/fasterMass[0]*math.Exp(0.3*float64(k))-mass[k]/mass[0]) < 1e-8) {
			fail("the odds of %d jobs are no power of the rate", k)
		}
		if p.Markov && !(math.Abs(mass[k]*float64(q.Busy(k))-mass[k-1]*q.Offered()) < 1e-10) {
			fail("%d jobs are not in balance with one fewer", k)
		}
	}
	for _, class := range q.Classes() {
		if p.SharedWait && q.Station.For(class) != q.Station {
			fail("a class has a wait of its own")
		}
	}
	if wait, _ := q.Wait(); p.PureDelay && (wait != 0 || q.Station.Sheds()) || p.KeepsOrder && !p.FirstCome {
		fail("the declarations contradict each other: %+v", p)
	}
	// Where a time is exact, its moments must be those of its transform.
	if wait, variance := q.Wait(); p.ExactTimes {
		service, served := work/q.Rate, 1-q.Loss()
		mean, small := wait+service, 1e-3/(wait+service+q.Work3/q.Work2/q.Rate*(1+q.Station.SCV())/q.Headroom()/q.Headroom())
		lack := q.VisitTime().Transform(work, complex(0, small), false).Lack
		if got := imag(lack) / small / served; !(math.Abs(got/mean-1) < 1e-4) {
			fail("the transform has the mean %g, not %g", got, mean)
		}
		square := variance + q.Station.SCV()*service*service + mean*mean
		if got := 2 * (real(lack) - q.Loss()) / (small * small) / served; square*small*small*served > 1e-11 && !(math.Abs(got/square-1) < 1e-3) {
			fail("the transform has the second moment %g, not %g", got, square)
		}
	}
}
