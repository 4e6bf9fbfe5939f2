package quantity

import "strings"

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
		"a time such as 50ms, in ns, us, ms, s, min, h or d",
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
	add(Rate, 0, 1, 1, "/s", "rps", "qps", "pps")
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

// counted are the words that may stand before a rate's unit, as in 90 calls/h.
var counted = []string{"jobs", "requests", "req", "calls", "packets", "1"}

func lookup(name string) (unit, bool) {
	if u, known := units[name]; known {
		return u, true
	}
	if countsBytes(name) {
		return unit{}, false
	}
	name = strings.Replace(" "+strings.ToLower(name), " per ", "/", 1)
	name = strings.Join(strings.Fields(name), "")
	for _, word := range counted {
		if rest, found := strings.CutPrefix(name, word+"/"); found {
			name = "/" + rest
		}
	}
	u, known := units[name]
	return u, known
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
