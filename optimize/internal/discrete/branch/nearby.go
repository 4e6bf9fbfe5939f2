package branch

// This file looks for better solutions by short searches in which most items
// stay as they are in the best one.

// nearby is the record of those searches.
type nearby struct {
	work    int64
	size    int // how many items to set free
	runs    int
	lastWin int // in runs
}

const (
	// nearbyFrom is the work before which the tree may well end by itself.
	nearbyFrom = 20e6
	// nearbyNodes is the size of one search's tree, and nearbySize its items at first.
	nearbyNodes, nearbySize = 100, 20
)

// searchAroundMix frees each item between its best column and its shares in the
// mix (Danna, Rothberg and Le Pape's relaxation-induced neighborhood).
func (s *solver) searchAroundMix() {
	if s.guide == nil {
		return
	}
	domain := s.pinned()
	for i, shares := range s.mix {
		domain[i].Lo = min(domain[i].Lo, clamp(shares[0].Column, s.root[i]))
		domain[i].Hi = max(domain[i].Hi, clamp(shares[len(shares)-1].Column, s.root[i])+1)
	}
	s.searchWithin(domain)
}

// pinned returns the domain that holds just the steps of the best solution.
func (s *solver) pinned() []Range {
	domain := make([]Range, len(s.items))
	for i, d := range s.root {
		domain[i] = s.items[i].stepOf(clamp(s.guide[i], d), d)
	}
	return domain
}

// searchNearby runs as many searches as their share of the work allows. The share
// dwindles while they find nothing.
func (s *solver) searchNearby() {
	n := &s.nearby
	for !s.quick && s.guide != nil && s.lp.Work > nearbyFrom && !s.stopped() {
		if share := 1 / (1 + float64(n.runs-n.lastWin)/(1+float64(len(s.items))/20)); float64(n.work) > share*float64(s.lp.Work) {
			return
		}
		if n.runs%8 == 7 {
			s.searchAroundMix()
			continue
		}
		// The cluster grows while its searches come to their end.
		domain := s.pinned()
		for _, i := range s.cluster(min(n.size, len(s.items)*2/3)) {
			domain[i] = s.root[i]
		}
		if s.searchWithin(domain) {
			n.size = min(n.size+1+n.size/10, len(s.items))
		} else {
			n.size = max(n.size-1-n.size/10, 5)
		}
	}
}

// searchWithin runs one search, and reports whether it came to its end.
func (s *solver) searchWithin(domain []Range) bool {
	before, inner := s.best, s.restrict(domain)
	inner.quick, inner.maxNodes = true, nearbyNodes
	inner.solve()
	n := &s.nearby
	n.work += inner.lp.Work + int64(1000+10*len(s.items))
	if n.runs++; s.best < before {
		n.lastWin = n.runs
	}
	return inner.nodes < inner.maxNodes
}

// cluster returns about size items that share rows, found by a random walk that
// prefers rows in the LP.
func (s *solver) cluster(size int) []int {
	var items []int
	taken := make([]bool, len(s.items))
	take := func(i int) {
		if !taken[i] && len(items) < size {
			taken[i], items = true, append(items, i)
		}
	}
	for misses := 0; len(items) < size; misses++ {
		if len(items) == 0 || misses > 20*size {
			take(s.random.IntN(len(s.items)))
			continue
		}
		rows := s.pool.through[items[s.random.IntN(len(items))]]
		if len(rows) == 0 {
			continue
		}
		if r := rows[s.random.IntN(len(rows))]; r.Active() || misses > 10*size {
			for range min(len(r.Entries), 4) {
				take(r.Entries[s.random.IntN(len(r.Entries))].Item)
			}
		}
	}
	return items
}
