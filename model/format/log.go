package format

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/fields"
	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/logs"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/format/internal/logfile"
	"github.com/headroom/headroom/model/format/internal/table"
)

// mostBadRows is how many faults of one log are listed. More are seldom of another kind.
const mostBadRows = 10

// logReader gathers one source's log from its files.
type logReader struct {
	*loader
	*fields.LogFile
	query table.LogQuery
	// Rows from start until before end count.
	start, end int64
	log        model.Log
	// rows counts all, and matching those that fit Where, whose times run from first to last.
	rows, matching int
	first, last    int64
	// dated and counted name the first files with dates, and with offsets.
	dated, counted string
}

// readLog is a [fields.LogReader].
func (l *loader) readLog(f *fields.LogFile) *model.Log {
	before := l.Count()
	r := l.newLogReader(f)
	for _, path := range l.glob(f.File) {
		if l.Count() == before {
			r.readFile(path)
		}
	}
	if l.Count() == before && len(r.log.Times) == 0 {
		r.explainEmpty()
	}
	if l.Count() > before {
		return nil
	}
	sortLog(&r.log)
	return &r.log
}

func (l *loader) newLogReader(f *fields.LogFile) *logReader {
	r := &logReader{loader: l, LogFile: f, first: math.MaxInt64, last: math.MinInt64,
		query: table.LogQuery{Time: f.Time, Others: slices.Clone(f.Work), Zone: time.UTC, TimeUnit: f.TimeUnit}}
	for _, w := range f.Work {
		r.log.Work = append(r.log.Work, model.LogWork{Node: w.Key})
	}
	for _, filter := range f.Where {
		filter.Text = filter.Key
		r.query.Others = append(r.query.Others, filter)
	}
	if f.Zone != nil {
		if zone := table.Zone(f.Zone.Text); zone != nil {
			r.query.Zone = zone
		} else {
			l.Fail(f.Zone.Place(), "tz: unknown time zone "+suggest.Quote(f.Zone.Text), "name one such as UTC or Europe/Berlin")
		}
	}
	r.start, r.end = r.bound(f.Start, math.MinInt64), r.bound(f.End, math.MaxInt64)
	return r
}

// bound reads start or end, which is a date or an offset.
func (r *logReader) bound(n *doc.Node, absent int64) int64 {
	if n == nil {
		return absent
	}
	moment, dateErr := table.ParseTime(n.Text, r.query.Zone)
	if dateErr == nil {
		return min(moment.Unix(), 1<<32)*1e9 + int64(moment.Nanosecond())
	}
	seconds, err := quantity.Parse(n.Text, quantity.Time, r.TimeUnit)
	if err != nil {
		r.Fail(n.Place(), n.Label()+dateErr.Cause, dateErr.Remedy+"; for a log of offsets, give a time such as 10min")
	}
	return int64(math.Round(max(min(seconds, 1<<32), -1<<32) * 1e9))
}

// threeYears, in nanoseconds, parts offsets from Unix times.
const threeYears = 1e17

// checkKind refuses files of which some have dates and some offsets, which would span decades.
// The file at path has just been read, and earliest is its first time.
func (r *logReader) checkKind(t *table.Log, path string, earliest int64) {
	if t.Offsets() == 0 {
		r.dated = cmp.Or(r.dated, path)
	} else if earliest < threeYears {
		r.counted = cmp.Or(r.counted, path)
	}
	if r.dated != "" && r.counted != "" {
		r.Fail(r.File.Place(), r.File.Label()+doc.Printable(r.dated)+" has dates, and "+doc.Printable(r.counted)+" has offsets", "give all files one kind of time, or narrow the pattern")
	}
}

// checkBound refuses a start or an end of another kind than the rows' times, which would let
// all rows count or none. Unix times of a stated unit are read as offsets, and take dates.
func (r *logReader) checkBound(t *table.Log, n *doc.Node) {
	if n == nil || r.matching == 0 {
		return
	}
	_, dateErr := table.ParseTime(n.Text, r.query.Zone)
	bare, numberErr := strconv.ParseFloat(n.Text, 64)
	unit, _ := quantity.Parse("1", quantity.Time, r.TimeUnit)
	switch tick := t.Offsets(); {
	case tick == 0 && dateErr != nil && r.bound(n, 0) < threeYears:
		r.Fail(n.Place(), n.Label()+suggest.Quote(n.Text)+" is an offset, and the log has dates", "give a date and time, as in 2026-04-03 14:30")
	case tick > 0 && dateErr == nil && r.last < threeYears:
		r.Fail(n.Place(), n.Label()+suggest.Quote(n.Text)+" is a date, and the log has offsets", "give an offset with its unit, such as 10min")
	case tick > 0 && dateErr != nil && numberErr == nil && bare != 0 && tick != unit:
		r.Warn(n.Place(), n.Label()+n.Text+" is taken as "+n.Text+r.TimeUnit+", though the log's offsets have another unit; write the unit that is meant")
	}
}

