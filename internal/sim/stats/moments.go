package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Moments sums a series of values and their squares. The zero value is empty.
type Moments struct {
	Count float64
	// The sums are taken from the first value, so that a microsecond of jitter
	// survives beside a second of latency.
	origin, sum, squares float64
}

// Add records one value.
func (m *Moments) Add(x float64) {
	if m.Count == 0 {
		m.origin = x
	}
	x -= m.origin
	m.Count++
	m.sum += x
	m.squares += x * x
}

// Sum is the total of the values.
func (m *Moments) Sum() float64 { return m.sum + m.Count*m.origin }

// Mean and Deviation are those of the values themselves, and NaN if there are none.
func (m *Moments) Mean() float64      { return m.origin + m.sum/m.Count }
func (m *Moments) Deviation() float64 { return math.Sqrt(m.squaresAround(m.Mean()) / m.Count) }

// Estimate takes the values as independent, and estimates their mean by Student's t.
func (m *Moments) Estimate() Estimate {
	if m.Count < 2 {
		return Estimate{Value: m.Mean(), High: math.Inf(1)}
	}
	t := distuv.StudentsT{Sigma: 1, Nu: m.Count - 1}.Quantile(0.975)
	return around(m.Mean(), t/Z95*m.Deviation()/math.Sqrt(m.Count-1))
}

// squaresAround returns Σ(x − centre)².
func (m *Moments) squaresAround(centre float64) float64 {
	shift := m.origin - centre
	return max(m.squares+2*shift*m.sum+m.Count*shift*shift, 0)
}

// Mean estimates the mean of the series that the replications recorded.
func Mean(series func(replication int) *Moments) Estimate {
	return Ratio(func(r int) (float64, float64) { return series(r).Sum(), series(r).Count })
}

// Deviation estimates the standard deviation of the series.
func Deviation(series func(replication int) *Moments) Estimate {
	mean := Mean(series).Value
	variance := Ratio(func(r int) (float64, float64) { return series(r).squaresAround(mean), series(r).Count })
	if variance.Scarce {
		return variance
	}
	if rounding := 1e-14 * mean; variance.High <= rounding*rounding {
		return Estimate{}
	}
	return Estimate{Value: math.Sqrt(variance.Value), Low: math.Sqrt(variance.Low), High: math.Sqrt(variance.High)}
}
