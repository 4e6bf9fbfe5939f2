package dist

import (
	"slices"

	"github.com/headroom/headroom/internal/queueing/chain"
)

// Latency and constant service shift a time without spreading it. Left in a
// transform they make jumps and narrow peaks, which inversion blurs. So a route
// is split into pieces, each made of the paths that have one total shift, and
// the shift is applied after inverting.

// piece is some of a route's paths.
type piece struct {
	chain   *chain.Chain
	entries []chain.Move
	// steps is what each state adds beyond the shift, and reach is the probability
	// of going on from it along one of the piece's paths. mass is that from the start.
	steps []Step
	reach []float64
	mass  float64
	// path says that the piece is one path, through all its states.
	path bool
	// The shift is latency and the times of the constant services.
	latency   float64
	constants []Step

	// twin is, for each state, the first with the same step. A path needs neither it nor loops.
	twin  []int32
	loops *smallLoops
	// repeats lists the different steps of a path.
	repeats []repeat
}

// repeat is a step with the number of times that a path takes it.
type repeat struct {
	Step
	times int
}

func repeatsOf(steps []Step) []repeat {
	var repeats []repeat
	place := make(map[Step]int, len(steps))
	for _, st := range steps {
		at, seen := place[st]
		if !seen {
			at, place[st] = len(repeats), len(repeats)
			repeats = append(repeats, repeat{Step: st})
		}
		repeats[at].times++
	}
	return repeats
}

// prepare works out what speeds up the piece's equations.
func (p *piece) prepare() {
	if p.path {
		p.repeats = repeatsOf(p.steps)
		return
	}
	p.twin, p.loops = make([]int32, len(p.steps)), newSmallLoops(p.chain)
	first := map[Step]int32{}
	for state, st := range p.steps {
		if _, seen := first[st]; !seen {
			first[st] = int32(state)
		}
		p.twin[state] = first[st]
	}
}

// stage is a state's step, and the part of it that can be taken out as a shift.
type stage struct{ rest, fixed Step }

func (s stage) shifts() bool { return s.fixed.Delay > 0 || s.fixed.Work > 0 }

// kept returns the stage with its shift left in the transform.
func (s stage) kept() stage {
	return stage{rest: Step{s.rest.Queue, s.rest.Work + s.fixed.Work, s.fixed.Delay}}
}

// split returns the pieces of a route. Where they would be too many, the shifts
// on loops stay in the transform, or else all do: then blurred is set.
func split(c *chain.Chain, entries []chain.Move, stages []stage) (pieces []piece, blurred bool) {
	if !slices.ContainsFunc(stages, stage.shifts) || onePath(c, entries) {
		return []piece{whole(c, entries, stages)}, false
	}
	if pieces = unroll(c, entries, stages); pieces != nil {
		return pieces, false
	}
	if !c.Ordered() {
		// Every state on a loop lies between the two ends of some move to a higher state.
		top := int32(-1)
		for state := range int32(c.Len()) {
			for _, m := range c.Moves(state) {
				if m.To >= state {
					top = max(top, m.To)
				}
			}
			if state <= top {
				stages[state] = stages[state].kept()
			}
		}
		if pieces = unroll(c, entries, stages); pieces != nil {
			return pieces, true
		}
	}
	for state := range stages {
		stages[state] = stages[state].kept()
	}
	return []piece{whole(c, entries, stages)}, true
}

// onePath reports whether every job visits every state once.
func onePath(c *chain.Chain, entries []chain.Move) bool {
	moves := entries
	for state := int32(c.Len()) - 1; state >= 0; state-- {
		if len(moves) != 1 || moves[0] != (chain.Move{To: state, Probability: 1}) {
			return false
		}
		moves = c.Moves(state)
	}
	return len(moves) == 0
}

// whole makes one piece of a route on which every job has every shift.
func whole(c *chain.Chain, entries []chain.Move, stages []stage) piece {
	p := piece{chain: c, entries: entries, mass: 1, steps: make([]Step, len(stages)), reach: make([]float64, len(stages))}
	for state, s := range stages {
		p.steps[state], p.reach[state] = s.rest, 1
		p.addShift(s.fixed)
	}
	p.path = onePath(c, entries)
	return p
}

func (p *piece) addShift(fixed Step) {
	if p.latency += fixed.Delay; fixed.Work > 0 {
		p.constants = append(p.constants, fixed)
	}
}
