package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// title holds the units that the rows above and below a table state.
type title struct {
	// units are those that surely apply to bare numbers, and doubts those that may.
	units, doubts [quantity.Size + 1][]mention
	price         money.Unit
	// priceDoubt is set where the title gives prices more than one unit.
	priceDoubt *mention
	zone       *mention
	// loose is a phrase such as "hourly calls", which states no unit, and gets a warning.
	loose *mention
	// percent is a phrase such as "in %".
	percent *mention
}

// mention is a unit in a title, as written and as the standard name. The name is empty
// for one that no number can have, such as calls per month.
type mention struct {
	written, name string
	at            doc.Pos
}

var (
	// afterNumber ends a text in which what follows is an amount, as in "the 100 Gbps ring". A year is none.
	afterNumber  = lazy.Regexp(`\d[kKM]?\s?$`)
	afterYear    = lazy.Regexp(`\b20\d\d\s$`)
	bandwidthIn  = lazy.Regexp(`(?i)(?:^|[^a-z])((?:[kmgt]i?)?(?:bps|(?:bits?|b|bytes?)\s?/\s?s(?:ec)?)|(?:kilo|mega|giga|tera|[kmgt])(?:bit|byte)s?(?: per second)?)\b`)
	bytesIn      = lazy.Regexp(`(?:\bin |\()([KMGTP]i?B|bytes)\b`)
	perUnit      = lazy.Regexp(`(?i)(\pL*)(\s*\bper\s+|\s?/\s?)((?:\d+(?:\.\d+)?[ -]?|half[ -])?\pL+)( of\b)?|\b([kM]?(?:rps|qps|pps))\b`)
	timesIn      = lazy.Regexp(`(?i)\b(?:times?|latenc(?:y|ies)|delays?|aht|durations?|limits?)(?: are)?(?: in | \()(\pL+)`)
	multiplierIn = lazy.Regexp(`(?i)\b(?:in|x|×) ?1[ ,.]?000s?\b|['(]000s?\b|(?:\bin |\()(thousands?|millions?|cents)\b`)
	percentIn    = lazy.Regexp(`(?i)(?:\bin |\()(?:%|per ?cent)|\bpercentages\b`)
	// howOften ends a text after which "per hour" says how often there is a row or an export.
	howOften = lazy.Regexp(`(?i)\b(?:reviewed|updated|refreshed|sampled|polled|exported|once|twice|\d times|(?:one|an?|1) (?:row|line|record|entry|value|sample|point|reading|file))$`)
	// alternative is a word after which a slash means "or", as in night/day and max/min.
	alternative = lazy.Regexp(`(?i)^(?:max|w|night|evening|day|week|weekend|month)$`)
	// perWorkingDay may be a whole day, or only its working hours.
	perWorkingDay = lazy.Regexp(`(?i)\bper (?:work(?:ing)?|business|trading|week) ?day\b`)
	currencyIn    = lazy.Regexp(`(?:\b[kKM] ?|\b[A-Z]{1,2})?[$€£¥₹](?: ?[kKmM]\b)?|(?:\b[kM] )?\pL{3,7}`)
	periodicIn    = lazy.Regexp(`(?i)\b(hourly|daily|weekly|monthly|quarterly|yearly|annual) (?:costs?|prices?|fees?|charges?|wages?|rent)(?:\s*(?:$|[^\pL\s])| (?:in|of|per|for|by)\b)`)
	// looselyPer may describe a report as well as its numbers.
	looselyPer = lazy.Regexp(`(?i)\b(?:hourly|daily|weekly|monthly) (?:\pL+ )?(?:rates?|volumes?|calls|requests|arrivals|jobs|patients)\b|\b(?:calls|requests|arrivals|jobs|patients) (?:an? (?:minute|hour|day|week|month)|per (?:shift|interval|period))\b`)
	rateWord   = lazy.Regexp(`(?i)\b(?:rates?|traffic|load|volumes?|capacity|throughput|demands?|calls|requests|req|arrivals|jobs|patients)\b`)
	zoneIn     = lazy.Regexp(`\b(?:UTC|GMT)(?:[+-]\d+(?::\d\d)?)?|\b(?:Africa|America|Asia|Australia|Europe|Pacific)/[A-Z][a-z_A-Z]+|\b(?:CES?T|[ECMP][SD]T|BST|IST|JST)\b`)
)

