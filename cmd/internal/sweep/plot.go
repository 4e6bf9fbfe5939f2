package sweep

import (
	"math"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
)

// plot places a sweep's points in the unit square, for a terminal and for a page.
type plot struct {
	wording
	// logarithmic says that the values are spaced by ratio.
	logarithmic bool
	// ticks are round costs, from the foot of the plot to its top.
	ticks []float64
	// steep says that the costs are so far apart that the ticks are powers of ten.
	steep bool
}

// newPlot reports false where there is nothing to plot.
func newPlot(w wording) (plot, bool) {
	var costs []float64
	for _, p := range w.points {
		if p.Cost != nil {
			costs = append(costs, *p.Cost)
		}
	}
	if len(costs) == 0 {
		return plot{}, false
	}
	first, last := w.points[0].Value, w.points[len(w.points)-1].Value
	middle := (w.points[len(w.points)/2].Value + w.points[(len(w.points)-1)/2].Value) / 2
	byRatio := first > 0 && last >= 30*first && middle < last/4
	low, high := slices.Min(costs), slices.Max(costs)
	if low > 0 && high > 50*low {
		return plot{w, byRatio, powerTicks(low, high), true}, first < last
	}
	return plot{w, byRatio, readable.Ticks(low, high), false}, first < last
}

// powerTicks covers a range with a few powers of ten.
func powerTicks(low, high float64) []float64 {
	step := int(math.Ceil((math.Log10(high) - math.Log10(low)) / 4))
	ticks := []float64{math.Pow10(int(math.Floor(math.Log10(low))))}
	for ticks[len(ticks)-1] < high {
		ticks = append(ticks, ticks[len(ticks)-1]*math.Pow10(step))
	}
	return ticks
}

func (p plot) x(value float64) float64 {
	first, last := p.points[0].Value, p.points[len(p.points)-1].Value
	return along(first, last, value, p.logarithmic)
}

func (p plot) y(cost float64) float64 {
	return along(p.ticks[0], p.ticks[len(p.ticks)-1], cost, p.steep)
}

// along is the share of the way from first to last at which v lies.
func along(first, last, v float64, logarithmic bool) float64 {
	if logarithmic {
		first, last, v = math.Log(first), math.Log(last), math.Log(v)
	}
	return (v - first) / (last - first)
}

func (p plot) tick(k int) string { return readable.Rounding{Digits: 9}.Number(p.ticks[k]) }

func (p plot) has(status result.Status) bool {
	return slices.ContainsFunc(p.points, func(point Point) bool { return point.Status == status })
}

// key explains the marks that the plot uses.
func (p plot) key(impossible, unknown string) string {
	var parts []string
	if p.has(result.Infeasible) {
		parts = append(parts, impossible)
	}
	if p.has(result.Unknown) {
		parts = append(parts, unknown)
	}
	if p.logarithmic {
		parts = append(parts, "The horizontal axis is logarithmic.")
	}
	if p.steep {
		parts = append(parts, "The cost axis is logarithmic.")
	}
	return strings.Join(parts, " ")
}
