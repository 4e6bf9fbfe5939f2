package drawing

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/headroom/headroom/internal/render/document"
)

// randomGraph may be in pieces, and may have several sites in one place.
func randomGraph(random *rand.Rand, located bool) *Graph {
	g := &Graph{Nodes: make([]Node, 2+random.IntN(13))}
	for i := range g.Nodes {
		g.Nodes[i] = Node{Name: fmt.Sprint("node ", i), Entry: random.IntN(3) == 0, Load: new(random.Float64())}
		if located && random.IntN(8) > 0 {
			g.Nodes[i].Place = &Point{float64(random.IntN(3) * 100), float64(random.IntN(2))}
		}
	}
	for range random.IntN(27) {
		if from, to := random.IntN(len(g.Nodes)), random.IntN(len(g.Nodes)); from != to {
			g.Edges = append(g.Edges, Edge{From: from, To: to, Label: "50%", Size: random.Float64()})
		}
	}
	return g
}

var nodeShape = regexp.MustCompile(`<rect class="(?:box|site)" x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)"`)

func checkNodes(t *testing.T, g *Graph, svg *document.SVG) {
	t.Helper()
	space := room{width: svg.Width + 0.2, height: svg.Height + 0.2}
	for _, match := range nodeShape.FindAllStringSubmatch(svg.String(), -1) {
		var n [4]float64
		for i := range n {
			n[i], _ = strconv.ParseFloat(match[i+1], 64)
		}
		space.take(rect{Point{n[0] + n[2]/2, n[1] + n[3]/2}, n[2], n[3]})
	}
	if len(space.taken) != len(g.Nodes) || strings.Contains(svg.String(), "NaN") {
		t.Fatalf("%d of %d nodes have a place of their own in %s", len(space.taken), len(g.Nodes), svg)
	}
}

func TestEveryNodeHasAPlaceOfItsOwn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 200 {
		g := randomGraph(random, i%2 == 0)
		for _, draw := range []func(*Graph) *document.Picture{Map, Chart} {
			picture := draw(g)
			checkNodes(t, g, picture.Wide)
			checkNodes(t, g, picture.Narrow)
			if picture.Wide.String() != draw(g).Wide.String() {
				t.Fatal("one graph gave two drawings")
			}
		}
	}
}

func TestOnlyEdgesThatCloseALoopRunBackward(t *testing.T) {
	g := &Graph{Nodes: make([]Node, 4), Edges: []Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 0}, {From: 3, To: 0}}}
	g.Nodes[3].Entry = true
	for layer, slots := range layered(g, 4).layers {
		if want := []int{3, 0, 1, 2}[layer]; slots[0].node != want && slots[len(slots)-1].node != want {
			t.Errorf("layer %d lacks node %d", layer, want)
		}
	}
}

func TestARingIsDrawnRound(t *testing.T) {
	g := &Graph{Nodes: make([]Node, 12)}
	for i := range 12 {
		g.Edges = append(g.Edges, Edge{From: i, To: (i + 1) % 12})
	}
	places := forceLayout(g)
	for i := range 6 {
		// A regular polygon's side is its diameter times sin(π/12).
		if ratio := places[i].distance(places[i+1]) / places[i].distance(places[i+6]); math.Abs(ratio-math.Sin(math.Pi/12)) > 0.01 {
			t.Errorf("side %d is %.3f of the diameter", i, ratio)
		}
	}
}

func TestAMapHasNorthUpAndEastRight(t *testing.T) {
	lisbon, helsinki := &Point{-9.1, 38.7}, &Point{24.9, 60.2}
	places, _ := geographicLayout(&Graph{Nodes: []Node{{Place: lisbon}, {Place: helsinki}}})
	if places[1].X <= places[0].X || places[1].Y >= places[0].Y {
		t.Errorf("Lisbon is at %v and Helsinki at %v", places[0], places[1])
	}
}
