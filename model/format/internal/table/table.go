// Package table reads CSV and TSV files and workbook sheets as people save them.
// It finds the separator and the header, and settles how numbers and dates are
// written from the cells that leave no doubt. Where none does, it asks.
//
// Whatever a file states either counts, cannot change the answer, or stops it. The
// rules for each kind of thing are in one file: heading.go, ignored.go, decisive.go,
// title.go, foot.go, units.go, number.go, dates.go, clock.go and interval.go.
//
// Workbooks are read here and not by excelize, which writes them, because of its
// faults: its streaming reader gives neither a cell's type nor its format and ends
// in silence at broken XML, and its other reader takes memory for every empty cell
// before a distant one.
package table

import (
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/money"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

// headRows is how far down a header is looked for.
const headRows = 100

// MaxColumns is the most columns of a table, and the most rows of a matrix.
const MaxColumns = 5000

// Cell is one cell that is not empty.
type Cell struct {
	Text string
	At   doc.Pos
	// format is set for a workbook's number, whose spelling is not in doubt.
	format *numberFormat
	// fault says why a workbook's cell has no value.
	fault string
}

// row holds the cells of a row that has some.
type row struct {
	cells []Cell
	// fields counts those of a text file's row, empty ones too. It is 0 in a workbook.
	fields int
}

func (r row) line() int32 { return r.cells[0].At.Line }

// Sheet is a text file or one sheet of a workbook.
type Sheet struct {
	Source *doc.Source
	rows   iter.Seq[row] // a row is valid until the next
	// lastRows yields at least the last tailRows of them.
	lastRows  iter.Seq[row]
	separator rune
	is1904    bool
}

func (s *Sheet) tail() (rows []row) {
	for r := range s.lastRows {
		rows = append(rows[max(len(rows)-tailRows, 0):], row{slices.Clone(r.cells), r.fields})
	}
	return rows
}

func (s *Sheet) head() (rows []row) {
	for r := range s.rows {
		if rows = append(rows, row{slices.Clone(r.cells), r.fields}); len(rows) == headRows {
			break
		}
	}
	return rows
}

// Empty reports whether the sheet has no cell.
func (s *Sheet) Empty() bool { return len(s.head()) == 0 }

// trim removes the spaces, seen and unseen, around a cell's text.
func trim(text string) string {
	if text != "" && isVisible(text[0]) && isVisible(text[len(text)-1]) {
		return text
	}
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

func isVisible(c byte) bool { return ' ' < c && c <= '~' }

// Table is a sheet whose header has been found.
type Table struct {
	*Sheet
	// Columns are those of the schema that the header has. A matrix has one for
	// each name along its top.
	Columns []Column
	// Matrix is set for a matrix, whose names down the side are its first column.
	Matrix bool
	// OriginsOnTop is set for a matrix that says so. Others have them down the side.
	OriginsOnTop bool
	// IgnoresText is set where a column of words is left out.
	IgnoresText bool

	report *doc.Report
	header row
	// index gives, by position in the sheet, the number of a column plus 1. It is
	// 0 where there is no heading, and -1 under one that is ignored.
	index []int
	// The body lies between the lines top and end, or goes on if end is 0.
	top, end    int32
	title       title
	unitColumns []unitColumn
	times       []Cell // the headings of columns that look like times, where there must be one
	ignored     []Cell // the headings of other columns that are left out
	schema      *Schema
	private     bool                     // its cells may hold personal data
	timed       bool                     // a Clock reads the rows
	marks       map[int32]quantity.Marks // by position, with those of the whole table at 0
	dates       Dates

	warnedShort, warnedStray, askedForMark bool
}

// Column is one column of a table.
type Column struct {
	Field
	// Unit is the unit in the header, if any.
	Unit string
	At   doc.Pos
	// Count is set under a heading such as "Calls", whose bare numbers count the jobs
	// of a row's interval.
	Count bool
	// Series is the name in the heading of a column that holds one series.
	Series string

	// trade is set for a heading of the trade, and optional as its tradeHeading is.
	trade, optional bool
	price           money.Unit
	afterColon      string // the unit of the 30 in 4:30
	// doubted and assumed are set once the report has been told.
	doubted, assumed bool
}

// Find returns the number of the column with that key, or -1.
func (t *Table) Find(key string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.Key == key })
}

