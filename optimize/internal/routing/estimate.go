package routing

import "math"

// score is what the search knows of a layout's worth.
type score struct {
	// cost is that of the capacity needed, and ramped the same with each step of price made a ramp.
	cost, ramped float64
	// fault is 0 for a layout that seems to have a design. It grows with the needs that exceed
	// what can be bought, and with the demands that latency makes late.
	fault float64
}

// beats reports whether a score is clearly the better: sound before faulty, and then cheaper.
func (s score) beats(other score) bool {
	if s.fault > 0 || other.fault > 0 {
		return s.fault < other.fault*(1-1e-9)
	}
	return s.cost < other.cost*(1-1e-10)
}

// objective weighs the parts of a score for annealing.
type objective struct {
	// ramp is the share of the ramped cost, and perFault the price of a unit of fault.
	ramp, perFault float64
}

func (o objective) of(s score) float64 {
	return s.cost + o.ramp*(s.ramped-s.cost) + o.perFault*s.fault
}

// estimator prices the layout of a router, and gives up early on a trial that looks too dear.
type estimator struct {
	*router
	*costs
	score score

	// peaks is the greatest shift at each queue, over the cases of each profile. next is that of a trial.
	peaks, next [][]peak
	// casesIn lists the cases of each state, and cuts the links that each case exists for, if any.
	casesIn [][]int32
	cuts    [][]int32
	// failing lists the states with a link down, and followed marks those that the trial has reached.
	failing  []int32
	followed []bool
	queue    []int32

	// needed, hints and spare are scratch space, for each resource, each price and each link.
	needed []float64
	hints  []int32
	spare  []float64
}

// peak is a shift, and the state that has it.
type peak struct {
	shift float64
	state int32
}

// noCase is the shift in a profile none of whose cases has been seen.
const noCase = -unreachable

func newEstimator(c *costs) *estimator {
	e := &estimator{router: newRouter(c.graph), costs: c, casesIn: make([][]int32, len(c.states)), followed: make([]bool, len(c.states)),
		needed: make([]float64, len(c.prices)), hints: make([]int32, len(c.prices)), spare: make([]float64, len(c.links))}
	for range c.profiles {
		e.peaks, e.next = append(e.peaks, make([]peak, len(c.resourceOf))), append(e.next, make([]peak, len(c.resourceOf)))
	}
	for i, s := range c.stateOf {
		e.casesIn[s], e.cuts = append(e.casesIn[s], int32(i)), append(e.cuts, c.linksNamed(c.cases[i].Cut))
	}
	for s := range c.states {
		if len(c.states[s].down) > 0 {
			e.failing = append(e.failing, int32(s))
		}
	}
	return e
}

// exists reports whether the layout has a case that each-link made for the given links.
func (e *estimator) exists(cut []int32) bool {
	for _, link := range cut {
		if e.length[link] != absent {
			return true
		}
	}
	return len(cut) == 0
}

// load routes and prices a layout afresh. It reports false if that loses traffic needlessly.
func (e *estimator) load(weights []float64) (carries bool) {
	if !e.reset(weights) {
		return false
	}
	e.startPeaks()
	for _, s := range e.failing {
		e.addPeaks(s)
	}
	e.accept(e.complete())
	return true
}

// statesPerLook is the number of states that a trial follows between looks at its likely cost.
const statesPerLook = 8

// try makes some changes, and keeps them if the objective is then at most limit.
//
// Following every failure is the dear part, and most trials are far too dear to keep. So the cost
// is guessed along the way, with the old peaks standing in for the states not yet followed. A trial
// is given up once the guess is above the limit by more than doubt times the share of those
// states. That may miss a good layout, but never keeps a bad one. An infinite doubt misses none.
func (e *estimator) try(changes []change, o objective, limit, doubt float64) (kept bool) {
	s, complete := e.assess(changes, o, limit, doubt)
	if !complete || o.of(s) > limit {
		e.undo()
		return false
	}
	e.keep(s)
	return true
}

// set makes some changes at any cost, unless they lose traffic needlessly.
func (e *estimator) set(changes []change) (carries bool) {
	return e.try(changes, objective{}, math.Inf(1), math.Inf(1))
}

// assess is try without the decision: the caller must undo, or keep a complete trial.
func (e *estimator) assess(changes []change, o objective, limit, doubt float64) (s score, complete bool) {
	if !e.begin(changes) {
		return s, false
	}
	e.startPeaks()
	for i := range e.failing {
		if i%statesPerLook == 0 && len(e.failing) > statesPerLook && doubt < math.Inf(1) {
			left := 1 - float64(i)/float64(len(e.failing))
			if o.of(e.price(true)) > limit+doubt*left {
				return s, false
			}
		}
		if i == 0 {
			e.orderStates()
		}
		if !e.follow(e.queue[i]) {
			return s, false
		}
		e.addPeaks(e.queue[i])
	}
	return e.complete(), true
}

