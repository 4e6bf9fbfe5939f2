package logfile

import (
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/model/format/internal/table"
)

// keyed is a form of log in which each line says what its values are called.
type keyed struct {
	// split visits the values of a line, and reports whether it has the form.
	split func(line string, visit func(key, value string)) bool
	// cause and remedy are for a line that has not.
	cause, remedy string
}

// sampledLines is how many lines are looked at for their keys, and mostKeys how many are taken.
const sampledLines, mostKeys = 1000, 1000

// keys returns those of the first lines. It reads on for any that are wanted, since they may
// first come further down, on the rows that `where` picks.
func (f *file) keys(form keyed, wanted []string) (keys []string, columns map[string]int) {
	columns, missing, sampled := map[string]int{}, slices.Clone(wanted), 0
	add := func(key, _ string) {
		if _, known := columns[key]; !known && (len(keys) < mostKeys || slices.Contains(missing, key)) {
			columns[key], keys = len(keys), append(keys, key)
			missing = slices.DeleteFunc(missing, func(name string) bool { return table.SameHeading(key, name) })
		}
	}
	for number, line := range f.lines {
		if sampled++; sampled > sampledLines && len(missing) == 0 || !f.split(form, number, line, add) {
			break
		}
	}
	return keys, columns
}

// split is the form's, and reports a line that does not have it.
func (f *file) split(form keyed, number int32, line string, visit func(key, value string)) bool {
	fits := form.split(line, visit)
	if !fits {
		f.report.Fail(f.source.Place(doc.Pos{Line: number}), form.cause, form.remedy)
	}
	return fits
}

// keyedSheet has a column for each key.
func (f *file) keyedSheet(form keyed, wanted []string) *table.Sheet {
	before := f.report.Count()
	keys, columns := f.keys(form, wanted)
	if f.report.Count() > before {
		return nil
	}
	if len(keys) == 0 {
		f.report.Fail(f.source.Path, "its first lines have no keys", "give each job its time")
		return nil
	}
	return table.FromRecords(f.source, keys, func(yield func(int32, []string) bool) {
		values := make([]string, len(keys))
		keep := func(key, value string) {
			if column, known := columns[key]; known {
				values[column] = value
			}
		}
		for number, line := range f.lines {
			if clear(values); !f.split(form, number, line, keep) || !yield(number, values) {
				return
			}
		}
	})
}
