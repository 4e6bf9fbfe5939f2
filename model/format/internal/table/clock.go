package table

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/suggest"
)

// Clock reads when each row of a table is, from its columns date, time, end and zone. It
// knows intervals and a spreadsheet's date serials, and goes by the order of rows where
// clocks go back.
type Clock struct {
	t *Table
	// These are numbers of columns, or -1. A table with dates alone has them as its time.
	date, time, end, zoneColumn int
	// series are the columns that tell one series of rows from another.
	series []int
	zone   *time.Location
	zones  map[string]*time.Location

	spans reading
	// passes gives, by line, the first or second time that clocks read so, or 0 if that is not known.
	passes map[int32]int
	step   *time.Duration
}

// Interval is when a row is.
type Interval struct {
	// Start is in UTC.
	Start time.Time
	// Length is 0 where the row gives only a start.
	Length time.Duration
	// Wall is the start as the row's own clock reads it.
	Wall time.Time
	// zone is that of Wall, or nil where the row states an offset.
	zone *time.Location
}

// Clock returns the reader of a table that has a date or a time, whose zone is local
// unless it states one. The keys are those of the columns that name a series. It returns
// nil if the report says why it could not.
func (t *Table) Clock(local *time.Location, keys ...string) *Clock {
	c := &Clock{t: t, date: t.Find("date"), time: t.Find("time"), end: t.Find("end"), zoneColumn: t.Find("zone"), zones: map[string]*time.Location{}}
	if t.timed = true; c.time < 0 {
		c.time, c.date = c.date, -1
	}
	for _, key := range keys {
		if i := t.Find(key); i >= 0 {
			c.series = append(c.series, i)
		}
	}
	for _, i := range []int{c.time, c.date} {
		if i < 0 || c.zone != nil {
			continue
		}
		name := strings.Trim(layoutWords().ReplaceAllString(t.Columns[i].Unit, ""), " ,;")
		if c.zone = c.zoneNamed(name); c.zone == nil && name != "" {
			t.Fail(Cell{At: t.Columns[i].At}, "unknown time zone "+suggest.Quote(name)+" in the heading", "name one such as UTC or Europe/Berlin, or remove it")
			return nil
		}
	}
	if named := t.title.zone; named != nil && c.zone == nil && c.zoneColumn < 0 && named.written != local.String() {
		t.report.Warn(t.Source.Place(named.at), "the title's "+suggest.Quote(named.written)+" sets no zone, so times without one are in "+local.String()+
			"; name the zone in the heading, as in `time (Europe/Berlin)`")
	}
	c.zone = cmp.Or(c.zone, local)
	return c
}

var (
	// layoutWords are what a heading says besides a zone.
	layoutWords = lazy.Regexp(`(?i)\b[dmytja]{1,4}([/.-][dmytja]{1,4}){2}(?:T|\b)|\b(?:dmy|mdy|ymd|yyyymmdd|(?:day|month) first|local(?: time)?|iso(?: ?8601)?|unix|epoch|start)\b|hh?:mm(?::ss)?|\bam/pm\b`)
	fixedZone   = lazy.Regexp(`(?i)^(?:utc|gmt|z)?\s*(?:([+-])(0?\d|1[0-4])(?::?([0-5]\d))?)?$`)
)

var cloudZone = lazy.Regexp(`^(?:[a-z]+[\d-][a-z\d-]*|[a-fA-F]|\d)$`)

// isAvailabilityZone tells the eu-west-1a under a heading "zone" from a time zone.
func isAvailabilityZone(name string) bool {
	return cloudZone().MatchString(name) && !fixedZone().MatchString(name)
}

// zoneNamed returns nil for a name that is no zone.
func (c *Clock) zoneNamed(name string) *time.Location {
	zone, known := c.zones[name]
	if known || name == "" {
		return zone
	}
	switch p := fixedZone().FindStringSubmatch(name); {
	case p == nil:
		zone, _ = time.LoadLocation(name)
	case p[1] == "":
		zone = time.UTC
	default:
		zone = time.FixedZone(name, atoi(p[1]+"1")*(atoi(p[2])*3600+atoi(p[3])*60))
	}
	c.zones[name] = zone
	return zone
}

