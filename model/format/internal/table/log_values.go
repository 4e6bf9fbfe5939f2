package table

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// Jobs is [Table.Rows], but also yields a row that has nothing in the columns asked for:
// that is a job without a time, and no blank line.
func (l *Log) Jobs() iter.Seq[[]Cell] {
	return func(yield func([]Cell) bool) {
		cells := make([]Cell, len(l.Columns))
		for r := range l.body() {
			for i := range cells {
				cells[i] = Cell{At: l.Columns[i].At}
				cells[i].At.Line = r.line()
			}
			before := l.report.Count()
			l.fill(cells, r)
			hasTime := strings.ContainsAny(cells[0].Text, "0123456789")
			if isTotal := !hasTime && totalName().MatchString(r.cells[0].Text); isTotal {
				continue
			}
			if l.report.Count() == before && !yield(cells) || l.report.Full() {
				return
			}
		}
	}
}

// unixDigits is the fewest digits before the point of a number that is taken for a date.
const unixDigits = 10

// Arrival returns a row's time in nanoseconds: since 1970, or since the origin of its offsets.
// It is false if the report says why it could not.
func (l *Log) Arrival(cells []Cell) (int64, bool) {
	c := cells[0]
	if c.Text == "" {
		l.Fail(c, "the row has no time", "give it one, or remove the row")
		return 0, false
	}
	whole, fraction, isNumber := l.splitNumber(c)
	switch {
	case isNumber && (l.stated || len(whole) < unixDigits):
		units, _ := strconv.ParseFloat(whole, 64)
		part, _ := strconv.ParseFloat("0."+fraction, 64)
		if count, err := strconv.ParseInt(whole, 10, 64); err == nil && units*l.tick < latestSeconds {
			// Whole numbers keep the digits of a Unix time that a float would round.
			return count*int64(math.Round(l.tick*1e9)) + int64(math.Round(part*l.tick*1e9)), l.note(&l.counted, c)
		}
		return l.offset(c, units*l.tick)
	case isNumber && fraction != "":
		cells[0].Text = whole + "." + fraction[:min(len(fraction), 9)]
		if extra := len(whole) - unixDigits; extra > 0 && extra%3 == 0 && extra < 9 { // a fraction of a millisecond, say
			cells[0].Text = whole[:unixDigits] + "." + (whole[unixDigits:] + fraction + "00000000")[:9]
		}
	case !isNumber && !strings.Contains(c.Text, ":"):
		if number, err := strconv.ParseFloat(c.Text, 64); err == nil {
			return l.offset(c, number*l.tick)
		}
		if seconds, err := quantity.Parse(c.Text, quantity.Time, "s"); err == nil {
			return l.offset(c, seconds)
		}
	}
	// The clock knows more than the reader of dates, and is slower.
	moment, err := l.datesOf(c.At.Column).Read(cells[0].Text, l.clock.zone)
	if err != nil {
		interval, ok := l.clock.Read(cells)
		if moment = interval.Start; !ok {
			return 0, false
		}
	}
	if moment.Unix() >= latestSeconds {
		l.Fail(c, suggest.Quote(c.Text)+" lies after the year 2100", "correct it, or remove the row")
		return 0, false
	}
	return moment.UnixNano(), l.note(&l.dated, c)
}

// latestSeconds is in 2103.
const latestSeconds = 4.2e9

func (l *Log) offset(c Cell, seconds float64) (int64, bool) {
	if !(math.Abs(seconds) < latestSeconds) {
		l.Fail(c, suggest.Quote(c.Text)+" is no time within 130 years", "check its unit, which the log's `time` may give, as in `time: at (ms)`")
		return 0, false
	}
	return int64(math.Round(seconds * 1e9)), l.note(&l.counted, c)
}

// note remembers the first time of its kind, and refuses a log that has both kinds: a
// stray 0 among dates would stretch the span over decades.
func (l *Log) note(first **Cell, c Cell) bool {
	if *first != nil {
		return true
	}
	if *first = new(c); l.dated == nil || l.counted == nil {
		return true
	}
	l.Fail(c, fmt.Sprintf("the log mixes dates, such as %s in line %d, with offsets, such as %s in line %d",
		suggest.Quote(l.dated.Text), l.dated.At.Line, suggest.Quote(l.counted.Text), l.counted.At.Line),
		"correct the row; if all are offsets, give their unit, as in `time: at (ms)`")
	return false
}