func (r *logReader) readFile(path string) {
	if info, err := os.Stat(path); err != nil {
		r.follow(r.File, path) // for its message
		return
	} else if !info.Mode().IsRegular() {
		r.Fail(r.File.Place(), r.File.Label()+suggest.Quote(r.File.Text)+" is no ordinary file", "save the log to one")
		return
	}
	var wanted []string
	if r.Time != nil {
		wanted = append(wanted, r.Time.Text)
	}
	for _, name := range r.query.Others {
		wanted = append(wanted, name.Text)
	}
	if sheet := logfile.Open(path, wanted, &r.Report); sheet != nil {
		if t := table.OpenLog(sheet, r.query, &r.Report); t != nil {
			earliest, latest := r.readRows(t)
			r.first, r.last = min(r.first, earliest), max(r.last, latest)
			t.DoubtSerials(earliest, latest)
			r.checkKind(t, path, earliest)
			r.checkBound(t, r.Start)
			r.checkBound(t, r.End)
		}
	}
}

// readRows returns the first and the last time of the rows that match.
func (r *logReader) readRows(t *table.Log) (earliest, latest int64) {
	earliest, latest = math.MaxInt64, math.MinInt64
	units, before := r.workUnits(t), r.Count()
	for cells := range t.Jobs() {
		if r.rows++; r.Count() >= before+mostBadRows {
			break
		}
		if !r.matches(t, cells) {
			continue
		}
		arrival, ok := t.Arrival(cells)
		if r.matching++; !ok {
			continue
		}
		if earliest, latest = min(earliest, arrival), max(latest, arrival); arrival < r.start || arrival >= r.end {
			continue
		}
		r.log.Times = append(r.log.Times, arrival)
		for i := range r.log.Work {
			work, _ := t.Work(cells[t.Named[i]], units[i])
			r.log.Work[i].Values = append(r.log.Work[i].Values, work)
		}
		if jobs := len(r.log.Times); jobs > model.MaxLogJobs || jobs*(1+len(r.log.Work)) > r.Room {
			t.Fail(cells[0], fmt.Sprintf("the model's logs hold more than %d jobs or %d times and values, which is the limit", model.MaxLogJobs, logs.MaxValues),
				"take a part of them with start and end")
			break
		}
	}
	return earliest, latest
}

// workUnits returns the factor of each column of work.
func (r *logReader) workUnits(t *table.Log) []float64 {
	units := make([]float64, len(r.Work))
	for i := range r.Work {
		w, kind := &r.Work[i], quantity.Number
		units[i], kind = t.Unit(t.Named[i], w.Text)
		switch counted := map[quantity.Kind]string{quantity.Time: "seconds", quantity.Size: "bytes"}[kind]; {
		case w.Key == "" && kind == quantity.Time:
			r.Fail(w.Place(), "work: "+suggest.Quote(w.Text)+" holds times, and a demand's work is the bytes of its packets", "name another column")
		case w.Key != "" && units[i] != 1 && !table.HasUnit(w.Text):
			r.Warn(w.Place(), fmt.Sprintf("the heading of %s gives a unit, so the rate of %s counts %s; write the unit here too, to say that this is meant", suggest.Quote(w.Text), suggest.Quote(w.Key), counted))
		}
	}
	return units
}

func (r *logReader) matches(t *table.Log, cells []table.Cell) bool {
	for i := range r.Where {
		pattern, negated := strings.CutPrefix(r.Where[i].Text, "!")
		if model.Match(pattern, cells[t.Named[len(r.Work)+i]].Text) == negated {
			return false
		}
	}
	return true
}

func (r *logReader) explainEmpty() {
	moment := func(t int64) string { return time.Unix(0, t).UTC().Format(time.RFC3339) }
	if r.last < threeYears {
		moment = func(t int64) string { return time.Duration(t).String() }
	}
	switch name := suggest.Quote(r.File.Text); {
	case r.rows == 0:
		r.Fail(r.File.Place(), name+" holds no job", "give a log with a row for each")
	case r.matching == 0:
		r.Fail(r.Where[0].Place(), fmt.Sprintf("where: none of the %d rows of %s matches", r.rows, name), "check the pattern, which must fit the whole value; * stands for any text")
	default:
		r.Fail(cmp.Or(r.Start, r.End).Place(), "no row of "+name+" lies between start and end", "its times run from "+moment(r.first)+" to "+moment(r.last))
	}
}

// sortLog puts the jobs in the order of their times, and keeps that of the rows of one instant.
func sortLog(log *model.Log) {
	if slices.IsSorted(log.Times) {
		return
	}
	type job struct {
		time int64
		row  int
	}
	jobs := make([]job, len(log.Times))
	for row, t := range log.Times {
		jobs[row] = job{t, row}
	}
	slices.SortFunc(jobs, func(a, b job) int {
		if a.time != b.time {
			return cmp.Compare(a.time, b.time)
		}
		return a.row - b.row
	})
	for i, j := range jobs {
		log.Times[i] = j.time
	}
	for w := range log.Work {
		sorted := make([]float64, len(jobs))
		for i, j := range jobs {
			sorted[i] = log.Work[w].Values[j.row]
		}
		log.Work[w].Values = sorted
	}
}
