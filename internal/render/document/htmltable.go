package document

import (
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/render/readable"
)

// pageTable is a table as a page shows it.
type pageTable struct {
	Columns []Column
	Rows    []pageRow
	Footer  string
}

type pageRow struct {
	Cells []pageCell
	Note  string
}

type pageCell struct {
	Cell
	Column
	// Details are the cells of the columns that stand beneath this one.
	Details []string
}

// stack moves the columns that ask for it beneath another.
func stack(t *Table) pageTable {
	t = t.Filled()
	page := pageTable{Footer: t.Footer}
	page.Columns = slices.DeleteFunc(slices.Clone(t.Columns), func(c Column) bool { return c.Beneath != "" })
	for _, row := range t.Rows {
		var cells []pageCell
		for c, column := range t.Columns {
			host := slices.IndexFunc(cells, func(cell pageCell) bool { return cell.Title == column.Beneath })
			if column.Beneath == "" {
				cells = append(cells, pageCell{Cell: row.Cells[c], Column: column})
			} else if text := row.Cells[c].Text; text != "" && host >= 0 {
				cells[host].Details = append(cells[host].Details, column.Prefix+text)
			}
		}
		page.Rows = append(page.Rows, pageRow{cells, row.Note})
	}
	return page
}

// Broad reports whether the table is too wide for a phone. Words wrap, and numbers do not.
func (t pageTable) Broad() bool {
	const phone, words, padding, fontSize = 328, 7 * 13.5, 10, 13.5
	total := 0.0
	for c, column := range t.Columns {
		width := words
		if column.Numeric {
			width = 0
			for word := range strings.FieldsSeq(readable.Inert(column.Title)) {
				width = max(width, TextWidth(word, fontSize-1))
			}
			for _, row := range t.Rows {
				width = max(width, TextWidth(row.Cells[c].Text, fontSize))
			}
		}
		total += padding + width
	}
	return total-padding > phone
}
