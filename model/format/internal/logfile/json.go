package logfile

import (
	"slices"

	"github.com/tidwall/gjson"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/model/format/internal/table"
)

// sampledLines is how many lines are looked at for their keys, and mostKeys how many are taken.
const sampledLines, mostKeys = 1000, 1000

// jsonSheet has a column for each key in the first lines. A key inside an object is named
// with a dot, as in usage.tokens. gjson reads a line several times as fast as encoding/json
// does into a map, and keeps a number's digits.
func (f *file) jsonSheet(wanted []string) *table.Sheet {
	var headings []string
	columns, sampled := map[string]int{}, 0
	add := func(key, _ string) {
		if _, known := columns[key]; !known && len(headings) < mostKeys {
			columns[key], headings = len(headings), append(headings, key)
		}
	}
	for _, line := range f.lines {
		if sampled++; sampled > sampledLines {
			break
		}
		eachValue("", gjson.Parse(line), add)
	}
	// A key may first come further down, on the rows that `where` picks.
	for _, name := range wanted {
		if sampled > sampledLines && !slices.ContainsFunc(headings, func(key string) bool { return table.SameHeading(key, name) }) {
			columns[name], headings = len(headings), append(headings, name)
		}
	}
	if len(headings) == 0 {
		f.report.Fail(f.source.Path, "its first lines are no JSON objects with keys", "write each job as one object on one line, as `jq -c .` does")
		return nil
	}
	return table.FromRecords(f.source, headings, func(yield func(int32, []string) bool) {
		values := make([]string, len(headings))
		keep := func(key, value string) {
			if column, known := columns[key]; known {
				values[column] = value
			}
		}
		for number, line := range f.lines {
			if line[0] != '{' || !gjson.Valid(line) {
				f.report.Fail(f.source.Place(doc.Pos{Line: number}), "the line is not one JSON object", "correct or remove it; each job takes one line")
				return
			}
			clear(values)
			if eachValue("", gjson.Parse(line), keep); !yield(number, values) {
				return
			}
		}
	})
}

// eachValue visits the values in an object, and in those within it. That of null is empty.
func eachValue(prefix string, object gjson.Result, visit func(key, value string)) {
	const deepest = 200 // bytes of a key
	if !object.IsObject() || len(prefix) > deepest {
		return
	}
	object.ForEach(func(key, value gjson.Result) bool {
		switch {
		case value.Type == gjson.String || value.Type == gjson.Null:
			visit(prefix+key.Str, value.Str)
		case value.IsObject():
			eachValue(prefix+key.Str+".", value, visit)
		default:
			visit(prefix+key.Str, value.Raw)
		}
		return true
	})
}
