package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// This file says which column one heading stands for, and in what unit.

var (
	bracketedUnit = lazy.Regexp(`^(.*?)\s*[(\[]\s*(?:in\s+)?([^()\[\]]*?)\s*[)\]]$`)
	wordBreaks    = lazy.Regexp(`[\s\x{a0}_-]+`)
)

// heading splits a header's text into a key, in lower case with underscores, and
// the unit in brackets after it.
func heading(text string) (key, unit string) {
	text = strings.Trim(strings.Join(strings.Fields(width.Fold.String(text)), " "), "#*: ")
	if parts := bracketedUnit().FindStringSubmatch(text); parts != nil {
		text, unit = parts[1], parts[2]
	}
	return wordBreaks().ReplaceAllString(strings.ToLower(text), "_"), unit
}

// countHeadings name a number of jobs, which is a rate only with the time it was counted in.
var countHeadings = strings.Fields("calls volume count requests contacts offered calls_offered offered_calls contacts_offered call_volume nco " +
	"contact_volume incoming_contact_volume")

// tradeHeading lists the words that planners' tools have for a key. Such a word may
// mean something else, so it counts only where no column has the key's own name, and
// the table needs that key or would be misread without it.
type tradeHeading struct {
	key      string
	optional bool
	words    []string
}

var tradeHeadings = []tradeHeading{
	{"from", false, strings.Fields("source src origin a_end a_side a_site site_a a_node node_a from_site source_site from_node source_node ingress")},
	{"to", false, strings.Fields("destination dest dst target z_end b_end z_side b_side z_site b_site site_z site_b z_node b_node node_z node_b " +
		"to_site destination_site to_node destination_node egress")},
	{"rate", false, append(strings.Fields("traffic demand load throughput bandwidth arrivals arrival_rate request_rate value"), countHeadings...)},
	{"node", false, strings.Fields("service queue skill station service_name queue_name skill_name")},
	{"name", false, strings.Fields("service queue skill station service_name queue_name skill_name resource location city pop")},
	{"series", false, strings.Fields("metric series_name")},
	{"probability", false, strings.Fields("share")},
	{"time", true, strings.Fields("interval interval_start start start_time time_interval time_of_day slot hour")},
	{"end", true, strings.Fields("interval_end end_time until")},
	{"date", false, strings.Fields("day")},
	{"cost", true, strings.Fields("price")},
	{"service_time", true, strings.Fields("aht handle_time handling_time average_handle_time avg_handle_time average_handling_time avg_handling_time avg_handle")},
	{"weight", true, strings.Fields("metric igp_metric ospf_metric isis_metric igp_cost ospf_cost")},
	{"risks", true, strings.Fields("srlg srlgs shared_risks")},
	{"latitude", true, strings.Fields("lat")},
	{"longitude", true, strings.Fields("lon lng long")},
}

func (s *Schema) field(key string) (Field, bool) {
	if alias := cmp.Or(s.Aliases[key], s.Aliases[strings.ReplaceAll(key, "_", "")]); alias != "" {
		key = alias
	}
	if i := slices.IndexFunc(s.Fields, func(f Field) bool { return sameWords(f.Key, key) }); i >= 0 {
		return s.Fields[i], true
	}
	return Field{}, false
}

// named returns the column that a key names, by its own name or by one of the trade.
func (s *Schema) named(key string) (Column, bool) {
	if s.Forecast {
		key = withoutForecastWord(key)
	}
	if f, known := s.field(key); known {
		return Column{Field: f}, true
	}
	isKey := func(word string) bool { return sameWords(word, key) }
	for _, h := range tradeHeadings {
		if !slices.ContainsFunc(h.words, isKey) {
			continue
		}
		if i := slices.IndexFunc(s.Fields, func(f Field) bool { return f.Key == h.key }); i >= 0 && (h.optional || s.needs(h.key)) {
			return Column{Field: s.Fields[i], Count: slices.ContainsFunc(countHeadings, isKey), trade: true, optional: h.optional}, true
		}
	}
	return Column{}, false
}

func (s *Schema) needs(key string) bool {
	return slices.ContainsFunc(s.Required, func(keys []string) bool { return slices.Contains(keys, key) })
}

