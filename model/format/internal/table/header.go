package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/headroom/headroom/internal/fields/doc"
	"github.com/headroom/headroom/internal/text/quantity"
	"github.com/headroom/headroom/internal/text/suggest"
)

var (
	bracketedUnit = regexp.MustCompile(`^(.*?)\s*[(\[]\s*(?:in\s+)?([^()\[\]]*?)\s*[)\]]$`)
	wordBreaks    = regexp.MustCompile(`[\s\x{a0}_-]+`)
)

// heading splits a header's text into a key, in lower case with underscores, and
// the unit in brackets after it.
func heading(text string) (key, unit string) {
	text = strings.Trim(strings.Join(strings.Fields(width.Fold.String(text)), " "), "#*: ")
	if parts := bracketedUnit.FindStringSubmatch(text); parts != nil {
		text, unit = parts[1], parts[2]
	}
	return wordBreaks.ReplaceAllString(strings.ToLower(text), "_"), unit
}

func (s *Schema) field(key string) (Field, bool) {
	if alias, known := s.Aliases[key]; known {
		key = alias
	}
	if i := slices.IndexFunc(s.Fields, func(f Field) bool { return sameWords(f.Key, key) }); i >= 0 {
		return s.Fields[i], true
	}
	return Field{}, false
}

// sameWords compares keys without their dots and underscores, so that the headings
// "Cost per server" and "ServiceTime" are cost.per_server and service_time.
func sameWords(a, b string) bool {
	for a != "" && b != "" {
		switch {
		case a[0] == b[0]:
			a, b = a[1:], b[1:]
		case a[0] == '.' || a[0] == '_':
			a = a[1:]
		case b[0] == '.' || b[0] == '_':
			b = b[1:]
		default:
			return false
		}
	}
	return a == b
}

// column returns the column that a cell of a header stands for.
func (s *Schema) column(c Cell) (Column, bool) {
	if len(c.Text) > 200 {
		return Column{}, false
	}
	key, unit := heading(c.Text)
	if f, known := s.field(key); known {
		return Column{f, unit, c.At}, true
	}
	if strings.HasPrefix(key, "adds.") { // the rest is a name, to be kept as typed
		_, name, _ := strings.Cut(c.Text, ".")
		f, known := s.field("adds")
		f.Key += "." + trim(name)
		return Column{f, "", c.At}, known
	}
	return s.columnWithUnit(c)
}

// columnWithUnit reads a heading that ends in a unit without brackets, as do
// latency_ms, "Rate per hour" and rate/h.
func (s *Schema) columnWithUnit(c Cell) (Column, bool) {
	for end, r := range c.Text {
		if end == 0 || r != ' ' && r != '_' && r != '/' {
			continue
		}
		unit := strings.TrimSpace(strings.ReplaceAll(c.Text[end:], "_", " "))
		_, kind, isUnit := quantity.Unit(unit)
		if !isUnit {
			continue
		}
		key, _ := heading(strings.TrimSuffix(c.Text[:end], " in"))
		f, known := s.field(key)
		// "Cost per hour" may be that of a server or of a rate, so it is left to be renamed.
		if known && f.Numeric && (kind != quantity.Rate || f.Kind != quantity.Number) {
			return Column{f, unit, c.At}, true
		}
	}
	return Column{}, false
}

// keys returns the schema's keys that a row holds.
func (s *Schema) keys(r row) (keys []string) {
	for _, c := range r.cells[:min(len(r.cells), 1000)] {
		if column, known := s.column(c); known && !slices.Contains(keys, column.Key) {
			keys = append(keys, column.Key)
		}
	}
	return keys
}

// missing returns the fewest keys that a header lacks.
func (s *Schema) missing(keys []string) (fewest []string) {
	for i, required := range s.Required {
		lacking := slices.DeleteFunc(slices.Clone(required), func(key string) bool { return slices.Contains(keys, key) })
		if i == 0 || len(lacking) < len(fewest) {
			fewest = lacking
		}
	}
	return fewest
}

// header returns the row most like a header, and the keys that it holds. That is
// the first with every required key, unless it has one key only and the next has
// more: then it is a title.
func (s *Schema) header(head []row) (at int, keys []string) {
	for i, r := range head {
		found := s.keys(r)
		complete := len(keys) > 0 && len(s.missing(keys)) == 0
		if complete && (len(head[at].cells) > 1 || i > at+3) {
			break
		}
		if len(found) > len(keys) && !complete || len(found) > 0 && len(s.missing(found)) == 0 && (!complete || len(found) > 1) {
			at, keys = i, found
		}
	}
	return at, keys
}