// Read returns when a row is. It is false if the report says why it could not.
func (c *Clock) Read(cells []Cell) (Interval, bool) {
	w, err := c.wall(cells)
	if err == nil && w.length == 0 && c.end >= 0 && cells[c.end].Text != "" {
		if w.length, err = c.until(w, cells[c.end]); err != nil {
			w.cell = cells[c.end]
		}
	}
	if err == nil {
		found, count := w.moments(w.zone)
		if count == 2 {
			if pass := c.pass(cells[c.time].At.Line); pass > 0 {
				found[0], count = found[pass-1], 1
			}
		}
		if count == 1 {
			when := Interval{Start: found[0], Length: w.length, Wall: w.wall}
			if !w.zoned {
				when.zone = w.zone
			}
			return when, true
		}
		_, err = w.in(w.zone, w.cell.Text)
	}
	c.t.Fail(w.cell, err.Cause, err.Remedy)
	return Interval{}, false
}

// wallTime is what a row says, before its zone is applied.
type wallTime struct {
	stamp
	zone   *time.Location
	length time.Duration
	cell   Cell // for messages
}

func (c *Clock) wall(cells []Cell) (w wallTime, err *DateError) {
	w.cell, w.zone = cells[c.time], c.zone
	if c.zoneColumn >= 0 && cells[c.zoneColumn].Text != "" {
		if w.zone = c.zoneNamed(cells[c.zoneColumn].Text); w.zone == nil {
			w.cell = cells[c.zoneColumn]
			return w, &DateError{"unknown time zone " + suggest.Quote(w.cell.Text), "name one such as UTC or Europe/Berlin, or head the column " + asNote(c.t.header.at(w.cell.At.Column))}
		}
	}
	text := w.cell.Text
	if c.date >= 0 {
		text = withColons(text)
	}
	if s, isSpan := parseSpan(text); isSpan {
		switch c.readingOf(s) {
		case intervals:
			text, w.length = strings.TrimSpace(s.date+" "+clockText(s.start)), s.length()
		case neither:
			return w, neitherError(text, s)
		}
	}
	if c.t.isForecast() && c.isIntervalNumber(text) {
		return w, &DateError{suggest.Quote(text) + " may be an hour, or the number of an interval", "head the column `hour`, or give times as in 09:00"}
	}
	if c.t.isForecast() && c.date < 0 && isBareTime(text) {
		text = undatedDay + " " + text
	}
	isTimeOfDay := len(text) <= len("12:00:00.000+02:00")
	if date := c.dateOf(cells); c.date >= 0 && isTimeOfDay && !strings.HasPrefix(text, date) {
		if days, isSerial := serial(text); isSerial && days < day {
			text = clockText(days)
		}
		text, w.cell.At = strings.TrimSpace(date+" "+text), cells[c.date].At
	} else {
		text = c.fromSerial(text)
	}
	w.cell.Text = text
	if w.stamp, err = c.t.datesOf(w.cell.At.Column).stamp(text); err != nil && timeOfDayCell().MatchString(text) && strings.IndexByte(text, ':') > 0 {
		err = &DateError{suggest.Quote(text) + " has no date", "give each row one, in a column named date"}
	}
	return w, err
}

// until returns the length of a row whose end has a column: a time of day, or a date and
// time. It is 0 where clocks change in between, since their readings then give no length.
func (c *Clock) until(start wallTime, end Cell) (length time.Duration, err *DateError) {
	text := withColons(end.Text)
	if days, isSerial := serial(text); isSerial && days <= day {
		text = clockText(days)
	}
	if s, isSpan := parseSpan(start.wall.Format(time.TimeOnly) + " to " + text); isSpan && s.date == "" {
		length = s.length()
	} else if last, err := c.t.datesOf(end.At.Column).stamp(c.fromSerial(text)); err != nil {
		return 0, err
	} else {
		length = inclusive(last.wall.Sub(start.wall))
	}
	from, fromCount := start.moments(start.zone)
	to, toCount := stamp{start.wall.Add(length), start.zoned}.moments(start.zone)
	switch {
	case fromCount != 1 || toCount != 1 || to[0].Sub(from[0]) != length:
		return 0, nil
	case length <= 0:
		return 0, &DateError{"the end " + suggest.Quote(end.Text) + " is not after the start", "mend it, or head the column " + asNote(c.t.header.at(end.At.Column))}
	}
	return length, nil
}

