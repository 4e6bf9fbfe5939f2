package table

import (
	"errors"
	"iter"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/lazy"
)

// maxLine is the longest line of a text table, in bytes.
const maxLine = 1 << 20

// separatorHint is the first line by which a file tells Excel its separator.
var separatorHint = lazy.Regexp(`^"?(?i:sep)=([,;|\t])"?\n`)

// FromText returns the sheet that a CSV or TSV file holds. Its separator is the one
// that reveals the most of the schema's columns.
func FromText(source *doc.Source, text string, schema *Schema, report *doc.Report) *Sheet {
	candidates := "\t;|,"
	if hint := separatorHint().FindStringSubmatch(text); hint != nil {
		candidates, text = hint[1], text[len(hint[0])-1:]
	}
	best, most := ',', -1
	for _, separator := range candidates {
		if separator != ',' && len(candidates) > 1 && !strings.ContainsRune(text, separator) {
			continue
		}
		trial := Sheet{rows: records(source, text, 1, separator, &doc.Report{})}
		head := trial.head()
		_, keys := schema.header(head)
		score := 2 * len(keys)
		if schema.Entries != nil && matrixTop(head) >= 0 {
			score = max(score, 3)
		}
		if score > most || score == most && separator == ',' && score < 3 {
			best, most = separator, score
		}
	}
	start := tailStart(text)
	return &Sheet{Source: source, separator: best, rows: records(source, text, 1, best, report),
		lastRows: records(source, text[start:], int32(strings.Count(text[:start], "\n"))+1, best, &doc.Report{})}
}

// tailStart returns where the last rows start, so that a long table is not split twice
// for its totals and notes. That is outside quotes, or else at the start of the text.
func tailStart(text string) int {
	start := len(strings.TrimRight(text, "\n\t ,;|")) // spreadsheets save empty rows too
	for range 4 * tailRows {
		start = max(strings.LastIndexByte(text[:start], '\n'), 0)
	}
	if start == 0 || strings.Count(text[start:], `"`)%2 != 0 {
		return 0
	}
	return start + 1
}

// records yields the rows of a text table. It ends at the first fault.
func records(source *doc.Source, text string, firstLine int32, separator rune, report *doc.Report) iter.Seq[row] {
	return func(yield func(row) bool) {
		var cells []Cell
		s := scanner{text: text, separator: string(separator), line: firstLine}
		for s.text != "" {
			at := doc.Pos{Line: s.line, Column: 1}
			fields, err := s.next()
			if err != nil {
				report.Fail(source.Place(at), err.Error(), `check that each row ends and each quote is closed; a quote inside quotes is written ""`)
				return
			}
			cells = cells[:0]
			for i, field := range fields {
				if field = trim(field); field != "" {
					cells = append(cells, Cell{Text: field, At: doc.Pos{Line: at.Line, Column: int32(i + 1)}})
				}
			}
			if len(cells) > 0 && !yield(row{cells, len(fields)}) {
				return
			}
		}
	}
}

// scanner splits CSV as encoding/csv does, but allows spaces around a quoted cell
// and a quote inside a plain one without that package's LazyQuotes, under which a
// quote left open swallows the following rows in silence.
type scanner struct {
	text, separator string
	line            int32
	fields          []string
}

var (
	errOpenQuote = errors.New("a quoted cell is not closed, or has text after its closing quote")
	errLongLine  = errors.New("the row is longer than 1 MiB, which is the limit")
)

// next returns the fields of the next row.
func (s *scanner) next() ([]string, error) {
	s.fields = s.fields[:0]
	for size := len(s.text); ; {
		field, err := s.field()
		if err != nil {
			return nil, err
		}
		if s.fields = append(s.fields, field); size-len(s.text) > maxLine {
			return nil, errLongLine
		}
		var more bool
		if s.text, more = strings.CutPrefix(s.text, s.separator); !more {
			s.text, s.line = strings.TrimPrefix(s.text, "\n"), s.line+1
			return s.fields, nil
		}
	}
}

// field reads up to the next separator or the end of the line.
func (s *scanner) field() (string, error) {
	quoted, isQuoted := strings.CutPrefix(strings.TrimLeft(s.text, " "), `"`)
	if !isQuoted {
		return s.plain(), nil
	}
	end := 0
	for {
		next := strings.IndexByte(quoted[end:], '"')
		if next < 0 {
			return "", errOpenQuote
		}
		if end += next; !strings.HasPrefix(quoted[end:], `""`) {
			break
		}
		end += 2
	}
	s.text, s.line = quoted[end+1:], s.line+int32(strings.Count(quoted[:end], "\n"))
	if trim(s.plain()) != "" {
		return "", errOpenQuote
	}
	return strings.ReplaceAll(quoted[:end], `""`, `"`), nil
}

func (s *scanner) plain() (field string) {
	end := 0
	for end < len(s.text) && s.text[end] != s.separator[0] && s.text[end] != '\n' {
		end++
	}
	field, s.text = s.text[:end], s.text[end:]
	return field
}