// keep commits a complete trial with its score.
func (e *estimator) keep(s score) {
	e.commit()
	e.accept(s)
}

func (e *estimator) accept(s score) { e.score, e.peaks, e.next = s, e.next, e.peaks }

// orderStates puts first the failures of links whose weight or intact load the trial has changed,
// since they are the likeliest to change a peak.
func (e *estimator) orderStates() {
	e.queue = append(e.queue[:0], e.failing...)
	front := 0
	for i, s := range e.queue {
		state := &e.router.states[s]
		link := state.down[0]
		queue := e.router.links[link].ways[0].queue
		was, is := e.before.intact[state.matrix], e.intact[state.matrix]
		last := queue + int32(len(e.router.links[link].ways)) - 1
		if e.length[link] != e.before.length[link] || math.Abs(is[queue]-was[queue])+math.Abs(is[last]-was[last]) > e.rounding(state.matrix) {
			e.queue[i], e.queue[front] = e.queue[front], s
			front++
		}
	}
}

// startPeaks begins the peaks of a trial with the states in which nothing is down.
func (e *estimator) startPeaks() {
	for _, row := range e.next {
		for q := range row {
			row[q].shift = noCase
		}
	}
	clear(e.followed)
	for s := range e.detours {
		if e.detours[s] == nil {
			e.addPeaks(int32(s))
		}
	}
}

func (e *estimator) addPeaks(s int32) {
	e.followed[s] = true
	for _, c := range e.casesIn[s] {
		if !e.exists(e.cuts[c]) {
			continue
		}
		row := e.next[e.profileOf[c]]
		for q, shift := range e.shift[s][:len(row)] {
			if shift > row[q].shift {
				row[q] = peak{shift, s}
			}
		}
	}
}

// complete prices a trial that every state has followed.
func (e *estimator) complete() score {
	if !e.anyDelays {
		return e.price(false)
	}
	late := e.addSpares()
	s := e.price(false)
	s.fault += late
	return s
}

// price scores the trial's peaks. With guess, an old peak counts too until its state is followed,
// and spare capacity is that of the last complete trial.
func (e *estimator) price(guess bool) (s score) {
	g := e.costs.graph
	nodes := int32(len(g.network.Nodes))
	clear(e.needed)
	for p := range e.profiles {
		profile := &e.profiles[p]
		intact, rounding, old := e.intact[profile.matrix], e.rounding(profile.matrix), e.peaks[p]
		for q, at := range e.next[p] {
			if guess && old[q].shift > at.shift && !e.followed[old[q].state] {
				at = old[q]
			}
			resource, bits := g.resourceOf[q], intact[q]+at.shift-rounding
			n := &profile.needs[resource]
			if idleLink := resource >= nodes && (bits <= 0 || e.length[resource-nodes] == absent); idleLink || at.shift == noCase {
				continue
			}
			need := n.estimated(max(bits, 0))
			if e.anyDelays && resource >= nodes {
				need = max(need, n.work(bits)+e.spare[resource-nodes])
			}
			if need > e.needed[resource] {
				e.needed[resource] = need
			}
		}
	}
	for i, need := range e.needed {
		p := &e.prices[i]
		if need > p.most || need > hopeless {
			s.fault += 0.1 + 3*(1-min(p.most, hopeless)/need)
			need = min(p.most, e.corners[i][len(e.corners[i])-1].capacity)
		}
		cost, ramped := p.near(need, &e.hints[i])
		s.cost, s.ramped = s.cost+cost, s.ramped+ramped
	}
	return s
}

// hopeless is above any real capacity. It is the need of a link whose latency alone breaks a target on it.
const hopeless = 1e90

// floor returns a cost that no design for the current layout can beat, or +Inf if there is none.
// Each queue must have its peak work over its limit on utilization, whatever else is asked of
// it, and no size with that capacity costs less than its price.
func (e *estimator) floor() (cost float64) {
	clear(e.needed)
	for p := range e.profiles {
		profile := &e.profiles[p]
		for q, at := range e.peaks[p] {
			if at.shift != noCase {
				resource := e.costs.resourceOf[q]
				bits := max(e.intact[profile.matrix][q]+at.shift-e.rounding(profile.matrix), 0)
				e.needed[resource] = max(e.needed[resource], e.proven(&profile.needs[resource], bits))
			}
		}
	}
	for i, need := range e.needed {
		switch p := &e.prices[i]; {
		case p.guessed:
		case need > p.most:
			return math.Inf(1)
		default:
			cost += p.at(need)
		}
	}
	return cost
}
