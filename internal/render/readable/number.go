// Package readable turns figures, targets and names into words for people.
package readable

import (
	"math"
	"strconv"
	"strings"
)

// None stands for a figure that does not exist.
const None = "–"

// Rounding says how a figure is cut to a few digits.
type Rounding struct {
	// Digits is the number of significant digits.
	Digits int
	// Direction is 1 to round up, -1 to round down and 0 for the nearest.
	Direction int
	// KeepShort leaves alone a figure that someone could have typed, such as 622.08.
	KeepShort bool
}

// The roundings in use.
var (
	// Figure suits what was computed or measured.
	Figure = Rounding{Digits: 3}
	// Stated suits what the model says.
	Stated = Rounding{Digits: 4, KeepShort: true}
	// AtLeast suits capacity to buy: reading it off never buys too little.
	AtLeast = Rounding{Digits: 4, Direction: 1, KeepShort: true}
	// AtMost suits capacity to release.
	AtMost = Rounding{Digits: 4, Direction: -1, KeepShort: true}
)

const (
	shortDigits = 6
	// noise is the relative error that converting units may leave in a figure.
	noise = 1e-13
)

func nearest(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return rounded
}

func isShort(v float64, digits int) bool { return math.Abs(nearest(v, digits)-v) <= noise*math.Abs(v) }

// Round cuts v to the rounding's digits, but keeps every digit before the point
// of a figure that is written in full.
func (r Rounding) Round(v float64) float64 {
	size := math.Abs(v)
	if v == 0 || math.IsInf(v, 0) || math.IsNaN(v) {
		return v
	}
	if r.KeepShort && isShort(v, shortDigits) {
		return nearest(v, shortDigits)
	}
	power := int(math.Floor(math.Log10(size)))
	digits := r.Digits
	if size < largestInFull {
		digits = max(digits, power+1)
	}
	rounded := nearest(v, digits)
	if direction := float64(r.Direction); direction*(v-rounded) > noise*size {
		rounded = nearest(rounded+direction*math.Pow10(power+1-digits), digits)
	}
	return rounded
}

// Figures outside this range are written with an exponent.
const (
	smallestInFull = 1e-3
	largestInFull  = 1e12
)

// Number writes v with thousands separators, or with an exponent where it is
// very large or small.
func (r Rounding) Number(v float64) string {
	v = r.Round(v)
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return None
	case math.IsInf(v, 0):
		return "unbounded"
	case v == 0:
		return "0"
	case size < smallestInFull || size >= largestInFull:
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		return mantissa + "e" + strconv.Itoa(power)
	}
	return grouped(strconv.FormatFloat(v, 'f', -1, 64))
}

// Percent writes a share. One that is not 1 never reads 100%.
func (r Rounding) Percent(share float64) string {
	for r.Digits < 12 && math.Abs(share-1) > noise && r.Round(100*share) == 100 {
		r.Digits++
	}
	if share > 0 && share < smallestInFull/100 && share >= 1e-8 {
		return strconv.FormatFloat(r.Round(100*share), 'f', -1, 64) + "%"
	}
	return r.Number(100*share) + "%"
}

// Percent writes a computed share.
func Percent(share float64) string { return Figure.Percent(share) }

// Money writes a cost with two decimals, or with three digits where it is below 1.
func Money(v float64) string {
	size := math.Abs(v)
	if math.IsNaN(v) || size >= largestInFull {
		return Stated.Number(v)
	}
	if size == 0 {
		return "0.00"
	}
	if size < 1 && Figure.Round(size) != math.Round(100*size)/100 {
		return Figure.Number(v)
	}
	return grouped(strconv.FormatFloat(v, 'f', 2, 64))
}

// Signed writes a change in cost with its sign.
func Signed(change float64) string {
	if change > 0 {
		return "+" + Money(change)
	}
	return Money(change)
}

// Change writes the difference between two costs, in no finer digits than they have.
func Change(before, after float64) string {
	change := after - before
	if max(before, after) >= 1 {
		change = math.Round(100*change) / 100
	}
	return Signed(change)
}

// Count writes a number of things: "1 link", "1,944 links".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Whole(n) + " " + noun
}

// Whole writes a whole number with thousands separators.
func Whole(n int) string { return grouped(strconv.Itoa(n)) }

func grouped(number string) string {
	end := strings.IndexByte(number+".", '.')
	for at := end - 3; at > 0 && number[at-1] != '-'; at -= 3 {
		number = number[:at] + "," + number[at:]
	}
	return number
}
