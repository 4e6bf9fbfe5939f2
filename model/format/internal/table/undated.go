package table

import (
	"strings"
	"time"

	"github.com/headroom/headroom/internal/text/lazy"
)

// A forecast may be for a typical day or week. Such a day is taken to be the first of 1970,
// and such a week to start on its first Monday.

const undatedDay = "1970-01-01"

var firstMonday = time.Date(1970, time.January, 5, 0, 0, 0, 0, time.UTC)

// DateLayout returns how much of a date is worth showing before the time of day.
func DateLayout(wall time.Time) string {
	switch {
	case wall.Before(firstMonday):
		return ""
	case wall.Before(firstMonday.AddDate(0, 0, 7)):
		return "Mon "
	}
	return time.DateOnly + " "
}

var bareTime = lazy.Regexp(`(?i)^\d\d?:\d\d(?::\d\d)?\s*(?:[ap]\.?m\.?)?$`)

func isBareTime(text string) bool {
	return len(text) <= len("12:00:00 a.m.") && bareTime().MatchString(text)
}

// weekdayDate returns the date that stands for a weekday such as Mon or Tuesday.
func weekdayDate(text string) (string, bool) {
	if len(text) < len("Mon") || isDigit(text[0]) {
		return "", false
	}
	for days := range 7 {
		date := firstMonday.AddDate(0, 0, days)
		if strings.HasPrefix(strings.ToLower(date.Weekday().String()), strings.ToLower(strings.TrimSuffix(text, "."))) {
			return date.Format(time.DateOnly), true
		}
	}
	return "", false
}
