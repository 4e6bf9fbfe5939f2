package table

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

const currencies = "$€£¥₹ "

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// Quantity returns a cell of the row being read as the text of a model's value: with a
// decimal point, no thousands separators, and the unit that the table gives it. What is
// no number stays as it is. It is false if the report says why the cell is unclear.
func (t *Table) Quantity(c Cell, column *Column) (string, bool) {
	if column.Kind == quantity.Time && strings.Contains(c.Text, ":") {
		return duration(c.Text, column.afterColon), true
	}
	if column.isPrice() {
		return t.price(c, column)
	}
	s := spell(c.Text, column)
	digits, ok := t.digits(c, s, money.Unit{})
	if digits == "" {
		return c.Text, ok
	}
	text := c.Text
	if digits != s.Digits || len(s.Sign)+len(digits)+len(s.Rest) != len(text) {
		text = s.Sign + digits + s.Rest
	}
	rest := strings.TrimSpace(s.Rest)
	isBare := rest == "" || isDigit(rest[len(rest)-1]) || column.Kind == quantity.Rate && (rest == "k" || rest == "K" || rest == "M")
	if !isBare {
		return text, true
	}
	unit, ok := t.unitOf(c, column)
	return text + unit, ok
}

func spell(text string, column *Column) quantity.Spelling {
	if column.isPrice() {
		p, _ := money.Split(text)
		return p.Number
	}
	if column.Kind == quantity.Number {
		text = strings.Trim(quantity.PlainSigns(text), currencies)
	}
	return quantity.SplitNumber(text)
}

var clock = lazy.Regexp(`^(?:(\d{1,5}):([0-5]\d)|(\d{1,6})):([0-5]\d)(\.\d+)?$`)

// duration reads 1:04:30, and 4:30 where the unit of its last part is known. Any other
// text stays as it is.
func duration(text, afterColon string) string {
	parts := clock().FindStringSubmatch(text)
	switch {
	case parts != nil && parts[1] != "":
		return strconv.Itoa(3600*atoi(parts[1])+60*atoi(parts[2])+atoi(parts[4])) + parts[5] + "s"
	case parts != nil && afterColon != "":
		return strconv.Itoa(60*atoi(parts[3])+atoi(parts[4])) + parts[5] + afterColon
	}
	return text
}

// price returns a cell with all that the table says of its unit, which only the model can convert.
func (t *Table) price(c Cell, column *Column) (string, bool) {
	p, isPrice := money.Split(c.Text)
	if !isPrice {
		return c.Text, true
	}
	if c.format != nil {
		p.Unit, _ = money.ParseUnit(c.format.currency)
	}
	names, ok := t.rowUnits(column)
	for _, name := range names {
		stated, _ := money.ParseUnit(name)
		p.Unit = p.Unit.Or(stated)
	}
	p.Unit = p.Unit.Or(column.price)
	if doubt := t.title.priceDoubt; doubt != nil && (p.Unit.Currency == "" || p.Unit.Period == "" && t.title.price.Period != "") {
		t.report.Fail(t.Source.Place(doubt.at), "the table's title or note says "+suggest.Quote(doubt.written)+", which is not one unit of a price",
			"give the unit in the heading, as in `"+column.heading()+" (EUR/month)`")
		return "", false
	}
	p.Unit = p.Unit.Or(t.title.price)
	digits, clear := t.digits(c, p.Number, p.Unit)
	if digits == "" || !ok {
		return c.Text, ok && clear
	}
	if p.Unit == (money.Unit{}) {
		return p.Number.Sign + digits + p.Number.Rest, true
	}
	// An exponent shows that the point marks decimals.
	if p.Number.Rest == "" && len(digits) > 4 && digits[len(digits)-4] == '.' {
		digits += "0"
	}
	return p.Number.Sign + digits + p.Number.Rest + " " + p.Unit.String(), true
}

// digits returns those of a number with a decimal point and no separators, or "" if it
// is none. It is false if the report says why its separator is unclear.
func (t *Table) digits(c Cell, s quantity.Spelling, unit money.Unit) (string, bool) {
	if c.format != nil {
		digits, _ := s.With(".")
		return digits, true
	}
	digits, err := s.Plain(func() quantity.Marks { return t.markOf(c, s, unit) })
	if err != nil {
		t.askForMark(c, s, err.Remedy)
	}
	return digits, err == nil
}

// askForMark reports an ambiguous number. Where none in the table shows the decimal mark,
// one answer settles them all, so only the first is reported.
func (t *Table) askForMark(c Cell, s quantity.Spelling, remedy string) {
	if t.marks[0] == 0 {
		if t.askedForMark {
			return
		}
		decimals := ".0"
		if strings.Contains(s.Digits, ".") {
			decimals = ",0"
		}
		t.askedForMark, remedy = true, remedy+", or "+s.Digits+decimals+" if it does so in the whole table"
	}
	t.Fail(c, suggest.Quote(c.Text)+" is ambiguous: its separator may mark decimals or thousands, and no other number in the table settles which", remedy)
}

// markOf returns the decimal mark of a number such as 1,234, or 0 if it is not known.
// Its own column has the first say, then its currency, then the whole table.
func (t *Table) markOf(c Cell, s quantity.Spelling, unit money.Unit) quantity.Marks {
	if t.marks == nil {
		t.gatherMarks()
	}
	// Semicolons are what the countries of the decimal comma separate cells with.
	var byCurrency, byCustom quantity.Marks
	if t.separator != ';' {
		byCurrency = unit.Marks()
		if unit.Currency == "" && strings.Contains(s.Digits, ".") {
			byCustom = quantity.Point
		}
	}
	return cmp.Or(t.marks[c.At.Column], byCurrency, t.marks[0], byCustom)
}

func (t *Table) gatherMarks() {
	t.marks = map[int32]quantity.Marks{}
	for r := range t.body() {
		for _, c := range r.cells {
			if i := t.columnAt(c.At.Column); i > 0 && t.Columns[i-1].Numeric && c.format == nil && strings.ContainsAny(c.Text, ".,") {
				proven := spell(c.Text, &t.Columns[i-1]).Proves()
				t.marks[c.At.Column] |= proven
				t.marks[0] |= proven
			}
		}
	}
}
