package document

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/headroom/headroom/internal/render/readable"
)

// WriteMarkdown writes the document in CommonMark with GitHub's tables.
func (d *Document) WriteMarkdown(w io.Writer) error {
	var out markdownWriter
	out.block("# ", d.Title+": "+d.Verdict)
	out.block("", d.Byline)
	out.block("", d.Description)
	fmt.Fprintf(&out, "**%s.**\n\n", escapeMarkdown(d.Headline))
	out.list(d.Summary)
	for _, s := range d.Sections {
		if s.Table == nil && len(s.Points) == 0 {
			continue
		}
		out.block("## ", s.Title)
		out.block("", s.Intro)
		if s.Table != nil {
			out.table(s.Table.Filled())
		}
		out.list(s.Points)
	}
	_, err := io.WriteString(w, strings.TrimSuffix(out.String(), "\n"))
	return err
}

type markdownWriter struct{ strings.Builder }

func (out *markdownWriter) block(prefix, text string) {
	if text != "" {
		out.WriteString(prefix + escapeMarkdown(text) + "\n\n")
	}
}

func (out *markdownWriter) list(items []string) {
	for _, item := range items {
		out.WriteString("- " + escapeMarkdown(item) + "\n")
	}
	if len(items) > 0 {
		out.WriteString("\n")
	}
}

func (out *markdownWriter) table(t *Table) {
	noted := slices.ContainsFunc(t.Rows, func(r Row) bool { return r.Note != "" })
	line := func(cells []string, note string) {
		if noted {
			cells = append(cells, note)
		}
		out.WriteString("| " + strings.Join(cells, " | ") + " |\n")
	}
	var titles, rules []string
	for _, column := range t.Columns {
		rule := "---"
		if column.Numeric {
			rule = "--:"
		}
		titles, rules = append(titles, escapeMarkdown(column.Title)), append(rules, rule)
	}
	line(titles, "Notes")
	line(rules, "---")
	for _, row := range t.Rows {
		var cells []string
		for _, cell := range row.Cells {
			cells = append(cells, escapeInline(cell.Text))
		}
		line(cells, escapeInline(row.Note))
	}
	out.WriteString("\n")
	out.block("", t.Footer)
}

// escapeMarkdown also keeps the start of text from opening a list, quote or heading.
func escapeMarkdown(text string) string {
	text = strings.TrimSpace(escapeInline(text))
	rest := strings.TrimLeft(text, "0123456789")
	digits := len(text) - len(rest)
	if digits == 0 && strings.IndexAny(text, "#>+-=") == 0 ||
		digits > 0 && (strings.HasPrefix(rest+" ", ". ") || strings.HasPrefix(rest+" ", ") ")) {
		return text[:digits] + `\` + rest
	}
	return text
}

// escapeInline escapes only what could be markup, so that the source stays readable.
func escapeInline(text string) string {
	runes := []rune(" " + readable.Inert(text) + " ")
	inWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	var escaped strings.Builder
	for i := 1; i < len(runes)-1; i++ {
		switch r := runes[i]; {
		case strings.ContainsRune("\\`*[]<|&~$@", r),
			r == '_' && !(inWord(runes[i-1]) && inWord(runes[i+1])),
			r == ':' && runes[i+1] == '/',
			r == '.' && i > 3 && strings.EqualFold(string(runes[i-3:i]), "www"):
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(runes[i])
	}
	return escaped.String()
}
