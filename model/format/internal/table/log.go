package table

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// Log is a table with a row for each job. The model names its columns, and any others are
// left out in silence.
type Log struct {
	*Table
	// Named gives, for each heading asked for, its place among a row's cells.
	Named []int

	clock *Clock
	// tick is the seconds in 1 of an offset, and stated says that the column or the model's
	// `time` gives that, and not its units.
	tick   float64
	stated bool
	// dated and counted are the first rows with a date, and with an offset.
	dated, counted *Cell
}

// LogQuery says what to read of a log. Each name has the place where the model gives it.
type LogQuery struct {
	// Time is nil where the column is to be found.
	Time   *doc.Node
	Others []doc.Node
	Zone   *time.Location
	// TimeUnit is that of offsets, unless their column has one.
	TimeUnit string
}

// OpenLog finds a log's columns. It returns nil if the report says why it could not.
func OpenLog(sheet *Sheet, q LogQuery, report *doc.Report) *Log {
	l, before := &Log{Table: &Table{Sheet: sheet, report: report, private: true}}, report.Count()
	head := sheet.head()
	if report.Count() > before {
		return nil
	}
	if len(head) == 0 {
		report.Fail(sheet.Source.Place(doc.Pos{}), "the log is empty", "give one with a row for each job")
		return nil
	}
	header, below := logHeader(head[q.headerAt(head):])
	l.setHeader(header)
	for position := range l.index {
		l.index[position] = -1
	}
	if l.addTime(q, below); report.Count() > before {
		return nil
	}
	for i := range q.Others {
		if c, found := l.headed(&q.Others[i]); found {
			l.Named = append(l.Named, l.use(c, &q.Others[i], Field{Numeric: true, Kind: quantity.Number}))
		}
	}
	for _, c := range l.header.cells {
		if key, _ := heading(c.Text); l.index[c.At.Column] < 0 && slices.Contains(countHeadings, key) {
			report.Warn(l.Source.Place(c.At), "each row of a log is one job, whatever "+suggest.Quote(c.Text)+" says; counts for intervals belong in a `plan` or `headroom traffic add`")
		}
	}
	if report.Count() == before {
		l.clock = l.Clock(q.Zone)
	}
	if report.Count() > before {
		return nil
	}
	return l
}

// headerAt returns the first row of several cells that has every column asked for, or else 0.
func (q *LogQuery) headerAt(head []row) int {
	return max(slices.IndexFunc(head, func(r row) bool {
		has := func(name string) bool {
			return slices.ContainsFunc(r.cells, func(c Cell) bool { return SameHeading(c.Text, name) })
		}
		hasTime := q.Time != nil && has(q.Time.Text) || q.Time == nil && (len(q.Others) > 0 || has("time") || has("timestamp"))
		return len(r.cells) > 1 && hasTime && !slices.ContainsFunc(q.Others, func(name doc.Node) bool { return !has(name.Text) })
	}), 0)
}

// logHeader returns the first row that is no comment and is about as wide as those below,
// which a title is not. A bare list of times gets a heading.
func logHeader(head []row) (header row, below []row) {
	last := head[len(head)-1]
	for ; len(head) > 1 && head[0].line() > 0; head = head[1:] {
		isTitle := len(head[0].cells) == 1 && len(last.cells) > 1
		isComment := len(head[0].cells) < len(head[1].cells) && strings.HasPrefix(head[0].cells[0].Text, "#")
		if !isTitle && !isComment {
			break
		}
	}
	if first := head[0].cells[0]; len(head[0].cells) == 1 && first.At.Line > 0 && (isDate(first.Text) || isDigits(strings.Replace(first.Text, ".", "", 1))) {
		return row{[]Cell{{Text: "time", At: doc.Pos{Line: first.At.Line - 1, Column: first.At.Column}}}, 1}, head
	}
	return head[0], head[1:]
}

func isDate(text string) bool {
	_, err := parseStamp(text, func() dateOrder { return dateOrder{day: true} })
	return err == nil || eitherWay().MatchString(text)
}

// SameHeading compares two headings without their case, their units and the breaks between words.
func SameHeading(a, b string) bool {
	a, _ = heading(a)
	b, _ = heading(b)
	return sameWords(a, b)
}

// headed returns the heading that a name stands for: the same text, or else the same words.
func (l *Log) headed(name *doc.Node) (Cell, bool) {
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, SameHeading} {
		found := slices.DeleteFunc(slices.Clone(l.header.cells), func(c Cell) bool { return !same(c.Text, name.Text) })
		if len(found) == 1 {
			return found[0], true
		}
		if len(found) > 1 {
			l.Fail(found[1], "two columns are headed "+suggest.Quote(name.Text), "rename one")
			return Cell{}, false
		}
	}
	remedy := "it has " + l.headings(l.header.cells)
	if near := suggest.Nearest(name.Text, textsOf(l.header.cells)); near != "" {
		remedy = "did you mean " + suggest.Quote(near) + "?"
	}
	l.report.Fail(name.Place(), doc.Printable(l.Source.Path)+" has no column "+suggest.Quote(name.Text), remedy)
	return Cell{}, false
}

// textsOf returns each once.
func textsOf(cells []Cell) (texts []string) {
	for _, c := range cells {
		if !slices.Contains(texts, c.Text) {
			texts = append(texts, c.Text)
		}
	}
	return texts
}

// loggedValue finds a date, an address or a path, which a job has and a heading has not.
var loggedValue = lazy.Regexp(`\d[.:/-]\d|\w@\w|(?:^|[\s:])/\S`)

