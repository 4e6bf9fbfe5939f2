package format

import (
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/fields"
	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/suggest"
	"github.com/headroom/headroom/model/format/internal/table"
)

const settingsSheet = "settings"

func sheetKey(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

// readWorkbook returns the document that a workbook's sheets make up, or nil.
func (l *loader) readWorkbook(path string, book *table.Workbook) *doc.Node {
	known := slices.Concat([]string{settingsSheet}, tableKeys, []string{periodsSheet})
	root, seen := (&doc.Source{Path: path}).Map(doc.Pos{}, ""), map[string]bool{}
	var parts []*doc.Node
	for _, name := range book.Names {
		key := sheetKey(name)
		if !slices.Contains(known, key) || seen[key] {
			message := "the sheet " + suggest.Quote(name) + " is ignored"
			if near := suggest.Nearest(key, known); near != "" {
				message += "; did you mean " + suggest.Quote(near) + "?"
			}
			l.Warn(path, message)
			continue
		}
		seen[key] = true
		switch sheet := book.Sheet(name); {
		case sheet == nil:
			l.lost = true
		case sheet.Empty():
		case key == settingsSheet:
			l.readSettings(&root, sheet)
		case key == periodsSheet:
			l.forecast = sheet
		default:
			parts = append(parts, readTable(key, table.Open(sheet, l.totals.in(schemas[key]), &l.Report), &l.Report))
		}
	}
	if len(seen) == 0 {
		l.Fail(path, "the workbook has none of the sheets of a model", "name them "+strings.Join(known, ", ")+"; `headroom init model.xlsx` writes one to start from")
		return nil
	}
	if l.forecast != nil && root.Get("plan") == nil {
		root.Add(root.Source.Map(doc.Pos{}, "plan"))
	}
	for _, part := range parts {
		l.addPart(&root, part)
	}
	return &root
}

// readSettings adds a sheet's rows as top-level keys. A key may be a dotted path,
// and a value may be YAML.
func (l *loader) readSettings(root *doc.Node, sheet *table.Sheet) {
	t, settings := table.Settings(sheet, func(key string) (table.Field, bool) {
		top, _, _ := strings.Cut(key, ".")
		return columnOf(fields.SettingColumns, key), fields.IsTopLevel(top)
	}, &l.Report)
	r := &tableReader{Table: t, report: &l.Report}
	before := l.Count()
	for _, s := range settings {
		switch {
		case strings.Count(s.Key, ".") >= doc.MaxDepth || len(root.Items) > maxSettings:
			r.Fail(s.Value, "the sheet has more keys, or longer ones, than any model", "remove them")
		case s.Value.Text != "":
			r.set(root, &s.Column, s.Value)
		case !fields.IsTopLevel(strings.Split(s.Key, ".")[0]):
			l.Warn(sheet.Source.Place(s.At), suggest.Quote(s.Key)+" has no value, and is ignored")
		}
	}
	l.lost = l.lost || l.Count() > before
}

// maxSettings bounds the search that adding a setting takes.
const maxSettings = 1000

// openTable returns the table in a text file or a workbook. Of several sheets it
// takes the one with one of the names. It returns nil if there is none to read.
func openTable(source *doc.Source, found content, schema *table.Schema, report *doc.Report, names ...string) *table.Table {
	if sheet := openSheet(source, found, schema, report, names...); sheet != nil {
		return table.Open(sheet, schema, report)
	}
	return nil
}

func openSheet(source *doc.Source, found content, schema *table.Schema, report *doc.Report, names ...string) (sheet *table.Sheet) {
	switch {
	case found.text != nil:
		sheet = table.FromText(source, *found.text, schema, report)
	case found.book != nil:
		sheet = chooseSheet(source, found.book, report, names)
	case found.foreign != nil:
		report.Fail(source.Path, "this is another tool's file, where a table is expected", "name it under import or traffic")
	}
	return sheet
}

func chooseSheet(source *doc.Source, book *table.Workbook, report *doc.Report, names []string) *table.Sheet {
	if i := slices.IndexFunc(book.Names, func(name string) bool { return slices.Contains(names, sheetKey(name)) }); i >= 0 {
		return book.Sheet(book.Names[i])
	}
	var filled []*table.Sheet
	for _, name := range book.Names[:min(len(book.Names), 10)] {
		if sheet := book.Sheet(name); sheet != nil && !sheet.Empty() {
			filled = append(filled, sheet)
		}
	}
	if len(filled) != 1 || len(book.Names) > 10 {
		report.Fail(source.Path, "the workbook has no sheet named "+suggest.Quote(names[0]), "give that name to the one to read")
		return nil
	}
	return filled[0]
}
