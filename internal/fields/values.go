package fields

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
)

// The methods here read single values. Each takes nil for a key that is absent,
// and then returns the zero value. After a fault each returns a stand-in, so that
// reading goes on and every fault is found.

// is reports whether a node is present and of the kind wanted.
func (d *decoder) is(n *doc.Node, kind doc.Kind) bool {
	if n == nil || n.Kind == kind {
		return n != nil
	}
	wanted := shape(n.Key, kind)
	switch {
	case n.Kind == doc.Null && n.Text != "" && kind == doc.Scalar:
		d.fail(n, "the value is missing", "give one or remove the key; a name spelt "+n.Text+" needs quotes")
	case n.Kind == doc.Null:
		d.fail(n, "the value is missing", "give "+wanted+", or remove the key")
	case n.Kind == doc.Scalar && strings.Contains(n.Text, ":"):
		d.fail(n, suggest.Quote(n.Text)+" is a single value", "put a space after each colon, and write "+wanted)
	case n.Kind == doc.Scalar:
		d.fail(n, suggest.Quote(n.Text)+" is a single value", "write "+wanted)
	default:
		d.fail(n, "this is a "+[...]string{doc.List: "list", doc.Map: "map"}[n.Kind], "write "+wanted)
	}
	return false
}

// shape says how a key's value is written.
func shape(key string, kind doc.Kind) string {
	switch kind {
	case doc.List:
		return "a list, as in " + cmp.Or(listExamples[key], "[a, b]")
	case doc.Map:
		return "a map, as in " + cmp.Or(mapExamples[key], "{key: value}")
	}
	return "a single value"
}

var (
	listExamples = map[string]string{
		"links": "[{from: A, to: B}]", "demands": "[{from: A, to: B, rate: 1Gbps}]", "transit": "[{from: a, to: b, latency: 2ms}]",
		"targets": "[{delay: 50ms}]", "options": "[{rate: 100/s, cost: 20}]", "modules": "[{rate: 10Gbps, cost: 20}]",
	}
	mapExamples = map[string]string{
		"nodes": "{web: {cost: 1}}", "arrivals": "{web: 120/s}", "routing": "{web: {db: 0.7}}", "work": "{db: 25}",
		"flows": "{sync: {rate: 1/s, path: [db]}}", "scenarios": "{peak: {scale: 1.4}}", "units": "{time: min}", "adds": "{km: 40}",
	}
)

func (d *decoder) items(n *doc.Node) []doc.Node {
	if !d.is(n, doc.List) {
		return nil
	}
	return n.Items
}

// entries returns a map's entries, without those whose key is a repeat.
func (d *decoder) entries(n *doc.Node) []doc.Node {
	if !d.is(n, doc.Map) {
		return nil
	}
	if !d.hasRepeats(n.Items) {
		return n.Items
	}
	var distinct []doc.Node
	first := map[string]*doc.Node{}
	for i := range n.Items {
		entry := &n.Items[i]
		earlier, repeated := first[entry.Key]
		if !repeated {
			first[entry.Key], distinct = entry, append(distinct, *entry)
			continue
		}
		remedy := "remove or rename one"
		if earlier.Source != entry.Source {
			remedy = "adjust what is imported with overrides"
		}
		d.Fail(entry.KeyPlace(), fmt.Sprintf("%s is repeated: it is first at %s", suggest.Quote(entry.Key), earlier.KeyPlace()), remedy)
	}
	return distinct
}

func (d *decoder) hasRepeats(entries []doc.Node) bool {
	if len(entries) > 16 {
		// Clearing takes as long as the set is large, so only one of a like size is used again.
		if size := len(d.seen); size < len(entries)/2 || size > 2*len(entries) {
			d.seen = make(map[string]struct{}, len(entries))
		}
		clear(d.seen)
		for i := range entries {
			d.seen[entries[i].Key] = struct{}{}
		}
		return len(d.seen) < len(entries)
	}
	for i := range entries {
		for j := range i {
			if entries[i].Key == entries[j].Key {
				return true
			}
		}
	}
	return false
}

// record reports whether a node is a map, and checks that its keys are among those given.
func (d *decoder) record(n *doc.Node, keys []string) bool {
	entries := d.entries(n)
	for i := range entries {
		if entry := &entries[i]; !slices.Contains(keys, entry.Key) && !d.Full() {
			d.Fail(entry.KeyPlace(), "unknown key "+suggest.Quote(entry.Key), keyRemedy(entry, keys))
		} else if entry.Key == "cv" && n.Get("scv") != nil {
			d.fail(entry, "cannot stand beside scv, which is its square", "keep one of the two")
		}
	}
	return n != nil && n.Kind == doc.Map
}

