package format

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model/format/internal/table"
)

// withTimes returns each set of keys with a time, and with a date in its place.
func withTimes(sets ...[]string) (required [][]string) {
	for _, when := range []string{"time", "date"} {
		for _, keys := range sets {
			required = append(required, append([]string{when}, keys...))
		}
	}
	return required
}

var timeAliases = map[string]string{"timestamp": "time", "datetime": "time", "date_time": "time", "date/time": "time", "timezone": "zone", "time_zone": "zone", "tz": "zone"}

// measuredSchema is that of a table with a row for each measurement.
var measuredSchema = &table.Schema{
	Fields:   append(columns(nil, "time", "date", "end", "zone", "flow", "node", "from", "to", "series"), eitherRate),
	Aliases:  withAlias(timeAliases, "name", "flow"),
	Required: withTimes([]string{"node", "rate"}, []string{"from", "to", "rate"}, []string{"flow", "rate"}, []string{"series", "rate"}),
}

// readTable reads the first form that a table fits: a row for each measurement, a column
// for each source, or the rates of the network's only source.
func (r *measuredReader) readTable(found content) {
	long := measuredSchemaOf(r.names.network)
	long.Refers = func(name string) bool { _, known := r.names.titled(name); return known }
	sheet := openSheet(r.source, found, long, r.Report, "traffic")
	if sheet == nil {
		return
	}
	r.source = sheet.Source
	series := table.Field{Key: "series", Numeric: true, Kind: eitherRate.Kind, Or: eitherRate.Or}
	wide := &table.Schema{Fields: columns(nil, "time", "date", "zone"), Aliases: timeAliases, Series: &series, Refers: long.Refers, Required: withTimes([]string{"series"})}
	lone := &table.Schema{Fields: append(wide.Fields[:3:3], eitherRate), Aliases: timeAliases, Required: withTimes([]string{"rate"})}
	only, hasOne := r.names.onlyArrival()
	switch {
	case long.Fits(sheet):
	case wide.Fits(sheet):
		if t := table.Open(sheet, wide, r.Report); t != nil {
			r.readColumns(t)
		}
		return
	case hasOne && lone.Fits(sheet):
		// A column of words that is left out may well name other sources.
		if t := table.Open(sheet, lone, r.Report); t == nil || !t.IgnoresText {
			r.readRows(t, only)
			return
		}
	}
	r.readRows(table.Open(sheet, long, r.Report), MeasuredSource{})
}

// readRows reads a row for each measurement. A table that names no source is of only.
func (r *measuredReader) readRows(t *table.Table, only MeasuredSource) {
	if t == nil {
		return
	}
	clock := t.Clock(r.zone, "flow", "node", "from", "to", "series")
	if clock == nil {
		return
	}
	rate, flow, node, from, to := t.Find("rate"), t.Find("flow"), t.Find("node"), t.Find("from"), t.Find("to")
	series, titles := t.Find("series"), map[string]int{}
	r.dashboard = series >= 0 && node < 0 && from < 0
	rates := [...]table.Column{asKind(t.Columns[rate], quantity.Rate), asKind(t.Columns[rate], quantity.Bandwidth)}
	for cells := range t.Rows() {
		text := func(column int) string {
			if column < 0 {
				return ""
			}
			return cells[column].Text
		}
		var source int
		switch written := (MeasuredSource{text(flow), text(node), text(from), text(to)}); {
		case r.dashboard:
			var known bool
			if source, known = titles[text(series)]; !known {
				written, _ = r.names.titled(text(series))
				source = r.seriesNumber(written, text(series), cells[series].At)
				titles[text(series)] = source
			}
		case only.Node != "":
			source = r.number(only, cells[rate].At)
		case written.Node == "" && from >= 0:
			source = r.number(written, cells[from].At)
		case node >= 0:
			source = r.number(written, cells[node].At)
		default:
			source = r.number(written, cells[max(flow, 0)].At)
		}
		if when, timed := clock.Read(cells); timed && source >= 0 {
			column := &rates[0]
			if r.kindOf(source) == quantity.Bandwidth {
				column = &rates[1]
			}
			r.readCell(t, cells[rate], column, source, when, clock)
		}
	}
}

// readColumns reads a column for each source.
func (r *measuredReader) readColumns(t *table.Table) {
	r.dashboard = true
	clock := t.Clock(r.zone)
	if clock == nil {
		return
	}
	sources := slices.Repeat([]int{-1}, len(t.Columns))
	for i, column := range t.Columns {
		if column.Series == "" {
			continue
		}
		written, _ := r.names.titled(column.Series)
		source := r.seriesNumber(written, column.Series, column.At)
		if other := slices.Index(sources, source); source >= 0 && other >= 0 {
			r.Fail(r.source.Place(column.At), fmt.Sprintf("the columns %s and %s are for the same traffic", suggest.Quote(t.Columns[other].Series), suggest.Quote(column.Series)),
				"keep one of the two, or add them up")
		} else if source >= 0 {
			sources[i], t.Columns[i] = source, asKind(column, r.kindOf(source))
		}
	}
	for cells := range t.Rows() {
		when, timed := clock.Read(cells)
		for i, source := range sources {
			if timed && source >= 0 {
				r.readCell(t, cells[i], &t.Columns[i], source, when, clock)
			}
		}
	}
}

func asKind(column table.Column, kind quantity.Kind) table.Column {
	column.Kind = kind
	return column
}

// isGap reports whether a dashboard's cell holds no measurement.
func isGap(text string) bool {
	return text == "" || text[0] > '9' && slices.Contains([]string{"null", "nan", "undefined", "none", "n/a", "no data"}, strings.ToLower(text)) || text == "-"
}

func (r *measuredReader) readCell(t *table.Table, c table.Cell, column *table.Column, source int, when table.Interval, clock *table.Clock) {
	if r.dashboard && isGap(c.Text) {
		return
	}
	length := when.Length
	if column.Count {
		length = clock.CountedIn(when)
	}
	if value, ok := r.rateIn(t, c, column, length); ok {
		r.add(Sample{source, when.Start.Truncate(time.Microsecond), value, int(c.At.Line)})
	}
}

// rateIn reads a cell's rate, or its count of the jobs in an interval of some length.
func (r *measuredReader) rateIn(t *table.Table, c table.Cell, column *table.Column, length time.Duration) (float64, bool) {
	text, clear := t.Quantity(c, column)
	if !clear {
		return 0, false
	}
	isBare := func() bool { _, err := quantity.Parse(text, quantity.Number, ""); return err == nil }
	mayCount := column.Count || column.Series != "" && length > 0
	switch {
	case !mayCount || column.Kind != quantity.Rate || !isBare():
	case !column.Count:
		r.Warn(r.source.Place(column.At), "the numbers of "+suggest.Quote(column.Series)+
			" are read as rates in the model's unit; if they count the jobs of each interval, end the heading as in `(per 30min)`")
	case length == 0:
		t.Fail(table.Cell{At: column.At}, "the column counts jobs, and the table does not say in what time",
			"give intervals, as in 09:00-09:30, or end the heading with `per 30min`")
		return 0, false
	default:
		text += "/" + quantity.Format(length.Seconds(), quantity.Time)
	}
	return r.rate(text, column.Kind, c.At)
}
