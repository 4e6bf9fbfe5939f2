package jmt

import (
	"math"
	"strconv"
	"strings"

	"github.com/headroom/headroom/model/format/internal/xmltree"
)

// law is a distribution of time, by its first two moments.
type law struct {
	name string
	// rate is the reciprocal of the mean. It is infinite for a time of zero.
	rate, scv float64
	at        *xmltree.Element
}

func fromMoments(mean, square float64) (rate, scv float64) {
	return 1 / mean, max(square/(mean*mean)-1, 0)
}

// laws gives the rate and scv of each of JMT's distributions from its parameters.
var laws = map[string]func(p func(name string) float64) (rate, scv float64){
	"Exponential":        func(p func(string) float64) (float64, float64) { return p("lambda"), 1 },
	"DeterministicDistr": func(p func(string) float64) (float64, float64) { return 1 / p("t"), 0 },
	"Erlang":             func(p func(string) float64) (float64, float64) { return p("alpha") / p("r"), 1 / p("r") },
	"GammaDistr":         func(p func(string) float64) (float64, float64) { return 1 / (p("alpha") * p("beta")), 1 / p("alpha") },
	"HyperExp": func(p func(string) float64) (float64, float64) {
		share, a, b := p("p"), 1/p("lambda1"), 1/p("lambda2")
		return fromMoments(share*a+(1-share)*b, 2*(share*a*a+(1-share)*b*b))
	},
	"CoxianDistr": func(p func(string) float64) (float64, float64) { // phi0 leaves after the first phase
		on, a, b := 1-p("phi0"), 1/p("lambda0"), 1/p("lambda1")
		return fromMoments(a+on*b, 2*(a*a+on*b*(a+b)))
	},
	"Uniform": func(p func(string) float64) (float64, float64) {
		low, high := p("min"), p("max")
		return fromMoments((low+high)/2, (low*low+low*high+high*high)/3)
	},
	"Pareto": func(p func(string) float64) (float64, float64) { // the variance is infinite up to a shape of 2
		shape := p("alpha")
		return (shape - 1) / (shape * p("k")), 1 / (shape * max(shape-2, 0))
	},
	"Lognormal": func(p func(string) float64) (float64, float64) {
		variance := p("sigma") * p("sigma")
		return math.Exp(-p("mu") - variance/2), math.Expm1(variance)
	},
	"Weibull": func(p func(string) float64) (float64, float64) {
		scale, shape := p("alpha"), p("r")
		return fromMoments(scale*math.Gamma(1+1/shape), scale*scale*math.Gamma(1+2/shape))
	},
	"Normal": func(p func(string) float64) (float64, float64) { // JMT draws again below zero, which truncates it
		mean, deviation := p("mean"), p("standardDeviation")
		z := mean / deviation
		raised := deviation * math.Sqrt(2/math.Pi) * math.Exp(-z*z/2) / math.Erfc(-z/math.Sqrt2) // σφ(z)/Φ(z)
		return fromMoments(mean+raised, mean*mean+deviation*deviation+mean*raised)
	},
}

// readLaw returns the law of a service strategy, or nil where it is switched off
// or the report says why it cannot be expressed.
func (r *reader) readLaw(node, strategy *xmltree.Element) *law {
	parts := strategy.All("subParameter")
	switch kind := javaClass(strategy); {
	case strategy == nil, kind == "DisabledServiceTimeStrategy", strategy.Child("value").Text() == "null":
		return nil
	case kind == "ZeroServiceTimeStrategy":
		return &law{name: "zero", rate: math.Inf(1), at: strategy}
	case kind != "ServiceTimeStrategy" || len(parts) != 2:
		r.refuse(node, strategy, "the service strategy "+kind, "give it one distribution")
		return nil
	}
	l := &law{name: javaClass(parts[0]), at: strategy}
	moments, known := laws[l.name]
	if !known {
		r.refuse(node, strategy, "the distribution "+l.name, "choose one of independent times, such as exponential or gamma")
		return nil
	}
	l.rate, l.scv = moments(func(name string) float64 { return number(named(parts[1], "subParameter", name)) })
	if !(l.rate > 0 && l.scv >= 0) || math.IsInf(l.scv, 0) {
		r.refuse(node, strategy, "a "+l.name+" distribution without a positive mean and a finite variance", "check its parameters")
		return nil
	}
	l.name = strings.TrimSuffix(l.name, "Distr")
	return l
}

// number returns the value of a parameter, or NaN.
func number(parameter *xmltree.Element) float64 {
	value, err := strconv.ParseFloat(parameter.Child("value").Text(), 64)
	if err != nil {
		return math.NaN()
	}
	return value
}