func keyRemedy(entry *doc.Node, keys []string) string {
	isOption := slices.Contains(keys, "name") && slices.Contains(keys, "servers") && !slices.Contains(keys, entry.Key)
	switch {
	case strings.HasPrefix(entry.Key, "//"):
		return "a comment starts with #, not with //"
	case entry.Key == "service_time" && isOption:
		return "an option takes the rate of one server, which is 1 over its service time: rate: 40/s for 25ms"
	case entry.Kind == doc.Null && strings.Contains(entry.Key, ":"):
		return "put a space after the colon"
	case entry.Kind == doc.Null && strings.IndexAny(entry.Key, "0123456789") == 0:
		return "a comma ends a value here, so write a decimal point and no thousands separator"
	}
	return suggest.Remedy(entry.Key, keys)
}

// required returns a map's entry, or else reports that it is missing and returns
// a stand-in about which nothing more is said.
func (d *decoder) required(n *doc.Node, key string) *doc.Node {
	if entry := n.Get(key); entry != nil {
		return entry
	}
	misspelt := func(entry doc.Node) bool { return suggest.Nearest(entry.Key, []string{key}) != "" }
	if !d.Full() && !slices.ContainsFunc(n.Items, misspelt) {
		d.Fail(n.Place(), n.Label()+key+" is missing", "add it")
	}
	d.faulty[identify(n)] = true
	return &doc.Node{}
}

func (d *decoder) text(n *doc.Node) string {
	if !d.is(n, doc.Scalar) {
		return ""
	}
	return n.Text
}

// name reads text that would be taken for an absent key if it were empty.
func (d *decoder) name(n *doc.Node) string {
	name := d.text(n)
	if n != nil && n.Kind == doc.Scalar && name == "" {
		d.fail(n, "the value is empty", "give one, or remove the key")
	}
	return name
}

// names reads a list of names, or a single one.
func (d *decoder) names(n *doc.Node) (names []string) {
	if n != nil && n.Kind == doc.Scalar {
		return []string{d.name(n)}
	}
	items := d.items(n)
	for i := range items {
		names = append(names, d.name(&items[i]))
	}
	return names
}

func itemsOf(n *doc.Node) []doc.Node {
	if n == nil || n.Kind != doc.List {
		return nil
	}
	return n.Items
}

// path reads names, of which there must be some.
func (d *decoder) path(n *doc.Node) []string {
	if i := slices.IndexFunc(itemsOf(n), func(step doc.Node) bool { return step.Kind == doc.List }); i >= 0 && n.Key == "path" {
		var steps []string
		for _, step := range n.Items {
			for _, inner := range append([]doc.Node{step}, step.Items...) {
				if inner.Kind == doc.Scalar {
					steps = append(steps, doc.Inline(&doc.Node{Text: inner.Text}))
				}
			}
		}
		d.fail(&n.Items[i], "a list inside a path would be parallel calls, which are not modelled",
			"write `path: ["+strings.Join(steps, ", ")+"]`: one call after another loads each node the same, and errs on the long side for the delay")
		d.faulty[identify(n)] = true
		return []string{""}
	}
	path := d.names(n)
	if n != nil && n.Kind == doc.List && len(path) == 0 {
		d.fail(n, "the list is empty", "name each step, or remove the key")
	}
	return path
}

// word reads one of a few words, in any letter case, and returns it as listed.
func (d *decoder) word(n *doc.Node, words ...string) string {
	if !d.is(n, doc.Scalar) {
		return ""
	}
	if i := slices.IndexFunc(words, func(w string) bool { return strings.EqualFold(w, n.Text) }); i >= 0 {
		return words[i]
	}
	d.fail(n, "unknown value "+suggest.Quote(n.Text), suggest.Remedy(n.Text, words))
	return ""
}

func (d *decoder) boolean(n *doc.Node, otherwise bool) bool {
	if !d.is(n, doc.Scalar) {
		return otherwise
	}
	switch strings.ToLower(n.Text) {
	case "true", "yes", "on", "1":
		return true
	case "false", "no", "off", "0":
		return false
	}
	d.fail(n, suggest.Quote(n.Text)+" is neither true nor false", "write one of those")
	return otherwise
}

// amount reads a quantity in SI units. Its stand-in is NaN.
func (d *decoder) amount(n *doc.Node, kind quantity.Kind) float64 {
	if n == nil {
		return 0
	}
	if !d.is(n, doc.Scalar) {
		return math.NaN()
	}
	value, err := quantity.Parse(n.Text, kind, d.bare[kind])
	if isTraffic := kind == quantity.Rate || kind == quantity.Bandwidth; isTraffic && d.changes != "" && strings.HasPrefix(n.Text, "+") {
		err = &quantity.Error{Cause: suggest.Quote(n.Text) + " looks like an increase, and a rate here replaces the model's",
			Remedy: "give the whole new rate, or multiply all traffic with scale"}
	}
	return d.checked(n, value, err, kind)
}

