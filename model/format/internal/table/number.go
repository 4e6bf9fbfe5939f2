package table

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// marks is a set of decimal marks.
type marks uint8

const (
	point marks = 1 << iota
	comma
)

// spelling is a number as a person wrote it.
type spelling struct {
	sign, digits string
	rest         string // an exponent and a unit
}

var (
	oddSigns = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")
	clock    = regexp.MustCompile(`^(\d{1,4}):([0-5]\d):([0-5]\d)(\.\d+)?$`)
)

const currencies = "$€£¥₹ "

func spell(text string, kind quantity.Kind) (s spelling) {
	if strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) {
		text = oddSigns.Replace(width.Fold.String(text))
	}
	if kind == quantity.Number {
		text = strings.Trim(text, currencies)
	}
	if text != "" && (text[0] == '-' || text[0] == '+') {
		s.sign, text = text[:1], text[1:]
	}
	end := 0
	for end < len(text) && (isDigit(text[end]) || strings.IndexByte(".,' ", text[end]) >= 0) {
		end++
	}
	s.digits = strings.TrimRight(text[:end], " ")
	s.rest = text[len(s.digits):]
	return s
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// with reads the digits with the given decimal mark, and returns them plain. It is
// false if what is left over does not separate thousands.
func (s spelling) with(mark string) (string, bool) {
	whole, fraction, marked := strings.Cut(s.digits, mark)
	if strings.ContainsAny(fraction, ".,' ") || whole+fraction == "" {
		return "", false
	}
	if first := strings.IndexAny(whole, ".,' "); first >= 0 {
		groups := strings.Split(whole, whole[first:first+1])
		if first == 0 || first > 3 || whole[0] == '0' || s.hasExponent() {
			return "", false
		}
		for i, group := range groups[1:] { // India writes 12,34,567
			if len(group) != 3 && (len(group) != 2 || i == len(groups)-2 || whole[first] != ',') || strings.ContainsAny(group, ".,' ") {
				return "", false
			}
		}
		whole = strings.Join(groups, "")
	} else if mark == "." {
		return s.digits, true
	}
	if marked {
		return whole + "." + fraction, true
	}
	return whole, true
}

func (s spelling) hasExponent() bool {
	return len(s.rest) > 1 && (s.rest[0] == 'e' || s.rest[0] == 'E') && (isDigit(s.rest[1]) || s.rest[1] == '-' || s.rest[1] == '+')
}

// proves returns the decimal mark that the digits must have, if only one fits.
func (s spelling) proves() marks {
	_, byPoint := s.with(".")
	_, byComma := s.with(",")
	switch {
	case byPoint && !byComma:
		return point
	case byComma && !byPoint:
		return comma
	}
	return 0
}

// Quantity returns a cell as the text of a model's value: with a decimal point, no
// thousands separators, and the column's unit if it has none of its own. What is
// no number stays as it is. It is false if the report says why the cell is unclear.
func (t *Table) Quantity(c Cell, column *Column) (string, bool) {
	if column.Kind == quantity.Time && strings.Contains(c.Text, ":") {
		if parts := clock.FindStringSubmatch(c.Text); parts != nil {
			return strconv.Itoa(3600*atoi(parts[1])+60*atoi(parts[2])+atoi(parts[3])) + parts[4] + "s", true
		}
		return c.Text, true
	}
	s := spell(c.Text, column.Kind)
	digits, byPoint := s.with(".")
	if other, byComma := s.with(","); !c.typed && byComma && other != digits {
		mark := comma
		if byPoint {
			mark = t.markOf(c, s)
		}
		if mark == 0 {
			t.Fail(c, fmt.Sprintf("%s is ambiguous: its separator may mark decimals or thousands, and no other number in the table settles which", suggest.Quote(c.Text)),
				fmt.Sprintf("write %s0 if it marks decimals, or %s if it marks thousands", s.digits, strings.NewReplacer(",", "", ".", "").Replace(s.digits)))
			return "", false
		}
		if mark == comma {
			digits = other
		}
	} else if !byPoint {
		return c.Text, true
	}
	text := s.sign + digits + s.rest
	if column.Unit != "" && isDigit(text[len(text)-1]) || column.Unit != "" && s.rest == "" {
		text += column.Unit
	}
	return text, true
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// markOf returns the decimal mark of a number such as 1,234, or 0 if it is not known.
// Its own column has the first say, then the whole table.
func (t *Table) markOf(c Cell, s spelling) marks {
	if t.marks == nil {
		t.gatherMarks()
	}
	for _, seen := range [...]marks{t.marks[c.At.Column], t.marks[0]} {
		if seen == point || seen == comma {
			return seen
		}
		if seen != 0 {
			return 0
		}
	}
	// Semicolons are what the countries of the decimal comma separate cells with.
	if strings.Contains(s.digits, ".") && t.separator != ';' {
		return point
	}
	return 0
}

func (t *Table) gatherMarks() {
	t.marks = map[int32]marks{}
	for r := range t.body() {
		for _, c := range r.cells {
			if i := t.columnAt(c.At.Column); i > 0 && t.Columns[i-1].Numeric && !c.typed && strings.ContainsAny(c.Text, ".,") {
				proven := spell(c.Text, t.Columns[i-1].Kind).proves()
				t.marks[c.At.Column] |= proven
				t.marks[0] |= proven
			}
		}
	}
}
