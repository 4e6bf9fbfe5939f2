package drawing

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/document"
)

// Located reports whether enough nodes have a place to draw a geographic map.
func (g *Graph) Located() bool {
	count := 0
	distinct := map[Point]bool{}
	for _, node := range g.Nodes {
		if node.Place != nil {
			count, distinct[*node.Place] = count+1, true
		}
	}
	return len(distinct) > 1 && 3*count >= 2*len(g.Nodes)
}

// Map draws sites and the links between them: where they lie, if the graph is
// located, and otherwise by how they are connected.
func Map(g *Graph) *document.Picture {
	picture := &document.Picture{Legend: legend(g)}
	var across, upright []Point
	if g.Located() {
		var squeezed bool
		across, squeezed = geographicLayout(g)
		upright, picture.Caption = across, "North is up."
		if squeezed {
			picture.Caption = "North is up; far-off sites are drawn nearer than they are."
		}
	} else {
		across, picture.Caption = forceLayout(g), "The layout follows the links, not geography."
		for _, p := range across {
			upright = append(upright, Point{p.Y, p.X})
		}
	}
	tallest := min(200+24*float64(len(g.Nodes)), 640)
	picture.Wide = drawMap(g, across, wide, tallest, 1)
	picture.Narrow = drawMap(g, upright, narrow, min(tallest, 520), 0.7)
	return picture
}

// band is a range of utilization with a line pattern of its own.
type band struct {
	below        float64
	class, label string
}

var bands = [...]band{
	{0, "unbuilt", "left out"},
	{math.SmallestNonzeroFloat64, "idle", "no traffic"},
	{0.5, "light", "under 50% used"},
	{0.8, "busy", "50 to 80% used"},
	{0.95, "hot", "80 to 95% used"},
	{1, "full", "over 95% used"},
	{math.Inf(1), "over", "overloaded"},
}

func bandOf(e Edge) band {
	last := bands[len(bands)-1]
	switch {
	case e.Flagged:
		return last
	case e.LeftOut:
		return bands[0]
	case e.Load == nil:
		return band{}
	}
	for _, b := range bands {
		if *e.Load < b.below {
			return b
		}
	}
	return last
}

func legend(g *Graph) []document.Key {
	var keys []document.Key
	for _, b := range bands {
		if slices.ContainsFunc(g.Edges, func(e Edge) bool { return bandOf(e) == b }) {
			swatch := &document.SVG{Width: 44, Height: 10}
			swatch.Add(`<path class="line %v" stroke-width="3" d="M0 5H44"/>`, b.class)
			keys = append(keys, document.Key{Swatch: swatch, Label: b.label})
		}
	}
	for _, change := range []Change{Added, Released} {
		if slices.ContainsFunc(g.Edges, func(e Edge) bool { return e.Change == change }) {
			swatch := &document.SVG{Width: 44, Height: 14}
			change.highlight(swatch, Point{0, 7}, Point{44, 7}, 9)
			change.mark(swatch, Point{22, 7}, 6)
			keys = append(keys, document.Key{Swatch: swatch, Label: "capacity " + change.class()})
		}
	}
	return append(keys, stepKeys(g)...)
}

// canvas is a map being drawn.
type canvas struct {
	*Graph
	*document.SVG
	room   room
	places []Point
	// scale shrinks marks on a small or crowded map.
	scale float64
}

func drawMap(g *Graph, layout []Point, width, tallest, scale float64) *document.SVG {
	if len(g.Nodes) > 60 {
		scale *= 0.75
	}
	places, height := fit(layout, width, tallest, width/12)
	separate(places, min(0.45*math.Sqrt(width*height/float64(len(places))), 44*scale), width, height)
	c := canvas{Graph: g, places: places, scale: scale, room: room{width: width, height: height},
		SVG: &document.SVG{Width: width, Height: height, Label: "The sites and the links between them"}}
	c.drawLinks()
	c.drawSites()
	c.badgeSteps()
	c.markChanges()
	c.nameSites()
	c.labelLinks()
	return c.SVG
}

func (c *canvas) drawLinks() {
	largest := 0.0
	for _, e := range c.Edges {
		largest = max(largest, e.Size)
	}
	for _, e := range c.Edges {
		thickness := 1.5
		if e.Flagged {
			thickness = 4
		} else if largest > 0 {
			thickness = 1 + 5*c.scale*math.Sqrt(e.Size/largest)
		}
		a, b := c.places[e.From], c.places[e.To]
		e.Change.highlight(c.SVG, a, b, thickness+7*c.scale)
		c.Add(`<path class="line %v" stroke-width="%v" d="M%v %vL%v %v"><title>%v</title></path>`,
			bandOf(e).class, thickness, a.X, a.Y, b.X, b.Y, e.Tooltip)
	}
}

