package sim

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/internal/sim/engine"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model/result"
)

// Analysis is the settings by which a design is judged on its logs. The optimizer uses the
// same, so that an analysis of its design gives its figures.
var Analysis = Settings{Precision: 0.05, TimeLimit: time.Minute}

// How many replays a mean is over, where they differ. All follow from the model and the
// settings, and none from the clock.
const (
	fewestReplays, usualReplays, mostReplays = 4, 64, 1 << 14
	// usualSteps is the work above which fewer than the usual replays are made at first.
	usualSteps = 1e7
	// replaySpeed is the steps that a second of the time limit is taken to buy.
	replaySpeed = 2e6
	// parallelSteps is the most steps that are in memory at once, unless one replay has more.
	parallelSteps = 2e7
)

// Replayed is a design's figures on the logs.
type Replayed struct {
	*Replayer
	Sizes []station.Size
	// Figures starts with one for each of the Limits.
	Figures []stats.Estimate

	settings  Settings
	questions []Question
	tables    replayTables
	replays   int
	timeline  result.Timeline
	// rushes has, for each case with a target on utilization, the work a second at each queue
	// in its busiest part of the span.
	rushes [][]float64
}

// Passage asks for the figures of a flow's jobs between two nodes, in the base case.
type Passage struct {
	Subject Subject
	Into    *result.Journey
}

// Measure replays a design until its targets have the precision asked for, or the settings
// allow no more. [Replayed.Result] fills in the passages.
func (r *Replayer) Measure(ctx context.Context, sizes []station.Size, settings Settings, passages ...Passage) (*Replayed, error) {
	m := &Replayed{Replayer: r, Sizes: sizes, settings: settings, questions: slices.Clone(r.Limits), rushes: make([][]float64, len(r.cases))}
	m.askTables(passages)
	surveys, samples := r.surveys(m.questions), make([]stats.Moments, len(m.questions))
	wanted, most := 1, 1
	rare, forRare := r.rareRows()
	if r.Drawn() {
		wanted = int(min(max(usualSteps/r.steps(), fewestReplays), usualReplays))
		most = int(min(max(settings.TimeLimit.Seconds()*replaySpeed/r.steps(), float64(wanted)), mostReplays))
		wanted = max(wanted, int(min(forRare, float64(most))))
	}
	for stages := newStages(r); m.replays < wanted; {
		upTo := min(wanted, m.replays+max(fewestReplays, int(usualSteps/r.steps())))
		if err := m.replay(ctx, stages, surveys, upTo, samples); err != nil {
			return nil, err
		}
		m.Figures = m.Figures[:0]
		for i := range samples {
			m.Figures = append(m.Figures, m.estimate(i, &samples[i]))
		}
		m.report()
		if excess := m.vagueness() / settings.Precision; m.replays == wanted && excess > 1 {
			// Whole doublings make it likelier that similar designs are judged on the same replays.
			wanted = int(min(float64(wanted)*math.Exp2(min(math.Ceil(2*math.Log2(excess)), 3)), float64(most)))
		}
		if !settings.Deadline.IsZero() && time.Now().After(settings.Deadline) {
			break
		}
	}
	if err := m.refuseUnseen(rare, samples); err != nil {
		return nil, err
	}
	return m, nil
}

// stage is the memory of one replay at a time.
type stage struct {
	script  engine.Script
	outcome engine.Outcome
	reader
}

// newStages returns as many as may be in use at once.
func newStages(r *Replayer) chan *stage {
	largest := 1.0
	for _, c := range r.cases {
		largest = max(largest, c.steps())
	}
	stages := make(chan *stage, int(min(max(parallelSteps/largest, 1), float64(parallel.Workers()))))
	for range cap(stages) {
		stages <- new(stage)
	}
	return stages
}

