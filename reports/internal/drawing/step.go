package drawing

import (
	"slices"

	"github.com/headroom/headroom/internal/render/document"
)

// Step is what must be done to a link to install a design that chose links or weights.
type Step int

// The steps, the weightiest first.
const (
	NoStep Step = iota
	Build
	Retire
	Reweigh
)

func (s Step) String() string { return [...]string{"", "build", "retire", "set its weight"}[s] }

// badge draws a disc with a plus, a cross or a w, so that a step reads without colour.
func (s Step) badge(svg *document.SVG, at Point, radius float64) {
	svg.Add(`<circle class="%v" cx="%v" cy="%v" r="%v"/>`, [...]string{"", "added", "released", "reweighted"}[s], at.X, at.Y, radius)
	const glyph = `<path fill="none" stroke="#fff" stroke-width="1.5" `
	switch arm := radius / 2; s {
	case Build:
		svg.Add(glyph+`d="M%v %vh%vM%v %vv%v"/>`, at.X-arm, at.Y, 2*arm, at.X, at.Y-arm, 2*arm)
	case Retire:
		svg.Add(glyph+`d="M%v %vl%v %vm0 %vl%v %v"/>`, at.X-0.8*arm, at.Y-0.8*arm, 1.6*arm, 1.6*arm, -1.6*arm, -1.6*arm, 1.6*arm)
	case Reweigh:
		run, rise := 0.6*arm, 1.4*arm
		svg.Add(glyph+`d="M%v %vl%v %v %v %v %v %v %v %v"/>`, at.X-2*run, at.Y-rise/2, run, rise, run, -rise, run, rise, run, -rise)
	}
}

// badgeSteps puts each badge on a free spot of its link, or else in the middle: none is left off.
func (c *canvas) badgeSteps() {
	radius := 4 + 4*c.scale
	for _, e := range c.Edges {
		if e.Step == NoStep {
			continue
		}
		along := func(share float64) Point { return c.places[e.From].toward(c.places[e.To], share) }
		at := along(0.5)
		for _, share := range []float64{0.25, 0.75, 0.35, 0.65, 0.5} {
			if c.room.take(rect{along(share), 2 * radius, 2 * radius}) {
				at = along(share)
				break
			}
		}
		e.Step.badge(c.SVG, at, radius)
	}
}

func stepKeys(g *Graph) (keys []document.Key) {
	for _, step := range []Step{Build, Retire, Reweigh} {
		if slices.ContainsFunc(g.Edges, func(e Edge) bool { return e.Step == step }) {
			swatch := &document.SVG{Width: 18, Height: 18}
			step.badge(swatch, Point{9, 9}, 8)
			keys = append(keys, document.Key{Swatch: swatch, Label: step.String()})
		}
	}
	return keys
}