// respellings put other ways to state a unit in the words that titleLine reads, and take out
// what only looks like one: an address, a path, a numbered week and a rate of growth.
var respellings = []struct {
	phrase func() *regexp.Regexp
	plain  string
}{
	{lazy.Regexp(`\S*://\S*|\S*/\S*\.(?:csv|tsv|txt|xlsx?|json|sql|log)\b|(?:^|\s)(?:/[^\s/]+){3,}`), ""},
	{lazy.Regexp(`(?i)\s/ ?(?:week|day) \d\d?\s*($|[,;)/])`), "$1"},
	{lazy.Regexp(`(?i)[_-]per[_-]`), " per "},
	{lazy.Regexp(`(?i)\bper (?:1/2|½|half an)[ -]?h(?:ou)?r\b`), "per 30min"},
	{lazy.Regexp(`(?i)\bper (?:1/4|¼|quarter(?: of an)?)[ -]?h(?:ou)?r\b`), "per 15min"},
	{lazy.Regexp(`(?i)\bper (?:busy|peak|calendar) `), "per "},
	{lazy.Regexp(`(?i)\bp\.a\.`), "per year"},
	{lazy.Regexp(`(?i)\d ?(?:%|per ?cent)(?: \pL+)?(?: per | ?/ ?)\pL+`), ""},
	{lazy.Regexp(`(?i)(\bin |\()rpm\b`), "${1}requests per min"},
	{lazy.Regexp(`(?i)(\bin |\()tps\b`), "${1}requests per s"},
	{lazy.Regexp(`(\bin |\()(?:([MGT])b|(G))(\)|$)`), "$1$2${3}bps$4"},
	{lazy.Regexp(`(?i)^(thousands?|millions?) (of|calls|requests|jobs)\b`), "in $1 $2"},
}

// readTitle gathers the units that some rows state. In a note or a comment, an amount
// such as "10 Gbps" is a remark, and casts no doubt.
func (t *Table) readTitle(rows []row, areNotes bool) {
	for _, r := range rows {
		var texts []string
		for _, c := range r.cells[:min(len(r.cells), 20)] {
			texts = append(texts, c.Text[:min(len(c.Text), 500)])
		}
		line := titleLine{t: t, text: quantity.PlainSigns(strings.Join(texts, ", ")), at: r.cells[0].At, remark: areNotes || strings.HasPrefix(texts[0], "#")}
		line.read()
	}
}

// titleLine reads one row of a title.
type titleLine struct {
	t      *Table
	text   string
	at     doc.Pos
	remark bool
	// price gathers the words of the unit of prices, and priceFrom is where the first stands.
	price     []string
	priceFrom int
}

