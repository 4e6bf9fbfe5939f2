package sim

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/logs"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/queueing/evaluate"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// Replay returns the result of a design, with its sizes, on its model's logs.
func Replay(ctx context.Context, d evaluate.Design, settings Settings, passages ...Passage) (*result.Result, error) {
	replayer, err := NewReplayer(ctx, d)
	if err != nil {
		return nil, err
	}
	replayed, err := replayer.Measure(ctx, d.Sizes, settings, passages...)
	if err != nil {
		return nil, err
	}
	r, _, err := replayed.Result(ctx)
	return r, err
}

// replayTables locates the questions behind a result's tables. Each index is that of the
// first of a list of figures.
type replayTables struct {
	// within is indexed by row, and queues by case and queue. An idle queue has −1.
	within []int
	queues [][]int
	flows  map[string]int
	// passages holds the index for each journey that is to be filled in.
	passages map[*result.Journey]int
}

var (
	queueFigures   = []Figure{Utilization, ArrivalRate, ExitRate, MeanJobs, MeanWait, MeanDelay, Loss}
	journeyFigures = []Figure{Hops, MeanDelay, MeanWait, Jitter}
)

func (m *Replayed) askTables(passages []Passage) {
	ask := func(like Question, figures ...Figure) (first int) {
		like.Effort = Incidental
		for _, like.Figure = range figures {
			m.questions = append(m.questions, like)
		}
		return len(m.questions) - len(figures)
	}
	t := &m.tables
	t.within, t.flows, t.passages = make([]int, len(m.Rows)), map[string]int{}, map[*result.Journey]int{}
	for i := range m.Rows {
		switch q := m.Limits[i]; q.Figure {
		case DelayPercentile:
			t.within[i] = ask(q, DelayWithin)
		case WaitPercentile:
			t.within[i] = ask(q, WaitWithin)
		}
	}
	for i, c := range m.cases {
		t.queues = append(t.queues, slices.Repeat([]int{-1}, len(c.Queues)))
		for q := range c.Queues {
			if c.c.Loads[q].Arrivals > 0 {
				t.queues[i][q] = ask(Question{Case: i, Subject: queueSubject(q)}, queueFigures...)
			}
		}
	}
	for f, flow := range m.Design.Set.System.Flows {
		if _, present := m.cases[0].flows[int32(f)]; present {
			t.flows[flow.Name] = ask(Question{Subject: Subject{Scope: result.FlowScope, Index: int32(f)}}, journeyFigures...)
		}
	}
	for _, p := range passages {
		t.passages[p.Into] = ask(Question{Subject: p.Subject}, journeyFigures...)
	}
}

// Result describes the design. Beside each target's figure stands that of Poisson traffic.
// lines gives, for each of the Rows, its line in the result's Targets.
func (m *Replayed) Result(ctx context.Context) (r *result.Result, lines []int, err error) {
	poisson, err := m.Poisson(ctx)
	if err == nil {
		poisson, err = poisson.WithSizes(ctx, m.Sizes)
	}
	if err != nil {
		return nil, nil, err
	}
	r, readings, err := poisson.Result(ctx)
	if err != nil {
		return nil, nil, err
	}
	lines = m.fillTargets(r, poisson, readings)
	m.fillQueues(r)
	for i := range r.Flows {
		m.fillJourney(&r.Flows[i].Journey, m.tables.flows[r.Flows[i].Name])
	}
	for journey, first := range m.tables.passages {
		m.fillJourney(journey, first)
	}
	evaluate.Judge(r)
	r.Accuracy = result.Replayed
	r.Replay = &result.Replay{Replays: m.replays, SpreadSeconds: m.spread, Timeline: m.timeline, HalfCosts: []*float64{nil, nil}}
	n := m.Design.Set.System.Network
	r.Replay.Start, r.Replay.End, _ = n.LogSpan()
	for _, s := range logs.Logged(n) {
		r.Replay.Jobs += len((*s.Log).Times)
	}
	aboutFormulas := poisson.BurstWarnings()
	r.Warnings = slices.DeleteFunc(r.Warnings, func(w string) bool { return slices.Contains(aboutFormulas, w) })
	r.Warnings = slices.Concat(r.Warnings, overlapWarnings(n), m.rushWarnings(), m.precisionWarnings(), m.unseenWarnings(r.Queues))
	return r, lines, nil
}

// fillTargets gives each target and subject a line, with the figure of its worst case.
func (m *Replayed) fillTargets(r *result.Result, poisson evaluate.Design, readings []constraint.Reading) (lines []int) {
	type subject struct{ target, index int32 }
	set, worst := m.Design.Set, map[subject]int{}
	var subjects []subject
	for i, id := range m.Rows {
		key := subject{id.Target, set.Subject(id)}
		if known, has := worst[key]; !has {
			worst[key], subjects = i, append(subjects, key)
		} else if m.Figures[i].Value > m.Figures[known].Value*(1+constraint.Tolerance) {
			worst[key] = i
		}
	}
	slices.SortFunc(subjects, func(a, b subject) int { return cmp.Or(cmp.Compare(a.target, b.target), cmp.Compare(a.index, b.index)) })
	predicted := map[constraint.ID]float64{}
	for _, reading := range readings {
		predicted[reading.ID] = reading.Value
	}
	lineOf := map[subject]int{}
	r.Targets = make([]result.Target, len(subjects))
	for line, key := range subjects {
		id := m.Rows[worst[key]]
		value, known := predicted[id]
		if idle := m.Limits[worst[key]].Subject.Scope == result.QueueScope && poisson.Set.System.Cases[id.Case].Loads[id.Item].Arrivals == 0; !known && !idle {
			value = poisson.Set.Constraint(id).Value(m.Sizes)
		}
		r.Targets[line], lineOf[key] = m.target(worst[key], value), line
	}
	for _, id := range m.Rows {
		lines = append(lines, lineOf[subject{id.Target, set.Subject(id)}])
	}
	return lines
}

