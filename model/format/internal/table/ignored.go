package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// This file deals with a column that the schema lacks. Leaving it out must not change
// the answer, so one that looks like something the table could have used is refused.

var (
	noteHeading = lazy.Regexp(`^(?:notes?|comments?|remarks?)(?:$|[^a-z])`)
	// notAPrice are headings that only sound like one.
	notAPrice = lazy.Regexp(`cent(?:er|re)|code|\bid\b|date|price list|owner`)
	timeWord  = lazy.Regexp(`\b(?:latency|delay|rtt|duration|aht|acw|wrap|(?:handle|handling|service|talk|hold|processing|response|cycle) time)\b`)
	roundTrip = lazy.Regexp(`rtt|(?:^|_)rtd(?:_|$)|round_?trip|(?:^|_)ping`)
	speedWord = lazy.Regexp(`\b(?:capacity|bandwidth|speed|throughput)\b`)
	// observed are words for what an inventory records of a resource, and no model takes as given.
	observed = lazy.Regexp(`\b(?:p9\d|9\dth|load|traffic|usage|used|utili[sz]ation|mttr|mtbf|uptime|downtime|repair|lead time|contract|age)\b`)
)

const aPrice = "a price"

// leaveOut ignores a column or refuses it, by its heading and by its first cells.
func (t *Table) leaveOut(c Cell, cells []Cell, schema *Schema) {
	t.index[c.At.Column] = -1
	key, _ := heading(c.Text)
	isNumber := func(c Cell) bool { _, ok := money.Split(c.Text); return ok || isDigit(c.Text[0]) }
	t.IgnoresText = t.IgnoresText || len(cells) > 0 && !slices.ContainsFunc(cells, isNumber) && !noteHeading().MatchString(key)
	var what, unit string
	var keys []string
	switch {
	case isSetAside(c):
		return
	case noteHeading().MatchString(key):
		t.ignore(c, "")
		return
	case t.refusesDecisive(c, schema):
		return
	case schema.OneTime && looksLikeATime(key, cells):
		t.times = append(t.times, c)
		if plainTimeHeading().MatchString(key) {
			return
		}
	case slices.ContainsFunc(cells, isNumber):
		what, unit, keys = t.couldBe(c, cells, schema)
	}
	if len(keys) == 0 && what == aPrice && t.hasPrices() {
		t.Fail(c, "the column "+suggest.Quote(c.Text)+" looks like a further price, which would not count", "add it into the table's price, or head it "+asNote(c)+" to leave it out")
		return
	}
	if len(keys) == 0 {
		var all []string
		for _, f := range schema.Fields {
			all = append(all, f.Key)
		}
		t.ignore(c, suggest.Nearest(key, all))
		t.ignored = append(t.ignored, c)
		return
	}
	if near := suggest.Nearest(key, keys); near != "" {
		keys = []string{near}
	}
	keys = keys[:min(len(keys), 4)]
	if unit != "" { // it must survive the renaming
		unit = " (" + unit + ")"
	}
	for i := range keys {
		keys[i] = "`" + keys[i] + unit + "`"
	}
	if what == quantity.Time.String() && roundTrip().MatchString(key) {
		keys[0] += " with half of each number"
		keys = keys[:1]
	}
	t.Fail(c, fmt.Sprintf("the column %s looks like %s, and no key has that name, so it would not count", suggest.Quote(c.Text), what),
		"head it "+strings.Join(keys, " or ")+", or "+asNote(c)+" to leave it out")
}

// couldBe says what a column of numbers looks like, the unit in its heading, and which
// of the keys that the header lacks could hold that, the likeliest first.
func (t *Table) couldBe(c Cell, cells []Cell, schema *Schema) (what, unit string, keys []string) {
	words := strings.ToLower(wordBreaks().ReplaceAllString(spaced(c.Text), " "))
	hasCurrency := func(c Cell) bool {
		p, ok := money.Split(c.Text)
		return ok && p.Unit.Currency != "" || c.format != nil && c.format.currency != ""
	}
	stated, _ := money.ParseUnit(strings.ReplaceAll(c.Text, "_", " "))
	isPrice := priceWord().MatchString(words) && !notAPrice().MatchString(words) || stated.Currency != "" || slices.ContainsFunc(cells, hasCurrency)
	kind, unit := kindOfColumn(c.Text, words, cells)
	if rate, _ := schema.field("rate"); kind == quantity.Bandwidth && unit == "" && rate.Kind == quantity.Rate && words == "capacity" && !slices.ContainsFunc(t.Columns, isSpeed) {
		kind = quantity.Rate
	}
	if _, isResource := schema.field("current"); isResource && !isPrice && t.cannotMatter(kind, words) {
		return "", "", nil
	}
	for _, f := range schema.Fields {
		suits := isPrice && f.isPrice() || !isPrice && f.Numeric && kind == f.Kind && kind > quantity.Fraction
		if suits && t.Find(f.Key) < 0 && (isPrice || !strings.Contains(f.Key, ".")) {
			keys = append(keys, f.Key)
		}
	}
	likeliest := "current"
	if _, isLink := schema.field("duplex"); kind == quantity.Time && isLink {
		likeliest = "latency"
	} else if isLink && isPrice && stated.Per == "" {
		likeliest = "cost.fixed" // as a lease is
	}
	if i := slices.Index(keys, likeliest); i > 0 {
		keys = slices.Insert(slices.Delete(keys, i, i+1), 0, likeliest)
	}
	if isPrice {
		return aPrice, stated.String(), keys
	}
	return kind.String(), unit, keys
}

