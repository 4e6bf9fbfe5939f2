package branch

import "math"

// relaxRoot solves the relaxation, under the rows that the oracle adds to it.
func (s *solver) relaxRoot() (bound float64, open bool) {
	for {
		if bound, open = s.relax(); !open || s.stopped() {
			return bound, open
		}
		if s.probe(); !s.activate() && !s.pool.empty {
			return bound, true
		}
	}
}

// solve runs the whole search and returns its bound.
func (s *solver) solve() float64 {
	bound, open := s.relaxRoot()
	if open && !s.stopped() {
		s.report(bound)
		s.round()
		bound, open = s.solveApart(bound)
	}
	if open && !s.stopped() {
		bound, open = s.strengthenRoot(bound)
	}
	if open && !s.worthRestart() {
		bound, open = s.solveApart(bound)
	}
	switch {
	case !open:
		return s.account(math.Inf(1))
	case s.stopped():
		return s.account(bound)
	case s.worthRestart():
		return s.restart(bound)
	}
	return s.explore(bound)
}

// probe asks the oracle for rows that the mix breaks, and returns their number.
func (s *solver) probe() int {
	if s.quick {
		return 0
	}
	rows := s.oracle.Probe(s.mix)
	s.addRows(rows)
	return len(rows)
}

const (
	// cutRounds and quickCutRounds cap the rounds of cuts at a root.
	cutRounds, quickCutRounds = 60, 3
	// Cutting ends after maxStalls rounds in a row that each add under stallShare to
	// what all have gained.
	maxStalls, stallShare = 3, 0.005
	// probeEvery is how many rounds pass between probes, which may take far longer.
	probeEvery = 4
)

// strengthenRoot adds cuts while they raise the bound, and narrows the root's domain.
func (s *solver) strengthenRoot(bound float64) (_ float64, open bool) {
	rounds := cutRounds
	if s.quick {
		rounds = quickCutRounds
	}
	first, stalls := bound, 0
	for round := 1; ; round++ {
		before := bound
		if bound, open = s.narrowRoot(bound); !open || s.stopped() {
			return bound, open
		}
		if stalls++; round == 1 || bound-before > stallShare*(bound-first) {
			stalls = 0
		}
		added := 0
		if round <= rounds && stalls < maxStalls {
			added = s.cut()
		}
		if round <= rounds && (added == 0 || round%probeEvery == 0) {
			added += s.probe()
		}
		if added == 0 {
			break
		}
		s.purge(3)
		if s.lp.Work > 10*nearbyFrom {
			s.searchNearby()
		}
	}
	if !s.quick {
		s.round()
		s.searchAroundMix()
	}
	bound, open = s.narrowRoot(bound)
	s.purge(0)
	s.forgetCuts()
	return bound, open
}

// narrowRoot solves the root again, and keeps what that rules out.
func (s *solver) narrowRoot(bound float64) (_ float64, open bool) {
	if bound, open = s.settle(bound); !open || !s.propagateAll() {
		return bound, false
	}
	copy(s.root, s.lp.Domain)
	s.report(bound)
	return bound, true
}

func (s *solver) propagateAll() bool {
	for _, r := range s.pool.rows {
		s.pool.enqueue(r)
	}
	return s.propagate()
}

// worthRestart reports whether the root's domain has lost so much that a smaller
// program would pay.
func (s *solver) worthRestart() bool {
	all, left, fixed := 0, 0, 0
	for i, d := range s.root {
		all += len(s.items[i].Cost) - 1
		left += d.Len() - 1
		if d.Len() == 1 {
			fixed++
		}
	}
	return !s.quick && (10*left < 7*all || 10*fixed > 3*len(s.root))
}

// restart solves what is left of the root as a program of its own.
func (s *solver) restart(bound float64) float64 {
	rest := s.restrict(s.root)
	rest.maxNodes = s.maxNodes
	rest.progress = func(b float64) { s.report(max(b, bound)) }
	bound = max(bound, rest.solve())
	s.nodes += rest.nodes
	return s.account(bound)
}
