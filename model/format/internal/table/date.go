package table

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// stamp is a date and time as written.
type stamp struct {
	// wall is the reading of the clock, held as if in UTC unless zoned is set.
	wall  time.Time
	zoned bool
}

// dateOrder says which of day and month comes first in a date such as 03/04/2026.
type dateOrder struct {
	day, month bool
	// stated is set where a heading says so.
	stated bool
}

const (
	timeOfDay = `(?:(?:t|,?\s+(?:(?:at|@)\s+)?|[-_:])(?P<hour>\d{1,2})(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<nano>\d{1,9}))?)?)?\s*(?P<half>[ap])?(?:\.?m\.?)?)?`
	compact   = `(?:[t _-]?(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)?)?`
	zone      = `\s*(?P<zone>z|utc|gmt)?\s*(?:(?P<sign>[+-])(?P<east>\d\d?):?(?P<eastMinutes>\d\d)?(?: [a-z]{2,3}t)?)?(?:\s*utc)?$`
	weekday   = `^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?`
)

// spellings are those of a date. In the last two, a and b are the day and month in some
// order. Few commands need them, and compiling them would slow the start of all.
var spellings = sync.OnceValue(func() []*regexp.Regexp {
	return []*regexp.Regexp{
		regexp.MustCompile(`^(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)` + timeOfDay + zone),
		regexp.MustCompile(`^(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)` + compact + zone),
		regexp.MustCompile(weekday + `(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[ /-](?P<month>[a-z]{3,9})\.?,?[ /-](?P<year>\d{4})` + timeOfDay + zone),
		regexp.MustCompile(weekday + `(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{4})` + timeOfDay + zone),
		regexp.MustCompile(weekday + `(?P<a>\d\d?)(?P<dot>\.) ?(?P<b>\d\d?)\. ?(?P<year>\d{4}|\d\d)` + timeOfDay + zone),
		regexp.MustCompile(weekday + `(?P<a>\d\d?)[/-](?P<b>\d\d?)[/-](?P<year>\d{4}|\d\d)` + timeOfDay + zone),
	}
})

var (
	eitherWay  = lazy.Regexp(`^(?:[A-Za-z]{3,9},? )?(\d\d?)[/-](\d\d?)[/-]\d{4}`)
	isoExample = "write it as in 2026-04-03 14:30, or 2026-04-03T14:30:00+02:00"
)

// DateError says why a text is not one moment.
type DateError struct{ Cause, Remedy string }

func parseStamp(text string, order func() dateOrder) (stamp, *DateError) {
	for _, layout := range [...]string{time.RFC3339, time.DateTime, "2006-01-02T15:04:05", "2006-01-02 15:04"} {
		if wall, err := time.Parse(layout, text); err == nil && wall.Year() >= firstYear {
			return stamp{wall, layout == time.RFC3339}, nil
		}
	}
	if s, isUnix := unixStamp(text); isUnix {
		return s, nil
	}
	plain := strings.ToLower(quantity.PlainSigns(text))
	for _, spelling := range spellings() {
		if parts := spelling.FindStringSubmatch(plain); parts != nil {
			return dateParts{text, spelling, parts}.stamp(order)
		}
	}
	return stamp{}, notADate(text)
}

func notADate(text string) *DateError {
	return &DateError{suggest.Quote(text) + " is not a date and time with a four-digit year and a zone that is an offset or UTC", isoExample}
}

// firstYear keeps out the zero dates that programs write for "unknown".
const firstYear = 1970

func nanoseconds(fraction string) int { return atoi((fraction + "000000000")[:9]) }

type dateParts struct {
	text     string
	spelling *regexp.Regexp
	parts    []string
}

func (d dateParts) get(name string) string {
	if i := d.spelling.SubexpIndex(name); i > 0 {
		return d.parts[i]
	}
	return ""
}

func (d dateParts) number(name string) int { return atoi(d.get(name)) }

func (d dateParts) stamp(order func() dateOrder) (stamp, *DateError) {
	year := d.number("year")
	if len(d.get("year")) == 2 { // only a heading can tell 03/04/26 from a date with the year first
		if year += 2000; !order().stated {
			return stamp{}, notADate(d.text)
		}
	}
	day, month, err := d.dayAndMonth(order)
	if err != nil {
		return stamp{}, err
	}
	hour, half := d.number("hour"), d.get("half")
	if half != "" && hour <= 12 {
		hour = hour%12 + 12*strings.Index("ap", half)
	}
	east := (d.number("east")*60 + d.number("eastMinutes")) * 60
	if d.get("sign") == "-" {
		east = -east
	}
	minute, second := d.number("minute"), d.number("second")
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	switch {
	case date.Day() != day || int(date.Month()) != month || date.Year() < firstYear,
		minute > 59 || second > 59 || hour > 24 || hour == 24 && minute+second > 0,
		half == "a" && hour > 12 || max(east, -east) > 14*3600 || d.get("sign") != "" && d.get("hour") == "":
		return stamp{}, &DateError{fmt.Sprintf("%s is not a real date and time since %d", suggest.Quote(d.text), firstYear), isoExample}
	}
	since := time.Duration(hour*3600+minute*60+second-east)*time.Second + time.Duration(nanoseconds(d.get("nano")))
	wall := date.Add(since)
	if east != 0 {
		wall = wall.In(time.FixedZone("", east))
	}
	return stamp{wall, d.get("zone")+d.get("sign") != ""}, nil
}

func (d dateParts) dayAndMonth(order func() dateOrder) (day, month int, err *DateError) {
	if d.get("a") == "" {
		for m := time.January; m <= time.December; m++ {
			if strings.HasPrefix(strings.ToLower(m.String()), d.get("month")) {
				return d.number("day"), int(m), nil
			}
		}
		return d.number("day"), d.number("month"), nil
	}
	a, b := d.number("a"), d.number("b")
	switch first := order(); {
	case first.stated && first.month:
		return b, a, nil
	case first.stated || d.get("dot") != "":
		return a, b, nil
	case first.day && first.month:
		return 0, 0, &DateError{suggest.Quote(d.text) + " is in a column where some dates put the day first and some the month", isoExample}
	case a > 12 || a == b || first.day:
		return a, b, nil
	case b > 12 || first.month:
		return b, a, nil
	}
	return 0, 0, &DateError{
		suggest.Quote(d.text) + " is ambiguous: the day or the month may come first, and no other date settles which",
		fmt.Sprintf("write dates as %[1]s-%02[2]d-%02[3]d (if the day is first) or %[1]s-%02[3]d-%02[2]d (if the month is), or end the heading with (dd/mm/yyyy) or (mm/dd/yyyy)", d.get("year"), b, a),
	}
}
