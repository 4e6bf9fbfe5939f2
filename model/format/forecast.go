package format

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/table"
)

// periodsSheet is the sheet of a workbook that holds a forecast.
const periodsSheet = "periods"

// forecastReader turns a table into the periods of a plan. Its rates are read as
// measurements are; it adds how long each row lasts, and service times.
type forecastReader struct {
	*measuredReader
	table *table.Table
	// clock is nil where the table names its periods.
	clock   *table.Clock
	periods []*forecastPeriod
	byKey   map[periodKey]*forecastPeriod
}

// periodKey is a start, or else a name.
type periodKey struct {
	start int64
	name  string
}

type forecastPeriod struct {
	model.Period
	when table.Interval
	// length is how long it lasts, and countedIn the time that its counts are for, if that is known.
	length, countedIn time.Duration
	at                doc.Pos
	// rows gives, for each source that has a row, its line.
	rows map[int]int32
}

// readForecast gives the plan its periods, where the model has them in a table. A plan
// whose table cannot be read is dropped, so that nothing more is said of it.
func (l *loader) readForecast(n *model.Network) {
	name := l.root.Get("plan").Get("periods")
	if n.Plan == nil || name != nil && name.Kind != doc.Scalar || name == nil && l.forecast == nil {
		return
	}
	before := l.Count()
	r := &forecastReader{measuredReader: newMeasuredReader(&l.Report, "", n, nil), byKey: map[periodKey]*forecastPeriod{}}
	sheet := l.forecast
	if name != nil {
		sheet = l.openForecast(name, r)
	}
	if sheet != nil && !l.lost {
		n.Plan.Periods = r.read(sheet)
	}
	if l.Count() > before || l.lost {
		n.Plan = nil
	}
}

func (l *loader) openForecast(name *doc.Node, r *forecastReader) *table.Sheet {
	if !isFileName().MatchString(name.Text) {
		l.Fail(name.Place(), name.Label()+suggest.Quote(name.Text)+" is neither a map nor the name of a table", "write {2027: {}, 2028: {scale: 1.35}}, or forecast.csv")
		return nil
	}
	source := &doc.Source{Path: resolve(name)}
	data, ok := l.follow(name, source.Path)
	if !ok {
		return nil
	}
	return openSheet(source, recognize(source, data, &l.Report), r.schema(), &l.Report, periodsSheet, "forecast")
}

var serviceTimeField = table.Field{Key: "service_time", Numeric: true, Kind: quantity.Time}

// schema is that of a table with a row for each source and period.
func (r *forecastReader) schema() *table.Schema {
	return &table.Schema{
		Fields:   append(columns(nil, "time", "date", "end", "zone", "flow", "node", "from", "to"), eitherRate, serviceTimeField),
		Aliases:  measuredSchema.Aliases,
		Forecast: true,
		Required: withTimes([]string{"rate"}, []string{"node", "rate"}, []string{"flow", "rate"}, []string{"from", "to", "rate"}),
		Refers:   func(name string) bool { _, known := r.names.titled(name); return known },
		Advice: "a forecast needs a header such as `date, interval, calls, aht (s)`, or `time, node, rate (/s)`, or `year, from, to, rate (Gbps)`, " +
			"or a time and a column for each source",
	}
}

