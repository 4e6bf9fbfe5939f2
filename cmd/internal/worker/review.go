package worker

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/headroom/headroom/internal/periods"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/model/simulate"
	"github.com/headroom/headroom/store"
)

// standing is how the chosen design does in today's network.
type standing struct {
	design *result.Result
	fits   bool
	// fault says why it cannot stay, and is empty where it can.
	fault string
	// cost is at today's prices, and nil where the design does not fit.
	cost *float64
}

func (s *standing) id() int64 { return *s.design.DesignID }

func (s *standing) String() string {
	return fmt.Sprintf("design %d %s", s.id(), cmp.Or(s.fault, "still meets the targets"))
}

// review evaluates the task's chosen design in the network n. It returns nil where
// there is none.
func review(ctx context.Context, task *store.Task, n *model.Network, verify bool) (*standing, error) {
	if task.Chosen == nil {
		return nil, nil
	}
	s := &standing{design: task.Chosen}
	if why := misfit(n, task.ChosenNetwork, task.Chosen); why != "" {
		s.fault = "no longer fits the topology: " + why
		return s, nil
	}
	sizes := task.Chosen.Capacities()
	if n.Plan != nil {
		if _, err := periods.Capacities(n.Plan, task.Chosen.Periods, sizes); err != nil {
			s.fault = "was made for other periods"
			return s, nil
		}
	}
	figures, err := analysis.Evaluate(ctx, n, analysis.Options{Capacities: sizes, Periods: task.Chosen.Periods, Growth: analysis.NoGrowth})
	if err != nil {
		return nil, err
	}
	s.fits, s.cost = true, cmp.Or(figures.Cost, task.Chosen.Cost)
	if s.fault, err = needlessLoss(ctx, n, task.Chosen); s.fault != "" || err != nil {
		return s, err
	}
	if s.fault = overload(n, figures); s.fault != "" {
		return s, nil
	}
	// A verified design was corrected by simulation, so the formulas would misjudge it.
	if verify && figures.Accuracy == result.Approximate {
		simulated, err := simulate.Run(ctx, n, simulate.Options{Capacities: sizes, Seed: 1})
		if err != nil {
			return nil, err
		}
		correct(figures, simulated)
	}
	s.fault = worstMiss(n, figures.Targets)
	return s, nil
}

// overload names the busiest queue, if that is above max_utilization.
func overload(n *model.Network, figures *result.Result) string {
	limit := cmp.Or(n.MaxUtilization, model.DefaultMaxUtilization)
	fault, highest := "", limit
	exceeds := func(where string) string {
		return fmt.Sprintf("exceeds max_utilization (%s) with %s at %s", readable.Percent(limit), readable.UnitsOf(n).Against(model.Utilization, highest, limit), where)
	}
	for _, q := range figures.Queues {
		switch {
		case q.Utilization == nil:
			return "has no capacity for the traffic at " + within(q.Name, q.Scenario)
		case q.Loss != nil: // a queue that sheds has no cap
		case above(*q.Utilization, highest):
			highest = *q.Utilization
			fault = exceeds(within(q.Name, q.Scenario))
		}
	}
	// A plan's queues are those of its peak period alone.
	resources := n.Resources()
	for _, p := range figures.Periods {
		for i, held := range p.Resources {
			switch {
			case held.Utilization == nil:
				return "has no capacity for the traffic at " + held.Name + " in period " + p.Name
			case !resources[i].Sheds() && above(*held.Utilization, highest):
				highest = *held.Utilization
				fault = exceeds(held.Name + " in period " + p.Name)
			}
		}
	}
	return fault
}

// correct replaces approximate figures by simulated ones, where there are any. Only
// a clear miss counts: a binding target lies within the noise of its limit.
func correct(figures, simulated *result.Result) {
	type key struct {
		index   int
		subject string
	}
	rows := map[key]result.Target{}
	for _, row := range simulated.Targets {
		rows[key{row.Index, row.Subject}] = row
	}
	for i, predicted := range figures.Targets {
		if row := rows[key{predicted.Index, predicted.Subject}]; predicted.Accuracy == result.Approximate && (row.Value != nil || row.ShareWithin != nil) {
			row.Met = new(simulated.Status != result.Missed || row.Met == nil || *row.Met)
			figures.Targets[i] = row
		}
	}
}

// worstMiss describes the row that is furthest above its limit. An upper bound above
// the limit counts too, since the design is then no longer known to hold.
func worstMiss(n *model.Network, rows []result.Target) string {
	var worst *result.Target
	excess := func(row *result.Target) float64 {
		if row.Value == nil {
			return math.Inf(1)
		}
		return *row.Value / row.Limit
	}
	for i, row := range rows {
		if (row.Met == nil || !*row.Met) && (worst == nil || excess(&row) > excess(worst)) {
			worst = &rows[i]
		}
	}
	if worst == nil {
		return ""
	}
	return describeMiss(n, worst)
}

func describeMiss(n *model.Network, row *result.Target) string {
	units := readable.UnitsOf(n)
	verb, value := "misses", "no finite figure"
	if row.Value != nil {
		value = units.Against(row.Metric, *row.Value, row.Limit)
	}
	if row.Accuracy == result.UpperBound {
		verb, value = "may miss", "up to "+value
	}
	if row.Scope != result.NetworkScope {
		value += " for " + row.Subject
	}
	return fmt.Sprintf("%s target #%d (%s at most %s) with %s", verb, row.Index,
		units.Target(n.Targets[row.Index]), units.Metric(row.Metric, row.Limit, readable.Figure), within(value, row.Scenario))
}

func within(subject, scenario string) string {
	if scenario == model.BaseScenario || scenario == "" {
		return subject
	}
	return subject + " in scenario " + scenario
}