func (l *titleLine) read() {
	for _, r := range respellings {
		l.text = r.phrase().ReplaceAllString(l.text, r.plain)
	}
	l.priceFrom = len(l.text) + 1
	if at := priceWord().FindStringIndex(l.text); at != nil {
		l.priceFrom = at[0]
	}
	l.readCurrencies()
	l.readBandwidths()
	l.readPerUnits()
	for _, at := range multiplierIn().FindAllStringSubmatchIndex(l.text, -1) {
		word := "thousands"
		if at[2] >= 0 {
			word = l.text[at[2]:at[3]]
		}
		if l.isAboutPrices(at[0]) || len(l.price) > 0 && !rateWord().MatchString(l.text[:at[0]]) {
			l.price = append(l.price, word)
		} else {
			l.state(quantity.Rate, mention{written: word}, true)
			l.state(quantity.Bandwidth, mention{written: word}, true)
		}
	}
	for _, parts := range timesIn().FindAllStringSubmatch(l.text, -1) {
		if name, isTime := quantity.UnitOf(parts[1], quantity.Time); isTime && parts[1] != "US" {
			l.state(quantity.Time, mention{written: parts[1], name: name}, false)
		}
	}
	if parts := periodicIn().FindStringSubmatch(l.text); parts != nil {
		l.price = append(l.price, parts[1])
	}
	if phrase := looselyPer().FindString(l.text); phrase != "" {
		l.t.title.loose = &mention{written: phrase, at: l.at}
	}
	if at := perWorkingDay().FindStringIndex(l.text); at != nil && !l.isAboutPrices(at[0]) {
		l.state(quantity.Rate, mention{written: l.text[at[0]:at[1]], name: "/d"}, false)
	}
	if phrase := percentIn().FindString(l.text); phrase != "" {
		l.t.title.percent = &mention{written: strings.TrimPrefix(phrase, "("), at: l.at}
	}
	if zone := zoneIn().FindString(l.text); zone != "" {
		l.t.title.zone = &mention{written: zone, at: l.at}
	}
	l.statePrice()
}

// followsAmount reports whether the text at a position is the unit of a number.
func (l *titleLine) followsAmount(position int) bool {
	return afterNumber().MatchString(l.text[:position]) && !afterYear().MatchString(l.text[:position])
}

// isAboutPrices reports whether money is the last thing named before a position.
func (l *titleLine) isAboutPrices(position int) bool {
	if l.priceFrom > position {
		return false
	}
	rates := rateWord().FindAllStringIndex(l.text[:position], -1)
	if len(rates) == 0 {
		return true
	}
	since := l.text[rates[len(rates)-1][1]:position]
	stated, _ := money.ParseUnit(since)
	return priceWord().MatchString(since) || stated.Currency != ""
}

func (l *titleLine) state(kind quantity.Kind, m mention, sure bool) {
	list := &l.t.title.doubts[kind]
	if sure {
		list = &l.t.title.units[kind]
	}
	if m.at = l.at; !slices.ContainsFunc(*list, func(other mention) bool { return other.name == m.name }) {
		*list = append(*list, m)
	}
}

func (l *titleLine) readCurrencies() {
	for _, at := range currencyIn().FindAllStringIndex(l.text, -1) {
		word := l.text[at[0]:at[1]]
		stated, _ := money.ParseUnit(word)
		if stated.Currency == "" || word == "Euro" && !strings.HasSuffix(l.text[:at[0]], "in ") {
			continue
		}
		isAmount := l.followsAmount(at[0]) && !multiplierIn().MatchString(l.text[:at[0]]) || at[1] < len(l.text) && isDigit(l.text[at[1]])
		switch l.priceFrom = min(l.priceFrom, at[0]); {
		case !isAmount:
			l.price = append(l.price, word)
		case !l.remark:
			l.price = append(l.price, stated.Currency)
		}
	}
}

