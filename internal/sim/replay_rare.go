package sim

import (
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// This file deals with jobs that are drawn so rarely that a replay may have none. A figure
// of no jobs is 0, which must not pass for a target that is met.

// expectedJobs returns how many jobs have a part in a figure in one replay, if none is lost.
// Of a path, it counts those that get to its end.
func (r *Replayer) expectedJobs(q *Question) (jobs float64) {
	c := r.cases[q.Case]
	for f := range c.feeds {
		feed := &c.feeds[f]
		visitsTo := func(queue int32) (visits float64) {
			for i, count := range c.visits[f].counts {
				if c.States[c.visits[f].first+i].Queue == int(queue) {
					visits += count
				}
			}
			return visits
		}
		switch flow, present := c.flows[q.Subject.Index]; {
		case q.Subject.Scope == result.QueueScope:
			jobs += feed.Jobs(c.duration) * visitsTo(q.Subject.Index)
		case q.Subject.Scope == result.NetworkScope, q.Subject.Scope == result.FlowScope && present && flow.index == feed.Flow:
			jobs += feed.Jobs(c.duration)
		case present && flow.index == feed.Flow:
			jobs += feed.Jobs(c.duration) * visitsTo(q.Subject.To)
		}
	}
	return jobs
}

// rareRows returns those of the Rows whose jobs come less than once in a replay, and the
// number of replays that should bring some of each.
func (r *Replayer) rareRows() (rows []int, replays float64) {
	const some = 20
	for i := range r.Rows {
		if !r.cases[r.Limits[i].Case].drawn {
			continue
		}
		if jobs := r.expectedJobs(&r.Limits[i]); 0 < jobs && jobs < 1 {
			rows, replays = append(rows, i), max(replays, math.Ceil(some/jobs))
		}
	}
	return rows, replays
}

// refuseUnseen returns an error if one of the rows has a figure from too few replays to judge it.
func (m *Replayed) refuseUnseen(rows []int, samples []stats.Moments) error {
	const fewest = 2 // for an interval
	i := slices.IndexFunc(rows, func(row int) bool { return samples[row].Count < fewest })
	if i < 0 {
		return nil
	}
	set, id := m.Design.Set, m.Rows[rows[i]]
	return model.Problems{{Place: fmt.Sprintf("targets[%d]", set.Targets[id.Target].Index),
		Cause:  fmt.Sprintf("the jobs of %s are too rare to be judged in %d replays of the logs' span", set.SubjectName(id), m.replays),
		Remedy: "give a longer log, or check this target in a model that has only rates"}}
}

// unseenWarnings names the queues that have traffic, and got no job in any replay.
func (m *Replayed) unseenWarnings(queues []result.Queue) []string {
	var names []string
	for q, row := range queues {
		hasTraffic := func(c *replayCase) bool { return c.drawn && c.c.Loads[q].Arrivals > 0 }
		if row.ArrivalRate == 0 && slices.ContainsFunc(m.cases, hasTraffic) {
			names = append(names, m.Design.Set.System.Queues[q].Name)
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []string{"No job got to " + evaluate.Some(names) + " in any replay, so the figures there say nothing; give a longer log."}
}
