package network

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
)

// A Layout says which of a network's links exist, and how traffic finds its way over them.
// It is all that a choice of routing decides; sizes are chosen for a layout afterwards.
type Layout struct {
	// Weights has each link's length for routing, or LeftOut.
	Weights []float64
	// ByLatency says that the lengths are latencies, and no weights for a router.
	ByLatency bool
	// Chosen says that links or weights are the optimizer's to choose, so that a result lists them.
	Chosen bool
}

// LeftOut is the weight of a link that is not built.
const LeftOut = 0

// Has reports whether a link is built.
func (l Layout) Has(link int) bool { return l.Weights[link] != LeftOut }

// Equal reports whether two layouts of one network have the same links and weights.
func (l Layout) Equal(other Layout) bool { return slices.Equal(l.Weights, other.Weights) }

// With returns the layout with other weights.
func (l Layout) With(weights []float64) Layout {
	l.Weights = weights
	return l
}

// AllLinks returns the layout with every link, at the model's own weights. Where weights
// are chosen, those are scaled to ones that a router takes.
func AllLinks(n *model.Network) Layout {
	l := asWritten(n)
	if n.OptimizeWeights {
		l, _ = l.forRouters()
	}
	return l
}

func asWritten(n *model.Network) Layout {
	l := Layout{Weights: make([]float64, len(n.Links)), ByLatency: n.RouteByLatency, Chosen: n.ChoosesRouting()}
	for i := range n.Links {
		if l.Weights[i] = cmp.Or(n.Links[i].Weight, 1); n.RouteByLatency {
			l.Weights[i] = max(n.Links[i].Latency, shortestLink)
		}
	}
	return l
}

// Today returns the layout of today's network.
func Today(n *model.Network) Layout { return AllLinks(n).withTodaysLinks(n) }

// TodayAsWritten is Today with weights that are never scaled.
func TodayAsWritten(n *model.Network) Layout { return asWritten(n).withTodaysLinks(n) }

func (l Layout) withTodaysLinks(n *model.Network) Layout {
	for i := range n.Links {
		if !n.Links[i].ExistsToday() {
			l.Weights[i] = LeftOut
		}
	}
	return l
}

// LayoutOf returns the layout that a design's capacities were made for, or today's if they
// are nil. An optional link that is not there today, and of which they say nothing, is left out.
// So is one without a rate, unless they state a layout: a plan's link may be idle in one period.
func LayoutOf(n *model.Network, capacities map[string]model.Capacity) Layout {
	if capacities == nil {
		return Today(n)
	}
	l, weighted, stated := AllLinks(n), false, false
	for i := range n.Links {
		c := capacities[n.Links[i].Name]
		weighted, stated = weighted || c.Weight > 0, stated || c.Weight > 0 || c.LeftOut
	}
	for i := range n.Links {
		link := &n.Links[i]
		c, known := capacities[link.Name]
		if unused := link.Optional && c.Rate == 0 && (known && !stated || !known && !link.ExistsToday()); c.LeftOut || unused {
			l.Weights[i], l.Chosen = LeftOut, true
		} else if weighted {
			own := l.Weights[i]
			if n.RouteByLatency {
				own = cmp.Or(link.Weight, 1)
			}
			if l.Weights[i], l.Chosen, l.ByLatency = own, true, false; c.Weight > 0 {
				l.Weights[i] = min(c.Weight, math.MaxFloat32)
			}
		}
	}
	return l
}

// MaxWeight is the largest weight that OSPF takes.
const MaxWeight = 65535

// forRouters returns the layout with whole weights from 1 to MaxWeight. Weights that are
// such already stay. Others keep their ratios if they can, and then every route stays.
func (l Layout) forRouters() (scaled Layout, exact bool) {
	largest := slices.Max(append([]float64{LeftOut}, l.Weights...))
	times := func(factor float64) (Layout, bool) {
		weights, whole := make([]float64, len(l.Weights)), true
		for i, w := range l.Weights {
			if w != LeftOut {
				weights[i] = max(1, math.Round(w*factor))
				whole = whole && math.Abs(weights[i]-w*factor) <= 1e-12*weights[i]
			}
		}
		return l.With(weights), whole
	}
	if same, whole := times(1); whole && largest <= MaxWeight {
		return same, true
	}
	// The largest weight becomes each whole number in turn, until all the others are whole too.
	for top := 1.0; top < MaxWeight; top++ {
		fraction := func(w float64) bool { w *= top / largest; return math.Abs(w-math.Round(w)) > 1e-12*w }
		if !slices.ContainsFunc(l.Weights, fraction) {
			return times(top / largest)
		}
	}
	return times(MaxWeight / largest)
}

// ScalingReroutes reports whether AllLinks has had to round the model's weights so that some route differs.
func ScalingReroutes(ctx context.Context, n *model.Network) (bool, error) {
	if !n.OptimizeWeights {
		return false, nil
	}
	written := asWritten(n)
	scaled, exact := written.forRouters()
	if exact {
		return false, nil
	}
	was, err := NewAt(ctx, n, written)
	if err != nil {
		return false, err
	}
	is, err := NewAt(ctx, n, scaled)
	sameLoad := func(a, b station.Load) bool { return math.Abs(a.Work-b.Work) <= 1e-9*a.Work }
	return err == nil && !slices.EqualFunc(was.Cases, is.Cases, func(a, b *Case) bool { return slices.EqualFunc(a.Loads, b.Loads, sameLoad) }), err
}

// Cases returns the cases of a network that has this layout. A link that is not built
// cannot be cut, so each-link makes no case for it, and its one-way twin names their case.
func (l Layout) Cases(n *model.Network) []model.Case {
	cases := n.Cases()
	if !slices.Contains(l.Weights, LeftOut) {
		return cases
	}
	absent := map[string]bool{}
	for i := range n.Links {
		absent[n.Links[i].Name] = !l.Has(i)
	}
	isAbsent := func(link string) bool { return absent[link] }
	kept := cases[:0]
	for _, c := range cases {
		if built := slices.DeleteFunc(slices.Clone(c.Cut), isAbsent); len(built) > 0 {
			c.Name = CutName(c, built[0])
		} else if len(c.Cut) > 0 {
			continue
		}
		c.Down = slices.DeleteFunc(slices.Clone(c.Down), isAbsent)
		kept = append(kept, c)
	}
	return kept
}

// CutName is the name of a case of each-link where the given link is the first of its cut that is built.
func CutName(c model.Case, link string) string { return strings.TrimSuffix(c.Name, c.Cut[0]) + link }

// NeedlessLoss names the first case in which a layout cuts off traffic that all the links
// together would carry. It returns "" if there is none.
func NeedlessLoss(ctx context.Context, n *model.Network, l Layout) (string, error) {
	if !slices.Contains(l.Weights, LeftOut) {
		return "", nil
	}
	// Both layouts get every case of the model, so that they can be compared case by case.
	some, err := compile(ctx, n, l, n.Cases())
	if err != nil || !slices.ContainsFunc(some.Cases, func(c *Case) bool { return c.LostDemands > 0 }) {
		return "", err
	}
	if base := some.Cases[0]; base.LostDemands > 0 { // all the links of a valid network carry it
		return base.Name, nil
	}
	all, err := compile(ctx, n, AllLinks(n), n.Cases())
	if err != nil {
		return "", err
	}
	for i, c := range some.Cases {
		if c.LostDemands > all.Cases[i].LostDemands {
			return c.Name, nil
		}
	}
	return "", nil
}
