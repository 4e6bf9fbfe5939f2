package document

import (
	"fmt"
	"io"

	"github.com/xuri/excelize/v2"

	"github.com/headroom/headroom/internal/render/readable"
)

// WriteXLSX writes a workbook. It leaves out empty sheets and columns, and
// continues a sheet that is too long for a spreadsheet on further ones.
func WriteXLSX(w io.Writer, sheets []Sheet) error {
	book := workbook{File: excelize.NewFile()}
	defer book.Close()
	if err := book.addStyles(); err != nil {
		return err
	}
	const most = excelize.TotalRows - 1
	for _, sheet := range sheets {
		sheet.Fields = sheet.filled()
		for first := 0; first < sheet.Rows; first += most {
			name := sheet.Name
			if first > 0 {
				name = fmt.Sprint(name, " ", first/most+1)
			}
			if err := book.addSheet(name, sheet.Fields, first, min(first+most, sheet.Rows)); err != nil {
				return fmt.Errorf("sheet %s: %w", name, err)
			}
		}
	}
	return book.Write(w)
}

func (s Sheet) filled() []Field {
	var fields []Field
	for _, field := range s.Fields {
		for row := range s.Rows {
			if field.cell(row) != nil {
				fields = append(fields, field)
				break
			}
		}
	}
	return fields
}

type workbook struct {
	*excelize.File
	styles  [Prose + 1]int
	header  int
	started bool
}

func (b *workbook) addStyles() (err error) {
	const twoDecimals, percent = 4, 10 // built-in number formats
	for style, definition := range []excelize.Style{
		Money: {NumFmt: twoDecimals},
		Share: {NumFmt: percent},
		Prose: {Alignment: &excelize.Alignment{WrapText: true, Horizontal: "left", Vertical: "top"}},
	} {
		if b.styles[style], err = b.NewStyle(&definition); err != nil {
			return err
		}
	}
	b.header, err = b.NewStyle(&excelize.Style{
		Font: &excelize.Font{Bold: true},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"DDE2E8"}},
	})
	return err
}

// open starts a sheet. The first takes the place of the one that a new file has.
func (b *workbook) open(name string) (*excelize.StreamWriter, error) {
	var err error
	if b.started {
		_, err = b.NewSheet(name)
	} else {
		b.started, err = true, b.SetSheetName(b.GetSheetName(0), name)
	}
	if err != nil {
		return nil, err
	}
	return b.NewStreamWriter(name)
}

func (b *workbook) addSheet(name string, fields []Field, first, end int) error {
	stream, err := b.open(name)
	if err != nil {
		return err
	}
	cells := make([]any, len(fields))
	for c, field := range fields {
		cells[c] = excelize.Cell{StyleID: b.header, Value: readable.Inert(field.Header)}
		if err := stream.SetColWidth(c+1, c+1, field.width(first, end)); err != nil {
			return err
		}
	}
	if err := stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return err
	}
	if err := stream.SetRow("A1", cells); err != nil {
		return err
	}
	for row := first; row < end; row++ {
		for c, field := range fields {
			if cells[c] = field.cell(row); cells[c] != nil && field.Style != General {
				cells[c] = excelize.Cell{StyleID: b.styles[field.Style], Value: cells[c]}
			}
		}
		if err := stream.SetRow(fmt.Sprint("A", row-first+2), cells); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// width fits the header and the first rows, in characters.
func (f Field) width(first, end int) float64 {
	widest := max(readable.Width(f.Header), 12)
	for row := first; row < min(end, first+200); row++ {
		if text, isText := f.cell(row).(string); isText {
			widest = max(widest, readable.Width(text))
		}
	}
	if f.Style == Prose {
		return float64(min(widest, 100) + 2)
	}
	return float64(min(widest, 60) + 2)
}
