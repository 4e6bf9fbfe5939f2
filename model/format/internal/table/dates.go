package table

import (
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/suggest"
)

// Dates reads many dates and times of one column or log. Its zero value is ready to
// use, and refuses a date such as 03/04/2026.
//
// Patterns are too slow for millions of rows, so it sets a time's minutes and seconds
// aside and remembers what the rest means: each hour is matched once.
type Dates struct {
	order    func() dateOrder
	memo     map[aroundMinutes]stamp
	last     aroundMinutes
	lastHour stamp
}

// aroundMinutes is the text before and after the :mm:ss of a time.
type aroundMinutes struct {
	before, after string
	cut           bool // false if there is none, and before is all of the text
}

// onTheHour returns the text with no minutes and seconds past the hour.
func (a aroundMinutes) onTheHour() string {
	if a.cut {
		return a.before + ":00:00" + a.after
	}
	return a.before
}

// Read returns a moment in UTC. A time without a zone is in local.
func (d *Dates) Read(text string, local *time.Location) (time.Time, *DateError) {
	s, err := d.stamp(text)
	if err != nil {
		return time.Time{}, err
	}
	return s.in(local, text)
}

// ParseTime reads a date and time that stands alone. One without a zone is in local.
func ParseTime(text string, local *time.Location) (time.Time, *DateError) {
	return new(Dates).Read(text, local)
}

func (d *Dates) stamp(text string) (stamp, *DateError) {
	if s, isUnix := unixStamp(text); isUnix {
		return s, nil
	}
	if d.order == nil {
		d.order = func() dateOrder { return dateOrder{} }
	}
	key, past := cutMinutes(text)
	if key != d.last || d.memo == nil {
		hour, known := d.memo[key]
		if !known {
			var err *DateError
			if hour, err = parseStamp(key.onTheHour(), d.order); err != nil {
				return parseStamp(text, d.order) // for a message about the text itself
			}
			if d.memo == nil || len(d.memo) > 100_000 {
				d.memo = map[aroundMinutes]stamp{}
			}
			d.memo[aroundMinutes{strings.Clone(key.before), strings.Clone(key.after), key.cut}] = hour
		}
		d.last, d.lastHour = key, hour
	}
	return stamp{d.lastHour.wall.Add(past), d.lastHour.zoned}, nil
}

// cutMinutes finds the :mm:ss of a time, with any fraction. It returns the text around
// it, and how long past the hour that is.
func cutMinutes(text string) (around aroundMinutes, past time.Duration) {
	isPart := func(i int) bool {
		return i+2 < len(text) && text[i] == ':' && '0' <= text[i+1] && text[i+1] <= '5' && isDigit(text[i+2])
	}
	part := func(i int) time.Duration { return time.Duration((text[i+1]-'0')*10 + text[i+2] - '0') }
	for i := strings.IndexByte(text, ':'); i > 0 && i+6 <= len(text); i++ {
		end := i + 6
		// A web server's log has a colon before the hour too, and 24:00:00 has nothing past it.
		if !isPart(i) || !isPart(i+3) || end < len(text) && (text[end] == ':' || isDigit(text[end])) || strings.HasSuffix(text[:i], "24") {
			continue
		}
		past = part(i)*time.Minute + part(i+3)*time.Second
		if end+1 < len(text) && (text[end] == '.' || text[end] == ',') && isDigit(text[end+1]) {
			fraction, digits := cutFraction(text[end+1:])
			past, end = past+fraction, end+1+digits
		}
		return aroundMinutes{text[:i], text[end:], true}, past
	}
	return aroundMinutes{before: text}, 0
}

// cutFraction reads the digits after a second's decimal mark, and counts them.
func cutFraction(text string) (fraction time.Duration, digits int) {
	for worth := time.Second / 10; digits < len(text) && isDigit(text[digits]); worth /= 10 {
		fraction, digits = fraction+worth*time.Duration(text[digits]-'0'), digits+1
	}
	return fraction, digits
}