// factor reads what something is multiplied by, such as 1.3 or +30%.
func (d *decoder) factor(n *doc.Node) float64 {
	if !d.is(n, doc.Scalar) {
		return math.NaN()
	}
	value, err := quantity.Factor(n.Text)
	return d.checked(n, value, err, quantity.Fraction)
}

// scale reads a factor of all traffic, for a field in which zero stands for 1.
func (d *decoder) scale(n *doc.Node) float64 {
	value := d.factor(n)
	if value == 0 {
		d.fail(n, "cannot be 0", "give a value above zero")
	}
	return unless(value, 1)
}

func (d *decoder) checked(n *doc.Node, value float64, err error, kind quantity.Kind) float64 {
	bad, failed := errors.AsType[*quantity.Error](err)
	if !failed {
		return value
	}
	switch {
	case kind == quantity.Time && clockTime().MatchString(n.Text):
		bad.Cause, bad.Remedy = explainClock(n.Text)
	case kind == quantity.Rate && bad.Found == quantity.Time && n.Key == "rate" && d.settings.get("rate") == n:
		bad.Remedy = fmt.Sprintf("if one job's service takes that long, write service_time: %s; otherwise %s", n.Text, bad.Remedy)
	case kind == quantity.Rate && bad.Found == quantity.Time:
		bad.Remedy = d.rateForGap(n.Text)
	case n.Key == "service_time" && (bad.Found == quantity.Rate || bad.Found == quantity.Bandwidth):
		bad.Remedy = "write rate: " + n.Text
	case kind == quantity.Rate && bad.Found == quantity.Bandwidth:
		bad.Remedy = "only links and demands take a bandwidth, and a node counts jobs or packets, so " + bad.Remedy
	}
	d.fail(n, bad.Cause, bad.Remedy)
	return math.NaN()
}

// rateForGap is the remedy for a time between arrivals where their rate belongs. It is in
// the model's unit of time, or else in one that makes it short, or the one that was typed.
func (d *decoder) rateForGap(gap string) string {
	perSecond, err := quantity.PerSecond(gap, "")
	if err != nil {
		return "write a rate such as 120/s"
	}
	if exact := quantity.Format(perSecond, quantity.Rate); d.network.Units.Time == "" && len(exact) <= len("1234/min") {
		return fmt.Sprintf("for one job every %s, write %s", gap, exact)
	}
	typed, _, _ := quantity.Unit(strings.TrimLeft(gap, "0123456789.+ "))
	unit := cmp.Or(d.network.Units.Time, typed, "s")
	length, _ := quantity.Parse("1", quantity.Time, unit)
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(perSecond*length, 'e', 3, 64), 64)
	return fmt.Sprintf("for one job every %s, write %s/%s", gap, quantity.Format(rounded, quantity.Number), unit)
}

var clockTime = lazy.Regexp(`^(\d{1,4}):(\d\d)(?::(\d\d))?$`)

// explainClock says how to write a time such as 4:30.
func explainClock(text string) (cause, remedy string) {
	parts := clockTime().FindStringSubmatch(text)
	number := func(i int) int { n, _ := strconv.Atoi(parts[i]); return n }
	lead := 60*number(1) + number(2)
	if parts[3] != "" {
		return suggest.Quote(text) + " is a time without a unit", fmt.Sprintf("write %ds", 60*lead+number(3))
	}
	return suggest.Quote(text) + " may be minutes and seconds, or hours and minutes", fmt.Sprintf("write %ds or %[1]dmin", lead)
}

// nonZero reads a quantity for a field in which zero stands for the default.
func (d *decoder) nonZero(n *doc.Node, kind quantity.Kind, byDefault float64) float64 {
	value := d.amount(n, kind)
	if n != nil && value == 0 {
		d.fail(n, "cannot be 0", "give a value above zero")
	}
	if value == byDefault {
		return 0
	}
	return value
}

// count reads a whole number from 1.
func (d *decoder) count(n *doc.Node) int {
	if n == nil {
		return 0
	}
	if !d.is(n, doc.Scalar) {
		return 1
	}
	value, err := quantity.Parse(n.Text, quantity.Number, "")
	switch {
	case err != nil:
		d.fail(n, suggest.Quote(n.Text)+" is not a count", "write a whole number such as 4, with no unit or separator")
	case value >= 1 && value <= math.MaxInt32 && value == math.Trunc(value):
		return int(value)
	case value > math.MaxInt32:
		d.fail(n, suggest.Quote(n.Text)+" is far above the limit", "give a smaller count")
	default:
		d.fail(n, "cannot be "+n.Text, "give a whole number from 1")
	}
	return 1
}

func (d *decoder) adds(n *doc.Node) (adds []model.Amount) {
	entries := d.entries(n)
	for i := range entries {
		adds = append(adds, model.Amount{Name: entries[i].Key, Value: d.amount(&entries[i], quantity.Number)})
	}
	return adds
}
