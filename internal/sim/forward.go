package sim

import (
	"context"

	"github.com/headroom/headroom/internal/parallel"
	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/sim/engine"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model/result"
)

// Lengths of a run, in visits of one replication.
const (
	firstVisits = 2_000
	longVisits  = 100_000
	// sliceVisits is how much runs between two looks at the clock.
	sliceVisits = 20_000
)

// mostJobs is the most jobs under way, in all replications together: about 1 GB.
const mostJobs = 8 << 20

// forward simulates one case in stretches. After each it reads the figures, and
// decides whether to discard what it has and how much further to go. Nothing but
// the seed affects those decisions, so a run may pause between any two slices.
type forward struct {
	*session
	network *engine.Network
	// visitRate turns simulated time into visits of one replication.
	visitRate float64
	figures   []figure
	readings  []reading
	centres   []float64
	runs      records

	// goal is the end of the present stretch.
	goal float64
	// trends is indexed by the subjects of the figures.
	trends map[engine.Subject]*trend
}

func (s *session) newForward(ctx context.Context, index int, asked []int) (*forward, error) {
	n := compile(s.system, s.system.Cases[index], s.sizes)
	f := &forward{session: s, network: &n.Network, visitRate: n.VisitRate(), readings: make([]reading, len(asked))}
	f.goal, f.trends = firstVisits/f.visitRate, map[engine.Subject]*trend{}
	scales := n.timeScales()
	n.shortenLatencies(scales)

	watch := engine.Watch{Buffers: map[engine.Subject]int{}}
	all := Subject{Scope: result.NetworkScope}
	subjects := map[Subject]engine.Subject{all: engine.All}
	routes := map[Subject]routeScale{all: n.routeScale(n.route(all), scales)}
	for _, i := range asked {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		q := &s.questions[i]
		if _, known := subjects[q.Subject]; !known {
			subjects[q.Subject] = n.watchSubject(q.Subject, &watch)
			routes[q.Subject] = n.routeScale(n.route(q.Subject), scales)
		}
		fig := figure{Question: q, subject: subjects[q.Subject], warmup: routes[q.Subject].warmup(q.Figure, routes[all])}
		switch q.Figure {
		case Overflow, CycleOverflow:
			watch.Buffers[fig.subject] = max(watch.Buffers[fig.subject], q.Buffer)
		case Loss:
			fig.cutOff = n.cutOff(q.Subject)
		case DelayPercentile, WaitPercentile:
			fig.histogram, f.centres = len(f.centres), append(f.centres, q.Limit)
			watch.Percentiles = append(watch.Percentiles, engine.Percentile{
				Subject: fig.subject, OfWait: q.Figure == WaitPercentile,
				Limit: q.Limit * (1 + constraint.Tolerance),
			})
		}
		f.figures, f.trends[fig.subject] = append(f.figures, fig), new(trend)
	}

	plan := engine.NewPlan(f.network, watch)
	f.runs = make(records, stats.Replications)
	return f, parallel.For(ctx, len(f.runs), func(_, r int) {
		f.runs[r] = plan.NewReplication(engine.Stream{Seed: s.Seed, Case: index, Replicate: r}, f.centres)
	})
}

func (n *compiled) watchSubject(s Subject, watch *engine.Watch) engine.Subject {
	switch s.Scope {
	case result.QueueScope:
		return n.Queue(int(s.Index))
	case result.FlowScope:
		return n.Flow(n.flows[s.Index].index)
	}
	watch.Passages = append(watch.Passages, n.passage(s))
	return n.Passage(len(watch.Passages) - 1)
}

func (f *forward) now() float64      { return f.runs[0].Now }
func (f *forward) measured() float64 { return f.runs[0].Duration() }

// visitsIn returns the visits that all replications make in a time.
func (f *forward) visitsIn(time float64) float64 { return time * f.visitRate * stats.Replications }

func (f *forward) jobs() (jobs int) {
	for _, run := range f.runs {
		jobs += run.Jobs()
	}
	return jobs
}

func (f *forward) memory() int {
	const perJob, perTally, perHistogram = 128, 128, 1400
	return perJob*f.jobs() + len(f.runs)*(perTally*len(f.runs[0].Tallies)+perHistogram*len(f.centres))
}

func (f *forward) step(ctx context.Context, t *task) error {
	until := min(f.now()+sliceVisits/f.visitRate, f.goal)
	err := parallel.For(ctx, len(f.runs), func(_, r int) {
		before := f.runs[r].Visits
		f.runs[r].Advance(until)
		f.visits.Add(f.runs[r].Visits - before)
	})
	switch {
	case err != nil:
		return err
	case f.jobs() > mostJobs:
		t.abandon(Crowded)
	case until == f.goal:
		f.checkTrends()
		if err := f.publish(ctx, t); err != nil {
			return err
		}
		f.planNext(t)
	}
	return nil
}

func (f *forward) publish(ctx context.Context, t *task) error {
	err := parallel.For(ctx, len(f.figures), func(_, i int) {
		f.readings[i] = f.figures[i].read(f.runs, f.network, f.Precision)
		if f.cold(&f.figures[i]) {
			f.readings[i].Answer = unanswered(Cold)
		}
	})
	for i, r := range f.readings {
		t.offer(i, r.Answer)
	}
	return err
}

// planNext ends the task, or sets the goal of the next stretch.
func (f *forward) planNext(t *task) {
	now, more, discard := f.now(), 0.0, false
	t.warming = false
	for i := range f.figures {
		fig, r := &f.figures[i], &f.readings[i]
		if fig.Effort == Incidental {
			continue
		}
		if r.Shortfall == Cold {
			if f.affords(fig.Effort, f.visitsIn(2*max(fig.warmup, now))) {
				more, discard = max(more, f.warmupStretch(fig)), discard || fig.warmup <= now || f.long()
				t.warming = t.warming || fig.Effort == Required
			}
		} else if need := r.longer * f.measured(); need > 0 && f.pursues(fig.Question, r.Answer, f.visitsIn(now), f.visitsIn(need)) {
			// Going a little further than needed makes the next stretch the last. Discarding
			// up to a tenth of a long run costs little, and leaves no trace of its start.
			more = max(more, 1.1*need-f.measured(), f.measured()/8)
			if r.coarse || need > 10*now {
				more, discard = max(more, 3*now), true
			}
		}
	}
	if more == 0 {
		t.finish()
		return
	}
	if discard {
		f.discard()
		if !f.long() {
			more = max(more, 3*now)
		}
	}
	f.goal = now + min(more, 3*now)
}

// long reports whether the run is so long that its warm-up should end without the
// overshoot that quadrupling brings.
func (f *forward) long() bool { return f.now()*f.visitRate > longVisits }

func (f *forward) warmupStretch(fig *figure) float64 {
	if f.long() {
		return max(fig.warmup-f.now(), f.now()/4)
	}
	return max(fig.warmup-f.now(), f.now())
}

func (f *forward) discard() {
	for i, r := range f.readings {
		if r.centre > 0 {
			f.centres[f.figures[i].histogram] = r.centre
		}
	}
	f.rememberTrends()
	for _, run := range f.runs {
		run.Discard(f.centres)
	}
}
