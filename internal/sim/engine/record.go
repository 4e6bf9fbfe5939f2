package engine

import "github.com/headroom/headroom/internal/sim/stats"

// Record is what a replication has observed between Since and Now.
type Record struct {
	Since, Now float64
	// Tallies is indexed by [Subject], and Histograms as [Watch.Percentiles].
	Tallies    []Tally
	Histograms []stats.Histogram
	// Peaks counts the busy cycles of the whole network by their most jobs, where
	// the population of [All] is watched.
	Peaks stats.Levels

	// populations is indexed by Subject, as far as the last queue.
	populations []population
	peak        int
}

// Tally sums the times of one subject.
type Tally struct {
	Delay stats.Moments
	Wait  float64
	// Use sums the service times of a queue, and the hops of any other subject.
	Use    float64
	probes []probe
}

type probe struct {
	histogram *stats.Histogram
	ofWait    bool
}

func (t *Tally) add(delay, wait, use float64) {
	t.Delay.Add(delay)
	t.Wait += wait
	t.Use += use
	for _, p := range t.probes {
		if p.ofWait {
			p.histogram.Add(wait)
		} else {
			p.histogram.Add(delay)
		}
	}
}

// population follows the number of jobs present, and the time spent at each.
type population struct {
	jobs, buffer int
	since        float64
	times        stats.Levels
}

// change credits the time since the last change to the level that ends now.
func (p *population) change(now float64, by int) {
	if p.buffer > 0 {
		p.times.Add(min(p.jobs, p.buffer), now-p.since)
		p.jobs += by
		p.since = now
	}
}

func newRecord(p *Plan) Record {
	r := Record{
		Tallies:    make([]Tally, p.Passage(len(p.watch.Passages))),
		Histograms: make([]stats.Histogram, len(p.watch.Percentiles)),
	}
	for i, wanted := range p.watch.Percentiles {
		t := &r.Tallies[wanted.Subject]
		t.probes = append(t.probes, probe{&r.Histograms[i], wanted.OfWait})
	}
	if len(p.watch.Buffers) > 0 {
		r.populations = make([]population, 1+len(p.Queues))
	}
	for subject, buffer := range p.watch.Buffers {
		r.populations[subject].buffer = buffer
	}
	return r
}

// Duration is the length of the record.
func (r *Record) Duration() float64 { return r.Now - r.Since }

// Times returns the time that a subject of [Watch.Buffers] spent with each number of jobs.
func (r *Record) Times(s Subject) stats.Levels { return r.populations[s].times }

// Discard forgets what was observed so far, and centres the histograms anew.
func (r *Record) Discard(centres []float64) {
	r.Since = r.Now
	for i := range r.Tallies {
		r.Tallies[i] = Tally{probes: r.Tallies[i].probes}
	}
	for i := range r.Histograms {
		r.Histograms[i].Reset(centres[i])
	}
	for i := range r.populations {
		clear(r.populations[i].times)
	}
	clear(r.Peaks)
}

func (r *Record) advanceTo(now float64) {
	r.Now = now
	for i := range r.populations {
		r.populations[i].change(now, 0)
	}
}

// changeNetwork follows the population of the whole network, and its busy cycles.
func (r *Record) changeNetwork(now float64, by int) {
	all := &r.populations[All]
	if all.buffer == 0 {
		return
	}
	all.change(now, by)
	r.peak = max(r.peak, all.jobs)
	if all.jobs == 0 {
		r.Peaks.Add(min(r.peak, all.buffer), 1)
		r.peak = 0
	}
}
