package table

import (
	"iter"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
)

// FromBlocks is [FromText] for a table that may not fit in memory, with any headings. Each
// block holds whole lines, and they may be asked for more than once. The separator is the
// one that splits the most of the first rows alike.
func FromBlocks(source *doc.Source, blocks iter.Seq[string], report *doc.Report) *Sheet {
	var first string
	for first = range blocks {
		break
	}
	candidates, hinted := "\t;|,", int32(0)
	if hint := separatorHint().FindStringSubmatch(first); hint != nil {
		candidates, hinted = hint[1], 1
	}
	best, most := rune(candidates[len(candidates)-1]), 0
	for _, separator := range candidates {
		trial, widths := Sheet{rows: records(source, first, 1, separator, &doc.Report{})}, map[int]int{}
		for _, r := range trial.head() {
			if widths[r.fields]++; r.fields > 1 && widths[r.fields] > most {
				best, most = separator, widths[r.fields]
			}
		}
	}
	return &Sheet{Source: source, separator: best, rows: func(yield func(row) bool) {
		line, open := int32(1), ""
		for block := range blocks {
			block = open + block
			end := outsideQuotes(block, best)
			for r := range records(source, block[:end], line, best, report) {
				if r.line() > hinted && !yield(r) {
					return
				}
			}
			line, open = line+int32(strings.Count(block[:end], "\n")), block[end:]
		}
		records(source, open, line, best, report)(yield)
	}}
}

// outsideQuotes returns the length of a block, less a last row that ends inside a quoted cell.
func outsideQuotes(block string, separator rune) int {
	if strings.Count(block, `"`)%2 == 0 {
		return len(block)
	}
	for s := (scanner{text: block, separator: string(separator)}); s.text != ""; {
		rest := len(s.text)
		if _, err := s.next(); err != nil && rest < maxLine {
			return len(block) - rest
		} else if err != nil {
			break
		}
	}
	return len(block)
}

// FromRecords returns the sheet of a file that a program wrote in another form than a
// table's. Each record has its line, and a value for each heading.
func FromRecords(source *doc.Source, headings []string, records iter.Seq2[int32, []string]) *Sheet {
	return &Sheet{Source: source, separator: ',', rows: func(yield func(row) bool) {
		var cells []Cell
		give := func(line int32, values []string) bool {
			cells = cells[:0]
			for i, value := range values {
				// The first cell stays even if it is empty, so that a record that lacks all is still seen.
				if value != "" || i == 0 {
					cells = append(cells, Cell{Text: value, At: doc.Pos{Line: line, Column: int32(i + 1)}})
				}
			}
			return yield(row{cells, len(values)})
		}
		if give(0, headings) {
			records(give)
		}
	}}
}
