package doc

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
)

// lineWidth is the width beyond which a nested list or map is spread over lines.
const lineWidth = 120

// WriteYAML writes a map in the subset of YAML that the quick parser reads.
func WriteYAML(w io.Writer, root *Node) error {
	out := writer{Writer: bufio.NewWriter(w)}
	out.block(root, "", "")
	return out.Flush()
}

// Inline returns a node as YAML on one line.
func Inline(n *Node) string { return string(appendInline(nil, n)) }

type writer struct {
	*bufio.Writer // keeps the first error for Flush
	line          []byte
}

// block writes one item a line. The first line starts with lead in place of indent.
func (w *writer) block(n *Node, lead, indent string) {
	for i := range n.Items {
		item := &n.Items[i]
		if w.line = append(w.line[:0], lead...); n.Kind == Map {
			w.line = append(appendText(w.line, item.Key), ':')
		} else {
			w.line = append(w.line, '-')
		}
		label := len(w.line)
		lead = indent
		if indent != "" || !hasCollections(item) && len(item.Items) <= 8 {
			w.line = appendInline(append(w.line, ' '), item)
			if len(w.line) <= lineWidth || len(item.Items) == 0 || indent != "" && !hasCollections(item) && len(item.Items) <= 16 {
				w.Write(append(w.line, '\n'))
				continue
			}
		}
		if n.Kind == List {
			w.block(item, string(w.line[:label])+" ", indent+"  ")
			continue
		}
		w.Write(append(w.line[:label], '\n'))
		w.block(item, indent+"  ", indent+"  ")
	}
}

func hasCollections(n *Node) bool {
	return slices.ContainsFunc(n.Items, func(item Node) bool { return item.Kind > Scalar })
}

func appendInline(line []byte, n *Node) []byte {
	if n.Kind <= Scalar {
		return appendText(line, n.Text)
	}
	brackets := "[]"
	if n.Kind == Map {
		brackets = "{}"
	}
	line = append(line, brackets[0])
	for i := range n.Items {
		if i > 0 {
			line = append(line, ", "...)
		}
		if n.Kind == Map {
			line = append(appendText(line, n.Items[i].Key), ": "...)
		}
		line = appendInline(line, &n.Items[i])
	}
	return append(line, brackets[1])
}

func appendText(line []byte, text string) []byte {
	if isPlain(text) {
		return append(line, text...)
	}
	line = append(line, '"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			line = append(line, '\\', byte(r))
		case r == '\n':
			line = append(line, `\n`...)
		case r <= 0xFFFF && !unicode.IsPrint(r) || r == unicode.ReplacementChar:
			line = fmt.Appendf(line, `\u%04x`, r)
		default:
			line = append(line, string(r)...)
		}
	}
	return append(line, '"')
}

// isPlain reports whether text reads back as itself without quotes.
func isPlain(text string) bool {
	if isNull(text) || strings.HasSuffix(text, " ") {
		return false
	}
	for i, r := range strings.TrimPrefix(text, "-") {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && (i == 0 || !strings.ContainsRune(" _-./>%()+", r)) {
			return false
		}
	}
	return text != "-"
}