// replay adds the figures of further replays to the samples, in an order that the number
// of cores does not change.
func (m *Replayed) replay(ctx context.Context, stages chan *stage, surveys []*survey, upTo int, samples []stats.Moments) error {
	figures := make([][]float64, (upTo-m.replays)*len(surveys))
	err := parallel.For(ctx, len(figures), func(_, i int) {
		replay, index := m.replays+i/len(surveys), i%len(surveys)
		s := surveys[index]
		if replay > 0 && !s.drawn {
			return
		}
		on := <-stages
		defer func() { stages <- on }()
		s.draw(&on.script, engine.Stream{Seed: m.settings.Seed, Replicate: replay})
		on.network, on.reader.script, on.reader.outcome = s.sized(m.Sizes), &on.script, &on.outcome
		if cancelled := on.script.Replay(ctx, on.network, &s.watch, &on.outcome) != nil; cancelled {
			return
		}
		for k := range s.asked {
			figures[i] = append(figures[i], on.read(s, k))
		}
		if replay == 0 {
			m.lookAt(index, on)
		}
	})
	if err != nil {
		return err
	}
	for i, values := range figures {
		for k, value := range values {
			if !math.IsNaN(value) {
				samples[surveys[i%len(surveys)].asked[k]].Add(min(value, endless*endless))
			}
		}
	}
	m.replays = upTo
	return nil
}

// estimate returns the mean of a figure over the replays. It is 0 if no job had a part in
// it, and +Inf if it was in any of them.
func (m *Replayed) estimate(question int, sample *stats.Moments) stats.Estimate {
	switch mean := sample.Mean(); {
	case sample.Count == 0:
		return stats.Estimate{}
	case mean > endless:
		return stats.Estimate{}.Plus(math.Inf(1))
	case !m.cases[m.questions[question].Case].drawn:
		return stats.Estimate{}.Plus(mean)
	}
	return sample.Estimate()
}

// vagueness returns the widest half-width among the targets, relative to its figure. One
// that lies far below its limit is not worth knowing finely.
func (m *Replayed) vagueness() (widest float64) {
	for i := range m.Rows {
		if half := m.Figures[i].HalfWidth(); half > 0 {
			widest = max(widest, half/max(m.Figures[i].Value, m.Limits[i].Limit/5))
		}
	}
	return widest
}

func (m *Replayed) report() {
	if m.settings.Progress != nil {
		m.settings.Progress(Progress{Visits: int64(float64(m.replays) * m.steps()), Scenarios: len(m.cases), Precision: m.vagueness()})
	}
}

// Holds reports whether the design keeps to all its limits.
func (m *Replayed) Holds() bool {
	for i := range m.Limits {
		if !m.meets(i) {
			return false
		}
	}
	return true
}

// meets judges a limit on the mean over the replays.
func (m *Replayed) meets(limit int) bool {
	return m.Limits[limit].Meets(stats.Estimate{High: m.Figures[limit].Value})
}

// timelineSteps is the number of steps in a timeline, and rushParts that of the parts of a
// span of which the busiest is looked at.
const timelineSteps, rushParts = 120, 24

// lookAt takes from the first replay of a case what needs no mean.
func (m *Replayed) lookAt(index int, on *stage) {
	c := m.cases[index]
	limitsUtilization := func(q Question) bool { return q.Case == index && q.Figure == Utilization }
	if slices.ContainsFunc(m.Limits[:len(m.Rows)], limitsUtilization) {
		m.rushes[index] = on.script.BusiestPart(on.network, c.duration, rushParts)
		for q := range m.rushes[index] {
			m.rushes[index][q] /= c.duration / rushParts
		}
	}
	if index == 0 {
		m.timeline = timeline(on.script.Times, on.outcome.Delays, c.duration)
	}
}

func timeline(times, delays []float64, duration float64) result.Timeline {
	t := result.Timeline{Step: duration / timelineSteps, Arrivals: make([]int, timelineSteps),
		MeanDelays: make([]float64, timelineSteps), MaxDelays: make([]float64, timelineSteps)}
	var served [timelineSteps]float64
	for job, time := range times {
		step := min(int(time/t.Step), timelineSteps-1)
		if t.Arrivals[step]++; delays[job] < endless {
			served[step]++
			t.MeanDelays[step] += delays[job]
			t.MaxDelays[step] = max(t.MaxDelays[step], delays[job])
		}
	}
	for step := range served {
		t.MeanDelays[step] /= max(served[step], 1)
	}
	return t
}