func (c *Clock) dateOf(cells []Cell) string {
	if c.date < 0 {
		return ""
	}
	if date, isWeekday := weekdayDate(cells[c.date].Text); isWeekday && c.t.isForecast() {
		return date
	}
	return strings.TrimSuffix(c.fromSerial(cells[c.date].Text), " 00:00:00")
}

// fromSerial spells out a date from 2000 to 2099 that lost its format, as 46083.375 did.
// Any other text stays as it is.
func (c *Clock) fromSerial(text string) string {
	if len(text) < 5 || len(text) > 5 && text[5] != '.' && text[5] != ',' {
		return text
	}
	since, isSerial := serial(text)
	if moment := dayZero(c.t.is1904).Add(since); isSerial && 2000 <= moment.Year() && moment.Year() < 2100 {
		return moment.Format("2006-01-02 15:04:05.999")
	}
	return text
}

// serial reads a number of days. Saved as text it has been cut to a few digits, so it is
// the whole minute or second that those digits may stand for.
func serial(text string) (time.Duration, bool) {
	whole, fraction, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	if !isDigits(whole+fraction) || len(whole) > 5 {
		return 0, false
	}
	part, _ := strconv.ParseFloat("0."+fraction, 64)
	exact := time.Duration(atoi(whole))*day + time.Duration(part*float64(day))
	doubt := max(5*time.Millisecond, time.Duration(float64(day)/2*math.Pow10(-len(fraction))))
	for _, step := range []time.Duration{time.Minute, time.Second} {
		if rounded := exact.Round(step); (rounded - exact).Abs() <= doubt {
			return rounded, true
		}
	}
	return exact.Round(time.Millisecond), true
}

// rows yields each row as Rows does, but says nothing of its faults, so that a
// survey may run while the table is being read.
func (c *Clock) rows() iter.Seq[[]Cell] {
	return func(yield func([]Cell) bool) {
		cells := make([]Cell, len(c.t.Columns))
		for r := range c.t.body() {
			for _, i := range append([]int{c.date, c.time, c.zoneColumn}, c.series...) {
				if i >= 0 {
					cells[i] = r.at(c.t.Columns[i].At.Column)
				}
			}
			if !yield(cells) {
				return
			}
		}
	}
}

// readingOf says what a span is, looking down the column where its spelling does not tell.
func (c *Clock) readingOf(first span) reading {
	if !first.mayBeOffset {
		return intervals
	}
	if c.spans == unsurveyed {
		spans, seen := []span{}, map[[2]string]bool{}
		for cells := range c.rows() {
			key := [2]string{c.dateOf(cells), cells[c.time].Text}
			if seen[key] {
				continue
			}
			seen[key] = true
			if s, isSpan := parseSpan(key[1]); isSpan {
				s.date = cmp.Or(s.date, key[0])
				spans = append(spans, s)
			} else if strings.Contains(key[1], "+") || strings.HasSuffix(key[1], "Z") { // other rows have offsets
				c.spans = offsets
				return offsets
			}
		}
		c.spans = readSpans(spans, first.date != "")
	}
	return c.spans
}

// eachSeries returns the times of each series, in the order of their rows.
func (c *Clock) eachSeries() iter.Seq[[]wallTime] {
	all := map[string][]wallTime{}
	for cells := range c.rows() {
		var name string
		for _, i := range c.series {
			name += cells[i].Text + "\n"
		}
		if w, err := c.wall(cells); err == nil {
			all[name] = append(all[name], w)
		}
	}
	return maps.Values(all)
}

