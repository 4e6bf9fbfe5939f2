// Package document lays out what a report says, as text, Markdown or HTML, and
// its data as CSV or XLSX. It knows nothing of queues. Every string is plain
// text: each writer keeps control characters and markup in it inert.
package document

import "slices"

// Document is a report, in reading order.
type Document struct {
	Title string
	// Byline says what kind of report this is, and of which version.
	Byline      string
	Description string
	// Verdict is a word or two, and Headline the decision in one sentence.
	Verdict  string
	Tone     Tone
	Headline string
	Summary  []string
	// Figures repeat the main numbers in large type. HTML alone shows them.
	Figures  []Figure
	Sections []Section
}

// Tone says whether something is good news. Words always say it too.
type Tone string

// The zero Tone is neutral.
const (
	Good    Tone = "good"
	Caution Tone = "caution"
	Bad     Tone = "bad"
)

// Figure is one main number.
type Figure struct {
	Label, Value, Note string
	Tone               Tone
}

// Section has a title and any of the other parts.
type Section struct {
	Title string
	// Tone makes a page set the section off from the others.
	Tone  Tone
	Intro string
	// Picture is shown in HTML alone, and Sketch, lines of fixed width, in text alone.
	Picture *Picture
	Sketch  []string
	Table   *Table
	// Points are a list of sentences.
	Points []string
}

// Picture is a drawing in two shapes, so that its lettering keeps its size.
type Picture struct {
	Wide, Narrow *SVG
	Legend       []Key
	Caption      string
}

// Key is one entry of a legend.
type Key struct {
	Swatch *SVG
	Label  string
}

// Table has one cell a column in each row. A column without text is not shown.
type Table struct {
	Columns []Column
	Rows    []Row
	// Footer says what the rows leave out.
	Footer string
}

// Column is the head of a column. Numbers align to the right.
type Column struct {
	Title   string
	Numeric bool
	// Beneath lets a page save width: it puts the column in small type under the
	// one with that title, each cell after Prefix.
	Beneath, Prefix string
}

// Row is a line of a table, with an optional remark.
type Row struct {
	Cells []Cell
	Note  string
}

// Cell is text, which HTML may mark with a tone or draw a bar beside.
type Cell struct {
	Text string
	Tone Tone
	Bar  *Bar
}

// Bar is a chart of one value. Its fields are shares of the full length.
type Bar struct {
	Value float64
	// Mark, unless zero, is where a limit stands.
	Mark float64
}

// Left and Right return columns for words and for numbers.
func Left(title string) Column  { return Column{Title: title} }
func Right(title string) Column { return Column{Title: title, Numeric: true} }

// Cells returns plain cells.
func Cells(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}

// Add appends the sections that have something to show.
func (d *Document) Add(sections ...Section) {
	for _, s := range sections {
		if s.Table != nil && len(s.Table.Rows) == 0 {
			s.Table = nil
		}
		if s.Table != nil || s.Picture != nil || len(s.Sketch)+len(s.Points) > 0 {
			d.Sections = append(d.Sections, s)
		}
	}
}

// Filled returns the table without its empty columns.
func (t *Table) Filled() *Table {
	filled := &Table{Footer: t.Footer, Rows: make([]Row, len(t.Rows))}
	for c, column := range t.Columns {
		if !slices.ContainsFunc(t.Rows, func(r Row) bool { return r.Cells[c].Text != "" }) {
			continue
		}
		filled.Columns = append(filled.Columns, column)
		for i, row := range t.Rows {
			filled.Rows[i] = Row{Cells: append(filled.Rows[i].Cells, row.Cells[c]), Note: row.Note}
		}
	}
	return filled
}
