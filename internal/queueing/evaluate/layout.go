package evaluate

import (
	"context"
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// isLeftOut reports whether a resource is a link that is not built.
func isLeftOut(sys *network.System, resource int) bool {
	link := resource - len(sys.Network.Nodes)
	return link >= 0 && !sys.Layout.Has(link)
}

// offered returns the tariffs by which what runs today is priced, even where the design retires it.
func (d Design) offered() []catalog.Tariff {
	if sys := d.Set.System; slices.Contains(sys.Layout.Weights, network.LeftOut) {
		return catalog.All(sys.Network)
	}
	return d.Tariffs
}

// addLayout says of each link whether it is built and at what weight, where those are chosen.
func (d Design) addLayout(r *result.Result) {
	sys := d.Set.System
	if !sys.Layout.Chosen {
		return
	}
	weight := func(l network.Layout, link int) *float64 {
		if l.ByLatency || !l.Has(link) {
			return nil
		}
		return new(l.Weights[link])
	}
	// Where the model's weights had to be scaled, each that differs must be typed in anew.
	today := network.TodayAsWritten(sys.Network)
	for link := range sys.Network.Links {
		row := &r.Resources[len(sys.Network.Nodes)+link]
		row.LinkChoice = &result.LinkChoice{Built: sys.Layout.Has(link), Weight: weight(sys.Layout, link), BuiltToday: today.Has(link), WeightToday: weight(today, link)}
		if !row.BuiltToday && r.CurrentCost != nil {
			row.Current = &result.Current{Servers: new(1), Cost: new(0.0)}
		}
	}
}

// checkLayout returns the warnings about a layout that is given and not chosen: today's, or a design's.
func (d Design) checkLayout(ctx context.Context, isToday bool) (warnings []string, err error) {
	sys := d.Set.System
	n := sys.Network
	if isToday && len(n.Demands) > 0 && slices.Max(sys.Layout.Weights) == network.LeftOut {
		return nil, model.Problems{{Place: n.Name, Cause: "every link is optional, and the model does not say that any runs today",
			Remedy: "give those that do a `current` or `owned`, or evaluate a stored design with --design"}}
	}
	if !isToday {
		losing, err := network.NeedlessLoss(ctx, n, sys.Layout)
		if losing != "" {
			warnings = append(warnings, fmt.Sprintf("In scenario %s the design cuts off traffic that the links which it leaves out would carry; optimize again.", losing))
		}
		return warnings, err
	}
	return ScalingWarnings(ctx, n)
}

// ScalingWarnings says so if making the model's weights fit for routers has changed a route.
func ScalingWarnings(ctx context.Context, n *model.Network) ([]string, error) {
	if rerouted, err := network.ScalingReroutes(ctx, n); !rerouted {
		return nil, err
	}
	return []string{fmt.Sprintf("The model's weights were scaled to whole numbers from 1 to %d, which routers take, and that changed some of today's routes; write them as such numbers.", network.MaxWeight)}, nil
}
