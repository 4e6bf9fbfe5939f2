package quantity

import (
	"fmt"
	"strings"

	"golang.org/x/text/width"

	"github.com/headroom/headroom/internal/text/suggest"
)

// Marks is a set of decimal marks.
type Marks uint8

// The marks.
const (
	Point Marks = 1 << iota
	Comma
)

// Spelling is a number as a person or a spreadsheet wrote it, with any separators.
type Spelling struct {
	Sign, Digits string
	Rest         string // an exponent and a unit
}

var oddSigns = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")

// PlainSigns replaces wide characters, and typographers' spaces and signs, by those of ASCII.
func PlainSigns(text string) string {
	for i := range len(text) {
		if text[i] > '~' {
			return oddSigns.Replace(width.Fold.String(text))
		}
	}
	return text
}

// SplitNumber finds the number at the start of a text.
func SplitNumber(text string) (s Spelling) {
	if text = PlainSigns(text); text != "" && (text[0] == '-' || text[0] == '+') {
		s.Sign, text = text[:1], text[1:]
	}
	end := 0
	for end < len(text) && (isDigit(text[end]) || strings.IndexByte(".,' ", text[end]) >= 0) {
		end++
	}
	s.Digits = strings.TrimRight(text[:end], " ")
	s.Rest = text[len(s.Digits):]
	return s
}

// With reads the digits with the given decimal mark, and returns them plain. It is
// false if what is left over does not separate thousands.
func (s Spelling) With(mark string) (string, bool) {
	whole, fraction, marked := strings.Cut(s.Digits, mark)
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
		return s.Digits, true
	}
	if marked {
		return whole + "." + fraction, true
	}
	return whole, true
}

// isPlain is true of most numbers: they have no separator, or one point that cannot mark thousands.
func (s Spelling) isPlain() bool {
	point := -1
	for i := range len(s.Digits) {
		if c := s.Digits[i]; c == '.' && point < 0 {
			point = i
		} else if !isDigit(c) {
			return false
		}
	}
	return point < 0 || point > 0 && len(s.Digits)-point != len(".000")
}

func (s Spelling) hasExponent() bool {
	exponent, _ := s.CutExponent()
	return exponent != ""
}

// CutExponent splits Rest into the exponent, if any, and the unit.
func (s Spelling) CutExponent() (exponent, unit string) {
	_, unit = scanExponent(s.Rest)
	return s.Rest[:len(s.Rest)-len(unit)], unit
}

// Proves returns the decimal mark that the digits must have, if only one fits.
func (s Spelling) Proves() Marks {
	_, byPoint := s.With(".")
	_, byComma := s.With(",")
	switch {
	case byPoint && !byComma:
		return Point
	case byComma && !byPoint:
		return Comma
	}
	return 0
}

// Plain returns the digits with a decimal point and no separators, or "" if they are
// no number. Where they can be read in two ways, as 1,234 can, it asks for the decimal
// mark, and fails if the answer is neither.
func (s Spelling) Plain(mark func() Marks) (string, *Error) {
	if s.isPlain() {
		return s.Digits, nil
	}
	byPoint, fitsPoint := s.With(".")
	byComma, fitsComma := s.With(",")
	switch {
	case !fitsComma || byComma == byPoint:
		return byPoint, nil
	case !fitsPoint:
		return byComma, nil
	}
	switch mark() {
	case Point:
		return byPoint, nil
	case Comma:
		return byComma, nil
	}
	return "", &Error{
		Cause:  suggest.Quote(s.Digits) + " is ambiguous: its separator may mark decimals or thousands",
		Remedy: fmt.Sprintf("write %s0 if it marks decimals, or %s if it marks thousands", s.Digits, strings.NewReplacer(",", "", ".", "").Replace(s.Digits)),
	}
}
