package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// This file finds the unit of a bare number: in its row's column of units, its heading,
// a row of units under the header, or the title.

// unitColumn is a column that gives the unit of other cells in its row.
type unitColumn struct {
	heading Cell
	// of is the position of the one column that it is for, or 0.
	of int32
	// unit is that in its own heading, as in "Interval (min)".
	unit string
	// isPer is set where a time alone, such as "hour", is what numbers are counted in.
	isPer bool
	cell  Cell // in the row being read
}

var (
	unitHeading   = lazy.Regexp(`^(?:units?|uom|units?_of_measure(?:ment)?|per|currency|currency_code|ccy|billing|billing_(?:period|unit|cycle))$`)
	lengthHeading = lazy.Regexp(`^(?:interval|period|duration|interval_?(?:length|duration))$`)
)

// addUnitColumn takes a heading such as "Unit", "Currency" or "Latency unit". It is false for any other.
func (t *Table) addUnitColumn(c Cell, schema *Schema) bool {
	key, unit := heading(c.Text)
	u := unitColumn{heading: c, unit: unit, isPer: key == "per"}
	counts := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Count })
	subject, isOfOne := strings.CutSuffix(strings.TrimSuffix(key, "s"), "unit")
	switch {
	case isSetAside(c):
		return false
	case unitHeading().MatchString(key):
	case lengthHeading().MatchString(key) && counts >= 0 && (t.Columns[counts].Kind == quantity.Rate || !schema.OneTime):
		u.of = t.Columns[counts].At.Column
	case isOfOne:
		subject = strings.TrimSuffix(subject, "_")
		column, known := schema.named(subject)
		i := t.Find(column.Key)
		if known && i >= 0 && column.Numeric {
			u.of = t.Columns[i].At.Column
		} else if subject != "time" && subject != "bandwidth" {
			return false
		}
	default:
		return false
	}
	t.index[c.At.Column], t.unitColumns = -1, append(t.unitColumns, u)
	return true
}

var (
	basisHeading = lazy.Regexp(`(?:^|_)(?:basis|period|interval|term|frequency|timeframe|cycle)$`)
	// timeUnitWord leaves out US, Day and Min, which are as likely to be other things.
	timeUnitWord = lazy.Regexp(`^(?:ms|s|min|h|(?i:secs?|mins|hrs?|(?:milli)?seconds|minutes|hours|days|weeks))$`)
	rateAdverbs  = map[string]string{"hourly": "/h", "daily": "/d", "weekly": "/week"}
)

// addColumnOfUnits takes a column of any heading whose first cells are all units of the
// table's numbers. A word such as "day" or "yearly" may be said of anything, so it needs a
// heading such as "Basis". It is false for any other column.
func (t *Table) addColumnOfUnits(c Cell, cells []Cell) bool {
	key, unit := heading(c.Text)
	u := unitColumn{heading: c, unit: unit, isPer: basisHeading().MatchString(key)}
	if len(cells) == 0 || isSetAside(c) {
		return false
	}
	isNoTime := func(c Cell) bool { return !timeUnitWord().MatchString(c.Text) }
	if left := t.columnAt(c.At.Column - 1); left > 0 && lacksTimeUnit(t.Columns[left-1]) && !slices.ContainsFunc(cells, isNoTime) {
		u.of = c.At.Column - 1
		t.index[c.At.Column], t.unitColumns = -1, append(t.unitColumns, u)
		return true
	}
	isLength := false
	for _, u.cell = range cells {
		text := u.cell.Text
		currency, _ := money.Currency(text)
		isPlain := strings.Contains(text, "/") || strings.Contains(strings.ToLower(text), "per ") || strings.HasSuffix(strings.ToLower(text), "ps") || currency != ""
		suits := func(column Column) bool {
			if column.Kind == quantity.Bandwidth && column.Or == quantity.Rate && !strings.Contains(strings.ToLower(text), "b") {
				column.Kind = quantity.Rate
			}
			name, suits := u.unitFor(&column)
			isStated := column.Unit != "" || column.price.Period != ""
			return column.Numeric && suits && name != "" && (isPlain || u.isPer && !isStated && column.Kind != quantity.Time)
		}
		if !slices.ContainsFunc(t.Columns, suits) {
			return false
		}
		isLength = isLength || !isPlain && isDigit(text[0])
	}
	switch {
	case isLength && t.Find("time")+t.Find("date") > -2: // the step of a series
		return false
	case isLength && strings.Contains(cells[0].Text, ":"): // when, more than for how long
		return false
	case isLength:
		t.Fail(c, "the column "+suggest.Quote(c.Text)+" may or may not be the time that the table's numbers are counted in",
			"head it `"+strings.TrimSuffix("per ("+unit+")", " ()")+"` if it is, or "+asNote(c)+" to leave it out")
	}
	t.index[c.At.Column], t.unitColumns = -1, append(t.unitColumns, u)
	return true
}

// unitFor returns the standard name of the row's unit, if it is one that a column can have.
func (u *unitColumn) unitFor(column *Column) (string, bool) {
	text := strings.Trim(u.cell.Text, "()[]")
	if column.isPrice() {
		stated, others := money.ParseUnit(text)
		if len(others) > 0 { // as in a price list's "Hrs"
			stated, others = money.ParseUnit("per " + text)
			return stated.String(), len(others) == 0 && stated.Period != ""
		}
		return stated.String(), true
	}
	if name, suits := quantity.UnitOf(text, column.Kind); suits || column.Kind != quantity.Rate {
		return name, suits
	}
	if name, isAdverb := rateAdverbs[strings.ToLower(text)]; isAdverb {
		return name, true
	}
	if !u.isPer && u.of == 0 {
		return "", false
	}
	if s, isSpan := parseSpan(text); isSpan {
		text = quantity.Format(s.length().Seconds(), quantity.Time)
	}
	return quantity.UnitOf("/"+duration(text, clockUnits[u.unit])+map[bool]string{true: u.unit}[isDigits(text)], quantity.Rate)
}

