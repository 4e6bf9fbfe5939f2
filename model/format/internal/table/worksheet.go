package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/suggest"
)

// The size of a sheet.
const lastRow, lastColumn = 1 << 20, 1 << 14

// Sheet reads the sheet of that name. It returns nil if the report says why it could not.
func (w *Workbook) Sheet(name string) *Sheet {
	source := &doc.Source{Path: w.path, Sheet: name}
	r := &sheetReader{Workbook: w}
	if err := w.walk(w.sheets[name], r.visit); err != nil {
		w.fail(source.Place(doc.Pos{}), err)
		return nil
	}
	slices.SortStableFunc(r.found, compareCells)
	cells := slices.CompactFunc(r.found, func(a, b Cell) bool { return a.At == b.At })
	return &Sheet{Source: source, is1904: w.is1904, rows: rows(cells), lastRows: rows(cells[lastRowsStart(cells):])}
}

// rows yields the rows of sorted cells.
func rows(cells []Cell) iter.Seq[row] {
	return func(yield func(row) bool) {
		for start, end := 0, 0; start < len(cells); start = end {
			for end < len(cells) && cells[end].At.Line == cells[start].At.Line {
				end++
			}
			if !yield(row{cells: cells[start:end]}) {
				return
			}
		}
	}
}

// lastRowsStart returns the first cell of the last tailRows rows.
func lastRowsStart(cells []Cell) int {
	start := len(cells)
	for rows := 0; start > 0 && rows <= tailRows; rows++ {
		for line := cells[start-1].At.Line; start > 0 && cells[start-1].At.Line == line; {
			start--
		}
	}
	return start
}

func compareCells(a, b Cell) int {
	return cmp.Or(cmp.Compare(a.At.Line, b.At.Line), cmp.Compare(a.At.Column, b.At.Column))
}

type sheetReader struct {
	*Workbook
	at    doc.Pos
	found []Cell
	own   int // how many of found the sheet lists itself
}

var errReference = errors.New("a cell lies outside the sheet")

func (r *sheetReader) visit(in *tokens, e xml.StartElement) error {
	switch e.Name.Local {
	case "row":
		r.at = doc.Pos{Line: cmp.Or(int32(min(atoi(attr(e, "r")), lastRow+1)), r.at.Line+1)}
	case "c":
		if r.at.Column++; attr(e, "r") != "" {
			r.at = reference(attr(e, "r"))
		}
		held, err := in.content()
		if err != nil {
			return err
		}
		if c := r.cell(e, held); c.Text != "" {
			r.own++
			return r.add(c)
		}
	case "mergeCell":
		first, last, _ := strings.Cut(attr(e, "ref"), ":")
		return r.fillDown(reference(first), reference(last).Line)
	}
	return nil
}

func (r *sheetReader) add(c Cell) error {
	if c.At.Line < 1 || c.At.Line > lastRow || c.At.Column < 1 || c.At.Column > lastColumn {
		return errReference
	}
	if r.cells++; r.cells > maxCells {
		return errCells
	}
	r.found = append(r.found, c)
	return nil
}

// fillDown repeats a merged cell in each row that it spans.
func (r *sheetReader) fillDown(first doc.Pos, last int32) error {
	i, filled := slices.BinarySearchFunc(r.found[:r.own], Cell{At: first}, compareCells)
	for line := first.Line + 1; filled && line <= last; line++ {
		c := r.found[i]
		c.At.Line = line
		if err := r.add(c); err != nil {
			return err
		}
	}
	return nil
}

// reference reads a cell's address, such as B3.
func reference(address string) (at doc.Pos) {
	row := strings.TrimLeft(address, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	for _, letter := range address[:len(address)-len(row)] {
		at.Column = min(at.Column*26+letter-'A'+1, lastColumn+1)
	}
	at.Line = int32(max(0, min(atoi(row), lastRow+1)))
	return at
}

func (r *sheetReader) cell(e xml.StartElement, held content) Cell {
	c, kind := Cell{Text: held.text, At: r.at}, attr(e, "t")
	switch index := atoi(held.text); {
	// XlsxWriter and pandas store 0 for every formula, and ask for all to be worked out on opening.
	case held.formula && (held.text == "" && (kind != "str" || !held.value) || r.uncalculated && (held.text == "0" || held.text == "")):
		c.Text, c.fault = "=", "the cell holds a formula that has never been worked out"
	case held.text == "":
	case kind == "e":
		c.fault = "the cell holds the error " + suggest.Quote(held.text)
	case kind == "s" && (index < 0 || index >= len(r.strings)):
		c.fault = "the cell refers to text that the workbook lacks"
	case kind == "s":
		c.Text = r.strings[index]
	case kind == "b":
		c.Text = strconv.FormatBool(held.text != "0")
	case kind == "" || kind == "n":
		format := &plainFormat
		if style := atoi(attr(e, "s")); 0 <= style && style < len(r.formats) {
			format = &r.formats[style]
		}
		if value, err := strconv.ParseFloat(held.text, 64); err == nil {
			c.Text, c.format = format.show(value, r.is1904), format
		}
	}
	c.Text = trim(c.Text)
	return c
}
