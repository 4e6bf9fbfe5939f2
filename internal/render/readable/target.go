package readable

import (
	"strings"

	"github.com/headroom/headroom/model"
)

// Timed reports whether a metric is a time. The others are shares.
func Timed(m model.Metric) bool { return m == model.Delay || m == model.Wait || m == model.Jitter }

// Metric writes a value of a target's metric.
func (u Units) Metric(m model.Metric, v float64, r Rounding) string {
	switch m {
	case model.Overflow:
		return r.Number(v)
	case model.Utilization, model.Loss, model.WaitProbability:
		return r.Percent(v)
	}
	return u.Time(v, r)
}

// limits are rounded down, so that a figure which misses one reads above it.
var limits = AtMost

// Limit writes a target's limit.
func (u Units) Limit(t model.Target) string { return u.Metric(t.Metric, t.Limit, limits) }

// Against writes a figure that stands beside its limit. It takes as many digits
// as keep it on the right side: a miss never reads as the limit or less.
func (u Units) Against(m model.Metric, v, limit float64) string {
	const tolerance = 1e-9
	// shown is x as a reader sees it.
	shown := func(x float64, r Rounding) float64 {
		size := 1.0
		if Timed(m) {
			size = u.timeUnit(x).size
		}
		return r.Round(x/size) * size
	}
	above, line := v > limit*(1+tolerance), shown(limit, limits)
	if !above {
		v = min(v, line)
	}
	r := Figure
	for r.Digits < 12 && (shown(v, r) > line*(1+noise)) != above {
		r.Digits++
	}
	return u.Metric(m, v, r)
}

// Target says what a target limits: "mean delay of each flow".
func (u Units) Target(t model.Target) string {
	text := u.Measure(t) + " " + subject(t)
	if len(t.Scenarios) > 0 {
		text += " (" + List(t.Scenarios, 3) + " only)"
	}
	return text
}

// Measure names what a target limits, without its subject: "p80 wait".
func (u Units) Measure(t model.Target) string {
	switch {
	case t.Metric == model.Overflow && t.PerBusyCycle:
		return "chance that a busy cycle reaches " + Count(t.Buffer, u.item)
	case t.Metric == model.Overflow:
		return "chance of " + Whole(t.Buffer) + "+ " + u.item + "s"
	case t.Metric == model.WaitProbability:
		return "chance of waiting"
	case t.Metric == model.Jitter || t.Metric == model.Utilization || t.Metric == model.Loss:
		return string(t.Metric)
	case t.Percentile > 0:
		return "p" + Rounding{Digits: 10}.Number(t.Percentile) + " " + string(t.Metric)
	}
	return "mean " + string(t.Metric)
}

func subject(t model.Target) string {
	at := "at "
	if t.Metric == model.Utilization {
		at = "of "
	}
	switch {
	case t.From != "":
		text := "from " + Name(t.From) + " to " + Name(t.To)
		if t.Flow != "" {
			text += " for " + Matching("flow", t.Flow)
		}
		if t.LoopFree {
			text += ", loop-free"
		}
		return text
	case t.Flow != "":
		return "of " + Matching("flow", t.Flow)
	case t.Node != "":
		return at + Matching("node", t.Node)
	case t.Link != "":
		return at + Matching("link", t.Link)
	case t.Metric == model.Overflow:
		return "in the network"
	}
	return "of all traffic"
}

// Matching says what a pattern stands for: "each node", or one name.
func Matching(noun, pattern string) string {
	switch {
	case pattern == "*":
		return "each " + noun
	case strings.Contains(pattern, "*"):
		return "each " + noun + " " + Name(pattern)
	}
	return Name(pattern)
}
