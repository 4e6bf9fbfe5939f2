// Package quantity reads and writes numbers with units, such as 50ms and 90/min.
//
// A result is the float nearest to the exact amount, so 50ms, 0.05s and 50000us
// are equal bit for bit.
package quantity

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/text/suggest"
)

// Error says why a text is not the quantity wanted.
type Error struct {
	Cause, Remedy string
	// Found is what the text measures where that is the fault, else Number.
	Found Kind
}

func (e *Error) Error() string { return e.Cause + "; " + e.Remedy }

// Parse returns a quantity in its kind's base unit. A bare number is taken to be
// in the unit named bare, such as "ms" or "/h", or in the base unit if that is
// empty. Errors are of type *Error.
func Parse(text string, kind Kind, bare string) (float64, error) {
	number, u, err := split(text, kind, bare)
	if err != nil {
		return 0, err
	}
	return finite(text, number.in(u, false))
}

// PerSecond reads a time and returns its reciprocal, rounded once: 8ms is 125.
func PerSecond(text, bare string) (float64, error) {
	number, u, err := split(text, Time, bare)
	if err != nil {
		return 0, err
	}
	if number.in(u, false) <= 0 {
		return 0, &Error{Cause: suggest.Quote(text) + " is not above zero", Remedy: "write " + Time.example()}
	}
	return finite(text, number.in(u, true))
}

func finite(text string, value float64) (float64, error) {
	if math.IsInf(value, 0) {
		return 0, &Error{Cause: suggest.Quote(text) + " is too large", Remedy: "check its exponent"}
	}
	return value, nil
}

func split(text string, kind Kind, bare string) (decimal, unit, error) {
	number, name, ok := scanDecimal(strings.TrimSpace(text))
	if !ok {
		return number, unit{}, &Error{Cause: suggest.Quote(text) + " is not a number", Remedy: "write " + kind.example()}
	}
	divisor, name := scanDivisor(strings.TrimSpace(name), kind)
	if name == "" {
		name = bare
	}
	if name == "" {
		return number, unit{kind: kind, times: 1, over: divisor}, nil
	}
	u, known := units[name]
	if !known {
		u, known = lookup(inFull(name, kind, bare))
	}
	if !known || name[0] == '1' {
		return number, u, unknownUnit(text, name, kind)
	}
	u.over *= divisor
	if u.kind != kind {
		cause := fmt.Sprintf("%s is %s, not %s", suggest.Quote(text), u.kind, kind)
		return number, u, &Error{Cause: cause, Remedy: "write " + kind.example(), Found: u.kind}
	}
	return number, u, nil
}

// scanDivisor reads the /3 of a fraction such as 1/3, and returns 1 where there is
// none. With a unit of time after it, as in 100/30min, it is a rate's interval. The
// 100/20 of a line is its two speeds.
func scanDivisor(text string, kind Kind) (divisor uint64, rest string) {
	after, isDivided := strings.CutPrefix(text, "/")
	if !isDivided || kind == Bandwidth {
		return 1, text
	}
	after = strings.TrimSpace(after)
	rest = strings.TrimLeft(after, "0123456789")
	digits := after[:len(after)-len(rest)]
	if rest = strings.TrimSpace(rest); digits == "" || rest != "" && rest != "%" && rest[0] != '/' {
		return 1, text
	}
	if divisor, _ = strconv.ParseUint(digits, 10, 64); divisor == 0 || divisor > 1e9 {
		return 1, text
	}
	return divisor, rest
}

// Factor reads what something is multiplied by: 1.3, 130%, 1.3x, or as a change +30%
// or -10%.
func Factor(text string) (float64, error) {
	text = strings.TrimSpace(text)
	value, err := Parse(strings.Trim(text, "x× "), Fraction, "")
	if err != nil || text[0] != '+' && text[0] != '-' {
		return value, err
	}
	if percent, isChange := strings.CutSuffix(text, "%"); isChange {
		if change, err := Parse(percent, Number, ""); err == nil {
			return Parse(plain(100+change, 15), Fraction, "%")
		}
	}
	if 0 < value && value < 1 {
		return 0, &Error{Cause: suggest.Quote(text) + " may be a factor or a growth",
			Remedy: fmt.Sprintf("write %s for growth, or %s for a part", plain(1+value, 15), plain(value, 15))}
	}
	if value >= 2 && !strings.ContainsAny(text, "x×") {
		return 0, &Error{Cause: suggest.Quote(text) + " may be a factor or a percentage",
			Remedy: fmt.Sprintf("write %s%% for growth, or %s for a factor", text, plain(value, 15))}
	}
	return value, nil
}

func unknownUnit(text, name string, kind Kind) error {
	quoted := suggest.Quote(text)
	switch {
	case strings.ContainsRune(",.'0123456789", rune(name[0])):
		return &Error{Cause: quoted + " has a separator that could be misread", Remedy: "write a decimal point and no thousands separator, as in 1234.5"}
	case kind == Bandwidth && (name[0] == 'x' || strings.HasPrefix(name, "×")):
		return &Error{Cause: quoted + " is a product", Remedy: "multiply it out, and write " + kind.example()}
	case countsBytes(name):
		return &Error{Cause: quoted + " counts bytes", Remedy: "multiply by 8 and write " + Bandwidth.example()}
	}
	return &Error{Cause: fmt.Sprintf("%s has the unknown unit %s", quoted, suggest.Quote(name)), Remedy: "write " + kind.example()}
}

// written lists the units that Format may use. The first is the base unit.
var written = map[Kind][]string{
	Time:      {"s", "ms", "us", "ns", "min", "h", "d"},
	Rate:      {"/s", "/min", "/h", "/d"},
	Bandwidth: {"bps", "kbps", "Mbps", "Gbps", "Tbps"},
	Size:      {"B"},
}

// Format returns a short text that Parse turns back into exactly value.
func Format(value float64, kind Kind) string {
	names := written[kind]
	if names == nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return plain(value, -1)
	}
	digits := plain(value, -1)
	best, shortest := digits+names[0], awkwardness(digits)
	for _, name := range names[1:] {
		if kind == Rate && len(digits) <= 8 {
			break // a rate that reads well per second stays so
		}
		u := units[name]
		digits := plain(value/math.Pow10(u.power)*float64(u.over)/float64(u.times), 15)
		score := awkwardness(digits)
		if score >= shortest || u.times > 1 && strings.Contains(digits, ".") || u.over > 1 && len(digits) > 8 {
			continue
		}
		if back, err := Parse(digits, kind, name); err == nil && back == value {
			best, shortest = digits+name, score
		}
	}
	return best
}

// awkwardness ranks numbers for reading: 500 before 0.5, and 1.5 before 1500.
func awkwardness(digits string) int {
	digits = strings.TrimPrefix(digits, "-")
	if strings.HasPrefix(digits, "0.") || strings.Contains(digits, "e") {
		return len(digits) + 4
	}
	whole, _, _ := strings.Cut(digits, ".")
	if len(whole) > 3 {
		return len(digits) + 2
	}
	return len(digits)
}

var shortExponent = strings.NewReplacer("e-0", "e-", "e+", "e")

// plain writes a number to so many digits (-1: all that it needs), with an
// exponent only where it is very large or small.
func plain(value float64, digits int) string {
	if digits > 0 {
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', digits-1, 64), 64)
	}
	if size := math.Abs(value); size == 0 || size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return shortExponent.Replace(strconv.FormatFloat(value, 'e', -1, 64))
}
