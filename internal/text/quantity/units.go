package quantity

import (
	"slices"
	"strings"
)

// Kind is what a quantity measures.
type Kind int

// The kinds, each with the unit in which it is returned.
const (
	Number    Kind = iota // no unit
	Fraction              // 0.2 for 20%
	Time                  // seconds
	Rate                  // jobs a second
	Bandwidth             // bit/s
	Size                  // bytes
)

func (k Kind) String() string {
	return [...]string{"a plain number", "a fraction", "a time", "a rate of jobs", "a bandwidth", "a size"}[k]
}

// example shows how the kind is written.
func (k Kind) example() string {
	return [...]string{
		"a number such as 2.5",
		"a fraction such as 0.2 or 20%",
		"a time such as 50ms, in ns, us, ms, s, min, h, d or week",
		"a rate such as 120/s, 90/min, 7/h or 3/d",
		"a bandwidth such as 10Gbps, in bps, kbps, Mbps, Gbps or Tbps",
		"a size such as 1500B",
	}[k]
}

// A unit is 10^power · times/over of its kind's base unit. Keeping the parts
// apart lets every spelling of one amount round to the same float.
type unit struct {
	kind        Kind
	name        string
	power       int
	times, over uint64
}

var units = spellings()

func spellings() map[string]unit {
	all := map[string]unit{}
	add := func(kind Kind, power int, times, over uint64, names ...string) {
		for _, name := range names {
			all[name] = unit{kind, names[0], power, times, over}
			all[strings.ToLower(name)] = all[name]
		}
	}
	addTime := func(power int, times uint64, names ...string) {
		add(Time, power, times, 1, names...)
		var per []string
		for _, name := range names {
			per = append(per, "/"+name)
		}
		add(Rate, -power, 1, times, per...)
	}
	addTime(-9, 1, "ns", "nanoseconds")
	addTime(-6, 1, "us", "µs", "μs", "usec", "microseconds")
	addTime(-3, 1, "ms", "msec", "millisecond", "milliseconds")
	addTime(0, 1, "s", "sec", "secs", "second", "seconds")
	addTime(0, 60, "min", "mins", "minute", "minutes")
	addTime(0, 3600, "h", "hr", "hrs", "hour", "hours")
	addTime(0, 86400, "d", "day", "days")
	addTime(0, 7*86400, "week", "weeks", "wk", "wks")
	add(Rate, 0, 1, 1, "/s", "rps", "qps", "pps", "tps", "reqps")
	add(Rate, 0, 1, 60, "/min", "rpm", "req/m", "ops/m") // as Grafana writes them; another m may be a month
	add(Rate, 0, 1, 1800, "/30min", "/halfhour", "/half-hour")
	for i, prefix := range []string{"", "k", "M", "G", "T"} {
		add(Bandwidth, 3*i, 1, 1, prefix+"bps", prefix+"bit/s", prefix+"b/s", prefix+"bits/s", prefix+"bit/sec")
	}
	add(Size, 0, 1, 1, "B", "byte", "bytes")
	add(Size, 3, 1, 1, "kB", "KB")
	add(Size, 0, 1024, 1, "KiB")
	add(Size, 0, 1, 8, "bit", "bits")
	delete(all, "b") // bits or bytes
	delete(all, "kb")
	add(Fraction, -2, 1, 1, "%", "percent")
	return all
}

// counted are the words that may stand before a rate's unit, as in 90 calls/h. Not
// just any word may, since km/h and EUR/h are no rates of jobs.
var counted = strings.Fields(`1 job request req call packet pkt op operation query queries transaction tx message msg event
	arrival contact chat email ticket case order customer patient visit user session item lot token`)

// IsCounted reports whether a word in lower case names jobs, as "calls" does.
func IsCounted(word string) bool {
	return slices.Contains(counted, word) || slices.Contains(counted, strings.TrimSuffix(word, "s"))
}

func lookup(name string) (unit, bool) {
	if u, known := units[name]; known || name == "" || countsBytes(name) {
		return u, known
	}
	if u, known := lookupWords(name); known {
		return u, true
	}
	// A small m would be a thousandth, or minutes.
	if power, isPrefix := map[byte]int{'k': 3, 'K': 3, 'M': 6}[name[0]]; isPrefix {
		if u, known := lookupWords(name[1:]); known && u.kind == Rate {
			u.name, u.power = strings.Replace(name[:1], "K", "k", 1)+u.name, u.power+power
			return u, true
		}
	}
	return unit{}, false
}

// lookupWords finds a unit in any case and spacing, with "per" for the slash.
func lookupWords(name string) (unit, bool) {
	name = strings.Replace(" "+strings.ToLower(name), " per ", "/", 1)
	name = strings.Join(strings.Fields(name), "")
	if u, known := units[name]; known {
		return u, true
	}
	what, interval, isRate := strings.Cut(name, "/")
	if !isRate || what != "" && !IsCounted(what) {
		return unit{}, false
	}
	if u, known := units["/"+interval]; known {
		return u, true
	}
	return perInterval(interval)
}

// perInterval returns the unit of one job in an interval such as 30min or 15-minute.
// Its digits are limited, so that the unit's parts stay within an int64 even in a fraction.
func perInterval(interval string) (unit, bool) {
	count, name, ok := scanDecimal(interval)
	length, known := units[strings.TrimPrefix(name, "-")]
	plausible := ok && isDigit(interval[0]) && 0 < count.whole && count.whole <= 9e9/max(length.times, 1) && -9 <= count.power && count.power <= 0
	if !plausible || !known || length.kind != Time {
		return unit{}, false
	}
	return unit{Rate, "/" + interval[:len(interval)-len(name)] + length.name, -count.power - length.power, 1, count.whole * length.times}, true
}

// portSpeeds are the short names that a link's bandwidth has, as in 100G and 10GbE.
var portSpeeds = map[string]string{
	"k": "kbps", "K": "kbps", "M": "Mbps", "Mb": "Mbps", "Mbit": "Mbps", "T": "Tbps", "Tb": "Tbps", "Tbit": "Tbps",
	"G": "Gbps", "g": "Gbps", "Gb": "Gbps", "Gbit": "Gbps", "GE": "Gbps", "GbE": "Gbps", "GigE": "Gbps",
}

// inFull completes a unit that only its kind makes clear: a port's speed, or the
// thousands of a rate in the unit named bare.
func inFull(name string, kind Kind, bare string) string {
	switch {
	case kind == Bandwidth && portSpeeds[name] != "":
		return portSpeeds[name]
	case kind == Rate && (name == "k" || name == "K") && bare == "":
		return name + "/s"
	case kind == Rate && (name == "k" || name == "K"):
		return name + bare
	}
	return name
}

// countsBytes spots MB/s and its like, which are eight times Mb/s.
func countsBytes(name string) bool {
	name = strings.ReplaceAll(name, " ", "")
	return strings.HasSuffix(name, "Bps") || strings.HasSuffix(strings.ToUpper(name), "/S") && strings.Contains(name, "B/")
}

// Unit returns the standard spelling of a unit and its kind, and false if it is
// not a unit.
func Unit(name string) (string, Kind, bool) {
	u, known := lookup(name)
	return u.name, u.kind, known
}

// UnitOf returns the standard spelling of a unit of one kind, and false if it is none.
func UnitOf(name string, kind Kind) (string, bool) {
	if kind == Bandwidth {
		name = inFull(name, kind, "")
	}
	u, known := lookup(name)
	return u.name, known && u.kind == kind
}
