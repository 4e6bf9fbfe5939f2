package routing

import (
	"context"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/headroom/headroom/internal/catalog"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
)

// curve is the capacity that a queue needs for its work, as the solver finds it at some
// points. It is exact between them for M/M/1 delays and overflow, whose needs are linear in the work.
type curve struct{ works, capacities []float64 }

// curvePoints halve the work at every second one.
const curvePoints = 32

func (c *curve) at(work float64) float64 {
	i, _ := slices.BinarySearch(c.works, work)
	i = min(max(i, 1), len(c.works)-1)
	along := (work - c.works[i-1]) / (c.works[i] - c.works[i-1])
	return forgiven * (c.capacities[i-1] + along*(c.capacities[i]-c.capacities[i-1]))
}

// curveMaker sizes each kind of queue once for each set of targets.
type curveMaker struct {
	network *model.Network
	size    Sizer
	made    map[string]*curve
}

// of returns the curve of a resource up to some work. It asks the solver to size a model with a
// lone copy of the resource at each point, so that it serves every kind of queue and target.
func (m *curveMaker) of(ctx context.Context, r *model.Resource, isLink bool, targets []model.Target, most float64) (*curve, error) {
	queue := model.Resource{Cost: model.Cost{PerRate: 1}, SCV: r.SCV, Latency: r.Latency, WaitingRoom: r.WaitingRoom, Patience: r.Patience}
	probe := &model.Network{PacketSize: m.network.PacketSize, MaxUtilization: m.network.MaxUtilization}
	for _, t := range targets {
		if t.Node, t.Link, t.Scenarios = "*", "", nil; isLink {
			t.Node, t.Link = "", "*"
		}
		probe.Targets = append(probe.Targets, t)
	}
	key, err := json.Marshal([]any{queue, probe.Targets, most})
	if known, found := m.made[string(key)]; found || err != nil || most == 0 {
		return known, err
	}
	c := &curve{}
	for i := range curvePoints {
		work := most * math.Pow(2, float64(i+1-curvePoints)/2)
		c.works, queue.Name = append(c.works, work), strconv.Itoa(i)
		if from, to := "from "+queue.Name, "to "+queue.Name; isLink {
			probe.Links = append(probe.Links, model.Link{Resource: queue, From: from, To: to})
			probe.Demands = append(probe.Demands, model.Demand{Name: from, From: from, To: to, Rate: work})
		} else {
			probe.Nodes = append(probe.Nodes, queue)
			probe.Arrivals = append(probe.Arrivals, model.Arrival{Node: queue.Name, Rate: work})
		}
	}
	sized, err := m.size(ctx, probe, network.AllLinks(probe), Effort{})
	if err != nil {
		return nil, err
	}
	for i := range c.works {
		if c.capacities = append(c.capacities, catalog.Endless); sized.Status.Holds() {
			c.capacities[i] = sized.Resources[i].Rate
		}
	}
	m.made[string(key)] = c
	return c, nil
}
