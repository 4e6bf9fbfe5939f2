package quantity

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

const (
	longestNumber = 400
	exactIntegers = 1 << 53 // a float holds every integer below this
)

// decimal is a number as typed: its digits, read as an integer, times 10^power.
type decimal struct {
	negative bool
	digits   string // with any point and underscores
	whole    uint64 // the integer, or exactIntegers if it is that large
	power    int
}

// scanDecimal reads the number at the start of text, and returns what follows.
func scanDecimal(text string) (d decimal, rest string, ok bool) {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		d.negative, text = text[0] == '-', text[1:]
	}
	end, point := 0, false
	for ; end < len(text); end++ {
		if c := text[end]; isDigit(c) {
			d.whole, ok = min(d.whole*10+uint64(c-'0'), exactIntegers), true
			if point {
				d.power--
			}
		} else if c == '.' && !point {
			point = true
		} else if c != '_' || !ok {
			break
		}
	}
	exponent, rest := scanExponent(text[end:])
	d.digits, d.power = text[:end], d.power+exponent
	return d, rest, ok && end <= longestNumber
}

func scanExponent(text string) (exponent int, rest string) {
	if len(text) < 2 || text[0] != 'e' && text[0] != 'E' {
		return 0, text
	}
	start := 1
	if text[1] == '-' || text[1] == '+' {
		start++
	}
	end := start
	for ; end < len(text) && isDigit(text[end]); end++ {
		exponent = min(exponent*10+int(text[end]-'0'), 2*longestNumber) // far beyond any float
	}
	if end == start {
		return 0, text
	}
	if text[1] == '-' {
		exponent = -exponent
	}
	return exponent, text[end:]
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// in returns the float nearest to d units, or to the reciprocal of that.
func (d decimal) in(u unit, reciprocal bool) float64 {
	if d.whole == 0 {
		return 0
	}
	power := d.power + u.power
	above, below := scaled(d.whole, u.times, power), scaled(1, u.over, -power)
	if reciprocal {
		above, below = below, above
	}
	value := float64(above) / float64(below) // of two exact integers, so rounded once
	if max(above, below) >= exactIntegers {
		value = d.inSlowly(u, reciprocal)
	}
	if d.negative {
		return -value
	}
	return value
}

// scaled returns a·b·10^max(power, 0), or exactIntegers if that is more.
func scaled(a, b uint64, power int) uint64 {
	if power > 15 {
		return exactIntegers
	}
	for _, factor := range [...]uint64{b, uint64(math.Pow10(max(power, 0)))} {
		high, low := bits.Mul64(a, factor)
		if high > 0 || low >= exactIntegers {
			return exactIntegers
		}
		a = low
	}
	return a
}

var withoutMarks = strings.NewReplacer(".", "", "_", "")

func (d decimal) inSlowly(u unit, reciprocal bool) float64 {
	text := withoutMarks.Replace(d.digits) + "e" + strconv.Itoa(d.power+u.power)
	if u.times == 1 && u.over == 1 && !reciprocal {
		value, _ := strconv.ParseFloat(text, 64) // infinite when out of range
		return value
	}
	exact, _ := new(big.Rat).SetString(strings.TrimLeft(text, "0"))
	exact.Mul(exact, big.NewRat(int64(u.times), int64(u.over)))
	if reciprocal {
		exact.Inv(exact)
	}
	value, _ := exact.Float64()
	return value
}