// Rows yields each row below the header, as one cell for each of Columns. A cell's
// text is empty where the row has none. The slice is reused.
func (t *Table) Rows() iter.Seq[[]Cell] {
	return func(yield func([]Cell) bool) {
		cells := make([]Cell, len(t.Columns))
		for r := range t.body() {
			for i := range cells {
				cells[i] = Cell{At: doc.Pos{Line: r.cells[0].At.Line, Column: t.Columns[i].At.Column}}
			}
			for i := range t.unitColumns {
				t.unitColumns[i].cell = r.at(t.unitColumns[i].heading.At.Column)
			}
			if t.fill(cells, r) && !yield(cells) || t.report.Full() {
				return
			}
		}
	}
}

// body yields the rows below the header, without comments, repeats of the header,
// totals and notes.
func (t *Table) body() iter.Seq[row] {
	sameText := func(a, b Cell) bool { return a.Text == b.Text && a.At.Column == b.At.Column }
	return func(yield func(row) bool) {
		for r := range t.rows {
			first := r.cells[0]
			if t.end > 0 && first.At.Line >= t.end {
				return
			}
			skip := first.At.Line <= t.top || isComment(first.Text) ||
				!t.Matrix && slices.EqualFunc(r.cells, t.header.cells, sameText) || t.isSubtotal(r)
			if !skip && !yield(r) {
				return
			}
		}
	}
}

// isComment also takes the fence around a table that was copied from a chat or a wiki.
func isComment(text string) bool {
	return strings.HasPrefix(text, "# ") || strings.HasPrefix(text, "```")
}

func (t *Table) columnAt(position int32) int {
	if int(position) < len(t.index) {
		return t.index[position]
	}
	return 0
}

// fill puts a row's cells under their columns, and reports whether the row can be used.
func (t *Table) fill(cells []Cell, r row) (usable bool) {
	for _, c := range r.cells {
		switch column := t.columnAt(c.At.Column); {
		case column > 0 && c.fault != "":
			t.Fail(c, c.fault, "give it a value, or open the workbook in a spreadsheet program and save it again")
			return false
		case column > 0:
			cells[column-1], usable = c, true
		case column == 0 && r.fields > 0 && int(c.At.Column) >= len(t.index):
			t.Fail(c, suggest.Quote(c.Text)+" lies beyond the last column of the header",
				fmt.Sprintf("put a cell that holds %q in quotes, and write numbers with a decimal point and no separators", t.separator))
			return false
		case column == 0 && !t.warnedStray:
			t.warnedStray = true
			t.report.Warn(t.Source.Place(c.At), "cells under no heading, such as "+suggest.Quote(c.Text)+", are ignored")
		}
	}
	if usable && 0 < r.fields && r.fields < len(t.index)-1 && !t.warnedShort {
		t.warnedShort = true
		t.report.Warn(t.Source.Place(r.cells[0].At), "this row has fewer cells than the header, so its last columns are taken as empty")
	}
	return usable
}

// Fail reports a fault in a cell.
func (t *Table) Fail(c Cell, cause, remedy string) {
	if t.private {
		cause = withoutAddress(cause, c)
	}
	t.report.Fail(t.Source.Place(c.At), cause, remedy)
}

// Field describes a column that a table may have.
type Field struct {
	Key string
	// Numeric is set for a column of quantities of the given Kind.
	Numeric bool
	Kind    quantity.Kind
	// Or is a second kind that the unit in a header may have.
	Or quantity.Kind
	// Separator splits the cells of a column that holds lists.
	Separator *regexp.Regexp
}

// Schema describes one kind of table.
type Schema struct {
	Fields []Field
	// Aliases are other headings for some of the fields.
	Aliases map[string]string
	// Required lists sets of keys. A header must have all the keys of one set.
	Required [][]string
	// Advice, if set, says what the table must look like, in place of a list of Required.
	Advice string
	// Forecast allows headings such as "Forecast AHT", and a time of day alone or with a weekday.
	Forecast bool
	// Entries, if set, describes the cells of the matrix that the table may be.
	Entries *Field
	// Series, if set, describes the columns whose headings are names that Refers knows.
	Series *Field
	// Refers, if set, reports whether the model has a name, so that a row or a column
	// of that name is no total.
	Refers func(name string) bool
	// OneTime refuses a table whose rows are for several times.
	OneTime bool
}

func (s *Schema) refers(name string) bool { return s.Refers != nil && s.Refers(name) }
