package model

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// Limits on the size of a model.
const (
	maxResources = 1_000_000
	maxDemands   = 5_000_000 // those of scenarios included
	maxCases     = 100_000
	maxTargets   = 1_000_000
	maxBuffer    = 1_000_000
	maxName      = 1000 // bytes
	// Amounts between these can be cubed and multiplied without overflow.
	smallestAmount, largestAmount = 1e-30, 1e30

	// maxProblems bounds a list that nobody would read to its end.
	maxProblems = 1000
	// maxComparisons bounds the time spent looking for the nearest name.
	maxComparisons = 1_000_000
)

// Validate returns every fault of the network as [Problems], or nil. The place of
// each is a path of model keys, such as nodes.db.rate or targets[0].delay. It
// takes time in proportion to the size of the network, and does not change it.
func (n *Network) Validate() error {
	v := &validator{Network: n}
	if v.checkSize(); len(v.problems) > 0 {
		return v.problems
	}
	v.checkSettings()
	v.checkResources()
	v.checkFlows()
	v.checkDemands(place{section: "demands"}, n.Demands)
	v.checkScenarios()
	v.checkPlan()
	v.checkChoices()
	v.checkLogs()
	v.checkTraps()
	v.checkTransit()
	v.checkTargets()
	if v.unlisted > 0 {
		v.problems = append(v.problems, Problem{Cause: fmt.Sprintf("%d more problems are not listed", v.unlisted)})
	}
	if len(v.problems) > 0 {
		return v.problems
	}
	return nil
}

type validator struct {
	*Network
	problems    Problems
	unlisted    int
	comparisons int

	nodes, links, sites, flows names
	topology                   *siteMap
	shared                     *routing     // the network's own
	routed                     []routedFlow // numbered as flows
	demands                    []names      // one for each list of demands
	allNames                   *names       // of flows and demands, made when a message needs them
	cases                      names
}

// names numbers the distinct names of one kind of thing.
type names struct {
	kind  string
	list  []string
	index map[string]int32
}

func newNames(kind string, capacity int) names {
	return names{kind, make([]string, 0, capacity), make(map[string]int32, capacity)}
}

// add returns the name's number, and whether it is new.
func (s *names) add(name string) (int32, bool) {
	if i, known := s.index[name]; known {
		return i, false
	}
	s.index[name] = int32(len(s.list))
	s.list = append(s.list, name)
	return int32(len(s.list) - 1), true
}

func (s *names) has(name string) bool {
	_, known := s.index[name]
	return known
}

// place is a path of keys, kept in parts so that a valid model builds no text.
type place struct{ within, section, name, key string }

func (p place) at(key string) place {
	if p.key != "" {
		key = p.key + "." + key
	}
	p.key = key
	return p
}

// inside returns the place of an entry in a section that p holds.
func (p place) inside(section, name string) place {
	return place{within: p.String(), section: section, name: name}
}

func (p place) String() string {
	var parts []string
	for _, part := range [...]string{p.within, p.section, p.name, p.key} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, ".")
}

func item(list string, i int) string { return fmt.Sprintf("%s[%d]", list, i) }

func (v *validator) fail(p place, cause, remedy string) {
	if len(v.problems) >= maxProblems {
		v.unlisted++
		return
	}
	v.problems = append(v.problems, Problem{Place: p.String(), Cause: cause, Remedy: remedy})
}

// find returns the number of a name, or reports it as unknown and returns -1.
func (v *validator) find(p place, name string, among *names) int32 {
	if i, known := among.index[name]; known {
		return i
	}
	v.fail(p, fmt.Sprintf("unknown %s %s", among.kind, suggest.Quote(name)), v.nearest(name, among.kind, among.list))
	return -1
}

func (v *validator) nearest(name, kind string, known []string) string {
	if v.comparisons += len(known); v.comparisons > maxComparisons+len(known) {
		return "check the spelling"
	}
	if len(known) == 0 {
		return fmt.Sprintf("the model has no %ss", kind)
	}
	return suggest.Remedy(name, known)
}

