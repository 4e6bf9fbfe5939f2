package engine

import "slices"

// mark says what a state means to one passage.
type mark struct {
	passage            int
	from, to, loopFree bool
}

// trail is one job's progress along one passage.
type trail struct {
	// starts holds the job's totals at each entry that has not reached the end yet.
	starts []totals
	// queues lists those visited since, for a loop-free passage.
	queues []int32
}

type totals struct {
	delay, wait float64
	hops        int32
}

func (t *trail) clear() { t.starts, t.queues = t.starts[:0], t.queues[:0] }

// markPassages marks the states where a passage starts or ends. A loop-free one
// also marks all that follow, since it must see every queue on the way.
func (p *Plan) markPassages() {
	for i, passage := range p.watch.Passages {
		states := slices.Concat(passage.From, passage.To)
		if passage.LoopFree {
			states = p.reachable(states)
		}
		slices.Sort(states)
		for _, s := range slices.Compact(states) {
			p.kinds[s].marks = append(p.kinds[s].marks, mark{
				passage: i, loopFree: passage.LoopFree,
				from: slices.Contains(passage.From, s), to: slices.Contains(passage.To, s),
			})
		}
	}
}

// reachable returns the given states and all that follow them.
func (n *Network) reachable(states []int) []int {
	seen := make([]bool, len(n.States))
	for i := 0; i < len(states); i++ {
		for _, m := range n.States[states[i]].Moves {
			if !seen[m.To] {
				seen[m.To] = true
				states = append(states, m.To)
			}
		}
	}
	return states
}

func (r *Replication) trailsOf(id int32) []trail {
	count := len(r.plan.watch.Passages)
	return r.trails[int(id)*count:][:count]
}

// clearTrails gives a new job an empty trail for each passage.
func (r *Replication) clearTrails(id int32) {
	for len(r.trails) < len(r.jobs)*len(r.plan.watch.Passages) {
		r.trails = append(r.trails, trail{})
	}
	trails := r.trailsOf(id)
	for i := range trails {
		trails[i].clear()
	}
}

// beginPassages runs before a visit.
func (r *Replication) beginPassages(id int32, kind *visitKind) {
	j, trails := &r.jobs[id], r.trailsOf(id)
	for _, m := range kind.marks {
		trails[m.passage].enter(m, kind.queue, j)
	}
}

// enter follows a job into a marked state. Each entry to the start counts, and a
// second visit to a queue voids the entries of a loop-free passage.
func (t *trail) enter(m mark, queue int32, j *job) {
	if slices.Contains(t.queues, queue) {
		t.clear()
	}
	if m.from {
		t.starts = append(t.starts, totals{j.delay, j.wait, j.hops})
	}
	if watchesLoops := m.loopFree && len(t.starts) > 0; watchesLoops && queue != None {
		t.queues = append(t.queues, queue)
	}
}

// endPassages runs once the length of a visit is known. A passage took what the
// job's totals have grown by since its start.
func (r *Replication) endPassages(id int32, kind *visitKind) {
	j, trails := &r.jobs[id], r.trailsOf(id)
	for _, m := range kind.marks {
		if t := &trails[m.passage]; m.to {
			for _, start := range t.starts {
				r.Tallies[r.plan.Passage(m.passage)].add(j.delay-start.delay, j.wait-start.wait, float64(j.hops-start.hops))
			}
			t.clear()
		}
	}
}
