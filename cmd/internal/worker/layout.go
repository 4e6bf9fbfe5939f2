package worker

import (
	"context"
	"fmt"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// layoutMisfit says why n does not allow the links and weights of a design, or returns "".
func layoutMisfit(n *model.Network, design *result.Result) string {
	own, designed := network.AllLinks(n), network.LayoutOf(n, design.Capacities())
	for i, link := range n.Links {
		switch {
		case !designed.Has(i) && !link.Optional:
			return link.Name + " is left out, but no longer optional"
		case designed.Has(i) && !n.OptimizeWeights && designed.Weights[i] != own.Weights[i]:
			return link.Name + " has another weight than the model gives it"
		}
	}
	return ""
}

// needlessLoss names a scenario in which a design loses traffic for want of the links that it left out.
func needlessLoss(ctx context.Context, n *model.Network, design *result.Result) (fault string, err error) {
	losing, err := network.NeedlessLoss(ctx, n, network.LayoutOf(n, design.Capacities()))
	if losing == "" {
		return "", err
	}
	return fmt.Sprint("cuts off ", within("traffic", losing), " that the links which it leaves out would carry"), nil
}
