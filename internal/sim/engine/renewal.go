package engine

// renewal is the source of one stream whose gaps are gamma distributed. Unlike a Poisson
// stream it has a memory, so it needs a clock of its own.
type renewal struct {
	freshDraws
	stream  Source
	gaps    gaps
	started bool
}

func (s *renewal) nextArrival(rng *random, now float64) float64 {
	if !s.started {
		s.started = true
		return now + s.gaps.first(rng)
	}
	return now + s.gaps.next(rng)
}

func (s *renewal) emit(_ *random, j *job) int32 {
	j.flow = int32(s.stream.Flow)
	return int32(s.stream.State)
}

// gaps draws the times between the arrivals of one stream.
type gaps struct {
	mean float64
	size gamma
}

func newGaps(rate, scv float64) gaps { return gaps{1 / rate, newGamma(scv)} }

func (g *gaps) next(rng *random) float64 { return g.mean * g.size.draw(rng) }

// first starts the stream in its steady state: at a uniform point of a gap that is picked
// in proportion to its length, which makes it gamma with a shape of one more. Two evenly
// spaced streams therefore do not start in step.
func (g *gaps) first(rng *random) float64 {
	scv := g.size.scv
	picked := newGamma(scv / (1 + scv))
	return g.mean * (1 + scv) * picked.draw(rng) * rng.Float64()
}