// cannotMatter reports whether a column of times or rates in a table of resources is only an
// observation, or says again what another column does.
func (t *Table) cannotMatter(kind quantity.Kind, words string) bool {
	if kind == quantity.Time {
		return observed().MatchString(words) && !strings.Contains(words, "service") || roundTrip().MatchString(words) && t.Find("latency") >= 0
	}
	isLoad := observed().MatchString(words) || strings.HasPrefix(words, "peak")
	return isLoad && slices.ContainsFunc(t.Columns, isSpeed) && !strings.Contains(words, "max") && !strings.Contains(words, "capacity")
}

// isSpeed reports whether a column says how fast a resource is.
func isSpeed(c Column) bool {
	return slices.Contains([]string{"rate", "service_time", "current", "current.rate", "owned"}, c.Key)
}

// kindOfColumn guesses what a column measures from a unit in its heading or its cells,
// or from a word of its heading. It returns Number if nothing says, and the heading's unit.
func kindOfColumn(text, words string, cells []Cell) (quantity.Kind, string) {
	_, bracketed := heading(text)
	units := []string{bracketed}
	for end, r := range text {
		if unit := strings.ReplaceAll(text[end:], "_", " "); end == 0 && len(text) > 2 || (r == ' ' || r == '_' || r == '/') && len(unit) > 2 || r == '_' {
			units = append(units, strings.TrimSpace(unit))
		}
	}
	for _, unit := range units {
		// Alone, "Day" and "Min" head other things than lengths of time.
		if name, kind, known := quantity.Unit(unit); known && (kind != quantity.Time || unit == bracketed || len(unit) < 3 || unit != text && strings.HasSuffix(unit, "s")) {
			return kind, name
		}
	}
	for _, c := range cells {
		if s := quantity.SplitNumber(c.Text); s.Digits != "" && len(s.Rest) > 1 {
			if _, kind, known := quantity.Unit(strings.TrimSpace(s.Rest)); known {
				return kind, ""
			}
		}
	}
	switch {
	case timeWord().MatchString(words):
		return quantity.Time, bracketed
	case speedWord().MatchString(words):
		return quantity.Bandwidth, bracketed
	}
	return quantity.Number, ""
}

// ignore leaves out a column, whose heading may be a slip for near.
func (t *Table) ignore(heading Cell, near string) {
	t.index[heading.At.Column] = -1
	remedy := ""
	if near != "" {
		remedy = fmt.Sprintf("did you mean %q?", near)
	}
	t.report.Ignore(t.Source.Place(heading.At), "the column "+suggest.Quote(heading.Text)+" is ignored", remedy)
}

var (
	plainTimeHeading = lazy.Regexp(`^(?:time|date|timestamp|date_?time|interval|period|hour|day|week|month|quarter|year)$`)
	timeInHeading    = lazy.Regexp(`(?:^|_)(?:time|date|timestamp|interval|period|slot|hour|day|weekday|week|month|quarter|year|when|ts|scenario|case|zeit|datum|stunde|jahr|heure|hora|fecha)(?:$|_)`)
	timeOfDayCell    = lazy.Regexp(`^\d\d?:\d\d|^\d{4}-\d\d$`)
)

func looksLikeATime(key string, cells []Cell) bool {
	if plainTimeHeading().MatchString(key) || timeInHeading().MatchString(key) && !strings.Contains(key, "per_") && key != "use_case" {
		return true
	}
	return slices.ContainsFunc(cells[:min(len(cells), 3)], func(c Cell) bool {
		_, err := parseStamp(c.Text, func() dateOrder { return dateOrder{} })
		return err == nil || timeOfDayCell().MatchString(c.Text) || eitherWay().MatchString(c.Text)
	})
}

// checkOneTime refuses a series, whose rows would be added up. A column such as "Busy
// hour" may differ from row to row, as long as no traffic comes twice.
func (t *Table) checkOneTime() {
	for _, column := range t.times {
		key, _ := heading(column.Text)
		first := map[string]string{}
		for r := range t.body() {
			var source string
			for _, c := range t.Columns {
				if !c.Numeric && !plainTimeHeading().MatchString(key) {
					source += r.at(c.At.Column).Text + "\n"
				}
			}
			when := r.at(column.At.Column)
			if first[source] = cmp.Or(first[source], when.Text); when.Text != first[source] && when.Text != "" {
				t.Fail(when, "the table has rates for more than one time or case, in its column "+suggest.Quote(column.Text),
					"keep one a file, and name the others in a scenario's traffic; or load a series with `headroom traffic add`")
				return
			}
		}
	}
}

// checkRepeats warns of demands that are added up though a column tells them apart. That
// is right for classes of traffic, and wrong for hours under a heading that is not known.
func (t *Table) checkRepeats(schema *Schema) {
	if _, hasDemands := schema.field("path"); !hasDemands || len(t.ignored) == 0 {
		return
	}
	seen := map[string]bool{}
	for r := range t.body() {
		var source string
		for _, c := range t.Columns {
			if !c.Numeric {
				source += r.at(c.At.Column).Text + "\n"
			}
		}
		if seen[source] {
			t.report.Warn(t.Source.Place(r.cells[0].At), "rows for the same traffic are added up, whatever the column "+suggest.Quote(t.ignored[0].Text)+
				" says; if they are for different times, keep one time a file")
			return
		}
		seen[source] = true
	}
}
