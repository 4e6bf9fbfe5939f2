package readable

import (
	"math"
	"slices"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/model"
)

type unit struct {
	name string
	size float64
}

var (
	times   = []unit{{"ns", 1e-9}, {"µs", 1e-6}, {"ms", 1e-3}, {"s", 1}, {"min", 60}, {"h", 3600}, {"d", 86400}}
	periods = times[3:]
	// week is only for models that count in it.
	week       = unit{"week", 604800}
	bandwidths = []unit{{"bps", 1}, {"kbps", 1e3}, {"Mbps", 1e6}, {"Gbps", 1e9}, {"Tbps", 1e12}}
)

// IsUnit reports whether word is a unit of time or bandwidth.
func IsUnit(word string) bool {
	named := func(u unit) bool { return u.name == word }
	return named(week) || slices.ContainsFunc(times, named) || slices.ContainsFunc(bandwidths, named)
}

// Units writes SI figures for the readers of one model: in its own units where
// that gives a handy number, and otherwise in the unit that does.
type Units struct {
	stated model.Units
	// period is one for the whole model, so that rates of jobs can be compared.
	period unit
	// item names what queues: a job or a packet.
	item string
}

// UnitsOf returns the units for n.
func UnitsOf(n *model.Network) Units {
	u := unitsOf(n)
	if n.Plan != nil {
		u.stated.Cost = perTime().ReplaceAllString(u.stated.Cost, "")
	}
	return u
}

// perTime is the end of a label that a plan's costs lack: they are amounts, even where prices
// are per hour. The store's view version_totals has the same rule.
var perTime = lazy.Regexp(`(?i)\s*(/|\bper\b).*`)

func unitsOf(n *model.Network) Units {
	u := Units{stated: n.Units, period: periods[0], item: "job"}
	if len(n.Links) > 0 {
		u.item = "packet"
	}
	if i := slices.IndexFunc(periods, func(p unit) bool { return p.name == n.Units.Time }); i > 0 {
		u.period = periods[i]
	} else if n.Units.Time == week.name {
		u.period = week
	} else {
		u.period = handyPeriod(n)
	}
	return u
}

// handyPeriod returns the period in which a model's arrivals were most likely
// typed, or else the shortest in which a job arrives.
func handyPeriod(n *model.Network) unit {
	total := Arrivals(n)
	if total == 0 || total >= 10 ||
		everyArrival(n, func(rate float64) bool { return isShort(rate, 4) && (rate >= 0.1 || total >= 1) }) {
		return periods[0]
	}
	for _, p := range periods[1:] {
		if everyArrival(n, func(rate float64) bool {
			count := rate * p.size
			return count < 1e5 && math.Abs(count-math.Round(count)) <= noise*count
		}) {
			return p
		}
	}
	for _, p := range periods {
		if total*p.size >= 1 {
			return p
		}
	}
	return periods[len(periods)-1]
}

// everyArrival reports whether each rate at which jobs enter n passes a test.
func everyArrival(n *model.Network, passes func(rate float64) bool) bool {
	fails := func(a model.Arrival) bool { return a.Rate > 0 && !passes(a.Rate) }
	return !slices.ContainsFunc(n.AllFlows(), func(f model.Flow) bool {
		return fails(model.Arrival{Rate: f.Rate}) || slices.ContainsFunc(f.Arrivals, fails)
	})
}

// Arrivals is the rate at which jobs enter n, over all its flows.
func Arrivals(n *model.Network) float64 {
	total := 0.0
	for _, flow := range n.AllFlows() {
		total += flow.Rate
		for _, arrival := range flow.Arrivals {
			total += arrival.Rate
		}
	}
	return total
}

// Item names what queues in the model: "job" or "packet".
func (u Units) Item() string { return u.item }

// Period names the time that rates of jobs are given for: "a second".
func (u Units) Period() string {
	return map[string]string{"s": "a second", "min": "a minute", "h": "an hour", "d": "a day", "week": "a week"}[u.period.name]
}

// Time writes seconds.
func (u Units) Time(seconds float64, r Rounding) string {
	return u.timeUnit(seconds).write(seconds, r)
}

func (u Units) timeUnit(seconds float64) unit {
	if u.stated.Time == week.name && (seconds == 0 || math.Abs(seconds) >= week.size) {
		return week
	}
	// 90 s and 36 h read better than 1.5 min and 1.5 d.
	return pick(times, seconds, u.stated.Time, func(next unit) float64 {
		if next.size > 1 {
			return 2
		}
		return 1
	})
}

// Bandwidth writes bit/s.
func (u Units) Bandwidth(bits float64, r Rounding) string {
	return pick(bandwidths, bits, u.stated.Bandwidth, func(unit) float64 { return 1 }).write(bits, r)
}

// JobRate writes jobs a second.
func (u Units) JobRate(rate float64, r Rounding) string {
	return r.Number(rate*u.period.size) + "/" + u.period.name
}

// Rate writes the rate of a link or demand, or else that of a node or flow.
func (u Units) Rate(rate float64, link bool, r Rounding) string {
	if link {
		return u.Bandwidth(rate, r)
	}
	return u.JobRate(rate, r)
}

// Cost writes money with the model's label.
func (u Units) Cost(v float64) string {
	if u.stated.Cost == "" {
		return Money(v)
	}
	return Money(v) + " " + Name(u.stated.Cost)
}

// CostLabel is the unit of costs, or "".
func (u Units) CostLabel() string { return u.stated.Cost }

// CostTitle heads a column of costs with the model's label.
func (u Units) CostTitle(title string) string {
	if u.stated.Cost == "" {
		return title
	}
	return title + " (" + Clip(u.stated.Cost, 24) + ")"
}

// pick keeps the stated unit where v is handy in it. Otherwise it takes the
// largest of which v holds at least the given number.
func pick(units []unit, v float64, stated string, least func(unit) float64) unit {
	v = math.Abs(v)
	if stated == "us" {
		stated = "µs"
	}
	best := units[0]
	for _, candidate := range units {
		count := v / candidate.size
		if candidate.name == stated && (v == 0 || count >= 0.1 && count < 1000) {
			return candidate
		}
		if count >= least(candidate)*(1-5e-4) || v == 0 && candidate.size == 1 {
			best = candidate
		}
	}
	return best
}

func (u unit) write(v float64, r Rounding) string { return r.Number(v/u.size) + " " + u.name }