// Open finds a sheet's header. It returns nil if the report says why it could not.
func Open(sheet *Sheet, schema *Schema, report *doc.Report) *Table {
	t := &Table{Sheet: sheet, report: report}
	before := report.Count()
	head := sheet.head()
	if report.Count() > before {
		return nil
	}
	at, keys := schema.header(head)
	top := -1
	if len(keys) < 2 && schema.Entries != nil {
		top = matrixTop(head)
	}
	switch missing := schema.missing(keys); {
	case len(head) == 0:
		report.Fail(sheet.Source.Place(doc.Pos{}), "the table is empty", schema.advice())
	case len(head[max(at, top)].cells) > MaxColumns+1:
		t.Fail(head[max(at, top)].cells[0], fmt.Sprintf("the table has more than %d columns, which is the limit", MaxColumns), "write it as a list")
	case top >= 0:
		at = top
		t.readMatrixHeader(head[top:], *schema.Entries)
	case len(keys) == 0:
		t.Fail(head[0].cells[0], "no row of the table is a header", schema.advice())
	case len(missing) > 0:
		t.Fail(head[at].cells[0], "the header has no column "+suggest.List(missing, 3), renaming(head[at], missing)+schema.advice())
	default:
		t.readHeader(head[at], schema)
	}
	if report.Count() > before {
		return nil
	}
	t.checkTitle(head[:at])
	return t
}

func (s *Schema) advice() string {
	if s.Advice != "" {
		return s.Advice
	}
	var sets []string
	for _, required := range s.Required {
		sets = append(sets, "`"+strings.Join(required, ", ")+"`")
	}
	advice := "it needs a header with at least " + strings.Join(sets, " or ")
	if s.Entries != nil {
		advice += ", or else the same names along the top and down the side"
	}
	return advice
}

func renaming(header row, missing []string) string {
	for _, c := range header.cells {
		key, _ := heading(c.Text)
		if near := suggest.Nearest(key, missing); near != "" {
			return fmt.Sprintf("is %s meant to be %q? ", suggest.Quote(c.Text), near)
		}
	}
	return ""
}

func (t *Table) setHeader(header row) {
	t.header, t.index = header, make([]int, header.cells[len(header.cells)-1].At.Column+1)
}

func (t *Table) addColumn(c Column) {
	t.Columns = append(t.Columns, c)
	t.index[c.At.Column] = len(t.Columns)
}

func (t *Table) readHeader(header row, schema *Schema) {
	t.setHeader(header)
	var keys []string
	for _, f := range schema.Fields {
		keys = append(keys, f.Key)
	}
	for _, c := range header.cells {
		column, known := schema.column(c)
		if !known {
			key, _ := heading(c.Text)
			t.ignore(c, suggest.Nearest(key, keys))
			continue
		}
		if t.Find(column.Key) >= 0 {
			t.Fail(c, "two columns give "+suggest.Quote(column.Key), "remove or rename one")
		}
		t.checkUnit(c, &column)
		if t.addColumn(column); t.report.Full() {
			return
		}
	}
}

// ignore leaves out a column, whose heading may be a slip for near.
func (t *Table) ignore(heading Cell, near string) {
	t.index[heading.At.Column] = -1
	remedy := ""
	if near != "" {
		remedy = fmt.Sprintf("did you mean %q?", near)
	}
	t.report.Ignore(t.Source.Place(heading.At), "the column "+suggest.Quote(heading.Text)+" is ignored", remedy)
}

var mentionsBandwidth = regexp.MustCompile(`(?i)\b[kmgt]?(bps|bit/s|b/s)\b`)

// checkUnit checks that the unit in a header suits its column, and standardizes it.
func (t *Table) checkUnit(c Cell, column *Column) {
	if !column.Numeric || column.Unit == "" {
		return
	}
	name, kind, known := quantity.Unit(column.Unit)
	switch {
	case known && (kind == column.Kind || kind == column.Or):
		column.Unit = name
	case column.Kind == quantity.Number: // a currency, degrees or the like
		if known || mentionsBandwidth.MatchString(column.Unit) {
			t.report.Warn(t.Source.Place(c.At), "the unit in "+suggest.Quote(c.Text)+" is only a label: prices are per the model's own units")
		}
		column.Unit = ""
	default:
		_, err := quantity.Parse("1 "+column.Unit, column.Kind, "")
		remedy := "remove it"
		if bad, ok := errors.AsType[*quantity.Error](err); ok {
			remedy = bad.Remedy
		}
		t.Fail(c, fmt.Sprintf("the unit in %s is not that of %s", suggest.Quote(c.Text), column.Kind), remedy)
	}
}

// checkTitle warns of a unit that stands above the header, where it is not read.
func (t *Table) checkTitle(title []row) {
	if !slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Kind == quantity.Bandwidth && c.Unit == "" }) {
		return
	}
	for _, r := range title {
		for _, c := range r.cells {
			if unit := mentionsBandwidth.FindString(c.Text); unit != "" {
				t.report.Warn(t.Source.Place(c.At), fmt.Sprintf("a title sets no unit, so bare numbers are in the model's; "+
					"for %s, write (%[1]s) in the column's heading or in a matrix's corner", unit))
			}
		}
	}
}