func (m *Replayed) target(row int, predicted float64) result.Target {
	set, id, figure := m.Design.Set, m.Rows[row], m.Figures[row]
	t := &set.Targets[id.Target]
	line := result.Target{
		Index: int(t.Index), Metric: t.Metric, Scope: t.Scope, Subject: set.SubjectName(id), Scenario: set.System.Cases[id.Case].Name,
		Limit: t.Limit, Value: evaluate.Figure(figure.Value), Met: new(m.meets(row)), Accuracy: result.Replayed, Predicted: evaluate.Figure(predicted),
	}
	if interval := m.interval(row); interval != nil {
		line.Low, line.High = &interval.Low, &interval.High
	}
	if t.Percentile > 0 {
		line.ShareWithin = m.value(m.tables.within[row])
	}
	return line
}

func (m *Replayed) value(question int) *float64 { return evaluate.Figure(m.Figures[question].Value) }

// interval is nil where nothing is drawn.
func (m *Replayed) interval(question int) *result.Interval {
	e := m.Figures[question]
	if !m.cases[m.questions[question].Case].drawn || evaluate.Figure(e.High) == nil {
		return nil
	}
	return &result.Interval{Low: e.Low, High: e.High}
}

func (m *Replayed) fillJourney(j *result.Journey, first int) {
	j.Hops, j.Delay, j.Wait, j.Jitter = m.value(first), m.value(first+1), m.value(first+2), m.value(first+3)
	j.DelayInterval, j.JitterInterval = m.interval(first+1), m.interval(first+3)
	j.Accuracy, j.MeanAccuracy = result.Replayed, result.Replayed
}

// fillQueues describes each queue in the first case in which it is busiest.
func (m *Replayed) fillQueues(r *result.Result) {
	peaks := make([]float64, len(m.cases))
	for q := range r.Queues {
		first := -1
		for i := range m.cases {
			if own := m.tables.queues[i][q]; own >= 0 {
				if peaks[i] = max(peaks[i], m.Figures[own].Value); first < 0 || m.busier(own, first) {
					first = own
				}
			}
		}
		if first < 0 {
			continue
		}
		row := &r.Queues[q]
		row.Scenario, row.Accuracy = m.cases[m.questions[first].Case].c.Name, result.Replayed
		row.Utilization, row.ArrivalRate, row.ExitRate = m.value(first), m.Figures[first+1].Value, m.Figures[first+2].Value
		row.MeanJobs, row.MeanWait, row.MeanDelay, row.DelayInterval = m.value(first+3), m.value(first+4), m.value(first+5), m.interval(first+5)
		if row.Loss != nil {
			row.Loss = m.value(first + 6)
		}
	}
	for i, peak := range peaks {
		r.Scenarios[i].PeakUtilization = evaluate.Figure(peak)
	}
}

// busier compares a queue in two cases: by utilization, and where that is the same by traffic.
func (m *Replayed) busier(a, b int) bool {
	if m.Figures[a].Value == m.Figures[b].Value {
		a, b = a+1, b+1
	}
	return m.Figures[a].Value > m.Figures[b].Value*(1+constraint.Tolerance)
}

// overlapWarnings names the logs that end before another begins.
func overlapWarnings(n *model.Network) []string {
	sources := logs.Logged(n)
	name := func(s logs.Source) string {
		if s.Flow == model.DefaultFlow {
			return s.Node
		}
		return s.Flow
	}
	first := func(s logs.Source) int64 { return (*s.Log).Times[0] }
	last := func(s logs.Source) int64 { return (*s.Log).Times[len((*s.Log).Times)-1] }
	ending, starting := sources[0], sources[0]
	for _, s := range sources {
		if last(s) < last(ending) {
			ending = s
		}
		if first(s) > first(starting) {
			starting = s
		}
	}
	if last(ending) >= first(starting) {
		return nil
	}
	return []string{fmt.Sprintf("The logs of %s and %s do not overlap, so their jobs never meet, and mean rates count the time between them. Check their times and `tz`.", name(ending), name(starting))}
}

// rushWarnings names the queues that meet a target on utilization over the span, and miss it in its busiest part.
func (m *Replayed) rushWarnings() []string {
	var names []string
	highest := 0.0
	for i := range m.Rows {
		q := &m.Limits[i]
		if q.Figure != Utilization || !m.meets(i) {
			continue
		}
		c := m.cases[q.Case]
		serving := c.system.InService(c.c, q.Subject.Index, m.Sizes[c.system.Queues[q.Subject.Index].Resource])
		if rush := m.rushes[q.Case][q.Subject.Index] / serving.Capacity(); rush > q.Limit*(1+constraint.Tolerance) {
			if name := c.system.Queues[q.Subject.Index].Name; !slices.Contains(names, name) {
				names = append(names, name)
			}
			highest = max(highest, rush)
		}
	}
	if len(names) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("Utilization is judged over the whole span. In the busiest 24th of it, the target would be missed at %s, with up to %.0f%%; to size for that, cut the log with `start` and `end`.",
		evaluate.Some(names), 100*highest)}
}

func (m *Replayed) precisionWarnings() []string {
	if vagueness := m.vagueness(); vagueness > 1.5*m.settings.Precision {
		return []string{fmt.Sprintf("After %d replays, some figures are still known only to ±%.0f%%; `simulate` with a longer --time-limit makes more.", m.replays, 100*vagueness)}
	}
	return nil
}
