package stats

import (
	"math"
	"sort"
)

// Levels holds a weight for each number of jobs: the time spent with so many, or
// the number of busy cycles that peaked there.
type Levels []float64

// Add adds weight to a level.
func (l *Levels) Add(level int, weight float64) {
	for level >= len(*l) {
		*l = append(*l, 0)
	}
	(*l)[level] += weight
}

func (l Levels) from(level int) float64 {
	sum := 0.0
	for _, weight := range l[min(level, len(l)):] {
		sum += weight
	}
	return sum
}

// ShareFrom returns the share of the weight at or above a level, or NaN if there is none.
func (l Levels) ShareFrom(level int) float64 { return l.from(level) / l.from(0) }

// Tail is the estimated share of the weight at or above some level.
type Tail struct {
	Estimate
	// Where the estimate is scarce, Reached is the share at the highest level seen
	// often enough, and Guess extrapolates from there. Guess serves to plan the
	// run's length, and is never a result.
	Reached, Guess float64
}

// TailOf estimates the share of the weight at or above level. Where that was seen
// too seldom, the share at a lower level bounds it from above.
func TailOf(series func(replication int) Levels, level int) Tail {
	share := func(k int) Estimate {
		return Ratio(func(r int) (float64, float64) { return series(r).from(k), series(r).from(0) }).AtMost(1)
	}
	highest := sort.Search(level+1, func(k int) bool {
		return !Seen(func(r int) bool { return series(r).from(k) > 0 })
	}) - 1
	if highest < 0 {
		return Tail{Estimate: Unknown().AtMost(1)}
	}
	reached := share(highest)
	if highest == level {
		return Tail{Estimate: reached}
	}
	own := share(level)
	tail := Tail{Estimate: Estimate{Value: own.Value, Low: own.Low, High: reached.High, Scarce: true}, Reached: reached.Value}
	tail.Guess = tail.Reached
	if lower := highest / 2; lower < highest {
		decay := tail.Reached / share(lower).Value
		tail.Guess *= math.Pow(decay, float64(level-highest)/float64(highest-lower))
	}
	return tail
}
