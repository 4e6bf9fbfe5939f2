package engine

import (
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"
)

// Stream names an independent stream of random numbers.
type Stream struct {
	Seed                 uint64
	Case, Use, Replicate int
}

// random is held by value inside its owner: generators allocated side by side
// would share a cache line between cores.
type random struct {
	pcg rand.PCG
	*rand.Rand
}

// seed passes the stream's name through a cipher, so that neighbouring names give
// unrelated streams.
func (r *random) seed(s Stream) {
	var key [32]byte
	for i, word := range []uint64{s.Seed, uint64(s.Case), uint64(s.Use), uint64(s.Replicate)} {
		binary.LittleEndian.PutUint64(key[8*i:], word)
	}
	cipher := rand.NewChaCha8(key)
	r.pcg.Seed(cipher.Uint64(), cipher.Uint64())
	r.Rand = rand.New(&r.pcg)
}

// gamma is a gamma distribution, prepared for Marsaglia and Tsang's method. Gonum's sampler
// prepares it anew for each draw, which a visit has no time for.
type gamma struct{ scv, d, c float64 }

// newGamma returns the distribution with mean 1 and the given squared coefficient of variation.
func newGamma(scv float64) gamma {
	const constantBelow = 1e-24
	if scv < constantBelow {
		return gamma{}
	}
	d := 1/scv - 1.0/3
	if scv > 1 {
		d++
	}
	return gamma{scv: scv, d: d, c: 1 / math.Sqrt(9*d)}
}

// draw proposes d·(1 + c·x)³ for a normal x, and accepts it by the ratio of the
// densities. A polynomial below that ratio spares most draws the logarithms.
func (g *gamma) draw(r *random) float64 {
	switch g.scv {
	case 1:
		return r.ExpFloat64()
	case 0:
		return 1
	}
	for {
		x := r.NormFloat64()
		v := 1 + g.c*x
		if v <= 0 {
			continue
		}
		v, x = v*v*v, x*x
		u := r.Float64()
		if rejected := u > 1-0.0331*x*x && math.Log(u) > x/2+g.d*(1-v+math.Log(v)); rejected {
			continue
		}
		if g.scv > 1 {
			// A shape k below 1 is drawn as k+1, times a uniform to the power 1/k.
			v *= math.Exp(-r.ExpFloat64() * g.scv)
		}
		return g.d * v * g.scv
	}
}

// choice draws one of several outcomes in constant time, by Walker's alias method.
type choice []column

type column struct {
	// Below the threshold the first outcome is drawn, else the second.
	threshold uint64
	outcomes  [2]int32
}

// newChoice gives each outcome a column as high as its weight, with a mean height
// of 1, and fills each short column up to 1 from a tall one. A uniform point then
// picks a column, and one of at most two outcomes in it.
func newChoice(outcomes []int32, weights []float64) choice {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	c := make(choice, len(outcomes))
	heights := make([]float64, len(c))
	var short, tall []int
	file := func(i int) {
		if heights[i] < 1 {
			short = append(short, i)
		} else {
			tall = append(tall, i)
		}
	}
	for i, outcome := range outcomes {
		c[i].outcomes = [2]int32{outcome, outcome}
		heights[i] = weights[i] / total * float64(len(c))
		file(i)
	}
	for len(short) > 0 && len(tall) > 0 {
		s, t := short[len(short)-1], tall[len(tall)-1]
		short, tall = short[:len(short)-1], tall[:len(tall)-1]
		c[s].threshold = uint64(max(heights[s], 0) * (1 << 63))
		c[s].outcomes[1] = outcomes[t]
		heights[t] -= 1 - heights[s]
		file(t)
	}
	return c
}

func (c choice) draw(r *random) int32 {
	if len(c) == 1 {
		return c[0].outcomes[0]
	}
	i, rest := bits.Mul64(r.pcg.Uint64(), uint64(len(c)))
	// The sign of the difference picks the outcome without a branch to mispredict.
	return c[i].outcomes[1-(rest>>1-c[i].threshold)>>63]
}

// odds collects the outcomes of a choice.
type odds struct {
	outcomes []int32
	weights  []float64
	total    float64
}

func (o *odds) add(outcome int, weight float64) {
	if weight > 0 {
		o.outcomes, o.weights, o.total = append(o.outcomes, int32(outcome)), append(o.weights, weight), o.total+weight
	}
}

// choice returns a choice among the outcomes, or of None where there are none.
func (o *odds) choice() choice {
	if len(o.outcomes) == 0 {
		o.add(None, 1)
	}
	return newChoice(o.outcomes, o.weights)
}