// open finds the first form that a sheet fits: rows that name their source, a column for each
// source, or rows for the only source. Periods are timed, or else named.
func (r *forecastReader) open(sheet *table.Sheet) *table.Table {
	timed := r.schema()
	if sheet.HasTimesUnder("period") {
		timed.Aliases = withAlias(timed.Aliases, "period", "time")
	}
	named := *timed
	named.Fields = append(columns(nil, "period"), timed.Fields[3:]...)
	named.Aliases = map[string]string{"year": "period", "quarter": "period", "month": "period", "week": "period"}
	for _, form := range []struct {
		schema *table.Schema
		when   []string
	}{{timed, []string{"time", "date"}}, {&named, []string{"period"}}} {
		requiring := func(sets ...[]string) *table.Schema {
			schema := *form.schema
			schema.Required = nil
			for _, when := range form.when {
				for _, keys := range sets {
					schema.Required = append(schema.Required, append([]string{when}, keys...))
				}
			}
			return &schema
		}
		long := requiring([]string{"node", "rate"}, []string{"flow", "rate"}, []string{"from", "to", "rate"})
		wide := requiring([]string{"series"})
		wide.Series = &table.Field{Key: "series", Numeric: true, Kind: eitherRate.Kind, Or: eitherRate.Or}
		wide.Fields = slices.DeleteFunc(slices.Clone(wide.Fields), func(f table.Field) bool { return f.Numeric })
		lone := requiring([]string{"rate"})
		_, hasOne := r.onlySource()
		switch {
		case long.Fits(sheet):
			return table.Open(sheet, long, r.Report)
		case hasOne && lone.Fits(sheet):
			return table.Open(sheet, lone, r.Report)
		case wide.Fits(sheet):
			return table.Open(sheet, wide, r.Report)
		case lone.Fits(sheet):
			r.Fail(sheet.Source.Place(doc.Pos{}), "the table does not say whose traffic it forecasts, and the model has several sources",
				"add a column named node or flow, or two named from and to")
			return nil
		}
	}
	return table.Open(sheet, timed, r.Report)
}

// onlySource returns the source that a table means where it names none.
func (r *forecastReader) onlySource() (only MeasuredSource, found bool) {
	if n := r.names.network; len(r.names.rates) == 0 && len(n.Nodes) == 1 {
		return MeasuredSource{Node: n.Nodes[0].Name}, true
	}
	for only = range r.names.rates {
		break
	}
	return only, len(r.names.rates) == 1
}

func (r *forecastReader) read(sheet *table.Sheet) []model.Period {
	before := r.Count()
	r.source = sheet.Source
	if r.table = r.open(sheet); r.table == nil {
		return nil
	}
	if r.table.Find("period") < 0 {
		if r.clock = r.table.Clock(time.UTC, "flow", "node", "from", "to"); r.clock == nil {
			return nil
		}
	}
	if r.table.Find("series") >= 0 {
		r.readColumns()
	} else {
		r.readRows()
	}
	if len(r.periods) == 0 && r.Count() == before {
		r.Fail(r.source.Place(doc.Pos{}), "the forecast has no rows", "add one for each period below the header")
	}
	if r.Count() > before {
		return nil
	}
	if r.clock != nil {
		r.settleTimes()
		r.warnOfShortGaps()
	} else {
		r.orderNames()
	}
	r.warnOfMissingRows()
	periods := make([]model.Period, len(r.periods))
	for i, p := range r.periods {
		periods[i] = p.Period
	}
	return periods
}

func (r *forecastReader) readRows() {
	t := r.table
	rate, service := t.Find("rate"), t.Find("service_time")
	flow, node, from, to := t.Find("flow"), t.Find("node"), t.Find("from"), t.Find("to")
	rates := map[quantity.Kind]*table.Column{}
	for _, kind := range []quantity.Kind{quantity.Rate, quantity.Bandwidth} {
		rates[kind] = new(asKind(t.Columns[rate], kind))
	}
	for cells := range t.Rows() {
		text := func(column int) string {
			if column < 0 {
				return ""
			}
			return cells[column].Text
		}
		written, at := MeasuredSource{text(flow), text(node), text(from), text(to)}, cells[rate].At
		if naming := max(flow, node, from); naming < 0 {
			written, _ = r.onlySource()
		} else if at = cells[naming].At; flow < 0 && from < 0 {
			written, _ = r.names.titled(written.Node) // a contact centre's queue or skill may be a flow
		}
		source, p := r.number(written, at), r.periodOf(cells)
		if source < 0 || p == nil {
			continue
		}
		value := r.addRate(p, source, cells[rate], rates[r.kindOf(source)])
		// Exports give an interval without calls a handle time of 0, or none.
		if service >= 0 && value > 0 && !isGap(cells[service].Text) {
			r.addServiceTime(p, source, written.Flow != "" && max(flow, node) >= 0, cells[service], &t.Columns[service])
		}
	}
}

