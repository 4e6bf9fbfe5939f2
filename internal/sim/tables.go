package sim

import (
	"math"
	"slices"

	"github.com/headroom/headroom/model/result"
)

// tableRow ties a line of the result's Queues or Flows to its first question.
type tableRow struct{ line, first int }

type column struct {
	figure Figure
	effort Effort
}

var (
	queueColumns = []column{{MeanDelay, Wanted}, {MeanWait, Incidental}, {MeanJobs, Incidental}}
	// sheddingColumns are those of a queue that can lose jobs.
	sheddingColumns = append(slices.Clip(queueColumns), column{Loss, Incidental}, column{Utilization, Incidental})
	flowColumns     = []column{{MeanDelay, Wanted}, {MeanWait, Incidental}, {Jitter, Wanted}, {Hops, Incidental}}
)

// AskTables adds the queues and flows whose accuracy by formula passes the filter.
// They get at most the given effort.
func (s *Study) AskTables(effort Effort, wanted func(result.Accuracy) bool) {
	sys := s.design.Set.System
	ask := func(line, c int, subject Subject, columns []column) tableRow {
		row := tableRow{line, len(s.Questions)}
		for _, column := range columns {
			s.Questions = append(s.Questions, Question{Case: c, Subject: subject, Figure: column.figure, Effort: max(effort, column.effort)})
		}
		return row
	}
	line := 0
	for f, flow := range sys.Flows {
		if line == len(s.result.Flows) || s.result.Flows[line].Name != flow.Name {
			continue
		}
		if s.stable[0] && wanted(s.result.Flows[line].Accuracy) {
			s.flows = append(s.flows, ask(line, 0, Subject{Scope: result.FlowScope, Index: int32(f)}, flowColumns))
		}
		line++
	}
	for q, c := range s.design.Busiest() {
		if s.stable[c] && sys.Cases[c].Loads[q].Arrivals > 0 && wanted(s.result.Queues[q].Accuracy) {
			columns := queueColumns
			if s.result.Queues[q].Loss != nil {
				columns = sheddingColumns
			}
			s.queues = append(s.queues, ask(q, int(c), Subject{Scope: result.QueueScope, Index: int32(q)}, columns))
		}
	}
}

// FillTables puts the simulated figures into the tables, and names the lines that
// have none: those keep the formulas' figures under their own label. Traffic, the
// amounts that routes add, and the utilization of a queue that loses nothing stay.
func (s *Study) FillTables() (unmeasured []string) {
	for _, row := range s.queues {
		q, a := &s.result.Queues[row.line], s.Answers[row.first:]
		if a[0].Scarce {
			unmeasured = append(unmeasured, "queue "+q.Name)
			continue
		}
		q.MeanDelay, q.MeanWait, q.MeanJobs = a[0].value(), a[1].value(), a[2].value()
		q.Accuracy, q.DelayInterval = result.Simulated, a[0].interval()
		if q.Loss != nil && !a[3].Scarce && !a[4].Scarce { // what it carries depends on a formula
			q.Loss, q.Utilization = a[3].value(), new(min(a[4].Value, math.Nextafter(1, 0)))
		}
	}
	for _, row := range s.flows {
		f, a := &s.result.Flows[row.line], s.Answers[row.first:]
		if a[0].Scarce || a[2].Scarce {
			unmeasured = append(unmeasured, "flow "+f.Name)
			continue
		}
		f.Delay, f.Wait, f.Jitter, f.Hops = a[0].value(), a[1].value(), a[2].value(), a[3].value()
		f.DelayInterval, f.JitterInterval = a[0].interval(), a[2].interval()
		f.Accuracy, f.MeanAccuracy = result.Simulated, result.Simulated
	}
	return unmeasured
}

func (a Answer) value() *float64 {
	if a.Scarce || math.IsInf(a.Value, 1) {
		return nil
	}
	return &a.Value
}

func (a Answer) interval() *result.Interval { return &result.Interval{Low: a.Low, High: a.High} }
