package sim

import (
	"cmp"
	"context"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Study simulates the figures of a result, and puts them in the formulas' place.
type Study struct {
	design evaluate.Design
	result *result.Result
	// stable marks the cases that have a steady state to simulate.
	stable []bool

	// Rows are those of the targets, in every case. Questions and Answers start with
	// one for each, and go on with those of the tables of queues and flows.
	Rows      []Row
	Questions []Question
	Answers   []Answer
	queues    []tableRow
	flows     []tableRow
}

// Row is one target for one subject in one case.
type Row struct {
	constraint.ID
	// line is the index in the result's Targets of this target and subject.
	line int
	// Worst says that the formulas find this case the worst for that line.
	Worst bool
}

// NewStudy asks about the rows of a design's targets that pass the filter. The
// result and its readings are those of [describe.Design.Result].
func NewStudy(ctx context.Context, d evaluate.Design, r *result.Result, readings []constraint.Reading, wanted func(constraint.ID) bool) (*Study, error) {
	s := &Study{design: d, result: r}
	for _, c := range r.Scenarios {
		s.stable = append(s.stable, c.PeakUtilization != nil && *c.PeakUtilization < 1)
	}
	// The cases that decide the tightest targets are asked about first, in case time runs out.
	lines := make(map[[2]int32]int, len(readings))
	for line, reading := range readings {
		if s.stable[reading.Case] {
			lines[[2]int32{reading.Target, d.Set.Subject(reading.ID)}] = line
			if wanted(reading.ID) {
				s.Rows = append(s.Rows, Row{reading.ID, line, true})
			}
		}
	}
	slices.SortStableFunc(s.Rows, func(a, b Row) int { return cmp.Compare(readings[b.line].Ratio, readings[a.line].Ratio) })
	for t := range d.Set.Targets {
		for _, id := range d.Set.IDs(&d.Set.Targets[t]) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			line, found := lines[[2]int32{id.Target, d.Set.Subject(id)}]
			if found && id != readings[line].ID && s.stable[id.Case] && wanted(id) {
				s.Rows = append(s.Rows, Row{id, line, false})
			}
		}
	}
	s.Questions = make([]Question, len(s.Rows))
	for i, row := range s.Rows {
		if s.Questions[i] = question(d.Set, row.ID); !row.Worst {
			s.Questions[i].Enough = min(s.Questions[i].Limit, readings[row.line].Value)
		}
	}
	return s, nil
}

func question(set *constraint.Set, id constraint.ID) Question {
	t := &set.Targets[id.Target]
	q := Question{
		Case: int(id.Case), Subject: Subject{Scope: t.Scope, Index: set.Subject(id)},
		Figure: figureOf(&t.Target), Share: t.Percentile / 100, Buffer: t.Buffer, Limit: t.Limit,
	}
	if t.Scope == result.PathScope {
		q.Subject.From, _ = set.System.Node(t.From)
		q.Subject.To, _ = set.System.Node(t.To)
		q.Subject.LoopFree = t.LoopFree
	}
	return q
}

func figureOf(t *model.Target) Figure {
	switch {
	case t.Metric == model.Utilization:
		return Utilization
	case t.Metric == model.Loss:
		return Loss
	case t.Metric == model.WaitProbability:
		return WaitProbability
	case t.Metric == model.Jitter:
		return Jitter
	case t.Metric == model.Overflow && t.PerBusyCycle:
		return CycleOverflow
	case t.Metric == model.Overflow:
		return Overflow
	case t.Metric == model.Wait && t.Percentile > 0:
		return WaitPercentile
	case t.Metric == model.Wait:
		return MeanWait
	case t.Percentile > 0:
		return DelayPercentile
	}
	return MeanDelay
}

// Measure answers the study's questions.
func (s *Study) Measure(ctx context.Context, settings Settings) (err error) {
	s.Answers, err = Measure(ctx, s.design.Set.System, s.design.Sizes, s.Questions, settings)
	return err
}