// pass returns 1 or 2 for a line whose time clocks pass twice, or 0 if nothing tells.
func (c *Clock) pass(line int32) int {
	if c.passes == nil {
		c.passes = map[int32]int{}
		for times := range c.eachSeries() {
			for start := 0; start < len(times); start++ {
				end := start
				for end < len(times) && times[end].isRepeated() && times[end].wall.Sub(times[start].wall).Abs() < day {
					end++
				}
				if end > start {
					c.settle(times, start, end)
					start = end - 1
				}
			}
		}
	}
	return c.passes[line]
}

func (w wallTime) isRepeated() bool {
	_, count := w.moments(w.zone)
	return count == 2
}

// settle gives its pass to each of times[start:end], which lie in one repeated hour. The
// second pass starts where the times step back, and that must fit just one direction of
// the rows. A series that stops or starts within the hour has only the pass that adjoins it.
func (c *Clock) settle(times []wallTime, start, end int) {
	hasBefore, hasAfter := start > 0, end < len(times)
	var fits, split, direction int
	for _, way := range []int{1, -1} { // oldest first, or newest first
		follows := func(i int) bool { return times[i].wall.Compare(times[i-1].wall) == way }
		if hasBefore && !follows(start) || hasAfter && !follows(end) {
			continue
		}
		var steps []int
		for i := start + 1; i < end; i++ {
			if !follows(i) {
				steps = append(steps, i)
			}
		}
		switch {
		case len(steps) == 1:
			fits, split, direction = fits+1, steps[0], way
		case len(steps) == 0 && hasBefore && !hasAfter:
			fits, split, direction = fits+1, end, way
		case len(steps) == 0 && hasAfter && !hasBefore:
			fits, split, direction = fits+1, start, way
		}
	}
	for i := start; i < end && fits == 1; i++ {
		c.passes[times[i].cell.At.Line] = 2
		if i < split == (direction == 1) {
			c.passes[times[i].cell.At.Line] = 1
		}
	}
}

// Length returns how long a row lasts: as it says, or else the usual step between times. Days
// and months are the calendar's. It is 0 where nothing tells.
func (c *Clock) Length(when Interval) time.Duration {
	const month = 730 * time.Hour
	if when.Length > 0 {
		return when.Length
	}
	length := c.usualStep()
	if months := length.Round(month) / month; months > 0 && when.Wall.Day() == 1 && (length-months*month).Abs() <= 3*day {
		length = when.Wall.AddDate(0, int(months), 0).Sub(when.Wall)
	}
	if length >= day && when.zone != nil {
		if end, count := (stamp{wall: when.Wall.Add(length)}).moments(when.zone); count == 1 {
			return end[0].Sub(when.Start)
		}
	}
	return length
}

// CountedIn is Length for a row that counts jobs. One row a day at 09:00 is more likely the
// busy interval than the whole day, so nothing tells there.
func (c *Clock) CountedIn(when Interval) time.Duration {
	if atMidnight := when.Wall.Hour() == 0 || when.Start.Hour() == 0; when.Length == 0 && !atMidnight && c.usualStep() >= day {
		return 0
	}
	return c.Length(when)
}

// usualStep returns the most usual time from one row of a series to the next, or 0 if no
// series has two.
func (c *Clock) usualStep() time.Duration {
	if c.step == nil {
		counts := map[time.Duration]int{}
		for times := range c.eachSeries() {
			slices.SortFunc(times, func(a, b wallTime) int { return a.wall.Compare(b.wall) })
			for i := 1; i < len(times); i++ {
				if step := times[i].wall.Sub(times[i-1].wall); step > 0 {
					counts[step]++
				}
			}
		}
		c.step = new(time.Duration)
		for _, step := range slices.Sorted(maps.Keys(counts)) {
			if counts[step] > counts[*c.step] {
				*c.step = step
			}
		}
	}
	return *c.step
}
