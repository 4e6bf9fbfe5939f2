// Package money reads prices and their units, such as $4,200 and 12 kEUR/year, and
// converts between those units where that is certain.
package money

import (
	"cmp"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/quantity"
)

// Unit is what a price says about itself. A field is empty where it says nothing.
type Unit struct {
	// Currency is a code such as EUR, or a sign that several share, such as $.
	Currency string
	// Power is 3 for thousands, 6 for millions and -2 for cents.
	Power int
	// Period is the time that is paid for, such as month.
	Period string
	// Per is what is paid for: Server, a bandwidth such as Gbps, a rate such as /s, or
	// any other word.
	Per string
}

// Server is the Per of a price for each server, agent or instance.
const Server = "server"

// codes leaves out those that are also common words or names of places, such as ALL and MAD.
// Only the first three may be in lower case, since "try" and "Mars" name no money.
var codes = strings.Fields(`USD EUR GBP JPY CNY RMB INR CHF CAD AUD NZD SGD HKD SEK NOK DKK ISK PLN CZK HUF RON BGN
	TRY RUB UAH BRL MXN ARS CLP ZAR KRW TWD THB IDR MYR VND AED SAR ILS NGN KES EGP PKR BDT LKR QAR KWD KZT`)

var currencyNames = map[string]string{
	"$": "$", "dollar": "$", "dollars": "$", "€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "pounds": "GBP", "¥": "¥", "yen": "JPY", "₹": "INR",
	"us$": "USD", "a$": "AUD", "au$": "AUD", "c$": "CAD", "ca$": "CAD", "nz$": "NZD", "hk$": "HKD", "s$": "SGD", "r$": "BRL", "kr": "kr", "zł": "PLN",
}

// signs lists the currencies that each shared sign may stand for.
var signs = map[string][]string{
	"$": {"USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN", "ARS", "CLP", "TWD"}, "¥": {"JPY", "CNY", "RMB"}, "kr": {"SEK", "NOK", "DKK", "ISK"},
}

var (
	powers = map[string]int{
		"k": 3, "thousand": 3, "thousands": 3, "000": 3, "000s": 3, "1000": 3, "1000s": 3, "x1000": 3, "tsd": 3,
		"m": 6, "mn": 6, "mio": 6, "million": 6, "millions": 6, "bn": 9, "billion": 9, "billions": 9, "cent": -2, "cents": -2, "pence": -2,
	}
	periods = map[string]string{
		"mo": "month", "mth": "month", "month": "month", "months": "month", "quarter": "quarter", "qtr": "quarter",
		"y": "year", "yr": "year", "year": "year", "years": "year", "annum": "year", "a": "year",
	}
	adverbs = map[string]string{
		"hourly": "h", "daily": "d", "weekly": "week", "monthly": "month", "quarterly": "quarter", "yearly": "year", "annual": "year", "annually": "year",
		"pa": "year", "pcm": "month",
	}
	servers = strings.Fields("server agent instance seat head fte person vm replica pod bed nurse doctor worker machine")
)

// Currency returns the currency that a word names, as EUR, € and kEUR do, and the
// power of ten of its prefix. It is empty if there is none.
func Currency(word string) (currency string, power int) {
	named := func(word string) string {
		if slices.Contains(codes, word) || slices.Contains(codes[:3], strings.ToUpper(word)) {
			return strings.ToUpper(word)
		}
		return currencyNames[strings.ToLower(word)]
	}
	if currency = named(word); currency != "" || len(word) < 2 {
		return currency, 0
	}
	// T is for tausend and tusen, as in TEUR and TSEK.
	if power, isPrefix := map[byte]int{'k': 3, 'K': 3, 'T': 3, 'M': 6, 'm': 6}[word[0]]; isPrefix && named(word[1:]) != "" {
		return named(word[1:]), power
	}
	return "", 0
}

// Period returns the standard name of a time that a price may be for, or "".
func Period(word string) string {
	if name, isTime := quantity.UnitOf(word, quantity.Time); isTime {
		return name
	}
	return periods[strings.ToLower(word)]
}

