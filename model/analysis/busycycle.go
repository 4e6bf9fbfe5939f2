package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/dist"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model/result"
)

// refineBusyCycles gives each row of overflow per busy cycle its bounds and decay,
// and its exact value where the network is small.
func refineBusyCycles(ctx context.Context, d evaluate.Design, r *result.Result, readings []constraint.Reading) error {
	for i, reading := range readings {
		t, row := &d.Set.Targets[reading.Target], &r.Targets[i]
		if !t.PerBusyCycle || row.Value == nil {
			continue
		}
		worst, err := worstCycle(ctx, d, t)
		if err != nil {
			return err
		}
		row.Scenario, row.Value, row.Accuracy, row.Met = worst.Name, &worst.value, worst.accuracy, nil
		if met := worst.value <= t.Limit*(1+constraint.Tolerance); met || worst.accuracy != result.UpperBound {
			row.Met = &met
		}
		row.Bounds, row.Decay = worst.bounds(d, t.Buffer)
		if worst.accuracy != result.Exact && row.Bounds.Crossing >= 1 {
			r.Warnings = append(r.Warnings, fmt.Sprintf("The bound on overflow per busy cycle (target #%d) is above 1, so it says nothing: "+
				"this network seldom empties. Drop `per: busy-cycle` to limit the stationary overflow instead.", t.Index))
		}
	}
	return nil
}

// cycle is the probability that a busy cycle overflows in one case.
type cycle struct {
	*network.Case
	con      *constraint.Constraint
	value    float64
	accuracy result.Accuracy
}

// worstCycle solves exactly, where it can, each case whose bound leaves it a chance to be the worst.
func worstCycle(ctx context.Context, d evaluate.Design, t *constraint.Target) (cycle, error) {
	sys := d.Set.System
	var cycles []cycle
	for _, id := range d.Set.IDs(t) {
		con := d.Set.Constraint(id)
		cycles = append(cycles, cycle{Case: sys.Cases[id.Case], con: con, value: con.Value(d.Sizes)})
	}
	slices.SortStableFunc(cycles, func(a, b cycle) int { return cmp.Compare(b.value, a.value) })
	worst := cycle{value: -1}
	for _, c := range cycles {
		if c.value <= worst.value {
			break
		}
		c.accuracy = c.con.Accuracy(constraint.NewExactness(sys, c.Case, d.Sizes))
		if network, is := c.jackson(d); is && c.accuracy == result.UpperBound {
			if err := c.solve(ctx, network, t.Buffer); err != nil {
				return worst, err
			}
		}
		if c.value > worst.value {
			worst = c
		}
	}
	return worst, nil
}

// solve replaces the bound by the exact value, if that can be found. A solve takes
// up to a few seconds and cannot be interrupted, so cancelling leaves it behind.
func (c *cycle) solve(ctx context.Context, network dist.Jackson, buffer int) error {
	done := make(chan cycle, 1)
	go func(c cycle) {
		if exact, solved := network.BusyCycle(buffer); solved {
			c.value, c.accuracy = min(exact, c.value), result.Exact
		}
		done <- c
	}(*c)
	select {
	case *c = <-done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (c *cycle) queues(d evaluate.Design) []station.Queue {
	queues := make([]station.Queue, len(c.con.Queues))
	for i, queue := range c.con.Queues {
		queues[i] = queue.At(d.Sizes[queue.Resource])
	}
	return queues
}

// jackson returns the case as a Jackson network, if the queues' lengths alone are a Markov chain.
func (c *cycle) jackson(d evaluate.Design) (dist.Jackson, bool) {
	network := dist.Jackson{Queues: c.queues(d)}
	if slices.ContainsFunc(network.Queues, func(q station.Queue) bool { return !q.Properties().Markov }) {
		return network, false
	}
	arrivals, routing, lumps := d.Set.System.Lumped(c.Case)
	if !lumps {
		return network, false
	}
	for _, queue := range c.con.Queues {
		var row []chain.Move
		for _, m := range routing[queue.Index] {
			if to, busy := slices.BinarySearchFunc(c.con.Queues, m.To, func(c constraint.Queue, q int32) int { return cmp.Compare(c.Index, q) }); busy {
				row = append(row, chain.Move{To: int32(to), Probability: m.Probability})
			}
		}
		network.Arrivals, network.Routing = append(network.Arrivals, arrivals[queue.Index]), append(network.Routing, row)
	}
	return network, true
}

func (c *cycle) bounds(d evaluate.Design, buffer int) (*result.Bounds, *result.Decay) {
	arrivals := 0.0
	for g := range c.Groups {
		routing := c.Groups[g].Routing()
		for _, stream := range c.Groups[g].Streams {
			if len(routing.Entries(stream)) > 0 {
				arrivals += c.Scale * stream.Rate
			}
		}
	}
	population := dist.NewPopulation(c.queues(d)...)
	finite := func(log float64) float64 { return min(math.Exp(log), math.MaxFloat64) }
	decay := new(result.Decay)
	decay.Load, decay.Nodes = population.Decay()
	return &result.Bounds{Crossing: finite(population.Crossing(buffer, nil)), Lee: finite(population.Lee(buffer, arrivals))}, decay
}
