package dist

import (
	"cmp"
	"math"
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
	"github.com/headroom/headroom/internal/queueing/station"
)

// Step is what one state of a route adds to a job's time: the wait at a queue, the
// service of some work there, and a fixed delay.
type Step struct {
	// Queue is an index into the queues that At is given, or NoQueue.
	Queue       int32
	Work, Delay float64
}

// NoQueue marks a Step that is a fixed delay alone.
const NoQueue = -1

// Route is a job's random way through some queues.
type Route struct {
	Chain   *chain.Chain
	Entries []chain.Move
	// Steps has one entry a state, and Constant marks each queue with constant service.
	Steps    []Step
	Constant []bool
	// Rough settles for about three digits close to a kink in the distribution, where more
	// take a thousand times the work. It suits figures that are approximate anyway.
	Rough bool
}

// Journey is the time along a route, prepared for any sizes of its queues. It
// takes visits as independent. It is immutable.
type Journey struct {
	pieces []piece
	// states counts those of all pieces.
	states int
	// blurred says that some shifts had to stay in the transforms.
	blurred bool
	rough   bool
	// served says that the time includes service, and latency is the least of any piece.
	served  bool
	latency float64
}

// NewJourney prepares a route that has entries.
func NewJourney(r Route) *Journey {
	if !r.Chain.Ordered() {
		r = r.sorted()
	}
	// Among other service distributions, constant service on a loop makes many pieces for little gain.
	keepConstants := r.Rough && !r.Chain.Ordered() && slices.Contains(r.Constant, false)
	j, stages := &Journey{}, make([]stage, len(r.Steps))
	for state, st := range r.Steps {
		stages[state] = stage{rest: Step{st.Queue, st.Work, 0}, fixed: Step{st.Queue, 0, st.Delay}}
		if j.served = j.served || st.Work > 0; st.Work > 0 && r.Constant[st.Queue] && !keepConstants {
			stages[state].rest.Work, stages[state].fixed.Work = 0, st.Work
		}
	}
	j.pieces, j.blurred = split(r.Chain, r.Entries, stages)
	j.latency = slices.MinFunc(j.pieces, func(a, b piece) int { return cmp.Compare(a.latency, b.latency) }).latency
	j.rough = r.Rough || j.blurred && len(r.Constant) > 1
	for i := range j.pieces {
		j.pieces[i].prepare()
		j.states += len(j.pieces[i].steps)
	}
	return j
}

// sorted puts each state after those that it leads to, as far as loops allow.
func (r Route) sorted() Route {
	var numbered chain.Builder
	for state := range int32(r.Chain.Len()) {
		numbered.Add(state, r.Chain.Moves(state)...)
	}
	r.Chain, r.Entries = numbered.Chain().From(r.Entries)
	steps := make([]Step, r.Chain.Len())
	for state, old := range r.Chain.Labels {
		steps[state] = r.Steps[old]
	}
	r.Steps = steps
	return r
}

// mostTerms caps the series of a piece, so that no inversion takes long.
func (j *Journey) mostTerms(p *piece) int {
	least := 64 + 16*int(math.Sqrt(float64(len(p.steps)))) // a long route has a narrow peak
	switch {
	case !j.rough:
		return max(4*least, 1<<19/j.states)
	case j.blurred:
		return max(least, 1<<12/j.states)
	}
	return max(least, min(256, 1<<10/j.states))
}

// Time is the distribution of a Journey at given sizes. It is not safe for concurrent use.
type Time struct {
	*Journey
	inverter
	// shifts has that of each piece.
	shifts []float64
	// sheds says that jobs can be lost. They take for ever.
	sheds bool
}

// At returns the distribution for the given queues, which must be stable. A rate may be +Inf.
func (j *Journey) At(queues []station.Queue) *Time {
	t := &Time{Journey: j, shifts: make([]float64, len(j.pieces))}
	t.queues = make([]queue, len(queues))
	for slot, q := range queues {
		t.queues[slot] = queue{q, q.VisitTime(), q.Loss()}
		t.sheds = t.sheds || q.Station.Sheds()
	}
	for i := range j.pieces {
		t.shifts[i] = j.pieces[i].latency
		for _, constant := range j.pieces[i].constants {
			t.shifts[i] += constant.Work / t.queues[constant.Queue].Rate
		}
	}
	return t
}

// beyond returns P(T > x), precisely enough to compare with share. It fills in
// slopes, unless that is nil.
func (t *Time) beyond(x, share float64, slopes []float64) (sum tail) {
	clear(slopes)
	tolerance := 1e-8 * min(share, 1-share) / float64(len(t.pieces))
	for i := range t.pieces {
		p := &t.pieces[i]
		switch past := x - t.shifts[i]; {
		case past < 0:
			sum.value += p.mass
		case past == 0:
			sum.value += p.mass - t.instant(p)
		case p.mass > tolerance/100:
			part := t.tail(p, past, tolerance, t.mostTerms(p), slopes)
			sum = tail{sum.value + part.value, sum.density + part.density, sum.err + part.err}
			t.addShiftSlopes(p, part.density, slopes)
		}
	}
	sum.value = min(sum.value, 1)
	return sum
}

// addShiftSlopes adds factor times the slopes of a piece's shift, unless slopes is nil.
func (t *Time) addShiftSlopes(p *piece, factor float64, slopes []float64) {
	for _, constant := range p.constants {
		if slopes != nil {
			slopes[constant.Queue] -= factor * constant.Work / t.queues[constant.Queue].Rate
		}
	}
}

// lost returns the share of jobs that are never served to the end.
func (t *Time) lost() (share float64) {
	for i := 0; i < len(t.pieces) && t.sheds; i++ {
		share += t.pieces[i].mass - t.passing(&t.pieces[i], Step.served)
	}
	return share
}

// mean returns the mean time, for a first guess at a quantile.
func (t *Time) mean() float64 {
	sum := 0.0
	var totals []float64
	for i := range t.pieces {
		p := &t.pieces[i]
		totals = sized(totals, len(p.steps))
		for state, st := range p.steps {
			if totals[state] = st.Delay; st.Queue != NoQueue {
				s := &t.queues[st.Queue]
				wait, _ := s.Wait()
				totals[state] += wait + st.Work/s.Rate
			}
			totals[state] *= p.reach[state]
		}
		p.chain.ToExit(totals)
		sum += p.mass*t.shifts[i] + chain.Mean(p.entries, totals)
	}
	return sum
}

// Precision is the most relative error that inversion leaves in a quantile.
func (j *Journey) Precision() float64 {
	if j.rough {
		return 0.01
	}
	return 1e-5
}
