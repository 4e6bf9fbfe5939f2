package document

import (
	"bytes"
	"encoding/csv"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestTextAlignsWideCharactersAndDropsEmptyColumns(t *testing.T) {
	d := Document{Title: "t", Headline: "h"}
	d.Add(Section{Title: "Empty", Table: &Table{}}, Section{Title: "Sites", Table: &Table{
		Columns: []Column{Left("Name"), Left("Unused"), Right("Cost")},
		Rows:    []Row{{Cells: Cells("東京都", "", "5")}, {Cells: Cells("a\tb", "", "12345"), Note: "note"}},
	}})
	var out bytes.Buffer
	if err := d.WriteText(&out); err != nil {
		t.Fatal(err)
	}
	want := "t\n\nh.\n\nSites\n  Name     Cost\n  東京都      5\n  a\\x09b  12345\n     note\n"
	if out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &out, want)
	}
}

func TestALineNeverEndsBetweenANumberAndItsUnit(t *testing.T) {
	var out textWriter
	out.wrap("", "", strings.Repeat("x", lineWidth-3)+" 40 ms.")
	if !strings.HasSuffix(out.String(), "x\n40 ms.\n") {
		t.Errorf("got %q", out.String())
	}
}

func TestMarkdownEscapesMarkupAlone(t *testing.T) {
	for text, want := range map[string]string{
		"A->B, ny1_uk1 (5.2%)":   "A->B, ny1_uk1 (5.2%)",
		"<b>|*x*_y_`z`&amp;":     "\\<b>\\|\\*x\\*\\_y\\_\\`z\\`\\&amp;",
		"![a](http://b) www.c.d": `!\[a\](http\://b) www\.c.d`,
		"# heading":              `\# heading`,
		"    - item":             `\- item`,
		"12. item":               `12\. item`,
		"12.5 ms":                "12.5 ms",
		"a\n# b":                 `a\\x0a# b`,
	} {
		if got := escapeMarkdown(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func column(values ...any) Sheet {
	return Sheet{Name: "Data", Rows: len(values), Fields: []Field{
		{Header: "Value", Value: func(i int) any { return values[i] }},
		{Header: "Row", Value: func(i int) any { return i }},
	}}
}

func TestCSVKeepsNumbersAndDisarmsFormulas(t *testing.T) {
	var out bytes.Buffer
	sheet := column(-1.5, 1e-30, 0.1+0.2, math.NaN(), (*float64)(nil), "=1+1", " +cmd", "-2", "@x", "a;=1", "\t=1", `a,"b"`, "A->B")
	if err := sheet.WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(&out).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, record := range records {
		got = append(got, record[0])
	}
	want := []string{"Value", "-1.5", "1e-30", "0.3", "", "", "'=1+1", "' +cmd", "'-2", "'@x", "a;'=1", `\x09=1`, `a,"b"`, "A->B"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestCSVBeyondASCIIHasAByteOrderMark(t *testing.T) {
	var out bytes.Buffer
	if err := column("Zürich").WriteCSV(&out); err != nil || !strings.HasPrefix(out.String(), "\uFEFFValue") {
		t.Errorf("got %q, %v", &out, err)
	}
}

func TestXLSXKeepsTextAsTextAndNumbersAsNumbers(t *testing.T) {
	texts := []string{"=1+1", "007", "<b>&", "_x0041_", " padded "}
	var out bytes.Buffer
	if err := WriteXLSX(&out, []Sheet{{Name: "Empty"}, column(2.5, texts[0], texts[1], texts[2], texts[3], texts[4])}); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&out)
	if err != nil {
		t.Fatal(err)
	}
	if names := book.GetSheetList(); !slices.Equal(names, []string{"Data"}) {
		t.Errorf("sheets %q", names)
	}
	for i, want := range append([]string{"2.5"}, texts...) {
		cell, _ := excelize.CoordinatesToCellName(1, i+2)
		value, _ := book.GetCellValue("Data", cell)
		kind, _ := book.GetCellType("Data", cell)
		formula, _ := book.GetCellFormula("Data", cell)
		if value != want || formula != "" || (kind == excelize.CellTypeInlineString) != (i > 0) {
			t.Errorf("%s: %q of type %d with formula %q, want %q", cell, value, kind, formula, want)
		}
	}
}
