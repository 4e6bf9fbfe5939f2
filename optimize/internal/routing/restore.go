package routing

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/headroom/headroom/internal/queueing/network"
)

// Annealing leaves every weight changed, though most changes save nothing, and each is work and
// risk for whoever types it in. This file looks for a layout that costs no more and is closer to today's.

// changes counts the links that a layout builds, retires or gives another weight.
func (s *search) changes(weights []float64) (count int) {
	for link, weight := range weights {
		count += s.changed(int32(link), weight)
	}
	return count
}

// changed counts the changes to one link. A new link is best left at the model's weight too.
func (s *search) changed(link int32, weight float64) (count int) {
	if (weight != network.LeftOut) != s.today.Has(int(link)) {
		count++
	}
	if weight != network.LeftOut && weight != s.all.Weights[link] {
		count++
	}
	return count
}

// homingSteps is the length of a walk, for each link.
const homingSteps = 150

// restore replaces the best design by one with fewer changes, if that costs no more. The walks
// stop at soon. Each single change is then undone if it can be, until the deadline.
func (s *search) restore(ctx context.Context, soon time.Time) error {
	if s.best == nil || s.changes(s.best.weights) == 0 {
		return nil
	}
	e := newEstimator(s.costs)
	e.load(s.best.weights)
	goal, starts := e.score, s.scalings(s.best.weights)
	if s.moves.fixed == nil {
		starts = append(starts, s.all.Weights)
	}
	for i, start := range starts {
		limited, cancel := context.WithTimeout(ctx, time.Until(soon)/time.Duration(len(starts)-i))
		// Where scores only approximate the cost, a design is safe only while its loads stay.
		h := homing{search: s, estimator: e, goal: goal, keepLoads: !s.costs.exact && (i < len(starts)-1 || s.moves.fixed != nil)}
		closest := h.walk(limited, start)
		s.Hurried = s.Hurried || limited.Err() != nil
		cancel()
		if closest == nil {
			continue
		}
		if e.load(closest); s.costs.exact {
			s.undoEach(e, func() bool { return !goal.beats(e.score) })
		}
		if s.changes(e.weights()) < s.changes(s.best.weights) {
			if _, err := s.consider(ctx, e.weights(), s.fromBest()); err != nil {
				return err
			}
		}
	}
	return s.undoBySolver(ctx, e)
}

// undoBySolver has the last word, since a score may be above the cost. Few changes get past the floor.
func (s *search) undoBySolver(ctx context.Context, e *estimator) (err error) {
	if s.timeIsUp() {
		return nil
	}
	e.load(s.best.weights)
	s.undoEach(e, func() bool {
		before := s.best
		if err == nil && e.floor() <= before.cost() {
			_, err = s.consider(ctx, e.weights(), s.fromBest())
		}
		// A link that is put back and stays idle is left out again, which gains nothing.
		gained := s.changes(s.best.weights) < s.changes(before.weights) || s.best.cost() < before.cost()*(1-1e-9)
		return gained && e.load(s.best.weights)
	})
	return err
}

// scalings returns the multiples of some weights, all of which route alike, that come closest to today's.
func (s *search) scalings(weights []float64) (scaled [][]float64) {
	if s.moves.fixed != nil {
		return [][]float64{weights}
	}
	votes := map[float64]int{}
	for link, weight := range weights {
		if weight != network.LeftOut {
			votes[max(1, min(math.Round(s.all.Weights[link]/weight), math.Floor(network.MaxWeight/slices.Max(weights))))]++
		}
	}
	factors := slices.SortedFunc(maps.Keys(votes), func(a, b float64) int { return cmp.Or(votes[b]-votes[a], cmp.Compare(a, b)) })
	for _, factor := range factors[:min(len(factors), 2)] {
		multiple := slices.Clone(weights)
		for link := range multiple {
			multiple[link] *= factor
		}
		scaled = append(scaled, multiple)
	}
	return scaled
}