// readBandwidths also blanks them, so that the /s of Mbit/s is not read again.
func (l *titleLine) readBandwidths() {
	for _, at := range bandwidthIn().FindAllStringSubmatchIndex(l.text, -1) {
		start, end := at[2], at[3]
		m := mention{written: l.text[start:end]}
		short := strings.NewReplacer("kilo", "k", "mega", "M", "giga", "G", "tera", "T", "bits", "bit", " per second", "/s").Replace(strings.ToLower(m.written))
		if name, known := quantity.UnitOf(m.written, quantity.Bandwidth); known {
			m.name = name
		} else if strings.Contains(short, "bit") {
			m.name, _ = quantity.UnitOf(strings.TrimSuffix(short, "/s")+"/s", quantity.Bandwidth)
		}
		before := strings.ToLower(strings.TrimSpace(l.text[:start]))
		isAdjective := (strings.EqualFold(m.written, "gigabit") || strings.EqualFold(m.written, "terabit")) && !strings.HasSuffix(" "+before, " in")
		switch {
		case l.isAboutPrices(start) && (strings.HasSuffix(before, "per") || strings.HasSuffix(before, "/")):
			l.price = append(l.price, "per "+strings.ReplaceAll(m.written, " ", ""))
		case !l.followsAmount(start) && !isAdjective:
			l.state(quantity.Bandwidth, m, true)
		case !l.remark && l.followsAmount(start):
			l.state(quantity.Bandwidth, m, false)
		}
		l.text = l.text[:start] + strings.Repeat("~", end-start) + l.text[end:]
	}
	if parts := bytesIn().FindStringSubmatch(l.text); parts != nil {
		l.state(quantity.Bandwidth, mention{written: parts[1]}, true)
	}
}

func (l *titleLine) readPerUnits() {
	for _, at := range perUnit().FindAllStringSubmatchIndex(l.text, -1) {
		if at[10] >= 0 { // a word such as rps
			name, _ := quantity.UnitOf(l.text[at[10]:at[11]], quantity.Rate)
			if sure := !l.followsAmount(at[10]); sure || !l.remark {
				l.state(quantity.Rate, mention{written: l.text[at[10]:at[11]], name: name}, sure)
			}
			continue
		}
		what, per, unit := l.text[at[2]:at[3]], l.text[at[4]:at[5]], l.text[at[6]:at[7]]
		isSlash := strings.Contains(per, "/")
		// EU/US, max/min and 2026/03 have no unit.
		areInitials := len(unit) < 3 && unit != strings.ToLower(unit) && what == strings.ToUpper(what) && !quantity.IsCounted(strings.ToLower(what))
		isDate := what == "" && isDigit(unit[0]) && afterNumber().MatchString(l.text[:at[4]])
		if isSlash && (areInitials || isDate || alternative().MatchString(what)) || howOften().MatchString(l.text[:at[3]]) {
			continue
		}
		isAmount := l.followsAmount(at[0]) || what == "" && l.followsAmount(at[4])
		stated, _ := money.ParseUnit("per " + unit)
		if (l.isAboutPrices(at[4]) || l.t.hasPrices() && !rateWord().MatchString(l.text[:at[4]]) && !l.t.has(quantity.Rate)) && !quantity.IsCounted(strings.ToLower(what)) {
			if !isAmount && (stated.Period != "" && unit != "a" || stated.Per == money.Server) {
				l.price = append(l.price, "per "+unit)
			}
			continue
		}
		name, isRate := quantity.UnitOf(what+"/"+unit, quantity.Rate)
		if !isRate {
			name, isRate = quantity.UnitOf("/"+unit, quantity.Rate)
		}
		if !isRate && (stated.Period == "" || len(unit) < 2) || isAmount && l.remark {
			continue
		}
		// "Per hour" alone may be said of the rates or of the prices.
		hasSubject := rateWord().MatchString(l.text[:at[4]]) || quantity.IsCounted(strings.ToLower(what)) || !l.t.hasPrices()
		if !hasSubject && !isRate && !isAmount {
			l.price = append(l.price, "per "+unit)
			continue
		}
		if !isRate {
			name = ""
		}
		l.state(quantity.Rate, mention{written: strings.TrimSpace(per) + map[bool]string{false: " "}[isSlash] + unit, name: name}, hasSubject && !isAmount && at[8] < 0)
	}
}

func (l *titleLine) statePrice() {
	slices.Sort(l.price)
	words := strings.Join(slices.Compact(l.price), " ")
	stated, others := money.ParseUnit(words)
	all := &l.t.title.price
	differ := func(a, b string) bool { return a != "" && b != "" && a != b }
	if len(others) > 0 || differ(stated.Period, all.Period) || differ(stated.Per, all.Per) || !stated.SameCurrency(*all) {
		l.t.title.priceDoubt = &mention{written: strings.TrimSpace(all.String() + " " + words), at: l.at}
	}
	power := all.Power
	if *all = stated.Or(*all); all.Power == 0 {
		all.Power = power
	}
}

