package sim

import (
	"fmt"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model/result"
)

// standing orders the cases of one target and subject, from the least worth showing.
type standing int

const (
	unmeasured standing = iota
	below
	undecided
	// above holds even when the interval is widened for the number of rows.
	above
)

func (s *Study) standing(i int, widened float64) standing {
	switch a, q := s.Answers[i], &s.Questions[i]; {
	case q.Meets(a.Estimate):
		return below
	case a.LowAt(widened) > q.Limit:
		return above
	case a.Shortfall < Scarce && !s.Rows[i].Worst:
		return unmeasured
	}
	return undecided
}

// Status is missed if a row lies above its limit even when its interval is widened
// for the number of rows, met if every row lies below, and else inconclusive.
func (s *Study) Status() result.Status {
	status, widened := result.Met, stats.Widened(len(s.Rows))
	for i := range s.Rows {
		switch s.standing(i, widened) {
		case above:
			return result.Missed
		case undecided, unmeasured:
			status = result.Inconclusive
		}
	}
	return status
}

// Shown returns, for each line of the result's Targets, the index of the row in its
// worst case, or −1. Another case replaces the one that the formulas find worst
// only on evidence: the highest of many noisy figures would be too high.
func (s *Study) Shown() []int {
	shown, widened := slices.Repeat([]int{-1}, len(s.result.Targets)), stats.Widened(len(s.Rows))
	for i, row := range s.Rows {
		own, kept := s.standing(i, widened), shown[row.line]
		if kept < 0 {
			if row.Worst || own >= undecided {
				shown[row.line] = i
			}
			continue
		}
		if other := s.standing(kept, widened); own > other || own == other && s.Answers[i].LowAt(widened) > s.Answers[kept].High {
			shown[row.line] = i
		}
	}
	return shown
}

// FillTarget puts a row's simulated figure into its line of the result.
func (s *Study) FillTarget(i int) {
	row, a := s.Rows[i], s.Answers[i]
	t := &s.result.Targets[row.line]
	if t.Predicted = t.Value; !row.Worst {
		t.Scenario = s.design.Set.System.Cases[row.Case].Name
		t.Predicted = evaluate.Figure(s.design.Set.Constraint(row.ID).Value(s.design.Sizes))
	}
	t.Accuracy, t.Value, t.Low, t.High, t.Met = result.Simulated, a.value(), nil, nil, nil
	if t.ShareWithin = nil; a.Within != nil {
		t.ShareWithin = &a.Within.Value
	}
	if !math.IsInf(a.High, 1) {
		t.Low, t.High = &a.Low, &a.High
	}
	if q := &s.Questions[i]; q.settles(a.Estimate) {
		t.Met = new(q.Meets(a.Estimate))
	}
}

// explanations say what each shortfall means for the rows that they name.
var explanations = [...]string{
	NotRun:       "The time limit came before %s could be simulated; raise --time-limit.",
	Cold:         "The simulation did not get past its warm-up for %s, so there is no figure: a queue takes long to settle if it is near saturation, or has a very small share of the traffic. Raise --time-limit.",
	Crowded:      "Too many jobs are under way at once to simulate %s in memory; use the formulas (analyze).",
	NeverEmpties: "The estimate of %s does not converge: the network almost never empties, so busy cycles cannot be counted, forwards or backwards. Limit the stationary overflow instead (leave out `per: busy-cycle`).",
	Scarce:       "Too few events were seen to estimate %s, so there is at most a bound; use the formulas (analyze), or raise --time-limit.",
	Imprecise:    "The estimate of %s did not reach the precision asked for; raise --time-limit.",
}

// explainRows warns of the shown rows that fall short.
func (s *Study) explainRows(shown []int) {
	var short [None][]int
	for _, i := range shown {
		if i >= 0 && s.Answers[i].Shortfall != None {
			short[s.Answers[i].Shortfall] = append(short[s.Answers[i].Shortfall], i)
		}
	}
	for why, rows := range short {
		if len(rows) > 0 {
			s.warn(explanations[why], s.Names(rows))
		}
	}
}

// ExplainScenarios warns of the cases with rows that were not measured.
func (s *Study) ExplainScenarios() {
	var skipped []string
	cases := s.design.Set.System.Cases
	listed := make([]bool, len(cases))
	for i, row := range s.Rows {
		if !listed[row.Case] && s.standing(i, stats.Z95) == unmeasured {
			listed[row.Case], skipped = true, append(skipped, cases[row.Case].Name)
		}
	}
	if len(skipped) > 0 {
		s.warn("Not every target could be measured in %d of the %d scenarios (%s); raise --time-limit.", len(skipped), len(cases), evaluate.Some(skipped))
	}
}

// Names says which targets and subjects some rows are about.
func (s *Study) Names(rows []int) string {
	subjects := make([][]string, len(s.design.Set.Targets))
	for _, i := range rows {
		t := &s.result.Targets[s.Rows[i].line]
		subjects[t.Index] = append(subjects[t.Index], t.Subject)
	}
	var names []string
	for index, of := range subjects {
		if len(of) == 0 {
			continue
		}
		subject := of[0]
		if len(of) > 1 {
			subject += fmt.Sprintf(" and %d more", len(of)-1)
		}
		names = append(names, fmt.Sprintf("target #%d (%s of %s)", index, s.design.Set.Targets[index].Metric, subject))
	}
	return evaluate.Some(names)
}

func (s *Study) warn(format string, args ...any) {
	s.result.Warnings = append(s.result.Warnings, fmt.Sprintf(format, args...))
}

// Conclude puts every simulated figure into the result, and judges it.
func (s *Study) Conclude() {
	shown := s.Shown()
	var open []int
	for line, i := range shown {
		if i < 0 {
			continue
		}
		s.FillTarget(i)
		if t := &s.result.Targets[line]; t.Value != nil && (t.Met == nil || !*t.Met) {
			open = append(open, i)
		}
	}
	evaluate.Judge(s.result)
	if len(s.result.Targets) == 0 && len(s.Questions) > 0 {
		s.result.Accuracy = result.Simulated
	}
	if s.result.Status == result.Unstable {
		s.explainUnstable()
	} else if s.result.Status = s.Status(); s.result.Status == result.Inconclusive && len(open) > 0 {
		s.warn("The simulation cannot tell %s from the limit, as is to be expected where a target binds. A finer --precision narrows the intervals.", s.Names(open))
	}
	s.explainRows(shown)
	s.ExplainScenarios()
	if names := s.FillTables(); len(names) > 0 {
		s.warn("The run was too short to measure %s; the formulas' figures stand there.", evaluate.Some(names))
	}
}

func (s *Study) explainUnstable() {
	var queues, cases []string
	for _, q := range s.result.Queues {
		if q.Utilization == nil || *q.Utilization >= 1 {
			queues = append(queues, q.Name)
		}
	}
	for c, stable := range s.stable {
		if !stable {
			cases = append(cases, s.result.Scenarios[c].Name)
		}
	}
	s.warn("More work arrives than can be served at %s, so the wait grows without end. With no steady state to simulate in %s, the figures there are the formulas'.",
		evaluate.Some(queues), evaluate.Some(cases))
}
