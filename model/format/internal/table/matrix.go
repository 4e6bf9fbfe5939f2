package table

import (
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// matrixTop returns the first row whose names mostly recur down the side, or -1.
func matrixTop(head []row) int {
	for i, r := range head[:max(len(head)-1, 0)] {
		side, top := map[string]bool{}, map[string]bool{}
		for _, below := range head[i+1:] {
			side[strings.ToLower(below.cells[0].Text)] = true
		}
		names, shared := 0, 0
		for _, c := range r.cells {
			if name := strings.ToLower(c.Text); c.At.Column > head[i+1].cells[0].At.Column {
				if names++; side[name] && !top[name] {
					shared, top[name] = shared+1, true
				}
			}
		}
		if 2*shared > min(names, len(side)) && 2*names >= min(len(side), 4) {
			return i
		}
	}
	return -1
}

// readMatrixHeader reads the names along the top, which is the first row of head.
func (t *Table) readMatrixHeader(head []row, entries Field) {
	t.Matrix = true
	t.setHeader(head[0])
	side := doc.Pos{Line: head[0].cells[0].At.Line, Column: head[1].cells[0].At.Column}
	t.addColumn(Column{At: side})
	spellings, remarks := t.surveyMatrix(side.Column)
	column, seen := Column{Field: entries}, map[string]bool{}
	for _, c := range head[0].cells {
		name, onSide := spellings[c.Text]
		if !onSide {
			name, onSide = spellings[strings.ToLower(c.Text)]
		}
		if !onSide {
			name = c.Text
		}
		switch {
		case c.At.Column <= side.Column:
			t.readCorner(c, &column)
		case seen[name]:
			t.Fail(c, "two columns are named "+suggest.Quote(name), "remove or rename one")
		case !onSide && remarks[c.At.Column]:
			t.ignore(c, "")
		default:
			column.Key, column.At, seen[name] = name, c.At, true
			t.addColumn(column)
		}
	}
}

// surveyMatrix returns each name down the side under itself and in lower case, and
// the positions of the columns that hold words and no numbers.
func (t *Table) surveyMatrix(side int32) (spellings map[string]string, remarks map[int32]bool) {
	spellings, remarks = map[string]string{}, map[int32]bool{}
	for r := range t.body() {
		for _, c := range r.cells {
			if c.At.Column == side {
				if spellings[c.Text] = c.Text; spellings[strings.ToLower(c.Text)] == "" {
					spellings[strings.ToLower(c.Text)] = c.Text
				}
			} else if words, seen := remarks[c.At.Column]; words || !seen {
				remarks[c.At.Column] = strings.IndexAny(c.Text, "0123456789+-.,") != 0
			}
		}
	}
	return spellings, remarks
}

// readCorner takes the entries' unit from a corner such as "Gbps" or "from/to (%)".
func (t *Table) readCorner(c Cell, entries *Column) {
	if _, kind, known := quantity.Unit(c.Text); known && kind == entries.Kind {
		entries.Unit = c.Text
	} else if unit := mentionsBandwidth.FindString(c.Text); unit != "" {
		entries.Unit = unit
	} else if _, unit := heading(c.Text); unit != "" {
		entries.Unit = unit
	}
	t.checkUnit(c, entries)
}