func (c *canvas) radius() float64 { return 2 + 3.5*c.scale }

// drawSites draws a circle for a site, and a square for one that is a router.
func (c *canvas) drawSites() {
	for i, node := range c.Nodes {
		p, r, class, corner := c.places[i], c.radius(), "site", c.radius()
		if len(node.Lines) > 0 {
			corner = 1
		}
		if node.Flagged {
			class = "flagged"
		}
		c.Add(`<rect class="%v" x="%v" y="%v" width="%v" height="%v" rx="%v"><title>%v</title></rect>`,
			class, p.X-r, p.Y-r, 2*r, 2*r, corner, strings.Join(append([]string{node.Name}, node.Lines...), ", "))
		c.room.taken = append(c.room.taken, rect{p, 2*r + 1, 2*r + 1})
	}
}

// nameSites names as many sites as there is room for, the best connected first.
func (c *canvas) nameSites() {
	next := c.neighbours()
	order := make([]int, len(c.Nodes))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(len(next[b]), len(next[a])) })
	size := max(12.5*math.Sqrt(c.scale), 10)
	for _, i := range order {
		name := document.Fit(c.Nodes[i].Name, size, c.Width/3.5)
		if spot, found := c.clearestSpot(c.places[i], document.TextWidth(name, size), 1.3*size); found {
			c.room.take(spot)
			c.Add(`<text class="halo strong" x="%v" y="%v" font-size="%v" text-anchor="%v">%v</text>`,
				spot.X+side(spot, c.places[i])*-spot.width/2, spot.Y+0.35*size, size,
				[]string{"end", "middle", "start"}[1+int(side(spot, c.places[i]))], name)
		}
	}
}

// side is -1 for a spot to the left of p, 1 to its right, and 0 above or below.
func side(spot rect, p Point) float64 { return float64(cmp.Compare(spot.X, p.X)) }

// clearestSpot finds the free place beside p that the fewest links cross.
func (c *canvas) clearestSpot(p Point, width, height float64) (best rect, found bool) {
	fewest := math.MaxInt
	gap := c.radius() + 2
	for _, way := range []Point{{1, 0}, {-1, 0}, {0, -1}, {0, 1}, {1, -1}, {-1, -1}, {1, 1}, {-1, 1}} {
		spot := rect{Point{p.X + way.X*(gap+width/2), p.Y + way.Y*(gap+height/2)}, width, height}
		if way.X != 0 {
			spot.Y -= way.Y * gap
		}
		if !c.room.free(spot) {
			continue
		}
		if count := c.crossings(spot); count < fewest {
			best, fewest, found = spot, count, true
		}
	}
	return best, found
}

// crossings counts the links that pass through a rectangle.
func (c *canvas) crossings(r rect) int {
	count := 0
	for _, e := range c.Edges {
		a, b := c.places[e.From], c.places[e.To]
		around := rect{a.toward(b, 0.5), math.Abs(b.X - a.X), math.Abs(b.Y - a.Y)}
		offLine := math.Abs((r.X-a.X)*(b.Y-a.Y) - (r.Y-a.Y)*(b.X-a.X))
		if r.overlaps(around) && 2*offLine < r.width*around.height+r.height*around.width {
			count++
		}
	}
	return count
}

// labelLinks puts each label where it covers its own link alone, if the map is not crowded.
func (c *canvas) labelLinks() {
	const size = 11.0
	if float64(len(c.Edges)) > c.Width/18 {
		return
	}
	for _, e := range c.Edges {
		for _, share := range []float64{0.5, 0.4, 0.6, 0.3, 0.7} {
			spot := rect{c.places[e.From].toward(c.places[e.To], share), document.TextWidth(e.Label, size) + 2, size + 4}
			if e.Label != "" && c.crossings(rect{spot.Point, spot.width + 8*c.scale, spot.height + 8*c.scale}) == 1 && c.room.take(spot) {
				tag(c.SVG, spot, size, e.Label)
				break
			}
		}
	}
}

// tag writes a label over a line.
func tag(s *document.SVG, spot rect, size float64, label string) {
	s.Add(`<rect x="%v" y="%v" width="%v" height="%v" rx="4" fill="#fff"/>`, spot.X-spot.width/2, spot.Y-spot.height/2, spot.width, spot.height)
	s.Add(`<text class="soft" x="%v" y="%v" font-size="%v" text-anchor="middle">%v</text>`, spot.X, spot.Y+0.35*size, size, label)
}
