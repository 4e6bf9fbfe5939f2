// Package evaluate turns a design into a result: what it costs, and the figures
// of its queues, flows, targets and scenarios.
package evaluate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Design is a size for each resource of a system.
type Design struct {
	Set     *constraint.Set
	Tariffs []catalog.Tariff
	Sizes   []station.Size
	// warnings go into its result.
	warnings []string
}

// Compile validates a network and returns the design of today's layout, with no sizes yet.
func Compile(ctx context.Context, n *model.Network) (Design, error) {
	if err := n.Validate(); err != nil {
		return Design{}, err
	}
	return CompileAt(ctx, n, network.Today(n))
}

// CompileAt is Compile for any layout of a network that is known to be valid.
func CompileAt(ctx context.Context, n *model.Network, layout network.Layout) (Design, error) {
	sys, err := network.NewAt(ctx, n, layout)
	if err != nil {
		return Design{}, err
	}
	set, err := constraint.NewSet(ctx, sys)
	if err != nil {
		return Design{}, err
	}
	tariffs := catalog.All(n)
	for link := range n.Links {
		if !layout.Has(link) {
			tariffs[len(n.Nodes)+link] = catalog.LeftOut()
		}
	}
	if slices.ContainsFunc(tariffs, func(t catalog.Tariff) bool { return len(t.Modules) > 0 }) {
		for i, gains := range set.MayGainFromSlowness() {
			tariffs[i].EverySum = gains
		}
	}
	return Design{Set: set, Tariffs: tariffs}, nil
}

// At is Compile with the given capacities and the layout that they were made for, or with
// what runs today if they are nil.
func At(ctx context.Context, n *model.Network, capacities map[string]model.Capacity) (Design, error) {
	if err := n.Validate(); err != nil {
		return Design{}, err
	}
	return AtValid(ctx, n, capacities)
}

// AtValid is At for a network that is known to be valid, such as one period of a valid plan.
func AtValid(ctx context.Context, n *model.Network, capacities map[string]model.Capacity) (Design, error) {
	d, err := CompileAt(ctx, n, network.LayoutOf(n, capacities))
	if err != nil {
		return d, err
	}
	if d.warnings, err = d.checkLayout(ctx, capacities == nil); err != nil {
		return d, err
	}
	sizes, err := d.Given(capacities)
	if err != nil {
		return d, err
	}
	return d.WithSizes(ctx, sizes)
}

// WithSizes returns the design with the given sizes, under the traffic that they lead to.
func (d Design) WithSizes(ctx context.Context, sizes []station.Size) (_ Design, err error) {
	d.Sizes = sizes
	d.Set, err = d.Set.Settled(ctx, sizes, 0)
	return d, err
}

// Result evaluates the design. Its status is that of an analysis. The readings
// are those behind the result's Targets, in the same order.
func (d Design) Result(ctx context.Context) (*result.Result, []constraint.Reading, error) {
	sys := d.Set.System
	r, exactness := Blank(sys), d.exactnessByCase()
	var readings []constraint.Reading
	var work errgroup.Group
	work.Go(func() (err error) {
		r.Flows, err = d.flows(ctx)
		return err
	})
	work.Go(func() (err error) {
		r.Targets, readings, err = d.targets(ctx, exactness)
		return err
	})
	d.addResources(r)
	d.addLayout(r)
	r.Warnings = append(r.Warnings, d.warnings...)
	r.Warnings = append(r.Warnings, d.sheddingWarnings()...)
	r.Warnings = append(r.Warnings, d.BurstWarnings()...)
	r.Queues = d.queues(exactness)
	for i, c := range sys.Cases {
		r.Scenarios[i].PeakUtilization = d.peakUtilization(c)
	}
	if err := work.Wait(); err != nil {
		return nil, nil, err
	}
	Judge(r)
	return r, readings, sys.Err()
}

// Blank returns what a result says of a system whatever the design.
func Blank(sys *network.System) *result.Result {
	r := &result.Result{Network: sys.Network.Name, Accuracy: result.Exact, Warnings: warnings(sys),
		Resources: []result.Resource{}, Queues: []result.Queue{}, Flows: []result.Flow{}, Targets: []result.Target{}, Conflict: []result.Conflict{}}
	for _, c := range sys.Cases {
		r.Scenarios = append(r.Scenarios, result.Scenario{Name: c.Name, LostTraffic: c.LostTraffic, LostDemands: c.LostDemands})
	}
	return r
}

// Judge sets a result's status and accuracy from its queues and targets.
func Judge(r *result.Result) {
	r.Status, r.Accuracy = result.Met, result.Exact
	for i := range r.Targets {
		t := &r.Targets[i]
		r.Accuracy = r.Accuracy.Weaker(t.Accuracy)
		if t.Met == nil && r.Status == result.Met {
			r.Status = result.Inconclusive
		} else if t.Met != nil && !*t.Met {
			r.Status = result.Missed
		}
	}
	// Only links that are left out can cut traffic off while nothing has failed.
	if len(r.Scenarios) > 0 && r.Scenarios[0].LostDemands > 0 {
		r.Status = result.Missed
	}
	for i := range r.Queues {
		if u := r.Queues[i].Utilization; u == nil || *u >= 1 {
			r.Status = result.Unstable
		}
	}
}

// Figure returns a pointer to a value, or nil if it is not finite.
func Figure(value float64) *float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return nil
	}
	return &value
}

// figures is Figure for very many values, which it allocates in blocks.
type figures []float64

func (f *figures) of(value float64) *float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return nil
	}
	if len(*f) == cap(*f) {
		*f = make([]float64, 0, min(2*cap(*f)+16, 4096))
	}
	*f = append(*f, value)
	return &(*f)[len(*f)-1]
}

// Some lists the first few names, and counts the rest.
func Some(names []string) string {
	const shown = 5
	if len(names) > shown+1 {
		names = append(names[:shown:shown], fmt.Sprint(len(names)-shown, " more"))
	}
	return readable.Join(names)
}