func (r *forecastReader) readColumns() {
	t := r.table
	sources := slices.Repeat([]int{-1}, len(t.Columns))
	for i, column := range t.Columns {
		if column.Series == "" {
			continue
		}
		written, _ := r.names.titled(column.Series)
		if sources[i] = r.number(written, column.At); sources[i] >= 0 {
			t.Columns[i] = asKind(column, r.kindOf(sources[i]))
		}
	}
	for cells := range t.Rows() {
		p := r.periodOf(cells)
		for i, source := range sources {
			if p != nil && source >= 0 {
				r.addRate(p, source, cells[i], &t.Columns[i])
			}
		}
	}
}

// periodOf returns the period of a row, or nil if the report says why it has none.
func (r *forecastReader) periodOf(cells []table.Cell) *forecastPeriod {
	var key periodKey
	var when table.Interval
	var length, countedIn time.Duration
	at := doc.Pos{Line: cells[0].At.Line}
	if r.clock == nil {
		if key.name = cells[r.table.Find("period")].Text; key.name == "" {
			r.Fail(r.source.Place(at), "the row names no period", "fill it in, or remove the row")
			return nil
		}
	} else {
		var timed bool
		if when, timed = r.clock.Read(cells); !timed {
			return nil
		}
		length, countedIn = r.clock.Length(when), r.clock.CountedIn(when)
		key.start = when.Start.UnixMicro()
	}
	p := r.byKey[key]
	if p == nil {
		p = &forecastPeriod{Period: model.Period{Name: key.name}, when: when, length: length, countedIn: countedIn, at: at, rows: map[int]int32{}}
		r.byKey[key], r.periods = p, append(r.periods, p)
	} else if p.length != length {
		r.Fail(r.source.Place(at), fmt.Sprintf("the interval starts with that of line %d, and ends at another time", p.at.Line), "give all sources the same intervals")
		return nil
	}
	return p
}

// addRate returns the rate that a cell gives a source.
func (r *forecastReader) addRate(p *forecastPeriod, source int, c table.Cell, column *table.Column) float64 {
	if line, repeated := p.rows[source]; repeated {
		remedy := "keep one of the two, or add them up"
		if r.table.IgnoresText {
			remedy = "if they are for different sources, head the column that tells them apart `node` or `flow`"
		}
		r.table.Fail(c, fmt.Sprintf("line %d is for the same traffic and period", line), remedy)
		return 0
	}
	p.rows[source] = c.At.Line
	if stated, cell := r.table.StatedLength(column); stated > 0 && p.length > 0 && stated != p.length {
		r.table.Fail(cell, fmt.Sprintf("the row counts its jobs in %s, but its period lasts %s", quantity.Format(stated.Seconds(), quantity.Time), quantity.Format(p.length.Seconds(), quantity.Time)),
			"if the column holds handle times, head it `AHT`; else give intervals, as in 09:00-09:15")
		return 0
	}
	rate, ok := r.rateIn(r.table, c, column, p.countedIn)
	switch s := r.result.Sources[source]; {
	case !ok:
	case s.Node != "":
		p.Traffic.Sources = append(p.Traffic.Sources, model.Source{Flow: s.Flow, Node: s.Node, Rate: rate})
	default:
		p.Traffic.Demands = append(p.Traffic.Demands, model.Demand{Name: s.Flow, From: s.From, To: s.To, Rate: rate})
	}
	return rate
}