// words splits a unit. The slash inside Mbit/s or req/s stays within its word.
var words = lazy.Regexp(`(?i)[kmgt]?(?:bits?|b)/s(?:ec)?\b|(?:req(?:uest)?|job|call|op)s?/[a-z]+|p\.a\.|[a-z]{0,2}\$|[km]?[€£¥₹]|[\pL\d]+|/`)

// ParseUnit reads a text such as "kEUR/year" or "monthly, in dollars per agent". It
// also returns the words that it made nothing of.
func ParseUnit(text string) (u Unit, others []string) {
	per, all := false, words().FindAllString(text, 20)
	for i, word := range all {
		lower := strings.ToLower(word)
		currency, power := Currency(word)
		switch {
		case lower == "/" || lower == "per" || (lower == "a" || lower == "an") && i+1 < len(all) && Period(all[i+1]) != "":
			per = true
			continue
		case per && u.readPer(word):
		case u.Per != "" && u.Period == "" && Period(word) != "": // as in "per agent hour"
			u.Period = Period(word)
		case currency != "" && (u.Currency == "" || sameCurrency(u.Currency, currency)):
			u.Currency, u.Power = moreExact(u.Currency, currency), u.Power+power
		case powers[lower] != 0:
			u.Power += powers[lower]
		case u.Period == "" && (adverbs[lower] != "" || lower == "p.a."):
			u.Period = cmp.Or(adverbs[lower], "year")
		case lower != "in" && lower != "of":
			others = append(others, word)
		}
		per = false
	}
	return u, others
}

// readPer takes the word after "per", and is false if the unit has no place left for it.
func (u *Unit) readPer(word string) bool {
	lower := strings.ToLower(word)
	name, kind, known := quantity.Unit(word)
	switch period := Period(word); {
	case lower == "unit" || lower == "rate":
	case period != "" && u.Period == "":
		u.Period = period
	case period != "" || u.Per != "":
		return false
	case known && (kind == quantity.Bandwidth || kind == quantity.Rate):
		u.Per = name
	case slices.Contains(servers, strings.TrimSuffix(lower, "s")):
		u.Per = Server
	default:
		u.Per = word
	}
	return true
}

// String returns a text that ParseUnit reads as the same unit.
func (u Unit) String() string {
	text := u.Currency
	switch {
	case u.Power == -2:
		text = strings.TrimSpace(text + " cents")
	case u.Power == 3 && text != "":
		text = "k" + text
	case u.Power == 6 && text != "":
		text = "M" + text
	case u.Power > 0:
		text = strings.TrimSpace(strings.Repeat("thousands ", u.Power/3) + text)
	}
	if strings.HasPrefix(u.Per, "/") {
		text += " per job" + u.Per
	} else if u.Per != "" {
		text += "/" + u.Per
	}
	if u.Period != "" {
		text += "/" + u.Period
	}
	return text
}

// Or fills in what a unit does not say from a more general one, such as a heading's.
// Thousands do not carry over to another currency.
func (u Unit) Or(general Unit) Unit {
	if u.SameCurrency(general) {
		u.Currency, u.Power = moreExact(u.Currency, general.Currency), cmp.Or(u.Power, general.Power)
	}
	u.Period, u.Per = cmp.Or(u.Period, general.Period), cmp.Or(u.Per, general.Per)
	return u
}

// Marks returns the decimal mark that goes with the currency, or 0 if it varies.
func (u Unit) Marks() quantity.Marks {
	if slices.Contains([]string{"$", "GBP", "USD", "CAD", "AUD", "NZD", "SGD", "HKD"}, u.Currency) {
		return quantity.Point
	}
	return 0
}

// SameCurrency reports whether two units may be in one currency.
func (u Unit) SameCurrency(other Unit) bool {
	return u.Currency == "" || other.Currency == "" || sameCurrency(u.Currency, other.Currency)
}

func sameCurrency(a, b string) bool {
	return a == b || slices.Contains(signs[a], b) || slices.Contains(signs[b], a)
}

// moreExact returns the code, where one of two names of a currency is a shared sign.
func moreExact(a, b string) string {
	if a == "" || signs[a] != nil && b != "" {
		return b
	}
	return a
}
