package table

import (
	"slices"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
)

// Attributes are the named values that the edges of a graph have.
type Attributes struct {
	Names []Cell
	Rows  []AttributeRow
}

// AttributeRow holds one value for each name, which may be empty.
type AttributeRow struct {
	Line   int32
	Values []string
}

// OpenAttributes returns attributes as a table, so that its rules for headings, units and
// what is left out hold for them too. Each row starts with stand-ins for the columns that
// the schema requires. It returns nil if the report says why it could not.
func OpenAttributes(source *doc.Source, a Attributes, schema *Schema, report *doc.Report) *Table {
	required := schema.Required[0]
	cellsOf := func(line int32, texts []string) (cells []Cell) {
		for i, text := range texts {
			if text = trim(text); text != "" {
				cells = append(cells, Cell{Text: text, At: doc.Pos{Line: line, Column: int32(i + 1)}})
			}
		}
		return cells
	}
	var body []row
	used := map[int32]bool{}
	for _, r := range a.Rows {
		cells := cellsOf(r.Line, append(slices.Repeat([]string{"?"}, len(required)), r.Values...))
		for _, c := range cells {
			used[c.At.Column] = true
		}
		body = append(body, row{cells: cells})
	}
	header := row{cells: cellsOf(0, required)} // above every row, even where a whole graph is on one line
	for i, name := range a.Names {
		if name.At.Column = int32(len(required) + i + 1); used[name.At.Column] {
			header.cells = append(header.cells, name)
		}
	}
	// XML writes its numbers with a point.
	t := &Table{Sheet: &Sheet{Source: source, rows: slices.Values(body)}, report: report, marks: map[int32]quantity.Marks{0: quantity.Point}}
	before := report.Count()
	t.readHeader(header, body, schema)
	if report.Count() > before {
		return nil
	}
	return t
}
