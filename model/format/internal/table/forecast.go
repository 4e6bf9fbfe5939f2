package table

import (
	"cmp"
	"time"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/quantity"
)

// This file has the habits of contact centres' forecasts.

func (t *Table) isForecast() bool { return t.schema != nil && t.schema.Forecast }

var forecastWord = lazy.Regexp(`^(?:forecast(?:ed)?|fcst|expected|predicted)(?:_|$)|_(?:forecast|fcst)$`)

// withoutForecastWord makes calls of forecast_calls. The word alone stands for a volume.
func withoutForecastWord(key string) string {
	if !forecastWord().MatchString(key) {
		return key
	}
	return cmp.Or(forecastWord().ReplaceAllString(key, ""), "volume")
}

// HasTimesUnder reports whether the first cell under some heading is a time of day or an interval.
func (s *Sheet) HasTimesUnder(key string) bool {
	head := s.head()
	for i := 1; i < len(head); i++ {
		for _, c := range head[i-1].cells[:min(len(head[i-1].cells), MaxColumns)] {
			if found, unit := heading(c.Text); found == key && unit == "" {
				below := head[i].at(c.At.Column).Text
				_, isSpan := parseSpan(below)
				return isSpan || isBareTime(below)
			}
		}
	}
	return false
}

// isIntervalNumber reports whether a row's time may count the intervals of its day.
func (c *Clock) isIntervalNumber(text string) bool {
	if len(text) > 2 || !isDigits(text) {
		return false
	}
	key, _ := heading(c.t.header.at(c.t.Columns[c.time].At.Column).Text)
	return key == "interval" || key == "slot"
}

// StatedLength returns the time that the row being read counts a column's jobs in, and the cell
// that says so under a heading such as "Duration". It is 0 where there is none.
func (t *Table) StatedLength(column *Column) (time.Duration, Cell) {
	for i := range t.unitColumns {
		u := &t.unitColumns[i]
		if key, _ := heading(u.heading.Text); u.of != column.At.Column || !lengthHeading().MatchString(key) {
			continue
		}
		unit, _ := u.unitFor(column)
		if rate, err := quantity.Parse("1"+unit, quantity.Rate, ""); unit != "" && err == nil {
			return time.Duration(float64(time.Second) / rate).Round(time.Millisecond), u.cell
		}
	}
	return 0, Cell{}
}
