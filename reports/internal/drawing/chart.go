package drawing

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
)

// Chart draws nodes as boxes in layers, with arrows for the moves between them.
// It is meant for a dozen nodes or so, none with an edge to itself.
func Chart(g *Graph) *document.Picture {
	roomy := chart{Graph: g, layering: layered(g, 4), boxWidth: 168, gap: 52}
	if count := float64(len(roomy.layers)); count <= 5 {
		roomy.sideways, roomy.gap = true, 104-9*count
		roomy.boxWidth = min(168, (wide-2*chartMargin-(count-1)*roomy.gap)/count)
	}
	slim := chart{Graph: g, layering: layered(g, 2), boxWidth: 140, gap: 52}
	return &document.Picture{Wide: roomy.draw(), Narrow: slim.draw()}
}

const (
	chartMargin = 10.0
	lineHeight  = 17.0
	boxPadding  = 9.0
)

// chart is a layered drawing. Layers run down the page, or sideways.
type chart struct {
	*Graph
	*layering
	*document.SVG
	sideways            bool
	boxWidth, boxHeight float64
	// gap is the distance between two layers.
	gap float64
}

// extent returns a box's size along the layers and across them.
func (c *chart) extent() (along, across float64) {
	if c.sideways {
		return c.boxWidth, c.boxHeight
	}
	return c.boxHeight, c.boxWidth
}

// at returns a point of a layer: its start at -1, its middle at 0, its end at 1.
func (c *chart) at(layer int, depth, across float64) Point {
	length, _ := c.extent()
	along := chartMargin + float64(layer)*(length+c.gap) + (1+depth)*length/2
	if c.sideways {
		return Point{along, across}
	}
	return Point{across, along}
}

func (c *chart) draw() *document.SVG {
	for _, node := range c.Nodes {
		lines := 1 + len(node.Lines)
		if node.Load != nil {
			lines++
		}
		c.boxHeight = max(c.boxHeight, float64(lines)*lineHeight+2*boxPadding)
	}
	_, boxBreadth := c.extent()
	corner := c.at(len(c.layers)-1, 1, c.spread(boxBreadth))
	if c.sideways {
		corner.X += chartMargin
	} else {
		corner.Y += chartMargin
	}
	c.SVG = &document.SVG{Width: corner.X, Height: corner.Y, Label: "The nodes and how jobs move between them"}
	labels := room{width: c.Width, height: c.Height}
	for _, layer := range c.layers {
		for _, s := range layer {
			if s.node >= 0 {
				box := rect{c.at(s.layer, 0, s.across), c.boxWidth, c.boxHeight}
				c.drawBox(c.Nodes[s.node], box)
				labels.taken = append(labels.taken, box)
			}
		}
	}
	paths := make([][]Point, len(c.Edges))
	for i := range c.Edges {
		paths[i] = c.path(i)
		c.drawArrow(paths[i], c.Edges[i].Tooltip)
	}
	for i, e := range c.Edges {
		c.labelArrow(paths[i], e.Label, &labels)
	}
	return c.SVG
}

func (c *chart) drawBox(node Node, box rect) {
	class, name := "box", node.Name
	if node.Flagged {
		class, name = "flagged", "✕ "+name
	}
	left, top, inner := box.X-box.width/2, box.Y-box.height/2, box.width-2*boxPadding
	c.Add(`<rect class="%v" x="%v" y="%v" width="%v" height="%v" rx="7"><title>%v</title></rect>`,
		class, left, top, box.width, box.height, readable.Name(node.Name))
	left, baseline := left+boxPadding, top+boxPadding+12.5
	c.Add(`<text class="strong" x="%v" y="%v" font-size="13.5">%v</text>`, left, baseline, document.Fit(name, 14, inner))
	for _, line := range node.Lines {
		baseline += lineHeight
		size := min(max(12*inner/document.TextWidth(line, 12), 10), 12)
		c.Add(`<text class="soft" x="%v" y="%v" font-size="%v">%v</text>`, left, baseline, size, document.Fit(line, size, inner+4))
	}
	if node.Load == nil {
		return
	}
	share := "full"
	if *node.Load < 100 {
		share = readable.Percent(*node.Load)
	}
	baseline, track := top+box.height-boxPadding-3.5, inner-max(document.TextWidth(share, 12)+2, 46)
	c.Add(`<rect class="track" x="%v" y="%v" width="%v" height="8" rx="2"/>`, left, baseline-8, track)
	c.Add(`<rect class="fill" x="%v" y="%v" width="%v" height="8" rx="2"/>`, left, baseline-8, track*min(*node.Load, 1))
	c.Add(`<text x="%v" y="%v" font-size="12" text-anchor="end">%v</text>`, left+inner, baseline, share)
}

