package document

import (
	"io"
	"strings"

	"github.com/headroom/headroom/internal/render/readable"
)

// lineWidth is where sentences wrap. Tables are as wide as they need to be.
const lineWidth = 100

// WriteText writes the document for a terminal, without colour.
func (d *Document) WriteText(w io.Writer) error {
	var out textWriter
	title := d.Title
	if d.Verdict != "" {
		title += ": " + d.Verdict
	}
	if d.Byline != "" {
		title += " (" + d.Byline + ")"
	}
	out.wrap("", "", title)
	out.WriteString("\n")
	out.wrap("", "", d.Headline+".")
	for _, sentence := range d.Summary {
		out.wrap("", "", sentence)
	}
	for _, s := range d.Sections {
		out.section(s)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

type textWriter struct{ strings.Builder }

func (out *textWriter) section(s Section) {
	if s.Table == nil && len(s.Sketch)+len(s.Points) == 0 {
		return
	}
	out.WriteString("\n")
	out.wrap("", "", s.Title)
	out.wrap("  ", "  ", s.Intro)
	for _, line := range s.Sketch {
		out.line("  " + readable.Inert(line))
	}
	if s.Table != nil {
		out.table(s.Table.Filled())
	}
	for _, point := range s.Points {
		out.wrap("  - ", "    ", point)
	}
}

func (out *textWriter) table(t *Table) {
	head := Row{}
	for _, column := range t.Columns {
		head.Cells = append(head.Cells, Cell{Text: column.Title})
	}
	rows := append([]Row{head}, t.Rows...)
	widths := make([]int, len(t.Columns))
	for _, row := range rows {
		for c, cell := range row.Cells {
			widths[c] = max(widths[c], readable.Width(readable.Inert(cell.Text)))
		}
	}
	for _, row := range rows {
		line := ""
		for c, cell := range row.Cells {
			text := readable.Inert(cell.Text)
			padding := strings.Repeat(" ", widths[c]-readable.Width(text))
			if t.Columns[c].Numeric {
				line += "  " + padding + text
			} else {
				line += "  " + text + padding
			}
		}
		out.line(line)
		out.wrap("     ", "     ", row.Note)
	}
	out.wrap("  ", "  ", t.Footer)
}

// wrap writes text between words, with one indent for its first line and
// another for the rest.
func (out *textWriter) wrap(first, rest, text string) {
	if text == "" {
		return
	}
	line, empty := first, true
	for _, word := range breakable(text, " ") {
		if !empty && readable.Width(line+word) > lineWidth {
			out.line(line)
			line = rest
		}
		line, empty = line+word+" ", false
	}
	out.line(line)
}

// breakable splits text where a line may end: between words, but not before a
// unit, which it joins to its number with glue.
func breakable(text, glue string) []string {
	var words []string
	for word := range strings.SplitSeq(readable.Inert(text), " ") {
		if len(words) > 0 && readable.IsUnit(strings.TrimRight(word, ".,:;)")) {
			words[len(words)-1] += glue + word
		} else {
			words = append(words, word)
		}
	}
	return words
}

func (out *textWriter) line(text string) {
	out.WriteString(strings.TrimRight(text, " ") + "\n")
}
