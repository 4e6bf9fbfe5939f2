package sim

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/internal/queueing/station"
)

// Settings steer a simulation.
type Settings struct {
	Seed      uint64
	Precision float64
	// TimeLimit sets the effort that a figure is worth, and Deadline ends the run.
	// They are apart so that the clock affects nothing until the deadline comes.
	TimeLimit time.Duration
	Deadline  time.Time
	Progress  func(Progress)
}

// Progress says how far a simulation has come.
type Progress struct {
	Visits          int64
	Done, Scenarios int
	Precision       float64
}

// session is one call of Measure.
type session struct {
	Settings
	system    *network.System
	sizes     []station.Size
	questions []Question
	answers   []Answer
	tasks     []*task

	visits   atomic.Int64
	reported time.Time
	// kept is the memory of the runners that wait for another turn.
	kept int
}

// mostKept bounds the memory of paused runners. Beyond it a task starts again.
const mostKept = 256 << 20

// Measure answers the questions. Cases run in the order in which they are first
// asked about, each with a fair share of the time; what one leaves over goes to
// the others.
func Measure(ctx context.Context, sys *network.System, sizes []station.Size, questions []Question, settings Settings) ([]Answer, error) {
	s := &session{Settings: settings, system: sys, sizes: sizes, questions: questions, answers: make([]Answer, len(questions))}
	for i := range s.answers {
		s.answers[i] = unanswered(NotRun)
	}
	if err := s.addTasks(ctx); err != nil {
		return nil, err
	}
	for pending := slices.Clone(s.tasks); len(pending) > 0; {
		for i, t := range pending {
			if !time.Now().Before(s.Deadline) {
				return s.answers, ctx.Err()
			}
			if err := s.turn(ctx, t, len(pending)-i); err != nil {
				return nil, err
			}
		}
		pending = slices.DeleteFunc(pending, func(t *task) bool { return t.done })
	}
	return s.answers, ctx.Err()
}

func (s *session) addTasks(ctx context.Context) error {
	forwards, known := map[int]*task{}, certainties{session: s}
	for i := range s.questions {
		q := &s.questions[i]
		if err := ctx.Err(); err != nil {
			return err
		}
		if answer, certain := known.answer(q); certain {
			s.answers[i] = answer
			continue
		}
		if q.Figure == CycleOverflow && time.Now().Before(s.Deadline) && s.reversal(q) != nil {
			s.tasks = append(s.tasks, &task{session: s, index: q.Case, asked: []int{i}, reversed: true})
			continue
		}
		if forwards[q.Case] == nil {
			forwards[q.Case] = &task{session: s, index: q.Case}
			s.tasks = append(s.tasks, forwards[q.Case])
		}
		forwards[q.Case].asked = append(forwards[q.Case].asked, i)
	}
	return nil
}

// turn runs a task for its share of the time left. One that is still warming up
// may take more: otherwise many cases would all end with nothing.
func (s *session) turn(ctx context.Context, t *task, waiting int) error {
	start, left := time.Now(), time.Until(s.Deadline)
	share := left / time.Duration(waiting)
	if t.runner == nil {
		// Starting again is of use only if it gets further.
		share = max(share, 2*t.spent)
		if err := t.start(ctx); err != nil {
			return err
		}
	}
	s.kept -= t.kept
	for !t.done {
		if err := t.runner.step(ctx, t); err != nil {
			return err
		}
		s.report()
		if used := time.Since(start); used >= left || used >= share && (!t.warming || used >= left/2) {
			break
		}
	}
	t.spent, t.kept = t.spent+time.Since(start), 0
	if !t.done {
		if err := t.runner.publish(ctx, t); err != nil {
			return err
		}
		t.kept = t.runner.memory()
	}
	if t.done || s.kept > 0 && s.kept+t.kept > mostKept {
		t.runner, t.kept = nil, 0
	}
	s.kept += t.kept
	return nil
}

// What a second of the time limit is taken to buy, in visits. These are not
// measured, so that the machine's speed does not change the result.
const (
	// hopefulSpeed is more than most machines do.
	hopefulSpeed = 5e7
	// wantedSpeed is a small part of what any does.
	wantedSpeed = 1e6
)

// affords reports whether so many visits may fit in the time limit.
func (s *session) affords(effort Effort, visits float64) bool {
	if effort == Wanted {
		return visits <= s.TimeLimit.Seconds()*wantedSpeed/float64(len(s.tasks))
	}
	return visits <= s.TimeLimit.Seconds()*hopefulSpeed
}

// pursues reports whether to go on with a figure that needs so many visits in all.
// A required one is dropped only after a fair try, when the precision is out of
// reach and running on to the time limit would change no verdict.
func (s *session) pursues(q *Question, a Answer, spent, need float64) bool {
	if q.Effort == Wanted {
		return s.affords(Wanted, need)
	}
	tasks := float64(len(s.tasks))
	undecided := !q.settles(a.Estimate)
	switch {
	case s.affords(Required, need*tasks):
		return true
	case a.Scarce:
		return s.affords(Required, 200*spent*tasks) || undecided && s.affords(Required, need)
	}
	return undecided || s.affords(Required, 50*spent*tasks)
}

func (s *session) report() {
	const interval = 200 * time.Millisecond
	if s.Progress == nil || time.Since(s.reported) < interval {
		return
	}
	s.reported = time.Now()
	p := Progress{Visits: s.visits.Load()}
	unfinished := map[int]bool{}
	for _, t := range s.tasks {
		unfinished[t.index] = unfinished[t.index] || !t.done
	}
	for _, open := range unfinished {
		if p.Scenarios++; !open {
			p.Done++
		}
	}
	for i, a := range s.answers {
		if q := &s.questions[i]; q.Effort != Incidental && a.Shortfall == Imprecise {
			p.Precision = max(p.Precision, q.Spread(a.Estimate))
		}
	}
	s.Progress(p)
}
