package engine

// poisson is the source of any number of Poisson streams. Together they are one
// Poisson stream at the sum of their rates, in which each job belongs to a stream
// with a probability in proportion to its rate. So one exponential clock serves
// them all. It keeps no state, and replications share it.
type poisson struct {
	freshDraws
	streams       []Source
	stream        choice
	rate, meanGap float64
}

// newPoisson takes those of the streams that are Poisson.
func newPoisson(streams []Source) *poisson {
	var rates odds
	for i, s := range streams {
		if s.Burstiness == 0 {
			rates.add(i, s.Rate)
		}
	}
	p := &poisson{streams: streams, rate: rates.total, meanGap: 1 / rates.total}
	p.stream = rates.choice()
	return p
}

func (p *poisson) nextArrival(rng *random, now float64) float64 {
	return now + rng.ExpFloat64()*p.meanGap
}

func (p *poisson) emit(rng *random, j *job) int32 {
	s := &p.streams[p.stream.draw(rng)]
	j.flow = int32(s.Flow)
	return int32(s.State)
}