func lacksTimeUnit(c Column) bool { return c.Numeric && c.Kind == quantity.Time && c.Unit == "" }

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// appliesTo reports whether the row's unit is meant for a column. One that could be
// meant for two kinds, as "per hour" could, is meant for the nearest on its left. But
// a time alone, such as "min", is for a column of times that has no unit, before any price.
func (t *Table) appliesTo(u *unitColumn, column *Column) (applies, known bool) {
	if u.of != 0 {
		_, suits := u.unitFor(column)
		return u.of == column.At.Column && suits, u.of != column.At.Column || suits
	}
	var meant *Column
	_, isTime := quantity.UnitOf(u.cell.Text, quantity.Time)
	isForTimes := isTime && !u.isPer && slices.ContainsFunc(t.Columns, lacksTimeUnit)
	for i := range t.Columns {
		other := &t.Columns[i]
		if other.At.Column == column.At.Column {
			other = column // the caller may have settled its kind
		}
		if isForTimes && other.isPrice() {
			continue
		}
		if _, suits := u.unitFor(other); suits && other.Numeric && (meant == nil || other.At.Column < u.heading.At.Column) {
			meant = other
		}
	}
	if meant == nil {
		currency, _ := money.Currency(u.cell.Text)
		return false, currency != ""
	}
	return meant.Kind == column.Kind && meant.isPrice() == column.isPrice(), true
}

// rowUnits returns the units that the row being read gives a column. It is false if
// the report says why that is not certain.
func (t *Table) rowUnits(column *Column) (names []string, ok bool) {
	if column.Kind == quantity.Number && !column.isPrice() {
		return nil, true
	}
	for i := range t.unitColumns {
		u := &t.unitColumns[i]
		if strings.Trim(u.cell.Text, "-–—") == "" {
			continue
		}
		applies, known := t.appliesTo(u, column)
		if !known && column.Unit == "" && column.price == (money.Unit{}) {
			t.Fail(u.cell, fmt.Sprintf("%s in the column %s is not a unit that %s can have", suggest.Quote(u.cell.Text), suggest.Quote(u.heading.Text), column.heading()),
				"write one such as Mbps, /h, ms or EUR/month, or head the column "+asNote(u.heading)+" to leave it out")
			return nil, false
		}
		if name, _ := u.unitFor(column); applies {
			names = append(names, name)
		}
	}
	return names, true
}

// unitOf returns the unit of a bare number, or "" where that is the model's.
func (t *Table) unitOf(c Cell, column *Column) (string, bool) {
	unit := column.Unit
	if t.unitColumns != nil {
		names, ok := t.rowUnits(column)
		if !ok {
			return "", false
		}
		for _, name := range names {
			if unit = cmp.Or(unit, name); unit != name {
				t.Fail(c, fmt.Sprintf("the table gives this number two units, %s and %s", unit, name), "keep one of the two")
				return "", false
			}
		}
	}
	if unit != "" {
		return unit, true
	}
	unit, ok := t.titleUnit(column)
	if unit == "" && ok && column.trade && !column.assumed {
		t.assumeTradeUnit(column)
	}
	return unit, ok
}

// assumeTradeUnit guards against headings that have a customary unit of their own.
// "Calls" are counted in an hour or a day, never in a second, and "AHT" is in seconds.
func (t *Table) assumeTradeUnit(column *Column) {
	column.assumed = true
	written := t.header.at(column.At.Column).Text
	a := doc.Assumption{Kind: column.Kind, Place: t.Source.Place(column.At)}
	switch {
	case column.Count && column.Kind == quantity.Rate && !t.timed:
		a.Plausible = []string{"/h", "/d", "/week"}
		a.Cause, a.Remedy = suggest.Quote(written)+" does not say in what time they are counted", fmt.Sprintf("head the column `%s per hour`, or `%[1]s per 30min`", written)
	case column.Key == "service_time":
		a.Unit, a.Plausible = "s", []string{"min"}
		a.Cause, a.Remedy = suggest.Quote(written)+" has no unit, and is usually in seconds", fmt.Sprintf("head the column `%s (s)`, or `%[1]s (min)`", written)
	default:
		return
	}
	t.report.Assume(a)
}

// unitsRow returns the units in a row such as ",,Mbps,(ms)", by position. It returns
// nil for a row that holds anything else.
func unitsRow(r row, columns []Column) map[int32]string {
	units, isUnits := map[int32]string{}, false
	for _, column := range columns {
		written := r.at(column.At.Column).Text
		text := strings.TrimPrefix(trim(strings.Trim(written, "()[]")), "in ")
		_, _, known := quantity.Unit(text)
		_, isClock := clockUnits[strings.ToLower(text)]
		stated, others := money.ParseUnit(text)
		switch isTime := column.Key == "time" || column.Key == "date"; {
		case strings.Trim(text, "-–—#") == "" || !column.Numeric && unitsLabel().MatchString(text):
		case column.Numeric && (known || isClock), column.isPrice() && len(others) == 0 && stated != money.Unit{} && !strings.ContainsAny(text, "123456789"),
			isTime && (statedOrder(text).stated || isClock || zoneIn().FindString(text) == text):
			units[column.At.Column], isUnits = text, true
		case column.Numeric && column.Kind == quantity.Number && !strings.ContainsAny(text, "0123456789"): // as "count" or "degrees"
		default:
			return nil
		}
	}
	if !isUnits {
		return nil
	}
	return units
}

var unitsLabel = lazy.Regexp(`(?i)^(?:units?|text|name|string|id):?$`)
