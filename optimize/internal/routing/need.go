package routing

import (
	"context"
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
)

// costs turns loads into the capacity that they need, and that into money. It is immutable once built.
type costs struct {
	*graph
	profiles []profile
	// profileOf has an entry for each of the graph's cases.
	profileOf []int32
	// prices and corners have an entry for each resource.
	prices  []price
	corners [][]step
	// carriesAll says that no queue sheds jobs. Only then is the load at a queue what routing
	// brings there, and its utilization the load over the capacity.
	carriesAll bool
	// exact says that the cost of the needs is what the solver will find, since targets limit utilization alone.
	exact bool
	delays
}

// profile is the cases that have one matrix, scale and set of targets. Only their peak loads matter.
type profile struct {
	matrix  int32
	scale   float64
	targets []bool
	// needs has an entry for each resource.
	needs []need
}

// need gives the capacity that a resource must have for the bit/s that demands bring to its busiest queue.
type need struct {
	// The work there is perBit times those bits, plus that of jobs, which is other.
	perBit, other float64
	// perWork is one over the tightest limit on utilization.
	perWork float64
	// curve is for the other targets on the resource's own queues, and nil if there are none.
	curve *curve
}

// forgiven lowers each need by more than the rounding that the solver forgives at a limit.
const forgiven = 1 - 2*constraint.Tolerance

func newCosts(ctx context.Context, g *graph, size Sizer) (*costs, error) {
	n := g.network
	c := &costs{graph: g, carriesAll: !slices.ContainsFunc(n.Resources(), (*model.Resource).Sheds)}
	oddlySized := slices.ContainsFunc(n.Resources(), func(r *model.Resource) bool { return r.Replicated() || r.Shrinkage > 0 })
	losesServers := slices.ContainsFunc(n.Scenarios, func(s model.Scenario) bool { return len(s.Lose) > 0 })
	otherTargets := slices.ContainsFunc(n.Targets, func(t model.Target) bool { return t.Metric != model.Utilization && t.Metric != model.Loss })
	c.exact = c.carriesAll && !oddlySized && !losesServers && !otherTargets
	named := map[string]int32{}
	for i, one := range g.cases {
		p := profile{matrix: g.states[g.stateOf[i]].matrix, scale: one.Scale, targets: g.targetsIn(one)}
		key := fmt.Sprint(p.matrix, p.scale, p.targets)
		if _, known := named[key]; !known {
			named[key], c.profiles = int32(len(c.profiles)), append(c.profiles, p)
		}
		c.profileOf = append(c.profileOf, named[key])
	}
	curves := curveMaker{network: n, size: size, made: map[string]*curve{}}
	for i := range c.profiles {
		if err := c.addNeeds(ctx, &c.profiles[i], &curves); err != nil {
			return nil, err
		}
	}
	if err := c.addPrices(ctx); err != nil {
		return nil, err
	}
	c.addDelays()
	return c, nil
}

func (c *costs) addNeeds(ctx context.Context, p *profile, curves *curveMaker) error {
	n, m := c.network, &c.matrices[p.matrix]
	jobs, err := jobWork(ctx, m.network)
	if err != nil {
		return err
	}
	for i, r := range n.Resources() {
		isLink := i >= len(n.Nodes)
		own := need{perBit: p.scale, perWork: forgiven / n.UtilizationCap()}
		if !isLink {
			own.perBit, own.other = p.scale/(8*n.PacketSize), p.scale*jobs[i]
		}
		var others []model.Target
		for k, t := range n.Targets {
			pattern := t.Node
			if isLink {
				pattern = t.Link
			}
			switch {
			case !p.targets[k] || pattern == "" || !model.Match(pattern, r.Name):
			case t.Metric == model.Utilization:
				own.perWork = max(own.perWork, forgiven/t.Limit)
			default:
				others = append(others, t)
			}
		}
		if len(others) > 0 && !r.Servers.Infinite {
			if own.curve, err = curves.of(ctx, r, isLink, others, own.work(m.total)); err != nil {
				return err
			}
		}
		p.needs = append(p.needs, own)
	}
	return nil
}

// jobWork returns the work a second that flows of jobs bring to each node. No layout changes it.
func jobWork(ctx context.Context, n *model.Network) ([]float64, error) {
	if len(n.Nodes) == 0 {
		return nil, nil
	}
	jobsAlone := *n
	jobsAlone.Demands, jobsAlone.Scenarios = nil, nil
	sys, err := network.New(ctx, &jobsAlone)
	if err != nil {
		return nil, err
	}
	return sys.Peaks, nil
}

func (n *need) work(bits float64) float64 { return n.perBit*bits + n.other }

// estimated returns the capacity that all the targets on a resource's own queues ask for.
func (n *need) estimated(bits float64) float64 {
	work := n.work(bits)
	if n.curve == nil || work == 0 {
		return work * n.perWork
	}
	return max(work*n.perWork, n.curve.at(work))
}

// proven returns a capacity that no design can do without: the work over the limit on utilization.
func (c *costs) proven(n *need, bits float64) float64 {
	if !c.carriesAll {
		return 0
	}
	return n.work(bits) * n.perWork
}

func (c *costs) addPrices(ctx context.Context) error {
	n := c.network
	resources, tariffs := n.Resources(), catalog.All(n)
	c.prices, c.corners = make([]price, len(resources)), make([][]step, len(resources))
	return parallel.For(ctx, len(resources), func(_, i int) {
		// A shortest path passes a queue once at most, so none carries more than all the traffic.
		largest := 0.0
		for _, p := range c.profiles {
			largest = max(largest, p.needs[i].work(c.matrices[p.matrix].total*c.mostPasses(p.matrix))*p.needs[i].perWork/forgiven)
		}
		optional := i >= len(n.Nodes) && c.links[i-len(n.Nodes)].optional
		tabulated := largest
		if !c.exact {
			tabulated *= 4 // other targets ask for more than utilization does
		}
		c.prices[i] = newPrice(resources[i], &tariffs[i], optional, tabulated)
		c.corners[i] = c.prices[i].corners(largest)
	})
}

// mostPasses bounds how often a demand of a matrix passes one queue: more than once only on a fixed path that loops.
func (g *graph) mostPasses(matrix int32) float64 {
	most := 1
	for _, group := range g.groups[g.matrices[matrix].first:g.matrices[matrix].end] {
		for _, path := range group.paths {
			repeats := len(path.sites) - len(slices.Compact(slices.Sorted(slices.Values(path.sites))))
			most = max(most, 1+repeats)
		}
	}
	return float64(most)
}
