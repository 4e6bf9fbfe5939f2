package drawing

import "github.com/headroom/headroom/internal/render/document"

func (change Change) class() string {
	if change == Added {
		return "added"
	}
	return "released"
}

// highlight draws a band under a link that changes.
func (change Change) highlight(s *document.SVG, a, b Point, width float64) {
	if change != 0 {
		s.Add(`<path class="highlight %v" stroke-width="%v" d="M%v %vL%v %v"/>`, change.class(), width, a.X, a.Y, b.X, b.Y)
	}
}

// mark draws a triangle that points up or down, so that a change reads without colour.
func (change Change) mark(s *document.SVG, at Point, radius float64) {
	rise := radius * float64(change)
	s.Add(`<path class="%v" d="M%v %vL%v %vH%vZ"/>`, change.class(), at.X, at.Y-rise, at.X-radius, at.Y+0.8*rise, at.X+radius)
}

// markChanges keeps off the middle of a link, which is for its label.
func (c *canvas) markChanges() {
	radius := 3 + 4*c.scale
	for _, e := range c.Edges {
		if e.Change == 0 || e.Step == Build || e.Step == Retire { // its badge says more
			continue
		}
		for _, share := range []float64{0.3, 0.7, 0.5, 0.2, 0.8} {
			if at := c.places[e.From].toward(c.places[e.To], share); c.room.take(rect{at, 2 * radius, 2 * radius}) {
				e.Change.mark(c.SVG, at, radius)
				break
			}
		}
	}
}
