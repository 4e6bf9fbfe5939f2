package money

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// Price is an amount of money as written.
type Price struct {
	// Number has the exponent, if any, as its Rest.
	Number quantity.Spelling
	Unit   Unit
}

// Split takes a text such as $4,200 or "12 kEUR/year" apart. It is false if the text
// is not a number with a unit of money, or with none.
func Split(text string) (p Price, ok bool) {
	text = quantity.PlainSigns(text)
	start := strings.IndexAny(text, "0123456789")
	if start < 0 {
		return p, false
	}
	if start > 0 && text[start-1] == '.' {
		start--
	}
	before := text[:start]
	p.Number = quantity.SplitNumber(text[start:])
	if strings.Contains(before, "-") {
		p.Number.Sign = "-"
	}
	exponent, after := p.Number.CutExponent()
	p.Number.Rest = exponent
	if before == "" && after == "" {
		return p, true
	}
	// In $1.2k the k belongs to the number, and in 1.2 kEUR to the unit.
	if exponent == "" && after != "" && (len(after) == 1 || after[1] == ' ' || after[1] == '/') {
		if power := map[byte]string{'k': "e3", 'K': "e3", 'M': "e6"}[after[0]]; power != "" {
			p.Number.Rest, after = power, after[1:]
		}
	}
	var others []string
	p.Unit, others = ParseUnit(before + " " + after)
	hasStraySigns := strings.ContainsAny(before, "()<>~=%/") || strings.ContainsAny(after, "%-+*0123456789") || strings.EqualFold(strings.TrimSpace(after), "m")
	return p, len(others) == 0 && !hasStraySigns
}

// Value reads the number where no other number helps: with a decimal point, but with
// thousands after a comma for dollars and pounds, and in doubt for other currencies.
func (p Price) Value() (float64, *quantity.Error) {
	digits := p.Number.Digits
	if p.Unit.Currency != "" {
		plain, err := p.Number.Plain(p.Unit.Marks)
		if err != nil {
			return 0, err
		}
		digits = cmp.Or(plain, digits)
	}
	value, err := quantity.Parse(p.Number.Sign+digits+p.Number.Rest, quantity.Number, "")
	bad, _ := err.(*quantity.Error)
	return value, bad
}

// Ledger brings the prices of one model to one unit: that of its label, and where the
// label says nothing, that of the first price that does.
type Ledger struct {
	unit                     Unit
	currencyFrom, periodFrom string // who said so, for messages
	// hasScale is set once it is known whether prices are in ones or in thousands.
	hasScale bool
}

// NewLedger starts from a model's units.cost.
func NewLedger(label string) *Ledger {
	u, _ := ParseUnit(label)
	return &Ledger{unit: u, currencyFrom: "units.cost", periodFrom: "units.cost", hasScale: label != ""}
}

// lengths gives each period in the smallest of its family. Between families nothing
// is certain: a month is billed as 720 or 730 hours, and a day may be one shift.
var lengths = map[string]struct {
	family string
	length float64
}{
	"s": {"s", 1}, "min": {"s", 60}, "h": {"s", 3600},
	"month": {"month", 1}, "quarter": {"month", 3}, "year": {"month", 12},
}

// Convert returns a value in the unit u as one in the ledger's. It does not look at Per.
func (l *Ledger) Convert(value float64, u Unit) (float64, *quantity.Error) {
	const earlier = "an earlier price"
	if l.unit.Currency == "" && u.Currency != "" {
		l.unit.Currency, l.currencyFrom = u.Currency, earlier
	}
	if !l.hasScale && (u.Currency != "" || u.Power != 0) {
		l.unit.Power, l.hasScale = u.Power, true
	}
	if l.unit.Period == "" && u.Period != "" {
		l.unit.Period, l.periodFrom = u.Period, earlier
	}
	converted := value
	if u.Currency != "" && !sameCurrency(u.Currency, l.unit.Currency) {
		return 0, &quantity.Error{
			Cause:  fmt.Sprintf("the price is in %s, and %s in %s", u.Currency, l.currencyFrom, l.unit.Currency),
			Remedy: "exchange rates vary, so give every price in one currency, and name that in units.cost",
		}
	}
	if l.unit.Currency = moreExact(l.unit.Currency, u.Currency); u.Currency != "" || u.Power != 0 {
		converted, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'f', -1, 64)+"e"+strconv.Itoa(u.Power-l.unit.Power), 64)
	}
	if u.Period == "" || u.Period == l.unit.Period {
		return converted, nil
	}
	from, to := lengths[u.Period], lengths[l.unit.Period]
	if from.family == "" || from.family != to.family {
		return 0, &quantity.Error{
			Cause: fmt.Sprintf("the price is per %s, and %s per %s, and how many of the one are paid for in the other is not certain", u.Period, l.periodFrom, l.unit.Period),
			Remedy: fmt.Sprintf("give every price per %s, or every one per %s with `units: {cost: %s}`",
				l.unit.Period, u.Period, Unit{Currency: cmp.Or(l.unit.Currency, "cost"), Power: l.unit.Power, Period: u.Period}),
		}
	}
	return converted * to.length / from.length, nil
}

// NotAPrice is the error for a text that Split does not take.
func NotAPrice(text string) *quantity.Error {
	return &quantity.Error{Cause: suggest.Quote(text) + " is not a number, or a price with a known unit", Remedy: "write a number such as 2.5, or a price such as 1250 EUR/month"}
}
