package sim

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/sim/engine"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Period is one timed period of a plan, with what the formulas say of it alone.
type Period struct {
	Design evaluate.Design
	Result *result.Result
	// Start and End are in seconds.
	Start, End float64
}

const (
	// mostCarriedVisits is the most visits of one run through the periods. Longer ones hold so many
	// jobs that what they carry over hardly counts.
	mostCarriedVisits = 2e7
	// fastestCarried is about the visits that a second can buy. One run for each replication is
	// the least that gives a figure, and must fit into the time limit at this speed.
	fastestCarried = 4e6
	// mostCarriedRows bounds the memory of the histograms, at about 800 MB.
	mostCarriedRows = 20_000
	// carriedSpeed is the visits that a second of the time limit is taken to buy. It is low,
	// since finer figures are seldom worth a long wait, and it keeps the clock out of the result.
	carriedSpeed = 1.5e5
)

// carryOver runs a plan's periods in order, in each case.
type carryOver struct {
	periods []Period
	cases   []carriedCase
	rows    []*carriedRow
}

type carriedCase struct {
	shifts engine.Shifts
	// rows lists those of each shift and subject.
	rows []map[engine.Subject][]*carriedRow
}

// CarryOver runs the periods in order, with queues carried across, and puts the figures of their
// targets into their results. It reports false, and does nothing, if they hold too many jobs
// for the time limit.
func CarryOver(ctx context.Context, periods []Period, settings Settings) (ran bool, warnings []string, err error) {
	c := &carryOver{periods: periods}
	visits := c.visits()
	if visits > min(mostCarriedVisits, settings.TimeLimit.Seconds()*fastestCarried/stats.Replications) {
		return false, nil, nil
	}
	if err := c.prepare(); err != nil {
		return false, nil, err
	}
	most := max(1, int(settings.TimeLimit.Seconds()*carriedSpeed/(visits+float64(len(periods)))/stats.Replications))
	for runs, wanted := 0, min(4, most); len(c.rows) > 0 && runs < wanted; {
		if err := c.run(ctx, settings.Seed, runs, wanted); err != nil {
			return false, nil, err
		}
		runs = wanted
		vagueness := c.estimate()
		if settings.Progress != nil {
			settings.Progress(Progress{Visits: int64(visits) * int64(runs) * stats.Replications, Scenarios: 1, Precision: min(vagueness, 1)})
		}
		if vagueness > settings.Precision && time.Now().Before(settings.Deadline) {
			wanted = min(4*runs, most)
		}
	}
	if open := c.conclude(); open > 0 {
		warnings = append(warnings, fmt.Sprintf("In %d of the periods a figure lies too near its limit to be settled; a longer --time-limit narrows the intervals.", open))
	}
	return true, warnings, nil
}

// visits is about the number that one run through every case holds.
func (c *carryOver) visits() (visits float64) {
	for _, p := range c.periods {
		for _, scenario := range p.Design.Set.System.Cases {
			for q := range scenario.Loads {
				visits += scenario.Loads[q].Arrivals * (p.End - p.Start)
			}
		}
	}
	return visits
}

func (c *carryOver) prepare() error {
	c.cases = make([]carriedCase, len(c.periods[0].Design.Set.System.Cases))
	for k, p := range c.periods {
		set := p.Design.Set
		networks := make([]*compiled, len(c.cases))
		for i, scenario := range set.System.Cases {
			networks[i] = compile(set.System, scenario, p.Design.Sizes)
			own := &c.cases[i]
			own.shifts, own.rows = append(own.shifts, engine.NewShift(&networks[i].Network, p.Start, p.End)), append(own.rows, map[engine.Subject][]*carriedRow{})
		}
		for i := range set.Targets {
			if t := &set.Targets[i]; t.Scope == result.PathScope || t.PerBusyCycle {
				return model.Problems{{Place: fmt.Sprintf("targets[%d]", i), Cause: "a target with `from` and `to`, or `per: busy-cycle`, cannot be simulated over timed periods",
					Remedy: "state it for a flow or a node, or simulate the model without its plan"}}
			}
			for _, id := range set.IDs(&set.Targets[i]) {
				row := newCarriedRow(k, id, question(set, id))
				subject := engine.All
				if row.Subject.Scope != result.NetworkScope {
					subject = networks[id.Case].watchSubject(row.Subject, &engine.Watch{})
				}
				c.rows, c.cases[id.Case].rows[k][subject] = append(c.rows, row), append(c.cases[id.Case].rows[k][subject], row)
			}
		}
		if len(c.rows) > mostCarriedRows {
			return model.Problems{{Place: "plan.periods", Cause: fmt.Sprintf("the periods, times the targets' subjects and the scenarios, are more than the %d that can be simulated in order", mostCarriedRows),
				Remedy: "simulate a part of the forecast, such as its busiest week; a stored design serves any of its periods"}}
		}
	}
	return nil
}

// run adds further runs through the periods to each replication.
func (c *carryOver) run(ctx context.Context, seed uint64, from, to int) error {
	return parallel.For(ctx, stats.Replications*len(c.cases), func(_, i int) {
		replication, own := i%stats.Replications, &c.cases[i/stats.Replications]
		for run := from; run < to; run++ {
			stream := engine.Stream{Seed: seed, Replicate: run*stats.Replications + replication}
			if cancelled := own.shifts.Run(ctx, stream, carriedWatcher{own, replication}) != nil; cancelled {
				return
			}
		}
	})
}

// estimate brings every row's estimate up to date, and returns the widest spread among them.
func (c *carryOver) estimate() (widest float64) {
	for _, row := range c.rows {
		if row.estimate(); row.Figure == Loss && row.Subject.Scope == result.NetworkScope {
			cutOff := c.periods[row.period].Design.Set.System.Cases[row.Case].CutOff
			row.Estimate = row.Times(1 - cutOff).Plus(cutOff)
		}
		if settled := row.settles(row.Estimate); row.histograms != nil && settled {
			// Near 0 a percentile of the wait swings widely, and the share within the limit says more.
			widest = max(widest, 2*row.share().HalfWidth())
		} else if !row.Scarce {
			widest = max(widest, row.Spread(row.Estimate))
		} else if row.seen() && !row.Meets(row.Estimate) {
			widest = math.Inf(1)
		}
	}
	return widest
}

// conclude puts each target's worst case into its period's result, and counts the periods that
// stay unsettled. A line whose jobs were never seen keeps the formulas' figure.
func (c *carryOver) conclude() (open int) {
	type line struct {
		period, target int
		subject        string
	}
	worst, widened := map[line]*carriedRow{}, stats.Widened(len(c.rows))
	for _, row := range c.rows {
		key := line{row.period, int(row.id.Target), c.periods[row.period].Design.Set.SubjectName(row.id)}
		if row.seen() && (worst[key] == nil || row.worseThan(worst[key], widened)) {
			worst[key] = row
		}
	}
	for k, p := range c.periods {
		for i := range p.Result.Targets {
			t := &p.Result.Targets[i]
			cutOff := t.Metric == model.Loss && t.Value != nil && *t.Value == 1
			if row := worst[line{k, t.Index, t.Subject}]; row != nil && !cutOff {
				row.fill(t, p.Design, widened)
			}
		}
		if evaluate.Judge(p.Result); p.Result.Status == result.Inconclusive {
			open++
		}
	}
	return open
}
