package optimize_test

import (
	"cmp"
	"flag"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/testutil/sample"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
)

var kindSeeds = flag.Int("kind-seeds", 60, "models with every kind of queue to compare with enumeration")

// pricedDesign is a size for some nodes, with what they cost together.
type pricedDesign struct {
	sizes map[string]model.Capacity
	cost  float64
}

// countable draws a network of any kinds whose sizes are few, and lists its designs by cost.
func countable(r sample.Rand) (*model.Network, []pricedDesign) {
	n, witness := r.Witnessed(false)
	designs := []pricedDesign{{sizes: map[string]model.Capacity{}}}
	for i := range n.Nodes {
		node, known := &n.Nodes[i], witness[n.Nodes[i].Name]
		if node.Rate == nil && len(node.Options) == 0 {
			node.Modules, node.MaxRate = nil, nil
			node.Rate, node.Servers, node.Cost = &known.Rate, model.Servers{Max: model.MaxServers}, model.Cost{PerServer: r.Between(1, 30)}
		}
		node.Servers.Max = min(node.Servers.Max, known.Servers+2)
		node.Replicas.Max = min(node.Replicas.Max, known.Replicas+1)
		var longer []pricedDesign
		for _, d := range designs {
			for _, o := range replicatedOffers(node) {
				sizes := maps.Clone(d.sizes)
				sizes[node.Name] = model.Capacity{Rate: o.Rate, Servers: o.Servers, Replicas: o.Replicas}
				longer = append(longer, pricedDesign{sizes, d.cost + o.cost})
			}
		}
		designs = longer
	}
	if len(designs) > 1500 {
		return countable(r)
	}
	slices.SortStableFunc(designs, func(a, b pricedDesign) int { return cmp.Compare(a.cost, b.cost) })
	return n, designs
}

func replicatedOffers(node *model.Resource) (offers []offer) {
	for copies, most := node.Replicas.Range(); copies <= most; copies++ {
		for _, o := range offersOf(*node) {
			if o.cost *= float64(copies); node.Replicated() {
				o.Replicas = copies
			}
			offers = append(offers, o)
		}
	}
	return offers
}

// holds judges a design under the traffic that it leads to, as analyze does.
func holds(t *testing.T, n *model.Network, sizes map[string]model.Capacity) bool {
	d := sample.Compiled(n, sizes)
	for i, size := range d.Sizes {
		if d.Set.System.Saturation(i, size) > n.UtilizationCap()*size.Rate {
			return false
		}
	}
	missed, err := d.Set.Violated(t.Context(), d.Sizes, 1+constraint.Tolerance)
	if err != nil {
		t.Fatal(err)
	}
	return len(missed) == 0
}

func TestEveryKindOfQueueEqualsEnumeration(t *testing.T) {
	proven, behindLoss := 0, 0
	for seed := *firstDraw; seed < *firstDraw+*kindSeeds; seed++ {
		n, designs := countable(sample.New(seed))
		want := designs[slices.IndexFunc(designs, func(d pricedDesign) bool { return holds(t, n, d.sizes) })].cost
		r := design(t, n)
		if math.Abs(*r.Cost/want-1) > 2e-6 || *r.LowerBound > want*(1+1e-8) {
			var text strings.Builder
			if err := format.WriteYAML(&text, n); err != nil {
				t.Fatal(err)
			}
			t.Errorf("seed %d: %s at %.9g with a bound of %.9g, but enumeration gives %.9g for\n%s", seed, r.Status, *r.Cost, *r.LowerBound, want, &text)
		}
		if r.Status == result.Optimal {
			proven++
		}
		if len(n.Nodes) > 1 && n.Nodes[0].Sheds() {
			behindLoss++
		}
	}
	if t.Log(proven, "proven;", behindLoss, "with a queue behind one that sheds"); proven < *kindSeeds*3/4 || behindLoss < *kindSeeds/10 {
		t.Error("too few for the test to say much")
	}
}
