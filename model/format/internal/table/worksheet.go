package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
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
	return &Sheet{Source: source, rows: func(yield func(row) bool) {
		for start, end := 0, 0; start < len(cells); start = end {
			for end < len(cells) && cells[end].At.Line == cells[start].At.Line {
				end++
			}
			if !yield(row{cells: cells[start:end]}) {
				return
			}
		}
	}}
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
	case held.text == "" && held.formula && (kind != "str" || !held.value):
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
		var format numberFormat
		if style := atoi(attr(e, "s")); 0 <= style && style < len(r.formats) {
			format = r.formats[style]
		}
		if value, err := strconv.ParseFloat(held.text, 64); err == nil {
			c.Text, c.typed = format.show(value, r.is1904), true
		}
	}
	c.Text = trim(c.Text)
	return c
}

// numberFormat is what a cell's format says about the meaning of its number.
type numberFormat struct {
	date, clock bool
	unit        string // such as %, or the Gbps in 0.0 "Gbps"
}

func (f numberFormat) show(value float64, is1904 bool) string {
	switch inRange := 0 <= value && value < 1e6; {
	case f.clock && !f.date && inRange && value < 400:
		length := time.Duration(math.Round(value*86400e3)) * time.Millisecond
		return strconv.Itoa(int(length.Hours())) + time.Time{}.Add(length).Format(":04:05.999")
	case (f.date || f.clock) && inRange:
		start := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
		if is1904 {
			start = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		moment := time.UnixMilli(start.UnixMilli() + int64(math.Round(value*86400e3))).UTC()
		return strings.TrimSuffix(moment.Format("2006-01-02 15:04:05.999"), " 00:00:00")
	case f.unit == "%":
		return strconv.FormatFloat(100*value, 'g', 15, 64) + "%"
	}
	return quantity.Format(value, quantity.Number) + f.unit
}

func (w *Workbook) readStyles(part string) error {
	if part == "" {
		return nil
	}
	codes, inCellStyles := map[int]numberFormat{}, false
	return w.walk(part, func(in *tokens, e xml.StartElement) error {
		switch id := atoi(attr(e, "numFmtId")); {
		case in.depth == 2:
			inCellStyles = e.Name.Local == "cellXfs"
		case e.Name.Local == "numFmt" && in.depth == 3:
			codes[id] = customFormat(attr(e, "formatCode"))
		case e.Name.Local == "xf" && inCellStyles:
			format, custom := codes[id]
			if !custom {
				format = builtInFormat(id)
			}
			w.formats = append(w.formats, format)
		}
		return nil
	})
}

// builtInFormat follows the numbering of ECMA-376, part 1, 18.8.30.
func builtInFormat(id int) numberFormat {
	switch {
	case id == 9 || id == 10:
		return numberFormat{unit: "%"}
	case 18 <= id && id <= 21 || 45 <= id && id <= 47:
		return numberFormat{clock: true}
	}
	return numberFormat{date: 14 <= id && id <= 22 || 27 <= id && id <= 36 || 50 <= id && id <= 58}
}

// literals are the parts of a format that are shown as they stand, or not at all.
var literals = regexp.MustCompile(`"[^"]*"|\\.|[_*].|\[[^\]]*\]`)

func customFormat(code string) (f numberFormat) {
	code, _, _ = strings.Cut(code, ";")
	shown := ""
	code = strings.ToLower(literals.ReplaceAllStringFunc(code, func(literal string) string {
		if literal[0] == '"' || literal[0] == '\\' {
			shown += strings.Trim(literal, `"\`)
		}
		return ""
	}))
	code = strings.NewReplacer("general", "", "standard", "").Replace(code)
	f.date, f.clock = strings.ContainsAny(code, "yd"), strings.ContainsAny(code, "hms")
	// Commas after the digits divide what is shown, so the unit is not the number's.
	if unit, kind, known := quantity.Unit(trim(shown)); known && !strings.HasSuffix(trim(code), ",") {
		if f.unit = unit; kind == quantity.Fraction {
			f.unit = " %" // shown, but not multiplied by 100
		}
	}
	if strings.Contains(code, "%") {
		f.unit = "%"
	}
	return f
}
