package analysis

import (
	"context"
	"fmt"

	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// maxPairs is the most pairs of nodes that one analysis describes.
const maxPairs = 250_000

// paths describes the way between each pair of the nodes asked for. Of a node
// with itself it says nothing, unless that pair alone was asked for.
func paths(ctx context.Context, d evaluate.Design, o Options) ([]result.Path, error) {
	if o.From == "" && o.To == "" && o.Flow == "" && !o.LoopFree {
		return nil, nil
	}
	sys := d.Set.System
	origins, ends, err := pairs(sys, o)
	if err != nil {
		return nil, err
	}
	var rows []result.Path
	base, journeys := sys.Cases[0], d.Journeys()
	for _, from := range origins {
		for _, to := range ends {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if from == to && len(origins)*len(ends) > 1 {
				continue
			}
			flows := sys.FlowsBetween(o.Flow, from, to)
			for g := range base.Groups {
				flow := base.Groups[g].Streams[0].Flow
				if !flows[flow] {
					continue
				}
				if route, probability := sys.PathRoute(base, &base.Groups[g], from, to, o.LoopFree); probability > 0 {
					route, probability = base.Served(route), probability*base.ServedShare(route)
					journeys.Solve(&route)
					rows = append(rows, result.Path{From: sys.Queues[from].Name, To: sys.Queues[to].Name, Flow: sys.Flows[flow].Name,
						Probability: probability, Journey: journeys.From(route.Entries)})
				}
			}
		}
	}
	if len(rows) == 0 {
		return nil, model.Problems{{Place: "--from", Cause: fmt.Sprintf("no job goes from %q to %q", o.From, o.To),
			Remedy: "check their order, and that traffic of the chosen flow reaches the first"}}
	}
	return rows, nil
}

func pairs(sys *network.System, o Options) (origins, ends []int32, err error) {
	if o.From == "" || o.To == "" {
		return nil, nil, model.Problems{{Place: "--from and --to", Cause: "a path needs both of its ends", Remedy: `give both, with "*" for any node`}}
	}
	var problems model.Problems
	matching := func(flag, pattern string) (nodes []int32) {
		for i := range sys.Network.Nodes {
			if model.Match(pattern, sys.Network.Nodes[i].Name) {
				nodes = append(nodes, int32(i))
			}
		}
		if len(nodes) == 0 {
			problems = append(problems, model.Problem{Place: flag, Cause: fmt.Sprintf("%q matches no node", pattern),
				Remedy: "name one under `nodes`; the figures between two sites are those of their demand"})
		}
		return nodes
	}
	origins, ends = matching("--from", o.From), matching("--to", o.To)
	if count := len(origins) * len(ends); count > maxPairs {
		problems = append(problems, model.Problem{Place: "--from and --to", Remedy: "narrow the patterns",
			Cause: fmt.Sprintf("they match %d pairs of nodes, and the limit is %d", count, maxPairs)})
	}
	if len(problems) > 0 {
		return nil, nil, problems
	}
	return origins, ends, nil
}
