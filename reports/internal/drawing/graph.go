// Package drawing draws networks as SVG: a map of sites and links, or a chart of
// how jobs move between nodes. The same graph always gives the same drawing.
package drawing

import (
	"math"
	"slices"
)

// Graph is what to draw.
type Graph struct {
	Nodes []Node
	Edges []Edge
}

// Node is a site on a map, or a box in a chart.
type Node struct {
	Name string
	// Lines are the details in a box, or the tooltip of a site.
	Lines []string
	// Load is a utilization, where the node has one.
	Load *float64
	// Flagged marks a node that is at fault.
	Flagged bool
	// Entry marks a node where traffic enters.
	Entry bool
	// Place is where a site lies, with Y to the north.
	Place *Point
}

// Edge joins two nodes, given by their places in the graph.
type Edge struct {
	From, To int
	// Label is shown where there is room, and Tooltip on hovering.
	Label, Tooltip string
	// Size decides a link's thickness, and Load its pattern.
	Size    float64
	Load    *float64
	Flagged bool
	// Change is what a design does to a link's capacity.
	Change Change
	// Step is what it does to the link itself, and LeftOut says that it does without the link.
	Step    Step
	LeftOut bool
}

// Change is the direction in which capacity moves.
type Change int

// The changes. The zero value is none.
const (
	Released Change = -1
	Added    Change = 1
)

// Point is a place on a plane.
type Point struct{ X, Y float64 }

// The widths of the two shapes of a picture.
const (
	wide   = 916.0
	narrow = 340.0
)

func (p Point) distance(q Point) float64 { return math.Hypot(p.X-q.X, p.Y-q.Y) }

// toward returns the point a share of the way from p to q.
func (p Point) toward(q Point, share float64) Point {
	return Point{p.X + share*(q.X-p.X), p.Y + share*(q.Y-p.Y)}
}

// nudged moves the i-th point in a direction of its own, by the golden angle.
// That parts points on one spot or on one line, which forces alone would not.
func (p Point) nudged(i int, by float64) Point {
	sin, cos := math.Sincos(2.39996 * float64(i))
	return Point{p.X + by*cos, p.Y + by*sin}
}

// rect is a rectangle, given by its centre.
type rect struct {
	Point
	width, height float64
}

func (r rect) overlaps(other rect) bool {
	return 2*math.Abs(r.X-other.X) < r.width+other.width && 2*math.Abs(r.Y-other.Y) < r.height+other.height
}

// room tracks what a drawing has taken, so that labels never overlap.
type room struct {
	width, height float64
	taken         []rect
}

func (r *room) free(wanted rect) bool {
	inside := 2*wanted.X >= wanted.width && 2*(r.width-wanted.X) >= wanted.width &&
		2*wanted.Y >= wanted.height && 2*(r.height-wanted.Y) >= wanted.height
	return inside && !slices.ContainsFunc(r.taken, wanted.overlaps)
}

// take claims a rectangle if it is free.
func (r *room) take(wanted rect) bool {
	if !r.free(wanted) {
		return false
	}
	r.taken = append(r.taken, wanted)
	return true
}

// neighbours lists the nodes at the other end of each node's edges.
func (g *Graph) neighbours() [][]int {
	next := make([][]int, len(g.Nodes))
	for _, e := range g.Edges {
		next[e.From] = append(next[e.From], e.To)
		next[e.To] = append(next[e.To], e.From)
	}
	return next
}
