// Package stats turns what independent replications observed into estimates with
// confidence intervals. Observations within one replication are correlated, so
// every interval comes from the spread between replications alone.
package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Replications is the number of independent runs behind every estimate. It is
// fixed, so that a result does not depend on the number of cores.
const Replications = 32

// witnesses is the number of replications that must see an event before its
// frequency is estimated. It stands for about 30 independent occurrences.
const witnesses = 20

var student = distuv.StudentsT{Sigma: 1, Nu: Replications - 1}

// Z95 is the half-width of a 95% interval, in standard errors.
var Z95 = Widened(1)

// Widened returns the half-width, in standard errors, at which the intervals of
// so many figures all hold with 95% confidence (Bonferroni).
func Widened(figures int) float64 {
	return student.Quantile(1 - 0.025/float64(max(figures, 1)))
}

// Estimate is a figure that cannot be negative, with its 95% interval.
type Estimate struct {
	Value, Low, High float64
	// Scarce says that too few events were seen. Value then means nothing, but Low
	// and High still hold; High may be infinite.
	Scarce bool
}

// Unknown is the estimate of a figure about which nothing is known.
func Unknown() Estimate { return Estimate{High: math.Inf(1), Scarce: true} }

func around(value, standardError float64) Estimate {
	half := Z95 * standardError
	return Estimate{Value: value, Low: max(value-half, 0), High: value + half}
}

// HalfWidth is half the length of the interval.
func (e Estimate) HalfWidth() float64 {
	if e.High == e.Low { // both may be infinite
		return 0
	}
	return (e.High - e.Low) / 2
}

// LowAt returns the lower end of the interval at z standard errors.
func (e Estimate) LowAt(z float64) float64 {
	if math.IsInf(e.Value, 1) { // there is no distance to scale
		return e.Low
	}
	return e.Value - (e.Value-e.Low)*z/Z95
}

// Times returns the estimate of the figure multiplied by a known factor.
func (e Estimate) Times(factor float64) Estimate {
	return Estimate{Value: e.Value * factor, Low: e.Low * factor, High: e.High * factor, Scarce: e.Scarce}
}

// Plus returns the estimate of the figure with a known amount added.
func (e Estimate) Plus(amount float64) Estimate {
	return Estimate{Value: e.Value + amount, Low: e.Low + amount, High: e.High + amount, Scarce: e.Scarce}
}

// AtMost cuts the estimate off at the most that the figure can be.
func (e Estimate) AtMost(most float64) Estimate {
	return Estimate{Value: min(e.Value, most), Low: min(e.Low, most), High: min(e.High, most), Scarce: e.Scarce}
}

// Ratio estimates Σpart/Σwhole over the replications, whose terms the function gives.
func Ratio(terms func(replication int) (part, whole float64)) Estimate {
	value, standardError, observed := ratio(terms)
	if observed < witnesses {
		return Unknown()
	}
	return around(value, standardError)
}

// ratio takes its standard error from the residuals part − value·whole. It also
// counts the replications that observed anything.
func ratio(terms func(int) (part, whole float64)) (value, standardError float64, observed int) {
	var parts, wholes [Replications]float64
	var part, whole, squares float64
	for r := range Replications {
		parts[r], wholes[r] = terms(r)
		part += parts[r]
		whole += wholes[r]
		if wholes[r] > 0 {
			observed++
		}
	}
	if observed == 0 {
		return 0, 0, 0
	}
	value = part / whole
	for r := range Replications {
		residual := parts[r] - value*wholes[r]
		squares += residual * residual
	}
	return value, math.Sqrt(squares*Replications/(Replications-1)) / whole, observed
}

// Seen reports whether enough replications saw an event to estimate it.
func Seen(saw func(replication int) bool) bool {
	count := 0
	for r := range Replications {
		if saw(r) {
			count++
		}
	}
	return count >= witnesses
}

// Drifts reports whether a figure, taken in each replication over two successive
// stretches, changed by more than threshold standard errors and the relative tolerance.
func Drifts(before, after []float64, threshold, tolerance float64) bool {
	change, standardError, _ := ratio(func(r int) (float64, float64) { return after[r] - before[r], after[r] })
	return math.Abs(change) > max(threshold*standardError, tolerance)
}