// addServiceTime gives the time to the row's flow if it names one, and else to its node.
func (r *forecastReader) addServiceTime(p *forecastPeriod, source int, ofFlow bool, c table.Cell, column *table.Column) {
	text, clear := r.table.Quantity(c, column)
	seconds, err := quantity.Parse(text, quantity.Time, r.bare[quantity.Time])
	s := r.result.Sources[source]
	switch bad, failed := errors.AsType[*quantity.Error](err); {
	case !clear:
	case failed && strings.Count(text, ":") == 1:
		r.table.Fail(c, "service_time: "+suggest.Quote(text)+" may be minutes and seconds, or hours and minutes", "end the column's heading with `(mm:ss)` or `(hh:mm)`")
	case failed:
		r.table.Fail(c, "service_time: "+bad.Cause, bad.Remedy)
	case seconds <= 0:
		r.table.Fail(c, "service_time: cannot be "+c.Text+" where there is traffic", "give a time above zero, or leave it empty for the node's own")
	case s.Node == "":
		r.table.Fail(c, "a demand has no service time, since its packets' size decides that", "leave the cell empty")
	case ofFlow:
		p.ServiceTimes = append(p.ServiceTimes, model.ServiceTime{Node: s.Node, Flow: s.Flow, Time: seconds})
	default:
		p.ServiceTimes = append(p.ServiceTimes, model.ServiceTime{Node: s.Node, Time: seconds})
	}
}

var yearInName = lazy.Regexp(`(?:^|\D)((?:19|20|21)\d\d)(?:\D|$)`)

// orderNames puts named periods in order: by year if each name has one, and then as their rows
// first come. A table that is sorted by something else, such as its sources, may give another
// order for each of those, and is refused.
func (r *forecastReader) orderNames() {
	years := map[*forecastPeriod]string{}
	for _, p := range r.periods {
		if year := yearInName().FindStringSubmatch(p.Name); year != nil {
			years[p] = year[1]
		}
	}
	if len(years) < len(r.periods) {
		clear(years)
	}
	slices.SortStableFunc(r.periods, func(a, b *forecastPeriod) int { return cmp.Compare(years[a], years[b]) })
	latest := map[int]*forecastPeriod{}
	for _, p := range r.periods {
		for _, source := range slices.Sorted(maps.Keys(p.rows)) {
			if before := latest[source]; before != nil && years[before] == years[p] && before.rows[source] > p.rows[source] {
				r.Fail(r.source.Place(doc.Pos{Line: p.rows[source]}), fmt.Sprintf("%s comes before %s here, and after it in the rows above", suggest.Quote(p.Name), suggest.Quote(before.Name)),
					"sort the rows by period, in the order of time")
				return
			}
			latest[source] = p
		}
	}
}

// passMidnight moves the morning of an undated night shift to the next day: the rows that
// run on from midnight, where those above them lead up to it.
func (r *forecastReader) passMidnight() {
	const day = 24 * time.Hour
	i := slices.IndexFunc(r.periods, func(p *forecastPeriod) bool { return p.when.Wall.Unix() == 0 })
	if i < 1 || r.periods[i-1].when.Wall.Add(r.periods[i-1].length).Unix() != int64(day.Seconds()) {
		return
	}
	for _, p := range r.periods[i:] {
		if p.when.Wall.Before(r.periods[0].when.Wall) {
			p.when.Start, p.when.Wall = p.when.Start.Add(day), p.when.Wall.Add(day)
		}
	}
}