// path lists where an edge leaves its box, enters and leaves each gap, and arrives.
func (c *chart) path(edge int) []Point {
	route := c.routes[edge]
	first, last := route[0], route[len(route)-1]
	points := []Point{c.at(first.layer, 1, c.port(edge, first))}
	for _, s := range route[1 : len(route)-1] {
		points = append(points, c.at(s.layer, -1, s.across), c.at(s.layer, 1, s.across))
	}
	points = append(points, c.at(last.layer, -1, c.port(edge, last)))
	if first.node != c.Edges[edge].From {
		slices.Reverse(points)
	}
	return points
}

// port spreads the edges on one side of a box, in the order of where they lead.
func (c *chart) port(edge int, box *slot) float64 {
	leaving := c.routes[edge][0] == box
	// end returns a route's slot on that side, and the one next to it.
	end := func(edge int) (own, next *slot) {
		route := c.routes[edge]
		if leaving {
			return route[0], route[1]
		}
		return route[len(route)-1], route[len(route)-2]
	}
	_, next := end(edge)
	count, rank := 0.0, 0.0
	for other := range c.routes {
		if own, theirs := end(other); own == box {
			count++
			if cmp.Or(cmp.Compare(theirs.across, next.across), cmp.Compare(other, edge)) < 0 {
				rank++
			}
		}
	}
	_, breadth := c.extent()
	return box.across + breadth*((rank+1)/(count+1)-0.5)
}

// controls bend the step from a to b so that it leaves and arrives along the layers.
func (c *chart) controls(a, b Point) (Point, Point) {
	middle := a.toward(b, 0.5)
	if c.sideways {
		return Point{middle.X, a.Y}, Point{middle.X, b.Y}
	}
	return Point{a.X, middle.Y}, Point{b.X, middle.Y}
}

func (c *chart) drawArrow(points []Point, tooltip string) {
	const length, halfWidth = 8, 4
	last := len(points) - 1
	tip := points[last]
	_, behind := c.controls(points[last-1], tip)
	base := tip.toward(behind, length/tip.distance(behind))
	points[last] = base
	c.Add(`<path class="line" stroke-width="1.5" d="M%v %v`, points[0].X, points[0].Y)
	for k, p := range points[1:] {
		first, second := c.controls(points[k], p)
		c.Add(`C%v %v %v %v %v %v`, first.X, first.Y, second.X, second.Y, p.X, p.Y)
	}
	c.Add(`"><title>%v</title></path>`, tooltip)
	wing := Point{math.Abs(tip.Y-base.Y) / length * halfWidth, math.Abs(tip.X-base.X) / length * halfWidth}
	c.Add(`<path class="arrow" d="M%v %vL%v %vL%v %vZ"/>`, tip.X, tip.Y, base.X+wing.X, base.Y+wing.Y, base.X-wing.X, base.Y-wing.Y)
}

// labelArrow labels an arrow on its first step that has room.
func (c *chart) labelArrow(points []Point, label string, labels *room) {
	const size = 11.0
	for k := 1; k < len(points) && label != ""; k++ {
		spot := rect{points[k-1].toward(points[k], 0.5), document.TextWidth(label, size) + 2, size + 4}
		if labels.take(spot) {
			tag(c.SVG, spot, size, label)
			return
		}
	}
}