// positive reports whether an amount is above zero, and fails if it is not.
func (v *validator) positive(p place, value float64, kind quantity.Kind) bool {
	if smallestAmount <= value && value <= largestAmount {
		return true
	}
	v.outOfRange(p, value, kind, "give a value above zero")
	return false
}

// nonNegative reports whether an amount is zero or more, and fails if it is not.
func (v *validator) nonNegative(p place, value float64, kind quantity.Kind) bool {
	if value == 0 || smallestAmount <= value && value <= largestAmount {
		return true
	}
	v.outOfRange(p, value, kind, "give zero or more")
	return false
}

func (v *validator) outOfRange(p place, value float64, kind quantity.Kind, remedy string) {
	if value > 0 || math.IsNaN(value) {
		remedy = fmt.Sprintf("give a number between %g and %g", smallestAmount, largestAmount)
	}
	v.fail(p, "cannot be "+quantity.Format(value, kind), remedy)
}

// checkName refuses what could be neither shown nor stored.
func (v *validator) checkName(p place, name string) {
	switch {
	case strings.TrimSpace(name) == "":
		v.fail(p, "a name is empty", "give it one")
	case len(name) > maxName:
		v.fail(p, fmt.Sprintf("the name %s is %d bytes long", suggest.Quote(name), len(name)), fmt.Sprintf("keep it within %d", maxName))
	default:
		v.checkText(p, name)
	}
}

func (v *validator) checkText(p place, text string) {
	if !utf8.ValidString(text) || strings.IndexByte(text, 0) >= 0 {
		v.fail(p, suggest.Quote(text)+" holds a NUL or a byte that is not UTF-8", "remove it")
	}
}

func (v *validator) checkSize() {
	demands, cases := len(v.Demands), 1
	for _, s := range v.Scenarios {
		demands += len(s.Traffic.Demands)
		for _, m := range s.Matrices {
			demands += len(m.Demands)
		}
		if cases <= maxCases { // beyond that, counting on would only take time
			cases += len(v.failures(s)) * max(1, len(s.Matrices))
		}
	}
	atMost := func(key, things string, count, limit int) {
		if count > limit {
			v.fail(place{key: key}, fmt.Sprintf("the model has %d %s, and the limit is %d", count, things, limit), "split it, or merge some of them")
		}
	}
	atMost("nodes", "nodes and links", len(v.Nodes)+len(v.Links), maxResources)
	atMost("demands", "demands, counting those of scenarios", demands, maxDemands)
	atMost("scenarios", "scenarios, counting each matrix and each cut", cases, maxCases)
	atMost("targets", "targets", len(v.Targets), maxTargets)
}

func (v *validator) checkSettings() {
	if v.Name != "" {
		v.checkName(place{key: "name"}, v.Name)
	}
	v.checkText(place{key: "description"}, v.Description)
	v.checkText(place{key: "units.cost"}, v.Units.Cost)
	if v.Units.Seconds() == 0 {
		v.fail(place{key: "units.time"}, "unknown unit of time "+suggest.Quote(v.Units.Time), "use ns, us, ms, s, min, h, d or week")
	}
	if v.Units.BitsPerSecond() == 0 {
		v.fail(place{key: "units.bandwidth"}, "unknown unit of bandwidth "+suggest.Quote(v.Units.Bandwidth), "use bps, kbps, Mbps, Gbps or Tbps")
	}
	if u := v.MaxUtilization; u != 0 && !(smallestAmount <= u && u < 1) {
		v.fail(place{key: "max_utilization"}, fmt.Sprintf("cannot be %g", u), "give a fraction above 0 and below 1, such as 0.95 or 95%")
	}
	if len(v.Nodes)+len(v.Links) == 0 {
		v.fail(place{key: "nodes"}, "the model has no nodes and no links", "add one, as in `nodes: {server: {cost: 1}}`")
	}
	if v.PacketSize != 0 {
		v.positive(place{key: "packet_size"}, v.PacketSize, quantity.Size)
	} else if len(v.Links) > 0 {
		v.fail(place{key: "packet_size"}, "links need the mean size of a packet", "add a line such as `packet_size: 1000B`")
	}
}
