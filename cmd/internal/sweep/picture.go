package sweep

import (
	"math"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/model/result"
)

func (p plot) picture() *document.Picture {
	caption := p.key("No design exists in the hatched part.", "A question mark stands where no design was found.")
	if p.ticks[0] > 0 && !p.steep {
		caption += " The cost axis does not start at zero."
	}
	return &document.Picture{Wide: p.draw(916, 380), Narrow: p.draw(340, 280), Caption: caption}
}

// frame is the part of a drawing that the axes enclose.
type frame struct {
	*document.SVG
	left, right, top, bottom float64
}

func (f frame) x(share float64) float64 { return f.left + share*(f.right-f.left) }
func (f frame) y(share float64) float64 { return f.bottom - share*(f.bottom-f.top) }

const fontSize = 12.0

func (p plot) draw(width, height float64) *document.SVG {
	f := frame{SVG: &document.SVG{Width: width, Height: height, Label: p.headline()}, right: width - 14, top: 14, bottom: height - 32}
	for k := range p.ticks {
		f.left = max(f.left, document.TextWidth(p.tick(k), fontSize)+16)
	}
	for k, cost := range p.ticks {
		y := f.y(p.y(cost))
		f.Add(`<path class="grid" d="M%v %vH%v"/>`, f.left, y, f.right)
		f.Add(`<text class="soft" x="%v" y="%v" font-size="%v" text-anchor="end">%v</text>`, f.left-10, y+4, fontSize, p.tick(k))
	}
	p.hatchImpossible(f)
	p.drawCurve(f)
	p.labelValues(f)
	return f.SVG
}

// hatchImpossible shades each run of impossible points, and a little around it.
func (p plot) hatchImpossible(f frame) {
	for i := 0; i < len(p.points); i++ {
		if p.points[i].Status != result.Infeasible {
			continue
		}
		left := max(f.x(p.x(p.points[i].Value))-8, f.left-6)
		for i+1 < len(p.points) && p.points[i+1].Status == result.Infeasible {
			i++
		}
		right := min(f.x(p.x(p.points[i].Value))+8, f.right+6)
		for start := left - (f.bottom - f.top); start < right; start += 9 {
			from, to := max(start, left), min(start+f.bottom-f.top, right)
			f.Add(`<path class="hatch" d="M%v %vL%v %v"/>`, from, f.bottom-(from-start), to, f.bottom-(to-start))
		}
		if right-left > document.TextWidth("impossible", fontSize) {
			f.Add(`<text class="halo strong bad" x="%v" y="%v" font-size="%v" text-anchor="middle">impossible</text>`, (left+right)/2, f.y(0.5), fontSize)
		}
	}
}

func (p plot) drawCurve(f frame) {
	f.Add(`<path class="curve" d="`)
	for i, point := range p.points {
		if point.Cost != nil {
			move := "L"
			if i == 0 || p.points[i-1].Cost == nil {
				move = "M"
			}
			f.Add(`%v%v %v`, move, f.x(p.x(point.Value)), f.y(p.y(*point.Cost)))
		}
	}
	f.Add(`"/>`)
	radius := min(4.5, max(1, f.Width/float64(3*len(p.points))))
	for _, point := range p.points {
		x := f.x(p.x(point.Value))
		if point.Cost != nil {
			f.Add(`<circle class="dot" cx="%v" cy="%v" r="%v"><title>%v: %v</title></circle>`,
				x, f.y(p.y(*point.Cost)), radius, p.value(point.Value), p.units.Cost(*point.Cost))
		} else if point.Status != result.Infeasible {
			f.Add(`<text class="strong" x="%v" y="%v" font-size="%v" text-anchor="middle">?</text>`, x, f.bottom-6, fontSize)
		}
	}
}

// labelValues labels the ends of the axis, and the points between that have room.
func (p plot) labelValues(f frame) {
	place := func(point Point) (left, right float64) {
		width := document.TextWidth(p.value(point.Value), fontSize)
		left = min(max(f.x(p.x(point.Value))-width/2, 0), f.Width-width)
		return left, left + width
	}
	lastLeft, _ := place(p.points[len(p.points)-1])
	used := math.Inf(-1)
	for i, point := range p.points {
		left, right := place(point)
		if i < len(p.points)-1 && (left < used+10 || right > lastLeft-10) {
			continue
		}
		used = right
		f.Add(`<path class="line" d="M%v %vv5"/>`, f.x(p.x(point.Value)), f.bottom)
		f.Add(`<text class="soft" x="%v" y="%v" font-size="%v" text-anchor="middle">%v</text>`, (left+right)/2, f.bottom+21, fontSize, p.value(point.Value))
	}
}