func (t *Table) hasPrices() bool {
	return slices.ContainsFunc(t.Columns, func(c Column) bool { return c.isPrice() })
}

func (t *Table) has(kind quantity.Kind) bool {
	return slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Numeric && (c.Kind == kind || c.Or == kind) })
}

// titleUnit returns the unit that the title gives a bare number, or "". Where the title
// only may mean it, the number must be the same either way, which the model's units tell.
func (t *Table) titleUnit(column *Column) (string, bool) {
	if t.title.percent != nil && column.Kind == quantity.Fraction && (t.Matrix || column.Key == "probability") {
		t.settlePercent()
	}
	sure, doubts := t.title.units[column.Kind], t.title.doubts[column.Kind]
	if len(sure) == 1 && sure[0].name != "" {
		return sure[0].name, true
	}
	if m := t.title.loose; m != nil && column.Kind == quantity.Rate && !column.Count && len(sure) == 0 {
		t.title.loose = nil
		t.report.Warn(t.Source.Place(m.at), "the title's "+suggest.Quote(m.written)+" sets no unit, so bare numbers are in the model's; "+
			"to be sure, give one in the heading, as in `"+column.heading()+" (/h)`")
	}
	if len(sure)+len(doubts) == 0 || column.doubted {
		return "", len(sure) == 0
	}
	column.doubted = true
	example := map[quantity.Kind]string{quantity.Time: "min", quantity.Rate: "/h", quantity.Bandwidth: "Gbps"}[column.Kind]
	remedy := func(unit string) string {
		if t.Matrix {
			return fmt.Sprintf("give the unit in the matrix's corner, as in `%s`", unit)
		}
		return fmt.Sprintf("give the unit in the heading, as in `%s (%s)`", column.heading(), unit)
	}
	if len(sure) > 0 {
		var written []string
		for _, m := range sure {
			written = append(written, m.written)
		}
		t.report.Fail(t.Source.Place(sure[0].at), "the table's title or note says "+suggest.List(written, 3)+", which is not one unit of "+column.Kind.String(),
			remedy(example)+", with numbers to match")
		return "", false
	}
	for _, m := range doubts {
		if m.name != "" {
			example = m.name
		}
		t.report.Assume(doc.Assumption{Kind: column.Kind, Unit: m.name, Place: t.Source.Place(m.at),
			Cause: "the table's title or note says " + suggest.Quote(m.written) + ", which may or may not be the unit of its bare numbers", Remedy: remedy(example)})
	}
	return "", true
}

// settlePercent takes a title's word that routing is in percent, if some number is too large
// for a share. Otherwise the numbers are more likely shares that a spreadsheet showed with %.
func (t *Table) settlePercent() {
	m := *t.title.percent
	t.title.percent = nil
	for r := range t.body() {
		for _, c := range r.cells {
			value, _ := strconv.ParseFloat(strings.Replace(c.Text, ",", ".", 1), 64)
			if i := t.columnAt(c.At.Column); i > 0 && t.Columns[i-1].Kind == quantity.Fraction && value > 1 {
				t.title.units[quantity.Fraction] = []mention{{name: "%"}}
				return
			}
		}
	}
	t.report.Warn(t.Source.Place(m.at), "the title says "+suggest.Quote(m.written)+", but no number is above 1, so they are read as shares of 1; "+
		"if they are percentages, write `%` in the matrix's corner, or head the column `probability (%)`")
}

// heading returns a heading that the column could have.
func (c *Column) heading() string {
	if c.Series != "" {
		return doc.Printable(c.Series)
	}
	return doc.Printable(c.Key)
}
