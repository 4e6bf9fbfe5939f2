package constraint_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/format"
)

// lawRow returns the first constraint of a model's first target, and sizes at half load.
func lawRow(t *testing.T, text string) (*constraint.Constraint, []station.Size) {
	t.Helper()
	file, err := format.Parse("model.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	sys, err := network.New(t.Context(), file.Network)
	if err != nil {
		t.Fatal(err)
	}
	set, err := constraint.NewSet(t.Context(), sys)
	if err != nil {
		t.Fatal(err)
	}
	sizes := make([]station.Size, len(sys.Resources))
	for r, peak := range sys.Peaks {
		servers, _ := sys.Resources[r].Servers.Range()
		if sizes[r] = (station.Size{Rate: 2 * peak / float64(servers), Servers: servers}); sys.Resources[r].Servers.Infinite {
			sizes[r].Servers = station.Infinite
		}
	}
	return set.Constraint(set.IDs(&set.Targets[0])[0]), sizes
}

// lawModel draws three nodes of the given kinds, with one of the routings.
func lawModel(random *rand.Rand, kinds, routings []string, target string) string {
	var text strings.Builder
	text.WriteString("nodes:\n")
	for _, name := range []string{"a", "b", "c"} {
		fmt.Fprintf(&text, "  %s: {latency: %g, %s}\n", name, float64(random.IntN(3)/2)*0.3, kinds[random.IntN(len(kinds))])
	}
	fmt.Fprintf(&text, "arrivals: {a: 1}\nrouting: %s\ntargets: [{%s}]\n", routings[random.IntN(len(routings))], target)
	return text.String()
}

// scattered multiplies each resource's spare capacity by a random factor.
func scattered(random *rand.Rand, con *constraint.Constraint, sizes []station.Size, spread float64) []station.Size {
	sizes = slices.Clone(sizes)
	for _, queue := range con.Queues {
		widen(&queue, sizes, math.Exp(spread*random.NormFloat64()))
	}
	return sizes
}

func widen(queue *constraint.Queue, sizes []station.Size, factor float64) {
	rho := queue.At(sizes[queue.Resource]).Utilization()
	sizes[queue.Resource].Rate *= rho + factor*(1-rho)
}

// justMet scales all spare capacity until the constraint holds with next to no room.
func justMet(con *constraint.Constraint, sizes []station.Size) []station.Size {
	at := func(logFactor float64) []station.Size {
		moved := slices.Clone(sizes)
		for _, queue := range con.Queues {
			widen(&queue, moved, math.Exp(logFactor))
		}
		return moved
	}
	low, high := -8.0, 14.0
	for range 32 {
		if middle := (low + high) / 2; con.Excess(at(middle), nil) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return at(high)
}

func cutAt(con *constraint.Constraint, cut constraint.Cut, sizes []station.Size) (over float64, slopes []float64) {
	for i, queue := range con.Queues {
		jet := cut.Terms[i].At(queue.At(sizes[queue.Resource]))
		over, slopes = over+jet.Value, append(slopes, jet.Slope)
	}
	return over - cut.Limit, slopes
}

var (
	plainNodes    = []string{"scv: 1"}
	scalableNodes = []string{"scv: 1", "scv: 1", "servers: infinite, rate: 2, scv: 3", "servers: infinite, rate: 2, scv: 0"}
	productNodes  = []string{"scv: 1", "servers: 4", "servers: infinite, rate: 2, scv: 3"}
	generalNodes  = []string{"scv: 1", "scv: 0", "scv: 3", "servers: 4", "servers: 3, scv: 0.5"}

	inLine     = []string{"{a: {b: 1}, b: {c: 1}}"}
	branching  = []string{"{a: {b: 0.6, c: 0.4}, b: {c: 0.5}}", "{a: {b: 0.5, c: 0.3}}"}
	anyRouting = append([]string{"{a: {b: 0.7, c: 0.3}, b: {b: 0.1, c: 0.5}}", "{a: {b: 0.95, c: 0.02}}"}, inLine...)
)

func TestCutsOfDistributions(t *testing.T) {
	for _, c := range []struct {
		target          string
		kinds, routings []string
		tight           bool
	}{
		{"delay: 9, percentile: 99", scalableNodes, inLine, true},
		{"delay: 3, percentile: 30", scalableNodes, inLine, true},
		{"delay: 9, percentile: 98", plainNodes, branching, true},
		{"overflow: 1e-6, buffer: 25", scalableNodes, anyRouting, true},
		{"overflow: 0.4, buffer: 2", scalableNodes, anyRouting, true},
		{"overflow: 1e-4, buffer: 12, per: busy-cycle", productNodes, anyRouting, true},
		{"delay: 0.95, percentile: 90", scalableNodes[:1], anyRouting, false},
		{"delay: 4, percentile: 85", plainNodes, branching, false},
		{"delay: 4, percentile: 60", plainNodes, branching, false},
		{"delay: 9, percentile: 95", generalNodes, branching, false},
		{"delay: 9, percentile: 95", productNodes, anyRouting, false},
		{"wait: 2, percentile: 90", generalNodes, anyRouting, false},
		{"overflow: 1e-4, buffer: 15", generalNodes, anyRouting, false},
		{"overflow: 1e-3, buffer: 15, per: busy-cycle", generalNodes, anyRouting, false},
	} {
		t.Run(c.target, func(t *testing.T) {
			random, cuts := rand.New(rand.NewPCG(8, 8)), 0
			for range 5 {
				text := lawModel(random, c.kinds, c.routings, c.target)
				con, sizes := lawRow(t, text)
				edge := justMet(con, scattered(random, con, sizes, 0.5))
				if c.tight {
					checkTight(t, con, edge, 1e-5, text)
				}
				cuts += checkValid(t, random, con, edge, text)
			}
			if cuts < 5 {
				t.Errorf("only %d cuts were made", cuts)
			}
		})
	}
}

// checkTight wants the cut at a design that just meets the constraint to touch it, with its slopes.
func checkTight(t *testing.T, con *constraint.Constraint, edge []station.Size, tolerance float64, text string) {
	t.Helper()
	cut, has := con.Cut(edge)
	if !has {
		t.Fatalf("no cut for\n%s", text)
	}
	d := make([]constraint.Derivative, len(con.Queues))
	con.Excess(edge, d)
	over, slopes := cutAt(con, cut, edge)
	for i := range d {
		if !(math.Abs(over) < tolerance && math.Abs(slopes[i]-d[i].Slope) <= tolerance*(1-d[i].Slope)) {
			t.Errorf("the cut is off by %g, with slope %g against %g, in\n%s", over, slopes[i], d[i].Slope, text)
		}
	}
}

// checkValid wants cuts made at and off the edge to admit other designs that just
// meet the constraint, near and far. It returns the number of cuts.
func checkValid(t *testing.T, random *rand.Rand, con *constraint.Constraint, edge []station.Size, text string) (cuts int) {
	t.Helper()
	var others [][]station.Size
	for _, spread := range []float64{0.03, 0.2, 0.5, 1, 2, 4} {
		others = append(others, justMet(con, scattered(random, con, edge, spread)))
	}
	for _, spread := range []float64{0, 0.3, 2} {
		cut, has := con.Cut(scattered(random, con, edge, spread))
		if !has {
			continue
		}
		cuts++
		for _, other := range others {
			if over, _ := cutAt(con, cut, other); con.Holds(other) && !(over <= 1e-8) {
				t.Errorf("a cut rules out %v, by %g, in\n%s", other, over, text)
			}
		}
	}
	return cuts
}

// On one queue the floor is the constraint's own least rate, so even that cut is tight, but
// for the room that it leaves for the error of inversion.
func TestFloorOfOneQueue(t *testing.T) {
	for _, target := range []string{"wait: 0.01, percentile: 80", "delay: 3, percentile: 99", "overflow: 1e-9, buffer: 30"} {
		text := "nodes: {a: {servers: 3, scv: 2}}\narrivals: {a: 1}\ntargets: [{" + target + "}]"
		con, sizes := lawRow(t, text)
		checkTight(t, con, justMet(con, sizes), 3e-5, text)
	}
}
