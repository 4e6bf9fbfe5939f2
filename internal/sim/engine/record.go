package engine

import (
	"math"

	"github.com/headroom/headroom/internal/sim/stats"
)

// Record is what a replication has observed between Since and Now.
type Record struct {
	Since, Now float64
	// Tallies is indexed by [Subject], and Histograms and Within as [Watch.Percentiles].
	Tallies    []Tally
	Histograms []stats.Histogram
	// Within counts the jobs that were served within each [Percentile.Limit].
	Within []float64
	// Peaks counts the busy cycles of the whole network by their most jobs, where
	// the population of [All] is watched.
	Peaks stats.Levels

	// populations is indexed by Subject, as far as the last queue.
	populations []population
	peak        int
}

// Tally sums the times of one subject's jobs that were served, and counts the others.
type Tally struct {
	Delay stats.Moments
	Wait  float64
	// Use sums the service times of a queue, and the hops of any other subject.
	Use float64
	// Lost counts the jobs that were turned away or gave up. At a queue, WaitOfLost
	// sums the time that they spent there.
	Lost, WaitOfLost float64
	// Delayed counts the jobs that found all of a queue's servers busy, lost ones included.
	Delayed int64
	probes  []probe
	// kept, in a replay, gets each time.
	kept *Observed
}

// Offered counts the jobs that were served or lost.
func (t *Tally) Offered() float64 { return t.Delay.Count + t.Lost }

type probe struct {
	histogram *stats.Histogram
	ofWait    bool
	limit     float64
	within    *float64
}

func (t *Tally) add(delay, wait, use float64) {
	t.Delay.Add(delay)
	t.Wait += wait
	t.Use += use
	if t.kept != nil {
		t.kept.keep(delay, wait)
	}
	for _, p := range t.probes {
		time := delay
		if p.ofWait {
			time = wait
		}
		p.histogram.Add(time)
		if time <= p.limit {
			*p.within++
		}
	}
}

// addLost counts a job that is late for every percentile.
func (t *Tally) addLost() {
	t.Lost++
	if t.kept != nil {
		t.kept.keep(math.Inf(1), math.Inf(1))
	}
	for _, p := range t.probes {
		p.histogram.AddEndless()
	}
}

// population follows the number of jobs present at each replica, and the time that
// they all spend at each number. The whole network counts as one replica.
type population struct {
	buffer   int
	replicas []level
	times    stats.Levels
}

type level struct {
	jobs  int
	since float64
}

// change credits the time since the last change to the level that ends now.
func (p *population) change(replica int32, now float64, by int) {
	if p.buffer > 0 {
		l := &p.replicas[replica]
		p.times.Add(min(l.jobs, p.buffer), now-l.since)
		l.jobs += by
		l.since = now
	}
}

func newRecord(p *Plan) Record {
	r := Record{
		Tallies:    make([]Tally, p.Passage(len(p.watch.Passages))),
		Histograms: make([]stats.Histogram, len(p.watch.Percentiles)),
		Within:     make([]float64, len(p.watch.Percentiles)),
	}
	for i, wanted := range p.watch.Percentiles {
		t := &r.Tallies[wanted.Subject]
		t.probes = append(t.probes, probe{&r.Histograms[i], wanted.OfWait, wanted.Limit, &r.Within[i]})
	}
	if len(p.watch.Buffers) > 0 {
		r.populations = make([]population, 1+len(p.Queues))
	}
	for subject, buffer := range p.watch.Buffers {
		replicas := 1
		if subject != All {
			replicas = max(p.Queues[subject-p.Queue(0)].Replicas, 1)
		}
		r.populations[subject] = population{buffer: buffer, replicas: make([]level, replicas)}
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
	clear(r.Within)
	clear(r.Peaks)
}

func (r *Record) advanceTo(now float64) {
	r.Now = now
	for i := range r.populations {
		for replica := range r.populations[i].replicas {
			r.populations[i].change(int32(replica), now, 0)
		}
	}
}

// changeNetwork follows the population of the whole network, and its busy cycles.
func (r *Record) changeNetwork(now float64, by int) {
	all := &r.populations[All]
	if all.buffer == 0 {
		return
	}
	all.change(0, now, by)
	jobs := all.replicas[0].jobs
	r.peak = max(r.peak, jobs)
	if jobs == 0 {
		r.Peaks.Add(min(r.peak, all.buffer), 1)
		r.peak = 0
	}
}