// splitNumber returns the digits before and after the decimal mark of a cell that is
// nothing but a number without a sign.
func (l *Log) splitNumber(c Cell) (whole, fraction string, ok bool) {
	whole, fraction, hasPoint := strings.Cut(c.Text, ".")
	if isPlain := isDigits(whole) && (!hasPoint || isDigits(fraction) && (l.separator == ',' || len(fraction) != 3 || len(whole) > 3)); isPlain {
		return whole, fraction, true
	}
	if strings.ContainsAny(c.Text, ":/-") {
		return "", "", false
	}
	s := spell(c.Text, &l.Columns[0])
	if s.Sign != "" || s.Rest != "" {
		return "", "", false
	}
	digits, _ := l.digits(c, s, l.Columns[0].price)
	whole, fraction, _ = strings.Cut(digits, ".")
	return whole, fraction, isDigits(whole + fraction)
}

// Offsets returns the seconds in 1 of an offset, or 0 if the rows so far have dates.
func (l *Log) Offsets() float64 {
	if l.dated != nil {
		return 0
	}
	return l.tick
}

// DoubtSerials warns if the offsets, from the earliest to the latest, look like dates that a
// spreadsheet saved without their format: as days since 1900, from 2000 on.
func (l *Log) DoubtSerials(earliest, latest int64) {
	const year2000, year2100, mostDays = 36526, 73051, 1000
	from, to := float64(earliest)/1e9/l.tick, float64(latest)/1e9/l.tick
	if l.counted != nil && !l.stated && year2000 <= from && to < min(year2100, from+mostDays) {
		l.report.Warn(l.Source.Place(l.counted.At), "times such as "+suggest.Quote(l.counted.Text)+
			" are taken as offsets, but look like a spreadsheet's dates; give their unit in the log's `time`, which is (d) if they are")
	}
}

// Unit returns the seconds or bytes in 1 of a column, where the model's name for it or else
// its heading gives a time or a size. Otherwise it is 1.
func (l *Log) Unit(column int, name string) (factor float64, kind quantity.Kind) {
	_, given := heading(name)
	_, headed := heading(l.header.at(l.Columns[column].At.Column).Text)
	unit, kind, known := quantity.Unit(cmp.Or(given, headed))
	if !known || kind != quantity.Time && kind != quantity.Size {
		return 1, quantity.Number
	}
	factor, _ = quantity.Parse("1", kind, unit)
	return factor, kind
}

// Work returns a cell of a column of work, times the column's [Log.Unit]. One that has a unit
// of its own gives seconds or bytes. It is false if the report says why it could not.
func (l *Log) Work(c Cell, unit float64) (float64, bool) {
	text := c.Text
	if _, fraction, ok := l.splitNumber(c); ok && (fraction == "" && isDigits(text) || l.separator == ',' && !strings.Contains(text, ",")) {
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			return value * unit, true
		}
	}
	if text == "" {
		l.Fail(c, "the job has no value under "+suggest.Quote(l.header.at(c.At.Column).Text), "give it one, or "+l.howToSkip(c))
		return 0, false
	}
	s := spell(text, &l.Columns[0])
	digits, clear := l.digits(c, s, l.Columns[0].price)
	if !clear {
		return 0, false
	}
	if digits != "" {
		text = s.Sign + digits + s.Rest
	}
	value, err := strconv.ParseFloat(text, 64)
	value *= unit
	for _, kind := range [...]quantity.Kind{quantity.Time, quantity.Size} {
		if err != nil {
			value, err = quantity.Parse(duration(text, ""), kind, "")
		}
	}
	if err != nil || !(value >= 0) || math.IsInf(value, 1) {
		l.Fail(c, suggest.Quote(c.Text)+" under "+suggest.Quote(l.header.at(c.At.Column).Text)+" is no amount of work", "give a number of 0 or more, or "+l.howToSkip(c))
		return 0, false
	}
	return math.Abs(value), true // no −0
}

// howToSkip is the remedy for rows that lack their work. It repeats only a placeholder such as
// "-", since any other text may be personal.
func (l *Log) howToSkip(c Cell) string {
	if len(c.Text) > len("null") {
		return "leave such rows out with the log's `where`"
	}
	return fmt.Sprintf("leave such rows out with `where: {%q: %q}` in the log", l.header.at(c.At.Column).Text, "!"+c.Text)
}
