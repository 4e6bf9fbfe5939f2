package table

import (
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// Setting is one row of a sheet of keys and values.
type Setting struct {
	// Column describes the key. Its position is the key's.
	Column
	Value Cell
}

// Settings reads a sheet that is not empty, whose rows are a key and a value. Without a header that has
// the columns key and value, it starts at the first known key, and each value is
// beside its key. The table serves to read the values.
func Settings(sheet *Sheet, known func(key string) (Field, bool), report *doc.Report) (*Table, []Setting) {
	t := &Table{Sheet: sheet, report: report, marks: map[int32]quantity.Marks{}}
	keys, values := settingsHeader(sheet.head(), known)
	var settings []Setting
	var unitsAt int32 // the column of units, if there is one
	for r := range sheet.rows {
		name, value := r.at(keys.Column), r.at(values)
		for _, c := range r.cells {
			if key, _ := heading(c.Text); c.At.Line == keys.Line && unitHeading().MatchString(key) {
				unitsAt = c.At.Column
			}
		}
		if name.Text == "" && value.Text == "" || name.At.Line <= keys.Line || strings.HasPrefix(name.Text, "#") {
			continue
		}
		key, unit := heading(name.Text)
		if top, _, _ := strings.Cut(key, "."); top != key && top != "units" && top != "defaults" {
			_, names, _ := strings.Cut(name.Text, ".") // these keep their spelling
			key, unit = top+"."+names, ""
		}
		field, _ := known(key)
		field.Key = key
		if unit == "" && unitsAt != 0 && field.Numeric && quantity.SplitNumber(value.Text).Rest == "" {
			unit = r.at(unitsAt).Text
		}
		s := Setting{Column{Field: field, Unit: unit, At: name.At}, value}
		if t.checkUnit(name, &s.Column); value.fault != "" {
			t.Fail(value, value.fault, "give "+suggest.Quote(key)+" a value")
			continue
		}
		settings = append(settings, s)
	}
	return t, settings
}

// settingsHeader returns the last line above the settings with the column of the
// keys, and the column of the values.
func settingsHeader(head []row, known func(key string) (Field, bool)) (keys doc.Pos, values int32) {
	for _, r := range head {
		keys, values = r.cells[0].At, 0
		for _, c := range r.cells {
			switch text, _ := heading(c.Text); text {
			case "value", "values":
				values = c.At.Column
			case "key", "setting":
				keys = c.At
			}
		}
		if values != 0 && values != keys.Column {
			return keys, values
		}
		key, _ := heading(r.cells[0].Text)
		if _, isKnown := known(key); isKnown {
			head = []row{r}
			break
		}
	}
	first := head[0].cells[0].At
	return doc.Pos{Line: first.Line - 1, Column: first.Column}, first.Column + 1
}

// at returns the cell at a position in the row, which may be empty.
func (r row) at(position int32) Cell {
	if i := slices.IndexFunc(r.cells, func(c Cell) bool { return c.At.Column == position }); i >= 0 {
		return r.cells[i]
	}
	return Cell{At: doc.Pos{Line: r.cells[0].At.Line, Column: position}}
}