// address finds that of a host, a person or a page.
var address = lazy.Regexp(`\b(?:\d{1,3}\.){3}\d{1,3}\b|(?i:[\da-f]*::[\da-f]|(?:[\da-f]{1,4}:){7})|\w@\w|(?:^|[\s:])/\S`)

// withoutAddress keeps a cell out of the cause of its fault, if it holds an address. Its place is enough.
func withoutAddress(cause string, c Cell) string {
	if !address().MatchString(c.Text) {
		return cause
	}
	return strings.ReplaceAll(cause, suggest.Quote(c.Text), "an address")
}

// headings lists some for an error. It never repeats a job, which may hold personal data.
func (l *Log) headings(some []Cell) string {
	if slices.ContainsFunc(textsOf(l.header.cells), loggedValue().MatchString) {
		return "a first row that looks like a job, and not like headings"
	}
	return suggest.List(textsOf(some), 12)
}

// use returns the place among a row's cells of the column under a heading. Its unit is the
// one in the name that the model gives it, or else in the heading.
func (l *Log) use(c Cell, name *doc.Node, f Field) int {
	if l.index[c.At.Column] < 0 {
		_, unit := heading(c.Text)
		if name != nil {
			_, given := heading(name.Text)
			unit = cmp.Or(given, unit)
		}
		l.addColumn(Column{Field: f, Unit: unit, At: c.At})
	}
	return l.index[c.At.Column] - 1
}

// unitSuffixes are the last words of a heading that give the unit of its offsets.
var unitSuffixes = map[string]string{
	"s": "s", "sec": "s", "secs": "s", "seconds": "s", "ms": "ms", "msec": "ms", "millis": "ms",
	"us": "us", "usec": "us", "micros": "us", "ns": "ns", "nanos": "ns", "min": "min", "minutes": "min",
	"milliseconds": "ms", "microseconds": "us", "nanoseconds": "ns", "usecs": "us", "msecs": "ms", "nsec": "ns", "mins": "min", "hours": "h", "days": "d",
}

// timeHeading returns a heading's words, and the unit that its last one may be.
func timeHeading(text string) (key, unit string) {
	key, _ = heading(camelHump().ReplaceAllString(strings.TrimPrefix(text, "@"), "$1 $2"))
	if end := strings.LastIndexByte(key, '_'); end > 0 && unitSuffixes[key[end+1:]] != "" {
		return key[:end], unitSuffixes[key[end+1:]]
	}
	return key, ""
}

// addTime makes the arrival times the first column, and their dates the second if those stand apart.
func (l *Log) addTime(q LogQuery, below []row) {
	c, found := l.findTime(q.Time, below)
	if !found {
		return
	}
	if isDate(c.Text) {
		l.Fail(c, "the first row is a job, and no row names the columns", "put a row of headings above it")
		return
	}
	l.use(c, q.Time, Field{Key: "time", Numeric: true, Kind: quantity.Number})
	unit, isUnit := quantity.UnitOf(l.Columns[0].Unit, quantity.Time)
	if l.stated = isUnit; isUnit {
		l.Columns[0].Unit = "" // what is left there is a zone or a layout
	} else {
		_, unit = timeHeading(c.Text)
		unit, l.stated = cmp.Or(unit, q.TimeUnit), unit != ""
	}
	l.tick, _ = quantity.Parse("1", quantity.Time, unit)
	isDay := func(h Cell) bool { return h.At != c.At && (SameHeading(h.Text, "date") || SameHeading(h.Text, "day")) }
	if i := slices.IndexFunc(l.header.cells, isDay); i >= 0 && len(below) > 0 && timeOfDayCell().MatchString(below[0].at(c.At.Column).Text) {
		l.use(l.header.cells[i], nil, Field{Key: "date"})
	}
}

func (l *Log) findTime(name *doc.Node, below []row) (Cell, bool) {
	if name != nil {
		return l.headed(name)
	}
	var named, dated, both []Cell
	for _, c := range l.header.cells {
		key, _ := timeHeading(c.Text)
		isNamed := sameWords(key, "time") || sameWords(key, "timestamp")
		hasDates := slices.ContainsFunc(below[:min(len(below), 5)], func(r row) bool { return isDate(r.at(c.At.Column).Text) })
		if isNamed {
			named = append(named, c)
		}
		if hasDates {
			dated = append(dated, c)
		}
		if isNamed && hasDates {
			both = append(both, c)
		}
	}
	switch {
	case len(named) == 1:
		if len(both) == 0 && len(dated) > 0 && len(below) > 0 && !strings.Contains(below[0].at(named[0].At.Column).Text, ":") {
			l.report.Warn(l.Source.Place(named[0].At), "arrivals are taken from the offsets under "+suggest.Quote(named[0].Text)+", though "+
				suggest.Quote(dated[0].Text)+" holds dates; name the right column with the log's `time`")
		}
		return named[0], true
	case len(both) == 1:
		return both[0], true
	case len(named) == 0 && len(dated) == 1:
		return dated[0], true
	case len(named)+len(dated) == 0:
		l.Fail(l.header.cells[0], "no column is named time or timestamp, and none holds dates", "name the column of arrivals with the log's `time`; it has "+l.headings(l.header.cells))
	default:
		l.Fail(l.header.cells[0], "more than one column may hold the arrivals", "name it with the log's `time`; it has "+l.headings(slices.Concat(named, dated)))
	}
	return Cell{}, false
}

// HasUnit reports whether a heading ends in brackets.
func HasUnit(text string) bool {
	_, unit := heading(text)
	return unit != ""
}

// Zone returns the zone of a name such as Europe/Berlin or UTC+2, or nil if it is none.
func Zone(name string) *time.Location {
	return (&Clock{zones: map[string]*time.Location{}}).zoneNamed(name)
}
