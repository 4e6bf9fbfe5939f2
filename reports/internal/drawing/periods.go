package drawing

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
)

// Course is the capacity of something, and its traffic, in each period. Both are in the
// unit that the title names.
type Course struct {
	Title             string
	Capacity, Traffic []float64
	// Missed marks the periods in which it may be why a target is.
	Missed []bool
}

// Periods is a panel for each course, over one axis of time.
type Periods struct {
	Names   []string
	Courses []Course
	Label   string
}

const (
	courseFont = 12.0
	// A panel has a line for its title above its plot.
	panelTitle, panelGap = 26.0, 10.0
	// narrowestStep is the width below which periods are drawn together, at their highest.
	narrowestStep = 2.5
)

// Merged returns how many periods make one step of a drawing of some width.
func (p *Periods) Merged(width float64) int {
	merged := int(math.Ceil(float64(len(p.Names)) * narrowestStep / width))
	// Whole weeks or days, of half hours or of hours, keep their rhythm from beating against the steps.
	for _, round := range []struct{ from, to int }{{40, 336}, {24, 48}, {12, 24}} {
		if merged > round.from {
			return (merged + round.to - 1) / round.to * round.to
		}
	}
	return merged
}

// Draw returns the panels at a width, each with a plot of some height.
func (p *Periods) Draw(width, plotHeight float64) *document.SVG {
	panel := panelTitle + plotHeight + panelGap
	svg := &document.SVG{Width: width, Height: panel*float64(len(p.Courses)) + 22, Label: p.Label}
	left, right := 0.0, width-6
	ticks := make([][]float64, len(p.Courses))
	for i, c := range p.Courses {
		ticks[i] = readable.Ticks(0, max(slices.Max(c.Capacity), slices.Max(c.Traffic)))
		for _, tick := range ticks[i] {
			left = max(left, document.TextWidth(tickText(tick), courseFont)+12)
		}
	}
	x := func(k int) float64 { return left + (right-left)*float64(k)/float64(len(p.Names)) }
	merged := p.Merged(width)
	for i, c := range p.Courses {
		bottom := panel*float64(i+1) - panelGap
		y := func(value float64) float64 { return bottom - plotHeight*value/ticks[i][len(ticks[i])-1] }
		svg.Add(`<text class="strong" x="%v" y="%v" font-size="13">%v</text>`, left, bottom-plotHeight-10, document.Fit(c.Title, 13, right-left))
		for _, tick := range ticks[i] {
			svg.Add(`<path class="grid" d="M%v %vH%v"/><text class="soft" x="%v" y="%v" font-size="%v" text-anchor="end">%v</text>`,
				left, y(tick), right, left-6, y(tick)+4, courseFont, tickText(tick))
		}
		steps := func(values []float64) {
			for k := 0; k < len(values); k += merged {
				end := min(k+merged, len(values))
				svg.Add(`V%vH%v`, y(slices.Max(values[k:end])), x(end))
			}
		}
		svg.Add(`<path class="area" d="M%v %v`, left, bottom)
		steps(c.Traffic)
		svg.Add(`V%vZ"/><path class="steps" d="M%v %v`, bottom, left, y(slices.Max(c.Capacity[:min(merged, len(c.Capacity))])))
		steps(c.Capacity)
		svg.Add(`"/>`)
		for k := 0; k < len(c.Missed); k += merged {
			if end := min(k+merged, len(c.Missed)); slices.Contains(c.Missed[k:end], true) {
				svg.Add(`<path class="missed" d="M%v %vH%v"/>`, x(k), bottom+2, x(end))
			}
		}
	}
	p.labelAxis(svg, x)
	return svg
}

func tickText(tick float64) string { return readable.Rounding{Digits: 9}.Number(tick) }

// labelAxis names as many periods as have room, each under its own step.
func (p *Periods) labelAxis(svg *document.SVG, x func(k int) float64) {
	const mostLabel = 110.0
	widest := 0.0
	for _, name := range p.Names {
		widest = max(widest, min(document.TextWidth(name, courseFont), mostLabel))
	}
	step := x(1) - x(0)
	every := int(math.Ceil((widest + 10) / step))
	for _, round := range []int{48, 12, 2} { // whole days and hours, where periods are half hours
		if every > round {
			every = (every + round - 1) / round * round
			break
		}
	}
	for k := 0; k < len(p.Names); k += every {
		name, top := document.Fit(p.Names[k], courseFont, mostLabel), svg.Height-22-panelGap
		switch {
		case every == 1:
			svg.Add(`<text class="soft" x="%v" y="%v" font-size="%v" text-anchor="middle">%v</text>`, x(k)+step/2, top+20, courseFont, name)
		case x(k)+document.TextWidth(name, courseFont) <= svg.Width:
			svg.Add(`<path class="line" d="M%v %vv8"/><text class="soft" x="%v" y="%v" font-size="%v">%v</text>`, x(k), top, x(k)-1, top+22, courseFont, name)
		}
	}
}

// PeriodKeys returns the swatches of capacity, of traffic and of a miss.
func PeriodKeys() (capacity, traffic, missed *document.SVG) {
	capacity, traffic, missed = &document.SVG{Width: 22, Height: 12}, &document.SVG{Width: 22, Height: 12}, &document.SVG{Width: 22, Height: 12}
	capacity.Add(`<path class="steps" d="M0 10H11V2H22"/>`)
	traffic.Add(`<path class="area" d="M0 0H22V12H0Z"/>`)
	missed.Add(`<path class="missed" d="M0 7H22"/>`)
	return capacity, traffic, missed
}
