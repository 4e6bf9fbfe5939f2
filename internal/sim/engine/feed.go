package engine

import (
	"math"
	"slices"
	"sort"
)

// Feed is a source of a replay: a log, or else a stream whose gaps are drawn.
type Feed struct {
	Flow int
	// Entries lead to the states in which its jobs start.
	Entries []Move
	Log     *Log
	// Rate and SCV are those of a stream.
	Rate, SCV float64
}

// Log is a recorded source, as one case runs it.
type Log struct {
	// Times are in nanoseconds, ascending. The replay starts at Origin.
	Times  []int64
	Origin int64
	// Speed divides the times. Passes is how often the log is played, each time Span
	// seconds of its own later. A part of a pass counts.
	Speed, Span, Passes float64
	// Spread, unless 0, moves each time to a random point of the next so many seconds.
	Spread float64
	// Work has, for each queue, the work of each job there in multiples of WorkUnit, or nil.
	Work     [][]float64
	WorkUnit float64
}

// Half returns the log of the first (0) or the second (1) half of the span.
func (l Log) Half(which int) *Log {
	l.Span /= 2
	middle := l.Origin + int64(l.Span*1e9)
	from, to := 0, sort.Search(len(l.Times), func(row int) bool { return l.Times[row] >= middle })
	if which == 1 {
		from, to, l.Origin = to, len(l.Times), middle
	}
	l.Times, l.Work = l.Times[from:to], slices.Clone(l.Work)
	for q, values := range l.Work {
		if values != nil {
			l.Work[q] = values[from:to]
		}
	}
	return &l
}

// Jobs is about how many the feed brings in a time.
func (f *Feed) Jobs(duration float64) float64 {
	if f.Log != nil {
		return float64(len(f.Log.Times)) * f.Log.Passes
	}
	return f.Rate * duration
}

// cursor runs through the jobs of a feed.
type cursor struct {
	*Feed
	entry    choice
	gaps     gaps
	duration float64

	// time is that of the present job, or +Inf after the last, and row its row in the log.
	time float64
	row  int
	// pass and unread say where the log goes on. tied holds the rest of the rows that
	// share one time as recorded, and moves how far each is spread, in ascending order.
	pass   float64
	unread int
	tied   []int
	moves  []float64
}

func newCursor(f *Feed, duration float64, rng *random) *cursor {
	var entries odds
	for _, m := range f.Entries {
		entries.add(m.To, m.Probability)
	}
	c := &cursor{Feed: f, entry: entries.choice(), duration: duration}
	if f.Log != nil {
		c.advance(rng)
	} else {
		c.gaps = newGaps(f.Rate, f.SCV)
		c.arriveAt(c.gaps.first(rng))
	}
	return c
}

func (c *cursor) arriveAt(time float64) {
	if c.time = time; time > c.duration {
		c.time = math.Inf(1)
	}
}

// advance moves on to the next job.
func (c *cursor) advance(rng *random) {
	log := c.Log
	if log == nil {
		c.arriveAt(c.time + c.gaps.next(rng))
		return
	}
	if len(c.tied) == 0 && c.unread == len(log.Times) {
		c.pass, c.unread = c.pass+1, 0
	}
	if c.pass >= log.Passes || len(log.Times) == 0 {
		c.time = math.Inf(1)
		return
	}
	var move float64
	if log.Spread == 0 {
		c.row, c.unread = c.unread, c.unread+1
	} else {
		c.row, move = c.nextSpread(rng)
	}
	recorded := c.pass*log.Span + float64(log.Times[c.row]-log.Origin)/1e9
	if pastTheEnd := c.pass > 0 && recorded > log.Passes*log.Span; pastTheEnd {
		c.time = math.Inf(1)
		return
	}
	// The last second of one pass is also the first of the next, so time must not go back.
	c.time = max(c.time, (recorded+move)/log.Speed)
}

// nextSpread returns the next row and how far it moves. Rows of one time that each move
// at random come in a random order, at the sorted moves.
func (c *cursor) nextSpread(rng *random) (row int, move float64) {
	if times := c.Log.Times; len(c.tied) == 0 {
		for first := c.unread; c.unread < len(times) && times[c.unread] == times[first]; c.unread++ {
			c.tied, c.moves = append(c.tied, c.unread), append(c.moves, c.Log.Spread*rng.Float64())
		}
		rng.Shuffle(len(c.tied), func(i, j int) { c.tied[i], c.tied[j] = c.tied[j], c.tied[i] })
		slices.Sort(c.moves)
		slices.Reverse(c.moves)
	}
	last := len(c.tied) - 1
	row, move = c.tied[last], c.moves[last]
	c.tied, c.moves = c.tied[:last], c.moves[:last]
	return row, move
}
