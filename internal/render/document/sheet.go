package document

import (
	"bytes"
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/headroom/headroom/internal/render/readable"
)

// Sheet is a table of data for a spreadsheet: complete, and not rounded.
type Sheet struct {
	Name   string
	Rows   int
	Fields []Field
}

// Field is a column of a sheet.
type Field struct {
	// Header carries the unit: "Rate (Mbps)".
	Header string
	Style  Style
	// Value returns a row's string, float64, *float64, int, bool or nil.
	Value func(row int) any
}

// Style says how a workbook shows a column.
type Style int

const (
	// General leaves it to the spreadsheet.
	General Style = iota
	// Money has two decimals.
	Money
	// Share is a percentage.
	Share
	// Prose is wide, and wraps.
	Prose
)

// cell returns a value that is nil where absent, and inert where text.
func (f Field) cell(row int) any {
	switch value := f.Value(row).(type) {
	case string:
		if value == "" {
			return nil
		}
		return readable.Inert(value)
	case *float64:
		if value == nil {
			return nil
		}
		return finite(*value)
	case float64:
		return finite(value)
	default:
		return value
	}
}

func finite(v float64) any {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return v
}

// WriteCSV writes the sheet in UTF-8. A byte-order mark comes first only where
// there is text beyond ASCII, which Excel would otherwise garble.
func (s Sheet) WriteCSV(w io.Writer) error {
	const byteOrderMark = "\uFEFF"
	buffer := bytes.NewBufferString(byteOrderMark)
	out := csv.NewWriter(buffer)
	record := make([]string, len(s.Fields))
	for row := -1; row < s.Rows; row++ {
		for c, field := range s.Fields {
			if row < 0 {
				record[c] = csvText(readable.Inert(field.Header))
			} else {
				record[c] = csvText(field.cell(row))
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	data := buffer.Bytes()
	if body := data[len(byteOrderMark):]; utf8.RuneCount(body) == len(body) {
		data = body
	}
	_, err := w.Write(data)
	return err
}

func csvText(value any) string {
	switch value := value.(type) {
	case float64:
		if size := math.Abs(value); size != 0 && (size < 1e-6 || size >= 1e15) {
			return strconv.FormatFloat(value, 'e', -1, 64)
		}
		return strconv.FormatFloat(value, 'f', -1, 64)
	case int:
		return strconv.Itoa(value)
	case bool:
		return strconv.FormatBool(value)
	case string:
		return withoutFormulas(value)
	}
	return ""
}

// withoutFormulas puts an apostrophe before what a spreadsheet would run: at the
// start of text, and after a semicolon, where some locales split a line.
func withoutFormulas(text string) string {
	parts := strings.Split(text, ";")
	for i, part := range parts {
		if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@＝＋－＠") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}
