package station

import (
	"math"
	"math/cmplx"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/headroom/headroom/internal/queueing/numeric"
)

// birthDeath describes a number of jobs by the ratios P(n)/P(n−1), which must not rise with n.
type birthDeath struct {
	// logRatio returns the logarithm of that ratio for n ≥ 1, and its slope.
	logRatio func(n int) Jet
	// last is the most jobs that there can be, unless endless is set. The ratio then
	// stays as it is just beyond last.
	last    int
	endless bool
}

// countTable is a JobCount that lists its probabilities. It leaves out those that underflow.
type countTable struct {
	birthDeath
	// logs[i] is log P(L = first + i), with its slope. Beyond them the probabilities fall
	// by the ratio whose logarithm is beyond.
	first  int
	logs   []Jet
	beyond Jet

	// Under the tilt, tilted holds the listed probabilities, and ratio is the one beyond them.
	tilted []float64
	ratio  float64
}

// underflow is the logarithm of a probability that counts as none.
const underflow = -700

// table lists the probabilities outwards from the mode.
func (b birthDeath) table() *countTable {
	mode := sort.Search(b.last, func(n int) bool { return b.logRatio(n+1).Value < 0 })
	t := &countTable{birthDeath: b, first: mode, logs: []Jet{{}}, beyond: Jet{Value: math.Inf(-1)}}
	for log := (Jet{}); t.first > 0 && log.Value > underflow; t.first-- {
		log = log.Plus(b.logRatio(t.first).Scaled(-1))
		t.logs = append(t.logs, log)
	}
	slices.Reverse(t.logs)
	for n, log := mode+1, (Jet{}); n <= b.last && log.Value > underflow; n++ {
		log = log.Plus(b.logRatio(n))
		t.logs = append(t.logs, log)
	}
	if b.endless && t.first+len(t.logs) > b.last {
		t.beyond = b.logRatio(b.last + 1)
	}
	total := t.logFrom(0).Scaled(-1)
	for i := range t.logs {
		t.logs[i] = t.logs[i].Plus(total)
	}
	return t
}

// logFrom returns the logarithm of the sum of the probabilities from the listed one i on.
func (t *countTable) logFrom(i int) Jet {
	last := t.logs[len(t.logs)-1]
	if i >= len(t.logs)-1 {
		if skipped := i - (len(t.logs) - 1); skipped > 0 {
			last = last.Plus(t.beyond.Scaled(float64(skipped)))
		}
		odds := 1 / math.Expm1(-t.beyond.Value)
		return last.Plus(Jet{Value: math.Log1p(odds), Slope: odds * t.beyond.Slope})
	}
	rest, largest := t.logFrom(len(t.logs)-1), math.Inf(-1)
	for _, log := range t.logs[i:] {
		largest = max(largest, log.Value)
	}
	var sum Jet
	for _, log := range append(t.logs[i:len(t.logs)-1:len(t.logs)-1], rest) {
		sum = sum.Plus(fromLog(math.Exp(log.Value-largest), log.Slope, 0))
	}
	return Jet{Value: largest + math.Log(sum.Value), Slope: sum.Slope / sum.Value}
}

func (t *countTable) Tail(k int) Tail {
	if k <= t.first {
		return Tail{}
	}
	log := t.logFrom(k - t.first)
	if possible := k <= t.last || t.endless; possible && log.Value < underflow {
		log = Jet{Value: underflow}
	}
	log.Value = min(log.Value, 0)
	return Tail{Log: log}
}

func (t *countTable) logEmpty() Jet {
	if t.first > 0 {
		return Jet{Value: -underflow}
	}
	if busy := t.Tail(1).Log; busy.Value < -1 {
		// The complement keeps the precision of a small load.
		odds := 1 / math.Expm1(-busy.Value)
		return Jet{Value: math.Log1p(odds), Slope: odds * busy.Slope}
	}
	return t.logs[0].Scaled(-1)
}

// mean returns E[L], for a table that lists all that matters.
func (t *countTable) mean() (mean float64) {
	for i, log := range t.logs {
		mean += float64(t.first+i) * math.Exp(log.Value)
	}
	return mean
}

func (t *countTable) Tilt(z Point) float64 {
	logRadius := real(z.Log)
	if t.ratio = math.Exp(t.beyond.Value + logRadius); t.ratio >= 1 {
		return math.Inf(1)
	}
	t.tilted = slices.Grow(t.tilted[:0], len(t.logs))
	for i, log := range t.logs {
		t.tilted = append(t.tilted, log.Value+float64(t.first+i)*logRadius)
	}
	largest, sum := slices.Max(t.tilted), 0.0
	for i, log := range t.tilted {
		t.tilted[i] = math.Exp(log - largest)
		sum += t.tilted[i]
	}
	sum += t.tilted[len(t.tilted)-1] * t.ratio / (1 - t.ratio)
	floats.Scale(1/sum, t.tilted)
	return largest + math.Log(sum)
}

func (t *countTable) Around(z Point) (ratio, slope complex128) {
	step, last := numeric.Turn(imag(z.Log)), len(t.logs)-1
	falling := numeric.Scaled(t.ratio, step)
	geometric := numeric.Inverse(1 - falling)
	ratio = numeric.Scaled(t.tilted[last], geometric)
	change := ratio * (complex(t.logs[last].Slope, 0) + numeric.Scaled(t.beyond.Slope, falling*geometric))
	for i := last - 1; i >= 0; i-- {
		ratio = ratio*step + complex(t.tilted[i], 0)
		change = change*step + complex(t.tilted[i]*t.logs[i].Slope, 0)
	}
	if cmplx.Abs(ratio) < 1e-100 {
		return 0, 0
	}
	return ratio * numeric.Turn(imag(z.Log)*float64(t.first)), change * numeric.Inverse(ratio)
}

// burstyCount is the number of jobs at a queue without loss whose arrivals are not Poisson.
// It takes each ratio of M/M/s to the power 1/z, for the peakedness z, which multiplies
// the variance by z as a diffusion would. While all servers are busy, the variability of
// service counts too. Every ratio falls with the rate.
func burstyCount(q Queue) *countTable {
	scv := q.Station.SCV()
	serving := 1 / q.peakedness(scv)
	waiting := serving * 2 / (1 + q.Variability(scv))
	logOffered := Jet{Value: math.Log(q.Offered()), Slope: -1}
	b := birthDeath{last: q.Servers, endless: true, logRatio: func(n int) Jet {
		ratio := logOffered.Plus(Jet{Value: -math.Log(float64(q.Busy(n)))})
		if n > q.Busy(n) {
			return ratio.Scaled(waiting)
		}
		return ratio.Scaled(serving)
	}}
	if q.Servers == Infinite {
		b.last = math.MaxInt / 2
	}
	return b.table()
}
