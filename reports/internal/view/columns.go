package view

import (
	"cmp"
	"maps"
	"slices"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// sheet collects the columns of a sheet with one row for each T.
type sheet[T any] struct {
	document.Sheet
	network *model.Network
	rows    []T
}

func newSheet[T any](v *report, name string, rows []T) *sheet[T] {
	return &sheet[T]{Sheet: document.Sheet{Name: name, Rows: len(rows)}, network: v.network, rows: rows}
}

func (s *sheet[T]) styled(header string, style document.Style, value func(*T) any) {
	s.Fields = append(s.Fields, document.Field{Header: header, Style: style, Value: func(i int) any { return value(&s.rows[i]) }})
}

func (s *sheet[T]) plain(header string, value func(*T) any) {
	s.styled(header, document.General, value)
}

// scaled adds a column of SI figures in the unit of the given name and size.
func (s *sheet[T]) scaled(title, unit string, size float64, value func(*T) *float64) {
	s.plain(title+" ("+unit+")", func(row *T) any {
		if figure := value(row); figure != nil {
			return *figure / size
		}
		return nil
	})
}

func (s *sheet[T]) timeUnit() string { return cmp.Or(s.network.Units.Time, "s") }

func (s *sheet[T]) time(title string, value func(*T) *float64) {
	s.scaled(title, s.timeUnit(), s.network.Units.Seconds(), value)
}

func (s *sheet[T]) bandwidth(title string, value func(*T) *float64) {
	s.scaled(title, cmp.Or(s.network.Units.Bandwidth, "Mbps"), s.network.Units.BitsPerSecond(), value)
}

// when keeps a figure to the rows that pass a test, so that a column has one unit.
func when[T any](test func(*T) bool, wanted bool, value func(*T) *float64) func(*T) *float64 {
	return func(row *T) *float64 {
		if test(row) != wanted {
			return nil
		}
		return value(row)
	}
}

// rate adds a column for the rates of nodes and one for those of links.
func (s *sheet[T]) rate(title string, inBits func(*T) bool, value func(*T) *float64) {
	if len(s.network.Nodes) > 0 {
		s.scaled(title, "jobs/"+s.timeUnit(), 1/s.network.Units.Seconds(), when(inBits, false, value))
	}
	if len(s.network.Links) > 0 {
		s.bandwidth(title, when(inBits, true, value))
	}
}

// metric adds a column for targets on times and one for those on shares.
func (s *sheet[T]) metric(title string, timed func(*T) bool, value func(*T) *float64) {
	s.time(title, when(timed, true, value))
	s.scaled(title, "fraction", 1, when(timed, false, value))
}

// deref returns what p points to, or nothing.
func deref[T any](p *T) any {
	if p == nil {
		return nil
	}
	return *p
}

// interval adds the two ends of a simulated time.
func (s *sheet[T]) interval(title string, of func(*T) *result.Interval) {
	simulated := func(row *T) bool { return of(row) != nil }
	s.time(title+", 95% low", when(simulated, true, func(row *T) *float64 { return &of(row).Low }))
	s.time(title+", 95% high", when(simulated, true, func(row *T) *float64 { return &of(row).High }))
}

// journey adds the columns that flows and paths share.
func (s *sheet[T]) journey(of func(*T) *result.Journey) {
	s.plain("Hops", func(row *T) any { return of(row).Hops })
	s.time("Mean wait", func(row *T) *float64 { return of(row).Wait })
	s.time("Mean delay", func(row *T) *float64 { return of(row).Delay })
	s.time("Jitter", func(row *T) *float64 { return of(row).Jitter })
	s.interval("Delay", func(row *T) *result.Interval { return of(row).DelayInterval })
	s.interval("Jitter", func(row *T) *result.Interval { return of(row).JitterInterval })
	s.plain("Accuracy of means", func(row *T) any { return readable.Accuracy(of(row).MeanAccuracy) })
	s.plain("Accuracy of jitter", func(row *T) any { return readable.Accuracy(of(row).Accuracy) })
	amounts := map[string]result.Spread{}
	for i := range s.rows {
		maps.Copy(amounts, of(&s.rows[i]).Adds)
	}
	for _, name := range slices.Sorted(maps.Keys(amounts)) {
		has := func(row *T) bool { _, listed := of(row).Adds[name]; return listed }
		s.scaled("Mean", name, 1, when(has, true, func(row *T) *float64 { return new(of(row).Adds[name].Mean) }))
		s.scaled("Deviation", name, 1, when(has, true, func(row *T) *float64 { return new(of(row).Adds[name].Deviation) }))
	}
}
