package network

import (
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"testing"

	"github.com/headroom/headroom/model"
)

// On a ring with one link cut, each demand has one route left, so loads can be counted directly.
func TestReroutingWithAndWithoutKeptChains(t *testing.T) {
	n := &model.Network{PacketSize: 1, Scenarios: []model.Scenario{{Name: "cut", EachLink: true}}}
	sites := []string{"a", "b", "c", "d", "e", "f"}
	for i, from := range sites {
		n.Links = append(n.Links, model.Link{Resource: model.Resource{Name: from}, From: from, To: sites[(i+1)%len(sites)]})
		for _, to := range sites {
			if to != from {
				n.Demands = append(n.Demands, model.Demand{Name: from + to, From: from, To: to, Rate: 8})
			}
		}
	}
	kept, err := New(t.Context(), n)
	if err != nil {
		t.Fatal(err)
	}
	defer func(states int) { keptStates = states }(keptStates)
	keptStates = 0
	afresh, err := New(t.Context(), n)
	if err != nil || afresh.Cases[1].Groups[0].routing != nil {
		t.Fatalf("a rerouted chain was kept; error %v", err)
	}
	for cut, c := range afresh.Cases[1:] {
		if !reflect.DeepEqual(c.Loads, kept.Cases[cut+1].Loads) {
			t.Errorf("%s has other loads when chains are kept", c.Name)
		}
		for q, load := range c.Loads {
			behind := (q/2 - cut + len(sites)) % len(sites)
			if want := float64(behind * (len(sites) - behind)); load.Arrivals != want {
				t.Errorf("%s: %s carries %g packets a second, want %g", c.Name, afresh.Queues[q].Name, load.Arrivals, want)
			}
		}
	}
}

// Rerouting around failures must give what routing the network without those links gives.
func TestReroutingEqualsRoutingWhatIsLeft(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for trial := range 300 {
		n, site := &model.Network{PacketSize: 1}, func() string { return strconv.Itoa(random.IntN(4 + trial%9)) }
		left, down := *n, []string{}
		for i := range 6 + trial%20 {
			link := model.Link{Resource: model.Resource{Name: "L" + strconv.Itoa(i)}, From: site(), To: site(), OneWay: random.IntN(4) == 0, Weight: float64(1 + random.IntN(2))}
			demand := model.Demand{Name: strconv.Itoa(i), From: site(), To: site(), Rate: 1 + random.Float64()}
			if link.From == link.To || demand.From == demand.To {
				continue
			}
			if n.Links, n.Demands = append(n.Links, link), append(n.Demands, demand); random.IntN(4) == 0 {
				down = append(down, link.Name)
			} else {
				left.Links = append(left.Links, link)
			}
		}
		// An earlier failure must leave no trace in the next.
		n.Scenarios, left.Demands = []model.Scenario{{Name: "each", EachLink: true}, {Name: "cut", Down: down}}, n.Demands
		whole, _ := New(t.Context(), n)
		rest, _ := New(t.Context(), &left)
		cut, want := whole.Cases[len(whole.Cases)-1], map[string]float64{}
		for q, load := range rest.Cases[0].Loads {
			want[rest.Queues[q].Name] = load.Work
		}
		for q, load := range cut.Loads {
			if name := whole.Queues[q].Name; math.Abs(load.Work-want[name]) > 1e-12 || cut.LostDemands != rest.Cases[0].LostDemands {
				t.Fatalf("trial %d: %s carries %g, want %g; %d demands are lost, want %d", trial, name, load.Work, want[name], cut.LostDemands, rest.Cases[0].LostDemands)
			}
		}
	}
}
