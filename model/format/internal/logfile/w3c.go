package logfile

import (
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/model/format/internal/table"
)

// fieldsDirective starts the comment that has the headings of a W3C extended log, as IIS and CloudFront write.
const fieldsDirective = "#Fields:"

// declaredHeadings returns those of a W3C log, or none if the file is no such log.
func (f *file) declaredHeadings() []string {
	for _, line := range f.linesAndComments {
		if headings, found := strings.CutPrefix(line, fieldsDirective); found {
			return strings.Fields(headings)
		} else if line[0] != '#' {
			break
		}
	}
	return nil
}

func (f *file) w3cSheet(headings []string) *table.Sheet {
	return table.FromRecords(f.source, headings, func(yield func(int32, []string) bool) {
		for number, line := range f.linesAndComments {
			values, at := strings.Fields(line), doc.Pos{Line: number}
			if strings.Contains(line, "\t") { // then a value may hold spaces
				values = strings.Split(line, "\t")
			}
			switch declared, declares := strings.CutPrefix(line, fieldsDirective); {
			case declares && !slices.Equal(strings.Fields(declared), headings):
				f.report.Fail(f.source.Place(at), "the fields change here", "split the file at this line, and name both parts with a pattern")
				return
			case line[0] == '#':
			case len(values) != len(headings):
				f.report.Fail(f.source.Place(at), "the line has not as many values as "+fieldsDirective+" names", "correct or remove it")
				return
			case !yield(number, values):
				return
			}
		}
	})
}
