package routing

// walk is the scratch space for routing one tree or detour. All marks are clear between uses.
type walk struct {
	// disturbed lists the sites whose routes are being found again, and isDisturbed marks them.
	disturbed   []int32
	isDisturbed []bool
	// open lists the sites that wait their turn, and isOpen marks them.
	open   []int32
	isOpen []bool
	// settled lists the sites whose distance settle has found, the nearest first.
	settled []int32
	// arriving is the traffic that has reached each site and is yet to be forwarded.
	arriving []float64
	// border lists the undisturbed sites at which traffic from disturbed ones arrives.
	border []int32
	hops   []arc

	savedDistances, savedLengths []float64
	savedJourneys                []journey
}

func newWalk(sites int) walk {
	return walk{isDisturbed: make([]bool, sites), isOpen: make([]bool, sites), arriving: make([]float64, sites)}
}

// onShortest reports whether a link of some length, between sites at two distances, is on a shortest path.
func onShortest(from, to, length float64) bool { return to+length <= from*(1+tie) && to < from }

func (w *walk) disturb(site int32) {
	if !w.isDisturbed[site] {
		w.isDisturbed[site], w.disturbed = true, append(w.disturbed, site)
	}
}

// calm empties the list of disturbed sites.
func (w *walk) calm() {
	for _, site := range w.disturbed {
		w.isDisturbed[site] = false
	}
	w.disturbed = w.disturbed[:0]
}

func (w *walk) enqueue(site int32) {
	if !w.isOpen[site] {
		w.isOpen[site], w.open = true, append(w.open, site)
	}
}

// dequeue removes the open site at which sign·distance is least. Few are open at a time, so a scan beats a heap.
func (w *walk) dequeue(distance []float64, sign float64) int32 {
	at, least := 0, sign*distance[w.open[0]]
	for i, site := range w.open[1:] {
		if d := sign * distance[site]; d < least {
			at, least = i+1, d
		}
	}
	site, last := w.open[at], len(w.open)-1
	w.open[at], w.isOpen[site] = w.open[last], false
	w.open = w.open[:last]
	return site
}

// disturbUpstream adds every site that has a shortest path through a disturbed one.
func (r *router) disturbUpstream(distance, length []float64) {
	for i := 0; i < len(r.disturbed); i++ {
		site := r.disturbed[i]
		for _, a := range r.in[site] {
			if onShortest(distance[a.other], distance[site], length[a.link]) {
				r.disturb(a.other)
			}
		}
	}
}

// reopen forgets the distances of the disturbed sites, and opens those next to an undisturbed one.
func (r *router) reopen(distance []float64) {
	for _, site := range r.disturbed {
		least := unreachable
		for _, a := range r.out[site] {
			if through := distance[a.other] + r.length[a.link]; through < least && !r.isDisturbed[a.other] {
				least = through
			}
		}
		if distance[site] = least; least < unreachable {
			r.enqueue(site)
		}
	}
}

// settle is Dijkstra's algorithm from the open sites.
func (r *router) settle(distance []float64) {
	r.settled = r.settled[:0]
	for len(r.open) > 0 {
		site := r.dequeue(distance, 1)
		r.settled = append(r.settled, site)
		for _, a := range r.in[site] {
			if through := distance[site] + r.length[a.link]; through < distance[a.other] {
				distance[a.other] = through
				r.enqueue(a.other)
			}
		}
	}
}