// settleTimes puts the periods in order, and gives each its times and a name.
func (r *forecastReader) settleTimes() {
	r.passMidnight()
	slices.SortFunc(r.periods, func(a, b *forecastPeriod) int { return a.when.Start.Compare(b.when.Start) })
	first := r.periods[0]
	if first.length == 0 {
		r.Fail(r.source.Place(first.at), "the table has one time, and does not say how long its period is", "give an interval, as in 09:00-09:30")
		return
	}
	layout := r.nameLayout()
	taken := map[string]bool{}
	for i, p := range r.periods {
		p.Start, p.End = p.when.Start.Truncate(time.Microsecond), p.when.Start.Add(p.length).Truncate(time.Microsecond)
		if p.Name = p.when.Wall.Format(layout); taken[p.Name] { // clocks went back
			p.Name += " (again)"
		}
		taken[p.Name] = true
		if i == 0 || !p.Start.Before(r.periods[i-1].End) {
			continue
		}
		// Among times with offsets, a day on which clocks go forward is shorter than the usual step.
		before := r.periods[i-1]
		if overlap := before.End.Sub(p.Start); overlap > before.length/10 {
			r.Fail(r.source.Place(p.at), fmt.Sprintf("the period starts before that of line %d ends, which lasts %s", before.at.Line,
				quantity.Format(before.length.Seconds(), quantity.Time)), "give each row its interval, as in 09:00-09:30, without overlap")
		}
		before.End = p.Start
	}
}

// warnOfShortGaps doubts the first gap that is too short for closed hours, after a row that
// gives only its start. A row may be missing there, or last longer than the others.
func (r *forecastReader) warnOfShortGaps() {
	for i, next := range r.periods[1:] {
		p := r.periods[i]
		gap := next.Start.Sub(p.End)
		if isShort := gap > 0 && (gap <= p.length || gap < time.Hour); isShort && p.when.Length == 0 && p.length <= time.Hour {
			r.Warn(r.source.Place(p.at), fmt.Sprintf("%s is taken to last %s, the usual step, which leaves %s before the next without a period; if that is wrong, add a row, or give intervals as in 09:00-10:00",
				suggest.Quote(p.Name), quantity.Format(p.length.Seconds(), quantity.Time), quantity.Format(gap.Seconds(), quantity.Time)))
			return
		}
	}
}

// nameLayout is the shortest that tells the periods apart by what the clock on the wall reads.
func (r *forecastReader) nameLayout() string {
	some := func(test func(time.Time) bool) bool {
		return slices.ContainsFunc(r.periods, func(p *forecastPeriod) bool { return test(p.when.Wall) })
	}
	date := table.DateLayout(r.periods[len(r.periods)-1].when.Wall)
	switch {
	case some(func(t time.Time) bool { return t.Second()+t.Nanosecond() > 0 }):
		return date + "15:04:05.999999"
	case date == "" || some(func(t time.Time) bool { return t.Hour()+t.Minute() > 0 }):
		return date + "15:04"
	}
	return date[:len(date)-1]
}

// warnOfMissingRows names a source that has rows for some periods only.
func (r *forecastReader) warnOfMissingRows() {
	for source, s := range r.result.Sources {
		lacking := slices.DeleteFunc(slices.Clone(r.periods), func(p *forecastPeriod) bool { return p.rows[source] > 0 })
		if len(lacking) > 0 && r.names.rates[s] > 0 {
			r.Warn(r.source.Place(lacking[0].at), fmt.Sprintf("%s has no row for %d of the periods, such as %s, so the model's own rate holds there; for no traffic, add rows with 0",
				suggest.Quote(cmp.Or(s.Node, s.Flow)), len(lacking), suggest.Quote(lacking[0].Name)))
			return
		}
	}
}

// expandPeriods reads the file that each period's traffic key names. Arrivals become the
// period's own, and demands take the name's place.
func (l *loader) expandPeriods(root *doc.Node) {
	periods := root.Get("plan").Get("periods")
	for i := range itemsOf(periods) {
		period := &periods.Items[i]
		name := period.Get("traffic")
		if !l.namesFile(name) {
			continue
		}
		traffic := l.readTraffic(name, resolve(name))
		switch demands := traffic.Get("demands"); {
		case traffic == nil:
			l.lost = true
		case demands != nil:
			demands.Key = "traffic"
			put(period, *demands)
		default:
			*period = withArrivals(*period, root, traffic)
		}
	}
}