// sameWords compares keys without their dots and underscores, so that the headings
// "Cost per server" and "ServiceTime" are cost.per_server and service_time.
func sameWords(a, b string) bool {
	for a != "" && b != "" {
		switch {
		case a[0] == b[0]:
			a, b = a[1:], b[1:]
		case a[0] == '.' || a[0] == '_':
			a = a[1:]
		case b[0] == '.' || b[0] == '_':
			b = b[1:]
		default:
			return false
		}
	}
	return a == b
}

// column returns the column that a cell of a header stands for.
func (s *Schema) column(c Cell) (column Column, known bool) {
	isNumber := strings.Trim(c.Text, "0123456789.,;") == "" // as most cells are, and only a series' name
	if len(c.Text) > 200 || isSetAside(c) || isNumber && s.Series == nil {
		return Column{}, false
	}
	key, unit := heading(c.Text)
	column, known = s.named(key)
	column.Unit = unit
	switch {
	case s.Series != nil && (!known || column.trade) && s.refers(c.Text):
		column, known = Column{Field: *s.Series, Series: c.Text}, true
	case s.Series != nil && !known:
		column, known = s.seriesWithUnit(c.Text, unit)
	case known:
	case strings.HasPrefix(key, "adds."): // the rest is a name, to be kept as typed
		_, name, _ := strings.Cut(c.Text, ".")
		column = Column{}
		column.Field, known = s.field("adds")
		column.Key += "." + trim(name)
	case priceWord().MatchString(spaced(c.Text)) || s.needs("cost") && hourlyRate().MatchString(c.Text):
		column, known = s.priceColumn(c.Text)
	default:
		column, known = s.columnWithUnit(c.Text)
	}
	if known && column.Key == "cost" {
		if stated, _ := money.ParseUnit(column.Unit); stated.Per == money.Server {
			if f, has := s.field("cost.per_server"); has {
				column.Field = f
			}
		}
	}
	column.At = c.At
	return column, known
}

// seriesWithUnit reads a heading such as "web (req/s)".
func (s *Schema) seriesWithUnit(text, unit string) (Column, bool) {
	if parts := bracketedUnit().FindStringSubmatch(text); parts != nil && s.refers(parts[1]) {
		return Column{Field: *s.Series, Series: parts[1], Unit: unit}, true
	}
	return s.columnWithUnit(text)
}

var priceWord = lazy.Regexp(`(?i)\b(?:costs?|prices?|pricing|fees?|charges?|tariffs?|wages?|salary|salaries|pay|rent|rental|lease|spend|budget|mrc|nrc|capex|opex)\b`)

var (
	hourlyRate      = lazy.Regexp(`(?i)\b(?:hourly|monthly) rate$`)
	notTheListPrice = lazy.Regexp(`\d|\b(?:nrc|capex|set ?up|one|once|install\w*|upfront|budget|spend)\b`)
	camelHump       = lazy.Regexp(`\b([A-Za-z]?[a-z]{2,})([A-Z])|(Per)([A-Z])`)
)

// spaced parts the words of a heading such as PricePerUnit or cost_usd.
func spaced(text string) string {
	for range 2 { // a hump ends one word and starts the next
		text = camelHump().ReplaceAllString(strings.ReplaceAll(text, "_", " "), "$1$3 $2$4")
	}
	return text
}

// priceColumn reads a heading that has the unit of a price among its words, as do
// "Monthly price", cost_usd and "Cost per agent per hour".
func (s *Schema) priceColumn(text string) (Column, bool) {
	stated, others := money.ParseUnit(spaced(text))
	words := strings.ToLower(strings.Join(others, " "))
	key := map[string]string{
		"cost": "cost", "costs": "cost", "price": "cost", "prices": "cost", "unit price": "cost", "unit cost": "cost", "list price": "cost",
		"fixed cost": "cost.fixed", "fixed price": "cost.fixed", "cost fixed": "cost.fixed",
	}[words]
	// A price list has one price that counts, whatever its vendor calls it.
	if s.needs("cost") && !notAPrice().MatchString(words) && !notTheListPrice().MatchString(words) && !slices.ContainsFunc(others, changesAPrice) {
		if key = "cost"; strings.Contains(words, "mrc") {
			stated.Period = cmp.Or(stated.Period, "month")
		}
	}
	f, known := s.field(key)
	return Column{Field: f, Unit: stated.String(), trade: true, optional: true}, known
}

