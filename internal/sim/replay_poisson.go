package sim

import (
	"context"
	"slices"

	"github.com/headroom/headroom/internal/logs"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/sim/engine"
	"github.com/headroom/headroom/model"
)

// Poisson returns the design, with no sizes, of a model in which each log is a Poisson stream
// of the same mean rate, whose work has the mean and the scv of each column. Where several
// flows meet, a node's one scv gives their mix its second moment. Links all get the mean
// size and the scv of all packets.
func (r *Replayer) Poisson(ctx context.Context) (evaluate.Design, error) {
	sys := r.Design.Set.System
	n := logs.Editable(sys.Network)
	if len(n.Arrivals) > 0 { // only a named flow can have work
		n.Flows, n.Arrivals = slices.Insert(n.Flows, 0, model.Flow{Name: model.DefaultFlow, Arrivals: n.Arrivals}), nil
	}
	n.Nodes, n.Links = slices.Clone(n.Nodes), slices.Clone(n.Links)
	work, packets := r.workMoments()
	for node := range n.Nodes {
		var square, squaredMeans float64
		logged := false
		for f := range n.Flows {
			w := work[[2]int{f, node}]
			if w.visits == 0 {
				continue
			}
			if square += w.square; !w.logged {
				squaredMeans += w.squaredMeans
				continue
			}
			logged, squaredMeans = true, squaredMeans+w.sum*w.sum/w.visits
			n.Flows[f].Work = append(slices.Clip(n.Flows[f].Work), model.Work{Node: n.Nodes[node].Name, Factor: w.sum / w.visits})
		}
		if logged {
			n.Nodes[node].SCV = scvOf(square, squaredMeans)
		}
	}
	if packets.logged {
		n.PacketSize = packets.sum / packets.visits / 8
		for i := range n.Links {
			n.Links[i].SCV = scvOf(packets.square, packets.sum*packets.sum/packets.visits)
		}
	}
	for s := range logs.Sources(n) {
		*s.Log = nil
	}
	compiled, err := evaluate.CompileAt(ctx, n, sys.Layout)
	d := r.Design
	d.Set = compiled.Set
	return d, err
}

// scvOf returns E[X²]/E[X]² − 1, less its rounding error.
func scvOf(square, squaredMean float64) *float64 {
	if scv := square/squaredMean - 1; scv > 1e-9 {
		return &scv
	}
	return new(0.0)
}

// workSums adds up, over visits, their work, its square and the square of its mean.
type workSums struct {
	visits, sum, square, squaredMeans float64
	// logged says that a column of a log gives some of it.
	logged bool
}

// workMoments returns the sums for each flow and node, and for all links, over all cases.
func (r *Replayer) workMoments() (atNodes map[[2]int]workSums, atLinks workSums) {
	atNodes = map[[2]int]workSums{}
	columns := map[*float64][2]float64{}
	for _, c := range r.cases {
		flows := make([]int, c.Flows)
		for id, flow := range c.flows {
			flows[flow.index] = int(id)
		}
		for f, feed := range c.feeds {
			for i, count := range c.visits[f].counts {
				state := &c.States[c.visits[f].first+i]
				if state.Queue == engine.None || count == 0 {
					continue
				}
				mean, square := state.Work, state.Work*state.Work*(1+c.Queues[state.Queue].SCV)
				logged := feed.Log != nil && feed.Log.Work[state.Queue] != nil
				if logged {
					values, unit := feed.Log.Work[state.Queue], feed.Log.WorkUnit
					if _, known := columns[&values[0]]; !known {
						columns[&values[0]] = meanAndSquare(values)
					}
					mean, square = unit*columns[&values[0]][0], unit*unit*columns[&values[0]][1]
				}
				if key := [2]int{flows[feed.Flow], state.Queue}; state.Queue < len(c.system.Network.Nodes) {
					atNodes[key] = atNodes[key].plus(count*feed.Rate, mean, square, logged)
				} else {
					atLinks = atLinks.plus(count*feed.Rate, mean, square, logged)
				}
			}
		}
	}
	return atNodes, atLinks
}

func (w workSums) plus(visits, mean, square float64, logged bool) workSums {
	return workSums{w.visits + visits, w.sum + visits*mean, w.square + visits*square, w.squaredMeans + visits*mean*mean, w.logged || logged}
}

func meanAndSquare(values []float64) [2]float64 {
	var sum, square float64
	for _, value := range values {
		sum, square = sum+value, square+value*value
	}
	return [2]float64{sum / float64(len(values)), square / float64(len(values))}
}