// homing is a walk that first descends to a goal, if it starts above it, and then anneals the
// number of changes among the layouts that are as good.
type homing struct {
	*search
	estimator *estimator
	goal      score
	keepLoads bool
}

// walk returns the layout with the fewest changes that reached the goal, or nil.
func (h *homing) walk(ctx context.Context, start []float64) (closest []float64) {
	e, random := h.estimator, rand.New(rand.NewPCG(1, 1))
	e.load(start)
	count, fewest := h.changes(start), math.MaxInt
	steps := homingSteps * len(start)
	if h.moves.fixed != nil {
		steps = homingSteps * len(h.moves.optional)
	}
	var changes []change
	for step := 0; ; step++ {
		arrived := !h.goal.beats(e.score)
		if arrived && count < fewest {
			fewest, closest = count, e.weights()
		}
		if step == steps || ctx.Err() != nil || fewest == 0 {
			return closest
		}
		changes = h.draw(random, changes[:0])
		more := 0
		for _, c := range changes {
			more += h.changed(c.link, c.weight) - h.changed(c.link, e.weight(c.link))
		}
		tolerated := float64(more) <= 0.4*(1-float64(step)/float64(steps))*random.ExpFloat64()
		if len(changes) > 0 && (tolerated || !arrived) && h.take(changes, tolerated) {
			count += more
		}
	}
}

// take keeps some changes if they improve the score, or leave it as good and are tolerated.
func (h *homing) take(changes []change, tolerated bool) bool {
	e, o := h.estimator, objective{perFault: h.unit}
	s, complete := e.assess(changes, o, max(o.of(e.score), o.of(h.goal)), usualDoubt*h.unit)
	asGood := !h.goal.beats(s) || !e.score.beats(s)
	if h.keepLoads {
		asGood = complete && !e.moved()
	}
	if complete && (asGood && tolerated || !h.keepLoads && s.beats(e.score)) {
		e.keep(s)
		return true
	}
	e.undo()
	return false
}

// draw returns changes that bring a link back to today, with or without amends at its neighbours, or that move one about.
func (h *homing) draw(random *rand.Rand, into []change) []change {
	r := h.estimator.router
	link := int32(random.IntN(len(r.links)))
	if h.moves.fixed != nil {
		return h.moves.toggle(random, r, into)
	}
	was, home := r.weight(link), h.all.Weights[link]
	shift := func(link int32, by float64) {
		if is := r.length[link] + by; r.length[link] != absent && by != 0 && is >= 1 && is <= network.MaxWeight {
			into = append(into, change{link, is})
		}
	}
	switch kind := random.IntN(8); {
	case r.links[link].optional && was == network.LeftOut:
		into = append(into, change{link, home})
	case r.links[link].optional && kind == 0:
		into = append(into, change{link, network.LeftOut})
	case was == home || kind < 4:
		// Steps of all sizes, up to a few times the weight.
		shift(link, nudge(random)*math.Ceil(max(was, home)*math.Pow(random.Float64(), 2)))
	case kind < 6:
		shift(link, home-was)
	default:
		shift(link, home-was)
		if other := h.moves.beside(random, link); other != link {
			shift(other, (home-was)*float64(2*random.IntN(2)-1))
		}
	}
	return into
}

// undoEach takes back one change after another, in an estimator's layout, until none is left that
// the judge accepts, or time is up. The judge sees the estimator with the change taken back.
func (s *search) undoEach(e *estimator, accepts func() bool) {
	for undone := true; undone; {
		undone = false
		for link := range int32(len(s.all.Weights)) {
			if s.timeIsUp() {
				return
			}
			// A new link is best not built, and else best at the model's weight.
			for _, home := range []float64{s.today.Weights[link], s.all.Weights[link]} {
				was := e.weight(link)
				if s.changed(link, home) >= s.changed(link, was) || !e.set([]change{{link, home}}) {
					continue
				}
				if accepts() {
					undone = true
				} else {
					e.set([]change{{link, was}})
				}
			}
		}
	}
}
