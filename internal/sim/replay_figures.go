package sim

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/constraint"
	"github.com/headroom/headroom/internal/sim/engine"
	"github.com/headroom/headroom/internal/sim/stats"
	"github.com/headroom/headroom/model/result"
)

// survey is the questions about one case, and what a replay must record to answer them.
type survey struct {
	*replayCase
	// asked holds indexes of questions, and subjects the engine's subject of each.
	questions []Question
	asked     []int
	subjects  []engine.Subject
	watch     engine.ReplayWatch
}

// surveys returns one for each case.
func (r *Replayer) surveys(questions []Question) []*survey {
	surveys := make([]*survey, len(r.cases))
	for i, c := range r.cases {
		surveys[i] = &survey{replayCase: c, questions: questions, watch: engine.ReplayWatch{Times: map[engine.Subject]bool{}, Buffers: map[engine.Subject]int{}}}
	}
	type key struct {
		scenario int
		Subject
	}
	known := map[key]engine.Subject{}
	for i := range questions {
		q, s := &questions[i], surveys[questions[i].Case]
		subject, has := known[key{q.Case, q.Subject}]
		if !has && q.Subject.Scope != result.NetworkScope {
			passages := engine.Watch{Passages: s.watch.Passages}
			subject = s.watchSubject(q.Subject, &passages)
			known[key{q.Case, q.Subject}], s.watch.Passages = subject, passages.Passages
		}
		switch q.Figure {
		case Overflow, CycleOverflow:
			s.watch.Buffers[subject] = max(s.watch.Buffers[subject], q.Buffer)
		case MeanDelay, MeanWait, Jitter, DelayPercentile, WaitPercentile:
			if q.Subject.Scope == result.QueueScope && q.Effort == Required {
				s.watch.Times[subject] = true
			}
		}
		s.asked, s.subjects = append(s.asked, i), append(s.subjects, subject)
	}
	return surveys
}

// reader turns one replay into figures. It keeps its memory for the next.
type reader struct {
	network *engine.Network
	script  *engine.Script
	outcome *engine.Outcome
	// gathered holds the times of one flow, and ranked those that a percentile is among.
	gathered, ranked []float64
}

// read returns the figure of a survey's kth question, or NaN if no job had a part in it.
func (r *reader) read(s *survey, k int) float64 {
	value := r.figure(s, &s.questions[s.asked[k]], s.subjects[k])
	if value > endless {
		return math.Inf(1)
	}
	return value
}

func (r *reader) figure(s *survey, q *Question, subject engine.Subject) float64 {
	seen := &r.outcome.Subjects[subject]
	switch q.Figure {
	case MeanDelay:
		return r.moments(q, subject).Mean()
	case Jitter:
		return r.moments(q, subject).Deviation()
	case MeanWait:
		if tallies := r.outcome.Tallies; tallies != nil {
			return tallies[subject].Wait / tallies[subject].Delay.Count
		}
		return r.moments(q, subject).Mean()
	case DelayPercentile, WaitPercentile:
		return stats.Ranked(r.times(q, subject), q.Share, &r.ranked)
	case DelayWithin, WaitWithin:
		return shareWithin(r.times(q, subject), q.Limit*(1+constraint.Tolerance))
	case Overflow:
		return seen.Found.ShareFrom(q.Buffer)
	case CycleOverflow:
		return r.outcome.Peaks.ShareFrom(q.Buffer)
	case WaitProbability:
		return seen.Delayed / seen.Offered
	case Loss:
		return r.loss(s, q, subject)
	case Utilization:
		return utilization(&r.network.Queues[q.Subject.Index], seen.Busy/s.duration)
	}
	// The rest are for tables, and come from the event loop alone.
	switch tally := &r.outcome.Tallies[subject]; q.Figure {
	case Hops:
		return tally.Use / tally.Delay.Count
	case MeanJobs:
		return (tally.Wait + tally.Use + tally.WaitOfLost) / s.duration
	case ArrivalRate:
		return seen.Offered * r.unit(s, q, seen) / s.duration
	}
	return r.outcome.Exits[q.Subject.Index] * r.unit(s, q, seen) / s.duration
}

// unit turns a queue's jobs into what users count: jobs, or bits.
func (r *reader) unit(s *survey, q *Question, seen *engine.Observed) float64 {
	if served := seen.Offered - seen.Lost; served > 0 && s.system.IsLink(s.system.Queues[q.Subject.Index].Resource) {
		return seen.Busy * r.network.Queues[q.Subject.Index].Rate / served
	}
	return 1
}

// utilization is that of a queue which keeps so many servers busy over the span. One that
// sheds is stable, though it may still work after the last arrival.
func utilization(q *engine.Queue, busy float64) float64 {
	if q.Servers == 0 {
		return 0
	}
	share := busy / float64(q.AllServers())
	if q.Sheds() && share < endless {
		return min(share, math.Nextafter(1, 0))
	}
	return share
}

// times returns the delay or the wait of each of a subject's jobs: +Inf for one that is lost.
func (r *reader) times(q *Question, subject engine.Subject) []float64 {
	all, own := r.outcome.Delays, r.outcome.Subjects[subject].Delays
	if q.Figure == MeanWait || q.Figure == WaitPercentile || q.Figure == WaitWithin {
		all, own = r.outcome.Waits, r.outcome.Subjects[subject].Waits
	}
	switch scope := q.Subject.Scope; {
	case scope == result.NetworkScope || scope == result.FlowScope && r.network.Flows == 1:
		return all
	case scope == result.FlowScope:
		r.gathered = r.gathered[:0]
		for _, job := range r.script.JobsOf(int(subject - r.network.Flow(0))) {
			r.gathered = append(r.gathered, all[job])
		}
		return r.gathered
	}
	return own
}

// moments returns those of the jobs that were served.
func (r *reader) moments(q *Question, subject engine.Subject) *stats.Moments {
	if r.outcome.Tallies != nil {
		return &r.outcome.Tallies[subject].Delay
	}
	var m stats.Moments // a sweep loses no job
	for _, time := range r.times(q, subject) {
		m.Add(time)
	}
	return &m
}

func (r *reader) loss(s *survey, q *Question, subject engine.Subject) float64 {
	lost, offered := 0.0, float64(len(r.script.Times))
	if r.outcome.Tallies != nil {
		lost, offered = r.outcome.Tallies[subject].Lost, r.outcome.Tallies[subject].Offered()
	}
	switch hasFeed := func(f engine.Feed) bool { return r.network.Flow(f.Flow) == subject }; {
	case q.Subject.Scope == result.NetworkScope:
		cutOff := s.cutOffRate * s.duration
		return (lost + cutOff) / (offered + cutOff)
	case q.Subject.Scope == result.FlowScope && !slices.ContainsFunc(s.feeds, hasFeed):
		return 1
	}
	return lost / offered
}

func shareWithin(times []float64, limit float64) float64 {
	within := 0
	for _, time := range times {
		if time <= limit {
			within++
		}
	}
	return float64(within) / float64(len(times))
}