// unixStamp reads Unix seconds, milliseconds, microseconds or nanoseconds from 2001
// to 2033. Later ones look like 2026040314.
func unixStamp(text string) (stamp, bool) {
	const digits = 10
	if len(text) < digits || text[0] != '1' {
		return stamp{}, false
	}
	var seconds int64
	for _, c := range []byte(text[:digits]) {
		if !isDigit(c) {
			return stamp{}, false
		}
		seconds = seconds*10 + int64(c-'0')
	}
	rest, hasPoint := strings.CutPrefix(text[digits:], ".")
	fraction, read := cutFraction(rest)
	isWhole := read == len(rest) && read <= 9 && (hasPoint && read > 0 || !hasPoint && read%3 == 0)
	return stamp{time.Unix(seconds, int64(fraction)).UTC(), true}, isWhole
}

// datesOf returns the reader of the table's dates, which stand at a position.
func (t *Table) datesOf(position int32) *Dates {
	if t.dates.order == nil {
		t.dates.order = sync.OnceValue(func() dateOrder { return t.dateOrder(position) })
	}
	return &t.dates
}

var (
	dayFirst   = lazy.Regexp(`(?i)\b(?:(?:dd?|tt|jj)[/.-]mm?[/.-](?:y{2,4}|j{2,4}|a{2,4})|dmy|day first)\b`)
	monthFirst = lazy.Regexp(`(?i)\b(?:mm?[/.-]dd?[/.-]y{2,4}|mdy|month first)\b`)
	yearFirst  = lazy.Regexp(`(?i)\b(?:yyyy[/.-]?mm[/.-]?dd|ymd)`)
)

// statedOrder reads a heading's layout of dates, such as dd/mm/yyyy.
func statedOrder(layout string) dateOrder {
	day, month := dayFirst().MatchString(layout), monthFirst().MatchString(layout)
	return dateOrder{day, month, day || month || yearFirst().MatchString(layout)}
}

// dateOrder takes the order in a column's heading, or else looks down it for dates
// that can be read only one way.
func (t *Table) dateOrder(position int32) (order dateOrder) {
	if i := t.columnAt(position); i > 0 {
		if order = statedOrder(t.Columns[i-1].Unit); order.day != order.month {
			return order
		}
	}
	order = dateOrder{}
	for r := range t.body() {
		if parts := eitherWay().FindStringSubmatch(r.at(position).Text); parts != nil {
			order.day, order.month = order.day || atoi(parts[1]) > 12, order.month || atoi(parts[2]) > 12
		}
	}
	return order
}

// moments returns those, in UTC, at which clocks in a zone read so. When they change
// there may be none, or two.
func (s stamp) moments(local *time.Location) (found [2]time.Time, count int) {
	if s.zoned || local == time.UTC {
		return [2]time.Time{s.wall.UTC()}, 1
	}
	_, before := s.wall.Add(-24 * time.Hour).In(local).Zone()
	_, after := s.wall.Add(24 * time.Hour).In(local).Zone()
	if before == after {
		return [2]time.Time{s.wall.Add(-time.Duration(before) * time.Second)}, 1
	}
	for _, east := range [...]int{before, after} {
		moment := s.wall.Add(-time.Duration(east) * time.Second)
		if _, actual := moment.In(local).Zone(); actual == east {
			found[count], count = moment, count+1
		}
	}
	return found, count
}

// in returns the one moment at which clocks in a zone read so.
func (s stamp) in(local *time.Location, text string) (time.Time, *DateError) {
	const remedy = "give the times in UTC, or with their offset, as in 2026-10-25T02:30:00+02:00"
	found, count := s.moments(local)
	switch count {
	case 0:
		return time.Time{}, &DateError{fmt.Sprintf("%s does not exist in %s, whose clocks skip it", suggest.Quote(text), local), remedy}
	case 2:
		return time.Time{}, &DateError{fmt.Sprintf("%s is ambiguous in %s, whose clocks pass it twice", suggest.Quote(text), local), remedy}
	}
	return found[0], nil
}