// columnWithUnit reads a heading that ends in a unit without brackets, as do
// latency_ms, "Rate per hour" and rate/h, or that is the unit of a rate, as Mbps is.
func (s *Schema) columnWithUnit(text string) (Column, bool) {
	for end, r := range text {
		if end == 0 || r != ' ' && r != '_' && r != '/' {
			continue
		}
		unit := strings.TrimSpace(strings.ReplaceAll(text[end:], "_", " "))
		_, kind, isUnit := quantity.Unit(unit)
		isLayout := statedOrder(unit).stated || strings.EqualFold(unit, "UTC")
		if !isUnit && !isLayout {
			continue
		}
		key, _ := heading(strings.TrimSuffix(text[:end], " in"))
		column, known := s.named(key)
		if column.Unit = unit; known && isLayout != column.Numeric && (isLayout || kind != quantity.Rate || column.Kind != quantity.Number) {
			return column, true
		}
	}
	key, unit := heading(text)
	if adverb, rest, _ := strings.Cut(key, "_"); rateAdverbs[adverb] != "" && unit == "" { // as in "Hourly calls"
		column, known := s.named(rest)
		column.Unit = rateAdverbs[adverb]
		return column, known && (column.Kind == quantity.Rate || column.Or == quantity.Rate)
	}
	if key != "" {
		unit = strings.ReplaceAll(text, "_", " ")
	}
	f, known := s.field("rate")
	_, isRate := f.unit(unit)
	return Column{Field: f, Unit: unit, trade: true}, known && isRate && len(unit) > 2 && s.needs("rate")
}

// unit returns the standard spelling of a unit, and false if it does not suit the field.
func (f Field) unit(text string) (string, bool) {
	if name, suits := quantity.UnitOf(text, f.Kind); suits {
		return name, true
	}
	return quantity.UnitOf(text, f.Or)
}

// isPrice reports whether the field holds money.
func (f Field) isPrice() bool {
	if !f.Numeric || f.Kind != quantity.Number || strings.HasPrefix(f.Key, "adds.") {
		return false
	}
	last := f.Key[strings.LastIndexByte(f.Key, '.')+1:]
	return last == "cost" || last != "exponent" && strings.HasSuffix(f.Key, "cost."+last)
}

// clockUnits gives, for a heading such as "AHT (mm:ss)", the unit of what follows the colon.
var clockUnits = map[string]string{"mm:ss": "s", "m:ss": "s", "min:sec": "s", "hh:mm": "min", "h:mm": "min", "hh:mm:ss": "", "h:mm:ss": ""}

// checkUnit checks that the unit in a header suits its column, and standardizes it.
func (t *Table) checkUnit(c Cell, column *Column) {
	if !column.Numeric || column.Unit == "" {
		return
	}
	name, suits := column.unit(column.Unit)
	_, kind, known := quantity.Unit(column.Unit)
	afterColon, isClock := clockUnits[strings.ToLower(column.Unit)]
	switch {
	case column.isPrice():
		stated, others := money.ParseUnit(column.Unit)
		if i := slices.IndexFunc(others, changesAPrice); i >= 0 {
			t.Fail(c, "the meaning of "+suggest.Quote(others[i])+" in "+suggest.Quote(c.Text)+" is not certain",
				"give the unit as in `cost (EUR/month)` or `cost (kUSD/Gbps/year)`, with prices to match")
		}
		column.Unit, column.price = "", stated
	case suits:
		column.Unit = name
	case isClock && column.Kind == quantity.Time:
		column.Unit, column.afterColon = "", afterColon
	case column.Kind == quantity.Number && kind != quantity.Fraction: // degrees, km or the like
		if known {
			t.report.Warn(t.Source.Place(c.At), "the unit in "+suggest.Quote(c.Text)+" is only a label: the column holds plain numbers")
		}
		column.Unit = ""
	default:
		_, err := quantity.Parse("1 "+column.Unit, column.Kind, "")
		bad, _ := errors.AsType[*quantity.Error](err)
		t.Fail(c, fmt.Sprintf("the unit in %s is not that of %s", suggest.Quote(c.Text), column.Kind), cmp.Or(bad, &quantity.Error{Remedy: "remove it"}).Remedy)
	}
}

// changesAPrice tells a word such as the "months" of "36 months" from a remark such as "list".
func changesAPrice(word string) bool {
	currency, _ := money.Currency(word)
	_, _, isUnit := quantity.Unit(word)
	return currency != "" || len(word) > 2 && (isUnit || money.Period(word) != "")
}
