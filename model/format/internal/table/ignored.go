package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// This file deals with a column that the schema lacks. Leaving it out must not change
// the answer, so one that looks like something the table could have used is refused.

var (
	noteHeading = regexp.MustCompile(`^(?:notes?|comments?|remarks?)(?:$|[^a-z])`)
	// notAPrice are headings that only sound like one.
	notAPrice = regexp.MustCompile(`cent(?:er|re)|code|\bid\b|date|price list|owner`)
	timeWord  = regexp.MustCompile(`\b(?:latency|delay|rtt|duration|aht|acw|wrap|(?:handle|handling|service|talk|hold|processing|response|cycle) time)\b`)
	speedWord = regexp.MustCompile(`\b(?:capacity|bandwidth|speed|throughput)\b`)
)

// leaveOut ignores a column or refuses it, by its heading and by its first cells.
func (t *Table) leaveOut(c Cell, cells []Cell, schema *Schema) {
	t.index[c.At.Column] = -1
	key, _ := heading(c.Text)
	isNumber := func(c Cell) bool { _, ok := money.Split(c.Text); return ok || isDigit(c.Text[0]) }
	t.IgnoresText = t.IgnoresText || len(cells) > 0 && !slices.ContainsFunc(cells, isNumber) && !noteHeading.MatchString(key)
	var what string
	var keys []string
	switch {
	case noteHeading.MatchString(key):
	case schema.OneTime && looksLikeATime(key, cells):
		t.times = append(t.times, c)
		if plainTimeHeading.MatchString(key) {
			return
		}
	case slices.ContainsFunc(cells, isNumber):
		what, keys = t.couldBe(c, cells, schema)
	}
	if len(keys) == 0 {
		var all []string
		for _, f := range schema.Fields {
			all = append(all, f.Key)
		}
		t.ignore(c, suggest.Nearest(key, all))
		return
	}
	if near := suggest.Nearest(key, keys); near != "" {
		keys = []string{near}
	}
	t.Fail(c, fmt.Sprintf("the column %s looks like %s, and no key has that name, so it would not count", suggest.Quote(c.Text), what),
		fmt.Sprintf("head it %s, or `note: %s` to leave it out", strings.Join(keys[:min(len(keys), 6)], " or "), strings.Join(strings.Fields(c.Text), " ")))
}

// couldBe says what a column of numbers looks like, and which of the keys that the
// header lacks could hold that.
func (t *Table) couldBe(c Cell, cells []Cell, schema *Schema) (what string, keys []string) {
	words := strings.ToLower(wordBreaks.ReplaceAllString(camelHump.ReplaceAllString(c.Text, "$1 $2"), " "))
	hasCurrency := func(c Cell) bool {
		p, ok := money.Split(c.Text)
		return ok && p.Unit.Currency != "" || c.format != nil && c.format.currency != ""
	}
	stated, _ := money.ParseUnit(strings.ReplaceAll(c.Text, "_", " "))
	isPrice := priceWord.MatchString(words) && !notAPrice.MatchString(words) || stated.Currency != "" || slices.ContainsFunc(cells, hasCurrency)
	kind := kindOfColumn(c.Text, words, cells)
	for _, f := range schema.Fields {
		suits := isPrice && f.isPrice() || !isPrice && f.Numeric && kind == f.Kind && kind > quantity.Fraction
		if suits && t.Find(f.Key) < 0 && (isPrice || !strings.Contains(f.Key, ".")) {
			keys = append(keys, f.Key)
		}
	}
	if isPrice {
		return "a price", keys
	}
	return kind.String(), keys
}

var camelHump = regexp.MustCompile(`([a-z])([A-Z])`)

// kindOfColumn guesses what a column measures from a unit in its heading or its cells,
// or from a word of its heading. It returns Number if nothing says.
func kindOfColumn(text, words string, cells []Cell) quantity.Kind {
	_, bracketed := heading(text)
	units := []string{bracketed}
	for end, r := range text {
		if unit := strings.ReplaceAll(text[end:], "_", " "); end == 0 && len(text) > 2 || (r == ' ' || r == '_' || r == '/') && len(unit) > 2 || r == '_' {
			units = append(units, strings.TrimSpace(unit))
		}
	}
	for _, unit := range units {
		// Alone, "Day" and "Min" head other things than lengths of time.
		if _, kind, known := quantity.Unit(unit); known && (kind != quantity.Time || unit == bracketed || len(unit) < 3 || unit != text && strings.HasSuffix(unit, "s")) {
			return kind
		}
	}
	for _, c := range cells {
		if s := quantity.SplitNumber(c.Text); s.Digits != "" && len(s.Rest) > 1 {
			if _, kind, known := quantity.Unit(strings.TrimSpace(s.Rest)); known {
				return kind
			}
		}
	}
	switch {
	case timeWord.MatchString(words):
		return quantity.Time
	case speedWord.MatchString(words):
		return quantity.Bandwidth
	}
	return quantity.Number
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
	plainTimeHeading = regexp.MustCompile(`^(?:time|date|timestamp|date_?time|interval|period|hour|day|week|month|quarter|year)$`)
	timeInHeading    = regexp.MustCompile(`(?:^|_)(?:time|date|timestamp|interval|period|slot|hour|day|weekday|week|month|quarter|year|when|ts)(?:$|_)`)
	timeOfDayCell    = regexp.MustCompile(`^\d\d?:\d\d|^\d{4}-\d\d$`)
)

func looksLikeATime(key string, cells []Cell) bool {
	if plainTimeHeading.MatchString(key) || timeInHeading.MatchString(key) && !strings.Contains(key, "per_") {
		return true
	}
	return slices.ContainsFunc(cells[:min(len(cells), 3)], func(c Cell) bool {
		_, err := parseStamp(c.Text, func() dateOrder { return dateOrder{} })
		return err == nil || timeOfDayCell.MatchString(c.Text) || eitherWay.MatchString(c.Text)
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
				if !c.Numeric && !plainTimeHeading.MatchString(key) {
					source += r.at(c.At.Column).Text + "\n"
				}
			}
			when := r.at(column.At.Column)
			if first[source] = cmp.Or(first[source], when.Text); when.Text != first[source] && when.Text != "" {
				t.Fail(when, "the table has rates for more than one time", "keep one time a file, or load the series with `headroom traffic add`")
				return
			}
		}
	}
}
